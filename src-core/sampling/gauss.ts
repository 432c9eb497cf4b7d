import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { memoised } from '../support/memo';
import { dot, indices, sum } from '../support/numbers';

/** Nodes with probabilities that add up to one. */
export interface Rule {
  nodes: number[];
  weights: number[];
}

/** The orthonormal polynomials of a distribution: `b(k+1)·p[k+1] = (x − a(k))·p[k] − b(k)·p[k−1]`. */
interface Recurrence {
  a: (k: number) => number;
  b: (k: number) => number;
}

/** Golub and Welsch's rule. Weights come from the polynomials, which keeps tiny tail weights accurate. */
function gaussRule({ a, b }: Recurrence, count: number): Rule {
  const jacobi = Matrix.diag(indices(count).map(a));
  for (let k = 1; k < count; k++) jacobi.set(k, k - 1, b(k)).set(k - 1, k, b(k));
  const nodes = new EigenvalueDecomposition(jacobi, { assumeSymmetric: true }).realEigenvalues;
  const weights = nodes.map((x) => {
    let [previous, current, squares] = [0, 1, 1];
    for (let k = 1; k < count; k++) {
      [previous, current] = [current, ((x - a(k - 1)) * current - (k > 1 ? b(k - 1) * previous : 0)) / b(k)];
      squares += current * current;
    }
    return 1 / squares;
  });
  return normalised(nodes, weights);
}

export function normalised(nodes: number[], weights: number[]): Rule {
  const total = sum(weights);
  return { nodes, weights: weights.map((weight) => weight / total) };
}

export function mapNodes({ nodes, weights }: Rule, map: (node: number) => number): Rule {
  return { nodes: nodes.map((node) => map(node)), weights };
}

/** For the standard normal distribution. */
export const hermiteRule = memoised((count: number) => gaussRule({ a: () => 0, b: Math.sqrt }, count));

/** For the uniform distribution on [0, 1]. */
export const legendreRule = memoised((count: number) =>
  gaussRule({ a: () => 0.5, b: (k) => k / (2 * Math.sqrt(4 * k * k - 1)) }, count),
);

/**
 * For the uniform distribution on [0, 1], after Takahasi and Mori's change of variable u = 1/(1 + exp(−π·sinh t)).
 * Smaller rules stop further from the ends, so that two of them disagree on an integral that diverges.
 */
export const gradedRule = memoised((count: number) => {
  const nearestEnd = Math.max(1e-15, 10 ** (-6 - count / 12));
  const reach = Math.asinh(-Math.log(nearestEnd) / Math.PI);
  const { nodes, weights } = mapNodes(legendreRule(count), (node) => reach * (2 * node - 1));
  const unitAt = (t: number): number => 1 / (1 + Math.exp(-Math.PI * Math.sinh(t)));
  return normalised(
    nodes.map(unitAt),
    nodes.map((t, i) => weights[i] * Math.cosh(t) * unitAt(t) * unitAt(-t)),
  );
});

/** For the gamma distribution of scale 1. */
export function laguerreRule(shape: number, count: number): Rule {
  return gaussRule({ a: (k) => 2 * k + shape, b: (k) => Math.sqrt(k * (k + shape - 1)) }, count);
}

/** For the beta distribution on [0, 1]. */
export function jacobiRule(alpha: number, beta: number, count: number): Rule {
  const total = alpha + beta;
  const a = (k: number): number =>
    k === 0 ? alpha / total : 0.5 + ((alpha - beta) * (total - 2)) / (2 * (2 * k + total - 2) * (2 * k + total));
  const b = (k: number): number => {
    const s = 2 * k + total - 2;
    const shrink = k === 1 ? 1 : (k + total - 2) / (s - 1);
    return Math.sqrt((k * (k + alpha - 1) * (k + beta - 1) * shrink) / (s * s * (s + 1)));
  };
  return gaussRule({ a, b }, count);
}

const POINTS_PER_PIECE = 48;

/** For a density that is smooth between the breaks. */
export function densityRule(density: (x: number) => number, breaks: number[], count: number): Rule {
  return reducedRule(piecewiseRule(density, breaks), count);
}

/** A fine rule, with many points between each two breaks. */
export function piecewiseRule(density: (x: number) => number, breaks: number[], count = POINTS_PER_PIECE): Rule {
  const piece = legendreRule(count);
  const widths = breaks.slice(1).map((end, i) => end - breaks[i]);
  const points = widths.flatMap((width, i) => piece.nodes.map((node) => breaks[i] + width * node));
  const masses = widths.flatMap((width) => piece.weights.map((weight) => weight * width));
  return normalised(
    points,
    masses.map((mass, i) => (mass > 0 ? mass * density(points[i]) : 0)),
  );
}

/** The Gauss rule with the moments of a fine one, by Stieltjes's procedure. */
export function reducedRule({ nodes: points, weights }: Rule, count: number): Rule {
  const a: number[] = [];
  const b = [0];
  let previous = points.map(() => 0);
  let current = weights.map(Math.sqrt);
  for (let k = 0; k < count; k++) {
    const squares = current.map((value) => value * value);
    a.push(dot(squares, points));
    const next = current.map((value, i) => (points[i] - a[k]) * value - b[k] * previous[i]);
    b.push(Math.sqrt(dot(next, next)));
    [previous, current] = [current, next.map((value) => value / b[k + 1])];
  }
  return gaussRule({ a: (k) => a[k], b: (k) => b[k] }, count);
}
