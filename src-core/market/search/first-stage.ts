import type { Interval } from '../../support/interval';
import { lazily, memoisedByList } from '../../support/memo';
import { spaced } from '../../support/numbers';
import { EntryMap } from '../entry/entry-map';
import { EntryStage } from '../entry/entry-stage';
import { withMove, type Game, type ProfitPoint, type Turn } from '../game';
import type { Market } from '../model';
import { bestResponse, type BestResponse } from './best-response';
import { bestResponseWithEntry } from './best-response-with-entry';

/** The game that follows some output of the leaders, and the range of their total over which it does. */
export interface ContinuationGame extends Interval {
  game: Game;
  /** False if a configuration with a larger total could have been missed. */
  isEntryProved: boolean;
}

/** A profit below this share of turnover is rounding. */
const NO_PROFIT = 1e-12;
/** Reading a point costs about this many steps besides those of its states and firms. */
const WORK_OF_A_POINT = 20;
/** A step of a check for deviations is a search of its own, and takes about this many of the others. */
const COST_OF_CHECKS = 8;

/** What the leaders face: the followers' game, behind an entry stage if some may stay out. */
export class FirstStage {
  readonly entryMap: EntryMap | undefined;
  /** The steps spent on best responses so far. */
  work = 0;
  private readonly latest = new Map<number, { rivals: string; found: BestResponse | undefined }>();

  private readonly gamesWithout = memoisedByList((flags) =>
    this.game.among(this.game.economy.market.leaders.flatMap((firm, k) => (flags[k] ? [[firm, 0] as const] : []))),
  );

  private readonly survey = lazily(() => {
    const { strategy, bounds } = this.game.economy;
    const { entryMap } = this;
    if (!entryMap || entryMap.stage.ranksByPrice || bounds.isOpen) return;
    const top = Math.min(bounds.top, entryMap.intervals[entryMap.intervals.length - 1].high);
    for (const committed of spaced(0, top, strategy.resolution.gridSteps.entry + 1)) entryMap.intervalAt(committed);
  });

  /** `like` is the market as it came out on another sample. That one has been searched in full, so this need not be. */
  constructor(
    readonly game: Game,
    private readonly like?: Market,
  ) {
    const stage = EntryStage.of(game, like !== undefined);
    this.entryMap = stage && new EntryMap(stage, like && stage.candidates.entrantsIn(like));
  }

  /** With the leader in the market, whether or not that pays. `isOut` says which of the others are not. */
  bestResponse(turn: Turn, isOut: readonly boolean[] = []): BestResponse | undefined {
    if (!this.like) this.survey();
    const found = this.entryMap ? bestResponseWithEntry(this.entryMap, turn) : this.withoutEntry(turn, isOut);
    const searches = 1 + (found?.otherPeaks?.length ?? 0);
    this.work +=
      searches *
      (found?.visited.length ?? 1) *
      ((found?.point.curve.work ?? this.game.work) + WORK_OF_A_POINT) *
      (this.game.check === 'every-point' ? COST_OF_CHECKS : 1);
    return found;
  }

  /** A round of responses and the check that follows it often ask a leader the same question. */
  private withoutEntry(turn: Turn, isOut: readonly boolean[]): BestResponse | undefined {
    const game = this.gameWithout(isOut.map((own, k) => own && k !== turn.leader));
    if (turn.range || turn.isSketch) return bestResponse(game, turn);
    const [rivals, last] = [withMove(turn, 0).join(), this.latest.get(turn.leader)];
    if (last?.rivals === rivals && last.found?.game === game) return last.found;
    const found = bestResponse(game, turn);
    this.latest.set(turn.leader, { rivals, found });
    return found;
  }

  hasTheChoice(leader: number): boolean {
    const { market, undecided } = this.game.economy;
    return undecided.includes(market.leaders[leader]);
  }

  /** A leader that has the choice, and is indifferent, stays out. */
  staysOut(leader: number, { value, scale }: ProfitPoint): boolean {
    return this.hasTheChoice(leader) && value <= NO_PROFIT * scale;
  }

  /** Where the move is an output, to be out is to make nothing. Any other leader would still produce after a move of zero. */
  gameWithout(isOut: readonly boolean[]): Game {
    const { game } = this;
    if (game.move === 'output' || !isOut.includes(true)) return game;
    return this.gamesWithout(isOut.map(Number));
  }

  continuationAt(committed: number, isOut: readonly boolean[] = []): ContinuationGame | undefined {
    const { entryMap } = this;
    if (!entryMap) return { game: this.gameWithout(isOut), low: 0, high: Infinity, isEntryProved: true };
    const interval = entryMap.intervalAt(committed);
    return (
      interval && {
        game: entryMap.stage.gameWith(interval.entrants),
        ...entryMap.usable(interval),
        isEntryProved: interval.isProved,
      }
    );
  }
}
