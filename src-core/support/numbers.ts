import { marked } from './notation';

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The largest absolute value; NaN if there is one. */
export function maxAbs(values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

export function allFinite(values: ArrayLike<number>): boolean {
  return Number.isFinite(maxAbs(values));
}

export function picked(values: ArrayLike<number>, places: Int32Array): Float64Array {
  const chosen = new Float64Array(places.length);
  for (let k = 0; k < places.length; k++) chosen[k] = values[places[k]];
  return chosen;
}

export function indices(count: number): number[] {
  const list: number[] = [];
  for (let i = 0; i < count; i++) list.push(i);
  return list;
}

/** V8 keeps a typed array of up to this many numbers on its heap, where it costs little to make. */
const LONGEST_ON_HEAP = 8;

/** Columns of zeros. Long ones share a buffer, since making one costs as much as filling a hundred places. */
export function zeroColumns(count: number, length: number): Float64Array[] {
  const shared = length > LONGEST_ON_HEAP ? new ArrayBuffer(8 * count * length) : undefined;
  const columns: Float64Array[] = [];
  for (let k = 0; k < count; k++)
    columns.push(shared ? new Float64Array(shared, 8 * k * length, length) : new Float64Array(length));
  return columns;
}

/** `count` evenly spaced numbers, both ends exact. */
export function spaced(from: number, to: number, count: number): number[] {
  return indices(count).map((i) => (i === count - 1 && i > 0 ? to : from + ((to - from) * i) / Math.max(1, count - 1)));
}

/** The item with the highest score, the first among equals. */
export function best<T>(items: Iterable<T>, score: (item: T) => number): T | undefined {
  let winner: T | undefined;
  let highest = -Infinity;
  for (const item of items) {
    const value = score(item);
    if (value > highest) [winner, highest] = [item, value];
  }
  return winner;
}

/** A number as a message quotes it: as it could be typed, so not in thousands. */
export function brief(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return marked(size !== 0 && (size < 1e-4 || size >= 1e12) ? rounded.toExponential() : String(rounded));
}

/** A result within rounding of a short decimal becomes that decimal, so 1450 is not 1449.9999999999995. Others keep every digit. */
export function tidied(value: number): number {
  if (Number.isInteger(value)) return value + 0;
  const shift = 9 - Math.floor(Math.log10(Math.abs(value)));
  if (!(Math.abs(shift) <= 22)) return value + 0;
  const power = POWERS_OF_TEN[Math.abs(shift)];
  const short = shift < 0 ? Math.round(value / power) * power : Math.round(value * power) / power;
  return Math.abs(short - value) <= 2e-14 * Math.abs(value) ? short : value;
}

/** Those that a double holds exactly. */
const POWERS_OF_TEN = indices(23).map((exponent) => Number(`1e${exponent}`));

/** A running sum that keeps what rounding drops (Neumaier), so that taking a large term out again leaves the small ones. */
export class CompensatedSum {
  private total = 0;
  private dropped = 0;

  get value(): number {
    return this.total + this.dropped;
  }

  add(term: number): void {
    const next = this.total + term;
    this.dropped += Math.abs(this.total) >= Math.abs(term) ? this.total - next + term : term - next + this.total;
    this.total = next;
  }
}

/** For JSON, which has neither infinity nor NaN. */
export function finiteOrNull(value: number | undefined): number | null {
  return value !== undefined && Number.isFinite(value) ? value + 0 : null;
}

/** Zero where the two are equal but for rounding, so that a price taker's profit is not −6e-13. */
export function difference(a: number, b: number): number {
  return Math.abs(a - b) <= 1e-13 * Math.abs(a) && Number.isFinite(a) ? 0 : a - b;
}
