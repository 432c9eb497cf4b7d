import { extent, nice, ticks } from 'd3-array';
import { indices } from '../../support/numbers';
import { formatTick } from '../number-format';
import type { Axis, Chart, Series } from '../model';

/** An axis with its range and ticks decided, so that the screen and the PDF draw the same one. */
export interface Scale extends Axis {
  min: number;
  max: number;
  ticks: { value: number; text: string }[];
}

/** The names of the bars take a third of a chart's width. */
const BESIDE_LABELS = 24;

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

export function scalesOf(chart: Chart): { x: Scale; y?: Scale } {
  if (chart.kind === 'bars')
    return {
      x: scaleOf(
        chart.x,
        chart.series.flatMap(({ ranges }) => ranges.flat()),
        true,
        BESIDE_LABELS,
      ),
    };
  if (chart.kind === 'heat')
    return {
      x: scaleOf(
        chart.x,
        chart.corners.map(({ x }) => x),
        false,
      ),
      y: scaleOf(
        chart.y,
        chart.corners.map(({ y }) => y),
        false,
        Infinity,
      ),
    };
  const all = chart.series.map(coordinates);
  return {
    x: scaleOf(
      chart.x,
      all.flatMap(({ xs }) => xs),
      false,
    ),
    y: scaleOf(
      chart.y,
      all.flatMap(({ ys }) => ys),
      true,
      Infinity,
    ),
  };
}

/** With `isRounded` the range grows to whole ticks; otherwise it fits the data. `room` is in characters of tick text. */
function scaleOf(axis: Axis, data: number[], isRounded: boolean, room = 35): Scale {
  const values = [...data, ...(axis.covers ?? []), ...(axis.fromZero ? [0] : [])].filter(
    (value) => Number.isFinite(value) && (!axis.isLog || value > 0),
  );
  let [min = 1, max = 1] = extent(values);
  const labelled = (marks: number[]): Scale => ({
    ...axis,
    min,
    max,
    ticks: marks.map((value) => ({ value, text: formatTick(value, axis.isPercent) })),
  });
  if (axis.isLog) {
    const first = Math.floor(Math.log10(min) + 1e-9);
    const decades = Math.max(1, Math.ceil(Math.log10(max) - 1e-9) - first);
    [min, max] = [10 ** first, 10 ** (first + decades)];
    const step = Math.ceil(decades / 6);
    return labelled(indices(Math.floor(decades / step) + 1).map((k) => 10 ** (first + k * step)));
  }
  // A series that is constant up to rounding must not be magnified into a slope.
  if (max - min <= 1e-9 * Math.max(Math.abs(min), Math.abs(max)))
    [min, max] = min === 0 ? [0, 1] : [min - Math.abs(min) / 10, max + Math.abs(max) / 10];
  const fits = (wanted: number): boolean => {
    const texts = ticks(...(isRounded ? nice(min, max, wanted) : ([min, max] as const)), wanted).map((mark) =>
      formatTick(mark),
    );
    return texts.length * Math.max(...texts.map(({ length }) => length)) <= room;
  };
  const count = [5, 4, 3].find(fits) ?? 2;
  if (isRounded) [min, max] = nice(min, max, count);
  const marks = ticks(min, max, count);
  return labelled(marks.length < 3 ? ticks(min, max, 5) : marks);
}
