import { drawSample, strataOf, type Draw } from '../sampling/draw';
import type { SampledTask } from '../sampling/estimate';
import { continuousCount } from '../sampling/quadrature';
import { forEachPoint, type Sample } from '../sampling/sample';
import type { Shocks } from '../sampling/shocks';
import { lazily, memoised } from '../support/memo';
import { clamp, indices, sum } from '../support/numbers';
import { countUpTo } from '../support/sorted';
import {
  affordablePoints,
  atOtherPoints,
  weighted,
  type AtOtherPoints,
  type Drawable,
  type Draws,
  type Points,
  type Source,
} from './draws';

const MOST_INTERPOLATED = 2 ** 13;
/** No fewer than there are replications. */
const SECTIONS = 8;
/** The error of a quantile then falls to about a third. */
const ENLARGEMENT = 4;
/** States that are observed ignore what is asked of a sample. */
export const ANY_SAMPLE = { seed: 0, replicate: 0 };

/**
 * A quadrature rule gives moments, but has too few nodes to show a distribution. Along one shock, the figures between
 * the nodes are interpolated. With more they come from a sample, in which `heldOn` holds what was chosen before the shocks.
 */
export function spreadFromRule<T>(
  atNodes: Drawable,
  task: SampledTask<T>,
  heldOn: (sample: Sample) => Drawable,
): Drawable {
  const [{ affordable }, { shocks }] = [task, task.observation ?? task];
  // Two rules of like size interpolate with like errors, so the one that measures them is thinned.
  const between = (answer: Drawable, stride: number): Drawable => ({
    ...answer,
    draws: lazily(() => interpolated(answer, shocks, stride)),
    rule: { atNodes: answer, under: (other) => between(other, 2) },
  });
  const onSample = (points: number, larger?: () => Drawable): Drawable => {
    const { draws, section } = heldDraws(shocks, points, (sample) => heldOn(sample).draws(ANY_SAMPLE), atOtherPoints);
    const sampled = { section, larger };
    const under = (answer: Drawable): Drawable => ({ ...answer, draws, rule: { atNodes: answer, sampled, under } });
    return under(atNodes);
  };
  return continuousCount(shocks) === 1
    ? between(atNodes, 1)
    : onSample(affordable, () => onSample(ENLARGEMENT * affordable));
}

/** The nodes along the continuous shock, in rising order, in one state of the discrete ones. */
interface Line {
  first: number;
  values: number[];
  weights: number[];
}

function linesOf(sample: Sample, shock: number): Line[] {
  const lines: Line[] = [];
  let [before, node]: [Float64Array | undefined, number] = [undefined, 0];
  forEachPoint(sample, (point, weight) => {
    const goesOn = before?.every((value, k) => (k === shock ? value <= point[k] : value === point[k]));
    if (!goesOn) lines.push({ first: node, values: [], weights: [] });
    lines[lines.length - 1].values.push(point[shock]);
    lines[lines.length - 1].weights.push(weight);
    [before, node] = [point, node + 1];
  });
  return lines;
}

/** At evenly spread points, whose number follows the rule's, so that two rules do not share their error. */
function interpolated(atNodes: Drawable, { used, distributions }: Shocks, stride: number): Draws {
  const draws = atNodes.draws(ANY_SAMPLE);
  const shock = used.find((own) => !distributions[own].isDiscrete) ?? 0;
  const columns = draws.prices.length + sum(atNodes.firms.map(({ plants }) => plants.length));
  const perNode = Math.ceil(affordablePoints(columns, MOST_INTERPOLATED) / draws.sample.size);
  const points = linesOf(draws.sample, shock).flatMap(({ first, values, weights }) => {
    const count = perNode * values.length;
    const weight = sum(weights) / count;
    const nodes = indices(values.length).filter((node) => node % stride === 0 || node === values.length - 1);
    const knots = nodes.map((node) => values[node]);
    return indices(count).map((k) => {
      const value = distributions[shock].quantile((k + 0.5) / count);
      const knot = clamp(countUpTo(knots, value) - 1, 0, knots.length - 2);
      const share = clamp((value - knots[knot]) / (knots[knot + 1] - knots[knot]) || 0, 0, 1);
      return { below: first + nodes[knot], above: first + nodes[knot + 1], share, weight };
    });
  });
  return atOtherPoints(draws, weighted(new Float64Array(points.map(({ weight }) => weight))), (column) => {
    const between = new Float64Array(points.length);
    points.forEach(
      ({ below, above, share }, k) => (between[k] = column[below] + share * (column[above] - column[below])),
    );
    return between;
  });
}

interface HeldDraws<D extends Points> extends Pick<Source<D>, 'draws'> {
  section: number;
}

/** A replication is a section of the sample, which is evenly spread too and needs no further replies. */
export function heldDraws<D extends Points>(
  shocks: Shocks,
  points: number,
  drawsOn: (sample: Sample) => D,
  moved: AtOtherPoints<D>,
): HeldDraws<D> {
  const drawOf = (seed: number): Draw => ({
    sampler: 'sobol',
    size: points,
    seed,
    replicate: 0,
    antithetic: false,
    isStratified: true,
  });
  const whole = memoised((seed: number) => drawsOn(drawSample(shocks, drawOf(seed))));
  return {
    section: points / SECTIONS,
    draws({ seed, replicate, size }) {
      if (size === undefined) return whole(seed);
      const taken = sectionOf(
        strataOf(shocks, drawOf(seed)) ?? [{ points, probability: 1 }],
        replicate - 1,
        size / points,
      );
      return moved(
        whole(seed),
        weighted(new Float64Array(taken.map(({ weight }) => weight))),
        (column) => new Float64Array(taken.map(({ point }) => column[point])),
      );
    },
  };
}

/** The same share of each stratum's points. */
function sectionOf(
  strata: { points: number; probability: number }[],
  section: number,
  share: number,
): { point: number; weight: number }[] {
  let start = 0;
  return strata.flatMap(({ points, probability }) => {
    const [first, count] = [start + Math.floor(section * share * points), Math.ceil(share * points)];
    start += points;
    return indices(count).map((k) => ({ point: first + k, weight: probability / count }));
  });
}
