import { Evaluator } from '../../../formula/evaluate';
import { memoisedRecursion, nodesOf, shocksIn, type Expr, type Graph } from '../../../formula/graph';
import { Kernel } from '../../../formula/kernel';
import { meansIn } from '../../../formula/separate';
import { memoised, memoisedByList } from '../../../support/memo';
import { curvedRows, jacobianOf, type Jacobian } from '../jacobian';
import type { Complementarity } from '../system';

/** Shocks in rising order. Equal lists are one object. */
export type Seen = readonly number[];

/** One state's functions and slopes. After the problem's own variables come the shared parts, as in a `System`. */
export interface StateFormulas extends Jacobian {
  own: number;
  variables: { sees?: Seen; lower: number; upper: number; isHeld: boolean }[];
  isCurved: boolean[];
  /** By slope: all that its row and its column see. */
  seenJointly: Seen[];
  /** The variable of each output of `values`, up to those that only mark the domain. */
  valueRows: number[];
  values: Kernel;
  /** By place among the slopes: those that are the same at every point, and the others. */
  slopes: Record<'fixed' | 'varying', { places: number[]; kernel: Kernel }>;
  exponentials: Kernel;
  /** Every mean in these formulas. */
  means: { nodes: Expr[]; evaluator: Evaluator };
  /** All that tells two states apart. */
  shocks: Seen;
  /** What every unknown sees. States that differ in this are separate problems. */
  common: Seen;
}

/** A part gets a variable where that saves this many slopes in each state. */
const WORTH_SHARING = 12;

export function stateFormulas({ graph, variables: given, pairs: all, domain = [] }: Complementarity): StateFormulas {
  const own = given.length;
  const { seenOf, union } = informationIn(given);
  const opened = meanOpener(graph);
  const pairs = all
    .filter(({ variable }) => given[variable].lower < given[variable].upper)
    .map(({ variable, expr }) => ({ variable, expr: given[variable].sees ? expr : opened(expr) }));
  const functions = pairs.map(({ expr }) => expr);
  const unknowns = new Set(pairs.map(({ variable }) => variable));
  const nodes = nodesOf(functions, ({ hasVariables }) => hasVariables).filter(({ hasVariables }) => hasVariables);
  const shared = sharedParts(functions, nodes, unknowns, seenOf);
  const variables = [
    ...given.map(({ sees, lower, upper }, j) => ({
      sees: sees && union(sees),
      ...(unknowns.has(j) ? { lower, upper, isHeld: false } : { lower: -Infinity, upper: Infinity, isHeld: true }),
    })),
    ...shared.map((node) => ({
      sees: node.random ? seenOf(node) : undefined,
      ...{ lower: -Infinity, upper: Infinity, isHeld: false },
    })),
  ];

  const jacobian = jacobianOf(graph, own, pairs, shared, true);
  const { rows, columns, entries } = jacobian;
  const slopesThat = (vary: boolean): StateFormulas['slopes']['fixed'] => {
    const places = entries.flatMap((entry, k) => (entry !== graph.zero && entry.hasVariables === vary ? k : []));
    return { places, kernel: new Kernel(places.map((k) => entries[k])) };
  };
  const values = [...functions, ...shared, ...domain.map(opened)];
  const means = meansIn([...values, ...entries]);
  const solved = [...new Set(variables.flatMap(({ sees = [], isHeld }) => (isHeld ? [] : [sees])))];
  return {
    ...{ own, variables, rows, columns, entries },
    isCurved: curvedRows(jacobian, own, variables.length),
    seenJointly: rows.map((row, k) => union(variables[row].sees, variables[columns[k]].sees)),
    valueRows: [...unknowns, ...shared.map((_, k) => own + k)],
    values: new Kernel(values),
    slopes: { fixed: slopesThat(false), varying: slopesThat(true) },
    exponentials: new Kernel(nodes.filter(({ op }) => op === 'exp')),
    means: { nodes: means, evaluator: new Evaluator(means) },
    shocks: variables.reduce((seen, { sees }) => union(seen, sees), union(shocksIn(values))),
    common: (solved.at(0) ?? []).filter((shock) => solved.every((sees) => sees.includes(shock))),
  };
}

/** Whether a formula names a variable that is set after a shock, inside a mean or outside. */
export function recourseFinder(): (node: Expr) => boolean {
  const names = memoisedRecursion(
    (node): boolean => node.hasVariables && (node.op === 'variable' ? node.random : node.args.some(names)),
  );
  return names;
}

/** For a formula of which only the expectation counts: E(f) becomes f wherever that leaves the expectation as it is. */
export function meanOpener(graph: Graph): (node: Expr) => Expr {
  const opened = memoisedRecursion((node): Expr => {
    const { op, args } = node;
    if (op === 'mean') return node.hasVariables ? opened(args[0]) : node;
    if (op === 'sum' && node.hasVariables) return graph.rebuild(node, args.map(opened));
    if (op !== 'product' || node.random) return node;
    const first = opened(args[0]);
    return graph.multiply(first, first.random ? args[1] : opened(args[1]));
  });
  return opened;
}

/** What must be known to work out a node. */
function informationIn(variables: Complementarity['variables']): {
  seenOf: (node: Expr) => Seen;
  union: (first?: Seen, second?: Seen) => Seen;
} {
  const interned = memoisedByList((list): Seen => list);
  const none = interned([]);
  const joined = memoised((first: Seen) =>
    memoised((second: Seen) => interned([...new Set([...first, ...second])].sort((a, b) => a - b))),
  );
  const union = (first = none, second = none): Seen => joined(first)(second);
  const seenOf = memoisedRecursion((node): Seen => {
    if (!node.random) return none;
    if (node.op === 'shock') return interned([node.value]);
    if (node.op === 'variable') return union(variables[node.value].sees);
    return node.args.reduce((seen, arg) => union(seen, seenOf(arg)), none);
  });
  return { seenOf, union };
}

/**
 * The means of recourse variables, which tie the states together, and the sums that name many unknowns and are used many
 * times. An unknown that sees less than the node does not count: a total of outputs under private costs has a value for
 * each combination of them, which would be far more variables than it saves. Other nodes, such as a power of a total, can
 * differ so much between states that no one size suits them.
 */
function sharedParts(roots: Expr[], nodes: Expr[], unknowns: Set<number>, seenOf: (node: Expr) => Seen): Expr[] {
  const namesRecourse = recourseFinder();
  const [uses, widths] = [new Map<Expr, number>(), new Map<Expr, number>()];
  for (const node of [...roots, ...nodes.flatMap(({ args }) => args)]) uses.set(node, (uses.get(node) ?? 0) + 1);
  return nodes.filter((node) => {
    let width = node.op === 'variable' && unknowns.has(node.value) ? 1 : 0;
    for (const arg of node.args) if (seenOf(arg) === seenOf(node)) width += widths.get(arg) ?? 0;
    width = Math.min(width, unknowns.size);
    const saved = node.op === 'sum' ? ((uses.get(node) ?? 0) - 1) * (width - 1) : 0;
    const isShared = (node.op === 'mean' && namesRecourse(node)) || saved >= WORTH_SHARING;
    widths.set(node, isShared ? 1 : width);
    return isShared;
  });
}
