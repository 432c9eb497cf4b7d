import { shocksIn } from '../formula/graph';
import { DEFAULT_REPLICATIONS, type Estimate, type SamplingSettings } from '../sampling/estimate';
import type { Figure } from '../sampling/figures';
import { scaledErrors, type FurtherErrors, type MeasureFurther } from '../sampling/further';
import { selectShocks } from '../sampling/shocks';
import { unseenStates } from '../sampling/tails';
import type { Parts } from './assemble';
import { spreadDraw, type Drawable } from './draws';
import { errorsOf, figuresOf, riskWalk } from './errors';
import type { SpreadErrors, Spreads, Risk } from './outcome';
import { riskOf } from './risk';

/** To see how the outputs' error moves the risk, every replication reads it on the same few points. */
const FIXED_RISK_POINTS = 256;
const HEAVY_TAIL = 'A very heavy tail causes this. Check that the variance is finite, or truncate the shock.';

/** The error that the answer's sample leaves in an outcome's risk, and that of the risk's own sample. No errors where both are exact. Where a larger sample of its own is to be had, a rough `risk` is worked out again. */
export function riskErrorsOf<T>(
  outcome: Parts,
  own: Drawable,
  drawableOf: (answer: T) => Drawable,
  estimated: Estimate<T>,
  measure: MeasureFurther<T>,
  settings: SamplingSettings,
): { risk?: Risk; errors?: Spreads<SpreadErrors>; doubts: string[] } {
  const [{ risk }, { seed, replications = DEFAULT_REPLICATIONS }] = [outcome, settings];
  if (!risk) return { doubts: [] };
  const walk = riskWalk(risk, outcome);
  const figures = figuresOf(walk);
  const figuresOn = (solved: Drawable, replicate: number, size?: number): Figure[] => {
    const found = riskOf(solved, outcome, { seed, replicate, size });
    return found ? figuresOf(riskWalk(found, outcome)) : [];
  };
  const [{ points }, { rule }] = [risk, own];
  const hasOwnSample = rule ? rule.sampled !== undefined : !risk.isExact && !own.hasStates;
  const sample = {
    points,
    replications,
    ...(rule?.sampled ? { largest: rule.sampled.section } : { largest: points, remedy: HEAVY_TAIL }),
  };
  const ofSample = hasOwnSample
    ? scaledErrors(figures, sample, (replicate, size) => figuresOn(own, replicate, size))
    : undefined;
  const larger = ofSample?.doubts.length ? rule?.sampled?.larger?.() : undefined;
  if (larger) {
    const finer = riskOf(larger, outcome, { seed, replicate: 0 });
    return {
      risk: finer,
      ...riskErrorsOf({ ...outcome, risk: finer }, larger, drawableOf, estimated, measure, settings),
    };
  }
  const found = together(
    rule
      ? measure(figures, (other) => figuresOn(rule.under(drawableOf(other)), 0))
      : estimated.draw && measure(figures, (other) => figuresOn(drawableOf(other), 0, FIXED_RISK_POINTS)),
    ofSample,
  );
  return {
    errors: found && errorsOf(walk, found.errors),
    doubts: [...(found?.doubts ?? []), ...(hasOwnSample ? unseenRiskNotes(own, points) : [])],
  };
}

/** Independent errors of the same figures. */
function together(first: FurtherErrors | undefined, second: FurtherErrors | undefined): FurtherErrors | undefined {
  if (!first || !second) return first ?? second;
  return {
    errors: first.errors.map((error, i) => Math.hypot(error, second.errors[i])),
    doubts: [...first.doubts, ...second.doubts],
  };
}

/** On rare states that the risk's own sample could not list, such as those of a correlated shock. */
function unseenRiskNotes({ uncertainty, formulas }: Drawable, points: number): string[] {
  const shocks = selectShocks(uncertainty, shocksIn(formulas));
  return unseenStates(shocks, spreadDraw(shocks, points, 0)).map(
    (unseen) => `${unseen} The risk figures may leave it out.`,
  );
}
