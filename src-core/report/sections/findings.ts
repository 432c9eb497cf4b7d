import type { MarketSolution } from '../../market/solve-market';
import { sum } from '../../support/numbers';
import { listed } from '../../support/suggest';
import { amount, type Units } from '../blocks';
import { formatNumber } from '../number-format';

type Outcome = MarketSolution['market'];
type Firm = Outcome['firms'][number];

/** A chance of a negative price above this is worth a sentence. */
const NOTICEABLE = 0.005;

export function leaderTotal({ firms }: Outcome, measure: 'quantity' | 'profit'): number {
  return sum(firms.map((firm) => (firm.role === 'leader' ? firm[measure] : 0)));
}

export function marketHeadline(outcome: Outcome, units: Units, isUncertain: boolean): string {
  const { leader, quantity, price, firms } = outcome;
  const errors = outcome.standardErrors ?? {};
  const total = amount(quantity, units.quantity, 'number', errors.quantity);
  const atPrice = `at ${isUncertain ? 'an expected' : 'a'} price of ${amount(price, units.price, 'number', errors.price)}`;
  if (quantity === 0)
    return `Nobody produces: even the first unit would sell ${atPrice}, too little to cover its cost.`;
  if (leader === null) {
    const active = sum(firms.map(({ state, count, entered = count }) => (state === 'idle' ? 0 : entered)));
    return `With no leader, ${active === 1 ? 'one firm produces' : `${formatNumber(active, 'whole')} ${firms.some(({ owner, name }) => owner !== name) ? 'plants' : 'firms'} produce`} ${total} in all, ${atPrice}.`;
  }
  const [output, profit] = [leaderTotal(outcome, 'quantity'), leaderTotal(outcome, 'profit')];
  if (output === 0) return `${leader} does best to stay out; the followers produce ${total} ${atPrice}.`;
  const share =
    output < quantity * (1 - 1e-12)
      ? `${formatNumber(output / quantity, 'percent', (errors.leaderQuantity ?? 0) / quantity)} of the market`
      : 'the whole market';
  return `${leader} produces ${amount(output, units.quantity, 'number', errors.leaderQuantity)}, ${share}, and ${isUncertain ? 'expects' : 'makes'} a ${profit < 0 ? 'loss' : 'profit'} of ${amount(Math.abs(profit), units.money, 'number', errors.leaderProfit)} ${atPrice}.`;
}

/** What stands out in the equilibrium, in plain words. */
export function findingsOf(outcome: Outcome, units: Units): string[] {
  const { firms, deterred, leader, curves, risk, standardErrors: errors = {} } = outcome;
  const about = (test: (firm: Firm) => boolean, one: string, many: string): string[] => {
    const found = firms.filter(test);
    if (found.length === 0) return [];
    const subject =
      found.length > 6
        ? `${formatNumber(sum(found.map(({ count }) => count)), 'whole')} firms`
        : listed(found.map(({ name }) => name));
    return [`${subject} ${found.length > 1 ? many : one}`];
  };
  const keptOut = new Set(deterred);
  const valued = firms.filter(
    ({ state, shadowPrice }) => state === 'at-capacity' && shadowPrice !== null && shadowPrice > 0,
  );
  const named = new Set(valued.length <= 4 ? valued : []);
  const rivalPeak = curves?.peaks.slice(1).sort((a, b) => b.profit - a.profit)[0];

  return [
    ...(deterred.length > 0
      ? [
          `Limit pricing: ${leader ?? ''} produces just enough to keep ${listed(deterred)} out. At any smaller output there would be entry.`,
        ]
      : []),
    ...about(
      ({ state, capacity, owner, role }) =>
        state === 'idle' && capacity !== 0 && role === 'follower' && !keptOut.has(owner),
      'is priced out: no output would add to its profit.',
      'are priced out: no output would add to their profit.',
    ),
    ...about(
      ({ state, role, name }) => state === 'idle' && role === 'leader' && name !== leader,
      'stays idle: running it would not pay its owner.',
      'stay idle: running them would not pay their owner.',
    ),
    ...firms.flatMap(({ name, count, entered = count }) =>
      entered > 0 && entered < count
        ? [
            `Economies of scale leave room for only ${entered} of the ${count} firms of ${name}. The others make nothing.`,
          ]
        : [],
    ),
    ...[...named].map(
      (firm) =>
        `The capacity of ${firm.name} binds. One more unit of it would be worth ${amount(firm.shadowPrice ?? 0, units.money, 'rough', errors.firms?.[firms.indexOf(firm)].shadowPrice)}.`,
    ),
    ...about((firm) => firm.state === 'at-capacity' && !named.has(firm), 'runs at capacity.', 'run at capacity.'),
    ...about(
      ({ state }) => state === 'sometimes-idle',
      'produces only in good states.',
      'produce only in good states.',
    ),
    ...about(
      ({ state }) => state === 'sometimes-at-capacity',
      'reaches capacity in good states.',
      'reach capacity in good states.',
    ),
    ...about(
      ({ profit, fixedCost }) => profit < 0 && fixedCost > 0,
      'does not cover its fixed cost, which is paid even at zero output.',
      'do not cover their fixed costs, which are paid even at zero output.',
    ),
    ...(rivalPeak
      ? [
          `The leader's profit has another, lower peak: ${amount(rivalPeak.profit, units.money, 'number', errors.leaderProfit)} at an output of ${amount(rivalPeak.output, units.quantity, 'number', errors.leaderQuantity)}.`,
        ]
      : []),
    ...(risk && risk.price.chanceNegative > NOTICEABLE
      ? [
          `The price is negative with probability ${formatNumber(risk.price.chanceNegative, 'percent', errors.risk?.price.chanceNegative)}. The model does not cut it off at zero; if that is unrealistic, narrow the shocks.`,
        ]
      : outcome.price < 0
        ? ['The price is negative. The model does not cut it off at zero.']
        : []),
  ];
}
