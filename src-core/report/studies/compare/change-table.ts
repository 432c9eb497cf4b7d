import type { FigureChange } from '../../../analysis/compare/change';
import type { SampledChanges } from '../../../analysis/compare/result';
import { amount, table, type Units } from '../../blocks';
import type { Block, Cell, Table } from '../../model';
import { cellOf, cellsOf, INFINITE, type Style, type Value } from '../../number-format';

/** One figure on both sides of a comparison, as it is shown. */
export interface Line {
  label: string;
  before: Value;
  after: Value;
  change: number | null;
  /** Standard errors, where the figure was sampled. */
  errors?: { before?: number; after?: number; change?: number };
  style?: Style;
}

/** What every part of a comparison's section is written with. */
export interface Writing {
  /** The ids of its blocks begin with this. */
  id: string;
  units: Units;
  lineOf: (change: FigureChange, label?: string) => Line;
}

export interface Part {
  sentences: string[];
  /** Those of them on a merger that a table of its remedies does not make needless. */
  screening?: string[];
  blocks: Block[];
}

/** A change within this many standard errors of zero has no known sign. */
const SIGNIFICANT = 2;
/** An error below this share of its figure is the solver's rounding. */
const ROUNDING = 1e-11;

/** Where replications ran, a line has their estimate of the change, and its error. */
export function linesWith(sampled: SampledChanges): Writing['lineOf'] {
  return ({ id, figure, before, after, change, errors }, label = figure.label) => {
    const shown = (value: Value): Value => (value === null && figure.mayBeInfinite ? INFINITE : value);
    const line = { label, before: shown(before), after: shown(after), change, style: figure.style };
    return Object.hasOwn(sampled, id)
      ? { ...line, change: sampled[id].change, errors: { ...errors, change: sampled[id].standardError } }
      : line;
  };
}

function unlessRounding(size: number, beside: Value): number {
  return typeof beside === 'number' && Math.abs(size) <= ROUNDING * Math.abs(beside) ? 0 : size;
}

export function isUsed({ before, after }: Line): boolean {
  return (before ?? 0) !== 0 || (after ?? 0) !== 0;
}

export function isClearChange(line: Line): boolean {
  return Math.abs(line.change ?? 0) > SIGNIFICANT * (line.errors?.change ?? 0);
}

export function movement(subject: string, line: Line, unit: string | undefined): string {
  const moved = line.change;
  if (moved === null) return `${subject} changes by no finite amount`;
  if (moved === 0) return `${subject} is unchanged`;
  if (!isClearChange(line)) return `${subject} changes by less than its sampling error`;
  return `${subject} ${moved > 0 ? 'rises' : 'falls'} by ${amount(Math.abs(moved), unit, line.errors?.change)}`;
}

export function againstBefore({ before }: Line, size: number | null | undefined): number | undefined {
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
    { key: 'change', label: 'Change', unit, value: ({ change }) => change, error: ({ errors }) => errors?.change },
    {
      key: 'relativeChange',
      label: 'Change in %',
      style: 'percent',
      value: (line) => againstBefore(line, line.change),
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
