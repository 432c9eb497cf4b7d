import type { Barrier, Primal, Step } from './barrier';
import { rowTimes, type Derivatives } from './problem';
import type { Solve } from '../linear/symmetric';

const MARGIN = 1e-5;
const SUFFICIENT_DECREASE = 1e-4;
const MOST_HALVINGS = 25;

/** Wächter and Biegler's line search: a step must lower either the merit or the mismatch, for good. */
export class Filter {
  private dominated: { mismatch: number; merit: number }[] = [];

  constructor(
    private readonly barrier: Barrier,
    private readonly mostMismatch: number,
  ) {}

  clear(): void {
    this.dominated = [];
  }

  /** Moves the barrier's point along the Newton direction, and gives the step's length: 0 if none would do. */
  advance(derivatives: Derivatives, solve: Solve): number {
    const { barrier } = this;
    const step = barrier.newtonStep(derivatives, solve);
    const accepts = this.judge(barrier.meritSlope(derivatives, step));
    let length = barrier.longestStep(step);
    for (let halvings = 0; halvings < MOST_HALVINGS && length > 1e-12; halvings++, length /= 2) {
      const trial = barrier.trial(step, length);
      if (!trial) continue;
      if (accepts(trial, length)) {
        barrier.accept(trial, step);
        return length;
      }
      if (halvings > 0) continue;
      // A good step along curved constraints can look bad (the Maratos effect), so try bending it.
      const bent = barrier.newtonStep(derivatives, solve, this.curvature(derivatives, step, trial, length));
      const second = barrier.trial(bent, barrier.longestStep(bent));
      if (second && accepts(second, length)) {
        barrier.accept(second, bent);
        return length;
      }
    }
    return 0;
  }

  private curvature({ rows }: Derivatives, step: Step, trial: Primal, length: number): Float64Array {
    const { values } = this.barrier.point;
    return trial.values.map((value, r) => (value - values[r]) / length - rowTimes(rows[r], step.x));
  }

  private judge(slope: number): (trial: Primal, length: number) => boolean {
    const { barrier } = this;
    const mismatch = barrier.mismatch(barrier.point);
    const merit = barrier.merit(barrier.point);
    const rounding = 1e-14 * (1 + Math.abs(merit));
    return (trial, length) => {
      const next = { mismatch: barrier.mismatch(trial), merit: barrier.merit(trial) - rounding };
      if (!(next.mismatch <= this.mostMismatch && next.merit < Infinity)) return false;
      if (this.dominated.some((old) => next.mismatch >= old.mismatch && next.merit >= old.merit)) return false;
      const isNearlyFeasible = mismatch < 1e-4 && slope < 0 && length * (-slope) ** 2.3 > mismatch ** 1.1;
      if (isNearlyFeasible || mismatch < 1e-13)
        return next.merit <= merit + SUFFICIENT_DECREASE * length * Math.min(slope, 0);
      const corner = { mismatch: (1 - MARGIN) * mismatch, merit: merit - MARGIN * mismatch };
      if (next.mismatch > corner.mismatch && next.merit > corner.merit) return false;
      this.dominated.push(corner);
      return true;
    };
  }
}
