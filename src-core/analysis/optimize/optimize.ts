import { pairs, quantile } from 'd3-array';
import { gridMaximum, gridOf, linesThrough, positionsIn, PRECISION } from '../../optimize/grid-maximum';
import { isAllowed, toleranceAt, type Trial } from '../../optimize/line-maximum';
import { resolve } from '../../scenario/resolve';
import { checkOptimization, checkShape, type OptimizationSpec, type Scenario } from '../../scenario/schema';
import { isAnswer } from '../../solve';
import { InputError } from '../../support/errors';
import { difference, finiteOrNull } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { ignoreProgress, type OnProgress } from '../../support/progress';
import { quoted } from '../../support/suggest';
import { withInputs } from '../inputs/inputs';
import type { SweepPoint } from '../sweep/sweep';
import type { OutcomeFormula } from './outcome-formula';
import { conditionsOf, questionOf, scoringOf, typicalSize, type Question, type Scoring } from './question';
import type { Boundary, Optimization } from './result';
import { Solves } from './solves';
import { whyNone } from './why-none';

/** What a search found, with the points that a report draws. */
export interface Search {
  question: Question;
  found: Optimization;
  /** The best point, or failing that the nearest, and the model as it stands. */
  best: SweepPoint;
  today: SweepPoint;
  /** The last input varies fastest. */
  scan: SweepPoint[];
  /** By input: the points along it through the best one, in order. */
  lines: SweepPoint[][];
  /** Lower peaks, or greater values that meet the target. */
  others: SweepPoint[];
  brokenAt: Scoring['brokenAt'];
  /** The points just beyond the best, as in `found.boundaries`. */
  beyond: SweepPoint[];
}

/** Over the shortest step, a change of this share of the outcome's spread is a jump, unless it is within a solver's noise. */
const JUMP = { share: 1e-4, noise: 1e-5 };

const POLE =
  'The outcome changes abruptly right beside this point, as where a formula divides by zero. It may improve without end, so do not rely on this value.';
const FINITE_SURPLUS =
  ' Consumer surplus is infinite under isoelastic demand with an elasticity of 1 or less. A highest price makes it finite: state demand as a formula such as min(1000, (500/Q)^(1/0.8)).';

/** The values of one to three inputs that maximise or minimise an outcome, or that meet a target, within limits on others. */
export function optimize(scenario: Scenario, spec: OptimizationSpec, onProgress?: OnProgress): Optimization {
  return searchForBest(scenario, spec, onProgress).found;
}

export function searchForBest(scenario: Scenario, spec: OptimizationSpec, onProgress = ignoreProgress): Search {
  const started = performance.now();
  const question = questionOf(checkShape(scenario), checkOptimization(spec));
  const { ranges, formula, goal } = question;
  const inputs = ranges.map(({ input }) => input);
  const solves = new Solves(scenario, inputs);
  const grid = gridOf(ranges.map((range) => positionsIn(range, range.points)));
  const [today, ...scan] = solves.scan([[], ...grid], onProgress);
  requireValues(scenario, question, scan);
  const scoring = scoringOf(question, scan);

  const present = ranges.map((range) => range.today);
  const isInRange = ranges.every(({ low, high, isWhole, today: x }) => x >= low && x <= high && !(isWhole && x % 1));
  const todayAt = { ...today, at: Object.fromEntries(inputs.map(({ id }, k) => [id, present[k]])) };
  // A search over several inputs takes too many solves to keep every answer.
  const kept = new Map(grid.map((at, k) => [at.join(), scan[k]]));
  if (isInRange) kept.set(present.join(), todayAt);
  const trials = new Map<string, Trial>();
  let peaks = { done: 0, count: 1, solves: 0 };
  const pointsAt = (points: number[][], isKept = true): SweepPoint[] => {
    const missing = [...new Map(points.map((at) => [at.join(), at]))].filter(([key]) => !kept.has(key));
    const solved = solves.at(missing.map(([, at]) => at));
    const known = isKept ? kept : new Map<string, SweepPoint>();
    missing.forEach(([key], k) => known.set(key, solved[k]));
    // How many solves a peak takes is not known beforehand.
    const share = 1 - 1 / (1 + ++peaks.solves / 10 ** ranges.length);
    onProgress({ stage: 'Refining the peaks', fraction: (peaks.done + share) / peaks.count });
    return points.flatMap((at) => kept.get(at.join()) ?? known.get(at.join()) ?? []);
  };
  const read = (points: number[][]): Trial[] => {
    const missing = points.filter((at) => !trials.has(at.join()));
    const solved = pointsAt(missing, ranges.length === 1 || points.length > 1);
    missing.forEach((at, k) => trials.set(at.join(), scoring.trialOf(solved[k], at)));
    return points.flatMap((at) => trials.get(at.join()) ?? []);
  };
  const {
    best: trial,
    others,
    unclimbed,
    flatUpTo,
  } = gridMaximum({
    ranges,
    read,
    seeksLeast: goal === 'target',
    start: isInRange ? present : undefined,
    onPeak: (done, count) => (peaks = { done, count, solves: 0 }),
  });

  const [best] = pointsAt([trial.at]);
  const sides = isAllowed(trial) ? boundariesOf(question, scoring, scan, trial, pointsAt) : [];
  if (ranges.length > 1) pointsAt(linesThrough(trial, ranges));
  const lines = inputs.map(({ id }) =>
    [...kept.values()]
      .filter(({ at }) => inputs.every((other) => other.id === id || at[other.id] === best.at[other.id]))
      .sort((a, b) => a.at[id] - b.at[id]),
  );
  const figuresOf = ([point, before]: SweepPoint[]): number[] => [
    formula.of(point),
    difference(formula.of(point), formula.of(before)),
  ];
  const [value, gain] = figuresOf([best, today]);
  const drawn = { question, best, today: todayAt, scan, lines, brokenAt: scoring.brokenAt };
  const summary = (warnings: string[]) => ({
    today: {
      at: Object.fromEntries(inputs.map(({ id }, k) => [id, finiteOrNull(present[k])])),
      value: finiteOrNull(formula.of(today)),
      meetsLimits: isAnswer(today.result) && scoring.brokenAt(today).length === 0,
    },
    scanned: scan.length,
    solves: solves.count,
    warnings: [...warnings, ...(unclimbed > 0 ? [tooManyPeaks(unclimbed)] : [])],
    seconds: (performance.now() - started) / 1000,
  });
  if (!isAllowed(trial) || !isAnswer(best.result))
    return { ...drawn, others: [], beyond: [], found: { ...whyNone(drawn), ...summary([]) } };

  const errors = solves.errorsOf([trial.at, []], [best, today], figuresOf, onProgress);
  const measured = solves.withErrorBars(trial.at, best.result);
  // At a jump, the solve that measures errors could end on the other side.
  const isSame = Math.abs(formula.of({ ...best, result: measured }) - value) <= JUMP.share * scoring.scale;
  const result = isAnswer(measured) && isSame ? measured : best.result;
  // At a jump the outcome is steady on the better side, and at a pole on neither.
  const isPole =
    goal !== 'target' &&
    pairs(sides.map(({ boundary }) => boundary)).some(
      (both) =>
        both[0].input === both[1].input &&
        both.every(({ limit }) => limit === undefined) &&
        both.some(({ kind }) => kind === 'jump'),
    );
  const bounding = isPole ? [] : sides;
  return {
    ...drawn,
    others: pointsAt(others.filter(isAllowed).map(({ at }) => at)),
    beyond: bounding.map(({ point }) => point),
    found: {
      status: isPole ? 'approximate' : result.status,
      at: best.at,
      value,
      gain: finiteOrNull(gain),
      ...(errors &&
        Number.isFinite(errors[0]) && { standardErrors: { value: errors[0], gain: finiteOrNull(errors[1]) } }),
      boundaries: bounding.map(({ boundary }) => boundary),
      ...(flatUpTo !== undefined && { flatUpTo }),
      ...summary([...(isPole ? [POLE] : []), ...result.warnings]),
      result,
    },
  };
}

function tooManyPeaks(count: number): string {
  return `The scan has too many peaks to refine them all. It left ${counted(count)}, where a better point may lie. Narrow the range.`;
}

/** A fault at every point is the scenario's own, or the formula's, and deserves its place and cause. */
function requireValues(scenario: Scenario, question: Question, scan: SweepPoint[]): void {
  const { ranges, formula, limits } = question;
  if (scan.every(({ result }) => result.status === 'invalid'))
    resolve(
      withInputs(
        scenario,
        ranges.map(({ input, low }) => ({ input, value: low })),
      ),
    );
  if (!scan.some(({ result }) => isAnswer(result))) return;
  [{ formula }, ...limits].forEach(({ formula: { text, of, measures } }, k) => {
    const isOfSurplus = 'firms' in scenario && measures.some(({ id }) => /(^|\.)(welfare|consumerSurplus)$/.test(id));
    if (scan.every((point) => Number.isNaN(of(point))))
      throw InputError.at(
        k === 0 ? ['outcome'] : ['subjectTo', k - 1, 'outcome'],
        `${quoted(text)} has no finite value at any point of the scan.${isOfSurplus ? FINITE_SURPLUS : ''}`,
      );
  });
}

/** Looks a short step to each side of the best point, along each input. */
function boundariesOf(
  question: Question,
  { brokenAt }: Scoring,
  scan: SweepPoint[],
  { at }: Trial,
  pointsAt: (points: number[][]) => SweepPoint[],
): { boundary: Boundary; point: SweepPoint }[] {
  const { ranges, formula, limits } = question;
  const [best] = pointsAt([at]);
  return ranges.flatMap((range, k) =>
    (['below', 'above'] as const).flatMap((side) => {
      const found = (kind: Boundary['kind'], point: SweepPoint, more?: Partial<Boundary>) => [
        { boundary: { input: range.input.id, side, kind, ...more }, point },
      ];
      const x = at[k] + (side === 'below' ? -1 : 1) * toleranceAt(range, at[k], 20 * PRECISION.outer);
      if (x < range.low || x > range.high) return found('edge', best);
      const [point] = pointsAt([at.with(k, x)]);
      if ([{ formula }, ...conditionsOf(question)].some((one) => Number.isNaN(one.formula.of(point))))
        return found('gap', point);
      const broken = brokenAt(point).find(({ relation }) => relation !== '=');
      const limit = broken && { limit: limits.indexOf(broken) };
      const jumps = (own: OutcomeFormula): boolean => !range.isWhole && isJump(own, scan, best, point);
      if (broken && jumps(broken.formula)) return found('jump', point, { ...limit, beyond: formula.of(point) });
      if (jumps(formula)) return found('jump', point, { beyond: formula.of(point) });
      return broken ? found('limit', point, limit) : [];
    }),
  );
}

function isJump(formula: OutcomeFormula, scan: SweepPoint[], from: SweepPoint, to: SweepPoint): boolean {
  const size = Math.max(typicalSize(formula, scan) ?? 0, Math.abs(formula.of(from)));
  // Quartiles, since an outcome may have a pole in the range.
  const [lower = 0, upper = 0] = [0.25, 0.75].map((share) => quantile(scan, share, formula.of));
  return Math.abs(formula.of(to) - formula.of(from)) > Math.max(JUMP.share * (upper - lower), JUMP.noise * size);
}
