import { maxAbs } from '../support/numbers';
import { combineRows } from '../linear/vectors';
import { restoreFeasibility } from '../optimize/feasibility';
import { followPath, type PathEnd, type PathOptions } from '../optimize/interior-point';
import { Effort, type KktPoint } from '../optimize/problem';
import { Scaled, type Sizes } from '../optimize/scaling';
import { branchNlp, nearestBranch, relaxedNlp, sidesOf, type Branch, type BranchNlp, type Side } from './branches';
import { FAILED, found, improves, type Candidate, type Outcome } from './candidate';
import type { Mpec } from './compile';
import { FEASIBLE, Finisher, toOriginal } from './finishing';
import { isFarOut, poleOnBounds, solveInGrowingBoxes } from './unbounded';

export interface PathShape {
  firstBarrier: number;
  /** Scholtes's t, as a multiple of the barrier parameter. */
  relaxationRatio: number;
}

/** Where the interior-point method ended on a branch: in scaled units, in the problem's own, and the objective's scale. */
export interface BranchEnd {
  end: PathEnd;
  near: KktPoint;
  scale: number;
}

export const DEFAULT_PATH: PathShape = { firstBarrier: 0.1, relaxationRatio: 10 };
/** The relaxation only has to show the branch; on a branch the path must go far enough to show the active set. */
const RELAXATION_PATH = { lastBarrier: 1e-7, iterations: 150 };
const BRANCH_PATH = { lastBarrier: 1e-9, iterations: 100 };
/** A path ends short of the optimum by about μ for each bound, so with more variables than this it goes further. */
const USUAL_VARIABLES = 200;
/** A warm start is near its answer, and a large barrier would only push it away. */
const FIRST_BARRIER = { cold: 0.1, warm: 1e-4 };
/** Newton steps that are tried before the interior-point method: from a nearly optimal point, and after flipping a pair. */
const QUICK_STEPS = { warm: 15, flip: 12 };
/** Scaled violations: what serves for want of better, and what Newton steps can still remove. */
const VIOLATION = { slight: 1e-7, removable: 1e-4 };
/** Newton steps that lose more of the scaled objective than this have left for another stationary point. */
const FINISHING_LOSS = 1e-4;
/** In scaled units: a side of a pair this near to zero is active, and a multiplier this small has no sign. */
const ACTIVE = 1e-8;
const WRONG_SIGN = 1e-9;
/** Tolerances are set in the units of the start. They no longer fit once sizes have changed by this factor. */
const RESCALING = { factor: 30, rounds: 6 };

/** The local steps of the exact method: relax, pick a branch, solve on it, change branch. */
export class LocalSearch {
  private readonly finisher: Finisher;
  private readonly visited = new Map<string, Candidate>();

  constructor(
    readonly mpec: Mpec,
    readonly sizes: Sizes,
    readonly effort = new Effort(),
    private readonly isBoxed = false,
  ) {
    this.finisher = new Finisher(mpec, sizes, effort);
  }

  scaledAt(x: Float64Array): Scaled {
    return new Scaled(this.mpec, this.sizes, x);
  }

  /** Follows the relaxation path from a start, and descends from the branch where it ends. */
  fromStart(start: Float64Array, { firstBarrier, relaxationRatio }: PathShape): Outcome {
    const scaled = this.scaledAt(start);
    const nlp = relaxedNlp(this.mpec, scaled, relaxationRatio);
    const { end, near } = this.follow(scaled, nlp, start, { ...RELAXATION_PATH, firstBarrier });
    if (end.stop === 'undefined') return FAILED;
    const from = end.stop === 'diverged' ? start : near.x;
    const multipliers = end.stop === 'converged' ? near.multipliers : undefined;
    return this.descend(this.onBranch(nearestBranch(this.mpec, scaled, end.x), from, multipliers));
  }

  /** Changes branch while a biactive pair has a multiplier of the wrong sign. */
  descend(first: Outcome): Outcome {
    if (first.status !== 'found') return first;
    for (let current = first.point; ;) {
      const known = this.visited.get(current.branch.join());
      if (known && !improves(current, known)) return found(current);
      this.visited.set(current.branch.join(), current);
      const branch = this.betterSides(current);
      const next = branch ? this.onBranch(branch, current.x, current.multipliers) : FAILED;
      if (next.status === 'unbounded') return next;
      if (next.status !== 'found' || !improves(next.point, current)) return found(current);
      current = next.point;
    }
  }

  /** Tries the other side of one pair at a time, the nearest to biactive first, while the steps stay cheap. */
  *neighbours(centre: Candidate): Generator<Outcome> {
    const scaled = this.scaledAt(centre.x);
    const x = scaled.toScaled(centre.x);
    const values = scaled.values(x);
    const flips = this.mpec.pairs.flatMap(({ variable: j, row }, pair) => {
      const distances = {
        lower: x[j] - scaled.lower[j],
        upper: scaled.upper[j] - x[j],
        zero: Math.abs(values[row]),
        open: Infinity,
      };
      return sidesOf(this.mpec, j)
        .filter((side) => side !== centre.branch[pair] && distances[side] < Infinity)
        .map((side) => ({ pair, side, distance: distances[side] }));
    });
    for (const { pair, side } of flips.sort((a, b) => a.distance - b.distance)) {
      const next = this.finisher.finish(centre.branch.with(pair, side), centre, QUICK_STEPS.flip);
      yield next ? this.descend(found(next)) : FAILED;
    }
  }

  /** Solves the smooth program on a branch. Multipliers mark the start as nearly optimal already. */
  onBranch(branch: Branch, start: Float64Array, multipliers?: Float64Array): Outcome {
    const quick = multipliers && this.finisher.finish(branch, { x: start, multipliers }, QUICK_STEPS.warm);
    if (quick?.isExact) return found(quick);

    let x = start;
    let fallback: Candidate | undefined;
    for (let round = 0; round < RESCALING.rounds; round++) {
      const reached = this.followBranch(branch, x, multipliers || round > 0 ? FIRST_BARRIER.warm : FIRST_BARRIER.cold);
      const { end, near, scale } = reached;
      if (end.stop === 'infeasible' && round === 0) return { status: 'infeasible' };
      const size = 1 + maxAbs(end.x);
      const isFeasible = end.violation <= FEASIBLE * size;
      if (end.stop === 'diverged' || (isFeasible && round > 1 && isFarOut(this.sizes, near.x)))
        return this.inBoxes(branch, start);
      if (end.stop === 'undefined' || end.violation > VIOLATION.removable) break;

      const error = this.finisher.feasibilityError(branch, near);
      const infeasibility = isFeasible && error <= VIOLATION.slight ? undefined : error;
      // A point that breaks the constraints can look better than the optimum.
      const ceiling = error > VIOLATION.slight ? Infinity : (end.objective + FINISHING_LOSS * size) * scale;
      const exact = this.finisher.finish(branch, near);
      if (exact?.isExact && exact.objective <= ceiling) return found(exact);
      const pole = isFeasible && poleOnBounds(this.mpec, this.sizes, near.x);
      if (pole) return { status: 'unbounded', farPoint: pole };
      if (isFeasible || (end.violation < VIOLATION.slight && !fallback))
        fallback = { ...near, branch, objective: end.objective * scale, scale, isExact: false, infeasibility };
      if (this.unitsStillFit(reached)) break;
      x = near.x;
    }
    return fallback ? found(this.withCare(fallback)) : FAILED;
  }

  /** Without the interior-point method, which can miss a feasible set that is thin, far off, or behind a cliff. */
  fromRestored(branch: Branch, start: Float64Array): Outcome {
    const scaled = this.scaledAt(start);
    const restored = restoreFeasibility(branchNlp(this.mpec, scaled, branch), scaled.toScaled(start), this.effort);
    if (!restored) return FAILED;
    const x = scaled.toOriginal(restored);
    // With no weight even on the objective, nothing starts as active but what the point touches.
    const finished = this.finisher.finishCarefully(branch, {
      x,
      multipliers: new Float64Array(this.mpec.degrees.length),
    });
    if (finished?.isExact) return found(finished);
    const outcome = this.onBranch(branch, x);
    const isBetter =
      outcome.status === 'unbounded' || (outcome.status === 'found' && improves(outcome.point, finished));
    return isBetter || !finished ? outcome : found(finished);
  }

  branchAt(x: Float64Array): Branch {
    const scaled = this.scaledAt(x);
    return nearestBranch(this.mpec, scaled, scaled.toScaled(x));
  }

  /** The interior-point solution on a branch, which may leave pairs open. */
  followBranch(branch: Branch, start: Float64Array, firstBarrier: number): BranchEnd {
    const scaled = this.scaledAt(start);
    return this.follow(scaled, branchNlp(this.mpec, scaled, branch), start, { ...BRANCH_PATH, firstBarrier });
  }

  private follow(scaled: Scaled, nlp: BranchNlp, start: Float64Array, options: PathOptions): BranchEnd {
    const lastBarrier = options.lastBarrier * Math.min(1, USUAL_VARIABLES / start.length);
    const end = followPath(nlp, scaled.toScaled(start), { ...options, lastBarrier }, this.effort);
    return { end, near: toOriginal(scaled, nlp, end), scale: scaled.functionScales[0] };
  }

  private withCare(inexact: Candidate): Candidate {
    const careful = this.finisher.finishCarefully(inexact.branch, inexact);
    const isTrusted = careful && (careful.isExact || inexact.infeasibility !== undefined);
    return isTrusted && improves(careful, inexact) ? careful : inexact;
  }

  private unitsStillFit({ end, near, scale }: BranchEnd): boolean {
    const { factor } = RESCALING;
    const rescaled = this.scaledAt(near.x).functionScales[0];
    return maxAbs(end.x) < factor && rescaled > scale / factor && rescaled < scale * factor;
  }

  private inBoxes(branch: Branch, start: Float64Array): Outcome {
    if (this.isBoxed) return FAILED;
    return solveInGrowingBoxes(this.mpec, this.sizes, branch, start, (boxed, from) =>
      new LocalSearch(boxed, this.sizes, this.effort, true).onBranch(branch, from),
    );
  }

  private betterSides({ x: original, multipliers, branch }: Candidate): Side[] | undefined {
    const scaled = this.scaledAt(original);
    const x = scaled.toScaled(original);
    const values = scaled.values(x);
    const weights = scaled.toScaledWeights(multipliers);
    const gamma = combineRows(scaled.derivatives(x).rows, weights, x.length);
    const sides = this.mpec.pairs.map(({ variable: j, row }, i): Side => {
      const bound = x[j] - scaled.lower[j] <= ACTIVE ? 'lower' : scaled.upper[j] - x[j] <= ACTIVE ? 'upper' : undefined;
      if (!bound || branch[i] === 'open' || Math.abs(values[row]) > ACTIVE) return branch[i];
      const sign = bound === 'lower' ? 1 : -1;
      if (branch[i] === 'zero') return sign * weights[row] > WRONG_SIGN ? bound : 'zero';
      return sign * gamma[j] < -WRONG_SIGN ? 'zero' : bound;
    });
    return sides.some((side, i) => side !== branch[i]) ? sides : undefined;
  }
}
