import type { Expr, Graph } from '../formula/graph';
import { Separator } from '../formula/separate';
import type { Uncertainty } from '../sampling/shocks';
import { quoted } from '../support/suggest';

/** JSON has no infinity, so as in AMPL and GAMS a bound this large means none. */
export const NO_BOUND = 1e20;

export interface Variable {
  name: string;
  lower: number;
  upper: number;
  start: number;
  /** Of a hidden variable: what it stands for, in earlier variables. */
  definition?: Expr;
  /** In a complementarity problem: the shocks after which it is set. */
  sees?: number[];
}

/** The paper's problem (1.1). Every expression that names a shock counts in expectation. */
export interface Program {
  graph: Graph;
  uncertainty: Uncertainty;
  variables: Variable[];
  /** 1 to minimise, −1 to maximise. */
  sense: 1 | -1;
  objective: Expr;
  /** It was stated without an objective, and zero stands for one. */
  isEquilibrium?: boolean;
  /** g ≤ 0 and h = 0. */
  constraints: { expr: Expr; isEquality: boolean }[];
  /** The variable is complementary to the expression, within the variable's bounds. */
  pairs: { variable: number; expr: Expr }[];
}

/** The objective (to be minimised), then the constraints, then the pairs: the order of functions everywhere. */
export function functionsOf({ graph, sense, objective, constraints, pairs }: Program): Expr[] {
  return [graph.scale(objective, sense), ...constraints.map(({ expr }) => expr), ...pairs.map(({ expr }) => expr)];
}

/** What a note calls one of `functionsOf`. */
export function functionName({ constraints, pairs, variables }: Program, row: number): string {
  if (row === 0) return 'the objective';
  if (row <= constraints.length) return `constraint ${row}`;
  return `the equilibrium condition of ${quoted(variables[pairs[row - 1 - constraints.length].variable].name)}`;
}

/** The user's own functions, by their rows in the compiled program. The solver's extra constraints and pairs come after the user's of each kind. */
export function namedRows(program: Program, { pairs }: { pairs: { row: number }[] }): { row: number; name: string }[] {
  const firstPair = 1 + program.constraints.length;
  return functionsOf(program).map((_, own) => ({
    row: own < firstPair ? own : pairs[own - firstPair].row,
    name: functionName(program, own),
  }));
}

export function separatorFor({ graph, uncertainty }: Pick<Program, 'graph' | 'uncertainty'>): Separator {
  return new Separator(
    graph,
    uncertainty.distributions.map(({ mean }) => mean),
  );
}

/** The same program with its expressions changed. */
export function mapExpressions(program: Program, change: (all: Expr[]) => Expr[]): Program {
  const { constraints, pairs } = program;
  const [objective, ...rest] = change([program.objective, ...functionsOf(program).slice(1)]);
  return {
    ...program,
    objective,
    constraints: constraints.map((constraint, i) => ({ ...constraint, expr: rest[i] })),
    pairs: pairs.map((pair, i) => ({ ...pair, expr: rest[constraints.length + i] })),
  };
}

/** Every expression replaced by its expectation. */
export function inExpectation(program: Program): Program {
  const separator = separatorFor(program);
  return mapExpressions(program, (all) => all.map((expr) => separator.expectation(expr)));
}
