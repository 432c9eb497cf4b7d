import { memoisedByList } from '../../support/memo';
import { best, indices } from '../../support/numbers';
import { hasEarlierRows, withCount, type EntryConfiguration } from './configuration';
import type { JoiningProfits } from './joining-profits';
import type { PostEntryProfits } from './post-entry-profits';

/** A free-entry equilibrium: every firm that is in makes a profit, and none that is out would by joining. */
export interface EntryEquilibrium {
  entrants: EntryConfiguration;
  total: number;
}

/** Totals that differ by less than this share are equal, and the earlier rows then decide. */
export const SAME_TOTAL = 1e-11;

/** The selection rule, above zero where it takes the first: the larger total, and then the earlier rows. */
export function advantageOf(one: EntryEquilibrium, other: EntryEquilibrium): number {
  return one.total - other.total + (hasEarlierRows(one.entrants, other.entrants) ? 1 : -1) * SAME_TOTAL * other.total;
}

export function preferred(
  one: EntryEquilibrium | undefined,
  other: EntryEquilibrium | undefined,
): EntryEquilibrium | undefined {
  return !one || (other && advantageOf(other, one) > 0) ? other : one;
}

/** The candidates' choice of whether to be in, once the leaders have moved. It knows the market only through the payoff function `assess`. */
export class EntryGame {
  /** Set once some configuration has left the firms in it without an equilibrium. */
  hasGaps = false;
  readonly postEntry = memoisedByList((entrants) => {
    const found = this.assess(entrants);
    this.hasGaps ||= !found;
    return found;
  });

  constructor(
    readonly counts: EntryConfiguration,
    private readonly assess: (entrants: EntryConfiguration) => PostEntryProfits | undefined,
    /** A quicker way to outsiders' profits, where there is one. */
    private readonly joining?: (entrants: EntryConfiguration) => JoiningProfits,
  ) {}

  /** How many configurations there are. */
  get size(): number {
    return this.counts.reduce((size, count) => size * (count + 1), 1);
  }

  /** Infinite where no equilibrium would follow, since nothing then shows that it would rather stay out. */
  profitByJoining(entrants: EntryConfiguration, candidate: number): number {
    return (
      this.joining?.(entrants).profit(candidate) ??
      this.postEntry(withCount(entrants, candidate, entrants[candidate] + 1))?.profits[candidate] ??
      Infinity
    );
  }

  /** Of the least profitable candidate that is in. */
  leastProfit(entrants: EntryConfiguration): number {
    if (entrants.every((count) => count === 0)) return Infinity;
    const profits = this.postEntry(entrants)?.profits;
    return profits ? Math.min(...profits.filter((_, k) => entrants[k] > 0)) : -Infinity;
  }

  /** Those of whom some are out. */
  outsiders(entrants: EntryConfiguration): number[] {
    return indices(entrants.length).filter((k) => entrants[k] < this.counts[k]);
  }

  /** Whether no outsider would gain by joining. */
  keepsOut(entrants: EntryConfiguration): boolean {
    return this.threats(entrants).every(({ candidate }) => this.profitByJoining(entrants, candidate) <= 0);
  }

  ifEquilibrium(entrants: EntryConfiguration): EntryEquilibrium | undefined {
    const holds = this.leastProfit(entrants) > 0 && this.keepsOut(entrants);
    const found = holds ? this.postEntry(entrants) : undefined;
    return found && { entrants, total: found.total };
  }

  /** By trying every configuration. */
  byEnumeration(): EntryEquilibrium[] {
    return this.counts
      .reduce<EntryConfiguration[]>(
        (earlier, count) => earlier.flatMap((start) => indices(count + 1).map((own) => [...start, own])),
        [[]],
      )
      .flatMap((entrants) => this.ifEquilibrium(entrants) ?? []);
  }

  /** Better-response dynamics: the least profitable firm leaves, or else the most profitable outsider joins. They may cycle. */
  byBetterResponses(start: EntryConfiguration): EntryEquilibrium | undefined {
    const seen = new Set<string>();
    for (let entrants = start; !seen.has(entrants.join()) && seen.size < 4 * start.length + 8;) {
      seen.add(entrants.join());
      const current = entrants;
      const profits = this.postEntry(current)?.profits ?? [];
      const loser = best(
        indices(current.length).filter((k) => current[k] > 0 && profits[k] <= 0),
        (k) => -profits[k],
      );
      const joiner = loser === undefined ? this.mostProfitableOutsider(current) : undefined;
      if (loser !== undefined)
        entrants = withCount(current, loser, this.mostThatPay(current, loser, 0, current[loser] - 1, 'most'));
      else if (joiner === undefined) return this.ifEquilibrium(current);
      else
        entrants = withCount(
          current,
          joiner,
          this.mostThatPay(current, joiner, current[joiner] + 1, this.counts[joiner], 'fewest'),
        );
    }
    return undefined;
  }

  /**
   * How many of a candidate, from `fewest` to `most`, make a profit beside the rest of a configuration. More firms earn less.
   * Where the answer is likely to be `near` one end, the steps grow from there.
   */
  mostThatPay(
    entrants: EntryConfiguration,
    candidate: number,
    fewest: number,
    most: number,
    near?: 'fewest' | 'most',
  ): number {
    for (let step = near ? 1 : Infinity; fewest < most; step *= 4) {
      const half = Math.ceil((fewest + most) / 2);
      const middle = near === 'most' ? Math.max(half, most + 1 - step) : Math.min(half, fewest + step);
      if (this.profitByJoining(withCount(entrants, candidate, middle - 1), candidate) > 0) fewest = middle;
      else most = middle - 1;
    }
    return fewest;
  }

  /** Nothing unless it would gain by joining. */
  mostProfitableOutsider(entrants: EntryConfiguration): number | undefined {
    let [chosen, most]: [number | undefined, number] = [undefined, 0];
    for (const { candidate, bound } of this.threats(entrants)) {
      if (bound < most) break;
      const profit = this.profitByJoining(entrants, candidate);
      if (profit > most) [chosen, most] = [candidate, profit];
    }
    return chosen;
  }

  /** The outsiders who might gain, with upper bounds on their profits, the highest first. */
  private threats(entrants: EntryConfiguration): { candidate: number; bound: number }[] {
    const joining = this.joining?.(entrants);
    return this.outsiders(entrants)
      .map((candidate) => ({ candidate, bound: joining?.upperBound(candidate) ?? Infinity }))
      .filter(({ bound }) => !(bound <= 0))
      .sort((a, b) => b.bound - a.bound || 0);
  }
}
