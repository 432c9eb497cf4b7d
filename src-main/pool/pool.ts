import { cpus } from 'node:os';
import { MessageChannel, Worker } from 'node:worker_threads';
import type { ThreadPool, SharedJob, ParallelOptions } from '../../src-core/support/parallel';
import { claimed, flags, send, take, type HelperData, type Line, type Order, type Reply } from './protocol';

/** Each thread costs about 30 MB, so more must be asked for. */
const MOST_BY_DEFAULT = 6;
/** In milliseconds of shareable work, done or in sight: less is over before a new thread could help. */
const WORTH_STARTING = 120;
const WORTH_WAKING = 2;

export function defaultThreads(): number {
  return Math.min(MOST_BY_DEFAULT, cpus().length || 1);
}

/** The leading thread's side of the pool. It never depends on a helper: what one fails to deliver, it does itself. */
export class Pool implements ThreadPool {
  /** How many results the helpers have contributed. */
  delivered = 0;
  private readonly inbox = flags(1);
  private lines: Line[] = [];
  /** The present job's orders, for helpers that join late to catch up from. */
  private orders: Order[] = [];
  private hasCalled = false;
  private wasLarge = false;
  private rounds = 0;
  private sharedTime = 0;

  constructor(
    private readonly helperScript: string,
    private readonly threads = defaultThreads(),
  ) {}

  begin(job: SharedJob): void {
    this.orders = [{ type: 'job', job }];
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
    let reported = 0;
    let slowest = 0;
    const work = (item: number): void => {
      const before = performance.now();
      results.set(item, compute(item));
      slowest = Math.max(slowest, performance.now() - before);
    };
    const gather = (): void => {
      for (const line of this.lines) {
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
        remaining > WORTH_WAKING && (this.lines.length > 0 || remaining + this.sharedTime > WORTH_STARTING);
      if (this.wasLarge) this.callHelpers();
    }
    while (reported < count) {
      const heard = Atomics.load(this.inbox, 0);
      gather();
      if (reported < count && Atomics.wait(this.inbox, 0, heard, 2 * slowest + 1) === 'timed-out') work(reported);
    }
    this.sharedTime += performance.now() - started;

    const inOrder = Array.from({ length: count }, (_, item) => results.get(item) as T);
    this.order(onResult ? { type: 'end' } : { type: 'results', results: inOrder });
    return inOrder;
  }

  private order(order: Order): void {
    if (this.hasCalled) for (const line of this.lines) send(line, order);
    else this.orders.push(order);
  }

  private callHelpers(): void {
    if (this.hasCalled) return;
    if (this.lines.length === 0)
      this.lines = Array.from({ length: this.threads - 1 }, (_, k) => this.startHelper((k + 1) / this.threads));
    this.hasCalled = true;
    for (const order of this.orders) this.order(order);
  }

  private startHelper(offset: number): Line {
    const { port1, port2 } = new MessageChannel();
    const outbox = flags(1);
    const workerData: HelperData = { line: { port: port2, inbox: outbox, outbox: this.inbox }, offset };
    new Worker(this.helperScript, { workerData, transferList: [port2] }).on('error', () => undefined).unref();
    port1.unref();
    return { port: port1, inbox: this.inbox, outbox };
  }
}
