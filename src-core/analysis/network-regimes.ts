import { group } from 'd3-array';
import type { NetworkOutcome, RouteOutcome } from '../network/result';
import { counted } from '../support/numerals';
import { routeNames } from '../outcome/route-names';

/** Sales below this share of all output are the solver's rounding, and so is a chance this near to 1. */
const NEGLIGIBLE = 1e-9;
const SOMETIMES = 'full in some states';
/** Up to this many markets that an owner enters or leaves are named. */
const MOST_NAMED = 2;

export type Traffic = Pick<NetworkOutcome, 'quantity' | 'routes'> & {
  owners: Pick<NetworkOutcome['owners'][number], 'name' | 'sales'>[];
};

function stateOf({ capacity, chanceFull }: RouteOutcome): string | undefined {
  if (capacity === 0) return 'closed';
  if (chanceFull === 0) return undefined;
  return chanceFull < 1 - NEGLIGIBLE ? SOMETIMES : 'full';
}

/** The routes that fill, clear, open or close, in words. */
export function routeChanges(before: Traffic, after: Traffic): string[] {
  const were = new Map(routeNames(before.routes).map(({ key }, k) => [key, stateOf(before.routes[k])]));
  return routeNames(after.routes).flatMap(({ key, label }, k) => {
    const [was, is] = [were.get(key), stateOf(after.routes[k])];
    if (was === is) return [];
    if (was === 'full' && is === SOMETIMES) return [`the route from ${label} is full only in some states`];
    return [`the route from ${label} is ${is ?? (was === 'closed' ? 'open' : 'no longer full')}`];
  });
}

/** Who starts or stops selling where. It goes by owner, since which of its plants serves a market may be a tie. */
export function salesChanges(before: Traffic, after: Traffic): string[] {
  const were = new Map(before.owners.map(({ name, sales }) => [name, sales]));
  return after.owners.flatMap(({ name, sales }) => {
    const former = were.get(name);
    if (!former) return [];
    const sells = (market: string): boolean => sales[market] > NEGLIGIBLE * after.quantity;
    const sold = (market: string): boolean =>
      Object.hasOwn(former, market) && former[market] > NEGLIGIBLE * before.quantity;
    const changed = Object.keys(sales).filter((market) => sells(market) !== sold(market));
    return [...group(changed, sells)].flatMap(([starts, markets]) =>
      (markets.length > MOST_NAMED ? [`${counted(markets.length)} markets`] : markets).map(
        (where) => `${name} ${starts ? 'starts' : 'stops'} selling in ${where}`,
      ),
    );
  });
}
