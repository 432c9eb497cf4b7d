import { lazily, memoised } from '../support/memo';
import { indices, maxAbs } from '../support/numbers';
import { unitRow, type SparseRow } from '../linear/vectors';
import { isConvexAlong, isConvexEverywhere, type Entries } from '../optimize/curvature';
import { inequalitiesOf, type ConvexInequalities, type Inequality } from '../optimize/feasibility';
import { Scaled, type Sizes } from '../optimize/scaling';
import { affordable } from './affordable';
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
    if (rows.some((r) => r > 0 && this.mpec.degrees[nlp.rows[r].source] > (nlp.isEquality[r] ? 1 : 2)))
      return { hasConvexRegion: false, isConvex: false };
    const isConvex = this.convexityTest(nlp, x);
    const isConvexRow = (row: number): boolean => isConvex({ row, sign: 1 });
    const hasConvexRegion = rows.slice(1).every(isConvexRow);
    return { hasConvexRegion, isConvex: hasConvexRegion && isConvexRow(0) };
  }

  /** Among the first `count` functions. The convex half of a quadratic equality is one too. */
  convexInequalities(branch: Branch, count = Infinity): ConvexInequalities {
    const { nlp, x } = this.programOn(branch);
    const all = inequalitiesOf(nlp).filter(({ row }) => row < count);
    const isAffine = ({ row }: Inequality): boolean => this.mpec.degrees[nlp.rows[row].source] === 1;
    const isConvex = this.convexityTest(nlp, x, count);
    return { affine: all.filter(isAffine), curved: all.filter((own) => !isAffine(own) && isConvex(own)) };
  }

  /** Along the fixed variables, and the affine equalities among the first `count` functions. */
  private convexityTest(nlp: BranchNlp, x: Float64Array, count = Infinity): (inequality: Inequality) => boolean {
    const { degrees } = this.mpec;
    const derivatives = lazily(() => nlp.derivatives(x));
    const along = lazily(() => [
      ...derivatives().rows.filter((_, r) => r < count && nlp.isEquality[r] && degrees[nlp.rows[r].source] === 1),
      ...fixedVariables(nlp),
    ]);
    let testsLeft = affordable('tasks', this.mpec);
    const isConvexOnBranch = ({ row, sign }: Inequality): boolean => {
      if (testsLeft-- <= 0) return false;
      const weights = nlp.rows.map((_, r) => (r === row ? sign : 0));
      return isConvexAlong(derivatives(), weights, along(), nlp.lower.length);
    };
    return ({ row, sign }) => {
      const { source, factor } = nlp.rows[row];
      if (degrees[source] !== 2) return degrees[source] === 1;
      const isConvex = this.isConvexAlone(Math.sign(sign * factor))(source) || isConvexOnBranch({ row, sign });
      return isConvex && !this.hasLostTerm(source);
    };
  }

  /** In natural sizes, since the units of a point far from them can make one variable's curvature hide another's. */
  private programOn(branch: Branch): { nlp: BranchNlp; x: Float64Array } {
    const scaled = this.scaled();
    return { nlp: branchNlp(this.mpec, scaled, branch), x: scaled.toScaled(this.sizes.variables) };
  }

  private readonly scaled = lazily(() => new Scaled(this.mpec, this.sizes, this.sizes.variables));
  private readonly lostTermTest = lazily(() => lostTermTest(this.mpec, this.sizes));
  private readonly hasLostTerm = memoised((row: number) => this.lostTermTest()(row));

  /** By function, for the quadratics. */
  private readonly hessians = lazily(() => {
    const { degrees } = this.mpec;
    const hessians = degrees.map((): Entries => []);
    const scaled = this.scaled();
    scaled.derivatives(scaled.toScaled(this.sizes.variables)).forEachHessianEntry(
      degrees.map((degree) => (degree === 2 ? 1 : 0)),
      (i, j, value, row) => hessians[row].push([i, j, value]),
    );
    return hessians;
  });

  private readonly isConvexAlone = memoised((sign: number) =>
    memoised((row: number) => isConvexEverywhere(this.hessians()[row], sign)),
  );
}

/** In the quadratic 1e17·(x − y)² − (x + y)², rounding drops the second term from the derivatives, and it looks convex. */
export function lostTermTest(mpec: Mpec, sizes: Sizes): (row: number) => boolean {
  const everywhere = { lower: mpec.lower.map(() => -Infinity), upper: mpec.upper.map(() => Infinity) };
  const draw = otherStarts(everywhere, sizes);
  const points = indices(PROBES).map(() => mpec.termsAt(draw(sizes.variables)));
  return (row) => {
    if (mpec.degrees[row] !== 2) return false;
    const probes = points.map((termsOf) => termsOf(row));
    const largest = probes[0].map((_, k) => maxAbs(probes.map((terms) => terms[k])));
    const least = LOST_TERM * maxAbs(largest);
    return largest.some((size) => size > 0 && size < least);
  };
}

function fixedVariables({ lower, upper }: BranchNlp): SparseRow[] {
  return indices(lower.length)
    .filter((j) => lower[j] === upper[j])
    .map((j) => unitRow(j));
}
