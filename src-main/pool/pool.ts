import { cpus } from 'node:os';
import { dirname, join } from 'node:path';
import { getHeapStatistics } from 'node:v8';
import { MessageChannel, Worker } from 'node:worker_threads';
import { decimalMark } from '../../src-core/support/notation';
import type { ThreadPool, SharedJob, ParallelOptions } from '../../src-core/support/parallel';
import { MEGABYTE, memoryBudget, roomBelow, SHARES } from './memory';
import { claimed, flags, send, take, type Line, type Order, type Reply, type WardenData } from './protocol';

/** What a thread costs before it has any work. */
const THREAD_BYTES = 30 * MEGABYTE;
/** Each thread costs memory, so more must be asked for. */
const MOST_BY_DEFAULT = 6;
/** In milliseconds of shareable work, done or in sight: less is over before a new thread could help. */
const WORTH_STARTING = 120;
const WORTH_WAKING = 2;
/** A new thread first repeats the job's serial part, and slows the others meanwhile. The work must outlast that this many times. */
const CATCHING_UP = 2;

export function defaultThreads(): number {
  return Math.min(MOST_BY_DEFAULT, cpus().length || 1);
}

interface Helper {
  line: Line;
  offset: number;
  dismissed: Int32Array;
}

function isServing({ dismissed }: Helper): boolean {
  return Atomics.load(dismissed, 0) === 0;
}

/** The leading thread's side of the pool. It never depends on a helper: what one fails to deliver, it does itself. */
export class Pool implements ThreadPool {
  /** How many results the helpers have contributed. */
  delivered = 0;
  private readonly inbox = flags(1);
  private helpers: Helper[] = [];
  /** The present job's orders, for helpers that join late to catch up from. */
  private orders: Order[] = [];
  private hasCalled = false;
  private wasLarge = false;
  private rounds = 0;
  private sharedTime = 0;
  /** The job's time outside its shared loops, and when the last loop ended. */
  private serial = { time: 0, since: 0 };

  constructor(
    private readonly helperScript: string,
    private readonly threads = defaultThreads(),
    private readonly budget = memoryBudget(),
    private readonly wardenScript = join(dirname(helperScript), 'warden.cjs'),
  ) {}

  /** The threads at its disposal now, the leading one included. */
  get size(): number {
    return 1 + this.helpers.filter(isServing).length;
  }

  begin(job: SharedJob): void {
    this.orders = [{ type: 'job', job, mark: decimalMark() }];
    this.serial = { time: 0, since: performance.now() };
    // A job is usually like the last one, and helpers that start with it have no catching up to do.
    if (this.wasLarge) this.callHelpers();
    this.wasLarge = false;
  }

  end(): void {
    this.order({ type: 'end' });
    this.orders = [];
    this.hasCalled = false;
  }

  share<T>(count: number, compute: (item: number) => T, { onProgress, onResult }: ParallelOptions<T>): T[] {
    const round = ++this.rounds;
    const claims = flags(count);
    const results = new Map<number, T>();
    const started = performance.now();
    this.serial.time += started - this.serial.since;
    let reported = 0;
    let slowest = 0;
    const work = (item: number): void => {
      const before = performance.now();
      results.set(item, compute(item));
      slowest = Math.max(slowest, performance.now() - before);
    };
    const gather = (): void => {
      for (const { line } of this.helpers) {
        for (let reply; (reply = take(line) as Reply | undefined);) {
          if (reply.round !== round || results.has(reply.item)) continue;
          results.set(reply.item, reply.result as T);
          this.delivered++;
        }
      }
      for (; results.has(reported); reported++) onResult?.(results.get(reported) as T);
      onProgress?.(results.size / count);
    };

    this.order({ type: 'round', round, claims });
    for (const item of claimed(claims, 0)) {
      work(item);
      gather();
      const remaining = ((performance.now() - started) / results.size) * (count - results.size);
      this.wasLarge ||=
        remaining > WORTH_WAKING &&
        (this.helpers.length > 0 || remaining + this.sharedTime > WORTH_STARTING + CATCHING_UP * this.serial.time);
      if (this.wasLarge) this.callHelpers();
    }
    while (reported < count) {
      const heard = Atomics.load(this.inbox, 0);
      gather();
      if (reported < count && Atomics.wait(this.inbox, 0, heard, 2 * slowest + 1) === 'timed-out') work(reported);
    }
    this.serial.since = performance.now();
    this.sharedTime += this.serial.since - started;

    const inOrder = Array.from({ length: count }, (_, item) => results.get(item) as T);
    this.order(onResult ? { type: 'end' } : { type: 'results', results: inOrder });
    return inOrder;
  }

  private order(order: Order): void {
    if (this.hasCalled) for (const { line } of this.helpers) send(line, order);
    else this.orders.push(order);
  }

  private callHelpers(): void {
    if (this.hasCalled) return;
    this.helpers = this.helpers.filter(isServing);
    if (this.helpers.length < this.threads - 1) this.hire();
    this.hasCalled = true;
    for (const order of this.orders) this.order(order);
  }

  /** A helper runs the whole job, so it is expected to need what this thread holds. */
  private hire(): void {
    const { total_heap_size: heap, external_memory: buffers } = getHeapStatistics();
    const affordable = Math.floor(roomBelow(SHARES.helpers * this.budget) / Math.max(heap + buffers, THREAD_BYTES));
    const hires = Array.from({ length: this.threads - 1 }, (_, k) => (k + 1) / this.threads)
      .filter((offset) => !this.helpers.some((helper) => helper.offset === offset))
      .slice(0, Math.max(0, affordable))
      .map((offset) => this.enlist(offset));
    if (hires.length === 0) return;
    const workerData: WardenData = { helperScript: this.helperScript, hires, budget: this.budget };
    new Worker(this.wardenScript, { workerData, transferList: hires.map(({ data }) => data.line.port) })
      .on('error', () => undefined)
      .unref();
  }

  private enlist(offset: number): WardenData['hires'][number] {
    const { port1, port2 } = new MessageChannel();
    const [outbox, dismissed] = [flags(1), flags(1)];
    port1.unref();
    this.helpers.push({ line: { port: port1, inbox: this.inbox, outbox }, offset, dismissed });
    return { data: { line: { port: port2, inbox: outbox, outbox: this.inbox }, offset }, dismissed };
  }
}
