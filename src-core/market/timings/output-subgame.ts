import { AFTER, BEFORE, kinkAt, ON_KINK } from '../../economics/curve';
import { combineActiveSets } from '../../economics/firm-cost';
import { product } from '../../support/interval';
import { sum, zeroColumns } from '../../support/numbers';
import { allocate } from '../clearing/allocation';
import type { Cleared } from '../clearing/clearing';
import type { Industry } from '../clearing/industry';
import { clear } from '../clearing/newton';
import type { Economy } from '../economy';
import type { Allocation, Payoff, Subgame } from '../game';
import { appraised } from './curve-by-move';

/** What follows committed outputs. `needsPolish` says that its totals are a step short of full precision. */
export class OutputSubgame implements Subgame {
  readonly totals: Float64Array;
  /** By state, where the prices were read from tables. */
  convexities: Float64Array | undefined;
  private activeSet = 0;
  otherTotal: number | undefined;
  readonly prices: Float64Array;
  readonly priceSlopes: Float64Array;
  private readonly totalSlopes: Float64Array;
  /** Set where some state's followers are on branches. */
  private activeSets: Industry[] | undefined;

  constructor(
    private readonly economy: Economy,
    readonly moves: readonly number[],
    private readonly needsPolish: boolean,
  ) {
    [this.totals, this.prices, this.priceSlopes, this.totalSlopes] = zeroColumns(4, economy.states.length);
  }

  readonly record = (state: number, cleared: Cleared): boolean => {
    const { industries } = this.economy;
    const { industry = industries[state], passThrough, convexity } = cleared;
    this.totals[state] = cleared.total;
    this.prices[state] = cleared.price;
    this.priceSlopes[state] = passThrough === 0 ? 0 : -cleared.demandSlope * passThrough;
    this.totalSlopes[state] = passThrough;
    this.activeSet = combineActiveSets(this.activeSet, cleared.activeSet);
    this.otherTotal ??= cleared.otherTotal;
    if (convexity !== undefined) (this.convexities ??= new Float64Array(industries.length))[state] = convexity;
    if (industry !== industries[state]) (this.activeSets ??= [...industries])[state] = industry;
    return true;
  };

  payoff(leader: number, given?: Float64Array): Payoff {
    const { economy, prices, priceSlopes, totals, totalSlopes, activeSet } = this;
    const { probabilities } = economy;
    const { cost, objective, weighting, forward = 0 } = economy.leaders[leader];
    const move = this.moves[leader];
    const [spent, last, next] = [cost.cost(move), cost.marginalCost(move, BEFORE), cost.marginalCost(move, AFTER)];
    const costShocks = weighting?.costShocks(move);
    const { length } = prices;
    const [profits, marginalRevenues] = zeroColumns(2, length);
    for (let state = 0; state < length; state++) {
      const price = prices[state];
      const weighed = objective?.at(move, totals[state], AFTER, totalSlopes[state]);
      profits[state] = weighed?.value ?? (move - forward) * price - spent - (costShocks ? costShocks.values[state] : 0);
      marginalRevenues[state] =
        weighed?.marginalRevenue ??
        price + product(move - forward, priceSlopes[state]) - (costShocks ? costShocks.slopes[state] : 0);
    }
    const { value, weights: own } = appraised(economy, leader, profits);
    const weights = given ?? own;
    let [revenue, slopeBefore, slopeAfter, marginalRevenue, margin] = [0, 0, 0, 0, 0];
    for (let state = 0; state < length; state++) {
      const weight = weights[state];
      revenue += move * prices[state] * probabilities[state];
      marginalRevenue += marginalRevenues[state] * weight;
      slopeBefore += (marginalRevenues[state] - last) * weight;
      slopeAfter += (marginalRevenues[state] - next) * weight;
      const weighed = (prices[state] - last) * weight;
      margin += weights === probabilities ? weighed : Math.abs(weighed);
    }
    return { value, weights, revenue, slopeBefore, slopeAfter, marginalRevenue, margin, activeSet };
  }

  directSlope(leader: number): number {
    const { economy, prices, totals } = this;
    const { cost, weighting, forward = 0 } = economy.leaders[leader];
    const move = this.moves[leader];
    const [last, costShocks] = [cost.marginalCost(move, BEFORE), weighting?.costShocks(move)];
    const { weights } = this.payoff(leader);
    let slope = 0;
    for (let state = 0; state < prices.length; state++) {
      const { demandSlope } = economy.industries[state].terms(totals[state], AFTER);
      slope +=
        (prices[state] - product(move - forward, demandSlope) - last - (costShocks?.slopes[state] ?? 0)) *
        weights[state];
    }
    return slope;
  }

  readonly allocation = (): Allocation | undefined => {
    const { economy, moves, activeSets: industries = economy.industries } = this;
    const polished = (total: number, state: number): number =>
      economy.isRegular(state) ? clear(industries[state], sum(moves), total).total : total;
    // A search that closes in on a kink from below stops at the edge of what counts as on it.
    const snapped = (total: number, state: number): number =>
      kinkAt(industries[state].kinks, total * (1 + 1.5 * ON_KINK)) ?? total;
    return allocationAt(
      economy,
      industries,
      moves,
      (this.needsPolish ? this.totals.map(polished) : this.totals).map(snapped),
    );
  };
}

/** The followers' outputs at totals that are known to clear. */
export function allocationAt(
  economy: Pick<Economy, 'leaders'>,
  industries: readonly Industry[],
  moves: readonly number[],
  totals: Float64Array,
): Allocation | undefined {
  const committed = sum(moves);
  const outputs: number[][] = [];
  for (let state = 0; state < industries.length; state++) {
    const own = allocate(industries[state], totals[state], committed);
    if (!own) return undefined;
    outputs.push(own);
  }
  const producers = industries.map(({ followers }) => followers);
  return { industries, profile: { committed: economy.leaders, moves, producers, outputs, totals } };
}
