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
}

/** The shocks that a problem uses, which are the only ones drawn. */
export interface Shocks {
  distributions: Distribution[];
  used: number[];
  /** The used shocks that are correlated with another used one. */
  linked: number[];
  /** Turns independent normal scores of the linked shocks into correlated ones. */
  mixing: number[][];
}

const ROUNDING = 1e-10;

export function selectShocks({ distributions, correlations }: Uncertainty, used: number[]): Shocks {
  const varies = (shock: number): boolean =>
    used.includes(shock) && distributions[shock].min < distributions[shock].max;
  const relevant = correlations.filter(({ first, second, value }) => value !== 0 && varies(first) && varies(second));
  const linked = shocksOf(relevant);
  return { distributions, used, linked, mixing: linked.length > 0 ? squareRoot(copulaMatrix(relevant)) : [] };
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
const FAR_TAIL = 1e-9;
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
