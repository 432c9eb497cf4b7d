import { sort } from 'd3-array';
import { counted } from '../../../support/numerals';
import { LINES_KEPT } from '../../abridged';
import { noteOf } from '../../blocks';
import { barChart } from '../../charts/bars';
import type { BarChart, Colour, Table } from '../../model';
import { changeTable, type Line } from './change-table';

const MOST_BARS = 14;

/** A change that has no finite value comes first, since it may be the largest. */
export function bySizeOfChange(lines: Line[]): Line[] {
  return sort(lines, (line) => -Math.abs(line.change ?? Number.MAX_VALUE));
}

/** A bar for each line, in their order. Of too many, it has those that change most. */
export function changeBars(id: string, title: string, axis: string, lines: (Line & { colour?: Colour })[]): BarChart {
  const shown = lines.length > MOST_BARS ? new Set(bySizeOfChange(lines).slice(0, MOST_BARS)) : undefined;
  const bars = lines.filter((line) => shown?.has(line) ?? true).map((line) => ({ ...line, value: line.change ?? 0 }));
  return barChart(id, shown ? `${title}: the ${MOST_BARS} largest of ${counted(lines.length)}` : title, axis, bars);
}

/** Of the lines that change, from the greatest rise to the greatest fall. Nothing for one bar, which shows no more than its number. */
export function changeChart(id: string, title: string, axis: string, lines: Line[], isWide = false): BarChart[] {
  const moved = sort(
    lines.filter(({ change }) => change),
    ({ change }) => -(change ?? 0),
  );
  const unknown = lines.filter(({ change }) => change === null).length;
  const note = unknown > 0 ? `It leaves out ${counted(unknown)} whose change has no finite value.` : undefined;
  return moved.length > 1 ? [{ ...changeBars(id, title, axis, moved), note, isWide }] : [];
}

/** A list of more than a screen has the largest changes first. Nothing if it is empty. */
export function changeList(
  id: string,
  title: string,
  first: string,
  lines: Line[],
  unit: string | undefined,
  remark?: string,
): Table[] {
  const isLong = lines.length > LINES_KEPT;
  const note = noteOf([isLong && 'The largest changes come first.', remark]);
  return lines.length > 0
    ? [{ ...changeTable(id, title, first, isLong ? bySizeOfChange(lines) : lines, unit), note }]
    : [];
}
