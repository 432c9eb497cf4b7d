import { clamp, dot } from '../support/numbers';
import { aroundQuantile, sortOrder } from '../support/sorted';

/** An attitude as a scenario states it. */
export type RiskMeasure = { measure: 'cvar'; weight: number; tail: number } | { measure: 'variance'; aversion: number };

export interface Appraisal {
  value: number;
  /** Of each state's profit in the derivative of `value`. Where states change rank, they are those of one side. */
  weights: Float64Array;
}

/**
 * How a firm turns its profit in each state into the one number that it maximises. That number must be concave in the
 * profits and at most their mean, which is what the search's bounds rest on. A measure states here every property
 * that a solver relies on, so that none needs to know which measure it is.
 */
export interface RiskAttitude {
  /** For messages. */
  readonly name: string;
  /** Only then may a timing average the states before the firm sees them, which is far quicker. */
  readonly isNeutral: boolean;
  readonly stated?: RiskMeasure;
  /** Scaling the profits by λ scales the risk premium by λ to this power. Undefined if the premium is not homogeneous. */
  readonly homogeneity: 1 | 2 | undefined;
  /** Whether more profit in a state is never worse. */
  readonly isMonotone: boolean;
  /** Whether the value is piecewise linear in the profits, with kinks where two states change rank. */
  readonly isPolyhedral: boolean;
  /** The share of the worst outcomes that it singles out, if any. */
  readonly tail?: number;
  /** `likely` are the weights of similar profits, which may save a sort. */
  appraise(profits: Float64Array, probabilities: Float64Array, likely?: Float64Array): Appraisal;
  /** The second derivative of the value along two changes of the profits. */
  curvature(one: Float64Array, other: Float64Array, probabilities: Float64Array): number;
  /** The profit in a state above which more would lower the value. */
  satiation(profits: Float64Array, probabilities: Float64Array): number;
}

export const RISK_NEUTRAL: RiskAttitude = {
  name: 'expected profit',
  isNeutral: true,
  homogeneity: 1,
  isMonotone: true,
  isPolyhedral: true,
  appraise: (profits, probabilities) => ({ value: dot(profits, probabilities), weights: probabilities }),
  curvature: () => 0,
  satiation: () => Infinity,
};

export function attitudeOf(stated: RiskMeasure): RiskAttitude {
  switch (stated.measure) {
    case 'cvar':
      return { ...conditionalValueAtRisk(stated), tail: stated.tail, stated };
    case 'variance':
      return { ...meanVariance(stated), stated };
  }
}

function meanVariance({ aversion }: { aversion: number }): RiskAttitude {
  if (aversion === 0) return RISK_NEUTRAL;
  return {
    name: 'mean-variance',
    isNeutral: false,
    homogeneity: 2,
    isMonotone: false,
    isPolyhedral: false,
    appraise(profits, probabilities) {
      const mean = dot(profits, probabilities);
      const weights = new Float64Array(profits.length);
      let variance = 0;
      for (let state = 0; state < weights.length; state++) {
        const surprise = profits[state] - mean;
        variance += probabilities[state] * surprise * surprise;
        weights[state] = probabilities[state] * (1 - aversion * surprise);
      }
      return { value: mean - (aversion * variance) / 2, weights };
    },
    curvature: (one, other, probabilities) => -aversion * covariance(one, other, probabilities),
    satiation: (profits, probabilities) => dot(profits, probabilities) + 1 / aversion,
  };
}

function conditionalValueAtRisk({ weight, tail }: { weight: number; tail: number }): RiskAttitude {
  if (weight === 0 || tail === 1) return RISK_NEUTRAL;
  const weightOf = (probability: number, inTail: number): number =>
    (1 - weight) * probability + (weight * inTail) / tail;
  /** Whether no state that counts in the tail is better than one that counts outside it. */
  function stillHold(weights: Float64Array, profits: Float64Array, probabilities: Float64Array): boolean {
    let [bestInside, worstOutside] = [-Infinity, Infinity];
    for (let state = 0; state < profits.length; state++) {
      const probability = probabilities[state];
      if (weights[state] > weightOf(probability, 0) && profits[state] > bestInside) bestInside = profits[state];
      if (weights[state] < weightOf(probability, probability) && profits[state] < worstOutside)
        worstOutside = profits[state];
    }
    return bestInside <= worstOutside;
  }
  const appraise: RiskAttitude['appraise'] = (profits, probabilities, likely) => {
    if (likely && stillHold(likely, profits, probabilities)) return { value: dot(profits, likely), weights: likely };
    const weights = new Float64Array(profits.length);
    const { from, to } = aroundQuantile(profits, probabilities, tail);
    const undecided: number[] = [];
    let left = tail;
    for (let state = 0; state < weights.length; state++) {
      const probability = probabilities[state];
      const inTail = profits[state] < from ? probability : 0;
      weights[state] = weightOf(probability, inTail);
      left -= inTail;
      if (!(profits[state] < from || profits[state] > to)) undecided.push(state);
    }
    for (const place of sortOrder(undecided.map((state) => profits[state]))) {
      const state = undecided[place];
      const inTail = clamp(left, 0, probabilities[state]);
      weights[state] = weightOf(probabilities[state], inTail);
      left -= inTail;
    }
    return { value: dot(profits, weights), weights };
  };
  return {
    name: 'CVaR',
    isNeutral: false,
    homogeneity: 1,
    isMonotone: true,
    isPolyhedral: true,
    appraise,
    curvature: () => 0,
    satiation: () => Infinity,
  };
}

export function covariance(a: Float64Array, b: Float64Array, probabilities: Float64Array): number {
  const [meanA, meanB] = [dot(a, probabilities), dot(b, probabilities)];
  let total = 0;
  for (let state = 0; state < a.length; state++)
    total += probabilities[state] * (a[state] - meanA) * (b[state] - meanB);
  return total;
}
