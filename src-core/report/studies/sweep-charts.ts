import { extent, group, sort } from 'd3-array';
import { differInEntry } from '../../outcome/entry';
import type { Measure } from '../../analysis/measures/measure';
import { isUnproved, partsOf } from '../../analysis/outcome-of';
import { regimeChanges } from '../../analysis/regimes';
import type { Sweep, SweepPoint } from '../../analysis/sweep/sweep';
import { indices } from '../../support/numbers';
import { isAnswer } from '../../solve';
import { unitOf, type Units } from '../blocks';
import { marks } from '../charts/series';
import { withUnit, type Colour, type HeatChart, type PlotChart, type Series, type XY } from '../model';

/** More than these cannot be told apart in a chart, and would hold up the window. */
const MOST_LINE_POINTS = 400;
const MOST_CELLS_ACROSS = 80;
export const MOST_LINES = 8;

export interface Trace {
  outcome: Measure;
  name?: string;
  colour: Colour;
}

export function valueOf({ result }: SweepPoint, outcome: Measure): number | null {
  return isAnswer(result) ? (outcome.of(result) ?? null) : null;
}

export function isLocal({ result }: SweepPoint): boolean {
  return isAnswer(result) && isUnproved(result);
}

export function changesBetween(a: SweepPoint | undefined, b: SweepPoint | undefined): string[] {
  return a && b && isAnswer(a.result) && isAnswer(b.result) ? regimeChanges(a.result, b.result) : [];
}

function jumpsBetween(a: SweepPoint, b: SweepPoint): boolean {
  const [before, after] = [a, b].map(({ result }) => (isAnswer(result) ? partsOf(result) : undefined));
  return !!before && !!after && differInEntry(before.plants, after.plants);
}

/** What the points without an answer have in common. */
export function lackAt(gaps: SweepPoint[]): 'equilibrium' | 'answer' {
  return gaps.every(({ result }) => result.status === 'no-equilibrium') ? 'equilibrium' : 'answer';
}

/** A sweep over one input, with a dashed line at each of `changes`. Lines break where firms enter or leave. */
export function lineChart(
  { axes: [{ input, values }], points }: Sweep,
  traces: Trace[],
  changes: number[],
  { id, title, valueLabel }: Pick<HeatChart, 'id' | 'title' | 'valueLabel'>,
): PlotChart {
  const stride = Math.ceil(values.length / MOST_LINE_POINTS);
  const isGap = (k: number): boolean => !isAnswer(points[k].result);
  // Both sides of every gap's edge are kept, so that thinning never closes a gap.
  const shown = indices(points.length).filter(
    (k) => k % stride === 0 || k === points.length - 1 || isGap(k) !== isGap(k - 1) || isGap(k) !== isGap(k + 1),
  );
  const isAfterJump = shown.map((k, i) => i > 0 && jumpsBetween(points[shown[i - 1]], points[k]));
  const lines = traces.map(({ outcome }) =>
    shown.flatMap((k, i) => {
      const y = valueOf(points[k], outcome);
      return [...(isAfterJump[i] ? [null] : []), y === null ? null : { x: values[k], y }];
    }),
  );
  const [low = 0, high = 0] = extent(lines.flat(), (point) => point?.y);
  const series = traces.flatMap(({ name, colour }, k): Series[] => [
    { type: 'line', label: name, colour, points: lines[k] },
    // A point between two gaps has no line to show it.
    {
      type: 'marks',
      shape: 'dot',
      colour,
      points: lines[k].flatMap((point, i) => (point && !lines[k][i - 1] && !lines[k][i + 1] ? [point] : [])),
    },
  ]);
  if (changes.length > 0) {
    series.push({
      type: 'line',
      label: 'Change of regime',
      colour: 'muted',
      isDashed: true,
      points: changes.flatMap((x) => [{ x, y: low }, { x, y: high }, null]),
    });
  }
  const local = new Set(shown.filter((k) => isLocal(points[k])).map((k) => values[k]));
  if (local.size > 0 && traces.length === 1) {
    const rings = lines[0].flatMap((point) => (point && local.has(point.x) ? [point] : []));
    series.push({ type: 'marks', label: 'Local optimum', shape: 'ring', colour: 'ink', points: rings });
  }
  for (const [lack, gaps] of group(shown.filter(isGap), (k) => lackAt([points[k]]))) {
    const crosses = gaps.map((k) => ({ x: values[k], y: low }));
    series.push(...marks(`No ${lack}`, 'cross', crosses, lack === 'answer' ? 'ink' : 'muted'));
  }
  return {
    kind: 'plot',
    id,
    title,
    x: { label: input.label, covers: [values[0], values[values.length - 1]] },
    y: { label: valueLabel },
    series,
  };
}

/** A chart for each family of outcomes. Of too many, it has those that move most. */
export function familyCharts(
  sweep: Sweep,
  outcomes: Measure[],
  changes: number[],
  id: string,
  units: Units,
): PlotChart[] {
  const members = outcomes.flatMap((outcome) => (outcome.family ? [{ outcome, ...outcome.family }] : []));
  const rangeOf = (outcome: Measure): number => {
    const [low = 0, high = 0] = extent(sweep.points, (point) => valueOf(point, outcome));
    return high - low;
  };
  return [...group(members, (member) => member.id)].map(([family, all]) => {
    const [{ title, valueLabel, outcome: first }] = all;
    const isCut = all.length > MOST_LINES;
    const shown = isCut ? sort(all, ({ outcome }) => -rangeOf(outcome)).slice(0, MOST_LINES) : all;
    const traces = shown.map(({ outcome, name }, colour) => ({ outcome, name: name || undefined, colour }));
    return lineChart(sweep, traces, changes, {
      id: `${id}-${family}`,
      title: isCut ? `${title} (the ${MOST_LINES} that move most)` : title,
      valueLabel: withUnit(valueLabel, unitOf(first, units)),
    });
  });
}

/** Every so many values of each input, or the sweep itself if it is small enough to draw. */
function coarsened(sweep: Sweep): Sweep {
  const strides = sweep.axes.map(({ values }) => Math.ceil(values.length / MOST_CELLS_ACROSS));
  if (strides.every((stride) => stride === 1)) return sweep;
  const rows = sweep.axes[1].values.length;
  return {
    ...sweep,
    axes: sweep.axes.map((axis, a) => ({ ...axis, values: axis.values.filter((_, k) => k % strides[a] === 0) })),
    points: sweep.points.filter((_, k) => Math.floor(k / rows) % strides[0] === 0 && (k % rows) % strides[1] === 0),
  };
}

export function heatMap(
  sweep: Sweep,
  outcome: Measure,
  names: Pick<HeatChart, 'id' | 'title' | 'valueLabel'>,
): HeatChart {
  const drawn = coarsened(sweep);
  const { axes, points } = drawn;
  const [across, up] = axes;
  const pitch = ({ values }: typeof across): number =>
    (values.length > 1 ? values[1] - values[0] : 0) || Math.abs(values[0]) / 10 || 1;
  const size = { x: pitch(across), y: pitch(up) };
  const rows = up.values.length;
  const centre = (k: number): XY => ({ x: across.values[Math.floor(k / rows)], y: up.values[k % rows] });
  const corner = (k: number, dx: number, dy: number): XY => ({
    x: centre(k).x + (dx * size.x) / 2,
    y: centre(k).y + (dy * size.y) / 2,
  });
  const border = (k: number, neighbour: number, end: XY): [XY, XY][] =>
    changesBetween(points[neighbour], points[k]).length > 0 ? [[corner(k, -1, -1), end]] : [];
  const borders = indices(points.length).flatMap((k) => [
    ...border(k, k - rows, corner(k, -1, 1)),
    ...(k % rows > 0 ? border(k, k - 1, corner(k, 1, -1)) : []),
  ]);
  const gaps = points.filter((point) => valueOf(point, outcome) === null);
  return {
    kind: 'heat',
    ...names,
    note: `Colour shows: ${names.valueLabel}.${gaps.length > 0 ? ` A cross marks a point with no ${lackAt(gaps)}.` : ''}${drawn === sweep ? '' : ` It is drawn from ${across.values.length} × ${up.values.length} of the points.`}`,
    x: { label: across.input.label },
    y: { label: up.input.label },
    cells: points.map((point, k) => ({ ...centre(k), value: valueOf(point, outcome) })),
    cellSize: size,
    corners: [corner(0, -1, -1), corner(across.values.length * rows - 1, 1, 1)],
    borders,
  };
}
