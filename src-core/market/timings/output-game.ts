import { AFTER, ON_KINK } from '../../economics/curve';
import type { Firm } from '../../economics/firm';
import { lazily, memoised } from '../../support/memo';
import { clamp, sum } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import type { Economy } from '../economy';
import { activeSetsOf, type ActiveSets } from '../clearing/nonconcave/active-sets';
import { clear } from '../clearing/newton';
import { condense } from './condense';
import type { Industry } from '../clearing/industry';
import { PriceCurve } from '../clearing/price-curve';
import { priceOn, supplyOn } from '../clearing/price-table';
import { ResidualDemand } from '../clearing/residual-demand';
import { differ, IRREGULAR_STEPS, StateEquilibria } from '../clearing/nonconcave/state-equilibria';
import {
  MOST_DISTINCT_STATES,
  type Game,
  type ProfitCurve,
  type ResidualPrice,
  type BestResponseCheck,
  type Selection,
  type Summary,
  type Turn,
  withMove,
} from '../game';
import { firmsOf } from '../model';
import { gridUpTo } from '../search-bounds';
import { ClearedPrice } from './cleared-price';
import { allocationAt, OutputSubgame, type Cleared } from './output-subgame';
import { outputPayoffBounds } from './payoff-bounds';

/** A check for deviations reads about this many outputs. */
const WORK_OF_A_CHECK = 30;
/** Over many states, a Newton step below this share of the total is taken unchecked: its error is the square. */
const LAST_STEP = 3e-8;
/** Where supply follows the total this closely, the two meet only by rounding, on the way to selling nothing at no finite price. */
export const DEGENERATE = 1e-11;
/** A run of states is summed up in three, which pays where runs are at least this long. */
const STATES_PER_RUN = 4;

/** A game whose leaders commit to outputs, after which the followers play Cournot in each state. */
export class OutputGame implements Game {
  readonly move = 'output';
  readonly activeSetsIn = memoised((state: number): ActiveSets => {
    const { industries, hasOneReply, bounds, reach, leaders } = this.economy;
    const isAlone = industries.length === 1;
    return activeSetsOf(industries[state], {
      hasOneReply,
      grid: gridUpTo(Math.min(isAlone ? bounds.top : reach, industries[state].end), IRREGULAR_STEPS, bounds.isOpen),
      withKinks: (this.check === 'every-point' || leaders.length === 0) && industries.length <= MOST_DISTINCT_STATES,
      allowsPartial: isAlone,
    });
  });
  private readonly equilibriaIn = memoised(
    (state: number) => new StateEquilibria(this.economy, this.activeSetsIn(state)),
  );
  private readonly isRegular = lazily(() => this.economy.isRegularThroughout);

  /** Set where the price is a broken line in what the leaders make. */
  readonly residualDemand = lazily(() => {
    const { industries, probabilities, pricesIn } = this.economy;
    const isLinear = industries.every(({ demand }) => demand.line) && this.isRegular() && !this.hasOtherObjectives;
    return isLinear ? ResidualDemand.of(industries, probabilities, pricesIn) : undefined;
  });

  private readonly end = lazily(() => this.economy.industries.reduce((most, { end }) => Math.min(most, end), Infinity));

  private readonly priceCurve = lazily(() =>
    this.lastStep !== undefined && this.isRegular()
      ? PriceCurve.of(this.economy.industries, this.economy.reach)
      : undefined,
  );

  /** The totals when nothing is committed. They order the states and give each a start, the same for every call. */
  private readonly reference = lazily(() => {
    const { industries, bounds, isRegular } = this.economy;
    let guess = bounds.isOpen ? 1 : bounds.top / 4;
    const totals = industries.map((industry, state) => {
      const total =
        isRegular(state) && industries.length > 1
          ? (this.tabulated(industry, 0) ?? clear(industry, 0, guess)).total
          : 0;
      guess = total || guess;
      return total;
    });
    return { totals, order: sortOrder(totals), guess };
  });

  constructor(
    readonly economy: Economy,
    readonly check: BestResponseCheck,
    private readonly findQuickCurves: (game: OutputGame, turn: Turn) => ProfitCurve[] | undefined,
  ) {}

  private get lastStep(): number | undefined {
    return this.economy.states.length > MOST_DISTINCT_STATES ? LAST_STEP : undefined;
  }

  get work(): number {
    const { states, market } = this.economy;
    return states.length * (market.followers.length + 1) * (this.check === 'every-point' ? WORK_OF_A_CHECK : 1);
  }

  get hasBounds(): boolean {
    const { states, leaders, market } = this.economy;
    const hasUncertainFormula = ({ plants }: Firm): boolean =>
      plants.some((plant) => {
        const { cost } = market.plants[plant];
        return cost.form === 'formula' && cost.total.random;
      });
    return (
      this.isRegular() &&
      !this.hasOtherObjectives &&
      leaders.every(
        ({ objective, attitude }, k) => !objective && !(attitude && hasUncertainFormula(market.leaders[k])),
      ) &&
      states.every(({ demand }) => demand.price.hasBounds)
    );
  }

  get hasOtherObjectives(): boolean {
    return this.economy.industries[0].followers.some(({ objective }) => objective);
  }

  hasOnePeak(state: number): boolean {
    return this.economy.isRegular(state) && !this.hasOtherObjectives;
  }

  get omitsUnlikeCopies(): boolean {
    return (
      this.economy.states.length === 1 &&
      !this.economy.industries[0].followers.every(this.economy.hasOneReply) &&
      this.activeSetsIn(0).omitsUnlikeCopies
    );
  }

  quickCurves(turn: Turn): ProfitCurve[] | undefined {
    return this.findQuickCurves(this, turn);
  }

  residualPrice(): ResidualPrice {
    return this.residualDemand() ?? new ClearedPrice(this, this.reference().order);
  }

  among(counts: Iterable<readonly [Firm, number]>): Game {
    return new OutputGame(this.economy.among(counts), this.check, this.findQuickCurves);
  }

  largestMove(turn: Turn): number {
    const { leaders, bounds } = this.economy;
    const room = Math.max(0, this.end() - sum(withMove(turn, 0)));
    return Math.min(leaders[turn.leader].cost.capacity, bounds.top, room);
  }

  moveKinks(leader: number): readonly number[] {
    return this.economy.leaders[leader].cost.kinks;
  }

  after(
    moves: readonly number[],
    selection: Selection = moves.length > 0 ? 'smallest-total' : 'largest-total',
  ): OutputSubgame | undefined {
    const committed = sum(moves);
    const linear = this.lastStep !== undefined ? this.residualDemand() : undefined;
    if (linear) return this.readFrom(linear, moves);
    const { totals: references, order, guess } = this.reference();
    const subgame = new OutputSubgame(this.economy, moves, this.lastStep !== undefined);
    // Each state starts from the line through the two before it, in the rise of their totals over the reference.
    let [lastReference, lastRise, trend] = [NaN, references[order[0]] > 0 ? committed / 2 : committed || guess, 0];
    for (const state of order) {
      const reference = references[state];
      const found = (this.check === 'first-order' ? this.economy.isRegular(state) : this.hasOnePeak(state))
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

  summaryAfter(moves: readonly number[]): Summary | undefined {
    const condensed = this.economy.states.length > STATES_PER_RUN ? this.condensedAfter(moves) : undefined;
    const allocation = condensed ? undefined : this.after(moves)?.allocation();
    return allocation ? { ...allocation, view: this.economy } : condensed;
  }

  /** Nothing unless the states fall into long runs, each of which three can stand for. */
  condensedAfter(moves: readonly number[]): Summary | undefined {
    const { economy } = this;
    const residual = this.residualDemand();
    // A formula's step at a plant's capacity would bend its shadow price inside a run.
    if (
      !residual ||
      // Three states keep the moments of a run, but not its tail.
      firmsOf(economy.market).some(({ attitude }) => !attitude.isNeutral) ||
      economy.states.length < STATES_PER_RUN * residual.work ||
      economy.states[0].plants.some(({ curve }) => curve)
    )
      return undefined;
    const { view, totals } = condense(economy, residual.runs(sum(moves)));
    const allocation = allocationAt(view, view.industries, moves, totals);
    return allocation && { ...allocation, view };
  }

  payoffBounds(a: OutputSubgame, b: OutputSubgame, leader: number): ReturnType<Game['payoffBounds']> {
    return outputPayoffBounds(this.economy, a.convexities ? [] : this.reference().order, a, b, leader);
  }

  private readFrom(linear: ResidualDemand, moves: readonly number[]): OutputSubgame {
    const { industries } = this.economy;
    const committed = sum(moves);
    const subgame = new OutputSubgame(this.economy, moves, false);
    const convexities = (subgame.convexities = new Float64Array(industries.length));
    linear.forEachState(committed, (state, piece, z, demandSlope) => {
      const { passThrough, index, rises } = piece;
      convexities[state] = demandSlope * rises;
      subgame.record(state, {
        industry: industries[state],
        total: committed + supplyOn(piece, z),
        price: priceOn(piece, z),
        priceSlope: -demandSlope * passThrough,
        totalSlope: passThrough,
        activeSet: index,
      });
    });
    return subgame;
  }

  private tabulated(industry: Industry, committed: number): Cleared | undefined {
    const curve = this.priceCurve();
    const point = curve?.at(industry.price(committed));
    if (!curve || !point) return undefined;
    const { z, price, passThrough, activeSet } = point;
    return {
      industry,
      total: committed + Math.max(0, z - price) / curve.demandSlope,
      price,
      priceSlope: -curve.demandSlope * passThrough,
      totalSlope: passThrough,
      activeSet,
    };
  }

  private onlyEquilibrium(state: number, committed: number, guess: number): Cleared | undefined {
    const industry = this.economy.industries[state];
    const known = this.tabulated(industry, committed);
    if (known) return known;
    const { total, step, isPinned } = clear(industry, committed, guess, this.lastStep);
    const { price, demandSlope, suppliedSlope, activeSet } = step.supply;
    if (isPinned) return { industry, total, price, priceSlope: 0, totalSlope: 0, activeSet: -activeSet - 1 };
    if (1 - suppliedSlope < DEGENERATE) return undefined;
    const rest =
      this.lastStep !== undefined && Number.isFinite(step.next) && !industry.isBreak(total) ? step.next - total : 0;
    return {
      industry,
      total: total + rest,
      price: price - demandSlope * rest,
      priceSlope: -demandSlope / (1 - suppliedSlope),
      totalSlope: 1 / (1 - suppliedSlope),
      activeSet,
    };
  }

  /** With no leader this is the answer itself, so it is always checked, and another is looked for. */
  private chosenEquilibrium(state: number, committed: number, selection: Selection): Cleared | undefined {
    const isLed = this.economy.leaders.length > 0;
    const found = this.equilibriaIn(state).at(committed, selection, this.check === 'every-point' || !isLed);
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
    const isPinned = industry.isBreak(total) && committed + supplied < total * (1 - ON_KINK);
    return {
      industry,
      total,
      price,
      priceSlope: isPinned ? 0 : -demandSlope / (1 - suppliedSlope),
      totalSlope: isPinned ? 0 : 1 / (1 - suppliedSlope),
      activeSet: isPinned ? -activeSet - 1 : activeSet,
      otherTotal,
    };
  }
}
