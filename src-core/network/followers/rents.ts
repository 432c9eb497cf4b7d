import { QuadraticProgram, QuadraticSolver } from '../../optimize/quadratic-program';
import { indices } from '../../support/numbers';
import { addOuter, type Conditions } from './conditions';

/** A quantity within this share of its scale of a bound is on it. */
export const AT_BOUND = 1e-8;
/** The weight of what the leader pays against the rents' total, which makes the two objectives all but lexicographic. */
const LEADER_WEIGHT = 1e4;
/** Rents are tied if perturbing their weights by this share moves them by more than that share of the price scale. */
const TIES = { perturbation: 1e-3, change: 1e-5 };
const ACCURACY = 1e-11;

/**
 * Rents are multipliers, and need not be unique, as with full routes in series. A linear program over those that
 * support the same flows picks the cheapest for the leader, which could have them by shipping a hair less, and then the
 * least in total. They are written to the point, at which the conditions must have been evaluated. True if a choice may
 * be left.
 */
export function chooseRents(conditions: Conditions, point: Float64Array, looksForTies: boolean): boolean {
  const { layout, leaderLoads } = conditions;
  const { size, rows, markets, shared, scales } = layout;
  const charged = indices(shared).filter(
    (row) => row >= markets && !conditions.isClosed(row) && point[size + row] > AT_BOUND * scales.price,
  );
  if (charged.length === 0 || !mayBeDegenerate(conditions, charged)) return false;

  const program = multiplierChanges(conditions, point);
  const solver = new QuadraticSolver(program);
  const changesFor = (weight: (row: number) => number): Float64Array | undefined =>
    solver.solve({
      cost: program.cost.map((_, k) => (k < shared - markets ? weight(markets + k) : 0)),
      accuracy: ACCURACY,
    })?.point;
  const chosen = changesFor((row) => (1 + (LEADER_WEIGHT * leaderLoads[row]) / scales.quantity) / 100);
  // If the program fails, the rents stay as they are and must not pass for the only ones.
  if (!chosen) return true;
  const differs = (other: Float64Array | undefined): boolean =>
    indices(shared - markets).some((k) => !other || Math.abs(other[k] - chosen[k]) > TIES.change);
  const isTied =
    looksForTies && [1, -1].some((sign) => differs(changesFor((row) => 1 + sign * TIES.perturbation * generic(row))));
  for (let row = markets; row < rows; row++) point[size + row] += scales.price * chosen[row - markets];
  conditions.work += solver.work;
  return isTied;
}

/** Numbers in [−1, 1] with no pattern that a network could share. */
function generic(row: number): number {
  return Math.sin(row * row + 1);
}

/** Which of a variable's bounds are active. With both, its reduced cost may have either sign. */
function activeBounds(conditions: Conditions, j: number): 'lower' | 'upper' | 'both' | 'none' {
  const { layout, quantity, costs } = conditions;
  if (j < layout.firstSlack && conditions.isClosed(layout.sharedRow[j])) return 'both';
  const near = AT_BOUND * layout.variableScales[j];
  const [isLower, isUpper] = [quantity[j] <= near, costs.limit[j] - quantity[j] <= near];
  return isLower ? (isUpper ? 'both' : 'lower') : isUpper ? 'upper' : 'none';
}

/**
 * A quick test of whether the equations of the variables between their bounds fail to determine these rents. Their
 * normal equations are then singular, and one step of inverse iteration magnifies a generic vector.
 */
function mayBeDegenerate(conditions: Conditions, charged: number[]): boolean {
  const { matrix, slots, layout } = conditions;
  matrix.values.fill(0).fill(1e-9, 0, layout.rows);
  for (let j = 0; j < layout.size; j++) {
    const onRoute = layout.sharedRow[j] < layout.markets ? 0 : 1;
    if (activeBounds(conditions, j) === 'none') addOuter(matrix.values, slots, j, 1, onRoute, onRoute);
  }
  matrix.factor();
  const probe = new Float64Array(layout.rows);
  for (const row of charged) probe[row] = 2 + generic(row);
  matrix.solve(probe);
  return charged.some((row) => Math.abs(probe[row]) > 1e5);
}

/** The changes in rents and potentials that keep the sign of every reduced cost. They are the program's first variables. */
function multiplierChanges(conditions: Conditions, point: Float64Array): QuadraticProgram {
  const { layout, quantity } = conditions;
  const { size, rows, markets, tail, head, sharedRow, variableScales } = layout;
  const program = new QuadraticProgram();
  for (let row = markets; row < rows; row++) program.free();
  for (let j = 0; j < size; j++) {
    const active = activeBounds(conditions, j);
    if (active === 'both') continue;
    const reducedCost = quantity[j] / variableScales[j] - point[j];
    const condition = program.row(active === 'none' ? 0 : -reducedCost);
    if (active !== 'none') program.matrix.add(condition, program.variable(), active === 'lower' ? -1 : 1);
    [tail[j], head[j], sharedRow[j]].forEach((row, k) => {
      if (row >= markets && row < rows) program.matrix.add(condition, row - markets, k === 1 ? -1 : 1);
    });
  }
  return program;
}
