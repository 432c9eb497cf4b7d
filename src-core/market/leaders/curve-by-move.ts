import { AFTER, BEFORE, middleKink, pieceAt } from '../../economics/curve';
import { combineActiveSets, turnover } from '../../economics/firm-cost';
import type { RiskAttitude } from '../../economics/risk-attitude';
import type { CellBounds } from '../../optimize/global-maximum';
import { ANYTHING } from '../../support/interval';
import { dot } from '../../support/numbers';
import {
  forbiddenPoint,
  type Game,
  type Outcome,
  type ProfitCurve,
  type ProfitPoint,
  type Subgame,
  type Turn,
  withMove,
} from '../game';

interface MovePoint extends ProfitPoint {
  subgame?: Subgame;
}

/** The side of a larger move is read this far beyond it. */
const JUST_BEYOND = 1e-10;
/** A fall in revenue above this share of turnover, over so short a way, is a jump. */
const JUMP = 1e-7;

/** One leader's objective against its move, with the other leaders' moves held. It serves any timing and any attitude to risk. */
export class CurveByMove implements ProfitCurve {
  readonly tracedBy = 'move';
  readonly top: number;
  readonly work: number;
  readonly hasBounds: boolean;
  private readonly leader: number;
  private readonly attitude: RiskAttitude;

  constructor(
    private readonly game: Game,
    private readonly turn: Turn,
  ) {
    const { leader } = turn;
    this.leader = leader;
    this.top = game.largestMove(turn);
    this.work = game.work;
    this.hasBounds = game.hasBounds;
    this.attitude = game.economy.market.leaders[leader].attitude;
  }

  at(move: number): MovePoint {
    const { game, leader, attitude } = this;
    const subgame = this.after(move);
    if (!subgame) return forbiddenPoint(this, move, NaN);
    const { probabilities } = game.economy;
    const { profits, revenues, slopesBefore, slopesAfter, margins } = subgame.payoff(leader);
    const weights = attitude.stateWeights(profits, probabilities);
    const [value, revenue] = [attitude.value(profits, probabilities), dot(revenues, probabilities)];
    const kinks = game.moveKinks(leader);
    return {
      curve: this,
      position: move,
      move,
      value,
      slopeBefore: dot(slopesBefore, weights),
      slopeAfter: dot(slopesAfter, weights),
      scale: turnover(revenue, revenue - value, game.economy.leaders[leader].cost),
      margin: dot(margins, weights),
      activeSetBefore: combineActiveSets(subgame.activeSet, pieceAt(kinks, move, BEFORE)),
      activeSetAfter: combineActiveSets(subgame.activeSet, pieceAt(kinks, move, AFTER)),
      subgame,
    };
  }

  pointsAt(move: number): ProfitPoint[] {
    return [this.at(move)];
  }

  bounds(a: MovePoint, b: MovePoint): CellBounds {
    if (!a.subgame || !b.subgame) return { ceiling: Infinity, slope: ANYTHING };
    const { probabilities } = this.game.economy;
    const { ceilings, slopes } = this.game.payoffBounds(a.subgame, b.subgame, this.leader);
    const upTo = Array.from(ceilings, (high) => ({ low: -Infinity, high }));
    return {
      ceiling: this.attitude.weightedBounds(upTo, probabilities).high,
      slope: this.attitude.weightedBounds(slopes, probabilities),
    };
  }

  breakWithin(a: ProfitPoint, b: ProfitPoint): ProfitPoint[] | undefined {
    const kink = middleKink(this.game.moveKinks(this.leader), a.position, b.position);
    return kink === undefined ? undefined : [this.at(kink)];
  }

  /** The game has already passed over the followers' solutions that fail its scrutiny. */
  isEquilibrium(): boolean {
    return true;
  }

  outcome({ subgame }: MovePoint): Outcome | undefined {
    return subgame?.outcome();
  }

  marginalRevenue({ move, subgame, scale }: MovePoint): number {
    const { probabilities } = this.game.economy;
    const [here, beyond] = [subgame, this.after(move * (1 + JUST_BEYOND))].map((one) => one?.payoff(this.leader));
    if (!here || !beyond || dot(here.revenues, probabilities) - dot(beyond.revenues, probabilities) > JUMP * scale)
      return -Infinity;
    return dot(beyond.marginalRevenues, probabilities);
  }

  private after(move: number): Subgame | undefined {
    return this.game.after(withMove(this.turn, move));
  }
}
