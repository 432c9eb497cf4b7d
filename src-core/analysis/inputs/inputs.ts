import { byKind, outlineOf, type ByKind } from '../../scenario/kinds';
import { valueAt, withValue } from '../../scenario/paths';
import type { Entry, ProgramSpec, RowSpec, Scenario } from '../../scenario/schema';
import { rowNamesOf } from '../../scenario/state-tables';
import { InputError, type Path } from '../../support/errors';
import { didYouMean, listed, quoted } from '../../support/suggest';
import type { Oligopoly } from '../markets';
import { cellInputs, isFilled, wholeCell } from './cell-inputs';
import { conductInput, demandInputs, supplyInputs } from './market-inputs';
import { isObserved, observedInputs, recalibrated, requireObserved } from './observed-inputs';
import { entryInputs, fieldInputs, LONGEST_LIST, type Input } from './input';

const ofOligopoly = (oligopoly: Oligopoly): Input[] => [
  ...demandInputs(oligopoly),
  ...shockInputs(oligopoly),
  ...supplyInputs(oligopoly),
];

/** What a study can vary beside the parameters. */
const INPUTS: ByKind<Input[]> = {
  market: ofOligopoly,
  network: ofOligopoly,
  program: (program) => [...shockInputs(program), ...programInputs(program)],
  game: (game) => [...shockInputs(game), ...cellInputs(game)],
};

/** Ids go by name and not by position, so a saved sweep survives the removal of another firm. */
export function inputsOf(scenario: Scenario): Input[] {
  const parameters = Object.entries(scenario.parameters ?? {}).flatMap(([id, entry]) =>
    entryInputs({ id, label: id, path: ['parameters', id] }, entry),
  );
  return [...observedInputs(scenario), ...parameters, ...byKind(INPUTS, scenario)];
}

function shockInputs(scenario: Scenario): Input[] {
  const { shocks = [], correlations = [] } = scenario;
  const ofShocks = shocks.flatMap((shock, i) => {
    const [id, label] = [`shocks.${shock.name}`, `Shock ${shock.name}`];
    if (!('joint' in shock) || shock.joint === undefined) return fieldInputs(id, label, ['shocks', i], shock);
    const path = ['shocks', i, 'values'];
    const factor: Input = { id: `${id}.scale`, label: `${label}, all values times`, path, value: 1, isFactor: true };
    if (shock.values.length > LONGEST_LIST) return factor;
    const rowNames = rowNamesOf(scenario, shock.joint);
    const rows = shock.values.flatMap((entry, k) => {
      const row = rowNames?.at(k) ?? `row ${k + 1}`;
      return entryInputs({ id: `${id}.values.${k + 1}`, label: `${label}, ${row}`, path: [...path, k] }, entry);
    });
    return [factor, ...rows];
  });
  const ofCorrelations = correlations.flatMap(({ between, value }, i) => {
    const [id, label] = [`correlations.${between.join('.')}`, `Correlation of ${between.join(' and ')}`];
    return entryInputs({ id, label, path: ['correlations', i, 'value'] }, value);
  });
  return [...ofShocks, ...ofCorrelations];
}

function programInputs({ objective, variables, constraints = [], equilibrium = [] }: ProgramSpec): Input[] {
  const at = (id: string, label: string, path: Path, entry: Entry): Input[] => entryInputs({ id, label, path }, entry);
  return [
    ...(objective ? at('objective', 'Objective', ['objective', 'formula'], objective.formula) : []),
    ...variables.flatMap(({ name, min, max }, j) =>
      fieldInputs(`variables.${name}`, name, ['variables', j], { min, max }),
    ),
    ...constraints.flatMap((text, i) => at(`constraints.${i + 1}`, `Constraint ${i + 1}`, ['constraints', i], text)),
    ...equilibrium.flatMap(({ variable, formula }, i) =>
      at(`equilibrium.${variable}`, `Condition of ${variable}`, ['equilibrium', i, 'formula'], formula),
    ),
  ];
}

/** Whether a percentage moves it. */
export function isMovable({ value }: Input): boolean {
  return value !== 0 && Number.isFinite(value);
}

export function findInput(scenario: Scenario, id: string, path: Path): Input {
  const inputs = inputsOf(scenario);
  const found =
    inputs.find((input) => input.id === id) ??
    conductInput(outlineOf(scenario).firms, id, path) ??
    wholeCell(scenario, id);
  if (found) return found;
  requireObserved(scenario, id, path);
  const parameter = valueAt(scenario, ['parameters', id]);
  if (parameter !== undefined) return { id, label: id, value: NaN, path: ['parameters', id] };
  if (id === '')
    throw InputError.at(path, 'Choose what to vary. The number that was varied is no longer in the model.');
  const ids = inputs.map((input) => input.id);
  throw InputError.at(
    path,
    `The scenario has no parameter or number ${quoted(id)}.${didYouMean(id, ids) || ` It has ${listed(ids, 12)}.`}`,
  );
}

/** The figures of a firm that are at most 1, and their places in its row. */
const FRACTIONS = { conduct: ['conduct'], weight: ['risk', 'weight'], tail: ['risk', 'tail'] } as const;
export type Fraction = keyof typeof FRACTIONS;

/** Which of those an input is, itself or as the parameter that stands there. */
export function fractionOf(scenario: Scenario, { id, path, span }: Input): Fraction | undefined {
  return (Object.keys(FRACTIONS) as Fraction[]).find((key) =>
    path[0] === 'parameters'
      ? outlineOf(scenario).firms.some((firm) => valueAt(firm, FRACTIONS[key]) === id)
      : path.at(-1) === key && !span,
  );
}

/** Observed figures come first, since they set the demand and costs that other inputs may then change. */
export function withInputs<S extends Scenario>(scenario: S, changes: readonly { input: Input; value: number }[]): S {
  const ids = changes.map(({ input }) => input.id);
  if (ids.includes('carbon.price') && ids.includes('carbon.cap'))
    throw InputError.at([], 'A cap sets the carbon price, so the two cannot be given together. Choose one of them.');
  // From the right, so that replacing one number in a formula does not move another.
  // A factor comes last, as it also multiplies a value that is varied.
  const place = ({ span, isFactor }: Input): number => (isFactor ? -1 : (span?.start ?? 0));
  const ordered = changes.filter(({ input }) => !isObserved(input)).sort((a, b) => place(b.input) - place(a.input));
  return ordered.reduce((changed, { input: { path, span, isFactor, column, repeats = [] }, value }) => {
    if (isFactor) {
      const times = (entry: Entry): Entry => (typeof entry === 'number' ? value * entry : `(${value})*(${entry})`);
      const items = valueAt(changed, path);
      if (column === undefined) return withValue(changed, path, (items as Entry[]).map(times));
      const scaled = (row: RowSpec): RowSpec =>
        isFilled(row, column) ? { ...row, [column]: times(row[column]) } : row;
      return withValue(changed, path, (items as RowSpec[]).map(scaled));
    }
    const text = String(valueAt(changed, path));
    const statedOnce = repeats.reduce((so, repeat) => withValue(so, repeat, undefined), changed);
    return withValue(statedOnce, path, span ? `${text.slice(0, span.start)}(${value})${text.slice(span.end)}` : value);
  }, recalibrated(scenario, changes).scenario);
}

/** A copy of the scenario with other values for some inputs, named as in a sweep. `onDoubt` hears a calibration's warnings. */
export function withInputValues<S extends Scenario>(
  scenario: S,
  values: Record<string, number>,
  onDoubt?: (doubt: string) => void,
): S {
  const changes = Object.entries(values).map(([id, value]) => ({ input: findInput(scenario, id, []), value }));
  const { scenario: refitted, doubts } = recalibrated(scenario, changes);
  for (const doubt of doubts) onDoubt?.(doubt);
  return withInputs(
    refitted,
    changes.filter(({ input }) => !isObserved(input)),
  );
}
