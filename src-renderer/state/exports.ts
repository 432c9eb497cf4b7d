import type { ExportRequest, JobOutcome } from '../../src-core/jobs/jobs';
import { problemInWords } from '../../src-core/scenario/place-words';
import { suggestedName } from '../../src-core/support/file-names';
import type { DecimalMark } from '../../src-core/support/notation';
import { host, runJob } from '../host';
import { app } from './app.svelte';

let lastInQueue: Promise<unknown> = Promise.resolve();

/** Exports the scenario as it is now, once the earlier exports are done. */
export function exportAnswer(options: ExportRequest['options']): Promise<void> {
  if (!app.document) return Promise.resolve();
  const request = { scenario: app.document.scenario, options };
  const name = suggestedName(app.document.name, options.format);
  // A CSV has its own dialect, and must not depend on who exports it.
  const mark = options.format === 'pdf' ? app.decimalMark : 'point';
  clearError();
  app.exports = [...app.exports, name];
  const exported = lastInQueue.then(() => write(request, name, mark));
  lastInQueue = exported.catch(() => undefined);
  return exported;
}

export function exportPicture(bytes: Uint8Array, title: string, format: 'png' | 'svg'): Promise<void> {
  clearError();
  return deliver(bytes, suggestedName(title, format));
}

/** When the user tries again, and not on a success, which would hide the failure of the export before it. */
function clearError(): void {
  if (app.notice?.tone === 'error') app.notice = undefined;
}

async function write(request: ExportRequest, name: string, mark: DecimalMark): Promise<void> {
  app.exportProgress = { stage: `Writing ${name}`, fraction: 0 };
  const outcome = await runJob(
    'export',
    'export',
    request,
    (update) => 'progress' in update && (app.exportProgress = update.progress),
    mark,
  ).finally(() => (app.exports = app.exports.slice(1)));
  const bytes = valueOf(outcome, 'There is no answer to export');
  if (bytes) await deliver(bytes, name);
}

async function deliver(bytes: Uint8Array, name: string): Promise<void> {
  const result = await host.exportFile(bytes, name);
  if (result.kind === 'failed') app.notify({ tone: 'error', ...result });
  if (result.kind === 'exported') app.notify({ tone: 'done', title: `Exported ${result.name}` });
}

/** Tells the user why there is none. */
export function valueOf<Value>(outcome: JobOutcome<Value>, title: string): Value | undefined {
  if (outcome.kind === 'done') return outcome.value;
  if (outcome.kind !== 'cancelled')
    app.notify({
      tone: 'error',
      title,
      detail: outcome.kind === 'invalid' ? problemInWords(outcome.problems[0]) : outcome.message,
    });
  return undefined;
}
