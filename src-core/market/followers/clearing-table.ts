import { AFTER, BEFORE, kinksBetween, type Side } from '../../economics/curve';
import { bracketedRoot, closerEnd } from '../../optimize/root';
import { boundary } from '../../optimize/scan';
import type { Industry } from './industry';

/** The committed output that makes a total clear: the total less the followers' replies to it. */
interface Row {
  total: number;
  residual: number;
  activeSet: number;
}

/** A total clears if its residual is within this share of it. */
const CLEARED = 1e-12;
/** Replies that flicker with rounding would be split for ever. */
const MOST_JUMPS_IN_A_CELL = 8;

/** For an industry whose first-order conditions may hold at several totals: finds all that a grid separates. */
export class ClearingTable {
  private readonly rows: Row[] = [];

  constructor(
    readonly industry: Industry,
    grid: readonly number[],
  ) {
    const mayJump = industry.followers.some(({ branch }) => branch);
    const kinks = kinksBetween(industry.kinks, 0, Infinity).filter((kink) => kink <= grid[grid.length - 1]);
    const smooth = grid.filter((total) => total < industry.end && !industry.isKink(total));
    for (const total of [...smooth, ...kinks].sort((a, b) => a - b)) {
      const row = this.rowAt(total, BEFORE);
      if (mayJump) this.addJumpsBefore(row);
      this.rows.push(row);
      if (industry.isKink(total)) this.rows.push(this.rowAt(total, AFTER));
    }
  }

  /** In rising order. Some may be jumps in a reply rather than roots, which `allocate` tells. */
  totalsAt(committed: number): number[] {
    const { rows } = this;
    const totals: number[] = [];
    const gapAt = ({ total, residual }: Row): number =>
      Math.abs(residual - committed) <= CLEARED * total ? 0 : residual - committed;
    for (let k = 0; k < rows.length; k++) {
      const [atLow, atHigh] = [k > 0 ? gapAt(rows[k - 1]) : NaN, gapAt(rows[k])];
      if (atHigh === 0 || (atLow * atHigh < 0 && rows[k - 1].total === rows[k].total)) totals.push(rows[k].total);
      else if (atLow * atHigh < 0) {
        const [low, high] = [rows[k - 1].total, rows[k].total];
        const gap = (total: number): number =>
          this.rowAt(total, high - total < total - low ? BEFORE : AFTER).residual - committed;
        totals.push(closerEnd(bracketedRoot(gap, { low, high, atLow, atHigh })));
      }
    }
    return totals;
  }

  private rowAt(total: number, side: Side): Row {
    const { supplied, activeSet } = this.industry.supplyAt(total, side);
    return { total, residual: total - supplied, activeSet: Number.isNaN(supplied) ? -1 : activeSet };
  }

  /** A branch may begin, end or jump inside a cell, and a root can lie on either side of that. */
  private addJumpsBefore(next: Row): void {
    for (let jumps = 0; jumps < MOST_JUMPS_IN_A_CELL; jumps++) {
      const last = this.rows.at(-1);
      if (!last || last.total === 0 || last.activeSet === next.activeSet) return;
      const sideAt = (total: number): Side => (total - last.total < next.total - total ? AFTER : BEFORE);
      const isAsLast = (total: number): boolean => this.rowAt(total, sideAt(total)).activeSet === last.activeSet;
      for (const total of boundary(isAsLast, last.total, next.total)) this.rows.push(this.rowAt(total, sideAt(total)));
    }
  }
}
