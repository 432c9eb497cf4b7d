import { SaddleSystem } from '../../linear/saddle-system';
import { requireRoomFor } from '../../linear/sparse-analysis';
import { LANES } from '../../linear/sparse-lu';
import { indices } from '../../support/numbers';
import { requireQuickSteps } from '../size';
import type { RevenueDifferentiator } from './revenue';
import type { LeaderVariables } from './variables';

/** The leader's KKT system, whose block holds the second derivatives of expected revenue with their sign changed. */
export interface NewtonSystem {
  readonly saddle: SaddleSystem;
  /** Its unknowns, of which the leader's variables and their balances' multipliers come first. */
  readonly size: number;
  /** Adds the state that was differentiated last. The block must have been cleared before the first. */
  add(state: number, weight: number): void;
}

/** Setting up an entry of the full-space system and solving with it costs about this many operations. */
const OPERATIONS_PER_ENTRY = 200;

/** Whichever system takes fewer operations. The loads link the states, which widens the full-space factor with each. */
export function newtonSystemFor(
  variables: LeaderVariables,
  differentiator: RevenueDifferentiator,
  states: number,
): NewtonSystem {
  const { values, operations } = differentiator.conditions.matrix;
  const loads = variables.rows.length;
  const reduced = 6 * states * loads * values.length + loads ** 3 / 3;
  const fullSpace = 4 * states * states * operations + OPERATIONS_PER_ENTRY * 4 * states * values.length;
  const system =
    reduced <= fullSpace
      ? new ReducedSystem(variables, differentiator)
      : new FullSpaceSystem(variables, differentiator, states);
  requireQuickSteps(system.saddle.operations / states, 'leaderStep');
  return system;
}

/** The followers are eliminated, which leaves a dense Hessian in the loads. */
class ReducedSystem implements NewtonSystem {
  readonly saddle: SaddleSystem;
  readonly size: number;
  /** For `LANES` loads at once: the derivatives in each of the rows' unknowns, and of the adjoint. */
  private readonly tangents: Float64Array;
  private readonly adjointTangents: Float64Array;
  /** In the order in which their rows are eliminated. */
  private readonly loads: number[];

  constructor(
    private readonly variables: LeaderVariables,
    private readonly differentiator: RevenueDifferentiator,
  ) {
    const { size, balances, balanceScales, layout } = variables;
    const loads = variables.rows.length;
    const entries = (loads * (loads + 1)) / 2;
    requireRoomFor(entries);
    const [rows, columns] = [new Int32Array(entries), new Int32Array(entries)];
    for (let a = 0, at = 0; a < loads; a++) for (let b = 0; b <= a; b++, at++) [rows[at], columns[at]] = [a, b];
    this.saddle = new SaddleSystem(size, balanceScales.length, balances, { rows, columns, pairs: 0 });
    this.size = size + balanceScales.length;
    [this.tangents, this.adjointTangents] = [0, 1].map(() => new Float64Array(LANES * layout.rows));
    const { rank } = differentiator.conditions.matrix;
    this.loads = indices(loads).sort((a, b) => rank[variables.rows[a]] - rank[variables.rows[b]]);
  }

  /** For each load, a tangent solve and then a second-order adjoint solve give one row of the Hessian. By symmetry only the loads that are eliminated later are needed, which shortens both. */
  add(_: number, weight: number): void {
    const { tangents, adjointTangents, differentiator, loads } = this;
    const { conditions, lagrangian } = differentiator;
    const { matrix } = conditions;
    const { rows } = this.variables;
    const { block } = this.saddle;
    for (let first = 0; first < loads.length; first += LANES) {
      const lanes = Math.min(LANES, loads.length - first);
      const step = matrix.rank[rows[loads[first]]];
      tangents.fill(0);
      for (let lane = 0; lane < lanes; lane++) tangents[LANES * rows[loads[first + lane]] + lane] = 1;
      matrix.solveLanes(tangents, false, step);
      matrix.multiplyLanes(lagrangian, tangents, adjointTangents);
      for (let lane = 0; lane < lanes; lane++) {
        const row = rows[loads[first + lane]];
        adjointTangents[LANES * row + lane] += differentiator.priceSlope(row);
      }
      matrix.solveLanes(adjointTangents, true, 0, step);
      for (let k = first; k < loads.length; k++) {
        const b = loads[k];
        const at = LANES * rows[b];
        const slope = differentiator.priceSlope(rows[b]);
        for (let lane = 0; lane < lanes && first + lane <= k; lane++) {
          const a = loads[first + lane];
          block[a < b ? (b * (b + 1)) / 2 + a : (a * (a + 1)) / 2 + b] -=
            weight * (adjointTangents[at + lane] + slope * tangents[at + lane]);
        }
      }
    }
    conditions.work += 3 * rows.length * matrix.values.length;
  }
}

/** The least weight of a market's condition, as a share of its price scale over its quantity scale. */
const LEAST_WEIGHT = 1e-2;

/**
 * The followers' unknowns z stay in the system with multipliers λ of their linearised conditions J·z = x, where x are
 * the loads, so it is as sparse as the network. With L the Lagrangian's Hessian and S the slopes of prices, a state
 * adds the quadratic form
 *
 *     −zᵀLz − 2·xᵀSz + 2·(λ + Cz)ᵀ(Jz − x).
 *
 * The diagonal C only shifts λ. Taking C = −S makes the pivots of z positive away from convex kinks, where L alone
 * would leave them near zero.
 */
class FullSpaceSystem implements NewtonSystem {
  readonly saddle: SaddleSystem;
  readonly size: number;
  /** The Jacobian's entries, without the fill of its factors. */
  private readonly entries: { slot: number; row: number; column: number }[] = [];
  private readonly jacobian: Float64Array;
  private readonly entriesPerState: number;

  constructor(
    private readonly variables: LeaderVariables,
    private readonly differentiator: RevenueDifferentiator,
    states: number,
  ) {
    const { matrix, slots, layout } = differentiator.conditions;
    const { entries } = this;
    const rowsOf = [layout.tail, layout.head, layout.sharedRow];
    for (let row = 0; row < layout.rows; row++) entries.push({ slot: row, row, column: row });
    const isListed = new Uint8Array(matrix.values.length).fill(1, 0, layout.rows).fill(1, -1);
    slots.forEach((slot, at) => {
      if (isListed[slot]) return;
      const [j, k] = [Math.floor(at / 9), at % 9];
      entries.push({ slot, row: rowsOf[Math.floor(k / 3)][j], column: rowsOf[k % 3][j] });
      isListed[slot] = 1;
    });
    this.jacobian = new Float64Array(matrix.values.length);
    this.entriesPerState = 2 * (entries.length + variables.rows.length);
    requireRoomFor(states * this.entriesPerState);

    const { size, balances, balanceScales } = variables;
    const [rows, columns] = [0, 1].map(() => new Int32Array(states * this.entriesPerState));
    for (let state = 0, at = 0; state < states; state++) {
      const unknownOf = (row: number): number => size + balanceScales.length + 2 * (state * layout.rows + row);
      const addPair = (row: number, column: number): void => {
        for (let k = 0; k < 2; k++, at++) [rows[at], columns[at]] = [unknownOf(row) + k, column];
      };
      for (const { row, column } of entries) addPair(row, unknownOf(column));
      variables.rows.forEach(addPair);
    }
    this.saddle = new SaddleSystem(size, balanceScales.length, balances, {
      rows,
      columns,
      pairs: states * layout.rows,
    });
    this.size = size + balanceScales.length + 2 * states * layout.rows;
  }

  /** A state's unknowns are scaled by the root of its weight, so that an unlikely one has no small pivots. */
  add(state: number, weight: number): void {
    const { differentiator, jacobian } = this;
    const { conditions, lagrangian } = differentiator;
    const { block } = this.saddle;
    conditions.assemble(jacobian);
    let at = state * this.entriesPerState;
    for (const { slot, row, column } of this.entries) {
      block[at++] = (row === column ? 2 : 1) * (this.shiftOf(row) * jacobian[slot] - lagrangian[slot] / 2);
      block[at++] = jacobian[slot];
    }
    const root = Math.sqrt(weight);
    for (const row of this.variables.rows) {
      block[at++] = -root * (differentiator.priceSlope(row) + this.shiftOf(row));
      block[at++] = -root;
    }
    conditions.work += 10 * this.entriesPerState;
  }

  private shiftOf(row: number): number {
    const { markets, scales } = this.variables.layout;
    const least = row < markets ? (LEAST_WEIGHT * scales.price) / scales.markets[row] : 0;
    return Math.max(least, -this.differentiator.priceSlope(row));
  }
}
