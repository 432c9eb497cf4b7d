import type { Segment } from '../../economics/firm-cost';
import { CompensatedSum } from '../../support/numbers';
import { countUpTo, sortOrder } from '../../support/sorted';
import type { Producer } from './producer';

/**
 * Under linear demand with net slope b, the price r solves r + b·S(r) = z, where S is the followers' supply and z the
 * price if they made nothing. With broken lines for marginal costs, r and S are broken lines in z, tabulated here.
 */
export class PriceTable {
  /** Piece j starts at `knots[j]`; the first, where nobody supplies, starts at −∞. */
  readonly knots = [-Infinity];
  /** dr/dz on each piece. It is zero while price takers with a flat cost fill up. */
  readonly passThroughs = [1];
  /** The sum of the rises in dr/dz so far. */
  readonly rises = [0];
  private readonly prices = [0];
  private readonly supplies = [0];
  /** dS/dr. */
  private readonly supplyRates = [0];

  constructor(
    followers: readonly Producer[],
    segments: readonly Segment[][],
    readonly demandSlope: number,
  ) {
    // At each level of the price, supply changes its rate or takes a step.
    const [levels, changes, steps]: number[][] = [[], [], []];
    const addEvent = (level: number, change: number, step: number): void => {
      levels.push(level);
      changes.push(change);
      steps.push(step);
    };
    segments.forEach((own, k) => {
      const { copies, conduct = 1 } = followers[k];
      for (const { start, width, marginalCost, slope } of own) {
        const [level, rise] = [marginalCost + conduct * demandSlope * start, slope + conduct * demandSlope];
        const top = level + rise * width;
        if (rise === 0 || top === level) addEvent(level, 0, copies * width);
        else {
          addEvent(level, copies / rise, 0);
          if (width < Infinity) addEvent(top, -copies / rise, 0);
        }
      }
    });
    const supplyRate = new CompensatedSum();
    const order = sortOrder(levels);
    for (let next = 0, open = 0; next < order.length;) {
      const price = levels[order[next]];
      let step = 0;
      for (; levels[order[next]] === price; next++) {
        supplyRate.add(changes[order[next]]);
        open += Math.sign(changes[order[next]]);
        step += steps[order[next]];
      }
      const last = this.knots.length - 1;
      const supply = last === 0 ? 0 : this.supplies[last] + this.supplyRates[last] * (price - this.prices[last]);
      if (step > 0) this.addKnot(price, supply, Infinity);
      if (step === Infinity) break;
      this.addKnot(price, supply + step, open > 0 ? supplyRate.value : 0);
    }
  }

  pieceAt(z: number, known = 1): number {
    return countUpTo(this.knots, z, known) - 1;
  }

  priceOn(piece: number, z: number): number {
    return piece === 0 ? z : this.prices[piece] + this.passThroughs[piece] * (z - this.knots[piece]);
  }

  supplyAt(z: number): number {
    const piece = this.pieceAt(z);
    if (piece === 0) return 0;
    const rate = this.supplyRates[piece];
    return (
      this.supplies[piece] +
      (rate < Infinity ? rate * this.passThroughs[piece] : 1 / this.demandSlope) * (z - this.knots[piece])
    );
  }

  private addKnot(price: number, supply: number, supplyRate: number): void {
    const last = this.knots.length - 1;
    const passThrough = 1 / (1 + this.demandSlope * supplyRate);
    this.knots.push(price + this.demandSlope * supply);
    this.prices.push(price);
    this.supplies.push(supply);
    this.supplyRates.push(supplyRate);
    this.rises.push(this.rises[last] + Math.max(0, passThrough - this.passThroughs[last]));
    this.passThroughs.push(passThrough);
  }
}
