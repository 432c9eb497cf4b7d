import { NoAnswer, unlessNoAnswer } from '../support/errors';
import { Evaluator } from '../formula/evaluate';
import { shocksIn } from '../formula/graph';
import { FINE_ROUNDING, randomKinksIn, roundKinks, ROUNDING_NOTE } from '../formula/round-kinks';
import { integrandShape, needsPasses } from '../formula/separate';
import { brief, clamp, tidied } from '../support/numbers';
import { ignoreProgress, type OnProgress } from '../support/progress';
import { estimate, type SampledTask } from '../sampling/estimate';
import { pilotOf, type Sample } from '../sampling/sample';
import { selectShocks } from '../sampling/shocks';
import { certify, examine, vouches, type Certificate } from './certificate';
import { compile, type Mpec } from './compile';
import { solveExactly, solveNear, type ExactSolution } from './exact';
import { canWriteOut, liftKinks, writeOutMeans } from './kinks';
import { functionsOf, inExpectation, mapExpressions, type Program } from './program';
import type { Settings } from './settings';
import { byName, errorBars, type Solution } from './solution';

interface Answer extends ExactSolution {
  /** The smooth program that was solved, with a variable for each kink. */
  smooth: Smooth;
  mpec: Mpec;
  objective: number;
}

interface Smooth {
  program: Program;
  on: (sample: Sample) => Mpec;
  kinks: 'lifted' | 'written-out' | 'rounded';
}

/** A point whose certificate is worse than this is no answer at all. */
const WORST_INFEASIBILITY = 1e-6;

export function programTask(
  given: Program,
  effort: number,
  onProgress: OnProgress = ignoreProgress,
): SampledTask<Answer> {
  const program = inExpectation(given);
  const functions = functionsOf(program);
  const hasRandomKinks = randomKinksIn(functions).length > 0;
  const hasPasses = needsPasses(functions);
  const count = program.variables.length;
  const prepare = (source: Program, kinks: Smooth['kinks']): Smooth => {
    const lifted = liftKinks(source);
    return { program: lifted, on: compile(lifted), kinks };
  };

  function answer(smooth: Smooth, sample: Sample, find: (mpec: Mpec) => ExactSolution): Answer {
    const mpec = smooth.on(sample);
    const solution = find(mpec);
    const objective =
      smooth.kinks === 'rounded'
        ? new Evaluator([program.objective]).on(sample)(solution.point.x)[0]
        : program.sense * solution.point.objective;
    return { ...solution, smooth, mpec, objective: tidied(objective) };
  }
  function search(smooth: Smooth, sample: Sample): Answer {
    const { variables } = smooth.program;
    const start = new Float64Array(variables.map((variable) => variable.start));
    return answer(smooth, sample, (mpec) =>
      solveExactly(mpec, start, { effort, names: variables.map(({ name }) => name), onProgress }),
    );
  }
  const follow = (smooth: Smooth, sample: Sample, near: Answer): Answer =>
    answer(smooth, sample, (mpec) => solveNear(mpec, near));
  const rounded = (share: number): Smooth =>
    prepare(
      mapExpressions(program, (all) => roundKinks(program.graph, program.uncertainty, all, share)),
      'rounded',
    );

  function solve(sample: Sample): Answer {
    if (hasRandomKinks && canWriteOut(program, sample))
      return search(prepare(writeOutMeans(program, sample), 'written-out'), sample);
    // Where each evaluation is a pass over the sample, search on a small part and only finish on the whole.
    const pilot = hasPasses ? pilotOf(sample) : sample;
    let found = search(hasRandomKinks ? rounded(1) : prepare(program, 'lifted'), pilot);
    if (hasRandomKinks) {
      for (const share of [0.15, FINE_ROUNDING]) found = follow(rounded(share), sample, found);
    } else if (pilot !== sample) found = follow(found.smooth, sample, found);
    return found;
  }

  return {
    shocks: selectShocks(program.uncertainty, shocksIn(functions)),
    shape: integrandShape(functions),
    affordable: hasPasses ? 2 ** 14 : 2 ** 16,
    solve,
    resolve(sample, near) {
      const followed =
        near.smooth.kinks === 'written-out' ? undefined : unlessNoAnswer(() => follow(near.smooth, sample, near));
      return followed === undefined || followed instanceof NoAnswer ? solve(sample) : followed;
    },
    figures: ({ objective, point, sizes }) => [
      { value: objective, scale: Math.max(Math.abs(objective), point.scale) },
      ...Array.from(point.x.subarray(0, count), (value, j) => ({
        value: clamp(tidied(value), program.variables[j].lower, program.variables[j].upper),
        scale: Math.max(Math.abs(value), sizes.variables[j]),
      })),
    ],
  };
}

export function solveByExactMethod(program: Program, settings: Settings, onProgress: OnProgress): Solution {
  const task = programTask(program, settings.effort, onProgress);
  const estimated = estimate(task, settings, onProgress);
  const { mpec, point, sizes, smooth, objective, isGlobal } = estimated.answer;
  const certificate = certify(
    mpec,
    smooth.program.variables.map(({ name }) => name),
    point.x,
    examine(mpec, sizes, point.x),
  );
  const infeasibility = Math.max(certificate.residuals.constraints, certificate.residuals.complementarity);
  if (!(infeasibility <= WORST_INFEASIBILITY)) {
    throw new NoAnswer(
      'limit',
      `The best point found misses its conditions by ${brief(infeasibility, 2)}, which is above ${brief(WORST_INFEASIBILITY)}. Give a start nearer to a solution, or raise solver.effort.`,
    );
  }

  const names = program.variables.map(({ name }) => name);
  const figures = task.figures(estimated.answer);
  const doubts = [
    ...(point.isUnattained
      ? ['The optimum is not attained: the objective only approaches this value as some variable grows without limit.']
      : []),
    ...(point.isUnattained || (vouches(certificate) && point.isExact) ? [] : [doubt(certificate)]),
    ...(smooth.kinks === 'rounded' ? [ROUNDING_NOTE] : []),
  ];
  return {
    status: doubts.length > 0 || estimated.isRough ? 'approximate' : 'solved',
    method: 'exact',
    optimum: isGlobal && doubts.length === 0 ? 'global' : 'local',
    objective,
    variables: byName(
      names,
      figures.slice(1).map(({ value }) => value),
    ),
    ...errorBars(names, figures, estimated),
    certificate,
    sampling: estimated.sampling,
    warnings: [...doubts, ...estimated.notes],
  };
}

function doubt({ stationarity, noDescentBranch, residual }: Certificate): string {
  if (stationarity === 'none') {
    return `This is the best point found, but no multipliers show it to be optimal (residual ${brief(residual, 2)}). The constraints may be degenerate there, or the optimum may not be attained.`;
  }
  if (noDescentBranch === null)
    return 'Too many pairs are degenerate here to try every branch, so a better point nearby is not ruled out.';
  if (noDescentBranch)
    return 'The last Newton steps did not settle on a minimum, so this point is less accurate than usual and may be no optimum.';
  return 'The optimality conditions suggest a better point nearby, but the solver could not reach one.';
}
