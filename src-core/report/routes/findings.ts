import { RouteGraph } from '../../network/route-graph';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { formatNumber } from '../number-format';
import { hasPlants, plantName } from '../owners';
import type { FirmLine, Reading } from './reading';
import { crossHauling, fullRoutes, idleRoutes, priceGap, tariffs } from './route-findings';

const MOST_NAMED = 6;
const MOST_ABSENCES = 3;
/** A chance of a negative price above this is worth a sentence. */
const NOTICEABLE = 0.005;

/** What stands out in the equilibrium, the most telling first. */
export function networkFindings(reading: Reading): string[] {
  const routeGraph = new RouteGraph(reading.network());
  return [
    ...fullRoutes(reading),
    ...priceGap(reading),
    ...tariffs(reading),
    ...crossHauling(reading),
    ...unserved(reading, routeGraph),
    ...pricedOut(reading, routeGraph),
    ...absences(reading, routeGraph),
    ...capacities(reading),
    ...idleRoutes(reading),
    ...losses(reading),
    ...negativePrices(reading),
  ];
}

/** A sentence about some rows, or none if there are none. */
function about(found: FirmLine[], { plants }: Reading, one: string, many: string): string[] {
  if (found.length === 0) return [];
  const subject =
    found.length > MOST_NAMED
      ? `${counted(sum(found.map(({ count }) => count)))} ${hasPlants(plants) ? 'plants' : 'firms'}`
      : listed(found.map(plantName));
  return [`${subject} ${found.length > 1 ? many : one}`];
}

/** A market that no open route reaches has a warning instead. */
function unserved({ markets, plants, network, result }: Reading, routeGraph: RouteGraph): string[] {
  const reached = routeGraph.reachable(network().locations.filter((_, row) => plants[row].capacity !== 0));
  const names = markets.flatMap(({ name, quantity }, k) => (quantity === 0 && reached.has(k) ? [name] : []));
  return names.length > 0 && result.quantity > 0
    ? [`Nothing is sold in ${listed(names)}: it would pay no firm to deliver there.`]
    : [];
}

function pricedOut(reading: Reading, routeGraph: RouteGraph): string[] {
  const { plants, owners, network } = reading;
  const selling = new Set(owners.flatMap(({ name, quantity }) => (quantity > 0 ? [name] : [])));
  const idle = plants.filter(
    ({ state, capacity }, row) =>
      state === 'idle' && capacity !== 0 && routeGraph.reachesMarket[network().locations[row]],
  );
  return [
    ...about(
      idle.filter(({ owner, role }) => role === 'follower' && !selling.has(owner)),
      reading,
      'is shut out: no market pays enough to cover its cost and the charges on the way.',
      'are shut out: no market pays enough to cover their costs and the charges on the way.',
    ),
    ...about(
      idle.filter(({ owner }) => selling.has(owner)),
      reading,
      'stays idle: running it would not pay its owner.',
      'stay idle: running them would not pay.',
    ),
  ];
}

/** Firms that sell, but not in a served market that they could reach. Of many, only the leader is worth a sentence. */
function absences({ owners, markets, leader, network }: Reading, routeGraph: RouteGraph): string[] {
  const absent = owners.flatMap((owner) => {
    const reached = routeGraph.reachable(owner.rows.map((row) => network().locations[row]));
    const open = markets.filter(({ quantity }, k) => quantity > 0 && reached.has(k));
    const names = open.flatMap(({ name }) => (owner.sales[name] === 0 ? [name] : []));
    return owner.quantity > 0 && names.length > 0 ? [{ owner, names, within: open.length }] : [];
  });
  return absent
    .filter(({ owner }) => absent.length <= MOST_ABSENCES || owner === leader)
    .map(({ owner, names, within }) =>
      names.length > MOST_NAMED
        ? `${owner.name} sells in ${counted(within - names.length)} of the ${counted(within)} served markets that it can reach.`
        : `${owner.name} sells nothing in ${listed(names)}, although it could ${names.includes(owner.location) ? 'sell' : 'ship'} there.`,
    );
}

function capacities(reading: Reading): string[] {
  const inState = (wanted: FirmLine['state']): FirmLine[] => reading.plants.filter(({ state }) => state === wanted);
  return [
    ...about(inState('at-capacity'), reading, 'runs at capacity.', 'run at capacity.'),
    ...about(
      inState('sometimes-at-capacity'),
      reading,
      'reaches capacity in some states.',
      'reach capacity in some states.',
    ),
    ...about(inState('sometimes-idle'), reading, 'produces only in some states.', 'produce only in some states.'),
  ];
}

function losses(reading: Reading): string[] {
  const { owners, isUncertain } = reading;
  const losing = owners.filter(({ profit, errors }) => profit < -2 * (errors.profit ?? 0)).map(({ name }) => name);
  if (losing.length === 0) return [];
  const verb = `${isUncertain ? 'expect' : 'make'}${losing.length > 1 ? '' : 's'}`;
  return [
    `${listed(losing)} ${verb} a loss. A fixed cost is paid even at zero output, and in a network no firm can stay out.`,
  ];
}

function negativePrices({ result: { risk }, markets, errors }: Reading): string[] {
  const prices = (risk?.prices ?? []).map((spread, k) => ({ ...spread, error: errors.risk?.prices[k].chanceNegative }));
  const risky = prices.filter(({ chanceNegative }) => chanceNegative > NOTICEABLE);
  if (risky.length > 0) {
    const [{ chanceNegative, error }] = risky;
    const when =
      risky.length > 1 ? 'in some states' : `with probability ${formatNumber(chanceNegative, 'percent', error)}`;
    return [
      `The price in ${listed(risky.map(({ name }) => name))} is negative ${when}. The model does not cut it off at zero; if that is unrealistic, narrow the shocks.`,
    ];
  }
  const names = markets.flatMap(({ name, price }) => (price !== null && price < 0 ? [name] : []));
  return names.length > 0 ? [`The price in ${listed(names)} is negative. The model does not cut it off at zero.`] : [];
}
