import { allFinite, maxAbs, sum } from '../support/numbers';
import { finishCarefully, finishOnActiveSet } from '../optimize/active-set';
import { feasibilityError, violation, type Effort, type KktPoint } from '../optimize/problem';
import { Scaled, type Sizes } from '../optimize/scaling';
import { branchNlp, type Branch, type BranchNlp } from './branches';
import { improves, type Candidate } from './candidate';
import type { Mpec } from './compile';

/** A scaled violation, or distance from feasibility, that counts as none: a tenth of what the certificate allows. */
export const FEASIBLE = 1e-9;
/** A scaled objective whose slopes are all below this takes its scale from a curvature that may hide gentler terms. */
const STIFF = 1e-5;

/** The program on a branch, in the units of a point that is nearly optimal on it. */
interface LocalProgram {
  scaled: Scaled;
  nlp: BranchNlp;
  point: KktPoint;
}

/** Newton steps from a nearly optimal point on a branch to a candidate. */
export class Finisher {
  constructor(
    private readonly mpec: Mpec,
    private readonly sizes: Sizes,
    private readonly effort: Effort,
  ) {}

  /** Goes on with care if the problem is ill-conditioned where the quick steps end. */
  finish(branch: Branch, near: KktPoint, iterations?: number): Candidate | undefined {
    const local = this.programNear(this.mpec, branch, near);
    const finished = finishOnActiveSet(local.nlp, local.point, this.effort, iterations);
    const point = finished && candidateOf(local, finished, branch, FEASIBLE);
    if (!point) return undefined;
    if (this.feasibilityError(branch, point) > FEASIBLE) return this.finishCarefully(branch, point);

    const steepest = maxAbs(local.nlp.derivatives(finished.x).rows[0].value);
    const careful = steepest > 0 && steepest < STIFF ? this.finishCarefully(branch, point) : undefined;
    return careful?.isExact && improves(careful, point) ? careful : point;
  }

  finishCarefully(branch: Branch, near: KktPoint): Candidate | undefined {
    const mpec = withoutRoundingNoise(this.mpec);
    const local = this.programNear(mpec, branch, near);
    const finished = finishCarefully(local.nlp, local.point, this.effort);
    const point = finished && candidateOf(local, finished, branch, FEASIBLE * (1 + maxAbs(finished.x)));
    if (!point) return undefined;
    const error = this.feasibilityError(branch, point, mpec);
    return error <= FEASIBLE
      ? { ...point, isExact: finished.hasConverged }
      : { ...point, isExact: false, infeasibility: error };
  }

  /** In the point's own units: those of a start far out would make any violation look small. */
  feasibilityError(branch: Branch, at: KktPoint, mpec = this.mpec): number {
    const { nlp, point } = this.programNear(mpec, branch, at);
    return feasibilityError(nlp, point);
  }

  private programNear(mpec: Mpec, branch: Branch, near: KktPoint): LocalProgram {
    const scaled = new Scaled(mpec, this.sizes, near.x);
    const nlp = branchNlp(mpec, scaled, branch);
    const multipliers = nlp.fromMpec(scaled.toScaledWeights(near.multipliers));
    return { scaled, nlp, point: { x: scaled.toScaled(near.x), multipliers } };
  }
}

function candidateOf(
  { scaled, nlp }: LocalProgram,
  finished: KktPoint,
  branch: Branch,
  tolerance: number,
): Candidate | undefined {
  const values = nlp.values(finished.x);
  if (!allFinite(values) || violation(nlp, values) > tolerance) return undefined;
  const scale = scaled.functionScales[0];
  return { ...toOriginal(scaled, nlp, finished), branch, objective: values[0] * scale, scale, isExact: true };
}

/** By function: what rounding may leave of it at a point where it is really zero. */
export function roundingAt(mpec: Mpec, x: Float64Array): (row: number) => number {
  const termsOf = mpec.termsAt(x);
  return (row) => 2 * Number.EPSILON * sum(termsOf(row).map(Math.abs));
}

/** Divided by the slope at a flat root, that rounding would send Newton's method anywhere. */
function withoutRoundingNoise(mpec: Mpec): Mpec {
  const values = (x: Float64Array): Float64Array => {
    const roundingIn = roundingAt(mpec, x);
    const isNoise = (value: number, row: number): boolean =>
      row > 0 && mpec.degrees[row] > 1 && value !== 0 && Math.abs(value) <= roundingIn(row);
    return mpec.values(x).map((value, row) => (isNoise(value, row) ? 0 : value));
  };
  return { ...mpec, values };
}

export function toOriginal(scaled: Scaled, nlp: BranchNlp, { x, multipliers }: KktPoint): KktPoint {
  return { x: scaled.toOriginal(x), multipliers: scaled.toOriginalWeights(nlp.toMpec(multipliers, x)) };
}
