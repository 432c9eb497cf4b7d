import { AFTER, BEFORE, middleKink, pieceAt } from '../../economics/curve';
import { combineActiveSets, turnover } from '../../economics/firm-cost';
import type { CellBounds } from '../../optimize/global-maximum';
import { ANYTHING, product, type Interval } from '../../support/interval';
import { dot } from '../../support/numbers';
import type { Economy } from '../economy';
import {
  forbiddenPoint,
  withMove,
  type Allocation,
  type Game,
  type Payoff,
  type ProfitCurve,
  type ProfitPoint,
  type Subgame,
  type Turn,
} from '../game';

/**
 * Bounds on the slope of a leader's objective between two moves, from those of its profit in each state. A concave
 * objective lies below its tangent at each end, so each end's own weights bound it from there.
 */
export class SlopeBounds implements Interval {
  low = 0;
  high = 0;

  constructor(
    private readonly firstWeights: Float64Array,
    private readonly lastWeights: Float64Array,
  ) {}

  add(state: number, low: number, high: number): void {
    const first = this.firstWeights[state];
    const last = this.lastWeights[state];
    this.low += product(last, last < 0 ? high : low);
    this.high += product(first, first < 0 ? low : high);
  }
}

/** What a timing adds to its game to have a profit curve. */
export interface PayoffsByMove {
  /** Between two subgames that differ in one leader's move alone: adds each state's `slopes`, and bounds expected profit. */
  payoffBound(a: Subgame, b: Subgame, leader: number, slopes: SlopeBounds): number;
}

/** A leader's objective, from its profit in each state. */
export function appraised(
  { leaders, probabilities }: Economy,
  leader: number,
  profits: Float64Array,
): Pick<Payoff, 'value' | 'weights'> {
  return leaders[leader].weighting?.appraise(profits) ?? { value: dot(profits, probabilities), weights: probabilities };
}

interface MovePoint extends ProfitPoint {
  /** Kept only for bounds, since a search holds many points at once. */
  subgame?: Subgame;
  allocation?: Subgame['allocation'];
  revenue?: number;
  /** Of the states, in the slope of the objective. */
  weights?: Float64Array;
}

/** The side of a larger move is read this far beyond it. */
const JUST_BEYOND = 1e-10;
/** A fall in revenue above this share of turnover, over so short a way, is a jump. */
const JUMP = 1e-7;
/** Beyond the last move that changes anything the curve is level. That counts as falling, so that the search finds where it begins. */
const LEVEL = -Number.MIN_VALUE;

/** One leader's objective against its move, with the other leaders' moves held.  It serves any timing and any objective. */
export class CurveByMove implements ProfitCurve {
  readonly tracedBy = 'move';
  readonly clearsEveryState = true;
  readonly gaps: number[] = [];
  readonly top: number;
  readonly work: number;
  readonly hasBounds: boolean;
  private readonly leader: number;

  constructor(
    private readonly game: Game & PayoffsByMove,
    private readonly turn: Turn,
  ) {
    const { leader } = turn;
    this.leader = leader;
    this.top = game.largestMove(turn);
    this.work = game.work;
    this.hasBounds = game.hasBounds;
  }

  at(move: number): MovePoint {
    const { game, leader } = this;
    const subgame = this.after(move);
    if (!subgame) {
      this.gaps.push(move);
      return forbiddenPoint(this, move, NaN);
    }
    const { value, weights, revenue, slopeBefore, slopeAfter, margin, activeSet } = subgame.payoff(leader);
    const level = game.move === 'output' ? 0 : LEVEL;
    const kinks = game.moveKinks(leader);
    return {
      curve: this,
      position: move,
      move,
      value,
      slopeBefore: slopeBefore || level,
      slopeAfter: slopeAfter || level,
      scale: turnover(revenue, revenue - value, game.economy.leaders[leader].cost),
      margin,
      activeSetBefore: combineActiveSets(activeSet, pieceAt(kinks, move, BEFORE)),
      activeSetAfter: combineActiveSets(activeSet, pieceAt(kinks, move, AFTER)),
      subgame: this.hasBounds ? subgame : undefined,
      allocation: subgame.allocation,
      revenue,
      weights,
    };
  }

  pointsAt(move: number): ProfitPoint[] {
    return [this.at(move)];
  }

  bounds(a: MovePoint, b: MovePoint): CellBounds {
    if (!a.subgame || !b.subgame || !a.weights || !b.weights) return { upperBound: Infinity, slope: ANYTHING };
    const slopes = new SlopeBounds(a.weights, b.weights);
    const upperBound = this.game.payoffBound(a.subgame, b.subgame, this.leader, slopes);
    const { low, high } = slopes;
    return { upperBound, slope: { low: b.slopeBefore === LEVEL ? Math.min(low, LEVEL) : low, high } };
  }

  breakWithin(a: ProfitPoint, b: ProfitPoint): ProfitPoint[] | undefined {
    const kink = middleKink(this.game.moveKinks(this.leader), a.position, b.position);
    return kink === undefined ? undefined : [this.at(kink)];
  }

  /** The game has already passed over the followers' solutions that fail its check. */
  isEquilibrium(): boolean {
    return true;
  }

  allocation({ allocation }: MovePoint): Allocation | undefined {
    return allocation?.();
  }

  marginalRevenue({ move, revenue, scale, weights }: MovePoint): number {
    const beyond = this.after(move * (1 + JUST_BEYOND))?.payoff(this.leader, weights);
    if (revenue === undefined || !beyond || revenue - beyond.revenue > JUMP * scale) return -Infinity;
    return beyond.marginalRevenue;
  }

  private after(move: number): Subgame | undefined {
    return this.game.after(withMove(this.turn, move));
  }
}
