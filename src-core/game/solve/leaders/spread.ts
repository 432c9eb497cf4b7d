import { permutation } from '../../../sampling/random';
import type { Variable } from '../../../smpec/program';
import { clamp, indices, maxAbs, spaced } from '../../../support/numbers';

/** In natural sizes: the widest range that all points fill evenly, and the distance within which half the points of a wider one lie. */
const WIDEST_EVEN = 1e3;
const RADIUS = 2;
/** Powers of ten that span all the units that a model may use. A scan around one reaches its neighbours. */
const DECADES = spaced(-9, 15, 17);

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

/** Copies of `centre` in which the `free` variables with an open range move ever further into it. */
export function magnitudes(variables: Variable[], free: number[], centre: Float64Array): Float64Array[] {
  return DECADES.map((decade) => {
    const point = centre.slice();
    for (const j of openAmong(variables, free))
      point[j] = originOf(variables[j]) + (variables[j].upper === Infinity ? 1 : -1) * 10 ** decade;
    return point;
  });
}

/** Whether some range is open, and no point of the scan lies further into it, or none less far. */
export function isOnFringe(
  variables: Variable[],
  free: number[],
  point: { x: Float64Array } | undefined,
  scan: { x: Float64Array }[],
): boolean {
  const open = openAmong(variables, free);
  const depthOf = ({ x }: { x: Float64Array }): number => maxAbs(open.map((j) => x[j] - originOf(variables[j])));
  const sides = point ? scan.map((own) => Math.sign(depthOf(own) - depthOf(point))) : [];
  return open.length > 0 && !(sides.includes(1) && sides.includes(-1));
}

function openAmong(variables: Variable[], free: number[]): number[] {
  return free.filter((j) => variables[j].upper - variables[j].lower === Infinity);
}

function originOf({ lower, upper }: Variable): number {
  return clamp(0, lower, upper);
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
