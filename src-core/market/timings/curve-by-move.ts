import { AFTER, BEFORE, middleKink, pieceAt } from '../../economics/curve';
import { combineActiveSets, turnover } from '../../economics/firm-cost';
import type { CellBounds } from '../../optimize/global-maximum';
import { ANYTHING, weightedBounds, type Interval } from '../../support/interval';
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

/** By state, between two moves: upper bounds on a leader's profit, and intervals that hold its slope. */
export interface PayoffBounds {
  upperBounds: Float64Array;
  slopes: Interval[];
}

/** What a timing adds to its game to have a profit curve. The two subgames differ in that leader's move alone. */
export interface PayoffsByMove {
  payoffBounds(a: Subgame, b: Subgame, leader: number): PayoffBounds;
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
  subgame?: Subgame;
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
    if (!subgame) return forbiddenPoint(this, move, NaN);
    const { probabilities } = game.economy;
    const { value, weights, revenues, slopesBefore, slopesAfter, margins } = subgame.payoff(leader);

    const revenue = dot(revenues, probabilities);
    const slopeOf = (slopes: Float64Array): number => dot(slopes, weights) || (game.move === 'output' ? 0 : LEVEL);
    const kinks = game.moveKinks(leader);
    return {
      curve: this,
      position: move,
      move,
      value,
      slopeBefore: slopeOf(slopesBefore),
      slopeAfter: slopeOf(slopesAfter),
      scale: turnover(revenue, revenue - value, game.economy.leaders[leader].cost),
      margin:
        weights === probabilities
          ? dot(margins, weights)
          : margins.reduce((total, margin, state) => total + Math.abs(margin * weights[state]), 0),
      activeSetBefore: combineActiveSets(subgame.activeSet, pieceAt(kinks, move, BEFORE)),
      activeSetAfter: combineActiveSets(subgame.activeSet, pieceAt(kinks, move, AFTER)),
      subgame,
      weights,
    };
  }

  pointsAt(move: number): ProfitPoint[] {
    return [this.at(move)];
  }

  /** A concave objective lies below its tangent at each end, so each end's own weights bound it from there. */
  bounds(a: MovePoint, b: MovePoint): CellBounds {
    if (!a.subgame || !b.subgame || !a.weights || !b.weights) return { upperBound: Infinity, slope: ANYTHING };
    const { upperBounds, slopes } = this.game.payoffBounds(a.subgame, b.subgame, this.leader);
    const fromA = weightedBounds(slopes, a.weights);
    const fromB = b.weights === a.weights ? fromA : weightedBounds(slopes, b.weights);
    return {
      upperBound: dot(upperBounds, this.game.economy.probabilities),
      slope: { low: b.slopeBefore === LEVEL ? Math.min(fromB.low, LEVEL) : fromB.low, high: fromA.high },
    };
  }

  breakWithin(a: ProfitPoint, b: ProfitPoint): ProfitPoint[] | undefined {
    const kink = middleKink(this.game.moveKinks(this.leader), a.position, b.position);
    return kink === undefined ? undefined : [this.at(kink)];
  }

  /** The game has already passed over the followers' solutions that fail its check. */
  isEquilibrium(): boolean {
    return true;
  }

  allocation({ subgame }: MovePoint): Allocation | undefined {
    return subgame?.allocation();
  }

  marginalRevenue({ move, subgame, scale, weights }: MovePoint): number {
    const { probabilities } = this.game.economy;
    const [here, beyond] = [subgame, this.after(move * (1 + JUST_BEYOND))].map((one) => one?.payoff(this.leader));
    if (!here || !beyond || dot(here.revenues, probabilities) - dot(beyond.revenues, probabilities) > JUMP * scale)
      return -Infinity;
    return dot(beyond.marginalRevenues, weights ?? probabilities);
  }

  private after(move: number): Subgame | undefined {
    return this.game.after(withMove(this.turn, move));
  }
}
