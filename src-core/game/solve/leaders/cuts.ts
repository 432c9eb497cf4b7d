import { Differentiator } from '../../../formula/differentiate';
import { Evaluator } from '../../../formula/evaluate';
import { isKinkInVariables, nodesOf, type Expr, type Graph } from '../../../formula/graph';
import type { Sample } from '../../../sampling/sample';
import { separatorFor, type Program } from '../../../smpec/program';
import { dot, indices, sum } from '../../../support/numbers';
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
/** The exact penalty on the distance from a kink. It outweighs the pull of the point that is projected. */
const KINK_WEIGHT = 20;

/** A formula near the deviation, in natural sizes of the follower's variables. */
interface Surface {
  expr: Expr;
  /** The gradient's length and direction. */
  slope: number;
  normal: number[];
  value: number;
}

/**
 * Adds a cut on the follower's value function (Mitsos, Lemonidis and Barton 2008): whatever the others choose, it does no
 * worse than by this deviation, unless the deviation then breaks one of its constraints.
 *
 * At an active constraint that the others can move, that exception would void the cut at once, and beside a kink that they
 * can move the cut would be weak. There the deviation moves along, as the projection of a fixed point on what is active.
 */
export function withCut(game: Game, program: Program, deviation: Deviation): Program {
  const { graph } = program;
  const { follower, x } = deviation;
  const separator = separatorFor(game);
  const objective = separator.expectation(follower.objective);
  const surfaceOf = surfacesAt(graph, deviation);
  const limits = follower.constraints.map(({ expr, relation }) => ({
    ...surfaceOf(graph.scale(separator.expectation(expr), relation === '>=' ? -1 : 1)),
    isEquality: relation === '=',
  }));
  const active = limits.filter(({ isEquality, value, slope }) => isEquality || value >= -ACTIVE * slope);
  const kinks = nodesOf([objective], ({ op }) => op !== 'mean')
    .filter(isKinkInVariables)
    .map(({ args: [a, b] }) => surfaceOf(graph.subtract(a, b)))
    .filter(({ value, slope }) => Math.abs(value) < ACTIVE * slope);

  const own = new Set(follower.variables);
  const isMoving = nodesOf([...active, ...kinks].map(({ expr }) => expr)).some(
    ({ op, value }) => op === 'mean' || (op === 'variable' && !own.has(value)),
  );
  const { extended, choices } = isMoving
    ? withProjection(game, program, deviation, active, kinks)
    : { extended: program, choices: follower.variables.map((j) => graph.constant(x[j])) };

  const inactive = limits.filter((limit) => !active.includes(limit)).map(({ expr }) => expr);
  const [deviated, ...breaches] = substituted(graph, [objective, ...inactive], follower, choices);
  const loss = graph.scale(graph.subtract(deviated, objective), follower.sense);
  const either = breaches.filter(({ op }) => op !== 'constant').reduce((a, b) => graph.max(a, b), loss);
  return { ...extended, constraints: [...extended.constraints, { expr: graph.scale(either, -1), isEquality: false }] };
}

function substituted(graph: Graph, roots: Expr[], { variables }: Player, choices: Expr[]): Expr[] {
  const byVariable = new Map(variables.map((j, k) => [j, choices[k]]));
  return graph.rewrite(roots, (node) => (node.op === 'variable' ? byVariable.get(node.value) : undefined) ?? node);
}

function surfacesAt(graph: Graph, { follower, x, sizes, sample }: Deviation): (expr: Expr) => Surface {
  const differentiator = new Differentiator(graph);
  return (expr) => {
    const slopes = follower.variables.map((j) => graph.scale(differentiator.derivative(expr, j), sizes[j]));
    const [value, ...gradient] = new Evaluator([expr, ...slopes]).on(sample)(x);
    const slope = Math.sqrt(dot(gradient, gradient));
    return { expr, value, slope, normal: gradient.map((entry) => entry / slope || 0) };
  };
}

/** The projection is one more follower. It aims beyond the active constraints, and so stays on them as they move. */
function withProjection(
  game: Game,
  program: Program,
  { follower, x, sizes }: Deviation,
  active: (Surface & { isEquality: boolean })[],
  kinks: Surface[],
): { extended: Program; choices: Expr[] } {
  const { graph } = game;
  const first = program.variables.length;
  const copies = indices(follower.variables.length).map((k) => first + k);
  const choices = copies.map((j) => graph.variable(j));
  const atCopies = (all: Surface[]): Expr[] =>
    substituted(
      graph,
      all.map(({ expr }) => expr),
      follower,
      choices,
    );
  const distances = follower.variables.map((j, k) => {
    const { lower, upper } = game.variables[j];
    const onBound = Number(upper - x[j] <= ACTIVE * sizes[j]) - Number(x[j] - lower <= ACTIVE * sizes[j]);
    const outward = onBound + sum(active.map(({ isEquality, normal }) => (isEquality ? 0 : normal[k])));
    const distance = graph.linear([choices[k]], [1 / sizes[j]], -x[j] / sizes[j] - REACH * outward);
    return graph.multiply(distance, distance);
  });
  const penalties = atCopies(kinks).map((gap, k) =>
    graph.scale(graph.max(gap, graph.scale(gap, -1)), KINK_WEIGHT / kinks[k].slope),
  );
  const constraints = atCopies(active).map((expr, k): Constraint => ({
    line: follower.line,
    expr,
    relation: active[k].isEquality ? '=' : '<=',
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
    objective: graph.total([...distances, ...penalties]),
    variables: copies,
    constraints,
  };
  const conditions = conditionsOf({ ...game, variables, players: [projector], equilibrium: [] });
  return {
    extended: { ...program, variables: conditions.variables, pairs: [...program.pairs, ...conditions.pairs] },
    choices,
  };
}
