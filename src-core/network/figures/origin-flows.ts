import { group } from 'd3-array';
import { best, indices } from '../../support/numbers';
import type { Chains } from '../chains';
import type { Arc, ContractedGraph } from '../followers/contraction';
import type { Plan } from '../leader/variables';
import type { Network } from '../model';
import { NONE } from '../route-graph';

/** One shipper's flow from one origin. Its plants there share in it as they share in the output. */
export interface OriginFlow {
  plants: number[];
  /** In parallel, as are `routes` and `routeFlows`. A market or a route may be listed more than once. */
  markets: number[];
  sales: number[];
  routes: number[];
  routeFlows: number[];
}

/** From amounts along chains, each of which ends in a sale unless its market is `NONE`. */
function originFlowOf(
  chains: Chains,
  plants: number[],
  ways: readonly Pick<Arc, 'market' | 'chain'>[],
  amounts: readonly number[],
): OriginFlow {
  const [markets, sales]: number[][] = [[], []];
  ways.forEach(({ market }, k) => {
    if (market === NONE) return;
    markets.push(market);
    sales.push(amounts[k]);
  });
  const { routes, routeFlows } = chains.routeFlowsOf(
    ways.map(({ chain }) => chain),
    amounts,
  );
  return { plants, markets, sales, routes, routeFlows };
}

export function leaderFlowsOf(chains: Chains, { leader, locations }: Network, { paths, flows }: Plan): OriginFlow[] {
  const plantsAt = group(leader?.plants ?? [], (plant) => locations[plant]);
  const used = indices(paths.length).filter((k) => flows[k] !== 0);
  return [...group(used, (k) => paths[k].source)].map(([source, own]) =>
    originFlowOf(
      chains,
      plantsAt.get(source) ?? [],
      own.map((k) => paths[k]),
      own.map((k) => flows[k]),
    ),
  );
}

/** Splits a shipper's arc flows by origin, by proportional sharing: each arc out of a node carries the same mix of origins. */
export class FlowTracer {
  /** By source. The sources are the first nodes. */
  readonly plantsAt: number[][] = [];
  private readonly leaving: number[][];
  private readonly arriving: number[][];

  constructor(
    private readonly chains: Chains,
    private readonly graph: ContractedGraph,
    plants: readonly number[],
    locations: readonly number[],
  ) {
    const nodeOf = new Map(graph.nodes.map((place, node) => [place, node]));
    for (const plant of plants) (this.plantsAt[nodeOf.get(locations[plant]) ?? NONE] ??= []).push(plant);
    this.leaving = graph.nodes.map(() => []);
    this.arriving = graph.nodes.map(() => []);
    graph.arcs.forEach(({ from, to }, arc) => {
      this.leaving[from].push(arc);
      if (to !== NONE) this.arriving[to].push(arc);
    });
  }

  /**
   * `flows` is by arc, and its cycles are cancelled in place. Output that reaches no market is round-off, and is set to
   * zero in `outputs`.
   */
  trace(flows: Float64Array, outputs: Float64Array): OriginFlow[] {
    const { arcs, nodes } = this.graph;
    const positions = new Int32Array(nodes.length);
    this.topologicalOrder(flows).forEach((node, position) => (positions[node] = position));
    const outflow = this.leaving.map((own) => own.reduce((all, arc) => all + flows[arc], 0));
    const inflow = new Float64Array(nodes.length);
    return this.plantsAt.flatMap((plants, source) => {
      const made = plants.reduce((all, plant) => all + outputs[plant], 0);
      if (made === 0) return [];
      const reached = new Set([source]);
      for (const node of reached)
        for (const arc of this.leaving[node]) if (flows[arc] > 0 && arcs[arc].to !== NONE) reached.add(arcs[arc].to);
      const ways: Arc[] = [];
      const amounts: number[] = [];
      inflow[source] = made;
      for (const node of [...reached].sort((a, b) => positions[a] - positions[b])) {
        for (const arc of this.leaving[node]) {
          if (flows[arc] === 0) continue;
          const amount = (inflow[node] * flows[arc]) / outflow[node];
          ways.push(arcs[arc]);
          amounts.push(amount);
          if (arcs[arc].to !== NONE) inflow[arcs[arc].to] += amount;
        }
        inflow[node] = 0;
      }
      const originFlow = originFlowOf(this.chains, plants, ways, amounts);
      if (originFlow.sales.length > 0) return originFlow;
      for (const plant of plants) outputs[plant] = 0;
      return [];
    });
  }

  /**
   * Kahn's algorithm on the arcs that carry flow. A cycle of free routes can carry any flow, and is cancelled when it
   * blocks the order.
   */
  private topologicalOrder(flows: Float64Array): number[] {
    const { arcs, nodes } = this.graph;
    const waiting = this.arriving.map((own) => own.filter((arc) => flows[arc] > 0).length);
    const order = indices(nodes.length).filter((node) => waiting[node] === 0);
    const release = (arc: number): void => {
      const { to } = arcs[arc];
      if (to !== NONE && --waiting[to] === 0) order.push(to);
    };
    for (let next = 0; order.length < nodes.length;) {
      if (next < order.length) {
        for (const arc of this.leaving[order[next++]]) if (flows[arc] > 0) release(arc);
        continue;
      }
      const cycle = this.cycleAmong(waiting, flows);
      const least = flows[best(cycle, (arc) => -flows[arc]) ?? NONE];
      for (const arc of cycle) if ((flows[arc] -= least) === 0) release(arc);
    }
    return order;
  }

  /** Every node that is still waiting has inflow from another such node, so a walk upstream must close a cycle. */
  private cycleAmong(waiting: readonly number[], flows: Float64Array): number[] {
    const { arcs } = this.graph;
    const reachedAfter = new Map<number, number>();
    const walked: number[] = [];
    let node = waiting.findIndex((count) => count > 0);
    while (!reachedAfter.has(node)) {
      reachedAfter.set(node, walked.length);
      const arc = this.arriving[node].find((own) => flows[own] > 0 && waiting[arcs[own].from] > 0) ?? NONE;
      walked.push(arc);
      node = arcs[arc].from;
    }
    return walked.slice(reachedAfter.get(node));
  }
}
