import { disjointSets } from '../linear/adjacency';
import { lazily } from '../support/memo';
import { best, indices, maxAbs } from '../support/numbers';
import { negativeCurvatureDirection } from '../optimize/curvature';
import { ColumnSpace, type Fit, type Sign } from '../linear/least-squares';
import { combineRows, rowTimes, scaledRow, termSizes, unitRow, type SparseRow } from '../linear/vectors';
import { hessianDiagonal, type Derivatives } from '../optimize/problem';
import type { Scaled } from '../optimize/scaling';
import { affordable } from './affordable';
import { nearestBranch, type Branch } from './branches';
import type { Mpec } from './compile';

export type StationarityClass = 'strong' | 'M' | 'C' | 'weak' | 'none';

/** An active bound or function. Its gradient is turned so that ∇f = Σ multiplier·gradient, as in (2.2). */
interface Active {
  kind: 'bound' | 'function';
  index: number;
  orientation: number;
  sign: Sign;
}

/** A pair with both sides at zero, and the positions of its γ and δ among the active. */
interface BiactivePair {
  pair: number;
  side: 'lower' | 'upper';
  gamma: number;
  delta: number;
}

type PairSigns = readonly [gamma: Sign, delta: Sign];
const FREE: PairSigns = ['free', 'free'];
const BOTH_POSITIVE: PairSigns = ['positive', 'positive'];
const CHOICES: Record<'M' | 'C', PairSigns[]> = {
  M: [['zero', 'free'], ['free', 'zero'], BOTH_POSITIVE],
  C: [BOTH_POSITIVE, ['negative', 'negative']],
};
const ON_BOUND: PairSigns = ['free', 'positive'];
const ON_ZERO: PairSigns = ['positive', 'free'];
/** Each search over the sides of biactive pairs is exponential at worst, so it stops after this many fits. */
const MOST_FITS = 150;
/** What a group of one biactive pair takes: one fit, and one for each side. */
const FITS_PER_GROUP = 3;
/** The least size of the terms of (2.2), and the most that multipliers may add to it, in scaled units. */
const TERM_SIZE = { least: 1e-3, mostFromMultipliers: 100 };
/** A multiplier below this share of the tolerance has either sign. */
const NEGLIGIBLE_MULTIPLIER = 1e-3;
/** A direction that leaves one side of a pair by less than this share of its length stays on that side. */
const NEGLIGIBLE_OVERLAP = 1e-9;

export interface DescentSearch {
  /** A branch through the point on which the objective can fall at first order. */
  branch: Branch | undefined;
  /** False if there were too many branches to try. */
  isExhaustive: boolean;
}

/** The optimality conditions of section 2 at a point, worked out from the point alone. */
export class Stationarity {
  readonly active: Active[] = [];
  readonly biactive: BiactivePair[] = [];
  readonly derivatives: Derivatives;
  private readonly columns: SparseRow[];
  private readonly space: ColumnSpace;
  private readonly gradient: Float64Array;
  private readonly hessianDiagonal: Float64Array;
  private fitsLeft = 0;

  /** `x` is in scaled units. What is within `activeTolerance` of zero is active; residuals up to `tolerance` pass. */
  constructor(
    private readonly mpec: Mpec,
    private readonly scaled: Scaled,
    readonly x: Float64Array,
    activeTolerance: number,
    private readonly tolerance: number,
  ) {
    this.findActive(activeTolerance);
    this.derivatives = scaled.derivatives(x);
    const { rows } = this.derivatives;
    this.columns = this.active.map(({ kind, index, orientation }) =>
      kind === 'bound' ? unitRow(index, orientation) : scaledRow(rows[index], orientation),
    );
    this.space = new ColumnSpace(this.columns, x.length);
    this.gradient = combineRows([rows[0]], [1], x.length);
    this.hessianDiagonal = hessianDiagonal(this.derivatives, 0, x.length);
  }

  /** MPEC-LICQ, Definition 2.1. */
  get licq(): boolean {
    return this.space.isIndependent;
  }

  /** The strongest class for which multipliers were found, with those multipliers. */
  classify(): { stationarity: StationarityClass; fit: Fit } {
    const strong = this.strongFit();
    if (this.holds(strong)) return { stationarity: 'strong', fit: strong };
    const free = this.biactive.map(() => FREE);
    const weak = this.fit(free);
    if (!this.holds(weak)) return { stationarity: 'none', fit: weak };
    for (const stationarity of ['M', 'C'] as const) {
      this.fitsLeft = this.mostFits;
      const fit = this.search(CHOICES[stationarity], free);
      if (fit) return { stationarity, fit };
    }
    return { stationarity: 'weak', fit: weak };
  }

  searchForDescent(): DescentSearch {
    if (this.holds(this.strongFit())) return { branch: undefined, isExhaustive: true };
    // Biactive pairs that share no variable cannot help one another, so their branches need not be combined.
    const groups = this.unbalancedGroups();
    const mostGroups = Math.ceil(affordable('tasks', this.mpec) / FITS_PER_GROUP);
    let isExhaustive = groups.length <= mostGroups;
    for (const group of groups.slice(0, mostGroups)) {
      this.fitsLeft = this.mostFits;
      const found = this.descentWithin(this.biactive.map((_, k) => (group.has(k) ? BOTH_POSITIVE : FREE)));
      isExhaustive &&= this.fitsLeft > 0;
      if (!found) continue;
      const branch = nearestBranch(this.mpec, this.scaled, this.x);
      this.biactive.forEach(({ pair, side }, k) => (branch[pair] = found[k] === ON_ZERO ? 'zero' : side));
      return { branch, isExhaustive };
    }
    return { branch: undefined, isExhaustive };
  }

  /** The residual of (2.2), each variable's against the size of its own terms. */
  residual(fit: Fit): number {
    return maxAbs(this.residuals(fit));
  }

  private residuals({ coefficients, residual }: Fit): Float64Array {
    const sizes = termSizes(this.columns, coefficients, this.x.length);
    // Huge multipliers that cancel one another must not pass for a large scale.
    return residual.map(
      (value, j) =>
        value /
        (TERM_SIZE.least +
          Math.abs(this.gradient[j]) +
          this.hessianDiagonal[j] +
          Math.min(sizes[j], TERM_SIZE.mostFromMultipliers)),
    );
  }

  /** The Lagrangian's weights by function, in scaled units. */
  weights({ coefficients }: Fit): Float64Array {
    const weights = new Float64Array(this.mpec.isEquality.length);
    weights[0] = 1;
    this.active.forEach(
      ({ kind, index, orientation }, k) => kind === 'function' && (weights[index] = -orientation * coefficients[k]),
    );
    return weights;
  }

  /** A direction that breaks the weak second-order necessary condition, if there is one. */
  negativeCurvatureDirection(fit: Fit): Float64Array | undefined {
    return negativeCurvatureDirection(
      this.derivatives,
      this.weights(fit),
      this.columns,
      this.x.length,
      this.residual(fit),
    );
  }

  private findActive(activeTolerance: number): void {
    const { mpec, x, active } = this;
    const { lower, upper } = this.scaled;
    const values = this.scaled.values(x);
    const sideOf = (j: number): number =>
      x[j] - lower[j] <= Math.min(activeTolerance, upper[j] - x[j]) ? 1 : upper[j] - x[j] <= activeTolerance ? -1 : 0;
    for (const j of indices(x.length)) {
      if (!mpec.paired.has(j) && sideOf(j) !== 0)
        active.push({
          kind: 'bound',
          index: j,
          orientation: sideOf(j),
          sign: lower[j] === upper[j] ? 'free' : 'positive',
        });
    }
    for (let r = 1; r < mpec.firstPair; r++) {
      if (mpec.isEquality[r] || values[r] >= -activeTolerance)
        active.push({ kind: 'function', index: r, orientation: -1, sign: mpec.isEquality[r] ? 'free' : 'positive' });
    }
    mpec.pairs.forEach(({ variable: j, row }, pair) => {
      const side = sideOf(j);
      const isZero = lower[j] < upper[j] && Math.abs(values[row]) <= activeTolerance;
      if (side !== 0 && isZero)
        this.biactive.push({
          pair,
          side: side > 0 ? 'lower' : 'upper',
          gamma: active.length,
          delta: active.length + 1,
        });
      if (side !== 0) active.push({ kind: 'bound', index: j, orientation: side, sign: 'free' });
      if (isZero) active.push({ kind: 'function', index: row, orientation: side || 1, sign: 'free' });
    });
  }

  /** The groups of linked biactive pairs in which the strong fit leaves a residual, or else one empty group. */
  private unbalancedGroups(): Set<number>[] {
    const { rootOf, join } = disjointSets(this.x.length);
    const variableOf = ({ gamma }: BiactivePair): number => this.active[gamma].index;
    for (const { index } of this.columns) for (const j of index) join(j, index[0]);
    for (const pair of this.biactive) for (const j of this.columns[pair.delta].index) join(j, variableOf(pair));

    const residuals = this.residuals(this.strongFit());
    const unbalanced = new Set(
      indices(residuals.length)
        .filter((j) => !(Math.abs(residuals[j]) <= this.tolerance))
        .map(rootOf),
    );
    const groups = new Map<number, Set<number>>();
    this.biactive.forEach((pair, k) => {
      const own = rootOf(variableOf(pair));
      if (unbalanced.has(own)) groups.set(own, (groups.get(own) ?? new Set<number>()).add(k));
    });
    return groups.size === 0 ? [new Set()] : [...groups.values()];
  }

  private readonly strongFit = lazily(() => this.fit(this.biactive.map(() => BOTH_POSITIVE)));

  private get mostFits(): number {
    return Math.min(MOST_FITS, affordable('tasks', this.mpec));
  }

  private fit(pairSigns: readonly PairSigns[]): Fit {
    const signs = this.active.map(({ sign }) => sign);
    this.biactive.forEach(({ gamma, delta }, k) => ([signs[gamma], signs[delta]] = pairSigns[k]));
    this.fitsLeft--;
    return this.space.fit(this.gradient, signs);
  }

  private holds(fit: Fit): boolean {
    return this.residual(fit) <= this.tolerance;
  }

  /** Restricts one offending pair at a time, until the multipliers of all fit one of the choices. */
  private search(choices: PairSigns[], signs: PairSigns[]): Fit | undefined {
    if (this.fitsLeft <= 0) return undefined;
    const fit = this.fit(signs);
    if (!this.holds(fit)) return undefined;
    const allows = (sign: Sign, value: number): boolean =>
      sign === 'free' ||
      Math.abs(value) <= NEGLIGIBLE_MULTIPLIER * this.tolerance ||
      sign === (value > 0 ? 'positive' : 'negative');
    const offender = this.biactive.findIndex(
      ({ gamma, delta }) =>
        !choices.some(([g, d]) => allows(g, fit.coefficients[gamma]) && allows(d, fit.coefficients[delta])),
    );
    if (offender < 0) return fit;
    for (const choice of choices) {
      const found = this.search(choices, signs.with(offender, choice));
      if (found) return found;
    }
    return undefined;
  }

  /** Multipliers that are positive on the undecided pairs serve every branch through them at once. */
  private descentWithin(signs: PairSigns[]): PairSigns[] | undefined {
    if (this.fitsLeft <= 0) return undefined;
    const fit = this.fit(signs);
    if (this.holds(fit)) return undefined;
    // The negated residual is the steepest feasible direction; see which biactive pairs it leaves, and how.
    const leaves = (position: number): number => -rowTimes(this.columns[position], fit.residual);
    const undecided = indices(signs.length).filter((k) => signs[k] === BOTH_POSITIVE);
    const overlap = (k: number): number => Math.min(leaves(this.biactive[k].gamma), leaves(this.biactive[k].delta));
    const preferred = (k: number): PairSigns =>
      leaves(this.biactive[k].gamma) > leaves(this.biactive[k].delta) ? ON_ZERO : ON_BOUND;
    const split = best(undecided, overlap);
    if (split === undefined || overlap(split) <= NEGLIGIBLE_OVERLAP * maxAbs(fit.residual))
      return signs.map((old, k) => (old === BOTH_POSITIVE ? preferred(k) : old));
    for (const choice of preferred(split) === ON_ZERO ? [ON_ZERO, ON_BOUND] : [ON_BOUND, ON_ZERO]) {
      const found = this.descentWithin(signs.with(split, choice));
      if (found) return found;
    }
    return undefined;
  }
}
