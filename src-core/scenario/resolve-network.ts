import type { Firm } from '../economics/firm';
import { isClosed, NETWORK_TIMINGS, type Network, type Route } from '../network/model';
import { RouteGraph } from '../network/route-graph';
import type { Uncertainty } from '../sampling/shocks';
import { unlessInvalid, type Path } from '../support/errors';
import { LIMITS } from '../support/limits';
import { brief, indices } from '../support/numbers';
import { didYouMean, listed, quoted } from '../support/suggest';
import { checkTiming } from './check-timing';
import { MARKET_ONLY, marketOnlyIn, type Lacked } from './market-only';
import { withCarbon } from './resolve-carbon';
import { resolveDemand } from './resolve-demand';
import { resolveCapacity, resolvePlants, resolveTax } from './resolve-market';
import { resolveOwners } from './resolve-owners';
import { resolveShocks } from './resolve-shocks';
import type { Resolver } from './resolver';
import type { NetworkScenario, RouteSpec } from './schema';

/** For a place that is named once, by the key that names it. */
const REMEDIES: Record<string, string> = {
  location: 'Add a route from it.',
  from: 'Put a firm there, or add a route to it.',
  to: 'Make it a market, or add a route from it.',
};

export function resolveNetwork(resolver: Resolver, scenario: NetworkScenario): Network {
  const { firms, routes = [] } = scenario;
  const uncertainty = resolveShocks(resolver, scenario);
  if (scenario.markets.length === 0) resolver.report(['markets'], 'Add at least one market.');
  resolver.requireAtMost(scenario.markets.length, LIMITS.markets, ['markets']);
  resolver.requireAtMost(routes.length, LIMITS.routes, ['routes']);
  if (firms.length * scenario.markets.length > LIMITS.sales) {
    resolver.report(
      ['firms'],
      `${firms.length} firms in ${scenario.markets.length} markets pass the limit of ${LIMITS.sales} for the two multiplied.`,
    );
    resolver.finish();
  }
  const markets = scenario.markets.map(({ name, demand, tax }, k) => ({
    name,
    demand: resolveDemand(resolver, demand, ['markets', k, 'demand'], uncertainty),
    tax: resolveTax(resolver, tax, ['markets', k, 'tax']),
  }));
  const plants = resolvePlants(resolver, firms, uncertainty);
  const { leaders, followers } = resolveOwners(resolver, firms, plants);
  const places = resolvePlaces(resolver, scenario);
  const placeOf = (name: string): number => places.get(name) ?? 0;
  const network: Network = {
    graph: resolver.graph,
    uncertainty,
    markets,
    places: [...places.keys()],
    routes: routes.map((route, k) => ({
      from: placeOf(route.from),
      to: placeOf(route.to),
      leviedBy: resolveLevier(resolver, route, ['routes', k, 'leviedBy'], places),
      ...resolveTerms(resolver, route, ['routes', k], uncertainty),
    })),
    plants,
    locations: firms.map(({ location }) => placeOf(location)),
    leader: leaders.at(0),
    followers,
    timing: NETWORK_TIMINGS.find((timing) => timing === scenario.timing) ?? 'commit',
  };
  for (const { lacked, paths } of marketOnlyIn(scenario))
    resolver.report(paths[0], refusalOf(lacked, scenario, leaders));
  if (!resolver.hasProblems) {
    checkTiming(resolver, { ...network, leaders }, firms);
    checkRoutes(resolver, network);
  }
  return withCarbon(resolver, scenario, network);
}

function refusalOf(lacked: Lacked, { timing = 'commit' }: NetworkScenario, leaders: readonly Firm[]): string {
  switch (lacked) {
    case 'leaders':
      return `A network has at most one leader, and ${quoted(leaders[0].name)} leads already. Make this firm a follower, or give both one owner.`;
    case 'timing':
      return `A network cannot be solved under the timing "${timing}"; a single market can. Choose "commit" or "followers-observe".`;
    case 'penalty':
      return 'A network is solved by the exact method only. To try the penalty method, open it as a program.';
    default:
      return `A network cannot be solved with ${MARKET_ONLY[lacked]} (${lacked}); a single market can. Remove it.`;
  }
}

/** Each place's index, the markets first. */
function resolvePlaces(resolver: Resolver, { markets, firms, routes = [] }: NetworkScenario): Map<string, number> {
  const places = new Map<string, number>();
  markets.forEach(({ name }, k) => {
    if (name.trim() === '') resolver.report(['markets', k, 'name'], 'Enter a name.');
    else if (places.has(name))
      resolver.report(['markets', k, 'name'], `Another market is already named ${quoted(name)}.`);
    else places.set(name, k);
  });
  const mentions = new Map<string, Path[]>();
  const mention = (name: string, path: Path): void => {
    if (name.trim() === '') resolver.report(path, 'Enter the name of a market or of another place.');
    else if (mentions.has(name)) mentions.get(name)?.push(path);
    else if (!places.has(name)) mentions.set(name, [path]);
  };
  firms.forEach(({ location }, row) => mention(location, ['firms', row, 'location']));
  routes.forEach(({ from, to }, k) => {
    mention(from, ['routes', k, 'from']);
    if (from === to && to.trim() !== '')
      resolver.report(
        ['routes', k, 'to'],
        `This route starts in ${quoted(to)} too. A firm needs no route to sell where it is.`,
      );
    else mention(to, ['routes', k, 'to']);
  });
  for (const name of mentions.keys()) places.set(name, places.size);
  for (const [name, [path, ...others]] of mentions) {
    if (others.length > 0) continue;
    const meant = didYouMean(
      name,
      [...places.keys()].filter((other) => other !== name),
    );
    resolver.report(
      path,
      `${quoted(name)} is not a market, and is named only here.${meant || ` ${REMEDIES[path[2]]}`}`,
    );
  }
  return places;
}

function resolveLevier(resolver: Resolver, route: RouteSpec, path: Path, places: Map<string, number>): number {
  const { to, leviedBy } = route;
  if (!leviedBy?.trim()) return places.get(to) ?? 0;
  if (!places.has(leviedBy))
    resolver.report(path, `There is no place ${quoted(leviedBy)}.${didYouMean(leviedBy, [...places.keys()])}`);
  return places.get(leviedBy) ?? 0;
}

function resolveTerms(
  resolver: Resolver,
  route: RouteSpec,
  path: Path,
  uncertainty: Uncertainty,
): Omit<Route, 'from' | 'to' | 'leviedBy'> {
  const cost = resolver.formula(route.cost ?? 0, [...path, 'cost']);
  const tariff = resolver.numberOr(0, route.tariff, [...path, 'tariff']);
  // A cost that names shocks is checked on the sample, where firms that commit see only its mean.
  if (!cost.random && cost.value < 0)
    resolver.report([...path, 'cost'], `This must be zero or more, but it is ${brief(cost.value, 12)}.`);
  return { cost, tariff, ...resolveCapacity(resolver, route.capacity, [...path, 'capacity'], uncertainty) };
}

function checkRoutes(resolver: Resolver, network: Network): void {
  const { markets, routes, locations, leader, timing } = network;
  const allOpen = new RouteGraph({ ...network, routes: routes.map((route) => ({ ...route, capacity: Infinity })) });
  const reached = allOpen.reachable(locations);
  markets.forEach(({ name }, k) => {
    if (!reached.has(k))
      resolver.report(
        ['markets', k, 'name'],
        `No firm can reach ${quoted(name)}. Put a firm there, or add a route to it; a route runs one way only.`,
      );
  });
  const routeGraph = new RouteGraph(network);
  const circle = unlessInvalid(() =>
    routeGraph.requireNoEarningCircle((k) => (routes[k].cost.random ? Infinity : routeGraph.constantCost(k))),
  );
  for (const { path, message } of circle?.problems ?? []) resolver.report(path, message);
  const ofLeader = routeGraph.reachable((leader?.plants ?? []).map((plant) => locations[plant]));
  routes.forEach(({ from, availability }, k) => {
    if (!availability || (timing === 'followers-observe' && !ofLeader.has(from))) return;
    resolver.report(
      ['routes', k, 'capacity'],
      timing === 'commit'
        ? 'This names a shock, but under the timing "commit" firms ship before the shocks are known. The timing "followers-observe" allows it, on routes that the leader cannot use.'
        : 'This names a shock, but the leader can use this route and ships before the shocks are known. Give it a certain capacity, or have no leader.',
    );
  });
}

/** What is valid, but leaves a firm or a market out. */
export function networkNotes(network: Network): string[] {
  const { markets, plants, locations, routes } = network;
  const routeGraph = new RouteGraph(network);
  const reached = routeGraph.reachable(locations);
  const cutOff = indices(markets.length).flatMap((k) => (reached.has(k) ? [] : quoted(markets[k].name)));
  const stranded = plants.flatMap(({ name }, row) => (routeGraph.reachesMarket[locations[row]] ? [] : quoted(name)));
  const open = routes.some(isClosed) ? 'open ' : '';
  return [
    ...(cutOff.length > 0 ? [`No open route leads from a firm to ${listed(cutOff)}, so nothing is sold there.`] : []),
    ...(stranded.length > 0
      ? [`No ${open}route leads to a market from ${listed(stranded)}, which can sell nothing.`]
      : []),
    ...deadEnds(network),
  ];
}

/** A route and its way back name a misspelt place twice, which gets it past the check for a place that is named once. */
function deadEnds({ markets, places, locations, routes }: Network): string[] {
  const neighbours = places.map(() => new Set<number>());
  for (const { from, to } of routes) {
    neighbours[from].add(to);
    neighbours[to].add(from);
  }
  const occupied = new Set(locations);
  return places.flatMap((name, k) => {
    if (k < markets.length || occupied.has(k) || neighbours[k].size !== 1) return [];
    const [only] = neighbours[k];
    const meant = didYouMean(
      name,
      places.filter((_, other) => other !== k && other !== only),
    );
    return `${quoted(name)} is not a market, has no firm, and is linked only to ${quoted(places[only])}, so its routes carry nothing.${meant}`;
  });
}
