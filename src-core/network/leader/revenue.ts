import { LANES } from '../../linear/sparse-lu';
import { addOuter, type Conditions } from '../followers/conditions';
import { Ramp } from '../followers/plus-function';

/** Sums over states of the derivatives in the leader's parts in some shared rows. */
export interface Derivatives {
  rows: readonly number[];
  /** In every shared row. */
  gradient: Float64Array;
  /** In `rows` only, row by row. */
  hessian: Float64Array;
}

/** What the leader receives less the rents that it pays, at the followers' equilibrium just read. */
export function revenueAt({ layout, led, receipts }: Conditions, point: Float64Array): number {
  let revenue = 0;
  for (let row = 0; row < layout.shared; row++)
    revenue += led[row] * (row < layout.markets ? receipts[row].price.value : -point[layout.size + row]);
  return revenue;
}

/**
 * Differentiates that revenue through the followers' conditions. One adjoint solve gives the gradient. The Hessian is that
 * of the Lagrangian along the followers' response, and takes two solves for each of the leader's rows.
 */
export class RevenueDifferentiator {
  /** By variable: how its rounded corner bends the revenue. Below zero it is a ridge, on which a maximum can sit. */
  readonly cornerBends: Float64Array;
  private readonly adjoint: Float64Array;
  private readonly direct: Float64Array;
  private readonly correction: Float64Array;
  /** For several of the leader's rows at once: how the rows' unknowns follow, and what that does to the gradient. */
  private readonly responses: Float64Array;
  private readonly effects: Float64Array;
  private readonly second: Float64Array;
  private readonly ramp = new Ramp();

  constructor(private readonly conditions: Conditions) {
    const byRow = (): Float64Array => new Float64Array(conditions.layout.rows + 1);
    [this.adjoint, this.direct, this.correction] = [byRow(), byRow(), byRow()];
    [this.responses, this.effects] = [0, 1].map(() => new Float64Array(LANES * conditions.layout.rows));
    this.second = new Float64Array(conditions.matrix.values.length);
    this.cornerBends = new Float64Array(conditions.layout.size);
  }

  /** The conditions must have been read at this point. */
  add(point: Float64Array, width: number, weight: number, { rows, gradient, hessian }: Derivatives): void {
    const { conditions, adjoint, responses, effects } = this;
    const { layout, receipts, matrix } = conditions;
    const { size, shared, markets } = layout;
    conditions.factor();
    this.solveAdjoint();
    for (let row = 0; row < shared; row++)
      gradient[row] += weight * (adjoint[row] + (row < markets ? receipts[row].price.value : -point[size + row]));

    this.assembleSecond(point, width);
    const crossing = (row: number): number => (row < markets ? receipts[row].price.first : -1);
    for (let first = 0; first < rows.length; first += LANES) {
      const lanes = Math.min(LANES, rows.length - first);
      responses.fill(0);
      for (let lane = 0; lane < lanes; lane++) responses[LANES * rows[first + lane] + lane] = 1;
      matrix.solveLanes(responses, false);
      matrix.multiplyLanes(this.second, responses, effects);
      for (let lane = 0; lane < lanes; lane++)
        effects[LANES * rows[first + lane] + lane] += crossing(rows[first + lane]);
      matrix.solveLanes(effects, true);
      for (let b = 0; b < rows.length; b++) {
        const [at, factor] = [LANES * rows[b], crossing(rows[b])];
        for (let lane = 0; lane < lanes; lane++)
          hessian[(first + lane) * rows.length + b] += weight * (effects[at + lane] + factor * responses[at + lane]);
      }
    }
    conditions.work += 3 * rows.length * matrix.values.length + 60 * size;
  }

  private solveAdjoint(): void {
    const { adjoint, direct, correction } = this;
    const { layout, receipts, led, matrix, rate, stiffness, coupling, give } = this.conditions;
    const { size, rows, shared, markets, out, into, across } = layout;
    for (let row = 0; row < shared; row++) direct[row] = led[row] * (row < markets ? receipts[row].price.first : -1);
    adjoint.fill(0);
    // Flat costs put huge entries beside small ones. The second round wins back the digits that this costs.
    for (let round = 0; round < 2; round++) {
      for (let row = 0; row < rows; row++) correction[row] = direct[row] - give[row] * adjoint[row];
      for (let j = 0; round > 0 && j < size; j++) {
        const pushed = ((adjoint[out[j]] - adjoint[into[j]] + adjoint[across[j]]) * rate[j]) / stiffness[j];
        correction[out[j]] -= pushed;
        correction[into[j]] += pushed;
        correction[across[j]] -= coupling[j] * pushed;
      }
      matrix.solveTransposed(correction);
      for (let row = 0; row < rows; row++) adjoint[row] += correction[row];
    }
  }

  /** The Lagrangian's Hessian in the rows' unknowns, with each variable's t following them. */
  private assembleSecond(point: Float64Array, width: number): void {
    const { second, adjoint, ramp, cornerBends } = this;
    const { layout, receipts, led, slots, quantity, rate, stiffness, coupling, terms } = this.conditions;
    const { size, markets, out, into, across, sizes, conduct, scales } = layout;
    const valueOf = (j: number): number => adjoint[out[j]] - adjoint[into[j]] + adjoint[across[j]];
    second.fill(0);
    for (let market = 0; market < markets; market++) {
      const receipt = receipts[market];
      receipt.at(point[size + market], width, true);
      second[market] = led[market] * receipt.price.second - adjoint[market] * receipt.total.second;
    }
    for (let j = 0; j < size; j++) {
      const value = valueOf(j);
      let { bend } = ramp.at(point[j], width);
      if (terms.limit[j] < Infinity) bend -= ramp.at(point[j] - terms.limit[j] / sizes[j], width).bend;
      cornerBends[j] = (value * sizes[j] * bend * scales.price) / stiffness[j];
      addOuter(second, slots, j, cornerBends[j] / stiffness[j] ** 2, coupling[j], coupling[j]);
      const market = across[j];
      if (market >= markets) continue;
      const { price, slope } = receipts[market];
      const multiplier = (-value * rate[j]) / stiffness[j];
      const mixed = (multiplier * conduct[j] * slope.first * rate[j]) / stiffness[j];
      second[slots[9 * j + 2]] += mixed;
      second[slots[9 * j + 6]] += mixed;
      second[market] += 2 * mixed * coupling[j] - multiplier * (price.second + conduct[j] * slope.second * quantity[j]);
    }
    for (const { variable: j, tranche } of terms.curved) {
      const weight = -valueOf(j) * tranche.bend(quantity[j]) * (rate[j] / stiffness[j]) ** 3;
      if (Number.isFinite(weight)) addOuter(second, slots, j, weight, 1, 1);
    }
  }
}
