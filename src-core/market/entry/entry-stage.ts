import { lazily, memoisedByList, weaklyMemoised } from '../../support/memo';
import { clamp } from '../../support/numbers';
import { movesMaking, type Game } from '../game';
import { heedsContracts, mayJump } from '../producer';
import { Candidates, isSameConfiguration, type EntryConfiguration } from './configuration';
import { ConfigurationBounds } from './configuration-bounds';
import { ConfigurationSearch } from './configuration-search';
import { EntryGame, preferred, type EntryEquilibrium } from './entry-game';
import { JoiningProfits } from './joining-profits';
import { postEntryProfitsOf, type PostEntryProfits } from './post-entry-profits';
import { TabulatedEntry } from './tabulated-entry';

/** The entry equilibrium with the largest total, if there is one. */
export interface Choice {
  found: EntryEquilibrium | undefined;
  /** Whether every other configuration was tried or ruled out by bounds. */
  isProved: boolean;
}

/** Up to this many configurations, trying each is quicker than bounding them. */
const FEW_CONFIGURATIONS = 8;
/** Where no bounds hold, each is tried up to this many, and this many states in all. */
const MOST_LISTED = 256;
const MOST_STATES_LISTED = 2 ** 15;
/** Replies worked out in one search: about a tenth of a second. All searches share `inAll`, and then get `atLeast`. */
const SEARCH_WORK = { each: 4e6, inAll: 12e6, atLeast: 2e5 };
/** With more rows of candidates than this, an outsider's profit is found without an economy of its own. */
const FEW_CANDIDATES = 16;
const GUIDE_STATES = 16;
/** The games of configurations are kept for reuse up to this many states and firms in all. */
const MOST_KEPT = 2 ** 20;

/** The stage between the leaders' moves and the outputs, at which followers choose whether to be in. */
export class EntryStage {
  /** Whether each firm earns less where more is made, by others or by the leaders. */
  readonly isRegular: boolean;
  /** Whether the bounds on configurations hold, which also needs the leaders to have committed their outputs. */
  private readonly hasBounds: boolean;
  private readonly tabulated: TabulatedEntry | undefined;
  readonly gameWith: (entrants: EntryConfiguration) => Game;
  private workLeft: number;
  /** Where states are too many for a search to finish, one on a few of them suggests a configuration to try on all. */
  private readonly guide = lazily((): EntryStage | undefined => {
    const isWorthIt = !this.skipsProofs && this.game.economy.states.length > 2 * GUIDE_STATES;
    const coarse = isWorthIt ? this.game.coarsened?.(GUIDE_STATES) : undefined;
    return coarse && EntryStage.of(coarse);
  });

  private constructor(
    readonly game: Game,
    readonly candidates: Candidates,
    private readonly skipsProofs: boolean,
  ) {
    const { states, industries, market } = game.economy;
    const weightings = industries[0].followers.flatMap(
      ({ weighting }, k) => (market.followers[k].mayStayOut && weighting) || [],
    );
    this.isRegular =
      game.move !== 'none' &&
      weightings.every(({ isMonotone }) => isMonotone) &&
      states.every((_, state) => game.hasOnePeak(state));
    this.hasBounds = this.isRegular && game.move === 'output' && weightings.length === 0;
    candidates.requireFewEnough(this.hasBounds);
    this.tabulated = this.hasBounds && states.length > 1 ? TabulatedEntry.of(game.economy, candidates) : undefined;
    const mostKept = MOST_KEPT / (states.length + 8 * market.plants.length);
    this.gameWith = memoisedByList((entrants) => game.among(candidates.countsOf(entrants)), mostKept);
    this.workLeft = skipsProofs ? 0 : SEARCH_WORK.inAll;
  }

  /** Nothing where no follower has the choice, or it has been made. A replication `skipsProofs`. */
  static of(game: Game, skipsProofs = false): EntryStage | undefined {
    const { market, undecided } = game.economy;
    // A leader that moves before the shocks chooses whether to be in with that move.
    const candidates = new Candidates(
      market,
      game.move === 'none' ? undecided : undecided.filter((firm) => !market.leaders.includes(firm)),
    );
    return candidates.firms.length > 0 ? new EntryStage(game, candidates, skipsProofs) : undefined;
  }

  get hasManyCandidates(): boolean {
    return this.candidates.firms.length > FEW_CANDIDATES;
  }

  get nobody(): EntryConfiguration {
    return this.candidates.counts.map(() => 0);
  }

  /** Whether a configuration with a larger expected total is always worse for the leaders. */
  get ranksByPrice(): boolean {
    const { states, strategy, leaders } = this.game.economy;
    const pricesFollowTotal = states.length === 1 || strategy.commonSlope() !== undefined;
    const likeHighPrices = this.game.isAggregative && !leaders.some(heedsContracts);
    return this.hasOneEquilibrium || (this.hasBounds && pricesFollowTotal && likeHighPrices);
  }

  /** Among identical firms each further one earns less, so entry has one equilibrium. */
  private get hasOneEquilibrium(): boolean {
    return this.isRegular && this.candidates.firms.length === 1;
  }

  /** The expected price that firms receive; infinite where none is known. */
  priceWith(entrants: EntryConfiguration, committed: number): number {
    const demand = this.tabulated?.demandWith(entrants) ?? this.gameWith(entrants).residualPrice?.();
    return demand?.at(committed)?.price ?? Infinity;
  }

  /** The candidates' game once the leaders have committed this much in all. */
  after(committed: number): EntryGame {
    const moves = movesMaking(this.game.economy, committed);
    const assess = (entrants: EntryConfiguration): PostEntryProfits | undefined => {
      const known = this.tabulated?.postEntry(entrants, committed);
      if (known) return known;
      const summary = this.gameWith(entrants).summaryAfter(moves);
      return summary && postEntryProfitsOf(this.candidates.firms, summary);
    };
    if (!this.hasBounds || !this.hasManyCandidates) return new EntryGame(this.candidates.counts, assess);
    const bounds = new ConfigurationBounds(this.game.economy, this.candidates, committed);
    const joining = weaklyMemoised((entrants: EntryConfiguration) => new JoiningProfits(bounds, entrants));
    return new EntryGame(this.candidates.counts, assess, joining);
  }

  /** Selects the entry equilibrium with the largest total. `guess` is a configuration that may be close to it. */
  choose(committed: number, guess: EntryConfiguration = this.nobody, entry = this.after(committed)): Choice {
    if (!this.hasOneEquilibrium && this.isListable(entry))
      return {
        found: entry.byEnumeration().reduce(preferred, undefined),
        isProved: !(entry.hasGaps && this.game.economy.industries[0].followers.some(mayJump)),
      };
    let found = entry.byBetterResponses(guess);
    if (this.hasOneEquilibrium && found) return { found, isProved: true };
    if (!this.hasBounds)
      return {
        found: this.skipsProofs && found ? found : preferred(found, entry.byBetterResponses(this.nobody)),
        isProved: false,
      };
    const search = this.searchAt(committed, entry);
    search.toBeat = found;
    for (const better of search.equilibria()) search.toBeat = found = better;
    this.workLeft -= search.bounds.work;
    if (search.isComplete) return { found, isProved: true };
    const guide = this.guide();
    const hint = guide && guide.workLeft > 0 ? guide.choose(committed, found?.entrants).found : undefined;
    return { found: preferred(found, hint && entry.byBetterResponses(hint.entrants)), isProved: false };
  }

  /** An entry equilibrium besides this one, if one is found. */
  another(committed: number, entrants: EntryConfiguration): EntryConfiguration | undefined {
    if (this.hasOneEquilibrium) return undefined;
    const entry = this.after(committed);
    const stable = this.isListable(entry)
      ? entry.byEnumeration()
      : this.hasBounds
        ? this.searchAt(committed, entry).equilibria()
        : [];
    for (const other of stable) if (!isSameConfiguration(other.entrants, entrants)) return other.entrants;
    return undefined;
  }

  private isListable({ size }: EntryGame): boolean {
    return (
      size <=
      (this.hasBounds
        ? FEW_CONFIGURATIONS
        : clamp(MOST_STATES_LISTED / this.game.economy.states.length, FEW_CONFIGURATIONS, MOST_LISTED))
    );
  }

  private searchAt(committed: number, entry: EntryGame): ConfigurationSearch {
    const bounds = new ConfigurationBounds(this.game.economy, this.candidates, committed);
    return new ConfigurationSearch(
      entry,
      bounds,
      Math.max(SEARCH_WORK.atLeast, Math.min(SEARCH_WORK.each, this.workLeft)),
    );
  }
}
