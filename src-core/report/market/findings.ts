import { losingFollowers } from '../../analysis/losses';
import { isOut } from '../../outcome/entry';
import { producing, type PlantRow } from '../../outcome/outcome';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { amount } from '../blocks';
import { isPriceTaker, totalOutput } from '../firms';
import { formatNumber, readAlike } from '../number-format';
import { plantName } from '../owners';
import { emissionFindings } from '../sections/emissions';
import { about, capacityFindings, haveOneOwner, MOST_NAMED, negativePrices, sparePlants } from '../sections/findings';
import { cautionFindings } from './caution';
import { commitmentFindings, contractFindings } from './commitments';
import { entryFindings } from './entry';
import { CAPACITY, OUTPUT } from './moves';
import { leadersIn, leadersObjective, objectiveName, type MarketReading } from './reading';

const MOST_CAPACITIES_VALUED = 4;

/** What stands out in the equilibrium, in plain words. */
export function marketFindings(reading: MarketReading): string[] {
  const present = reading.plants.filter((firm) => !isOut(firm));
  // A plant that is built has a finding of its own.
  const standing = present.filter(({ built }) => !built);
  return [
    ...absentLeaders(reading),
    ...emissionFindings(reading),
    ...commitmentFindings(reading),
    ...contractFindings(reading),
    ...averagePrices(reading),
    ...cautionFindings(reading),
    ...entryFindings(reading),
    ...limitPricing(reading),
    ...fringe(reading),
    ...idleFirms(standing, reading),
    ...capacities(standing, reading),
    ...losses(present, reading),
    ...lowerPeak(reading),
    ...negativePrices(reading),
  ];
}

function absentLeaders(reading: MarketReading): string[] {
  const { leaders, move, timing } = reading;
  const say = (found: typeof leaders, words: (profit: string) => [one: string, many: string]): string[] => {
    const names = found.map(({ name }) => name);
    return names.length > 0
      ? [`${listed(names)} ${words(objectiveName(names, reading))[names.length > 1 ? 1 : 0]}`]
      : [];
  };
  return [
    // Where leaders do not move before the shocks, they are candidates for entry like any other.
    ...say(
      leaders.filter((leader) => isOut(leader) && timing !== 'all-observe'),
      (profit) => [
        `stays out of the market: no ${move.noun} would earn it a ${profit}.`,
        `stay out of the market: no ${move.noun} would earn them a ${profit}.`,
      ],
    ),
    // The headline says it of a single leader.
    ...say(
      leaders.filter((leader) => leaders.length > 1 && move !== CAPACITY && leader.quantity === 0 && !isOut(leader)),
      (profit) => [
        `makes nothing, although it leads: no output would add to its ${profit}.`,
        `make nothing, although they lead: no output would add to their ${profit}.`,
      ],
    ),
  ];
}

function limitPricing(reading: MarketReading): string[] {
  const { deterred, entry, move } = reading;
  if (deterred.length === 0) return [];
  const leaders = leadersIn(reading);
  const [who, form] =
    leaders.length === 1 ? ([leaders[0].name, 'third'] as const) : (['the leaders together', 'plain'] as const);
  const deed = move === OUTPUT ? `produce${form === 'third' ? 's' : ''} just enough` : move.verb[form]('just enough');
  // Beside firms that may stay out, "out" and "entry" mean something else.
  const effect = entry
    ? `idle. At any smaller ${move.noun} ${deterred.length > 1 ? 'they' : 'it'} would produce.`
    : `out. At any smaller ${move.noun} there would be entry.`;
  return [`Limit pricing: ${who} ${deed} to keep ${listed(deterred)} ${effect}`];
}

function fringe({ plants, quantity, units }: MarketReading): string[] {
  const takers = plants.filter(isPriceTaker);
  const supply = sum(takers.map(totalOutput));
  if (supply === 0) return [];
  if (plants.every((firm) => isPriceTaker(firm) || firm.quantity === 0))
    return ['Every firm that produces takes the price as given.'];
  // Errors that move together add up, so their sum is a cautious error of the total.
  const error = sum(takers.map((firm) => (firm.errors.quantity ?? 0) * producing(firm)));
  return [
    `Price takers supply ${amount(supply, units.quantity, error)}, ${formatNumber(supply / quantity, 'percent', error / quantity)} of the market.`,
  ];
}

/** The capture rate of wind or sun that earns less than the mean price. The table of firms has every plant's. */
function averagePrices({ plants, price, taxRevenue, units }: MarketReading): string[] {
  const varying = plants.filter(
    ({ capacityVaries, averagePrice }) =>
      capacityVaries && averagePrice && averagePrice < price && !readAlike(averagePrice, price),
  );
  if (varying.length > MOST_CAPACITIES_VALUED || taxRevenue !== 0 || !(price > 0)) return [];
  return varying.map(({ averagePrice, errors, ...plant }) => {
    const [received, error] = [averagePrice ?? 0, errors.averagePrice];
    return `${plantName(plant)} receives ${amount(received, units.price, error)} on average, ${formatNumber(received / price, 'percent', (error ?? 0) / price)} of the expected price.`;
  });
}

function idleFirms(present: PlantRow[], reading: MarketReading): string[] {
  const keptOut = new Set(reading.deterred);
  const activeLeaders = new Set(reading.leaders.flatMap(({ name, quantity }) => (quantity > 0 ? [name] : [])));
  const idle = present.filter(({ state }) => state === 'idle');
  const pricedOut = idle.filter(
    ({ capacity, owner, role }) => capacity !== 0 && role === 'follower' && !keptOut.has(owner),
  );
  const profit = objectiveName(reading.timing === 'commit' ? pricedOut.map(({ owner }) => owner) : [], reading);
  const shared = new Set(reading.plants.flatMap(({ name, owner }) => (name === owner ? [] : [owner])));
  const arePlants = pricedOut.some(({ owner }) => shared.has(owner));
  const whose = haveOneOwner(pricedOut) ? "their owner's" : "their owners'";
  const spare = idle.filter(({ owner }) => activeLeaders.has(owner));
  return [
    ...about(
      pricedOut,
      reading,
      `is priced out: no output would add to ${arePlants ? "its owner's" : 'its'} ${profit}.`,
      `are priced out: no output would add to ${arePlants ? whose : 'their'} ${profit}.`,
    ),
    ...sparePlants(spare, reading),
    ...present
      .filter((firm) => !firm.mayStayOut && producing(firm) > 0 && producing(firm) < firm.count)
      .map(
        (firm) =>
          `Economies of scale leave room for only ${counted(producing(firm))} of the ${counted(firm.count)} firms of ${firm.name}. The others make nothing.`,
      ),
  ];
}

function capacities(present: PlantRow[], reading: MarketReading): string[] {
  const { plants, units, move, uncertainCapacities } = reading;
  const proviso = move === OUTPUT ? '' : " at its rivals' present outputs";
  const valued = present.filter(({ state, shadowPrice }) => state === 'at-capacity' && (shadowPrice ?? 0) > 0);
  const named = valued.length <= MOST_CAPACITIES_VALUED ? valued : [];
  const others = present.filter((plant) => !named.includes(plant));
  return [
    ...named.map(
      (plant) =>
        `The capacity of ${plantName(plant)} binds. One more unit of it${uncertainCapacities.has(plants.indexOf(plant)) ? ' in every state' : ''} would be worth ${amount(plant.shadowPrice ?? 0, units.money, plant.errors.shadowPrice)}${proviso}.`,
    ),
    // A windless hour is a good state for one plant and a bad one for another.
    ...capacityFindings(others, reading, uncertainCapacities.size > 0 ? 'some states' : 'good states'),
  ];
}

function losses(present: PlantRow[], reading: MarketReading): string[] {
  const losing = present.filter(({ profit, fixedCost = 0 }) => profit < 0 && fixedCost > 0);
  const trapped = losingFollowers(reading).map(({ name }) => name);
  const who = losing.length === 1 && trapped[0] === losing[0].name ? 'it' : listed(trapped, MOST_NAMED);
  const remedy =
    trapped.length > 0 ? ` To let ${who} avoid the loss by not entering, turn on "May stay out" (mayStayOut).` : '';
  return about(
    losing,
    reading,
    `does not cover its fixed cost, which is paid even at zero output.${remedy}`,
    `do not cover their fixed costs, which are paid even at zero output.${remedy}`,
  );
}

function lowerPeak(reading: MarketReading): string[] {
  const { curves, entry, units, move } = reading;
  // The finding on entry already gives the best of the other course, and each candidate adds a peak of its own.
  if (entry?.accommodating ?? entry?.deterring) return [];
  const peak = curves?.peaks.slice(1).sort((a, b) => b.profit - a.profit)[0];
  const objective = leadersObjective(reading);
  return peak
    ? [
        `The leader's ${objective.name} has another, lower peak: ${amount(peak.profit, units.money, objective.error, [objective.value])} at ${move.one} of ${amount(peak.output, units.quantity, move.errorIn(reading))}.`,
      ]
    : [];
}
