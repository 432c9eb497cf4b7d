import { extent } from 'd3-array';
import type { Axis, AxisChart, Series } from '../model';

/** An axis with its range decided, so that the screen and the PDF draw the same one. */
export interface Scale extends Axis {
  min: number;
  max: number;
}

/** The share of an axis left free beyond the data, so that a peak or a mark does not touch the edge. */
const MARGIN = 0.04;

function coordinates(series: Series): { xs: number[]; ys: number[] } {
  switch (series.type) {
    case 'band':
      return { xs: series.points.map(({ x }) => x), ys: series.points.flatMap(({ low, high }) => [low, high]) };
    case 'columns':
      return {
        xs: series.points.flatMap(({ x }) => [x - series.width / 2, x + series.width / 2]),
        ys: series.points.map(({ y }) => y),
      };
    default: {
      const points = series.points.flatMap((point) => point ?? []);
      return { xs: points.map(({ x }) => x), ys: points.map(({ y }) => y) };
    }
  }
}

export function scalesOf(chart: AxisChart): { x: Scale; y?: Scale } {
  if (chart.kind === 'bars')
    return {
      x: scaleOf(
        chart.x,
        chart.series.flatMap(({ ranges }) => ranges.flat()),
        MARGIN,
      ),
    };
  const all =
    chart.kind === 'heat' ? chart.corners.map(({ x, y }) => ({ xs: [x], ys: [y] })) : chart.series.map(coordinates);
  const [across, up] = [all.flatMap(({ xs }) => xs), all.flatMap(({ ys }) => ys)];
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
