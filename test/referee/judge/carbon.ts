import { sumOf } from '../reference/numerics';
import { compare, fault, shown, unjudged } from './verdict';

/** Prices, as shares of the reported one, none of which may meet the cap. */
const LOWER_PRICES = [0, 0.35, 0.7, 0.98];

/** A market's or a network's figures of emissions follow from its rows' outputs, which other steps judge. */
export function judgeCarbonRows({ price, damage, rates }, given, scales, tolerance) {
  const emissions = sumOf(given.firms, ({ count, entered = count, quantity }, k) => entered * rates[k] * quantity);
  const [amount, money] = [tolerance * scales.quantity, tolerance * scales.money];
  return [
    ...compare('emissions', given.emissions, emissions, amount),
    ...compare('carbonPrice', given.carbonPrice, price, 0),
    ...compare('carbonRevenue', given.carbonRevenue, price * emissions, money),
    ...compare('carbonDamage', given.carbonDamage, damage * emissions, money),
    ...given.firms.flatMap((row, k) => [
      ...compare('row emissions', row.emissions, rates[k] * row.quantity, amount, row.name),
      ...compare('row carbonPaid', row.carbonPaid, price * rates[k] * row.quantity, money, row.name),
    ]),
  ];
}

/**
 * The cap is met, and at no lower price. Where permits are left over at a price above zero, a note says that emissions
 * jump. `emittedAt` is NaN where the reference cannot tell. A benchmark has no `warnings`.
 */
export function judgeCap(cap, { carbonPrice, emissions }, warnings, emittedAt, allowed) {
  if (!(emissions <= cap + allowed)) return fault('cap', `${shown(emissions)} are emitted, above ${shown(cap)}`);
  if (carbonPrice === 0) return [];
  const isSlack = emissions < cap - Math.max(allowed, 1e-3 * cap);
  if (isSlack && warnings && !warnings.some((note) => /jump past the cap|Just below a carbon price/.test(note)))
    return fault('cap jump', `only ${shown(emissions)} of ${shown(cap)} are emitted, and no note says why`);
  const lower = LOWER_PRICES.map((share) => emittedAt(share * carbonPrice));
  const met = lower.findIndex((emitted) => emitted < cap - allowed);
  if (met >= 0)
    return fault('cap price', `${shown(carbonPrice)}, but ${shown(LOWER_PRICES[met] * carbonPrice)} meets the cap too`);
  return lower.some(Number.isNaN) ? unjudged('lower carbon prices with many equilibria') : [];
}
