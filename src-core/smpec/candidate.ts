import type { KktPoint } from '../optimize/problem';
import type { Branch } from './branches';

/** A point on a branch, in the problem's own units. Its multipliers are by function of the MPEC. */
export interface Candidate extends KktPoint {
  branch: Branch;
  objective: number;
  /** The objective's size near the point, for telling a real gain from rounding. */
  scale: number;
  /** Whether it meets the branch's optimality conditions to full precision. */
  isExact: boolean;
  /** The objective only tends to its best value as some variable grows without limit. */
  isUnattained?: boolean;
  /** Its scaled feasibility error, if it only nearly meets the constraints. It then serves for want of a point that does. */
  infeasibility?: number;
}

/** How a local search ended. `infeasible` is a local verdict, and `farPoint` is feasible with the objective still falling. */
export type Outcome =
  | { status: 'found'; point: Candidate }
  | { status: 'unbounded'; farPoint: Float64Array }
  | { status: 'infeasible' }
  | { status: 'failed' };

export const FAILED: Outcome = { status: 'failed' };

export function found(point: Candidate): Outcome {
  return { status: 'found', point };
}

/** As a share of the objective's scale: what an inexact point can gain just by breaking its constraints a little. */
const INEXACT_GAIN = 1e-6;
/** Of two points, the one that is this many times further from feasible loses, whatever it gains by that. */
const FAR_LESS_FEASIBLE = 2;
/** Rounding in the objective, as shares of its scale and of its value. */
const ROUNDING = { ofScale: 1e-14, ofValue: 1e-13 };
/** Local optima that differ by more than this share of the scale are not one and the same. */
const DISTINCT = 1e-7;

export function improves(next: Candidate, current: Candidate | undefined): boolean {
  if (!current) return true;
  const [off, currentOff] = [next.infeasibility ?? 0, current.infeasibility ?? 0];
  if (Math.max(off, currentOff) > FAR_LESS_FEASIBLE * Math.min(off, currentOff)) return off < currentOff;
  const gain = current.objective - next.objective;
  const scale = Math.min(next.scale, current.scale);
  if (next.isExact !== current.isExact) return gain > (next.isExact ? -INEXACT_GAIN : INEXACT_GAIN) * scale;
  return gain > ROUNDING.ofScale * scale + ROUNDING.ofValue * Math.abs(current.objective);
}

/** The best outcome so far, shared by all the searches. */
export class Incumbent {
  best: Candidate | undefined;
  /** Set once some search has found the objective unbounded. */
  farPoint: Float64Array | undefined;
  /** Whether local optima of different values have turned up. */
  isMultimodal = false;

  offer(outcome: Outcome): void {
    if (outcome.status === 'unbounded') this.farPoint = outcome.farPoint;
    if (outcome.status !== 'found') return;
    const { best } = this;
    const { point } = outcome;
    const areFeasible = best !== undefined && best.infeasibility === undefined && point.infeasibility === undefined;
    this.isMultimodal ||= areFeasible && Math.abs(point.objective - best.objective) > DISTINCT * best.scale;
    if (improves(point, best)) this.best = point;
  }
}
