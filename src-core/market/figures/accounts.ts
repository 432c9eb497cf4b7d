import { sum, tidied } from '../../support/numbers';
import { integral } from '../../economics/area';
import type { Economy, Play } from '../economy';
import { totalOf } from '../equilibrium';
import { netPrice, ownersOf } from '../model';

/** Expected figures of one row; with a count, of one of its firms. */
export interface RowAccount {
  quantity: number;
  revenue: number;
  profit: number;
  marginalCost: number;
}

export interface Accounts {
  price: number;
  quantity: number;
  rows: RowAccount[];
  leaderProfit: number | undefined;
  producerSurplus: number;
  taxRevenue: number;
  /** Null when nothing is made. */
  hhi: number | null;
}

/** Expected money and quantities, given what each row makes in each state. */
export function accountsOf({ market, states }: Economy, play: Play): Accounts {
  const rows = market.rows.map(() => ({ quantity: 0, revenue: 0, profit: 0, marginalCost: 0 }));
  let [price, quantity, taxRevenue] = [0, 0, 0];
  states.forEach(({ industry, weight }, s) => {
    const total = totalOf(market, play[s]);
    const paid = industry.demand.at(total).value;
    const received = netPrice(paid, industry.tax);
    price += weight * paid;
    quantity += weight * total;
    taxRevenue += weight * (paid - received) * total;
    for (let row = 0; row < rows.length; row++) {
      const output = play[s][row];
      const plant = industry.plants[row];
      const account = rows[row];
      account.quantity += weight * (output - play[0][row]);
      account.revenue += weight * received * output;
      account.profit += weight * (received * output - plant.cost(output));
      account.marginalCost += weight * plant.marginalCost(output);
    }
  });
  // Averaged as differences from the first state, an output that never varies stays exact.
  rows.forEach((account, row) => {
    account.quantity += play[0][row];
    account.profit = tidied(account.profit);
  });

  let concentration = 0;
  for (const { rows: own } of ownersOf(market)) {
    let made = 0;
    for (const row of own) made += rows[row].quantity;
    concentration += market.rows[own[0]].count * (made / quantity) ** 2;
  }
  return {
    price: tidied(price),
    quantity: tidied(quantity),
    rows,
    leaderProfit: market.leader && sum(market.leader.rows.map((row) => rows[row].profit)),
    producerSurplus: sum(rows.map(({ profit }, row) => profit * market.rows[row].count)),
    taxRevenue,
    hhi: quantity > 0 ? 10_000 * concentration : null,
  };
}

export function consumerSurplusOf({ market, states }: Economy, play: Play): number {
  return sum(
    states.map(({ industry, weight }, s) => weight * industry.demand.consumerSurplus(totalOf(market, play[s]))),
  );
}

/** What consumers gain in moving from one play to another. It is finite even where their surplus is not. */
export function consumerGain(economy: Economy, from: Play, to: Play): number {
  const change = consumerSurplusOf(economy, to) - consumerSurplusOf(economy, from);
  if (Number.isFinite(change)) return change;
  const reference = totalOf(economy.market, from[0]);
  return surplusBeyond(economy, to, reference) - surplusBeyond(economy, from, reference);
}

/** Consumer surplus without the area under demand up to a reference output, which is the part that can be infinite. */
export function surplusBeyond({ market, states }: Economy, play: Play, reference: number): number {
  return sum(
    states.map(({ industry, weight }, s) => {
      const price = (quantity: number): number => industry.demand.at(quantity).value;
      const total = totalOf(market, play[s]);
      if (total === 0 || reference === 0) return NaN;
      return (
        weight *
        (integral((log) => price(Math.exp(log)) * Math.exp(log), Math.log(reference), Math.log(total)) -
          price(total) * total)
      );
    }),
  );
}
