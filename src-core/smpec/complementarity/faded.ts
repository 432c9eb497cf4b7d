import { lazily } from '../../support/memo';
import type { Scales } from './scales';
import type { System } from './system';

/**
 * A root is in doubt this many sizes out with terms below this share of their usual size, and anywhere with terms that
 * underflow. It is tested by this relative move.
 */
const FADED = { distance: 30, terms: 1e-10, underflow: 1e-290, exponential: 1e-200, move: 1e-6 };

/**
 * Far out, a function that only tends to zero underflows, or its terms cancel exactly. Unlike at a root, a small move then
 * does not change it as its slopes say.
 */
export function fadedRows(
  system: System,
  scales: Scales,
  { x, values, slopes }: Record<'x' | 'values' | 'slopes', Float64Array>,
  terms: Float64Array,
): number[] {
  if (!system.isCurved.includes(true)) return [];
  const { starts, items } = system.pattern;
  const hasUnderflow = lazily(() => system.exponentialsAt(x).some((value) => value < FADED.exponential));
  const suspects = system.unknowns.filter(
    (j) =>
      system.isCurved[j] &&
      (Math.abs(x[j]) > FADED.distance * scales.variables[j]
        ? terms[j] <= FADED.terms * scales.rows[j]
        : x[j] !== 0 && terms[j] < FADED.underflow && hasUnderflow()) &&
      x[j] !== system.lower[j] &&
      x[j] !== system.upper[j],
  );
  if (suspects.length === 0) return [];
  const [moved, expected] = [x.slice(), new Float64Array(system.size)];
  for (const j of suspects) moved[j] *= 1 - FADED.move;
  const there = system.values(moved);
  for (let j = 0; j < system.size; j++)
    if (moved[j] !== x[j])
      for (let at = starts[j]; at < starts[j + 1]; at++) expected[items[at]] += slopes[at] * (moved[j] - x[j]);
  return [...suspects].filter((j) => !(Math.abs(there[j] - values[j] - expected[j]) < Math.abs(expected[j]) / 2));
}
