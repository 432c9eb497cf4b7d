import { extent, greatestIndex, group, max, mean, sort } from 'd3-array';
import type { Quantity } from '../../analysis/measures/measure';
import { keysText, valueIn } from '../../analysis/measures/quantities';
import type { Key } from '../../game/model';
import type { Answer } from '../../solve';
import { counted } from '../../support/numerals';
import { listed } from '../../support/suggest';
import { noteOf } from '../blocks';
import { barChart } from '../charts/bars';
import { withUnit, type Chart, type PlotChart, type Series } from '../model';
import { heading, type Dimension, type Group } from './groups';
import { wordingIn } from './headline';
import { inChunks, nameInFiles } from './tables';

const MOST_BARS = 16;
/** A line's axis has no names, so a few seasons or days get bars. */
const MOST_NAMED_TIMES = 4;
const MOST_LINES = 8;
/** A year of hours then has a point for each day. */
const MOST_POINTS = 366;
const MOST_IN_GROUP = 4;
/** Figures whose sizes differ by more than this factor do not share an axis. */
const LIKE_SIZE = 3;

interface Line {
  label: string;
  /** By the keys of the index that it runs along. */
  values: (number | undefined)[];
}

export function chartId(quantity: Quantity): string {
  return `${nameInFiles(quantity)}-chart`;
}

/** Charts for the first few of these quantities, which all belong to the group. */
export function groupCharts(answer: Answer, { dimensions }: Group, quantities: Quantity[]): Chart[] {
  const drawn = quantities.filter(({ members }) => members.length > 1);
  const along = lineIndex(dimensions);
  if (along === undefined) return drawn.slice(0, MOST_IN_GROUP).map((one) => bars(answer, one, dimensions));
  const axis = dimensions[along];
  if (dimensions.length > 1)
    return drawn.slice(0, MOST_IN_GROUP).map((one) => plot([one], axis, linesByOtherKeys(answer, one, axis, along)));

  const lines = new Map(
    drawn.map((one) => [one, { label: one.label, values: axis.keys.map((key) => numberIn(answer, one, [key])) }]),
  );
  const linesOf = (some: Quantity[]): Line[] => some.flatMap((one) => lines.get(one) ?? []);
  return sharingAxes(drawn, (one) => sizeOf(linesOf([one])[0]))
    .slice(0, MOST_IN_GROUP)
    .map((some) => plot(some, axis, linesOf(some)));
}

/** The index that lines run along: time, or else numbers too many for bars beside few other keys. */
function lineIndex(dimensions: Dimension[]): number | undefined {
  const all = dimensions.reduce((count, { keys }) => count * keys.length, 1);
  const suits = ({ isTime, keys }: Dimension): boolean =>
    isTime
      ? keys.length > (keys.every(isNumber) ? 2 : MOST_NAMED_TIMES)
      : keys.length > MOST_BARS && all <= MOST_LINES * keys.length && keys.every(isNumber);
  return dimensions.some(suits) ? greatestIndex(dimensions, (one) => (suits(one) ? one.keys.length : 0)) : undefined;
}

function isNumber(key: Key): boolean {
  return Number.isFinite(Number(key));
}

function numberIn(answer: Answer, quantity: Quantity, keys: Key[]): number | undefined {
  return valueIn(answer, quantity, keys) ?? undefined;
}

function sizeOf({ values }: Line): number {
  return max(values, (value) => Math.abs(value ?? 0)) ?? 0;
}

/** Quantities share an axis if they state the same unit and are of like size. */
function sharingAxes(quantities: Quantity[], size: (quantity: Quantity) => number): Quantity[][] {
  const sets: Quantity[][] = [];
  for (const quantity of quantities) {
    const isAlike = (other: Quantity): boolean =>
      quantity.unit !== undefined &&
      other.unit === quantity.unit &&
      Math.max(size(other), size(quantity)) <= LIKE_SIZE * Math.min(size(other), size(quantity));
    const found = sets.find((set) => set.length < MOST_LINES && set.every(isAlike));
    if (found) found.push(quantity);
    else sets.push([quantity]);
  }
  return sets;
}

function linesByOtherKeys(answer: Answer, quantity: Quantity, { keys }: Dimension, along: number): Line[] {
  const byOthers = group(quantity.members, (member) => keysText(member.filter((_, k) => k !== along)));
  return [...byOthers].map(([label, members]) => {
    const values = new Map(members.map((member) => [member[along], numberIn(answer, quantity, member)]));
    return { label, values: keys.map((key) => values.get(key)) };
  });
}

/** Bars with several keys are grouped and coloured by the first. */
function bars(answer: Answer, quantity: Quantity, dimensions: Dimension[]): Chart {
  const { label, unit, members } = quantity;
  const [{ keys: firsts }] = dimensions;
  const places = new Map(firsts.map((key, k) => [key, k]));
  const all = sort(members, ([key]) => places.get(key)).flatMap((keys) => {
    const value = numberIn(answer, quantity, keys);
    const colour = keys.length > 1 && firsts.length <= MOST_LINES ? places.get(keys[0]) : undefined;
    return value === undefined ? [] : [{ label: keysText(keys), value, colour }];
  });
  const isCut = all.length > MOST_BARS;
  const shown = isCut ? sort(all, ({ value }) => -Math.abs(value)).slice(0, MOST_BARS) : all;
  const title = isCut ? `${label}: the ${MOST_BARS} largest of ${counted(all.length)}` : label;
  return barChart(chartId(quantity), title, withUnit(label, unit), shown);
}

function plot(quantities: Quantity[], axis: Dimension, all: Line[]): PlotChart {
  const [{ label, unit }] = quantities;
  const lines = all.length > MOST_LINES ? sort(all, (line) => -sizeOf(line)).slice(0, MOST_LINES) : all;
  const hasNumbers = axis.keys.every(isNumber);
  const xs = axis.keys.map((key, k) => (hasNumbers ? Number(key) : k + 1));
  const stride = Math.ceil(xs.length / MOST_POINTS);
  const runs = inChunks(
    sort(xs.keys(), (k) => xs[k]),
    stride,
  );
  const series = lines.flatMap(({ label: name, values }, k): Series[] => {
    const colour = lines.length > 1 ? k : 'accent';
    const points = runs.map((run) => {
      const y = mean(run, (row) => values[row]);
      const [low = 0, high = 0] = extent(run, (row) => values[row]);
      return y === undefined ? null : { x: mean(run, (row) => xs[row]) ?? 0, y, low, high };
    });
    const line: Series = { type: 'line', label: all.length > 1 ? name : undefined, colour, points };
    return stride > 1 ? [{ type: 'band', colour, points: points.flatMap((point) => point ?? []) }, line] : [line];
  });
  const title = listed([label, ...quantities.slice(1).map(wordingIn(quantities))]);
  return {
    kind: 'plot',
    id: chartId(quantities[0]),
    title: lines.length < all.length ? `${title}: the ${MOST_LINES} largest of ${counted(all.length)}` : title,
    note: noteOf([
      !hasNumbers && `1 is ${axis.keys[0]}, and ${counted(xs.length)} is ${axis.keys[xs.length - 1]}.`,
      stride > 1 && `Each point is the mean of ${counted(stride)} rows, and the band is their range.`,
    ]),
    x: { label: heading([axis]) },
    y: { label: quantities.length > 1 ? (unit ?? '') : withUnit(label, unit) },
    series,
  };
}
