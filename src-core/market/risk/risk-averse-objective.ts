import { AFTER, BEFORE, pieceAt, type Side } from '../../economics/curve';
import type { Firm } from '../../economics/firm';
import type { FirmCost, Reply } from '../../economics/firm-cost';
import type { Appraisal } from '../../economics/risk-attitude';
import { product } from '../../support/interval';
import { dot } from '../../support/numbers';
import type { OutputObjective } from '../producer';
import { resolutionFor } from '../resolution';
import type { Columns, Exposure } from './exposure';
import { firstStationaryOutput, marginalCostSlope, replyWith } from './replies';

/** A firm's objective at its own output and the total. */
interface Reading extends Appraisal {
  prices: Columns;
  costShocks: Columns | undefined;
}

/** The two sides of a reply are read this share of it away. */
const BESIDE = 1e-9;
/** Among many states, a reply's slope is that of its chord over this share of the total, which passes many changes of rank. */
const CHORD = 0.01;
const MOST_REPLIES_KEPT = 2 ** 12;

/**
 * A firm that chooses one output for all states, and weighs them by its attitude to risk. This serves where its cost shocks
 * are not the same on each unit, or it holds contracts, so that the weights depend on its output as well as on the total.
 */
export class RiskAverseObjective implements OutputObjective {
  readonly hasJumps = true;
  private likely: Float64Array | undefined;
  private readonly replies = new Map<number, Reply>();

  constructor(
    private readonly exposure: Exposure,
    private readonly firm: Pick<Firm, 'attitude' | 'conduct' | 'contracted'>,
    private readonly cost: FirmCost,
    private readonly reach: number,
  ) {}

  at(
    output: number,
    total: number,
    side: Side,
    passThrough = this.firm.conduct,
  ): { value: number; marginalRevenue: number } {
    const reading = this.read(output, total, side);
    return {
      value: reading.value - this.cost.cost(output),
      marginalRevenue: marginalRevenueOf(reading, product(passThrough, output - this.firm.contracted)),
    };
  }

  reply(total: number, side: Side): Reply {
    const { replies, cost } = this;
    let reply = replies.get(side * total);
    if (reply) return reply;
    const output = this.outputAt(total, side);
    reply = replyWith(cost, output, total, () => this.slopeAt(output, total, side));
    if (replies.size > MOST_REPLIES_KEPT) replies.clear();
    replies.set(side * total, reply);
    return reply;
  }

  private outputAt(total: number, side: Side): number {
    const { cost, reach } = this;
    const { conduct, attitude, contracted } = this.firm;
    const marginalRevenue = (output: number, own: Side): number =>
      marginalRevenueOf(this.read(output, total, side, own), conduct * (output - contracted));
    return firstStationaryOutput(marginalRevenue, cost, attitude, total, reach);
  }

  /** d(output)/d(total), by the implicit function theorem on the first-order condition. */
  private slopeAt(output: number, total: number, side: Side): number {
    const { cost } = this;
    const { conduct, attitude, contracted } = this.firm;
    const exposed = output - contracted;
    const { probabilities } = this.exposure;
    const here = this.read(output * (1 + BESIDE), total, side);
    const { prices, costShocks, weights } = here;
    const margins = prices.values.map((price, k) => price - (costShocks?.slopes[k] ?? 0));
    if (attitude.isPolyhedral) {
      const chord =
        costShocks && !resolutionFor(probabilities.length).followsKinks ? this.chordAt(total, side) : undefined;
      if (chord !== undefined) return chord;
      // Where two states change rank just here, the output follows the line on which they tie.
      const changes = this.read(output * (1 - BESIDE), total, side).weights.map((weight, k) => weights[k] - weight);
      const byOutput = dot(changes, margins);
      if (Math.abs(byOutput) > BESIDE * Math.abs(prices.values[0]))
        return (-exposed * dot(changes, prices.slopes)) / byOutput;
    }
    const gains = margins.map((margin, k) => margin + conduct * exposed * prices.slopes[k]);
    const byOutput =
      conduct * dot(weights, prices.slopes) -
      marginalCostSlope(cost, output) -
      (costShocks ? dot(weights, costShocks.curvatures) : 0) +
      attitude.curvature(margins, gains, probabilities);
    const byTotal =
      dot(weights, prices.slopes) +
      conduct * exposed * dot(weights, prices.curvatures) +
      product(exposed, attitude.curvature(prices.slopes, gains, probabilities));
    return -byTotal / byOutput;
  }

  /** Nothing if the reply meets a bound or a step on the way. */
  private chordAt(total: number, side: Side): number | undefined {
    const { kinks, capacity } = this.cost;
    const [low, high] = [1 - CHORD, 1 + CHORD].map((share) => this.outputAt(share * total, side));
    const [least, most] = [Math.min(low, high), Math.max(low, high)];
    const isSmooth = least > 0 && most < capacity && pieceAt(kinks, least, BEFORE) === pieceAt(kinks, most, AFTER);
    return isSmooth ? (high - low) / (2 * CHORD * total) : undefined;
  }

  /** Before the expected cost, which is the same in every state and would only blur their ranks. */
  private read(output: number, total: number, side: Side, costSide = side): Reading {
    const { exposure, cost } = this;
    const { attitude, contracted } = this.firm;
    const exposed = output - contracted;
    const prices = exposure.pricesAt(total, side);
    const costShocks = exposure.costShocks(cost, output, costSide);
    const [received, spent] = [prices.values, costShocks?.values];
    const profits = new Float64Array(received.length);
    for (let k = 0; k < profits.length; k++) profits[k] = exposed * received[k] - (spent ? spent[k] : 0);
    // With nothing exposed every state ties, and the weights that they leave behind would say nothing.
    const appraisal = attitude.appraise(profits, exposure.probabilities, exposed !== 0 ? this.likely : undefined);
    if (exposed !== 0) this.likely = appraisal.weights;
    return { ...appraisal, prices, costShocks };
  }
}

function marginalRevenueOf({ weights, prices, costShocks }: Reading, priceEffect: number): number {
  return (
    dot(weights, prices.values) +
    product(priceEffect, dot(weights, prices.slopes)) -
    (costShocks ? dot(weights, costShocks.slopes) : 0)
  );
}
