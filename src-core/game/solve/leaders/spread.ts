import { permutation } from '../../../sampling/random';
import type { Variable } from '../../../smpec/program';
import { indices } from '../../../support/numbers';

/** In natural sizes: how far from the centre a variable is tried where it has no bound. */
const RADIUS = 3;

/** Copies of `centre` in which the `free` variables fill their range evenly: a Latin hypercube. */
export function spreadPoints(
  variables: Variable[],
  free: number[],
  centre: Float64Array,
  sizes: ArrayLike<number>,
  count: number,
): Float64Array[] {
  const points = indices(count).map(() => centre.slice());
  free.forEach((j, k) => {
    const { lower, upper } = variables[j];
    const radius = Number.isFinite(upper - lower) ? Infinity : RADIUS * Math.max(sizes[j], Math.abs(centre[j]));
    const [low, high] = [Math.max(lower, centre[j] - radius), Math.min(upper, centre[j] + radius)];
    // The first variable rises, so that each point is a warm start for the next.
    const stratum = k === 0 ? (i: number): number => i : permutation(count, k);
    points.forEach((point, i) => (point[j] = low + ((high - low) * (stratum(i) + 0.5)) / count));
  });
  return points;
}
