import { shocksIn } from '../formula/graph';
import { DEFAULT_REPLICATIONS, type Estimate, type SamplingSettings } from '../sampling/estimate';
import type { Figure } from '../sampling/figures';
import { scaledErrors, type FurtherErrors, type MeasureFurther } from '../sampling/further';
import { selectShocks } from '../sampling/shocks';
import { unseenStates } from '../sampling/tails';
import type { Parts } from './assemble';
import { spreadDraw, type Drawable, type RiskSample, type Source } from './draws';
import { errorsOf, figuresOf, riskWalk, type Walk } from './errors';
import type { SpreadErrors, Spreads, Risk } from './outcome';
import { riskOf } from './risk';

/** To see how the outputs' error moves the risk, every replication reads it on the same few points. */
const FIXED_RISK_POINTS = 256;
const HEAVY_TAIL = 'A very heavy tail causes this. Check that the variance is finite, or truncate the shock.';

/** How one kind of answer's risk is read, and its figures are listed. */
interface RiskReader<S, R, E> {
  read: (solved: S, sample: RiskSample) => R | undefined;
  walk: (risk: R) => Walk<E>;
}

export function outcomeRisk(outcome: Parts): RiskReader<Drawable, Risk, Spreads<SpreadErrors>> {
  return { read: (solved, sample) => riskOf(solved, outcome, sample), walk: (risk) => riskWalk(risk, outcome) };
}

/** The error that the answer's sample leaves in its risk, and that of the risk's own sample. No errors where both are exact. Where a larger sample of its own is to be had, a rough `risk` is worked out again. */
export function riskErrorsOf<T, S extends Source, R extends Pick<Risk, 'points' | 'isExact'>, E>(
  reader: RiskReader<S, R, E>,
  risk: R | undefined,
  own: S,
  drawableOf: (answer: T) => S,
  estimated: Pick<Estimate<unknown>, 'draw'>,
  measure: MeasureFurther<T>,
  settings: SamplingSettings,
): { risk?: R; errors?: E; doubts: string[] } {
  const { seed, replications = DEFAULT_REPLICATIONS } = settings;
  if (!risk) return { doubts: [] };
  const walk = reader.walk(risk);
  const figures = figuresOf(walk);
  const figuresOn = (solved: S, replicate: number, size?: number): Figure[] => {
    const found = reader.read(solved, { seed, replicate, size });
    return found ? figuresOf(reader.walk(found)) : [];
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
    const finer = reader.read(larger, { seed, replicate: 0 });
    return {
      risk: finer,
      ...riskErrorsOf(reader, finer, larger, drawableOf, estimated, measure, settings),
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
function unseenRiskNotes({ uncertainty, formulas }: Source, points: number): string[] {
  const shocks = selectShocks(uncertainty, shocksIn(formulas));
  return unseenStates(shocks, spreadDraw(shocks, points, 0)).map(
    (unseen) => `${unseen} The risk figures may leave it out.`,
  );
}
