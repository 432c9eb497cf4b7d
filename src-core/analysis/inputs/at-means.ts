import { namesUsedBy } from '../../scenario/names';
import { Resolver } from '../../scenario/resolver';
import type { Entry, Scenario } from '../../scenario/schema';
import { distributionOf } from '../../scenario/shock-ways';
import { unlessInvalid } from '../../support/errors';

/** An entry's value with each shock at its mean; NaN if it has a fault. */
export function atMeans({ parameters, shocks = [] }: Pick<Scenario, 'parameters' | 'shocks'>, entry: Entry): number {
  if (typeof entry === 'number') return entry;
  const named = namesUsedBy(entry);
  const means = shocks
    .filter(({ name }) => named.has(name))
    .map((shock) => [shock.name, distributionOf(shock, parameters)?.mean ?? NaN] as const);
  const values = { ...parameters, ...Object.fromEntries(means) };
  const value = unlessInvalid(() => new Resolver({ parameters: values }).number(entry, []));
  return value instanceof Error ? NaN : value;
}
