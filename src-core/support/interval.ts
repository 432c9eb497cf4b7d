/** The numbers from `low` to `high`. NaN ends mean that nothing is known, and fail every comparison. */
export interface Interval {
  low: number;
  high: number;
}

export const ANYTHING: Interval = { low: -Infinity, high: Infinity };

export function between(a: number, b: number): Interval {
  return { low: Math.min(a, b), high: Math.max(a, b) };
}

export function hull(a: Interval, b: Interval): Interval {
  return { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) };
}

export function plus(a: Interval, b: Interval): Interval {
  return { low: a.low + b.low, high: a.high + b.high };
}

export function minus(a: Interval, b: Interval): Interval {
  return { low: a.low - b.high, high: a.high - b.low };
}

/** An infinite end stands for large finite numbers, so zero times it is zero. */
export function product(a: number, b: number): number {
  return a === 0 || b === 0 ? (Number.isNaN(a + b) ? NaN : 0) : a * b;
}

export function times(a: Interval, b: Interval): Interval {
  const [p, q] = [product(a.low, b.low), product(a.low, b.high)];
  const [r, s] = [product(a.high, b.low), product(a.high, b.high)];
  return { low: Math.min(p, q, r, s), high: Math.max(p, q, r, s) };
}

export function scaled({ low, high }: Interval, factor: number, shift = 0): Interval {
  return between(shift + product(factor, low), shift + product(factor, high));
}

/** For an interval that does not reach below zero; otherwise anything. */
export function reciprocal({ low, high }: Interval): Interval {
  return low >= 0 ? { low: 1 / high, high: 1 / Math.abs(low) } : ANYTHING;
}

/** Bounds on a weighted sum. A weight may be below zero. */
export function weightedBounds(figures: readonly Interval[], weights: Float64Array): Interval {
  const total = { low: 0, high: 0 };
  figures.forEach(({ low, high }, k) => {
    const weight = weights[k];
    total.low += product(weight, weight < 0 ? high : low);
    total.high += product(weight, weight < 0 ? low : high);
  });
  return total;
}
