import { throttled } from '../support/progress';
import { runJob, type Job } from './jobs';
import type { WorkerMessage } from './runner';

/** Milliseconds. While jobs are this quick, a partial value would only delay the whole one. */
const QUICK = { wholeJob: 50, untilPartial: 20 };

/** A worker's side of the conversation with a `JobRunner`. Results travel as JSON text, which crosses processes many times faster than objects. */
export function serveJobs(post: (message: WorkerMessage) => void): (job: Job) => void {
  let wasQuick = false;
  return (job) => {
    const started = performance.now();
    const elapsed = (): number => performance.now() - started;
    void runJob(job, {
      onProgress: throttled(80, (progress) => {
        post({ progress });
      }),
      onPreview: throttled(300, (build) => {
        post({ preview: JSON.stringify(build()) });
      }),
      onPartial: (build) => {
        if (!wasQuick || elapsed() > QUICK.untilPartial) post({ partial: JSON.stringify(build()) });
      },
    }).then((outcome) => {
      wasQuick = elapsed() < QUICK.wholeJob;
      post({
        outcome:
          outcome.kind === 'done' && !(outcome.value instanceof Uint8Array)
            ? { ...outcome, value: JSON.stringify(outcome.value) }
            : outcome,
      });
    });
  };
}
