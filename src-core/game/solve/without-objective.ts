import type { Program } from '../../smpec/program';
import type { Settings } from '../../smpec/settings';
import { withoutObjective, type Solution } from '../../smpec/solution';
import { solveByExactMethod } from '../../smpec/solve-exact';
import { solveByPenalty } from '../../smpec/solve-penalty';
import type { OnProgress } from '../../support/progress';
import { listed } from '../../support/suggest';
import { clamp } from '../../support/numbers';
import type { Game } from '../model';
import { solveGame } from './solve-game';

/** With a condition for each variable and no constraint, a program is a game without players. Otherwise it minimises zero. */
export function solveWithoutObjective(program: Program, settings: Settings, onProgress: OnProgress): Solution {
  const { variables, pairs, constraints } = program;
  const paired = new Set(pairs.map(({ variable }) => variable));
  const unpaired = variables.filter((_, j) => !paired.has(j));
  if (settings.method === 'exact' && unpaired.length + constraints.length === 0) {
    const solution: Solution & { game?: unknown } = solveGame(asGame(program), {
      settings,
      onProgress,
      details: false,
    });
    delete solution.game;
    return solution;
  }
  const solve = settings.method === 'penalty' ? solveByPenalty : solveByExactMethod;
  const solution = withoutObjective(solve(program, settings, onProgress));
  const free = unpaired.filter(({ lower, upper }) => lower < upper).map(({ name }) => name);
  if (free.length <= constraints.filter(({ isEquality }) => isEquality).length) return solution;
  const note = `There are fewer conditions than variables, as none is paired with ${listed(free)}. So this is probably one of many points that meet them.`;
  return { ...solution, warnings: [...solution.warnings, note] };
}

function asGame({ graph, uncertainty, variables, pairs }: Program): Game {
  return {
    graph,
    uncertainty,
    variables: variables.map((variable) => ({
      ...variable,
      start: clamp(variable.start, variable.lower, variable.upper),
      role: 'equilibrium',
      line: 0,
    })),
    players: [],
    equilibrium: pairs.map((pair) => ({ ...pair, line: 0 })),
    figures: [],
  };
}
