import { nodesOf, shocksIn, type Expr } from '../../formula/graph';
import { selectShocks, type Uncertainty } from '../../sampling/shocks';
import { isHeavyTailed } from '../../sampling/stretch';
import { unseenStates } from '../../sampling/tails';
import { best, indices, sum } from '../../support/numbers';
import type { Economy } from '../economy';
import { firmsOf, uncertainParts, type Market } from '../model';
import type { Profile } from '../profile';
import type { MarketOutcome, Risk, Spread } from '../result';
import { drawsOf, spreadDraw, type Draws, type RiskSample } from './draws';
import { rescaled, sortedOutcomes, spreadOf, type Outcomes } from './spread';

const MOST_HISTOGRAMS = 12;

/** Notes on rare states that the risk's own sample could not list, such as those of a correlated shock. */
export function unseenRiskNotes(uncertainty: Uncertainty, formulas: Expr[], points: number): string[] {
  const shocks = selectShocks(uncertainty, shocksIn(formulas));
  return unseenStates(shocks, spreadDraw(shocks, points, 0)).map(
    (unseen) => `${unseen} The risk figures may leave it out.`,
  );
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
  const far =
    economy.states.length === 1 && tailsMayMatter(market)
      ? from(drawsOf(economy, profile, sample, false, true))
      : undefined;
  // If a formula is undefined out there, a note on the answer says so.
  const isDefined = far && [far.price, ...far.profits].every(({ sd }) => Number.isFinite(sd));
  return isDefined ? far : from(drawsOf(economy, profile, sample, statesAreExact));
}

/** Far tails hold little of the variance of sums and products of light-tailed shocks, and an even sample sorts faster. */
function tailsMayMatter(market: Market): boolean {
  return nodesOf(uncertainParts(market)).some(({ random, op, value }) =>
    op === 'shock'
      ? isHeavyTailed(market.uncertainty.distributions[value])
      : random && op !== 'sum' && op !== 'product',
  );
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
    const joint = draws.jointProfits(firm, columns);
    owners.push(spreadOf(name, sum(plants.map((plant) => firms[plant].profit)), inOrder(joint), plants.some(isDrawn)));
  }
  return { points: draws.values.length, isExact: draws.isExact, price, profits, owners };
}
