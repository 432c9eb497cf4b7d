import { sum } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { Figure } from '../../sampling/figures';
import {
  QUANTILE_LEVELS,
  type Benchmark,
  type EffectErrors,
  type FirmOutcome,
  type OutcomeErrors,
  type RegimeErrors,
  type RiskErrors,
  type SpreadErrors,
  type WelfareErrors,
  type MarketOutcome,
  type RegimeOutcome,
  type Risk,
  type Spread,
  type UncertaintyEffects,
  type Welfare,
} from '../result';

type Effects = UncertaintyEffects & Pick<MarketOutcome, 'entry'>;

/** Is shown each figure in turn, and gives its error. */
type Measure = (label: string, value: number | null | undefined, scale: number) => number | undefined;

/** One walk over the figures serves both to list them and to put their errors in place, so the two cannot fall out of step. */
export type Walk<T> = (measure: Measure) => T;

export function figuresOf(walk: Walk<unknown>): Figure[] {
  const figures: Figure[] = [];
  walk((label, value, scale) => {
    figures.push({ label, value: value ?? NaN, scale: Math.max(Math.abs(value ?? 0), scale || 0) });
    return undefined;
  });
  return figures;
}

export function errorsOf<T>(walk: Walk<T>, errors: number[]): T {
  let next = 0;
  return walk((_, value) => {
    const error = errors[next++];
    return typeof value === 'number' && Number.isFinite(error) ? error : undefined;
  });
}

/** A figure is judged against its own size, but a fringe firm's against this share of the market's at least. */
export const FRINGE = 0.05;

function spendingIn({ price, quantity }: Pick<MarketOutcome, 'price' | 'quantity'>): number {
  return Math.abs(price) * quantity;
}

/** A profit is a difference that may be near zero, so it is judged against the revenue behind it. */
function moneyScale({ revenue }: Pick<FirmOutcome, 'revenue'>, outcome: MarketOutcome): number {
  return Math.max(Math.abs(revenue), FRINGE * spendingIn(outcome));
}

export function outcomeWalk(outcome: MarketOutcome): Walk<OutcomeErrors> {
  const { price, quantity, consumerSurplus, producerSurplus, taxRevenue, firms } = outcome;
  const shared = new Set(firms.filter(({ name, owner }) => name !== owner).map(({ owner }) => owner));
  const owners = outcome.owners.filter(
    ({ name, riskAdjustedProfit, forward }) => shared.has(name) || (riskAdjustedProfit ?? forward) !== undefined,
  );
  const leaders = firms.filter(({ role }) => role === 'leader');
  const ofLeader = (key: 'quantity' | 'profit'): number | null =>
    leaders.length > 0 ? sum(leaders.map((firm) => firm[key])) : null;
  const welfare = consumerSurplus === null ? null : consumerSurplus + producerSurplus + taxRevenue;
  return (measure) => ({
    ...regimeErrors({ ...outcome, leaderProfit: ofLeader('profit') }, outcome, '', measure),
    elasticity: measure('the elasticity', outcome.elasticity, 0),
    welfare: measure('welfare', welfare, spendingIn(outcome)),
    leaderQuantity: measure("the leader's output", ofLeader('quantity'), FRINGE * quantity),
    firms: firms.map((firm) => {
      const name = quoted(firm.name);
      return {
        name: firm.name,
        quantity: measure(`the output of ${name}`, firm.quantity, FRINGE * quantity),
        share: measure(`the output of ${name}`, firm.share, FRINGE),
        revenue: measure(`the revenue of ${name}`, firm.revenue, moneyScale(firm, outcome)),
        profit: measure(`the profit of ${name}`, firm.profit, moneyScale(firm, outcome)),
        marginalCost: measure(`the marginal cost of ${name}`, firm.marginalCost, Math.abs(price)),
        markup: measure(`the markup of ${name}`, firm.markup, Math.abs(price)),
        lerner: measure(`the markup of ${name}`, firm.lerner, 1),
        shadowPrice: measure(`the shadow price of ${name}`, firm.shadowPrice, Math.abs(price)),
        ...((firm.built ?? firm.capacityVaries) && {
          capacity: measure(`the capacity of ${name}`, firm.capacity, FRINGE * quantity),
        }),
        ...(firm.built && {
          chanceFull: measure(`how often ${name} is full`, firm.built.chanceFull, 1),
        }),
      };
    }),
    ...(owners.length > 0 && {
      owners: owners.map((owner) => {
        const [name, money] = [quoted(owner.name), FRINGE * spendingIn(outcome) + Math.abs(price) * owner.quantity];
        return {
          name: owner.name,
          quantity: measure(`the output of ${name}`, owner.quantity, FRINGE * quantity),
          profit: measure(`the profit of ${name}`, owner.profit, money),
          riskAdjustedProfit: measure(`the risk-adjusted profit of ${name}`, owner.riskAdjustedProfit, money),
          forward: measure(`the forward sale of ${name}`, owner.forward, Math.max(owner.quantity, FRINGE * quantity)),
        };
      }),
    }),
  });
}

function regimeErrors(
  regime: Partial<RegimeOutcome>,
  outcome: MarketOutcome,
  under: string,
  measure: Measure,
): RegimeErrors {
  const spending = spendingIn(outcome);
  return {
    price: measure(`the price${under}`, regime.price, Math.abs(outcome.price)),
    quantity: measure(`total output${under}`, regime.quantity, 0),
    hhi: measure(`the HHI${under}`, regime.hhi, 0),
    leaderProfit: measure(`the leader's profit${under}`, regime.leaderProfit, spending),
    consumerSurplus: measure(`consumer surplus${under}`, regime.consumerSurplus, FRINGE * spending),
    producerSurplus: measure(`producer surplus${under}`, regime.producerSurplus, spending),
    taxRevenue: measure(`tax revenue${under}`, regime.taxRevenue, FRINGE * spending),
  };
}

export function welfareWalk(welfare: Welfare, outcome: MarketOutcome): Walk<WelfareErrors> {
  const scale = FRINGE * spendingIn(outcome);
  return (measure) => {
    const benchmark = (found: Benchmark, under: string): RegimeErrors => {
      const regime: Partial<RegimeOutcome> = 'unavailable' in found ? {} : found;
      return {
        ...regimeErrors(regime, outcome, under, measure),
        deadweightLoss: measure(`the deadweight loss${under}`, regime.deadweightLoss, scale),
      };
    };
    const { cournot, competition, cartel } = welfare.benchmarks;
    return {
      deadweightLoss: measure('the deadweight loss', welfare.deadweightLoss, scale),
      firstMoverValue: measure('the value of moving first', welfare.firstMoverValue, scale),
      benchmarks: {
        cournot: benchmark(cournot, ' under Cournot'),
        competition: benchmark(competition, ' under perfect competition'),
        cartel: benchmark(cartel, ' under a cartel'),
      },
    };
  };
}

/** `shown` says which figures there are, so that another sample's fall into the same places. */
export function effectsWalk(effects: Effects, shown: Effects, outcome: MarketOutcome): Walk<EffectErrors> {
  const [money, output] = [spendingIn(outcome), outcome.quantity];
  return (measure) => ({
    ...(shown.planOnMeans && {
      planOnMeans: { loss: measure('the loss from planning on the means', effects.planOnMeans?.loss, money) },
    }),
    ...(shown.caution && {
      caution: shown.caution.firms.map(({ name }) => {
        const [own, label] = [
          effects.caution?.firms.find((firm) => firm.name === name),
          `what caution costs ${quoted(name)}`,
        ];
        return {
          name,
          quantityIfNeutral: measure(label, own?.quantityIfNeutral, output),
          profitIfNeutral: measure(label, own?.profitIfNeutral, money),
          profitGivenUp: measure(label, own?.profitGivenUp, money),
        };
      }),
    }),
    ...(shown.entry?.regime && {
      entry: {
        limitOutput: measure(
          'the limit output',
          shown.entry.limitOutput === null ? null : effects.entry?.limitOutput,
          output,
        ),
        costOfDeterrence: measure(
          'the cost of deterrence',
          shown.entry.costOfDeterrence === undefined ? null : (effects.entry?.costOfDeterrence ?? 0),
          money,
        ),
      },
    }),
  });
}

export function spreadErrors(measure: Measure, of: Spread, label: string, size: number): SpreadErrors {
  const scale = Math.max(size, Math.abs(of.mean), of.sd);
  const quantiles: SpreadErrors['quantiles'] = {};
  for (const level of QUANTILE_LEVELS) quantiles[level] = measure(label, of.quantiles[level], scale);
  return {
    name: of.name,
    sd: measure(label, of.sd, FRINGE * scale),
    quantiles,
    chanceNegative: measure(label, of.chanceNegative, 1),
    expectedShortfall: measure(label, of.expectedShortfall, scale),
  };
}

export function riskWalk({ price, profits, owners }: Risk, outcome: MarketOutcome): Walk<RiskErrors> {
  return (measure) => {
    const profit = (of: Spread, revenue: number): SpreadErrors =>
      spreadErrors(measure, of, `the risk of ${quoted(of.name)}`, moneyScale({ revenue }, outcome));
    return {
      price: spreadErrors(measure, price, 'the risk of the price', 0),
      profits: profits.map((of, row) => profit(of, outcome.firms[row].revenue)),
      owners: owners.map((of) => profit(of, 0)),
    };
  };
}
