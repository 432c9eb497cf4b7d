import { amount, table } from '../../blocks';
import type { Cell, Table } from '../../model';
import { cellOf, cellsOf, type Style, type Value } from '../../number-format';

/** One figure on both sides of a comparison. */
export interface Line {
  label: string;
  before: Value;
  after: Value;
  /** Where it is not simply after less before. */
  change?: number | null;
  /** Standard errors, where the figure was sampled. */
  errors?: { before?: number; after?: number; change?: number };
  style?: Style;
}

/** Adds to a figure's line what sampling says of it. The id is the figure's name in sweeps. */
export type LineOf = (id: string, line: Line) => Line;

/** A change within this many standard errors of zero has no known sign. */
const SIGNIFICANT = 2;
/** A change, or its error, below this share of the figure is the solver's rounding. */
const ROUNDING = 1e-11;

export function difference({ before, after, change }: Line): number | null {
  if (change === null) return null;
  const [from, to] = [before, after].map((value) => (typeof value === 'number' ? value : 0));
  const moved = change ?? to - from;
  return unlessRounding(moved, from);
}

function unlessRounding(size: number, beside: Value): number {
  return typeof beside === 'number' && Math.abs(size) <= ROUNDING * Math.abs(beside) ? 0 : size;
}

export function isClearChange(line: Line): boolean {
  return Math.abs(difference(line) ?? 0) > SIGNIFICANT * (line.errors?.change ?? 0);
}

export function movement(subject: string, line: Line, unit: string | undefined): string {
  const moved = difference(line);
  if (moved === null) return `${subject} changes by no finite amount`;
  if (moved === 0) return `${subject} is unchanged`;
  if (!isClearChange(line)) return `${subject} changes by less than its sampling error`;
  return `${subject} ${moved > 0 ? 'rises' : 'falls'} by ${amount(Math.abs(moved), unit, line.errors?.change)}`;
}

function againstBefore({ before }: Line, size: number | null | undefined): number | undefined {
  return typeof before === 'number' && before > 0 && typeof size === 'number' ? size / before : undefined;
}

/** With `byRow`, each row has its own decimals, as the rows are in different units. */
export function changeTable(
  id: string,
  title: string,
  first: string,
  lines: Line[],
  unit: string | undefined,
  byRow = false,
): Table {
  const built = table(id, title, lines, [
    { key: 'item', label: first, value: ({ label }) => label },
    { key: 'before', label: 'Before', unit, value: ({ before }) => before, error: ({ errors }) => errors?.before },
    { key: 'after', label: 'After', unit, value: ({ after }) => after, error: ({ errors }) => errors?.after },
    { key: 'change', label: 'Change', unit, value: difference, error: ({ errors }) => errors?.change },
    {
      key: 'relativeChange',
      label: 'Change in %',
      style: 'percent',
      value: (line) => againstBefore(line, difference(line)),
      error: (line) => againstBefore(line, line.errors?.change),
    },
    {
      key: 'standardError',
      label: 'Standard error of the change',
      unit,
      style: 'error',
      value: ({ errors, before }) => errors?.change && unlessRounding(errors.change, before),
      isOptional: true,
    },
  ]);
  const restyled = ([label, before, after, change, ...rest]: Cell[], k: number): Cell[] => {
    const { style, errors } = lines[k];
    // On common random numbers a change has more digits than either side.
    const cells =
      errors?.change === undefined
        ? cellsOf([before.value, after.value, change.value], style)
        : [
            ...cellsOf([before.value, after.value], style, [errors.before, errors.after]),
            cellOf(change.value, style, errors.change),
          ];
    return [label, ...cells, ...rest];
  };
  return byRow ? { ...built, rows: built.rows.map(restyled) } : built;
}
