import { Graph, nodesOf, type Expr } from '../../formula/graph';
import type { Program } from '../../smpec/program';
import { memoised } from '../../support/memo';
import { indices } from '../../support/numbers';
import type { Game } from '../model';
import type { Evaluation, Point } from './evaluation';
import type { OwnProblem } from './own-problem';

/** Choices of one player as a program to minimise, started at the point, in which every other variable is a number. */
export interface HeldProgram extends Program {
  /** By variable: its natural size, or zero where none is known. */
  sizes: number[];
  /** By constraint, from the shadow prices at the point. */
  multipliers: number[];
}

/** In an empty `graph`. `evaluation` must be at `x`. The bounds are drawn in to `reach` natural sizes from there. */
export function heldProgram(
  game: Game,
  own: OwnProblem,
  { x, sizes }: Point,
  evaluation: Evaluation,
  reach: number,
  graph: Graph,
): HeldProgram {
  const copyOf = heldIn(graph, own, evaluation);
  const rows = own.rows.filter(({ expr }) => own.dependence.degree(expr) > 0);
  const ownSizes = own.variables.map((j) => Math.max(sizes[j], Math.abs(x[j])));
  const objective = graph.scale(copyOf(own.objective), own.sense);
  return {
    graph,
    uncertainty: game.uncertainty,
    variables: own.variables.map((j, k) => {
      const { name, lower, upper } = game.variables[j];
      const radius = reach * ownSizes[k] || Infinity;
      return { name, lower: Math.max(lower, x[j] - radius), upper: Math.min(upper, x[j] + radius), start: x[j] };
    }),
    sense: 1,
    // A large constant term would only take digits from every difference.
    objective: objective.op === 'sum' ? graph.linear(objective.args, objective.weights) : objective,
    constraints: rows.map(({ expr, sign, isEquality }) => ({ expr: graph.scale(copyOf(expr), sign), isEquality })),
    pairs: [],
    sizes: ownSizes,
    multipliers: rows.map(({ sign, shadowPrice }) =>
      shadowPrice === undefined ? 0 : -own.sense * sign * x[shadowPrice],
    ),
  };
}

/** The parts that share no term and no constraint, such as a firm's separate markets, each with the places of its variables. */
export function partsOf(whole: HeldProgram): { part: HeldProgram; places: number[] }[] {
  const { graph, objective, constraints } = whole;
  if (whole.variables.length === 1) return [{ part: whole, places: [0] }];
  const [terms, weights] = termsOf(objective);
  const partOf = connectedParts([...terms, ...constraints.map(({ expr }) => expr)]);
  const parts = new Map<Expr, { places: number[]; terms: number[]; rows: number[] }>();
  for (const j of whole.variables.keys()) {
    const key = partOf(graph.variable(j));
    if (!parts.has(key)) parts.set(key, { places: [], terms: [], rows: [] });
    parts.get(key)?.places.push(j);
  }
  terms.forEach((term, k) => parts.get(partOf(term))?.terms.push(k));
  constraints.forEach(({ expr }, r) => parts.get(partOf(expr))?.rows.push(r));

  return [...parts.values()].map(({ places, terms: own, rows }) => {
    if (parts.size === 1) return { part: whole, places };
    const small = new Graph(graph.longestOpened);
    const roots = [...own.map((k) => terms[k]), ...rows.map((r) => constraints[r].expr)];
    const copies = renumbered(small, roots, new Map(places.map((j, k) => [j, k])));
    const part: HeldProgram = {
      ...whole,
      graph: small,
      variables: places.map((j) => whole.variables[j]),
      objective: small.linear(
        copies.slice(0, own.length),
        own.map((k) => weights[k]),
      ),
      constraints: rows.map((r, k) => ({ ...constraints[r], expr: copies[own.length + k] })),
      sizes: places.map((j) => whole.sizes[j]),
      multipliers: rows.map((r) => whole.multipliers[r]),
    };
    return { part, places };
  });
}

export function startOf({ variables }: Program): Float64Array {
  return Float64Array.from(variables, ({ start }) => start);
}

/** With the sums within the sum opened too, however long. */
function termsOf(root: Expr): [terms: Expr[], weights: number[]] {
  const weights = new Map([[root, 1]]);
  for (const node of nodesOf([root], ({ op }) => op === 'sum').reverse()) {
    if (node.op !== 'sum') continue;
    const weight = weights.get(node) ?? 0;
    node.args.forEach((arg, k) => weights.set(arg, (weights.get(arg) ?? 0) + weight * node.weights[k]));
    weights.delete(node);
  }
  return [[...weights.keys()], [...weights.values()]];
}

/** Copies a player's formulas into another graph, with a number for each part that neither it nor a shock moves. */
function heldIn(graph: Graph, { dependence, variables }: OwnProblem, evaluation: Evaluation): (node: Expr) => Expr {
  const places = new Map(variables.map((j, k) => [j, k]));
  const isHeld = (node: Expr): boolean => !node.random && dependence.degree(node) === 0;
  const copyOf: (node: Expr) => Expr = memoised((node: Expr) => {
    const { op, args, weights, value } = node;
    if (isHeld(node)) return graph.constant(evaluation.value(node));
    if (op === 'variable') return graph.variable(places.get(value) ?? NaN);
    if (op === 'shock') return graph.shock(value);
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
