import { isUncertain } from '../../economics/cost';
import type { Firm } from '../../economics/firm';
import { netPrice } from '../../economics/tax';
import { shocksIn } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { affordablePoints, constant, costsOn, spreadSample, stateWeights, summed } from '../../outcome/draws';
import type { Drawable, Draws, RiskSample } from '../../outcome/draws';
import { lazily } from '../../support/memo';
import { difference, sum } from '../../support/numbers';
import type { Economy } from '../economy';
import { firmsOf, uncertainParts } from '../model';
import { plantOutputs, soldBy, type Profile } from '../profile';
import { pricePaid } from './accounts';

/** Evenly spaced points on one shock are more accurate than twice as many on several. */
const MOST_POINTS_ON_ONE_SHOCK = 2 ** 13;

export function drawableOf(economy: Economy, profile: Profile, statesAreExact = false): Drawable {
  const { market } = economy;
  const hasStates = economy.states.length > 1;
  const observed = lazily(() => observedDraws(economy, profile, statesAreExact));
  const isOut = (plant: number): boolean => market.plants[plant].count === 0;
  return {
    uncertainty: market.uncertainty,
    formulas: uncertainParts(market),
    firms: firmsOf(economy.whole.market),
    hasStates,
    draws(sample) {
      const draws = withSettlements(
        economy,
        profile,
        hasStates ? observed() : committedDraws(economy, profile, sample),
      );
      return {
        ...draws,
        profits: (firm) => (isOut(firm.plants[0]) ? firm.plants.map(() => constant(0)) : draws.profits(firm)),
        outputs: (firm) => (isOut(firm.plants[0]) ? constant(0) : draws.outputs(firm)),
        byPrice: (plant) => (isOut(plant) ? undefined : draws.byPrice?.(plant)),
      };
    },
  };
}

/** What is sold already or forward belongs to the owner, and so to its row only if it has no other. */
function withSettlements(economy: Economy, profile: Profile, draws: Draws): Draws {
  const { market, industries } = economy;
  const agreed = lazily(() => economy.expected((state) => industries[state].price(profile.totals[state])));
  const settlementsOf = (firm: Firm): Float64Array[] => {
    const sold = firm.contracted > 0 || market.leaders.includes(firm) ? soldBy(profile, firm) : 0;
    return sold > 0 ? [draws.prices[0].map((paid) => sold * (agreed() - netPrice(paid, market.tax)))] : [];
  };
  const hedged = new Set(firmsOf(market).flatMap(({ contracted, plants }) => (contracted > 0 ? plants : [])));
  return {
    ...draws,
    profits: (firm) =>
      firm.plants.length === 1 ? [summed([...draws.profits(firm), ...settlementsOf(firm)])] : draws.profits(firm),
    settlements: (firm) => (firm.plants.length > 1 ? settlementsOf(firm) : []),
    byPrice: (plant) => (hedged.has(plant) ? undefined : draws.byPrice?.(plant)),
  };
}

function committedDraws({ market, states }: Economy, profile: Profile, { seed, size, ...options }: RiskSample): Draws {
  const { graph, plants, tax } = market;
  const outputs = plantOutputs(market, profile, 0);
  const uncertain = plants.filter(({ cost }) => isUncertain(cost));
  const exprs = uncertainParts(market);
  const most = shocksIn(exprs).length === 1 ? MOST_POINTS_ON_ONE_SHOCK : undefined;
  const { sample, isExact } = spreadSample(
    market,
    exprs,
    size ?? affordablePoints(uncertain.length, most),
    seed,
    options,
  );
  const { values: prices, weights } = new Kernel([exprs[0]]).valuesOn(sample, [profile.totals[0]]);
  const revenueOf = (plant: number): { factor: number; shift: number } => ({
    factor: (1 - tax.adValorem) * outputs[plant],
    shift: -tax.perUnit * outputs[plant],
  });
  const byPrice: Draws['byPrice'] = (plant) => {
    if (isUncertain(plants[plant].cost) || outputs[plant] < 0) return undefined;
    const { factor, shift } = revenueOf(plant);
    return { factor, shift: shift - states[0].plants[plant].cost(outputs[plant]) };
  };
  const profitsOf = (plant: number): Float64Array => {
    const simple = byPrice(plant);
    const costs = simple ? undefined : costsOn(graph, plants[plant].cost, sample, outputs[plant]);
    const { factor, shift } = simple ?? revenueOf(plant);
    const profits = new Float64Array(prices.length);
    for (let k = 0; k < profits.length; k++)
      profits[k] = difference(factor * prices[k], (costs ? costs[k] : 0) - shift);
    return profits;
  };
  return {
    sample,
    isExact,
    weights,
    prices: [prices],
    totals: [profile.totals],
    routes: [],
    profits: (firm) => firm.plants.map(profitsOf),
    outputs: (firm) => constant(sum(firm.plants.map((plant) => outputs[plant]))),
    byPrice,
  };
}

function observedDraws(economy: Economy, profile: Profile, isExact: boolean): Draws {
  const { market, states, probabilities, sampled } = economy;
  const { committed, moves, producers, outputs, totals } = profile;
  const prices = totals.map((total, state) => pricePaid(economy, state, total));
  const received = prices.map((paid) => netPrice(paid, market.tax));
  const places = new Map(producers[0].map(({ name }, k) => [name, k]));
  const leaderOf = ({ name }: Firm): number => committed.findIndex((producer) => producer.name === name);

  function observerProfits({ plants }: Firm, place: number): Float64Array[] {
    const columns = plants.map(() => new Float64Array(states.length));
    for (let state = 0; state < states.length; state++) {
      const { cost } = producers[state][place];
      const [own, made] = [cost.plants, cost.dispatch(outputs[state][place])];
      for (let unit = 0; unit < made.length; unit++)
        columns[unit][state] = difference(received[state] * made[unit], own[unit].cost(made[unit]));
    }
    return columns;
  }
  /** It chose on its expected costs, and pays those of the state. */
  function committedProfits({ plants }: Firm, leader: number): Float64Array[] {
    const { cost } = committed[leader];
    return cost.dispatch(moves[leader]).map((output, unit) => {
      const stated = market.plants[plants[unit]].cost;
      const costs = isUncertain(stated) ? costsOn(market.graph, stated, sampled.sample, output) : undefined;
      const certain = cost.plants[unit].cost(output);
      return received.map((price, state) => difference(price * output, costs ? costs[state] : certain));
    });
  }
  function profits(firm: Firm): Float64Array[] {
    const place = places.get(firm.name);
    return place === undefined ? committedProfits(firm, leaderOf(firm)) : observerProfits(firm, place);
  }
  return {
    sample: sampled.sample,
    isExact,
    weights: stateWeights(probabilities, isExact),
    prices: [prices],
    totals: [totals],
    routes: [],
    profits,
    outputs(firm) {
      const place = places.get(firm.name);
      return place === undefined ? constant(moves[leaderOf(firm)]) : totals.map((_, state) => outputs[state][place]);
    },
  };
}
