import { indices } from '../../support/numbers';
import { normal } from '../distributions';
import type { Rule } from '../gauss';
import { gaussSample } from '../quadrature';
import { forEachPoint, storedSample, type Sample } from '../sample';
import { applyCopula, heldShocks, type Shocks } from '../shocks';
import { Axis } from './axis';
import { breaksOn, type BreakSearch } from './breaks';

/** A number for each point, equal between points at which the same constraints bind. */
export type ActiveSets = (points: Sample) => number[];

/** How a rule follows the breaks of its integrand. */
export interface Adaptation extends BreakSearch {
  activeSets: ActiveSets;
  /** The width and the nodes of a thin piece on each side of a break, which serve if the break moves a little. */
  margin: { width: number; nodes: number };
}

interface Point {
  /** By shock. A correlated one has its independent normal score. */
  values: number[];
  weight: number;
}

/** Margins differ from line to line by multiples of this, so that their nodes do not all lie equally far from the break. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * Iterated Gauss rules over the continuous shocks, in every state of the discrete ones. Each line is cut where the active
 * set changes. The integral over inner shocks breaks where such a cut leaves their range, so an outer shock takes the
 * breaks on the edges along it (Saye 2015).
 */
export class NestedRule {
  /** The outermost first. */
  private readonly axes: { shock: number; axis: Axis }[];
  private readonly states: Point[] = [];

  constructor(private readonly shocks: Shocks) {
    const { used, linked, distributions } = shocks;
    const isDiscrete = (shock: number): boolean => distributions[shock].isDiscrete;
    this.axes = used
      .filter((shock) => !isDiscrete(shock))
      .map((shock) => ({ shock, axis: new Axis(linked.includes(shock) ? normal(0, 1) : distributions[shock]) }))
      .reverse();
    forEachPoint(gaussSample({ ...shocks, used: used.filter(isDiscrete), linked: [] }, 0), (values, weight) =>
      this.states.push({ values: [...values], weight }),
    );
  }

  /** A product of rules with so many nodes for each shock. */
  plain(nodes: number): Sample {
    return this.sampleOf(
      this.axes.reduce((points, { shock, axis }) => {
        const rule = axis.rule(nodes);
        return points.flatMap((point) => along(point, shock, rule));
      }, this.states),
    );
  }

  /** The same, cut at the breaks. Nothing if there are too many. */
  adapted(nodes: number, adaptation: Adaptation): { sample: Sample; breaks: number } | undefined {
    let [points, count] = [this.states, 0];
    for (const [depth, { shock, axis }] of this.axes.entries()) {
      const edges = this.edgesWithin(depth);
      const starts = points.flatMap((point) => edges.map((edge) => Object.assign([...point.values], edge)));
      const breaks = breaksOn(
        starts.length,
        (probes) =>
          adaptation.activeSets(
            this.sampleOf(
              probes.map(({ line, position }) => ({
                values: withValue(starts[line], shock, axis.valueAt(position)),
                weight: 1 / probes.length,
              })),
            ),
          ),
        adaptation,
      );
      if (!breaks) return undefined;
      count += breaks.flat().length;
      points = points.flatMap((point, k) => {
        const byEdge = breaks.slice(k * edges.length, (k + 1) * edges.length);
        const width = adaptation.margin.width * (1.5 - ((0.5 + k * GOLDEN_RATIO) % 1));
        return along(point, shock, cutRule(axis, nodes, byEdge, { ...adaptation.margin, width }));
      });
    }
    return { sample: this.sampleOf(points), breaks: count };
  }

  /** Every combination of the inner shocks' extremes, as values by shock. */
  private edgesWithin(depth: number): Record<number, number>[] {
    return this.axes
      .slice(depth + 1)
      .reduce<Record<number, number>[]>(
        (edges, { shock, axis }) =>
          edges.flatMap((edge) => [0, 1].map((end) => ({ ...edge, [shock]: axis.valueAt(end) }))),
        [{}],
      );
  }

  private sampleOf(points: Point[]): Sample {
    const columns: Float64Array[] = [];
    for (const shock of heldShocks(this.shocks)) {
      const column = (columns[shock] = new Float64Array(points.length));
      points.forEach(({ values }, k) => (column[k] = values[shock]));
    }
    applyCopula(this.shocks, columns, points.length);
    return storedSample(columns, new Float64Array(points.map(({ weight }) => weight)));
  }
}

function withValue(values: number[], shock: number, value: number): number[] {
  const changed = [...values];
  changed[shock] = value;
  return changed;
}

function along({ values, weight }: Point, shock: number, { nodes, weights }: Rule): Point[] {
  return indices(nodes.length).map((k) => ({
    values: withValue(values, shock, nodes[k]),
    weight: weight * weights[k],
  }));
}

/** Only a break that is at one position on every edge makes the integrand jump there, and needs margins. */
function cutRule(axis: Axis, nodes: number, byEdge: number[][], margin: Adaptation['margin']): Rule {
  const jumps = margin.width > 0 ? byEdge[0].filter((at) => byEdge.every((breaks) => breaks.includes(at))) : [];
  const margins = jumps.flatMap((at) => [at - margin.width, at + margin.width]).filter((at) => at > 0 && at < 1);
  return axis.rule(nodes, [...byEdge.flat(), ...margins], (from, to) =>
    jumps.some((at) => Math.abs((from + to) / 2 - at) < margin.width)
      ? Math.ceil((margin.nodes * (to - from)) / margin.width - 0.25) || 1
      : 2,
  );
}
