import type { Interval } from '../support/interval';
import { dot } from '../support/numbers';

/** How a firm turns its profit in each state into the one number that it maximises. */
export interface RiskAttitude {
  /** Only then may a timing average the states before the firm sees them, which is far quicker. */
  readonly isNeutral: boolean;
  value(profits: Float64Array, probabilities: Float64Array): number;
  /** The weight of each state's profit in the derivative of `value`. */
  stateWeights(profits: Float64Array, probabilities: Float64Array): Float64Array;
  /** Bounds on a sum of figures by state, under any weights that `stateWeights` can give. */
  weightedBounds(figures: readonly Interval[], probabilities: Float64Array): Interval;
}

export const RISK_NEUTRAL: RiskAttitude = {
  isNeutral: true,
  value: dot,
  stateWeights: (_, probabilities) => probabilities,
  weightedBounds(figures, probabilities) {
    const total = { low: 0, high: 0 };
    figures.forEach(({ low, high }, state) => {
      total.low += probabilities[state] * low;
      total.high += probabilities[state] * high;
    });
    return total;
  },
};
