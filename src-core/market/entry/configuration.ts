import type { Firm } from '../../economics/firm';
import { NoAnswer } from '../../support/errors';
import { LIMITS } from '../../support/limits';
import { weaklyMemoised } from '../../support/memo';
import { sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import type { Market } from '../model';

/** How many of each candidate's count are in the market. */
export type EntryConfiguration = readonly number[];

/** Firms that may stay out, in the order of their rows, and how many there are of each. */
export class Candidates {
  readonly firms: Firm[];
  readonly counts: EntryConfiguration;

  constructor(market: Market, among: readonly Firm[]) {
    this.firms = among.filter(({ mayStayOut }) => mayStayOut).sort((a, b) => a.plants[0] - b.plants[0]);
    this.counts = this.entrantsIn(market);
  }

  /** Without bounds on outsiders' profits, each step towards an equilibrium solves a game for every one of them. */
  requireFewEnough(hasBounds: boolean): void {
    const most = hasBounds ? LIMITS.candidates : LIMITS.candidatesWithoutBounds;
    if (this.firms.length <= most) return;
    throw new NoAnswer(
      'limit',
      `${counted(this.firms.length)} rows of firms may stay out, and the limit for this kind of market is ${counted(most)}. Give like firms one row with a count, or keep some of them in.`,
    );
  }

  entrantsIn({ plants }: Market): EntryConfiguration {
    return this.firms.map((firm) => plants[firm.plants[0]].count);
  }

  /** Of each among the market's followers. */
  readonly placesIn = weaklyMemoised(({ followers }: Market): readonly number[] => {
    const places = new Map(followers.map((firm, k) => [firm, k]));
    return this.firms.map((firm) => places.get(firm) ?? NaN);
  });

  /** As `Economy.among` takes them. */
  countsOf(entrants: EntryConfiguration): [Firm, number][] {
    return this.firms.map((firm, k) => [firm, entrants[k]]);
  }
}

export function withCount(entrants: EntryConfiguration, candidate: number, count: number): EntryConfiguration {
  return entrants.map((own, k) => (k === candidate ? count : own));
}

export function isSameConfiguration(a: EntryConfiguration, b: EntryConfiguration): boolean {
  return a.every((count, k) => count === b[k]);
}

/** Whether the first configuration has more firms in the first row where the two differ. */
export function hasEarlierRows(a: EntryConfiguration, b: EntryConfiguration): boolean {
  const first = a.findIndex((count, k) => count !== b[k]);
  return first >= 0 && a[first] > b[first];
}

/** The configurations with each count in a range, and the number of firms in all in another. A search splits these. */
export class ConfigurationSet {
  constructor(
    readonly fewest: number[],
    readonly most: number[],
    public fewestInAll = sum(fewest),
    public mostInAll = sum(most),
  ) {}

  static upTo(counts: EntryConfiguration): ConfigurationSet {
    return new ConfigurationSet(
      counts.map(() => 0),
      [...counts],
    );
  }

  get isSingle(): boolean {
    return isSameConfiguration(this.fewest, this.most);
  }

  /** Makes the ranges agree with one another. False if no configuration is left. */
  tighten(): boolean {
    const { fewest, most } = this;
    const [least, largest] = [sum(fewest), sum(most)];
    this.fewestInAll = Math.max(this.fewestInAll, least);
    this.mostInAll = Math.min(this.mostInAll, largest);
    for (let k = 0; k < fewest.length; k++)
      [fewest[k], most[k]] = [
        Math.max(fewest[k], most[k] - (largest - this.fewestInAll)),
        Math.min(most[k], fewest[k] + (this.mostInAll - least)),
      ];
    return this.fewestInAll <= this.mostInAll && fewest.every((count, k) => count <= most[k]);
  }

  /** The configuration of `size` firms, or as near as there is, that gives its open places to candidates in this order. */
  filled(order: Iterable<number>, size: number): number[] {
    const entrants = this.fewest.slice();
    let open = size - sum(entrants);
    for (const k of order) {
      if (open <= 0) break;
      const added = Math.min(open, this.most[k] - entrants[k]);
      entrants[k] += added;
      open -= added;
    }
    return entrants;
  }

  /** The smaller half first. */
  halvedBySize(): [ConfigurationSet, ConfigurationSet] {
    const { fewest, most, fewestInAll, mostInAll } = this;
    const middle = Math.floor((fewestInAll + mostInAll) / 2);
    return [
      new ConfigurationSet([...fewest], [...most], fewestInAll, middle),
      new ConfigurationSet([...fewest], [...most], middle + 1, mostInAll),
    ];
  }

  /** The half with fewer of that candidate first. */
  halvedBy(candidate: number): [ConfigurationSet, ConfigurationSet] {
    const { fewest, most, fewestInAll, mostInAll } = this;
    const middle = Math.floor((fewest[candidate] + most[candidate]) / 2);
    return [
      new ConfigurationSet([...fewest], [...withCount(most, candidate, middle)], fewestInAll, mostInAll),
      new ConfigurationSet([...withCount(fewest, candidate, middle + 1)], [...most], fewestInAll, mostInAll),
    ];
  }
}
