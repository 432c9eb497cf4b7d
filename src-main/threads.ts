import { Worker } from 'node:worker_threads';
import type { Spawn } from '../src-core/jobs/runner';
import { memoryBudget, roomBelow, SHARES } from './pool/memory';
import { Turns, type StartThread } from './turns';

/** Past this the worker alone is ended, with a message, instead of the whole app. */
const HEAP_MEGABYTES = 3072;

export function threadSpawner(script: string, budget = memoryBudget()): Spawn {
  return new Turns(threadStarter(script), () => roomBelow(SHARES.jobs * budget)).spawn;
}

function threadStarter(script: string): StartThread {
  return (onMessage, onDeath) => {
    const worker = new Worker(script, { resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES } });
    worker.on('message', onMessage);
    worker.on('error', (error: NodeJS.ErrnoException) => {
      onDeath(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'it ran out of memory' : error.message);
    });
    worker.on('exit', (code) => {
      onDeath(`its thread ended with code ${code}`);
    });
    return {
      post: (job) => {
        worker.postMessage(job);
      },
      stop: () => worker.terminate(),
    };
  };
}
