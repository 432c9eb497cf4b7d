import { FormulaError } from '../formula/syntax';
import { isName, replaceNames } from '../formula/tokens';
import { variableNamesOf } from './kinds';
import { namesIn } from './names';
import { mapEntries } from './paths';
import type { ComparisonSpec, Scenario, SweepSpec } from './schema';

const PARTS_WITH_FORMULAS = new Set(
  'shocks correlations demand markets firms routes tax variables objective constraints equilibrium solver tornado'.split(
    ' ',
  ),
);
/** Formulas give these a meaning of their own. */
const RESERVED = ['Q', 'q', 'pi'];
const RESERVED_IN_PENALTY = ['k', 'd'];

/**
 * The scenario with every use of a shock or a parameter under a new name. Its declaration is the caller's to change.
 * Uses stay as they are if either name could mean something else, since they could not be told apart afterwards.
 */
export function withUsesRenamed<S extends Scenario>(scenario: S, from: string, to: string): S {
  const taken = [...RESERVED, ...namesIn(scenario), ...variableNamesOf(scenario)];
  if (!isName(from) || !isName(to) || taken.includes(to) || taken.filter((name) => name === from).length !== 1)
    return scenario;

  const isOwnInPenalty = [from, to].some((name) => RESERVED_IN_PENALTY.includes(name));
  const inPart = <Part>(part: Part): Part =>
    mapEntries(part, (entry, [key]) =>
      typeof entry === 'number' || (key === 'penalty' && isOwnInPenalty) ? entry : renamedIn(entry, from, to),
    );
  const inSweep = (sweep: SweepSpec): SweepSpec => ({
    ...sweep,
    // Elsewhere "from" and "to" are places.
    vary: sweep.vary.map((range) => ({
      input: renamedInput(range.input, from, to),
      from: inPart(range.from),
      to: inPart(range.to),
      points: inPart(range.points),
    })),
  });
  const inComparison = (spec: ComparisonSpec): ComparisonSpec =>
    spec.change === 'baseline'
      ? { ...spec, scenario: renamedThroughout(spec.scenario, from, to) }
      : { ...inPart(spec), ...(spec.change === 'merger' && { firms: spec.firms }), change: spec.change as never };

  const renamed = Object.fromEntries(
    Object.entries<unknown>(scenario).map(([key, part]) => [key, PARTS_WITH_FORMULAS.has(key) ? inPart(part) : part]),
  ) as S;
  const { sweeps, comparisons } = renamed;
  return {
    ...renamed,

    ...(sweeps && { sweeps: sweeps.map(inSweep) }),
    ...(comparisons && { comparisons: comparisons.map(inComparison) }),
  };
}

/** In a kept baseline, whose shocks share their draws with the model's by name. Here the declaration changes too. */
function renamedThroughout<S extends Scenario>(baseline: S, from: string, to: string): S {
  const renamed = withUsesRenamed(baseline, from, to);
  if (renamed === baseline) return baseline;
  const { parameters, shocks } = renamed;
  const nameFor = (name: string): string => (name === from ? to : name);
  return {
    ...renamed,
    ...(parameters && {
      parameters: Object.fromEntries(Object.entries(parameters).map(([name, value]) => [nameFor(name), value])),
    }),
    ...(shocks && { shocks: shocks.map((shock) => ({ ...shock, name: nameFor(shock.name) })) }),
  };
}

/** A half-typed formula that cannot be read stays as it is. */
export function renamedIn(formula: string, from: string, to: string): string {
  try {
    return formula.includes(from) ? replaceNames(formula, new Map([[from, to]])) : formula;
  } catch (error) {
    if (error instanceof FormulaError) return formula;
    throw error;
  }
}

/** The input of a sweep is `carbon`, `carbon#1`, `shocks.w.max` or `correlations.w.z`. */
function renamedInput(id: string, from: string, to: string): string {
  const parts = id.split(/([.#])/);
  const places = !id.includes('.') ? [0] : parts[0] === 'shocks' ? [2] : parts[0] === 'correlations' ? [2, 4] : [];
  return parts.map((part, k) => (places.includes(k) && part === from ? to : part)).join('');
}
