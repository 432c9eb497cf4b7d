import { AFTER, BEFORE, bendAt } from '../../economics/curve';
import type { DemandCurve } from '../../economics/demand-curve';
import type { PlantCost } from '../../economics/plant-cost';
import { netPrice } from '../../economics/tax';
import { crossing } from '../../optimize/root';
import { countUpTo } from '../../support/sorted';
import { NONE } from '../route-graph';
import type { NetworkState } from '../states';
import type { Layout, Shipper } from './layout';
import type { Reply } from './reply';

/** What is known of a firm's gain from moving a market's total to another piece of its demand. */
export interface Jump {
  /** `possible` if only an upper bound shows a gain. */
  gain: 'none' | 'possible' | 'certain';
  /** To deliver Δ more there costs at least (delivered cost + shift)·Δ − regret. */
  shift: number;
  regret: number;
}

/** A market that one firm reaches. */
interface Outlet {
  market: number;
  kinks: number[];
  /** The piece that the total is on. */
  piece: number;
  own: number;
  delivered: number;
}

/** A best choice at some price: what it gains over the present one, and how much more it makes or sells. */
interface Choice {
  gain: number;
  change: number;
}

/** The dual function at one shift, with its slope, and a key to the pieces chosen in the other markets. */
interface DualPoint extends Omit<Jump, 'gain'> {
  value: number;
  slope: number;
  pieces: number;
}

/** The multiples of a market's size between which totals are tried. */
const TOTALS = { least: 1e-12, most: 256 };
const MOST_CUTS = 80;
const PRECISION = 1e-13;
const NO_GAIN: Jump = { gain: 'none', shift: 0, regret: 0 };

/** The totals at which demand turns flatter. They part it into pieces, numbered from zero. */
export function convexKinksOf({ price, end }: DemandCurve): number[] {
  return price.kinks.filter((kink) => kink > 0 && kink < (end?.at ?? Infinity) && bendAt(price, kink) > 0);
}

/**
 * A follower's large deviations across convex kinks, where its profit has several peaks. It may change its output and
 * its other sales too. Shifting all its potentials by one number relaxes the balance between them, and the least of
 * those Lagrangian bounds is its true gain if its plants are at one place.
 */
export class Jumps {
  /** By market. */
  readonly outlets = new Map<number, Outlet>();
  private readonly plants: { cost: PlantCost; output: number; potential: number }[];
  private readonly count: number;
  private readonly conjecture: number;
  private readonly isAtOnePlace: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly state: NetworkState,
    private readonly reply: Reply,
    { plants, plantRows, arcs, conduct, firstArc, firstSegment }: Shipper,
  ) {
    const { network, routeGraph, segments, rowOfRoute } = layout;
    const { rows, quantities } = reply;
    this.count = network.plants[plants[0]].count;
    this.conjecture = conduct * this.count;
    const places = plants.map((plant) => network.locations[plant]);
    this.isAtOnePlace = places.every((place) => place === places[0]);
    let j = firstSegment;
    this.plants = plants.map((plant, k) => {
      let output = 0;
      while (segments[j]?.plant === plant) output += quantities[j++] / this.count;
      return { cost: state.plants[plant], output, potential: rows[plantRows[k]] };
    });

    const rentOf = (route: number): number => (rowOfRoute[route] === NONE ? 0 : rows[rowOfRoute[route]]);
    const tree = routeGraph.shortestPaths(
      places,
      this.plants.map(({ cost, potential }) => (cost.limit > 0 ? potential : Infinity)),
      (route) => (state.capacities[route] > 0 ? state.shippingCosts[route] + rentOf(route) : Infinity),
    );
    tree.places.forEach((market, k) => {
      if (market >= layout.markets) return;
      const kinks = convexKinksOf(state.demands[market]);
      const piece = countUpTo(kinks, rows[market]);
      this.outlets.set(market, { market, kinks, piece, own: 0, delivered: tree.distances[k] });
    });
    arcs.forEach(({ market }, k) => {
      const outlet = this.outlets.get(market);
      if (outlet) outlet.own = quantities[firstArc + k] / this.count;
    });
  }

  /** A gain counts from `least`, a share of the market's turnover. Only if `isJoint` may other markets change pieces too. */
  to(market: number, piece: number, least: number, isJoint: boolean): Jump {
    const { scales } = this.layout;
    const outlet = this.outlets.get(market);
    const toBeat = (least * scales.price * this.sizeOf(market)) / this.count;
    if (!outlet || !(this.bestSale(outlet, piece, 0).gain > toBeat)) return NO_GAIN;
    // A jump that pays with the other sales as they are needs no pass over those markets.
    const alone = this.leastBound(toBeat, (shift) => this.dualAt(outlet, piece, shift, [], isJoint));
    if (alone.gain !== 'none' || this.outlets.size === 1) return alone;
    return this.leastBound(toBeat, (shift) => this.dualAt(outlet, piece, shift, this.outlets.values(), isJoint));
  }

  /** Minimises the dual function by Kelley's cutting planes, until it is known on which side of `toBeat` the gain lies. */
  private leastBound(toBeat: number, dualAt: (shift: number) => DualPoint): Jump {
    let low: DualPoint | undefined;
    let high: DualPoint | undefined;
    for (let cuts = 0, shift = 0; cuts < MOST_CUTS; cuts++) {
      const point = dualAt(shift);
      if (point.value <= toBeat) return { gain: 'none', shift, regret: point.regret };
      if (point.slope <= 0) low = point;
      if (point.slope >= 0) high = point;
      if (!low || !high) {
        shift = 4 * shift || (-Math.sign(point.slope) * this.layout.scales.price) / 16;
        continue;
      }
      const run = (low.value - high.value + high.slope * (high.shift - low.shift)) / (high.slope - low.slope) || 0;
      shift = low.shift + run;
      if (low.value + low.slope * run > toBeat)
        return { ...NO_GAIN, gain: this.isAtOnePlace && low.pieces === high.pieces ? 'certain' : 'possible' };
    }
    return { ...NO_GAIN, gain: 'possible' };
  }

  private dualAt(target: Outlet, piece: number, shift: number, others: Iterable<Outlet>, isJoint: boolean): DualPoint {
    const sale = this.bestSale(target, piece, shift);
    let [regret, slope, pieces] = [0, -sale.change, 0];
    for (const plant of this.plants) {
      const { gain, change } = this.bestOutput(plant, shift);
      regret += gain;
      slope += change;
    }
    for (const outlet of others) {
      if (outlet === target) continue;
      let [best, chosen] = [this.bestSale(outlet, outlet.piece, shift), outlet.piece];
      for (let other = 0; isJoint && other <= outlet.kinks.length; other++) {
        const choice = this.bestSale(outlet, other, shift);
        if (choice.gain > best.gain) [best, chosen] = [choice, other];
      }
      regret += best.gain;
      slope -= best.change;
      // Every market's piece falls as the shift rises, so equal sums mean equal pieces.
      pieces += chosen;
    }
    return { shift, regret, value: regret + sale.gain, slope, pieces };
  }

  private bestOutput({ cost, output, potential }: Jumps['plants'][number], shift: number): Choice {
    const price = potential + shift;
    const most = Math.min(cost.limit, output + (TOTALS.most * this.layout.scales.quantity) / this.conjecture);
    const best = crossing((made) => price - cost.marginalCost(made, made < most ? AFTER : BEFORE), 0, most, PRECISION);
    return { gain: price * (best - output) - cost.cost(best) + cost.cost(output), change: best - output };
  }

  /** With the total on one piece. The gain is −∞ if the firm cannot bring it there. */
  private bestSale({ market, kinks, own, delivered }: Outlet, piece: number, shift: number): Choice {
    const { conjecture } = this;
    const { price, end } = this.state.demands[market];
    const { tax } = this.layout.network.markets[market];
    const [present, size] = [this.reply.rows[market], this.sizeOf(market)];
    const low = Math.max(piece > 0 ? kinks[piece - 1] : TOTALS.least * size, present - conjecture * own);
    const high = kinks.at(piece) ?? end?.at ?? Math.max(low, TOTALS.most * size);
    if (low > high) return { gain: -Infinity, change: 0 };
    const salesAt = (total: number): number => own + (total - present) / conjecture;
    const marginOf = (paid: number): number => netPrice(paid, tax) - delivered - shift;
    const marginalProfit = (total: number): number => {
      const { value, slope } = price.at(total, total < high ? AFTER : BEFORE);
      return marginOf(value) + conjecture * salesAt(total) * slope * (1 - tax.adValorem);
    };
    const total = crossing(marginalProfit, low, high, PRECISION);
    const earned = own > 0 ? own * marginOf(price.at(present).value) : 0;
    return { gain: salesAt(total) * marginOf(price.at(total).value) - earned, change: salesAt(total) - own };
  }

  private sizeOf(market: number): number {
    return Math.max(this.reply.rows[market], this.layout.scales.markets[market]);
  }
}
