import { best, clamp, indices, maxAbs } from '../support/numbers';
import { combineRows, plusMultiple, type SparseRow } from '../linear/vectors';
import { hessianDiagonal, largestCurvatures, withinBounds } from '../optimize/problem';
import { bracketedRoot, closerEnd } from '../optimize/root';
import type { Sizes } from '../optimize/scaling';
import { affordable } from './affordable';
import type { Mpec } from './compile';
import { isDefined } from './starts';

/** A slope is no guide if its tangent misplaces the root by more than this factor. */
const MISLEADING = 30;
/** Distances at which a root is sought. Nothing is known of the units yet, so they span all that a model may use. */
const ROOT_SCAN = { from: 1e-9, to: 1e16, ratio: 8 };
/** In a variable's own size. The steps are finer, since a well in the objective, unlike a change of sign, can be stepped over. */
const WELL_SCAN = { from: 1e-2, to: 1e4, ratio: 1.2 };
/** A root only has to be placed within the stretch where its function has a slope. */
const ROOT_PRECISION = 1e-9;
/** The objective is flat in a variable if its slope and curvature there are below this share of its size. */
const FLAT = 1e-10;
/** A function has bent where its slope has changed by this share. */
const BENT = 0.2;
const TAIL = { fading: 10, halvings: 16 };
/** Each scan is some tens of evaluations, so only this many variables are scanned one by one. */
const MOST_SCANNED = 20;

/**
 * Far from its root a function such as a smoothed probability is flat, and its slope tells neither where the root is nor
 * how large the variables are. This moves a point to the root of each such constraint or pair that `isWanted`.
 */
export function offPlateaus(
  mpec: Mpec,
  start: Float64Array,
  isWanted: (row: number, value: number) => boolean,
): Float64Array {
  if (!mpec.degrees.some((degree, row) => row > 0 && degree > 2)) return start;
  let here = survey(mpec, start);
  let scansLeft = affordable('tasks', mpec);
  for (let row = 1; row < mpec.degrees.length && scansLeft > 0; row++) {
    const value = here.values[row];
    if (mpec.degrees[row] < 3 || value === 0 || !isWanted(row, value)) continue;
    const steepest = maxAbs(here.rows[row].value);
    if (here.curvatures[row] * (Math.abs(value) / steepest) <= steepest * MISLEADING && steepest > 0) continue;
    scansLeft--;
    const root = rootBeyondPlateau(mpec, row, here);
    if (root) here = survey(mpec, root);
  }
  return here.x;
}

/** By function, at a point. A curvature is the largest along any one variable. */
interface Survey {
  x: Float64Array;
  values: Float64Array;
  rows: SparseRow[];
  curvatures: number[];
}

function survey(mpec: Mpec, x: Float64Array): Survey {
  const derivatives = mpec.derivatives(x);
  const curvatures = largestCurvatures(derivatives, (value, i, j) => (i === j ? Math.abs(value) : 0));
  return { x, values: mpec.values(x), rows: derivatives.rows, curvatures };
}

function rootBeyondPlateau(mpec: Mpec, row: number, { x, values, rows }: Survey): Float64Array | undefined {
  const [value, slopes] = [values[row], rows[row]];
  const steepest = maxAbs(slopes.value);
  const tangentRoot = Math.abs(value) / steepest;
  const along = (weights: ArrayLike<number>): Float64Array =>
    combineRows([{ index: slopes.index, value: Float64Array.from(weights) }], [1], x.length);
  const axes = indices(Math.min(slopes.index.length, MOST_SCANNED)).map((axis) =>
    along(slopes.value.map((_, k) => (k === axis ? 1 : 0))),
  );
  const directions =
    steepest > 0
      ? [along(slopes.value.map((slope) => (-Math.sign(value) * slope) / steepest))]
      : [along(slopes.value.map(() => 1)), ...(axes.length > 1 ? axes : [])].flatMap((up) => [
          up,
          up.map((own) => -own),
        ]);
  for (const direction of directions) {
    const at = (distance: number): Float64Array => withinBounds(mpec, plusMultiple(x, direction, distance));
    const distance = firstRoot((own) => mpec.values(at(own))[row], value, tangentRoot / MISLEADING);
    if (distance !== undefined && isDefined(mpec, at(distance))) return at(distance);
  }
  return undefined;
}

/**
 * A function that is all but straight at a point, as log(1 + exp(x)) is far from zero, has a vanishing curvature that
 * suggests absurd sizes for its variables. This moves the point to where such a function really bends.
 */
export function towardsBends(mpec: Mpec, start: Float64Array): Float64Array {
  const rows = indices(mpec.degrees.length).filter((row) => mpec.degrees[row] > 2);
  return rows.slice(0, MOST_SCANNED).reduce((x, row) => nearestBend(mpec, row, x) ?? x, start);
}

function nearestBend(mpec: Mpec, row: number, x: Float64Array): Float64Array | undefined {
  const derivatives = mpec.derivatives(x);
  const { index, value } = derivatives.rows[row];
  const curvatures = hessianDiagonal(derivatives, row, x.length);
  // The distance over which the slope should stay much as it is, if the curvature is to be believed.
  const straightFor = (k: number): number =>
    curvatures[index[k]] > 0 ? Math.abs(value[k]) / curvatures[index[k]] / MISLEADING ** 2 : 0;
  const k = best(indices(index.length), straightFor);
  if (k === undefined || !(straightFor(k) > Math.abs(x[index[k]]))) return undefined;
  for (const side of [1, -1]) {
    const at = (distance: number): Float64Array => withinBounds(mpec, x.with(index[k], x[index[k]] + side * distance));
    const bending = (distance: number): number =>
      Math.abs(mpec.derivatives(at(distance)).rows[row].value[k] / value[k] - 1) - BENT;
    const distance =
      bending(Math.min(straightFor(k), ROOT_SCAN.to)) > 0 ? firstRoot(bending, -BENT, straightFor(k)) : undefined;
    if (distance !== undefined && isDefined(mpec, at(distance))) return at(distance);
  }
  return undefined;
}

function firstRoot(f: (distance: number) => number, atZero: number, furthest: number): number | undefined {
  let [low, atLow] = [0, atZero];
  for (const high of scan(ROOT_SCAN).filter((distance) => distance / ROOT_SCAN.ratio < furthest)) {
    const atHigh = f(high);
    if (Number.isNaN(atHigh)) continue;
    if (atHigh > 0 !== atZero > 0) return closerEnd(bracketedRoot(f, { low, high, atLow, atHigh }, ROOT_PRECISION));
    [low, atLow] = [high, atHigh];
  }
  return undefined;
}

/**
 * In a tail like that of exp(−x), the slopes suggest a size beside which x itself would pass for zero. This halves each
 * variable until the objective rises, and keeps a move that gains far more than the slope and the curvature foretell.
 */
export function outOfTails(mpec: Mpec, start: Float64Array): Float64Array {
  if (mpec.degrees[0] < 3) return start;
  const derivatives = mpec.derivatives(start);
  const [row] = derivatives.rows;
  const curvatures = hessianDiagonal(derivatives, 0, start.length);
  const slopes = combineRows([row], [1], start.length);
  // A tail's slope fades many times over between zero and x, as the curvature shows.
  const suspects = row.index.filter(
    (j) =>
      !mpec.paired.has(j) &&
      clamp(start[j] / 2, mpec.lower[j], mpec.upper[j]) !== start[j] &&
      curvatures[j] * Math.abs(start[j]) >= TAIL.fading * Math.abs(slopes[j]),
  );
  let [x, objective] = [start, mpec.values(start)[0]];
  for (const j of suspects.slice(0, affordable('evaluations', mpec) / TAIL.halvings)) {
    let [inner, lowest] = [x, objective];
    for (let k = 0; k < TAIL.halvings; k++) {
      const next = withinBounds(mpec, inner.with(j, inner[j] / 2));
      const [there] = mpec.values(next);
      if (!(there <= lowest)) break;
      [inner, lowest] = [next, there];
    }
    if (objective - lowest > MISLEADING * curvatures[j] * start[j] ** 2 && isDefined(mpec, inner))
      [x, objective] = [inner, lowest];
  }
  return x;
}

/** Where the objective is flat in a variable, as in the tail of a bell curve: the lowest point along it, if that is lower. */
export function startsBelowPlateau(mpec: Mpec, sizes: Sizes, x: Float64Array): Float64Array[] {
  if (mpec.degrees[0] < 3) return [];
  const objective = mpec.values(x)[0];
  const { index, value } = mpec.derivatives(x).rows[0];
  const curvatures = hessianDiagonal(mpec.derivatives(x), 0, x.length);
  const sizeOf = (j: number): number => Math.max(sizes.variables[j], Math.abs(x[j]));
  // The size of an objective that is all tail is that of the well, which only the scan can show.
  const change = (j: number, k: number): number => Math.abs(value[k]) * sizeOf(j) + curvatures[j] * sizeOf(j) ** 2;
  const mayBeFlat = (j: number, k: number): boolean => change(j, k) <= FLAT * Math.max(1, Math.abs(objective));
  return Array.from(index)
    .filter(mayBeFlat)
    .slice(0, Math.min(MOST_SCANNED, affordable('tasks', mpec)))
    .flatMap((j) => {
      const places = scan(WELL_SCAN).flatMap((distance) => [
        x[j] + distance * sizeOf(j),
        x[j] - distance * sizeOf(j),
        x[j] / (1 + distance),
      ]);
      const points = [...new Set(places.map((place) => clamp(place, mpec.lower[j], mpec.upper[j])))].map((place) =>
        x.with(j, place),
      );
      const lowest = best(points, (point) => -mpec.values(point)[0]);
      return lowest && mpec.values(lowest)[0] < objective && isDefined(mpec, lowest) ? [lowest] : [];
    });
}

function scan({ from, to, ratio }: typeof ROOT_SCAN): number[] {
  return indices(Math.ceil(Math.log(to / from) / Math.log(ratio)) + 1).map((k) => from * ratio ** k);
}
