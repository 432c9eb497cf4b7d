import { Graph, nodesOf, type Expr } from '../../formula/graph';
import type { Program } from '../../smpec/program';
import { memoised } from '../../support/memo';
import { indices } from '../../support/numbers';
import type { Game } from '../model';
import type { Evaluation } from './evaluation';
import type { OwnProblem } from './own-problem';

/** Some of a player's choices as a program to minimise, started at the point, with every other variable a number. */
export interface Block {
  program: Program;
  /** The game's variable behind each of the program's. */
  variables: number[];
  /** By constraint, from the shadow prices at the point. */
  multipliers: number[];
}

/** A player's problem at a point, split into the parts that share no term and no constraint, such as its separate markets. */
export function blocksOf(game: Game, own: OwnProblem, x: Float64Array, evaluation: Evaluation): Block[] {
  const rows = own.rows.filter(({ expr }) => own.dependence.degree(expr) > 0);
  const graph = new Graph();
  const copyOf = heldIn(graph, own, evaluation);
  const [stated, ...sides] = [own.objective, ...rows.map(({ expr }) => expr)].map(copyOf);
  const objective = graph.scale(stated, own.sense);
  const [terms, weights] = objective.op === 'sum' ? [objective.args, objective.weights] : [[objective], [1]];
  const partOf = connectedParts([...terms, ...sides]);
  const parts = new Map<Expr, { variables: number[]; terms: number[]; rows: number[] }>();
  for (const j of own.variables) {
    const key = partOf(graph.variable(j));
    if (!parts.has(key)) parts.set(key, { variables: [], terms: [], rows: [] });
    parts.get(key)?.variables.push(j);
  }
  terms.forEach((term, k) => parts.get(partOf(term))?.terms.push(k));
  sides.forEach((side, r) => parts.get(partOf(side))?.rows.push(r));

  return [...parts.values()].map((part): Block => {
    const { variables } = part;
    const places = new Map(variables.map((j, k) => [j, k]));
    const small = new Graph();
    const roots = [
      graph.linear(
        part.terms.map((k) => terms[k]),
        part.terms.map((k) => weights[k]),
      ),
      ...part.rows.map((r) => graph.scale(sides[r], rows[r].sign)),
    ];
    const [cost, ...limits] = renumbered(small, roots, places);
    return {
      variables,
      multipliers: part.rows.map((r) => -own.sense * rows[r].sign * (x[rows[r].shadowPrice ?? NaN] ?? 0)),
      program: {
        graph: small,
        uncertainty: game.uncertainty,
        variables: variables.map((j) => ({ ...game.variables[j], start: x[j] })),
        sense: 1,
        objective: cost,
        constraints: limits.map((expr, k) => ({ expr, isEquality: rows[part.rows[k]].isEquality })),
        pairs: [],
      },
    };
  });
}

export function startOf({ variables }: Program): Float64Array {
  return Float64Array.from(variables, ({ start }) => start);
}

/** Copies a player's formulas into another graph, with a number for each part that neither it nor a shock moves. */
function heldIn(graph: Graph, { dependence }: OwnProblem, evaluation: Evaluation): (node: Expr) => Expr {
  const isHeld = (node: Expr): boolean => !node.random && dependence.degree(node) === 0;
  const copyOf: (node: Expr) => Expr = memoised((node: Expr) => {
    const { op, args, weights, value } = node;
    if (isHeld(node)) return graph.constant(evaluation.value(node));
    if (op === 'variable' || op === 'shock') return graph[op](value);
    if (op !== 'sum') return graph.rebuild(node, args.map(copyOf));
    const moving = node.random ? indices(args.length).filter((k) => !isHeld(args[k])) : dependence.places(node);
    const isMoving = new Uint8Array(args.length);
    for (const k of moving) isMoving[k] = 1;
    let constant = value;
    for (let k = 0; k < args.length; k++) if (!isMoving[k]) constant += weights[k] * evaluation.value(args[k]);
    return graph.linear(
      moving.map((k) => copyOf(args[k])),
      moving.map((k) => weights[k]),
      constant,
    );
  });
  // Arguments first, so that a long chain of formulas cannot overflow the stack.
  for (const node of dependence.nodes) copyOf(node);
  return copyOf;
}

/** The expressions in another graph, with their variables at new `places`. */
function renumbered(graph: Graph, roots: Expr[], places: Map<number, number>): Expr[] {
  const copies = new Map<Expr, Expr>();
  const copyOf = (node: Expr): Expr => copies.get(node) ?? graph.zero;
  for (const node of nodesOf(roots)) {
    const { op, value, args } = node;
    if (op === 'constant' || op === 'shock') copies.set(node, graph[op](value));
    else
      copies.set(
        node,
        op === 'variable' ? graph.variable(places.get(value) ?? NaN) : graph.rebuild(node, args.map(copyOf)),
      );
  }
  return roots.map(copyOf);
}

/** Union–find: one node stands for all that are tied together by their variables. */
function connectedParts(roots: Expr[]): (node: Expr) => Expr {
  const parents = new Map<Expr, Expr>();
  function find(node: Expr): Expr {
    let top = node;
    for (let next; (next = parents.get(top));) top = next;
    for (let next; (next = parents.get(node)); node = next) parents.set(node, top);
    return top;
  }
  for (const node of nodesOf(roots))
    for (const arg of node.args) if (arg.hasVariables && find(arg) !== node) parents.set(find(arg), node);
  return find;
}
