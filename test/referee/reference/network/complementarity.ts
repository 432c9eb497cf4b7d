import { lemke, zeros } from './pivoting';

const RESIDUAL = 1e-9;
const ITERATIONS = 60;

function residualOf(z, values, upper) {
  let worst = 0;
  for (let i = 0; i < z.length; i++)
    worst = Math.max(worst, Math.abs(Math.max(Math.min(z[i], values[i]), z[i] - upper[i])));
  return worst;
}

/** Solves the conditions as linearised at z, with a pull towards z. Each upper bound gets a multiplier. */
function linearised(z, values, jacobian, upper, pull) {
  const n = z.length;
  const bounded = [...upper.keys()].filter((i) => upper[i] < Infinity);
  const size = n + bounded.length;
  const [M, q] = [Array.from({ length: size }, () => zeros(size)), zeros(size)];
  for (let i = 0; i < n; i++) {
    M[i].set(jacobian[i]);
    M[i][i] += pull;
    q[i] = values[i];
    for (let j = 0; j < n; j++) q[i] -= M[i][j] * z[j];
  }
  bounded.forEach((i, k) => ([M[i][n + k], M[n + k][i], q[n + k]] = [1, -1, upper[i]]));
  return lemke(M, q)?.subarray(0, n);
}

/**
 * Josephy's Newton method for 0 ≤ z ≤ upper, complementary to `conditions(z).values`. It leaves out points that are not
 * `allowed` as a step from the last, and returns undefined where it does not converge.
 */
export function solveConditions({ conditions, upper, allowed }, start) {
  let [z, at] = [start, conditions(start)];
  let residual = Infinity;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const jacobian = at.jacobian();
    let target;
    for (const pull of [0, 1e-4, 1e-2, 1, 100]) target ??= linearised(z, at.values, jacobian, upper, pull);
    if (!target) return undefined;
    const [from, before] = [z, residual];
    // Full steps come first: the residual often rises on the way to the right set of active conditions.
    const shortest = iteration < 6 ? 1 : 0.1;
    for (let step = 1; step > 1e-9; step /= 2) {
      const trial = from.map((value, i) => value + step * (target[i] - value));
      if (!allowed(trial, from)) continue;
      [z, at] = [trial, conditions(trial)];
      residual = residualOf(z, at.values, upper);
      if (residual < before || step <= shortest) break;
    }
    if (residual < RESIDUAL) return { z, ...at };
    if (!Number.isFinite(residual)) return undefined;
  }
}
