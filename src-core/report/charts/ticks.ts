import { pairs, range, ticks } from 'd3-array';
import { maxAbs } from '../../support/numbers';
import { scientific } from '../../support/numerals';
import { formatTick } from '../number-format';
import type { Scale } from './axes';

export interface Tick {
  value: number;
  text: string;
}

/** More would crowd even a wide chart. */
const MOST_TICKS = 8;
const LARGE = [
  { size: 1e12, suffix: 'T' },
  { size: 1e9, suffix: 'B' },
  { size: 1e6, suffix: 'M' },
];

/** Where a value lies on its axis, from 0 to 1. */
export function shareOf({ min, max, isLog }: Scale, value: number): number {
  return isLog ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
}

/**
 * As many round ticks as stand clear of each other on an axis of that length. `roomFor` gives what a label takes along
 * the axis, with the gap to its neighbour, in the units of `length`.
 */
export function ticksOf(scale: Scale, length: number, roomFor: (text: string) => number): Tick[] {
  const choices = roundValues(scale).filter((values) => values.length > 1);
  // The ends of a finer set are further apart than any two of its neighbours.
  const ends = choices.map((values) => [values[0], values[values.length - 1]]).reverse();
  const standClear = (marks: Tick[]): boolean =>
    pairs(marks).every(
      ([a, b]) =>
        length * (shareOf(scale, b.value) - shareOf(scale, a.value)) >= (roomFor(a.text) + roomFor(b.text)) / 2,
    );
  const sets = [...choices, ...ends]
    .filter((values) => values.length <= MOST_TICKS)
    .map((values) => labelled(values, scale));
  return sets.find(standClear) ?? sets.at(-1)?.slice(0, 1) ?? [];
}

/** Sets of round values on the axis, from the finest to the coarsest. */
function roundValues({ min, max, isLog }: Scale): number[][] {
  const even = [10, 7, 5, 4, 3, 2, 1].map((count) => ticks(min, max, count));
  if (!isLog) return even;
  const powers = range(Math.floor(Math.log10(min)), Math.ceil(Math.log10(max)) + 1);
  const within = (factors: number[], stride: number): number[] =>
    powers
      .filter((power) => power % stride === 0)
      .flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)))
      .filter((value) => value >= min && value <= max);
  const decades = [1, 2, 3, 5, 10, 20, 50, 100].map((stride) => within([1], stride));
  return decades[0].length > 2 ? decades : [within([1, 2, 5], 1), decades[0], ...even];
}

/** All the labels of an axis are written in one way. */
function labelled(values: number[], { isPercent, isLog }: Scale): Tick[] {
  const largest = maxAbs(values);
  const isTiny = values.some((value) => value !== 0 && Math.abs(value) < 1e-4);
  const large = isLog ? undefined : LARGE.find(({ size }) => largest >= size);
  const textOf = (value: number): string => {
    if (isPercent || value === 0) return formatTick(value, isPercent);
    if (isTiny || largest >= (isLog ? 1e7 : 1e15)) return scientific(value, 12);
    return large ? `${formatTick(value / large.size)}${large.suffix}` : formatTick(value);
  };
  return values.map((value) => ({ value, text: textOf(value) }));
}
