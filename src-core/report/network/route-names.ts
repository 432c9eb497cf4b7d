/** "North to South". A further route between the same places is numbered, so that a CSV can tell them apart. */
export function routeNames(routes: readonly { from: string; to: string }[]): string[] {
  const uses = new Map<string, number>();
  return routes.map(({ from, to }) => {
    const name = `${from} to ${to}`;
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return use > 1 ? `${name} (${use})` : name;
  });
}
