import type { NetworkState } from '../states';
import { CurvedTranche, tranchesOf } from '../cost-segments';
import type { Layout } from './layout';

/** What the followers' variables cost, and their limits, in one state at a time. */
export class Terms {
  /** Marginal cost is `cost + slope·quantity`, but for the curved tranches. */
  readonly cost: Float64Array;
  readonly slope: Float64Array;
  readonly limit: Float64Array;
  curved: { variable: number; tranche: CurvedTranche }[] = [];
  private loaded: NetworkState | undefined;

  constructor(private readonly layout: Layout) {
    this.cost = new Float64Array(layout.size);
    this.slope = new Float64Array(layout.size);
    this.limit = new Float64Array(layout.size).fill(Infinity);
  }

  load(state: NetworkState): void {
    if (state.plants !== this.loaded?.plants) this.loadPlants(state, this.loaded);
    if (state.shippingCosts !== this.loaded?.shippingCosts) {
      const { arcs, segments } = this.layout;
      arcs.forEach(({ routes }, k) => {
        this.cost[segments.length + k] = routes.reduce((toll, route) => toll + state.shippingCosts[route], 0);
      });
    }
    this.loaded = state;
  }

  private loadPlants({ plants }: NetworkState, before: NetworkState | undefined): void {
    const { segments, network } = this.layout;
    const hasChanged = (plant: number): boolean => plants[plant] !== before?.plants[plant];
    this.curved = this.curved.filter(({ variable }) => !hasChanged(segments[variable].plant));
    segments.forEach(({ plant, index }, j) => {
      if (!hasChanged(plant)) return;
      const { count } = network.plants[plant];
      const tranche = tranchesOf(plants[plant]).at(index) ?? { from: 0, to: 0, marginal: 0, slope: 0 };
      const isCurved = Number.isNaN(tranche.slope);
      this.limit[j] = count * (tranche.to - tranche.from);
      this.cost[j] = isCurved ? 0 : tranche.marginal;
      this.slope[j] = isCurved ? 0 : tranche.slope / count;
      if (isCurved && this.limit[j] > 0)
        this.curved.push({ variable: j, tranche: new CurvedTranche(plants[plant], tranche, count) });
    });
  }
}
