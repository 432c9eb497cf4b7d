import type { Triplets } from '../../linear/saddle-system';
import { best, clamp, indices, sum } from '../../support/numbers';
import { NONE } from '../route-graph';
import type { Layout } from '../followers/layout';
import { SMALLEST } from '../scales';
import type { SampledNetwork } from '../states';
import { CurvedTranche, tranchesOf } from '../cost-segments';
import { keyOf, type Path } from './paths';

/** What the leader commits to. */
export interface Plan {
  ways: Path[];
  flows: number[];
  /** By plant of the network; zero for the followers'. */
  outputs: number[];
}

/** Less than this share of its scale is rounding. */
const NOTHING = 2e-8;

/**
 * The leader's variables: its part in each shared row that it touches, its tranches of output, and its flow on each way.
 * One balance ties each part to the ways through it, and one ties each source's tranches to the ways from it.
 */
export class Choices {
  readonly rows: number[];
  readonly sources: number[];
  readonly size: number;
  readonly firstWay: number;
  readonly cost: number[] = [];
  readonly slope: number[] = [];
  readonly limit: number[] = [];
  readonly sizes: number[] = [];
  readonly curved = new Map<number, CurvedTranche>();
  readonly balances: Triplets = { rows: [], columns: [], values: [] };
  readonly balanceSizes: number[];
  /** By tranche. */
  private readonly plantOf: number[] = [];
  /** The variables that draw on or fill each source. */
  private readonly groups: { tranches: number[]; ways: number[] }[];
  /** By way. */
  private readonly partsOf: number[][];

  constructor(
    readonly layout: Layout,
    { network, states, expectedShippingCosts }: SampledNetwork,
    readonly ways: Path[],
  ) {
    const rowsOf = ways.map(({ market, routes }) => [
      market,
      ...routes.map((route) => layout.rowOfRoute[route]).filter((row) => row !== NONE),
    ]);
    this.rows = [...new Set(rowsOf.flat())].sort((a, b) => a - b);
    const partOf = new Map(this.rows.map((row, part) => [row, part]));
    this.partsOf = rowsOf.map((rows) => rows.map((row) => partOf.get(row) ?? NONE));
    this.sources = [...new Set(ways.map(({ source }) => source))];
    this.groups = this.sources.map(() => ({ tranches: [], ways: [] }));

    this.rows.forEach((row, part) => {
      const limit = row < layout.markets ? Infinity : network.routes[layout.capacitated[row - layout.markets]].capacity;
      this.link(part, this.add(0, 0, limit, Math.min(layout.rowSizes[row], layout.scales.quantity)), -1);
    });
    const { quantity } = layout.scales;
    for (const plant of network.leader?.plants ?? []) {
      const source = this.sources.indexOf(network.locations[plant]);
      const cost = states[0].plants[plant];
      for (const tranche of source === NONE || cost.limit === 0 ? [] : tranchesOf(cost)) {
        const room = tranche.to - tranche.from;
        const isCurved = Number.isNaN(tranche.slope);
        const [marginal, slope] = isCurved ? [0, 0] : [tranche.marginal, tranche.slope];
        const variable = this.add(marginal, slope, room, clamp(room, SMALLEST * quantity, quantity));
        if (isCurved) this.curved.set(variable, new CurvedTranche(cost, tranche, 1));
        this.plantOf[variable] = plant;
        this.groups[source].tranches.push(variable);
        this.link(this.rows.length + source, variable, -1);
      }
    }
    this.firstWay = this.cost.length;
    const sourceSizes = this.groups.map(({ tranches }) => Math.min(quantity, sum(tranches.map((j) => this.sizes[j]))));
    this.balanceSizes = [...this.sizes.slice(0, this.rows.length), ...sourceSizes];

    const sharing = this.rows.map(() => 0);
    for (const [market] of this.partsOf) sharing[market]++;
    ways.forEach(({ source: place, routes }, k) => {
      const source = this.sources.indexOf(place);
      const balances = [...this.partsOf[k], this.rows.length + source];
      const size = Math.min(...balances.map((balance) => this.balanceSizes[balance])) / sharing[balances[0]];
      const variable = this.add(sum(routes.map((route) => expectedShippingCosts[route])), 0, Infinity, size);
      this.groups[source].ways.push(variable);
      for (const balance of balances) this.link(balance, variable, 1);
    });
    this.size = this.cost.length;
  }

  /** Without the fixed costs. */
  costOf(point: Float64Array): number {
    let total = 0;
    for (let j = 0; j < this.size; j++) total += point[j] * (this.cost[j] + (this.slope[j] * point[j]) / 2);
    for (const [j, tranche] of this.curved) total += tranche.cost(point[j]);
    return total;
  }

  /** The leader's part in every shared row. */
  ledAt(point: Float64Array): Float64Array {
    const led = new Float64Array(this.layout.shared);
    this.rows.forEach((row, part) => (led[row] = point[part]));
    return led;
  }

  /** A point strictly within all limits, with flows in about these proportions to the ways' sizes. */
  interior(weightOf: (way: number) => number): Float64Array {
    const point = new Float64Array(this.size);
    this.ways.forEach((_, k) => (point[this.firstWay + k] = weightOf(k) * this.sizes[this.firstWay + k]));
    this.fit(point, 0.9);
    for (const { tranches, ways } of this.groups) {
      const shipped = sum(ways.map((j) => point[j]));
      const rooms = tranches.map((j) => Math.min(this.limit[j], shipped / 0.9));
      tranches.forEach((j, k) => (point[j] = (shipped * rooms[k]) / sum(rooms)));
    }
    return point;
  }

  /** Mends a point that is feasible but for rounding, and puts on its bound what is all but there. */
  tidy(rough: Float64Array): Float64Array {
    const point = rough.map((value, j) => {
      const least = NOTHING * this.sizes[j];
      return value < least ? 0 : this.limit[j] - value < least ? this.limit[j] : value;
    });
    this.fit(point, 1);
    for (const { tranches, ways } of this.groups) {
      const room = (j: number): number => Math.min(point[j], this.limit[j] - point[j]);
      const [shipped, made] = [ways, tranches].map((variables) => sum(variables.map((j) => point[j])));
      const loosest = best(tranches, room) ?? tranches[0];
      if (room(loosest) >= Math.abs(shipped - made)) point[loosest] += shipped - made;
      else if (shipped > made * (1 - NOTHING)) for (const j of ways) point[j] *= made / shipped;
      else for (const j of tranches) point[j] *= shipped / made;
    }
    this.addUp(point);
    return point;
  }

  planAt(point: Float64Array): Plan {
    const outputs = this.layout.network.plants.map(() => 0);
    for (let j = this.rows.length; j < this.firstWay; j++) outputs[this.plantOf[j]] += point[j];
    return { ways: this.ways, flows: Array.from(point.subarray(this.firstWay)), outputs };
  }

  /** A plan that was made among other ways or on another sample, as near as these choices allow. */
  pointOf({ ways, flows, outputs }: Plan): Float64Array {
    const known = new Map(ways.map((way, k) => [keyOf(way), flows[k]]));
    const point = new Float64Array(this.size);
    const left = [...outputs];
    for (let j = this.rows.length; j < this.firstWay; j++) {
      point[j] = Math.min(this.limit[j], left[this.plantOf[j]]);
      left[this.plantOf[j]] -= point[j];
    }
    this.ways.forEach((way, k) => (point[this.firstWay + k] = known.get(keyOf(way)) ?? 0));
    return this.tidy(point);
  }

  /** Scales down the ways that would take more than this share of a route's or a source's capacity. */
  private fit(point: Float64Array, share: number): void {
    this.addUp(point);
    const fitting = indices(this.rows.length).map((part) => (share * this.limit[part]) / point[part]);
    for (const { tranches, ways } of this.groups) {
      const own = (share * sum(tranches.map((j) => this.limit[j]))) / sum(ways.map((j) => point[j]));
      for (const j of ways)
        point[j] *= Math.min(1, own, ...this.partsOf[j - this.firstWay].map((part) => fitting[part]));
    }
    this.addUp(point);
  }

  private addUp(point: Float64Array): void {
    point.fill(0, 0, this.rows.length);
    this.partsOf.forEach((parts, k) => {
      for (const part of parts) point[part] += point[this.firstWay + k];
    });
  }

  private add(cost: number, slope: number, limit: number, size: number): number {
    this.slope.push(slope);
    this.limit.push(limit);
    this.sizes.push(size);
    return this.cost.push(cost) - 1;
  }

  private link(balance: number, variable: number, value: number): void {
    this.balances.rows.push(balance);
    this.balances.columns.push(variable);
    this.balances.values.push(value);
  }
}
