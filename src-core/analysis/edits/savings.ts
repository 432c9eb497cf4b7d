import { replaceNames } from '../../formula/tokens';
import { factor } from '../../scenario/formulas';
import type { CostSpec, Entry, Scenario } from '../../scenario/schema';
import { atMeans } from '../inputs/at-means';

/** A formula's is its cost at next to no output; at zero itself q·log(q) is undefined. */
export function fixedPartOf(cost: CostSpec): Entry {
  return cost.form === 'formula' ? replaceNames(String(cost.total), new Map([['q', '1e-150']])) : (cost.fixed ?? 0);
}

/** A calibration can give one. Taking a share off it would raise it. */
export function hasNegativeMarginal(scenario: Scenario, cost: CostSpec): boolean {
  return cost.form !== 'formula' && atMeans(scenario, cost.marginal) < 0;
}

/** With this share of its variable part saved. A marginal cost that starts below zero saves only on its rise. */
export function cheaper(scenario: Scenario, cost: CostSpec, savings: number): CostSpec {
  if (savings === 0) return cost;
  const cut = (entry: Entry): Entry =>
    typeof entry === 'number' ? entry * (1 - savings) : `${1 - savings}*${factor(entry)}`;
  if (cost.form === 'formula')
    return { form: 'formula', total: `${cut(cost.total)} + ${savings}*${factor(fixedPartOf(cost))}` };
  if (!hasNegativeMarginal(scenario, cost))
    return { ...cost, marginal: cut(cost.marginal), ...(cost.form === 'quadratic' && { slope: cut(cost.slope) }) };
  return cost.form === 'quadratic' && atMeans(scenario, cost.slope) > 0 ? { ...cost, slope: cut(cost.slope) } : cost;
}
