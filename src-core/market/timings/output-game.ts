import { AFTER, BEFORE, ON_KINK } from '../../economics/curve';
import { combineActiveSets } from '../../economics/firm-cost';
import { ANYTHING, minus, product, reciprocal, scaled, times, type Interval } from '../../support/interval';
import { lazily, memoised } from '../../support/memo';
import { clamp, indices, sum } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import type { Economy, Scene } from '../economy';
import { allocate } from '../followers/allocation';
import { patternsOf, type Patterns } from '../followers/patterns';
import { clear } from '../followers/clearing';
import type { Industry } from '../followers/industry';
import { differ, IRREGULAR_STEPS, StateEquilibria } from '../followers/state-equilibria';
import {
  MOST_DISTINCT_STATES,
  type Game,
  type Outcome,
  type Payoff,
  type ProfitCurve,
  type Scrutiny,
  type Selection,
  type Subgame,
} from '../game';
import { gridUpTo } from '../search-bounds';

/** The followers' equilibrium in one state, as the leaders see it. */
interface Cleared {
  industry: Industry;
  total: number;
  price: number;
  /** d(price)/d(committed output). */
  priceSlope: number;
  activeSet: number;
  otherTotal?: number;
}

/** A check for deviations reads about this many outputs. */
const WORK_OF_A_CHECK = 30;
/** Over many states, a Newton step below this share of the total is taken unchecked: its error is the square. */
const LAST_STEP = 3e-8;
/** A state's bound is made wider by this share, so that it serves the next few too. */
const SHARED_MARGIN = 0.25;
/** Where supply follows the total this closely, the two meet only by rounding, on the way to selling nothing at no finite price. */
const DEGENERATE = 1e-11;

/** A game whose leaders commit to outputs, after which the followers play Cournot in each state. */
export class OutputGame implements Game {
  readonly patternsIn = memoised((state: number): Patterns => {
    const { industries, hasOneReply, bounds, reach, leaders } = this.economy;
    const isAlone = industries.length === 1;
    return patternsOf(industries[state], {
      hasOneReply,
      grid: gridUpTo(Math.min(isAlone ? bounds.top : reach, industries[state].end), IRREGULAR_STEPS, bounds.isOpen),
      withKinks: (this.scrutiny === 'every-point' || leaders.length === 0) && industries.length <= MOST_DISTINCT_STATES,
      allowsPartial: isAlone,
    });
  });
  private readonly equilibriaIn = memoised(
    (state: number) => new StateEquilibria(this.economy, this.patternsIn(state)),
  );
  private readonly isRegular = lazily(() => this.economy.states.every((_, state) => this.economy.isRegular(state)));

  /** The totals when nothing is committed. They order the states and give each a start, the same for every call. */
  private readonly reference = lazily(() => {
    const { industries, bounds, isRegular } = this.economy;
    let guess = bounds.isOpen ? 1 : bounds.top / 4;
    const totals = industries.map((industry, state) => {
      const total = isRegular(state) && industries.length > 1 ? clear(industry, 0, guess).total : 0;
      guess = total || guess;
      return total;
    });
    return { totals, order: sortOrder(totals), guess };
  });

  constructor(
    readonly economy: Economy,
    readonly scrutiny: Scrutiny,
    private readonly findQuickCurves: (game: OutputGame) => ProfitCurve[] | undefined,
  ) {}

  private get lastStep(): number | undefined {
    return this.economy.states.length > MOST_DISTINCT_STATES ? LAST_STEP : undefined;
  }

  get work(): number {
    const { states, market } = this.economy;
    return states.length * (market.followers.length + 1) * (this.scrutiny === 'every-point' ? WORK_OF_A_CHECK : 1);
  }

  get hasBounds(): boolean {
    return this.isRegular() && this.economy.states.every(({ demand }) => demand.price.hasBounds);
  }

  get omitsUnlikeCopies(): boolean {
    return (
      this.economy.states.length === 1 &&
      !this.economy.industries[0].followers.every(this.economy.hasOneReply) &&
      this.patternsIn(0).omitsUnlikeCopies
    );
  }

  quickCurves(): ProfitCurve[] | undefined {
    return this.findQuickCurves(this);
  }

  largestMove(leader: number): number {
    const { leaders, bounds, industries } = this.economy;
    return industries.reduce(
      (most, { end }) => Math.min(most, end),
      Math.min(leaders[leader].cost.capacity, bounds.top),
    );
  }

  moveKinks(leader: number): readonly number[] {
    return this.economy.leaders[leader].cost.kinks;
  }

  after(
    moves: readonly number[],
    selection: Selection = moves.length > 0 ? 'smallest-total' : 'largest-total',
  ): Subgame | undefined {
    const committed = sum(moves);
    const { totals: references, order, guess } = this.reference();
    const subgame = new OutputSubgame(this.economy, moves, this.lastStep !== undefined);
    // Each state starts from the line through the two before it, in the rise of their totals over the reference.
    let [lastReference, lastRise, trend] = [NaN, references[order[0]] > 0 ? committed / 2 : committed || guess, 0];
    for (const state of order) {
      const reference = references[state];
      const found = this.economy.isRegular(state)
        ? this.onlyEquilibrium(state, committed, reference + lastRise + (trend * (reference - lastReference) || 0))
        : this.chosenEquilibrium(state, committed, selection);
      if (!found || !Number.isFinite(found.price)) return undefined;
      subgame.record(state, found);
      const rise = found.total - reference;
      if (reference > lastReference) trend = clamp((rise - lastRise) / (reference - lastReference), -1, 1);
      lastReference = reference;
      lastRise = rise;
    }
    return subgame;
  }

  payoffBounds(a: Subgame, b: Subgame, leader: number): ReturnType<Game['payoffBounds']> {
    const { industries, leaders } = this.economy;
    const { cost } = leaders[leader];
    const moves = { low: a.moves[leader], high: b.moves[leader] };
    const marginalCost = cost.marginalCostWithin(moves.low, moves.high);
    const spent = cost.cost(moves.low);
    const ceilings = new Float64Array(industries.length);
    const slopes = new Array<Interval>(industries.length);
    let shared: SharedBound | undefined;
    for (const state of this.reference().order) {
      const industry = industries[state];
      const [least, most] = [a.totals[state], b.totals[state]];
      const price = { low: industry.price(most), high: industry.price(least) };
      ceilings[state] = saleCeiling(price.high, moves, spent, marginalCost.low);
      if (!shared || !covers(shared, industry, price)) {
        const extra =
          industry.demand.line && industries.length > MOST_DISTINCT_STATES ? SHARED_MARGIN * (most - least) : 0;
        shared = {
          industry,
          price: { low: price.low, high: industry.price(least - extra) },
          passThrough: passThroughWithin(industry, least - extra, most),
        };
      }
      slopes[state] = minus(minus(price, times(moves, shared.passThrough)), marginalCost);
    }
    return { ceilings, slopes };
  }

  private onlyEquilibrium(state: number, committed: number, guess: number): Cleared | undefined {
    const industry = this.economy.industries[state];
    const { total, step, isPinned } = clear(industry, committed, guess, this.lastStep);
    const { price, demandSlope, suppliedSlope, activeSet } = step.supply;
    if (isPinned) return { industry, total, price, priceSlope: 0, activeSet: -activeSet - 1 };
    if (1 - suppliedSlope < DEGENERATE) return undefined;
    const rest =
      this.lastStep !== undefined && Number.isFinite(step.next) && !industry.isKink(total) ? step.next - total : 0;
    return {
      industry,
      total: total + rest,
      price: price - demandSlope * rest,
      priceSlope: -demandSlope / (1 - suppliedSlope),
      activeSet,
    };
  }

  /** With no leader this is the answer itself, so it is always checked, and another is looked for. */
  private chosenEquilibrium(state: number, committed: number, selection: Selection): Cleared | undefined {
    const isLed = this.economy.leaders.length > 0;
    const found = this.equilibriaIn(state).at(committed, selection, this.scrutiny === 'every-point' || !isLed);
    const chosen = found.next().value;
    if (!chosen) return undefined;
    let otherTotal: number | undefined;
    for (const other of isLed ? [] : found) {
      if (!differ(chosen, other)) continue;
      otherTotal = other.total;
      break;
    }
    const { industry, total } = chosen;
    const { price, demandSlope, supplied, suppliedSlope, activeSet } = industry.supplyAt(total, AFTER);
    const isPinned = industry.isKink(total) && committed + supplied < total * (1 - ON_KINK);
    return {
      industry,
      total,
      price,
      priceSlope: isPinned ? 0 : -demandSlope / (1 - suppliedSlope),
      activeSet: isPinned ? -activeSet - 1 : activeSet,
      otherTotal,
    };
  }
}

class OutputSubgame implements Subgame {
  readonly totals: Float64Array;
  activeSet = 0;
  otherTotal: number | undefined;
  private readonly prices: Float64Array;
  private readonly priceSlopes: Float64Array;
  /** Set where some state's followers are on branches. */
  private patterns: Industry[] | undefined;

  constructor(
    private readonly economy: Economy,
    readonly moves: readonly number[],
    private readonly needsPolish: boolean,
  ) {
    [this.totals, this.prices, this.priceSlopes] = indices(3).map(() => new Float64Array(economy.states.length));
  }

  record(state: number, { industry, total, price, priceSlope, activeSet, otherTotal }: Cleared): void {
    this.totals[state] = total;
    this.prices[state] = price;
    this.priceSlopes[state] = priceSlope;
    this.activeSet = combineActiveSets(this.activeSet, activeSet);
    this.otherTotal ??= otherTotal;
    if (industry !== this.economy.industries[state]) (this.patterns ??= [...this.economy.industries])[state] = industry;
  }

  payoff(leader: number): Payoff {
    const { cost } = this.economy.leaders[leader];
    const move = this.moves[leader];
    const [spent, last, next] = [cost.cost(move), cost.marginalCost(move, BEFORE), cost.marginalCost(move, AFTER)];
    const { length } = this.prices;
    const [profits, revenues, slopesBefore, slopesAfter, marginalRevenues, margins] = indices(6).map(
      () => new Float64Array(length),
    );
    for (let state = 0; state < length; state++) {
      const price = this.prices[state];
      revenues[state] = move * price;
      profits[state] = move * price - spent;
      marginalRevenues[state] = price + product(move, this.priceSlopes[state]);
      slopesBefore[state] = marginalRevenues[state] - last;
      slopesAfter[state] = marginalRevenues[state] - next;
      margins[state] = price - last;
    }
    return { profits, revenues, slopesBefore, slopesAfter, marginalRevenues, margins };
  }

  outcome(): Outcome | undefined {
    const { economy, moves, patterns: industries = economy.industries } = this;
    const polished = (total: number, state: number): number =>
      economy.isRegular(state) ? clear(industries[state], sum(moves), total).total : total;
    return outcomeAt(economy, industries, moves, this.needsPolish ? this.totals.map(polished) : this.totals);
  }
}

/** The followers' outputs at totals that are known to clear. */
export function outcomeAt(
  economy: Scene,
  industries: readonly Industry[],
  moves: readonly number[],
  totals: Float64Array,
): Outcome | undefined {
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

/** No output in the range earns more at this price. `spent` is the cost of the least of them. */
export function saleCeiling(price: number, { low, high }: Interval, spent: number, leastMarginalCost: number): number {
  return product(low, price) - spent + product(Math.max(0, price - leastMarginalCost), high - low);
}

/** Under straight demand the followers' replies depend on the price alone, so neighbouring states can share a bound. */
interface SharedBound {
  industry: Industry;
  price: Interval;
  passThrough: Interval;
}

function covers(shared: SharedBound, { demand: { line }, followers }: Industry, price: Interval): boolean {
  const isAlike =
    line !== undefined && line.slope === shared.industry.demand.line?.slope && followers === shared.industry.followers;
  return isAlike && price.low >= shared.price.low && price.high <= shared.price.high;
}

/** How fast the price falls with committed output, b/(1 − S′), while the total is in a range or on a kink at its ends. */
function passThroughWithin(industry: Industry, least: number, most: number): Interval {
  if (least === most && industry.isKink(least)) return { low: 0, high: 0 };
  const bounds = industry.supplyWithin(least - 4 * ON_KINK * Math.abs(least), most * (1 + 4 * ON_KINK));
  return bounds ? times(bounds.demandSlope, reciprocal(scaled(bounds.suppliedSlope, -1, 1))) : ANYTHING;
}
