import { DenseMatrix } from './dense';
import type { SymmetricMatrix } from './factorisation';
import { isLarge } from './size';
import { SparseMatrix } from './sparse';

/** An empty matrix over some of `dimension` variables, stored as suits its size. */
export function matrixOver(variables: readonly number[], dimension: number): SymmetricMatrix {
  return isLarge(variables.length) ? new SparseMatrix(variables, dimension) : new DenseMatrix(variables, dimension);
}
