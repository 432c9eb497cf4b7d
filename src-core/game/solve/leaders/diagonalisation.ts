import { andersonAcceleration, iterate, type Acceleration } from '../../../optimize/fixed-point';
import type { Sample } from '../../../sampling/sample';
import { NoAnswer, unlessNoAnswer } from '../../../support/errors';
import { allFinite, clamp } from '../../../support/numbers';
import { quoted } from '../../../support/suggest';
import type { Plan, Problem } from './problem';

/** A choice for every leader, with each one's own local optimum against the rest. */
export interface Profile {
  /** The game's variables and those of its conditions. */
  x: Float64Array;
  plans: Plan[];
  hasConverged: boolean;
}

/** In natural sizes: the change in a round that ends the iteration, and the most that still counts as none. */
const CHANGE = { sought: 1e-11, accepted: 1e-7 };
/** In natural sizes: what rounding leaves of zero. */
const SPECK = 1e-14;
const MOST_ROUNDS = 60;
const ANDERSON_DEPTH = 6;
/** Best responses that overshoot circle the equilibrium, so each further attempt takes a smaller share of a round's change. */
const DAMPING = [1, 1 / 2, 1 / 8];

/**
 * Nonlinear Gauss–Seidel: in turn, each leader moves to its nearest local optimum. Each step starts from its last. It ends
 * early at an equilibrium that `isKnown`.
 */
export function diagonalise(
  problems: Problem[],
  sample: Sample,
  start: Float64Array,
  near: (Plan | undefined)[] = [],
  isKnown: (x: Float64Array) => boolean = () => false,
): Profile {
  const { onProgress } = problems[0].context;
  const variables = problems[0].variablesOn(sample);
  const moving = problems.flatMap((problem) => problem.placesOn(sample));
  const plans = problems.map((_, k) => near[k]);
  const x = start.slice();
  let failure: NoAnswer | undefined;
  /** A leader with no optimum against these choices keeps its own, and may have one once the others have moved. */
  const takeTurns = (): void => {
    failure = undefined;
    problems.forEach((problem, k) => {
      const plan = unlessNoAnswer(() => problem.step(sample, x, plans[k]));
      if (plan instanceof NoAnswer) failure = noBestResponse(problem, plan);
      else x.set(withoutSpecks((plans[k] = plan)).subarray(0, x.length));
    });
  };

  takeTurns();
  if (problems.length === 1 && plans[0] && !failure) return { x, plans: [plans[0]], hasConverged: true };
  const sizes = plans.find((plan) => plan)?.sizes.variables;
  let change = Infinity;
  for (const share of sizes ? DAMPING : []) {
    const units = moving.map((j) => Math.max(sizes?.[j] ?? 1, Math.abs(x[j])));
    const moves = (): number[] => moving.map((j, k) => x[j] / units[k]);
    const allowed = (all: number[]): number[] =>
      moving.map((j, k) => clamp(all[k], variables[j].lower / units[k], variables[j].upper / units[k]));
    const round = (from: number[]): number[] => {
      moving.forEach((j, k) => (x[j] = clamp(from[k] * units[k], variables[j].lower, variables[j].upper)));
      takeTurns();
      return moves().map((move, k) => from[k] + share * (move - from[k]));
    };
    const anderson = andersonAcceleration(allFinite, ANDERSON_DEPTH);
    const accelerate: Acceleration = (from, to) => allowed(anderson(from, to));
    const method = { round, accelerate, toleranceAt: () => share * CHANGE.sought, mostRounds: MOST_ROUNDS };
    let rounds = 0;
    for (const done of iterate(method, moves())) {
      onProgress({ stage: 'The leaders respond in turn', fraction: ++rounds / MOST_ROUNDS });
      change = done.change / share;
      if (!failure && isKnown(x)) break;
    }
    if (change <= CHANGE.accepted || isKnown(x)) break;
  }
  if (failure) throw failure;
  return { x, plans: plans.filter((plan) => plan !== undefined), hasConverged: change <= CHANGE.accepted };
}

/** A choice that is held sets its own scale in the rivals' problems. */
function withoutSpecks({ point, sizes }: Plan): Float64Array {
  return point.x.map((value, j) => (Math.abs(value) < SPECK * sizes.variables[j] ? 0 : value));
}

/** What holds against some choices of the other leaders need not hold for the game. */
export function noBestResponse({ leader }: Problem, { status }: NoAnswer): NoAnswer {
  const why =
    status === 'unbounded'
      ? 'its objective improves without limit. Bound its variables'
      : 'no response was found that meets all the constraints. Check them, or give starts';
  return new NoAnswer(
    'limit',
    `No equilibrium among the leaders was found. ${quoted(leader.name)} has no best choice against those that the others reached: ${why}.`,
  );
}
