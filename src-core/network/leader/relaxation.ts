import { QuadraticProgram } from '../../optimize/quadratic-program';
import type { Conditions } from '../followers/conditions';
import type { NetworkState } from '../states';
import type { Choices } from './variables';

/** Of `quantity` (or of what it lacks to its `limit`) and `price`, one must be zero. */
export interface Pair {
  quantity: number;
  limit: number | undefined;
  price: number;
  /** What their product is worth in the objective. */
  weight: number;
}

/** The leader's problem without the followers' complementarity, in scaled variables of which the leader's come first. */
export interface Relaxation {
  program: QuadraticProgram;
  pairs: Pair[];
  /** The profit for which an objective of −1 stands. */
  unit: number;
}

/**
 * With straight demand and quadratic costs, each follower's condition times its quantity is zero. Adding them up turns
 * the leader's revenue less its rents into
 *
 *     Σ price·total − Σ quantity·(cost + steepness·quantity) − Σ rent·capacity − Σ scarcity price·capacity,
 *
 * which is concave in all the variables together. Nothing for a network with a curve in it.
 */
export function relax(
  choices: Choices,
  conditions: Conditions,
  states: readonly NetworkState[],
): Relaxation | undefined {
  if (choices.curved.size > 0) return undefined;
  const { price, quantity } = choices.layout.scales;
  const relaxation: Relaxation = { program: new QuadraticProgram(), pairs: [], unit: price * quantity };
  const { program, unit } = relaxation;
  const { sizes, balances, balanceSizes } = choices;
  sizes.forEach((size, j) =>
    program.variable((choices.cost[j] * size) / unit, (choices.slope[j] * size * size) / unit, choices.limit[j] / size),
  );
  balanceSizes.forEach(() => program.row());
  balances.values.forEach((value, k) => {
    const [row, variable] = [balances.rows[k], balances.columns[k]];
    program.add(row, variable, (value * sizes[variable]) / balanceSizes[row]);
  });
  return states.every((state) => addState(relaxation, choices, conditions, state)) ? relaxation : undefined;
}

function addState(
  { program, pairs, unit }: Relaxation,
  choices: Choices,
  conditions: Conditions,
  state: NetworkState,
): boolean {
  const { layout, terms, receipts } = conditions;
  const { size, rows, markets, shared, capacitated, out, into, across, sizes, rowSizes, conduct } = layout;
  const { price } = layout.scales;
  conditions.load(state);
  if (terms.curved.length > 0 || state.demands.some(({ line }) => !line)) return false;
  for (const receipt of receipts) receipt.at(0, 0);
  const weight = state.probability / unit;

  const [firstUnknown, firstBalance] = [program.cost.length, program.targets.length];
  for (let row = 0; row < rows; row++) {
    const scale = rowSizes[row];
    const capacity = row >= markets && row < shared ? state.capacities[capacitated[row - markets]] : 0;
    const balance = program.row(capacity / scale);
    if (row >= markets) program.free(weight * capacity * price);
    else {
      const { value, first } = receipts[row].price;
      program.add(balance, program.free(-weight * value * scale, -2 * weight * first * scale * scale), -1);
    }
  }
  choices.rows.forEach((row, part) => program.add(firstBalance + row, part, choices.sizes[part] / rowSizes[row]));

  for (let j = 0; j < size; j++) {
    const [scale, limit] = [sizes[j], terms.limit[j]];
    if (limit === 0) continue;
    const sale = across[j] < markets ? receipts[across[j]].price : undefined;
    const steepness = terms.slope[j] - conduct[j] * (sale?.first ?? 0);
    const quantity = program.variable(
      weight * terms.cost[j] * scale,
      2 * weight * steepness * scale * scale,
      limit / scale,
    );
    const condition = program.row(((sale?.value ?? 0) - terms.cost[j]) / price);
    if (steepness > 0) program.add(condition, quantity, (steepness * scale) / price);
    [out[j], into[j], across[j]].forEach((row, k) => {
      if (row === rows) return;
      const sign = k === 1 ? -1 : 1;
      program.add(firstBalance + row, quantity, (sign * scale) / rowSizes[row]);
      program.add(condition, firstUnknown + row, sale && k === 2 ? (-sale.first * rowSizes[row]) / price : sign);
    });
    const worth = weight * scale * price;
    const reduced = program.variable();
    program.add(condition, reduced, -1);
    pairs.push({ quantity, limit: undefined, price: reduced, weight: worth });
    if (limit === Infinity) continue;
    const scarcity = program.variable(weight * limit * price);
    program.add(condition, scarcity, 1);
    pairs.push({ quantity, limit: limit / scale, price: scarcity, weight: worth });
  }
  return true;
}
