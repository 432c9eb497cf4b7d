import { variablesIn, type Expr } from '../../formula/graph';
import type { Layout } from '../../sampling/layout';
import type { ComplementaritySolution } from '../../smpec/complementarity/solver';
import type { Program } from '../../smpec/program';
import { ProgramTask } from '../../smpec/program-task';
import { NoAnswer, unlessRefused } from '../../support/errors';
import { best, brief } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { Verdict } from '../best-response';
import { bestResponseChecker } from '../check/checker';
import { conditionsOf } from '../conditions/conditions';
import { CERTAINTY } from '../conditions/written-out';
import type { Game, Player } from '../model';
import type { OneStage } from '../states/one-stage';
import { layoutOf, whereInStates } from '../states/points';
import type { Equilibrium, SearchOptions } from './equilibrium';

/** What a search that found no equilibrium saw on its way. Players go by their indexes. */
export interface Findings {
  /** The first solution of the conditions, and a player who would leave it. */
  left?: { player: number; x: Float64Array; verdict: Verdict };
  /** A player who could gain without limit at some point. */
  endless?: number;
  /** Every branch of the conditions was ruled out. */
  hasNoSolution?: boolean;
}

/** Each takes a run of the exact method. */
const MOST_EXAMINED = 50;

/** A fault that is one player's alone: nothing meets its constraints, or its objective has no limit whatever others do. */
export function ownFailure(
  { game, sample, part, where }: OneStage,
  { onProgress }: SearchOptions,
  { endless }: Findings,
): NoAnswer | undefined {
  const failureOf = (player: Player, objective: Expr): NoAnswer | undefined => {
    const found = unlessRefused(() =>
      new ProgramTask(ownProgram(game, player, objective), 0, onProgress).solve(sample),
    );
    return found instanceof NoAnswer ? found : undefined;
  };
  for (const player of game.players.filter(({ constraints }) => constraints.length > 0).slice(0, MOST_EXAMINED)) {
    if (failureOf(player, game.graph.zero)?.status === 'infeasible')
      return new NoAnswer(
        'infeasible',
        `No choice of ${quoted(player.name)} meets its constraints${where}, whatever anyone else does. Check them against its bounds.`,
      );
  }
  const player =
    game.players.length === 1 ? game.players[0] : endless === undefined ? undefined : game.players[endless];
  if (!player || part !== 'whole' || !standsAlone(player)) return undefined;
  const failure = failureOf(player, player.objective);
  return failure?.status === 'unbounded'
    ? new NoAnswer('unbounded', `${quoted(player.name)} has no best choice. ${failure.message}`)
    : undefined;
}

export function noEquilibrium(
  game: Game,
  layout: Layout,
  closest: ComplementaritySolution,
  findings: Findings,
): NoAnswer {
  const { left, endless, hasNoSolution } = findings;
  const { players } = game;
  const runaway =
    endless === undefined
      ? ''
      : ` At a point that was tried, ${quoted(players[endless].name)} could gain without limit: it may need a bound.`;
  if (left) {
    const move = describeDeviation(game, left.player, { x: left.x, sizes: closest.sizes(), layout }, left.verdict);
    return new NoAnswer(
      'limit',
      `No equilibrium was confirmed. Where the first-order conditions hold, ${move}, and neither best responses nor other starts led to a point that every player keeps. There may be one in mixed strategies only, or one that another start reaches.`,
    );
  }
  const checker = bestResponseChecker(game);
  // Only then must every equilibrium meet the first-order conditions.
  if (hasNoSolution && players.every((_, player) => checker.hasAffineConstraints(player)))
    return new NoAnswer(
      'no-equilibrium',
      `There is no equilibrium: the conditions cannot all hold. The nearest point misses ${conditionName(game, layout, closest.worst)}.${runaway} Check the bounds, the constraints and the signs of the equilibrium formulas.`,
    );
  const miss = closest.residual < Infinity ? 'The nearest point misses' : 'No point was found that gives a value to';
  return new NoAnswer(
    'limit',
    `No equilibrium was found, which does not prove that there is none. ${miss} ${conditionName(game, layout, closest.worst)}.${runaway} Give starts nearer to a solution, and bounds within which every formula is defined.`,
  );
}

export function describeDeviation(
  game: Game,
  player: number,
  { x, sizes, layout = layoutOf(game, CERTAINTY) }: Pick<Equilibrium, 'x' | 'sizes' | 'layout'>,
  { gain, deviation = x }: Verdict,
): string {
  const { players, variables } = game;
  const who = quoted(players[player].name);
  const shown = players[player].variables.filter((k) => variables[k].role !== 'threshold');
  const places = shown.flatMap((k) => [...layout.valuesOf(x, k).keys()].map((set) => layout.starts[k] + set));
  const j = best(places, (k) => Math.abs(deviation[k] - x[k]) / sizes[k]) ?? 0;
  const { name } = variables[layout.placeOf(j).variable];
  const where = whereInStates(game, layout, j);
  if (gain === 0) return `the choice of ${who} breaks its constraints or gives its objective no finite value`;
  if (gain === Infinity) return `${who} could gain without limit by moving ${name}${where}`;
  return `${who} would gain ${brief(gain, 4)} by moving ${name} from ${brief(x[j], 4)} to ${brief(deviation[j], 4)}${where}`;
}

/** What a message calls the pair at a place in a point. */
export function conditionName(game: Game, layout: Layout, index: number): string {
  return pairName(game, layout.placeOf(index).variable) + whereInStates(game, layout, index);
}

function pairName(game: Game, variable: number): string {
  const { name } = conditionsOf(game).variables[variable];
  for (const player of game.players) {
    if (player.variables.includes(variable)) return `the first-order condition of ${quoted(player.name)} in ${name}`;
    const constraint = player.constraints.find(({ shadowPrice }) => shadowPrice === variable);
    if (constraint) return `the constraint of ${quoted(player.name)} on line ${constraint.line}`;
  }
  return `the condition of ${name}`;
}

/** With everyone else's variables free within their bounds. */
function ownProgram(game: Game, { sense, constraints }: Player, objective: Expr): Program {
  const { graph, uncertainty } = game;
  const roots = [objective, ...constraints.map(({ expr }) => expr)];
  const named = variablesIn(roots);
  const renumbered = new Map(named.map((j, k) => [graph.variable(j), graph.variable(k)]));
  const [own, ...exprs] = graph.substitute(roots, (node) => renumbered.get(node));
  return {
    graph,
    uncertainty,
    variables: named.map((j) => game.variables[j]),
    sense,
    objective: own,
    constraints: constraints.map(({ relation }, k) => ({
      expr: graph.scale(exprs[k], relation === '>=' ? -1 : 1),
      isEquality: relation === '=',
    })),
    pairs: [],
  };
}

function standsAlone({ objective, constraints, variables }: Player): boolean {
  const own = new Set(variables);
  return variablesIn([objective, ...constraints.map(({ expr }) => expr)]).every((j) => own.has(j));
}
