import { isUncertain, totalCostOf } from '../../economics/cost';
import { NEARLY_ZERO } from '../../economics/curve-formula';
import type { Firm } from '../../economics/firm';
import { netPrice } from '../../economics/tax';
import { shocksIn, type Expr } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { drawSample, type Draw } from '../../sampling/draw';
import { canEnumerate } from '../../sampling/estimate';
import { gaussSample } from '../../sampling/quadrature';
import type { Sample } from '../../sampling/sample';
import { selectShocks, type Shocks } from '../../sampling/shocks';
import { clamp, dot, sum } from '../../support/numbers';
import type { Economy } from '../economy';
import { uncertainParts, type Market } from '../model';
import { plantOutputs, type Profile } from '../profile';
import { pricePaid } from './accounts';
import type { Outcomes } from './spread';

/** Evenly spaced points on one shock are more accurate than twice as many on several. */
const MOST_POINTS = { oneShock: 2 ** 13, several: 2 ** 14 };
const FEWEST_POINTS = 2 ** 10;
/** Points times plants whose profits need a sort of their own. */
const MOST_SORTED = 2 ** 21;

/** Points for looking at whole distributions, which a rule made for means (one point, say) cannot show. */
export function spreadSample(
  { uncertainty }: Pick<Market, 'uncertainty'>,
  exprs: Expr[],
  size: number,
  seed: number,
  options: Partial<Pick<Draw, 'replicate' | 'stretchesTails'>> = {},
): { sample: Sample; isExact: boolean } {
  const shocks = selectShocks(uncertainty, shocksIn(exprs));
  if (canEnumerate(shocks)) return { sample: gaussSample(shocks, 0), isExact: true };
  const sample = drawSample(shocks, { ...spreadDraw(shocks, size, seed), ...options });
  sample.retain();
  return { sample, isExact: false };
}

export function spreadDraw({ used }: Shocks, size: number, seed: number): Draw {
  const isStratified = used.length > 1;
  return { sampler: isStratified ? 'sobol' : 'hammersley', size, seed, antithetic: false, replicate: 0, isStratified };
}

/** The points that risk is read from where all firms commit. Where followers observe, it is read from their states. */
export interface RiskSample {
  seed: number;
  replicate: number;
  /** For a replication, which needs no histograms either. */
  size?: number;
}

/** The price at each point, and a way to get the profits of any firm's plants at each. */
export interface Draws extends Outcomes {
  isExact: boolean;
  sample: Sample;
  profits: (firm: Firm) => Float64Array[];
  /** Of all its plants, with its forward sale. `byPlant` saves working those out again. */
  jointProfits: (firm: Firm, byPlant?: Float64Array[]) => Float64Array;
  outputs: (firm: Firm) => Float64Array;
  /** Where a plant's costs are certain, its profit is `shift + factor·price` and needs no sorting of its own. */
  byPrice: (plant: number) => { factor: number; shift: number } | undefined;
}

export function drawsOf(
  economy: Economy,
  profile: Profile,
  sample: RiskSample,
  statesAreExact: boolean,
  stretchesTails = false,
): Draws {
  return economy.states.length > 1
    ? observedDraws(economy, profile, statesAreExact)
    : committedDraws(economy, profile, sample, stretchesTails);
}

function added(columns: Float64Array[]): Float64Array {
  const total = new Float64Array(columns[0].length);
  for (const column of columns) for (let k = 0; k < total.length; k++) total[k] += column[k];
  return total;
}

function committedDraws(
  { market, states }: Economy,
  profile: Profile,
  { seed, replicate, size }: RiskSample,
  stretchesTails: boolean,
): Draws {
  const { plants, tax } = market;
  const outputs = plantOutputs(market, profile, 0);
  const uncertain = plants.filter(({ cost }) => isUncertain(cost));
  const exprs = uncertainParts(market);
  const most = MOST_POINTS[shocksIn(exprs).length === 1 ? 'oneShock' : 'several'];
  const points = size ?? clamp(2 ** Math.floor(Math.log2(MOST_SORTED / uncertain.length)), FEWEST_POINTS, most);
  const { sample, isExact } = spreadSample(market, exprs, points, seed, { replicate, stretchesTails });
  const prices = new Kernel([exprs[0]]).valuesOn(sample, [profile.totals[0]]);
  const revenueOf = (plant: number): { factor: number; shift: number } => ({
    factor: (1 - tax.adValorem) * outputs[plant],
    shift: -tax.perUnit * outputs[plant],
  });
  const byPrice: Draws['byPrice'] = (plant) => {
    if (isUncertain(plants[plant].cost) || outputs[plant] < 0) return undefined;
    const { factor, shift } = revenueOf(plant);
    return { factor, shift: shift - states[0].plants[plant].cost(outputs[plant]) };
  };
  const profitsOf = (plant: number): Float64Array => {
    const simple = byPrice(plant);
    const costs = simple ? undefined : costsOn(market, sample, plant, outputs[plant]);
    const { factor, shift } = simple ?? revenueOf(plant);
    const profits = new Float64Array(prices.values.length);
    for (let k = 0; k < profits.length; k++) profits[k] = shift + factor * prices.values[k] - (costs ? costs[k] : 0);
    return profits;
  };
  const profits = (firm: Firm): Float64Array[] => firm.plants.map(profitsOf);
  return {
    ...prices,
    isExact,
    sample,
    profits,
    byPrice,
    jointProfits: (firm, byPlant = profits(firm)) => added(byPlant),
    outputs: (firm) => prices.values.map(() => sum(firm.plants.map((plant) => outputs[plant]))),
  };
}

export function costsOn(
  { graph, plants }: Pick<Market, 'graph' | 'plants'>,
  sample: Sample,
  plant: number,
  output: number,
): Float64Array {
  const { values } = new Kernel([totalCostOf(graph, plants[plant].cost)]).valuesOn(sample, [output || NEARLY_ZERO]);
  return output === 0 ? values.map((cost) => (Math.abs(cost) < NEARLY_ZERO ** 0.1 ? 0 : cost)) : values;
}

function observedDraws(economy: Economy, profile: Profile, isExact: boolean): Draws {
  const { market, states, probabilities, sampled } = economy;
  const { committed, moves, producers, outputs, totals } = profile;
  const values = totals.map((total, state) => pricePaid(economy, state, total));
  const received = values.map((paid) => netPrice(paid, market.tax));
  const places = new Map(producers[0].map(({ name }, k) => [name, k]));
  const leaderOf = ({ name }: Firm): number => committed.findIndex((producer) => producer.name === name);

  function observerProfits({ plants }: Firm, place: number): Float64Array[] {
    const columns = plants.map(() => new Float64Array(states.length));
    for (let state = 0; state < states.length; state++) {
      const { cost } = producers[state][place];
      const [own, made] = [cost.plants, cost.dispatch(outputs[state][place])];
      for (let unit = 0; unit < made.length; unit++)
        columns[unit][state] = received[state] * made[unit] - own[unit].cost(made[unit]);
    }
    return columns;
  }
  /** It chose on its expected costs, and pays those of the state. */
  function committedProfits({ plants }: Firm, leader: number): Float64Array[] {
    const { cost } = committed[leader];
    return cost.dispatch(moves[leader]).map((output, unit) => {
      const costs = isUncertain(market.plants[plants[unit]].cost)
        ? costsOn(market, sampled.sample, plants[unit], output)
        : undefined;
      const certain = cost.plants[unit].cost(output);
      return received.map((price, state) => price * output - (costs ? costs[state] : certain));
    });
  }
  function settlementsOf({ name }: Firm): Float64Array[] {
    const place = places.get(name);
    const forward = place === undefined ? 0 : (producers[0][place].forward ?? 0);
    const agreed = dot(received, probabilities);
    return forward > 0 ? [received.map((price) => forward * (agreed - price))] : [];
  }
  /** A forward sale belongs to the owner, and so to its row only if it has no other. */
  function profits(firm: Firm): Float64Array[] {
    const place = places.get(firm.name);
    const byPlant = place === undefined ? committedProfits(firm, leaderOf(firm)) : observerProfits(firm, place);
    return byPlant.length === 1 ? [added([...byPlant, ...settlementsOf(firm)])] : byPlant;
  }
  return {
    values,
    weights:
      isExact || probabilities.some((probability) => probability !== probabilities[0]) ? probabilities : undefined,
    isExact,
    sample: sampled.sample,
    profits,
    jointProfits: (firm, byPlant = profits(firm)) =>
      added(byPlant.length === 1 ? byPlant : [...byPlant, ...settlementsOf(firm)]),
    outputs(firm) {
      const [place, leader] = [places.get(firm.name), leaderOf(firm)];
      return totals.map((_, state) => (place === undefined ? moves[leader] : outputs[state][place]));
    },
    byPrice: () => undefined,
  };
}
