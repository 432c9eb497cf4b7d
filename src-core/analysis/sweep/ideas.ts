import { namesUsedBy } from '../../scenario/names';
import { valueAt } from '../../scenario/paths';
import { Resolver } from '../../scenario/resolver';
import type { DemandSpec, Entry, FirmSpec, Scenario, SweepSpec } from '../../scenario/schema';
import { distributionOf } from '../../scenario/shock-ways';
import { InputError, pathText, type Path } from '../../support/errors';
import type { Input } from '../inputs/inputs';

export type Range = SweepSpec['vary'][number];

/** A sweep that may be suggested. */
export interface Idea {
  question: string;
  input: Input | undefined;
  /** The first of these that the model has is shown. */
  outcomes?: string[];
  range?: Partial<Range>;
}

/** What sets a model apart, and what any of its kind has. */
export interface Ideas {
  special: Idea[];
  usual: Idea[];
}

/** The number at a place, the parameter that stands there alone, or the first number of its formula. */
export function inputAt(scenario: Scenario, inputs: Input[], path: Path): Input | undefined {
  const entry = valueAt(scenario, path);
  const place = pathText(
    typeof entry === 'string' && /^\s*[\p{L}_][\p{L}\p{N}_]*\s*$/u.test(entry) ? ['parameters', entry.trim()] : path,
  );
  const found = inputs.find((input) => pathText(input.path) === place);
  const isFirst = !found?.span || /^[(\s]*$/.test(String(entry).slice(0, found.span.start));
  return isFirst && found?.value !== 0 ? found : undefined;
}

/** The key that says how strong a demand is. */
export function levelOf(demand: DemandSpec): string {
  if ('quantity' in demand) return 'quantity';
  return demand.form === 'isoelastic' ? 'scale' : demand.form === 'formula' ? 'price' : 'intercept';
}

/** The highest marginal cost of a first unit, as a scale for taxes; zero if none is known. */
export function dearestCost(scenario: Scenario, firms: FirmSpec[]): number {
  const costs = firms.slice(0, 100).flatMap(({ cost }) => (cost.form === 'formula' ? [] : [cost.marginal]));
  return Math.max(0, ...costs.map((entry) => atMeans(scenario, entry)).filter(Number.isFinite));
}

/** An entry's value with each shock at its mean; NaN if it has a fault. */
export function atMeans({ parameters, shocks = [] }: Pick<Scenario, 'parameters' | 'shocks'>, entry: Entry): number {
  if (typeof entry === 'number') return entry;
  const named = namesUsedBy(entry);
  const means = shocks
    .filter(({ name }) => named.has(name))
    .map((shock) => [shock.name, distributionOf(shock, parameters)?.mean ?? NaN] as const);
  try {
    return new Resolver({ parameters: { ...parameters, ...Object.fromEntries(means) } }).number(entry, []);
  } catch (error) {
    if (error instanceof InputError) return NaN;
    throw error;
  }
}
