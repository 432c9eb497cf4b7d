import { clamp } from '../../support/numbers';
import type { Conditions } from './conditions';

/** Residuals, relative to the scales: what Newton steps aim for, and what will do where rounding stops them. */
const ACCURACY = { aim: 1e-13, enough: 1e-10 };
/** Of the largest residual, so that it fades as the steps converge. */
const DAMPING = 0.1;
const WIDEST = 1;
/** Below this width the next stage is the one asked for. */
const NARROWEST_STAGE = 1e-8;
/** Squared residuals below which a step that fails has met a corner, and not a curve. */
const PLATEAU = 1e-12;
const MOST_STAGES = 60;
const STEPS = { warm: 20, stage: 16, cold: 120 };
const SHORTEST_STEP = { warm: 0.01, cold: 1e-9 };

/** Solves the followers' conditions by Newton's method, and by way of wider roundings where that fails. */
export class Settler {
  private readonly step: Float64Array;
  private readonly trial: Float64Array;
  private readonly saved: Float64Array;

  constructor(readonly conditions: Conditions) {
    [this.step, this.trial, this.saved] = [0, 1, 2].map(() => conditions.coldStart());
  }

  /** Moves the point to the equilibrium at this width, where the conditions are then read. False if it was not found. */
  settle(point: Float64Array, width: number): boolean {
    const { conditions, saved } = this;
    saved.set(point);
    if (this.newton(point, width, accuracyAt(width), STEPS.warm)) return true;
    point.set(saved);
    conditions.read(point, width);
    for (let wider = clamp(conditions.worst / 3, Math.max(3 * width, 1e-6), 0.1); wider <= 0.3; wider *= 10) {
      if (this.newton(point, wider, wider / 10, STEPS.stage)) {
        if (this.narrow(point, wider, width)) return true;
        break;
      }
      point.set(saved);
    }
    return this.settleCold(point, width);
  }

  settleCold(point: Float64Array, width: number): boolean {
    point.set(this.conditions.coldStart());
    return this.newton(point, WIDEST, 0.01, STEPS.cold) && this.narrow(point, WIDEST, width);
  }

  private narrow(point: Float64Array, from: number, to: number): boolean {
    const { saved } = this;
    let [width, ratio] = [from, 0.15];
    for (let stage = 0; stage < MOST_STAGES && ratio < 0.97; stage++) {
      const isLast = width * ratio <= Math.max(to, NARROWEST_STAGE);
      const next = isLast ? to : width * ratio;
      saved.set(point);
      if (this.newton(point, next, isLast ? accuracyAt(to) : next * Math.min(0.1, 10 * next), STEPS.stage)) {
        if (isLast) return true;
        [width, ratio] = [next, Math.max(0.01, ratio ** 1.5)];
      } else {
        point.set(saved);
        ratio = Math.sqrt(ratio);
      }
    }
    return false;
  }

  private newton(point: Float64Array, width: number, accuracy: number, mostSteps: number): boolean {
    const { conditions, step, trial } = this;
    const shortest = mostSteps === STEPS.cold ? SHORTEST_STEP.cold : SHORTEST_STEP.warm;
    let merit = conditions.read(point, width);
    for (let steps = 0; conditions.worst > accuracy; steps++) {
      const isGoodEnough = conditions.worst <= ACCURACY.enough;
      if (steps === mostSteps || merit === Infinity) return isGoodEnough;
      conditions.damp(DAMPING * Math.min(1, conditions.worst));
      conditions.factor();
      conditions.newtonStep(step);
      for (let length = this.longestStep(point); ; length /= 3) {
        for (let k = 0; k < point.length; k++) trial[k] = point[k] + length * step[k];
        const reached = conditions.read(trial, width);
        const isOnPlateau = !isGoodEnough && width < NARROWEST_STAGE && merit < PLATEAU;
        if (reached < merit * (isGoodEnough || isOnPlateau ? 0.5 : 1 - 1e-4 * length)) {
          merit = reached;
          break;
        }
        if (isOnPlateau && this.passCorner(point)) {
          merit = conditions.read(trial, width);
          break;
        }
        if (!isGoodEnough && length > shortest) continue;
        conditions.read(point, width);
        return isGoodEnough;
      }
      point.set(trial);
    }
    return true;
  }

  /**
   * Beside a kink, a price may have far to go while the residual stays tiny, and any step past the end of that stretch
   * looks worse. This puts the trial just beyond the first corner in the step's direction, if there is one.
   */
  private passCorner(point: Float64Array): boolean {
    const { step, trial, conditions } = this;
    const { size, sizes } = conditions.layout;
    let [length, first, reached] = [Infinity, -1, 0];
    for (let j = 0; j < size; j++) {
      const top = conditions.terms.limit[j] / sizes[j];
      const corner = step[j] > 0 ? (point[j] < 0 ? 0 : top) : point[j] > top ? top : 0;
      const own = (corner - point[j]) / step[j];
      if (own >= 0 && own < length && top > 0) [length, first, reached] = [own, j, corner];
    }
    if (first < 0) return false;
    for (let k = 0; k < point.length; k++) trial[k] = point[k] + length * step[k];
    trial[first] = reached + Math.sign(step[first]) * 1e-15 * (1 + reached);
    return true;
  }

  /** A price with a pole is not read at a total near zero in one go. */
  private longestStep(point: Float64Array): number {
    const { receipts, layout } = this.conditions;
    let length = 1;
    for (let market = 0; market < receipts.length; market++) {
      const [total, change] = [point[layout.size + market], this.step[layout.size + market]];
      if (receipts[market].hasPole && total > 1e-9 * layout.rowSizes[market] && change < 0)
        length = Math.min(length, (-0.8 * total) / change);
    }
    return length;
  }
}

/** A kink's position has to be known to a small part of its width. */
function accuracyAt(width: number): number {
  return Math.max(ACCURACY.aim, 1e-4 * width * width);
}
