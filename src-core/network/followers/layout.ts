import { clamp, indices } from '../../support/numbers';
import { NONE, type RouteGraph } from '../route-graph';
import { isCapacitated, type Network } from '../model';
import { SMALLEST, type Scales } from '../scales';
import type { Extent } from '../cost-segments';
import { contract, type Arc, type ContractedGraph } from './contraction';

/** Those whose goods are interchangeable on the routes: one owner, all the firms of a count, or all price takers. */
export interface Shipper extends ContractedGraph {
  /** Those from which a market can be reached. */
  plants: number[];
  /** How much one more unit from all of it is taken to move a firm's own price: conduct over count. */
  conduct: number;
  firstRow: number;
  firstArc: number;
}

/**
 * The followers' variables and balances. Every variable is a quantity between zero and a limit, and every row has a price:
 *
 *     rows       markets (their unknown is total sales), limited routes (rent), shippers' nodes (value of a unit there)
 *     variables  tranches of output, flows on links and sales, spare room on limited routes
 *
 * The leader enters only through what it adds to the first two kinds of row, which are the shared ones.
 */
export class Layout {
  readonly shippers: Shipper[] = [];
  /** The limited routes. Their rows follow the markets'. */
  readonly capacitated: number[];
  /** By route; `NONE` unless it is limited. */
  readonly rowOfRoute: Int32Array;
  readonly markets: number;
  readonly shared: number;
  readonly rows: number;
  readonly size: number;
  /** The first variables are tranches, and these say of which plant and which of its own. */
  readonly segments: { plant: number; index: number }[] = [];
  readonly arcs: Arc[] = [];
  readonly firstRoom: number;
  /** By variable: the rows that it adds to and takes from, or `rows` for none. A sale adds to its market in `across`. */
  readonly out: Int32Array;
  readonly into: Int32Array;
  readonly across: Int32Array;
  readonly conduct: Float64Array;
  readonly sizes: Float64Array;
  readonly rowSizes: Float64Array;
  /** By market: whether anyone there minds the slope of demand. */
  readonly hasPriceMakers: boolean[];

  constructor(
    readonly network: Network,
    readonly routeGraph: RouteGraph,
    readonly scales: Scales,
    extents: readonly Extent[],
  ) {
    const { routes, plants, locations } = network;
    this.markets = network.markets.length;
    this.capacitated = indices(routes.length).filter((route) => isCapacitated(routes[route]));
    this.rowOfRoute = new Int32Array(routes.length).fill(NONE);
    this.capacitated.forEach((route, k) => (this.rowOfRoute[route] = this.markets + k));
    this.shared = this.markets + this.capacitated.length;

    const reaches = new Map<string, ContractedGraph>();
    const sourceRows: number[] = [];
    let rows = this.shared;
    for (const group of groupsOf(network)) {
      const own = group.plants.filter(
        (plant) => routeGraph.reachesMarket[locations[plant]] && extents[plant].limit > 0,
      );
      if (own.length === 0) continue;
      const sources = [...new Set(own.map((plant) => locations[plant]))];
      const reach = reaches.get(sources.join()) ?? contract(routeGraph, sources);
      reaches.set(sources.join(), reach);
      this.shippers.push({ ...reach, plants: own, conduct: group.conduct, firstRow: rows, firstArc: 0 });
      for (const plant of own)
        for (let index = 0; index < extents[plant].tranches; index++) {
          this.segments.push({ plant, index });
          sourceRows.push(rows + sources.indexOf(locations[plant]));
        }
      rows += reach.nodes.length;
    }
    this.rows = rows;
    for (const shipper of this.shippers) {
      shipper.firstArc = this.segments.length + this.arcs.length;
      for (const link of shipper.arcs) this.arcs.push(link);
    }
    this.firstRoom = this.segments.length + this.arcs.length;
    this.size = this.firstRoom + this.capacitated.length;

    [this.out, this.into, this.across] = indices(3).map(() => new Int32Array(this.size).fill(rows));
    this.conduct = new Float64Array(this.size);
    this.sizes = new Float64Array(this.size);
    this.rowSizes = new Float64Array(rows).fill(scales.quantity);
    this.rowSizes.set(scales.markets);
    const within = (limit: number): number => clamp(limit, SMALLEST * scales.quantity, scales.quantity);
    this.capacitated.forEach((route, k) => {
      // Spare room is measured against the capacity, however far above any flow that is.
      const { capacity, availability } = routes[route];
      this.across[this.firstRoom + k] = this.markets + k;
      this.sizes[this.firstRoom + k] = this.rowSizes[this.markets + k] = availability
        ? scales.quantity
        : Math.max(capacity, within(capacity));
    });
    this.segments.forEach(({ plant }, j) => {
      this.into[j] = sourceRows[j];
      this.sizes[j] = within((plants[plant].count * extents[plant].limit) / extents[plant].tranches);
    });
    this.hasPriceMakers = network.markets.map(() => false);
    for (const shipper of this.shippers) this.placeLinks(shipper, extents, within);
  }

  private placeLinks(
    { arcs, plants, nodes, conduct, firstArc, firstRow }: Shipper,
    extents: readonly { limit: number }[],
    within: (limit: number) => number,
  ): void {
    const most = within(
      plants.reduce((all, plant) => all + this.network.plants[plant].count * extents[plant].limit, 0),
    );
    this.rowSizes.fill(most, firstRow, firstRow + nodes.length);
    arcs.forEach(({ from, to, market, routes }, k) => {
      const j = firstArc + k;
      const row = to === NONE ? market : this.rowOfRoute[routes[routes.length - 1]];
      this.out[j] = firstRow + from;
      if (row !== NONE) this.across[j] = row;
      this.sizes[j] = row === NONE ? most : Math.min(most, this.rowSizes[row]);
      if (to !== NONE) this.into[j] = firstRow + to;
      else if (conduct > 0) {
        this.conduct[j] = conduct;
        this.hasPriceMakers[market] = true;
      }
    });
  }
}

/** Price takers do not mind whose unit is sold where, so they ship as one and are told apart afterwards. */
function groupsOf({ followers, plants }: Network): Pick<Shipper, 'plants' | 'conduct'>[] {
  return [
    ...followers
      .filter(({ conduct }) => conduct > 0)
      .map((firm) => ({ plants: firm.plants, conduct: firm.conduct / plants[firm.plants[0]].count })),
    { plants: followers.flatMap((firm) => (firm.conduct > 0 ? [] : firm.plants)), conduct: 0 },
  ];
}
