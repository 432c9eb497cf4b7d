import type { SparseRow } from './vectors';

/** Vectors have every variable, and those left out of the matrix get zero. */
export type Solve = (rightSide: Float64Array) => Float64Array;

/** It shares its matrix's memory, and holds until that is changed or factored again. */
export interface Factorisation {
  isPositiveDefinite: boolean;
  /** Of use only if it is. */
  solve: Solve;
}

/** A symmetric matrix over some of the variables, added up term by term, whatever its storage. */
export interface SymmetricMatrix {
  readonly size: number;
  /** Roughly the work done on it since it was last cleared, for budgets that are repeatable. */
  readonly operations: number;
  clear(): void;
  /** Adds to the entry (i, j) and its mirror image. */
  readonly add: (i: number, j: number, value: number) => void;
  /** Adds `weight·row·rowᵀ`. */
  addOuter(row: SparseRow, weight: number): void;
  /** Factors the matrix plus `shift` on its diagonal. */
  factor(shift?: number): Factorisation;
}

/** A matrix that needs more than this holds numbers that are not finite. */
const LARGEST_SHIFT = 1e30;

/** Inertia correction: the first shift, from `from` upwards in tens, that makes the matrix positive definite. */
export function correctInertia(matrix: SymmetricMatrix, from: number): { solve: Solve; shift: number } | undefined {
  for (let shift = from; shift < LARGEST_SHIFT; shift *= 10) {
    const { isPositiveDefinite, solve } = matrix.factor(shift);
    if (isPositiveDefinite) return { solve, shift };
  }
  return undefined;
}
