import { best, indices } from '../../support/numbers';
import { NONE } from '../route-graph';
import type { ContractedGraph } from '../followers/contraction';
import type { Plan } from '../leader/variables';
import type { Network } from '../model';

/** What an owner, or all price takers, ship from one place. Its plants there have shares in it as they have in its output. */
export interface OriginFlow {
  plants: number[];
  markets: number[];
  sales: number[];
  /** A route may be listed more than once. */
  routes: number[];
  routeFlows: number[];
}

function emptyCargo(plants: number[]): OriginFlow {
  return { plants, markets: [], sales: [], routes: [], routeFlows: [] };
}

function load(originFlow: OriginFlow, market: number, routes: readonly number[], amount: number): void {
  for (const route of routes) {
    originFlow.routes.push(route);
    originFlow.routeFlows.push(amount);
  }
  if (market === NONE) return;
  originFlow.markets.push(market);
  originFlow.sales.push(amount);
}

export function leaderFlowsOf({ leader, locations }: Network, { ways, flows }: Plan): OriginFlow[] {
  const cargoes = new Map<number, OriginFlow>();
  ways.forEach(({ source, market, routes }, k) => {
    if (flows[k] === 0) return;
    const originFlow =
      cargoes.get(source) ?? emptyCargo((leader?.plants ?? []).filter((plant) => locations[plant] === source));
    cargoes.set(source, originFlow);
    load(originFlow, market, routes, flows[k]);
  });
  return [...cargoes.values()];
}

/** Follows a shipper's goods from each of its places. Goods that meet are mixed, so each link onwards takes its share of all. */
export class FlowTracer {
  /** By source, which are the first nodes. */
  readonly plantsAt: number[][] = [];
  private readonly leaving: number[][];
  private readonly arriving: number[][];

  constructor(
    private readonly reach: ContractedGraph,
    plants: readonly number[],
    locations: readonly number[],
  ) {
    const nodeOf = new Map(reach.nodes.map((place, node) => [place, node]));
    for (const plant of plants) (this.plantsAt[nodeOf.get(locations[plant]) ?? NONE] ??= []).push(plant);
    this.leaving = reach.nodes.map(() => []);
    this.arriving = reach.nodes.map(() => []);
    reach.arcs.forEach(({ from, to }, link) => {
      this.leaving[from].push(link);
      if (to !== NONE) this.arriving[to].push(link);
    });
  }

  /** `flows` is by link, and loses what goes round in circles. `outputs` loses what finds no way out. */
  cargoes(flows: Float64Array, outputs: Float64Array): OriginFlow[] {
    const { arcs, nodes } = this.reach;
    const order = this.downstreamOrder(flows);
    const leaving = this.leaving.map((own) => own.reduce((all, link) => all + flows[link], 0));
    const held = new Float64Array(nodes.length);
    return this.plantsAt.flatMap((plants, source) => {
      const made = plants.reduce((all, plant) => all + outputs[plant], 0);
      if (made === 0) return [];
      const originFlow = emptyCargo(plants);
      held.fill(0)[source] = made;
      for (const node of order) {
        if (held[node] === 0) continue;
        for (const link of this.leaving[node]) {
          if (flows[link] === 0) continue;
          const { to, market, routes } = arcs[link];
          const amount = (held[node] * flows[link]) / leaving[node];
          load(originFlow, market, routes, amount);
          if (to !== NONE) held[to] += amount;
        }
      }
      if (originFlow.sales.length > 0) return originFlow;
      for (const plant of plants) outputs[plant] = 0;
      return [];
    });
  }

  /** Each node after all that feed it. Circles of free routes carry an arbitrary flow, which is taken out first. */
  private downstreamOrder(flows: Float64Array): number[] {
    const { arcs, nodes } = this.reach;
    const waiting = this.arriving.map((own) => own.filter((link) => flows[link] > 0).length);
    const order = indices(nodes.length).filter((node) => waiting[node] === 0);
    const release = (link: number): void => {
      const { to } = arcs[link];
      if (to !== NONE && --waiting[to] === 0) order.push(to);
    };
    for (let next = 0; order.length < nodes.length;) {
      if (next < order.length) {
        for (const link of this.leaving[order[next++]]) if (flows[link] > 0) release(link);
        continue;
      }
      const circle = this.circleAmong(waiting, flows);
      const least = flows[best(circle, (link) => -flows[link]) ?? NONE];
      for (const link of circle) if ((flows[link] -= least) === 0) release(link);
    }
    return order;
  }

  /** Every node that still waits is fed by another, so walking upstream must come round. */
  private circleAmong(waiting: readonly number[], flows: Float64Array): number[] {
    const { arcs } = this.reach;
    const reachedAfter = new Map<number, number>();
    const walked: number[] = [];
    let node = waiting.findIndex((count) => count > 0);
    while (!reachedAfter.has(node)) {
      reachedAfter.set(node, walked.length);
      const link = this.arriving[node].find((own) => flows[own] > 0 && waiting[arcs[own].from] > 0) ?? NONE;
      walked.push(link);
      node = arcs[link].from;
    }
    return walked.slice(reachedAfter.get(node));
  }
}
