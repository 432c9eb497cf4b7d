import type { CostSpec, DemandSpec, Entry } from './schema';

/** An entry as a factor of a larger formula. */
export function factor(entry: Entry): string {
  const text = String(entry).trim();
  return /^[\p{L}\p{N}_.]+$/u.test(text) ? text : `(${text})`;
}

/** The price as formula text, in terms of `total`. */
export function priceText(demand: DemandSpec, total = 'Q'): string {
  switch (demand.form) {
    case 'linear':
      return `${demand.intercept} - ${factor(demand.slope)}*${total}`;
    case 'isoelastic':
      return `(${factor(demand.scale)}/${total})^(1/${factor(demand.elasticity)})`;
    case 'exponential':
      return `${factor(demand.intercept)}*exp(-${factor(demand.rate)}*${total})`;
    case 'formula':
      return String(demand.price);
  }
}

/** The total cost as formula text, in terms of `output`. */
export function costText(cost: CostSpec, output = 'q'): string {
  if (cost.form === 'formula') return String(cost.total);
  const fixed = cost.fixed === undefined || cost.fixed === 0 ? '' : `${cost.fixed} + `;
  return `${fixed}${factor(cost.marginal)}*${output}${cost.form === 'quadratic' ? ` + ${factor(cost.slope)}*${output}^2/2` : ''}`;
}
