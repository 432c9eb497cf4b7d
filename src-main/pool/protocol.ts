import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type { DecimalMark } from '../../src-core/support/notation';
import type { SharedJob } from '../../src-core/support/parallel';

/** A round is one call of `parallelMap`. Its `claims` have a flag for each item, set by the thread that takes it. */
export type Order =
  | { type: 'job'; job: SharedJob; mark: DecimalMark }
  | { type: 'round'; round: number; claims: Int32Array }
  | { type: 'results'; results: unknown[] }
  | { type: 'end' };

export interface Reply {
  round: number;
  item: number;
  result: unknown;
}

/** One end of a channel that can be waited on without an event loop, since the solver never yields to one. */
export interface Line {
  port: MessagePort;
  /** Counts messages to this end, and to the other. */
  inbox: Int32Array;
  outbox: Int32Array;
}

export interface HelperData {
  line: Line;
  /** Where in a round it starts looking, as a share of the items, so that each thread keeps to its own part of a sample. */
  offset: number;
}

export interface WardenData {
  helperScript: string;
  /** `dismissed` is a flag that the warden sets. */
  hires: { data: HelperData; dismissed: Int32Array }[];
  budget: number;
}

export function flags(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}

export function send({ port, outbox }: Line, message: Order | Reply): void {
  port.postMessage(message);
  Atomics.add(outbox, 0, 1);
  Atomics.notify(outbox, 0);
}

export function take({ port }: Line): unknown {
  return receiveMessageOnPort(port)?.message;
}

/** The items that this thread wins, one at a time. */
export function* claimed(claims: Int32Array, offset: number): Generator<number> {
  const first = Math.floor(offset * claims.length);
  for (let k = 0; k < claims.length; k++) {
    const item = (first + k) % claims.length;
    if (Atomics.exchange(claims, item, 1) === 0) yield item;
  }
}
