import type { Item } from './tables';

/** The indexes that have a value at some place in the rules, innermost first. */
export type Scope = { name: string; item: Item; outer: Scope } | undefined;

export function lookUp(scope: Scope, name: string): Item | undefined {
  for (let link = scope; link; link = link.outer) if (link.name === name) return link.item;
  return undefined;
}
