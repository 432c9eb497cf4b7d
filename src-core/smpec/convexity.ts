import { lazily, memoised } from '../support/memo';
import { indices, maxAbs } from '../support/numbers';
import { unitRow, type SparseRow } from '../linear/vectors';
import { negativeCurvatureDirection } from '../optimize/curvature';
import { inequalitiesOf, type ConvexInequalities, type Inequality } from '../optimize/feasibility';
import type { Derivatives } from '../optimize/problem';
import { Scaled, type Sizes } from '../optimize/scaling';
import { branchNlp, type Branch, type BranchNlp } from './branches';
import type { Mpec } from './compile';
import { otherStarts } from './starts';

/** A term below this share of the largest leaves too few digits in the derivatives for a proof to rest on. */
const LOST_TERM = 1e-12;
/** A term can be small at one random point by chance, but hardly at all of these. */
const PROBES = 3;

/** What constant second derivatives can show: which functions are affine, and which are convex quadratics. */
export class Convexity {
  constructor(
    private readonly mpec: Mpec,
    private readonly sizes: Sizes,
  ) {}

  /** Affine equalities, and quadratics that are convex along them. */
  onBranch(branch: Branch): { hasConvexRegion: boolean; isConvex: boolean } {
    const { nlp, x } = this.programOn(branch);
    const rows = indices(nlp.isEquality.length);
    if (rows.some((r) => r > 0 && this.mpec.degrees[nlp.sources[r]] > (nlp.isEquality[r] ? 1 : 2)))
      return { hasConvexRegion: false, isConvex: false };
    const derivatives = nlp.derivatives(x);
    const equalities = [...derivatives.rows.filter((_, r) => nlp.isEquality[r]), ...fixedVariables(nlp)];
    const isConvexRow = (row: number): boolean => this.isConvex(nlp, derivatives, { row, sign: 1 }, equalities);
    const hasConvexRegion = rows.slice(1).every(isConvexRow);
    return { hasConvexRegion, isConvex: hasConvexRegion && isConvexRow(0) };
  }

  /** Among the first `count` functions. The convex half of a quadratic equality is one too. */
  convexInequalities(branch: Branch, count = Infinity): ConvexInequalities {
    const { nlp, x } = this.programOn(branch);
    const derivatives = nlp.derivatives(x);
    const all = inequalitiesOf(nlp).filter(({ row }) => row < count);
    const isAffine = ({ row }: Inequality): boolean => this.mpec.degrees[nlp.sources[row]] === 1;
    const affine = all.filter(isAffine);
    const along = [
      ...affine.filter(({ sign }) => sign < 0).map(({ row }) => derivatives.rows[row]),
      ...fixedVariables(nlp),
    ];
    return { affine, curved: all.filter((own) => !isAffine(own) && this.isConvex(nlp, derivatives, own, along)) };
  }

  private isConvex(nlp: BranchNlp, derivatives: Derivatives, { row, sign }: Inequality, along: SparseRow[]): boolean {
    const source = nlp.sources[row];
    const degree = this.mpec.degrees[source];
    if (degree !== 2) return degree === 1;
    const weights = nlp.sources.map((_, r) => (r === row ? sign : 0));
    return !negativeCurvatureDirection(derivatives, weights, along, nlp.lower.length, 0) && !this.hasLostTerm(source);
  }

  /** In natural sizes, since the units of a point far from them can make one variable's curvature hide another's. */
  private programOn(branch: Branch): { nlp: BranchNlp; x: Float64Array } {
    const scaled = this.scaled();
    return { nlp: branchNlp(this.mpec, scaled, branch), x: scaled.toScaled(this.sizes.variables) };
  }

  private readonly scaled = lazily(() => new Scaled(this.mpec, this.sizes, this.sizes.variables));
  private readonly hasLostTerm = memoised((row: number) => hasLostTerm(this.mpec, this.sizes, row));
}

/** In the quadratic 1e17·(x − y)² − (x + y)², rounding drops the second term from the derivatives, and it looks convex. */
export function hasLostTerm(mpec: Mpec, sizes: Sizes, row: number): boolean {
  if (mpec.degrees[row] !== 2) return false;
  const everywhere = { lower: mpec.lower.map(() => -Infinity), upper: mpec.upper.map(() => Infinity) };
  const draw = otherStarts(everywhere, sizes, 1);
  const probes = indices(PROBES).map(() => mpec.terms(row, draw(sizes.variables)));
  const largest = probes[0].map((_, k) => maxAbs(probes.map((terms) => terms[k])));
  const least = LOST_TERM * maxAbs(largest);
  return largest.some((size) => size > 0 && size < least);
}

function fixedVariables({ lower, upper }: BranchNlp): SparseRow[] {
  return indices(lower.length)
    .filter((j) => lower[j] === upper[j])
    .map((j) => unitRow(j));
}
