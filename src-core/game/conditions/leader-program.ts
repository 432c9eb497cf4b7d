import type { Program } from '../../smpec/program';
import { clamp } from '../../support/numbers';
import type { Game, Player } from '../model';
import { conditionsOf } from './conditions';

/** Problem (1.1) for one leader, in the variables of `conditionsOf`. It starts at `at`, where any other leaders are held. */
export function leaderProgram(game: Game, leader: Player, at: ArrayLike<number>): Program {
  const { graph, uncertainty, variables, pairs } = conditionsOf(game);
  const held = new Set(
    game.players.flatMap((other) => (other.role === 'leader' && other !== leader ? other.variables : [])),
  );
  return {
    graph,
    uncertainty,
    variables: variables.map(({ name, lower, upper, start: given }, j) => {
      const start = clamp(j < at.length ? at[j] : given, lower, upper);
      return held.has(j) ? { name, lower: start, upper: start, start } : { name, lower, upper, start };
    }),
    sense: leader.sense,
    objective: leader.objective,
    constraints: leader.constraints.map(({ expr, relation }) => ({
      expr: relation === '>=' ? graph.scale(expr, -1) : expr,
      isEquality: relation === '=',
    })),
    pairs,
  };
}
