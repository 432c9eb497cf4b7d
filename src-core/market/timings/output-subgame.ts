import { AFTER, BEFORE, kinkAt, ON_KINK } from '../../economics/curve';
import { combineActiveSets } from '../../economics/firm-cost';
import { product } from '../../support/interval';
import { indices, sum } from '../../support/numbers';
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
  activeSet = 0;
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
    [this.totals, this.prices, this.priceSlopes, this.totalSlopes] = indices(4).map(
      () => new Float64Array(economy.states.length),
    );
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

  payoff(leader: number): Payoff {
    const { economy, prices, priceSlopes, totals, totalSlopes } = this;
    const { cost, objective, weighting } = economy.leaders[leader];
    const move = this.moves[leader];
    const [spent, last, next] = [cost.cost(move), cost.marginalCost(move, BEFORE), cost.marginalCost(move, AFTER)];
    const costShocks = weighting?.costShocks(move);
    const { length } = prices;
    const [profits, revenues, slopesBefore, slopesAfter, marginalRevenues, margins] = indices(6).map(
      () => new Float64Array(length),
    );
    for (let state = 0; state < length; state++) {
      const price = prices[state];
      const weighed = objective?.at(move, totals[state], AFTER, totalSlopes[state]);
      revenues[state] = move * price;
      profits[state] = weighed?.value ?? move * price - spent - (costShocks ? costShocks.values[state] : 0);
      marginalRevenues[state] =
        weighed?.marginalRevenue ??
        price + product(move, priceSlopes[state]) - (costShocks ? costShocks.slopes[state] : 0);
      slopesBefore[state] = marginalRevenues[state] - last;
      slopesAfter[state] = marginalRevenues[state] - next;
      margins[state] = price - last;
    }
    return {
      ...appraised(economy, leader, profits),
      revenues,
      slopesBefore,
      slopesAfter,
      marginalRevenues,
      margins,
      get directSlopes() {
        return prices.map(
          (price, state) =>
            price -
            product(move, economy.industries[state].terms(totals[state], AFTER).demandSlope) -
            last -
            (costShocks?.slopes[state] ?? 0),
        );
      },
    };
  }

  allocation(): Allocation | undefined {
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
  }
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
