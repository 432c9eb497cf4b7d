import { Differentiator } from '../../formula/differentiate';
import type { Expr, Graph } from '../../formula/graph';

/** Slopes as formulas, each with its row and its column. */
export interface Jacobian {
  rows: number[];
  columns: number[];
  entries: Expr[];
}

/**
 * Of the functions in their rows, and then of the shared parts, which are the variables and the rows from `own` on. The
 * diagonal comes first, in order. Where the caller averages the rows over states, a shared mean gives one state's slopes.
 */
export function jacobianOf(
  graph: Graph,
  own: number,
  functions: readonly { variable: number; expr: Expr }[],
  shared: readonly Expr[],
  areRowsAveraged = false,
): Jacobian {
  const differentiator = new Differentiator(graph, new Map(shared.map((node, k) => [node, own + k])));
  const [rows, columns, entries]: [number[], number[], Expr[]] = [[], [], []];
  const add = (row: number, column: number, entry: Expr): void => {
    rows.push(row);
    columns.push(column);
    entries.push(entry);
  };
  const gradients = functions.map(({ expr }) => differentiator.gradient(expr));
  for (let j = 0; j < own + shared.length; j++) add(j, j, j < own ? graph.zero : graph.constant(-1));
  functions.forEach(({ variable }, k) =>
    gradients[k].forEach((slope, j) => (j === variable ? (entries[j] = slope) : add(variable, j, slope))),
  );
  shared.forEach((node, k) => {
    const isOpened = areRowsAveraged && node.op === 'mean';
    const gradient = isOpened ? differentiator.gradient(node.args[0]) : differentiator.chainRule(node);
    gradient.forEach((slope, j) => add(own + k, j, slope));
  });
  return { rows, columns, entries };
}

/** By row: whether its slope in its own variable varies, or for a shared part any slope. */
export function curvedRows({ rows, entries }: Jacobian, own: number, size: number): boolean[] {
  const isCurved = entries.slice(0, size).map(({ hasVariables }) => hasVariables);
  rows.forEach((row, k) => (isCurved[row] ||= row >= own && entries[k].hasVariables));
  return isCurved;
}
