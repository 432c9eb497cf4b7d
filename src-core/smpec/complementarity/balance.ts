import { allFinite } from '../../support/numbers';
import type { System } from './system';

/** The point with each of the variables in question at a power of ten. */
type PointAt = (decadeOf: (place: number) => number) => Float64Array;

/** In powers of ten: how far from one a common size is sought, and how far from that a variable's own. */
const MOST_DECADES = { common: 18, own: 8 };
const HALVINGS = 4;

/** For each of these variables, the power of ten at which its function turns from negative, or else the common one. */
export function balancingDecades(system: System, variables: Int32Array, at: PointAt): Float64Array {
  const common = commonDecade(system, variables, at);
  const decades = new Float64Array(variables.length).fill(common);
  const [below, above] = [decades.map(() => -Infinity), decades.map(() => Infinity)];
  for (let round = 0; round < MOST_DECADES.own + HALVINGS; round++) {
    const values = system.values(at((k) => decades[k]));
    variables.forEach((j, k) => {
      (values[j] < 0 ? below : above)[k] = decades[k];
      decades[k] = above[k] - below[k] < Infinity ? (below[k] + above[k]) / 2 : decades[k] + (values[j] < 0 ? 1 : -1);
    });
  }
  const found = below.map((decade, k) => (above[k] - decade < Infinity ? decade : common));
  return allFinite(system.values(at((k) => found[k]))) ? found : found.fill(common);
}

/** The power of ten at which most of the functions change sign, or else the nearest to 0 where all are defined. */
function commonDecade(system: System, variables: Int32Array, at: PointAt): number {
  let nearest: { decade: number; balance: number } | undefined;
  for (let k = 0; k <= 2 * MOST_DECADES.common; k++) {
    const decade = k % 2 === 0 ? k / 2 : -(k + 1) / 2;
    const values = system.values(at(() => decade));
    // Zeros throughout are what underflow leaves.
    if (!allFinite(values) || variables.every((j) => values[j] === 0)) continue;
    const balance = Math.sign(variables.reduce((total, j) => total + Math.sign(values[j]), 0));
    nearest ??= { decade, balance };
    if (balance === -nearest.balance) return decade;
  }
  return nearest?.decade ?? 0;
}
