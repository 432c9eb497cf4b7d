import { workerData } from 'node:worker_threads';
import { sweep } from '../../src-core/analysis/sweep/sweep';
import { solveEach } from '../../src-core/analysis/variations';
import { followDecimalMark } from '../../src-core/support/notation';
import { useThreadPool } from '../../src-core/support/parallel';
import { solve } from '../../src-core/solve';
import { claimed, send, take, type HelperData, type Order } from './protocol';

const { line, offset } = workerData as HelperData;
const JOBS = { solve, sweep, solveEach };

function nextOrder(): Order {
  for (;;) {
    const heard = Atomics.load(line.inbox, 0);
    const order = take(line) as Order | undefined;
    if (order) return order;
    Atomics.wait(line.inbox, 0, heard);
  }
}

useThreadPool({
  begin: () => undefined,
  end: () => undefined,
  share<T>(count: number, compute: (item: number) => T, { onResult }: { onResult?: unknown }): T[] {
    const order = nextOrder();
    if (order.type !== 'round' || order.claims.length !== count) throw new Error('The job is over.');
    // Results that are shown as they come are taken in order.
    for (const item of claimed(order.claims, onResult ? 0 : offset))
      send(line, { round: order.round, item, result: compute(item) });
    const reply = nextOrder();
    if (reply.type !== 'results') throw new Error('The job is over.');
    return reply.results as T[];
  },
});

for (;;) {
  const order = nextOrder();
  if (order.type !== 'job') continue;
  followDecimalMark(() => order.mark);
  try {
    (JOBS[order.job.name] as (...args: unknown[]) => unknown)(...order.job.args);
  } catch {
    // The leading thread redoes any item that failed here, and reports the error itself.
  }
}
