import { replaceNames } from '../../formula/tokens';
import { factor } from '../../scenario/formulas';
import type { CostSpec, Entry } from '../../scenario/schema';

/** With this share of its variable part saved. */
export function cheaper(cost: CostSpec, savings: number): CostSpec {
  if (savings === 0) return cost;
  const cut = (entry: Entry): Entry =>
    typeof entry === 'number' ? entry * (1 - savings) : `${1 - savings}*${factor(entry)}`;
  if (cost.form !== 'formula')
    return { ...cost, marginal: cut(cost.marginal), ...(cost.form === 'quadratic' && { slope: cut(cost.slope) }) };
  // The fixed part is the cost at next to no output; at zero itself q·log(q) is undefined.
  return {
    form: 'formula',
    total: `${cut(cost.total)} + ${savings}*${factor(replaceNames(String(cost.total), new Map([['q', '1e-150']])))}`,
  };
}
