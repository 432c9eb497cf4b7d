import { drawSample, strataOf, type Draw } from '../sampling/draw';
import type { SampledTask } from '../sampling/estimate';
import { continuousCount } from '../sampling/quadrature';
import { forEachPoint, type Sample } from '../sampling/sample';
import type { Shocks } from '../sampling/shocks';
import { lazily, memoised } from '../support/memo';
import { clamp, indices, sum } from '../support/numbers';
import { countUpTo } from '../support/sorted';
import { affordablePoints, atOtherPoints, type Drawable, type Draws } from './draws';

type Task = Pick<SampledTask<unknown>, 'shocks' | 'affordable'>;

const MOST_INTERPOLATED = 2 ** 13;
/** States that are observed ignore what is asked of a sample. */
const ANY_SAMPLE = { seed: 0, replicate: 0 };

/**
 * A quadrature rule gives moments, but has too few nodes to show a distribution. Along one shock, the figures between
 * the nodes are interpolated. With more they come from a sample, in which `heldOn` holds what was chosen before the shocks.
 */
export function spreadFromRule(atNodes: Drawable, task: Task, heldOn: (sample: Sample) => Drawable): Drawable {
  const isSampled = continuousCount(task.shocks) > 1;
  const held = heldDraws(task, (sample) => heldOn(sample).draws(ANY_SAMPLE));
  const under = (other: Drawable): Drawable => ({
    ...other,
    draws: isSampled ? held : lazily(() => interpolated(other, task.shocks)),
    rule: { atNodes: other, isSampled, under },
  });
  return under(atNodes);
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
function interpolated(atNodes: Drawable, { used, distributions }: Shocks): Draws {
  const draws = atNodes.draws(ANY_SAMPLE);
  const shock = used.find((own) => !distributions[own].isDiscrete) ?? 0;
  const columns = draws.prices.length + sum(atNodes.firms.map(({ plants }) => plants.length));
  const perNode = Math.ceil(affordablePoints(columns, MOST_INTERPOLATED) / draws.sample.size);
  const points = linesOf(draws.sample, shock).flatMap(({ first, values, weights }) => {
    const count = perNode * values.length;
    const weight = sum(weights) / count;
    return indices(count).map((k) => {
      const value = distributions[shock].quantile((k + 0.5) / count);
      const below = clamp(countUpTo(values, value) - 1, 0, values.length - 2);
      const share = clamp((value - values[below]) / (values[below + 1] - values[below]) || 0, 0, 1);
      return { below: first + below, share, weight };
    });
  });
  return atOtherPoints(draws, new Float64Array(points.map(({ weight }) => weight)), (column) => {
    const between = new Float64Array(points.length);
    points.forEach(({ below, share }, k) => (between[k] = column[below] + share * (column[below + 1] - column[below])));
    return between;
  });
}

/** A small replication is a section of the sample, which is evenly spread too and needs no further replies. */
function heldDraws({ shocks, affordable }: Task, drawsOn: (sample: Sample) => Draws): Drawable['draws'] {
  const drawOf = (seed: number, replicate: number): Draw => ({
    sampler: 'sobol',
    size: affordable,
    seed,
    replicate,
    antithetic: false,
    isStratified: true,
  });
  const whole = memoised((seed: number) => drawsOn(drawSample(shocks, drawOf(seed, 0))));
  return ({ seed, replicate, size }) => {
    if (size === undefined) return whole(seed);
    if (size === affordable) return drawsOn(drawSample(shocks, drawOf(seed, replicate)));
    const strata = strataOf(shocks, drawOf(seed, 0)) ?? [{ points: affordable, probability: 1 }];
    return sectionOf(whole(seed), strata, replicate - 1, size / affordable);
  };
}

/** The same share of each stratum's points. */
function sectionOf(
  draws: Draws,
  strata: { points: number; probability: number }[],
  section: number,
  share: number,
): Draws {
  let start = 0;
  const taken = strata.flatMap(({ points, probability }) => {
    const [first, count] = [start + Math.floor(section * share * points), Math.ceil(share * points)];
    start += points;
    return indices(count).map((k) => ({ point: first + k, weight: probability / count }));
  });
  return atOtherPoints(
    draws,
    new Float64Array(taken.map(({ weight }) => weight)),
    (column) => new Float64Array(taken.map(({ point }) => column[point])),
  );
}
