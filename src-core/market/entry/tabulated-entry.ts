import { memoisedByList } from '../../support/memo';
import { difference } from '../../support/numbers';
import type { ResidualDemand } from '../clearing/residual-demand';
import type { Economy } from '../economy';
import type { Candidates, EntryConfiguration } from './configuration';
import type { PostEntryProfits } from './post-entry-profits';

/** A search for an edge goes back and forth between a few configurations. */
const MOST_KEPT = 8;

/**
 * Post-entry profits, read from tables of prices, for followers who have one reply in each state. A year of hours then
 * needs no economy for each configuration, nor the outputs of the firms that have no choice.
 */
export class TabulatedEntry {
  /** Nothing where some follower's marginal cost is curved. */
  readonly demandWith = memoisedByList((entrants): ResidualDemand | undefined => {
    const { industries, strategy } = this.economy;
    const counted = (place: number, copies: number) => (state: number) => ({
      ...industries[state].followers[place],
      copies,
    });
    return strategy.residualDemand(new Map(this.places.map((place, k) => [place, counted(place, entrants[k])])));
  }, MOST_KEPT);

  /** `places` has each candidate's among the followers. */
  private constructor(
    private readonly economy: Economy,
    private readonly places: readonly number[],
    private readonly demandSlope: number,
  ) {}

  /** Nothing unless demand is a line with one slope, and candidates have no cost formulas. They must maximise expected profit. */
  static of(economy: Economy, candidates: Candidates): TabulatedEntry | undefined {
    const { market, states, strategy } = economy;
    const slope = strategy.commonSlope();
    const hasFormulas = candidates.firms.some(({ plants }) => plants.some((plant) => states[0].plants[plant].curve));
    return slope && !hasFormulas ? new TabulatedEntry(economy, candidates.placesIn(market), slope) : undefined;
  }

  postEntry(entrants: EntryConfiguration, committed: number): PostEntryProfits | undefined {
    const demand = this.demandWith(entrants);
    if (!demand) return undefined;
    const { probabilities } = this.economy;
    const prices = new Float64Array(probabilities.length);
    let total = 0;
    demand.clear(committed, (state, cleared) => {
      prices[state] = cleared.price;
      total += probabilities[state] * cleared.total;
      return true;
    });
    return { total, profits: this.places.map((place, k) => (entrants[k] > 0 ? this.profitAt(prices, place) : NaN)) };
  }

  /** Where the price is on a price taker's flat cost, its share of what is left earns it nothing, and is left out. */
  private profitAt(prices: Float64Array, place: number): number {
    const { industries, probabilities } = this.economy;
    let [revenue, spent] = [0, 0];
    for (let first = 0, end = 0; first < prices.length; first = end) {
      const producer = industries[first].followers[place];
      const { cost, conduct = 1 } = producer;
      let probability = 0;
      for (; end < prices.length && industries[end].followers[place] === producer; end++)
        probability += probabilities[end];
      spent += probability * cost.fixed;
      for (const { start, width, marginalCost, slope } of cost.segments() ?? []) {
        const level = marginalCost + conduct * this.demandSlope * start;
        const rise = slope + conduct * this.demandSlope;
        for (let state = first; state < end; state++) {
          if (prices[state] <= level) continue;
          const output = Math.min(width, (prices[state] - level) / rise);
          revenue += probabilities[state] * prices[state] * output;
          spent += probabilities[state] * (marginalCost + (slope * output) / 2) * output;
        }
      }
    }
    return difference(revenue, spent);
  }
}
