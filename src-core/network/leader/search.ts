import { maxAbs } from '../../support/numbers';
import { FollowerSolver } from '../followers/response';
import type { NetworkProblem } from '../problem';
import type { NetworkState } from '../states';
import { Ascent } from './ascent';
import { STATIONARITY_TOLERANCE, type Goal, type LocalMaximum } from './barrier-method';
import { branchAndBound, type Proof } from './branch-and-bound';
import { allPaths, cheapestPaths, type Path } from './paths';
import { profitablePaths } from './pricing';
import { relax } from './relaxation';
import { peaksAlong } from './scan';
import { solutionAt, type LeaderSolution } from './solution';
import { centreOf, GOLDEN, scaledStart, scatteredStart } from './starts';
import { LeaderVariables, type Plan } from './variables';

/**
 * The first smoothing of an ascent. The less it is, the closer the ascent stays to its start: `cold` forgets the start,
 * `restart` keeps to its basin, `warm` is for the answer to a similar problem and `polish` for nearly the answer
 * itself.
 */
const SMOOTHING = { cold: 0.05, restart: 0.01, warm: 2e-3, polish: 4e-4 };
/** The scaled error in a maximum's position: for an answer, and for telling which of two maxima is higher. */
const ACCURACY = { fine: 1e-9, rough: 1e-3 };
/** An ascent's estimated error is slight beside a move between samples if it is this share of it. */
const SHARE_OF_MOVE = 3e-4;
/** With more states than twice this, the multistart runs on this many, and only its best plan is refined on all. */
const PILOT_STATES = 48;
/** Operations for each unit of effort. Where the first ascent is large, the first unit buys that ascent alone. */
const BUDGET = { proof: 3e8, bound: 6e7, starts: 5e7, scans: 1e8, largeAscent: 2e9 };
/** Further starts for each unit of effort. Between these, the budget decides. */
const STARTS = { fewest: 2, most: 16 };
/** Two peaks are apart in a market if the leader's sales there differ by this share of their scale. */
const APART = 0.01;
/** The share of turnover by which a rough maximum must beat the incumbent. */
const ROUGH_MARGIN = 1e-8;
/** The followers' variables, over all states, up to which a bound is sought at each unit of effort. */
const MOST_BOUNDED = 20_000;
const MOST_PRICING_ROUNDS = 30;

/**
 * The leader's best plan: local ascent, then branch and bound, and a multistart where that proves nothing. Given a plan
 * that is `near`, only the local maximum beside it is found. Nothing if no ascent found a maximum.
 */
export function bestPlan(problem: NetworkProblem, effort: number, near?: Plan): LeaderSolution | undefined {
  const { states } = problem.sampled;
  const start = near ?? (states.length > 2 * PILOT_STATES ? pilotPlan(problem, effort) : undefined);
  const search = new Search(problem, states, start?.paths);
  if (start) search.resumeFrom(start, near !== undefined && states.length > 1);
  if (!search.incumbent) search.ascendFromCentre();
  search.generateColumns();
  if (near) return search.incumbent;
  const proof = search.prove(effort);
  if (!proof?.().isComplete && !start) search.multistart(effort);
  search.retryUntilConverged();
  return search.incumbent && { ...search.incumbent, proof: proof?.(), hasGaps: search.followers.hasFailed };
}

function pilotPlan(problem: NetworkProblem, effort: number): Plan | undefined {
  const search = new Search(problem, stratifiedSample(problem.sampled.states));
  search.ascendFromCentre();
  search.generateColumns();
  search.multistart(effort);
  return search.incumbent?.plan;
}

/**
 * One state from each stratum of equal probability. The offsets vary, so that no cycle in a table of hours is in step
 * with them.
 */
function stratifiedSample(states: readonly NetworkState[]): NetworkState[] {
  let [state, passed] = [0, states[0].probability];
  return Array.from({ length: PILOT_STATES }, (_, k) => {
    const level = (k + (((k + 1) * GOLDEN) % 1)) / PILOT_STATES;
    while (passed < level && state < states.length - 1) passed += states[++state].probability;
    return { ...states[state], probability: 1 / PILOT_STATES };
  });
}

/** The steps of the search, each of which may improve the incumbent. */
class Search {
  incumbent: LeaderSolution | undefined;
  readonly followers: FollowerSolver;
  private readonly hasAllPaths: boolean;
  private variables: LeaderVariables;
  private ascent: Ascent;
  /** The incumbent's local maximum, unless paths have been added since it was found. */
  private maximum: LocalMaximum | undefined;
  /** The leader's plans in some of the relaxations that branch and bound solved. */
  private relaxedPoints: Float64Array[] = [];

  constructor(
    private readonly problem: NetworkProblem,
    states: readonly NetworkState[],
    knownPaths?: Path[],
  ) {
    const { routeGraph, conditions, sampled, leaderSources } = problem;
    const costs = sampled.expectedShippingCosts;
    const all = allPaths(routeGraph, leaderSources, costs);
    this.hasAllPaths = all !== undefined;
    this.followers = new FollowerSolver(conditions, states);
    const paths = all ?? knownPaths ?? cheapestPaths(routeGraph, leaderSources, (route) => costs[route]);
    this.variables = new LeaderVariables(conditions.layout, sampled, paths);
    this.ascent = new Ascent(this.variables, this.followers, this.problem.sampled);
  }

  /** While paths may still be missing, a rough maximum is enough to price them. */
  ascendFromCentre(): void {
    const accuracy = this.hasAllPaths ? ACCURACY.fine : ACCURACY.rough;
    this.ascend(centreOf(this.variables), SMOOTHING.cold, accuracy);
    this.generateColumns(ACCURACY.rough);
    if (this.incumbent && !this.hasAllPaths) this.ascendFrom(this.incumbent.plan, SMOOTHING.polish);
  }

  ascendFrom(plan: Plan, smoothing: number, accuracy = ACCURACY.fine): void {
    this.ascend(this.variables.pointOf(plan), smoothing, accuracy);
  }

  /**
   * From a plan made on another sample. If that lay on a follower's threshold, it may now lie just past it. Where the
   * move between the samples `isError`, as of a quadrature, the ascent ends once its own is slight beside that.
   */
  resumeFrom(plan: Plan, isError: boolean): void {
    const { variableScales, firstPath } = this.variables;
    const start = this.variables.pointOf(plan);
    const isEnough = ({ point, error }: LocalMaximum): boolean => {
      const move = maxAbs(point.subarray(0, firstPath).map((value, j) => (value - start[j]) / variableScales[j]));
      return isError && error <= Math.min(STATIONARITY_TOLERANCE / 2, SHARE_OF_MOVE * move);
    };
    this.ascend(start, SMOOTHING.warm, ACCURACY.fine, isEnough);
    if (!this.followers.hasConvexKinks) return;
    const lower = scaledStart(this.variables, start, () => 0.8);
    this.ascend(lower, SMOOTHING.warm, ACCURACY.fine);
  }

  /** An ascent that did not converge often does from another smoothing. */
  retryUntilConverged(): void {
    for (const smoothing of [SMOOTHING.warm, SMOOTHING.restart, SMOOTHING.polish])
      if (this.incumbent && this.incumbent.maximum.error > STATIONARITY_TOLERANCE)
        this.ascendFrom(this.incumbent.plan, smoothing);
  }

  /** Rough ascents from other starts while the budget lasts. Only one that beats the incumbent is polished. */
  multistart(effort: number): void {
    const { conditions } = this.problem;
    const spent = conditions.work;
    const owed = STARTS.fewest * (spent <= BUDGET.largeAscent ? effort : effort - 1);
    // The work before the first start tells what another will cost.
    const canAfford = (start: number): boolean =>
      start <= effort * STARTS.most && conditions.work + spent / start <= effort * BUDGET.starts;
    const original = this.incumbent;
    const peaks = this.maximum ? [this.maximum.point] : [];
    for (let start = 1; start <= owed || canAfford(start); start++) {
      const [point, smoothing] = this.startNumbered(start);
      this.polishingGains(() => {
        for (const found of this.ascent.from(point, { smoothing, accuracy: ACCURACY.rough })) {
          if (peaks.every((peak) => this.marketsApart(peak, found.point) > 0)) {
            peaks.push(found.point);
            this.relink(found.point);
          }
          this.consider(found, ROUGH_MARGIN);
        }
      });
    }
    if (spent * conditions.layout.markets <= effort * BUDGET.scans) this.scan();
    if (this.incumbent !== original) this.generateColumns();
  }

  /** Column generation, where the paths are too many to list: adds those that would pay, and ascends again, until none would. */
  generateColumns(accuracy = ACCURACY.fine): void {
    for (let round = 0; !this.hasAllPaths && this.incumbent && this.maximum; round++) {
      const columns = profitablePaths(this.problem, this.variables, this.maximum, round);
      if (columns.length === 0) return;
      if (round === MOST_PRICING_ROUNDS) {
        this.incumbent.mayLackPaths = true;
        return;
      }
      this.addPaths(columns);
      this.ascendFrom(this.incumbent.plan, SMOOTHING.warm, accuracy);
    }
  }

  /** An upper bound on the profit, where the problem has a convex relaxation of a size that can be solved. */
  prove(effort: number): (() => Proof) | undefined {
    const { conditions, states } = this.followers;
    const isAffordable = conditions.layout.size * states.length <= Math.max(1, effort) * MOST_BOUNDED;
    const relaxation = this.hasAllPaths && this.incumbent && isAffordable && relax(this.variables, conditions, states);
    if (!relaxation) return undefined;
    const tree = branchAndBound(
      relaxation,
      { profit: () => this.incumbent?.profit ?? -Infinity, offer: (point) => this.considerRelaxed(point) },
      { toFinish: effort * BUDGET.proof, toTighten: effort * BUDGET.bound + Math.max(0, effort - 1) * BUDGET.proof },
    );
    this.relaxedPoints = tree?.points.map((point) => this.unscaled(point)) ?? [];
    return tree?.proof;
  }

  private addPaths(added: readonly Path[]): void {
    const { layout, paths } = this.variables;
    this.variables = new LeaderVariables(layout, this.problem.sampled, [...paths, ...added]);
    this.ascent = new Ascent(this.variables, this.followers, this.problem.sampled);
    this.maximum = undefined;
  }

  private ascend(start: Float64Array, smoothing: number, accuracy: number, isEnough?: Goal['isEnough']): void {
    for (const maximum of this.ascent.from(start, { smoothing, accuracy, isEnough }))
      this.consider(maximum, accuracy < ACCURACY.rough ? undefined : ROUGH_MARGIN);
  }

  private polishingGains(searchRoughly: () => void): void {
    const before = this.incumbent;
    searchRoughly();
    if (this.incumbent && this.incumbent !== before) this.ascendFrom(this.incumbent.plan, SMOOTHING.polish);
  }

  /** Looks along the sales in each market in turn, and ascends from the other peaks there. */
  private scan(): void {
    const { variables, followers } = this;
    for (let market = 0; market < variables.layout.markets; market++)
      this.polishingGains(() => {
        const peaks = this.incumbent ? peaksAlong(market, this.incumbent.plan, variables, followers) : [];
        for (const point of peaks) this.ascend(point, SMOOTHING.polish, ACCURACY.rough);
      });
  }

  /** With its first smoothing: the relaxations' points, the incumbent from above and from below, then scattered ones. */
  private startNumbered(start: number): [Float64Array, number] {
    const { variables, incumbent, relaxedPoints } = this;
    const k = start - relaxedPoints.length;
    if (k <= 0) return [relaxedPoints[start - 1], SMOOTHING.warm];
    const known = incumbent && variables.pointOf(incumbent.plan);
    if (known && k <= 2) return [scaledStart(variables, known, () => (k === 1 ? 2 : 0.3)), SMOOTHING.warm];
    return [scatteredStart(variables, known, k), [SMOOTHING.warm, SMOOTHING.restart, SMOOTHING.polish][k % 3]];
  }

  /**
   * Path relinking. Halfway between two peaks of like width the profit rises towards the higher. That holds in each
   * region on its own, so one ascent from there can take the better parts of the incumbent and of another peak.
   */
  private relink(peak: Float64Array): void {
    const known = this.incumbent && this.variables.pointOf(this.incumbent.plan);
    if (!known || this.marketsApart(known, peak) < 2) return;
    const halfway = known.map((value, j) => (value + peak[j]) / 2);
    this.ascend(halfway, SMOOTHING.warm, ACCURACY.rough);
  }

  private marketsApart(one: Float64Array, other: Float64Array): number {
    const { rows, layout, variableScales } = this.variables;
    return rows.filter((row, j) => row < layout.markets && Math.abs(one[j] - other[j]) > APART * variableScales[j])
      .length;
  }

  private unscaled(scaled: Float64Array): Float64Array {
    const { variables } = this;
    return variables.repaired(Float64Array.from(variables.variableScales, (scale, j) => scale * scaled[j]));
  }

  /** Polishes a point that branch and bound found. A maximum so narrow that smoothing levels it is kept as it was found. */
  private considerRelaxed(scaled: Float64Array): void {
    const { variables, incumbent: before } = this;
    const point = this.unscaled(scaled);
    this.ascendFrom(variables.planAt(point), SMOOTHING.polish);
    if (this.incumbent === before && this.maximum)
      this.consider({ ...this.maximum, point, lastStage: undefined, error: 0, hasOnlyConcaveKinks: false }, 1e-9);
  }

  /** A maximum replaces the incumbent if it earns more by this share of turnover, or as much with a smaller error. */
  private consider(maximum: LocalMaximum, margin = 1e-10): void {
    const found = solutionAt(maximum, this.variables, this.followers);
    if (!found) return;
    const { incumbent } = this;
    const { price, quantity } = this.variables.layout.scales;
    const gain = (found.profit - (incumbent?.profit ?? -Infinity)) / (price * quantity);
    const isMoreAccurate = maximum.error < (incumbent?.maximum.error ?? Infinity);
    if (gain > margin || (gain > -margin && isMoreAccurate)) [this.incumbent, this.maximum] = [found, maximum];
  }
}
