import { nodesOf, shocksIn, type Expr } from '../formula/graph';
import { Tape } from '../formula/tape';
import type { Distribution } from '../sampling/distributions';
import { atQuantile, onTypicalRows, type Uncertainty } from '../sampling/shocks';
import { weaklyMemoised } from '../support/memo';
import { brief, maxAbs, spaced } from '../support/numbers';
import { withoutOverflow } from './overflow';
import type { Program } from './program';

export type Model = Pick<Program, 'graph' | 'uncertainty'>;

/** Probabilities at which a tail is read. Beyond the last, 1 − p has too few digits. */
const TAIL_LEVELS = [1e-6, 1e-9, 1e-12];
/** Distances from a pole at which a formula is read, as shares of the shock's spread. */
const POLE_DISTANCES = [1e-3, 1e-5, 1e-7];
/** What a place adds to the mean must fall to less than this share from one reading to the next for the mean to converge. */
const DECAY = 0.7;
/** A tail that contributes less than this share of the formula's usual size is no cause for doubt. */
const NEGLIGIBLE_TAIL = 1e-9;
/** The other shocks are held at these levels. None is the median, where a pole of no weight may lie on the line by symmetry. */
const OTHER_LEVELS = [0.47, 0.03, 0.97];
/** Each keeps two thirds of the range, so these reach the last digit. */
const TERNARY_STEPS = 90;

/** A shock's values from one far tail to the other. */
const gridOf = weaklyMemoised(({ quantile }: Distribution) => {
  const tail = [1e-9, 1e-6, 1e-3];
  return [...tail, ...spaced(0, 1, 65).slice(1, -1), ...tail.map((p) => 1 - p).reverse()].map((p) => quantile(p));
});

/**
 * Says so if a formula has no finite mean at these values of its variables. Any rule gives a number all the same, so this
 * reads the formula itself: in the shocks' tails, and beside each zero of a divisor.
 */
export function infiniteMeanNote(model: Model, expr: Expr, x: ArrayLike<number>, name: string): string | undefined {
  const nodes = nodesOf([expr], ({ random }) => random).filter(({ random }) => random);
  const divisions = nodes.filter(({ op, args }) => op === 'power' && !(args[1].op === 'constant' && args[1].value > 0));
  // Every distribution on offer has all its moments.
  if (divisions.length === 0 && !nodes.some(({ op }) => op === 'exp')) return undefined;
  const tape = new Tape(withoutOverflow(model.graph, [expr]));
  const valueIn = (state: number[]): number => tape.run(x, state)[0];
  const named = shocksIn([expr]);
  let where = divergentTail(model.uncertainty, named, valueIn);
  for (const { args } of divisions) where ??= divergentPole(model.uncertainty, named, args[0], x, valueIn);
  return (
    where &&
    `The expectation of ${name} seems infinite at this point: towards ${where}, the formula grows as fast as the chance falls. The figures leave those states out. Give the shock a minimum and a maximum that keep the formula finite.`
  );
}

/** About what the states within a distance add to the mean. A difference leaves out the finite part, which would hide a faint pole. */
function addedWithin(distance: number, valueAt: (distance: number) => number): number {
  const near = valueAt(distance);
  return distance * Math.abs(Math.abs(near) === Infinity ? near : near - valueAt(2 * distance));
}

function failsToDecay([first, second, third]: number[]): boolean {
  return first > 0 && second >= DECAY * first && third >= DECAY * second;
}

function stateAtLevel(uncertainty: Uncertainty, named: number[], level: number): number[] {
  const own = uncertainty.distributions.map(({ quantile, mean }, shock) =>
    named.includes(shock) ? quantile(level) : mean,
  );
  return onTypicalRows(uncertainty, named, own);
}

/** As for 1/w on [0, 1], or exp(w) of a lognormal w. */
function divergentTail(
  uncertainty: Uncertainty,
  named: number[],
  valueIn: (state: number[]) => number,
): string | undefined {
  const medians = stateAtLevel(uncertainty, named, 0.5);
  for (const shock of named.filter((own) => !uncertainty.distributions[own].isDiscrete)) {
    const stateAt = (level: number): number[] => atQuantile(uncertainty, medians, shock, level);
    const usual = maxAbs([0.1, 0.5, 0.9].map((level) => valueIn(stateAt(level))));
    for (const levelOf of [(p: number): number => p, (p: number): number => 1 - p]) {
      const added = TAIL_LEVELS.map((p) => addedWithin(p, (own) => valueIn(stateAt(levelOf(own)))));
      if (failsToDecay(added) && added[2] > NEGLIGIBLE_TAIL * usual)
        return describeState(uncertainty, [shock], stateAt(levelOf(TAIL_LEVELS[1])));
    }
  }
  return undefined;
}

/** As for 1/|w| around zero, but not for 1/√|w| or min(1/|w|, 9). */
function divergentPole(
  uncertainty: Uncertainty,
  named: number[],
  divisor: Expr,
  x: ArrayLike<number>,
  valueIn: (state: number[]) => number,
): string | undefined {
  const tape = new Tape([divisor]);
  for (const shock of shocksIn([divisor]).filter((own) => !uncertainty.distributions[own].isDiscrete)) {
    const grid = gridOf(uncertainty.distributions[shock]);
    const spread = grid[grid.length - 4] - grid[3];
    for (const level of named.length > 1 ? OTHER_LEVELS : OTHER_LEVELS.slice(0, 1)) {
      const others = stateAtLevel(uncertainty, named, level);
      const valueAt = (value: number): number => valueIn(others.with(shock, value));
      const pole = dipsOf((value) => Math.abs(tape.run(x, others.with(shock, value))[0]), grid).find((dip) =>
        [-1, 1].some((side) =>
          failsToDecay(
            POLE_DISTANCES.map((share) => addedWithin(share * spread, (distance) => valueAt(dip + side * distance))),
          ),
        ),
      );
      if (pole !== undefined)
        return describeState(uncertainty, [shock], others.with(shock, Math.abs(pole) < 1e-9 * spread ? 0 : pole));
    }
  }
  return undefined;
}

/** The local minima inside a grid, each by ternary search, since a divisor may touch zero without changing sign. */
function dipsOf(size: (value: number) => number, grid: number[]): number[] {
  const sizes = grid.map(size);
  return grid.flatMap((_, k) => {
    if (!(sizes[k] < sizes[k - 1] && sizes[k] <= sizes[k + 1])) return [];
    let [low, high] = [grid[k - 1], grid[k + 1]];
    for (let step = 0; step < TERNARY_STEPS; step++) {
      const third = (high - low) / 3;
      if (size(low + third) < size(high - third)) high -= third;
      else low += third;
    }
    return low;
  });
}

export function describeState({ names }: Uncertainty, shocks: number[], state: number[]): string {
  return shocks.map((shock) => `${names?.[shock] ?? `shock ${shock + 1}`} = ${brief(state[shock], 4)}`).join(', ');
}
