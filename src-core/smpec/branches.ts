import { clamp } from '../support/numbers';
import { rowPlusUnit, scaledRow } from '../linear/vectors';
import type { Nlp } from '../optimize/problem';
import type { Scaled } from '../optimize/scaling';
import type { Mpec } from './compile';

/**
 * How a pair y ⟂ F is met. `lower`: y at its lower bound and F ≥ 0. `upper`: the mirror image.
 * `zero`: F = 0. `open`: only what all of those have in common.
 */
export type Side = 'lower' | 'upper' | 'zero' | 'open';
export type Branch = readonly Side[];

/** `factor·function[source]`, times `(x[variable] − bound)` if it is a product. */
interface Row {
  source: number;
  factor: number;
  isEquality: boolean;
  product?: { variable: number; bound: number };
}

export interface BranchNlp extends Nlp {
  /** By function. */
  rows: Row[];
  /** Multipliers of the MPEC's functions from those of this program's rows, and back. */
  toMpec(multipliers: Float64Array, x: Float64Array): Float64Array;
  fromMpec(multipliers: Float64Array): Float64Array;
}

export function sidesOf({ lower, upper }: Mpec, variable: number): Side[] {
  if (lower[variable] === upper[variable]) return ['open'];
  return (['lower', 'zero', 'upper'] as const).filter(
    (side) => side === 'zero' || Number.isFinite(side === 'lower' ? lower[variable] : upper[variable]),
  );
}

/** By how much each pair misses complementarity. */
export function naturalResiduals(mpec: Mpec, scaled: Scaled, x: Float64Array): number[] {
  const { lower, upper } = scaled;
  const values = scaled.values(x);
  return mpec.pairs.map(({ variable: j, row }) => Math.abs(clamp(values[row], x[j] - upper[j], x[j] - lower[j])));
}

/** The branch that a point in scaled units is closest to. */
export function nearestBranch(mpec: Mpec, scaled: Scaled, x: Float64Array): Side[] {
  const { lower, upper } = scaled;
  const values = scaled.values(x);
  return mpec.pairs.map(({ variable: j, row }) => {
    if (lower[j] === upper[j]) return 'open';
    return x[j] - values[row] <= lower[j] ? 'lower' : x[j] - values[row] >= upper[j] ? 'upper' : 'zero';
  });
}

/** The smooth program on one branch. */
export function branchNlp(mpec: Mpec, scaled: Scaled, branch: Branch): BranchNlp {
  const lower = scaled.lower.slice();
  const upper = scaled.upper.slice();
  const rows = mpec.pairs.flatMap(({ variable, row }, i): Row[] => {
    if (branch[i] === 'open') return signRows(mpec, variable, row);
    if (branch[i] === 'lower') upper[variable] = lower[variable];
    if (branch[i] === 'upper') lower[variable] = upper[variable];
    return [{ source: row, factor: branch[i] === 'lower' ? -1 : 1, isEquality: branch[i] === 'zero' }];
  });
  return { ...assemble(mpec, scaled, rows), lower, upper };
}

/** Scholtes's relaxation, (y − bound)·F ≤ t, where t is `relaxationRatio` times the barrier parameter. */
export function relaxedNlp(mpec: Mpec, scaled: Scaled, relaxationRatio: number): BranchNlp {
  const rows = mpec.pairs.flatMap(({ variable, row }): Row[] => {
    const bounds =
      scaled.lower[variable] < scaled.upper[variable]
        ? [scaled.lower[variable], scaled.upper[variable]].filter(Number.isFinite)
        : [];
    const products = bounds.map((bound) => ({
      source: row,
      factor: 1 / Math.max(1, Math.abs(bound)),
      isEquality: false,
      product: { variable, bound },
    }));
    return [...signRows(mpec, variable, row), ...products];
  });
  const nlp = assemble(mpec, scaled, rows);
  return { ...nlp, relaxation: nlp.rows.map(({ product }) => (product ? relaxationRatio : 0)) };
}

/** What F satisfies on every branch. */
function signRows({ lower, upper }: Mpec, variable: number, source: number): Row[] {
  const [hasLower, hasUpper] = [lower[variable] > -Infinity, upper[variable] < Infinity];
  return hasLower && hasUpper ? [] : [{ source, factor: hasLower ? -1 : 1, isEquality: !hasLower && !hasUpper }];
}

function assemble(mpec: Mpec, scaled: Scaled, pairRows: Row[]): BranchNlp {
  const count = mpec.isEquality.length;
  const own = mpec.isEquality
    .slice(0, mpec.firstPair)
    .map((isEquality, source): Row => ({ source, factor: 1, isEquality }));
  const rows = [...own, ...pairRows];
  const hasProducts = rows.some((row) => row.product);
  const weight = ({ factor, product }: Row, x: Float64Array): number =>
    product ? factor * (x[product.variable] - product.bound) : factor;
  const toMpec = (multipliers: ArrayLike<number>, x: Float64Array): Float64Array => {
    const combined = new Float64Array(count);
    for (let r = 0; r < rows.length; r++) combined[rows[r].source] += multipliers[r] * weight(rows[r], x);
    return combined;
  };
  return {
    lower: scaled.lower,
    upper: scaled.upper,
    cost: scaled.cost,
    isEquality: rows.map((row) => row.isEquality),
    rows,
    toMpec,
    fromMpec: (multipliers) =>
      new Float64Array(rows.map((row) => (row.product ? 0 : row.factor * multipliers[row.source]))),
    values(x) {
      const inner = scaled.values(x);
      const values = new Float64Array(rows.length);
      for (let r = 0; r < rows.length; r++) values[r] = weight(rows[r], x) * inner[rows[r].source];
      return values;
    },
    derivatives(x) {
      const inner = scaled.derivatives(x);
      const values = hasProducts ? scaled.values(x) : x;
      return {
        rows: rows.map((row) =>
          row.product
            ? rowPlusUnit(inner.rows[row.source], weight(row, x), row.product.variable, row.factor * values[row.source])
            : scaledRow(inner.rows[row.source], row.factor),
        ),
        forEachHessianEntry(weights, visit) {
          inner.forEachHessianEntry(toMpec(weights, x), visit);
          rows.forEach(({ source, factor, product }, r) => {
            if (!product) return;
            const { index, value } = inner.rows[source];
            const y = product.variable;
            index.forEach((j, k) =>
              visit(Math.max(j, y), Math.min(j, y), weights[r] * factor * value[k] * (j === y ? 2 : 1), r),
            );
          });
        },
      };
    },
  };
}
