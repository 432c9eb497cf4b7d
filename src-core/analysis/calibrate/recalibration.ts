import { isRecord, type Scenario } from '../../scenario/schema';
import type { Input } from '../inputs/input';

/** How a scenario that keeps what was observed is recovered from it again. */
export interface Recalibration {
  /** Each is the input `observed.KEY`. */
  inputs: ({ key: string } & Pick<Input, 'label' | 'value' | 'interval'>)[];
  /** Why they are refused, once the model is no longer what the observations give. */
  edited?: string;
  /** What is done at each value, for reports. */
  method: string;
  /** The scenario with other values for some keys, and what casts doubt on it. Throws where nothing fits them. */
  at: (values: Record<string, number>) => { scenario: Scenario; doubts: string[] };
}

/** Another machine may round a power differently, so numbers this close are the same. */
const AGREEMENT = 1e-10;
const NUMERAL = /(\d+(?:\.\d+)?(?:e[-+]?\d+)?)/;

/** Whether two parts of a scenario state the same, but for the last digits of their numbers. */
export function agree(a: unknown, b: unknown): boolean {
  if (typeof a === 'number' && typeof b === 'number') return Math.abs(a - b) <= AGREEMENT * Math.abs(a);
  if (isRecord(a) && isRecord(b)) return Object.keys({ ...a, ...b }).every((key) => agree(a[key], b[key]));
  if (typeof a !== 'string' || typeof b !== 'string') return a === b;
  const [first, second] = [a.split(NUMERAL), b.split(NUMERAL)];
  return (
    first.length === second.length &&
    first.every((part, k) => (k % 2 === 0 ? part === second[k] : agree(Number(part), Number(second[k]))))
  );
}
