import { InputError, type Path, type Span } from '../../support/errors';
import { wordsFor } from '../../scenario/coefficients';
import { outlineOf } from '../../scenario/kinds';
import { tokensIn } from '../../scenario/names';
import { valueAt, withValue } from '../../scenario/paths';
import type { Entry, Scenario } from '../../scenario/schema';
import { rowNamesOf } from '../../scenario/state-tables';
import { didYouMean, listed, quoted } from '../../support/suggest';
import { subjectOf } from '../kinds';
import { numberWords } from './number-words';

/** A number in the model that can be varied. */
export interface Input {
  /** A parameter's name, or a place such as `firms.North.capacity`. `#2` is the second number in a formula. */
  id: string;
  label: string;
  /** The label with the file's own key, or the formula around the number, where `label` has words for those. */
  literal?: string;
  value: number;
  path: Path;
  span?: Span;
  /** It multiplies every value of the list at `path`. */
  isFactor?: boolean;
  /** Other places that state the same thing, and give way when it is varied. */
  repeats?: Path[];
}

/** Collects the numbers of one entry, or of each field of a part. */
export interface InputList {
  add: (id: string, label: string, path: Path, entry: Entry, repeats?: Path[]) => void;
  addFields: (id: string, label: string, path: Path, part: object) => void;
}

/** The numbers inside longer formulas and lists are too many to choose from. */
const LONGEST_FORMULA = 1000;
const LONGEST_LIST = 12;
const SHOCK_WORDS: Record<string, string | undefined> = {
  sd: 'standard deviation',
  meanlog: 'mean of its logarithm',
  sdlog: 'standard deviation of its logarithm',
  low: 'low value',
  likely: 'likely value',
  high: 'high value',
};

/** Ids go by name and not by position, so a saved sweep survives the removal of another firm. */
export function inputsOf(scenario: Scenario): Input[] {
  const inputs: Input[] = [];
  const add = (id: string, label: string, path: Path, entry: Entry, repeats?: Path[], literal = label): void => {
    if (typeof entry === 'number')
      inputs.push({
        id,
        label,
        path,
        value: entry,
        ...(literal !== label && { literal }),
        ...(repeats && { repeats }),
      });
    else if (entry.length <= LONGEST_FORMULA) {
      const words = numberWords(entry);
      tokensIn(entry, 'number').forEach(({ text, start, end }, k) => {
        const place = `${start > 8 ? '…' : ''}${entry.slice(Math.max(0, start - 8), start)}[${text}]${entry.slice(end, end + 8)}${end + 8 < entry.length ? '…' : ''}`;
        inputs.push({
          id: `${id}#${k + 1}`,
          label: `${label}: ${words[k]}`,
          literal: `${literal}: ${place}`,
          path,
          value: Number(text),
          span: { start, end },
          ...(repeats && { repeats }),
        });
      });
    }
  };
  const addFields = (id: string, label: string, path: Path, part: object): void => {
    for (const [key, entry] of Object.entries(part) as [string, Entry | Entry[] | undefined][]) {
      if (entry === undefined || ['name', 'form', 'distribution', 'probabilities'].includes(key)) continue;
      const place = [...path, key];
      const plain = wordsFor(place);
      const words = (path[0] === 'shocks' ? SHOCK_WORDS[key] : undefined) ?? plain;
      if (!Array.isArray(entry))
        add(`${id}.${key}`, `${label}, ${words}`, place, entry, undefined, `${label}, ${plain}`);
      else if (entry.length <= LONGEST_LIST)
        entry.forEach((item, k) => {
          add(`${id}.${key}.${k + 1}`, `${label}, value ${k + 1}`, [...path, key, k], item);
        });
    }
  };

  for (const [name, entry] of Object.entries(scenario.parameters ?? {})) add(name, name, ['parameters', name], entry);
  const subject = subjectOf(scenario);
  subject.firstInputs?.({ add, addFields });
  scenario.shocks?.forEach((shock, i) => {
    const [id, label] = [`shocks.${shock.name}`, `Shock ${shock.name}`];
    if (!('joint' in shock) || shock.joint === undefined) {
      addFields(id, label, ['shocks', i], shock);
      return;
    }
    const path = ['shocks', i, 'values'];
    inputs.push({ id: `${id}.scale`, label: `${label}, all values times`, path, value: 1, isFactor: true });
    if (shock.values.length > LONGEST_LIST) return;
    const rowNames = rowNamesOf(scenario, shock.joint);
    shock.values.forEach((entry, k) => {
      add(`${id}.values.${k + 1}`, `${label}, ${rowNames?.at(k) ?? `row ${k + 1}`}`, [...path, k], entry);
    });
  });
  scenario.correlations?.forEach(({ between, value }, i) => {
    add(
      `correlations.${between.join('.')}`,
      `Correlation of ${between.join(' and ')}`,
      ['correlations', i, 'value'],
      value,
    );
  });
  subject.otherInputs({ add, addFields });
  return inputs;
}

/** Whether a percentage moves it. */
export function isMovable({ value }: Input): boolean {
  return value !== 0 && Number.isFinite(value);
}

export function findInput(scenario: Scenario, id: string, path: Path): Input {
  const inputs = inputsOf(scenario);
  const found = inputs.find((input) => input.id === id) ?? subjectOf(scenario).unlistedInput?.(id, path);
  if (found) return found;
  const parameter = valueAt(scenario, ['parameters', id]);
  if (parameter !== undefined) return { id, label: id, value: NaN, path: ['parameters', id] };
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

export function withInputs<S extends Scenario>(scenario: S, changes: readonly { input: Input; value: number }[]): S {
  // From the right, so that replacing one number in a formula does not move another.
  // A factor comes last, as it also multiplies a value that is varied.
  const place = ({ span, isFactor }: Input): number => (isFactor ? -1 : (span?.start ?? 0));
  const ordered = [...changes].sort((a, b) => place(b.input) - place(a.input));
  return ordered.reduce((changed, { input: { path, span, isFactor, repeats = [] }, value }) => {
    if (isFactor) {
      const times = (entry: Entry): Entry => (typeof entry === 'number' ? value * entry : `(${value})*(${entry})`);
      return withValue(changed, path, (valueAt(changed, path) as Entry[]).map(times));
    }
    const text = String(valueAt(changed, path));
    const statedOnce = repeats.reduce((so, repeat) => withValue(so, repeat, undefined), changed);
    return withValue(statedOnce, path, span ? `${text.slice(0, span.start)}(${value})${text.slice(span.end)}` : value);
  }, scenario);
}
