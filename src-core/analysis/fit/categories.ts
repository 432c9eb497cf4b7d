import { InputError } from '../../support/errors';
import { best, dot, indices } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { Category } from '../../tables/series';

/** The levels outside the largest category are solved for together, in a time that grows as their cube. */
const MOST_JOINT_LEVELS = 3000;
/** A dummy is a combination of others if they leave less than this share of its sum of squares. */
const REDUNDANT = 1e-9;

/**
 * Least squares on a constant and the dummies of some categories, without ever forming the dummies. The levels of the
 * largest category, the groups, are orthogonal, so their effects are means. The other levels then have small normal
 * equations, whose Cholesky factor also shows which of them are redundant.
 */
export class CategoryEffects {
  /** How many effects can be told apart, the constant included: the degrees of freedom that they use. */
  readonly rank: number;
  readonly hasRedundantLevels: boolean;
  private readonly largest: Category | undefined;
  private readonly groups: number[];
  private readonly groupSizes: Float64Array;
  /** Each other category's first level is the base; level k has the place `offset + k − 1` among the joint levels. */
  private readonly others: { category: Category; offset: number }[] = [];
  private readonly jointCount: number;
  /** For each group, how many of its observations have each joint level. */
  private readonly overlaps: { levels: number[]; counts: number[] }[];
  private readonly factor: Float64Array[];

  constructor(categories: Category[], observations: number) {
    this.largest = best(categories, ({ levels }) => levels.length);
    this.groups = this.largest?.codes ?? new Array<number>(observations).fill(0);
    this.groupSizes = new Float64Array(Math.max(1, this.largest?.levels.length ?? 0));
    for (const group of this.groups) this.groupSizes[group]++;

    let offset = 0;
    for (const category of categories.filter((one) => one !== this.largest)) {
      this.others.push({ category, offset });
      offset += Math.max(0, category.levels.length - 1);
    }
    this.jointCount = offset;
    if (offset > MOST_JOINT_LEVELS)
      throw InputError.at(
        [],
        `Beside ${quoted(this.largest?.name ?? '')}, the categories have ${offset} values between them, and the limit is ${MOST_JOINT_LEVELS}.`,
      );
    this.overlaps = this.countOverlaps();
    this.factor = this.factorJointEquations();
    const independent = this.factor.filter((row, k) => row[k] > 0).length;
    this.rank = this.groupSizes.length + independent;
    this.hasRedundantLevels = independent < this.jointCount;
  }

  /** What the constant and the categories leave unexplained. A second pass removes the rounding of the first. */
  removedFrom(values: number[]): number[] {
    const once = (column: number[]): number[] => {
      const [byGroup, byLevel] = [new Float64Array(this.groupSizes.length), new Float64Array(this.jointCount)];
      column.forEach((value, i) => {
        byGroup[this.groups[i]] += value;
        this.forLevelsOf(i, (level) => (byLevel[level] += value));
      });
      return this.fitted(byGroup, byLevel).map((fitted, i) => column[i] - fitted);
    };
    return once(once(values));
  }

  /** Each observation's weight in the constant, or in one level's dummy, were there no other regressors. */
  weights(dummy?: { category: Category; level: number }): number[] {
    const [byGroup, byLevel] = [new Float64Array(this.groupSizes.length), new Float64Array(this.jointCount)];
    const other = this.others.find(({ category }) => category === dummy?.category);
    if (!dummy) byGroup[0] = 1;
    else if (other) byLevel[other.offset + dummy.level - 1] = 1;
    else [byGroup[0], byGroup[dummy.level]] = [-1, 1];
    return this.fitted(byGroup, byLevel);
  }

  /** D·(D′D)⁻¹·b for the dummies D, with b given in its two parts. */
  private fitted(byGroup: Float64Array, byLevel: Float64Array): number[] {
    const { overlaps, groupSizes } = this;
    const reduced = byLevel.slice();
    overlaps.forEach(({ levels, counts }, group) => {
      levels.forEach((level, k) => (reduced[level] -= (counts[k] * byGroup[group]) / groupSizes[group]));
    });
    const levelEffects = solveWith(this.factor, reduced);
    const groupEffects = overlaps.map(
      ({ levels, counts }, group) =>
        levels.reduce((rest, level, k) => rest - counts[k] * levelEffects[level], byGroup[group]) / groupSizes[group],
    );
    return this.groups.map((group, i) => {
      let effect = groupEffects[group];
      this.forLevelsOf(i, (level) => (effect += levelEffects[level]));
      return effect;
    });
  }

  private forLevelsOf(observation: number, visit: (level: number) => void): void {
    for (const { category, offset } of this.others)
      if (category.codes[observation] > 0) visit(offset + category.codes[observation] - 1);
  }

  private countOverlaps(): { levels: number[]; counts: number[] }[] {
    const tallies = Array.from(this.groupSizes, () => new Map<number, number>());
    this.groups.forEach((group, i) => {
      this.forLevelsOf(i, (level) => tallies[group].set(level, (tallies[group].get(level) ?? 0) + 1));
    });
    return tallies.map((tally) => ({ levels: [...tally.keys()], counts: [...tally.values()] }));
  }

  /** The cross products of the joint levels' dummies, less their group means, as a lower triangle. */
  private factorJointEquations(): Float64Array[] {
    const products = indices(this.jointCount).map((level) => new Float64Array(level + 1));
    this.groups.forEach((_, i) => {
      this.forLevelsOf(i, (a) => this.forLevelsOf(i, (b) => b <= a && products[a][b]++));
    });
    const levelSizes = products.map((row, level) => row[level]);
    this.overlaps.forEach(({ levels, counts }, group) => {
      for (let a = 0; a < levels.length; a++)
        for (let b = 0; b < levels.length; b++)
          if (levels[b] <= levels[a])
            products[levels[a]][levels[b]] -= (counts[a] * counts[b]) / this.groupSizes[group];
    });
    return choleskyOfSemidefinite(products, levelSizes);
  }
}

/** A row that depends on those before it gets a zero pivot, and takes no further part. */
function choleskyOfSemidefinite(lower: Float64Array[], scales: number[]): Float64Array[] {
  const factor: Float64Array[] = [];
  lower.forEach((given, i) => {
    const row = new Float64Array(i + 1);
    for (let j = 0; j < i; j++) {
      const above = factor[j];
      if (above[j] > 0) row[j] = (given[j] - dot(above, row)) / above[j];
    }
    const pivot = given[i] - dot(row, row);
    if (pivot > REDUNDANT * scales[i]) row[i] = Math.sqrt(pivot);
    factor.push(row);
  });
  return factor;
}

/** Solves L·L′·x = b, with zero for the redundant unknowns. */
function solveWith(factor: Float64Array[], b: Float64Array): Float64Array {
  const x = new Float64Array(b.length);
  factor.forEach((row, i) => (x[i] = row[i] > 0 ? (b[i] - dot(row, x)) / row[i] : 0));
  for (let i = factor.length - 1; i >= 0; i--) {
    const row = factor[i];
    x[i] = row[i] > 0 ? x[i] / row[i] : 0;
    for (let j = 0; j < i; j++) x[j] -= row[j] * x[i];
  }
  return x;
}
