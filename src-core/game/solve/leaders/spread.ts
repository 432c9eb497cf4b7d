import { permutation } from '../../../sampling/random';
import type { Variable } from '../../../smpec/program';
import { indices } from '../../../support/numbers';

/** In natural sizes: the widest range that all points fill evenly, and the distance within which half the points of a wider one lie. */
const WIDEST_EVEN = 1e3;
const RADIUS = 2;

/** Copies of `centre` in which the `free` variables fill their ranges, as a Latin hypercube. */
export function spreadPoints(
  variables: Variable[],
  free: number[],
  centre: Float64Array,
  sizes: ArrayLike<number>,
  count: number,
): Float64Array[] {
  const points = indices(count).map(() => centre.slice());
  free.forEach((j, k) => {
    const at = quantileOf(variables[j], centre[j], Math.max(sizes[j], Math.abs(centre[j])));
    // The first variable rises, so that each point is a warm start for the next.
    const stratum = k === 0 ? (i: number): number => i : permutation(count, k);
    points.forEach((point, i) => (point[j] = at(stratum(i), count)));
  });
  return points;
}

/** A closed range is filled to its ends. A size is only a guess, so in an open one the points thin out, and reach far. */
function quantileOf({ lower, upper }: Variable, centre: number, size: number): (k: number, count: number) => number {
  const isEven = (k: number): boolean =>
    upper - lower <= WIDEST_EVEN * size || (upper - lower < Infinity && k % 2 === 1);
  const radius = RADIUS * size;
  const [low, high] = [lower, upper].map(
    (bound) => Math.sign(bound - centre) / (1 + radius / Math.abs(bound - centre)),
  );
  return (k, count) => {
    if (isEven(k)) return Math.min(upper, lower + (k / Math.max(1, count - 1)) * (upper - lower));
    const squeezed = low + ((k + 0.5) / count) * (high - low);
    return centre + (radius * squeezed) / (1 - Math.abs(squeezed));
  };
}
