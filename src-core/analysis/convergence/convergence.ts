import { NoAnswer, unlessNoAnswer } from '../../support/errors';
import { indices, sum } from '../../support/numbers';
import { ignoreProgress, type OnProgress } from '../../support/progress';
import { drawSample } from '../../sampling/draw';
import { estimateStaged } from '../../sampling/information/estimate';
import { type Figure, type SampledTask, type SamplingSummary } from '../../sampling/estimate';
import type { Sampler } from '../../sampling/point-sets';
import { resolve } from '../../scenario/resolve';
import type { Scenario } from '../../scenario/schema';
import { solverOf } from '../../solve';

export interface ConvergenceCurve {
  sampler: Sampler;
  /** The root mean square, over the runs, of the relative error. */
  points: { samples: number; error: number }[];
  /** Error ≈ constant·samples^(−rate); null where the error is too small to fit. */
  fit: { rate: number; constant: number } | null;
}

export interface Convergence {
  /** Whichever the scenario names, since the penalty method's bias would hide the sampling error. */
  method: 'exact';
  /** The decisions, unless the sample does not move them. */
  measure: 'decisions' | 'objective';
  runs: number;
  reference: SamplingSummary;
  curves: ConvergenceCurve[];
}

const SAMPLERS: Sampler[] = ['monte-carlo', 'sobol'];
const RUNS = 12;
/** The largest sample, and the reference as a multiple of it. States with choices of their own cost more, and get a better rule. */
const REACH = { usual: { largest: 2 ** 14, reference: 32 }, staged: { largest: 2 ** 11, reference: 8 } };
/** Errors below this are the solver's rounding, not the sample's. */
const FLOOR = 1e-12;

/** How the exact method's error falls with the sample size, under Monte Carlo and quasi-Monte Carlo. */
export function studyConvergence(scenario: Scenario, onProgress: OnProgress = ignoreProgress): Convergence {
  const model = resolve(scenario);
  return solverOf(model).withTask((task) => study(task, model.settings.seed, onProgress));
}

function study<T>(task: SampledTask<T>, seed: number, onProgress: OnProgress): Convergence {
  if (task.shocks.used.length === 0)
    throw new NoAnswer('limit', 'No shock enters this model, so there is no sampling error to study.');
  const reach = task.shocks.seen ? REACH.staged : REACH.usual;
  const largest = Math.min(reach.largest, 2 ** Math.floor(Math.log2(Math.max(2 ** 8, task.affordable / 2))));
  const sizes = indices(Math.log2(largest) - 3).map((k) => 2 ** (k + 4));
  const reference = estimateStaged(
    task,
    { sampler: 'auto', samples: reach.reference * largest, seed, antithetic: false, replications: 1 },
    ignoreProgress,
  );
  const truth = task.figures(reference.answer);

  const errors = SAMPLERS.map((sampler, s) =>
    sizes.map((size, k) => {
      onProgress({ stage: 'Studying convergence', fraction: (s + (k / sizes.length) ** 2) / SAMPLERS.length });
      return indices(RUNS).flatMap((run) => {
        const draw = { sampler, size, seed, antithetic: false, replicate: 1 + run + RUNS * k };
        const figures = unlessNoAnswer(() =>
          task.figures(task.resolve(drawSample(task.shocks, draw), reference.answer)),
        );
        if (figures instanceof NoAnswer) return [];
        const objective = distance(figures.slice(0, 1), truth);
        return [{ objective, decisions: distance(figures.slice(1), truth.slice(1)) }];
      });
    }),
  );
  const measure = errors[0].flat().some(({ decisions }) => decisions > 1e3 * FLOOR) ? 'decisions' : 'objective';
  const curves = SAMPLERS.map((sampler, s) => {
    const points = sizes
      .map((samples, k) => ({
        samples,
        error: Math.sqrt(sum(errors[s][k].map((run) => run[measure] ** 2)) / errors[s][k].length),
      }))
      .filter(({ error }) => error > FLOOR);
    return { sampler, points, fit: fitPowerLaw(points) };
  });
  return { method: 'exact', measure, runs: RUNS, reference: reference.sampling, curves };
}

function distance(figures: Figure[], truth: Figure[]): number {
  return Math.sqrt(sum(figures.map(({ value }, i) => ((value - truth[i].value) / (truth[i].scale || 1)) ** 2)));
}

function fitPowerLaw(points: ConvergenceCurve['points']): ConvergenceCurve['fit'] {
  if (points.length < 3) return null;
  const xs = points.map(({ samples }) => Math.log(samples));
  const ys = points.map(({ error }) => Math.log(error));
  const [meanX, meanY] = [sum(xs) / xs.length, sum(ys) / ys.length];
  const slope = sum(xs.map((x, i) => (x - meanX) * (ys[i] - meanY))) / sum(xs.map((x) => (x - meanX) ** 2));
  return { rate: -slope, constant: Math.exp(meanY - slope * meanX) };
}
