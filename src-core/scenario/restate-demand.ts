import { folded } from './folding';
import { factor } from './formulas';
import type { DemandSpec, Entry, PointDemandSpec } from './schema';

export type CoefficientDemandSpec = Exclude<DemandSpec, PointDemandSpec | { form: 'formula' }>;

/** A value that follows from others is blank for as long as one of them is. */
function writer(demand: DemandSpec): (formula: string) => Entry {
  return Object.values(demand).includes('') ? () => '' : folded;
}

/** The same curve by its coefficients, which go on naming any parameters and shocks. */
export function byCoefficients(demand: PointDemandSpec): CoefficientDemandSpec {
  const { form } = demand;
  const write = writer(demand);
  const [price, quantity, elasticity] = [demand.price, demand.quantity, demand.elasticity].map(factor);
  switch (form) {
    case 'linear':
      return {
        form,
        intercept: write(`${price}*(1 + 1/${elasticity})`),
        slope: write(`${price}/(${elasticity}*${quantity})`),
      };
    case 'isoelastic':
      return { form, scale: write(`${quantity}*${price}^${elasticity}`), elasticity: demand.elasticity };
    case 'exponential':
      return { form, intercept: write(`${price}*exp(1/${elasticity})`), rate: write(`1/(${elasticity}*${quantity})`) };
  }
}

/** The same curve by one of its points: where the elasticity is 1, or for the isoelastic form where the price is. */
export function byPoint(demand: CoefficientDemandSpec): PointDemandSpec {
  const write = writer(demand);
  const one = write('1');
  switch (demand.form) {
    case 'linear': {
      const half = `${factor(demand.intercept)}/2`;
      const quantity = write(demand.slope === 1 ? half : `${half}/${factor(demand.slope)}`);
      return { form: demand.form, price: write(half), quantity, elasticity: one };
    }
    case 'isoelastic':
      return { form: demand.form, price: one, quantity: demand.scale, elasticity: demand.elasticity };
    case 'exponential': {
      const [price, quantity] = [`${factor(demand.intercept)}/exp(1)`, `1/${factor(demand.rate)}`].map(write);
      return { form: demand.form, price, quantity, elasticity: one };
    }
  }
}
