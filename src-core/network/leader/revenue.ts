import { addOuter, type Conditions } from '../followers/conditions';
import { PlusFunction } from '../followers/plus-function';

/** What the leader receives less the rents that it pays, at a followers' equilibrium where the conditions are evaluated. */
export function revenueAt({ layout, leaderLoads, demands }: Conditions, point: Float64Array): number {
  let revenue = 0;
  for (let row = 0; row < layout.shared; row++)
    revenue += leaderLoads[row] * (row < layout.markets ? demands[row].price.value : -point[layout.size + row]);
  return revenue;
}

/**
 * Differentiates that revenue through the followers' conditions, by the implicit function theorem. One adjoint solve
 * gives the gradient, and the Lagrangian whose Hessian holds the second derivatives.
 */
export class RevenueDifferentiator {
  /** By variable: the revenue's curvature from its smoothed projection. Negative at a concave kink, where a maximum can lie. */
  readonly kinkCurvatures: Float64Array;
  private readonly adjoint: Float64Array;
  /** By row: the revenue's partial derivative in the row's unknown. */
  private readonly partials: Float64Array;
  private readonly correction: Float64Array;
  /** The Lagrangian's Hessian in the rows' unknowns, with the sparsity of the Jacobian. */
  readonly lagrangian: Float64Array;
  private readonly plus = new PlusFunction();

  constructor(readonly conditions: Conditions) {
    const byRow = (): Float64Array => new Float64Array(conditions.layout.rows + 1);
    [this.adjoint, this.partials, this.correction] = [byRow(), byRow(), byRow()];
    this.lagrangian = new Float64Array(conditions.matrix.values.length);
    this.kinkCurvatures = new Float64Array(conditions.layout.size);
  }

  /** Adds one state's gradient in every shared row, with this weight. The conditions must have been evaluated at the point. */
  add(point: Float64Array, smoothing: number, weight: number, gradient: Float64Array): void {
    const { conditions, adjoint } = this;
    const { layout, demands } = conditions;
    const { size, shared, markets } = layout;
    conditions.factor();
    this.solveAdjoint();
    for (let row = 0; row < shared; row++)
      gradient[row] += weight * (adjoint[row] + (row < markets ? demands[row].price.value : -point[size + row]));
    this.assembleLagrangian(point, smoothing);
    conditions.work += 60 * size;
  }

  /** The derivative of what a unit of load earns on a shared row, in that row's unknown. */
  priceSlope(row: number): number {
    const { layout, demands } = this.conditions;
    return row < layout.markets ? demands[row].price.first : -1;
  }

  private solveAdjoint(): void {
    const { adjoint, partials, correction } = this;
    const { layout, leaderLoads, matrix, quantitySlope, diagonal, coupling, rowDiagonal } = this.conditions;
    const { size, rows, shared, tail, head, sharedRow } = layout;
    for (let row = 0; row < shared; row++) partials[row] = leaderLoads[row] * this.priceSlope(row);
    adjoint.fill(0);
    // Constant marginal costs put huge entries beside small ones. A round of iterative refinement wins back the digits.
    for (let round = 0; round < 2; round++) {
      for (let row = 0; row < rows; row++) correction[row] = partials[row] - rowDiagonal[row] * adjoint[row];
      for (let j = 0; round > 0 && j < size; j++) {
        const term = ((adjoint[tail[j]] - adjoint[head[j]] + adjoint[sharedRow[j]]) * quantitySlope[j]) / diagonal[j];
        correction[tail[j]] -= term;
        correction[head[j]] += term;
        correction[sharedRow[j]] -= coupling[j] * term;
      }
      matrix.solveTransposed(correction);
      for (let row = 0; row < rows; row++) adjoint[row] += correction[row];
    }
  }

  /** Each variable's t is eliminated, as it is from the Jacobian. */
  private assembleLagrangian(point: Float64Array, smoothing: number): void {
    const { lagrangian, adjoint, plus, kinkCurvatures } = this;
    const { layout, demands, leaderLoads, slots, quantity, quantitySlope, diagonal, coupling, costs } = this.conditions;
    const { size, markets, tail, head, sharedRow, variableScales, conduct, scales } = layout;
    // What one more unit of a follower's variable is worth to the leader.
    const valueOf = (j: number): number => adjoint[tail[j]] - adjoint[head[j]] + adjoint[sharedRow[j]];
    lagrangian.fill(0);
    for (let market = 0; market < markets; market++) {
      const demand = demands[market];
      demand.at(point[size + market], smoothing, true);
      lagrangian[market] = leaderLoads[market] * demand.price.second - adjoint[market] * demand.total.second;
    }
    for (let j = 0; j < size; j++) {
      const value = valueOf(j);
      let { curvature } = plus.at(point[j], smoothing);
      if (costs.limit[j] < Infinity)
        curvature -= plus.at(point[j] - costs.limit[j] / variableScales[j], smoothing).curvature;
      kinkCurvatures[j] = (value * variableScales[j] * curvature * scales.price) / diagonal[j];
      addOuter(lagrangian, slots, j, kinkCurvatures[j] / diagonal[j] ** 2, coupling[j], coupling[j]);
      const market = sharedRow[j];
      if (market >= markets) continue;
      const { price, slope } = demands[market];
      const multiplier = (-value * quantitySlope[j]) / diagonal[j];
      const mixed = (multiplier * conduct[j] * slope.first * quantitySlope[j]) / diagonal[j];
      lagrangian[slots[9 * j + 2]] += mixed;
      lagrangian[slots[9 * j + 6]] += mixed;
      lagrangian[market] +=
        2 * mixed * coupling[j] - multiplier * (price.second + conduct[j] * slope.second * quantity[j]);
    }
    for (const { variable: j, segment } of costs.nonlinear) {
      const weight = -valueOf(j) * segment.curvature(quantity[j]) * (quantitySlope[j] / diagonal[j]) ** 3;
      if (Number.isFinite(weight)) addOuter(lagrangian, slots, j, weight, 1, 1);
    }
  }
}
