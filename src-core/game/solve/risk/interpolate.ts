import { groups, sort } from 'd3-array';
import type { Layout, Partition } from '../../../sampling/layout';
import { memoised } from '../../../support/memo';
import { clamp, indices } from '../../../support/numbers';
import { countUpTo } from '../../../support/sorted';
import type { GameVariable } from '../../model';

/** Information sets by the value of one shock, and within each by the next. A number is a set. */
type Grid = number | { knots: number[]; within: Grid[] };
/** Sets, with the weights of their values. */
type Stencil = [set: number, weight: number][];

/** Between fewer values than this, the sets are scattered points and no grid. */
const FEWEST_KNOTS = 3;

/**
 * Choices in states that were not solved, by multilinear interpolation in the shocks that each sees. Nothing if the solved
 * sets form no grid. With `stride` 2 every other knot is left out, which shows the error.
 */
export function interpolatedChoices(
  variables: readonly GameVariable[],
  wanted: number[],
  from: { layout: Layout; x: Float64Array },
  to: Layout,
  stride: number,
): Float64Array[] | undefined {
  const { layout, x } = from;
  const stencilsOf = memoised(({ seen, firstStates }: Partition): Stencil[] | undefined => {
    const axes = seen.filter((shock) => shock in layout.shocks && shock in to.shocks);
    const gridOf = (sets: number[], depth: number): Grid => {
      if (depth === axes.length) return sets[0];
      const byValue = groups(sets, (set) => layout.shocks[axes[depth]][firstStates[set]]);
      const rising = sort(byValue, ([value]) => value);
      return { knots: rising.map(([value]) => value), within: rising.map(([, own]) => gridOf(own, depth + 1)) };
    };
    const grid = gridOf(indices(firstStates.length), 0);
    const stencils: Stencil[] = [];
    for (let state = 0; state < to.probabilities.length; state++) {
      const point = axes.map((shock) => to.shocks[shock][state]);
      if (!fillStencil((stencils[state] = []), grid, point, 0, 1, stride)) return undefined;
    }
    return stencils;
  });
  const columns: Float64Array[] = [];
  for (const j of wanted) {
    const [stencils, values, { lower, upper }] = [
      stencilsOf(layout.partitions[j]),
      layout.valuesOf(x, j),
      variables[j],
    ];
    if (!stencils) return undefined;
    columns[j] = new Float64Array(stencils.length);
    stencils.forEach((stencil, state) => {
      // Offsets from one value keep a choice that is on its bound exactly there.
      const base = values[stencil[0][0]];
      const offset = stencil.reduce((total, [set, weight]) => total + weight * (values[set] - base), 0);
      columns[j][state] = clamp(base + offset, lower, upper);
    });
  }
  return columns;
}

function fillStencil(
  stencil: Stencil,
  grid: Grid,
  point: number[],
  depth: number,
  weight: number,
  stride: number,
): boolean {
  if (typeof grid === 'number') return stencil.push([grid, weight]) > 0;
  const { knots, within } = grid;
  const next = (knot: number, share: number): boolean =>
    fillStencil(stencil, within[knot], point, depth + 1, weight * share, stride);
  const last = countUpTo(knots, point[depth]) - 1;
  if (knots[last] === point[depth]) return next(last, 1);
  if (knots.length < FEWEST_KNOTS) return false;
  const below = stride * Math.floor(clamp(last, 0, knots.length - 2) / stride);
  const above = Math.min(below + stride, knots.length - 1);
  const share = (point[depth] - knots[below]) / (knots[above] - knots[below]);
  return next(below, 1 - share) && next(above, share);
}
