import type { Sample } from '../../../sampling/sample';
import { Unbounded } from '../../../smpec/exact';
import { NoAnswer, unlessNoAnswer } from '../../../support/errors';
import { brief, maxAbs } from '../../../support/numbers';
import { quoted } from '../../../support/suggest';
import type { Verdict } from '../../best-response';
import { bestResponseChecker } from '../../check/checker';
import type { Game } from '../../model';
import type { Deviation } from './cuts';
import { infeasible, noneFound, perhapsUnbounded } from './failures';
import { ImplicitProblem } from './implicit-problem';
import { LeaderProblem, type ExactPlan } from './leader-problem';
import type { Plan, Problem } from './problem';

/** A plan whose followers' choices were checked. It is global only if that was proved for the game itself. */
export interface CheckedPlan extends Plan {
  /** By player; none for a leader. */
  verdicts: (Verdict | undefined)[];
  /** Set where the cuts did not lead to an optimum that the followers would keep to. */
  doubt?: string;
}

type Checked = CheckedPlan & ExactPlan;
type Solve = (problem: LeaderProblem) => ExactPlan;

const MOST_CUTS = 40;
/** In natural sizes: a cut that moves the answer by less has failed to cut it off. */
const UNMOVED = 1e-9;
/** What a double root blurs: choices in natural sizes, and the objective as a share of its scale. */
const SAME_CHOICE = 1e-3;
const SAME_VALUE = 1e-6;

export function isConfirmed(verdicts: (Verdict | undefined)[]): boolean {
  return verdicts.every((verdict) => !verdict?.deviation);
}

/**
 * The leader's optimum, where the other leaders' choices are those in `start`. If cuts do not close the gap, the followers'
 * true response to the last choice is the best that can be offered.
 */
export function bestPlan(problem: Problem, sample: Sample, start: Float64Array): CheckedPlan {
  if (!(problem instanceof LeaderProblem)) return withoutCuts(problem, sample, start);
  const relaxed = cutUntilConfirmed(problem, sample, (own) => own.search(sample, start));
  if (isConfirmed(relaxed.verdicts)) return polished(relaxed, sample);
  const { length } = problem.context.game.variables;
  const at = relaxed.point.x.subarray(0, length);
  const held = unlessNoAnswer(() => cutUntilConfirmed(relaxed.problem, sample, (own) => own.respond(sample, at)));
  const name = quoted(problem.leader.name);
  if (held instanceof NoAnswer || !isConfirmed(held.verdicts))
    return {
      ...relaxed,
      doubt: `No choice of ${name} was confirmed: at each one found, a follower would do otherwise.`,
    };
  const doubt = `The followers do respond like this, but the choice of ${name} was not confirmed as its best. The search left open whether it can reach ${brief(relaxed.objective)}.`;
  return { ...held, isGlobal: false, doubt };
}

/** Over columns there are no cuts. If a follower would leave the optimum, the search runs again and checks every response. */
function withoutCuts(problem: Problem, sample: Sample, start: Float64Array): CheckedPlan {
  const first = checkedPlan(problem.search(sample, start), sample);
  if (isConfirmed(first.verdicts)) return first;
  const second = unlessNoAnswer(() => new ImplicitProblem(problem.context, problem.leader, true).search(sample, start));
  return second instanceof NoAnswer ? first : checkedPlan(second, sample);
}

export function checkedPlan(plan: Plan, sample: Sample): CheckedPlan {
  const checker = bestResponseChecker(plan.problem.context.game);
  return { ...plan, verdicts: checker.verdicts(sample, plan.point.x, plan.sizes.variables) };
}

/** The followers' conditions relax the game, and so does each cut. An optimum that no follower would leave is the game's. */
function cutUntilConfirmed(first: LeaderProblem, sample: Sample, solve: Solve): Checked {
  const { game, onProgress } = first.context;
  const checker = bestResponseChecker(game);
  let last: Checked | undefined;
  for (let problem = first, round = 0; ; round++) {
    const own = problem;
    const found = unlessNoAnswer(() => solve(own));
    if (found instanceof NoAnswer && !(found instanceof Unbounded)) {
      if (found.status === 'infeasible' && areConditionsNecessary(game)) throw infeasible(problem);
      if (last) return last;
      throw noneFound(problem);
    }
    const { sizes } = found;
    const x = found instanceof Unbounded ? found.farPoint : found.point.x;
    const verdicts = checker.verdicts(sample, x, sizes.variables);
    const isProved = verdicts.every((verdict) => verdict?.check !== 'search');
    if (found instanceof Unbounded) {
      if (isConfirmed(verdicts) && isProved) throw found;
      if (isConfirmed(verdicts) || round === MOST_CUTS) throw perhapsUnbounded(problem);
    } else {
      const moves = last?.point.x
        .subarray(0, game.variables.length)
        .map((value, j) => (value - x[j]) / sizes.variables[j]);
      const isGlobal = found.isGlobal && isProved && isConfirmed(verdicts) && areConditionsNecessary(game);
      last = { ...found, isGlobal, verdicts };
      if (isConfirmed(verdicts) || round >= MOST_CUTS || (moves && maxAbs(moves) < UNMOVED)) return last;
    }
    onProgress({ stage: 'Ruling out responses that a follower would leave', fraction: round / MOST_CUTS });
    const cuts = verdicts.flatMap((verdict, i): Deviation[] =>
      verdict?.deviation ? [{ follower: game.players[i], x: verdict.deviation, sizes: sizes.variables, sample }] : [],
    );
    problem = problem.withCuts([...problem.cuts, ...cuts]);
  }
}

/**
 * A follower that makes the very choice of one of its cuts, or its mirror image, sits on a double root of that cut. There
 * Newton's method loses half the digits, and no multipliers exist. Twin cuts are nearly parallel. So the last steps do
 * without the cuts that they can.
 */
function polished(plan: Checked, sample: Sample): Checked {
  const { problem, point, sizes } = plan;
  const { game } = problem.context;
  const at = point.x.subarray(0, game.variables.length);
  const differs = ({ follower, x }: Deviation, other: Float64Array): boolean =>
    follower.variables.some((j) => Math.abs(x[j] - other[j]) > SAME_CHOICE * sizes.variables[j]);
  const elsewhere = problem.cuts.filter(
    (cut, k, all) =>
      differs(cut, at) && all.slice(k + 1).every(({ follower, x }) => follower !== cut.follower || differs(cut, x)),
  );
  for (const kept of elsewhere.length > 0 ? [[], elsewhere] : [[]]) {
    if (kept.length === problem.cuts.length) break;
    const own = unlessNoAnswer(() => problem.withCuts(kept).descend(sample, at));
    if (own instanceof NoAnswer || Math.abs(own.point.objective - point.objective) > SAME_VALUE * point.scale) continue;
    const verdicts = bestResponseChecker(game).verdicts(sample, own.point.x, own.sizes.variables);
    if (isConfirmed(verdicts)) return { ...own, isGlobal: plan.isGlobal, verdicts };
  }
  return plan;
}

/** Every best response has multipliers if each follower's constraints are affine in its own variables. */
function areConditionsNecessary(game: Game): boolean {
  return game.players.every(({ role }, i) => role === 'leader' || bestResponseChecker(game).hasAffineConstraints(i));
}
