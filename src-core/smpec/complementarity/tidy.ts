import { clamp } from '../../support/numbers';
import { iterateAt, TOLERANCE, type Iterate } from './active-set';
import type { Scales } from './scales';
import { rowMagnitudes, type System } from './system';

/** As a share of a variable's size. */
const SPECK = 1e-13;
/** A function whose value is this share of its terms is small only because they all are. */
const UNBALANCED = 1e-3;

/** The plainest of the solutions next to this one. Each change is kept only if the conditions hold as well after it. */
export function tidiest(system: System, scales: Scales, solution: Iterate): Iterate {
  return [withoutSpecks, atLimits, nearestToZero].reduce((found, change) => {
    const x = change(system, found, scales);
    let same = 0;
    while (same < x.length && x[same] === found.x[same]) same++;
    if (same === x.length) return found;
    const changed = iterateAt(system, scales, x);
    return changed.residual <= Math.max(found.residual, TOLERANCE / 100) ? changed : found;
  }, solution);
}

/** A row that holds only in the limit, at which another is far from holding. Beside a double root, the others all but hold there. */
export function rowInLimitOnly(system: System, scales: Scales, found: Iterate): number | undefined {
  const row = unbalancedRows(system, found).at(0);
  const isNear = row === undefined || iterateAt(system, scales, atLimits(system, found)).residual < UNBALANCED;
  return isNear ? undefined : row;
}

/** The rows that hold only as their variables tend to zero. */
function unbalancedRows(system: System, { x, values, slopes, misses }: Iterate): number[] {
  const terms = rowMagnitudes(system, slopes, x);
  const rows: number[] = [];
  for (let j = 0; j < misses.length; j++)
    if (misses[j] > 0 && Math.abs(values[j]) > UNBALANCED * terms[j]) rows.push(j);
  return rows;
}

/** Puts the variables of those rows at zero. That fails where a multiplier grows without limit as they near it. */
function atLimits(system: System, found: Iterate): Float64Array {
  const { lower, upper, unknowns, pattern } = system;
  const rows = new Set(unbalancedRows(system, found));
  const x = found.x.slice();
  if (rows.size > 0)
    for (const j of unknowns)
      for (let at = pattern.starts[j]; at < pattern.starts[j + 1]; at++)
        if (found.slopes[at] !== 0 && rows.has(pattern.items[at])) x[j] = clamp(0, lower[j], upper[j]);
  return x;
}

/** What rounding left beside zero or a bound is put there. */
function withoutSpecks({ lower, upper, unknowns }: System, found: Iterate, scales: Scales): Float64Array {
  const x = found.x.slice();
  for (const j of unknowns) {
    const speck = SPECK * scales.variables[j];
    if (x[j] - lower[j] < speck) x[j] = lower[j];
    else if (upper[j] - x[j] < speck) x[j] = upper[j];
    else if (Math.abs(x[j]) < speck) x[j] = 0;
  }
  return x;
}

/**
 * A variable that only presses others against their bounds may be as large as it likes, as the shadow price of a capacity
 * of zero may. The path ends anywhere in that range. Its end is what one more unit would be worth.
 */
function nearestToZero({ own, lower, upper, unknowns, pattern }: System, found: Iterate): Float64Array {
  const { starts, items } = pattern;
  const [x, values] = [found.x.slice(), found.values.slice()];
  for (const j of unknowns) {
    if (x[j] === lower[j] || x[j] === upper[j] || Number.isFinite(x[j] > 0 ? upper[j] : lower[j])) continue;
    const target = clamp(0, lower[j], upper[j]);
    let share = 1;
    for (let at = starts[j]; at < starts[j + 1] && share > 0; at++) {
      const [i, change] = [items[at], found.slopes[at] * (target - x[j])];
      if (change === 0) continue;
      const side = i >= own ? 0 : x[i] === lower[i] ? 1 : x[i] === upper[i] ? -1 : 0;
      share = side * change < 0 ? Math.min(share, -values[i] / change) : 0;
    }
    if (!(share > 0)) continue;
    for (let at = starts[j]; at < starts[j + 1]; at++) values[items[at]] += share * found.slopes[at] * (target - x[j]);
    x[j] = share === 1 ? target : x[j] + share * (target - x[j]);
  }
  return x;
}
