import { extent } from 'd3-array';
import type { Axis, AxisChart, Series, XY } from '../model';

/** An axis with its range decided, so that the screen and the PDF draw the same one. */
export interface Scale extends Axis {
  min: number;
  max: number;
}

/** The share of an axis left free beyond the data, so that a peak or a mark does not touch the edge. */
const MARGIN = 0.04;

/** The points that the axes must reach. */
function reachOf(series: Series): XY[] {
  if (series.type === 'band') return series.points.flatMap(({ x, low, high }) => [low, high].map((y) => ({ x, y })));
  if (series.type === 'columns')
    return series.points.flatMap(({ x, y }) => [-1, 1].map((side) => ({ x: x + (side * series.width) / 2, y })));
  return series.points.flatMap((point) => point ?? []);
}

export function scalesOf(chart: AxisChart): { x: Scale; y?: Scale } {
  if (chart.kind === 'bars') {
    const ends = chart.series.flatMap(({ ranges }) => ranges.flat());
    return { x: scaleOf(chart.x, ends, MARGIN) };
  }
  const points = chart.kind === 'heat' ? chart.corners : chart.series.flatMap(reachOf);
  const [across, up] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  return { x: scaleOf(chart.x, across, 0), y: scaleOf(chart.y, up, chart.kind === 'heat' ? 0 : MARGIN) };
}

function scaleOf(axis: Axis, data: number[], margin: number): Scale {
  const values = [...data, ...(axis.covers ?? []), ...(axis.fromZero ? [0] : [])].filter(
    (value) => Number.isFinite(value) && (!axis.isLog || value > 0),
  );
  const [least = 1, most = 1] = extent(values);
  if (axis.isLog) {
    const factor = most > least ? (most / least) ** MARGIN : 2;
    return { ...axis, min: least / factor, max: most * factor };
  }
  // A series that is constant up to rounding must not be magnified into a slope.
  if (most - least <= 1e-9 * Math.max(Math.abs(least), Math.abs(most))) {
    const spare = Math.abs(least) / 10;
    return { ...axis, min: least - spare, max: least === 0 ? 1 : most + spare };
  }
  // The margin never takes an axis across zero.
  const spare = margin * (most - least);
  return {
    ...axis,
    min: least < 0 ? least - spare : Math.max(0, least - spare),
    max: most > 0 ? most + spare : Math.min(0, most + spare),
  };
}
