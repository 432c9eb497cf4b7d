import { midpoint } from '../../optimize/scan';
import type { Interval } from '../../support/interval';
import { lazily } from '../../support/memo';
import { best, clamp, sum } from '../../support/numbers';
import type { Market } from '../model';
import { isSameConfiguration, type EntryConfiguration } from './configuration';
import { advantageOf, type EntryEquilibrium } from './entry-game';
import type { Choice, EntryStage } from './entry-stage';
import { edgeOf, stableRange } from './stable-range';

/** A range of what the leaders commit in all. */
export interface EntryInterval extends Interval {
  /** An entry equilibrium throughout, though another may be selected. Absent until the interval is explored. */
  entrants?: EntryConfiguration;
  /** Set where no entry equilibrium was found: the total that was tried, and whether it was shown to have none. */
  gap?: { committed: number; isProved: boolean };
  /** No expected price in it is higher. */
  highestPrice: () => number;
}

export type ExploredInterval = EntryInterval & { entrants: EntryConfiguration };

/** An interval is probed this far inside its ends, as a share of total output, where no firm is indifferent. */
const INSIDE = 1e-9;
/** The map goes on by this share beyond the largest move, which may be just the output that keeps a firm out. */
const OVERHANG = 1e-6;
/** Where entry has no equilibrium, outputs are tried this many to the whole range. */
const GAP_STEPS = 128;
/** Each confirmation that fails narrows the interval in question, and a few suffice. */
const MOST_CONFIRMATIONS = 32;

/** A range about a total that is wide enough for the rounding in a sum of moves. */
function around(committed: number): Interval {
  return { low: committed * (1 - INSIDE / 8), high: committed * (1 + INSIDE / 8) };
}

export function isExplored(interval: EntryInterval): interval is ExploredInterval {
  return interval.entrants !== undefined;
}

/**
 * Who is in, against the leaders' total output. It is worked out only where a search asks. Any entry equilibrium bounds
 * the price from above, since the selected one makes at least as much, so most intervals never need the selection.
 */
export class EntryMap {
  /** In rising order, without gaps. */
  intervals: EntryInterval[];
  private readonly top: number;
  private readonly choices = new Map<number, Choice>();

  constructor(
    readonly stage: EntryStage,
    private guess = stage.nobody,
  ) {
    const { game } = stage;
    const { leaders, reach } = game.economy;
    const moves = game.move === 'none' ? [] : leaders.map(() => 0);
    this.top = Math.min(reach, (1 + OVERHANG) * sum(moves.map((_, leader) => game.largestMove({ leader, moves }))));
    this.intervals = [this.intervalOf(0, this.top)];
  }

  touching({ low, high }: Interval): EntryInterval[] {
    return this.intervals.filter((interval) => interval.low <= high && interval.high >= low && !interval.gap);
  }

  /** Finds an entry equilibrium in the part of an interval that is `wanted`, and how far it holds. */
  explore(interval: EntryInterval, wanted: Interval = interval): void {
    const { stage } = this;
    const [low, high] = [Math.max(interval.low, wanted.low), Math.min(interval.high, wanted.high)];
    const isOpenEnded = low === 0 && stage.game.economy.bounds.isOpen && high > 2 ** 64;
    const at = this.inside(interval, isOpenEnded ? 1 : midpoint(low, high), high - low > 0 ? 0 : high);
    const place = this.intervals.indexOf(interval);
    const guess =
      this.intervals.at(place + 1)?.entrants ?? this.intervals[Math.max(0, place - 1)].entrants ?? this.guess;
    const found = stage.after(at).byBetterResponses(guess) ?? this.choiceAt(at, guess).found;
    if (!found) return this.markGap(interval, at);
    this.guess = found.entrants;
    this.overlay(interval, found, stableRange(stage, found.entrants, at, interval, INSIDE * found.total));
  }

  /** Whether an interval's entrants are those selected at, or just inside, this output. If not, the map is redrawn there. */
  confirm(interval: ExploredInterval, committed: number): { isProved: boolean } | undefined {
    const { stage } = this;
    const { entrants } = interval;
    const at = this.inside(interval, committed, this.totalAt(entrants, committed) ?? interval.high);
    const { found, isProved } = this.choiceAt(at, entrants);
    if (found && isSameConfiguration(found.entrants, entrants)) return { isProved };
    if (!found) {
      this.markGap(interval, at);
      return undefined;
    }

    const slack = INSIDE * found.total;
    const advantage = (made: number): number => {
      const [own, other] = [found.entrants, entrants].map((one) => ({
        entrants: one,
        total: this.totalAt(one, made) ?? NaN,
      }));
      return advantageOf(own, other);
    };
    const { low, high } = stableRange(stage, found.entrants, at, interval, slack);
    const range =
      advantage(at) > 0
        ? { low: edgeOf(advantage, at, low, slack), high: edgeOf(advantage, at, high, slack) }
        : { low, high };
    this.overlay(interval, found, range);
    return undefined;
  }

  /** The interval whose entrants are selected at this output. On a jump it is that with the higher price, which suits every leader. */
  intervalAt(committed: number): (ExploredInterval & { isProved: boolean }) | undefined {
    for (let attempt = 0; attempt < MOST_CONFIRMATIONS; attempt++) {
      const touching = this.touching(around(committed));
      const unknown = touching.find((interval) => !isExplored(interval));
      if (unknown) {
        this.explore(unknown, { low: committed, high: committed });
        continue;
      }
      const explored = touching.filter(isExplored);
      const preferred =
        explored.length > 1
          ? best(explored, ({ entrants }) => this.valueToLeaders(entrants, committed))
          : explored.at(0);
      if (!preferred) return undefined;
      const confirmed = this.confirm(preferred, committed);
      if (confirmed) return { ...preferred, ...confirmed };
    }
    return undefined;
  }

  /** An output at or just beside this one, inside the interval that has a market's entrants. */
  insideAt(committed: number, market: Market): number {
    const entrants = this.stage.candidates.entrantsIn(market);
    const interval = this.touching(around(committed)).find(
      (one) => one.entrants && isSameConfiguration(one.entrants, entrants),
    );
    return interval ? this.inside(interval, committed, this.totalAt(entrants, committed) ?? interval.high) : committed;
  }

  /** Where the followers' own equilibrium may jump at an edge, the edge itself could be read on its wrong side. */
  usable({ low, high }: Interval): Interval {
    const slack = this.stage.isRegular ? 0 : Math.min(2 * INSIDE * high, (high - low) / 2);
    return { low: low > 0 ? low + slack : 0, high: high < this.top ? high - slack : high };
  }

  /** False if that would take more than `mostIntervals`. */
  exploreAll(range: Interval, mostIntervals: number): boolean {
    for (let steps = 0; steps < 2 * mostIntervals && this.touching(range).length <= mostIntervals; steps++) {
      const unknown = this.touching(range).find((interval) => !isExplored(interval));
      if (!unknown) return true;
      this.explore(unknown, range);
    }
    return false;
  }

  private choiceAt(committed: number, guess: EntryConfiguration): Choice {
    let choice = this.choices.get(committed);
    if (!choice) this.choices.set(committed, (choice = this.stage.choose(committed, guess)));
    return choice;
  }

  private inside({ low, high }: Interval, committed: number, total: number): number {
    const slack = Math.min(INSIDE * total, (high - low) / 2);
    return clamp(committed, low > 0 ? low + slack : 0, high - slack);
  }

  private totalAt(entrants: EntryConfiguration, committed: number): number | undefined {
    return this.stage.after(committed).postEntry(entrants)?.total;
  }

  /** To the leaders: the price, or where they will make more in each state, the lack of rival output. */
  private valueToLeaders(entrants: EntryConfiguration, committed: number): number {
    return this.stage.game.residualPrice
      ? this.stage.priceWith(entrants, committed)
      : -(this.totalAt(entrants, committed) ?? Infinity);
  }

  /** Gives a range within an interval these entrants. The rest stays as it was, unless it is too narrow to probe. */
  private overlay(interval: EntryInterval, { entrants, total }: EntryEquilibrium, range: Interval): void {
    const slack = 2 * INSIDE * total;
    const widened = range.high - range.low > slack ? range : { low: range.low - slack, high: range.high + slack };
    const low = widened.low - interval.low > slack ? widened.low : interval.low;
    const high = interval.high - widened.high > slack ? widened.high : interval.high;
    this.replace(interval, this.intervalOf(low, high, entrants));
  }

  private markGap(interval: EntryInterval, at: number): void {
    const reach = (this.stage.game.economy.bounds.isOpen ? GAP_STEPS * at : this.top) / (2 * GAP_STEPS);
    const [low, high] = [Math.max(interval.low, at - reach), Math.min(interval.high, at + reach)];
    const isProved = this.choices.get(at)?.isProved === true;
    this.replace(interval, { ...this.intervalOf(low, high), gap: { committed: at, isProved } });
  }

  private replace(interval: EntryInterval, part: EntryInterval): void {
    const rest = (low: number, high: number): EntryInterval[] =>
      low < high ? [this.intervalOf(low, high, interval.entrants)] : [];
    const { intervals } = this;
    intervals.splice(
      intervals.indexOf(interval),
      1,
      ...rest(interval.low, part.low),
      part,
      ...rest(part.high, interval.high),
    );
    const place = intervals.indexOf(part);
    for (const first of [place, place - 1]) {
      const [a, b] = [first >= 0 ? intervals[first] : undefined, intervals.at(first + 1)];
      if (a?.entrants && b?.entrants && isSameConfiguration(a.entrants, b.entrants))
        intervals.splice(first, 2, this.intervalOf(a.low, b.high, a.entrants));
    }
  }

  private intervalOf(low: number, high: number, entrants?: EntryConfiguration): EntryInterval {
    const highestPrice = lazily(() =>
      this.stage.isRegular && this.stage.game.residualPrice
        ? this.stage.priceWith(entrants ?? this.surelyIn(high), low)
        : Infinity,
    );
    return { low, high, entrants, highestPrice };
  }

  /** Those who make a profit up to this output even beside all other candidates. */
  private surelyIn(committed: number): EntryConfiguration {
    const entry = this.stage.after(committed);
    const { counts } = entry;
    const profits = entry.postEntry(counts)?.profits;
    if (!profits) return this.stage.nobody;
    // How many of a count would pay takes a search of its own, and fewer firms still bound the price.
    return counts.map((count, k) =>
      profits[k] > 0 ? count : this.stage.hasManyCandidates ? 0 : entry.mostThatPay(counts, k, 0, count),
    );
  }
}
