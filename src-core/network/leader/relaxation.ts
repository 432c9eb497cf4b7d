import { QuadraticProgram } from '../../optimize/quadratic-program';
import { memoised } from '../../support/memo';
import type { Conditions } from '../followers/conditions';
import { NONE } from '../route-graph';
import type { NetworkState } from '../states';
import { GapPenalties, groupsOf, type DualityGap } from './gap-penalties';
import type { LeaderVariables } from './variables';

/** A complementarity pair: the slack of a bound on a follower's quantity, and that bound's multiplier. */
export interface Pair {
  /** Variables of the program. */
  quantity: number;
  multiplier: number;
  /** The upper bound, if the pair is that bound's. Otherwise the slack is the quantity itself. */
  limit: number | undefined;
  /** What their product is worth in the objective. */
  weight: number;
  /** The duality gap that it is part of, or `NONE` if that has no penalty. */
  gap: number;
}

/** The leader's problem without the followers' complementarity, in scaled variables of which the leader's come first. */
export interface Relaxation {
  program: QuadraticProgram;
  pairs: Pair[];
  penalties: GapPenalties;
  /** The profit for which an objective of −1 stands. */
  unit: number;
}

interface Draft extends Omit<Relaxation, 'penalties'> {
  gaps: DualityGap[];
  /** By follower's variable. */
  groups: Int32Array;
}

/**
 * A convex quadratic program that bounds the leader's profit, for linear demand and piecewise quadratic costs; nothing
 * for any other network. In equilibrium each follower's quantity times its reduced cost is zero. Adding those products
 * up turns the leader's revenue less its rents, which is bilinear, into
 *
 *     Σ price·total − Σ quantity·(cost + slope·quantity) − Σ rent·capacity − Σ scarcity price·limit,
 *
 * where slope is that of marginal cost plus conduct times that of demand. This is concave in all the variables
 * together. Away from equilibrium it is the leader's profit less the followers' duality gap.
 */
export function relax(
  variables: LeaderVariables,
  conditions: Conditions,
  states: readonly NetworkState[],
): Relaxation | undefined {
  if (variables.nonlinear.size > 0) return undefined;
  const { price, quantity } = variables.layout.scales;
  const groups = groupsOf(variables.layout, variables.rows);
  const draft: Draft = { program: new QuadraticProgram(), pairs: [], unit: price * quantity, gaps: [], groups };
  const { program, pairs, unit, gaps } = draft;
  const { cost, slope, limit, variableScales, balances, balanceScales } = variables;
  variableScales.forEach((scale, j) =>
    program.variable((cost[j] * scale) / unit, (slope[j] * scale * scale) / unit, limit[j] / scale),
  );
  balanceScales.forEach(() => program.row());
  balances.values.forEach((value, k) => {
    const [row, variable] = [balances.rows[k], balances.columns[k]];
    program.matrix.add(row, variable, (value * variableScales[variable]) / balanceScales[row]);
  });
  if (!states.every((state) => addState(draft, variables, conditions, state))) return undefined;
  return { program, pairs, unit, penalties: new GapPenalties(program, gaps) };
}

/** Adds the followers' variables, balances and stationarity conditions in one state. False if those are not linear. */
function addState(
  { program, pairs, unit, gaps, groups }: Draft,
  leader: LeaderVariables,
  conditions: Conditions,
  state: NetworkState,
): boolean {
  const { layout, costs, demands } = conditions;
  const { size, rows, markets, shared, capacitated, tail, head, sharedRow, variableScales, rowScales } = layout;
  const { price } = layout.scales;
  conditions.setState(state);
  if (costs.nonlinear.length > 0 || state.demands.some(({ line }) => !line)) return false;
  for (const demand of demands) demand.at(0, 0);
  const weight = state.probability / unit;

  const [firstUnknown, firstBalance] = [program.cost.length, program.targets.length];
  for (let row = 0; row < rows; row++) {
    const scale = rowScales[row];
    const capacity = row >= markets && row < shared ? state.capacities[capacitated[row - markets]] : 0;
    const balance = program.row(capacity / scale);
    if (row >= markets) program.free(weight * capacity * price);
    else {
      const { value, first } = demands[row].price;
      program.matrix.add(balance, program.free(-weight * value * scale, -2 * weight * first * scale * scale), -1);
    }
  }
  leader.rows.forEach((row, load) =>
    program.matrix.add(firstBalance + row, load, leader.variableScales[load] / rowScales[row]),
  );

  const gapOf = memoised((group: number) => (group === NONE ? NONE : gaps.push({ variables: [], sales: [] }) - 1));
  for (let j = 0; j < size; j++) {
    const [scale, limit] = [variableScales[j], costs.limit[j]];
    if (limit === 0) continue;
    const salePrice = sharedRow[j] < markets ? demands[sharedRow[j]].price : undefined;
    const slope = costs.slope[j] - layout.conduct[j] * (salePrice?.first ?? 0);
    const quantity = program.variable(
      weight * costs.cost[j] * scale,
      2 * weight * slope * scale * scale,
      limit / scale,
    );
    const stationarity = program.row(((salePrice?.value ?? 0) - costs.cost[j]) / price);
    if (slope > 0) program.matrix.add(stationarity, quantity, (slope * scale) / price);
    [tail[j], head[j], sharedRow[j]].forEach((row, k) => {
      if (row === rows) return;
      const sign = k === 1 ? -1 : 1;
      program.matrix.add(firstBalance + row, quantity, (sign * scale) / rowScales[row]);
      const coefficient = salePrice && k === 2 ? (-salePrice.first * rowScales[row]) / price : sign;
      program.matrix.add(stationarity, firstUnknown + row, coefficient);
    });
    const gap = gapOf(groups[j]);
    const pair = { quantity, weight: weight * scale * price, gap };
    const own = [quantity, ...(j >= layout.firstSlack ? [firstUnknown + sharedRow[j]] : [])];
    const reducedCost = program.variable();
    program.matrix.add(stationarity, reducedCost, -1);
    pairs.push({ ...pair, multiplier: reducedCost, limit: undefined });
    if (limit < Infinity) {
      const scarcityPrice = program.variable(weight * limit * price);
      program.matrix.add(stationarity, scarcityPrice, 1);
      pairs.push({ ...pair, multiplier: scarcityPrice, limit: limit / scale });
      own.push(scarcityPrice);
    }
    if (gap === NONE) continue;
    gaps[gap].variables.push(...own);
    if (!salePrice) continue;
    const total = firstUnknown + sharedRow[j];
    gaps[gap].sales.push({
      quantity,
      total,
      product: program.products.values.length,
      intercept: weight * salePrice.value * scale,
      slope: -weight * salePrice.first * scale * rowScales[sharedRow[j]],
      conduct: layout.conduct[j],
    });
    program.products.add(quantity, total, 0);
  }
  return true;
}
