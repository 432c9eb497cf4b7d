import { outlineOf } from './kinds';
import { valueAt, withValue } from './paths';
import { ownerName } from './resolve-owners';
import { shocksByLabel } from './resolve-tables';
import type { Aside, Scenario } from './schema';

type Shelf = keyof Aside;
type Kept<S extends Shelf> = NonNullable<Aside[S]>[string];

/** A single market's demands, and a program's objective, are under the empty name. */
export function asideFor<S extends Shelf>(scenario: Scenario, shelf: S, name: string): Kept<S> | undefined {
  return valueAt(scenario, ['aside', shelf, name]) as Kept<S> | undefined;
}

/** Moves what is set aside under each name to the name that `rename` gives, or drops it if that gives none. */
export function withAsideRenamed<S extends Scenario>(
  scenario: S,
  shelf: Shelf,
  rename: (name: string) => string | undefined,
): S {
  const kept = Object.entries<unknown>(scenario.aside?.[shelf] ?? {});
  if (kept.every(([name]) => rename(name) === name)) return scenario;
  const moved = kept.flatMap(([name, part]) => [rename(name) ?? []].flat().map((to) => [to, part] as const));
  return withValue(scenario, ['aside', shelf], moved.length > 0 ? Object.fromEntries(moved) : undefined);
}

/** Without what was set aside for something that is gone, which a later one of its name must not inherit. */
export function withAsideCleared<S extends Scenario>(scenario: S): S {
  if (!scenario.aside) return scenario;
  const { firms, network } = outlineOf(scenario);
  const { shocks = [] } = scenario;
  const gameTables = (scenario.kind === 'game' && scenario.tables) || {};
  const namesOf = (items: readonly { name: string }[]): string[] => items.map(({ name }) => name);
  const present: Record<Shelf, string[]> = {
    plants: namesOf(firms),
    owners: [...firms.map(ownerName), ...namesOf(firms)],
    demands: network ? namesOf(network.markets) : [''],
    objectives: scenario.kind === 'program' && !scenario.objective ? [''] : [],
    shapes: namesOf(shocks),
    tables: [...shocksByLabel(shocks).keys()],
    columns: Object.entries(gameTables).flatMap(([name, rows]) => (rows.length === 0 ? name : [])),
  };
  return (Object.keys(present) as Shelf[]).reduce((so, shelf) => {
    const names = new Set(present[shelf]);
    return withAsideRenamed(so, shelf, (name) => (names.has(name) ? name : undefined));
  }, scenario);
}

export function isSame(one: unknown, other: unknown): boolean {
  return JSON.stringify(one) === JSON.stringify(other);
}

/**
 * The same thing stated in the other of two ways, and what is then to be kept. Going straight back gives what was typed,
 * and not its conversion converted again. `convert` gives nothing where the other way cannot state it.
 */
export function statedOtherwise<T>(
  present: T,
  kept: T | undefined,
  convert: (from: T) => T | undefined,
): { stated: T | undefined; kept: T | undefined } {
  const fromKept = kept && convert(kept);
  if (isSame(fromKept, present)) return { stated: kept, kept: undefined };
  return { stated: kept && !fromKept ? kept : (convert(present) ?? kept), kept: present };
}

/**
 * The list of the forms that are set aside, once `present` has given way to `chosen`. It is left out where `afresh`,
 * which is what choosing its form again would give anyway, is the same.
 */
export function keptAfter<T>(
  kept: readonly T[],
  formOf: (item: T) => string,
  { present, chosen, afresh }: Record<'present' | 'chosen' | 'afresh', T | undefined>,
): T[] | undefined {
  const replaced = [present, chosen].map((item) => item && formOf(item));
  const others = kept.filter((item) => !replaced.includes(formOf(item)));
  const all = present && !isSame(present, afresh) ? [...others, present] : others;
  return all.length > 0 ? all : undefined;
}
