import { InputError, type Path } from '../support/errors';
import { allFinite } from '../support/numbers';
import { withinBounds, type Bounds } from '../optimize/problem';
import type { Sizes } from '../optimize/scaling';
import { uniformStream } from '../sampling/random';
import type { Mpec } from './compile';

/** Distances from the start at which a defined point is sought, the likeliest first. */
const MAGNITUDES = [1, 0.1, 10, 1e-3, 1e3, 1e-6, 1e6, 1e9];
const DRAWS_PER_MAGNITUDE = 40;
/** The first try is above the start in every variable, since logarithms and roots want positive numbers. */
const FIRST_DRAW = 0.75;
/** Radii of the other starts, in natural sizes, taken in turn. */
const RADII = [3, 0.5, 10, 1];

/** The start moved into the bounds and, if a formula or its slope is undefined there, to where none is. */
export function definedStart(mpec: Mpec, start: Float64Array, bounds: Bounds = mpec): Float64Array {
  const clamped = withinBounds(bounds, start);
  if (isDefined(mpec, clamped)) return clamped;

  const random = uniformStream(1);
  for (let draw = 0; draw < DRAWS_PER_MAGNITUDE; draw++) {
    for (const magnitude of MAGNITUDES) {
      const x = pointNear(clamped, bounds, () => 2 * magnitude, draw === 0 ? () => FIRST_DRAW : random);
      if (isDefined(mpec, x)) return x;
    }
  }
  const culprit = mpec.values(clamped).findIndex((value) => !Number.isFinite(value));
  throw InputError.at(
    placeOf(mpec, culprit),
    'This has no finite value at the start or at any point tried around it. Give the variables a start or bounds where it is defined, and check that no shock can make it undefined.',
  );
}

export function isDefined(mpec: Mpec, x: Float64Array): boolean {
  return allFinite(mpec.values(x)) && mpec.derivatives(x).rows.every((row) => allFinite(row.value));
}

function placeOf({ firstPair }: Mpec, row: number): Path {
  if (row <= 0) return ['objective', 'formula'];
  return row < firstPair ? ['constraints', row - 1] : ['equilibrium', row - firstPair, 'formula'];
}

/** A repeatable series of other starts, alternately near a given point and across the variables' natural range. */
export function otherStarts(bounds: Bounds, sizes: Sizes): (centre: Float64Array) => Float64Array {
  const random = uniformStream(1);
  let count = 0;
  return (centre) => {
    const reach = RADII[count++ % RADII.length];
    return pointNear(centre, bounds, (j) => reach * Math.max(sizes.variables[j], Math.abs(centre[j])), random);
  };
}

/** Each variable lies a `share` of the way across what its bounds and its radius allow. */
function pointNear(
  centre: Float64Array,
  bounds: Bounds,
  radius: (j: number) => number,
  share: () => number,
): Float64Array {
  return centre.map((value, j) => {
    const [low, high] = [Math.max(bounds.lower[j], value - radius(j)), Math.min(bounds.upper[j], value + radius(j))];
    return low + (high - low) * share();
  });
}
