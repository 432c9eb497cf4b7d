import { NoAnswer, unlessNoAnswer, unlessRefused } from '../support/errors';
import { maxAbs } from '../support/numbers';
import { counted } from '../support/numerals';
import { parallelMap } from '../support/parallel';
import type { OnProgress } from '../support/progress';
import { canRefine, refine, type Observation } from './adaptive/refine';
import { studentFactor } from './distributions';
import { drawSample, strataOf, type Draw } from './draw';
import {
  figuresBeyond,
  nameFigures,
  noiseNotes,
  relativeError,
  ROUGH_ERROR,
  standardDeviation,
  type Figure,
  type MeasureFurther,
} from './figures';
import type { Sampler } from './point-sets';
import {
  continuousCount,
  discreteStates,
  gaussSample,
  gradedSample,
  meansSample,
  MOST_GAUSS_NODES,
} from './quadrature';
import type { Sample } from './sample';
import { drawnShocks, type Shocks } from './shocks';
import { canListAll, listableShocks, RESERVED_SHARE } from './strata';
import { tailProbes, unseenStateNotes } from './tails';

export type { Figure };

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
  /** Where the replications were smaller than the sample: their size. Their spread is scaled by the square-root law. */
  replicationPoints?: number;
  /** How many states of the discrete shocks, or groups of them, have points of their own and exact probabilities. */
  strata?: number;
  /** Gauss quadrature: the largest relative change in a figure under a coarser rule. */
  ruleError?: number;
  /** Adaptive quadrature: at how many changes of the active set its lines were cut. */
  breaks?: number;
}

export function isAdaptive({ breaks }: SamplingSummary): boolean {
  return breaks !== undefined;
}

/** Something to be solved on a sample. */
export interface SampledTask<T> {
  shocks: Shocks;
  shape: 'affine' | 'smooth' | 'kinked';
  /** The sample size that the task can afford when the user names none. */
  affordable: number;
  /** Where each point is dear: the size of replications that nobody asked for, unless they leave a doubt. */
  quickReplication?: number;
  observation?: Observation<T>;
  solve: (sample: Sample) => T;
  /** Solves again on another sample, with an answer to start from. */
  resolve: (sample: Sample, near: T) => T;
  /** The objective, and then the decisions. */
  figures: (answer: T) => Figure[];
  /** Any others that are shown. The rule, the error bars and the status answer for them too. */
  otherFigures?: (answer: T) => Figure[];
}

export interface Estimate<T> {
  answer: T;
  sample: Sample;
  sampling: SamplingSummary;
  /** What the sample was drawn by, if it was. */
  draw?: Draw;
  /** Gauss quadrature: the answer under the coarser rule. */
  coarse?: T;
  /** One for each figure and then each other figure, where replications ran. */
  standardErrors?: number[];
  /** A 95% interval is the figure ± this many standard errors. */
  intervalFactor?: number;
  /** Sampling leaves the answer less accurate than a reader would assume. */
  isRough: boolean;
  notes: string[];
  /** Where the rule has its own way to measure further figures. */
  measure?: MeasureFurther<T>;
}

const MOST_STATES = 2 ** 17;
const MOST_GAUSS_POINTS = 2 ** 15;
/** Nodes for each shock. A rule is checked against a coarser one of odd size, which shares no symmetry with it. */
const GAUSS_SIZES = [MOST_GAUSS_NODES, 24, 16, 12, 8];
const GRADED_SIZES = [128, 96, 64];
export const GAUSS_TOLERANCE = 1e-6;
/** A rule's error is nearly always below its change from the rule before, and is taken to be within twice that. */
const QUADRATURE_INTERVAL = 2;
export const DEFAULT_REPLICATIONS = 10;
/** Error bars that nobody asked for must not multiply the time of a very large job: this many affordable samples at most. */
export const LARGEST_REPLICATION = 4;
/** A tail counts as unseen if it moves a figure by this share of its scale, and by this many standard errors. */
export const UNSEEN = { share: 1e-3, standardErrors: 4 };

/** Solves a task under the rule asked for, or the cheapest accurate one, and measures the error of the rule. */
export function estimate<T>(
  given: SampledTask<T>,
  settings: SamplingSettings,
  onProgress: OnProgress,
  onCoarse?: (estimated: Estimate<T>) => void,
): Estimate<T> {
  const { shocks, figures, otherFigures = () => [] } = given;
  const task = { ...given, figures: (answer: T) => [...figures(answer), ...otherFigures(answer)] };
  if (shocks.used.length === 0) return exactly(task, meansSample(shocks), 'none');
  const maySkipSampling = settings.sampler === 'auto' && !shocks.common?.mustSample;
  const found = maySkipSampling
    ? (withoutSampling(task) ?? byAdaptiveQuadrature(task, settings, onProgress, onCoarse))
    : undefined;
  return found ?? bySampling(task, settings, onProgress);
}

function withoutSampling<T>(task: SampledTask<T>): Estimate<T> | undefined {
  const { shocks, shape } = task;
  if (shape === 'affine') return exactly(task, meansSample(shocks), 'known-means');
  if (canEnumerate(shocks)) return exactly(task, gaussSample(shocks, 0), 'enumeration');
  // Gauss nodes reach ten sd into the tails, where a formula may be undefined. Sampling then has the last word.
  return shape === 'smooth' ? unlessUndefined(() => byQuadrature(task)) : undefined;
}

export function canEnumerate(shocks: Shocks): boolean {
  return continuousCount(shocks) === 0 && discreteStates(shocks) <= MOST_STATES;
}

/** The largest Gauss rule that is affordable, if any is. */
export function gaussSize(shocks: Shocks, sizes = GAUSS_SIZES): number | undefined {
  return sizes.find((size) => discreteStates(shocks) * size ** continuousCount(shocks) <= MOST_GAUSS_POINTS);
}

export function exactly<T>(task: SampledTask<T>, sample: Sample, rule: RuleName): Estimate<T> {
  return { answer: task.solve(sample), sample, sampling: { rule, points: sample.size }, isRough: false, notes: [] };
}

/** Nothing where the model has no answer, or no value, on the points that the step tries. */
export function unlessUndefined<T>(step: () => T): T | undefined {
  const found = unlessRefused(step);
  return found instanceof Error ? undefined : found;
}

function byQuadrature<T>(task: SampledTask<T>): Estimate<T> | undefined {
  const checked = (sampleOf: typeof gaussSample, sizes: number[]): Estimate<T> | undefined => {
    const size = gaussSize(task.shocks, sizes);
    if (size === undefined) return undefined;
    const fine = exactly(task, sampleOf(task.shocks, size), 'gauss');
    const coarse = task.resolve(sampleOf(task.shocks, Math.floor((size * 2) / 3) | 1), fine.answer);
    const others = task.figures(coarse);
    const ruleError = maxAbs(
      task.figures(fine.answer).map((figure, i) => relativeError(figure, figure.value - others[i].value)),
    );
    return ruleError <= GAUSS_TOLERANCE ? { ...fine, coarse, sampling: { ...fine.sampling, ruleError } } : undefined;
  };
  return checked(gaussSample, GAUSS_SIZES) ?? checked(gradedSample, GRADED_SIZES);
}

/** Not for a user who asks for something of a sample. Sampling also has the last word where a rule fails or stays rough. */
function byAdaptiveQuadrature<T>(
  given: SampledTask<T>,
  { samples, antithetic, replications }: SamplingSettings,
  onProgress: OnProgress,
  onCoarse?: (estimated: Estimate<T>) => void,
): Estimate<T> | undefined {
  const { observation } = given;
  if (!observation || samples !== undefined || antithetic || (replications ?? 1) > 1) return undefined;
  const task = { ...given, shocks: observation.shocks };
  if (!canRefine(task)) return undefined;
  const onRule = (answer: T, sample: Sample): Estimate<T> => ({
    answer,
    sample,
    sampling: { rule: 'gauss', points: sample.size },
    isRough: false,
    notes: [],
  });
  const refined = unlessUndefined(() =>
    refine(task, observation, {
      onProgress,
      onCoarse: onCoarse && ((answer, sample) => onCoarse({ ...onRule(answer, sample), isRough: true })),
    }),
  );
  if (!refined || figuresBeyond(ROUGH_ERROR, refined.figures, refined.errors).length > 0) return undefined;
  const { answer, sample, coarse, figures, errors, breaks } = refined;
  const ruleError = maxAbs(figures.map((figure, i) => relativeError(figure, errors[i]) || 0));
  return {
    // A rule has no other randomisation, so a comparison replicates it by the one before.
    ...onRule(given.shocks.common?.replicate ? coarse : answer, sample),
    sampling: { rule: 'gauss', points: sample.size, ruleError, breaks },
    coarse,
    ...(replications !== 1 && { standardErrors: errors, intervalFactor: QUADRATURE_INTERVAL }),
  };
}

function drawFor<T>({ shocks, affordable }: SampledTask<T>, settings: SamplingSettings): Draw {
  const { sampler, seed, antithetic, samples } = settings;
  const draw = { seed, antithetic, replicate: 0, size: samples ?? affordable };
  if (sampler !== 'auto') return { ...draw, sampler };
  // The points for unlikely states come on top, so that a likely one is sampled no worse than without them.
  const stratified: Draw = {
    ...draw,
    sampler: 'sobol',
    size: samples ?? Math.round(affordable / (1 - RESERVED_SHARE)),
    isStratified: true,
  };
  return strataOf(shocks, stratified) ? stratified : { ...stratified, size: draw.size };
}

function bySampling<T>(task: SampledTask<T>, settings: SamplingSettings, onProgress: OnProgress): Estimate<T> {
  const { seed, antithetic, replications = DEFAULT_REPLICATIONS } = settings;
  const draw = drawFor(task, settings);
  const strata = strataOf(task.shocks, draw)?.length;
  const sample = drawSample(task.shocks, draw, onProgress);
  const answer = task.solve(sample);

  const { size, spread, ...replicated } = scaledSpread(task, answer, draw, settings.replications, onProgress);
  const tails = spread && withUnseenTails(task, answer, draw, spread);
  const doubts = [
    ...replicated.notes,
    ...unseenStateNotes(task.shocks, draw),
    ...(tails?.notes ?? []),
    ...(spread ? noiseNotes(task.figures(answer), spread) : []),
  ];
  return {
    answer,
    sample,
    draw,
    sampling: {
      rule: draw.sampler,
      points: sample.size,
      seed,
      antithetic,
      replications,
      ...(spread && size < draw.size && { replicationPoints: size }),
      ...(strata !== undefined && { strata }),
    },
    standardErrors: tails?.standardErrors,
    intervalFactor: replicated.intervalFactor,
    isRough: doubts.length > 0,
    notes: [...(strata ? [] : drawNotes(draw)), ...listingNotes(task.shocks, draw), ...doubts],
  };
}

/** Replications on samples that may be smaller than the answer's, with their spread scaled by the square-root law. */
export function scaledSpread<T>(
  task: Pick<SampledTask<T>, 'shocks' | 'resolve' | 'figures' | 'affordable' | 'quickReplication'>,
  answer: T,
  draw: Draw,
  asked: number | undefined,
  onProgress: OnProgress,
): Pick<Estimate<T>, 'intervalFactor' | 'notes'> & { size: number; spread: number[] | undefined } {
  const at = (size: number): ReturnType<typeof scaledSpread> => {
    const { standardErrors, ...rest } = replicate(
      task,
      answer,
      { ...draw, size },
      asked ?? DEFAULT_REPLICATIONS,
      onProgress,
    );
    return { ...rest, size, spread: standardErrors?.map((error) => error * Math.sqrt(size / draw.size)) };
  };
  if (asked !== undefined) return at(draw.size);
  const largest = Math.min(draw.size, LARGEST_REPLICATION * task.affordable);
  const quick = at(Math.min(largest, task.quickReplication ?? Infinity));
  const isClear = quick.notes.length === 0 && noiseNotes(task.figures(answer), quick.spread ?? []).length === 0;
  return isClear || quick.size === largest ? quick : at(largest);
}

/** Widens the error of each figure that depends on tails beyond the sample's reach, and says so. */
function withUnseenTails<T>(
  task: SampledTask<T>,
  answer: T,
  draw: Draw,
  standardErrors: number[],
): { standardErrors: number[]; notes: string[] } {
  const probes = tailProbes(task.shocks, draw, Math.min(draw.size, (task.quickReplication ?? task.affordable) / 2));
  const figuresOn = (sample: Sample): Figure[] | undefined =>
    unlessUndefined(() => task.figures(task.resolve(sample, answer)));
  const clipped = probes && figuresOn(probes.clipped);
  if (!probes || !clipped) return { standardErrors, notes: [] };

  const unseen = `${counted(draw.size)} points cannot see the far tails of the shocks`;
  const reaching = figuresOn(probes.reaching);
  if (!reaching) {
    const note = `The model has no answer in states that are too rare to be drawn: ${unseen}. Give the shocks a minimum and a maximum.`;
    return { standardErrors, notes: [note] };
  }
  const figures = task.figures(answer);
  const shifts = figures.map((figure, i) => {
    const shift = Math.abs(reaching[i].value - clipped[i].value);
    return relativeError(figure, shift) > UNSEEN.share && shift > UNSEEN.standardErrors * standardErrors[i] ? shift : 0;
  });
  const moved = figuresBeyond(0, figures, shifts);
  const note = `The ${unseen}, and those matter for ${nameFigures(moved)}. The error bars are widened by a rough measure of what is missed. Use more samples, or state the rare event as a discrete shock.`;
  return {
    standardErrors: standardErrors.map((error, i) => Math.hypot(error, shifts[i])),
    notes: moved.length > 0 ? [note] : [],
  };
}

/** Says when `auto` could not give every discrete state its exact probability. */
function listingNotes(shocks: Shocks, draw: Draw): string[] {
  const drawn = drawnShocks(shocks);
  if (!draw.isStratified || listableShocks(shocks).length === 0 || canListAll(drawn, draw.size)) return [];
  const apart = strataOf(shocks, draw) ? ', with points set aside for their rarest or most extreme values' : '';
  return [
    `The discrete shocks have too many states to list among ${counted(draw.size)} points, so they are sampled${apart}.`,
  ];
}

/**
 * The spread of the figures over fresh randomisations of a sample. They are independent of the
 * answer, so (answer − truth)/spread follows Student's t.
 */
function replicate<T>(
  task: Pick<SampledTask<T>, 'shocks' | 'resolve' | 'figures'>,
  answer: T,
  draw: Draw,
  replications: number,
  onProgress: OnProgress,
): Pick<Estimate<T>, 'standardErrors' | 'intervalFactor' | 'notes'> {
  if (replications < 2) return { notes: [] };
  const rerun = (run: number): number[] | undefined => {
    const figures = unlessNoAnswer(() =>
      task.figures(task.resolve(drawSample(task.shocks, { ...draw, replicate: run + 1 }), answer)),
    );
    return figures instanceof NoAnswer ? undefined : figures.map(({ value }) => value);
  };
  const runs = parallelMap(replications, rerun, {
    onProgress: (fraction) => onProgress({ stage: 'Measuring sampling error', fraction }),
  }).filter((values) => values !== undefined);
  const notes = lostNotes(replications - runs.length, replications);
  if (runs.length < 2) return { notes };
  const standardErrors = runs[0].map((_, i) => standardDeviation(runs.map((values) => values[i])));
  return { standardErrors, intervalFactor: studentFactor(runs.length - 1), notes };
}

export function lostNotes(lost: number, replications: number): string[] {
  return lost > 0
    ? [`${lost} of ${replications} independent samples gave no answer, so this one depends on its sample.`]
    : [];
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
