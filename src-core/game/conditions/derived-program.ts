import type { Program } from '../../smpec/program';
import type { Game } from '../model';
import { conditionsOf } from './conditions';
import { leaderProgram } from './leader-program';

/** Problem (1.1) of a game that has been through `inEveryState`, or why there is none. */
export function derivedProgram(game: Game): Program | { refusal: string } {
  const leaders = game.players.filter(({ role }) => role === 'leader');
  if (leaders.length > 1)
    return { refusal: `It has ${leaders.length} leaders, and a program has one objective at most.` };
  const starts = game.variables.map(({ start }) => start);
  if (leaders.length === 1) return leaderProgram(game, leaders[0], starts);
  const { graph, uncertainty, variables, pairs } = conditionsOf(game);
  return {
    graph,
    uncertainty,
    variables,
    pairs,
    sense: 1,
    objective: graph.zero,
    constraints: [],
    isEquilibrium: true,
  };
}
