import { NoAnswer } from '../errors';
import { best, brief, clamp, indices } from '../numbers';
import { moved } from '../optimize/barrier';
import { naturalSizes } from '../optimize/scaling';
import type { OnProgress } from '../progress';
import { BranchAndBound, type Incumbent } from './branch-and-bound';
import { nearestBranch } from './branches';
import { examine } from './certificate';
import type { Mpec } from './compile';
import { DEFAULT_PATH, improves, LocalSearch, type Candidate, type PathShape } from './local-search';
import { definedStart, otherStarts } from './starts';

export interface ExactSolution {
  point: Candidate;
  sizes: Float64Array;
  /** Every branch was convex, and was solved or ruled out by its bound. */
  isGlobal: boolean;
}

export interface SearchOptions {
  /** Multiplies the work spent on other branches and starts; 0 gives the first local optimum. */
  effort: number;
  names: string[];
  onProgress: OnProgress;
}

/** Operations for other branches and starts, and how many times that while no point is known. */
const BUDGET = 1e8;
const PERSISTENCE = 10;
/** Starts that all end at the best point suggest that there is no other. */
const ENOUGH_STARTS = 12;
const PATHS: PathShape[] = [
  { firstBarrier: 1e-3, looseness: 10 },
  { firstBarrier: 0.01, looseness: 1000 },
  { firstBarrier: 1, looseness: 1 },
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
  const nextStart = otherStarts(mpec, search.sizes, 1);
  const spentBefore = search.effort.spent;
  const used = (): number =>
    (search.effort.spent - spentBefore) / (BUDGET * (incumbent.best ? effort : PERSISTENCE * Math.max(1, effort)));
  let [starts, spentOnTree] = [0, 0];
  const wantsStarts = (): boolean => starts < ENOUGH_STARTS * (incumbent.best ? effort : PERSISTENCE);
  while (used() < 1 && !tree.hasProof && !search.runaway && (!tree.isFinished || wantsStarts())) {
    onProgress({ stage: 'Trying other branches and starts', fraction: used() });
    const before = search.effort.spent;
    if (!tree.isFinished && (!wantsStarts() || spentOnTree <= (before - spentBefore) / 2)) {
      tree.step();
      spentOnTree += search.effort.spent - before;
    } else {
      const from = starts < PATHS.length ? start : nextStart(starts % 2 === 0 ? start : (incumbent.best?.x ?? start));
      incumbent.offer(search.fromStart(from, PATHS[starts++ % PATHS.length]));
    }
  }
  escapeNonMinima(search, incumbent);

  if (search.runaway) throw unbounded(search.runaway, search.sizes, names);
  if (!incumbent.best) throw infeasible(tree);
  return { point: incumbent.best, sizes: search.sizes, isGlobal: tree.hasProof };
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
    offer(candidate) {
      if (candidate && improves(candidate, this.best)) this.best = candidate;
    },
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

function unbounded(x: Float64Array, sizes: Float64Array, names: string[]): NoAnswer {
  const j = best(indices(x.length), (k) => Math.abs(x[k]) / sizes[k]) ?? 0;
  return new NoAnswer(
    'unbounded',
    `The objective keeps improving as ${names[j]} ${x[j] > 0 ? 'grows' : 'falls'} (followed to ${brief(x[j], 2)}), so there is no optimum. Give ${names[j]} a bound, or check the objective's sense.`,
  );
}

function infeasible(tree: BranchAndBound): NoAnswer {
  const advice = 'Check the bounds, the constraints and the signs of the equilibrium conditions';
  if (tree.hasProof)
    return new NoAnswer('infeasible', `No point satisfies all the conditions: every branch was ruled out. ${advice}.`);
  if (tree.isFinished) {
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
