import { LANES } from '../../linear/sparse-lu';
import { addOuter, type Conditions } from '../followers/conditions';
import { PlusFunction } from '../followers/plus-function';

/** The derivatives of expected revenue in the leader's loads. */
export interface Derivatives {
  /** The shared rows that the leader uses. */
  rows: readonly number[];
  /** In every shared row, so that paths not yet in use can be priced. */
  gradient: Float64Array;
  /** In `rows` only, row by row. */
  hessian: Float64Array;
}

/** What the leader receives less the rents that it pays, at a followers' equilibrium where the conditions are evaluated. */
export function revenueAt({ layout, leaderLoads, demands }: Conditions, point: Float64Array): number {
  let revenue = 0;
  for (let row = 0; row < layout.shared; row++)
    revenue += leaderLoads[row] * (row < layout.markets ? demands[row].price.value : -point[layout.size + row]);
  return revenue;
}

/**
 * Differentiates that revenue through the followers' conditions, by the implicit function theorem. One adjoint solve
 * gives the gradient. The Hessian is the Lagrangian's, reduced to the loads, and takes two solves for each load.
 */
export class RevenueDifferentiator {
  /** By variable: the revenue's curvature from its smoothed projection. Negative at a concave kink, where a maximum can lie. */
  readonly kinkCurvatures: Float64Array;
  private readonly adjoint: Float64Array;
  /** By row: the revenue's partial derivative in the row's unknown. */
  private readonly partials: Float64Array;
  private readonly correction: Float64Array;
  /** For `LANES` loads at once: the derivatives in each of the rows' unknowns, and of the adjoint. */
  private readonly tangents: Float64Array;
  private readonly adjointTangents: Float64Array;
  /** The Lagrangian's Hessian in the rows' unknowns, with the sparsity of the Jacobian. */
  private readonly lagrangian: Float64Array;
  private readonly plus = new PlusFunction();

  constructor(private readonly conditions: Conditions) {
    const byRow = (): Float64Array => new Float64Array(conditions.layout.rows + 1);
    [this.adjoint, this.partials, this.correction] = [byRow(), byRow(), byRow()];
    [this.tangents, this.adjointTangents] = [0, 1].map(() => new Float64Array(LANES * conditions.layout.rows));
    this.lagrangian = new Float64Array(conditions.matrix.values.length);
    this.kinkCurvatures = new Float64Array(conditions.layout.size);
  }

  /** Adds one state's derivatives, with this weight. The conditions must have been evaluated at the point. */
  add(point: Float64Array, smoothing: number, weight: number, derivatives: Derivatives): void {
    const { conditions, adjoint } = this;
    const { layout, demands, matrix } = conditions;
    const { size, shared, markets } = layout;
    const { gradient, rows } = derivatives;
    conditions.factor();
    this.solveAdjoint();
    for (let row = 0; row < shared; row++)
      gradient[row] += weight * (adjoint[row] + (row < markets ? demands[row].price.value : -point[size + row]));
    this.assembleLagrangian(point, smoothing);
    this.addReducedHessian(weight, derivatives);
    conditions.work += 3 * rows.length * matrix.values.length + 60 * size;
  }

  /** The derivative of what a unit of load earns on a shared row, in that row's unknown. */
  private priceSlope(row: number): number {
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

  /** For each load, a tangent solve and then a second-order adjoint solve give one row of the Hessian. */
  private addReducedHessian(weight: number, { rows, hessian }: Derivatives): void {
    const { tangents, adjointTangents } = this;
    const { matrix } = this.conditions;
    for (let first = 0; first < rows.length; first += LANES) {
      const lanes = Math.min(LANES, rows.length - first);
      tangents.fill(0);
      for (let lane = 0; lane < lanes; lane++) tangents[LANES * rows[first + lane] + lane] = 1;
      matrix.solveLanes(tangents, false);
      matrix.multiplyLanes(this.lagrangian, tangents, adjointTangents);
      for (let lane = 0; lane < lanes; lane++)
        adjointTangents[LANES * rows[first + lane] + lane] += this.priceSlope(rows[first + lane]);
      matrix.solveLanes(adjointTangents, true);
      for (let b = 0; b < rows.length; b++) {
        const [at, slope] = [LANES * rows[b], this.priceSlope(rows[b])];
        for (let lane = 0; lane < lanes; lane++)
          hessian[(first + lane) * rows.length + b] +=
            weight * (adjointTangents[at + lane] + slope * tangents[at + lane]);
      }
    }
  }
}
