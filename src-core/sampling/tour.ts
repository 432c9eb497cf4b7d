import { indices } from '../support/numbers';
import type { Sample } from './sample';

/**
 * Each point's place in an order in which neighbours are mostly close in these shocks. The points are halved by one
 * shock after another, and every second half is walked backwards, as on a Gray code.
 */
export function tourOf(sample: Sample, shocks: readonly number[]): number[] {
  const columns = shocks.map((): number[] => []);
  sample.forEachBlock((block) => {
    shocks.forEach((shock, k) => columns[k].push(...block.shocks[shock].subarray(0, block.count)));
  });
  const turns = new Array<number>(sample.size);
  let next = 0;
  function walk(points: number[], depth: number, senses: readonly number[]): void {
    if (points.length === 1 || columns.length === 0) {
      for (const point of points) turns[point] = next++;
      return;
    }
    const axis = depth % columns.length;
    points.sort((a, b) => senses[axis] * (columns[axis][a] - columns[axis][b]));
    const half = points.length >> 1;
    walk(points.slice(0, half), depth + 1, senses);
    walk(
      points.slice(half),
      depth + 1,
      senses.map((sense, k) => (k === axis ? sense : -sense)),
    );
  }
  walk(
    indices(sample.size),
    0,
    columns.map(() => 1),
  );
  return turns;
}
