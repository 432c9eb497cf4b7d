import { evaluate } from './formula';

export const saysEmissions = ({ carbon, firms }) => carbon !== undefined || firms.some((firm) => 'emissions' in firm);

/** A scenario's carbon price, cap and damage, and each row's rate. */
export function carbonOf({ carbon = {}, firms }, parameters) {
  const { price = 0, damage = 0, cap } = carbon;
  const number = (entry) => evaluate(entry, parameters);
  return {
    price: number(price),
    damage: number(damage),
    cap: cap === undefined ? undefined : number(cap),
    rates: firms.map(({ emissions = 0 }) => number(emissions)),
  };
}

/** A row's total cost as formula text, with what it pays for its emissions. */
export const withPayments = (cost, { emissions }, { carbon }) =>
  emissions && carbon?.price ? `(${cost}) + (${carbon.price})*(${emissions})*q` : cost;

/** The scenario with this price in place of its own, or of its cap. */
export const pricedAt = (scenario, price) => ({ ...scenario, carbon: { price, damage: scenario.carbon?.damage } });
