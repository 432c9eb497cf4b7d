import { clamp } from '../../support/numbers';
import type { Conditions } from './conditions';

/** Residuals, relative to the scales: what Newton steps aim for, and what will do where rounding stops them. */
const ACCURACY = { aim: 1e-13, enough: 1e-10 };
/** Of the largest residual, so that it fades as the steps converge. */
const DAMPING = 0.1;
/** Below this width the next stage is the one asked for. */
const NARROWEST_STAGE = 1e-8;
/** Squared residuals below which a step that fails has met a corner, and not a curve. */
const PLATEAU = 1e-12;
const MOST_STAGES = 60;
const MOST_CROSSINGS = 100;

interface Patience {
  steps: number;
  shortest: number;
  /** How many of the latest residuals a step may choose from to improve on. */
  memory: number;
  /** Every fourth step is then taken whole, even if it raises the residual. */
  isBold?: boolean;
}

const WARM: Patience = { steps: 20, shortest: 0.01, memory: 1 };
const STAGE: Patience = { steps: 16, shortest: 0.01, memory: 1 };
const COLD: Patience = { steps: 120, shortest: 1e-9, memory: 1 };
/** A good step for a large market can upset a tiny one, until the next step mends that. */
const RETRY: Patience = { steps: 40, shortest: 0.01, memory: 6 };
const BOLD_STAGE: Patience = { ...STAGE, steps: 60, isBold: true };

/** Behind a bottleneck a price can be far above its scale, and then a good step along the demand curve raises the residual. */
const COLD_STARTS = [
  { widest: 1, first: COLD, later: STAGE },
  { widest: 0.1, first: { ...COLD, isBold: true }, later: BOLD_STAGE },
  { widest: 1, first: { ...COLD, isBold: true }, later: BOLD_STAGE },
];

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
    this.holdSides(point, width);
    return this.fromNearby(point, width) && this.crossKinks(point, width);
  }

  settleCold(point: Float64Array, width: number): boolean {
    point.set(this.conditions.coldStart());
    this.holdSides(point, width);
    return this.fromAfar(point, width) && this.crossKinks(point, width);
  }

  /** A flatter slope makes firms sell more, which keeps them on its side, so in one market this cannot go in circles. */
  private crossKinks(point: Float64Array, width: number): boolean {
    for (let crossings = 0; this.holdSides(point, width, crossings === 0); crossings++)
      if (crossings === MOST_CROSSINGS || !this.fromNearby(point, width)) return false;
    return true;
  }

  private holdSides(point: Float64Array, width: number, leave = false): boolean {
    const { receipts, layout } = this.conditions;
    let hasChanged = false;
    for (let market = 0; market < receipts.length; market++)
      if (receipts[market].holdSides(point[layout.size + market], width, leave)) hasChanged = true;
    return hasChanged;
  }

  private fromNearby(point: Float64Array, width: number): boolean {
    const { conditions, saved } = this;
    saved.set(point);
    if (this.newton(point, width, accuracyAt(width), WARM)) return true;
    point.set(saved);
    conditions.read(point, width);
    for (let wider = clamp(conditions.worst / 3, Math.max(3 * width, 1e-6), 0.1); wider <= 0.3; wider *= 10) {
      if (this.newton(point, wider, wider / 10, STAGE)) {
        if (this.narrow(point, wider, width)) return true;
        break;
      }
      point.set(saved);
    }
    return this.fromAfar(point, width);
  }

  private fromAfar(point: Float64Array, width: number): boolean {
    return COLD_STARTS.some(({ widest, first, later }) => {
      point.set(this.conditions.coldStart());
      return this.newton(point, widest, widest / 100, first) && this.narrow(point, widest, width, later);
    });
  }

  private narrow(point: Float64Array, from: number, to: number, usual = STAGE): boolean {
    const { saved } = this;
    let [width, ratio, patience] = [from, 0.15, usual];
    for (let stage = 0; stage < MOST_STAGES && ratio < 0.97; stage++) {
      const isLast = width * ratio <= Math.max(to, NARROWEST_STAGE);
      const next = isLast ? to : width * ratio;
      saved.set(point);
      if (this.newton(point, next, isLast ? accuracyAt(to) : next * Math.min(0.1, 10 * next), patience)) {
        if (isLast) return true;
        [width, ratio, patience] = [next, Math.max(0.01, ratio ** 1.5), usual];
      } else {
        point.set(saved);
        ratio = Math.sqrt(ratio);
        if (!usual.isBold) patience = RETRY;
      }
    }
    return false;
  }

  private newton(point: Float64Array, width: number, accuracy: number, patience: Patience): boolean {
    const { conditions, step, trial } = this;
    const latest: number[] = [];
    let merit = conditions.read(point, width);
    for (let steps = 0; conditions.worst > accuracy; steps++) {
      const isGoodEnough = conditions.worst <= ACCURACY.enough;
      if (steps === patience.steps || merit === Infinity) return isGoodEnough;
      latest[steps % patience.memory] = merit;
      conditions.damp(DAMPING * Math.min(1, conditions.worst));
      conditions.factor();
      conditions.newtonStep(step);
      for (let length = this.longestStep(point); ; length /= 3) {
        for (let k = 0; k < point.length; k++) trial[k] = point[k] + length * step[k];
        const reached = conditions.read(trial, width);
        const isOnPlateau = !isGoodEnough && width < NARROWEST_STAGE && merit < PLATEAU;
        const allowed = isGoodEnough || isOnPlateau ? merit / 2 : Math.max(...latest) * (1 - 1e-4 * length);
        if (reached < (patience.isBold && steps % 4 === 0 && merit > PLATEAU ? Infinity : allowed)) {
          merit = reached;
          break;
        }
        if (isOnPlateau && this.passCorner(point)) {
          merit = conditions.read(trial, width);
          break;
        }
        if (!isGoodEnough && length > patience.shortest) continue;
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
