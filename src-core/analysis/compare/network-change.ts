import { group, rollup, sum } from 'd3-array';
import { FIGURES } from '../../outcome/figures';
import type { Outcome } from '../../outcome/outcome';
import { gainsByPlace, OF_PLACES, PLACE_KEYS } from '../../outcome/places';
import { routeNames, type RouteName } from '../../outcome/route-names';
import { rowNameOf } from '../edits/behaviour';
import { comparing, matched, netChange, ROUNDING, type RowChanges, type Sides } from './change';

const ROUTE_KEYS = ['flow', 'rent', 'tariffRevenue', 'rentRevenue'] as const;

export type PlaceKey = (typeof PLACE_KEYS)[number];
export type RouteKey = (typeof ROUTE_KEYS)[number];

/** What only a network's comparison has. */
export interface NetworkChanges {
  /** What consumers, the plants that stand there and the public purse gain in each place. */
  places: RowChanges<PlaceKey>[];
  /** By who owns each plant after the change, with all the firms of a count. */
  profits: RowChanges<'totalProfit'>[];
  routes: (RowChanges<RouteKey> & { route: RouteName })[];
}

/** A change in a flow below this share of all output is rounding too, since a small flow has the error of the large ones. */
const FLOW_ROUNDING = 1e-11;

export function networkChanges(sides: Sides, markets: RowChanges<'consumerSurplus'>[]): NetworkChanges {
  return { places: placeChanges(sides, markets), profits: profitChanges(sides), routes: routeChanges(sides) };
}

/** Parallel routes are matched in their order. */
function routeChanges(sides: Sides): NetworkChanges['routes'] {
  const named = ({ routes }: Outcome) =>
    new Map(routeNames(routes).map(({ from, to, parallel }, k) => [JSON.stringify([from, to, parallel]), routes[k]]));
  const pairs = [...matched(named(sides.before), named(sides.after)).values()];
  const changesOf = comparing(sides, 'routes', FIGURES.routes, ROUTE_KEYS);
  return routeNames(pairs.flatMap((pair) => pair.before ?? pair.after ?? [])).map((route, k) => {
    const row = changesOf(route.key, pairs[k]);
    const { flow } = row.figures;
    if (Math.abs(flow.change ?? NaN) <= FLOW_ROUNDING * sides.before.totals.quantity) flow.change = 0;
    return { ...row, name: route.label, route };
  });
}

function placeChanges(sides: Sides, markets: RowChanges<'consumerSurplus'>[]): NetworkChanges['places'] {
  const consumers = new Map(markets.map(({ name, figures }) => [name, figures.consumerSurplus.change]));
  const changesOf = comparing(sides, 'places', OF_PLACES, PLACE_KEYS);
  return Array.from(matched(gainsByPlace(sides.before), gainsByPlace(sides.after)), ([name, pair]) => {
    const { figures } = changesOf(name, pair);
    const { consumerSurplus, producerSurplus, publicRevenue, welfare } = figures;
    consumerSurplus.change ??= consumers.get(name) ?? null;
    welfare.change = netChange([consumerSurplus, producerSurplus, publicRevenue], ROUNDING.network);
    return { name, figures };
  });
}

function profitChanges(sides: Sides): NetworkChanges['profits'] {
  const [before, after] = [sides.before.plants, sides.after.plants];
  const were = new Set(before.map(({ name }) => name));
  const present = new Map(after.map(({ name, owner }) => [name, owner]));
  const splitOff = group(
    after.filter(({ name }) => !were.has(name)),
    ({ name }) => rowNameOf(name),
  );
  // A firm that was split off a count takes its former profit to its new owner.
  const formerly = before.flatMap(({ name, owner, count, profit }) => {
    const heirs = count > 1 ? (splitOff.get(name) ?? []) : [];
    return [
      { owner: present.get(name) ?? owner, profit: (count - heirs.length) * profit },
      ...heirs.map((heir) => ({ owner: heir.owner, profit })),
    ];
  });
  const byOwner = (rows: { owner: string; profit: number; count?: number }[]) =>
    rollup(
      rows,
      (own) => ({ totalProfit: sum(own, ({ profit, count = 1 }) => count * profit) }),
      ({ owner }) => owner,
    );
  const changesOf = comparing(sides, 'owners', { totalProfit: FIGURES.owners.profit }, ['totalProfit']);
  return Array.from(matched(byOwner(formerly), byOwner(after)), (pair) => changesOf(...pair));
}
