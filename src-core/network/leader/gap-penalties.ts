import type { Objective, QuadraticProgram } from '../../optimize/quadratic-program';
import { indices } from '../../support/numbers';
import type { Layout } from '../followers/layout';
import { NONE } from '../route-graph';

/**
 * The duality gap of a group of followers in one state: the sum of the products of their complementarity pairs. It is
 * their own terms in the relaxation's objective, less their revenue.
 */
export interface DualityGap {
  /** Variables of the program. */
  variables: number[];
  sales: Sale[];
}

interface Sale {
  /** The variables of the sale and of its market's total, and the place of their product in the objective. */
  quantity: number;
  total: number;
  product: number;
  /** Its revenue is (intercept − slope·total)·quantity. */
  intercept: number;
  slope: number;
  conduct: number;
}

/** The share of a market's curvature that the penalties may use up. */
const MOST_USED = 0.99;
const FITTING_ROUNDS = 6;

/**
 * By follower's variable, its group, or `NONE` if its gap must keep a weight of one. Shippers that share a capacity are
 * one group, since only the sum of their rents is linear. With the leader among them even that is not, and price takers
 * have no curvature to pay for a penalty with.
 */
export function groupsOf(layout: Layout, leaderRows: readonly number[]): Int32Array {
  const { size, rows, markets, shippers, tail, head, sharedRow } = layout;
  const parents = indices(rows + 1);
  const rootOf = (row: number): number => {
    while (parents[row] !== row) row = parents[row] = parents[parents[row]];
    return row;
  };
  const join = (a: number, b: number): void => void (parents[rootOf(a)] = rootOf(b));
  const ownRow = (j: number): number => (tail[j] < rows ? tail[j] : head[j] < rows ? head[j] : sharedRow[j]);
  for (const { firstRow, nodes, conduct } of shippers)
    nodes.forEach((_, k) => join(firstRow + k, conduct > 0 ? firstRow : rows));
  for (const row of leaderRows) if (row >= markets) join(row, rows);
  for (let j = 0; j < size; j++) if (sharedRow[j] >= markets && sharedRow[j] < rows) join(sharedRow[j], ownRow(j));
  return Int32Array.from(indices(size), (j) => (rootOf(ownRow(j)) === rootOf(rows) ? NONE : rootOf(ownRow(j))));
}

/**
 * A quadratic convex reformulation. Each gap is zero in equilibrium, so the bound holds with any weight w on it, and
 * tightens as w grows. A market with demand slope b, total Q and sales y by followers of conduct θ then has the terms
 *
 *     b·(Q² + Σ (w − 1)·y·Q + Σ w·θ·y²),
 *
 * which are convex as long as Σ u/θ ≤ 1, where u = (w − 1)²/4w is a gap's allowance.
 */
export class GapPenalties {
  constructor(
    private readonly program: QuadraticProgram,
    private readonly gaps: readonly DualityGap[],
  ) {}

  get count(): number {
    return this.gaps.length;
  }

  evenAllowances(): Float64Array {
    return this.fitted(new Float64Array(this.count).fill(1));
  }

  /**
   * Half a Frank–Wolfe step. The bound falls with each weight at the rate of its gap, and w − 1 is about 2√u, so the
   * best allowances against these gaps are in proportion to their squares.
   */
  improvedAllowances(allowances: Float64Array, gaps: Float64Array): Float64Array {
    const largest = gaps.reduce((most, gap) => Math.max(most, gap), Number.MIN_VALUE);
    const aimed = this.fitted(gaps.map((gap) => (gap / largest) ** 2 + 1e-6));
    return aimed.map((allowance, k) => (allowance + allowances[k]) / 2);
  }

  objectiveWith(allowances: Float64Array): Objective & { cost: Float64Array } {
    const { program } = this;
    const [cost, curvature] = [Float64Array.from(program.cost), Float64Array.from(program.curvature)];
    const products = new Float64Array(program.products.values.length);
    this.gaps.forEach(({ variables, sales }, k) => {
      const excess = 2 * (allowances[k] + Math.sqrt(allowances[k] * (1 + allowances[k])));
      for (const j of variables) {
        cost[j] *= 1 + excess;
        curvature[j] *= 1 + excess;
      }
      for (const { quantity, product, intercept, slope } of sales) {
        cost[quantity] -= excess * intercept;
        products[product] = excess * slope;
      }
    });
    return { cost, curvature, products };
  }

  /** Scales each allowance until the tightest of its markets is used up. Every round leaves all markets convex. */
  private fitted(allowances: Float64Array): Float64Array {
    const used = new Float64Array(this.program.cost.length);
    for (let round = 0; round < FITTING_ROUNDS; round++) {
      used.fill(0);
      this.gaps.forEach(({ sales }, k) => {
        for (const { total, conduct } of sales) used[total] += allowances[k] / conduct;
      });
      this.gaps.forEach(({ sales }, k) => {
        const most = sales.reduce((tightest, { total }) => Math.max(tightest, used[total]), 0);
        allowances[k] *= most > 0 ? MOST_USED / most : 0;
      });
    }
    return allowances;
  }
}
