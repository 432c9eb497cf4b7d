import { greatest, group, least, sort } from 'd3-array';
import { addedErrors } from '../../outcome/assemble';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { amount } from '../blocks';
import { firmLabel } from '../firms';
import { capitalised, formatNumber, readAlike } from '../number-format';
import type { OwnerLine } from '../reading';
import { extremes } from './headline';
import { isFull, type NetworkReading, type RouteLine } from './reading';
import { rankedRoutes } from './tables';

const MOST_TOLD = 3;
const MOST_ROUTES_NAMED = 4;

function routesNamed(routes: RouteLine[]): string {
  return routes.length > MOST_ROUTES_NAMED
    ? `${counted(routes.length)} routes`
    : `the route${routes.length > 1 ? 's' : ''} ${listed(routes.map(({ name }) => `from ${name}`))}`;
}

export function fullRoutes(reading: NetworkReading): string[] {
  const { totals, units, flowsVary } = reading;
  const full = rankedRoutes(reading.routes.filter(isFull));
  if (full.length <= MOST_TOLD) return full.map((route) => fullRoute(route, reading));
  const dearest = greatest(full, ({ rent }) => rent) ?? full[0];
  const opening = `${counted(full.length)} routes are full${full.some(({ state }) => state !== 'full') ? ' in at least some states' : ''}`;
  if (dearest.rent === 0) return [`${opening}, but none earns a rent.`];
  return [
    `${opening}, and earn ${flowsVary ? 'expected ' : ''}rents of ${amount(totals.rentRevenue ?? 0, units.money, totals.errors.rentRevenue)}. The highest rent is ${amount(dearest.rent, units.price, dearest.errors.rent)}, from ${dearest.name}.`,
  ];
}

function fullRoute(route: RouteLine, { units, leader, flowsVary }: NetworkReading): string {
  const { name, state, flow, leaderFlow, rent, rentRevenue, chanceFull, errors } = route;
  const opening =
    state === 'full'
      ? `The route from ${name} is full${flowsVary ? ' in every state' : ` at ${amount(flow, units.quantity, errors.flow)}`}`
      : `The route from ${name} is full with probability ${formatNumber(chanceFull, 'percent', errors.chanceFull)}`;
  const share =
    leaderFlow < flow * (1 - 1e-9)
      ? formatNumber(leaderFlow / flow, 'percent', (addedErrors([errors.leaderFlow, errors.flow]) ?? 0) / flow)
      : 'all';
  const led = leader !== null && leaderFlow > 0 ? ` ${leader} ships ${share} of what it carries.` : '';
  if (rent === 0) return `${opening}, but earns no rent: no follower would pay for more room.${led}`;
  return `${opening}. Shippers pay ${flowsVary ? 'an expected' : 'a'} rent of ${amount(rent, units.price, errors.rent)} for room on it, ${amount(rentRevenue, units.money, errors.rentRevenue)} in all.${led}`;
}

/** What a unit pays on a route, where that is the same in every state. */
function chargeOn(route: number, { routes, network, flowsVary }: NetworkReading): number | undefined {
  const { cost, tariff } = network().routes[route];
  const { state, rent } = routes[route];
  return cost.random || state === 'closed' || (flowsVary && isFull(routes[route]))
    ? undefined
    : cost.value + tariff + rent;
}

export function priceGap(reading: NetworkReading): string[] {
  const ends = extremes(reading);
  if (!ends) return [];
  const { routes, units, isUncertain } = reading;
  const [low, high] = ends;
  const [gap, error] = [high.price - low.price, addedErrors([low.errors.price, high.errors.price])];
  const direct = least(
    routes.flatMap((route, k) => {
      const charge = route.from === low.name && route.to === high.name ? chargeOn(k, reading) : undefined;
      return charge === undefined ? [] : [{ route, charge }];
    }),
    ({ charge }) => charge,
  );
  const size = amount(gap, units.price, error, direct ? [direct.charge] : []);
  const opening = `Buyers in ${high.name} pay ${size} more than those in ${low.name}${isUncertain ? ' on average' : ''}`;
  // Taxes are part of a gap, and a reseller would pay them too.
  if (!direct || low.taxRevenue !== 0 || high.taxRevenue !== 0) return [`${opening}.`];
  const { route, charge } = direct;
  const parts = [route.tariffRevenue !== 0 && 'tariff', route.rent > 0 && 'rent'].filter((part) => part !== false);
  const shipping = `the direct route costs${parts.length > 0 ? `, with the ${listed(parts)}` : ''}`;
  if (readAlike(gap, charge, error)) return [`${opening}, which is just what ${shipping}.`];
  const cost = amount(charge, units.price, route.errors.rent, [gap]);
  return gap - charge > 2 * (error ?? 0) && !isFull(route)
    ? [`${opening}, though ${cost} is all that ${shipping}. The gap lasts because nobody can resell.`]
    : [`${opening}, against the ${cost} that ${shipping}.`];
}

export function tariffs(reading: NetworkReading): string[] {
  const { routes, owners, units, network, flowsVary } = reading;
  const [taxed, subsidised] = [1, -1].map((sign) => routes.filter(({ tariffRevenue }) => sign * tariffRevenue > 0));
  const total = (some: RouteLine[]): string =>
    amount(
      Math.abs(sum(some.map(({ tariffRevenue }) => tariffRevenue))),
      units.money,
      addedErrors(some.map(({ errors }) => errors.tariffRevenue)),
    ) + (flowsVary ? ' on average' : '');
  const findings: string[] = [];
  if (taxed.length > 0) {
    const [subject, it] = taxed.length > 1 ? ['Tariffs', 'them'] : ['The tariff', 'it'];
    const paidBy = ({ count, tariffsPaid = 0 }: OwnerLine): number => count * tariffsPaid;
    const payers = sort(
      owners.filter((owner) => paidBy(owner) > 0),
      (owner) => -paidBy(owner),
    );
    const all = sum(payers.map(paidBy));
    const shares = payers.map((payer) =>
      payers.length > 1
        ? `${formatNumber(paidBy(payer) / all, 'percent', (payer.count * (payer.errors.tariffsPaid ?? 0)) / all)} by ${firmLabel(payer)}`
        : `by ${firmLabel(payer)}`,
    );
    const named =
      shares.length > MOST_ROUTES_NAMED
        ? [...shares.slice(0, MOST_TOLD), `the rest by ${counted(shares.length - MOST_TOLD)} others`]
        : shares;
    // Beside subsidies, what a firm pays is net of them, and no share of this sum.
    const paid = subsidised.length > 0 ? '' : `, paid ${listed(named)}`;
    findings.push(
      `${subject} on ${routesNamed(taxed)} raise${taxed.length > 1 ? '' : 's'} ${total(taxed)}${paid}. A comparison without ${it} shows how much is passed on to buyers.`,
    );
  }
  const paying = [...new Set(subsidised.map(({ to, leviedBy = to }) => leviedBy))];
  if (subsidised.length > 0)
    findings.push(
      `Subsidies on ${routesNamed(subsidised)} cost ${total(subsidised)}, paid by ${listed(paying, MOST_ROUTES_NAMED)}.`,
    );
  const barren = routes.filter(({ state }, k) => state === 'idle' && network().routes[k].tariff > 0);
  if (barren.length > 0)
    findings.push(
      `${barren.length > 1 ? 'Tariffs' : 'The tariff'} on ${routesNamed(barren)} raise${barren.length > 1 ? '' : 's'} nothing, as nothing is shipped there.`,
    );
  return findings;
}

/** Goods that pass each other between two places. */
export function crossHauling({ routes, units, flowsVary }: NetworkReading): string[] {
  const used = routes.filter(({ flow }) => flow > 0);
  const between = group(
    used,
    ({ from }) => from,
    ({ to }) => to,
  );
  const totalOf = (some: RouteLine[], key: 'flow' | 'transportCost'): number => sum(some.map((route) => route[key]));
  const pairs = used.flatMap((route) => {
    const [there, back] = [between.get(route.from)?.get(route.to) ?? [], between.get(route.to)?.get(route.from)];
    if (!back || there[0] !== route || route.from > route.to) return [];
    const both = Math.min(totalOf(there, 'flow'), totalOf(back, 'flow'));
    const unitCost = sum([there, back].map((way) => totalOf(way, 'transportCost') / totalOf(way, 'flow')));
    const error = addedErrors([...there, ...back].map(({ errors }) => errors.flow));
    return [{ places: `${route.from} and ${route.to}`, both, waste: both * unitCost, unitCost, error }];
  });
  const largest = greatest(pairs, ({ both }) => both);
  if (!largest) return [];
  const where =
    pairs.length > 1 ? `${counted(pairs.length)} pairs of places, most of all ${largest.places}` : largest.places;
  // Mean flows both ways may come from different states.
  if (flowsVary) return [`Goods move both ways between ${where}, though not necessarily in the same states.`];
  const error = addedErrors(pairs.map((pair) => pair.error));
  const waste = sum(pairs.map((pair) => pair.waste));
  const cost =
    waste > 0
      ? ` Shipping only the net flow would save ${amount(waste, units.money, addedErrors(pairs.map((pair) => (pair.error ?? 0) * pair.unitCost)))} in transport.`
      : '';
  return [
    `Cross-hauling: goods pass each other between ${where}, with ${amount(sum(pairs.map(({ both }) => both)), units.quantity, error)} going each way${pairs.length > 1 ? ' in all' : ''}.${cost}`,
  ];
}

/** An idle route with a tariff is told of with the tariffs, unless they are only counted. */
export function idleRoutes({ routes, network, totals }: NetworkReading): string[] {
  const closed = routes.filter(({ state }) => state === 'closed');
  const idle = routes.filter(({ state }) => state === 'idle');
  const untold = routes.filter(({ state }, k) => state === 'idle' && network().routes[k].tariff <= 0);
  const ofIdle =
    idle.length > MOST_ROUTES_NAMED
      ? `Of ${counted(routes.length - closed.length)} ${closed.length > 0 ? 'open ' : ''}routes, ${counted(idle.length)} carry nothing.`
      : `Nothing is shipped on ${routesNamed(untold)}.`;
  return [
    ...(untold.length > 0 && totals.quantity > 0 ? [ofIdle] : []),
    ...(closed.length > 0 ? [`${capitalised(routesNamed(closed))} ${closed.length > 1 ? 'are' : 'is'} closed.`] : []),
  ];
}
