import { losingFollowers } from '../../analysis/losses';
import { producing, type FirmOutcome } from '../../market/result';
import { sum } from '../../support/numbers';
import { listed } from '../../support/suggest';
import { counted } from '../../support/numerals';
import { amount } from '../blocks';
import { isOut, isPriceTaker, leadersIn, leadersOf, ownersOut, type Outcome } from '../firms';
import { CAPACITY, OUTPUT } from './moves';
import { formatNumber } from '../number-format';
import { hasPlants, plantName } from '../owners';
import { leadersObjective, objectiveName, type Setting } from './setting';
import { cautionFindings } from './caution';
import { commitmentFindings } from './commitments';
import { entryFindings } from './entry';

/** A chance of a negative price above this is worth a sentence. */
const NOTICEABLE = 0.005;
const MOST_NAMED = 6;
const MOST_CAPACITIES_VALUED = 4;

/** What stands out in the equilibrium, in plain words. */
export function findingsOf(outcome: Outcome, setting: Setting): string[] {
  const present = outcome.firms.filter((firm) => !isOut(firm));
  // A plant that is built has a finding of its own.
  const standing = present.filter(({ built }) => !built);
  return [
    ...absentLeaders(outcome, setting),
    ...commitmentFindings(outcome, setting),
    ...cautionFindings(outcome, setting),
    ...entryFindings(outcome, setting),
    ...limitPricing(outcome, setting),
    ...fringe(outcome, setting),
    ...idleFirms(standing, outcome, setting),
    ...capacities(standing, outcome, setting),
    ...losses(present, outcome),
    ...lowerPeak(outcome, setting),
    ...negativePrice(outcome),
  ];
}

/** A sentence about some rows, or none if there are none. */
function about(found: FirmOutcome[], { firms }: Outcome, one: string, many: string): string[] {
  if (found.length === 0) return [];
  const number = sum(found.map((firm) => (firm.state === 'idle' ? firm.count : producing(firm))));
  const subject =
    found.length > MOST_NAMED
      ? `${counted(number)} ${hasPlants(firms) ? 'plants' : 'firms'}${ofOneOwner(found)}`
      : listed(found.map(plantName));
  return [`${subject} ${found.length > 1 ? many : one}`];
}

function ofOneOwner(plants: FirmOutcome[]): string {
  const owners = [...new Set(plants.map(({ owner }) => owner))];
  return owners.length === 1 ? ` of ${owners[0]}` : '';
}

function absentLeaders(outcome: Outcome, setting: Setting): string[] {
  const [leaders, out] = [leadersOf(outcome), ownersOut(outcome)];
  const { move, timing } = setting;
  const say = (found: typeof leaders, words: (profit: string) => [one: string, many: string]): string[] => {
    const names = found.map(({ name }) => name);
    return names.length > 0
      ? [`${listed(names)} ${words(objectiveName(names, setting))[names.length > 1 ? 1 : 0]}`]
      : [];
  };
  return [
    // Where leaders do not move before the shocks, they are candidates for entry like any other.
    ...say(
      leaders.filter(({ name }) => out.has(name) && timing !== 'all-observe'),
      (profit) => [
        `stays out of the market: no ${move.noun} would earn it a ${profit}.`,
        `stay out of the market: no ${move.noun} would earn them a ${profit}.`,
      ],
    ),
    // The headline says it of a single leader.
    ...say(
      leaders.filter(
        ({ name, quantity }) => leaders.length > 1 && move !== CAPACITY && quantity === 0 && !out.has(name),
      ),
      (profit) => [
        `makes nothing, although it leads: no output would add to its ${profit}.`,
        `make nothing, although they lead: no output would add to their ${profit}.`,
      ],
    ),
  ];
}

function limitPricing(outcome: Outcome, { move }: Setting): string[] {
  const { deterred, entry } = outcome;
  if (deterred.length === 0) return [];
  const leaders = leadersIn(outcome);
  const [who, form] =
    leaders.length === 1 ? ([leaders[0].name, 'third'] as const) : (['the leaders together', 'plain'] as const);
  const deed = move === OUTPUT ? `produce${form === 'third' ? 's' : ''} just enough` : move.verb[form]('just enough');
  // Beside firms that may stay out, "out" and "entry" mean something else.
  const effect = entry
    ? `idle. At any smaller ${move.noun} ${deterred.length > 1 ? 'they' : 'it'} would produce.`
    : `out. At any smaller ${move.noun} there would be entry.`;
  return [`Limit pricing: ${who} ${deed} to keep ${listed(deterred)} ${effect}`];
}

function fringe({ firms, quantity, standardErrors }: Outcome, { units }: Setting): string[] {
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
    `Price takers supply ${amount(supply, units.quantity, error)}, ${formatNumber(supply / quantity, 'percent', error / quantity)} of the market.`,
  ];
}

function idleFirms(present: FirmOutcome[], outcome: Outcome, setting: Setting): string[] {
  const keptOut = new Set(outcome.deterred);
  const activeLeaders = new Set(leadersOf(outcome).flatMap(({ name, quantity }) => (quantity > 0 ? [name] : [])));
  const idle = present.filter(({ state }) => state === 'idle');
  const pricedOut = idle.filter(
    ({ capacity, owner, role }) => capacity !== 0 && role === 'follower' && !keptOut.has(owner),
  );
  const profit = objectiveName(setting.timing === 'commit' ? pricedOut.map(({ owner }) => owner) : [], setting);
  const shared = new Set(outcome.firms.flatMap(({ name, owner }) => (name === owner ? [] : [owner])));
  const arePlants = pricedOut.some(({ owner }) => shared.has(owner));
  const whose = ofOneOwner(pricedOut) ? "their owner's" : "their owners'";
  const spare = idle.filter(({ owner }) => activeLeaders.has(owner));
  return [
    ...about(
      pricedOut,
      outcome,
      `is priced out: no output would add to ${arePlants ? "its owner's" : 'its'} ${profit}.`,
      `are priced out: no output would add to ${arePlants ? whose : 'their'} ${profit}.`,
    ),
    ...about(
      spare,
      outcome,
      'stays idle: running it would not pay its owner.',
      `stay idle: running them would not pay their ${ofOneOwner(spare) ? 'owner' : 'owners'}.`,
    ),
    ...present
      .filter((firm) => !firm.mayStayOut && producing(firm) > 0 && producing(firm) < firm.count)
      .map(
        (firm) =>
          `Economies of scale leave room for only ${counted(producing(firm))} of the ${counted(firm.count)} firms of ${firm.name}. The others make nothing.`,
      ),
  ];
}

function capacities(present: FirmOutcome[], outcome: Outcome, setting: Setting): string[] {
  const { firms, standardErrors: errors } = outcome;
  const { units, move, uncertainCapacities } = setting;
  // A windless hour is a good state for one plant and a bad one for another.
  const some = uncertainCapacities.size > 0 ? 'some' : 'good';
  const proviso = move === OUTPUT ? '' : " at its rivals' present outputs";
  const inState = (wanted: FirmOutcome['state']): FirmOutcome[] => present.filter(({ state }) => state === wanted);
  const valued = inState('at-capacity').filter(({ shadowPrice }) => shadowPrice !== null && shadowPrice > 0);
  const named = valued.length <= MOST_CAPACITIES_VALUED ? valued : [];
  return [
    ...named.map(
      (firm) =>
        `The capacity of ${plantName(firm)} binds. One more unit of it${uncertainCapacities.has(firms.indexOf(firm)) ? ' in every state' : ''} would be worth ${amount(firm.shadowPrice ?? 0, units.money, errors?.firms?.[firms.indexOf(firm)].shadowPrice)}${proviso}.`,
    ),
    ...about(
      inState('at-capacity').filter((firm) => !named.includes(firm)),
      outcome,
      'runs at capacity.',
      'run at capacity.',
    ),
    ...about(inState('sometimes-idle'), outcome, `produces only in ${some} states.`, `produce only in ${some} states.`),
    ...about(
      inState('sometimes-at-capacity'),
      outcome,
      `reaches capacity in ${some} states.`,
      `reach capacity in ${some} states.`,
    ),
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
    outcome,
    `does not cover its fixed cost, which is paid even at zero output.${remedy}`,
    `do not cover their fixed costs, which are paid even at zero output.${remedy}`,
  );
}

function lowerPeak(outcome: Outcome, setting: Setting): string[] {
  const [{ curves, entry }, { units, move }] = [outcome, setting];
  // The finding on entry already gives the best of the other course, and each candidate adds a peak of its own.
  if (entry?.accommodating ?? entry?.deterring) return [];
  const peak = curves?.peaks.slice(1).sort((a, b) => b.profit - a.profit)[0];
  const objective = leadersObjective(outcome, setting);
  return peak
    ? [
        `The leader's ${objective.name} has another, lower peak: ${amount(peak.profit, units.money, objective.error, [objective.value])} at ${move.one} of ${amount(peak.output, units.quantity, move.errorIn(outcome))}.`,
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
