import { lazily } from '../support/memo';
import { assemble } from './assemble';
import { buildRoutines, NEAREST_TAIL, SMALLEST_NORMAL } from './routines';

/** Where a column of doubles starts in the shared memory. Each has room for its length rounded up to `PADDING`. */
export type Column = number;

type Call = (target: number, first: number, second: number, bytes: number, factor: number, shift: number) => number;
type Calls = Record<keyof ReturnType<typeof buildRoutines>['routines'], Call>;

/** In doubles. Constants and keys come first, then the samplers' two columns, then the kernels' space. */
const KEYS = 1000;
export const DRAW_COLUMNS: readonly [Column, Column] = [1024, 2048];
export const KERNEL_SPACE = { start: 3072, size: 2 ** 23 };

/**
 * Arithmetic on whole columns with WebAssembly SIMD, two doubles at a time. The loops are fixed:
 * nothing that a user writes becomes code.
 */
export class Columns {
  readonly memory: Float64Array;
  private readonly words: Int32Array;
  private readonly calls: Calls;

  constructor() {
    const { routines, constants } = buildRoutines();
    const memory = new WebAssembly.Memory({
      initial: Math.ceil((8 * (KERNEL_SPACE.start + KERNEL_SPACE.size)) / 65_536),
    });
    this.calls = new WebAssembly.Instance(new WebAssembly.Module(assemble(routines)), { env: { memory } })
      .exports as Calls;
    this.memory = new Float64Array(memory.buffer);
    this.words = new Int32Array(memory.buffer);
    constants.forEach((constant, k) => {
      new Uint8Array(memory.buffer).set(constant, 16 * k);
    });
  }

  view(column: Column, count: number): Float64Array {
    return this.memory.subarray(column, column + count);
  }

  /** `source·factor + shift`. */
  affine(target: Column, source: Column, count: number, factor: number, shift: number): void {
    this.calls.affine(8 * target, 8 * source, 0, 8 * count, factor, shift);
  }

  addMultiple(target: Column, source: Column, count: number, factor: number): void {
    this.calls.addMultiple(8 * target, 8 * source, 8 * target, 8 * count, factor, 0);
  }

  combine(name: 'product' | 'max', target: Column, first: Column, second: Column, count: number): void {
    this.calls[name](8 * target, 8 * first, 8 * second, 8 * count, 0, 0);
  }

  apply(name: 'step' | 'reciprocal' | 'sqrt' | 'exp', target: Column, source: Column, count: number): void {
    this.calls[name](8 * target, 8 * source, 0, 8 * count, 0, 0);
  }

  /** The target must not be the source. */
  log(target: Column, source: Column, count: number): void {
    if (!this.calls.log(8 * target, 8 * source, 0, 8 * count, 0, 0)) return;
    this.redo(target, source, count, (value) => !(value > SMALLEST_NORMAL && value < Infinity), Math.log);
  }

  /** `scalar` serves the furthest tails. The target must not be the source. */
  normalQuantile(target: Column, source: Column, count: number, scalar: (probability: number) => number): void {
    if (!this.calls.normalQuantile(8 * target, 8 * source, 0, 8 * count, 0, 0)) return;
    this.redo(target, source, count, (value) => !(Math.min(value, 1 - value) > NEAREST_TAIL), scalar);
  }

  /** The sum of a column, or of its products with weights. It zeroes the padding of both. */
  sum(source: Column, count: number, weights?: Column): number {
    for (let i = count; i % 4 !== 0; i++) this.memory[source + i] = this.memory[(weights ?? source) + i] = 0;
    return this.calls[weights === undefined ? 'sum' : 'dot'](0, 8 * source, 8 * (weights ?? 0), 8 * count, 0, 0);
  }

  /** Uniform numbers from four generators, given their 16 words of state. */
  random(target: Column, count: number, state: (word: number) => number): void {
    for (let k = 0; k < 16; k++) this.words[2 * KEYS + k] = state(k);
    this.calls.random(8 * target, 8 * KEYS, 0, 8 * count, 0, 0);
  }

  /** Uniform numbers from bit-reversed words under a nested scramble. `scratch` is overwritten. */
  scrambled(target: Column, scratch: Column, count: number, reversed: Int32Array, keys: readonly number[]): void {
    this.words.set(reversed, 2 * scratch);
    for (let k = 0; k < 16; k++) this.words[2 * KEYS + k] = keys[k >> 2];
    this.calls.scrambled(8 * target, 8 * scratch, 8 * KEYS, 8 * count, 0, 0);
  }

  private redo(
    target: Column,
    source: Column,
    count: number,
    isBeyond: (value: number) => boolean,
    scalar: (value: number) => number,
  ): void {
    const { memory } = this;
    for (let i = 0; i < count; i++) if (isBeyond(memory[source + i])) memory[target + i] = scalar(memory[source + i]);
  }
}

/** Built on first use, as many problems never need it. */
export const columns = lazily(() => new Columns());
