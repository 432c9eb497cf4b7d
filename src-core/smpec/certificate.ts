import { indices, maxAbs } from '../support/numbers';
import { combineRows } from '../linear/vectors';
import { Scaled, type Sizes } from '../optimize/scaling';
import { naturalResiduals } from './branches';
import type { Mpec } from './compile';
import { Stationarity, type StationarityClass } from './stationarity';

/** What kind of point an answer is. Residuals are distances, relative to the variables' sizes, and for (2.2) relative to its terms. */
export interface Certificate {
  /** Which check ran: that of problem (1.1) from the point alone, or a market's or a network's own from its structure. */
  certifier?: 'program' | 'market' | 'network' | 'complementarity' | 'implicit';
  stationarity: StationarityClass;
  /** The largest of `residuals`. */
  residual: number;
  residuals: { constraints: number; complementarity: number; stationarity: number };
  /** The accuracy to which the verdicts here hold. */
  tolerance: number;
  /** Null where it is not checked. */
  licq: boolean | null;
  strictComplementarity: boolean;
  /** No branch through the point offers first-order descent; null if there were too many to try. */
  noDescentBranch: boolean | null;
  /** The weak second-order necessary condition of Theorem 4.3; null if it was not checked. */
  secondOrder: boolean | null;
  /** Those of (2.2), for the objective as minimised. Constraints count from 0, in the scenario's order. */
  multipliers?: {
    alpha: Record<number, number>;
    beta: Record<number, number>;
    gamma: Record<string, number>;
    delta: Record<string, number>;
    bounds: Record<string, number>;
  };
  active?: { constraints: number[]; bounds: string[]; variablesAtBound: string[]; conditionsAtZero: string[] };
}

/** About the square root of the precision: well above what Newton steps leave, well below what a report shows. */
export const FEASIBILITY_TOLERANCE = 1e-8;
/** A little looser, since multipliers magnify the error in the point. */
export const STATIONARITY_TOLERANCE = 1e-7;
/** A point of the penalty path that is further than this from feasible has no stationarity class. */
const LOOSEST = 1e-3;
/** An inexact point is judged at this many times its own residual, so that both sides of a missed pair count as active. */
const OWN_ACCURACY_MARGIN = 3;

export interface Examination {
  scaled: Scaled;
  conditions: Stationarity;
  residuals: { constraints: number; complementarity: number };
  tolerance: number;
}

/** With `ownAccuracy`, a point that is known to be inexact is judged at the accuracy that it has. */
export function examine(mpec: Mpec, sizes: Sizes, point: Float64Array, ownAccuracy = false): Examination {
  const scaled = Scaled.byDistance(mpec, sizes, point);
  const x = scaled.toScaled(point);
  const residuals = feasibilityResiduals(mpec, scaled, x);
  const tolerance = Math.max(
    FEASIBILITY_TOLERANCE,
    ownAccuracy ? OWN_ACCURACY_MARGIN * Math.min(LOOSEST, residuals.complementarity) : 0,
  );
  const conditions = new Stationarity(
    mpec,
    scaled,
    x,
    tolerance,
    (tolerance * STATIONARITY_TOLERANCE) / FEASIBILITY_TOLERANCE,
  );
  return { scaled, conditions, residuals, tolerance };
}

/** `x` is in scaled units. */
export function feasibilityResiduals(mpec: Mpec, scaled: Scaled, x: Float64Array): Examination['residuals'] {
  const values = scaled.values(x);
  return {
    constraints: maxAbs([
      ...indices(mpec.firstPair).map((r) => (r === 0 ? 0 : mpec.isEquality[r] ? values[r] : Math.max(values[r], 0))),
      ...x.map((value, j) => (mpec.paired.has(j) ? 0 : Math.max(0, scaled.lower[j] - value, value - scaled.upper[j]))),
    ]),
    complementarity: maxAbs(naturalResiduals(mpec, scaled, x)),
  };
}

/** Multipliers that a method supplies itself: the Lagrangian's weight on each function, in the problem's units. */
export interface OwnMultipliers {
  weights: Float64Array;
  secondOrder: boolean;
}

export function certify(
  mpec: Mpec,
  names: string[],
  point: Float64Array,
  examination: Examination,
  own?: OwnMultipliers,
): Certificate {
  const { scaled, conditions, tolerance } = examination;
  const { stationarity, fit } = conditions.classify();
  const residuals = { ...examination.residuals, stationarity: conditions.residual(fit) };
  const isFeasible = Math.max(residuals.constraints, residuals.complementarity) <= tolerance;
  const descent = conditions.searchForDescent();

  const { functionScales, variableScales } = scaled;
  const scaledWeights = own ? scaled.toScaledWeights(own.weights) : conditions.weights(fit);
  const weights = scaled.toOriginalWeights(scaledWeights);
  const lagrangianGradient = combineRows(conditions.derivatives.rows, scaledWeights, point.length).map(
    (slope, j) => (slope * functionScales[0]) / variableScales[j],
  );
  const activeOf = (kind: 'bound' | 'function'): Set<number> =>
    new Set(conditions.active.filter((item) => item.kind === kind).map(({ index }) => index));
  const [onBound, atZero] = [activeOf('bound'), activeOf('function')];
  const paired = mpec.pairs.map(({ variable }) => variable);
  const bounds = [...onBound].filter((j) => !mpec.paired.has(j));
  const constraints = indices(mpec.firstPair - 1);
  const byConstraint = (isEquality: boolean): Record<number, number> =>
    Object.fromEntries(
      constraints.filter((i) => mpec.isEquality[i + 1] === isEquality).map((i) => [i, weights[i + 1] + 0]),
    );

  return {
    certifier: 'program',
    stationarity: isFeasible ? stationarity : 'none',
    residual: Math.max(...Object.values(residuals)),
    residuals,
    tolerance,
    licq: conditions.licq,
    strictComplementarity: conditions.biactive.length === 0,
    noDescentBranch: descent.branch ? false : descent.isExhaustive ? isFeasible : null,
    secondOrder: own ? own.secondOrder : stationarity === 'none' ? null : !conditions.negativeCurvatureDirection(fit),
    multipliers: {
      alpha: byConstraint(false),
      beta: byConstraint(true),
      // On the penalty path the Lagrangian's slope in y is (4.16) itself, since the point is stationary for (3.3).
      gamma: Object.fromEntries(paired.map((j) => [names[j], own || onBound.has(j) ? lagrangianGradient[j] : 0])),
      delta: Object.fromEntries(mpec.pairs.map(({ variable, row }) => [names[variable], 0 - weights[row]])),
      bounds: Object.fromEntries(bounds.map((j) => [names[j], lagrangianGradient[j]])),
    },
    active: {
      constraints: constraints.filter((i) => atZero.has(i + 1)),
      bounds: bounds.map((j) => names[j]),
      variablesAtBound: paired.filter((j) => onBound.has(j)).map((j) => names[j]),
      conditionsAtZero: mpec.pairs.filter(({ row }) => atZero.has(row)).map(({ variable }) => names[variable]),
    },
  };
}

/** Whether the certificate is good enough to call its point solved. */
export function vouches({ stationarity, noDescentBranch, secondOrder, licq }: Certificate): boolean {
  // Without LICQ the multipliers are not unique, and other ones may satisfy the second-order condition.
  return stationarity !== 'none' && noDescentBranch === true && (secondOrder !== false || !licq);
}
