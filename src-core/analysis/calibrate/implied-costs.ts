import { ownerName } from '../../scenario/resolve-owners';
import { sum } from '../../support/numbers';
import type { ObservedFirm } from '../../tables/observed';
import { rounded, type FittedForm } from '../estimates';

export interface ObservedMarket {
  price: number;
  form: FittedForm;
  firms: ObservedFirm[];
}

export interface ImpliedCosts {
  /** Each firm's marginal cost at its observed output. For one that is idle it is only the least, and if full the highest. */
  costs: number[];
  slopes: number[];
  /** Whose flat costs were given a slope to keep their split. */
  ties: { plants: boolean; priceTakers: boolean };
}

interface ObservedOwner {
  name: string;
  rows: number[];
  output: number;
  leads: boolean;
  conduct: number;
  mayStayOut: boolean;
}

/** Plants with equal flat costs could split their owner's output in any way, and price takers theirs. Costs that rise by this share of the price pin the split. */
const TIE_BREAK = 1e-6;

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
    const owner = owners.get(ownerName(firm)) ?? {
      name: ownerName(firm),
      rows: [],
      output: 0,
      leads: false,
      conduct: 1,
      mayStayOut: false,
    };
    owners.set(ownerName(firm), owner);
    owner.rows.push(row);
    owner.output += firm.quantity;
    owner.leads ||= firm.role === 'leader';
    owner.conduct = firm.conduct ?? owner.conduct;
    owner.mayStayOut ||= firm.mayStayOut === true;
    return owner;
  });
}

/** Reads each firm's marginal cost off its owner's first-order condition. */
export function impliedCosts({ price, form, firms }: ObservedMarket, elasticity: number): ImpliedCosts {
  const total = totalOutput(firms);
  const demandSlope = price / (elasticity * total);
  const curvature = form === 'linear' ? 0 : (demandSlope * (1 + 1 / elasticity)) / total;
  const owners = [...new Set(ownersOf(firms))];
  const freeRows = ({ rows }: ObservedOwner): number[] => rows.filter((row) => isFree(firms[row]));
  const { slopes, ties } = withoutTies(price, firms, owners);

  const replySlope = (owner: ObservedOwner): number => {
    const { rows, output, conduct } = owner;
    const jointSlope = 1 / sum(freeRows(owner).map((row) => 1 / slopes[row]));
    return (
      ((firms[rows[0]].count ?? 1) * (conduct * curvature * output - demandSlope)) /
      (conduct * demandSlope + jointSlope)
    );
  };
  const repliesSlope = sum(owners.filter(({ leads }) => !leads).map(replySlope));

  const costs = firms.map(() => price);
  for (const owner of owners) {
    const { rows, output, leads, conduct } = owner;
    // One more unit from a leader raises the total by less than one, as the followers cut back.
    const marginalRevenue = price - demandSlope * output * (leads ? 1 / (1 - repliesSlope) : conduct);
    const wouldTie = freeRows(owner).length > 0 || conduct === 0;
    const idleCost = marginalRevenue + (wouldTie ? 2 * TIE_BREAK * price : 0);
    for (const row of rows) costs[row] = firms[row].quantity > 0 ? marginalRevenue : idleCost;
  }
  return { costs, slopes, ties };
}

function withoutTies(price: number, firms: ObservedFirm[], owners: ObservedOwner[]): Omit<ImpliedCosts, 'costs'> {
  const flatRows = ({ rows }: ObservedOwner): number[] => rows.filter((row) => isFree(firms[row]) && !firms[row].slope);
  const plants = owners
    .filter(({ conduct }) => conduct > 0)
    .map(flatRows)
    .filter((rows) => rows.length > 1)
    .flat();
  const flatTakers = owners.filter(({ conduct }) => conduct === 0).flatMap(flatRows);
  // A leader that faces a flat price ties with those who hold it there.
  const priceTakers = flatTakers.length > 1 || owners.some(({ leads }) => leads) ? flatTakers : [];
  const tied = new Set([...plants, ...priceTakers]);
  return {
    slopes: firms.map(({ slope = 0, quantity }, row) =>
      tied.has(row) ? rounded((TIE_BREAK * price) / quantity) : slope,
    ),
    ties: { plants: plants.length > 0, priceTakers: priceTakers.length > 0 },
  };
}
