import { allFinite, clamp, maxAbs } from '../support/numbers';
import { finishOnActiveSet } from '../optimize/active-set';
import { followPath, type PathEnd } from '../optimize/interior-point';
import { combineRows, Effort, violation, type KktPoint } from '../optimize/problem';
import { Scaled, type Sizes } from '../optimize/scaling';
import { branchNlp, nearestBranch, relaxedNlp, sidesOf, type Branch, type BranchNlp, type Side } from './branches';
import type { Mpec } from './compile';

/** A point on a branch, in the problem's own units. Its multipliers are by function of the MPEC. */
export interface Candidate extends KktPoint {
  branch: Branch;
  objective: number;
  /** The objective's size near the point, for telling a real gain from rounding. */
  scale: number;
  /** Whether it meets the branch's optimality conditions to full precision. */
  isExact: boolean;
  /** The objective only tends to its best value as some variable grows without limit. */
  recedes?: true;
  /** It only nearly meets the constraints, so it serves only for want of a point that does. */
  isLoose?: boolean;
}

export type BranchOutcome = Candidate | 'infeasible' | 'unbounded' | 'failed';

export interface PathShape {
  firstBarrier: number;
  looseness: number;
}

export const DEFAULT_PATH: PathShape = { firstBarrier: 0.1, looseness: 10 };
const FEASIBLE = 1e-9;
const LOOSELY_FEASIBLE = 1e-7;
const TOUCHING = 1e-8;
/** In multiples of a variable's natural size. */
const FAR_OUT = 1e7;
const BOXES = [1e2, 1e4, 1e6, 1e9, 1e12, 1e15];

export function improves(next: Candidate, current: Candidate | undefined): boolean {
  if (!current) return true;
  if (!next.isLoose !== !current.isLoose) return !next.isLoose;
  const gain = current.objective - next.objective;
  const scale = Math.min(next.scale, current.scale);
  // An inexact point can gain a little just by breaking its constraints a little.
  if (next.isExact !== current.isExact) return gain > (next.isExact ? -1e-6 : 1e-6) * scale;
  return gain > 1e-12 * scale + 1e-13 * Math.abs(current.objective);
}

/** The local steps of the exact method: relax, pick a branch, solve on it, change branch. */
export class LocalSearch {
  /** A feasible point far out along which the objective kept falling. */
  runaway: Float64Array | undefined;
  private readonly visited = new Map<string, Candidate>();

  constructor(
    readonly mpec: Mpec,
    readonly sizes: Sizes,
    readonly effort = new Effort(),
    private readonly isBoxed = false,
  ) {}

  scaledAt(x: Float64Array): Scaled {
    return new Scaled(this.mpec, this.sizes, x);
  }

  /** Follows the relaxation path from a start, and descends from the branch where it ends. */
  fromStart(start: Float64Array, { firstBarrier, looseness }: PathShape): Candidate | undefined {
    const scaled = this.scaledAt(start);
    const nlp = relaxedNlp(this.mpec, scaled, looseness);
    const end = followPath(
      nlp,
      scaled.toScaled(start),
      { firstBarrier, lastBarrier: 1e-7, iterations: 150 },
      this.effort,
    );
    if (end.stop === 'undefined') return undefined;
    const near = toOriginal(scaled, nlp, end);
    const from = end.stop === 'diverged' ? { ...near, x: start } : near;
    const outcome = this.onBranch(
      nearestBranch(this.mpec, scaled, end.x),
      from.x,
      end.stop === 'converged' ? near.multipliers : undefined,
    );
    return typeof outcome === 'string' ? undefined : this.descend(outcome);
  }

  /** Changes branch while a pair at its corner has a multiplier of the wrong sign. */
  descend(first: Candidate): Candidate {
    let current = first;
    for (;;) {
      const known = this.visited.get(current.branch.join());
      if (known && !improves(current, known)) return current;
      this.visited.set(current.branch.join(), current);
      const branch = this.betterSides(current);
      const next = branch && this.onBranch(branch, current.x, current.multipliers);
      if (!next || typeof next === 'string' || !improves(next, current)) return current;
      current = next;
    }
  }

  /** Tries the other side of one pair at a time, nearest to its corner first, while the steps stay cheap. */
  *neighbours(centre: Candidate): Generator<Candidate | undefined> {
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
      const next = this.finish(
        centre.branch.map((old, i) => (i === pair ? side : old)),
        centre,
        12,
      );
      yield next && this.descend(next);
    }
  }

  /** Solves the smooth program on a branch. Multipliers mark the start as nearly optimal already. */
  onBranch(branch: Branch, start: Float64Array, multipliers?: Float64Array): BranchOutcome {
    const quick = multipliers && this.finish(branch, { x: start, multipliers }, 15);
    if (quick) return quick;

    let x = start;
    let fallback: BranchOutcome = 'failed';
    for (let round = 0; round < 6; round++) {
      const { end, near, scale } = this.bound(branch, x, multipliers || round > 0 ? 1e-4 : 0.1, 1e-9);
      if (end.stop === 'infeasible' && round === 0) return 'infeasible';
      const isFeasible = end.violation <= FEASIBLE * (1 + maxAbs(end.x));
      const isFarOut = near.x.some((value, j) => Math.abs(value) > FAR_OUT * this.sizes.variables[j]);
      if (end.stop === 'diverged' || (isFeasible && isFarOut && round > 1)) return this.inBoxes(branch, start);
      if (end.stop === 'undefined' || end.violation > 1e-4) return fallback;
      const exact = this.finish(branch, near);
      if (exact && exact.objective <= (end.objective + 1e-4 * (1 + maxAbs(end.x))) * scale) return exact;
      if (isFeasible && this.fallsForEver(near.x)) return 'unbounded';
      if (isFeasible || (end.violation < LOOSELY_FEASIBLE && fallback === 'failed')) {
        fallback = { ...near, branch, objective: end.objective * scale, scale, isExact: false, isLoose: !isFeasible };
      }

      // Tolerances were set in the units of the start. If those no longer fit, go round again.
      const rescaled = this.scaledAt(near.x).functionScales[0];
      if (maxAbs(end.x) < 30 && rescaled > scale / 30 && rescaled < scale * 30) break;
      x = near.x;
    }
    return fallback;
  }

  /** The interior-point solution on a branch, which may leave pairs open. */
  bound(
    branch: Branch,
    start: Float64Array,
    firstBarrier: number,
    lastBarrier: number,
  ): { end: PathEnd; near: KktPoint; scale: number } {
    const scaled = this.scaledAt(start);
    const nlp = branchNlp(this.mpec, scaled, branch);
    const end = followPath(nlp, scaled.toScaled(start), { firstBarrier, lastBarrier, iterations: 100 }, this.effort);
    return { end, near: toOriginal(scaled, nlp, end), scale: scaled.functionScales[0] };
  }

  /**
   * Far out, rounding can pass for feasibility. So a branch is called unbounded only if exact optima
   * within ever larger boxes each lie on their box and improve on the last.
   */
  private inBoxes(branch: Branch, start: Float64Array): BranchOutcome {
    if (this.isBoxed) return 'failed';
    const { mpec, sizes } = this;
    const paired = new Set(mpec.pairs.flatMap(({ variable }, i) => (branch[i] === 'zero' ? [] : [variable])));
    const trail: Candidate[] = [];
    for (const size of BOXES) {
      const edge = sizes.variables.map((natural, j) => (paired.has(j) ? Infinity : size * natural));
      const lower = mpec.lower.map((bound, j) => (bound === -Infinity ? Math.min(0, mpec.upper[j]) - edge[j] : bound));
      const upper = mpec.upper.map((bound, j) => (bound === Infinity ? Math.max(0, mpec.lower[j]) + edge[j] : bound));
      const from = (trail.at(-1)?.x ?? start).map((value, j) => clamp(value, lower[j], upper[j]));
      const next = new LocalSearch({ ...mpec, lower, upper }, sizes, this.effort, true).onBranch(branch, from);
      if (typeof next === 'string' || !next.isExact) break;
      if (
        next.x.every(
          (value, j) => (value > lower[j] || value === mpec.lower[j]) && (value < upper[j] || value === mpec.upper[j]),
        )
      )
        return next;
      if (!improves(next, trail.at(-1))) break;
      trail.push(next);
    }
    if (trail.length < 3) return 'failed';
    const [first, second, third] = trail.slice(-3).map(({ objective }) => objective);
    // Gains that shrink fast add up to a finite limit, which the third box is as good as at.
    if (second - third < 0.2 * (first - second)) return { ...trail[2], isExact: false, recedes: true };
    this.runaway = trail[2].x;
    return 'unbounded';
  }

  /** Whether the objective is −∞ on the bounds that a feasible point has crept up to, as log(x) is at zero. */
  private fallsForEver(x: Float64Array): boolean {
    const { mpec, sizes } = this;
    const onBounds = x.map(
      (value, j) =>
        [mpec.lower[j], mpec.upper[j]].find((bound) => Math.abs(value - bound) < 1e-12 * sizes.variables[j]) ?? value,
    );
    if (mpec.values(onBounds)[0] !== -Infinity) return false;
    this.runaway = onBounds;
    return true;
  }

  private finish(branch: Branch, near: KktPoint, iterations?: number): Candidate | undefined {
    const scaled = this.scaledAt(near.x);
    const nlp = branchNlp(this.mpec, scaled, branch);
    const start = {
      x: scaled.toScaled(near.x),
      multipliers: nlp.fromMpec(scaledMultipliers(scaled, near.multipliers)),
    };
    const finished = finishOnActiveSet(nlp, start, this.effort, iterations);
    if (!finished) return undefined;
    const values = nlp.values(finished.x);
    if (!allFinite(values) || violation(nlp, values) > FEASIBLE) return undefined;
    const scale = scaled.functionScales[0];
    return { ...toOriginal(scaled, nlp, finished), branch, objective: values[0] * scale, scale, isExact: true };
  }

  private betterSides({ x: original, multipliers, branch }: Candidate): Side[] | undefined {
    const scaled = this.scaledAt(original);
    const x = scaled.toScaled(original);
    const values = scaled.values(x);
    const weights = scaledMultipliers(scaled, multipliers);
    const gamma = combineRows(scaled.derivatives(x).rows, weights, x.length);
    const sides = this.mpec.pairs.map(({ variable: j, row }, i): Side => {
      const bound =
        x[j] - scaled.lower[j] <= TOUCHING ? 'lower' : scaled.upper[j] - x[j] <= TOUCHING ? 'upper' : undefined;
      if (!bound || branch[i] === 'open' || Math.abs(values[row]) > TOUCHING) return branch[i];
      const sign = bound === 'lower' ? 1 : -1;
      if (branch[i] === 'zero') return sign * weights[row] > 1e-9 ? bound : 'zero';
      return sign * gamma[j] < -1e-9 ? 'zero' : bound;
    });
    return sides.some((side, i) => side !== branch[i]) ? sides : undefined;
  }
}

function toOriginal(scaled: Scaled, nlp: BranchNlp, { x, multipliers }: KktPoint): KktPoint {
  const scales = scaled.functionScales;
  return {
    x: scaled.toOriginal(x),
    multipliers: nlp.toMpec(multipliers, x).map((value, r) => (value * scales[0]) / scales[r]),
  };
}

export function scaledMultipliers({ functionScales }: Scaled, multipliers: Float64Array): Float64Array {
  return multipliers.map((value, r) => (value * functionScales[r]) / functionScales[0]);
}
