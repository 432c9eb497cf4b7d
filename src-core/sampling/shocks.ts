import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { indices } from '../support/numbers';
import type { Distribution } from './distributions';
import { outerRows, rowDistribution, rowWith, tableOf, tablesAmong, typicalRow, type StateTable } from './state-table';

export interface Correlation {
  first: number;
  second: number;
  value: number;
}

/** All of a scenario's shocks, joined by a Gaussian copula or as the columns of tables. */
export interface Uncertainty {
  /** Of each shock taken alone, and then of each table's row. */
  distributions: Distribution[];
  correlations: Correlation[];
  tables?: StateTable[];
  /** By index, for notes and for common draws. */
  names?: string[];
  common?: CommonDraws;
}

/** Common random numbers: what the scenarios of one comparison or sweep agree on, so that their sampling errors cancel. */
export interface CommonDraws {
  /** The shocks of all the scenarios. Each takes the coordinate of the point set at its place in this list. */
  names: string[];
  /** Another randomisation of the points than the one behind the answer. */
  replicate?: number;
  /** Sample even where an exact rule applies, to pair with a scenario for which none does. */
  mustSample?: boolean;
}

/** The shocks that a problem uses, which are the only ones drawn. */
export interface Shocks {
  distributions: Distribution[];
  /** Each takes a coordinate or a rule of its own. A table's row shock stands here for all its columns. */
  used: number[];
  /** With only the columns that are needed. */
  tables: StateTable[];
  /** The used shocks that are correlated with another used one. */
  linked: number[];
  /** Turns independent normal scores of the linked shocks into correlated ones. */
  mixing: number[][];
  names?: string[];
  /** With common draws, a sample holds the other scenarios' shocks too, so that strata and copulas are the same in all. */
  common?: CommonDraws & { drawn: Shocks };
  /** The coordinate of each used shock, where it is not its place among them. */
  dimensions?: number[];
  /** Where choices wait for shocks: each set of them that someone sees. A sample must then keep the others hidden. */
  seen?: number[][];
}

const ROUNDING = 1e-10;

export function selectShocks(uncertainty: Uncertainty, used: number[]): Shocks {
  const { names = [], common } = uncertainty;
  const own = joined(uncertainty, used);
  if (!common) return own;
  const places = names.map((name) => common.names.indexOf(name));
  const wanted = indices(uncertainty.distributions.length).filter(
    (shock) => places[shock] >= 0 || used.includes(shock),
  );
  const rank = (shock: number): number => (places[shock] >= 0 ? places[shock] : common.names.length);
  const drawn = joined(
    uncertainty,
    wanted,
    [...wanted].sort((a, b) => rank(a) - rank(b)),
  );
  const free = indices(wanted.length).filter((dimension) => !places.includes(dimension));
  const dimensions = drawn.used.map((source) => {
    // A table's rows follow its first column, so they pair with that shock in a scenario where it stands alone.
    const shock = tableOf(drawn.tables, source)?.shocks.at(0) ?? source;
    return places[shock] >= 0 ? places[shock] : (free.shift() ?? 0);
  });
  return { ...own, common: { ...common, drawn: { ...drawn, dimensions } } };
}

/** The shocks that a sample for these holds. */
export function drawnShocks(shocks: Shocks): Shocks {
  return shocks.common?.drawn ?? shocks;
}

/** Every shock that has a column in a sample for these. */
export function heldShocks({ used, tables }: Shocks): number[] {
  return [...used, ...tables.flatMap(({ shocks }) => shocks)];
}

function joined(uncertainty: Uncertainty, named: number[], columnOrder = named): Shocks {
  const { correlations, names } = uncertainty;
  const tables = tablesAmong(uncertainty.tables, columnOrder);
  const used = [...new Set(named.map((shock) => tableOf(tables, shock)?.rowShock ?? shock))];
  const distributions = [...uncertainty.distributions];
  for (const table of tables) distributions[table.rowShock] = rowDistribution(table);
  const varies = (shock: number): boolean =>
    used.includes(shock) && distributions[shock].min < distributions[shock].max;
  const relevant = correlations.filter(({ first, second, value }) => value !== 0 && varies(first) && varies(second));
  const linked = shocksOf(relevant);
  const mixing = linked.length > 0 ? squareRoot(copulaMatrix(relevant)) : [];
  return { distributions, names, used, tables, linked, mixing };
}

/** Whether some joint distribution has these correlations. */
export function areConsistent(correlations: Correlation[]): boolean {
  if (correlations.length === 0) return true;
  return new EigenvalueDecomposition(copulaMatrix(correlations)).realEigenvalues.every((value) => value > -ROUNDING);
}

/** Whether the correlations among some shocks rule out combinations of their values. */
export function isLinkedPerfectly({ correlations }: Uncertainty, named: number[]): boolean {
  const among = correlations.filter(({ first, second }) => named.includes(first) && named.includes(second));
  if (among.length === 0) return false;
  return new EigenvalueDecomposition(copulaMatrix(among)).realEigenvalues.some((value) => value <= ROUNDING);
}

function shocksOf(correlations: Correlation[]): number[] {
  return [...new Set(correlations.flatMap(({ first, second }) => [first, second]))].sort((a, b) => a - b);
}

function copulaMatrix(correlations: Correlation[]): Matrix {
  const shocks = shocksOf(correlations);
  const matrix = Matrix.eye(shocks.length);
  for (const { first, second, value } of correlations) {
    const [i, j] = [shocks.indexOf(first), shocks.indexOf(second)];
    matrix.set(i, j, value).set(j, i, value);
  }
  return matrix;
}

/** The symmetric root, which unlike Cholesky's exists for perfect correlation too. */
function squareRoot(matrix: Matrix): number[][] {
  const { eigenvectorMatrix: vectors, realEigenvalues } = new EigenvalueDecomposition(matrix);
  const roots = realEigenvalues.map((value) => (value > ROUNDING ? Math.sqrt(value) : 0));
  return vectors.mmul(Matrix.diag(roots)).mmul(vectors.transpose()).to2DArray();
}

/** Replaces the independent normal scores in the linked shocks' columns by the shocks' values. */
export function applyCopula({ distributions, linked, mixing }: Shocks, columns: Float64Array[], count: number): void {
  if (linked.length === 0) return;
  const scores = new Float64Array(linked.length);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < linked.length; k++) scores[k] = columns[linked[k]][i];
    for (let k = 0; k < linked.length; k++) {
      let z = 0;
      for (let l = 0; l < linked.length; l++) z += mixing[k][l] * scores[l];
      columns[linked[k]][i] = distributions[linked[k]].atScore(z);
    }
  }
}

/** An unbounded shock is taken to reach its quantiles at this distance from 0 and 1: six sd for a normal. */
export const FAR_TAIL = 1e-9;
const MOST_CORNER_SHOCKS = 10;
/** Beyond this many combinations, each shock or table goes to its extremes alone. */
const MOST_COMBINATIONS = 2 ** 16;

/** Values for some shocks, to be written into a point. */
type Setting = [shock: number, value: number][];

function withSetting(point: readonly number[], setting: Setting): number[] {
  const changed = [...point];
  for (const [shock, value] of setting) changed[shock] = value;
  return changed;
}

function rowSetting({ shocks, columns }: StateTable, row: number): Setting {
  return shocks.map((shock, k) => [shock, columns[k][row]]);
}

/** The point with the named shocks of each table moved to its most typical row. */
export function onTypicalRows({ tables }: Uncertainty, named: number[], point: readonly number[]): number[] {
  return withSetting(
    point,
    tablesAmong(tables, named).flatMap((table) => rowSetting(table, typicalRow(table))),
  );
}

/** The point with one shock moved to a quantile. The other columns of its table move with it. */
export function atQuantile(
  { distributions, tables }: Uncertainty,
  point: readonly number[],
  shock: number,
  level: number,
): number[] {
  const value = distributions[shock].quantile(level);
  const table = tableOf(tables, shock);
  return withSetting(point, table ? rowSetting(table, rowWith(table, shock, value)) : [[shock, value]]);
}

/**
 * A central point, then those at which the named shocks are at their extremes, where a monotone formula is at its own.
 * The columns of a table are only ever combined as one of its rows has them.
 */
export function extremePoints(uncertainty: Uncertainty, named: number[]): number[][] {
  const { distributions, tables } = uncertainty;
  const means = distributions.map(({ mean }) => mean);
  const centre = onTypicalRows(uncertainty, named, means);
  const choices = [
    ...named
      .filter((shock) => !tableOf(tables, shock))
      .map((shock) => endsOf(distributions[shock]).map((value): Setting => [[shock, value]])),
    ...tablesAmong(tables, named).map((table) => outerRows(table).map((row) => rowSetting(table, row))),
  ];
  const combinations = choices.reduce((product, { length }) => product * length, 1);
  if (choices.length > MOST_CORNER_SHOCKS || combinations > MOST_COMBINATIONS)
    return [centre, ...choices.flat().map((setting) => withSetting(centre, setting))];
  const corners = choices.reduce(
    (points, settings) => settings.flatMap((setting) => points.map((point) => withSetting(point, setting))),
    [centre],
  );
  return [centre, ...corners];
}

function endsOf({ min, max, quantile, isDiscrete }: Distribution): number[] {
  const isOpenBelow = min === -Infinity || (!isDiscrete && min === 0 && max === Infinity);
  return [isOpenBelow ? quantile(FAR_TAIL) : min, max === Infinity ? quantile(1 - FAR_TAIL) : max];
}
