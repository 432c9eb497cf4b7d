import type { CostSpec, DemandSpec, Entry, PointDemandSpec } from './schema';

/** An entry as a factor of a larger formula. */
export function factor(entry: Entry): string {
  const text = String(entry).trim();
  return /^[\p{L}\p{N}_.]+$/u.test(text) ? text : `(${text})`;
}

/** The price as formula text, for showing it. */
export function priceText(demand: DemandSpec): string {
  if ('quantity' in demand) return priceTextThrough(demand);
  switch (demand.form) {
    case 'linear':
      return `${demand.intercept} - ${factor(demand.slope)}*Q`;
    case 'isoelastic':
      return `(${factor(demand.scale)}/Q)^(1/${factor(demand.elasticity)})`;
    case 'exponential':
      return `${factor(demand.intercept)}*exp(-${factor(demand.rate)}*Q)`;
    case 'formula':
      return String(demand.price);
  }
}

/** Written so that the price, the quantity and the elasticity can each be seen in it. */
function priceTextThrough(demand: PointDemandSpec): string {
  const [price, quantity, elasticity] = [demand.price, demand.quantity, demand.elasticity].map(factor);
  switch (demand.form) {
    case 'linear':
      return `${price}*(1 - (Q - ${quantity})/(${elasticity}*${quantity}))`;
    case 'isoelastic':
      return `${price}*(${quantity}/Q)^(1/${elasticity})`;
    case 'exponential':
      return `${price}*exp((1 - Q/${quantity})/${elasticity})`;
  }
}

/** The total cost as formula text, for showing it. */
export function costText(cost: CostSpec): string {
  if (cost.form === 'formula') return String(cost.total);
  const fixed = cost.fixed === undefined || cost.fixed === 0 ? '' : `${cost.fixed} + `;
  return `${fixed}${factor(cost.marginal)}*q${cost.form === 'quadratic' ? ` + ${factor(cost.slope)}*q^2/2` : ''}`;
}
