import { Differentiator } from '../formula/differentiate';
import { Evaluator } from '../formula/evaluate';
import { shocksIn, type Expr } from '../formula/graph';
import { integrandShape } from '../formula/separate';
import { sum } from '../support/numbers';
import { canEnumerate, gaussSize } from '../sampling/estimate';
import { isQuasiRandom, type Sampler } from '../sampling/point-sets';
import { gaussSample, meansSample } from '../sampling/quadrature';
import type { Sample } from '../sampling/sample';
import { selectShocks } from '../sampling/shocks';
import { separatorFor, type Program } from './program';

export const MEAN_PARTS = ['N', 'M', 'q'] as const;
export type MeanPart = (typeof MEAN_PARTS)[number];

/** ρ̄ as a function of the sample size k and the number of shocks d. */
export type Schedule = (k: number, d: number) => number;

/** The schedules of section 7, which satisfy (5.1) and its counterpart in section 6. */
export function defaultSchedule(sampler: Sampler): Schedule {
  return (k) => (isQuasiRandom(sampler) ? k : k ** 0.75);
}

/** Growth in log ρ̄ that is smaller than this counts as none. */
const NEGLIGIBLE_GROWTH = 0.01;
/** Two Gauss rules must agree to this share of the integrand's size, plus rounding, for a mean to count as known. */
const KNOWN_MEAN = { share: 1e-9, rounding: 1e-15 };

/** Judges the limits in (5.1) and section 6 by how ρ̄ grows between two astronomical sample sizes. */
export function scheduleWarning(schedule: Schedule, sampler: Sampler, d: number): string | undefined {
  const [near, far] = [1e40, 1e80];
  const growth = Math.log(schedule(far, d) / schedule(near, d));
  const span = Math.log(far / near);
  const condition = isQuasiRandom(sampler) ? 'the condition of section 6' : 'condition (5.1)';
  if (growth < NEGLIGIBLE_GROWTH)
    return `The penalty does not grow without limit as k does, which breaks ${condition}: the bias will not vanish.`;
  const isSlowEnough = isQuasiRandom(sampler)
    ? growth < 1.95 * span || growth + 2 * d * Math.LN2 < 2 * span - NEGLIGIBLE_GROWTH
    : growth < span - NEGLIGIBLE_GROWTH;
  if (isSlowEnough) return undefined;
  const ratio = isQuasiRandom(sampler) ? 'ρ̄·(log k)^(2d)/k²' : 'ρ̄/k';
  return `The penalty grows too fast: ${ratio} does not tend to zero, which breaks ${condition}, so Lin, Xu and Fukushima (2008) do not promise convergence.`;
}

/** An entry of N, M or q that varies with the shocks. */
interface Entry {
  part: MeanPart;
  row: number;
  mean: Expr;
}

/** The random entries of F = Nx + My + q, or nothing if F is not affine. */
export function affineEntries(program: Program): Entry[] | undefined {
  const { graph, pairs } = program;
  const differentiator = new Differentiator(graph);
  const separator = separatorFor(program);
  const paired = new Set(pairs.map(({ variable }) => variable));
  const entries = pairs.flatMap(({ expr }, row) => [
    ...[...differentiator.gradient(expr)].map(([j, slope]) => ({
      part: paired.has(j) ? ('M' as const) : ('N' as const),
      row,
      expr: slope,
    })),
    { part: 'q' as const, row, expr: graph.rewrite([expr], (node) => (node.op === 'variable' ? graph.zero : node))[0] },
  ]);
  if (entries.some(({ expr }) => expr.hasVariables)) return undefined;
  return entries
    .filter(({ expr }) => expr.random)
    .map(({ part, row, expr }) => ({ part, row, mean: separator.expectation(expr) }));
}

export interface PenaltyCap {
  /** The averages that `on` needs, so that they can be taken in the same pass as the program's. */
  means: Expr[];
  /** How many entries asked for have no mean that can be worked out. */
  unknown: number;
  on: (sample: Sample) => number;
}

/** min{ρ^N, ρ^M, ρ^q} of section 5: by rows in the 1-norm if all means are known, else entry by entry. */
export function penaltyCap(program: Program, entries: Entry[], parts: readonly MeanPart[], sigma: number): PenaltyCap {
  const asked = entries.filter(({ part }) => parts.includes(part));
  const known = asked
    .map((entry) => ({ ...entry, truth: trueMean(program, entry.mean) }))
    .filter(({ truth }) => Number.isFinite(truth));
  const allAreKnown = known.length === entries.length;
  const groupOf = ({ part, row }: Entry, i: number): string =>
    !allAreKnown ? `${i}` : part === 'q' ? part : `${part}${row}`;
  const means = known.map(({ mean }) => mean);
  const evaluator = new Evaluator(means);
  return {
    means,
    unknown: asked.length - known.length,
    on(sample) {
      const averages = evaluator.on(sample)([]);
      const errors = new Map<string, number[]>();
      known.forEach((entry, i) =>
        errors.set(groupOf(entry, i), [...(errors.get(groupOf(entry, i)) ?? []), Math.abs(averages[i] - entry.truth)]),
      );
      return Math.max(0, ...[...errors.values()].map(sum)) ** -sigma;
    },
  };
}

/** From the distributions alone; NaN where no exact rule or converged quadrature gives it. */
function trueMean({ uncertainty }: Program, mean: Expr): number {
  const shocks = selectShocks(uncertainty, shocksIn([mean]));
  const on = (sample: Sample): number => new Evaluator([mean]).on(sample)([])[0];
  const shape = integrandShape([mean]);
  if (shape === 'affine') return on(meansSample(shocks));
  if (canEnumerate(shocks)) return on(gaussSample(shocks, 0));
  const size = shape === 'smooth' ? gaussSize(shocks) : undefined;
  if (size === undefined) return NaN;
  const [fine, coarse] = [on(gaussSample(shocks, size)), on(gaussSample(shocks, size - 3))];
  const spread = Math.abs(on(gaussSample(shocks, 2)) - on(meansSample(shocks)));
  return Math.abs(fine - coarse) <= KNOWN_MEAN.share * (Math.abs(fine) + spread) + KNOWN_MEAN.rounding ? fine : NaN;
}
