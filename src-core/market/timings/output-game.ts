import type { Firm } from '../../economics/firm';
import { lazily, memoised } from '../../support/memo';
import { sum } from '../../support/numbers';
import type { ResidualPrice, Selection } from '../clearing/clearing';
import { convexityOf, equilibriaBetweenKinks } from '../clearing/forward-regularity';
import { activeSetsOf, type ActiveSets } from '../clearing/nonconcave/active-sets';
import { StateEquilibria, totalsGrid } from '../clearing/nonconcave/state-equilibria';
import { requireOneReplyEach, type Economy } from '../economy';
import {
  withMove,
  type BestResponseCheck,
  type Game,
  type ProfitCurve,
  type Summary,
  type Timing,
  type Turn,
} from '../game';
import { maximisesExpectedProfit, mayJump } from '../producer';
import { resolutionFor } from '../resolution';
import { ClearedPrice } from './cleared-price';
import { coarsened } from './coarsened';
import { condensedAfter } from './condense';
import { CurveByMove, type PayoffsByMove, type SlopeBounds } from './curve-by-move';
import { CurveByTotal } from './curve-by-total';
import { OutputSubgame } from './output-subgame';
import { outputPayoffBound } from './payoff-bounds';
import { CurveByResidualDemand } from './curve-by-residual-demand';

/** A check for deviations reads about this many outputs. */
const WORK_OF_A_CHECK = 30;

/**
 * Leaders commit to outputs before the shocks, and the followers then play Cournot in each state. In the paper's timing
 * the followers commit too, and there is one state of expectations.
 */
export const outputFirst: Timing = (economy, check) => {
  if (economy.states.length > 1) requireOneReplyEach(economy);
  return new OutputGame(economy, check);
};

class OutputGame implements Game, PayoffsByMove {
  readonly move = 'output';
  private readonly isRegular = lazily(() => this.economy.isRegularThroughout);
  private readonly end = lazily(() => this.economy.end);

  private readonly activeSetsIn = memoised((state: number): ActiveSets => {
    const { industries, hasOneReply, bounds, reach, strategy } = this.economy;
    const isOnlyState = industries.length === 1;
    return activeSetsOf(industries[state], {
      hasOneReply,
      grid: totalsGrid(Math.min(isOnlyState ? bounds.top : reach, industries[state].end), bounds),
      withKinks: this.isChecked && strategy.resolution.followsKinks,
      allowsPartial: isOnlyState,
    });
  });

  private readonly clearing = lazily(() => {
    const { strategy, leaders, bounds, reach, industries, isRegular, isRegularUnhedged } = this.economy;
    const top = leaders.length > 0 ? reach : bounds.top;
    const needsNoGrid = (state: number): boolean =>
      !isRegular(state) &&
      isRegularUnhedged(state) &&
      !this.hasOtherObjectives &&
      !bounds.isOpen &&
      convexityOf(industries[state], reach) === 'between-kinks';
    const equilibriaIn = memoised((state: number) =>
      needsNoGrid(state)
        ? equilibriaBetweenKinks(industries[state], top, bounds)
        : StateEquilibria.upTo(top, this.activeSetsIn(state), bounds),
    );
    return strategy.clearing({
      isNeeded: (state) => !(this.check === 'first-order' ? isRegular(state) : this.hasOnePeak(state)),
      equilibriaOf: (_, state) => equilibriaIn(state),
      isChecked: this.isChecked,
      seeksAnother: leaders.length === 0,
    });
  });

  constructor(
    readonly economy: Economy,
    readonly check: BestResponseCheck,
  ) {}

  /** With no leader the followers' equilibrium is the answer itself, so it is always checked. */
  private get isChecked(): boolean {
    return this.check === 'every-point' || this.economy.leaders.length === 0;
  }

  /** No bound describes a follower that has an objective of its own. */
  private get hasOtherObjectives(): boolean {
    return this.economy.industries[0].followers.some(({ objective }) => objective);
  }

  get work(): number {
    const { states, market } = this.economy;
    return states.length * (market.followers.length + 1) * (this.check === 'every-point' ? WORK_OF_A_CHECK : 1);
  }

  get hasBounds(): boolean {
    const { states, leaders } = this.economy;
    return (
      this.isRegular() &&
      !this.hasOtherObjectives &&
      leaders.every(({ objective, weighting }) => !objective && (weighting?.hasBounds ?? true)) &&
      states.every(({ demand }) => demand.price.hasBounds)
    );
  }

  get isAggregative(): boolean {
    return this.economy.leaders.every(maximisesExpectedProfit);
  }

  get omitsUnlikeCopies(): boolean {
    const { industries, hasOneReply } = this.economy;
    return (
      industries.length === 1 && !industries[0].followers.every(hasOneReply) && this.activeSetsIn(0).omitsUnlikeCopies
    );
  }

  hasOnePeak(state: number): boolean {
    return this.economy.isRegular(state) && !this.hasOtherObjectives;
  }

  /** In closed form if there is one; else by total output, which needs no clearing; else by clearing at each move. */
  profitCurves(turn: Turn): ProfitCurve[] {
    const { leaders, strategy, states } = this.economy;
    if (!maximisesExpectedProfit(leaders[turn.leader])) return [new CurveByMove(this, turn)];
    const residual = strategy.residualDemand();
    if (residual) return [new CurveByResidualDemand(this, residual, turn)];
    // Tracing by the total passes over the moves that a jump in supply leaves out. Among many points most jumps are slight.
    const hasJumps =
      resolutionFor(this.economy.sampled.sample.size).followsKinks &&
      this.economy.industries[0].followers.some(mayJump);
    if (states.length > 1 || turn.moves.length > 1 || turn.range || hasJumps) return [new CurveByMove(this, turn)];
    const { industries, breakpoints } = this.activeSetsIn(0);
    return industries.map((industry) => new CurveByTotal(this, industry, breakpoints));
  }

  residualPrice(): ResidualPrice {
    return this.economy.strategy.residualDemand() ?? new ClearedPrice(this.economy, (moves) => this.after(moves));
  }

  among(counts: Iterable<readonly [Firm, number]>): Game {
    return new OutputGame(this.economy.among(counts), this.check);
  }

  coarsened(stateCount: number): Game {
    return new OutputGame(coarsened(this.economy, stateCount), this.check);
  }

  largestMove(turn: Turn): number {
    const { leaders, bounds } = this.economy;
    const room = Math.max(0, this.end() - sum(withMove(turn, 0)));
    return Math.min(leaders[turn.leader].cost.capacity, bounds.top, room);
  }

  moveKinks(leader: number): readonly number[] {
    return this.economy.leaders[leader].cost.kinks;
  }

  /** A leader that makes less than it has sold buys the rest, and so prefers a low price. */
  after(
    moves: readonly number[],
    selection: Selection = moves.some((move, k) => move >= (this.economy.leaders[k].forward ?? 0))
      ? 'smallest-total'
      : 'largest-total',
  ): OutputSubgame | undefined {
    const clearing = this.clearing();
    const subgame = new OutputSubgame(this.economy, moves, clearing.needsPolish);
    return clearing.clear(sum(moves), subgame.record, selection) ? subgame : undefined;
  }

  summaryAfter(moves: readonly number[]): Summary | undefined {
    const condensed = condensedAfter(this.economy, moves);
    const allocation = condensed ? undefined : this.after(moves)?.allocation();
    return allocation ? { ...allocation, view: this.economy } : condensed;
  }

  payoffBound(a: OutputSubgame, b: OutputSubgame, leader: number, slopes: SlopeBounds): number {
    return outputPayoffBound(this.economy, a, b, leader, slopes);
  }
}
