import { allFinite, dot, indices, maxAbs } from '../support/numbers';
import { leastViolation } from '../linear/least-violation';
import { SUM_ROUNDING } from '../linear/orthogonal';
import { project, type HalfSpace, type Projection } from '../linear/projection';
import { isLarge } from '../linear/size';
import { combineRows, plusMultiple, rowTimes, scaledRow, termSizes, unitRow } from '../linear/vectors';
import { withinBounds, type Effort, type Nlp } from './problem';

/** The inequality `sign·function[row] ≤ 0`. An equality is two of them. */
export interface Inequality {
  row: number;
  sign: 1 | -1;
}

export interface ConvexInequalities {
  affine: Inequality[];
  /** Convex at least along the affine equalities. */
  curved: Inequality[];
}

/** Rounds of linearising. A cut at least halves the distance to a quadratic's set, and Newton steps do better. */
const MOST_ROUNDS = 30;
/** Relative to the point's size: a correction this small means that the point is feasible. */
const NEGLIGIBLE_STEP = 1e-10;
/** A contradiction must exceed this share of the terms behind it, which is far above their rounding. */
const CLEAR_MARGIN = 1e-11;

export function inequalitiesOf({ isEquality }: Nlp): Inequality[] {
  return indices(isEquality.length)
    .slice(1)
    .flatMap((row) => (isEquality[row] ? ([1, -1] as const) : ([1] as const)).map((sign) => ({ row, sign })));
}

/**
 * Whether Farkas's certificate shows that no point within the bounds meets some convex inequalities. Each lies above its
 * tangent planes, so it is enough that those contradict one another. More are added wherever they still leave room.
 */
export function provesInfeasible(nlp: Nlp, { affine, curved }: ConvexInequalities, near: Float64Array): boolean {
  const origin = withinBounds(nlp, near);
  const halfSpaces = [...boundsAround(nlp, origin), ...(tangentsAt(nlp, affine, origin) ?? [])];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const projection = nearPointIn(halfSpaces, origin.length);
    if (projection.status === 'empty') return isFarkasCertificate(nlp, origin, halfSpaces, projection.weights);
    if (projection.status === 'stalled') return false;
    const step = projection.point;
    const cuts = (tangentsAt(nlp, curved, plusMultiple(origin, step, 1)) ?? [])
      .filter(({ offset }) => offset > NEGLIGIBLE_STEP * (1 + maxAbs(step)))
      .map(({ normal, offset }) => ({ normal, offset: offset - rowTimes(normal, step) }));
    if (cuts.length === 0) return false;
    for (const cut of cuts) halfSpaces.push(cut);
  }
  return false;
}

/** A feasible point by Newton's method, which reaches sets that are too thin or too far for an ℓ₁ penalty to pull towards. */
export function restoreFeasibility(nlp: Nlp, near: Float64Array, effort: Effort): Float64Array | undefined {
  let x = withinBounds(nlp, near);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const tangents = tangentsAt(nlp, inequalitiesOf(nlp), x);
    const projection = tangents && nearPointIn([...boundsAround(nlp, x), ...tangents], x.length);
    effort.addIteration(nlp, projection?.operations ?? 0);
    if (projection?.status !== 'feasible') return undefined;
    x = withinBounds(nlp, plusMultiple(x, projection.point, 1));
    if (maxAbs(projection.point) <= NEGLIGIBLE_STEP * (1 + maxAbs(x))) return x;
  }
  return undefined;
}

function nearPointIn(halfSpaces: HalfSpace[], dimension: number): Projection {
  return (isLarge(dimension) ? leastViolation : project)(halfSpaces, dimension);
}

/** Checked apart from how the weights were found. The normals must cancel in every variable, to its own rounding. */
function isFarkasCertificate(nlp: Nlp, origin: Float64Array, halfSpaces: HalfSpace[], weights: Float64Array): boolean {
  const normals = halfSpaces.map(({ normal }) => normal);
  const offsets = halfSpaces.map(({ offset }) => offset);
  const slopes = combineRows(normals, weights, origin.length);
  const terms = termSizes(normals, weights, origin.length);
  let least = dot(weights, offsets);
  slopes.forEach((slope, j) => {
    if (Math.abs(slope) > SUM_ROUNDING * terms[j])
      least += slope * ((slope > 0 ? nlp.lower : nlp.upper)[j] - origin[j]);
  });
  return least > CLEAR_MARGIN * (dot(weights, offsets.map(Math.abs)) + dot(terms, origin.map(Math.abs)));
}

/** In steps from `x`, with fixed variables left out. Nothing where a function is undefined. */
function tangentsAt(nlp: Nlp, inequalities: Inequality[], x: Float64Array): HalfSpace[] | undefined {
  const values = nlp.values(x);
  const { rows } = nlp.derivatives(x);
  const tangents = inequalities.map(({ row, sign }) => {
    const { index } = rows[row];
    const value = rows[row].value.map((slope, k) => (nlp.lower[index[k]] < nlp.upper[index[k]] ? slope : 0));
    const factor = sign / (maxAbs(value) === 0 ? 1 : maxAbs(value));
    return { normal: scaledRow({ index, value }, factor), offset: factor * values[row] };
  });
  return tangents.every(({ normal, offset }) => Number.isFinite(offset) && allFinite(normal.value))
    ? tangents
    : undefined;
}

function boundsAround({ lower, upper }: Nlp, x: Float64Array): HalfSpace[] {
  return indices(x.length)
    .filter((j) => lower[j] < upper[j])
    .flatMap((j) => [
      { normal: unitRow(j, -1), offset: lower[j] - x[j] },
      { normal: unitRow(j), offset: x[j] - upper[j] },
    ])
    .filter(({ offset }) => offset > -Infinity);
}
