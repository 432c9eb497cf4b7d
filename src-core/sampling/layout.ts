import { NoAnswer } from '../support/errors';
import { LIMITS } from '../support/limits';
import { memoised, memoisedByList } from '../support/memo';
import { picked, sum } from '../support/numbers';
import { storedSample, type Sample } from './sample';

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
    private readonly variables: readonly { sees?: readonly number[] }[],
    readonly sample: Sample,
  ) {
    requireRoom(sample.size, sample.size);
    const [shocks, probabilities]: [Float64Array[], Float64Array] = [[], new Float64Array(sample.size)];
    let count = 0;
    sample.forEachBlock((block) => {
      requireRoom(sample.size * Object.keys(block.shocks).length, sample.size);
      const first = count;
      const kept: number[] = [];
      for (let i = 0; i < block.count; i++) {
        probabilities[count] = block.weights ? block.weights[i] : 1 / sample.size;
        if (probabilities[count] > 0) count = first + kept.push(i);
      }
      block.shocks.forEach((from, shock) => {
        const column = (shocks[shock] ??= new Float64Array(sample.size));
        for (let k = 0; k < kept.length; k++) column[first + k] = from[kept[k]];
      });
    });
    this.probabilities = probabilities.subarray(0, count);
    this.shocks = shocks.map((column) => column.subarray(0, count));

    this.partitions = variables.map(({ sees = [] }) => this.partitionBy(sees));
    requireRoom(sum(this.partitions.map(({ firstStates }) => firstStates.length)), count);
    this.starts = new Int32Array(variables.length + 1);
    this.partitions.forEach(({ probabilities }, j) => (this.starts[j + 1] = this.starts[j] + probabilities.length));
  }

  get size(): number {
    return this.starts[this.partitions.length];
  }

  readonly partitionBy = memoisedByList((seen): Partition => {
    const setOf = new Int32Array(this.probabilities.length);
    let count = 1;
    for (const shock of seen)
      if (shock in this.shocks && count < setOf.length) count = split(setOf, this.shocks[shock]);
    const [probabilities, firstStates] = [new Float64Array(count), new Int32Array(count)];
    setOf.forEach((set, state) => (probabilities[set] += this.probabilities[state]));
    for (let state = setOf.length - 1; state >= 0; state--) firstStates[setOf[state]] = state;
    return { seen, setOf, probabilities, firstStates };
  });

  /** By state: its probability within its set. */
  readonly conditionalOn = memoised(({ setOf, probabilities: totals }: Partition) =>
    this.probabilities.map((probability, state) => probability / totals[setOf[state]]),
  );

  /** The variable and the information set at a place in the vector. */
  placeOf(index: number): { variable: number; set: number } {
    const variable = this.starts.findIndex((start) => start > index) - 1;
    return { variable, set: index - this.starts[variable] };
  }

  /** A vector in which each variable has one value throughout. */
  filled(valueOf: (variable: number) => number): Float64Array {
    const x = new Float64Array(this.size);
    for (let j = 0; j < this.partitions.length; j++) x.fill(valueOf(j), this.starts[j], this.starts[j + 1]);
    return x;
  }

  /** A variable's values by information set, as a view of `x`. */
  valuesOf(x: Float64Array, variable: number): Float64Array {
    return x.subarray(this.starts[variable], this.starts[variable + 1]);
  }

  /** A variable's value in each state. */
  columnOf(x: Float64Array, variable: number): Float64Array {
    return picked(this.valuesOf(x, variable), this.partitions[variable].setOf);
  }

  /** What a `Kernel` needs to run formulas at `x`, which may stop short of the last variables. */
  statesAt(x: Float64Array): { sample: Sample; variables: Float64Array } {
    const { partitions, starts, probabilities } = this;
    const [columns, variables]: [Float64Array[], Float64Array] = [[], new Float64Array(partitions.length)];
    for (let j = 0; j < partitions.length && starts[j] < x.length; j++) {
      variables[j] = x[starts[j]];
      if (!this.variables[j].sees) continue;
      columns[j] = starts[j + 1] - starts[j] === probabilities.length ? this.valuesOf(x, j) : this.columnOf(x, j);
    }
    return { sample: storedSample(this.shocks, probabilities, columns), variables };
  }

  meanOf(x: Float64Array, variable: number): number {
    const values = this.valuesOf(x, variable);
    const { probabilities } = this.partitions[variable];
    return values.length === 1 ? values[0] : sum(values.map((value, set) => probabilities[set] * value));
  }

  /** Some of the states as a sample, with their own probabilities unless others are given. */
  sampleOf(states: Int32Array, probabilities = picked(this.probabilities, states)): Sample {
    return storedSample(
      this.shocks.map((column) => picked(column, states)),
      probabilities,
    );
  }
}

function requireRoom(values: number, states: number): void {
  if (values <= LIMITS.valuesInStates) return;
  throw new NoAnswer(
    'limit',
    `Choices after the shocks would take ${values} values in ${states} states, which is past the limit of ${LIMITS.valuesInStates}. Use fewer states.`,
  );
}

/** Divides the sets by one more shock, and gives their new number. */
function split(setOf: Int32Array, shock: Float64Array): number {
  const [levels, sets] = [new Map<number, number>(), new Map<number, number>()];
  const numbered = (known: Map<number, number>, key: number): number =>
    known.get(key) ?? known.set(key, known.size).size - 1;
  for (let state = 0; state < setOf.length; state++)
    setOf[state] = numbered(sets, setOf[state] * setOf.length + numbered(levels, shock[state]));
  return sets.size;
}
