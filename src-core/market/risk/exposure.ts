import { hasUncertainMargin, isUncertain, totalCostOf } from '../../economics/cost';
import { AFTER, kinkAt, type Side } from '../../economics/curve';
import { NEARLY_ZERO, withDerivatives } from '../../economics/curve-formula';
import { priceOf } from '../../economics/demand';
import type { FirmCost } from '../../economics/firm-cost';
import { Differentiator } from '../../formula/differentiate';
import type { Expr, Graph } from '../../formula/graph';
import { Kernel } from '../../formula/kernel';
import { withRoundedKinks } from '../../formula/round-kinks';
import { lazily, weaklyMemoised } from '../../support/memo';
import type { Market } from '../model';
import type { SampledMarket } from '../states';

/** A figure in each point of the sample, with its first two derivatives in a quantity. */
export interface Columns {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  readonly curvatures: Float64Array;
}

/** The price that a firm receives less the shock to its cost of a unit, against the total. */
export interface UnitMargins {
  probabilities: Float64Array;
  isLinear: boolean;
  at(total: number, side: Side): Columns;
}

/** One side of a kink is read this far from it. */
const BESIDE_KINK = 1e-10;
const TRACE = NEARLY_ZERO ** 0.1;

const kernelsOf = weaklyMemoised((expr: Expr, graph: Graph) =>
  withDerivatives(graph, expr).map((part) => new Kernel([part])),
);

/** Rounded as expected demand is, or a reply would jump at each point's own kink. */
const pointPriceOf = weaklyMemoised((price: Expr, market: Market) => withRoundedKinks(market, price));

/** Each column is worked out when it is first read, from the order of its derivative. */
class LazyColumns implements Columns {
  private readonly known: (Float64Array | undefined)[] = [];

  constructor(private readonly column: (order: number) => Float64Array) {}

  get values(): Float64Array {
    return (this.known[0] ??= this.column(0));
  }

  get slopes(): Float64Array {
    return (this.known[1] ??= this.column(1));
  }

  get curvatures(): Float64Array {
    return (this.known[2] ??= this.column(2));
  }
}

const ORDERS = ['values', 'slopes', 'curvatures'] as const;

/** a + factor·b. */
function combined(a: Float64Array, factor: number, b: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let k = 0; k < result.length; k++) result[k] = a[k] + factor * b[k];
  return result;
}

export const exposureOf = weaklyMemoised((sampled: SampledMarket) => new Exposure(sampled));

/** The prices and costs that a firm really meets in each point of the sample, having chosen its output on their expectations. */
export class Exposure {
  readonly probabilities: Float64Array;
  private lastPrices: { total: number; side: Side; columns: Columns } | undefined;
  /** The prices at a total of zero, where they are lines. */
  private readonly lines = lazily(() => {
    const { graph, demand } = this.sampled.market;
    const isLinear = !new Differentiator(graph).derivative(priceOf(graph, demand), 0).hasVariables;
    return isLinear ? this.readPrices(0, AFTER) : undefined;
  });

  constructor(private readonly sampled: SampledMarket) {
    const { sample, market } = sampled;
    sample.retain();
    const { weights } = new Kernel([market.graph.one]).valuesOn(sample, []);
    this.probabilities = weights ?? new Float64Array(sample.size).fill(1 / sample.size);
  }

  /** What firms receive, at one total in every point. */
  pricesAt(total: number, side: Side): Columns {
    const { lastPrices: last } = this;
    const isSameSide = last?.side === side || kinkAt(this.sampled.states[0].demand.price.kinks, total) === undefined;
    if (last?.total === total && isSameSide) return last.columns;
    const lines = this.lines();
    const columns = lines
      ? new LazyColumns((order) => (order === 0 ? combined(lines.values, total, lines.slopes) : lines[ORDERS[order]]))
      : this.readPrices(total, side);
    this.lastPrices = { total, side, columns };
    return columns;
  }

  /** For a firm whose cost shocks are the same on each unit. */
  marginsOf(cost: FirmCost): UnitMargins {
    const shocks = this.costShocks(cost, 0, AFTER)?.slopes;
    const less = weaklyMemoised((prices: Columns): Columns =>
      shocks
        ? new LazyColumns((order) => (order === 0 ? combined(prices.values, -1, shocks) : prices[ORDERS[order]]))
        : prices,
    );
    return {
      probabilities: this.probabilities,
      isLinear: this.lines() !== undefined,
      at: (total, side) => less(this.pricesAt(total, side)),
    };
  }

  /**
   * How far a firm's cost is from its expectation in each point; nothing if it is certain. The derivatives are those
   * of a single plant, and zero among several, whose margins must then be certain.
   */
  costShocks(cost: FirmCost, output: number, side: Side): Columns | undefined {
    const { graph, plants } = this.sampled.market;
    if (!cost.plants.some(({ index }) => isUncertain(plants[index].cost))) return undefined;
    const values = new Float64Array(this.probabilities.length);
    let derivative: (order: number) => Float64Array = () => new Float64Array(values.length);
    cost.dispatch(output).forEach((own, unit) => {
      const plant = cost.plants[unit];
      const stated = plants[plant.index].cost;
      if (!isUncertain(stated)) return;
      const real = this.read(graph, totalCostOf(graph, stated), own, side, plant.kinks);
      const [expected, spent] = [plant.cost(own), real.values];
      // A cost is read just beside zero, and what that adds is no shock.
      for (let k = 0; k < values.length; k++)
        values[k] += own === 0 && Math.abs(spent[k]) < TRACE ? -expected : spent[k] - expected;
      if (cost.plants.length > 1 || !hasUncertainMargin(graph, stated)) return;
      derivative = (order) => {
        const mean = order === 1 ? plant.marginalCost(own, side) : plant.curvature(own, side);
        const column = real[ORDERS[order]];
        for (let k = 0; k < column.length; k++) column[k] -= mean;
        return column;
      };
    });
    return new LazyColumns((order) => (order === 0 ? values : derivative(order)));
  }

  private readPrices(total: number, side: Side): Columns {
    const { market, states } = this.sampled;
    const { graph, demand, tax } = market;
    const price = pointPriceOf(priceOf(graph, demand), market);
    const gross = this.read(graph, price, total, side, states[0].demand.price.kinks);
    return new LazyColumns((order) => {
      const [column, levied] = [gross[ORDERS[order]], order === 0 ? tax.perUnit : 0];
      for (let k = 0; k < column.length; k++) column[k] = column[k] * (1 - tax.adValorem) - levied;
      return column;
    });
  }

  private read(graph: Graph, expr: Expr, quantity: number, side: Side, kinks: readonly number[]): Columns {
    const kink = kinkAt(kinks, quantity);
    const beside = kink === undefined ? quantity : kink * (1 + side * BESIDE_KINK);
    const kernels = kernelsOf(expr, graph);
    return new LazyColumns(
      (order) => kernels[order].valuesOn(this.sampled.sample, [(order > 0 ? beside : quantity) || NEARLY_ZERO]).values,
    );
  }
}
