import { lazily } from '../support/memo';
import { best, dot, indices } from '../support/numbers';
import { fromRule, type Distribution } from './distributions';
import type { Rule } from './gauss';

/** Shocks that are drawn together, row by row. */
export interface StateTable {
  label: string;
  /** The shock of each column. */
  shocks: number[];
  /** A shock that no formula names, whose value is the row, from 0. A sample with any of the columns has it too. */
  rowShock: number;
  /** The values of each column, in the order of `shocks`. */
  columns: number[][];
  /** Of each row. One without any is never drawn. */
  probabilities: number[];
  rowNames?: string[];
}

/** At each end of each column, this many rows are drawn beside the other columns' extremes, if the table is long. */
const MOST_EXTREME_ROWS = 64;
/** Together those rows are at most this share of the table. */
const EXTREME_SHARE = 1 / 8;
/** With more columns, most rows are on the edge of the table, and finding the others costs more than it saves. */
const MOST_FRONT_COLUMNS = 3;

export function tableOf(tables: readonly StateTable[] | undefined, shock: number): StateTable | undefined {
  return tables?.find(({ shocks, rowShock }) => shock === rowShock || shocks.includes(shock));
}

/** The tables that these shocks belong to, each with only those columns, in their order. */
export function tablesAmong(tables: StateTable[] = [], named: readonly number[]): StateTable[] {
  return tables.flatMap((table) => {
    const shocks = named.filter((shock) => table.shocks.includes(shock));
    if (shocks.length === 0 && !named.includes(table.rowShock)) return [];
    return { ...table, shocks, columns: shocks.map((shock) => table.columns[table.shocks.indexOf(shock)]) };
  });
}

function possibleRows({ probabilities }: StateTable): number[] {
  return indices(probabilities.length).filter((row) => probabilities[row] > 0);
}

/** Its rule lists the rows as the table does. Its quantiles take them in an order that suits sampling. */
export function rowDistribution(table: StateTable): Distribution {
  const ruleOf = (rows: number[]): Rule => ({ nodes: rows, weights: rows.map((row) => table.probabilities[row]) });
  const listed = ruleOf(possibleRows(table));
  const drawn = lazily(() => fromRule(ruleOf(drawingOrder(table))));
  return {
    ...fromRule(listed),
    quantile: (probability) => drawn().quantile(probability),
    atScore: (z) => drawn().atScore(z),
    inQuantileOrder: () => drawn().rule(0),
  };
}

/**
 * By the first column, so that even points cover it evenly; but the extremes of every column go to the
 * two ends, which is where strata and tail probes look for rare states.
 */
function drawingOrder(table: StateTable): number[] {
  const rows = possibleRows(table);
  const sorted = table.columns.map((column) => [...rows].sort((a, b) => column[a] - column[b]));
  if (sorted.length < 2) return sorted.at(0) ?? rows;
  const scores = scoresOf(table);
  const depth = Math.min(MOST_EXTREME_ROWS, Math.ceil((EXTREME_SHARE * rows.length) / (2 * sorted.length)));
  const atPlace = (place: number): number[] =>
    sorted
      .map((order, k) => ({ row: order[place], distance: Math.abs(scores[k](order[place])) }))
      .sort((a, b) => b.distance - a.distance)
      .map(({ row }) => row);
  const [low, high] = [new Set<number>(), new Set<number>()];
  for (let rank = 0; rank < depth; rank++) {
    for (const row of atPlace(rows.length - 1 - rank)) if (!low.has(row)) high.add(row);
    for (const row of atPlace(rank)) if (!high.has(row)) low.add(row);
  }
  return [...low, ...sorted[0].filter((row) => !low.has(row) && !high.has(row)), ...[...high].reverse()];
}

/** For each column, how many standard deviations a row is from its mean. */
function scoresOf({ columns, probabilities }: StateTable): ((row: number) => number)[] {
  return columns.map((column) => {
    const mean = dot(column, probabilities);
    const squares = column.map((value) => (value - mean) ** 2);
    const sd = Math.sqrt(dot(squares, probabilities)) || 1;
    return (row) => (column[row] - mean) / sd;
  });
}

/** The row nearest to the means, which themselves need not be a state that occurs. */
export function typicalRow(table: StateTable): number {
  const scores = scoresOf(table);
  return best(possibleRows(table), (row) => -scores.reduce((total, score) => total + score(row) ** 2, 0)) ?? 0;
}

/** A row in which one of the table's shocks has this value. */
export function rowWith({ shocks, columns, probabilities }: StateTable, shock: number, value: number): number {
  return columns[shocks.indexOf(shock)].findIndex((own, row) => own === value && probabilities[row] > 0);
}

/** The rows among which any formula that is monotone in each column has its extremes: the Pareto fronts in every direction. */
export function outerRows(table: StateTable): number[] {
  const rows = possibleRows(table);
  const { columns } = table;
  if (columns.length > MOST_FRONT_COLUMNS || rows.length <= MOST_EXTREME_ROWS) return rows;
  const fronts = indices(2 ** columns.length).flatMap((direction) => {
    const signs = columns.map((_, k) => ((direction >> k) & 1 ? -1 : 1));
    const covers = (row: number, other: number): boolean =>
      columns.every((column, k) => signs[k] * (column[row] - column[other]) >= 0);
    return paretoFront(rows, covers);
  });
  return [...new Set(fronts)];
}

/** A front this long, as of columns that move as one, is not worth the quadratic search. */
const LONGEST_FRONT = 512;

function paretoFront(rows: number[], covers: (row: number, other: number) => boolean): number[] {
  let front: number[] = [];
  for (const row of rows) {
    if (front.some((kept) => covers(kept, row))) continue;
    front = [row, ...front.filter((kept) => !covers(row, kept))];
    if (front.length > LONGEST_FRONT) return rows;
  }
  return front;
}

/** Fills the columns of a block from its rows. */
export function lookUpRows(tables: readonly StateTable[], block: Float64Array[], count: number): void {
  for (const { shocks, rowShock, columns } of tables) {
    const rows = block[rowShock];
    shocks.forEach((shock, k) => {
      const [from, to] = [columns[k], block[shock]];
      for (let i = 0; i < count; i++) to[i] = from[rows[i]];
    });
  }
}
