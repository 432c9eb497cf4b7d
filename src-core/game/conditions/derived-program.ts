import { shocksIn } from '../../formula/graph';
import { Layout } from '../../sampling/layout';
import { continuousCount, discreteStates, gaussSample } from '../../sampling/quadrature';
import type { Sample } from '../../sampling/sample';
import { selectShocks } from '../../sampling/shocks';
import type { Program } from '../../smpec/program';
import { LIMITS } from '../../support/limits';
import { counted } from '../../support/numerals';
import { quoted } from '../../support/suggest';
import { formulasOf, hasRecourse, shocksSeenIn, type Constraint, type Game } from '../model';
import { conditionsOf } from './conditions';
import { inEpigraphForm } from './epigraphs';
import { leaderProgram } from './leader-program';
import { writtenOut } from './written-out';

export interface DerivedProgram extends Program {
  /** Of a game with recourse or cvar: the states over which it is written out. The variables lie as in their layout. */
  states?: Sample;
  /** The leader's constraints in the program's order, each with those that stand for it there. */
  copies: ReadonlyMap<Constraint, Constraint[]>;
}

/** Problem (1.1) of a game that has been through `inEveryState`, or why there is none. */
export function derivedProgram(game: Game): DerivedProgram | { refusal: string } {
  const leaders = game.players.filter(({ role }) => role === 'leader');
  if (leaders.length > 1)
    return { refusal: `It has ${leaders.length} leaders, and a program has one objective at most.` };
  if (!isDerivedByState(game))
    return { ...programOf(game), copies: new Map(leaders.at(0)?.constraints.map((own) => [own, [own]])) };

  const states = listedStates(game);
  if ('refusal' in states) return states;
  const { variables, pairs } = conditionsOf(game);
  const layout = new Layout(variables, states);
  if (layout.size > LIMITS.variables)
    return {
      refusal: `Written out by state it would have ${counted(layout.size)} variables, and the limit is ${counted(LIMITS.variables)}.`,
    };
  // Written out from one state's conditions, no row is scaled by a probability, which would weaken the penalty on it.
  const equilibrium = pairs.map((pair) => ({ ...pair, line: variables[pair.variable].line }));
  const flat = writtenOut({ ...game, variables, players: leaders, equilibrium, figures: [] }, layout);
  return { ...inEpigraphForm(programOf(flat)), states, copies: flat.copies };
}

/** Whether the game's program has no shocks, but formulas for each state. */
export function isDerivedByState(game: Game): boolean {
  return hasRecourse(game) || game.players.some(({ tails }) => tails);
}

function programOf(game: Game): Program {
  const leader = game.players.find(({ role }) => role === 'leader');
  const starts = game.variables.map(({ start }) => start);
  if (leader) return leaderProgram(game, leader, starts);
  const { graph, uncertainty, variables, pairs } = conditionsOf(game);
  // The threshold of a cvar that is only reported is in no condition, but without an objective every variable needs one.
  const paired = new Set(pairs.map(({ variable }) => variable));
  const idle = variables.flatMap((_, variable) => (paired.has(variable) ? [] : { variable, expr: graph.zero }));
  return {
    graph,
    uncertainty,
    variables,
    pairs: [...pairs, ...idle],
    sense: 1,
    objective: graph.zero,
    constraints: [],
    isEquilibrium: true,
  };
}

function listedStates(game: Game): Sample | { refusal: string } {
  const { uncertainty } = game;
  const named = new Set([...shocksIn(formulasOf(game)), ...shocksSeenIn(game)]);
  const shocks = selectShocks(
    { ...uncertainty, common: undefined },
    [...named].sort((a, b) => a - b),
  );
  const refused = (reason: string): { refusal: string } => ({
    refusal: `${shocksSeenIn(game).length > 0 ? 'A choice "after" shocks' : 'A cvar'} needs a variable for each state, but ${reason}.`,
  });
  const shown = (shock = 0): string => quoted(uncertainty.names?.[shock] ?? `shock ${shock + 1}`);
  if (continuousCount(shocks) > 0)
    return refused(
      `the shock ${shown(shocks.used.find((shock) => !shocks.distributions[shock].isDiscrete))} is continuous`,
    );
  if (shocks.linked.length > 0)
    return refused(`the correlation of ${shown(shocks.linked[0])} keeps the states from being listed`);
  if (discreteStates(shocks) > LIMITS.variables) return refused(`there are more than ${counted(LIMITS.variables)}`);
  return gaussSample(shocks, 0);
}
