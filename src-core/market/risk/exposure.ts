import { hasUncertainMargin, isUncertain, totalCostOf } from '../../economics/cost';
import { kinkAt, type Side } from '../../economics/curve';
import { NEARLY_ZERO, withDerivatives } from '../../economics/curve-formula';
import { priceOf } from '../../economics/demand';
import type { FirmCost } from '../../economics/firm-cost';
import type { Expr, Graph } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { weaklyMemoised } from '../../support/memo';
import type { SampledMarket } from '../states';

/** A figure in each point of the sample, with its first two derivatives in a quantity. */
export interface Columns {
  values: Float64Array;
  slopes: Float64Array;
  curvatures: Float64Array;
}

/** One side of a kink is read this far from it. */
const BESIDE_KINK = 1e-10;
const TRACE = NEARLY_ZERO ** 0.1;

const kernelsOf = weaklyMemoised((expr: Expr, graph: Graph) =>
  withDerivatives(graph, expr).map((part) => new Kernel([part])),
);

export const exposureOf = weaklyMemoised((sampled: SampledMarket) => new Exposure(sampled));

/** The prices and costs that a firm really meets in each point of the sample, having chosen its output on their expectations. */
export class Exposure {
  readonly probabilities: Float64Array;
  private lastPrices: { total: number; side: Side; columns: Columns } | undefined;

  constructor(private readonly sampled: SampledMarket) {
    const { sample, market } = sampled;
    sample.retain();
    const { weights } = new Kernel([market.graph.one]).valuesOn(sample, []);
    this.probabilities = weights ?? new Float64Array(sample.size).fill(1 / sample.size);
  }

  /** What firms receive, at one total in every point. */
  pricesAt(total: number, side: Side): Columns {
    const { lastPrices: last } = this;
    if (last?.total === total && last.side === side) return last.columns;
    const { market, states } = this.sampled;
    const { graph, demand, tax } = market;
    const columns = this.read(graph, priceOf(graph, demand), total, side, states[0].demand.price.kinks);
    for (const column of [columns.values, columns.slopes, columns.curvatures])
      for (let k = 0; k < column.length; k++) column[k] *= 1 - tax.adValorem;
    for (let k = 0; k < columns.values.length; k++) columns.values[k] -= tax.perUnit;
    this.lastPrices = { total, side, columns };
    return columns;
  }

  /**
   * How far a firm's cost is from its expectation in each point; nothing if it is certain. The derivatives are those
   * of a single plant, and zero among several, whose margins must then be certain.
   */
  costShocks(cost: FirmCost, output: number, side: Side): Columns | undefined {
    const { graph, plants } = this.sampled.market;
    if (!cost.plants.some(({ index }) => isUncertain(plants[index].cost))) return undefined;
    const [values, slopes, curvatures] = [0, 1, 2].map(() => new Float64Array(this.probabilities.length));
    cost.dispatch(output).forEach((own, unit) => {
      const plant = cost.plants[unit];
      const stated = plants[plant.index].cost;
      if (!isUncertain(stated)) return;
      const real = this.read(graph, totalCostOf(graph, stated), own, side, plant.kinks);
      const expected = plant.cost(own);
      // A cost is read just beside zero, and what that adds is no shock.
      for (let k = 0; k < values.length; k++)
        values[k] += own === 0 && Math.abs(real.values[k]) < TRACE ? -expected : real.values[k] - expected;
      if (cost.plants.length > 1 || !hasUncertainMargin(graph, stated)) return;
      const [slope, curvature] = [plant.marginalCost(own, side), plant.curvature(own, side)];
      for (let k = 0; k < values.length; k++)
        [slopes[k], curvatures[k]] = [real.slopes[k] - slope, real.curvatures[k] - curvature];
    });
    return { values, slopes, curvatures };
  }

  private read(graph: Graph, expr: Expr, quantity: number, side: Side, kinks: readonly number[]): Columns {
    const { sample } = this.sampled;

    const kink = kinkAt(kinks, quantity);
    const beside = kink === undefined ? quantity : kink * (1 + side * BESIDE_KINK);
    const [values, slopes, curvatures] = kernelsOf(expr, graph).map(
      (kernel, order) => kernel.valuesOn(sample, [(order > 0 ? beside : quantity) || NEARLY_ZERO]).values,
    );
    return { values, slopes, curvatures };
  }
}
