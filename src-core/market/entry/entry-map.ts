import { midpoint } from '../../optimize/scan';
import type { Interval } from '../../support/interval';
import { lazily } from '../../support/memo';
import { best, clamp, sum } from '../../support/numbers';
import type { Market } from '../model';
import { advantageOf, type StableLineup } from './entry-game';
import type { Choice, EntryStage } from './entry-stage';
import { isSameLineup, type Lineup } from './lineup';
import { edgeOf, stableRange } from './stable-range';

/** A range of what the leaders commit in all. */
export interface Stretch extends Interval {
  /** One that is stable throughout, though another may be taken. Absent until the stretch is explored. */
  lineup?: Lineup;
  /** Set where no stable lineup was found. */
  isVoid?: boolean;
  /** No expected price in it is higher. */
  highestPrice: () => number;
}

export type ExploredStretch = Stretch & { lineup: Lineup };

/** A stretch is asked about this far inside its ends, as a share of total output, where no firm is indifferent. */
const INSIDE = 1e-9;
/** The map goes on by this share beyond the largest move, which may be just the output that keeps a firm out. */
const OVERHANG = 1e-6;
/** Where no lineup is stable, outputs are tried this many to the whole range. */
const VOID_STEPS = 128;
/** Each confirmation that fails narrows the stretch in question, and a few suffice. */
const MOST_CONFIRMATIONS = 32;

/** Wide enough for the rounding in a sum of moves. */
function around(committed: number): Interval {
  return { low: committed * (1 - INSIDE / 8), high: committed * (1 + INSIDE / 8) };
}

export function isExplored(stretch: Stretch): stretch is ExploredStretch {
  return stretch.lineup !== undefined;
}

/**
 * Who is in, against the leaders' total output. It is drawn only where a search asks. A stable lineup bounds the
 * price from above, since the one that is taken makes at least as much, so most stretches never need the exact choice.
 */
export class EntryMap {
  /** In rising order, without gaps. */
  stretches: Stretch[];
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
    this.stretches = [this.stretchOf(0, this.top)];
  }

  touching({ low, high }: Interval): Stretch[] {
    return this.stretches.filter((stretch) => stretch.low <= high && stretch.high >= low && !stretch.isVoid);
  }

  /** Finds a stable lineup in the part of a stretch that is `wanted`, and how far it holds. */
  explore(stretch: Stretch, wanted: Interval = stretch): void {
    const { stage } = this;
    const [low, high] = [Math.max(stretch.low, wanted.low), Math.min(stretch.high, wanted.high)];
    const isOpenEnded = low === 0 && stage.game.economy.bounds.isOpen && high > 2 ** 64;
    const at = this.inside(stretch, isOpenEnded ? 1 : midpoint(low, high), high - low > 0 ? 0 : high);
    const place = this.stretches.indexOf(stretch);
    const guess = this.stretches.at(place + 1)?.lineup ?? this.stretches[Math.max(0, place - 1)].lineup ?? this.guess;
    const found = stage.after(at).settledFrom(guess) ?? this.choiceAt(at, guess).found;
    if (!found) return this.markVoid(stretch, at);
    this.guess = found.lineup;
    this.overlay(stretch, found, stableRange(stage, found.lineup, at, stretch, INSIDE * found.total));
  }

  /** Whether a stretch's lineup is the one taken at, or just inside, this output. If not, the map is redrawn there. */
  confirm(stretch: ExploredStretch, committed: number): { isProved: boolean } | undefined {
    const { stage } = this;
    const { lineup } = stretch;
    const at = this.inside(stretch, committed, this.totalAt(lineup, committed) ?? stretch.high);
    const { found, isProved } = this.choiceAt(at, lineup);
    if (found && isSameLineup(found.lineup, lineup)) return { isProved };
    if (!found) {
      this.markVoid(stretch, at);
      return undefined;
    }

    const slack = INSIDE * found.total;
    const advantage = (made: number): number => {
      const [own, other] = [found.lineup, lineup].map((one) => ({
        lineup: one,
        total: this.totalAt(one, made) ?? NaN,
      }));
      return advantageOf(own, other);
    };
    const { low, high } = stableRange(stage, found.lineup, at, stretch, slack);
    const range =
      advantage(at) > 0
        ? { low: edgeOf(advantage, at, low, slack), high: edgeOf(advantage, at, high, slack) }
        : { low, high };
    this.overlay(stretch, found, range);
    return undefined;
  }

  /** The stretch whose lineup is taken at this output. On a jump it is that with the higher price, which suits every leader. */
  stretchAt(committed: number): (ExploredStretch & { isProved: boolean }) | undefined {
    for (let attempt = 0; attempt < MOST_CONFIRMATIONS; attempt++) {
      const touching = this.touching(around(committed));
      const unknown = touching.find((stretch) => !isExplored(stretch));
      if (unknown) {
        this.explore(unknown, { low: committed, high: committed });
        continue;
      }
      const explored = touching.filter(isExplored);
      const dearest =
        explored.length > 1 ? best(explored, ({ lineup }) => this.appealOf(lineup, committed)) : explored.at(0);
      if (!dearest) return undefined;
      const confirmed = this.confirm(dearest, committed);
      if (confirmed) return { ...dearest, ...confirmed };
    }
    return undefined;
  }

  /** An output at or just beside this one, inside the stretch of a market's lineup. */
  insideAt(committed: number, market: Market): number {
    const lineup = this.stage.candidates.lineupIn(market);
    const stretch = this.touching(around(committed)).find((one) => one.lineup && isSameLineup(one.lineup, lineup));
    return stretch ? this.inside(stretch, committed, this.totalAt(lineup, committed) ?? stretch.high) : committed;
  }

  /** Where the followers' own equilibrium may jump at an edge, the edge itself could be read on its wrong side. */
  usable({ low, high }: Interval): Interval {
    const slack = this.stage.isRegular ? 0 : Math.min(2 * INSIDE * high, (high - low) / 2);
    return { low: low > 0 ? low + slack : 0, high: high < this.top ? high - slack : high };
  }

  /** False if that would take more than `mostStretches`. */
  exploreAll(range: Interval, mostStretches: number): boolean {
    for (let steps = 0; steps < 2 * mostStretches && this.touching(range).length <= mostStretches; steps++) {
      const unknown = this.touching(range).find((stretch) => !isExplored(stretch));
      if (!unknown) return true;
      this.explore(unknown, range);
    }
    return false;
  }

  private choiceAt(committed: number, guess: Lineup): Choice {
    let choice = this.choices.get(committed);
    if (!choice) this.choices.set(committed, (choice = this.stage.choose(committed, guess)));
    return choice;
  }

  private inside({ low, high }: Interval, committed: number, total: number): number {
    const slack = Math.min(INSIDE * total, (high - low) / 2);
    return clamp(committed, low > 0 ? low + slack : 0, high - slack);
  }

  private totalAt(lineup: Lineup, committed: number): number | undefined {
    return this.stage.after(committed).prospects(lineup)?.total;
  }

  /** To the leaders: the price, or where they will make more in each state, the lack of rival output. */
  private appealOf(lineup: Lineup, committed: number): number {
    return this.stage.game.residualPrice
      ? this.stage.priceWith(lineup, committed)
      : -(this.totalAt(lineup, committed) ?? Infinity);
  }

  /** What is left of the stretch on either side stays as it was, unless it is too narrow to ask about. */
  private overlay(stretch: Stretch, { lineup, total }: StableLineup, range: Interval): void {
    const slack = 2 * INSIDE * total;
    const widened = range.high - range.low > slack ? range : { low: range.low - slack, high: range.high + slack };
    const low = widened.low - stretch.low > slack ? widened.low : stretch.low;
    const high = stretch.high - widened.high > slack ? widened.high : stretch.high;
    this.replace(stretch, this.stretchOf(low, high, lineup));
  }

  private markVoid(stretch: Stretch, at: number): void {
    const reach = (this.stage.game.economy.bounds.isOpen ? VOID_STEPS * at : this.top) / (2 * VOID_STEPS);
    const [low, high] = [Math.max(stretch.low, at - reach), Math.min(stretch.high, at + reach)];
    this.replace(stretch, { ...this.stretchOf(low, high), isVoid: true });
  }

  private replace(stretch: Stretch, part: Stretch): void {
    const rest = (low: number, high: number): Stretch[] =>
      low < high ? [this.stretchOf(low, high, stretch.lineup)] : [];
    const { stretches } = this;
    stretches.splice(
      stretches.indexOf(stretch),
      1,
      ...rest(stretch.low, part.low),
      part,
      ...rest(part.high, stretch.high),
    );
    const place = stretches.indexOf(part);
    for (const first of [place, place - 1]) {
      const [a, b] = [first >= 0 ? stretches[first] : undefined, stretches.at(first + 1)];
      if (a?.lineup && b?.lineup && isSameLineup(a.lineup, b.lineup))
        stretches.splice(first, 2, this.stretchOf(a.low, b.high, a.lineup));
    }
  }

  private stretchOf(low: number, high: number, lineup?: Lineup): Stretch {
    const highestPrice = lazily(() =>
      this.stage.isRegular && this.stage.game.residualPrice
        ? this.stage.priceWith(lineup ?? this.surelyIn(high), low)
        : Infinity,
    );
    return { low, high, lineup, highestPrice };
  }

  /** Those who make a profit up to this output even beside all other candidates. */
  private surelyIn(committed: number): Lineup {
    const entry = this.stage.after(committed);
    const { counts } = entry;
    return entry.prospects(counts)
      ? counts.map((count, k) => entry.mostThatPay(counts, k, 0, count))
      : this.stage.nobody;
  }
}
