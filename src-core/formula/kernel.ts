import { dot, sum } from '../numbers';
import type { Block, Sample } from '../sampling/sample';
import { nodesOf, UNARY, type Expr } from './graph';
import { raise, Tape } from './tape';

/**
 * Evaluates expressions over a sample, a block of points at a time. Each operation is one tight loop
 * over the block, so no code is generated from what a user wrote.
 */
export class Kernel {
  private readonly random: Expr[];
  /** The parts that are the same at every point, worked out once for each pass. */
  private readonly certain: Expr[];
  private readonly certainTape: Tape;
  private readonly columns = new Map<Expr, Float64Array>();
  private capacity = 0;

  constructor(private readonly outputs: readonly Expr[]) {
    const nodes = nodesOf(outputs, (node) => node.random);
    this.random = nodes.filter((node) => node.random);
    this.certain = nodes.filter((node) => !node.random);
    this.certainTape = new Tape(this.certain);
  }

  /** Hands over each block with the outputs' values on it. The arrays are reused for the next block. */
  forEachBlock(
    sample: Sample,
    variables: ArrayLike<number>,
    visit: (values: Float64Array[], block: Block) => void,
  ): void {
    const certainValues = this.certainTape.run(variables);
    let filled = 0;
    sample.forEachBlock((block) => {
      if (block.count > this.capacity) this.allocate(block.count);
      if (block.count > filled) {
        filled = block.count;
        this.certain.forEach((node, i) => this.column(node).fill(certainValues[i], 0, filled));
      }
      for (const node of this.random) this.compute(node, block);
      visit(
        this.outputs.map((node) => this.column(node).subarray(0, block.count)),
        block,
      );
    });
  }

  /** Sums in the sample's fixed blocks, which keeps rounding small and the result repeatable. */
  average(sample: Sample, variables: ArrayLike<number>): Float64Array {
    const totals = new Float64Array(this.outputs.length);
    this.forEachBlock(sample, variables, (values, { weights }) => {
      values.forEach((column, i) => (totals[i] += weights ? dot(column, weights) : sum(column) / sample.size));
    });
    return totals;
  }

  private allocate(capacity: number): void {
    this.capacity = capacity;
    for (const node of [...this.certain, ...this.random]) {
      if (node.op !== 'shock') this.columns.set(node, new Float64Array(capacity));
    }
  }

  private column(node: Expr): Float64Array {
    return this.columns.get(node) ?? new Float64Array(0);
  }

  private compute(node: Expr, { count, shocks }: Block): void {
    if (node.op === 'shock') {
      this.columns.set(node, shocks[node.value]);
      return;
    }
    const out = this.column(node);
    const args = node.args.map((arg) => this.column(arg));
    if (node.op === 'sum') {
      out.fill(node.value, 0, count);
      args.forEach((column, j) => {
        addMultiple(out, column, node.weights[j], count);
      });
    } else if (node.op in LOOPS) LOOPS[node.op](out, args[0], args[args.length - 1], count);
  }
}

function addMultiple(out: Float64Array, a: Float64Array, weight: number, count: number): void {
  for (let i = 0; i < count; i++) out[i] += weight * a[i];
}

/** One loop for each operation, so that the engine compiles each with its operation inlined. */
const LOOPS: Record<string, (out: Float64Array, a: Float64Array, b: Float64Array, count: number) => void> = {
  product(out, a, b, count) {
    for (let i = 0; i < count; i++) out[i] = a[i] * b[i];
  },
  power(out, a, b, count) {
    for (let i = 0; i < count; i++) out[i] = raise(a[i], b[i]);
  },
  max(out, a, b, count) {
    for (let i = 0; i < count; i++) out[i] = Math.max(a[i], b[i]);
  },
  exp(out, a, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.exp(a[i]);
  },
  log(out, a, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.log(a[i]);
  },
  sin(out, a, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.sin(a[i]);
  },
  cos(out, a, _, count) {
    for (let i = 0; i < count; i++) out[i] = Math.cos(a[i]);
  },
  step(out, a, _, count) {
    for (let i = 0; i < count; i++) out[i] = UNARY.step(a[i]);
  },
};
