import { InputError, NoAnswer, unlessNoAnswer } from '../support/errors';
import { maxAbs, sum } from '../support/numbers';
import { parallelMap } from '../support/parallel';
import type { OnProgress } from '../support/progress';
import { studentFactor } from './distributions';
import { drawSample, type Draw } from './draw';
import type { Sampler } from './point-sets';
import { continuousCount, discreteStates, gaussSample, meansSample } from './quadrature';
import type { Sample } from './sample';
import type { Shocks } from './shocks';

export interface SamplingSettings {
  sampler: Sampler | 'auto';
  samples: number | undefined;
  seed: number;
  antithetic: boolean;
  replications: number | undefined;
}

export type RuleName = Sampler | 'none' | 'known-means' | 'enumeration' | 'gauss';

/** How the expectations behind an answer were taken. */
export interface SamplingSummary {
  rule: RuleName;
  points: number;
  seed?: number;
  antithetic?: boolean;
  replications?: number;
  /** Gauss quadrature: the largest relative change in a figure under a coarser rule. */
  ruleError?: number;
}

/** A reported number, with the size against which its error counts as small or large. */
export interface Figure {
  value: number;
  scale: number;
}

/** Something to be solved on a sample. */
export interface SampledTask<T> {
  shocks: Shocks;
  shape: 'affine' | 'smooth' | 'kinked';
  /** The sample size that the task can afford when the user names none. */
  affordable: number;
  solve: (sample: Sample) => T;
  /** Solves again on another sample, with an answer to start from. */
  resolve: (sample: Sample, near: T) => T;
  figures: (answer: T) => Figure[];
}

export interface Estimate<T> {
  answer: T;
  sample: Sample;
  sampling: SamplingSummary;
  /** One for each figure, where replications ran. */
  standardErrors?: number[];
  /** A 95% interval is the figure ± this many standard errors. */
  intervalFactor?: number;
  /** Sampling leaves the answer less accurate than a reader would assume. */
  isRough: boolean;
  notes: string[];
}

const MOST_STATES = 2 ** 17;
const MOST_GAUSS_POINTS = 2 ** 15;
/** Nodes for each shock. A rule is checked against a coarser one of odd size, which shares no symmetry with it. */
const GAUSS_SIZES = [32, 24, 16, 12, 8];
const GAUSS_TOLERANCE = 1e-6;
const DEFAULT_REPLICATIONS = 10;
/** A standard error above this share of a figure's scale makes the answer approximate. */
const ROUGH_ERROR = 0.01;

/** Solves a task under the rule asked for, or the cheapest accurate one, and measures the error of the rule. */
export function estimate<T>(task: SampledTask<T>, settings: SamplingSettings, onProgress: OnProgress): Estimate<T> {
  const { shocks } = task;
  if (shocks.used.length === 0) return exactly(task, meansSample(shocks), 'none');
  if (settings.sampler !== 'auto') return bySampling(task, settings.sampler, settings, onProgress);
  if (task.shape === 'affine') return exactly(task, meansSample(shocks), 'known-means');
  if (canEnumerate(shocks)) return exactly(task, gaussSample(shocks, 0), 'enumeration');
  return (task.shape === 'smooth' ? byQuadrature(task) : undefined) ?? bySampling(task, 'sobol', settings, onProgress);
}

export function canEnumerate(shocks: Shocks): boolean {
  return continuousCount(shocks) === 0 && discreteStates(shocks) <= MOST_STATES;
}

/** The largest Gauss rule that is affordable, if any is. */
export function gaussSize(shocks: Shocks): number | undefined {
  return GAUSS_SIZES.find((size) => discreteStates(shocks) * size ** continuousCount(shocks) <= MOST_GAUSS_POINTS);
}

function exactly<T>(task: SampledTask<T>, sample: Sample, rule: RuleName): Estimate<T> {
  return { answer: task.solve(sample), sample, sampling: { rule, points: sample.size }, isRough: false, notes: [] };
}

function byQuadrature<T>(task: SampledTask<T>): Estimate<T> | undefined {
  const size = gaussSize(task.shocks);
  if (size === undefined) return undefined;
  try {
    const fine = exactly(task, gaussSample(task.shocks, size), 'gauss');
    const coarse = task.figures(task.resolve(gaussSample(task.shocks, Math.floor((size * 2) / 3) | 1), fine.answer));
    const ruleError = maxAbs(
      task.figures(fine.answer).map(({ value, scale }, i) => relative(value - coarse[i].value, scale)),
    );
    return ruleError <= GAUSS_TOLERANCE ? { ...fine, sampling: { ...fine.sampling, ruleError } } : undefined;
  } catch (error) {
    // Gauss nodes reach ten sd into the tails, where a formula may be undefined. Sampling has the last word.
    if (error instanceof NoAnswer || error instanceof InputError) return undefined;
    throw error;
  }
}

function bySampling<T>(
  task: SampledTask<T>,
  sampler: Sampler,
  settings: SamplingSettings,
  onProgress: OnProgress,
): Estimate<T> {
  const { seed, antithetic, samples: size = task.affordable, replications = DEFAULT_REPLICATIONS } = settings;
  const draw: Draw = { sampler, size, seed, antithetic, replicate: 0 };
  const sample = drawSample(task.shocks, draw, onProgress);
  const answer = task.solve(sample);
  // Error bars that nobody asked for must not multiply the time of a very large job.
  const replicateSize = settings.replications === undefined ? Math.min(size, 4 * task.affordable) : size;
  const errors = replicate(task, answer, { ...draw, size: replicateSize }, replications, onProgress);
  const standardErrors = errors.standardErrors?.map((error) => error * Math.sqrt(replicateSize / size));
  const isNoisy =
    standardErrors !== undefined &&
    task.figures(answer).some(({ scale }, i) => relative(standardErrors[i], scale) > ROUGH_ERROR);
  const notes = [...drawNotes(draw), ...errors.notes];
  if (isNoisy)
    notes.push(
      'Sampling error is above 1% in some figures. Use more samples, and check that every expectation in the model is finite.',
    );
  return {
    ...errors,
    answer,
    sample,
    sampling: { rule: sampler, points: size, seed, antithetic, replications },
    standardErrors,
    isRough: isNoisy || errors.notes.length > 0,
    notes,
  };
}

/**
 * The spread of the figures over fresh randomisations of a sample. They are independent of the
 * answer, so (answer − truth)/spread follows Student's t.
 */
export function replicate<T>(
  task: Pick<SampledTask<T>, 'shocks' | 'resolve' | 'figures'>,
  answer: T,
  draw: Draw,
  replications: number,
  onProgress: OnProgress,
): Pick<Estimate<T>, 'standardErrors' | 'intervalFactor' | 'notes'> {
  if (replications < 2) return { notes: [] };
  const rerun = (run: number): Figure[] | undefined => {
    const figures = unlessNoAnswer(() =>
      task.figures(task.resolve(drawSample(task.shocks, { ...draw, replicate: run + 1 }), answer)),
    );
    return figures instanceof NoAnswer ? undefined : figures;
  };
  const runs = parallelMap(replications, rerun, {
    onProgress: (fraction) => {
      onProgress({ stage: 'Measuring sampling error', fraction });
    },
  }).filter((figures) => figures !== undefined);
  const lost = replications - runs.length;
  const notes =
    lost > 0
      ? [`${lost} of ${replications} independent samples gave no answer, so this one depends on its sample.`]
      : [];
  if (runs.length < 2) return { notes };
  const standardErrors = runs[0].map((_, i) => standardDeviation(runs.map((figures) => figures[i].value)));
  return { standardErrors, intervalFactor: studentFactor(runs.length - 1), notes };
}

export function drawNotes({ sampler, size, antithetic }: Draw): string[] {
  const notes: string[] = [];
  if (sampler === 'sobol' && !Number.isInteger(Math.log2(size))) {
    notes.push(
      `Sobol points are most even when their number is a power of two, and ${size} is not. Try ${2 ** Math.ceil(Math.log2(size))}.`,
    );
  }
  if (antithetic && size % 2 === 1) notes.push('The sample size is odd, so one point has no mirror image.');
  return notes;
}

function relative(error: number, scale: number): number {
  return error === 0 ? 0 : Math.abs(error) / scale;
}

function standardDeviation(values: number[]): number {
  const offsets = values.map((value) => value - values[0]);
  const mean = sum(offsets) / values.length;
  return Math.sqrt(sum(offsets.map((offset) => (offset - mean) ** 2)) / (values.length - 1));
}
