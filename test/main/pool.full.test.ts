import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterEach, expect, it } from 'vitest';
import { solve, sweep } from '../../src-core';
import { withDecimalMark } from '../../src-core/support/notation';
import { indices } from '../../src-core/support/numbers';
import { useThreadPool } from '../../src-core/support/parallel';
import { Pool } from '../../src-main/pool/pool';
import {
  example,
  follower,
  isoelastic,
  leader,
  linear,
  listed,
  market,
  normal,
  ROOT,
  uniform,
} from '../support/scenarios';
import { scratchFile } from '../support/tools';

const HELPER = join(ROOT, 'dist/cli/helper.cjs');
const WARDEN = join(ROOT, 'dist/cli/warden.cjs');
const timeless = (result) => JSON.stringify(result, (key, value) => (key === 'seconds' ? undefined : value));
const large = { ...example('paper'), solver: { sampler: 'monte-carlo', samples: 2e8 } };
const JOBS = {
  sampling: () => solve(large, { details: false }),
  passes: () =>
    solve(
      market(isoelastic(5000, 'e'), [leader('L', 6), follower('F', 5)], {
        shocks: [uniform('e', 1.1, 1.8)],
        solver: { sampler: 'sobol', samples: 2 ** 21, replications: 1 },
      }),
    ),
  replications: () =>
    solve(
      market(linear('100 + 20*z', 1), [leader('L', 10), follower('F', 50)], {
        shocks: [normal('z')],
        timing: 'followers-observe',
        solver: { samples: 8192 },
      }),
      { details: false },
    ),
  states: () =>
    solve(
      {
        format: 1,
        kind: 'game',
        shocks: [listed('level', ...indices(6000).map((k) => 40 + k / 50))],
        model: [
          'player Firm[i in 1..12]',
          'choose q[i] >= 0, <= 9, after shocks',
          'maximize (level - sum(q[j] for j in 1..12) - 2*i)*q[i]',
        ],
      },
      { details: false },
    ),
  sweep: () => sweep(example('limit-pricing'), { vary: [{ input: 'entrantCost', from: 20, to: 60, points: 1500 }] }),
};

afterEach(() => useThreadPool(undefined));

it.each(Object.keys(JOBS))('gives the same bits for %s on any number of threads, and the helpers take part', (name) => {
  const alone = timeless(JOBS[name]());
  for (const threads of [2, 4]) {
    const pool = new Pool(HELPER, threads);
    useThreadPool(pool);
    // A helper that is still starting up misses the first runs.
    for (let run = 0; run < 20 && pool.delivered === 0; run++) expect(timeless(JOBS[name]())).toBe(alone);
    expect(pool.delivered).toBeGreaterThan(0);
  }
});

it("has helpers write in the leading thread's decimal mark", async () => {
  const spec = { vary: [{ input: 'demand.slope', from: -0.5, to: 0.5, points: 1500 }] };
  const job = () => withDecimalMark('comma', () => timeless(sweep(example('duopoly'), spec)));
  const alone = await job();
  expect(alone).toMatch(/"message":"[^"]*0,5/);
  const pool = new Pool(HELPER, 2);
  useThreadPool(pool);
  for (let run = 0; run < 40 && pool.delivered < 64; run++) expect((await job()) === alone).toBe(true);
  expect(pool.delivered).toBeGreaterThanOrEqual(64);
});

it('finishes alone when a helper takes work and never returns it', () => {
  const alone = timeless(JOBS.sampling());
  const stuck = `const { workerData } = require('node:worker_threads');
    workerData.line.port.on('message', ({ claims }) => claims && claims.fill(1, -20));`;
  useThreadPool(new Pool(scratchFile('stuck.cjs', stuck), 2, Infinity, WARDEN));
  expect(timeless(JOBS.sampling())).toBe(alone);
});

it('takes the number of threads on the command line', () => {
  const file = scratchFile('large.json', large);
  const [one, three] = ['1', '3'].map((threads) =>
    JSON.parse(
      execFileSync(
        process.execPath,
        [join(ROOT, 'dist/cli/firstmover.cjs'), 'solve', file, '--json', '--threads', threads],
        { encoding: 'utf8' },
      ),
    ),
  );
  expect(timeless(three)).toBe(timeless(one));
});
