import { QuadraticProgram, QuadraticSolver } from '../../optimize/quadratic-program';
import { indices } from '../../support/numbers';
import { addOuter, type Conditions } from './conditions';

/** A quantity within this share of its scale of a bound is on it. */
export const AT_BOUND = 1e-8;
/** What the leader pays counts this many times the rents' total. */
const LEADER_FIRST = 1e4;
const TILT = 1e-3;
const DIFFERENT = 1e-5;
const ACCURACY = 1e-11;

/**
 * Where several sets of rents hold the same flows in place, changes the point's prices to the least in total. Before that
 * comes what the leader pays: by shipping a hair less it can have the rents that suit it, so they are what it gets.
 * The conditions must have been read at the point. Says whether the total alone leaves a choice, if asked.
 */
export function chooseRents(conditions: Conditions, point: Float64Array, asksForTies: boolean): boolean {
  const { layout, led } = conditions;
  const { size, rows, markets, shared, scales } = layout;
  const charged = indices(shared).filter(
    (row) => row >= markets && !conditions.isClosed(row) && point[size + row] > AT_BOUND * scales.price,
  );
  if (charged.length === 0 || !mayMove(conditions, charged)) return false;

  const program = priceChanges(conditions, point);
  const solver = new QuadraticSolver(program);
  const changesFor = (weight: (row: number) => number): Float64Array | undefined =>
    solver.solve({
      cost: program.cost.map((_, k) => (k < shared - markets ? weight(markets + k) : 0)),
      accuracy: ACCURACY,
    })?.point;
  const chosen = changesFor((row) => (1 + (LEADER_FIRST * led[row]) / scales.quantity) / 100);
  // Rents that nobody has vouched for must not pass for the least.
  if (!chosen) return true;
  const differs = (other: Float64Array | undefined): boolean =>
    indices(shared - markets).some((k) => !other || Math.abs(other[k] - chosen[k]) > DIFFERENT);
  const isTied = asksForTies && [TILT, -TILT].some((tilt) => differs(changesFor((row) => 1 + tilt * irregular(row))));
  for (let row = markets; row < rows; row++) point[size + row] += scales.price * chosen[row - markets];
  conditions.work += solver.work;
  return isTied;
}

function irregular(row: number): number {
  return Math.sin(row * row + 1);
}

function sideOf(conditions: Conditions, j: number): 'low' | 'high' | 'both' | 'between' {
  const { layout, quantity, terms } = conditions;
  if (j < layout.firstRoom && conditions.isClosed(layout.across[j])) return 'both';
  const near = AT_BOUND * layout.sizes[j];
  const [isLow, isHigh] = [quantity[j] <= near, terms.limit[j] - quantity[j] <= near];
  return isLow ? (isHigh ? 'both' : 'low') : isHigh ? 'high' : 'between';
}

/** Whether the variables between their bounds fail to pin these rents down: a singular system magnifies any push. */
function mayMove(conditions: Conditions, charged: number[]): boolean {
  const { matrix, slots, layout } = conditions;
  matrix.values.fill(0).fill(1e-9, 0, layout.rows);
  for (let j = 0; j < layout.size; j++) {
    const across = layout.across[j] < layout.markets ? 0 : 1;
    if (sideOf(conditions, j) === 'between') addOuter(matrix.values, slots, j, 1, across, across);
  }
  matrix.factor();
  const push = new Float64Array(layout.rows);
  for (const row of charged) push[row] = 2 + irregular(row);
  matrix.solve(push);
  return charged.some((row) => Math.abs(push[row]) > 1e5);
}

/** The changes in rents and nodes' values that keep every reduced cost on its side. They are the first variables. */
function priceChanges(conditions: Conditions, point: Float64Array): QuadraticProgram {
  const { layout, quantity } = conditions;
  const { size, rows, markets, out, into, across, sizes } = layout;
  const program = new QuadraticProgram();
  for (let row = markets; row < rows; row++) program.free();
  for (let j = 0; j < size; j++) {
    const side = sideOf(conditions, j);
    if (side === 'both') continue;
    const reduced = quantity[j] / sizes[j] - point[j];
    const condition = program.row(side === 'between' ? 0 : -reduced);
    if (side !== 'between') program.add(condition, program.variable(), side === 'low' ? -1 : 1);
    [out[j], into[j], across[j]].forEach((row, k) => {
      if (row >= markets && row < rows) program.add(condition, row - markets, k === 1 ? -1 : 1);
    });
  }
  return program;
}
