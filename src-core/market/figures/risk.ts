import { isUncertain, partsOf, totalCostOf } from '../../economics/cost';
import { NEARLY_ZERO } from '../../economics/curve-formula';
import { priceOf } from '../../economics/demand';
import type { Firm } from '../../economics/firm';
import { netPrice } from '../../economics/tax';
import { nodesOf, shocksIn, type Expr } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { drawSample, type Draw } from '../../sampling/draw';
import { canEnumerate } from '../../sampling/estimate';
import { gaussSample } from '../../sampling/quadrature';
import type { Sample } from '../../sampling/sample';
import { selectShocks, type Shocks } from '../../sampling/shocks';
import { isHeavyTailed } from '../../sampling/stretch';
import { unseenStates } from '../../sampling/tails';
import { best, clamp, indices, sum } from '../../support/numbers';
import type { Economy } from '../economy';
import { firmsOf, type Market } from '../model';
import { plantOutputs, type Profile } from '../profile';
import type { MarketOutcome, Risk, Spread } from '../result';
import { pricePaid } from './accounts';
import { rescaled, sortedOutcomes, spreadOf, type Outcomes } from './spread';

/** Evenly spaced points on one shock are more accurate than twice as many on several. */
const MOST_POINTS = { oneShock: 2 ** 13, several: 2 ** 14 };
const FEWEST_POINTS = 2 ** 10;
/** Points times plants whose profits need a sort of their own. */
const MOST_SORTED = 2 ** 21;
const MOST_HISTOGRAMS = 12;

/** Points for looking at whole distributions, which a rule made for means (one point, say) cannot show. */
export function spreadSample(
  { uncertainty }: Market,
  exprs: Expr[],
  size: number,
  seed: number,
  options: Partial<Pick<Draw, 'replicate' | 'stretchesTails'>> = {},
): { sample: Sample; isExact: boolean } {
  const shocks = selectShocks(uncertainty, shocksIn(exprs));
  if (canEnumerate(shocks)) return { sample: gaussSample(shocks, 0), isExact: true };
  const sample = drawSample(shocks, { ...spreadDraw(shocks, size, seed), ...options });
  sample.retain();
  return { sample, isExact: false };
}

function spreadDraw({ used }: Shocks, size: number, seed: number): Draw {
  const isStratified = used.length > 1;
  return { sampler: isStratified ? 'sobol' : 'hammersley', size, seed, antithetic: false, replicate: 0, isStratified };
}

/** Notes on rare states that the risk's own sample could not list, such as those of a correlated shock. */
export function unseenRiskNotes(market: Market, { points }: Risk): string[] {
  const shocks = selectShocks(market.uncertainty, shocksIn(uncertainParts(market)));
  return unseenStates(shocks, spreadDraw(shocks, points, 0)).map(
    (unseen) => `${unseen} The risk figures may leave it out.`,
  );
}

/** The points that risk is read from where all firms commit. Where followers observe, it is read from their states. */
export interface RiskSample {
  seed: number;
  replicate: number;
  /** For a replication, which needs no histograms either. */
  size?: number;
}

/** The price at each point, and a way to get the profits of any firm's plants at each. */
interface Draws extends Outcomes {
  isExact: boolean;
  profits: (firm: Firm) => Float64Array[];
  /** Where a plant's costs are certain, its profit is `shift + factor·price` and needs no sorting of its own. */
  byPrice: (plant: number) => { factor: number; shift: number } | undefined;
}

export function riskOf(
  economy: Economy,
  profile: Profile,
  outcome: MarketOutcome,
  seed: number,
  statesAreExact: boolean,
): Risk | undefined {
  return riskOn(economy, profile, outcome, { seed, replicate: 0 }, statesAreExact);
}

export function riskOn(
  economy: Economy,
  profile: Profile,
  outcome: MarketOutcome,
  sample: RiskSample,
  statesAreExact = false,
): Risk | undefined {
  const { market } = economy;
  const withHistograms = sample.size === undefined;
  const from = (draws: Draws): Risk | undefined =>
    draws.values.length > 1 ? riskFrom(economy, draws, outcome, withHistograms) : undefined;
  if (economy.states.length > 1) return from(observedDraws(economy, profile, statesAreExact));
  const far = tailsMayMatter(market) ? from(committedDraws(economy, profile, sample, true)) : undefined;
  // If a formula is undefined out there, a note on the answer says so.
  const isDefined = far && [far.price, ...far.profits].every(({ sd }) => Number.isFinite(sd));
  return isDefined ? far : from(committedDraws(economy, profile, sample, false));
}

/** Far tails hold little of the variance of sums and products of light-tailed shocks, and an even sample sorts faster. */
function tailsMayMatter(market: Market): boolean {
  return nodesOf(uncertainParts(market)).some(({ random, op, value }) =>
    op === 'shock'
      ? isHeavyTailed(market.uncertainty.distributions[value])
      : random && op !== 'sum' && op !== 'product',
  );
}

/** The price, and the parts of the costs that name shocks. */
function uncertainParts({ graph, demand, plants }: Market): Expr[] {
  return [priceOf(graph, demand), ...plants.flatMap(({ cost }) => (isUncertain(cost) ? partsOf(cost) : []))];
}

function riskFrom({ market, whole }: Economy, draws: Draws, outcome: MarketOutcome, withHistograms: boolean): Risk {
  const inOrder = (values: Float64Array): Outcomes => sortedOutcomes(values, draws.weights, draws.isExact);
  const prices = inOrder(draws.values);
  const price = spreadOf('Price', outcome.price, prices, withHistograms);
  const { firms } = outcome;
  const largest = best(indices(firms.length), (plant) => firms[plant].quantity);
  const isDrawn = (plant: number): boolean =>
    withHistograms &&
    (firms.length <= MOST_HISTOGRAMS || plant === largest || market.leaders.some(({ plants }) => plants[0] === plant));

  const profits = new Array<Spread>(firms.length);
  const owners: Spread[] = [];
  for (const firm of firmsOf(whole.market)) {
    const { name, plants } = firm;
    if (market.plants[plants[0]].count === 0) {
      const nothing = (own: string): Spread => spreadOf(own, 0, { values: Float64Array.of(0) }, false);
      for (const plant of plants) profits[plant] = nothing(firms[plant].name);
      if (plants.length > 1) owners.push(nothing(name));
      continue;
    }
    const columns = plants.length === 1 && draws.byPrice(plants[0]) ? [] : draws.profits(firm);
    plants.forEach((plant, unit) => {
      const { name: own, profit } = firms[plant];
      const byPrice = draws.byPrice(plant);
      profits[plant] =
        byPrice && byPrice.factor > 0
          ? { ...rescaled(price, prices, byPrice.factor, byPrice.shift, isDrawn(plant)), name: own, mean: profit }
          : spreadOf(
              own,
              profit,
              byPrice ? { values: Float64Array.of(profit) } : inOrder(columns[unit]),
              isDrawn(plant),
            );
    });
    if (plants.length === 1) continue;
    const joint = new Float64Array(draws.values.length);
    for (const column of columns) for (let k = 0; k < joint.length; k++) joint[k] += column[k];
    owners.push(spreadOf(name, sum(plants.map((plant) => firms[plant].profit)), inOrder(joint), plants.some(isDrawn)));
  }
  return { points: draws.values.length, isExact: draws.isExact, price, profits, owners };
}

function committedDraws(
  { market, states }: Economy,
  profile: Profile,
  { seed, replicate, size }: RiskSample,
  stretchesTails: boolean,
): Draws {
  const { plants, tax } = market;
  const outputs = plantOutputs(market, profile, 0);
  const uncertain = plants.filter(({ cost }) => isUncertain(cost));
  const exprs = uncertainParts(market);
  const most = MOST_POINTS[shocksIn(exprs).length === 1 ? 'oneShock' : 'several'];
  const points = size ?? clamp(2 ** Math.floor(Math.log2(MOST_SORTED / uncertain.length)), FEWEST_POINTS, most);
  const { sample, isExact } = spreadSample(market, exprs, points, seed, { replicate, stretchesTails });
  const prices = new Kernel([exprs[0]]).valuesOn(sample, [profile.totals[0]]);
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
    const costs = simple ? undefined : costsOn(market, sample, plant, outputs[plant]);
    const { factor, shift } = simple ?? revenueOf(plant);
    const profits = new Float64Array(prices.values.length);
    for (let k = 0; k < profits.length; k++) profits[k] = shift + factor * prices.values[k] - (costs ? costs[k] : 0);
    return profits;
  };
  return { ...prices, isExact, profits: (firm) => firm.plants.map(profitsOf), byPrice };
}

function costsOn({ graph, plants }: Market, sample: Sample, plant: number, output: number): Float64Array {
  const { values } = new Kernel([totalCostOf(graph, plants[plant].cost)]).valuesOn(sample, [output || NEARLY_ZERO]);
  return output === 0 ? values.map((cost) => (Math.abs(cost) < NEARLY_ZERO ** 0.1 ? 0 : cost)) : values;
}

function observedDraws(economy: Economy, profile: Profile, isExact: boolean): Draws {
  const { market, states, probabilities, sampled } = economy;
  const values = profile.totals.map((total, state) => pricePaid(economy, state, total));
  const received = values.map((paid) => netPrice(paid, market.tax));
  const followerIndex = new Map(market.followers.map((firm, k) => [firm, k]));

  function followerProfits({ plants }: Firm, follower: number): Float64Array[] {
    const columns = plants.map(() => new Float64Array(states.length));
    for (let state = 0; state < states.length; state++) {
      const { cost } = profile.producers[state][follower];
      const [own, made] = [cost.plants, cost.dispatch(profile.outputs[state][follower])];
      for (let unit = 0; unit < made.length; unit++)
        columns[unit][state] = received[state] * made[unit] - own[unit].cost(made[unit]);
    }
    return columns;
  }
  /** It chose on its expected costs, and pays those of the state. */
  function leaderProfits({ plants }: Firm, leader: number): Float64Array[] {
    const { cost } = profile.committed[leader];
    return cost.dispatch(profile.moves[leader]).map((output, unit) => {
      const costs = isUncertain(market.plants[plants[unit]].cost)
        ? costsOn(market, sampled.sample, plants[unit], output)
        : undefined;
      const certain = cost.plants[unit].cost(output);
      return received.map((price, state) => price * output - (costs ? costs[state] : certain));
    });
  }
  return {
    values,
    weights:
      isExact || probabilities.some((probability) => probability !== probabilities[0]) ? probabilities : undefined,
    isExact,
    profits(firm) {
      const follower = followerIndex.get(firm);
      return follower === undefined
        ? leaderProfits(firm, market.leaders.indexOf(firm))
        : followerProfits(firm, follower);
    },
    byPrice: () => undefined,
  };
}
