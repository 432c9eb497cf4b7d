import { allFinite, clamp, maxAbs } from '../support/numbers';
import { Barrier, type Primal } from './barrier';
import { Filter } from './filter';
import { violation, type Effort, type KktPoint, type Nlp } from './problem';
import { Symmetric, type Solve } from '../linear/symmetric';

export interface PathOptions {
  firstBarrier: number;
  lastBarrier: number;
  iterations?: number;
}

export interface PathEnd extends KktPoint {
  /** `infeasible` is a local verdict: no nearby point breaks the constraints less. */
  stop: 'converged' | 'infeasible' | 'diverged' | 'stalled' | 'undefined';
  objective: number;
  violation: number;
}

const FIRST_PRICE = 1e3;
const HIGHEST_PRICE = 1e7;
const OUT_OF_SCALE = 1e10;

/** Follows the central path of a smooth program with Newton steps on exact second derivatives. */
export function followPath(nlp: Nlp, start: Float64Array, options: PathOptions, effort: Effort): PathEnd {
  const { firstBarrier, lastBarrier, iterations = 200 } = options;
  const first = interiorStart(nlp, start, firstBarrier);
  if (!first)
    return {
      stop: 'undefined',
      x: start,
      multipliers: new Float64Array(nlp.isEquality.length),
      objective: NaN,
      violation: NaN,
    };

  const barrier = new Barrier(nlp, first, firstBarrier, FIRST_PRICE);
  const filter = new Filter(barrier, 100 * Math.max(1, barrier.mismatch(first)));
  const matrix = new Symmetric(barrier.free, start.length);
  const convexified = convexifier(matrix);
  const end = (stop: PathEnd['stop']): PathEnd => {
    const { x, values } = barrier.point;
    return { stop, x, multipliers: barrier.multipliers, objective: values[0], violation: violation(nlp, values) };
  };

  let shortSteps = 0;
  let failures = 0;
  for (let iteration = 0; iteration < iterations; iteration++) {
    effort.addIteration(nlp, matrix.size);
    const derivatives = nlp.derivatives(barrier.point.x);
    // Two failures running mean that rounding allows no better point for this barrier parameter.
    while (barrier.error(derivatives) <= 10 * barrier.mu || failures > 1) {
      failures = 0;
      filter.clear();
      if (barrier.isStretched && barrier.price < HIGHEST_PRICE) {
        barrier.raisePrice(100);
        break;
      }
      if (barrier.isStretched && violation(nlp, barrier.point.values) > 1e-7 + 100 * barrier.mu)
        return end('infeasible');
      if (barrier.mu <= lastBarrier) return end('converged');
      barrier.mu = Math.max(
        lastBarrier,
        nlp.relaxation ? barrier.mu / 5 : Math.min(barrier.mu / 10, barrier.mu ** 1.5),
      );
    }

    barrier.assemble(matrix, derivatives);
    const solve = convexified();
    if (!solve) return end('stalled');
    const length = filter.advance(derivatives, solve);
    if (maxAbs(barrier.point.x) > OUT_OF_SCALE) return end('diverged');

    failures = length === 0 ? failures + 1 : 0;
    shortSteps = length < 1e-2 ? shortSteps + 1 : 0;
    if (length === 0 || shortSteps === 5) {
      barrier.restore();
      filter.clear();
    }
  }
  // At the highest price rounding can keep the path from settling, but a violation that survived it is real.
  const isBroken =
    barrier.price === HIGHEST_PRICE && barrier.isStretched && violation(nlp, barrier.point.values) > 0.01;
  return end(isBroken ? 'infeasible' : 'stalled');
}

/** Shifts the Newton matrix just enough to make it positive definite, starting near the last shift. */
function convexifier(matrix: Symmetric): () => Solve | undefined {
  let lastShift = 0;
  return () => {
    // A matrix that needed a real shift a moment ago will need one again, and a failed attempt costs as much as a good one.
    const plain = lastShift < 1e-6 ? matrix.factor() : undefined;
    if (plain) return plain;
    const shifted = matrix.factorShifted(lastShift === 0 ? 1e-5 : Math.max(1e-12, lastShift / 4));
    lastShift = shifted?.shift ?? 0;
    return shifted?.solve;
  };
}

function interiorStart(nlp: Nlp, start: Float64Array, barrier: number): Primal | undefined {
  const { lower, upper } = nlp;
  for (let push = Math.min(0.1, Math.sqrt(barrier) / 3); push > 1e-12; push /= 100) {
    const x = start.map((value, j) => {
      const gap = push * Math.min(1, upper[j] - lower[j]);
      return clamp(value, lower[j] + gap, upper[j] - gap);
    });
    const values = nlp.values(x);
    if (allFinite(values))
      return { x, values, excess: new Float64Array(values.length), slack: new Float64Array(values.length) };
  }
  return undefined;
}
