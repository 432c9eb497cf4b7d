import type { NetworkOutcome, RouteOutcome } from '../network/result';
import { routeNames } from './route-names';

/** Sales below this share of all output are the solver's rounding, and so is a chance this near to 1. */
const NEGLIGIBLE = 1e-9;

export type Traffic = Pick<NetworkOutcome, 'quantity' | 'routes'> & {
  owners: Pick<NetworkOutcome['owners'][number], 'name' | 'sales'>[];
};

function stateOf({ capacity, chanceFull }: RouteOutcome): string | undefined {
  if (capacity === 0) return 'closed';
  if (chanceFull === 0) return undefined;
  return chanceFull < 1 - NEGLIGIBLE ? 'full in some states' : 'full';
}

/** The routes that fill, clear, open or close, in words. */
export function routeChanges(before: Traffic, after: Traffic): string[] {
  const were = new Map(routeNames(before.routes).map(({ key }, k) => [key, stateOf(before.routes[k])]));
  return routeNames(after.routes).flatMap(({ key, label }, k) => {
    const [was, is] = [were.get(key), stateOf(after.routes[k])];
    if (was === is) return [];
    return [`the route from ${label} is ${is ?? (was === 'closed' ? 'open' : 'no longer full')}`];
  });
}

/** Who starts or stops selling where. It goes by owner, since which of its plants serves a market may be a tie. */
export function salesChanges(before: Traffic, after: Traffic): string[] {
  const were = new Map(before.owners.map(({ name, sales }) => [name, sales]));
  return after.owners.flatMap(({ name, sales }) => {
    const former = were.get(name);
    if (!former) return [];
    return Object.keys(sales).flatMap((market) => {
      const sells = sales[market] > NEGLIGIBLE * after.quantity;
      const sold = Object.hasOwn(former, market) && former[market] > NEGLIGIBLE * before.quantity;
      return sold === sells ? [] : `${name} ${sells ? 'starts' : 'stops'} selling in ${market}`;
    });
  });
}
