import { Evaluator } from '../../../formula/evaluate';
import { variablesIn } from '../../../formula/graph';
import type { Sample } from '../../../sampling/sample';
import { certificateOf } from '../../../smpec/complementarity/certificate';
import { NoAnswer } from '../../../support/errors';
import { lazily } from '../../../support/memo';
import { sum } from '../../../support/numbers';
import type { Verdict } from '../../best-response';
import { bestResponseChecker } from '../../check/checker';
import { withThresholds } from '../../conditions/thresholds';
import { isAlone, type Constraint, type Game } from '../../model';
import { layoutOf } from '../../states/points';
import type { Equilibrium, SearchOptions } from '../equilibrium';
import { leadersOf, startOn, type LeadersAnswer, type LeadersOptions } from './answers';
import { ImplicitProblem } from './implicit-problem';
import { leadsAfterShocks, solveLeaders } from './solve-leaders';

export interface HeldEquilibrium extends Equilibrium {
  /** Whether the leaders' constraints hold on this sample too. */
  isFeasible: boolean;
}

/** A constraint holds if moving each choice by this share of itself could make it. */
const ROUNDING = 1e-8;

/**
 * Holds what the leaders chose before the shocks in an answer on any sample, and lets all else respond on this one, their own
 * later choices too. Ties go the first leader's way.
 */
export function respondTo(
  game: Game,
  sample: Sample,
  from: Pick<LeadersAnswer, 'x' | 'plans'> & { sample: Sample },
  options: SearchOptions,
): HeldEquilibrium {
  const layout = layoutOf(game, sample);
  const near = { x: from.x, layout: layoutOf(game, from.sample) };
  const start = startOn(game, sample, near);
  // A plan tells which peak to climb only if it was made for about as many states.
  const isFollowed = !isAlone(game) && 2 * from.sample.size > sample.size;
  if (leadsAfterShocks(game)) return withLaterChoices(game, sample, start, isFollowed ? { ...options, near } : options);

  const checksResponses = from.plans?.some(
    ({ problem }) => problem instanceof ImplicitProblem && problem.checksResponses,
  );
  const problems = leadersOf(game).map((leader) => new ImplicitProblem({ game, ...options }, leader, checksResponses));
  const solution = problems[0].respond(sample, start);
  if (!solution) throw new NoAnswer('limit', "No response to the leaders' choices was found in these states.");
  const [x, sizes] = [withThresholds(game, sample, solution.x), solution.sizes()];
  const held: Verdict = { gain: 0, check: 'search' };
  return {
    ...{ x, layout, sizes, isGlobal: false, shadowPrices: new Map(), otherEquilibria: [] },
    certificate: () => certificateOf(solution),
    verdicts: lazily(() =>
      bestResponseChecker(game)
        .verdicts(sample, x, sizes)
        .map((verdict) => verdict ?? held),
    ),
    doubts: () => [],
    isFeasible: problems.every((problem) => problem.allows(sample, x)),
  };
}

/** What is left is a game again. A constraint on the held choices alone is only checked. */
function withLaterChoices(game: Game, sample: Sample, x: Float64Array, options: LeadersOptions): HeldEquilibrium {
  const layout = layoutOf(game, sample);
  const leaders = leadersOf(game);
  const held = new Set(
    leaders
      .flatMap(({ variables }) => variables)
      .filter((j) => game.variables[j].role === 'choice' && !game.variables[j].sees),
  );
  const values = Float64Array.from(game.variables, (_, j) => x[layout.starts[j]]);
  const settled = leaders
    .flatMap(({ constraints }) => constraints)
    .filter(({ expr }) => variablesIn([expr]).every((j) => held.has(j)));
  const evaluate = new Evaluator(settled.map(({ expr }) => expr)).on(sample);
  const [here, ...moved] = [values, ...[...held].map((j) => values.with(j, values[j] * (1 + ROUNDING)))].map(evaluate);
  const isFeasible = settled.every(({ relation }, k) => {
    const breach = relation === '=' ? Math.abs(here[k]) : relation === '<=' ? here[k] : -here[k];
    return breach <= sum(moved.map((there) => Math.abs(there[k] - here[k])));
  });

  const slack = (constraint: Constraint): Constraint => ({ ...constraint, expr: game.graph.one, relation: '>=' });
  const left: Game = {
    ...game,
    variables: game.variables.map((own, j) =>
      held.has(j) ? { ...own, lower: values[j], upper: values[j], start: values[j] } : own,
    ),
    players: game.players.map((player) => ({
      ...player,
      constraints: player.constraints.map((own) => (settled.includes(own) ? slack(own) : own)),
    })),
  };
  return { ...solveLeaders(left, sample, options), isFeasible };
}
