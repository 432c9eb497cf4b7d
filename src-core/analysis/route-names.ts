interface Ends {
  from: string;
  to: string;
}

export interface RouteName extends Ends {
  /** `Field>North`, and `Field>North@2` for the second route between those places. No two are the same. */
  key: string;
  /** Its place among the routes with the same ends, from 1. */
  parallel: number;
  /** `Field to North`, and `Field to North (2)`. */
  label: string;
}

/** A route has no name of its own, so studies know it by its ends. */
export function routeNames(routes: readonly Ends[] = []): RouteName[] {
  const counts = new Map<string, number>();
  const keys = new Set<string>();
  return routes.map(({ from, to }) => {
    const ends = JSON.stringify([from, to]);
    const parallel = (counts.get(ends) ?? 0) + 1;
    counts.set(ends, parallel);
    // A place's name may hold > or @, and so spell another route's key.
    let [key, number] = [`${from}>${to}${parallel > 1 ? `@${parallel}` : ''}`, parallel];
    while (keys.has(key)) key = `${from}>${to}@${++number}`;
    keys.add(key);
    return { from, to, parallel, key, label: `${from} to ${to}${parallel > 1 ? ` (${parallel})` : ''}` };
  });
}
