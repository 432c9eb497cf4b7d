import { clamp } from '../../support/numbers';
import { bestDeviation, isEquilibrium } from '../followers/deviation';
import type { Economy, Play } from '../economy';
import type { Extent } from './search-bounds';
import { mixStretch, type Firm } from '../../economics/firm';
import type { Conduct, Industry } from '../followers/industry';
import type { Course, Point } from './search';

/** What the leader's profit comes to, from its expected price and that price's response to its position. */
function leaderPoint(
  leader: Firm | undefined,
  output: number,
  outputSlope: number,
  price: number,
  priceSlope: number,
): Pick<Point, 'profit' | 'slope' | 'margin' | 'regime'> {
  if (!leader) return { profit: 0, slope: NaN, margin: 0, regime: 0 };
  if (!(output >= 0 && output <= leader.capacity)) return { profit: -Infinity, slope: NaN, margin: 0, regime: 0 };
  const dispatch = leader.produce(output);
  const margin = price - dispatch.level;
  return {
    profit: (output === 0 ? 0 : output * price) - leader.costOf(dispatch),
    slope: outputSlope * margin + (output === 0 ? 0 : output * priceSlope),
    margin,
    regime: dispatch.stretch,
  };
}

function withLeader(
  industry: Industry,
  leader: Firm | undefined,
  total: number,
  output: number,
  conduct: Conduct,
): Float64Array {
  const outputs = industry.outputsAt(total, output, conduct);
  if (leader) leader.produce(output).outputs.forEach((own, k) => (outputs[leader.plants[k].row] = own));
  return industry.snap(outputs, total);
}

/**
 * When all commit, the curve is traced by total output: the followers' replies to a total need no
 * equation solved, and the leader makes the rest. `guard` also tests each point for deviations.
 */
export function courseByTotal(industry: Industry, leader: Firm | undefined, guard?: Extent): Course {
  const isConvex = leader?.plants.every((plant) => plant.slope >= 0) ?? false;
  const course: Course = {
    industry,
    weights: [1],
    at(total, given) {
      const { price, steepness, supplied, suppliedSlope, regime, roughness } = industry.respond(total, 'cournot');
      const output = Number.isFinite(price) ? (given ?? total - supplied) : NaN;
      const own = leaderPoint(leader, output, 1 - suppliedSlope, price, -steepness);
      const point = {
        course,
        position: total,
        output,
        ...own,
        regime: mixStretch(regime, own.regime),
        isEquilibrium: true,
        roughness: isConvex ? roughness : NaN,
      };
      if (guard && output >= 0 && output <= (leader?.capacity ?? 0)) {
        const [outputs] = course.play(point);
        const made = output + industry.followers.reduce((all, firm) => all + firm.copies * firm.outputIn(outputs), 0);
        point.isEquilibrium =
          Math.abs(made - total) <= 1e-9 * total && isEquilibrium(bestDeviation(industry, outputs, total, guard));
      }
      return point;
    },
    bestWithin(a, b) {
      const [least, most] = [Math.min(a.output, b.output), Math.max(a.output, b.output)];
      const inside = leader ? clamp(leader.reply(industry.price(a.position), 0, most).total, least, most) : least;
      return [inside, least, most].reduce((kept, output) =>
        course.at(a.position, output).profit > course.at(a.position, kept).profit ? output : kept,
      );
    },
    play: ({ position, output }) => [withLeader(industry, leader, position, output, 'cournot')],
  };
  return course;
}

/** What the leader can expect from committing to an output, when followers then see the state. */
export class Commitment {
  private readonly totals: Float64Array;

  constructor(
    private readonly economy: Economy,
    private readonly conduct: Conduct,
  ) {
    this.totals = new Float64Array(economy.states.length);
  }

  /** Expectations of the price, its fall per unit of total output, that fall times the total, and its slope in the leader's output. */
  expect(output: number): { price: number; steepness: number; drag: number; priceSlope: number; regime: number } {
    const expected = { price: 0, steepness: 0, drag: 0, priceSlope: 0, regime: 0 };
    this.economy.states.forEach(({ industry, weight }, s) => {
      const { total, price, steepness, supplied, suppliedSlope, regime } = industry.clear(
        output,
        this.conduct,
        this.totals[s] || this.totals[s - 1] || 0,
      );
      this.totals[s] = total;
      // Where the followers' replies jump, they absorb a change in the leader's output and the price holds.
      const isPinned = Math.abs(output + supplied - total) > 1e-9 * total;
      expected.price += weight * price;
      expected.steepness += weight * steepness;
      expected.drag += weight * steepness * total;
      expected.priceSlope -= isPinned ? 0 : (weight * steepness) / (1 - suppliedSlope);
      expected.regime = mixStretch(expected.regime, isPinned ? -1 : regime);
    });
    return expected;
  }

  play(output: number): Play {
    this.expect(output);
    return this.economy.states.map(({ industry }, s) =>
      withLeader(industry, this.economy.leader, this.totals[s], output, this.conduct),
    );
  }
}

/** When followers observe the shocks, the curve is traced by the leader's own output. */
export function courseByOutput(economy: Economy): Course {
  const commitment = new Commitment(economy, 'cournot');
  const course: Course = {
    weights: economy.states.map(({ weight }) => weight),
    at(position, output = position) {
      const { price, priceSlope, regime } = commitment.expect(output);
      const own = leaderPoint(economy.leader, output, 1, price, priceSlope);
      return {
        course,
        position,
        output: Number.isFinite(price) ? output : NaN,
        ...own,
        regime: mixStretch(regime, own.regime),
        isEquilibrium: true,
      };
    },
    bestWithin: (a) => a.output,
    play: ({ output }) => commitment.play(output),
  };
  return course;
}
