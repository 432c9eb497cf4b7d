import { FormulaError } from '../formula/syntax';
import { isName, replaceNames } from '../formula/tokens';
import type { Path } from '../support/errors';
import { quoted } from '../support/suggest';
import { withAsideRenamed } from './aside';
import { withGameUsesChanged } from './game-formulas';
import { oligopolyOf, variableNamesOf } from './kinds';
import { namesIn, tokensIn } from './names';
import { mapEntries, valueAt, withValue } from './paths';
import { quantityNameFault } from './rename-rules';
import type { Entry, Scenario } from './schema';
import { withBaselines, withStudyIds } from './saved-studies';

const PARTS_WITH_FORMULAS = new Set([
  ...['shocks', 'correlations', 'demand', 'markets', 'firms', 'routes', 'tax', 'carbon', 'variables'],
  ...[
    'objective',
    'constraints',
    'equilibrium',
    'solver',
    'sweeps',
    'optimizations',
    'tornado',
    'comparisons',
    'aside',
  ],
]);
/** The keys whose formulas give some names a meaning of their own. */
const OWN_NAMES: Record<string, string[] | undefined> = { price: ['Q'], total: ['q'], penalty: ['k', 'd'] };

/** Changes every formula that uses a name, in the studies and in what is set aside too. A kept baseline has its own names. */
export function withUsesChanged<S extends Scenario>(scenario: S, name: string, change: (formula: string) => Entry): S {
  const inEntry = (entry: Entry, path: Path): Entry => {
    if (typeof entry === 'number' || OWN_NAMES[String(path.at(-1))]?.includes(name)) return entry;
    const isFormula = path[0] !== 'comparisons' || !['change', 'firms', 'scenario'].includes(String(path[2]));
    if (!isFormula || renamedIn(entry, name, '') === entry) return entry;
    return path[0] === 'constraints' ? String(change(entry)) : change(entry);
  };
  const inGame =
    scenario.kind === 'game' ? (withGameUsesChanged(scenario, name, (formula) => inEntry(formula, [])) as S) : scenario;
  return Object.entries<unknown>(scenario).reduce((so, [key, part]) => {
    const changed = PARTS_WITH_FORMULAS.has(key) ? mapEntries(part, inEntry, [key]) : part;
    return changed === part ? so : { ...so, [key]: changed };
  }, inGame);
}

/** Even in a half-typed formula, on either side of what cannot be read. */
export function renamedIn(formula: string, from: string, to: string): string {
  const wanted = from.normalize();
  if (!formula.normalize().includes(wanted)) return formula;
  try {
    const spellings = tokensIn(formula, 'name').filter(({ text }) => text.normalize() === wanted);
    return replaceNames(formula, new Map(spellings.map(({ text }) => [text, to])));
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    const { start, end } = error.span;
    return (
      renamedIn(formula.slice(0, start), from, to) + formula.slice(start, end) + renamedIn(formula.slice(end), from, to)
    );
  }
}

/** Parameters, shocks and variables. */
export function declaredIn(scenario: Scenario): string[] {
  return [...namesIn(scenario), ...variableNamesOf(scenario)].map((name) => name.normalize());
}

/** Whether one parameter, shock or variable has this name, and no other. Otherwise its uses cannot be told. */
export function isSoleName(scenario: Scenario, name: string): boolean {
  return isName(name) && declaredIn(scenario).filter((other) => other === name.normalize()).length === 1;
}

/** Why a parameter, a shock or a variable cannot take this name. */
export function refusalOf(scenario: Scenario, name: string): string | undefined {
  const reserved = [
    'pi',
    ...(oligopolyOf(scenario) ? ['Q', 'q'] : []),
    ...(scenario.solver?.penalty ? ['k', 'd'] : []),
  ];
  if (name === '') return 'Enter a name.';
  if (!isName(name) || name === '__proto__') return 'Start with a letter, and use only letters, digits and "_".';
  if (reserved.includes(name)) return `${quoted(name)} has a meaning of its own in formulas.`;
  if (declaredIn(scenario).includes(name.normalize())) return `The name ${quoted(name)} is taken.`;
  return scenario.kind === 'game' ? quantityNameFault(scenario, name) : undefined;
}

/**
 * Renames a parameter, a shock or a variable with all its uses, or says why not.
 * `path` is that of the parameter, or of the other's name.
 */
export function withNameChanged(scenario: Scenario, path: Path, to: string): Scenario | string {
  const from = String(path[0] === 'parameters' ? path[1] : valueAt(scenario, path));
  if (to === from) return scenario;
  const refusal = refusalOf(scenario, to);
  if (refusal !== undefined) return refusal;
  const renamed = withUsesRenamed(scenario, from, to);
  return path[0] === 'parameters' ? withParameterRenamed(renamed, from, to) : withValue(renamed, path, to);
}

/** All but the declaration. Uses stay as they are if either name could mean something else. */
export function withUsesRenamed<S extends Scenario>(scenario: S, from: string, to: string): S {
  if (!isSoleName(scenario, from) || refusalOf(scenario, to) !== undefined) return scenario;
  const inFormulas = withUsesChanged(scenario, from, (formula) => renamedIn(formula, from, to));
  // An id without a dot is a parameter only among inputs: an outcome "price" is not a parameter of that name.
  const isParameter = Object.hasOwn(scenario.parameters ?? {}, from);
  const inStudies = withStudyIds(inFormulas, (id, isInput) =>
    id.includes('.') || (isInput && isParameter) ? renamedId(id, from, to) : id,
  );
  const inAside = withAsideRenamed(inStudies, 'shapes', (name) => (name === from ? to : name));
  const references = [
    ...[0, 1].flatMap((k) => placesOf(scenario, 'correlations', 'between', k)),
    ...placesOf(scenario, 'equilibrium', 'variable'),
    ...['typed', 'restated'].map((key) => ['aside', 'shapes', to, key, 'name']),
  ];
  return withBaselines(renamedAt(inAside, references, from, to), (baseline) => renamedThroughout(baseline, from, to));
}

/** In a kept baseline, whose shocks share their draws with the model's by name. Here the declaration changes too. */
function renamedThroughout(baseline: Scenario, from: string, to: string): Scenario {
  const renamed = withUsesRenamed(baseline, from, to);
  if (renamed === baseline) return baseline;
  const declarations = ['shocks', 'variables'].flatMap((list) => placesOf(baseline, list, 'name'));
  return withParameterRenamed(renamedAt(renamed, declarations, from, to), from, to);
}

/** The same place in each item of a list. */
function placesOf(scenario: Scenario, list: string, ...within: Path): Path[] {
  return ((valueAt(scenario, [list]) ?? []) as unknown[]).map((_, k) => [list, k, ...within]);
}

function renamedAt<S extends Scenario>(scenario: S, paths: Path[], from: string, to: string): S {
  return paths.reduce((so, path) => (valueAt(so, path) === from ? withValue(so, path, to) : so), scenario);
}

/** It keeps its place among the others. */
function withParameterRenamed(scenario: Scenario, from: string, to: string): Scenario {
  const renamed = Object.entries(scenario.parameters ?? {}).map(
    ([name, value]) => [name === from ? to : name, value] as const,
  );
  return renamed.length > 0 ? { ...scenario, parameters: Object.fromEntries(renamed) } : scenario;
}

/** Such as `carbon`, `carbon#1`, `shocks.w.max`, `correlations.w.z`, `variables.x` and `equilibrium.y#2`. */
export function renamedId(id: string, from: string, to: string): string {
  const parts = id.split(/([.#])/);
  const places = !id.includes('.')
    ? [0]
    : parts[0] === 'correlations'
      ? [2, 4]
      : ['shocks', 'variables', 'equilibrium'].includes(parts[0])
        ? [2]
        : [];
  return parts.map((part, k) => (places.includes(k) && part === from ? to : part)).join('');
}
