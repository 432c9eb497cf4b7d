import { NoAnswer } from '../support/errors';
import { parallelMap } from '../support/parallel';
import { BLOCK_SIZE, forEachPoint, type Block, type Sample } from '../sampling/sample';
import { columns, KERNEL_SPACE, type Column } from '../simd/columns';
import { PADDING } from '../simd/routines';
import { nodesOf, UNARY, type Expr } from './graph';
import { gated, raise, Tape } from './tape';

/** The points of a sample are summed in this many parts at most, each of at least this many blocks. */
const MOST_PARTS = 512;
const FEWEST_BLOCKS = 32;
/** Below this, such as for a single point of means, setting up columns costs more than it saves. */
const FEWEST_FOR_COLUMNS = 5;

/** For a run over only some of the points that the means are taken on. */
export type KnownMeans = ReadonlyMap<Expr, number>;

/** Evaluates expressions over a sample, a block of points at a time, each operation on a whole column. */
export class Kernel {
  private readonly random: Expr[];
  /** The parts that are the same at every point, worked out once for each pass. */
  private readonly certain: Expr[];
  private readonly certainTape: Tape;
  private readonly places = new Map<Expr, Column>();
  /** By place in `random`: the node's column, and then those of its arguments. */
  private readonly operands: Column[][];
  private readonly certainPlaces: Column[];
  private readonly outputPlaces: Column[];
  /** Points to a column. Fewer than a block if there are very many nodes. */
  private readonly length: number;
  /** The shocks of which only the logarithm is used. */
  private readonly wantsLogs: number[];
  private readonly hasRecourse: boolean;
  private pointTape: Tape | undefined;
  /** For means within the outputs, such as the inner one of a variance, which take a pass of their own first. */
  private readonly inner: Kernel | undefined;

  constructor(private readonly outputs: readonly Expr[]) {
    const nodes = nodesOf(outputs, (node) => node.random);
    this.random = nodes.filter((node) => node.random);
    this.certain = nodes.filter((node) => !node.random);
    this.certainTape = new Tape(this.certain);
    const { means } = this.certainTape;
    if (means.length > 0) this.inner = new Kernel(means.map(({ args }) => args[0]));
    this.hasRecourse = this.random.some(({ op }) => op === 'variable');
    const usedPlainly = new Set([...outputs, ...this.random.flatMap(({ op, args }) => (op === 'log' ? [] : args))]);
    this.wantsLogs = this.random
      .filter((node) => node.op === 'shock' && !usedPlainly.has(node))
      .map(({ value }) => value);
    this.length = Math.min(BLOCK_SIZE, PADDING * Math.floor(KERNEL_SPACE.size / (PADDING * (nodes.length + 1))));
    if (this.length === 0)
      throw new NoAnswer(
        'limit',
        `The parts of the formulas that depend on shocks have more than ${KERNEL_SPACE.size / PADDING} operations, which is the limit.`,
      );
    // The first column is kept for the points' weights.
    nodes.forEach((node, k) => this.places.set(node, KERNEL_SPACE.start + (k + 1) * this.length));
    this.operands = this.random.map((node) => [node, ...node.args].map((own) => this.place(own)));
    this.certainPlaces = this.certain.map((node) => this.place(node));
    this.outputPlaces = outputs.map((node) => this.place(node));
  }

  /** The first output at every point, and the points' weights if they differ. */
  valuesOn(sample: Sample, variables: ArrayLike<number>): { values: Float64Array; weights?: Float64Array } {
    const values = new Float64Array(sample.size);
    let weights: Float64Array | undefined;
    this.forEachPiece(sample, variables, (places, from, count, own) => {
      values.set(columns().view(places[0], count), from);
      if (own) (weights ??= new Float64Array(sample.size)).set(own, from);
    });
    return { values, weights };
  }

  /** Every output at every point. */
  columnsOn(sample: Sample, variables: ArrayLike<number>): Float64Array[] {
    const values = this.outputs.map(() => new Float64Array(sample.size));
    this.forEachPiece(sample, variables, (places, from, count) =>
      values.forEach((column, k) => column.set(columns().view(places[k], count), from)),
    );
    return values;
  }

  /** Shows where the outputs lie in `columns().memory` for `count` points at a time, from point `from` on. */
  forEachPiece(
    sample: Sample,
    variables: ArrayLike<number>,
    read: (places: readonly Column[], from: number, count: number, weights?: Float64Array) => void,
    means?: KnownMeans,
  ): void {
    let from = 0;
    this.run(sample, this.certainAt(sample, variables, means), 0, Infinity, (count, weights) => {
      read(this.outputPlaces, from, count, weights);
      from += count;
    });
  }

  /** Sums in parts that depend only on the sample's size, so any number of threads gives the same bits. */
  average(sample: Sample, variables: ArrayLike<number>): Float64Array {
    if (sample.size < FEWEST_FOR_COLUMNS && !this.hasRecourse) return this.averagePointByPoint(sample, variables);
    const certain = this.certainAt(sample, variables);
    const blocks = Math.ceil(sample.size / BLOCK_SIZE);
    const perPart = Math.max(FEWEST_BLOCKS, Math.ceil(blocks / MOST_PARTS));
    const sumPart = (part: number): Float64Array => {
      const totals = new Float64Array(this.outputs.length);

      this.run(sample, certain, part * perPart, (part + 1) * perPart, (count, weights) => {
        if (weights) columns().memory.set(weights, KERNEL_SPACE.start);
        for (let k = 0; k < totals.length; k++) {
          const total = columns().sum(this.outputPlaces[k], count, weights && KERNEL_SPACE.start);
          totals[k] += weights ? total : total / sample.size;
        }
      });
      return totals;
    };
    const parts = parallelMap(Math.ceil(blocks / perPart), sumPart, { onProgress: sample.onProgress });
    return parts.reduce((totals, part) => totals.map((total, k) => total + part[k]));
  }

  private averagePointByPoint(sample: Sample, variables: ArrayLike<number>): Float64Array {
    const tape = (this.pointTape ??= new Tape(this.outputs));
    const totals = new Float64Array(this.outputs.length);
    const means = this.inner?.average(sample, variables);
    forEachPoint(sample, (shocks, weight) => {
      tape.run(variables, shocks, means).forEach((value, k) => (totals[k] += weight * value));
    });
    return totals;
  }

  private certainAt(sample: Sample, variables: ArrayLike<number>, known?: KnownMeans): Float64Array {
    const means = known && this.certainTape.means.map((mean) => known.get(mean) ?? NaN);
    return this.certainTape.run(variables, undefined, means ?? this.inner?.average(sample, variables));
  }

  private place(node: Expr): Column {
    return this.places.get(node) ?? 0;
  }

  private run(
    sample: Sample,
    certain: Float64Array,
    firstBlock: number,
    endBlock: number,
    read: (count: number, weights?: Float64Array) => void,
  ): void {
    const { memory } = columns();
    const filled = Math.min(this.length, sample.size);
    this.certainPlaces.forEach((place, k) => memory.fill(certain[k], place, place + filled));
    const visit = (block: Block): void => {
      for (let from = 0; from < block.count; from += this.length) {
        const count = Math.min(this.length, block.count - from);
        for (let k = 0; k < this.random.length; k++) {
          const [node, places] = [this.random[k], this.operands[k]];
          if (node.op === 'shock') memory.set(block.shocks[node.value].subarray(from, from + count), places[0]);
          else if (node.op === 'variable')
            memory.set((block.recourse ?? [])[node.value].subarray(from, from + count), places[0]);
          else if (node.op === 'log' && node.args[0].op === 'shock' && block.logged?.includes(node.args[0].value))
            memory.copyWithin(places[0], places[1], places[1] + count);
          else this.compute(node, places, count);
        }
        read(count, block.weights?.subarray(from, from + count));
      }
    };
    sample.forEachBlock(visit, firstBlock, endBlock, this.wantsLogs);
  }

  private compute(node: Expr, places: Column[], count: number): void {
    const simd = columns();
    const { memory } = simd;
    const { op, args, weights } = node;
    const [target, a, b] = [places[0], places[1], places[args.length]];
    const exponent = op === 'power' && args[1].op === 'constant' ? args[1].value : undefined;
    if (op === 'sum') {
      // Terms that are the same at every point are added once, and not column by column.
      let constant = node.value;
      for (let k = 0; k < args.length; k++) if (!args[k].random) constant += weights[k] * memory[places[k + 1]];
      const first = args.findIndex(({ random }) => random);
      simd.affine(target, places[first + 1], count, weights[first], constant);
      for (let k = first + 1; k < args.length; k++)
        if (args[k].random) simd.addMultiple(target, places[k + 1], count, weights[k]);
    } else if (op === 'product' || op === 'max') simd.combine(op, target, a, b, count);
    else if (op === 'exp' || op === 'step') simd.apply(op, target, a, count);
    else if (op === 'gate') for (let i = 0; i < count; i++) memory[target + i] = gated(memory[a + i], memory[b + i]);
    else if (op === 'log') simd.log(target, a, count);
    else if (op === 'sin' || op === 'cos')
      for (let i = 0; i < count; i++) memory[target + i] = UNARY[op](memory[a + i]);
    else if (exponent === 2) simd.combine('product', target, a, a, count);
    else if (exponent === -1 || exponent === 0.5) simd.apply(exponent === -1 ? 'reciprocal' : 'sqrt', target, a, count);
    else {
      simd.log(target, a, count);
      simd.combine('product', target, target, b, count);
      simd.apply('exp', target, target, count);
      // Logarithms do not serve a base of zero or less.
      for (let i = 0; i < count; i++)
        if (!(memory[a + i] > 0)) memory[target + i] = raise(memory[a + i], memory[b + i]);
    }
  }
}
