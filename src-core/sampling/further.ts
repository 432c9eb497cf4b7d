import { memoised } from '../support/memo';
import { parallelMap } from '../support/parallel';
import { ignoreProgress, type OnProgress } from '../support/progress';
import { drawSample } from './draw';
import {
  GAUSS_TOLERANCE,
  isAdaptive,
  LARGEST_REPLICATION,
  unlessUndefined,
  type Estimate,
  type SampledTask,
} from './estimate';
import {
  changeIn,
  figuresBeyond,
  nameFigures,
  noiseNotes,
  ROUGH_ERROR,
  standardDeviation,
  type Figure,
  type FurtherErrors,
  type MeasureFurther,
} from './figures';

export type { FurtherErrors, MeasureFurther };

/** A sample, and how large a copy of it may be if a small one leaves a doubt. */
export interface Replicable {
  points: number;
  largest: number;
  replications: number;
  /** What to do about a large error, where more samples are not to be had. */
  remedy?: string;
}

/** Together the small replications cost about a fifth of the figures themselves. */
const REPLICATIONS = 6;
const SMALL_SHARE = 1 / 32;
const FEWEST_POINTS = 256;
/** Two quadrature rules that differ by more than this share have not converged, and their gap may understate the error. */
const UNCONVERGED = 1e-4;

/**
 * Standard errors from small replications, scaled by the square-root law. That overstates the error of
 * quasi-Monte Carlo, so larger ones are run before any figure is called rough.
 */
export function scaledErrors(
  figures: Figure[],
  { points, largest, replications, remedy }: Replicable,
  figuresOn: (replicate: number, size: number) => Figure[],
  onProgress: OnProgress = ignoreProgress,
): FurtherErrors | undefined {
  if (replications < 2) return undefined;
  const errorsAt = (size: number): number[] => {
    const rerun = (run: number): number[] =>
      unlessUndefined(() => figuresOn(run + 1, size).map(({ value }) => value)) ?? [];
    const runs = parallelMap(Math.min(replications, REPLICATIONS), rerun, {
      onProgress: (fraction) => onProgress({ stage: 'Measuring the error of risk and welfare', fraction }),
    });
    return figures.map((_, i) => Math.sqrt(size / points) * standardDeviation(runs.map((values) => values[i])));
  };
  const unmeasured = (errors: number[]): Figure[] =>
    figures.filter(({ value }, i) => Number.isFinite(value) && Number.isNaN(errors[i]));

  const small = smallSize(largest);
  const first = errorsAt(small);
  const isClear = figuresBeyond(ROUGH_ERROR, figures, first).length + unmeasured(first).length === 0;
  const errors = isClear || small === largest ? first : errorsAt(largest);
  const lost = unmeasured(errors);
  const lostNotes = lost.length > 0 ? [`Independent samples gave no value for ${nameFigures(lost)}.`] : [];
  return { errors, doubts: [...noiseNotes(figures, errors, remedy), ...lostNotes] };
}

/** For the error that an estimate's rule leaves in further figures. All groups of them share the answers on other samples. */
export function furtherErrors<T>(
  task: Pick<SampledTask<T>, 'shocks' | 'resolve' | 'affordable'>,
  { answer, coarse, draw, standardErrors, sampling, measure }: Estimate<T>,
  onProgress: OnProgress,
): MeasureFurther<T> {
  if (measure) return measure;
  if (coarse !== undefined && !isAdaptive(sampling))
    return (figures, figuresOf) => quadratureErrors(figures, figuresOf(coarse));
  if (coarse !== undefined && standardErrors) return (figures, figuresOf) => adaptiveErrors(figures, figuresOf(coarse));
  if (!draw) return () => undefined;
  const solveOn = (replicate: number, size: number): T =>
    task.resolve(drawSample(task.shocks, { ...draw, replicate, size }), answer);
  const sample = {
    points: draw.size,
    largest: Math.min(draw.size, LARGEST_REPLICATION * task.affordable),
    replications: sampling.replications ?? 1,
  };
  // Full-sized answers are seldom needed, and would fill memory.
  const small = memoised((replicate: number) => solveOn(replicate, smallSize(sample.largest)));
  const answerOn = (replicate: number, size: number): T =>
    size === smallSize(sample.largest) ? small(replicate) : solveOn(replicate, size);
  return (figures, figuresOf) =>
    scaledErrors(figures, sample, (replicate, size) => figuresOf(answerOn(replicate, size)), onProgress);
}

function smallSize(largest: number): number {
  return Math.min(largest, Math.max(FEWEST_POINTS, Math.round(SMALL_SHARE * largest)));
}

function quadratureErrors(figures: Figure[], coarse: Figure[]): FurtherErrors | undefined {
  const errors = figures.map(({ value }, i) => Math.abs(value - coarse[i].value));
  const unsettled = figuresBeyond(UNCONVERGED, figures, errors);
  if (figuresBeyond(GAUSS_TOLERANCE, figures, errors).length === 0) return undefined;
  const doubt = `Gauss quadrature has not converged for ${nameFigures(unsettled)}. Choose the Sobol sampler to measure the error.`;
  return { errors, doubts: unsettled.length > 0 ? [doubt] : [] };
}

/** These figures have kinks of their own, which the rule does not follow, so its error in them varies much as a sample's does. */
export function adaptiveErrors(figures: Figure[], coarse: Figure[]): FurtherErrors {
  const errors = figures.map((figure, i) => changeIn(figure, coarse[i]));
  return { errors, doubts: noiseNotes(figures, errors) };
}
