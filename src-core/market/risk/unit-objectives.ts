import { AFTER, BEFORE, kinkAt, type CurvePoint, type Side } from '../../economics/curve';
import type { FirmCost, Reply } from '../../economics/firm-cost';
import type { RiskAttitude } from '../../economics/risk-attitude';
import { product } from '../../support/interval';
import { dot } from '../../support/numbers';
import { kinksAsBreaks } from '../clearing/newton';
import type { OutputObjective } from '../producer';
import type { UnitMargins } from './exposure';
import { firstStationaryOutput, marginalCostSlope, replyWith } from './replies';
import type { RiskAdjustedPrice } from './risk-adjusted-price';

/** The rounding in a mean of prices, as a share of it. */
const SAME_PRICE = 1e-13;

/**
 * Where profit is output times a random margin, less a certain cost, a measure of degree one ranks the states by the total
 * alone. The firm then acts like a neutral one that faces the risk-adjusted price.
 */
export class AdjustedPriceObjective implements OutputObjective {
  readonly hasJumps = false;

  readonly breaks: OutputObjective['breaks'];
  /** A price taker's flat costs, in rising order of the totals at which the risk-adjusted price meets them. */
  private readonly steps: { levels: number[]; totals: number[] };

  constructor(
    private readonly price: RiskAdjustedPrice,
    private readonly cost: FirmCost,
    private readonly conduct: number,
  ) {
    const met = (conduct === 0 ? [...new Set(cost.flatLevels())] : [])
      .sort((a, b) => b - a)
      .flatMap((level) => {
        const total = price.totalAt(level);
        return total === undefined ? [] : { level, total };
      });
    const totals = met.map(({ total }) => total);
    this.steps = { levels: met.map(({ level }) => level), totals };
    // A price taker heeds no slope, so its reply jumps only on a step.
    this.breaks = conduct === 0 ? kinksAsBreaks(totals) : price;
  }

  at(output: number, total: number, side: Side, passThrough = this.conduct): ReturnType<OutputObjective['at']> {
    const { value, slope } = this.price.near(total, side);
    return {
      value: product(output, value) - this.cost.cost(output),
      marginalRevenue: value + product(product(passThrough, output), slope),
    };
  }

  reply(total: number, side: Side, tie: Side): Reply {
    const { cost, conduct } = this;
    const { levels, totals } = this.steps;
    const { value, slope, curvature } = conduct === 0 ? this.price.near(total, side) : this.price.at(total, side);
    const step = kinkAt(totals, total);
    const level =
      step === undefined
        ? levels.find((own) => Math.abs(value - own) <= SAME_PRICE * Math.abs(own))
        : levels[totals.indexOf(step)];
    // On a step it makes its most just before that total, where the price is higher.
    const end = level === undefined || slope === 0 ? tie : side === AFTER ? BEFORE : AFTER;
    const { output, responsiveness, activeSet } = cost.reply(
      level ?? value,
      Math.max(0, product(-slope, conduct)),
      end,
    );
    return {
      output,
      responsiveness: 0,
      outputSlope: product(responsiveness, slope + product(curvature, conduct * output)),
      activeSet,
    };
  }
}

/** The mean margin on a unit, and its risk premium. */
interface Moments {
  mean: CurvePoint;
  premium: CurvePoint;
}

/** With such a profit a measure of degree two, as mean-variance is, takes q·mean − q²·premium, and both depend on the total alone. */
export class QuadraticPremiumObjective implements OutputObjective {
  readonly hasJumps = true;
  /** Of linear margins, at a total of zero. Its expansion is exact. */
  private readonly origin: Moments | undefined;

  constructor(
    private readonly margins: UnitMargins,
    private readonly attitude: RiskAttitude,
    private readonly cost: FirmCost,
    private readonly conduct: number,
    private readonly reach: number,
  ) {
    this.origin = margins.isLinear ? this.measure(0, AFTER) : undefined;
  }

  at(output: number, total: number, side: Side, passThrough = this.conduct): ReturnType<OutputObjective['at']> {
    const moments = this.momentsAt(total, side);
    return {
      value: product(output, moments.mean.value - output * moments.premium.value) - this.cost.cost(output),
      marginalRevenue: marginalRevenueOf(moments, output, passThrough),
    };
  }

  reply(total: number, side: Side): Reply {
    const { cost, conduct, attitude, reach } = this;
    const moments = this.momentsAt(total, side);
    const { mean, premium } = moments;
    const output = firstStationaryOutput(
      (own) => marginalRevenueOf(moments, own, conduct),
      cost,
      attitude,
      total,
      reach,
    );
    return replyWith(cost, output, total, () => {
      const byOutput = conduct * (mean.slope - 2 * output * premium.slope) - 2 * premium.value;
      const byTotal =
        mean.slope - 2 * output * premium.slope + conduct * output * (mean.curvature - output * premium.curvature);
      return -byTotal / (byOutput - marginalCostSlope(cost, output));
    });
  }

  private momentsAt(total: number, side: Side): Moments {
    const { origin } = this;
    return origin
      ? { mean: expanded(origin.mean, total), premium: expanded(origin.premium, total) }
      : this.measure(total, side);
  }

  private measure(total: number, side: Side): Moments {
    const { probabilities } = this.margins;
    const { values, slopes, curvatures } = this.margins.at(total, side);
    const form = (one: Float64Array, other: Float64Array): number =>
      -this.attitude.curvature(one, other, probabilities);
    return {
      mean: {
        value: dot(values, probabilities),
        slope: dot(slopes, probabilities),
        curvature: dot(curvatures, probabilities),
      },
      premium: {
        value: form(values, values) / 2,
        slope: form(values, slopes),
        curvature: form(slopes, slopes) + form(values, curvatures),
      },
    };
  }
}

function expanded({ value, slope, curvature }: CurvePoint, total: number): CurvePoint {
  return { value: value + total * (slope + (total * curvature) / 2), slope: slope + total * curvature, curvature };
}

function marginalRevenueOf({ mean, premium }: Moments, output: number, passThrough: number): number {
  if (output === 0) return mean.value;
  return mean.value - 2 * output * premium.value + product(passThrough * output, mean.slope - output * premium.slope);
}
