import { gridUpTo, type SearchBounds } from '../../search-bounds';
import { allocate } from '../allocation';
import { areBestResponses } from '../deviation';
import type { Industry } from '../industry';
import type { ActiveSets } from './active-sets';
import { ClearingTable } from './clearing-table';

interface StateEquilibrium {
  industry: Industry;
  total: number;
  outputs: number[];
}

/** Even steps of total output in which several solutions are told apart. */
const STEPS = 128;
/** Outputs that differ by less than this share of the total belong to one equilibrium. */
const SAME_OUTPUT = 1e-7;

export function totalsGrid(top: number, { isOpen }: SearchBounds): number[] {
  return gridUpTo(top, STEPS, isOpen);
}

/** The followers' equilibria in a state that may have several, or none. */
export class StateEquilibria {
  private readonly tables: ClearingTable[];

  /** `grid` must separate the solutions of the first-order conditions, and `isEquilibrium` tells the true ones. */
  constructor(
    { industries, breakpoints }: Pick<ActiveSets, 'industries' | 'breakpoints'>,
    grid: readonly number[],
    private readonly isEquilibrium: (industry: Industry, outputs: readonly number[], total: number) => boolean,
  ) {
    this.tables = industries.map((industry) => new ClearingTable(industry, [...grid, ...breakpoints]));
  }

  /** Where nothing is known of the shape of profits. Totals up to `top` are searched. */
  static upTo(top: number, activeSets: ActiveSets, bounds: SearchBounds): StateEquilibria {
    const grid = totalsGrid(Math.min(top, activeSets.industries.at(0)?.end ?? 0), bounds);
    return new StateEquilibria(activeSets, grid, (...found) => areBestResponses(...found, bounds.top));
  }

  /** Solutions of the first-order conditions, by total output; if `isChecked`, only those that no follower would leave. */
  *at(committed: number, isLargestFirst: boolean, isChecked: boolean): Generator<StateEquilibrium, undefined> {
    const sign = isLargestFirst ? -1 : 1;
    const found = this.tables
      .flatMap((table) => table.totalsAt(committed).map((total) => ({ industry: table.industry, total })))
      .sort((a, b) => sign * (a.total - b.total));
    for (const { industry, total } of found) {
      const outputs = allocate(industry, total, committed);
      if (outputs && (!isChecked || this.isEquilibrium(industry, outputs, total))) yield { industry, total, outputs };
    }
  }
}

/** Equal totals still differ if other firms produce them. */
export function differ(one: StateEquilibrium, other: StateEquilibrium): boolean {
  const byFirm = ({ industry, outputs }: StateEquilibrium): Map<string, number> => {
    const made = new Map<string, number>();
    industry.followers.forEach(({ name, copies }, k) => made.set(name, (made.get(name) ?? 0) + copies * outputs[k]));
    return made;
  };
  const theirs = byFirm(other);
  return [...byFirm(one)].some(
    ([name, output]) => Math.abs(output - (theirs.get(name) ?? 0)) > SAME_OUTPUT * one.total,
  );
}
