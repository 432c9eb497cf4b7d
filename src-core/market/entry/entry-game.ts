import { best, indices } from '../../support/numbers';
import { hasEarlierRows, withCount, type Lineup } from './lineup';
import type { Prospects } from './prospects';

/** A lineup in which every firm that is in makes a profit, and none that is out would by joining. */
export interface StableLineup {
  lineup: Lineup;
  total: number;
}

/** Totals that differ by less than this share are equal, and the earlier rows then decide. */
export const SAME_TOTAL = 1e-11;

/** Above zero where the first is taken rather than the second. */
export function advantageOf(one: StableLineup, other: StableLineup): number {
  return one.total - other.total + (hasEarlierRows(one.lineup, other.lineup) ? 1 : -1) * SAME_TOTAL * other.total;
}

export function preferred(one: StableLineup | undefined, other: StableLineup | undefined): StableLineup | undefined {
  return !one || (other && advantageOf(other, one) > 0) ? other : one;
}

/** The candidates' choice of whether to be in, once the leaders have moved. It knows of the market only through `assess`. */
export class EntryGame {
  /** Set once some lineup has left the firms in it without an equilibrium. */
  hasGaps = false;
  private readonly known = new Map<string, Prospects | undefined>();

  constructor(
    readonly counts: Lineup,
    private readonly assess: (lineup: Lineup) => Prospects | undefined,
  ) {}

  /** How many lineups there are. */
  get size(): number {
    return this.counts.reduce((size, count) => size * (count + 1), 1);
  }

  prospects(lineup: Lineup): Prospects | undefined {
    const key = lineup.join();
    if (!this.known.has(key)) this.known.set(key, this.assess(lineup));
    const found = this.known.get(key);
    this.hasGaps ||= !found;
    return found;
  }

  /** Infinite where no equilibrium would follow, since nothing then shows that it would rather stay out. */
  profitByJoining(lineup: Lineup, candidate: number): number {
    return this.prospects(withCount(lineup, candidate, lineup[candidate] + 1))?.profits[candidate] ?? Infinity;
  }

  /** Of the poorest candidate that is in. */
  leastProfit(lineup: Lineup): number {
    if (lineup.every((count) => count === 0)) return Infinity;
    const profits = this.prospects(lineup)?.profits;
    return profits ? Math.min(...profits.filter((_, k) => lineup[k] > 0)) : -Infinity;
  }

  /** Those of whom some are out. */
  outsiders(lineup: Lineup): number[] {
    return indices(lineup.length).filter((k) => lineup[k] < this.counts[k]);
  }

  ifStable(lineup: Lineup): StableLineup | undefined {
    const holds =
      this.leastProfit(lineup) > 0 && this.outsiders(lineup).every((k) => this.profitByJoining(lineup, k) <= 0);
    const found = holds ? this.prospects(lineup) : undefined;
    return found && { lineup, total: found.total };
  }

  /** By trying every lineup. */
  listed(): StableLineup[] {
    return this.counts
      .reduce<Lineup[]>(
        (earlier, count) => earlier.flatMap((start) => indices(count + 1).map((own) => [...start, own])),
        [[]],
      )
      .flatMap((lineup) => this.ifStable(lineup) ?? []);
  }

  /** Lets the poorest firm leave, or else the most hopeful join, until none would. That need not end. */
  settledFrom(start: Lineup): StableLineup | undefined {
    const seen = new Set<string>();
    for (let lineup = start; !seen.has(lineup.join()) && seen.size < 4 * start.length + 8;) {
      seen.add(lineup.join());
      const current = lineup;
      const profits = this.prospects(current)?.profits ?? [];
      const loser = best(
        indices(current.length).filter((k) => current[k] > 0 && profits[k] <= 0),
        (k) => -profits[k],
      );
      const joiner = loser === undefined ? this.mostHopeful(current) : undefined;
      if (loser !== undefined)
        lineup = withCount(current, loser, this.mostThatPay(current, loser, 0, current[loser] - 1, 'most'));
      else if (joiner === undefined) return this.ifStable(current);
      else
        lineup = withCount(
          current,
          joiner,
          this.mostThatPay(current, joiner, current[joiner] + 1, this.counts[joiner], 'fewest'),
        );
    }
    return undefined;
  }

  /**
   * How many of a candidate, from `fewest` to `most`, make a profit beside the rest of a lineup. More firms earn less.
   * Where the answer is likely to be `near` one end, the steps grow from there.
   */
  mostThatPay(lineup: Lineup, candidate: number, fewest: number, most: number, near?: 'fewest' | 'most'): number {
    for (let step = near ? 1 : Infinity; fewest < most; step *= 4) {
      const half = Math.ceil((fewest + most) / 2);
      const middle = near === 'most' ? Math.max(half, most + 1 - step) : Math.min(half, fewest + step);
      if (this.profitByJoining(withCount(lineup, candidate, middle - 1), candidate) > 0) fewest = middle;
      else most = middle - 1;
    }
    return fewest;
  }

  private mostHopeful(lineup: Lineup): number | undefined {
    return best(
      this.outsiders(lineup).filter((k) => this.profitByJoining(lineup, k) > 0),
      (k) => this.profitByJoining(lineup, k),
    );
  }
}
