import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { solve } from '../../src-core';
import { laneRunners } from '../../src-core/jobs/runner';
import { useThreadPool } from '../../src-core/support/parallel';
import { MEGABYTE, memoryBudget, SHARES } from '../../src-main/pool/memory';
import { Pool } from '../../src-main/pool/pool';
import { threadSpawner } from '../../src-main/threads';
import { Turns } from '../../src-main/turns';
import { example, ROOT } from '../support/scenarios';
import { scratchFile } from '../support/tools';

const heap = vi.hoisted(() => ({ total_heap_size: 0, external_memory: 0 }));
vi.mock('node:v8', () => ({ getHeapStatistics: () => heap }));
vi.mock('node:os', async (original) => ({ ...(await original()), totalmem: () => 16 * 2 ** 30 }));
afterEach(() => {
  useThreadPool(undefined);
  vi.restoreAllMocks();
  vi.useRealTimers();
  delete process.versions.electron;
  heap.total_heap_size = heap.external_memory = 0;
});

const WARDEN = join(ROOT, 'dist/cli/warden.cjs');
const budgetLeaving = (megabytes, share) => (process.memoryUsage.rss() + megabytes * MEGABYTE) / share;

/** A job that is long enough to call for helpers. */
function runOn(pool) {
  const nap = new Int32Array(new SharedArrayBuffer(4));
  pool.begin({ name: 'solve', args: [] });
  pool.share(4, () => Atomics.wait(nap, 0, 0, 50), {});
  pool.end();
  return pool.size;
}

it("budgets the least of the machine's memory, the container's and Electron's cage", () => {
  const gigabytesWithin = (container) => {
    vi.spyOn(process, 'constrainedMemory').mockReturnValue(container);
    return memoryBudget() / 2 ** 30;
  };
  expect([undefined, 0, 2 ** 64, 2 ** 33].map(gigabytesWithin)).toEqual([16, 16, 16, 8]);
  process.versions.electron = '45.0.0';
  expect([0, 2 ** 31].map(gigabytesWithin)).toEqual([4, 2]);
});

describe('the pool', () => {
  it('gives a larger job fewer threads', () => {
    const pool = new Pool(scratchFile('idle.cjs', ''), 6, budgetLeaving(1800, SHARES.helpers), WARDEN);
    const threadsFor = (megabytes) => {
      heap.total_heap_size = heap.external_memory = (megabytes / 2) * MEGABYTE;
      return runOn(pool);
    };
    expect([2500, 1200, 50].map(threadsFor)).toEqual([1, 2, 6]);
  });

  it('dismisses helpers that outgrow the budget, gets their memory back, and hires again', async () => {
    const greedy = `const kept = [];
      for (;;) {
        if (kept.length < 300) kept.push(new Array(2 ** 17).fill(0.5));
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      }`;
    const budget = budgetLeaving(460, SHARES.helpers);
    const pool = new Pool(scratchFile('greedy.cjs', greedy), 4, budget, WARDEN);
    runOn(pool);
    await expect.poll(() => pool.size, { timeout: 20_000 }).toBeLessThan(4);
    const left = () => SHARES.helpers * budget - process.memoryUsage.rss();
    await expect.poll(left, { timeout: 20_000 }).toBeGreaterThan(60 * MEGABYTE);
    const fewer = pool.size;
    pool.begin({ name: 'solve', args: [] });
    expect(pool.size).toBeGreaterThan(fewer);
  });

  it('gives the same answer when its helpers are dismissed in the middle of a job', () => {
    const large = { ...example('paper'), solver: { sampler: 'monte-carlo', samples: 2e8 } };
    const answer = () => ({ ...solve(large, { details: false }), seconds: 0 });
    const alone = answer();
    const pool = new Pool(join(ROOT, 'dist/cli/helper.cjs'), 3, budgetLeaving(300, SHARES.helpers));
    useThreadPool(pool);
    for (let run = 0; run < 20 && pool.delivered === 0; run++) answer();
    expect(pool.size).toBe(3);
    let ballast;
    const onProgress = () => {
      ballast ??= Buffer.alloc(600 * MEGABYTE, 1);
    };
    const pressed = { ...solve(large, { details: false, onProgress }), seconds: 0 };
    expect(pressed).toEqual(alone);
    return expect.poll(() => ballast && pool.size, { timeout: 20_000 }).toBe(1);
  });
});

describe('the lanes', () => {
  /** Threads that hold what their job says, and go on holding it when idle, in a room of 10. */
  function lanes() {
    vi.useFakeTimers();
    const threads = new Set();
    const start = (onMessage, onDeath) => {
      const thread = {
        holds: 0,
        post: (job) => Object.assign(thread, job),
        finish: () => onMessage({ outcome: { kind: 'done', value: thread.name } }),
        onDeath,
        async stop() {
          await new Promise((resume) => setTimeout(resume, 100));
          threads.delete(thread);
          onDeath('stopped');
        },
      };
      threads.add(thread);
      return thread;
    };
    const room = () => [...threads].reduce((left, { holds }) => left - holds, 10);
    return {
      ...laneRunners(new Turns(start, room).spawn),
      named: (name) => [...threads].find((thread) => thread.name === name),
      async alive() {
        await vi.advanceTimersByTimeAsync(1000);
        return [...threads].flatMap(({ name }) => name ?? []);
      },
    };
  }

  it('end an idle worker before they hold up a job', async () => {
    const { solve, study, errand, named, alive } = lanes();
    solve.run({ name: 'idle', holds: 6 }, vi.fn());
    named('idle').finish();
    const onUpdate = vi.fn();
    study.run({ name: 'a', holds: 2 }, onUpdate);
    errand.run({ name: 'b', holds: 2 }, onUpdate);
    expect(await alive()).toEqual(['idle', 'a', 'b']);
    named('a').holds = 6;
    expect([await alive(), onUpdate.mock.calls]).toEqual([['a', 'b'], []]);
    const outcome = solve.run({ name: 'next', holds: 1 }, vi.fn());
    named('next').finish();
    expect((await outcome).value).toBe('next');
  });

  it.each(['finishes', 'dies', 'is cancelled'])('hold the newest job back until the other %s', async (ending) => {
    const { solve, study, named, alive } = lanes();
    const onUpdate = vi.fn();
    solve.warmUp();
    study.run({ name: 'first', holds: 12 }, vi.fn());
    const outcome = solve.run({ name: 'second', holds: 6 }, onUpdate);
    expect(await alive()).toEqual(['first']);
    expect(onUpdate.mock.lastCall[0].progress.stage).toMatch(/Waiting for memory/);
    if (ending === 'finishes') named('first').finish();
    else if (ending === 'dies') named('first').onDeath('it ran out of memory');
    else study.cancel();
    expect(await alive()).toEqual(['second']);
    named('second').finish();
    expect((await outcome).value).toBe('second');
  });

  it('do not start a job that was cancelled while it waited', async () => {
    const { solve, study, named, alive } = lanes();
    study.run({ name: 'first', holds: 6 }, vi.fn());
    const outcome = solve.run({ name: 'second', holds: 6 }, vi.fn());
    await alive();
    solve.cancel();
    named('first').finish();
    expect([await outcome, await alive()]).toEqual([{ kind: 'cancelled' }, ['first']]);
  });

  it('take turns on real threads, and every job ends with its answer', async () => {
    const runners = laneRunners(threadSpawner(join(ROOT, 'dist/main/worker.cjs'), MEGABYTE));
    const onUpdate = vi.fn();
    const job = { name: 'solve', input: { scenario: example('duopoly') } };
    const outcomes = await Promise.all(Object.values(runners).map((runner) => runner.run(job, onUpdate)));
    for (const runner of Object.values(runners)) runner.close();
    expect(outcomes.map(({ kind }) => kind)).toEqual(['done', 'done', 'done', 'done']);
    expect(onUpdate).toHaveBeenCalledWith({ progress: { stage: expect.stringMatching(/^Waiting/), fraction: 0 } });
  });
});
