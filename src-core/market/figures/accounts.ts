import { areaUnder, surplusAbove } from '../../economics/area';
import type { Curve } from '../../economics/curve';
import type { DemandCurve } from '../../economics/demand-curve';
import { grossPrice, netPrice } from '../../economics/tax';
import { dot, sum, tidied } from '../../support/numbers';
import type { Economy, EconomyView } from '../economy';
import { firmsOf } from '../model';
import { statesByProducer, type Profile } from '../profile';
import type { SampledMarket } from '../states';
import { Ledger, paysToPool, pooled, type PlantAccount } from './ledger';

export interface Accounts {
  price: number;
  quantity: number;
  plants: PlantAccount[];
  /** Of all leaders together, if there are any. */
  leaderProfit: number | undefined;
  producerSurplus: number;
  taxRevenue: number;
  emissions: number;
  /** What consumers pay in all. */
  spending: number;
  /** Null when nothing is made. */
  hhi: number | null;
}

/** Expected money and quantities. */
export function accountsOf(economy: EconomyView, profile: Profile, leaders = economy.market.leaders): Accounts {
  const { market, states, probabilities } = economy;
  const received = new Float64Array(states.length);
  let [price, quantity, taxRevenue, spending, meanReceived] = [0, 0, 0, 0, 0];
  for (let state = 0; state < states.length; state++) {
    const probability = probabilities[state];
    const total = profile.totals[state];
    const paid = pricePaid(economy, state, total);
    received[state] = netPrice(paid, market.tax);
    price += probability * paid;
    quantity += probability * total;
    spending += probability * paid * total;
    taxRevenue += probability * (paid - received[state]) * total;
    meanReceived += probability * received[state];
  }

  const ledger = new Ledger(market.plants.length);
  profile.committed.forEach((producer, k) => ledger.enter(producer, 1, profile.moves[k], meanReceived));
  for (const { producer, place, states: own } of statesByProducer(profile)) {
    if (producer.standsBy || producer.copies === 0) continue;
    const { cost } = producer;
    if (paysToPool(cost, own))
      for (const pool of pooled(cost, own, place, profile, probabilities, received)) ledger.enterPool(producer, pool);
    else
      for (const state of own)
        ledger.enter(producer, probabilities[state], profile.outputs[state][place], received[state]);
  }

  const plants = ledger.accounts();
  let [producerSurplus, emissions, concentration] = [0, 0, 0];
  plants.forEach(({ profit, fixedCost, running, quantity: made }, plant) => {
    emissions += running * made * market.plants[plant].emissions;
    producerSurplus += running * profit - (market.plants[plant].count - running) * fixedCost;
  });
  for (const { plants: own } of firmsOf(market)) {
    let made = 0;
    for (const plant of own) made += plants[plant].quantity;
    // In one state the firms of a count may differ. Over several, they take turns.
    concentration +=
      own.length === 1 && states.length === 1 ? plants[own[0]].squares : plants[own[0]].running * made ** 2;
  }
  const led = leaders.flatMap((firm) => firm.plants.map((plant) => plants[plant].profit));
  return {
    price: tidied(price),
    quantity: tidied(quantity),
    plants,
    leaderProfit: led.length > 0 ? sum(led) : undefined,
    producerSurplus,
    taxRevenue,
    emissions,
    spending,
    hhi: quantity > 0 ? (10_000 * concentration) / quantity ** 2 : null,
  };
}

/** On a price taker's step this is exact, where reading demand would turn a price of zero into 1e-14. */
export function pricePaid({ states, industries, market }: EconomyView, state: number, total: number): number {
  const received = industries[state].stepPrice(total);
  return received === undefined ? states[state].demand.price.at(total).value : grossPrice(received, market.tax);
}

export function consumerSurplusOf({ states }: EconomyView, { totals }: Profile): number {
  let surplus = 0;
  for (let state = 0; state < states.length; state++)
    surplus += states[state].probability * states[state].demand.consumerSurplus(totals[state]);
  return surplus;
}

export function surplusBeyond(
  { states, sampled, probabilities }: Economy,
  { totals }: Profile,
  reference: number,
): number {
  const byState = states.map(({ demand }, k) =>
    surplusAbove(reference, totals[k], demand.price, exactPrice(sampled, demand)),
  );
  return dot(byState, probabilities);
}

/** The area under demand between two profiles' totals, in expectation. It is finite even where consumer surplus is not. */
export function areaBetween({ states, sampled }: Economy, from: Profile, to: Profile): number {
  return sum(
    states.map(
      ({ demand, probability }, state) =>
        probability * areaUnder(exactPrice(sampled, demand), from.totals[state], to.totals[state]),
    ),
  );
}

function exactPrice({ surrogates }: SampledMarket, demand: DemandCurve): Curve {
  return surrogates.find(({ plant }) => plant === undefined)?.exact ?? demand.price;
}
