import { Graph, nodesOf, type Expr } from '../../formula/graph';
import type { Program } from '../../smpec/program';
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
  const isHeld = (node: Expr): boolean => !node.random && own.dependence.degree(node) === 0;
  const [stated, ...sides] = copied(graph, [own.objective, ...rows.map(({ expr }) => expr)], isHeld, (node) =>
    isHeld(node) ? graph.constant(evaluation.read(node).value) : graph.variable(node.value),
  );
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
    const [cost, ...limits] = copied(small, roots, isConstant, ({ op, value }) =>
      op === 'constant' ? small.constant(value) : small.variable(places.get(value) ?? NaN),
    );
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

function isConstant({ op }: Expr): boolean {
  return op === 'constant';
}

/** The expressions in another graph. `leaf` gives what stands for a variable, and for a node at which the copy stops. */
function copied(graph: Graph, roots: Expr[], stops: (node: Expr) => boolean, leaf: (node: Expr) => Expr): Expr[] {
  const copies = new Map<Expr, Expr>();
  const copyOf = (node: Expr): Expr => copies.get(node) ?? graph.zero;
  for (const node of nodesOf(roots, (inner) => !stops(inner))) {
    if (node.op === 'shock') copies.set(node, graph.shock(node.value));
    else if (stops(node) || node.op === 'variable') copies.set(node, leaf(node));
    else copies.set(node, graph.rebuild(node, node.args.map(copyOf)));
  }
  return roots.map(copyOf);
}

/** Union–find: one node stands for all that are tied together by their variables. */
function connectedParts(roots: Expr[]): (node: Expr) => Expr {
  const parents = new Map<Expr, Expr>();
  function find(node: Expr): Expr {
    let top = node;
    for (let next; (next = parents.get(top)); ) top = next;
    for (let next; (next = parents.get(node)); node = next) parents.set(node, top);
    return top;
  }
  for (const node of nodesOf(roots))
    for (const arg of node.args) if (arg.hasVariables && find(arg) !== node) parents.set(find(arg), node);
  return find;
}
