import { RouteGraph } from '../../network/route-graph';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { emissionFindings } from '../sections/emissions';
import { about, capacityFindings, MOST_NAMED, negativePrices, sparePlants } from '../sections/findings';
import type { NetworkReading } from './reading';
import { crossHauling, fullRoutes, idleRoutes, priceGap, tariffs } from './route-findings';

const MOST_ABSENCES = 3;

/** What stands out in the equilibrium, the most telling first. */
export function networkFindings(reading: NetworkReading): string[] {
  const routeGraph = new RouteGraph(reading.network());
  return [
    ...emissionFindings(reading),
    ...fullRoutes(reading),
    ...priceGap(reading),
    ...tariffs(reading),
    ...crossHauling(reading),
    ...unserved(reading, routeGraph),
    ...pricedOut(reading, routeGraph),
    ...absences(reading, routeGraph),
    ...capacityFindings(reading.plants, reading),
    ...idleRoutes(reading),
    ...losses(reading),
    ...negativePrices(reading),
  ];
}

/** A market that no open route reaches has a warning instead. */
function unserved({ markets, plants, network, totals }: NetworkReading, routeGraph: RouteGraph): string[] {
  const reached = routeGraph.reachable(network().locations.filter((_, row) => plants[row].capacity !== 0));
  const names = markets.flatMap(({ name, quantity }, k) => (quantity === 0 && reached.has(k) ? [name] : []));
  return names.length > 0 && totals.quantity > 0
    ? [`Nothing is sold in ${listed(names)}: it would pay no firm to deliver there.`]
    : [];
}

function pricedOut(reading: NetworkReading, routeGraph: RouteGraph): string[] {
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
    ...sparePlants(
      idle.filter(({ owner }) => selling.has(owner)),
      reading,
    ),
  ];
}

/** Firms that sell, but not in a served market that they could reach. Of many, only the leader is worth a sentence. */
function absences({ owners, markets, leader, network }: NetworkReading, routeGraph: RouteGraph): string[] {
  const absent = owners.flatMap((owner) => {
    const reached = routeGraph.reachable(owner.rows.map((row) => network().locations[row]));
    const open = markets.filter(({ quantity }, k) => quantity > 0 && reached.has(k));
    const names = open.flatMap(({ name }) => (owner.sales[name] === 0 ? [name] : []));
    return owner.quantity > 0 && names.length > 0 ? [{ owner, names, within: open.length }] : [];
  });
  return absent
    .filter(({ owner }) => absent.length <= MOST_ABSENCES || owner.name === leader)
    .map(({ owner, names, within }) =>
      names.length > MOST_NAMED
        ? `${owner.name} sells in ${counted(within - names.length)} of the ${counted(within)} served markets that it can reach.`
        : `${owner.name} sells nothing in ${listed(names)}, although it could ${names.includes(owner.location) ? 'sell' : 'ship'} there.`,
    );
}

function losses(reading: NetworkReading): string[] {
  const { owners, isUncertain } = reading;
  const losing = owners.filter(({ profit, errors }) => profit < -2 * (errors.profit ?? 0)).map(({ name }) => name);
  if (losing.length === 0) return [];
  const verb = `${isUncertain ? 'expect' : 'make'}${losing.length > 1 ? '' : 's'}`;
  return [
    `${listed(losing)} ${verb} a loss. A fixed cost is paid even at zero output, and in a network no firm can stay out.`,
  ];
}
