import type { Scenario } from '../../scenario/schema';

/** A scenario without its saved studies, the record of its data, or what is set aside. */
export function modelOf<S extends Scenario>(scenario: S): S {
  return Object.fromEntries(
    Object.entries(scenario).filter(
      ([key]) => !['sweeps', 'optimizations', 'tornado', 'comparisons', 'risk', 'fromData', 'aside'].includes(key),
    ),
  ) as S;
}
