import { NonlinearSegment, segmentsOf } from '../cost-segments';
import type { NetworkState } from '../states';
import type { Layout } from './layout';

/** The costs and upper bounds of the followers' variables in one state. A change of state updates only what differs. */
export class VariableCosts {
  /** Marginal cost is `cost + slope·quantity`. Both are zero for the variables in `nonlinear`. */
  readonly cost: Float64Array;
  readonly slope: Float64Array;
  readonly limit: Float64Array;
  nonlinear: { variable: number; segment: NonlinearSegment }[] = [];
  private state: NetworkState | undefined;

  constructor(private readonly layout: Layout) {
    this.cost = new Float64Array(layout.size);
    this.slope = new Float64Array(layout.size);
    this.limit = new Float64Array(layout.size).fill(Infinity);
  }

  setState(state: NetworkState): void {
    if (state.plants !== this.state?.plants) this.setPlants(state, this.state);
    if (state.shippingCosts !== this.state?.shippingCosts) {
      const { arcs, segments, routeGraph } = this.layout;
      const chains = arcs.map(({ chain }) => chain);
      this.cost.set(
        routeGraph.chains.lengthsOf(chains, (route) => state.shippingCosts[route]),
        segments.length,
      );
    }
    this.state = state;
  }

  private setPlants({ plants }: NetworkState, before: NetworkState | undefined): void {
    const { segments, network } = this.layout;
    const hasChanged = (plant: number): boolean => plants[plant] !== before?.plants[plant];
    this.nonlinear = this.nonlinear.filter(({ variable }) => !hasChanged(segments[variable].plant));
    segments.forEach(({ plant, index }, j) => {
      if (!hasChanged(plant)) return;
      const { count } = network.plants[plant];
      const segment = segmentsOf(plants[plant]).at(index) ?? { from: 0, to: 0, marginal: 0, slope: 0 };
      const isNonlinear = Number.isNaN(segment.slope);
      this.limit[j] = count * (segment.to - segment.from);
      this.cost[j] = isNonlinear ? 0 : segment.marginal;
      this.slope[j] = isNonlinear ? 0 : segment.slope / count;
      if (isNonlinear && this.limit[j] > 0)
        this.nonlinear.push({ variable: j, segment: new NonlinearSegment(plants[plant], segment, count) });
    });
  }
}
