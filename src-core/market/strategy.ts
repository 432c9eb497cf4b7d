import { lazily } from '../support/memo';
import type { Clearing, ClearingProblem, Enumeration, Replacements } from './clearing/clearing';
import { NewtonClearing } from './clearing/newton-clearing';
import { PriceCurve } from './clearing/price-curve';
import { PriceTable, type Prices } from './clearing/price-table';
import { PriceTables, type PricesIn } from './clearing/price-tables';
import { ResidualDemand, tableClearing } from './clearing/residual-demand';
import { hasDiscreteShocks, type Market } from './model';
import type { Producer } from './producer';
import { resolutionFor, type Resolution } from './resolution';

/** Checking the followers for deviations at every point of a search is affordable up to this many states times firms. */
const MOST_CHECKED = 2 ** 12;

/** Entering a plant in a table costs about as much as finding this many firms' outputs by Newton's method. */
const COST_OF_TABULATING = 4;

/** What the choice of method looks at. */
interface Facts extends ClearingProblem {
  market: Market;
  leaders: readonly Producer[];
}

/** Looks at an economy once, and picks how its states are cleared and how finely it is searched. */
export class Strategy {
  readonly resolution: Resolution;

  /** The slope of demand net of tax, where demand is a falling line with the same slope in every state. */
  readonly commonSlope = lazily(() => {
    const { industries, market } = this.economy;
    const slope = industries[0].demand.line?.slope;
    const isCommon = slope && industries.every(({ demand }) => demand.line?.slope === slope);
    return isCommon ? slope * (1 - market.tax.adValorem) : undefined;
  });

  /** Whether demand is a falling line in every state, and every cost a convex quadratic. */
  readonly isLinearQuadratic = lazily(() => {
    const { market, leaders, industries } = this.economy;
    const isConvex = ({ cost }: Producer): boolean => cost.isConvex;
    return (
      market.plants.every(({ cost }) => cost.form === 'quadratic') &&
      leaders.every(isConvex) &&
      industries.every(({ demand, followers }) => demand.line?.slope && followers.every(isConvex))
    );
  });

  /** Whether the followers' replies depend on the price alone, so that one table of prices serves many states. */
  private readonly canTabulate = lazily(() => {
    const { industries, isRegular } = this.economy;
    return (
      industries[0].followers.every(({ objective }) => !objective) &&
      industries.every(({ demand }, state) => demand.line && isRegular(state))
    );
  });
  private readonly tables = lazily(() => PriceTables.of(this.economy.industries));
  private readonly ownPrices = lazily((): PricesIn => {
    const { industries } = this.economy;
    return industries.length === 1
      ? (_, slope) => PriceTable.of(industries[0].followers, slope)
      : this.tables().with(new Map(), false);
  });
  private readonly ownResidualDemand = lazily(() =>
    this.canTabulate() ? ResidualDemand.of(this.economy, (state, slope) => this.pricesIn(state, slope)) : undefined,
  );
  /** With curved costs a table is approximate, and pays only where the last digits of each state are not needed. */
  private readonly newton = lazily(() => {
    const { economy, resolution } = this;
    const interpolates = resolution.lastNewtonStep !== undefined && this.commonSlope() && this.canTabulate();
    const priceCurve = interpolates ? PriceCurve.of(economy.industries, economy.reach) : undefined;
    return new NewtonClearing(economy, resolution.lastNewtonStep, priceCurve);
  });

  /** `whole` is set where the economy is one state of another, whose tables it reads. */
  constructor(
    private readonly economy: Facts,
    private readonly whole?: { strategy: Strategy; state: number },
  ) {
    this.resolution = resolutionFor(economy.industries.length, this.isSampled);
  }

  /**
   * The market in closed form, where demand is linear and marginal costs are piecewise linear. With firms `replaced`
   * that needs one slope, or no part of a table would be shared between states.
   */
  residualDemand(replaced?: Replacements): ResidualDemand | undefined {
    if (!replaced) return this.ownResidualDemand();
    return this.commonSlope() && this.canTabulate()
      ? ResidualDemand.of(this.economy, this.tables().with(replaced))
      : undefined;
  }

  /** From tables where there are any. Otherwise by Newton's method, and by enumeration in states with several solutions. */
  clearing(enumeration: Enumeration, replaced?: Replacements): Clearing {
    if (!replaced) return this.residualDemand() ?? this.newton().with(enumeration);
    return this.commonSlope() && this.isLinearQuadratic() && this.paysToTabulate(replaced)
      ? tableClearing(this.economy, this.tables().with(replaced))
      : this.newton().with(enumeration, replaced);
  }

  /** Whether the follower at a place differs between states. */
  varies(place: number): boolean {
    return this.tables().varying.includes(place);
  }

  get isOneOfManyStates(): boolean {
    return this.whole?.strategy.resolution.followsKinks === false;
  }

  get affordsChecks(): boolean {
    const { industries, market } = this.economy;
    return industries.length * (market.followers.length + 1) <= MOST_CHECKED;
  }

  /** Whether the states are a sample of continuous shocks, whose slight kinks the market itself has not. */
  get isSampled(): boolean {
    return this.economy.industries.length > 1 && !hasDiscreteShocks(this.economy.market);
  }

  /** The states by rising total output. */
  get order(): readonly number[] {
    return this.newton().reference().order;
  }

  /** Each pass makes the large table again, and every state's small one too if it holds a firm that is replaced. */
  private paysToTabulate(replaced: Replacements): boolean {
    const { industries, market } = this.economy;
    const { varying } = this.tables();
    const own = varying.some((place) => replaced.has(place)) ? varying.length : 0;
    const tabulated = market.plants.length + industries.length * own;
    return COST_OF_TABULATING * tabulated < industries.length * market.followers.length;
  }

  private pricesIn(state: number, slope: number): Prices | undefined {
    const { whole } = this;
    return whole ? whole.strategy.pricesIn(whole.state, slope) : this.ownPrices()(state, slope);
  }
}
