import { isUncertain, partsOf, totalCostOf } from '../../economics/cost';
import { NEARLY_ZERO } from '../../economics/curve-formula';
import { priceOf } from '../../economics/demand';
import type { Firm } from '../../economics/firm';
import { netPrice } from '../../economics/tax';
import { shocksIn, type Expr } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { drawSample } from '../../sampling/draw';
import { canEnumerate } from '../../sampling/estimate';
import { gaussSample } from '../../sampling/quadrature';
import type { Sample } from '../../sampling/sample';
import { selectShocks } from '../../sampling/shocks';
import { best, clamp, indices, sum } from '../../support/numbers';
import type { Economy } from '../economy';
import { firmsOf, type Market } from '../model';
import { plantOutputs, type Profile } from '../profile';
import type { MarketOutcome, Risk, Spread } from '../result';
import { rescaled, sortedOutcomes, spreadOf, type Outcomes } from './spread';

const MOST_POINTS = 2 ** 14;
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
): { sample: Sample; isExact: boolean } {
  const shocks = selectShocks(uncertainty, shocksIn(exprs));
  if (canEnumerate(shocks)) return { sample: gaussSample(shocks, 0), isExact: true };
  const sampler = shocks.used.length === 1 ? 'hammersley' : 'sobol';
  const sample = drawSample(shocks, { sampler, size, seed, antithetic: false, replicate: 0 });
  sample.retain();
  return { sample, isExact: false };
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
  const { market } = economy;
  const draws =
    economy.states.length > 1
      ? observedDraws(economy, profile, statesAreExact)
      : committedDraws(economy, profile, seed);
  if (draws.values.length === 1) return undefined;

  const prices = sortedOutcomes(draws.values, draws.weights);
  const price = spreadOf('Price', outcome.price, prices, true);
  const { firms } = outcome;
  const largest = best(indices(firms.length), (plant) => firms[plant].quantity);
  const isDrawn = (plant: number): boolean =>
    firms.length <= MOST_HISTOGRAMS || plant === largest || market.leaders.some(({ plants }) => plants[0] === plant);

  const profits = new Array<Spread>(firms.length);
  const owners: Spread[] = [];
  for (const firm of firmsOf(market)) {
    const { name, plants } = firm;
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
              byPrice ? { values: Float64Array.of(profit) } : sortedOutcomes(columns[unit], draws.weights),
              isDrawn(plant),
            );
    });
    if (plants.length === 1) continue;
    const joint = new Float64Array(draws.values.length);
    for (const column of columns) for (let k = 0; k < joint.length; k++) joint[k] += column[k];
    owners.push(
      spreadOf(
        name,
        sum(plants.map((plant) => firms[plant].profit)),
        sortedOutcomes(joint, draws.weights),
        plants.some(isDrawn),
      ),
    );
  }
  return { points: draws.values.length, isExact: draws.isExact, price, profits, owners };
}

function committedDraws({ market, states }: Economy, profile: Profile, seed: number): Draws {
  const { graph, plants, tax } = market;
  const outputs = plantOutputs(market, profile, 0);
  const price = priceOf(graph, market.demand);
  const uncertain = plants.filter(({ cost }) => isUncertain(cost));
  const size = clamp(2 ** Math.floor(Math.log2(MOST_SORTED / uncertain.length)), FEWEST_POINTS, MOST_POINTS);
  const { sample, isExact } = spreadSample(
    market,
    [price, ...uncertain.flatMap(({ cost }) => partsOf(cost))],
    size,
    seed,
  );
  const prices = new Kernel([price]).valuesOn(sample, [profile.totals[0]]);
  const byPrice: Draws['byPrice'] = (plant) => {
    if (isUncertain(plants[plant].cost) || outputs[plant] < 0) return undefined;
    const cost = states[0].plants[plant].cost(outputs[plant]);
    return { factor: (1 - tax.adValorem) * outputs[plant], shift: -tax.perUnit * outputs[plant] - cost };
  };
  const profitsOf = (plant: number): Float64Array => {
    const simple = byPrice(plant);
    if (simple) return prices.values.map((paid) => simple.shift + simple.factor * paid);
    const costs = costsOn(market, sample, plant, outputs[plant]);
    return prices.values.map((paid, k) => netPrice(paid, tax) * outputs[plant] - costs[k]);
  };
  return { ...prices, isExact, profits: (firm) => firm.plants.map(profitsOf), byPrice };
}

function costsOn({ graph, plants }: Market, sample: Sample, plant: number, output: number): Float64Array {
  const { values } = new Kernel([totalCostOf(graph, plants[plant].cost)]).valuesOn(sample, [output || NEARLY_ZERO]);
  return output === 0 ? values.map((cost) => (Math.abs(cost) < NEARLY_ZERO ** 0.1 ? 0 : cost)) : values;
}

function observedDraws({ market, states, probabilities, sampled }: Economy, profile: Profile, isExact: boolean): Draws {
  const values = Float64Array.from(states, ({ demand }, state) => demand.price.at(profile.totals[state]).value);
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
