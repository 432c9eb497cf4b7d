import { NoAnswer } from '../support/errors';
import { best, brief, indices } from '../support/numbers';
import { isLarge } from '../linear/size';
import { plusMultiple } from '../linear/vectors';
import { withinBounds } from '../optimize/problem';
import { naturalSizes, type Sizes } from '../optimize/scaling';
import type { OnProgress } from '../support/progress';
import { BranchAndBound } from './branch-and-bound';
import { nearestBranch } from './branches';
import { found, Incumbent, type Candidate, type Outcome } from './candidate';
import { examine } from './certificate';
import type { Mpec } from './compile';
import { DEFAULT_PATH, LocalSearch, type PathShape } from './local-search';
import { offPlateaus, outOfTails, startsBelowPlateau, towardsBends } from './plateaus';
import { definedStart, otherStarts } from './starts';
import { hasUnderflowed } from './unbounded';

export interface ExactSolution {
  point: Candidate;
  sizes: Sizes;
  /** Every branch was convex, and was solved or ruled out by its bound. */
  isGlobal: boolean;
}

/** The objective is still falling at `farPoint`, which meets the conditions. */
export class Unbounded extends NoAnswer {
  constructor(
    readonly farPoint: Float64Array,
    readonly sizes: Sizes,
    message: string,
  ) {
    super('unbounded', message);
  }
}

export interface SearchOptions {
  /** Multiplies the work spent on other branches and starts; 0 gives the first local optimum. */
  effort: number;
  names: string[];
  onProgress: OnProgress;
}

/** Operations for other branches and starts: more once several local optima are seen, most while none is. */
const BUDGET = { plain: 2e7, multimodal: 3e8, empty: 1.5e9 };
/** Starts that all end at the same point suggest that there is no other. */
const STARTS = { plain: 6, multimodal: 24, empty: 120 };
const NEAREST_PATH: PathShape = { firstBarrier: 1e-3, relaxationRatio: 10 };
/** The default path's alternatives: much looser and closer to the start, then tighter and more central, then closest. */
const PATHS: PathShape[] = [
  { firstBarrier: 0.01, relaxationRatio: 1000 },
  { firstBarrier: 1, relaxationRatio: 1 },
  NEAREST_PATH,
];
/** Each escape lowers the objective, so this only ends a long chain of saddles. */
const MOST_ESCAPES = 20;
/** In scaled units: far enough from a saddle that the barrier does not lead back to it. */
const ESCAPE_STEP = 0.1;
/** In natural sizes: a variable this far out is what makes the objective unbounded. */
const FAR_OUT = 1e3;

/** Takes a step, and tells whether it had one to take. */
type Strategy = () => boolean;

/** The default method: a local optimum without bias, then a bounded search for a better one. */
export function solveExactly(mpec: Mpec, given: Float64Array, options: SearchOptions): ExactSolution {
  const defined = outOfTails(mpec, definedStart(mpec, given));
  const start = offPlateaus(mpec, defined, (row, value) => isBroken(mpec, row, value));
  const whereSlopesTell = towardsBends(
    mpec,
    offPlateaus(mpec, start, () => true),
  );
  const search = new LocalSearch(mpec, naturalSizes(mpec, whereSlopesTell));
  const incumbent = new Incumbent();
  const tree = new BranchAndBound(search, incumbent, start);

  incumbent.offer(search.fromStart(start, DEFAULT_PATH));
  if (start !== defined) incumbent.offer(search.descend(search.fromRestored(search.branchAt(start), start)));
  searchFurther(search, incumbent, tree, start, options);
  return concluded(search, incumbent, tree.hasProof, options.names);
}

/** The local optimum next to a point that meets the conditions. */
export function descendFrom(mpec: Mpec, start: Float64Array, { names }: SearchOptions, proofBudget = 0): ExactSolution {
  const search = new LocalSearch(mpec, naturalSizes(mpec, outOfTails(mpec, start)));
  const incumbent = new Incumbent();
  // With multipliers Newton's method goes first, and stays put where the objective is level. A barrier would drift.
  const { scaled, conditions, residuals, tolerance } = examine(mpec, search.sizes, start);
  const multipliers = scaled.toOriginalWeights(conditions.weights(conditions.classify().fit));
  const branch = search.branchAt(start);
  const [objective, scale] = [mpec.values(start)[0], scaled.functionScales[0]];
  // Neither method need stay in the start's valley, and a worse point must not take its place.
  if (Math.max(residuals.constraints, residuals.complementarity) <= tolerance)
    incumbent.offer(found({ x: start, multipliers, branch, objective, scale, isExact: false }));
  incumbent.offer(search.descend(search.onBranch(branch, start, multipliers)));
  if (!incumbent.best?.isExact) incumbent.offer(search.fromStart(start, NEAREST_PATH));
  if (proofBudget === 0) return concluded(search, incumbent, false, names);
  const [tree, limit] = [new BranchAndBound(search, incumbent, start), search.effort.spent + proofBudget];
  while (tree.isRigorous && search.effort.spent < limit && !incumbent.farPoint && tree.step());
  return concluded(search, incumbent, tree.hasProof, names);
}

/** The same for a point that another search has found best, so that only a proof is left to look for. */
export function proveFrom(mpec: Mpec, start: Float64Array, options: SearchOptions): ExactSolution {
  return descendFrom(mpec, start, options, BUDGET.plain * options.effort);
}

function concluded(search: LocalSearch, incumbent: Incumbent, hasProof: boolean, names: string[]): ExactSolution {
  escapeNonMinima(search, incumbent);
  const { mpec, sizes } = search;
  if (incumbent.farPoint) throw unbounded(incumbent.farPoint, sizes, names);
  if (!incumbent.best) throw noFeasiblePoint(hasProof);
  const point = hasUnderflowed(mpec, sizes, incumbent.best.x)
    ? { ...incumbent.best, isUnattained: true }
    : incumbent.best;
  return { point, sizes, isGlobal: hasProof };
}

function isBroken({ isEquality, firstPair }: Mpec, row: number, value: number): boolean {
  return isEquality[row] || (row < firstPair ? value > 0 : value < 0);
}

/** Where the formulas overflow, steps fail at once, and far too many of them would fit in the budget. */
const AT_ONCE = { operations: 5e4, most: 2000 };

/** Branch and bound, flips and restarts share the budget equally, until it is spent or nothing is left to find. */
function searchFurther(
  search: LocalSearch,
  incumbent: Incumbent,
  tree: BranchAndBound,
  start: Float64Array,
  { effort, onProgress }: SearchOptions,
): void {
  const landscape = (): keyof typeof BUDGET =>
    !incumbent.best ? 'empty' : incumbent.isMultimodal ? 'multimodal' : 'plain';
  const persistence = (): number => (incumbent.best ? effort : Math.max(1, effort));
  const spentBefore = search.effort.spent;
  const used = (): number =>
    (search.effort.spent - spentBefore) / ((BUDGET[landscape()] + spentBefore / 2) * persistence());
  // With very many pairs one node or start would take the whole budget, so the far cheaper flips have it first.
  const handicap = isLarge(search.mpec.pairs.length) ? spentBefore : 0;
  const strategies = [
    { step: (): boolean => tree.step(), spent: handicap },
    { step: flips(search, incumbent), spent: 0 },
    { step: restarts(search, incumbent, start, () => STARTS[landscape()] * persistence()), spent: handicap },
  ];

  for (let failed = 0; failed < AT_ONCE.most && used() < 1 && !tree.hasProof && !incumbent.farPoint;) {
    onProgress({ stage: 'Trying other branches and starts', fraction: used() });
    const before = search.effort.spent;
    const taken = [...strategies].sort((a, b) => a.spent - b.spent).find(({ step }) => step());
    if (!taken) return;
    taken.spent += search.effort.spent - before;
    if (!incumbent.best && search.effort.spent - before < AT_ONCE.operations) failed++;
  }
}

/** The local optimum next to the answer to a similar problem, such as the same on another sample. */
export function solveNear(mpec: Mpec, near: ExactSolution): ExactSolution {
  const { multipliers, branch } = near.point;
  const x = withinBounds(mpec, near.point.x);
  const search = new LocalSearch(mpec, near.sizes);
  const incumbent = new Incumbent();
  incumbent.offer(search.descend(search.onBranch(branch, x, multipliers)));
  if (!incumbent.best) incumbent.offer(search.fromStart(x, DEFAULT_PATH));
  if (!incumbent.best?.isExact) {
    const start = offPlateaus(mpec, x, (row, value) => multipliers[row] !== 0 || isBroken(mpec, row, value));
    incumbent.offer(search.descend(search.fromRestored(branch, start)));
  }
  if (!incumbent.best) throw new NoAnswer('limit', 'No solution was found near the one for the other sample.');
  return { ...near, point: incumbent.best, isGlobal: false };
}

/** Other relaxation paths from the user's start, then from random ones. */
function restarts(search: LocalSearch, incumbent: Incumbent, start: Float64Array, wanted: () => number): Strategy {
  const nextStart = otherStarts(search.mpec, search.sizes);
  let count = 0;
  return () => {
    if (count >= wanted()) return false;
    const from = count < PATHS.length ? start : nextStart(count % 2 === 0 ? start : (incumbent.best?.x ?? start));
    incumbent.offer(search.fromStart(from, PATHS[count++ % PATHS.length]));
    return true;
  };
}

/** The branches next to the best point's. */
function flips(search: LocalSearch, incumbent: Incumbent): Strategy {
  let around: { centre: Candidate; neighbours: Iterator<Outcome, void> } | undefined;
  return () => {
    const centre = incumbent.best;
    if (!centre) return false;
    if (around?.centre !== centre) around = { centre, neighbours: search.neighbours(centre) };
    const next = around.neighbours.next();
    if (!next.done) incumbent.offer(next.value);
    return !next.done;
  };
}

/** Goes on from a point that is unfinished, that still has a descent branch, or that is a saddle or on a plateau. */
function escapeNonMinima(search: LocalSearch, incumbent: Incumbent): void {
  for (let round = 0, last; round < MOST_ESCAPES && incumbent.best && incumbent.best !== last; round++) {
    last = incumbent.best;
    if (!last.isExact && !last.isUnattained)
      incumbent.offer(search.descend(search.onBranch(last.branch, last.x, last.multipliers)));
    for (const outcome of escapesFrom(search, last)) incumbent.offer(search.descend(outcome));
  }
}

function escapesFrom(search: LocalSearch, point: Candidate): Outcome[] {
  const { mpec, sizes } = search;
  const { scaled, conditions } = examine(mpec, sizes, point.x);
  const { branch } = conditions.searchForDescent();
  if (branch) return [search.onBranch(branch, point.x, point.multipliers), search.onBranch(branch, point.x)];

  const direction = conditions.negativeCurvatureDirection(conditions.classify().fit);
  if (!direction) return startsBelowPlateau(mpec, sizes, point.x).map((start) => search.fromStart(start, NEAREST_PATH));
  const x = scaled.toScaled(point.x);
  return [ESCAPE_STEP, -ESCAPE_STEP].map((length) => {
    const start = withinBounds(mpec, scaled.toOriginal(plusMultiple(x, direction, length)));
    return search.onBranch(nearestBranch(mpec, scaled, x), start);
  });
}

function unbounded(x: Float64Array, sizes: Sizes, names: string[]): NoAnswer {
  const j = best(indices(x.length), (k) => Math.abs(x[k]) / sizes.variables[k]) ?? 0;
  const how =
    Math.abs(x[j]) > FAR_OUT * sizes.variables[j]
      ? `${names[j]} ${x[j] > 0 ? 'grows' : 'falls'} (followed to ${brief(x[j], 2)})`
      : 'a variable nears its bound';
  return new Unbounded(
    x,
    sizes,
    `The objective improves without limit as ${how}, so there is no optimum. Add or tighten a bound, or check the objective's sense.`,
  );
}

function noFeasiblePoint(hasProof: boolean): NoAnswer {
  const advice = 'Check the bounds, the constraints and the signs of the equilibrium conditions';
  if (hasProof)
    return new NoAnswer('infeasible', `No point satisfies all the conditions: every branch was ruled out. ${advice}.`);
  return new NoAnswer(
    'limit',
    `No branch or start led to a point that satisfies all the conditions. The problem may be infeasible, but that was not proved. ${advice}, give a feasible start, or raise solver.effort.`,
  );
}
