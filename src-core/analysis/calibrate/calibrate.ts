import { FORMAT, type DemandSpec, type FirmSpec, type MarketScenario, type ObservedSpec } from '../../scenario/schema';
import { InputError } from '../../support/errors';
import { brief } from '../../support/numbers';
import { listed, quoted } from '../../support/suggest';
import { present } from '../../tables/firm-rows';
import type { ObservedFirm } from '../../tables/observed';
import { withFringeSupply } from './fringe-supply';
import { rounded } from '../estimates';
import { calibrationRecord, withRecord } from '../from-data';
import {
  impliedCosts,
  isFree,
  isFull,
  ownersOf,
  totalOutput,
  type ImpliedCosts,
  type ObservedMarket,
} from './implied-costs';
import { fixedLoadAdvice } from '../../scenario/resolve-demand';
import { elasticityFromMargins, elasticityRange, knownMargins, type KnownMargin } from './margins';
import type { Calibration } from './result';
import { requireFixedCostsCovered, solveAfresh } from './round-trip';

export interface Observation extends ObservedMarket {
  /** Of market demand at the observed price; its sign does not matter. Without it, some firm needs a margin or a cost. */
  elasticity?: number;
}

/** Elasticities and shares come with about three digits, so a cost within this share of the price may as well be zero. */
const COST_ROUNDING = 2e-3;
/** Accounting margins are rough. A calibrated margin that is further than this share from the given one gets a warning. */
const MARGIN_AGREEMENT = 0.1;

interface ImpliedMarket {
  scenario: MarketScenario;
  /** With the slopes that a fringe was given. */
  observation: Observation;
  elasticity: number;
  known: KnownMargin[];
  implied: ImpliedCosts;
  guessed: ObservedFirm[];
  /** The warning of negative costs, if there are any. */
  negative: string[];
  supplyWarnings: string[];
}

/** What the first-order conditions give, before any solve has checked it. */
export function impliedMarket(given: Observation): ImpliedMarket {
  requirePossible(given);
  const { firms, warnings: supplyWarnings } = withFringeSupply(given);
  const observation = { ...given, firms };
  const known = knownMargins(observation);
  const elasticity = Math.abs(observation.elasticity ?? rounded(elasticityFromMargins(observation, known)));
  const implied = impliedCosts(observation, elasticity);
  const { costs, guessed } = settleBounds(observation, implied.costs, known);
  const scenario = { ...scenarioOf(observation, elasticity, { ...implied, costs }), observed: recordOf(given) };
  const negative = negativeCostWarnings(observation, elasticity, costs);
  return {
    scenario,
    observation,
    elasticity,
    known,
    implied: { ...implied, costs },
    guessed,
    negative,
    supplyWarnings,
  };
}

/** Only the keys that a file can hold, whatever else a caller's rows carry. */
function recordOf({ form, price, elasticity, firms }: Observation): ObservedSpec {
  return {
    ...{ source: 'calibration', form, price, ...present({ elasticity: elasticity && Math.abs(elasticity) }) },
    firms: firms.map(({ name, role, owner, quantity, margin, marginal, slope, fixed, capacity, ...rest }) => ({
      name,
      ...present({ role, owner }),
      quantity,
      ...present({ margin, marginal, slope, fixed, capacity: capacity === Infinity ? undefined : capacity }),
      ...present({ count: rest.count, conduct: rest.conduct, mayStayOut: rest.mayStayOut, risk: rest.risk }),
    })),
  };
}

/** The demand and marginal costs under which the observed price and outputs are the equilibrium. */
export function calibrate(given: Observation): Calibration {
  const { scenario, observation, elasticity, known, implied, guessed, negative, supplyWarnings } = impliedMarket(given);
  const [{ price, firms }, { costs }] = [observation, implied];
  requireFixedCostsCovered(observation, implied);
  const fitted = solveAfresh(scenario, firms, negative);
  const margins = known.map(({ row, margin, elasticity: own }) => ({
    name: firms[row].name,
    observed: rounded(margin),
    fitted: rounded(1 - costs[row] / price),
    elasticity: own && rounded(own),
  }));
  const calibration = {
    scenario,
    price: { observed: price, fitted: fitted.price },
    elasticity,
    firms: firms.map(({ name, quantity }, row) => ({
      name,
      observed: quantity,
      fitted: fitted.firms[row].quantity,
      marginalCost: rounded(costs[row], price),
    })),
    margins,
    warnings: [
      ...negative,
      ...marginWarnings(margins, observation.elasticity !== undefined),
      ...supplyWarnings,
      ...assumptions(observation, implied, guessed),
    ],
  };
  return { ...calibration, scenario: withRecord(scenario, { calibration: calibrationRecord(calibration) }) };
}

function requirePossible({ price, elasticity = 1, firms }: Observation): void {
  if (!(price > 0 && price < Infinity)) throw InputError.at(['price'], 'The observed price must be above zero.');
  if (elasticity === 0 || !Number.isFinite(elasticity))
    throw InputError.at(
      ['elasticity'],
      `The elasticity must be a number other than zero.${elasticity === 0 ? ` No margin can be calibrated without one. ${fixedLoadAdvice()}` : ''}`,
    );
  if (!(totalOutput(firms) > 0)) throw InputError.at([], 'The observed outputs add up to zero.');
  const over = firms.find(({ quantity, capacity = Infinity }) => quantity > capacity * (1 + 1e-12));
  if (over) throw InputError.at([], `${quoted(over.name)} is observed to make more than its capacity.`);
  const odd = firms.find(({ conduct = 1 }) => !(conduct >= 0 && conduct <= 1));
  if (odd) throw InputError.at([], `The conduct of ${quoted(odd.name)} must be from 0 to 1.`);
}

/**
 * An idle or full firm shows only a bound on its cost. A known cost within that bound is kept; the others are guessed.
 * A firm that stays out shows no bound, as its fixed cost may be the reason.
 */
function settleBounds(
  { price, firms }: Observation,
  bounds: number[],
  known: KnownMargin[],
): { costs: number[]; guessed: ObservedFirm[] } {
  const knownCosts = new Map(known.map(({ row, margin }) => [row, price * (1 - margin)]));
  const owners = ownersOf(firms);
  const kept = firms.map((firm, row) => {
    if (isFree(firm)) return bounds[row];
    if (owners[row].mayStayOut && owners[row].output === 0) return knownCosts.get(row);
    const cost = knownCosts.get(row) ?? NaN;
    return (isFull(firm) ? cost <= bounds[row] : cost >= bounds[row]) ? cost : undefined;
  });
  return {
    costs: kept.map((cost, row) => cost ?? bounds[row] - (isFull(firms[row]) ? Math.abs(bounds[row]) / 2 : 0)),
    guessed: firms.filter((_, row) => kept[row] === undefined),
  };
}

function scenarioOf(observation: Observation, elasticity: number, { costs, slopes }: ImpliedCosts): MarketScenario {
  const { price, form, firms } = observation;
  const total = totalOutput(firms);
  const demandSlope = price / (elasticity * total);
  const demand: DemandSpec =
    form === 'linear'
      ? { form, intercept: rounded(price + demandSlope * total), slope: rounded(demandSlope) }
      : { form, scale: rounded(total * price ** elasticity), elasticity };
  return {
    format: FORMAT,
    kind: 'market',
    title: 'Calibrated market',
    notes: 'This market began as a calibration.',
    demand,
    firms: firms.map(
      ({ name, role, owner, quantity, fixed, capacity, count, conduct, mayStayOut, risk }, row): FirmSpec => {
        const marginal = rounded(costs[row] - slopes[row] * quantity, price);
        const cost =
          slopes[row] === 0
            ? { form: 'linear' as const, marginal }
            : { form: 'quadratic' as const, marginal, slope: slopes[row] };
        return {
          name,
          ...present({ role, owner, count, capacity, conduct, mayStayOut, risk }),
          cost: { ...cost, ...present({ fixed }) },
        };
      },
    ),
  };
}

function namesOf(firms: { name: string }[]): string {
  return listed(firms.map(({ name }) => name));
}

function negativeCostWarnings({ price, firms }: Observation, elasticity: number, costs: number[]): string[] {
  const negative = firms.filter((_, row) => costs[row] < -COST_ROUNDING * price);
  if (negative.length === 0) return [];
  const needed = (elasticity * (price - costs.reduce((least, cost) => Math.min(least, cost)))) / price;
  return [
    `The implied marginal cost is negative for ${namesOf(negative)}. With demand this inelastic, a firm so large would restrict its output unless it were paid to produce. The elasticity would have to be above about ${brief(needed, 3)}; or the firm does not set its output as this model assumes.`,
  ];
}

export function disagree(given: number, calibrated: number): boolean {
  return Math.abs(calibrated - given) > MARGIN_AGREEMENT * Math.abs(given) + COST_ROUNDING;
}

function marginWarnings(margins: Calibration['margins'], isElasticityGiven: boolean): string[] {
  const far = margins.filter(({ observed, fitted }) => disagree(observed, fitted));
  if (far.length === 0) return [];
  const [lowest, highest] = elasticityRange(margins);
  const cause = isElasticityGiven
    ? 'The elasticity given was used, and not the margins or costs in the table.'
    : highest > lowest
      ? `The margins do not agree: taken one at a time, they imply elasticities from ${brief(lowest, 3)} to ${brief(highest, 3)}.`
      : 'The margins do not agree with the outputs.';
  return [`${cause} The calibrated margin is more than a tenth away from the given one for ${namesOf(far)}.`];
}

function assumptions({ price, firms }: Observation, implied: ImpliedCosts, guessed: ObservedFirm[]): string[] {
  const { costs, slopes, ties } = implied;
  const owners = ownersOf(firms);
  const out = new Set(firms.filter((_, row) => owners[row].mayStayOut && owners[row].output === 0));
  const floor = -COST_ROUNDING * price;
  const [negativeAtZero, idle, absent, full] = [
    firms.filter(({ quantity }, row) => costs[row] >= floor && costs[row] - slopes[row] * quantity < floor),
    guessed.filter((firm) => !isFull(firm) && !out.has(firm)),
    guessed.filter((firm) => out.has(firm)),
    guessed.filter(isFull),
  ].map(namesOf);
  return [
    negativeAtZero &&
      `With the cost slopes given, marginal cost is negative at small outputs for ${negativeAtZero}. A smaller slope avoids that.`,
    idle && `No output is observed for ${idle}, which shows only a least marginal cost. That bound is used.`,
    absent &&
      `No output is observed for ${absent}, which may stay out, so the marginal cost could be any. The price is used, at which entry never pays; give a marginal cost to make it a threat.`,
    full &&
      `Capacity binds for ${full}, which shows only a highest marginal cost. Half of that bound is used; replace it if you know better.`,
    ties.plants
      ? 'Plants of one owner run at one marginal cost. So that they keep their observed outputs, their costs were given a slope of a millionth of the price over that output.'
      : '',
    ties.priceTakers
      ? 'Price takers with flat costs have the price as their cost, and would make any amount at it. So that they keep their observed outputs, their costs were given a slope of a millionth of the price over that output.'
      : '',
    owners.some(({ mayStayOut }) => mayStayOut)
      ? 'Marginal costs were read off the outputs as if nobody could enter or leave. With the fixed costs given, the observed firms are then the ones that come in.'
      : '',
    firms.some(({ risk }) => risk)
      ? 'The attitudes to risk are kept. The calibrated market has no shocks, so they did not bear on the costs, and outputs will move from the observed ones once you add a shock.'
      : '',
  ].filter((warning) => warning !== '');
}
