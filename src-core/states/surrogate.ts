import { integral } from '../economics/area';
import { PointwiseCurve, type Curve, type CurvePoint } from '../economics/curve';
import { withDerivatives, type CurveFormula } from '../economics/curve-formula';
import type { DemandCurve } from '../economics/demand-curve';
import { Evaluator } from '../formula/evaluate';
import type { Expr } from '../formula/graph';
import { needsPasses } from '../formula/separate';
import { pilotOf, type Sample } from '../sampling/sample';
import { lazily, memoised } from '../support/memo';
import type { Formulas } from './formulas';

/**
 * A curve that costs a pass over a large sample for each point, and the same curve on a small one. A second-order
 * correction makes the two agree at one quantity, so an answer that reproduces those quantities is the large sample's.
 */
export interface Surrogate {
  /** Absent for demand. */
  plant: number | undefined;
  small: Curve;
  /** On the large sample, for what a correction at one point cannot give. */
  exact: Curve;
  large: (quantity: number) => Reading;
  /** On a sample in between, where the large one is very large. */
  medium: ((quantity: number) => Reading) | undefined;
}

/** Consumer surplus shares its costly terms with the price, so it rides along instead of taking a pass of its own. */
type Reading = CurvePoint & { surplus: number };

const SMALL_SAMPLE = 512;
const MEDIUM_SAMPLE = 2 ** 15;
/** Within this share of the corrected total, surplus follows from the corrected curve to full precision. */
const NEAR_CORRECTION = 1e-4;

/** For a plant's cost, or without a plant for the demand of a single market. Nothing where the curve is cheap as it is. */
export function surrogateFor(
  formulas: Formulas,
  formula: CurveFormula,
  plant: number | undefined,
  sample: Sample,
  size?: number,
): Surrogate | undefined {
  // A correction at one point cannot carry a small sample's kinks over to a large one's.
  if (formula.hasKinks || !needsPasses([formula.expectation])) return undefined;
  const pilot = pilotOf(sample, size ?? SMALL_SAMPLE);
  if (pilot === sample) return undefined;
  const { surplus, hasInfiniteSurplus } = formulas.demands[0];
  const parts = withDerivatives(formulas.model.graph, formula.expectation);
  const readOn = (points: Sample, extra: Expr[]): ((quantity: number) => Reading) => {
    const evaluate = new Evaluator([...parts, ...extra]).on(points);
    return (quantity) => {
      const values = evaluate([quantity]);
      return { value: values[0], slope: values[1], curvature: values[2], surplus: values.at(3) ?? NaN };
    };
  };
  const small = formula.onAverage(pilot);
  const exact = lazily(() => formula.onAverage(sample));
  return {
    plant,
    // Every round of the search visits the same grid. Bounds on the small sample would prove nothing about the large.
    small: new PointwiseCurve(memoised((quantity: number) => small.at(quantity))),
    exact: new PointwiseCurve((quantity) => exact().at(quantity)),
    large: readOn(sample, plant === undefined && surplus && !hasInfiniteSurplus ? [formulas.expected(surplus)] : []),
    medium:
      size === undefined && sample.size >= 8 * MEDIUM_SAMPLE ? readOn(pilotOf(sample, MEDIUM_SAMPLE), []) : undefined,
  };
}

/** Demand corrected to agree with the large sample at the total `at`. */
export function correctedDemand(demand: DemandCurve, at: number, large: Reading): DemandCurve {
  const price = correctedCurve(demand.price, at, large, Math.min(at / 2, (demand.end?.at ?? Infinity) - at));
  return {
    price,
    end: demand.end,
    hasRegularForm: demand.hasRegularForm,
    isConcave: demand.isConcave,
    consumerSurplus: (total) =>
      Number.isFinite(large.surplus) && Math.abs(total - at) <= NEAR_CORRECTION * total
        ? large.surplus - integral((quantity) => quantity * price.at(quantity).slope, at, total)
        : demand.consumerSurplus(total),
  };
}

/** The small curve plus the Taylor polynomial of its gap to the large one at `at`, which fades over `distance`. */
export function correctedCurve(small: Curve, at: number, large: CurvePoint, distance: number): Curve {
  const here = small.at(at);
  const gapIn = (part: keyof CurvePoint): number =>
    Number.isFinite(here[part] + large[part]) ? large[part] - here[part] : 0;
  const gap = { value: gapIn('value'), slope: gapIn('slope'), curvature: gapIn('curvature') };
  const reach = distance > 0 ? distance : Infinity;
  return new PointwiseCurve((quantity) => {
    const point = small.at(quantity);
    const h = quantity - at;
    const u = h / reach;
    if (Math.abs(u) > 3) return point;
    // The correction fades as exp(−u⁴), which leaves its first three derivatives at the centre alone.
    const fade = Math.exp(-(u ** 4));
    const [fadeSlope, fadeCurvature] = [(-4 * u ** 3) / reach, (16 * u ** 6 - 12 * u * u) / reach ** 2];
    const value = gap.value + h * (gap.slope + (h * gap.curvature) / 2);
    const slope = gap.slope + h * gap.curvature;
    // Where the curve is almost level or straight, the fading correction must not tip it the other way.
    const keepingSign = (own: number, change: number): number => ((own + change) * own > 0 ? own + change : own);
    return {
      value: point.value + fade * value,
      slope: keepingSign(point.slope, fade * (slope + fadeSlope * value)),
      curvature: keepingSign(point.curvature, fade * (gap.curvature + 2 * fadeSlope * slope + fadeCurvature * value)),
    };
  });
}
