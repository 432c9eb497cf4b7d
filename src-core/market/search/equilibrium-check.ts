import type { Interval } from '../../support/interval';
import { clamp, indices, sum } from '../../support/numbers';
import type { Game } from '../game';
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
  /** The Nikaido–Isoda gap in its maximum norm: the most that any leader gains by another move. */
  largestGain: number;
  /** Whether that gain is more than negligible. */
  isApproximate: boolean;
  /** Whether other splits of the same total are equilibria too. */
  isOneOfManySplits: boolean;
}

/** `isRefuted` is false where the point failed by so little, or in such a way, that it may hold an equilibrium still. */
export type Verdict = { equilibrium: LeaderEquilibrium } | { isRefuted: boolean; isNearMiss?: boolean };

/** A point to check, with the leaders that are out at it. */
export type Trial = StationaryPoint & { isOut: readonly boolean[] };

/** As shares of a leader's turnover: a gain that is rounding, one beyond doubt, and the most that an approximate equilibrium leaves. */
const GAIN = { rounding: 1e-10, certain: 1e-8, approximate: 1e-6 };
/** The edge of a leader's range of best responses is found to this share of the total. */
const EDGE = 1e-10;
/** A share of the total that is shifted between two leaders, to see whether the split could be another. */
const SHIFT = 1e-3;

interface Deviation {
  /** Whether the leader would be better placed with a larger share of the same total, or a smaller; zero at a best response. */
  direction: -1 | 0 | 1;
  gain: number;
  /** As a share of the leader's turnover. */
  relativeGain: number;
  best: BestResponse;
}

/** Checks a point against every leader's best response: for an exact equilibrium, or for an approximate one. */
export function checkEquilibrium(firstStage: FirstStage, trial: Trial, wanted: 'exact' | 'approximate'): Verdict {
  const continuation = firstStage.continuationAt(trial.committed, trial.isOut);
  const price = continuation && priceAfter(continuation.game, trial);
  if (!continuation || price === undefined) return { isRefuted: false };
  const tolerance = wanted === 'exact' ? negligibleGain(firstStage.game) : GAIN.approximate;
  return new SplitSearch(firstStage, continuation, price, trial, tolerance).verdict();
}

/** On a sample, a gain from one of its slight kinks says nothing about the market. */
function negligibleGain({ economy }: Game): number {
  return economy.strategy.isSampled ? GAIN.approximate : GAIN.rounding;
}

/** Where the moves are not outputs, each range is one point. */
function priceAfter(game: Game, { committed, ranges }: StationaryPoint): number | undefined {
  if (game.residualPrice) return game.residualPrice().at(committed)?.price;
  const { economy } = game;
  const totals = game.after(ranges.map(({ low }) => low))?.totals;
  return totals && economy.expected((state) => economy.industries[state].price(totals[state]));
}

/**
 * At one total, a leader with a larger share gains less by expanding and more by cutting back. So its best responses
 * are one range of shares, whose edges bisection finds, and an equilibrium is any split within those ranges.
 */
class SplitSearch {
  private readonly committed: number;
  private readonly ranges: Interval[];
  private readonly isOut: readonly boolean[];
  /** Whether every cut so far is sure to have kept all equilibria. */
  private isSound = true;

  constructor(
    private readonly firstStage: FirstStage,
    private readonly continuation: ContinuationGame,
    private readonly price: number,
    { committed, ranges, isOut }: Trial,
    private readonly tolerance: number,
  ) {
    this.isOut = isOut;
    this.committed = committed;
    this.ranges = ranges.map(({ low, high }) => ({ low, high: clamp(committed, low, high) }));
  }

  verdict(): Verdict {
    const { committed, ranges, price, continuation } = this;
    const { leaders } = continuation.game.economy;
    // Each leader's range is cut at most once at each end.
    for (let cuts = 0; cuts <= 2 * ranges.length; cuts++) {
      const moves = shareOut({ committed, ranges }, leaders, price);
      if (!moves) return { isRefuted: this.isSound && this.shortfall() > 100 * NO_RANGE * committed };
      const deviations = this.untilOneDeviates(moves);
      if (!deviations) return { isRefuted: false };
      const last = deviations[deviations.length - 1];
      if (last.direction === 0) return { equilibrium: this.equilibriumAt(moves, deviations) };
      const leader = deviations.length - 1;
      const failure = this.cut(leader, moves[leader], last);
      if (failure) return { ...failure, isNearMiss: last.relativeGain <= GAIN.approximate };
    }
    return { isRefuted: false };
  }

  /** Each leader's best deviation, up to the first that is profitable. Nothing if a leader's profit is unknown. */
  private untilOneDeviates(moves: number[]): Deviation[] | undefined {
    const deviations: Deviation[] = [];
    for (const leader of indices(moves.length)) {
      const deviation = this.deviationOf(leader, moves);
      if (!deviation) return undefined;
      deviations.push(deviation);
      if (deviation.direction !== 0) break;
    }
    return deviations;
  }

  private equilibriumAt(moves: number[], deviations: Deviation[]): LeaderEquilibrium {
    const { isOut, continuation, price } = this;
    return {
      moves,
      isOut,
      continuation,
      price,
      bestResponses: deviations.map(({ best }) => best),
      largestGain: Math.max(0, ...deviations.map(({ gain }) => gain)),
      isApproximate: deviations.some(({ relativeGain }) => relativeGain > negligibleGain(continuation.game)),
      isOneOfManySplits: this.mayShift(moves),
    };
  }

  /** By how much the ranges fail to make up the total. */
  private shortfall(): number {
    const { committed, ranges } = this;
    return Math.max(sum(ranges.map(({ low }) => low)) - committed, committed - sum(ranges.map(({ high }) => high)));
  }

  /** Narrows a leader's range to the shares at which it would not deviate this way. A verdict if none that the others allow is left. */
  private cut(leader: number, move: number, deviation: Deviation): { isRefuted: boolean } | undefined {
    const { committed, ranges } = this;
    const [own, { direction }] = [ranges[leader], deviation];
    const isCertain = (found?: Deviation): boolean => found !== undefined && found.relativeGain > GAIN.certain;
    const rest = committed - sum(ranges.map(({ low, high }, k) => (k === leader ? 0 : direction > 0 ? low : high)));
    let [deviates, stays] = [move, clamp(rest, own.low, own.high)];
    if (Math.abs(stays - deviates) <= NO_RANGE * committed) return { isRefuted: this.isSound && isCertain(deviation) };
    // The wish to stay out need not follow the share in that way, so it refutes no range.
    this.isSound &&= !this.firstStage.hasTheChoice(leader);
    const atFarEnd = this.deviationWith(leader, stays);
    if (!atFarEnd || atFarEnd.direction === direction) return { isRefuted: this.isSound && isCertain(atFarEnd) };
    while (Math.abs(stays - deviates) > EDGE * committed) {
      const middle = (stays + deviates) / 2;
      // An edge must leave no gain at all, or the first-order conditions would fail there by its square root.
      if (this.deviationWith(leader, middle, 1e-3)?.direction === direction) deviates = middle;
      else stays = middle;
    }
    own[direction > 0 ? 'low' : 'high'] = stays;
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
    const judged = (direction: Deviation['direction'], gain: number, scale: number): Deviation => ({
      direction,
      gain,
      relativeGain: gain > 0 ? gain / scale : 0,
      best,
    });
    const bestIsOut = firstStage.staysOut(leader, best.point);
    if (isOut[leader]) return judged(bestIsOut ? 0 : 1, best.point.value, best.point.scale);

    const own = game.profitCurves({ leader, moves })[0].at(moves[leader]);
    if (!(own.value > -Infinity)) return undefined;
    const [gain, scale] = [best.point.value - own.value, Math.max(own.scale, best.point.scale)];
    if (gain > strictness * this.tolerance * scale && !bestIsOut)
      return judged(best.point.move > own.move ? 1 : -1, gain, scale);
    if (firstStage.staysOut(leader, own)) return judged(own.margin > 0 ? 1 : -1, -own.value, own.scale);
    const others = this.committed - own.move;
    const range = {
      low: Math.max(0, continuation.low - others),
      high: Math.min(own.curve.top, continuation.high - others),
    };
    return { ...judged(0, gain, scale), best: { ...best, point: own, game, range, ties: [] } };
  }
}
