import type { JobInput, JobName, JobOutcome, JobUpdate, JobValue } from '../../src-core/jobs/jobs';
import type { Lane } from '../../src-core/jobs/runner';
import { decimalMark } from '../../src-core/support/notation';
import { browserHost } from './browser-host';
import type { Host, HostEvent } from '../../src-core/jobs/host';

export const host: Host = (window as { firstmover?: Host }).firstmover ?? browserHost();

const watchers = new Map<number, (update: JobUpdate) => void>();
const listeners: ((event: HostEvent) => void)[] = [];
let lastJob = 0;

host.listen((event) => {
  if (event.type === 'job') watchers.get(event.id)?.(event.update);
  else for (const listener of listeners) listener(event);
});

export function onHostEvent(listener: (event: HostEvent) => void): void {
  listeners.push(listener);
}

/** A CSV has its own dialect, and must not depend on who exports it. */
function writesCsv(name: JobName, input: JobInput<JobName>): boolean {
  return name === 'exportStates' || (name === 'export' && (input as JobInput<'export'>).options.format === 'csv');
}

export async function runJob<Name extends JobName>(
  lane: Lane,
  name: Name,
  input: JobInput<Name>,
  onUpdate?: (update: JobUpdate) => void,
): Promise<JobOutcome<JobValue<Name>>> {
  const id = ++lastJob;
  if (onUpdate) watchers.set(id, onUpdate);
  try {
    const outcome = await host.run(lane, id, {
      name,
      input,
      decimalMark: writesCsv(name, input) ? 'point' : decimalMark(),
    });
    return (
      outcome.kind === 'done' && typeof outcome.value === 'string'
        ? { ...outcome, value: JSON.parse(outcome.value) as unknown }
        : outcome
    ) as JobOutcome<JobValue<Name>>;
  } finally {
    watchers.delete(id);
  }
}
