import { sort } from 'd3-array';
import { counted } from '../../../support/numerals';
import { LINES_KEPT } from '../../abridged';
import { withUnit, type BarChart, type Table } from '../../model';
import { changeTable, difference, type Line } from './change-table';

const MOST_BARS = 14;

/** A change that has no finite value comes first, since it may be the largest. */
export function bySizeOfChange(lines: Line[]): Line[] {
  return sort(lines, (line) => -Math.abs(difference(line) ?? Number.MAX_VALUE));
}

/** Of the lines that change, from the greatest rise to the greatest fall. Nothing for one bar, which shows no more than its number. */
export function changeChart(
  id: string,
  title: string,
  valueLabel: string,
  lines: Line[],
  unit: string | undefined,
  isWide = false,
): BarChart[] {
  const moved = lines.filter((line) => difference(line));
  const shown = sort(bySizeOfChange(moved).slice(0, MOST_BARS), (line) => -(difference(line) ?? 0));
  const unknown = lines.filter((line) => difference(line) === null);
  const chart: BarChart = {
    kind: 'bars',
    id,
    title: moved.length > shown.length ? `${title}: the ${MOST_BARS} largest of ${counted(moved.length)}` : title,
    note: unknown.length > 0 ? `It leaves out ${counted(unknown.length)} whose change has no finite value.` : undefined,
    isWide,
    x: { label: withUnit(valueLabel, unit) },
    labels: shown.map(({ label }) => label),
    series: [{ colours: shown.map(() => 'accent'), ranges: shown.map((line) => [0, difference(line) ?? 0]) }],
  };
  return shown.length > 1 ? [chart] : [];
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
  const note = [isLong && 'The largest changes come first.', remark].filter(Boolean).join(' ') || undefined;
  return lines.length > 0
    ? [{ ...changeTable(id, title, first, isLong ? bySizeOfChange(lines) : lines, unit), note }]
    : [];
}
