import { AFTER, BEFORE, kinkAt, ON_KINK } from '../../economics/curve';
import { combineActiveSets } from '../../economics/firm-cost';
import { product } from '../../support/interval';
import { indices, sum } from '../../support/numbers';
import type { Economy, EconomyView } from '../economy';
import { allocate } from '../clearing/allocation';
import { clear } from '../clearing/newton';
import type { Industry } from '../clearing/industry';
import type { Allocation, Payoff, Subgame } from '../game';
import { exposureOf } from '../risk/exposure';

/** The followers' equilibrium in one state, as the leaders see it. */
export interface Cleared {
  industry: Industry;
  total: number;
  price: number;
  /** d(price)/d(committed output). */
  priceSlope: number;
  totalSlope: number;
  activeSet: number;
  otherTotal?: number;
}

/** What follows committed outputs. `needsPolish` says that its totals are a step short of full precision. */
export class OutputSubgame implements Subgame {
  readonly totals: Float64Array;
  /** Where the prices were read from tables: between two subgames, a state's `priceSlope` jumps up by at most the fall in this. */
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

  record(state: number, { industry, total, price, priceSlope, totalSlope, activeSet, otherTotal }: Cleared): void {
    this.totals[state] = total;
    this.prices[state] = price;
    this.priceSlopes[state] = priceSlope;
    this.totalSlopes[state] = totalSlope;
    this.activeSet = combineActiveSets(this.activeSet, activeSet);
    this.otherTotal ??= otherTotal;
    if (industry !== this.economy.industries[state])
      (this.activeSets ??= [...this.economy.industries])[state] = industry;
  }

  payoff(leader: number): Payoff {
    const { economy, prices, priceSlopes, totals, totalSlopes } = this;
    const { cost, objective, attitude } = economy.leaders[leader];
    const move = this.moves[leader];
    const [spent, last, next] = [cost.cost(move), cost.marginalCost(move, BEFORE), cost.marginalCost(move, AFTER)];
    // Only a leader that minds risk needs the costs of each state in place of their expectation.
    const costShocks = attitude && exposureOf(economy.sampled).costShocks(cost, move, AFTER);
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
      profits,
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
  economy: EconomyView,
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
