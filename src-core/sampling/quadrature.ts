import { clamp } from '../support/numbers';
import { gradedRule, hermiteRule, mapNodes, type Rule } from './gauss';
import { normalQuantile } from './normal';
import { storedSample, type Sample } from './sample';
import { applyCopula, heldShocks, type Shocks } from './shocks';
import { lookUpRows } from './state-table';
import { stateCount } from './strata';

/** For one shock. More would reach so far into its tails that formulas overflow. */
export const MOST_GAUSS_NODES = 32;

/** The one point at which every shock is at its mean: exact for what is affine in the shocks. */
export function meansSample(shocks: Shocks): Sample {
  return tensorSample({ ...shocks, used: heldShocks(shocks), tables: [], linked: [] }, (shock) => ({
    nodes: [shocks.distributions[shock].mean],
    weights: [1],
  }));
}

/** Every combination of `count` Gauss nodes for each continuous shock and all values of each discrete one. */
export function gaussSample(shocks: Shocks, count: number): Sample {
  return quadratureSample(shocks, count, (shock) =>
    shocks.linked.includes(shock) ? hermiteRule(count) : shocks.distributions[shock].rule(count),
  );
}

/** The same with nodes that crowd towards the ends of each range, for an integrand that is steep or singular there. */
export function gradedSample(shocks: Shocks, count: number): Sample {
  return quadratureSample(shocks, count, (shock) => {
    const { isDiscrete, rule, quantile } = shocks.distributions[shock];
    return isDiscrete
      ? rule(0)
      : mapNodes(gradedRule(count), shocks.linked.includes(shock) ? normalQuantile : quantile);
  });
}

function quadratureSample(shocks: Shocks, count: number, ruleOf: (shock: number) => Rule): Sample {
  const sample = tensorSample(shocks, ruleOf);
  const nodesFor = (size: number): number =>
    clamp(Math.floor((size / discreteStates(shocks)) ** (1 / continuousCount(shocks))), 3, MOST_GAUSS_NODES);
  return continuousCount(shocks) === 0
    ? sample
    : { ...sample, smaller: (size) => (nodesFor(size) < count ? gaussSample(shocks, nodesFor(size)) : undefined) };
}

function tensorSample(shocks: Shocks, ruleOf: (shock: number) => Rule): Sample {
  const rules = shocks.used.map(ruleOf);
  const size = rules.reduce((product, rule) => product * rule.nodes.length, 1);
  const weights = new Float64Array(size).fill(1);
  const columns: Float64Array[] = [];
  let stride = 1;
  rules.forEach((rule, dimension) => {
    const column = (columns[shocks.used[dimension]] = new Float64Array(size));
    for (let i = 0; i < size; i++) {
      const node = Math.floor(i / stride) % rule.nodes.length;
      column[i] = rule.nodes[node];
      weights[i] *= rule.weights[node];
    }
    stride *= rule.nodes.length;
  });
  applyCopula(shocks, columns, size);
  for (const table of shocks.tables) for (const shock of table.shocks) columns[shock] = new Float64Array(size);
  lookUpRows(shocks.tables, columns, size);
  return storedSample(columns, weights);
}

/** How many combinations the discrete shocks have; infinite if a copula links one, as they cannot be listed then. */
export function discreteStates(shocks: Shocks): number {
  const discrete = shocks.used.filter((shock) => shocks.distributions[shock].isDiscrete);
  return discrete.some((shock) => shocks.linked.includes(shock)) ? Infinity : stateCount(shocks, discrete);
}

export function continuousCount({ distributions, used }: Shocks): number {
  return used.filter((shock) => !distributions[shock].isDiscrete).length;
}
