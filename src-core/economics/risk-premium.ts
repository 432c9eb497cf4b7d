import { plus, scaled, type Interval } from '../support/interval';
import type { Side } from './curve';
import type { FirmCost, Reply, ReplyBounds, Segment } from './firm-cost';
import type { PlantCost } from './plant-cost';

/**
 * Where the shocks only add to a firm's margin on each unit, its attitude to risk acts exactly like a further cost:
 * `perUnit·q` for a premium of degree one, and `rise·q²/2` for one of degree two. Revenue less this cost is then the firm's objective.
 */
export class WithRiskPremium implements FirmCost {
  readonly plants: readonly PlantCost[];
  readonly weights: readonly number[];
  readonly capacity: number;
  readonly fixed: number;
  readonly isConvex: boolean;

  constructor(
    private readonly real: FirmCost,
    private readonly perUnit: number,
    private readonly rise: number,
  ) {
    ({
      plants: this.plants,
      weights: this.weights,
      capacity: this.capacity,
      fixed: this.fixed,
      isConvex: this.isConvex,
    } = real);
  }

  get kinks(): readonly number[] {
    return this.real.kinks;
  }

  marginalPremium(output: number): number {
    return this.perUnit + this.rise * output;
  }

  segments(): Segment[] | undefined {
    return this.real.segments()?.map((segment) => ({
      ...segment,
      marginalCost: segment.marginalCost + this.marginalPremium(segment.start),
      slope: segment.slope + this.rise,
    }));
  }

  flatLevels(): number[] {
    return this.rise > 0 ? [] : this.real.flatLevels().map((level) => level + this.perUnit);
  }

  cost(output: number): number {
    return this.real.cost(output) + output * this.marginalPremium(output / 2);
  }

  marginalCost(output: number, side: Side): number {
    return this.real.marginalCost(output, side) + this.marginalPremium(output);
  }

  marginalCostWithin(low: number, high: number): Interval {
    return plus(this.real.marginalCostWithin(low, high), scaled({ low, high }, this.rise, this.perUnit));
  }

  reply(price: number, demandSlope: number, side: Side): Reply {
    return this.real.reply(price - this.perUnit, demandSlope + this.rise, side);
  }

  replyBounds(price: Interval, demandSlope: Interval): ReplyBounds {
    return this.real.replyBounds(scaled(price, 1, -this.perUnit), scaled(demandSlope, 1, this.rise));
  }

  dispatch(output: number): number[] {
    return this.real.dispatch(output);
  }
}
