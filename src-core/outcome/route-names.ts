interface Ends {
  from: string;
  to: string;
}

export interface RouteName extends Ends {
  /** `Field>North`, and `Field>North@2` for the second route between those places. No two are the same. */
  key: string;
  /** Its place among the routes with the same ends, from 1. */
  parallel: number;
  /** `Field to North`, and `Field to North (2)` for the second that reads so, which a CSV must tell apart. */
  label: string;
}

/** A route has no name of its own, so studies and reports know it by its ends. */
export function routeNames(routes: readonly Ends[] = []): RouteName[] {
  const [countEnds, countWords] = [counter(), counter()];
  const keys = new Set<string>();
  return routes.map(({ from, to }) => {
    const parallel = countEnds(JSON.stringify([from, to]));
    const words = `${from} to ${to}`;
    const use = countWords(words);
    // A place's name may hold > or @, and so spell another route's key.
    let [key, number] = [`${from}>${to}${parallel > 1 ? `@${parallel}` : ''}`, parallel];
    while (keys.has(key)) key = `${from}>${to}@${++number}`;
    keys.add(key);
    return { from, to, parallel, key, label: use > 1 ? `${words} (${use})` : words };
  });
}

/** Says how often it has been given a text, this time included. */
function counter(): (text: string) => number {
  const counts = new Map<string, number>();
  return (text) => {
    const count = (counts.get(text) ?? 0) + 1;
    counts.set(text, count);
    return count;
  };
}
