import { NoAnswer, unlessNoAnswer } from '../support/errors';
import { Evaluator } from '../formula/evaluate';
import { shocksIn } from '../formula/graph';
import { randomKinksIn, roundKinks } from '../formula/round-kinks';
import { integrandShape, needsPasses } from '../formula/separate';
import { lazily, memoised } from '../support/memo';
import { clamp, maxAbs, tidied } from '../support/numbers';
import { ignoreProgress, type OnProgress } from '../support/progress';
import { withinBounds } from '../optimize/problem';
import type { Figure, SampledTask } from '../sampling/estimate';
import { continuousCount } from '../sampling/quadrature';
import { pilotOf, type Sample } from '../sampling/sample';
import { selectShocks, type Shocks } from '../sampling/shocks';
import { compile, type Mpec } from './compile';
import { solveExactly, solveNear, type ExactSolution } from './exact';
import { canWriteOut, liftKinks, writeOutMeans } from './kinks';
import { liftLongSums } from './long-sums';
import { withoutOverflow } from './overflow';
import { functionsOf, inExpectation, mapExpressions, type Program } from './program';
import { withSimpleRoots } from './simple-roots';

export interface ProgramAnswer extends ExactSolution {
  /** The smooth program that was solved, with a variable for each kink and each long sum. */
  smooth: Smooth;
  mpec: Mpec;
  objective: number;
  /** Where kinks that move with the shocks were rounded. */
  rounding?: Rounding;
}

interface Rounding {
  /** The last rounding's width, as a share of the kink's spread. */
  share: number;
  /** The largest relative change in a figure at the last sharpening. */
  lastMove: number;
  hasSettled: boolean;
  /** The answer at the widest rounding, from which another sample's can be reached. */
  widest: ExactSolution;
}

interface Smooth {
  program: Program;
  on: (sample: Sample) => Mpec;
}

/** Each rounding starts from the answer to the last, which lies within a few of its widths. The finest is near a double's limit. */
const SHARPENING = { ratio: 6, mostLevels: 13 };
/** A move below this share of a figure's scale is none. Among sampled points it need only be well below the sampling error. */
const SETTLED = { listed: 1e-8, sampled: 1e-5 };
/** Default sample sizes: smaller where every evaluation is a pass over the sample. */
const AFFORDABLE = { withPasses: 2 ** 14, averagedOnce: 2 ** 16 };

/** A program as something to be solved on any sample. */
export class ProgramTask implements SampledTask<ProgramAnswer> {
  readonly shocks: Shocks;
  readonly shape: SampledTask<ProgramAnswer>['shape'];
  readonly affordable: number;
  private readonly program: Program;
  private readonly hasRandomKinks: boolean;
  private readonly hasPasses: boolean;

  constructor(
    given: Program,
    private readonly effort: number,
    private readonly onProgress: OnProgress = ignoreProgress,
  ) {
    const program = (this.program = inExpectation(given));
    const functions = functionsOf(program);
    this.shocks = selectShocks(program.uncertainty, shocksIn(functions));
    this.shape = integrandShape(functions);
    this.hasRandomKinks = randomKinksIn(functions).length > 0;
    this.hasPasses = needsPasses(functions);
    this.affordable = this.hasPasses ? AFFORDABLE.withPasses : AFFORDABLE.averagedOnce;
  }

  readonly solve = (sample: Sample): ProgramAnswer => {
    const { program } = this;
    if (this.hasRandomKinks && canWriteOut(program, sample))
      return this.search(smoothed(writeOutMeans(program, sample)), sample);
    // Where each evaluation is a pass over the sample, search on a small part and only finish on the whole.
    const pilot = this.hasPasses ? pilotOf(sample) : sample;
    const smooth = this.hasRandomKinks ? this.rounded(0) : smoothed(program);
    const first = this.search(smooth, pilot);
    const followed = pilot === sample ? first : unlessNoAnswer(() => this.follow(smooth, sample, first));
    const whole = followed instanceof NoAnswer ? this.search(smooth, sample) : followed;
    return this.hasRandomKinks ? this.sharpen(whole, sample) : whole;
  };

  readonly resolve = (sample: Sample, near: ProgramAnswer): ProgramAnswer => {
    if (this.hasRandomKinks && !near.rounding) return this.solve(sample);
    const followed = unlessNoAnswer(() =>
      near.rounding
        ? this.sharpen(this.follow(this.rounded(0), sample, near.rounding.widest), sample)
        : this.follow(near.smooth, sample, near),
    );
    return followed instanceof NoAnswer ? this.solve(sample) : followed;
  };

  readonly figures = ({ objective, point, sizes }: ProgramAnswer): Figure[] => [
    { value: objective, scale: Math.max(Math.abs(objective), point.scale), label: 'the objective' },
    ...this.program.variables.map(({ name, lower, upper }, j) => ({
      value: clamp(tidied(point.x[j]), lower, upper),
      scale: Math.max(Math.abs(point.x[j]), sizes.variables[j]),
      label: name,
    })),
  ];

  private readonly rounded = memoised((level: number): Smooth => {
    const { graph, uncertainty } = this.program;
    return smoothed(
      mapExpressions(this.program, (all) => roundKinks(graph, uncertainty, all, SHARPENING.ratio ** -level)),
    );
  });

  private readonly unroundedObjective = lazily(
    () => new Evaluator(withoutOverflow(this.program.graph, [this.program.objective])),
  );

  /** Narrows the rounding until the answer stops moving, or can no longer be followed. */
  private sharpen(widest: ProgramAnswer, sample: Sample): ProgramAnswer {
    const isSampled = continuousCount(this.shocks) > 0;
    const tolerance = isSampled ? SETTLED.sampled : SETTLED.listed;
    // Narrower than the gaps between sampled points, a rounding shifts the answer by less than the sample does.
    const narrowEnough = isSampled ? 1 / (2 * sample.size) : 0;
    // A narrow rounding has a huge curvature, which says nothing of the objective's size.
    const unrounded = (answer: ProgramAnswer): ProgramAnswer => ({
      ...answer,
      point: { ...answer.point, scale: Math.min(answer.point.scale, widest.point.scale) },
      objective: tidied(this.unroundedObjective().on(sample)(answer.point.x)[0]),
    });
    let answer = unrounded(widest);
    let guess: ExactSolution = answer;
    let rounding: Rounding = { share: 1, lastMove: Infinity, hasSettled: false, widest };
    for (let level = 1; level <= SHARPENING.mostLevels && !rounding.hasSettled; level++) {
      const followed = unlessNoAnswer(() => this.follow(this.rounded(level), sample, guess));
      if (followed instanceof NoAnswer || (answer.point.isExact && !followed.point.isExact)) break;
      const before = this.figures(answer);
      guess = extrapolated(answer, followed);
      answer = unrounded(followed);
      const lastMove = maxAbs(this.figures(answer).map(({ value, scale }, i) => (value - before[i].value) / scale));
      const share = SHARPENING.ratio ** -level;
      rounding = { share, lastMove, hasSettled: lastMove <= tolerance || share <= narrowEnough, widest };
    }
    return { ...answer, rounding };
  }

  private search(smooth: Smooth, sample: Sample): ProgramAnswer {
    const { variables } = smooth.program;
    const start = new Float64Array(variables.map((variable) => variable.start));
    const options = { effort: this.effort, names: variables.map(({ name }) => name), onProgress: this.onProgress };
    return this.answer(smooth, sample, (mpec) => solveExactly(mpec, start, options));
  }

  private follow(smooth: Smooth, sample: Sample, near: ExactSolution): ProgramAnswer {
    return this.answer(smooth, sample, (mpec) => solveNear(mpec, near));
  }

  private answer(smooth: Smooth, sample: Sample, find: (mpec: Mpec) => ExactSolution): ProgramAnswer {
    const mpec = smooth.on(sample);
    const { point, sizes, isGlobal } = find(mpec);
    return { point, sizes, isGlobal, smooth, mpec, objective: tidied(this.program.sense * point.objective) };
  }
}

/** Once few points lie within a rounding, the answer moves in step with its width, and so the next can be foreseen. */
function extrapolated(wider: ExactSolution, narrower: ProgramAnswer): ExactSolution {
  const x = narrower.point.x.map((value, j) => value + (value - wider.point.x[j]) / SHARPENING.ratio);
  return { ...narrower, point: { ...narrower.point, x: withinBounds(narrower.mpec, x) } };
}

function smoothed(source: Program): Smooth {
  const program = liftLongSums(liftKinks(withSimpleRoots(source)));
  return { program, on: compile(program) };
}
