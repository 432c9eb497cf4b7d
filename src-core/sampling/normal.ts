import { special } from './special.cjs';

export function normalCdf(z: number): number {
  return special().erfc(-z / Math.SQRT2) / 2;
}

export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * special().erfcinv(2 * probability);
}
