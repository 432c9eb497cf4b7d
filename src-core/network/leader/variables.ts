import { Triplets } from '../../linear/saddle-system';
import { best, indices, sum } from '../../support/numbers';
import { Chains, EMPTY } from '../chains';
import { NonlinearSegment, segmentsOf } from '../cost-segments';
import type { Layout } from '../followers/layout';
import { NONE } from '../route-graph';
import { variableScale } from '../scales';
import { requireRoomForCrossings } from '../size';
import type { NetworkState, SampledNetwork } from '../states';
import { keyOf, type Path } from './paths';

/** What the leader commits to. */
export interface Plan {
  paths: Path[];
  /** By path. */
  flows: number[];
  /** By plant of the network; zero for the followers'. */
  outputs: number[];
}

/** A variable within this share of its scale of a bound is put on it. */
const NEAR_BOUND = 2e-8;
const TYPICAL_SHARE = 0.2;

/**
 * The leader's variables and linear constraints, in a path formulation.
 *
 *     variables  its load on each shared row that it uses, its plants' cost segments, its flow on each path
 *     balances   each load is the sum of the flows through it, and each source ships what it makes
 *
 * The followers see only the loads, so the Hessian of the leader's revenue is a small dense block.
 */
export class LeaderVariables {
  /** By load: its shared row. */
  readonly rows: number[];
  readonly sources: number[];
  readonly size: number;
  readonly firstPath: number;
  /** By variable. Marginal cost is `cost + slope·value`, but for those in `nonlinear`. */
  readonly cost: number[] = [];
  readonly slope: number[] = [];
  readonly limit: number[] = [];
  readonly variableScales: number[] = [];
  readonly nonlinear = new Map<number, NonlinearSegment>();
  /** The loads' balances come first, then the sources'. */
  readonly balances = new Triplets();
  readonly balanceScales: number[];
  /** By variable, for the segments. */
  private readonly plantOf: number[] = [];
  /** By source: the variables on either side of its balance. */
  private readonly bySource: { segments: number[]; flows: number[] }[];
  /** By path: the loads that it adds to, its market's first. */
  private readonly loadsOf: number[][];
  /** By place: its index among the sources. */
  private readonly sourceOf: Int32Array;
  /** By market: the number of paths to it. */
  private readonly pathsTo: Int32Array;

  constructor(
    readonly layout: Layout,
    { states, expectedShippingCosts }: SampledNetwork,
    readonly paths: Path[],
    /** By market, where the leader's sales have a limit. */
    private readonly mostSales?: ReadonlyMap<number, number>,
  ) {
    const rowsOf = sharedRowsOf(layout, paths);
    this.rows = [...new Set(rowsOf.flat())].sort((a, b) => a - b);
    const loadOf = new Map(this.rows.map((row, load) => [row, load]));
    this.loadsOf = rowsOf.map((rows) => rows.map((row) => loadOf.get(row) ?? NONE));
    this.sources = [...new Set(paths.map(({ source }) => source))];
    this.sourceOf = new Int32Array(layout.network.places.length).fill(NONE);
    this.sources.forEach((place, source) => (this.sourceOf[place] = source));
    this.pathsTo = new Int32Array(layout.markets);
    for (const { market } of paths) this.pathsTo[market]++;
    this.bySource = this.sources.map(() => ({ segments: [], flows: [] }));

    const throughputs = this.throughputs();
    this.addLoads(throughputs);
    this.addSegments(states[0], throughputs.subarray(this.rows.length));
    this.firstPath = this.cost.length;
    const sourceScales = this.bySource.map(({ segments }, source) =>
      Math.min(
        Math.max(layout.scales.quantity, throughputs[this.rows.length + source]),
        sum(segments.map((j) => this.variableScales[j])),
      ),
    );
    this.balanceScales = [...this.variableScales.slice(0, this.rows.length), ...sourceScales];
    this.addPathFlows(expectedShippingCosts);
    this.size = this.cost.length;
  }

  /** Of production and shipping, without fixed costs and rents. */
  costOf(point: Float64Array): number {
    let total = 0;
    for (let j = 0; j < this.size; j++) total += point[j] * (this.cost[j] + (this.slope[j] * point[j]) / 2);
    for (const [j, segment] of this.nonlinear) total += segment.cost(point[j]);
    return total;
  }

  /** The leader's load on every shared row. */
  loadsAt(point: Float64Array): Float64Array {
    const loads = new Float64Array(this.layout.shared);
    this.rows.forEach((row, load) => (loads[row] = point[load]));
    return loads;
  }

  /** A strictly feasible point, with each path's flow at this multiple of its scale where the capacities allow. */
  interior(multipleOf: (path: number) => number): Float64Array {
    const point = new Float64Array(this.size);
    for (let j = this.firstPath; j < this.size; j++) point[j] = multipleOf(j - this.firstPath) * this.variableScales[j];
    this.fitCapacities(point, 0.9);
    for (const { segments, flows } of this.bySource) {
      const shipped = sum(flows.map((j) => point[j]));
      const rooms = segments.map((j) => Math.min(this.limit[j], shipped / 0.9));
      segments.forEach((j, k) => (point[j] = (shipped * rooms[k]) / sum(rooms)));
    }
    return point;
  }

  /** Puts a nearly feasible point's variables on the bounds that they all but reach, and restores the balances. */
  repaired(rough: Float64Array): Float64Array {
    const point = rough.map((value, j) => {
      const least = NEAR_BOUND * this.variableScales[j];
      return value < least ? 0 : this.limit[j] - value < least ? this.limit[j] : value;
    });
    this.fitCapacities(point, 1);
    for (const { segments, flows } of this.bySource) {
      const slack = (j: number): number => Math.min(point[j], this.limit[j] - point[j]);
      const [shipped, made] = [flows, segments].map((variables) => sum(variables.map((j) => point[j])));
      const loosest = best(segments, slack) ?? segments[0];
      if (slack(loosest) >= Math.abs(shipped - made)) point[loosest] += shipped - made;
      else if (shipped > made * (1 - NEAR_BOUND)) for (const j of flows) point[j] *= made / shipped;
      else for (const j of segments) point[j] *= shipped / made;
    }
    this.sumLoads(point);
    return point;
  }

  planAt(point: Float64Array): Plan {
    const outputs = this.layout.network.plants.map(() => 0);
    for (let j = this.rows.length; j < this.firstPath; j++) outputs[this.plantOf[j]] += point[j];
    return { paths: this.paths, flows: Array.from(point.subarray(this.firstPath)), outputs };
  }

  /** A feasible point near a plan, which may have been made with other paths or on another sample. */
  pointOf({ paths, flows, outputs }: Plan): Float64Array {
    const known = new Map(paths.map((path, k) => [keyOf(path), flows[k]]));
    const point = new Float64Array(this.size);
    const left = [...outputs];
    for (let j = this.rows.length; j < this.firstPath; j++) {
      point[j] = Math.min(this.limit[j], left[this.plantOf[j]]);
      left[this.plantOf[j]] -= point[j];
    }
    this.paths.forEach((path, k) => (point[this.firstPath + k] = known.get(keyOf(path)) ?? 0));
    return this.repaired(point);
  }

  /** Scales down the flows that would take more than this share of a route's or a source's capacity. */
  private fitCapacities(point: Float64Array, share: number): void {
    this.sumLoads(point);
    const factors = indices(this.rows.length).map((load) => (share * this.limit[load]) / point[load]);
    for (const { segments, flows } of this.bySource) {
      const own = (share * sum(segments.map((j) => this.limit[j]))) / sum(flows.map((j) => point[j]));
      for (const j of flows)
        point[j] *= Math.min(1, own, ...this.loadsOf[j - this.firstPath].map((load) => factors[load]));
    }
    this.sumLoads(point);
  }

  private sumLoads(point: Float64Array): void {
    point.fill(0, 0, this.rows.length);
    this.loadsOf.forEach((loads, k) => {
      for (const load of loads) point[load] += point[this.firstPath + k];
    });
  }

  /** By balance: what would pass it with a typical share of each market, split evenly among the paths there. */
  private throughputs(): Float64Array {
    const throughputs = new Float64Array(this.rows.length + this.sources.length);
    this.paths.forEach(({ source, market }, k) => {
      const flow = (TYPICAL_SHARE * this.layout.scales.markets[market]) / this.pathsTo[market];
      for (const load of this.loadsOf[k]) throughputs[load] += flow;
      throughputs[this.rows.length + this.sourceOf[source]] += flow;
    });
    return throughputs;
  }

  private addLoads(throughputs: Float64Array): void {
    const { network, markets, capacitated, rowScales, scales } = this.layout;
    this.rows.forEach((row, load) => {
      const limit =
        row < markets ? (this.mostSales?.get(row) ?? Infinity) : network.routes[capacitated[row - markets]].capacity;
      const scale = Math.min(rowScales[row], Math.max(scales.quantity, throughputs[load]));
      this.balances.add(load, this.addVariable(0, 0, limit, scale), -1);
    });
  }

  /** The leader's costs are its expected ones, and so the same in every state. */
  private addSegments({ plants }: NetworkState, throughputs: Float64Array): void {
    const { network, scales } = this.layout;
    for (const plant of network.leader?.plants ?? []) {
      const source = this.sourceOf[network.locations[plant]];
      if (source === NONE || plants[plant].limit === 0) continue;
      for (const segment of segmentsOf(plants[plant])) {
        const limit = segment.to - segment.from;
        const isNonlinear = Number.isNaN(segment.slope);
        const [marginal, slope] = isNonlinear ? [0, 0] : [segment.marginal, segment.slope];
        const variable = this.addVariable(marginal, slope, limit, variableScale(scales, limit, throughputs[source]));
        if (isNonlinear) this.nonlinear.set(variable, new NonlinearSegment(plants[plant], segment, 1));
        this.plantOf[variable] = plant;
        this.bySource[source].segments.push(variable);
        this.balances.add(this.rows.length + source, variable, -1);
      }
    }
  }

  /** A flow's scale is that of its tightest balance, divided among the paths to its market. */
  private addPathFlows(shippingCosts: Float64Array): void {
    const chains = this.paths.map(({ chain }) => chain);
    const lengths = this.layout.routeGraph.chains.lengthsOf(chains, (route) => shippingCosts[route]);
    this.paths.forEach(({ source: place, market }, k) => {
      const source = this.sourceOf[place];
      const balances = [...this.loadsOf[k], this.rows.length + source];
      const scale = Math.min(...balances.map((balance) => this.balanceScales[balance])) / this.pathsTo[market];
      const variable = this.addVariable(lengths[k], 0, Infinity, scale);
      this.bySource[source].flows.push(variable);
      for (const balance of balances) this.balances.add(balance, variable, 1);
    });
  }

  private addVariable(cost: number, slope: number, limit: number, scale: number): number {
    this.slope.push(slope);
    this.limit.push(limit);
    this.variableScales.push(scale);
    return this.cost.push(cost) - 1;
  }
}

/** By path: its market's row, and then those of its capacitated routes. */
function sharedRowsOf({ routeGraph, rowOfRoute }: Layout, paths: readonly Path[]): number[][] {
  const capacitated = new Chains(rowOfRoute.length);
  const chains = routeGraph.chains.fold(
    paths.map(({ chain }) => chain),
    EMPTY,
    (chain, route) => (rowOfRoute[route] === NONE ? chain : capacitated.extended(chain, route)),
  );
  requireRoomForCrossings(sum(capacitated.lengthsOf(chains, () => 1)));
  return paths.map(({ market }, k) => [market, ...capacitated.routesOf(chains[k]).map((route) => rowOfRoute[route])]);
}
