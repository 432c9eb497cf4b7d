import { lazily } from '../support/memo';
import { best, indices } from '../support/numbers';
import { provesInfeasible } from '../optimize/feasibility';
import { Effort } from '../optimize/problem';
import { branchNlp, naturalResiduals, nearestBranch, sidesOf, type Branch } from './branches';
import { improves, type Candidate, type Incumbent, type Outcome } from './candidate';
import { Convexity } from './convexity';
import { Finisher } from './finishing';
import type { LocalSearch } from './local-search';

/** What a node's parent showed about the objective. */
interface Bound {
  /** From the interior-point method: good enough to order and prune the nodes, but no proof. */
  estimate: number;
  /** The parent's convex relaxation solved to full precision, which is a proof. */
  exact?: () => Candidate | undefined;
}

interface Node {
  branch: Branch;
  start: Float64Array;
  bound: Bound;
}

/** A relaxation's estimate is good to about this share of the objective's scale. */
const BOUND_ACCURACY = 1e-7;
/** A node starts from its parent's answer, which is neither a cold start nor nearly optimal. */
const FIRST_BARRIER = 0.01;
/** A relaxation whose pairs all miss by less than this points to a branch that is worth solving at once. */
const NEARLY_COMPLEMENTARY = 1e-4;

/**
 * Decides the pairs one at a time, best bound first. It has a proof only while every node that it closes is a convex
 * program solved to full precision, or has a certificate of infeasibility. After that, its bounds only guide the search.
 */
export class BranchAndBound {
  private readonly open: Node[];
  private readonly convexity: Convexity;
  /** Checking a bound is not searching, so it has its own count of work. */
  private readonly checker: Finisher;
  /** Once false, no proof can follow. */
  isRigorous = true;

  constructor(
    private readonly search: LocalSearch,
    private readonly incumbent: Incumbent,
    start: Float64Array,
  ) {
    const { mpec, sizes } = search;
    const root = mpec.pairs.map(({ variable }) =>
      sidesOf(mpec, variable).length === 1 ? sidesOf(mpec, variable)[0] : 'open',
    );
    this.open = [{ branch: root, start, bound: { estimate: -Infinity } }];
    this.convexity = new Convexity(mpec, sizes);
    this.checker = new Finisher(mpec, sizes, new Effort());
  }

  /** No feasible point is better than the incumbent; without one, no point is feasible. */
  get hasProof(): boolean {
    return this.open.length === 0 && this.isRigorous;
  }

  /** Tells whether a node was left to explore. */
  step(): boolean {
    const node = best(this.open, ({ bound }) => -bound.estimate);
    if (!node) return false;
    this.open.splice(this.open.indexOf(node), 1);
    if (this.canPrune(node.bound)) return true;

    const { mpec } = this.search;
    const undecided = indices(mpec.pairs.length).filter(
      (i) => node.branch[i] === 'open' && sidesOf(mpec, mpec.pairs[i].variable).length > 1,
    );
    if (undecided.length === 0) this.solveLeaf(node);
    else this.relaxAndSplit(node, undecided);
    return true;
  }

  private canPrune({ estimate, exact }: Bound): boolean {
    if (!this.looksNoBetter(estimate)) return false;
    if (!this.isRigorous) return true;
    const relaxed = exact?.();
    return relaxed?.isExact === true && !improves(relaxed, this.incumbent.best);
  }

  private looksNoBetter(objective: number): boolean {
    const { best: known } = this.incumbent;
    return known !== undefined && objective >= known.objective - BOUND_ACCURACY * known.scale;
  }

  private solveLeaf({ branch, start }: Node): void {
    const { search, incumbent } = this;
    const isExact = (own: Outcome): boolean => own.status === 'found' && own.point.isExact;
    const { best: known } = incumbent;
    // An exact point of a convex program is its optimum, so solving it again would show nothing new.
    const isKnown = known?.isExact === true && known.branch.every((side, i) => side === branch[i]);
    if (isKnown && this.convexity.onBranch(branch).isConvex) return;
    const outcome = search.onBranch(branch, start);
    const isUnsettled = !isExact(outcome) && outcome.status !== 'unbounded';
    if (isUnsettled && this.isRigorous && this.isProvedInfeasible(branch, start)) return;
    const isWorthRetrying = isUnsettled && (this.isRigorous || !incumbent.best?.isExact);
    const outcomes = isWorthRetrying ? [outcome, search.fromRestored(branch, start)] : [outcome];
    for (const own of outcomes) incumbent.offer(search.descend(own));
    this.isRigorous &&= outcomes.some(isExact) && this.convexity.onBranch(branch).isConvex;
  }

  private relaxAndSplit(node: Node, undecided: number[]): void {
    const { search } = this;
    const { mpec } = search;
    const { hasConvexRegion, isConvex } = this.convexity.onBranch(node.branch);
    const { end, near, scale } = search.followBranch(node.branch, node.start, FIRST_BARRIER);
    if (end.stop === 'infeasible') {
      if (this.isRigorous && this.isProvedInfeasible(node.branch, near.x)) return;
      this.isRigorous &&= hasConvexRegion;
      // Without a certificate the set may only be thin, which a leaf can find out.
      if (!this.isRigorous && this.incumbent.best?.isExact) return;
    }

    const hasConverged = end.stop === 'converged';
    const start = hasConverged ? near.x : node.start;
    const scaled = search.scaledAt(start);
    const x = scaled.toScaled(start);
    const residuals = naturalResiduals(mpec, scaled, x);
    const pair = best(undecided, (i) => residuals[i]) ?? undecided[0];
    const estimate = end.objective * scale;
    if (hasConverged && residuals[pair] < NEARLY_COMPLEMENTARY && !this.looksNoBetter(estimate))
      this.incumbent.offer(search.descend(search.onBranch(nearestBranch(mpec, scaled, x), start, near.multipliers)));

    // A quadratic that is not convex yet often is once more pairs are decided, so its bound is not used.
    const isUsed = hasConverged && (isConvex || !hasConvexRegion || mpec.degrees[0] > 2);
    this.isRigorous &&= !isUsed || isConvex;
    const bound = isUsed ? { estimate, exact: lazily(() => this.checker.finish(node.branch, near)) } : node.bound;
    for (const side of sidesOf(mpec, mpec.pairs[pair].variable))
      this.open.push({ branch: node.branch.with(pair, side), start, bound });
  }

  private isProvedInfeasible(branch: Branch, near: Float64Array): boolean {
    const scaled = this.search.scaledAt(near);
    const nlp = branchNlp(this.search.mpec, scaled, branch);
    return provesInfeasible(nlp, this.convexity.convexInequalities(branch), scaled.toScaled(near));
  }
}
