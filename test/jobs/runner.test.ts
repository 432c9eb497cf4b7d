import { expect, it, vi } from 'vitest';
import { JobRunner } from '../../src-core/jobs/runner';

function runnerWithFakes() {
  const workers = [];
  const runner = new JobRunner((say, die) => workers[workers.push({ say, die, post: vi.fn(), stop: vi.fn() }) - 1]);
  return { runner, workers };
}
const JOB = { name: 'solve', input: {} };

it('keeps a worker from job to job, and passes its updates on', async () => {
  const { runner, workers } = runnerWithFakes();
  const onUpdate = vi.fn();
  for (const value of [1, 2]) {
    const outcome = runner.run(JOB, onUpdate);
    workers[0].say({ progress: { stage: 's', fraction: 0.5 } });
    workers[0].say({ outcome: { kind: 'done', value } });
    expect(await outcome).toEqual({ kind: 'done', value });
  }
  expect([workers.length, onUpdate.mock.calls.length]).toEqual([1, 2]);
});

it('stops the worker of an overtaken job, and ignores its late answer', async () => {
  const { runner, workers } = runnerWithFakes();
  const [old, fresh] = [runner.run(JOB, vi.fn()), runner.run(JOB, vi.fn())];
  workers[0].say({ outcome: { kind: 'done', value: 'late' } });
  workers[1].say({ outcome: { kind: 'done', value: 'new' } });
  expect([await old, await fresh]).toEqual([{ kind: 'cancelled' }, { kind: 'done', value: 'new' }]);
  expect(workers[0].stop).toHaveBeenCalled();
});

it('explains a dead worker and replaces it', async () => {
  const { runner, workers } = runnerWithFakes();
  const outcome = runner.run(JOB, vi.fn());
  workers[0].die('it ran out of memory');
  expect(await outcome).toMatchObject({ kind: 'crashed', message: expect.stringContaining('out of memory') });
  void runner.run(JOB, vi.fn());
  expect(workers[1].post).toHaveBeenCalledWith(JOB);
});
