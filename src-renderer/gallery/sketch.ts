import { extent } from 'd3-array';
import type { Axis, BarChart, Block, Colour, PlotChart, Series, XY } from '../../src-core/report/model';

export const SKETCH_SIZE = { width: 210, height: 56 };

interface Shape {
  /** An SVG path within `SKETCH_SIZE`. */
  path: string;
  colour: Colour;
  look: 'line' | 'dashed' | 'dot' | 'solid' | 'wash';
}

/** A chart without its axes and its labels. */
export interface Sketch {
  id: string;
  title: string;
  shapes: Shape[];
}

/** Nothing for a block that has no such picture. */
export function sketchOf(block: Block): Sketch | undefined {
  const shapes = block.kind === 'plot' ? plotShapes(block) : block.kind === 'bars' ? barShapes(block) : [];
  const drawn = shapes.filter(({ path }) => path !== '');
  return drawn.length > 0 ? { id: block.id, title: block.title, shapes: drawn } : undefined;
}

/** Leaves room for a dot at the edge. */
const INSET = 4;
/** More would be hairlines. */
const MOST_BARS = 12;

type Scale = (value: number) => number;

function scaleOf(
  values: number[],
  { isLog, fromZero }: Pick<Axis, 'isLog' | 'fromZero'>,
  from: number,
  to: number,
): Scale {
  const warp = (value: number): number => (isLog ? Math.log(value) : value);
  const [low = 0, high = 0] = extent([...values, ...(fromZero ? [0] : [])].map(warp).filter(Number.isFinite));
  return (value) => from + (to - from) * (high > low ? (warp(value) - low) / (high - low) : 0.5);
}

/** The pen is lifted at a gap. */
function pathThrough(points: (XY | null)[]): string {
  const places = points.map((point) =>
    point && Number.isFinite(point.x + point.y) ? `${+point.x.toFixed(1)} ${+point.y.toFixed(1)}` : undefined,
  );
  return places
    .map((place, k) => (!place || place === places[k - 1] ? '' : (places[k - 1] ? 'L' : 'M') + place))
    .join('');
}

function box(left: number, right: number, bottom: number, top: number): (XY | null)[] {
  return [{ x: left, y: bottom }, { x: left, y: top }, { x: right, y: top }, { x: right, y: bottom }, null];
}

function outlineOf(series: Series): { points: (XY | null)[]; look: Shape['look'] } {
  switch (series.type) {
    case 'line':
      return { points: series.points, look: series.isDashed ? 'dashed' : 'line' };
    case 'area':
      return { points: series.points, look: 'solid' };
    case 'marks':
      return { points: series.points.flatMap((point) => [point, null]), look: 'dot' };
    case 'columns':
      return {
        points: series.points.flatMap(({ x, y }) => box(x - series.width / 2, x + series.width / 2, 0, y)),
        look: 'solid',
      };
    case 'band': {
      const lower = series.points.map(({ x, low }) => ({ x, y: low }));
      return { points: [...series.points.map(({ x, high }) => ({ x, y: high })), ...lower.reverse()], look: 'wash' };
    }
  }
}

function plotShapes(chart: PlotChart): Shape[] {
  const outlines = chart.series.map((series) => ({ ...outlineOf(series), colour: series.colour }));
  const all = outlines.flatMap(({ points }) => points.filter((point) => point !== null));
  const across = scaleOf(
    all.map(({ x }) => x),
    chart.x,
    INSET,
    SKETCH_SIZE.width - INSET,
  );
  const up = scaleOf(
    all.map(({ y }) => y),
    chart.y,
    SKETCH_SIZE.height - INSET,
    INSET,
  );
  return outlines.map(({ points, look, colour }) => {
    const path = pathThrough(points.map((point) => point && { x: across(point.x), y: up(point.y) }));
    // A line of no length is drawn as its round cap.
    return { look, colour, path: look === 'dot' ? path.replace(/M[^M]+/g, '$&h0') : path };
  });
}

function barShapes({ labels, series, x }: BarChart): Shape[] {
  if (labels.length * series.length > MOST_BARS) return [];
  const across = scaleOf(
    series.flatMap(({ ranges }) => ranges.flat()),
    x,
    INSET,
    SKETCH_SIZE.width - INSET,
  );
  const pitch = SKETCH_SIZE.height / labels.length;
  const thickness = (0.7 * pitch) / series.length;
  return series.flatMap(({ ranges, colours }, k) =>
    ranges.map(([from, to], row): Shape => {
      const top = (row + 0.15) * pitch + k * thickness;
      return {
        look: 'solid',
        colour: colours[row],
        path: pathThrough(box(across(from), across(to), top + thickness, top)),
      };
    }),
  );
}
