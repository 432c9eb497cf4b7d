import { forEachPoint, storedSample, type Sample } from '../../sampling/sample';
import { memoisedByList } from '../../support/memo';
import { sum } from '../../support/numbers';
import type { GameVariable } from '../model';

/** The states that someone who sees certain shocks cannot tell apart form one information set. */
export interface Partition {
  seen: readonly number[];
  /** By state. Sets are numbered in the order of their first states. */
  setOf: Int32Array;
  /** By set. */
  probabilities: Float64Array;
  firstStates: Int32Array;
}

/**
 * Where the values of a game in two stages lie in one vector: variable by variable, each with one value for each of its
 * information sets. A longer list of variables leaves the earlier ones in their places. States of no probability are left out.
 */
export class Layout {
  /** By state. */
  readonly probabilities: Float64Array;
  /** A column for each shock that the sample has, by the shock's index. */
  readonly shocks: Float64Array[];
  /** By variable. */
  readonly partitions: Partition[];
  /** By variable, and then the length of the whole vector. */
  readonly starts: Int32Array;

  constructor(
    variables: readonly Pick<GameVariable, 'sees'>[],
    readonly sample: Sample,
  ) {
    let held: number[] = [];
    sample.forEachBlock(({ shocks }) => (held = shocks.flatMap((_, shock) => shock)), 0, 1);
    const [points, weights]: [Float64Array[], number[]] = [[], []];
    forEachPoint(sample, (point, weight) => weight > 0 && points.push(point) && weights.push(weight));
    this.probabilities = Float64Array.from(weights);
    this.shocks = [];
    for (const shock of held) this.shocks[shock] = Float64Array.from(points, (point) => point[shock]);

    this.partitions = variables.map(({ sees = [] }) => this.partitionBy(sees));
    this.starts = new Int32Array(variables.length + 1);
    this.partitions.forEach(({ probabilities }, j) => (this.starts[j + 1] = this.starts[j] + probabilities.length));
  }

  get size(): number {
    return this.starts[this.partitions.length];
  }

  readonly partitionBy = memoisedByList((seen): Partition => {
    const columns = seen.flatMap((shock) => (shock in this.shocks ? [this.shocks[shock]] : []));
    const sets = new Map<string, number>();
    const setOf = Int32Array.from(this.probabilities, (_, state) => {
      const key = columns.map((column) => column[state]).join();
      if (!sets.has(key)) sets.set(key, sets.size);
      return sets.get(key) ?? 0;
    });
    const probabilities = new Float64Array(sets.size);
    setOf.forEach((set, state) => (probabilities[set] += this.probabilities[state]));
    const firstStates = new Int32Array(sets.size);
    for (let state = setOf.length - 1; state >= 0; state--) firstStates[setOf[state]] = state;
    return { seen, setOf, probabilities, firstStates };
  });

  /** A variable's values by information set, as a view of `x`. */
  valuesOf(x: Float64Array, variable: number): Float64Array {
    return x.subarray(this.starts[variable], this.starts[variable + 1]);
  }

  /** A variable's value in each state. */
  columnOf(x: Float64Array, variable: number): Float64Array {
    const values = this.valuesOf(x, variable);
    const { setOf } = this.partitions[variable];
    const column = new Float64Array(setOf.length);
    for (let state = 0; state < setOf.length; state++) column[state] = values[setOf[state]];
    return column;
  }

  /** What a `Kernel` needs to run formulas at `x`, which may stop short of the last variables. */
  statesAt(x: Float64Array): { sample: Sample; variables: Float64Array } {
    const { partitions, starts, probabilities } = this;
    const columns = partitions.flatMap((partition, j) =>
      starts[j] >= x.length
        ? []
        : [partition.probabilities.length === probabilities.length ? this.valuesOf(x, j) : this.columnOf(x, j)],
    );
    return {
      sample: storedSample(this.shocks, probabilities, columns),
      variables: Float64Array.from(columns, (column) => column[0]),
    };
  }

  meanOf(x: Float64Array, variable: number): number {
    const values = this.valuesOf(x, variable);
    const { probabilities } = this.partitions[variable];
    return values.length === 1 ? values[0] : sum(values.map((value, set) => probabilities[set] * value));
  }
}
