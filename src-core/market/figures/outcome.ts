import { sum } from '../../support/numbers';
import { accountsOf, consumerSurplusOf } from './accounts';
import { deviationOf, isEquilibrium } from '../followers/deviation';
import type { Economy, Play } from '../economy';
import { totalOf, type Equilibrium } from '../equilibrium';
import type { Firm } from '../../economics/firm';
import { netPrice, ownersOf, type Owner } from '../model';
import type { FirmOutcome, MarketOutcome } from '../result';

export function finiteOrNull(value: number | undefined): number | null {
  return value !== undefined && Number.isFinite(value) ? value + 0 : null;
}

/** The figures that an economist reads. Without an `equilibrium`, the outputs are the penalty method's. */
export function outcomeOf(
  economy: Economy,
  play: Play,
  largestFollowerGain: number,
  equilibrium?: Equilibrium,
): MarketOutcome {
  const { market, states } = economy;
  const { price, quantity, rows, hhi, producerSurplus, taxRevenue } = accountsOf(economy, play);
  const received = netPrice(price, market.tax);
  const shadowPrices = equilibrium && shadowPricesOf(equilibrium);
  const ownerOf = new Array<Owner>(rows.length);
  for (const owner of ownersOf(market)) for (const row of owner.rows) ownerOf[row] = owner;

  const firms = market.rows.map(({ name, count, capacity }, row): FirmOutcome => {
    const account = rows[row];
    let least = Infinity;
    let most = -Infinity;
    let fixedCost = 0;
    for (let s = 0; s < states.length; s++) {
      least = Math.min(least, play[s][row]);
      most = Math.max(most, play[s][row]);
      fixedCost += states[s].weight * states[s].industry.plants[row].fixed;
    }
    const state = stateOf(least, most, capacity);
    const markup = state === 'idle' ? undefined : received - account.marginalCost;
    return {
      name,
      role: ownerOf[row] === market.leader ? 'leader' : 'follower',
      owner: ownerOf[row].name,
      count,
      capacity: finiteOrNull(capacity),
      state,
      quantity: account.quantity,
      share: finiteOrNull(account.quantity / quantity),
      revenue: account.revenue + 0,
      profit: account.profit,
      fixedCost,
      marginalCost: finiteOrNull(account.marginalCost),
      markup: finiteOrNull(markup),
      lerner: received > 0 && markup !== undefined ? finiteOrNull(markup / received) : null,
      shadowPrice: most === capacity ? finiteOrNull(shadowPrices?.[row]) : null,
    };
  });
  const fall = sum(
    states.map(
      ({ industry, weight }, s) =>
        -weight * industry.demand.at(totalOf(market, play[s])).slope * totalOf(market, play[s]),
    ),
  );
  return {
    price,
    quantity,
    elasticity: price > 0 ? finiteOrNull(price / fall) : null,
    hhi,
    consumerSurplus: finiteOrNull(consumerSurplusOf(economy, play)),
    producerSurplus,
    taxRevenue,
    firms,
    leader: market.leader?.name ?? null,
    deterred: equilibrium ? deterredFollowers(equilibrium) : [],
    largestFollowerGain,
  };
}

function stateOf(least: number, most: number, capacity: number): FirmOutcome['state'] {
  if (most <= 0) return 'idle';
  if (least === capacity) return 'at-capacity';
  return least === 0 ? 'sometimes-idle' : most === capacity ? 'sometimes-at-capacity' : 'active';
}

/** One more unit of capacity can be sold, or can replace the firm's dearest unit, whichever is worth more. */
function shadowPricesOf({ economy, play, point }: Equilibrium): Float64Array {
  const { market, states, leader } = economy;
  const values = new Float64Array(market.rows.length);
  const add = (firm: Firm, outputs: Float64Array, marginalRevenue: number, weight: number): void => {
    if (!firm.plants.some(({ row, capacity }) => outputs[row] === capacity)) return;
    const costs = firm.plants.map((plant) => plant.marginalCost(outputs[plant.row] * (1 - 1e-12)));
    const level = costs.reduce(
      (most, cost, k) => (outputs[firm.plants[k].row] > 0 ? Math.max(most, cost) : most),
      marginalRevenue,
    );
    firm.plants.forEach(
      ({ row, capacity }, k) => outputs[row] === capacity && (values[row] += weight * Math.max(0, level - costs[k])),
    );
  };

  let [leaderPrice, leaderSlope] = [0, 0];
  const committed = leader?.outputIn(play[0]) ?? 0;
  states.forEach(({ industry, weight }, s) => {
    // Just past the equilibrium, since at a kink it is the side of more output that counts.
    const total = totalOf(market, play[s]) * (1 + 1e-11);
    const { price, steepness, suppliedSlope } = (point.course.industry ?? industry).respond(total, 'cournot');
    for (const firm of industry.followers) add(firm, play[s], price - steepness * firm.outputIn(play[s]), weight);
    leaderPrice += weight * price;
    leaderSlope += (weight * steepness) / (1 - suppliedSlope);
  });
  if (leader) add(leader, play[0], leaderPrice - committed * leaderSlope, 1);
  return values;
}

/** Idle followers who would enter if the leader made a little less. */
function deterredFollowers({ economy, play, extent, isRegular }: Equilibrium): string[] {
  const { market, states, leader } = economy;
  if (!leader || leader.outputIn(play[0]) === 0) return [];
  const totals = play.map((outputs) => totalOf(market, outputs));
  return market.followers
    .filter((_, k) => {
      if (!states.every(({ industry }, s) => industry.followers[k].outputIn(play[s]) === 0)) return false;
      return states.some(({ industry }, s) => {
        const firm = industry.followers[k];
        const price = industry.price(totals[s] * (1 - 1e-8));
        if (firm.plants.some((plant) => plant.capacity > 0 && price > plant.marginal)) return true;
        return !isRegular && !isEquilibrium(deviationOf(industry, firm, play[s], totals[s] * (1 - 1e-7), extent));
      });
    })
    .map(({ name }) => name);
}
