import { group } from 'd3-array';
import { nodesOf, type Expr } from '../formula/graph';
import { certain, normal } from '../sampling/distributions';
import type { Shocks } from '../sampling/shocks';

/** Weights that agree to this many digits are in proportion. */
const DIGITS = 12;

/**
 * Independent normal shocks that enter the formulas only through one weighted sum are one shock. The first of them takes
 * the variance of the sum, and the others stay at their means.
 */
export function withSumsMerged(shocks: Shocks, formulas: readonly Expr[]): Shocks {
  const nodes = nodesOf(formulas);
  const members = nodes.flatMap((node) => {
    if (node.op !== 'shock' || formulas.includes(node) || shocks.linked.includes(node.value)) return [];
    const { simple } = shocks.distributions[node.value];
    if (simple?.base !== 'normal' || simple.isLog) return [];
    const users = nodes.filter(({ args }) => args.includes(node));
    if (users.some(({ op }) => op !== 'sum')) return [];
    const weights = users.map(({ args, weights: all }) => all[args.indexOf(node)]);
    const places = users.map(({ id }, k) => `${id}:${(weights[k] / weights[0]).toPrecision(DIGITS)}`).join();
    return { shock: node.value, mean: simple.shift, sd: simple.scale, weight: weights[0], places };
  });
  const distributions = [...shocks.distributions];
  for (const [first, ...others] of group(members, ({ places }) => places).values()) {
    if (others.length === 0) continue;
    const sds = [first, ...others].map(({ sd, weight }) => (sd * weight) / first.weight);
    distributions[first.shock] = normal(first.mean, Math.hypot(...sds));
    for (const { shock, mean } of others) distributions[shock] = certain(mean);
  }
  // A rule needs no common draws, which would bring back the shocks as they were.
  return { ...shocks, distributions, common: undefined };
}
