import { NoAnswer } from '../support/errors';
import { LIMITS } from '../support/limits';
import { neighboursOf, placesByKey, type Lists } from './adjacency';
import { minimumDegreeOrder } from './minimum-degree';

/**
 * Where the factor of a symmetric pattern has its nonzeros. Neighbouring columns with the same rows form a panel (a
 * supernode), which is stored densely, row after row. Rows and columns are numbered in the order of elimination.
 */
export interface Analysis {
  size: number;
  /** Entry k is the row of the matrix that is eliminated k-th. */
  order: Int32Array;
  /** By panel, with one more at the end: its first column, and where its numbers start. */
  firstColumns: Int32Array;
  offsets: Int32Array;
  /** By panel, ascending: its own columns, then the rows below them. */
  panelRows: Lists;
  /** By column. */
  panelOf: Int32Array;
  /** By entry of the pattern: where it stands among the panels' numbers. */
  places: Int32Array;
  /** In the factor, with its diagonal. */
  nonzeros: number;
  /** Multiplications and additions in one factorisation. */
  operations: number;
}

/** Wider panels are cut, so that a few rows of one stay in the processor's nearest cache. */
export const WIDEST_PANEL = 48;

const NONE = -1;

/** Entry k of the pattern is at `(rows[k], columns[k])` and its mirror image. A place may come more than once. */
export function analysePattern(
  size: number,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  orderOf: (graph: Lists) => Int32Array = minimumDegreeOrder,
): Analysis {
  const graph = neighboursOf(size, rows, columns);
  const byDegree = orderOf(graph);
  const columnCounts = new Int32Array(size).fill(1);
  let belowDiagonal = 0;
  const tree = forEachFactorEntry(graph, byDegree, (_, column) => {
    columnCounts[column]++;
    requireRoomFor(++belowDiagonal);
  });
  // Putting each subtree together changes no fill, and brings the columns of a panel side by side.
  const moved = postorder(tree);
  const order = moved.map((k) => byDegree[k]);
  const rank = inverse(order);
  const parents = moved.map((k) => (tree[k] === NONE ? NONE : rank[byDegree[tree[k]]]));
  const counts = moved.map((k) => columnCounts[k]);

  const firsts: number[] = [];
  const panelOf = new Int32Array(size);
  let [nonzeros, operations] = [0, 0];
  for (let j = 0; j < size; j++) {
    const continues = j > 0 && parents[j - 1] === j && counts[j - 1] === counts[j] + 1;
    if (!continues || j - firsts[firsts.length - 1] === WIDEST_PANEL) firsts.push(j);
    panelOf[j] = firsts.length - 1;
    nonzeros += counts[j];
    operations += counts[j] ** 2;
  }
  const firstColumns = Int32Array.from([...firsts, size]);
  const offsets = new Int32Array(firstColumns.length);
  const starts = new Int32Array(firstColumns.length);
  firsts.forEach((first, panel) => {
    offsets[panel + 1] = offsets[panel] + counts[first] * (firstColumns[panel + 1] - first);
    starts[panel + 1] = starts[panel] + counts[first];
  });

  // Row i reaches the panels on the tree's paths from its entries up to i. Taking the rows in turn keeps each list sorted.
  const items = new Int32Array(starts[firsts.length]);
  const ends = starts.slice();
  for (let i = 0; i < size; i++) {
    items[ends[panelOf[i]]++] = i;
    for (let k = graph.starts[order[i]]; k < graph.starts[order[i] + 1]; k++) {
      if (rank[graph.items[k]] > i) continue;
      let panel = panelOf[rank[graph.items[k]]];
      for (; items[ends[panel] - 1] !== i; panel = panelOf[parents[firstColumns[panel + 1] - 1]])
        items[ends[panel]++] = i;
    }
  }
  const shape = { size, order, firstColumns, offsets, panelRows: { starts, items }, panelOf, nonzeros, operations };
  return { ...shape, places: placesOf(shape, rows, columns) };
}

export function requireRoomFor(entries: number): void {
  if (entries <= LIMITS.factorEntries) return;
  throw new NoAnswer(
    'limit',
    `Too many variables are linked to one another: solving for them would pass the limit of ${LIMITS.factorEntries} matrix entries.`,
  );
}

export function inverse(order: Int32Array): Int32Array {
  const rank = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) rank[order[k]] = k;
  return rank;
}

/** Every parent is numbered above its children, so subtrees can be sized upwards and then placed downwards. */
function postorder(parents: Int32Array): Int32Array {
  const size = parents.length;
  const subtree = new Int32Array(size).fill(1);
  for (let j = 0; j < size; j++) if (parents[j] !== NONE) subtree[parents[j]] += subtree[j];
  const order = new Int32Array(size);
  const freeBelow = new Int32Array(size + 1);
  freeBelow[size] = size;
  for (let j = size - 1; j >= 0; j--) {
    const parent = parents[j] === NONE ? size : parents[j];
    freeBelow[j] = freeBelow[parent] - 1;
    order[freeBelow[j]] = j;
    freeBelow[parent] -= subtree[j];
  }
  return order;
}

/**
 * Visits the factor's nonzeros below the diagonal, row by row, and gives the elimination tree, in which a column's parent
 * is its first such row. Those of row i lie on the tree's paths from the matrix's own entries up to i. It stops
 * after the row in which more than `most` have been visited.
 */
export function forEachFactorEntry(
  graph: Lists,
  order: Int32Array,
  visit: (i: number, j: number) => void,
  most = Infinity,
): Int32Array {
  const { starts, items } = graph;
  const rank = inverse(order);
  const parents = new Int32Array(order.length).fill(NONE);
  const reachedBy = new Int32Array(order.length).fill(NONE);
  for (let i = 0, visited = 0; i < order.length && visited <= most; i++) {
    for (let k = starts[order[i]]; k < starts[order[i] + 1]; k++) {
      for (let j = rank[items[k]]; j < i && reachedBy[j] !== i; j = parents[j]) {
        reachedBy[j] = i;
        if (parents[j] === NONE) parents[j] = i;
        visit(i, j);
        visited++;
      }
    }
  }
  return parents;
}

function placesOf(shape: Omit<Analysis, 'places'>, rows: ArrayLike<number>, columns: ArrayLike<number>): Int32Array {
  const { size, firstColumns, offsets, panelRows, panelOf } = shape;
  const rank = inverse(shape.order);
  const panels = new Int32Array(rows.length);
  for (let k = 0; k < rows.length; k++) panels[k] = panelOf[Math.min(rank[rows[k]], rank[columns[k]])];
  const { starts, items } = placesByKey(firstColumns.length - 1, panels);
  const places = new Int32Array(rows.length);
  const rowOffset = new Int32Array(size);
  for (let panel = 0; panel < firstColumns.length - 1; panel++) {
    const width = firstColumns[panel + 1] - firstColumns[panel];
    for (let k = panelRows.starts[panel], at = offsets[panel]; k < panelRows.starts[panel + 1]; k++, at += width)
      rowOffset[panelRows.items[k]] = at - firstColumns[panel];
    for (let k = starts[panel]; k < starts[panel + 1]; k++) {
      const i = rank[rows[items[k]]];
      const j = rank[columns[items[k]]];
      places[items[k]] = rowOffset[Math.max(i, j)] + Math.min(i, j);
    }
  }
  return places;
}
