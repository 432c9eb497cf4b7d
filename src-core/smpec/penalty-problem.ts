import { NoAnswer } from '../support/errors';
import { brief, indices, maxAbs } from '../support/numbers';
import { addRow, combineRows, unitRow } from '../linear/vectors';
import { finishOnActiveSet } from '../optimize/active-set';
import { negativeCurvatureDirection } from '../optimize/curvature';
import { provesInfeasible } from '../optimize/feasibility';
import { followPath } from '../optimize/interior-point';
import { Effort, type Bounds, type KktPoint, type Nlp } from '../optimize/problem';
import { Scaled, type Bounded, type Sizes } from '../optimize/scaling';
import type { Side } from './branches';
import type { OwnMultipliers } from './certificate';
import type { Mpec } from './compile';
import { Convexity } from './convexity';
import { pairResidual, type Jet } from './fischer-burmeister';
import { definedStart } from './starts';

export interface PenaltyParameters {
  penalty: number;
  smoothing: number;
}

export interface PenaltyPoint extends OwnMultipliers {
  x: Float64Array;
}

/** A warm start is near its answer, and a large barrier would only push it away. */
const PATH = { coldBarrier: 1e-3, warmBarrier: 1e-6, lastBarrier: 1e-10, iterations: 500 };
/** Each round takes its units from where the last one ended. */
const MOST_RESCALINGS = 6;
/** A scaled constraint this near to zero is active. */
const ACTIVE = 1e-9;

/** As in the paper, only the penalty keeps a paired variable within its bounds. */
export function penaltyBounds({ lower, upper, paired }: Mpec): Bounds {
  return {
    lower: lower.map((bound, j) => (paired.has(j) ? -Infinity : bound)),
    upper: upper.map((bound, j) => (paired.has(j) ? Infinity : bound)),
  };
}

function residuals({ pairs, lower, upper }: Mpec, x: Float64Array, values: Float64Array, smoothing: number): Jet[] {
  return pairs.map(({ variable: j, row }) => pairResidual(x[j], values[row], lower[j], upper[j], smoothing));
}

/** Problem (3.3): minimise θ = f + ρ‖Φ_ε(y, F)‖² subject to g and h. */
export function penaltyProblem(mpec: Mpec, { penalty, smoothing }: PenaltyParameters): Bounded {
  const own = mpec.firstPair;
  const everyVariable = new Int32Array(indices(mpec.lower.length));
  return {
    ...penaltyBounds(mpec),
    cost: mpec.cost,
    values(x) {
      const values = mpec.values(x);
      for (const { value } of residuals(mpec, x, values, smoothing)) values[0] += penalty * value * value;
      return values.slice(0, own);
    },
    derivatives(x) {
      const inner = mpec.derivatives(x);
      const jets = residuals(mpec, x, mpec.values(x), smoothing);
      const gradient = combineRows([inner.rows[0]], [1], x.length);
      mpec.pairs.forEach(({ variable, row }, i) => {
        gradient[variable] += 2 * penalty * jets[i].value * jets[i].a;
        addRow(gradient, inner.rows[row], 2 * penalty * jets[i].value * jets[i].b);
      });
      return {
        rows: [
          { index: everyVariable, value: gradient },
          ...inner.rows.slice(1, own).map(({ index, value }) => ({ index, value: value.slice() })),
        ],
        forEachHessianEntry(weights, visit) {
          const factor = 2 * penalty * weights[0];
          const innerWeights = [
            ...indices(own).map((r) => weights[r]),
            ...jets.map((jet) => factor * jet.value * jet.b),
          ];
          inner.forEachHessianEntry(innerWeights, (i, j, value, r) => visit(i, j, value, r < own ? r : 0));
          mpec.pairs.forEach(({ variable: y, row }, i) => {
            const { value: phi, a, b, aa, ab, bb } = jets[i];
            const { index, value } = inner.rows[row];
            const add = (j: number, k: number, entry: number): void => visit(Math.max(j, k), Math.min(j, k), entry, 0);
            add(y, y, factor * (a * a + phi * aa));
            index.forEach((j, k) => {
              add(j, y, factor * (a * b + phi * ab) * value[k] * (j === y ? 2 : 1));
              for (let l = 0; l <= k; l++) add(j, index[l], factor * (b * b + phi * bb) * value[k] * value[l]);
            });
          });
        },
      };
    },
  };
}

/** A local minimiser of (3.3), from the given start. */
export function minimisePenalty(
  mpec: Mpec,
  parameters: PenaltyParameters,
  given: Float64Array,
  sizes: Sizes,
  isWarm: boolean,
): PenaltyPoint {
  const problem = penaltyProblem(mpec, parameters);
  const isEquality = mpec.isEquality.slice(0, mpec.firstPair);
  const effort = new Effort();
  const step = `Problem (3.3) with ρ = ${brief(parameters.penalty)}`;
  let x = definedStart(mpec, given, problem);
  for (let round = 0; round < MOST_RESCALINGS; round++) {
    const scaled = scaledPenaltyProblem(mpec, problem, sizes, x);
    const nlp: Nlp = Object.assign(scaled, { isEquality });
    const firstBarrier = isWarm || round > 0 ? PATH.warmBarrier : PATH.coldBarrier;
    const end = followPath(nlp, scaled.toScaled(x), { ...PATH, firstBarrier }, effort);
    if (end.stop === 'infeasible') throw noFeasiblePoint(step, mpec, sizes, nlp, end.x);
    if (end.stop === 'diverged')
      throw new NoAnswer(
        'unbounded',
        `${step} has no minimum: its objective falls without limit. Use a larger penalty, or bound the variables.`,
      );
    const finished = end.stop === 'undefined' ? undefined : finishOnActiveSet(nlp, end, effort);
    x = scaled.toOriginal((finished ?? end).x);
    if (!finished) continue;

    const weights = [
      ...scaled.toOriginalWeights(finished.multipliers),
      // −δ, by (4.17).
      ...residuals(mpec, x, mpec.values(x), parameters.smoothing).map(
        (jet) => 2 * parameters.penalty * jet.b * jet.value,
      ),
    ];
    return { x, weights: new Float64Array(weights), secondOrder: meetsSecondOrder(nlp, finished) };
  }
  throw new NoAnswer(
    'limit',
    `${step} did not converge (last point of size ${brief(maxAbs(x), 2)}). Try a ladder that starts with a smaller penalty, or the exact method.`,
  );
}

function noFeasiblePoint(step: string, mpec: Mpec, sizes: Sizes, nlp: Nlp, x: Float64Array): NoAnswer {
  const undecided = mpec.pairs.map((): Side => 'open');
  const convex = new Convexity(mpec, sizes).convexInequalities(undecided, nlp.isEquality.length);
  return provesInfeasible(nlp, convex, x)
    ? new NoAnswer(
        'infeasible',
        'No point satisfies the constraints: they contradict one another or the bounds. Check them.',
      )
    : new NoAnswer(
        'limit',
        `${step} led to no point that satisfies the constraints, and it may be infeasible. Check them, or try the exact method.`,
      );
}

function scaledPenaltyProblem(mpec: Mpec, problem: Bounded, sizes: Sizes, x: Float64Array): Scaled {
  const scaled = new Scaled(problem, { variables: sizes.variables }, x);
  // Measured against ρ's curvature, f's slope would look like rounding and the search would stop at once.
  const objectiveScale = Math.sqrt(scaled.functionScales[0] * new Scaled(mpec, sizes, x).functionScales[0]);
  scaled.functionScales[0] = Math.min(scaled.functionScales[0], objectiveScale);
  return scaled;
}

function meetsSecondOrder(nlp: Nlp, { x, multipliers }: KktPoint): boolean {
  const derivatives = nlp.derivatives(x);
  const values = nlp.values(x);
  const activeGradients = [
    ...derivatives.rows.filter((_, r) => r > 0 && values[r] > -ACTIVE),
    ...indices(x.length)
      .filter((j) => x[j] === nlp.lower[j] || x[j] === nlp.upper[j])
      .map((j) => unitRow(j)),
  ];
  return !negativeCurvatureDirection(derivatives, multipliers, activeGradients, x.length, ACTIVE);
}
