import { AFTER, BEFORE, type Side } from '../../../economics/curve';
import { bracketedRoot, closerEnd } from '../../../optimize/root';
import type { Industry } from '../industry';

/** The committed output that makes a total clear: the total less the followers' replies to it. */
interface Row {
  total: number;
  residual: number;
}

/** A total clears if its residual is within this share of it. */
const CLEARED = 1e-12;

/** For an industry whose first-order conditions may hold at several totals: finds all that a grid separates. */
export class ClearingTable {
  private readonly rows: Row[] = [];

  constructor(
    readonly industry: Industry,
    grid: readonly number[],
  ) {
    const top = Math.max(...grid);
    const breaks = industry.listedBreaks(top);
    const smooth = grid.filter((total) => total < industry.end && !industry.isBreak(total));
    for (const total of [...smooth, ...breaks].sort((a, b) => a - b)) {
      this.rows.push(this.rowAt(total, BEFORE));
      if (industry.isBreak(total)) this.rows.push(this.rowAt(total, AFTER));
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
    return { total, residual: total - this.industry.supplyAt(total, side).supplied };
  }
}
