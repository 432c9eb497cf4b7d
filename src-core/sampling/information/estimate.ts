import { InputError, NoAnswer, unlessNoAnswer } from '../../support/errors';
import { memoised } from '../../support/memo';
import { indices, sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { parallelMap } from '../../support/parallel';
import type { OnProgress } from '../../support/progress';
import { studentFactor } from '../distributions';
import { drawSample, scatteredSample } from '../draw';
import {
  canEnumerate,
  DEFAULT_REPLICATIONS,
  drawNotes,
  estimate,
  exactly,
  lostNotes,
  unlessUndefined,
  UNSEEN,
  type Estimate,
  type SampledTask,
  type SamplingSettings,
} from '../estimate';
import { changeIn, figuresBeyond, nameFigures, noiseNotes, standardDeviation, type Figure } from '../figures';
import type { Draw } from '../point-sets';
import { discreteStates } from '../quadrature';
import type { Sample } from '../sample';
import type { Shocks } from '../shocks';
import { unseenStateNotes } from '../tails';
import { coarser, designOf, hasDraws, pointsIn, usualSize, type Design } from './design';
import { productSample } from './product';

/** A task in which choices wait for shocks, so that each state has unknowns of its own. */
export interface StagedTask<T> extends SampledTask<T> {
  /** The most states that fit in memory, and the most that are listed unasked. */
  mostStates?: { held: number; listed: number };
  /** Whether shocks meet only in pairs, so that an orthogonal array of strength 2 leaves nothing out. */
  isPairwise?: () => boolean;
  /** Where an answer is fitted to its sample: how its choices fare on another. */
  judged?: (answer: T, fresh: Sample) => T;
  /** Given an answer that has other states too: a note on any constraint that the first does not meet there. */
  brokenBeyond?: (answer: T, wider: T) => string | undefined;
}

/** Fresh samples are numbered from here, clear of any replication. */
const FRESH = 2 ** 20;
/** As a share of a figure's scale: far more than the weight of the extreme states could move it. */
const BINDING = 1e-4;
const NO_FRESH_ANSWER =
  'The choices that are made before the shocks leave no answer in some states of a fresh sample, so a constraint that holds in every sampled state does not hold beyond them. The figures are those of their own sample, which flatters them.';
const NO_EXTREME_ANSWER =
  'No answer was found with states near the ends of the shocks, which are too rare to be sampled. A constraint that holds in every sampled state may not hold there. Give the shocks a minimum and a maximum, or narrower ones.';
const IN_ARRAY =
  'There are too many private shocks to combine them all, so each player meets the others in an orthogonal array. Where three or more shocks interact, that adds an error which the error bars leave out.';

/** As `estimate`, on samples that keep each shock hidden from those who do not see it. */
export function estimateStaged<T>(
  task: StagedTask<T>,
  settings: SamplingSettings,
  onProgress: OnProgress,
  onCoarse?: (estimated: Estimate<T>) => void,
): Estimate<T> {
  const { shocks, mostStates = { held: Infinity, listed: Infinity } } = task;
  const { sampler, seed, antithetic, samples } = settings;
  // One table is listed however long it is. Several shocks multiply their states, and may be sampled to advantage.
  const mostListed = shocks.used.length > 1 ? mostStates.listed : mostStates.held;
  const isListed = sampler === 'auto' && canEnumerate(shocks) && discreteStates(shocks) <= mostListed;
  if (!shocks.seen || shocks.used.length === 0 || isListed)
    return estimate(
      shocks.seen ? { ...task, shocks: { ...shocks, common: undefined } } : task,
      settings,
      onProgress,
      onCoarse,
    );
  if (samples !== undefined && samples > mostStates.held)
    throw InputError.at(
      ['solver', 'samples'],
      `Each state of this game has choices of its own, so the limit is ${counted(mostStates.held)} samples.`,
    );
  const given = { sampler: sampler === 'auto' ? 'sobol' : sampler, isStratified: sampler === 'auto', seed, antithetic };
  const size = samples ?? usualSize(shocks, given, task.affordable);
  const draw = { ...given, size, replicate: 0 };
  if (designOf(shocks, draw).factors.some(({ rule }) => rule !== 'listed'))
    return onDesign(task, draw, settings, onProgress, onCoarse);
  if (sampler === 'auto') return exactly(task, drawSample(shocks, draw), 'enumeration');
  throw InputError.at(
    ['solver', 'sampler'],
    'Someone sees only some columns of a table of states, and a sample of its rows would give away the others. Use the auto sampler, which lists them all.',
  );
}

function onDesign<T>(
  task: StagedTask<T>,
  draw: Draw,
  settings: SamplingSettings,
  onProgress: OnProgress,
  onCoarse?: (estimated: Estimate<T>) => void,
): Estimate<T> {
  const { replications = DEFAULT_REPLICATIONS } = settings;
  const { shocks, judged, otherFigures = () => [] } = task;
  const figuresOf = (answer: T): Figure[] => [...task.figures(answer), ...otherFigures(answer)];
  const design = designOf(shocks, draw);
  const isDrawn = hasDraws(design);
  const sampleOf = (own: Design, replicate: number, extremes = draw.extremes): Sample =>
    productSample(shocks, own, { ...draw, replicate, extremes }, scatteredSample);
  const summary = { rule: isDrawn ? draw.sampler : ('gauss' as const), points: pointsIn(design), seed: draw.seed };

  const sample = drawSample(shocks, draw);
  const fitted = task.solve(sample);
  if (replications > 1) onCoarse?.({ answer: fitted, sample, sampling: summary, isRough: true, notes: [] });
  // A study's many runs leave this to those of them that have error bars, unless it can change the answer.
  const hasEnds =
    task.brokenBeyond &&
    !isDrawn &&
    shocks.linked.length === 0 &&
    shocks.used.every((shock) => isBounded(shocks, shock));
  const isProbed = !draw.extremes && (hasEnds || replications > 1 || !shocks.common);
  const probe = isProbed ? probed(task, figuresOf, fitted, sample, sampleOf(design, 0, 'near')) : undefined;
  // A leader's choice often sits on a jump of the response, where the least weight moves the figures.
  const bindsAtEnds =
    probe && (probe.broken ?? (!judged && figuresBeyond(BINDING, probe.figures, probe.changes).length > 0));
  const withEnds =
    hasEnds && bindsAtEnds && unlessUndefined(() => onDesign(task, { ...draw, extremes: 'at' }, settings, onProgress));
  if (withEnds) return withEnds;
  const onFresh = judged && unlessUndefined(() => judged(fitted, sampleOf(design, FRESH)));
  const answer = onFresh ?? fitted;

  // Gauss rules of one size share the error that does not come from their shift, so the answer is held against coarser ones.
  const smaller = isDrawn ? design : coarser(design);
  const solveAgain = (run: number): T | NoAnswer =>
    unlessNoAnswer(() => {
      const own = task.resolve(sampleOf(smaller, run + 1), fitted);
      return (onFresh && unlessUndefined(() => judged(own, sampleOf(smaller, FRESH + run + 1)))) ?? own;
    });
  // Further figures are measured on the same answers, unless those would fill memory.
  const answerIn = draw.size <= task.affordable ? memoised(solveAgain) : solveAgain;
  const errorsIn = (figures: Figure[], read: (other: T) => Figure[], stage: string): Spread | undefined => {
    if (replications < 2) return undefined;
    const rerun = (run: number): number[] | undefined => {
      const other = answerIn(run);
      return other instanceof NoAnswer ? undefined : unlessUndefined(() => read(other).map(({ value }) => value));
    };
    const runs = parallelMap(replications, rerun, { onProgress: (fraction) => onProgress({ stage, fraction }) });
    return spreadOf(figures, runs, isDrawn);
  };

  const figures = figuresOf(answer);
  const spread = errorsIn(figures, figuresOf, 'Measuring sampling error');
  const errors = spread && spread.runs > 1 ? spread.errors : undefined;
  const extremes = probe && missedBy(probe, errors);
  const doubts = [
    ...(judged && !onFresh ? [NO_FRESH_ANSWER] : []),
    ...[(onFresh && task.brokenBeyond?.(fitted, onFresh)) ?? []].flat(),
    ...(design.strength === undefined || (design.strength === 2 && task.isPairwise?.()) ? [] : [IN_ARRAY]),
    ...lostNotes(replications - (spread?.runs ?? replications), replications),
    ...unseenNotes(shocks, design, draw),
    ...(extremes?.notes ?? []),
    ...(errors ? noiseNotes(figures, errors) : []),
  ];
  const isWhole = isDrawn && design.factors.length === 1 && !draw.isStratified;
  return {
    answer,
    sample,
    draw,
    sampling: { ...summary, ...(isDrawn && { antithetic: draw.antithetic }), replications },
    standardErrors: errors?.map((error, i) => Math.hypot(error, extremes?.shifts[i] ?? 0)),
    intervalFactor: errors && spread && studentFactor(spread.runs - 1),
    isRough: doubts.length > 0,
    notes: [...(isWhole ? drawNotes(draw) : []), ...new Set(doubts)],
    measure(further, read) {
      const found = errorsIn(further, read, 'Measuring the error of further figures');
      return found && { errors: found.errors, doubts: noiseNotes(further, found.errors) };
    },
  };
}

interface Spread {
  errors: number[];
  /** How many gave an answer. */
  runs: number;
}

/** The standard deviation of independent samples, or else the root mean square of the distance from coarser rules. */
function spreadOf(figures: Figure[], all: (number[] | undefined)[], isDrawn: boolean): Spread {
  const runs = all.filter((values) => values !== undefined);
  const errors = figures.map((figure, i) => {
    const values = runs.map((run) => run[i]).filter(Number.isFinite);
    if (isDrawn) return standardDeviation(values);
    return Math.sqrt(sum(values.map((value) => changeIn(figure, { ...figure, value }) ** 2)) / values.length);
  });
  return { errors, runs: runs.length };
}

function isBounded({ distributions }: Shocks, shock: number): boolean {
  return distributions[shock].max - distributions[shock].min < Infinity;
}

/** How far an answer's figures move when extreme states join its sample, and a note if it cannot stand in them. */
interface Probe {
  figures: Figure[];
  changes: number[];
  broken?: string;
}

function probed<T>(
  task: StagedTask<T>,
  figuresOf: (answer: T) => Figure[],
  answer: T,
  own: Sample,
  withExtremes: Sample,
): Probe | undefined {
  if (withExtremes.size === own.size) return undefined;
  const wider = unlessUndefined(() => task.resolve(withExtremes, answer));
  if (!wider) return { figures: [], changes: [], broken: NO_EXTREME_ANSWER };
  const [figures, there] = [answer, wider].map(figuresOf);
  const changes = figures.map((figure, i) => changeIn(figure, there[i]) || 0);
  // A leader's constraint may be broken only through the response to its choices.
  const held = task.brokenBeyond && unlessUndefined(() => task.judged?.(answer, withExtremes));
  return {
    figures,
    changes,
    broken: task.brokenBeyond?.(answer, wider) ?? (held && task.brokenBeyond?.(answer, held)),
  };
}

/** States of almost no weight move a figure only through a constraint that must hold in them, or a rare event of great size. */
function missedBy(
  { figures, changes, broken }: Probe,
  errors?: number[],
): { shifts: number[]; notes: string[] } | undefined {
  if (broken) return { shifts: changes, notes: [broken] };
  const shifts = indices(figures.length).map((i) =>
    errors && changes[i] > UNSEEN.standardErrors * errors[i] ? changes[i] : 0,
  );
  const moved = figuresBeyond(UNSEEN.share, figures, shifts);
  const note = `States near the ends of the shocks are too rare to be sampled, and they matter for ${nameFigures(moved)}. The error bars are widened by a rough measure of what is missed.`;
  return moved.length > 0 ? { shifts, notes: [note] } : undefined;
}

function unseenNotes(shocks: Shocks, { factors, strength }: Design, draw: Draw): string[] {
  return factors.flatMap(({ rule, shocks: used, points: size }) =>
    rule === 'drawn'
      ? unseenStateNotes(
          { ...shocks, used, common: undefined },
          { ...draw, size, isStratified: draw.isStratified && strength === undefined },
        )
      : [],
  );
}
