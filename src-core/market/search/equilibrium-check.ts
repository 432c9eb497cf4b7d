import { clamp, dot, indices, sum } from '../../support/numbers';
import type { Game, ProfitPoint } from '../game';
import type { BestResponse } from './best-response';
import type { ContinuationGame, FirstStage } from './first-stage';
import { NO_RANGE, shareOut } from './share-out';
import type { StationaryPoint } from './stationary-totals';

/** Moves from which no leader gains by any other, over its whole range. */
export interface LeaderEquilibrium {
  moves: number[];
  isOut: readonly boolean[];
  continuation: ContinuationGame;
  price: number;
  /** For a leader that is in, `point` is its own move. */
  bestResponses: BestResponse[];
  largestGain: number;
  /** Whether other splits of the same total are equilibria too. */
  isOneOfManySplits: boolean;
}

/** `isRefuted` is false where the proposal failed by so little, or in such a way, that it may hold an equilibrium still. */
export type Verdict = { equilibrium: LeaderEquilibrium } | { isRefuted: boolean };

/** As shares of a leader's turnover: a gain that is rounding, one that is on a sample's slight kinks, and one beyond doubt. */
const GAIN = { negligible: 1e-10, onManyStates: 1e-6, certain: 1e-8 };
/** The edge of the outputs that content a leader is found to this share of the total. */
const EDGE = 1e-10;
/** A share of the total that is shifted between two leaders, to see whether the split could be another. */
const SHIFT = 1e-3;

interface Deviation {
  /** Whether the leader would be better placed with a larger share of the same total, or a smaller; zero if it is content. */
  direction: -1 | 0 | 1;
  gain: number;
  isCertain: boolean;
  best: BestResponse;
}

/** Tries a proposal against every leader's best move. */
export function checkStationaryPoint(
  firstStage: FirstStage,
  stationary: StationaryPoint,
  isOut: readonly boolean[],
): Verdict {
  const continuation = firstStage.continuationAt(stationary.committed, isOut);
  const price = continuation && priceAfter(continuation.game, stationary);
  return continuation && price !== undefined
    ? new SplitSearch(firstStage, continuation, price, stationary, isOut).verdict()
    : { isRefuted: false };
}

/** Where the moves are not outputs, each range is one point. */
function priceAfter(game: Game, { committed, ranges }: StationaryPoint): number | undefined {
  if (game.residualPrice) return game.residualPrice().at(committed)?.price;
  const { industries, probabilities } = game.economy;
  const totals = game.after(ranges.map(({ low }) => low))?.totals;
  return (
    totals &&
    dot(
      totals.map((total, state) => industries[state].price(total)),
      probabilities,
    )
  );
}

/**
 * At one total, a larger share tempts a leader less to expand and more to cut back. So the shares that content it are one
 * range, whose edges bisection finds, and an equilibrium is any split within those ranges.
 */
class SplitSearch {
  private readonly committed: number;
  private readonly ranges: StationaryPoint['ranges'];
  /** Whether every cut so far is sure to have kept all equilibria. */
  private isSound = true;

  constructor(
    private readonly firstStage: FirstStage,
    private readonly continuation: ContinuationGame,
    private readonly price: number,
    { committed, ranges }: StationaryPoint,
    private readonly isOut: readonly boolean[],
  ) {
    this.committed = committed;
    this.ranges = ranges.map(({ low, high }) => ({ low, high: clamp(committed, low, high) }));
  }

  verdict(): Verdict {
    const { committed, ranges, price, continuation, isOut } = this;
    const costs = continuation.game.economy.leaders.map(({ cost }) => cost);
    // Each leader's range is cut at most once at each end.
    for (let cuts = 0; cuts <= 2 * ranges.length; cuts++) {
      const moves = shareOut({ committed, ranges }, costs, price);
      if (!moves) return { isRefuted: this.isSound && this.shortfall() > 100 * NO_RANGE * committed };
      const content: Deviation[] = [];
      for (const leader of indices(moves.length)) {
        const deviation = this.deviationOf(leader, moves);
        if (!deviation) return { isRefuted: false };
        if (deviation.direction === 0) content.push(deviation);
        else {
          const failure = this.cut(leader, moves[leader], deviation);
          if (failure) return failure;
          break;
        }
      }
      if (content.length < moves.length) continue;
      const bestResponses = content.map(({ best }) => best);
      const largestGain = Math.max(0, ...content.map(({ gain }) => gain));
      return {
        equilibrium: {
          moves,
          isOut,
          continuation,
          price,
          bestResponses,
          largestGain,
          isOneOfManySplits: this.mayShift(moves),
        },
      };
    }
    return { isRefuted: false };
  }

  /** By how much the ranges fail to make up the total. */
  private shortfall(): number {
    const { committed, ranges } = this;
    return Math.max(sum(ranges.map(({ low }) => low)) - committed, committed - sum(ranges.map(({ high }) => high)));
  }

  /** Narrows a leader's range to the shares that do not tempt it this way. A verdict if none that the others allow is left. */
  private cut(leader: number, move: number, { direction, isCertain }: Deviation): Verdict | undefined {
    const { committed, ranges } = this;
    const own = ranges[leader];
    const rest = committed - sum(ranges.map(({ low, high }, k) => (k === leader ? 0 : direction > 0 ? low : high)));
    let [tempted, calm] = [move, clamp(rest, own.low, own.high)];
    if (Math.abs(calm - tempted) <= NO_RANGE * committed) return { isRefuted: this.isSound && isCertain };
    // The wish to stay out need not follow the share in that way, so it refutes no range.
    this.isSound &&= !this.firstStage.hasTheChoice(leader);
    const atFarEnd = this.deviationWith(leader, calm);
    if (!atFarEnd || atFarEnd.direction === direction)
      return { isRefuted: this.isSound && atFarEnd?.isCertain === true };
    while (Math.abs(calm - tempted) > EDGE * committed) {
      const middle = (calm + tempted) / 2;
      // An edge must leave no gain at all, or the first-order conditions would fail there by its square root.
      if (this.deviationWith(leader, middle, 1e-3)?.direction === direction) tempted = middle;
      else calm = middle;
    }
    own[direction > 0 ? 'low' : 'high'] = calm;
    return undefined;
  }

  private mayShift(moves: number[]): boolean {
    const { committed, ranges } = this;
    const step = SHIFT * committed;
    if (step === 0) return false;
    const canMove = (leader: number, by: number): boolean => {
      const move = moves[leader] + by;
      return (
        move >= ranges[leader].low && move <= ranges[leader].high && this.deviationWith(leader, move)?.direction === 0
      );
    };
    const [gainers, losers] = [step, -step].map((by) => indices(moves.length).filter((leader) => canMove(leader, by)));
    return gainers.some((gainer) => losers.some((loser) => loser !== gainer));
  }

  /** With the rest of the total made by some other leader. */
  private deviationWith(leader: number, move: number, strictness = 1): Deviation | undefined {
    const other = leader === 0 ? 1 : 0;
    const moves = this.ranges.map((_, k) =>
      k === leader ? move : k === other ? Math.max(0, this.committed - move) : 0,
    );
    return this.deviationOf(leader, moves, strictness);
  }

  private deviationOf(leader: number, moves: number[], strictness = 1): Deviation | undefined {
    const { firstStage, continuation, isOut } = this;
    const { game } = continuation;
    const best = firstStage.bestResponse({ leader, moves }, isOut);
    if (!best) return undefined;
    const negligible =
      strictness * (!game.economy.strategy.resolution.followsKinks ? GAIN.onManyStates : GAIN.negligible);
    const judged = (
      direction: Deviation['direction'],
      gain: number,
      { scale }: ProfitPoint,
    ): Omit<Deviation, 'best'> => ({
      direction,
      gain,
      isCertain: gain > GAIN.certain * scale,
    });
    if (isOut[leader])
      return { ...judged(firstStage.staysOut(leader, best.point) ? 0 : 1, best.point.value, best.point), best };

    const own = game.profitCurves({ leader, moves })[0].at(moves[leader]);
    if (!(own.value > -Infinity)) return undefined;
    const gain = best.point.value - own.value;
    if (gain > negligible * Math.max(own.scale, best.point.scale) && !firstStage.staysOut(leader, best.point))
      return { ...judged(best.point.move > own.move ? 1 : -1, gain, best.point), best };
    if (firstStage.staysOut(leader, own)) return { ...judged(own.margin > 0 ? 1 : -1, -own.value, own), best };
    const others = this.committed - own.move;
    const range = {
      low: Math.max(0, continuation.low - others),
      high: Math.min(own.curve.top, continuation.high - others),
    };
    return { ...judged(0, gain, own), best: { ...best, point: own, game, range, ties: [] } };
  }
}
