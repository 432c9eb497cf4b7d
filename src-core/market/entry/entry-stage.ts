import { lazily } from '../../support/memo';
import { clamp } from '../../support/numbers';
import { MOST_DISTINCT_STATES, movesMaking, type Game } from '../game';
import { thinned } from '../thinned';
import { FOLLOWERS_OBSERVE } from '../timings/followers-observe';
import { EntryGame, preferred, type StableLineup } from './entry-game';
import { Candidates, isSameLineup, type Lineup } from './lineup';
import { LineupBounds } from './lineup-bounds';
import { LineupSearch } from './lineup-search';
import { prospectsOf } from './prospects';
import { TabulatedLineups } from './tabulated-lineups';

/** The stable lineup with the largest total, if there is one. */
export interface Choice {
  found: StableLineup | undefined;
  /** Whether every other lineup was tried or ruled out by bounds. */
  isProved: boolean;
}

/** Up to this many lineups, trying each is quicker than bounding them. */
const FEW_LINEUPS = 8;
/** Where no bounds hold, each is tried up to this many, and this many states in all. */
const MOST_LISTED = 256;
const MOST_STATES_LISTED = 2 ** 15;
/** Replies worked out in one search: about a tenth of a second. All searches share `inAll`, and then get `atLeast`. */
const SEARCH_WORK = { each: 4e6, inAll: 12e6, atLeast: 2e5 };
const GUIDE_STATES = 16;
/** The games of lineups are kept for reuse up to this many states and firms in all. */
const MOST_KEPT = 2 ** 20;

/** The stage between the leaders' moves and the outputs, at which followers choose whether to be in. */
export class EntryStage {
  /** Whether each firm earns less where more is made, by others or by the leaders. */
  readonly isRegular: boolean;
  /** Whether the bounds on lineups hold, which also needs the leaders to have committed their outputs. */
  private readonly hasBounds: boolean;
  private readonly tabulated: TabulatedLineups | undefined;
  private readonly games = new Map<string, Game>();
  private workLeft: number;
  /** Where states are too many for a search to finish, one on a few of them suggests a lineup to try on all. */
  private readonly guide = lazily((): EntryStage | undefined => {
    const { economy, scrutiny } = this.game;
    if (this.isHasty || economy.states.length <= 2 * GUIDE_STATES) return undefined;
    return EntryStage.of(FOLLOWERS_OBSERVE.game(thinned(economy, GUIDE_STATES), scrutiny));
  });

  private constructor(
    readonly game: Game,
    readonly candidates: Candidates,
    private readonly isHasty: boolean,
  ) {
    const { states, industries } = game.economy;
    const { followers } = industries[0];
    // Under mean-variance a firm may prefer less in its best states.
    const prefersMore = followers.every(
      ({ attitude }, k) => !game.economy.market.followers[k].mayStayOut || attitude?.stated?.measure !== 'variance',
    );
    this.isRegular = prefersMore && game.move !== 'none' && states.every((_, state) => game.hasOnePeak(state));
    this.hasBounds =
      this.isRegular &&
      game.move === 'output' &&
      (states.length === 1 || candidates.firms.every(({ attitude }) => attitude.isNeutral));
    this.tabulated =
      this.hasBounds && states.length > MOST_DISTINCT_STATES
        ? TabulatedLineups.of(game.economy, candidates)
        : undefined;
    this.workLeft = isHasty ? 0 : SEARCH_WORK.inAll;
  }

  /** Nothing where no follower has the choice, or it has been made. A hasty stage spends little on proofs. */
  static of(game: Game, isHasty = false): EntryStage | undefined {
    const { market, undecided } = game.economy;
    // A leader that moves before the shocks chooses whether to be in with that move.
    const candidates = new Candidates(
      market,
      game.move === 'none' ? undecided : undecided.filter((firm) => !market.leaders.includes(firm)),
    );
    return candidates.firms.length > 0 ? new EntryStage(game, candidates, isHasty) : undefined;
  }

  get nobody(): Lineup {
    return this.candidates.counts.map(() => 0);
  }

  /** Whether a lineup with a larger expected total is always worse for the leaders. */
  get ranksByPrice(): boolean {
    const { states, leaders } = this.game.economy;
    const slope = states[0].demand.line?.slope;
    const pricesFollowTotal =
      states.length === 1 || (slope !== undefined && states.every(({ demand }) => demand.line?.slope === slope));
    return (
      this.hasOneLineup ||
      (this.hasBounds && pricesFollowTotal && leaders.every(({ attitude, caution }) => !attitude && !caution))
    );
  }

  /** Among identical firms each further one earns less, so one number of them is stable. */
  private get hasOneLineup(): boolean {
    return this.isRegular && this.candidates.firms.length === 1;
  }

  gameWith(lineup: Lineup): Game {
    const { games } = this;
    const { states, market } = this.game.economy;
    const key = lineup.join();
    let game = games.get(key);
    if (!game) {
      if (games.size * (states.length + 8 * market.plants.length) > MOST_KEPT) games.clear();
      games.set(key, (game = this.game.among(this.candidates.countsOf(lineup))));
    }
    return game;
  }

  /** The expected price that firms receive; infinite where none is known. */
  priceWith(lineup: Lineup, committed: number): number {
    const demand = this.tabulated?.demandWith(lineup) ?? this.gameWith(lineup).residualPrice?.();
    return demand?.at(committed)?.price ?? Infinity;
  }

  /** The candidates' game once the leaders have committed this much in all. */
  after(committed: number): EntryGame {
    const moves = movesMaking(this.game.economy, committed);
    return new EntryGame(this.candidates.counts, (lineup) => {
      const known = this.tabulated?.prospects(lineup, committed);
      if (known) return known;
      const summary = this.gameWith(lineup).summaryAfter(moves);
      return summary && prospectsOf(this.candidates.firms, summary);
    });
  }

  /** The lineup that the rule of the largest total takes. `guess` is one that may be close to it. */
  choose(committed: number, guess: Lineup = this.nobody, entry = this.after(committed)): Choice {
    if (!this.hasOneLineup && this.isListable(entry))
      return { found: entry.listed().reduce(preferred, undefined), isProved: true };
    let found = entry.settledFrom(guess);
    if (this.hasOneLineup && found) return { found, isProved: true };
    if (!this.hasBounds)
      return {
        found: this.isHasty && found ? found : preferred(found, entry.settledFrom(this.nobody)),
        isProved: false,
      };
    const search = this.searchAt(committed, entry);
    search.toBeat = found;
    for (const better of search.stableLineups()) search.toBeat = found = better;
    this.workLeft -= search.bounds.work;
    if (search.isComplete) return { found, isProved: true };
    const guide = this.guide();
    const hint = guide && guide.workLeft > 0 ? guide.choose(committed, found?.lineup).found : undefined;
    return { found: preferred(found, hint && entry.settledFrom(hint.lineup)), isProved: false };
  }

  /** A stable lineup besides this one, if one is found. */
  another(committed: number, lineup: Lineup): Lineup | undefined {
    if (this.hasOneLineup) return undefined;
    const entry = this.after(committed);
    const stable = this.isListable(entry)
      ? entry.listed()
      : this.hasBounds
        ? this.searchAt(committed, entry).stableLineups()
        : [];
    for (const other of stable) if (!isSameLineup(other.lineup, lineup)) return other.lineup;
    return undefined;
  }

  private isListable({ size }: EntryGame): boolean {
    return (
      size <=
      (this.hasBounds
        ? FEW_LINEUPS
        : clamp(MOST_STATES_LISTED / this.game.economy.states.length, FEW_LINEUPS, MOST_LISTED))
    );
  }

  private searchAt(committed: number, entry: EntryGame): LineupSearch {
    const bounds = new LineupBounds(this.game.economy, this.candidates, committed);
    return new LineupSearch(entry, bounds, Math.max(SEARCH_WORK.atLeast, Math.min(SEARCH_WORK.each, this.workLeft)));
  }
}
