import { bestSale } from '../../economics/best-output';
import { BEFORE } from '../../economics/curve';
import { NoAnswer } from '../../support/errors';
import { sum } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import { quoted } from '../../support/suggest';
import type { Economy } from '../economy';
import { SLACK } from '../figures/checks';
import { firmsOf } from '../model';
import type { Producer } from '../producer';
import type { Profile } from '../profile';
import { profitsAtPrices } from './shadow-profits';

/** Outputs are weighed up to this many times the market's range. */
const FARTHEST = 2 ** 20;
/** Where every cost is convex over that range, this many states are checked. */
const MOST_CONVEX_STATES = 64;

/**
 * A competitive equilibrium maximises surplus, so the profile that does is the only candidate. It is one
 * if every plant's output is its best at the price, which can fail only where marginal cost falls.
 */
export function requirePriceTaking(economy: Economy, profile: Profile): void {
  const { industries, probabilities, reach, market } = economy;
  const prices = industries.map((industry, state) => industry.price(profile.totals[state]));
  requireEntryEquilibrium(economy, Float64Array.from(prices), profile);
  function requireBestResponse({ cost }: Producer, output: number, price: number): void {
    const { plants } = cost;
    if (cost.isConvex && plants.every(({ curve }) => !curve)) return;
    cost.dispatch(output).forEach((own, unit) => {
      const plant = plants[unit];
      const rivals = cost.isConvex ? [] : [bestSale(price, cost, { low: 0, high: Math.min(plant.limit, reach) })];
      // A price taker is not held back by demand, so it also weighs outputs far beyond the market.
      for (let far = 2 * reach; far < Math.min(2 * plant.limit, FARTHEST * reach); far *= 2)
        if (plant.marginalCost(Math.min(far, plant.limit), BEFORE) < price) rivals.push(Math.min(far, plant.limit));
      const gainAt = (made: number): number => price * (made - own) - plant.cost(made) + plant.cost(own);
      if (!rivals.some((made) => gainAt(made) > SLACK * Math.abs(price) * Math.max(made, own))) return;
      throw new NoAnswer(
        'no-equilibrium',
        `No price clears the market among price takers, because marginal cost falls for ${quoted(market.plants[plant.index].name)}.`,
      );
    });
  }
  const expectedPrice = sum(prices.map((price, state) => probabilities[state] * price));
  profile.committed.forEach((producer, k) => requireBestResponse(producer, profile.moves[k], expectedPrice));
  const stride = profile.producers.every((own) => own.every(({ cost }) => cost.isConvex))
    ? Math.ceil(prices.length / MOST_CONVEX_STATES)
    : 1;
  sortOrder(prices)
    .reverse()
    .forEach((state, rank) => {
      if (rank % stride !== 0) return;
      const producers = profile.producers[state];
      producers.forEach((producer, k) => requireBestResponse(producer, profile.outputs[state][k], prices[state]));
    });
}

/** At the given prices, no firm that is in may wish to leave, and none that is out to join. */
function requireEntryEquilibrium({ whole, market, reach }: Economy, prices: Float64Array, { totals }: Profile): void {
  const firms = firmsOf(whole.market);
  if (!firms.some(({ mayStayOut }) => mayStayOut)) return;
  const builder = firms.find(
    ({ mayStayOut, plants }) => mayStayOut && plants.some((plant) => market.plants[plant].capacityCost !== undefined),
  );
  if (builder)
    throw new NoAnswer('limit', `It is left out, since ${quoted(builder.name)} both builds capacity and may stay out.`);
  const [near, far] = [reach, FARTHEST * reach].map((most) => profitsAtPrices(whole, prices, most));
  const slack = SLACK * Math.abs(whole.expected((state) => prices[state] * totals[state]));
  firms.forEach(({ name, plants: [plant], mayStayOut }, k) => {
    const [entered, count] = [market.plants[plant].count, whole.market.plants[plant].count];
    const ownSlack = slack / Math.max(1, entered);
    const wouldLeave = entered > 0 && near[k] < -ownSlack;
    const wouldJoin = entered < count && (near[k] > ownSlack || far[k] > slack);
    if (!mayStayOut || !(wouldLeave || wouldJoin)) return;
    throw new NoAnswer(
      'no-equilibrium',
      `No price clears the market among price takers who may stay out. Where surplus is greatest, ${wouldLeave ? `${quoted(name)} would not cover its fixed cost` : `${entered > 0 ? 'one more of ' : ''}${quoted(name)} would gain by joining`}.`,
    );
  });
}
