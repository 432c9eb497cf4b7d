import { Matrix, QrDecomposition, inverse } from 'ml-matrix';
import { InputError } from '../support/errors';
import { dot, indices } from '../support/numbers';
import { quoted } from '../support/suggest';
import type { Regressor } from '../tables/series';

/** Least squares on some regressors, by a QR factorisation of their columns scaled to length one. */
export class Regression {
  private readonly qr: QrDecomposition;
  private readonly lengths: number[];

  constructor(
    private readonly regressors: Regressor[],
    advice = 'Leave it out.',
  ) {
    this.lengths = regressors.map(({ values }) => Math.sqrt(dot(values, values)) || 1);
    this.qr = new QrDecomposition(
      new Matrix(regressors.map(({ values }, k) => values.map((value) => value / this.lengths[k]))).transpose(),
    );
    const redundant = this.qr.upperTriangularMatrix.diag().findIndex((pivot) => !(Math.abs(pivot) > 1e-9));
    if (redundant >= 0)
      throw InputError.at(
        [],
        `${quoted(regressors[redundant].name)} never varies, or is a combination of the other columns, so its effect cannot be told apart. ${advice}`,
      );
  }

  coefficients(outcome: number[]): number[] {
    return this.qr
      .solve(Matrix.columnVector(outcome))
      .to1DArray()
      .map((value, k) => value / this.lengths[k]);
  }

  fitted(outcome: number[]): number[] {
    return predict(this.regressors, this.coefficients(outcome));
  }

  /** Classical errors for each coefficient, and White's (HC1), which allow the residuals' variance to differ. */
  standardErrors(residuals: number[]): { classical: number[]; robust: number[] } {
    const { regressors, lengths } = this;
    const freedom = residuals.length - regressors.length;
    const root = inverse(this.qr.upperTriangularMatrix);
    const bread = root.mmul(root.transpose());
    const columns = indices(regressors.length);
    const influence = (k: number): number[] =>
      predict(
        regressors,
        columns.map((l) => bread.get(k, l) / (lengths[k] * lengths[l])),
      );
    return {
      classical: columns.map((k) => Math.sqrt((bread.get(k, k) * dot(residuals, residuals)) / freedom) / lengths[k]),
      robust: columns.map((k) => {
        const scores = influence(k).map((weight, i) => weight * residuals[i]);
        return Math.sqrt((dot(scores, scores) * residuals.length) / freedom);
      }),
    };
  }
}

export function predict(regressors: Regressor[], coefficients: number[]): number[] {
  return regressors[0].values.map((_, i) =>
    regressors.reduce((total, { values }, k) => total + coefficients[k] * values[i], 0),
  );
}
