import { Matrix, QrDecomposition, inverse } from 'ml-matrix';
import { InputError } from '../../support/errors';
import { dot } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { Regressor } from '../../tables/series';
import type { CategoryEffects } from './categories';

export interface Estimate {
  estimate: number;
  standardError: number;
  /** White's (HC1), which allows the residuals' variance to differ. */
  robustStandardError: number;
}

/** A regressor is a combination of others if they leave less than this share of its length. */
const COLLINEAR = 1e-9;

/**
 * Least squares on some regressors beside a constant and categories, which are first removed from them
 * (Frisch, Waugh and Lovell). Each coefficient is a weighted sum of the outcomes, and its errors follow from the weights.
 */
export class Regression {
  /** For each regressor's coefficient, the weight of each observation. */
  readonly weights: number[][];
  private readonly within: number[][];

  constructor(
    private readonly regressors: Regressor[],
    private readonly effects: CategoryEffects,
    advice = 'Leave it out.',
  ) {
    this.within = regressors.map(({ values }) => effects.removedFrom(values));
    const lengths = regressors.map(({ values }) => Math.sqrt(dot(values, values)) || 1);
    const scaled = this.within.map((values, k) => values.map((value) => value / lengths[k]));
    const triangle =
      regressors.length > 0 ? new QrDecomposition(new Matrix(scaled).transpose()).upperTriangularMatrix : undefined;
    const redundant = triangle?.diag().findIndex((pivot) => !(Math.abs(pivot) > COLLINEAR)) ?? -1;
    if (redundant >= 0)
      throw InputError.at(
        [],
        `${quoted(regressors[redundant].name)} never varies, or is a combination of the other columns${effects.rank > 1 ? ' and the categories' : ''}, so its effect cannot be told apart. ${advice}`,
      );
    // With X = Q·R, the weights are the rows of R⁻¹·Q′.
    const root = triangle ? inverse(triangle).to2DArray() : [];
    const basis = root.map((_, k) =>
      combination(
        scaled,
        root.map((row) => row[k]),
      ),
    );
    this.weights = root.map((row, k) =>
      combination(
        basis,
        row.map((entry) => entry / lengths[k]),
      ),
    );
  }

  coefficients(outcome: number[]): number[] {
    const within = this.effects.removedFrom(outcome);
    return this.weights.map((weights) => dot(weights, within));
  }

  /** What the regressors with these coefficients, the constant and the categories leave of the outcome. */
  residuals(outcome: number[], coefficients = this.coefficients(outcome)): number[] {
    return combination([this.effects.removedFrom(outcome), ...this.within], [1, ...coefficients.map((b) => -b)]);
  }

  /** The weights of the constant or of a dummy beside these regressors, from its weights without them. */
  weightsBeside(alone: number[]): number[] {
    return combination([alone, ...this.weights], [1, ...this.regressors.map(({ values }) => -dot(alone, values))]);
  }
}

/** The errors of a coefficient with these weights. `freedom` is the observations less all that was fitted. */
export function errorsOf(weights: number[], residuals: number[], freedom: number): Omit<Estimate, 'estimate'> {
  const scores = weights.map((weight, i) => weight * residuals[i]);
  return {
    standardError: Math.sqrt((dot(weights, weights) * dot(residuals, residuals)) / freedom),
    robustStandardError: Math.sqrt((dot(scores, scores) * residuals.length) / freedom),
  };
}

export function combination(columns: number[][], coefficients: number[]): number[] {
  const result = columns[0].map(() => 0);
  columns.forEach((column, k) => {
    for (let i = 0; i < column.length; i++) result[i] += coefficients[k] * column[i];
  });
  return result;
}
