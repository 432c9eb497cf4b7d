import type { Solve } from '../linear/factorisation';
import { rowTimes } from '../linear/vectors';
import type { Barrier, Primal } from './barrier';
import type { Derivatives } from './problem';

/** The share of the residual by which a step must beat an entry of the filter (Wächter and Biegler's γ). */
const MARGIN = 1e-5;
/** Armijo's share of the decrease that the slope promises. */
const SUFFICIENT_DECREASE = 1e-4;
/** Their switching condition: below this residual, a step that promises enough is judged on merit alone. */
const SWITCHING = { residual: 1e-4, slopePower: 2.3, residualPower: 1.1 };
/** Backtracking ends here, where a step has become too short to matter. */
const MOST_HALVINGS = 25;
const SHORTEST_STEP = 1e-12;
/** What rounding alone makes of the merit, relative to its size, and of the residual. */
const ROUNDING = { merit: 1e-14, residual: 1e-13 };

/** Wächter and Biegler's line search: a step must lower either the merit or the primal residual, for good. */
export class Filter {
  private entries: { residual: number; merit: number }[] = [];

  constructor(
    private readonly barrier: Barrier,
    private readonly largestResidual: number,
  ) {}

  clear(): void {
    this.entries = [];
  }

  /** Moves the barrier's point along the Newton direction, and gives the step's length: 0 if none would do. */
  advance(derivatives: Derivatives, solve: Solve): number {
    const { barrier } = this;
    const step = barrier.newtonStep(derivatives, solve);
    const accepts = this.acceptanceTest(barrier.meritSlope(derivatives, step));
    let length = barrier.longestStep(step);
    for (let halvings = 0; halvings < MOST_HALVINGS && length > SHORTEST_STEP; halvings++, length /= 2) {
      const trial = barrier.trial(step, length);
      if (!trial) continue;
      if (accepts(trial, length)) {
        barrier.accept(trial, step);
        return length;
      }
      if (halvings > 0) continue;
      // A good step along curved constraints can look bad (the Maratos effect), so try a second-order correction.
      const { values } = barrier.point;
      const error = trial.values.map(
        (value, r) => (value - values[r]) / length - rowTimes(derivatives.rows[r], step.x),
      );
      const corrected = barrier.newtonStep(derivatives, solve, error);
      const second = barrier.trial(corrected, barrier.longestStep(corrected));
      if (second && accepts(second, length)) {
        barrier.accept(second, corrected);
        return length;
      }
    }
    return 0;
  }

  private acceptanceTest(slope: number): (trial: Primal, length: number) => boolean {
    const { barrier } = this;
    const residual = barrier.primalResidual(barrier.point);
    const merit = barrier.merit(barrier.point);
    const rounding = ROUNDING.merit * (1 + Math.abs(merit));
    return (trial, length) => {
      const next = { residual: barrier.primalResidual(trial), merit: barrier.merit(trial) - rounding };
      if (!(next.residual <= this.largestResidual && next.merit < Infinity)) return false;
      if (this.entries.some((old) => next.residual >= old.residual && next.merit >= old.merit)) return false;
      const isNearlyFeasible =
        residual < SWITCHING.residual &&
        slope < 0 &&
        length * (-slope) ** SWITCHING.slopePower > residual ** SWITCHING.residualPower;
      if (isNearlyFeasible || residual < ROUNDING.residual)
        return next.merit <= merit + SUFFICIENT_DECREASE * length * Math.min(slope, 0);
      const entry = { residual: (1 - MARGIN) * residual, merit: merit - MARGIN * residual };
      if (next.residual > entry.residual && next.merit > entry.merit) return false;
      this.entries.push(entry);
      return true;
    };
  }
}
