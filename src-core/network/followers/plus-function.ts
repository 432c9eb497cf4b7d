/** A smoothing parameter that leaves no trace in a figure, and still never divides zero by zero. */
export const NO_SMOOTHING = 1e-30;

/**
 * The Chen–Harker–Kanzow–Smale smoothing of max(0, t): φ(t) = (t + √(t² + 4τ²))/2. Since φ(t)·φ(−t) = τ², a quantity
 * φ(t) and its reduced cost φ(−t) lie on the central path of a log barrier. Neither is found by a difference that
 * cancels.
 */
export class PlusFunction {
  value = 0;
  slope = 0;
  curvature = 0;
  /** φ(−t), which is `value − t`. */
  mirrorValue = 0;
  /** φ′(−t), which is `1 − slope`. */
  mirrorSlope = 0;

  at(t: number, smoothing: number): this {
    const squared = smoothing * smoothing;
    const root = Math.sqrt(t * t + 4 * squared);
    const larger = (Math.abs(t) + root) / 2;
    const smaller = squared / larger;
    this.value = t > 0 ? larger : smaller;
    this.mirrorValue = t > 0 ? smaller : larger;
    this.slope = this.value / root;
    this.mirrorSlope = this.mirrorValue / root;
    this.curvature = (2 * squared) / (root * root * root);
    return this;
  }
}
