import { InputError } from '../support/errors';
import { averageOnce } from '../formula/evaluate';
import { shocksIn } from '../formula/graph';
import { naturalSizes, type Sizes } from '../optimize/scaling';
import type { OnProgress } from '../support/progress';
import { drawSample, type Draw } from '../sampling/draw';
import { DEFAULT_REPLICATIONS, drawNotes, scaledSpread, type Figure } from '../sampling/estimate';
import type { Sample } from '../sampling/sample';
import { selectShocks } from '../sampling/shocks';
import { certify, examine } from './certificate';
import { compile, type Mpec } from './compile';
import { domainFaults } from './domain';
import { minimisePenalty, penaltyBounds, type PenaltyParameters, type PenaltyPoint } from './penalty-problem';
import { functionsOf, inExpectation, type Program } from './program';
import { affineEntries, defaultSchedule, penaltyCap, scheduleWarning } from './schedule';
import type { Settings } from './settings';
import { byName, errorBars, type Solution } from './solution';
import { definedStart } from './starts';
import { unmetConditions } from './unmet-conditions';

const DEFAULT_LADDER = [100, 1000, 10_000, 100_000];
/** Error bars that nobody asked for are measured in full on the default ladder, and scaled beyond it. */
const AFFORDABLE = 2 ** 15;

interface LadderStep extends PenaltyParameters, PenaltyPoint {
  mpec: Mpec;
  sizes: Sizes;
  sample: Sample;
}

/** Figures beside the variables that need error bars too, and the shocks that they depend on. */
interface FurtherFigures {
  shocks: number[];
  at: (x: Float64Array, sample: Sample) => Figure[];
}

export function solveByPenalty(program: Program, settings: Settings, onProgress: OnProgress): Solution {
  return followPenaltyPath(program, settings, onProgress).solution;
}

/** The paper's method: problem (3.3) over a ladder of sample sizes, from zero and then warm-started. */
export function followPenaltyPath(
  program: Program,
  settings: Settings,
  onProgress: OnProgress,
  further?: FurtherFigures,
): { solution: Solution; x: Float64Array; sizes: Float64Array; sample: Sample; furtherErrors?: number[] } {
  const { seed, antithetic, lambda } = settings;
  const sampler = settings.sampler === 'auto' ? 'sobol' : settings.sampler;
  const ladder = settings.ladder ?? (settings.samples === undefined ? DEFAULT_LADDER : [settings.samples]);
  const schedule = settings.schedule ?? defaultSchedule(sampler);
  const averaged = inExpectation(program);
  const on = compile(averaged);
  const shocks = selectShocks(
    program.uncertainty,
    [...new Set([...shocksIn(functionsOf(program)), ...(further?.shocks ?? [])])].sort((a, b) => a - b),
  );
  const dimension = shocks.used.length;
  // Hammersley points are not random, so their bars would be only indicative.
  const { replications = sampler === 'hammersley' || dimension === 0 ? 1 : DEFAULT_REPLICATIONS } = settings;
  const entries = affineEntries(program);
  const cap = penaltyCap(program, entries ?? [], settings.knownMeans, settings.sigma);

  function penaltyOn(sample: Sample): number {
    const planned = schedule(sample.size, dimension);
    if (!(planned > 0 && planned < Infinity))
      throw InputError.at(
        ['solver', 'penalty'],
        `The penalty must be a positive number, but at k = ${sample.size} it is ${planned}.`,
      );
    averageOnce([...functionsOf(averaged), ...cap.means], sample);
    return Math.min(planned, cap.on(sample));
  }

  function solveStep(sample: Sample, previous?: LadderStep, penalty = penaltyOn(sample)): LadderStep {
    const mpec = on(sample);
    const parameters = { penalty, smoothing: lambda / penalty };
    const start = previous?.x ?? definedStart(mpec, new Float64Array(program.variables.length), penaltyBounds(mpec));
    const sizes = previous?.sizes ?? naturalSizes(mpec, start);
    return {
      ...parameters,
      ...minimisePenalty(mpec, parameters, start, sizes, previous !== undefined),
      mpec,
      sizes,
      sample,
    };
  }

  const drawOf = (size: number): Draw => ({ sampler, size, seed, antithetic, replicate: 0 });
  const steps: LadderStep[] = [];
  for (const size of ladder) {
    const stage = `Step ${steps.length + 1} of ${ladder.length}: ${size} samples`;
    onProgress({ stage, fraction: 0 });
    const sample = drawSample(shocks, drawOf(size), ({ fraction }) => onProgress({ stage, fraction }));
    steps.push(solveStep(sample, steps.at(-1)));
  }

  const last = steps[steps.length - 1];
  const names = program.variables.map(({ name }) => name);
  const objectiveOf = ({ mpec, x }: LadderStep): number => program.sense * mpec.values(x)[0];
  const figures = (step: LadderStep): Figure[] =>
    [objectiveOf(step), ...step.x].map((value) => ({ value, scale: Math.abs(value) }));
  const { size, spread, intervalFactor, notes } = scaledSpread(
    {
      shocks,
      affordable: AFFORDABLE,
      // A smaller sample stands in for a full one, so it keeps that one's penalty.
      resolve: (sample) => solveStep(sample, last, sample.size < last.sample.size ? last.penalty : undefined),
      figures: (step) => [...figures(step), ...(further?.at(step.x, step.sample) ?? [])],
    },
    last,
    drawOf(last.sample.size),
    dimension > 0 && replications > 1 ? settings.replications : 1,
    onProgress,
  );
  const path = steps.map((step) => ({
    samples: step.sample.size,
    penalty: step.penalty,
    smoothing: step.smoothing,
    objective: objectiveOf(step),
    residual: examine(step.mpec, step.sizes, step.x).residuals.complementarity,
    variables: byName(names, step.x),
  }));
  const ownErrors = spread?.slice(0, 1 + names.length);
  const solution: Solution = {
    status: 'approximate',
    method: 'penalty',
    optimum: 'local',
    objective: objectiveOf(last),
    variables: byName(names, last.x),
    ...errorBars(names, figures(last), { intervalFactor, standardErrors: ownErrors }),
    certificate: certify(last.mpec, names, last.x, examine(last.mpec, last.sizes, last.x, true), last),
    sampling: {
      rule: sampler,
      points: last.sample.size,
      seed,
      antithetic,
      replications,
      ...(spread && size < last.sample.size && { replicationPoints: size }),
    },
    path,
    warnings: [
      unmetConditions(program, last.mpec, last.x, path),
      'The penalty method is biased at any finite penalty, and error bars do not include that bias. The exact method has none.',
      ...new Set(domainFaults(program, last.x).map(({ note }) => note)),
      scheduleWarning(schedule, sampler, dimension),
      !entries &&
        `F is not affine in the variables, which the convergence theory of Lin, Xu and Fukushima (2008) assumes.${settings.knownMeans.length > 0 ? ' So known means do not cap the penalty.' : ''}`,
      cap.unknown > 0 &&
        `${cap.unknown} of the means of N, M and q cannot be worked out from the distributions, and do not cap the penalty.`,
      ...(ladder === DEFAULT_LADDER ? [] : drawNotes(drawOf(last.sample.size))),
      ...notes,
    ].filter((warning) => typeof warning === 'string'),
  };
  return {
    solution,
    x: last.x,
    sizes: last.sizes.variables,
    sample: last.sample,
    furtherErrors: spread?.slice(ownErrors?.length),
  };
}
