import { clamp } from '../../support/numbers';
import type { Conditions } from './conditions';

/** Scaled residuals: what Newton steps aim for, and what is accepted where round-off stops them. */
const ACCURACY = { aim: 1e-13, acceptable: 1e-10 };
/** The regularisation is this share of the residual, so it fades as the steps converge, as in Levenberg–Marquardt. */
const REGULARISATION = 0.1;
/** It leaves an error in each variable's equation. Beyond this many their sum of squares is held level, or no step would descend. */
const FULLY_REGULARISED = 1000;
/** Below this smoothing, the continuation goes straight to its target. */
const LEAST_SMOOTHING = 1e-8;
/** With a merit below this, a step that fails has met a breakpoint of the projections, and not curvature. */
const PLATEAU = 1e-12;
/** An expensive factorisation is used again for as long as each step cuts the merit to this share. */
const CHORD = 1e-2;
const ARMIJO = 1e-4;
const MOST_STAGES = 60;

interface LineSearchOptions {
  mostSteps: number;
  shortestStep: number;
  /** A step must improve on the worst of this many recent merits (Grippo, Lampariello and Lucidi). */
  memory: number;
  /** Every fourth step is then taken whole, even if it raises the merit. */
  hasWatchdog?: boolean;
}

const WARM: LineSearchOptions = { mostSteps: 20, shortestStep: 0.01, memory: 1 };
const STAGE: LineSearchOptions = { mostSteps: 16, shortestStep: 0.01, memory: 1 };
const COLD: LineSearchOptions = { mostSteps: 120, shortestStep: 1e-9, memory: 1 };
/** A good step for a large market can raise the residual of a tiny one, until the next step mends that. */
const NONMONOTONE: LineSearchOptions = { mostSteps: 40, shortestStep: 0.01, memory: 6 };
const WATCHDOG_STAGE: LineSearchOptions = { ...STAGE, mostSteps: 60, hasWatchdog: true };

/**
 * Tried in turn. The watchdog is for a price behind a bottleneck, which can be so far above its scale that a good step
 * along the demand curve raises the merit.
 */
const COLD_STARTS = [
  { smoothing: 1, first: COLD, later: STAGE },
  { smoothing: 0.1, first: { ...COLD, hasWatchdog: true }, later: WATCHDOG_STAGE },
  { smoothing: 1, first: { ...COLD, hasWatchdog: true }, later: WATCHDOG_STAGE },
];

/** Where a run of Newton's method stands. */
interface Run {
  readonly smoothing: number;
  readonly options: LineSearchOptions;
  steps: number;
  merit: number;
  readonly recentMerits: number[];
  /** The residual is already small enough to return, if it cannot be improved. */
  isAcceptable: boolean;
}

/**
 * Solves the followers' conditions by a smoothing Newton method. From a warm start, damped Newton steps at the target
 * smoothing usually suffice. Where they fail, it solves with more smoothing and follows the solution as that shrinks.
 */
export class SmoothingNewton {
  private readonly step: Float64Array;
  private readonly trial: Float64Array;
  private readonly saved: Float64Array;

  constructor(private readonly conditions: Conditions) {
    [this.step, this.trial, this.saved] = [0, 1, 2].map(() => conditions.coldStart());
  }

  /** Moves the point to the equilibrium at this smoothing, and leaves the conditions evaluated there. False if it was not found. */
  solveWarm(point: Float64Array, smoothing: number): boolean {
    this.saved.set(point);
    if (this.newton(point, smoothing, accuracyAt(smoothing), WARM)) return true;
    point.set(this.saved);
    return this.fromMoreSmoothing(point, smoothing) || this.solveCold(point, smoothing);
  }

  /** Raises the smoothing tenfold, from about the size of the residual, until Newton's method converges from this point. */
  private fromMoreSmoothing(point: Float64Array, target: number): boolean {
    const { conditions, saved } = this;
    conditions.evaluate(point, target);
    const first = clamp(conditions.residual / 3, Math.max(3 * target, 1e-6), 0.1);
    for (let smoothing = first; smoothing <= 0.3; smoothing *= 10) {
      if (this.newton(point, smoothing, smoothing / 10, STAGE)) return this.continuation(point, smoothing, target);
      point.set(saved);
    }
    return false;
  }

  /** As `solveWarm`, but what the point holds is ignored. */
  solveCold(point: Float64Array, target: number): boolean {
    return COLD_STARTS.some(({ smoothing, first, later }) => {
      point.set(this.conditions.coldStart());
      return (
        this.newton(point, smoothing, smoothing / 100, first) && this.continuation(point, smoothing, target, later)
      );
    });
  }

  /**
   * Follows a solution as the smoothing shrinks to its target: faster after a stage that converged, slower after one
   * that failed.
   */
  private continuation(point: Float64Array, from: number, target: number, usual = STAGE): boolean {
    const { saved } = this;
    let [smoothing, ratio, options] = [from, 0.15, usual];
    for (let stage = 0; stage < MOST_STAGES && ratio < 0.97; stage++) {
      const isLast = smoothing * ratio <= Math.max(target, LEAST_SMOOTHING);
      const next = isLast ? target : smoothing * ratio;
      saved.set(point);
      if (this.newton(point, next, isLast ? accuracyAt(target) : next * Math.min(0.1, 10 * next), options)) {
        if (isLast) return true;
        [smoothing, ratio, options] = [next, Math.max(0.01, ratio ** 1.5), usual];
      } else {
        point.set(saved);
        ratio = Math.sqrt(ratio);
        if (!usual.hasWatchdog) options = NONMONOTONE;
      }
    }
    return false;
  }

  /** Damped Newton steps at one smoothing. Whether they reached the accuracy, or at least an acceptable residual. */
  private newton(point: Float64Array, smoothing: number, accuracy: number, options: LineSearchOptions): boolean {
    const { conditions } = this;
    const merit = conditions.evaluate(point, smoothing);
    const run: Run = { smoothing, options, steps: 0, merit, recentMerits: [], isAcceptable: false };
    for (; conditions.residual > accuracy; run.steps++) {
      run.isAcceptable = conditions.residual <= ACCURACY.acceptable;
      if (run.steps === options.mostSteps || run.merit === Infinity) return run.isAcceptable;
      run.recentMerits[run.steps % options.memory] = run.merit;
      this.findStep();
      const reached = this.lineSearch(point, run);
      if (reached === undefined) {
        conditions.evaluate(point, smoothing);
        return run.isAcceptable;
      }
      point.set(this.trial);
      const isFast = reached < CHORD * run.merit && conditions.isFactorExpensive();
      run.merit = isFast ? this.chordSteps(point, smoothing, accuracy, reached) : reached;
    }
    return true;
  }

  /** Full steps with the last factorisation, as in Shamanskii's method. Gives the merit reached. */
  private chordSteps(point: Float64Array, smoothing: number, accuracy: number, from: number): number {
    const { conditions, trial } = this;
    let merit = from;
    for (let isFast = true; isFast && conditions.residual > accuracy;) {
      conditions.newtonStep(this.step);
      this.setTrial(point, 1);
      const reached = conditions.evaluate(trial, smoothing);
      if (!(reached < merit / 2)) return conditions.evaluate(point, smoothing);
      point.set(trial);
      [isFast, merit] = [reached < CHORD * merit, reached];
    }
    return merit;
  }

  private findStep(): void {
    const { conditions } = this;
    const share = Math.min(1, Math.sqrt(FULLY_REGULARISED / conditions.layout.size));
    conditions.regularise(REGULARISATION * share * Math.min(1, conditions.residual));
    conditions.factor();
    conditions.newtonStep(this.step);
  }

  /** Backtracks until `trial` is accepted, and gives its merit. */
  private lineSearch(point: Float64Array, run: Run): number | undefined {
    const { conditions, trial } = this;
    for (let length = this.longestStep(point); ; length /= 3) {
      this.setTrial(point, length);
      const reached = conditions.evaluate(trial, run.smoothing);
      if (accepts(run, reached, length)) return reached;
      if (isOnPlateau(run) && this.passBreakpoint(point)) return conditions.evaluate(trial, run.smoothing);
      if (run.isAcceptable || !(length > run.options.shortestStep)) return undefined;
    }
  }

  private setTrial(point: Float64Array, length: number): void {
    const { trial, step } = this;
    for (let k = 0; k < point.length; k++) trial[k] = point[k] + length * step[k];
  }

  /** Puts the trial just beyond the first breakpoint of a projection along the step, as a pivot would. False if there is none. */
  private passBreakpoint(point: Float64Array): boolean {
    const { step, conditions } = this;
    const { size, variableScales } = conditions.layout;
    let [length, blocking, reached] = [Infinity, -1, 0];
    for (let j = 0; j < size; j++) {
      const top = conditions.costs.limit[j] / variableScales[j];
      const breakpoint = step[j] > 0 ? (point[j] < 0 ? 0 : top) : point[j] > top ? top : 0;
      const own = (breakpoint - point[j]) / step[j];
      if (own >= 0 && own < length && top > 0) [length, blocking, reached] = [own, j, breakpoint];
    }
    if (blocking < 0) return false;
    this.setTrial(point, length);
    this.trial[blocking] = reached + Math.sign(step[blocking]) * 1e-15 * (1 + reached);
    return true;
  }

  /** A fraction-to-the-boundary rule for the totals of markets whose price is infinite at zero. */
  private longestStep(point: Float64Array): number {
    const { demands, layout } = this.conditions;
    let length = 1;
    for (let market = 0; market < demands.length; market++) {
      const [total, change] = [point[layout.size + market], this.step[layout.size + market]];
      if (demands[market].hasPole && total > 1e-9 * layout.rowScales[market] && change < 0)
        length = Math.min(length, (-0.8 * total) / change);
    }
    return length;
  }
}

function accepts(run: Run, reached: number, length: number): boolean {
  if (isWatchdogStep(run)) return reached < Infinity;
  // So near a solution, a small decrease is only round-off.
  if (run.isAcceptable || isOnPlateau(run)) return reached < run.merit / 2;
  return meetsNonmonotoneArmijo(run, reached, length);
}

function isWatchdogStep({ options, steps, merit }: Run): boolean {
  return options.hasWatchdog === true && steps % 4 === 0 && merit > PLATEAU;
}

function meetsNonmonotoneArmijo({ recentMerits }: Run, reached: number, length: number): boolean {
  return reached < Math.max(...recentMerits) * (1 - ARMIJO * length);
}

/**
 * Near a degenerate solution, a price may have far to go while the residual stays tiny, and any step past the next
 * breakpoint looks worse.
 */
function isOnPlateau({ isAcceptable, smoothing, merit }: Run): boolean {
  return !isAcceptable && smoothing < LEAST_SMOOTHING && merit < PLATEAU;
}

/** Smoothing by τ moves a solution by as little as τ², and the residual must be well below that. */
function accuracyAt(smoothing: number): number {
  return Math.max(ACCURACY.aim, 1e-4 * smoothing * smoothing);
}
