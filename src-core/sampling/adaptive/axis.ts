import { memoisedByList } from '../../support/memo';
import { clamp, indices, spaced } from '../../support/numbers';
import type { Distribution } from '../distributions';
import { mapNodes, piecewiseRule, reducedRule, type Rule } from '../gauss';
import { normalCdf, normalQuantile } from '../normal';
import { isHeavyTailed } from '../stretch';

/** Normal scores: rules cover all but 1e-15 of the probability, and breaks are sought in all but 1e-6. */
const REACH = { rule: 8, probe: 4.75 };
/** Nodes in proportion to the cube root of a normal density minimise the error from a kink at an unknown place. */
const TAIL_STRETCH = Math.sqrt(3);
const NODES_PER_PANEL = 4;
/** The normal score near which a shifted rule's last panel begins. Much rarer states are often ones with no answer. */
const LAST_PANEL = 3;
/** A panel's moments come from this many points in each stretch of normal scores. */
const FINE = { points: 12, width: 1.5 };

/** One continuous shock, as a line of positions from 0 to 1. */
export class Axis {
  private readonly panel = memoisedByList(([from, to, count]) => this.gaussRule(from, to, count));

  constructor(
    private readonly distribution: Distribution,
    private readonly stretch = distribution.max - distribution.min === Infinity ? TAIL_STRETCH : 1,
    /** Rules are exact for polynomials in the shock, unless those have such heavy tails that its normal score serves better. */
    private readonly usesScore = isHeavyTailed(distribution),
    private readonly reach = REACH.rule,
  ) {}

  /** For a shifted rule of so many nodes. Its last panel is wide, and only a rule in the shock itself keeps a heavy tail's moments. */
  static reaching(distribution: Distribution, nodes: number): Axis {
    const stretch = LAST_PANEL / normalQuantile(1 - 1 / (nodes / 2 + 1));
    // A lognormal's third moment comes from scores around three times its sdlog.
    const reach = REACH.rule + (distribution.simple?.isLog ? 3 * distribution.simple.scale : 0);
    return new Axis(distribution, clamp(stretch, 1, new Axis(distribution).stretch), false, reach);
  }

  /**
   * Two nodes in each of some equal panels, whose inner ends are all moved by a `shift` from 0 to 1. Every such rule is exact
   * for cubics, and over random shifts its error at a kink or a jump averages out. It is also cut at some normal scores.
   */
  shiftedRule(nodes: number, shift: number, scores: number[] = []): Rule {
    const panels = nodes / 2;
    const inner = indices(panels - 1).map((k) => (k + 0.5 + shift) / panels);
    const { simple, quantile } = this.distribution;
    if (simple?.base === 'uniform')
      return mapNodes(
        piecewiseRule(() => 1, [0, ...inner, 1], 2),
        quantile,
      );
    return this.between([0, ...inner, ...scores.map((z) => normalCdf(z / this.stretch)), 1], () => 2);
  }

  valueAt(position: number): number {
    return this.distribution.atScore(this.scoreAt(position, REACH.probe));
  }

  /** A composite Gauss rule of about so many nodes, and a few more wherever a panel is cut. `fewest` is by piece. */
  rule(nodes: number, cuts: readonly number[] = [], fewest: (from: number, to: number) => number = () => 2): Rule {
    return this.between([...spaced(0, 1, Math.round(nodes / NODES_PER_PANEL) + 1), ...cuts], (from, to) =>
      Math.max(fewest(from, to), Math.ceil(nodes * (to - from) - 0.25)),
    );
  }

  private between(cuts: number[], countIn: (from: number, to: number) => number): Rule {
    const ends = [...new Set(cuts)].sort((a, b) => a - b);
    const parts = indices(ends.length - 1).map((k) =>
      this.panel([ends[k], ends[k + 1], countIn(ends[k], ends[k + 1])]),
    );
    return { nodes: parts.flatMap((part) => part.nodes), weights: parts.flatMap((part) => part.weights) };
  }

  private scoreAt(position: number, reach: number): number {
    return clamp(this.stretch * normalQuantile(position), -reach, reach);
  }

  /** Its weights add up to the probability between the two positions. */
  private gaussRule(from: number, to: number, count: number): Rule {
    const { atScore } = this.distribution;
    const [low, high] = [this.scoreAt(from, this.reach), this.scoreAt(to, this.reach)];
    const probability = low > 0 ? normalCdf(-low) - normalCdf(-high) : normalCdf(high) - normalCdf(low);
    if (!(probability > 0)) return { nodes: [], weights: [] };
    const breaks = spaced(low, high, Math.ceil((high - low) / FINE.width) + 1);
    const scores = piecewiseRule((z) => Math.exp((-z * z) / 2), breaks, Math.max(FINE.points, 2 * count));
    const fine = this.usesScore ? scores : mapNodes(scores, atScore);

    // Stieltjes's procedure keeps its digits on the unit interval, however thin the piece.
    const [start, width] = [fine.nodes[0], fine.nodes[fine.nodes.length - 1] - fine.nodes[0]];
    const isPoint = width <= 1e-12 * Math.abs(start);
    const unit = isPoint
      ? { nodes: [0], weights: [1] }
      : reducedRule(
          mapNodes(fine, (node) => (node - start) / width),
          count,
        );
    const { nodes, weights } = mapNodes(unit, (node) => start + width * node);
    return { nodes: this.usesScore ? nodes.map(atScore) : nodes, weights: weights.map((share) => share * probability) };
  }
}
