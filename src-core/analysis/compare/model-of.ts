import type { Scenario } from '../../scenario/schema';

/** A scenario without its saved studies, and without the record of its data. */
export function modelOf<S extends Scenario>(scenario: S): S {
  return Object.fromEntries(
    Object.entries(scenario).filter(([key]) => !['sweeps', 'tornado', 'comparisons', 'fromData'].includes(key)),
  ) as S;
}
