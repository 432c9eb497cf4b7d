import { sumOf } from '../numerics';

const LEAST_PIVOT = 1e-10;
export const zeros = (size) => new Float64Array(size);

/** Each row gives a basic variable in terms of the others, with its constant last. This swaps one of each. */
function exchange(rows, r, c) {
  const lead = rows[r];
  const factor = -1 / lead[c];
  lead[c] = -1;
  for (let j = 0; j < lead.length; j++) lead[j] *= factor;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const weight = row[c];
    if (i === r || weight === 0) continue;
    row[c] = 0;
    for (let j = 0; j < lead.length; j++) row[j] += weight * lead[j];
  }
}

function rowOf(coefficients, ...rest) {
  const row = zeros(coefficients.length + rest.length);
  row.set(coefficients);
  row.set(rest, coefficients.length);
  return row;
}

/** Lemke's method for 0 ≤ z ⟂ Mz + q ≥ 0. Undefined where it ends on a ray. */
export function lemke(M, q) {
  const n = q.length;
  const z = zeros(n);
  // An uneven covering vector keeps ratios from tying.
  const rows = M.map((row, i) => rowOf(row, 1 + ((i * 0.6180339887) % 1), q[i]));
  // Slacks are 0 to n − 1, their complements follow, and 2n is the artificial variable.
  const basic = rows.map((_, i) => i);
  const outside = [...basic.map((i) => n + i), 2 * n];
  let [r, c] = [0, n];
  for (let i = 1; i < n; i++) if (q[i] / rows[i][n] < q[r] / rows[r][n]) r = i;
  if (n === 0 || q[r] >= 0) return z;
  const artificial = r;
  for (let pivots = 0; pivots < 30 * n; pivots++) {
    exchange(rows, r, c);
    const left = basic[r];
    basic[r] = outside[c];
    outside[c] = left;
    if (left === 2 * n || rows[artificial][n + 1] < 1e-12) {
      for (let i = 0; i < n; i++) if (basic[i] >= n && basic[i] < 2 * n) z[basic[i] - n] = Math.max(rows[i][n + 1], 0);
      return z;
    }
    c = outside.indexOf((left + n) % (2 * n));
    let least = Infinity;
    for (let i = 0; i < n; i++) {
      const ratio = rows[i][c] < -LEAST_PIVOT ? (Math.max(rows[i][n + 1], 0) + 1e-14) / -rows[i][c] : Infinity;
      if (ratio < least) [least, r] = [ratio, i];
    }
    if (least === Infinity) return undefined;
  }
}

/** The d of least costs·d with every `slack + along·d ≥ 0`, where d = 0 is feasible: the simplex method with Bland's rule. */
export function cheapestShift(costs, limits) {
  const signed = (values) => values.flatMap((value) => [value, -value]);
  const n = 2 * costs.length;
  const rows = [...limits.map(({ along, slack }) => rowOf(signed(along), Math.max(slack, 0))), rowOf(signed(costs), 0)];
  const outside = Array.from({ length: n }, (_, j) => j);
  const basic = limits.map((_, i) => n + i);
  for (let pivots = 0; pivots < 50 * n; pivots++) {
    let [r, c, least] = [-1, -1, Infinity];
    for (let j = 0; j < n; j++) if (rows.at(-1)[j] < -1e-12 && (c < 0 || outside[j] < outside[c])) c = j;
    if (c < 0) break;
    for (let i = 0; i < basic.length; i++) {
      if (rows[i][c] > -LEAST_PIVOT) continue;
      const ratio = Math.max(rows[i][n], 0) / -rows[i][c];
      if (ratio < least || (ratio === least && basic[i] < basic[r])) [least, r] = [ratio, i];
    }
    if (r < 0) break;
    exchange(rows, r, c);
    [basic[r], outside[c]] = [outside[c], basic[r]];
  }
  const valueOf = (variable) => rows[basic.indexOf(variable)]?.[n] ?? 0;
  return costs.map((_, j) => valueOf(2 * j) - valueOf(2 * j + 1));
}

/** The weights, none negative, whose sum of columns is nearest to a target, and the largest miss. */
export function nearestMix(columns, target) {
  const dot = (a, b) => sumOf(a, (value, k) => value * b[k]);
  const gram = columns.map((a) => columns.map((b) => dot(a, b)));
  const weights = [
    ...(lemke(
      gram,
      columns.map((a) => -dot(a, target)),
    ) ?? zeros(columns.length)),
  ];
  const misses = target.map((value, k) => Math.abs(value - sumOf(columns, (a, j) => weights[j] * a[k])));
  return { weights, miss: Math.max(...misses) };
}
