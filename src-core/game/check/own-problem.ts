import { Curvature } from '../../formula/concavity';
import { dependenceByChooser, type Dependence } from '../../formula/dependence';
import type { Expr } from '../../formula/graph';
import { rangesFrom } from '../../formula/interval-tape';
import { separatorFor, type Program } from '../../smpec/program';
import { between, type Interval } from '../../support/interval';
import { hasRecourse, type Game } from '../model';

/** `sign·expr` is at most zero, or equal to it. */
export interface Row {
  expr: Expr;
  sign: 1 | -1;
  isEquality: boolean;
  shadowPrice?: number;
}

/** One player's problem in expectation, read from its objective and constraints as the rules state them. With recourse, one state's. */
export interface OwnProblem {
  variables: number[];
  sense: 1 | -1;
  objective: Expr;
  rows: Row[];
  dependence: Dependence;
}

export function ownProblems(game: Game): OwnProblem[] {
  const separator = hasRecourse(game) ? undefined : separatorFor(game);
  const chooser = new Int32Array(game.variables.length).fill(-1);
  game.players.forEach(({ variables }, player) => variables.forEach((j) => (chooser[j] = player)));
  const dependenceOf = dependenceByChooser(chooser);
  return game.players.map(({ variables, sense, objective: stated, constraints }, player) => {
    const objective = separator?.expectation(stated) ?? stated;
    const rows = constraints.map(({ expr, relation, shadowPrice }): Row => ({
      expr: separator?.expectation(expr) ?? expr,
      sign: relation === '>=' ? -1 : 1,
      isEquality: relation === '=',
      shadowPrice,
    }));
    const dependence = dependenceOf(player, [objective, ...rows.map(({ expr }) => expr)]);
    return { variables, sense, objective, rows, dependence };
  });
}

export function formulasOfProblem({ objective, rows }: OwnProblem): Expr[] {
  return [objective, ...rows.map(({ expr }) => expr)];
}

export function hasAffineRows({ rows, dependence }: OwnProblem): boolean {
  return rows.every(({ expr }) => dependence.degree(expr) < 2);
}

/** What a formula can come to within the variables' bounds and the shocks' supports. */
export function rangesIn({
  variables,
  uncertainty: { distributions },
}: Pick<Program, 'variables' | 'uncertainty'>): (node: Expr) => Interval {
  return rangesFrom(({ op, value, args }) => {
    if (op === 'variable') return between(variables[value].lower, variables[value].upper);
    if (op === 'shock') return between(distributions[value].min, distributions[value].max);
    if (op !== 'mean' || args[0].op !== 'shock') return undefined;
    const { mean } = distributions[args[0].value];
    return between(mean, mean);
  });
}

/** A convex objective over a convex set, for all the values that `rangeOf` allows. */
export function isConvexProblem(
  { sense, objective, rows, dependence }: Omit<OwnProblem, 'variables'>,
  rangeOf: (node: Expr) => Interval,
): boolean {
  const curvature = new Curvature(dependence, rangeOf);
  return (
    rows.every(({ expr, sign, isEquality }) =>
      isEquality ? dependence.degree(expr) < 2 : curvature.has(sign, expr),
    ) && curvature.has(sense, objective)
  );
}
