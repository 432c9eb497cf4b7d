import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { indices } from '../support/numbers';
import type { Distribution } from './distributions';

export interface Correlation {
  first: number;
  second: number;
  value: number;
}

/** All of a scenario's shocks, joined by a Gaussian copula. */
export interface Uncertainty {
  distributions: Distribution[];
  correlations: Correlation[];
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
  used: number[];
  /** The used shocks that are correlated with another used one. */
  linked: number[];
  /** Turns independent normal scores of the linked shocks into correlated ones. */
  mixing: number[][];
  names?: string[];
  /** With common draws, a sample holds the other scenarios' shocks too, so that strata and copulas are the same in all. */
  common?: CommonDraws & { drawn: Shocks };
  /** The coordinate of each used shock, where it is not its place among them. */
  dimensions?: number[];
}

const ROUNDING = 1e-10;

export function selectShocks(uncertainty: Uncertainty, used: number[]): Shocks {
  const { names = [], common } = uncertainty;
  const own = joined(uncertainty, used);
  if (!common) return own;
  const places = names.map((name) => common.names.indexOf(name));
  const drawn = indices(names.length).filter((shock) => places[shock] >= 0 || used.includes(shock));
  const free = indices(drawn.length).filter((dimension) => !places.includes(dimension));
  const dimensions = drawn.map((shock) => (places[shock] >= 0 ? places[shock] : (free.shift() ?? 0)));
  return { ...own, common: { ...common, drawn: { ...joined(uncertainty, drawn), dimensions } } };
}

/** The shocks that a sample for these holds. */
export function drawnShocks(shocks: Shocks): Shocks {
  return shocks.common?.drawn ?? shocks;
}

function joined({ distributions, correlations, names }: Uncertainty, used: number[]): Shocks {
  const varies = (shock: number): boolean =>
    used.includes(shock) && distributions[shock].min < distributions[shock].max;
  const relevant = correlations.filter(({ first, second, value }) => value !== 0 && varies(first) && varies(second));
  const linked = shocksOf(relevant);
  return { distributions, names, used, linked, mixing: linked.length > 0 ? squareRoot(copulaMatrix(relevant)) : [] };
}

/** Whether some joint distribution has these correlations. */
export function areConsistent(correlations: Correlation[]): boolean {
  if (correlations.length === 0) return true;
  return new EigenvalueDecomposition(copulaMatrix(correlations)).realEigenvalues.every((value) => value > -ROUNDING);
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

/** Points at which the named shocks are at their extremes, where a monotone formula is at its own. */
export function extremePoints({ distributions }: Uncertainty, named: number[]): number[][] {
  const centre = distributions.map(({ mean }) => mean);
  const ends = named.map((shock) => {
    const { min, max, quantile, isDiscrete } = distributions[shock];
    const isOpenBelow = min === -Infinity || (!isDiscrete && min === 0 && max === Infinity);
    return [isOpenBelow ? quantile(FAR_TAIL) : min, max === Infinity ? quantile(1 - FAR_TAIL) : max];
  });
  const at = (side: (position: number) => number | undefined): number[] => {
    const point = [...centre];
    named.forEach((shock, position) => {
      const end = side(position);
      if (end !== undefined) point[shock] = ends[position][end];
    });
    return point;
  };
  if (named.length > MOST_CORNER_SHOCKS) {
    return [
      centre,
      ...indices(2 * named.length).map((code) => at((position) => (position === code >> 1 ? code & 1 : undefined))),
    ];
  }
  return [centre, ...indices(2 ** named.length).map((code) => at((position) => (code >> position) & 1))];
}
