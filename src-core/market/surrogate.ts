import { integral } from '../economics/area';
import { PointwiseCurve, type Curve, type CurvePoint } from '../economics/curve';
import { withDerivatives } from '../economics/curve-formula';
import type { DemandCurve } from '../economics/demand-curve';
import { PlantCost } from '../economics/plant-cost';
import { Evaluator } from '../formula/evaluate';
import type { Expr } from '../formula/graph';
import { needsPasses } from '../formula/separate';
import { pilotOf, type Sample } from '../sampling/sample';
import { NoAnswer } from '../support/errors';
import { lazily, memoised } from '../support/memo';
import { clamp, maxAbs } from '../support/numbers';
import type { MarketFormulas } from './formulas';
import { plantOutputs, type Profile } from './profile';
import type { SampledMarket } from './states';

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
const MOST_ROUNDS = 12;
/** The answer has settled once the next correction would move it by less than this share of total output. */
const SETTLED = 1e-9;
/** Within this share of the corrected total, surplus follows from the corrected curve to full precision. */
const NEAR_CORRECTION = 1e-4;

export function surrogateFor(
  formulas: MarketFormulas,
  expr: Expr,
  plant: number | undefined,
  sample: Sample,
  size?: number,
): Surrogate | undefined {
  const formula = formulas.curve(expr);
  // A correction at one point cannot carry a small sample's kinks over to a large one's.
  if (formula.hasKinks || !needsPasses([formula.expectation])) return undefined;
  const pilot = pilotOf(sample, size ?? SMALL_SAMPLE);
  if (pilot === sample) return undefined;
  const { surplus, hasInfiniteSurplus } = formulas.demand;
  const parts = withDerivatives(formulas.market.graph, formula.expectation);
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

/** Solves on the surrogates and corrects them at the answer, until the answer stays put. A draft only guides another solve. */
export function solveCorrected<T extends { profile: Profile }>(
  sampled: SampledMarket,
  solve: (sampled: SampledMarket, isDraft: boolean) => T,
  draft?: T,
): T {
  if (sampled.surrogates.length === 0) return solve(sampled, false);
  let answer = draft ?? solve(sampled, true);
  // Each round shrinks the error by about the same factor, which tells how far the next would move.
  let shrinkage = 1;
  function settles(isRehearsal: boolean): boolean {
    for (let round = 0, lastMove = 0; round < MOST_ROUNDS; round++) {
      const [total, outputs] = [answer.profile.totals[0], plantOutputs(sampled.market, answer.profile, 0)];
      answer = solve(corrected(sampled, total, outputs, isRehearsal), isRehearsal);
      const move = maxAbs(
        plantOutputs(sampled.market, answer.profile, 0).map((output, plant) => output - outputs[plant]),
      );
      if (lastMove > 0) shrinkage = clamp(move / lastMove, 1e-6, 1);
      if (move * shrinkage <= SETTLED * total) return true;
      lastMove = move;
    }
    return false;
  }

  // A rehearsal on a medium sample finds that factor and a close start, so one pass over the large one often suffices.
  if (sampled.surrogates.some(({ medium }) => medium)) settles(true);
  if (settles(false)) return answer;
  throw new NoAnswer(
    'limit',
    'The answer keeps moving between peaks of nearly equal profit as the sample is used. Try another seed or the auto sampler.',
  );
}

/** The market with each surrogate corrected where it is used: demand at the total, a cost at its plant's output. */
export function corrected(
  sampled: SampledMarket,
  total: number,
  outputs: ArrayLike<number>,
  isRehearsal = false,
): SampledMarket {
  const [state] = sampled.states;
  let { demand } = state;
  const plants = [...state.plants];
  for (const { plant, small, large, medium } of sampled.surrogates) {
    const read = isRehearsal ? (medium ?? large) : large;
    if (plant === undefined) demand = correctedDemand(demand, total, read(total));
    else {
      const [output, { limit }] = [outputs[plant], plants[plant]];
      // Near the end of its domain a cost bends sharply, and the gap there says little about the rest.
      const toEnd = limit < sampled.market.plants[plant].capacity ? limit - output : Infinity;
      const curve = correctedCurve(small, output, read(output), Math.min(total / 2, toEnd));
      plants[plant] = PlantCost.curved(plant, limit, curve);
    }
  }
  return { ...sampled, states: [{ ...state, demand, plants }], uncorrected: sampled };
}

function correctedDemand(demand: DemandCurve, at: number, large: Reading): DemandCurve {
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

function correctedCurve(small: Curve, at: number, large: CurvePoint, distance: number): Curve {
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
