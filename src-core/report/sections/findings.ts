import { losingFollowers } from '../../analysis/losses';
import { producing, type FirmOutcome } from '../../market/result';
import { sum } from '../../support/numbers';
import { listed } from '../../support/suggest';
import { amount, type Units } from '../blocks';
import { isOut, isPriceTaker, leadersIn, leadersOf, ownersOut, type Outcome } from '../firms';
import { formatNumber } from '../number-format';
import { entryFindings } from './entry';

/** A chance of a negative price above this is worth a sentence. */
const NOTICEABLE = 0.005;
const MOST_NAMED = 6;
const MOST_CAPACITIES_VALUED = 4;

/** What stands out in the equilibrium, in plain words. */
export function findingsOf(outcome: Outcome, units: Units): string[] {
  const present = outcome.firms.filter((firm) => !isOut(firm));
  return [
    ...absentLeaders(outcome),
    ...entryFindings(outcome, units),
    ...limitPricing(outcome),
    ...fringe(outcome, units),
    ...idleFirms(present, outcome),
    ...capacities(present, outcome, units),
    ...losses(present, outcome),
    ...lowerPeak(outcome, units),
    ...negativePrice(outcome),
  ];
}

/** A sentence about some rows, or none if there are none. */
function about(found: FirmOutcome[], one: string, many: string): string[] {
  if (found.length === 0) return [];
  const number = sum(found.map((firm) => (firm.state === 'idle' ? firm.count : producing(firm))));
  const kind = found.some(({ name, owner }) => name !== owner) ? 'plants' : 'firms';
  const subject =
    found.length > MOST_NAMED ? `${formatNumber(number, 'whole')} ${kind}` : listed(found.map(({ name }) => name));
  return [`${subject} ${found.length > 1 ? many : one}`];
}

function absentLeaders(outcome: Outcome): string[] {
  const [leaders, out] = [leadersOf(outcome), ownersOut(outcome)];
  const say = (found: typeof leaders, one: string, many: string): string[] =>
    found.length > 0 ? [`${listed(found.map(({ name }) => name))} ${found.length > 1 ? many : one}`] : [];
  return [
    ...say(
      leaders.filter(({ name }) => out.has(name)),
      'stays out of the market: no output would earn it a profit.',
      'stay out of the market: no output would earn them a profit.',
    ),
    // The headline says it of a single leader.
    ...say(
      leaders.filter(({ name, quantity }) => leaders.length > 1 && quantity === 0 && !out.has(name)),
      'makes nothing, although it leads: no output would add to its profit.',
      'make nothing, although they lead: no output would add to their profit.',
    ),
  ];
}

function limitPricing(outcome: Outcome): string[] {
  const { deterred, entry } = outcome;
  if (deterred.length === 0) return [];
  const leaders = leadersIn(outcome);
  const subject = leaders.length === 1 ? `${leaders[0].name} produces` : 'the leaders together produce';
  // Beside firms that may stay out, "out" and "entry" mean something else.
  const effect = entry
    ? `idle. At any smaller output ${deterred.length > 1 ? 'they' : 'it'} would produce.`
    : 'out. At any smaller output there would be entry.';
  return [`Limit pricing: ${subject} just enough to keep ${listed(deterred)} ${effect}`];
}

function fringe({ firms, quantity, standardErrors }: Outcome, units: Units): string[] {
  const supplyOf = (rows: FirmOutcome[]): number => sum(rows.map((firm) => firm.quantity * producing(firm)));
  const supply = supplyOf(firms.filter(isPriceTaker));
  if (supply === 0) return [];
  if (firms.every((firm) => isPriceTaker(firm) || firm.quantity === 0))
    return ['Every firm that produces takes the price as given.'];
  // Errors that move together add up, so their sum is a cautious error of the total.
  const error = sum(
    firms.map((firm, row) => (isPriceTaker(firm) ? (standardErrors?.firms?.[row].quantity ?? 0) * producing(firm) : 0)),
  );
  return [
    `Price takers supply ${amount(supply, units.quantity, 'number', error)}, ${formatNumber(supply / quantity, 'percent', error / quantity)} of the market.`,
  ];
}

function idleFirms(present: FirmOutcome[], outcome: Outcome): string[] {
  const keptOut = new Set(outcome.deterred);
  const activeLeaders = new Set(leadersOf(outcome).flatMap(({ name, quantity }) => (quantity > 0 ? [name] : [])));
  const idle = present.filter(({ state }) => state === 'idle');
  return [
    ...about(
      idle.filter(({ capacity, owner, role }) => capacity !== 0 && role === 'follower' && !keptOut.has(owner)),
      'is priced out: no output would add to its profit.',
      'are priced out: no output would add to their profit.',
    ),
    ...about(
      idle.filter(({ owner }) => activeLeaders.has(owner)),
      'stays idle: running it would not pay its owner.',
      'stay idle: running them would not pay their owner.',
    ),
    ...present
      .filter((firm) => !firm.mayStayOut && producing(firm) > 0 && producing(firm) < firm.count)
      .map(
        (firm) =>
          `Economies of scale leave room for only ${producing(firm)} of the ${firm.count} firms of ${firm.name}. The others make nothing.`,
      ),
  ];
}

function capacities(present: FirmOutcome[], { firms, standardErrors: errors }: Outcome, units: Units): string[] {
  const inState = (wanted: FirmOutcome['state']): FirmOutcome[] => present.filter(({ state }) => state === wanted);
  const valued = inState('at-capacity').filter(({ shadowPrice }) => shadowPrice !== null && shadowPrice > 0);
  const named = valued.length <= MOST_CAPACITIES_VALUED ? valued : [];
  return [
    ...named.map(
      (firm) =>
        `The capacity of ${firm.name} binds. One more unit of it would be worth ${amount(firm.shadowPrice ?? 0, units.money, 'rough', errors?.firms?.[firms.indexOf(firm)].shadowPrice)}.`,
    ),
    ...about(
      inState('at-capacity').filter((firm) => !named.includes(firm)),
      'runs at capacity.',
      'run at capacity.',
    ),
    ...about(inState('sometimes-idle'), 'produces only in good states.', 'produce only in good states.'),
    ...about(inState('sometimes-at-capacity'), 'reaches capacity in good states.', 'reach capacity in good states.'),
  ];
}

function losses(present: FirmOutcome[], outcome: Outcome): string[] {
  const losing = present.filter(({ profit, fixedCost }) => profit < 0 && fixedCost > 0);
  const trapped = losingFollowers(outcome).map(({ name }) => name);
  const who = losing.length === 1 && trapped[0] === losing[0].name ? 'it' : listed(trapped, MOST_NAMED);
  const remedy =
    trapped.length > 0 ? ` To let ${who} avoid the loss by not entering, turn on "May stay out" (mayStayOut).` : '';
  return about(
    losing,
    `does not cover its fixed cost, which is paid even at zero output.${remedy}`,
    `do not cover their fixed costs, which are paid even at zero output.${remedy}`,
  );
}

function lowerPeak({ curves, entry, standardErrors: errors = {} }: Outcome, units: Units): string[] {
  // The finding on entry already gives the best of the other course, and each candidate adds a peak of its own.
  if (entry?.accommodating ?? entry?.deterring) return [];
  const peak = curves?.peaks.slice(1).sort((a, b) => b.profit - a.profit)[0];
  return peak
    ? [
        `The leader's profit has another, lower peak: ${amount(peak.profit, units.money, 'number', errors.leaderProfit)} at an output of ${amount(peak.output, units.quantity, 'number', errors.leaderQuantity)}.`,
      ]
    : [];
}

function negativePrice({ risk, price, standardErrors }: Outcome): string[] {
  if (risk && risk.price.chanceNegative > NOTICEABLE)
    return [
      `The price is negative with probability ${formatNumber(risk.price.chanceNegative, 'percent', standardErrors?.risk?.price.chanceNegative)}. The model does not cut it off at zero; if that is unrealistic, narrow the shocks.`,
    ];
  return price < 0 ? ['The price is negative. The model does not cut it off at zero.'] : [];
}
