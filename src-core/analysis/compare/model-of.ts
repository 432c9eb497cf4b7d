import type { Scenario } from '../../scenario/schema';

/** A scenario without its saved sweeps and comparisons. */
export function modelOf<S extends Scenario>(scenario: S): S {
  return Object.fromEntries(
    Object.entries(scenario).filter(([key]) => !['sweeps', 'tornado', 'comparisons'].includes(key)),
  ) as S;
}
