/*
 * Starts some helpers, and dismisses them when memory runs short. It is a thread of its own because neither they nor the
 * leading thread yield. A heap limit for each would not do: V8 aborts the process when one large allocation passes it.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker, workerData } from 'node:worker_threads';
import { pauseFor, roomBelow, SHARES } from './memory';
import type { WardenData } from './protocol';

const { helperScript, hires, budget } = workerData as WardenData;

const helpers = hires.map(({ data, dismissed }) => ({
  worker: new Worker(helperScript, { workerData: data, transferList: [data.line.port] }).on('error', () => undefined),
  dismissed,
}));

async function watch(): Promise<void> {
  let leaving = 0;
  while (helpers.length > 0) {
    const room = roomBelow(SHARES.helpers * budget);
    const isUrgent = room < (SHARES.helpers - SHARES.anyHelper) * budget;
    // What the last one gives back may be enough.
    const count = isUrgent ? helpers.length : room < 0 && leaving === 0 ? 1 : 0;
    for (const { worker, dismissed } of helpers.splice(helpers.length - count)) {
      Atomics.store(dismissed, 0, 1);
      leaving++;
      void worker.terminate().then(() => leaving--);
    }
    await sleep(pauseFor(room));
  }
}

void watch();
