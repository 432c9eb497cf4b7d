import { clamp, indices, sum } from '../../support/numbers';
import { Axis } from '../adaptive/axis';
import { normal, type Distribution } from '../distributions';
import { normalQuantile } from '../normal';
import type { Draw } from '../point-sets';
import { gaussSample, MOST_GAUSS_NODES } from '../quadrature';
import { deriveKey, permutation, toUnit } from '../random';
import { forEachPoint, storedSample, type Sample } from '../sample';
import { applyCopula, heldShocks, type Shocks } from '../shocks';
import { lookUpRows } from '../state-table';
import { hasFewValues } from '../strata';
import { isHeavyTailed } from '../stretch';
import { informationOf } from './blocks';
import type { Design, Factor } from './design';
import { levelIn } from './orthogonal-array';

/** Values of a factor's shocks, in their order. A correlated one has its independent normal score. */
interface Point {
  values: number[];
  weight: number;
}

interface State {
  /** By factor, which of its points. */
  levels: number[];
  weight: number;
}

/** The extremes of a shock lie this far from its ends in probability, 4.75 sd for a normal, and weigh as much. */
const EXTREME = 1e-6;
/** The weight of an end itself, which should move no mean. */
const END = 1e-9;
/** Where extremes meet, a lighter state is lost in the solver's rounding. A heavy tail's moments rest on such weights, so it keeps them. */
const LIGHTEST = 1e-12;
/** A combination that the correlations make this much less likely is left out. */
const NEGLIGIBLE = 1e-9;
const RAKING_ROUNDS = 50;

/** The states of a design. `scatter` draws the points of one factor. */
export function productSample(
  shocks: Shocks,
  { factors, strength }: Design,
  draw: Draw,
  scatter: (shocks: Shocks, draw: Draw) => Sample,
): Sample {
  const { linked, common, names = [], tables, used } = shocks;
  const { mixing, likelihoodRatio } = informationOf(shocks);
  const replicate = draw.replicate + (common?.replicate ?? 0);
  const dimensionOf = (shock: number): number => {
    const name = names[tables.find(({ rowShock }) => rowShock === shock)?.shocks.at(0) ?? shock];
    const place = common?.names.indexOf(name) ?? -1;
    return place >= 0 ? place : (common?.names.length ?? 0) + used.indexOf(shock);
  };
  const keyOf = ({ shocks: [shock] }: Factor): number => deriveKey(draw.seed, replicate, dimensionOf(shock), 1);
  const distributions = shocks.distributions.map((own, shock) => (linked.includes(shock) ? normal(0, 1) : own));
  const drawsOnNone = (shock: number): boolean =>
    !linked.includes(shock) || mixing[linked.indexOf(shock)].every((value, k) => value === 0 || linked[k] === shock);

  function pointsOf(factor: Factor): Point[] {
    const dimensions = factor.shocks.map(dimensionOf);
    const own: Shocks = { distributions, used: factor.shocks, tables: [], linked: [], mixing: [], dimensions };
    if (factor.rule === 'listed') return listedPoints(gaussSample(own, 0), own);
    if (factor.rule === 'drawn') {
      // An array's levels must be equally likely.
      const isStratified = draw.isStratified && strength === undefined;
      const drawn = listedPoints(scatter(own, { ...draw, replicate, size: factor.points, isStratified }), own);
      if (draw.isStratified && !isStratified)
        factor.shocks.forEach((shock, k) => matchMoments(drawn, k, distributions[shock]));
      return drawn;
    }
    const [shock] = factor.shocks;
    const jumps = drawsOnNone(shock) ? jumpsOf(shocks, shock) : [];
    const { nodes, weights } = Axis.reaching(distributions[shock], factor.finer ?? factor.points).shiftedRule(
      factor.points,
      toUnit(keyOf(factor)),
      jumps,
    );
    return nodes.map((node, k) => ({ values: [node], weight: weights[k] }));
  }

  const points = factors.map(pointsOf);
  const inArray = indices(factors.length).filter((k) => strength !== undefined && factors[k].rule === 'drawn');
  const lightest = draw.extremes && !used.some((shock) => isHeavyTailed(shocks.distributions[shock])) ? LIGHTEST : 0;
  let states: State[] = [{ levels: [], weight: 1 }];
  if (strength !== undefined) {
    const count = factors[inArray[0]].points;
    const shuffles = inArray.map((k) => permutation(count, keyOf(factors[k])));
    states = indices(count ** strength).map((run) => {
      const levels: number[] = [];
      inArray.forEach((k, column) => (levels[k] = shuffles[column](levelIn(run, column, count, strength))));
      return { levels, weight: count ** -strength };
    });
  }
  for (const k of indices(factors.length).filter((factor) => !inArray.includes(factor))) {
    if (draw.extremes) points[k].push(...extremesOf(factors[k], distributions, draw.extremes));
    states = states.flatMap(({ levels, weight }) =>
      points[k].map((point, level) => ({
        levels: Object.assign([...levels], { [k]: level }),
        weight: Math.max(weight * point.weight, lightest),
      })),
    );
  }

  const places = new Map(factors.flatMap((factor, k) => factor.shocks.map((shock, place) => [shock, [k, place]])));
  const valueIn = ({ levels }: State, shock: number): number => {
    const [k, place] = places.get(shock) ?? [];
    return points[k][levels[k]].values[place];
  };
  if (likelihoodRatio) {
    const ratios = states.map((state) => likelihoodRatio(linked.map((shock) => valueIn(state, shock))));
    states = states.flatMap(({ levels, weight }, i) =>
      ratios[i] > NEGLIGIBLE ? { levels, weight: weight * ratios[i] } : [],
    );
    const known = indices(factors.length).filter((k) => factors[k].shocks.every(drawsOnNone));
    rake(states, points, known);
  }

  const columns: Float64Array[] = [];
  for (const shock of heldShocks(shocks)) columns[shock] = new Float64Array(states.length);
  for (const shock of used) states.forEach((state, i) => (columns[shock][i] = valueIn(state, shock)));
  applyCopula({ ...shocks, mixing }, columns, states.length);
  lookUpRows(tables, columns, states.length);
  return merged(
    columns,
    states.map(({ weight }) => weight),
  );
}

function listedPoints(sample: Sample, { used }: Shocks): Point[] {
  const points: Point[] = [];
  forEachPoint(sample, (point, weight) => points.push({ values: used.map((shock) => point[shock]), weight }));
  return points;
}

/** Each shock alone near each of its ends, and then all together as far as is equally rare. */
function extremesOf({ shocks, rule }: Factor, distributions: Distribution[], place: Draw['extremes']): Point[] {
  const wide = rule === 'listed' ? [] : shocks.filter((shock) => !hasFewValues(distributions[shock]));
  if (place === 'at')
    return wide.flatMap((shock) =>
      [distributions[shock].min, distributions[shock].max].map((end) => ({ values: [end], weight: END })),
    );
  const moved = [...wide.map((shock) => [shock]), ...(wide.length > 1 ? [wide] : [])];
  // A Gauss rule has counted the tails already, so a heavy one's extreme may add no more to the variance than a normal one's.
  const { atScore } = distributions[shocks[0]];
  const reach = -normalQuantile(EXTREME);
  const heaviness = rule === 'gauss' ? (atScore(reach) - atScore(0)) / (reach * (atScore(1) - atScore(0))) : 1;
  return moved.flatMap((some) => {
    const tail = EXTREME ** (1 / some.length);
    return [tail, 1 - tail].map((level) => ({
      values: shocks.map((shock) => distributions[shock].quantile(some.includes(shock) ? level : 0.5)),
      weight: level > 0.5 && heaviness > 1 ? EXTREME / heaviness ** 2 : EXTREME,
    }));
  });
}

/** Stretches a few equally likely values of a continuous shock to its mean and variance, but keeps them within its range. */
function matchMoments(points: Point[], place: number, { isDiscrete, mean, min, max, rule }: Distribution): void {
  if (isDiscrete) return;
  const { nodes, weights } = rule(MOST_GAUSS_NODES);
  const wanted = sum(nodes.map((node, k) => weights[k] * (node - mean) ** 2));
  const centre = sum(points.map(({ values, weight }) => weight * values[place]));
  const stretch = Math.sqrt(wanted / sum(points.map(({ values, weight }) => weight * (values[place] - centre) ** 2)));
  for (const { values } of points) {
    const value = values[place];
    values[place] = clamp(mean + stretch * (value - centre), (min + value) / 2, (max + value) / 2);
  }
}

/** The normal scores at which a discrete shock goes from one value to the next. */
function jumpsOf({ distributions }: Shocks, shock: number): number[] {
  if (!hasFewValues(distributions[shock])) return [];
  const { weights } = distributions[shock].rule(0);
  return indices(weights.length - 1).map((k) => normalQuantile(sum(weights.slice(0, k + 1))));
}

/** Iterative proportional fitting: gives some factors' points back the probabilities that a coarse grid has distorted. */
function rake(states: State[], points: Point[][], factors: number[]): void {
  for (let round = 0; round < RAKING_ROUNDS; round++)
    for (const k of factors) {
      const totals = new Float64Array(points[k].length);
      for (const { levels, weight } of states) totals[levels[k]] += weight;
      for (const state of states) state.weight *= points[k][state.levels[k]].weight / totals[state.levels[k]];
    }
}

/** With equal states as one, and probabilities that add up to one. */
function merged(columns: Float64Array[], weights: number[]): Sample {
  const total = sum(weights);
  const held = Object.values(columns);
  const found = new Map<string, { first: number; weight: number }>();
  weights.forEach((weight, i) => {
    const key = held.map((column) => column[i]).join();
    const state = found.get(key) ?? { first: i, weight: 0 };
    found.set(key, { ...state, weight: state.weight + weight / total });
  });
  const states = [...found.values()];
  return storedSample(
    columns.map((column) => Float64Array.from(states, ({ first }) => column[first])),
    Float64Array.from(states, ({ weight }) => weight),
  );
}
