import { NoAnswer, unlessNoAnswer } from '../support/errors';
import { Evaluator } from '../formula/evaluate';
import { shocksIn } from '../formula/graph';
import { randomKinksIn, roundKinks } from '../formula/round-kinks';
import { integrandShape, needsPasses } from '../formula/separate';
import { lazily, memoised, weaklyMemoised } from '../support/memo';
import { clamp, maxAbs, tidied } from '../support/numbers';
import { ignoreProgress, type OnProgress } from '../support/progress';
import { withinBounds } from '../optimize/problem';
import type { Figure, SampledTask } from '../sampling/estimate';
import { continuousCount } from '../sampling/quadrature';
import { pilotOf, type Sample } from '../sampling/sample';
import { selectShocks, type Shocks } from '../sampling/shocks';
import { compile, type Mpec } from './compile';
import { descendFrom, proveFrom, solveExactly, solveNear, type ExactSolution } from './exact';
import { canWriteOut, liftKinks, MOST_LIFTED, writeOutMeans } from './kinks';
import { liftLongSums, withHiddenStarts } from './long-sums';
import { withoutOverflow } from './overflow';
import { functionsOf, inExpectation, mapExpressions, type Program, type Variable } from './program';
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

/** What is derived from a program's formulas, whatever its starts and bounds. */
interface Forms {
  program: Program;
  shocks: Shocks;
  shape: SampledTask<ProgramAnswer>['shape'];
  hasRandomKinks: boolean;
  hasPasses: boolean;
  /** With the kinks that move with the shocks rounded, more narrowly at each level. */
  smooth: (level: number) => Smooth;
  writtenOut: (sample: Sample) => Smooth;
  unroundedObjective: () => Evaluator;
}

type Method = typeof solveExactly;

/** Each rounding starts from the answer to the last, which lies within a few of its widths. The finest is near a double's limit. */
const SHARPENING = { ratio: 6, mostLevels: 13 };
/** A move below this share of a figure's scale is none. Among sampled points it need only be well below the sampling error. */
const SETTLED = { listed: 1e-8, sampled: 1e-5 };
/** Default sample sizes: smaller where every evaluation is a pass over the sample. */
export const AFFORDABLE = { withPasses: 2 ** 14, averagedOnce: 2 ** 16 };

/** A program as something to be solved on any sample. */
export class ProgramTask implements SampledTask<ProgramAnswer> {
  readonly shocks: Shocks;
  readonly shape: SampledTask<ProgramAnswer>['shape'];
  readonly affordable: number;

  constructor(
    private readonly program: Program,
    private readonly effort: number,
    private readonly onProgress: OnProgress = ignoreProgress,
    private readonly forms = formsOf(inExpectation(program)),
  ) {
    this.shocks = forms.shocks;
    this.shape = forms.shape;
    this.affordable = forms.hasPasses ? AFFORDABLE.withPasses : AFFORDABLE.averagedOnce;
  }

  /** The same with other starts and bounds. Nothing is compiled again. */
  withVariables(variables: Variable[], effort = this.effort): ProgramTask {
    return new ProgramTask({ ...this.program, variables }, effort, this.onProgress, this.forms);
  }

  readonly solve = (sample: Sample): ProgramAnswer => this.solveBy(solveExactly, sample);

  /** The local optimum next to the start, which should meet the conditions. */
  readonly descend = (sample: Sample): ProgramAnswer => this.solveBy(descendFrom, sample);

  /** The same, and then branch and bound for as long as it may prove that optimum global. */
  readonly prove = (sample: Sample): ProgramAnswer => this.solveBy(proveFrom, sample);

  /** The local optimum next to the answer on another sample, or within other bounds. */
  follow(sample: Sample, near: ProgramAnswer): ProgramAnswer {
    if (this.forms.hasRandomKinks && !near.rounding) return this.solve(sample);
    return near.rounding
      ? this.sharpen(this.followOn(this.forms.smooth(0), sample, near.rounding.widest), sample)
      : this.followOn(near.smooth, sample, near);
  }

  readonly resolve = (sample: Sample, near: ProgramAnswer): ProgramAnswer => {
    const followed = unlessNoAnswer(() => this.follow(sample, near));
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

  private solveBy(method: Method, sample: Sample): ProgramAnswer {
    const { program, hasRandomKinks, hasPasses, writtenOut } = this.forms;
    if (hasRandomKinks && canWriteOut(program, sample)) return this.search(method, writtenOut(sample), sample);
    // Where each evaluation is a pass over the sample, search on a small part and only finish on the whole.
    const pilot = hasPasses && method === solveExactly ? pilotOf(sample) : sample;
    const smooth = this.forms.smooth(0);
    const first = this.search(method, smooth, pilot);
    const followed = pilot === sample ? first : unlessNoAnswer(() => this.followOn(smooth, sample, first));
    const whole = followed instanceof NoAnswer ? this.search(method, smooth, sample) : followed;
    return hasRandomKinks ? this.onTrueKinks(this.sharpen(whole, sample), sample) : whole;
  }

  /** Over listed states an optimum lies on kinks, where a rounding may not settle. As pairs they finish it exactly. */
  private onTrueKinks(rounded: ProgramAnswer, sample: Sample): ProgramAnswer {
    const { program, writtenOut } = this.forms;
    const isSettled = rounded.point.isExact && rounded.rounding?.hasSettled;
    if (isSettled || continuousCount(this.shocks) > 0 || !canWriteOut(program, sample, MOST_LIFTED.finish))
      return rounded;
    const task = this.withVariables(this.program.variables.map((own, j) => ({ ...own, start: rounded.point.x[j] })));
    const exact = unlessNoAnswer(() => task.search(descendFrom, writtenOut(sample), sample));
    return exact instanceof NoAnswer || !exact.point.isExact ? rounded : exact;
  }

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
      objective: tidied(this.forms.unroundedObjective().on(sample)(answer.point.x)[0]),
    });
    let answer = unrounded(widest);
    let guess: ExactSolution = answer;
    let rounding: Rounding = { share: 1, lastMove: Infinity, hasSettled: false, widest };
    for (let level = 1; level <= SHARPENING.mostLevels && !rounding.hasSettled; level++) {
      const followed = unlessNoAnswer(() => this.followOn(this.forms.smooth(level), sample, guess));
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

  private search(method: Method, smooth: Smooth, sample: Sample): ProgramAnswer {
    const variables = withHiddenStarts(
      smooth.program.variables.map((variable, j) => this.program.variables[j] ?? variable),
      sample,
    );
    const start = new Float64Array(variables.map((variable) => variable.start));
    const options = { effort: this.effort, names: variables.map(({ name }) => name), onProgress: this.onProgress };
    return this.answer(smooth, sample, (mpec) => method(mpec, start, options));
  }

  private followOn(smooth: Smooth, sample: Sample, near: ExactSolution): ProgramAnswer {
    return this.answer(smooth, sample, (mpec) => solveNear(mpec, near));
  }

  private answer(smooth: Smooth, sample: Sample, find: (mpec: Mpec) => ExactSolution): ProgramAnswer {
    const mpec = smooth.on(sample);
    this.program.variables.forEach(({ lower, upper }, j) => ([mpec.lower[j], mpec.upper[j]] = [lower, upper]));
    const { point, sizes, isGlobal } = find(mpec);
    return { point, sizes, isGlobal, smooth, mpec, objective: tidied(this.program.sense * point.objective) };
  }
}

/** Once few points lie within a rounding, the answer moves in step with its width, and so the next can be foreseen. */
function extrapolated(wider: ExactSolution, narrower: ProgramAnswer): ExactSolution {
  const x = narrower.point.x.map((value, j) => value + (value - wider.point.x[j]) / SHARPENING.ratio);
  return { ...narrower, point: { ...narrower.point, x: withinBounds(narrower.mpec, x) } };
}

function formsOf(program: Program): Forms {
  const { graph, uncertainty } = program;
  const functions = functionsOf(program);
  const hasRandomKinks = randomKinksIn(functions).length > 0;
  const rounded = (level: number): Program =>
    mapExpressions(program, (all) => roundKinks(graph, uncertainty, all, SHARPENING.ratio ** -level));
  return {
    program,
    shocks: selectShocks(uncertainty, shocksIn(functions)),
    shape: integrandShape(functions),
    hasRandomKinks,
    hasPasses: needsPasses(functions),
    smooth: memoised((level) => smoothed(hasRandomKinks ? rounded(level) : program)),
    writtenOut: weaklyMemoised((sample: Sample) => smoothed(writeOutMeans(program, sample))),
    unroundedObjective: lazily(() => new Evaluator(withoutOverflow(graph, [program.objective]))),
  };
}

function smoothed(source: Program): Smooth {
  const program = liftLongSums(liftKinks(withSimpleRoots(source)));
  return { program, on: compile(program) };
}
