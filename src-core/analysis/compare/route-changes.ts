import { placeNamesIn, reachedFrom } from '../../scenario/network-map';
import { resolve } from '../../scenario/resolve';
import { Resolver, wholeNumber } from '../../scenario/resolver';
import type { ComparisonSpec, Entry, NetworkScenario, RouteSpec } from '../../scenario/schema';
import { InputError, type Path } from '../../support/errors';
import { brief } from '../../support/numbers';
import { didYouMean, listed, quoted } from '../../support/suggest';
import { textFromEntry } from '../../tables/typing';
import { atMeans } from '../inputs/at-means';
import { routeNames } from '../../outcome/route-names';

type RouteChange = Extract<ComparisonSpec, { change: 'route' }>;
type NewRoute = Extract<ComparisonSpec, { change: 'new-route' }>;
type Terms = Omit<RouteSpec, 'from' | 'to'>;
type Changed = [title: string, after: NetworkScenario];

const TERMS = ['cost', 'tariff', 'capacity'] as const;

export function requirePlace(network: NetworkScenario, name: string, path: Path): void {
  const places = placeNamesIn(network);
  if (!places.includes(name))
    throw InputError.at(path, `There is no place ${quoted(name)}.${didYouMean(name, places)}`);
}

export function withRouteChanged(network: NetworkScenario, spec: RouteChange): Changed {
  const { to, from, capacity, unlimited } = spec;
  const terms = termsOf(spec);
  if (unlimited && capacity !== undefined)
    throw InputError.at(['capacity'], 'Enter a capacity or lift the limit, but not both.');
  if (!unlimited && Object.keys(terms).length === 0)
    throw InputError.at(['tariff'], 'Enter a new tariff, cost or capacity. A capacity of 0 closes the route.');
  const rows = chosenRoutes(network, spec);
  const routes = (network.routes ?? []).map((route, k) => {
    if (!rows.has(k)) return route;
    const changed = { ...route, ...terms };
    if (unlimited) delete changed.capacity;
    return changed;
  });
  const which =
    from === undefined ? `every route to ${to}` : `the route from ${routeNames(routes)[Math.min(...rows)].label}`;
  const former = rows.size === 1 ? network.routes?.[Math.min(...rows)] : undefined;
  const words = listed([
    ...inWords(terms, (key) => statedAs(network, former?.[key])),
    ...(unlimited ? ['no limit'] : []),
  ]);
  const title =
    String(capacity) === '0' ? `Closing ${which}` : `${words[0].toUpperCase()}${words.slice(1)} on ${which}`;
  return [title, checked({ ...network, routes }, rows, terms)];
}

export function withNewRoute(network: NetworkScenario, spec: NewRoute): Changed {
  const { from, to } = spec;
  requirePlace(network, from, ['from']);
  requirePlace(network, to, ['to']);
  if (from === to) throw InputError.at(['to'], 'Choose two different places.');
  const terms = termsOf(spec);
  const routes = [...(network.routes ?? []), { from, to, ...terms }];
  const words = listed(inWords(terms));
  return [
    `A new route from ${from} to ${to}${words && `, with ${words}`}`,
    checked({ ...network, routes }, new Set([routes.length - 1]), terms),
  ];
}

function termsOf(spec: Terms): Terms {
  return Object.fromEntries(
    [...TERMS, 'leviedBy' as const].flatMap((key) => (spec[key] === undefined ? [] : [[key, spec[key]]])),
  );
}

/** A new term replaces the old one and is not added to it, so the old one is named. */
function inWords(terms: Terms, formerly?: (key: (typeof TERMS)[number]) => string | undefined): string[] {
  const { tariff, leviedBy } = terms;
  const subsidy = typeof tariff === 'number' && tariff < 0 ? -tariff : undefined;
  const amounts = TERMS.flatMap((key) => {
    const [entry, was] = [terms[key], formerly?.(key)];
    if (entry === undefined) return [];
    const isSubsidy = key === 'tariff' && subsidy !== undefined;
    const amount = isSubsidy ? `a subsidy of ${textFromEntry(subsidy)}` : `a ${key} of ${textFromEntry(entry)}`;
    const levier = key === 'tariff' && leviedBy !== undefined ? ` ${isSubsidy ? 'paid' : 'levied'} by ${leviedBy}` : '';
    return `${amount}${levier}${was ? ` in place of ${isSubsidy ? 'a tariff of ' : ''}${was}` : ''}`;
  });
  return leviedBy === undefined || tariff !== undefined ? amounts : [...amounts, `the tariff levied by ${leviedBy}`];
}

/** An entry's number, or its formula if it is uncertain. Nothing for zero. */
function statedAs({ parameters }: NetworkScenario, entry: Entry | undefined): string | undefined {
  if (entry === undefined) return undefined;
  const value = atMeans({ parameters }, entry);
  return value === 0 ? undefined : Number.isFinite(value) ? brief(value) : textFromEntry(entry);
}

/** Without a start, all that end at the place. */
function chosenRoutes(network: NetworkScenario, { from, to, parallel }: RouteChange): Set<number> {
  if (from !== undefined) requirePlace(network, from, ['from']);
  requirePlace(network, to, ['to']);
  const rows = (network.routes ?? []).flatMap((route, k) =>
    route.to === to && route.from === (from ?? route.from) ? [k] : [],
  );
  if (rows.length === 0)
    throw InputError.at(
      ['to'],
      `No route runs ${from === undefined ? '' : `from ${quoted(from)} `}to ${quoted(to)}. A route runs one way only.`,
    );
  if (from === undefined) {
    if (parallel !== undefined) throw InputError.at(['parallel'], 'Name the start of the route too.');
    return new Set(rows);
  }
  const resolver = new Resolver(network);
  const number = resolver.numberOr(1, parallel, ['parallel'], wholeNumber(1, rows.length));
  resolver.finish();
  return new Set([rows[number - 1]]);
}

/** A fault in the new terms belongs to the comparison's own fields. */
function checked(after: NetworkScenario, rows: Set<number>, terms: Terms): NetworkScenario {
  try {
    resolve(after);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const own = error.problems.find(
      ({ path: [list, k, key] }) => list === 'routes' && rows.has(Number(k)) && key in terms,
    );
    if (own) throw new InputError([{ ...own, path: own.path.slice(2) }]);
  }
  return after;
}

/** After an exit. A place that is left with one route and no firm would be taken for a misspelling, so that route goes too. */
export function withoutIdleRoutes(network: NetworkScenario, path: Path): NetworkScenario {
  const { markets, firms, routes = [] } = network;
  const locations = firms.map(({ location }) => location);
  const reached = reachedFrom(locations, routes);
  const unserved = markets.filter(({ name }) => !reached.has(name)).map(({ name }) => quoted(name));
  if (unserved.length > 0)
    throw InputError.at(
      path,
      `No firm would be left that can reach ${listed(unserved)}. To see that, keep a baseline and give the firm a capacity of 0.`,
    );
  const anchored = new Set([...markets.map(({ name }) => name), ...locations]);
  const mentions = new Map<string, number>();
  for (const place of routes.flatMap(({ from, to }) => [from, to])) mentions.set(place, (mentions.get(place) ?? 0) + 1);
  const kept = routes.filter(({ from, to }) => [from, to].every((end) => anchored.has(end) || mentions.get(end) !== 1));
  return kept.length === routes.length ? network : withoutIdleRoutes({ ...network, routes: kept }, path);
}
