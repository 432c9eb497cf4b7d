/** A smoothing that leaves no trace in a figure, and still never divides zero by zero. */
export const SHARP = 1e-30;

/**
 * max(0, t) rounded over a width τ, after Chen, Harker, Kanzow and Smale. With `value` as a quantity and `shortfall`
 * as its reduced cost, their product is τ²: the central path of a barrier. Each part is found without cancellation.
 */
export class Ramp {
  value = 0;
  /** `value − t`. */
  shortfall = 0;
  slope = 0;
  /** `1 − slope`. */
  flatness = 0;
  bend = 0;

  at(t: number, width: number): this {
    const squared = width * width;
    const root = Math.sqrt(t * t + 4 * squared);
    const larger = (Math.abs(t) + root) / 2;
    const smaller = squared / larger;
    this.value = t > 0 ? larger : smaller;
    this.shortfall = t > 0 ? smaller : larger;
    this.slope = this.value / root;
    this.flatness = this.shortfall / root;
    this.bend = (2 * squared) / (root * root * root);
    return this;
  }
}
