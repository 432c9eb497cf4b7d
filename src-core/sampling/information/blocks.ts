import { groups } from 'd3-array';
import { NoAnswer } from '../../support/errors';
import { weaklyMemoised } from '../../support/memo';
import { dot, indices } from '../../support/numbers';
import type { Shocks } from '../shocks';
import { tableOf } from '../state-table';

/** How the shocks fall apart by who sees them. An observer here sees some of the shocks, but not all. */
export interface Information {
  /** The shocks of a block have the same observers. */
  blocks: number[][];
  /** By observer, the blocks that it sees, wholly or in part. */
  observers: number[][];
  /** The row shocks of the tables whose columns have different observers. Each is a block, and must be listed in full. */
  split: number[];
  /** Gives the linked shocks' normal scores. No shock draws on one that is hidden from an observer of its own. */
  mixing: number[][];
  /** Where that leaves out some correlation: the true density of the scores over the one that they then have. */
  likelihoodRatio?: (independent: number[]) => number;
}

/** A conditional variance below this is none. */
const SINGULAR = 1e-10;

export const informationOf = weaklyMemoised((shocks: Shocks): Information => {
  const { used, tables, linked, distributions, seen = [] } = shocks;
  const correlation = shocks.mixing.map((row) => shocks.mixing.map((other) => dot(row, other)));
  const columnsOf = (source: number): number[] => tableOf(tables, source)?.shocks ?? [source];
  const varying = used.flatMap(columnsOf).filter((shock) => distributions[shock].min < distributions[shock].max);
  const revealedBy = (shock: number): number[] =>
    linked.includes(shock) && !distributions[shock].isDiscrete
      ? linked.filter((_, k) => 1 - correlation[linked.indexOf(shock)][k] ** 2 <= SINGULAR)
      : [shock];
  const views = seen
    .map((own) => new Set(own.flatMap(revealedBy).filter((shock) => varying.includes(shock))))
    .filter(({ size }) => size > 0 && size < varying.length);
  const observersOf = (shock: number): number[] => indices(views.length).filter((k) => views[k].has(shock));
  const keysOf = (source: number): string[] => [
    ...new Set(columnsOf(source).flatMap((shock) => (varying.includes(shock) ? observersOf(shock).join() : []))),
  ];
  const split = used.filter((source) => keysOf(source).length > 1);
  const blocks = groups(used, (source) => (split.includes(source) ? source : (keysOf(source).at(0) ?? ''))).map(
    ([, block]) => block,
  );

  // A discrete value hides its score, which another shock that drew on it would give away.
  const mayDrawOn = (child: number, parent: number): boolean =>
    observersOf(linked[child]).every((k) => views[k].has(linked[parent]) && !distributions[linked[parent]].isDiscrete);
  const order = indices(linked.length).sort((a, b) => observersOf(linked[b]).length - observersOf(linked[a]).length);
  const mixing = regressions(correlation, order, mayDrawOn);
  return {
    blocks,
    observers: views.map((view) =>
      indices(blocks.length).filter((b) => blocks[b].flatMap(columnsOf).some((shock) => view.has(shock))),
    ),
    split,
    mixing,
    likelihoodRatio: ratioBetween(
      regressions(correlation, order, () => true),
      mixing,
      order,
    ),
  };
});

/**
 * Each score as its regression on the earlier ones that it may draw on, plus noise of its own (Vecchia 1988). Where it may
 * draw on all, this is Cholesky's factor.
 */
function regressions(
  correlation: number[][],
  order: number[],
  mayDrawOn: (child: number, parent: number) => boolean,
): number[][] {
  const rows = order.map(() => order.map(() => 0));
  order.forEach((child, place) => {
    const parents = order.slice(0, place).filter((parent) => mayDrawOn(child, parent));
    const coefficients = parents.map(() => 0);
    // Gaussian elimination among the parents and then the child, which leaves the child's conditional variance last.
    const members = [...parents, child];
    const matrix = members.map((a) => members.map((b) => correlation[a][b]));
    const last = parents.length;
    for (let k = 0; k < last; k++)
      for (let i = k + 1; i <= last && matrix[k][k] > SINGULAR; i++) {
        const factor = matrix[i][k] / matrix[k][k];
        for (let j = k; j <= last; j++) matrix[i][j] -= factor * matrix[k][j];
      }
    for (let k = last - 1; k >= 0; k--)
      if (matrix[k][k] > SINGULAR) coefficients[k] = (matrix[k][last] - dot(coefficients, matrix[k])) / matrix[k][k];
    parents.forEach((parent, k) => rows[parent].forEach((value, j) => (rows[child][j] += coefficients[k] * value)));
    rows[child][child] = matrix[last][last] > SINGULAR ? Math.sqrt(matrix[last][last]) : 0;
  });
  return rows;
}

function ratioBetween(truth: number[][], mixing: number[][], order: number[]): Information['likelihoodRatio'] {
  const differs = (k: number): boolean => truth[k].some((value, j) => Math.abs(value - mixing[k][j]) > SINGULAR);
  if (!order.some(differs)) return undefined;
  if (order.some((k) => truth[k][k] === 0 && mixing[k][k] > 0))
    throw new NoAnswer(
      'limit',
      'Some shocks that are seen by different players fix one another through their correlations. Write one of them in terms of the others.',
    );
  return (independent) => {
    const noise = order.map(() => 0);
    let exponent = 0;
    for (const k of order) {
      if (truth[k][k] === 0) continue;
      noise[k] = (dot(mixing[k], independent) - dot(truth[k], noise)) / truth[k][k];
      exponent += (independent[k] ** 2 - noise[k] ** 2) / 2;
    }
    return Math.exp(exponent);
  };
}
