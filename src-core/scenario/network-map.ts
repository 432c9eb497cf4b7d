import { group } from 'd3-array';
import { weaklyMemoised } from '../support/memo';
import type { FirmSpec, LocatedFirmSpec, NetworkScenario, RouteSpec } from './schema';

type Ends = Pick<RouteSpec, 'from' | 'to'>;

/** Every place that a network names, even a half-typed one. The markets come first. */
export function placeNamesIn({ markets, firms, routes = [] }: NetworkScenario): string[] {
  const names = new Set([...markets.map(({ name }) => name), ...firms.map(({ location }) => location)]);
  for (const { from, to } of routes) names.add(from).add(to);
  return [...names].filter((name) => name.trim() !== '');
}

export function located({ name, ...rest }: FirmSpec, location: string): LocatedFirmSpec {
  return Object.assign({ name, location }, rest, { location });
}

export function routeName({ from, to }: Ends): string {
  return `${from || '…'} to ${to || '…'}`;
}

/** The same for all routes from one place to another, whatever their names hold. */
export function endsKey({ from, to }: Ends): string {
  return `${from.length}:${from}${to}`;
}

export function wayBack(route: RouteSpec): RouteSpec {
  const { from, to, leviedBy } = route;
  // An exporter's subsidy becomes that of the exporter on the way back.
  const levier = leviedBy === from ? to : leviedBy === to ? from : leviedBy;
  return { ...route, from: to, to: from, ...(levier !== undefined && { leviedBy: levier }) };
}

/** The places that paths lead to, with those that they start from. */
export function reachedFrom(starts: readonly string[], routes: readonly Ends[]): Set<string> {
  const leaving = group(routes, ({ from }) => from);
  const reached = new Set(starts);
  for (const place of reached) for (const { to } of leaving.get(place) ?? []) reached.add(to);
  return reached;
}

// Asked once for each of thousands of routes.
export const leadersReach = weaklyMemoised((network: NetworkScenario): Set<string> =>
  reachedFrom(
    network.firms.flatMap(({ role, location }) => (role === 'leader' ? [location] : [])),
    (network.routes ?? []).filter(({ capacity }) => capacity !== 0),
  ),
);
