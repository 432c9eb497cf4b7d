import type { Curve, CurvePoint } from '../economics/curve';

const MOST_REMEMBERED = 1024;

/**
 * A curve that costs a pass over a large sample for each point, stood in for by the same curve on a
 * small one. Anchoring makes the two agree to second order at one quantity, so an answer that
 * reproduces its own anchors is the large sample's answer.
 */
export class AnchoredCurve {
  private anchor: { at: number; reach: number; gap: CurvePoint } | undefined;

  /** Every round of the search visits the same grid. */
  private readonly seen = new Map<number, CurvePoint>();

  constructor(
    private readonly small: Curve,
    private readonly large: Curve,
    /** On a sample in between, where the large one is very large. */
    readonly medium?: Curve,
  ) {}

  anchorAt(at: number, reach: number, isRehearsal: boolean): void {
    const [small, large] = [this.small(at), (isRehearsal ? (this.medium ?? this.large) : this.large)(at)];
    const gap = (part: keyof CurvePoint): number => (Number.isFinite(small[part]) ? large[part] - small[part] : 0);
    this.anchor = {
      at,
      reach: reach || Infinity,
      gap: { value: gap('value'), slope: gap('slope'), curvature: gap('curvature'), piece: 0 },
    };
  }

  readonly at: Curve = (quantity) => {
    const point = this.seen.get(quantity) ?? this.small(quantity);
    if (this.seen.size < MOST_REMEMBERED) this.seen.set(quantity, point);
    if (!this.anchor) return point;
    const { at, reach, gap } = this.anchor;
    const h = quantity - at;
    const u = h / reach;
    if (Math.abs(u) > 3) return point;
    // The correction fades as exp(−u⁴), which leaves its first three derivatives at the anchor alone.
    const fade = Math.exp(-(u ** 4));
    const [fadeSlope, fadeCurvature] = [(-4 * u ** 3) / reach, (16 * u ** 6 - 12 * u * u) / reach ** 2];
    const value = gap.value + h * (gap.slope + (h * gap.curvature) / 2);
    const slope = gap.slope + h * gap.curvature;
    // Where the curve is almost level, the fading correction must not tip it the other way.
    const corrected = point.slope + fade * (slope + fadeSlope * value);
    return {
      value: point.value + fade * value,
      slope: corrected * point.slope > 0 ? corrected : point.slope,
      curvature: point.curvature + fade * (gap.curvature + 2 * fadeSlope * slope + fadeCurvature * value),
      piece: point.piece,
    };
  };
}
