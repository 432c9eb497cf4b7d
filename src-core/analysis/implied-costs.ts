import { ownerName } from '../scenario/resolve-owners';
import { sum } from '../support/numbers';
import type { ObservedFirm } from '../tables/observed';

export type FittedForm = 'linear' | 'isoelastic';

export interface ObservedMarket {
  price: number;
  form: FittedForm;
  firms: ObservedFirm[];
}

export interface ImpliedCosts {
  /** Each firm's marginal cost at its observed output. For one that is idle it is only the least, and if full the highest. */
  costs: number[];
  slopes: number[];
  hasTies: boolean;
}

interface ObservedOwner {
  rows: number[];
  output: number;
  leads: boolean;
}

/** Plants with equal flat costs could split their owner's output in any way. Costs that rise by this share of the price pin the split. */
const TIE_BREAK = 1e-6;

/** Without the last digit or two, so that a cost of 10 is written as 10. */
export function rounded(value: number, scale = value): number {
  return Math.abs(value) < 1e-14 * Math.abs(scale) ? 0 : Number(value.toPrecision(14));
}

export function totalOutput(firms: ObservedFirm[]): number {
  return sum(firms.map(({ quantity, count = 1 }) => quantity * count));
}

export function isFull({ quantity, capacity = Infinity }: ObservedFirm): boolean {
  return quantity > 0 && quantity >= capacity * (1 - 1e-12);
}

/** Whether the firm's first-order condition holds as an equation. */
export function isFree(firm: ObservedFirm): boolean {
  return firm.quantity > 0 && !isFull(firm);
}

/** Each row's owner. */
export function ownersOf(firms: ObservedFirm[]): ObservedOwner[] {
  const owners = new Map<string, ObservedOwner>();
  return firms.map((firm, row) => {
    const owner = owners.get(ownerName(firm)) ?? { rows: [], output: 0, leads: false };
    owners.set(ownerName(firm), owner);
    owner.rows.push(row);
    owner.output += firm.quantity;
    owner.leads ||= firm.role === 'leader';
    return owner;
  });
}

/** Reads each firm's marginal cost off its owner's first-order condition. */
export function impliedCosts({ price, form, firms }: ObservedMarket, elasticity: number): ImpliedCosts {
  const total = totalOutput(firms);
  const demandSlope = price / (elasticity * total);
  const curvature = form === 'linear' ? 0 : (demandSlope * (1 + 1 / elasticity)) / total;
  const owners = new Set(ownersOf(firms));
  const slopes = firms.map(({ slope = 0 }) => slope);

  let hasTies = false;
  let repliesSlope = 0;
  for (const { rows, output, leads } of owners) {
    const free = rows.filter((row) => isFree(firms[row]));
    const flat = free.filter((row) => slopes[row] === 0);
    if (flat.length > 1) {
      hasTies = true;
      for (const row of flat) slopes[row] = rounded((TIE_BREAK * price) / firms[row].quantity);
    }
    const jointSlope = 1 / sum(free.map((row) => 1 / slopes[row]));
    if (!leads)
      repliesSlope += ((firms[rows[0]].count ?? 1) * (curvature * output - demandSlope)) / (demandSlope + jointSlope);
  }

  const costs = firms.map(() => price);
  for (const { rows, output, leads } of owners) {
    // One more unit from the leader raises the total by less than one, as the followers cut back.
    const marginalRevenue = price - (demandSlope * output) / (leads ? 1 - repliesSlope : 1);
    const idleCost = marginalRevenue + (rows.some((row) => isFree(firms[row])) ? 2 * TIE_BREAK * price : 0);
    for (const row of rows) costs[row] = firms[row].quantity > 0 ? marginalRevenue : idleCost;
  }
  return { costs, slopes, hasTies };
}
