import { group, rollup, sum } from 'd3-array';
import type { DestinationOutcome, NetworkResult, RouteOutcome } from '../../network/result';
import { finiteOrNull } from '../../support/numbers';
import { rowNameOf } from '../edits/behaviour';
import { hhiAtOldShares, mergedPlants } from './merger';
import { gainsByPlace, type PlaceGains } from '../../outcome/places';
import { routeNames, type RouteName } from '../../outcome/route-names';

/** Set for what the other side lacks, which counts as nothing there. */
interface Listed {
  only?: 'before' | 'after';
}

/** After less before. Null where that has no finite value, as for the price of a market that one side lacks. */
type Changes<Key extends string> = Record<Key, number | null>;

const MARKET_KEYS = ['price', 'quantity', 'consumerSurplus', 'taxRevenue', 'hhi'] as const;
const PLACE_KEYS = ['consumerSurplus', 'producerSurplus', 'publicRevenue', 'welfare'] as const;
const ROUTE_KEYS = ['flow', 'rent', 'tariffRevenue', 'rentRevenue'] as const;
const TOTAL_KEYS = [
  ...['price', 'quantity', 'consumerSurplus', 'producerSurplus', 'taxRevenue'],
  ...['tariffRevenue', 'rentRevenue', 'transportCost', 'welfare'],
] as const;

export interface NetworkChange extends Changes<(typeof TOTAL_KEYS)[number]> {
  /** For a merger, each has the rise in its HHI with every share held as it was. */
  markets: (Listed & { name: string; hhiAtOldShares?: number | null } & Changes<(typeof MARKET_KEYS)[number]>)[];
  /** What consumers, the plants that stand there and the public purse gain in each place. */
  places: ({ name: string } & Changes<(typeof PLACE_KEYS)[number]>)[];
  /** By who owns each plant after the change, with all the firms of a count. */
  owners: (Listed & { name: string } & Changes<'totalProfit'>)[];
  routes: (Listed & RouteName & Changes<(typeof ROUTE_KEYS)[number]>)[];
}

/** A thing on both sides, or on one. */
export interface Matched<Row> {
  before?: Row;
  after?: Row;
}

/** A change below this share of its figure is the solver's rounding. */
export const ROUNDING = 1e-9;
/** So is a change in a flow below this share of all output, since a small flow has the error of the large ones. */
const FLOW_ROUNDING = 1e-11;

export function moved(before: number | null | undefined, after: number | null | undefined): number | null {
  const [from, to] = [before ?? NaN, after ?? NaN];
  return Math.abs(to - from) <= ROUNDING * Math.abs(from) ? 0 : finiteOrNull(to - from);
}

function amountMoved<Key extends string>({ before, after }: Matched<Changes<Key>>, key: Key): number | null {
  return moved(before ? before[key] : 0, after ? after[key] : 0);
}

function sideOf({ before, after }: Matched<unknown>): Listed {
  return before === undefined ? { only: 'after' } : after === undefined ? { only: 'before' } : {};
}

function matched<Row>(before: Iterable<[string, Row]>, after: Iterable<[string, Row]>): Map<string, Matched<Row>> {
  const [was, is] = [new Map(before), new Map(after)];
  return new Map([...was.keys(), ...is.keys()].map((key) => [key, { before: was.get(key), after: is.get(key) }]));
}

/** In the order of a change's `markets`. `index` is a market's place on its own side. */
export function matchedMarkets(
  before: NetworkResult,
  after: NetworkResult,
): Map<string, Matched<DestinationOutcome & { index: number }>> {
  const named = ({ markets }: NetworkResult) =>
    new Map(markets.map((market, index) => [market.name, { ...market, index }]));
  return matched(named(before), named(after));
}

/** In the order of a change's `routes`. Parallel routes are matched in their order. */
export function matchedRoutes(before: NetworkResult, after: NetworkResult): (RouteName & Matched<RouteOutcome>)[] {
  const named = ({ routes }: NetworkResult) =>
    new Map(routeNames(routes).map(({ from, to, parallel }, k) => [JSON.stringify([from, to, parallel]), routes[k]]));
  const pairs = [...matched(named(before), named(after)).values()];
  const names = routeNames(pairs.flatMap((pair) => pair.before ?? pair.after ?? []));
  return pairs.map((pair, k) => ({ ...names[k], ...pair }));
}

export function networkChange(before: NetworkResult, after: NetworkResult): NetworkChange {
  const markets = marketChanges(before, after);
  const total = (key: Exclude<(typeof TOTAL_KEYS)[number], 'welfare'>): number | null => moved(before[key], after[key]);
  const consumerSurplus = total('consumerSurplus') ?? sumOf(markets.map((market) => market.consumerSurplus));
  const shares = {
    consumerSurplus,
    producerSurplus: total('producerSurplus'),
    taxRevenue: total('taxRevenue'),
    tariffRevenue: total('tariffRevenue'),
    rentRevenue: total('rentRevenue'),
  };
  return {
    price: total('price'),
    quantity: total('quantity'),
    ...shares,
    transportCost: total('transportCost'),
    welfare: moved(before.welfare, after.welfare) ?? sumOf(Object.values(shares)),
    markets,
    places: placeChanges(before, after, markets),
    owners: ownerChanges(before, after),
    routes: matchedRoutes(before, after).map((route) => {
      const { from, to, parallel, key, label } = route;
      const flow = amountMoved(route, 'flow');
      return {
        ...{ from, to, parallel, key, label },
        ...sideOf(route),
        flow: Math.abs(flow ?? NaN) <= FLOW_ROUNDING * before.quantity ? 0 : flow,
        rent: amountMoved(route, 'rent'),
        tariffRevenue: amountMoved(route, 'tariffRevenue'),
        rentRevenue: amountMoved(route, 'rentRevenue'),
      };
    }),
  };
}

function sumOf(parts: (number | null)[]): number | null {
  const total = parts.reduce<number>((all, part) => all + (part ?? NaN), 0);
  return Math.abs(total) <= ROUNDING * sum(parts, (part) => Math.abs(part ?? 0)) ? 0 : finiteOrNull(total);
}

function marketChanges(before: NetworkResult, after: NetworkResult): NetworkChange['markets'] {
  const isMerger = mergedPlants(before, after).length > 0;
  const screen = ({ name, quantity, hhi }: DestinationOutcome): number | null => {
    const firms = before.firms.map((firm) => ({ ...firm, share: firm.sales[name] / quantity }));
    return finiteOrNull(hhiAtOldShares({ hhi, firms }, after));
  };
  return [...matchedMarkets(before, after)].map(([name, pair]) => {
    const { before: was, after: is } = pair;
    return {
      name,
      ...sideOf(pair),
      price: moved(was?.price, is?.price),
      quantity: amountMoved(pair, 'quantity'),
      consumerSurplus:
        amountMoved(pair, 'consumerSurplus') ??
        moved(was && before.surplusFromReference?.[was.index], is && after.surplusFromReference?.[is.index]),
      taxRevenue: amountMoved(pair, 'taxRevenue'),
      hhi: moved(was?.hhi, is?.hhi),
      ...(isMerger && { hhiAtOldShares: was ? screen(was) : null }),
    };
  });
}

function placeChanges(
  before: NetworkResult,
  after: NetworkResult,
  markets: NetworkChange['markets'],
): NetworkChange['places'] {
  const consumers = new Map(markets.map(({ name, consumerSurplus }) => [name, consumerSurplus]));
  return [
    ...matched<PlaceGains>(
      gainsByPlace({ ...before, plants: before.firms }),
      gainsByPlace({ ...after, plants: after.firms }),
    ),
  ].map(([name, pair]) => {
    const shares = {
      consumerSurplus: consumers.has(name) ? (consumers.get(name) ?? null) : 0,
      producerSurplus: amountMoved(pair, 'producerSurplus'),
      publicRevenue: amountMoved(pair, 'publicRevenue'),
    };
    return { name, ...shares, welfare: sumOf(Object.values(shares)) };
  });
}

function ownerChanges(before: NetworkResult, after: NetworkResult): NetworkChange['owners'] {
  const were = new Set(before.firms.map(({ name }) => name));
  const present = new Map(after.firms.map(({ name, owner }) => [name, owner]));
  const splitOff = group(
    after.firms.filter(({ name }) => !were.has(name)),
    ({ name }) => rowNameOf(name),
  );
  // A firm that was split off a count takes its former profit to its new owner.
  const formerly = before.firms.flatMap(({ name, owner, count, profit }) => {
    const heirs = count > 1 ? (splitOff.get(name) ?? []) : [];
    return [
      { owner: present.get(name) ?? owner, profit: (count - heirs.length) * profit },
      ...heirs.map((heir) => ({ owner: heir.owner, profit })),
    ];
  });
  const byOwner = (rows: { owner: string; profit: number; count?: number }[]) =>
    rollup(
      rows,
      (own) => ({ profit: sum(own, ({ profit, count = 1 }) => count * profit) }),
      ({ owner }) => owner,
    );
  return [...matched(byOwner(formerly), byOwner(after.firms))].map(([name, pair]) => ({
    name,
    ...sideOf(pair),
    totalProfit: amountMoved(pair, 'profit'),
  }));
}

/** Every figure of a change, by the names that sweeps give to outcomes. */
export function figuresIn(change: NetworkChange): [id: string, change: number][] {
  const under = <Key extends string>(prefix: string, row: Partial<Changes<Key>>, keys: readonly Key[]) =>
    keys.map((key): [string, number] => [prefix + key, row[key] ?? NaN]);
  return [
    ...under('', change, TOTAL_KEYS),
    ...change.markets.flatMap((row) => under(`markets.${row.name}.`, row, [...MARKET_KEYS, 'hhiAtOldShares'])),
    ...change.places.flatMap((row) => under(`places.${row.name}.`, row, PLACE_KEYS)),
    ...change.owners.flatMap((row) => under(`owners.${row.name}.`, row, ['totalProfit'])),
    ...change.routes.flatMap((row) => under(`routes.${row.key}.`, row, ROUTE_KEYS)),
  ];
}
