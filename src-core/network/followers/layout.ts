import { indices } from '../../support/numbers';
import type { PlantBounds } from '../cost-segments';
import { isCapacitated, sourcesOf, type Network } from '../model';
import { NONE, type RouteGraph } from '../route-graph';
import { variableScale, type Scales } from '../scales';
import { requireRoomForFlows } from '../size';
import { contract, type Arc, type ContractedGraph } from './contraction';

/** Smoothing lends each seller a share of its scale, and those of many more than this would swamp a market. */
const CROWD = 100;

/** One commodity of the multicommodity flow: the goods of an owner, of all the firms of a count, or of all price takers. */
export interface Shipper extends ContractedGraph {
  /** Those that have capacity and can reach a market. */
  plants: number[];
  /** For each of them, the row of its node. */
  plantRows: number[];
  /** Conduct over count, so that its marginal revenue in a market is p + conduct·p′·sales. */
  conduct: number;
  /** The row of its first node, and the variables of its first segment and its first arc. */
  firstRow: number;
  firstSegment: number;
  firstArc: number;
}

/**
 * The numbering and the sparsity of the followers' complementarity problem, which are the same in every state.
 *
 *     variables  cost segments of plants, flows on arcs (sales among them), slacks of capacitated routes
 *     rows       markets, capacitated routes, and flow conservation at each shipper's nodes
 *
 * A variable lies between zero and a limit. A row has one unknown: a market's total, a route's rent, or a node's
 * potential (the value of a unit there). The first two kinds of row are shared, and the leader enters only through
 * them.
 */
export class Layout {
  readonly shippers: Shipper[] = [];
  /** The capacitated routes, in the order of their rows. */
  readonly capacitated: number[];
  /** By route; `NONE` unless it is capacitated. */
  readonly rowOfRoute: Int32Array;
  /** The numbers of markets, of shared rows, of all rows and of variables. */
  readonly markets: number;
  readonly shared: number;
  readonly rows: number;
  readonly size: number;
  /** The first variables: each one's plant, and its place among that plant's segments. */
  readonly segments: { plant: number; index: number }[] = [];
  readonly arcs: Arc[] = [];
  readonly firstSlack: number;
  /** By variable: the rows of the node it leaves, of the node it enters, and of its market or route. `rows` stands for none. */
  readonly tail: Int32Array;
  readonly head: Int32Array;
  readonly sharedRow: Int32Array;
  /** By variable; zero unless it is a sale. */
  readonly conduct: Float64Array;
  readonly variableScales: Float64Array;
  readonly rowScales: Float64Array;
  /** By market: whether the slope of demand enters anyone's marginal revenue there. */
  readonly hasPriceMakers: boolean[];
  /** By market: the shippers that reach it. */
  private readonly sellers: Int32Array;

  constructor(
    readonly network: Network,
    readonly routeGraph: RouteGraph,
    readonly scales: Scales,
    private readonly plantBounds: readonly PlantBounds[],
  ) {
    const { routes } = network;
    this.markets = network.markets.length;
    this.capacitated = indices(routes.length).filter((route) => isCapacitated(routes[route]));
    this.rowOfRoute = new Int32Array(routes.length).fill(NONE);
    this.capacitated.forEach((route, k) => (this.rowOfRoute[route] = this.markets + k));
    this.shared = this.markets + this.capacitated.length;
    const rows = (this.rows = this.numberShippers());
    this.sellers = new Int32Array(this.markets);
    for (const { market } of this.arcs) if (market !== NONE) this.sellers[market]++;
    this.firstSlack = this.segments.length + this.arcs.length;
    this.size = this.firstSlack + this.capacitated.length;

    [this.tail, this.head, this.sharedRow] = indices(3).map(() => new Int32Array(this.size).fill(rows));
    this.conduct = new Float64Array(this.size);
    this.variableScales = new Float64Array(this.size);
    this.rowScales = new Float64Array(rows).fill(scales.quantity);
    this.rowScales.set(scales.markets);
    this.hasPriceMakers = network.markets.map(() => false);
    this.placeSlacks();
    const throughputs = this.throughputs();
    for (const shipper of this.shippers) this.placeShipper(shipper, throughputs);
  }

  /** Lists the shippers, their segments and their arcs. Gives the number of rows. */
  private numberShippers(): number {
    const { network, routeGraph, plantBounds } = this;
    const { locations } = network;
    let [rows, flows] = [this.shared, 0];
    for (const { plants: all, conduct } of shipperGroups(network)) {
      const plants = all.filter((plant) => routeGraph.reachesMarket[locations[plant]] && plantBounds[plant].limit > 0);
      if (plants.length === 0) continue;
      const sources = sourcesOf(network, plants);
      const graph = contract(routeGraph, sources);
      requireRoomForFlows((flows += graph.arcs.length));
      const nodeOf = new Map(sources.map((place, node) => [place, node]));
      const plantRows = plants.map((plant) => rows + (nodeOf.get(locations[plant]) ?? NONE));
      this.shippers.push({
        ...graph,
        plants,
        plantRows,
        conduct,
        firstRow: rows,
        firstSegment: this.segments.length,
        firstArc: 0,
      });
      for (const plant of plants)
        for (let index = 0; index < plantBounds[plant].segments; index++) this.segments.push({ plant, index });
      rows += graph.nodes.length;
    }
    for (const shipper of this.shippers) {
      shipper.firstArc = this.segments.length + this.arcs.length;
      for (const arc of shipper.arcs) this.arcs.push(arc);
    }
    return rows;
  }

  /** A slack is measured against its route's capacity, however far above any flow that is. */
  private placeSlacks(): void {
    const { scales } = this;
    this.capacitated.forEach((route, k) => {
      const { capacity, availability } = this.network.routes[route];
      const [j, row] = [this.firstSlack + k, this.markets + k];
      this.sharedRow[j] = row;
      this.rowScales[row] = availability ? scales.quantity : Math.max(capacity, variableScale(scales, capacity));
      this.variableScales[j] = this.rowScales[row];
    });
  }

  /** By row: what would pass a node if each market's sellers had Cournot shares of it, and shipped along a breadth-first tree. */
  private throughputs(): Float64Array {
    const throughputs = new Float64Array(this.rows);
    for (const { nodes, arcs, plants, firstRow } of this.shippers) {
      const own = throughputs.subarray(firstRow, firstRow + nodes.length);
      const onwards = nodes.map((): number[] => []);
      for (const { from, to, market } of arcs)
        if (to === NONE) own[from] += this.scales.markets[market] / (this.sellers[market] + 1);
        else onwards[from].push(to);
      const parents = new Map(sourcesOf(this.network, plants).map((_, node) => [node, NONE]));
      for (const node of parents.keys()) for (const to of onwards[node]) if (!parents.has(to)) parents.set(to, node);
      for (const [node, parent] of [...parents].reverse()) if (parent !== NONE) own[parent] += own[node];
    }
    return throughputs;
  }

  /** Where more than a `CROWD` sell, their quantities are measured against a smaller share of the market. */
  private shareOf(market: number): number {
    return Math.min(1, CROWD / this.sellers[market]);
  }

  private placeShipper(shipper: Shipper, throughputs: Float64Array): void {
    const { arcs, plants, plantRows, nodes, conduct, firstSegment, firstArc, firstRow } = shipper;
    const { rowScales, plantBounds } = this;
    const share = arcs.reduce((most, { market }) => Math.max(most, market === NONE ? 0 : this.shareOf(market)), 0);
    const scales = { ...this.scales, quantity: share * this.scales.quantity };
    let segment = firstSegment;
    plants.forEach((plant, k) => {
      const { segments } = plantBounds[plant];
      const scale = variableScale(scales, this.mostOutput(plant) / segments, throughputs[plantRows[k]]);
      this.head.fill(plantRows[k], segment, segment + segments);
      this.variableScales.fill(scale, segment, (segment += segments));
    });
    const limit = plants.reduce((all, plant) => all + this.mostOutput(plant), 0);
    for (let row = firstRow; row < firstRow + nodes.length; row++)
      rowScales[row] = variableScale(scales, limit, throughputs[row]);
    arcs.forEach(({ from, to, market, chain }, k) => {
      const j = firstArc + k;
      const row = to === NONE ? market : this.rowOfRoute[this.routeGraph.chains.last[chain]];
      const scale = Math.min(rowScales[firstRow + from], to === NONE ? Infinity : rowScales[firstRow + to]);
      this.tail[j] = firstRow + from;
      if (row !== NONE) this.sharedRow[j] = row;
      this.variableScales[j] =
        row === NONE ? scale : Math.min(scale, rowScales[row] * (to === NONE ? this.shareOf(market) : 1));
      if (to !== NONE) this.head[j] = firstRow + to;
      else if (conduct > 0) {
        this.conduct[j] = conduct;
        this.hasPriceMakers[market] = true;
      }
    });
  }

  private mostOutput(plant: number): number {
    return this.network.plants[plant].count * this.plantBounds[plant].limit;
  }
}

/** Price takers do not mind whose unit is sold where, so they ship as one and are told apart afterwards. */
export function shipperGroups({ followers, plants }: Network): Pick<Shipper, 'plants' | 'conduct'>[] {
  return [
    ...followers
      .filter(({ conduct }) => conduct > 0)
      .map((firm) => ({ plants: firm.plants, conduct: firm.conduct / plants[firm.plants[0]].count })),
    { plants: followers.flatMap((firm) => (firm.conduct > 0 ? [] : firm.plants)), conduct: 0 },
  ];
}
