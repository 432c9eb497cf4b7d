import { Differentiator } from '../../../formula/differentiate';
import { Evaluator } from '../../../formula/evaluate';
import { nodesOf, type Expr, type Graph } from '../../../formula/graph';
import type { Sample } from '../../../sampling/sample';
import { separatorFor, type Program } from '../../../smpec/program';
import { indices } from '../../../support/numbers';
import { conditionsOf } from '../../conditions/conditions';
import type { Constraint, Game, GameVariable, Player } from '../../model';

/** A point at which a follower does better than its conditions said. */
export interface Deviation {
  follower: Player;
  x: Float64Array;
  /** The variables' natural sizes. */
  sizes: Float64Array;
  sample: Sample;
}

/** In natural sizes: a constraint or a bound this near is active. */
const ACTIVE = 1e-6;
/** In natural sizes: how far the active constraints may recede before the deviation stops following them. */
const REACH = 1;

/**
 * Adds a cut on the follower's value function (Mitsos, Lemonidis and Barton 2008): whatever the others choose, it does no
 * worse than by this deviation, unless the deviation then breaks one of its constraints.
 *
 * At an active constraint that the others can move, that exception would void the cut at once. There the deviation moves
 * with the constraint, as the projection of a fixed point on the active constraints.
 */
export function withCut(game: Game, program: Program, deviation: Deviation): Program {
  const { graph } = program;
  const { follower, x } = deviation;
  const normals = normalsAt(game, deviation);
  const active = follower.constraints.filter((constraint) => normals.has(constraint));
  const own = new Set(follower.variables);
  const isMoving = ({ expr }: Constraint): boolean =>
    nodesOf([expr]).some(({ op, value }) => op === 'mean' || (op === 'variable' && !own.has(value)));
  const { extended, choices } = active.some(isMoving)
    ? withProjection(game, program, deviation, normals)
    : { extended: program, choices: follower.variables.map((j) => graph.constant(x[j])) };

  const inactive = follower.constraints.filter((constraint) => !normals.has(constraint));
  const separator = separatorFor(game);
  const objective = separator.expectation(follower.objective);
  const [deviated, ...limits] = substituted(
    graph,
    [objective, ...inactive.map(asUpperLimit(graph))],
    follower,
    choices,
  );
  const loss = graph.scale(graph.subtract(deviated, objective), follower.sense);
  const either = limits.filter(({ op }) => op !== 'constant').reduce((a, b) => graph.max(a, b), loss);
  return { ...extended, constraints: [...extended.constraints, { expr: graph.scale(either, -1), isEquality: false }] };
}

function asUpperLimit(graph: Graph): (constraint: Constraint) => Expr {
  return ({ expr, relation }) => graph.scale(expr, relation === '>=' ? -1 : 1);
}

function substituted(graph: Graph, roots: Expr[], { variables }: Player, choices: Expr[]): Expr[] {
  const byVariable = new Map(variables.map((j, k) => [j, choices[k]]));
  return graph.rewrite(roots, (node) => (node.op === 'variable' ? byVariable.get(node.value) : undefined) ?? node);
}

/** The active constraints, each with its outward unit normal in the follower's variables, in natural sizes. */
function normalsAt(game: Game, { follower, x, sizes, sample }: Deviation): Map<Constraint, Float64Array> {
  const { graph } = game;
  const differentiator = new Differentiator(graph);
  const separator = separatorFor(game);
  const normals = new Map<Constraint, Float64Array>();
  for (const constraint of follower.constraints) {
    const expr = separator.expectation(asUpperLimit(graph)(constraint));
    const slopes = follower.variables.map((j) => graph.scale(differentiator.derivative(expr, j), sizes[j]));
    const [value, ...normal] = new Evaluator([expr, ...slopes]).on(sample)(x);
    const length = Math.hypot(...normal);
    const unit = Float64Array.from(normal, (slope) => slope / length || 0);
    if (constraint.relation === '=' || value >= -ACTIVE * length) normals.set(constraint, unit);
  }
  return normals;
}

/** The projection is one more follower. It aims beyond the active constraints, and so stays on them as they move. */
function withProjection(
  game: Game,
  program: Program,
  { follower, x, sizes }: Deviation,
  normals: Map<Constraint, Float64Array>,
): { extended: Program; choices: Expr[] } {
  const { graph } = game;
  const first = program.variables.length;
  const copies = indices(follower.variables.length).map((k) => first + k);
  const choices = copies.map((j) => graph.variable(j));
  const distances = follower.variables.map((j, k) => {
    const { lower, upper } = game.variables[j];
    let outward = Number(upper - x[j] <= ACTIVE * sizes[j]) - Number(x[j] - lower <= ACTIVE * sizes[j]);
    normals.forEach((normal, { relation }) => (outward += relation === '=' ? 0 : normal[k]));
    return graph.power(
      graph.linear([choices[k]], [1 / sizes[j]], -x[j] / sizes[j] - REACH * outward),
      graph.constant(2),
    );
  });
  const active = [...normals.keys()];
  const limits = substituted(graph, active.map(asUpperLimit(graph)), follower, choices);
  const constraints = active.map(({ line, relation }, k): Constraint => ({
    line,
    expr: limits[k],
    relation: relation === '=' ? '=' : '<=',
    shadowPrice: first + copies.length + k,
  }));
  const { line } = follower;
  const name = (own: string): string => `${own} in deviation ${program.constraints.length + 1}`;
  const variables: GameVariable[] = [
    ...program.variables.map((variable) => ({ ...variable, role: 'choice' as const, line })),
    ...follower.variables.map((j) => ({ ...game.variables[j], name: name(game.variables[j].name), start: x[j] })),
    ...constraints.map(({ relation }, k) => ({
      name: name(`shadow price ${k + 1}`),
      lower: -Infinity,
      upper: relation === '=' ? Infinity : 0,
      start: 0,
      role: 'shadow-price' as const,
      line,
    })),
  ];
  const projector: Player = {
    ...follower,
    sense: 1,
    objective: graph.total(distances),
    variables: copies,
    constraints,
  };
  const conditions = conditionsOf({ ...game, variables, players: [projector], equilibrium: [] });
  return {
    extended: { ...program, variables: conditions.variables, pairs: [...program.pairs, ...conditions.pairs] },
    choices,
  };
}
