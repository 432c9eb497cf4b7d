import type { JobInput, JobName, JobOutcome, JobUpdate, JobValue } from '../../src-core/jobs/jobs';
import type { Lane } from '../../src-core/jobs/runner';
import { decimalMark } from '../../src-core/support/notation';
import { browserHost } from './browser-host';
import type { Host } from '../../src-core/jobs/host';

export const host: Host = (window as { firstmover?: Host }).firstmover ?? browserHost();

const watchers = new Map<number, (update: JobUpdate) => void>();
let lastJob = 0;

host.listen((event) => {
  if (event.type === 'job') watchers.get(event.id)?.(event.update);
});

export async function runJob<Name extends JobName>(
  lane: Lane,
  name: Name,
  input: JobInput<Name>,
  onUpdate?: (update: JobUpdate) => void,
  mark = decimalMark(),
): Promise<JobOutcome<JobValue<Name>>> {
  const id = ++lastJob;
  if (onUpdate) watchers.set(id, onUpdate);
  try {
    const outcome = await host.run(lane, id, { name, input, decimalMark: mark });
    return (
      outcome.kind === 'done' && typeof outcome.value === 'string'
        ? { ...outcome, value: JSON.parse(outcome.value) as unknown }
        : outcome
    ) as JobOutcome<JobValue<Name>>;
  } finally {
    watchers.delete(id);
  }
}
