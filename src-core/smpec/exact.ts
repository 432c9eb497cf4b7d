import { NoAnswer } from '../support/errors';
import { best, brief, clamp, indices } from '../support/numbers';
import { moved } from '../optimize/barrier';
import { naturalSizes, type Sizes } from '../optimize/scaling';
import type { OnProgress } from '../support/progress';
import { BranchAndBound, type Incumbent } from './branch-and-bound';
import { nearestBranch } from './branches';
import { examine } from './certificate';
import type { Mpec } from './compile';
import { DEFAULT_PATH, improves, LocalSearch, type Candidate, type PathShape } from './local-search';
import { definedStart, otherStarts } from './starts';

export interface ExactSolution {
  point: Candidate;
  sizes: Sizes;
  /** Every branch was convex, and was solved or ruled out by its bound. */
  isGlobal: boolean;
}

export interface SearchOptions {
  /** Multiplies the work spent on other branches and starts; 0 gives the first local optimum. */
  effort: number;
  names: string[];
  onProgress: OnProgress;
}

/** Operations for other branches and starts: more once several local optima are seen, most while none is. */
const BUDGET = { plain: 2e7, rugged: 3e8, empty: 1.5e9 };
/** Starts that all end at the same point suggest that there is no other. */
const STARTS = { plain: 6, rugged: 24, empty: 120 };
/** The default path's alternatives: much looser and closer to the start, then tighter and more central, then closest. */
const PATHS: PathShape[] = [
  { firstBarrier: 0.01, looseness: 1000 },
  { firstBarrier: 1, looseness: 1 },
  { firstBarrier: 1e-3, looseness: 10 },
];

/** The default method: a local optimum without bias, then a bounded search for a better one. */
export function solveExactly(
  mpec: Mpec,
  given: Float64Array,
  { effort, names, onProgress }: SearchOptions,
): ExactSolution {
  const start = definedStart(mpec, given);
  const search = new LocalSearch(mpec, naturalSizes(mpec, start));
  const incumbent = newIncumbent();
  incumbent.offer(search.fromStart(start, DEFAULT_PATH));

  const tree = new BranchAndBound(search, incumbent, start);
  const landscape = (): keyof typeof BUDGET => (!incumbent.best ? 'empty' : incumbent.isRugged ? 'rugged' : 'plain');
  const persistence = (): number => (incumbent.best ? effort : Math.max(1, effort));
  const spentBefore = search.effort.spent;
  const used = (): number =>
    (search.effort.spent - spentBefore) / ((BUDGET[landscape()] + spentBefore / 2) * persistence());

  // Each strategy takes a step and tells whether it had one to take. They share the work equally.
  const strategies = [
    (): boolean => tree.step(),
    flips(search, incumbent),
    restarts(search, incumbent, start, () => STARTS[landscape()] * persistence()),
  ].map((step) => ({ step, spent: 0 }));
  for (let isBusy = true; isBusy && used() < 1 && !tree.hasProof && !search.runaway;) {
    onProgress({ stage: 'Trying other branches and starts', fraction: used() });
    const before = search.effort.spent;
    const taken = [...strategies].sort((a, b) => a.spent - b.spent).find(({ step }) => step());
    if (taken) taken.spent += search.effort.spent - before;

    isBusy = taken !== undefined;
  }
  escapeNonMinima(search, incumbent);

  if (search.runaway) throw unbounded(search.runaway, search.sizes, names);
  if (!incumbent.best) throw infeasible(tree);
  const point = hasFlattenedOut(search, incumbent.best)
    ? { ...incumbent.best, recedes: true as const }
    : incumbent.best;
  return { point, sizes: search.sizes, isGlobal: tree.hasProof };
}

/** The local optimum next to the answer on another sample. */
export function solveNear(mpec: Mpec, near: ExactSolution): ExactSolution {
  const { x, multipliers, branch } = near.point;
  const search = new LocalSearch(mpec, near.sizes);
  const outcome = search.onBranch(branch, x, multipliers);
  const point = typeof outcome === 'string' ? search.fromStart(x, DEFAULT_PATH) : search.descend(outcome);
  if (!point) throw new NoAnswer('limit', 'No solution was found near the one for the other sample.');
  return { ...near, point, isGlobal: false };
}

function newIncumbent(): Incumbent {
  return {
    best: undefined,
    isRugged: false,
    offer(candidate) {
      if (!candidate) return;
      const { best: known } = this;
      this.isRugged ||= known !== undefined && Math.abs(candidate.objective - known.objective) > 1e-7 * known.scale;
      if (improves(candidate, known)) this.best = candidate;
    },
  };
}

/** Other relaxation paths from the user's start, then from random ones. */
function restarts(search: LocalSearch, incumbent: Incumbent, start: Float64Array, wanted: () => number): () => boolean {
  const nextStart = otherStarts(search.mpec, search.sizes, 1);
  let count = 0;
  return () => {
    if (count >= wanted()) return false;
    const from = count < PATHS.length ? start : nextStart(count % 2 === 0 ? start : (incumbent.best?.x ?? start));
    incumbent.offer(search.fromStart(from, PATHS[count++ % PATHS.length]));
    return true;
  };
}

/** The branches next to the best point's. */
function flips(search: LocalSearch, incumbent: Incumbent): () => boolean {
  let around: { centre: Candidate; neighbours: Iterator<Candidate | undefined, void> } | undefined;
  return () => {
    const centre = incumbent.best;
    if (!centre) return false;
    if (around?.centre !== centre) around = { centre, neighbours: search.neighbours(centre) };
    const next = around.neighbours.next();
    if (!next.done) incumbent.offer(next.value);
    return !next.done;
  };
}

/** Leaves a point that still has a descent branch, or that is a saddle. */
function escapeNonMinima(search: LocalSearch, incumbent: Incumbent): void {
  const { mpec, sizes } = search;
  for (let round = 0, last; round < 20 && incumbent.best && incumbent.best !== last; round++) {
    last = incumbent.best;
    const { scaled, conditions } = examine(mpec, sizes, last.x);
    const x = scaled.toScaled(last.x);
    const descent = conditions.descentBranch();
    const downward = typeof descent === 'string' ? conditions.downwardCurve(conditions.classify().fit) : undefined;
    const aside = (length: number): Float64Array =>
      scaled.toOriginal(moved(x, downward ?? x, length)).map((value, j) => clamp(value, mpec.lower[j], mpec.upper[j]));
    const outcomes =
      typeof descent !== 'string'
        ? [search.onBranch(descent, last.x, last.multipliers), search.onBranch(descent, last.x)]
        : (downward ? [0.1, -0.1] : []).map((length) => search.onBranch(nearestBranch(mpec, scaled, x), aside(length)));
    for (const outcome of outcomes) if (typeof outcome !== 'string') incumbent.offer(search.descend(outcome));
  }
}

/** Far out, a term like exp(−x) underflows, and its slope of zero would pass for an optimum's. */
function hasFlattenedOut({ mpec, sizes }: LocalSearch, { x }: Candidate): boolean {
  const { index, value } = mpec.derivatives(x).rows[0];
  const isSameAt = (j: number, factor: number): boolean =>
    mpec.values(x.map((own, k) => (k === j ? factor * own : own)))[0] === mpec.values(x)[0];
  return index.some(
    (j, k) =>
      Math.abs(x[j]) > 30 * sizes.variables[j] && Math.abs(value[k]) < 1e-200 && isSameAt(j, 2) && !isSameAt(j, 0),
  );
}

function unbounded(x: Float64Array, sizes: Sizes, names: string[]): NoAnswer {
  const j = best(indices(x.length), (k) => Math.abs(x[k]) / sizes.variables[k]) ?? 0;
  const how =
    Math.abs(x[j]) > 1e3 * sizes.variables[j]
      ? `${names[j]} ${x[j] > 0 ? 'grows' : 'falls'} (followed to ${brief(x[j], 2)})`
      : 'a variable nears its bound';
  return new NoAnswer(
    'unbounded',
    `The objective improves without limit as ${how}, so there is no optimum. Add or tighten a bound, or check the objective's sense.`,
  );
}

function infeasible(tree: BranchAndBound): NoAnswer {
  const advice = 'Check the bounds, the constraints and the signs of the equilibrium conditions';
  if (tree.hasProof)
    return new NoAnswer('infeasible', `No point satisfies all the conditions: every branch was ruled out. ${advice}.`);
  if (tree.isFinished && !tree.hasFailures) {
    return new NoAnswer(
      'infeasible',
      `No branch or start led to a point that satisfies all the conditions. The problem is not convex, so this is no proof. ${advice}, or give a feasible start.`,
    );
  }
  return new NoAnswer(
    'limit',
    `The search ended before it found a feasible point, and the problem may be infeasible. ${advice}, give a feasible start, or raise solver.effort.`,
  );
}
