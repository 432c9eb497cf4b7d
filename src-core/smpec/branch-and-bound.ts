import { best, indices } from '../support/numbers';
import { negativeCurvatureDirection } from '../optimize/curvature';
import { unitRow } from '../linear/vectors';
import { branchNlp, naturalResiduals, nearestBranch, sidesOf, type Branch } from './branches';
import type { Incumbent } from './candidate';
import type { LocalSearch } from './local-search';

interface Node {
  branch: Branch;
  start: Float64Array;
  bound: number;
}

/** A relaxation's value is known to about this share of the objective's scale. */
const BOUND_ACCURACY = 1e-7;
/** A node starts from its parent's answer, which is neither a cold start nor nearly optimal. */
const FIRST_BARRIER = 0.01;
/** A relaxation whose pairs all miss by less than this points to a branch that is worth solving at once. */
const NEARLY_COMPLEMENTARY = 1e-4;

/**
 * Decides the pairs one at a time, best bound first. Where a node's program is convex its bound is a
 * proof; elsewhere it only guides the search.
 */
export class BranchAndBound {
  private readonly open: Node[];
  private isRigorous = true;
  /** Some branch could be neither solved nor ruled out. */
  hasFailures = false;

  constructor(
    private readonly search: LocalSearch,
    private readonly incumbent: Incumbent,
    start: Float64Array,
  ) {
    const { mpec } = search;
    const root = mpec.pairs.map(({ variable }) =>
      sidesOf(mpec, variable).length === 1 ? sidesOf(mpec, variable)[0] : 'open',
    );
    this.open = [{ branch: root, start, bound: -Infinity }];
  }

  get isFinished(): boolean {
    return this.open.length === 0;
  }

  /** No feasible point is better than the incumbent; without one, no point is feasible. */
  get hasProof(): boolean {
    return this.isFinished && this.isRigorous;
  }

  /** Tells whether a node was left to explore. */
  step(): boolean {
    const node = best(this.open, ({ bound }) => -bound);
    if (!node) return false;
    this.open.splice(this.open.indexOf(node), 1);
    if (!this.cannotImprove(node.bound)) this.explore(node);
    return true;
  }

  private explore(node: Node): void {
    const { search } = this;
    const { mpec } = search;
    const undecided = indices(mpec.pairs.length).filter(
      (i) => node.branch[i] === 'open' && sidesOf(mpec, mpec.pairs[i].variable).length > 1,
    );
    const { hasConvexRegion, isConvex } = this.convexity(node);
    if (undecided.length === 0) {
      const outcome = search.onBranch(node.branch, node.start);
      this.incumbent.offer(search.descend(outcome));
      this.hasFailures ||= outcome.status === 'failed';
      this.isRigorous &&=
        outcome.status === 'infeasible'
          ? hasConvexRegion
          : isConvex && outcome.status === 'found' && outcome.point.isExact;
      return;
    }

    const { end, near, scale } = search.followBranch(node.branch, node.start, FIRST_BARRIER);
    if (end.stop === 'infeasible') {
      this.isRigorous &&= hasConvexRegion;
      return;
    }
    const hasConverged = end.stop === 'converged';
    const start = hasConverged ? near.x : node.start;
    const scaled = search.scaledAt(start);
    const x = scaled.toScaled(start);
    const gaps = naturalResiduals(mpec, scaled, x, scaled.values(x));
    const pair = best(undecided, (i) => gaps[i]) ?? undecided[0];
    // A quadratic that is not convex yet often is once more pairs are decided, so its bound is not used.
    const isTrusted = hasConverged && (isConvex || !hasConvexRegion || mpec.degrees[0] > 2);
    const bound = isTrusted ? end.objective * scale : node.bound;
    this.isRigorous &&= !isTrusted || isConvex;

    if (hasConverged && gaps[pair] < NEARLY_COMPLEMENTARY && !this.cannotImprove(end.objective * scale)) {
      const outcome = search.onBranch(nearestBranch(mpec, scaled, x), start, near.multipliers);
      this.incumbent.offer(search.descend(outcome));
    }
    for (const side of sidesOf(mpec, mpec.pairs[pair].variable)) {
      this.open.push({ branch: node.branch.map((old, i) => (i === pair ? side : old)), start, bound });
    }
  }

  private cannotImprove(bound: number): boolean {
    const { best: known } = this.incumbent;
    return known !== undefined && bound >= known.objective - BOUND_ACCURACY * known.scale;
  }

  /** Only what constant second derivatives can show: affine equalities, and quadratics convex along them. */
  private convexity({ branch, start }: Node): { hasConvexRegion: boolean; isConvex: boolean } {
    const { mpec } = this.search;
    const scaled = this.search.scaledAt(start);
    const nlp = branchNlp(mpec, scaled, branch);
    const x = scaled.toScaled(start);
    const rows = indices(nlp.isEquality.length);
    const only = (row: number): number[] => rows.map((r) => (r === row ? 1 : 0));
    const degrees = nlp.sources.map((source) => mpec.degrees[source]);
    if (rows.some((r) => r > 0 && degrees[r] > (nlp.isEquality[r] ? 1 : 2)))
      return { hasConvexRegion: false, isConvex: false };

    const derivatives = nlp.derivatives(x);
    const equalityGradients = [
      ...derivatives.rows.filter((_, r) => nlp.isEquality[r]),
      ...indices(x.length)
        .filter((j) => nlp.lower[j] === nlp.upper[j])
        .map((j) => unitRow(j)),
    ];
    const isConvexRow = (r: number): boolean =>
      degrees[r] === 1 ||
      (degrees[r] === 2 && !negativeCurvatureDirection(derivatives, only(r), equalityGradients, x.length));
    const hasConvexRegion = rows.slice(1).every(isConvexRow);
    return { hasConvexRegion, isConvex: hasConvexRegion && isConvexRow(0) };
  }
}
