import type { FigureChange } from '../../../analysis/compare/change';
import { differencesBetween, type Differences } from '../../../analysis/compare/differences';
import type { Answered } from '../../../analysis/compare/range';
import { isScalar } from '../../../analysis/measures/quantities';
import { isAnswer } from '../../../solve';
import { noteOf, table, unitOf, type ColumnSpec, type Units } from '../../blocks';
import type { Table } from '../../model';
import { againstBefore, linesWith, type Line, type Writing } from './change-table';

/** One side of a comparison against the first. */
export type Contrasted = Differences & Pick<Writing, 'lineOf'>;

/** A line of a table of several comparisons. It has no figures where a side has no answer. */
export interface Case {
  label: string;
  contrasted: Contrasted | undefined;
  /** It stands for the first side, so it has that side's levels and no changes. */
  isBefore?: boolean;
  isRemedy?: boolean;
}

const MOST_GAME_FIGURES = 3;

/** Side `k` against the first. */
export function contrastOf({ sides, comparison }: Answered, k: number): Contrasted | undefined {
  const { results, changes, sampledChanges } = comparison;
  const [before, after, change] = [results[0], results[k], changes[k - 1]];
  if (!isAnswer(before) || !isAnswer(after)) return undefined;
  const differences = differencesBetween(
    { scenario: sides[0].scenario, answer: before },
    { scenario: sides[k].scenario, answer: after },
    change ?? undefined,
  );
  return { ...differences, lineOf: linesWith(sampledChanges?.[k - 1] ?? {}) };
}

export function lineIn(contrasted: Contrasted | undefined, id: string): Line | undefined {
  const figure = contrasted?.figures.find((one) => one.id === id);
  return figure && contrasted?.lineOf(figure);
}

/** The few figures that sum a comparison up: for a game, its labelled figures with no index, or else its first. */
export function mainFigures({ figures, outcome }: Contrasted): FigureChange[] {
  if (outcome) return [outcome.totals.price, outcome.damages?.figures.overcharge ?? outcome.totals.consumerSurplus];
  const labelled = figures.filter(({ figure: { member } }) => member?.quantity.isLabelled && isScalar(member.quantity));
  return (labelled.length > 0 ? labelled : figures).slice(0, MOST_GAME_FIGURES);
}

/** The columns of the main figures, and of `wanted` if it is none of them. */
export function caseColumns(cases: Case[], units: Units, wanted?: FigureChange): ColumnSpec<Case>[] {
  const all = cases.flatMap(({ contrasted }) => contrasted ?? []);
  if (all.length === 0) return [];
  const column = (
    part: 'level' | 'change' | 'share',
    { id, figure }: FigureChange,
    label: string,
  ): ColumnSpec<Case> => {
    const read = (pick: (line: Line) => Pick<Line, 'before' | 'after' | 'change'> | Line['errors']) => (row: Case) => {
      const line = lineIn(row.contrasted, id);
      const picked = line && pick(line);
      if (part === 'level') return row.isBefore ? picked?.before : picked?.after;
      if (!line || row.isBefore) return undefined;
      return part === 'share' ? againstBefore(line, picked?.change) : picked?.change;
    };
    return {
      key: part === 'level' ? id : `${id}.${part === 'share' ? 'relativeChange' : 'change'}`,
      label,
      ...(part === 'share' ? { style: 'percent' } : { style: figure.style ?? 'rough', unit: unitOf(figure, units) }),
      value: read((line) => line),
      error: (row) => Number(read(({ errors }) => errors)(row) ?? 0) || undefined,
      isOptional: true,
    };
  };
  const both = (one: FigureChange) => [
    column('level', one, one.figure.label),
    column('change', one, `${one.figure.label}: change`),
  ];
  const main = mainFigures(all[0]);
  const shown = [...main.map(({ id }) => id), ...(all[0].outcome ? ['consumerSurplus', 'welfare'] : [])];
  const further = wanted && !shown.includes(wanted.id) ? both(wanted) : [];
  const totals = all[0].outcome?.totals;
  if (!totals) return [...further, ...main.flatMap(both)];
  const screen = all.find(({ outcome }) => outcome?.hhiAtOldShares)?.outcome?.hhiAtOldShares;
  const concentration = [
    ...(totals.hhi ? [column('level', totals.hhi, 'HHI')] : []),
    ...(screen ? [column('change', screen, 'ΔHHI at old shares')] : []),
  ];
  // Only a table of nothing but break-ups has room for their damages.
  const damages = all.every(({ outcome }) => outcome?.damages) ? all[0].outcome?.damages?.figures : undefined;
  const harms = damages && [damages.overcharge, damages.umbrella].map((one) => column('change', one, one.figure.label));
  return [
    column('level', totals.price, totals.price.figure.label),
    column('share', totals.price, 'Change in price'),
    ...(further.length > 0 ? further : (harms ?? concentration)),
    column('change', totals.consumerSurplus, 'Change in consumer surplus'),
    column('change', totals.welfare, 'Change in welfare'),
  ];
}

/** The first side, and then a row for each comparison with it. Nothing unless there are several. */
export function overviewTable(id: string, before: string, cases: Case[], units: Units): Table[] {
  const answered = cases.find(({ contrasted }) => contrasted);
  if (cases.length < 2 || !answered) return [];
  const rows = [{ ...answered, label: before, isBefore: true }, ...cases];
  const note = noteOf([
    'Each change is from the first row.',
    cases.some(({ isRemedy }) => isRemedy) && 'A remedy is made together with the merger above it.',
    cases.some(({ contrasted }) => !contrasted) && 'A row of dashes has no answer.',
  ]);
  const columns: ColumnSpec<Case>[] = [
    { key: 'case', label: 'Case', value: ({ label }) => label },
    ...caseColumns(rows, units),
  ];
  return [table(id, 'The cases side by side', rows, columns, { note })];
}
