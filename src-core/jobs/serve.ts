import { throttled } from '../support/progress';
import { runJob, type Job } from './jobs';
import type { WorkerMessage } from './runner';

/** A worker's side of the conversation with a `JobRunner`. Results travel as JSON text, which crosses processes many times faster than objects. */
export function serveJobs(post: (message: WorkerMessage) => void): (job: Job) => void {
  return (job) => {
    void runJob(job, {
      onProgress: throttled(80, (progress) => {
        post({ progress });
      }),
      onPreview: throttled(300, (build) => {
        post({ preview: JSON.stringify(build()) });
      }),
      onPartial: (build) => {
        post({ partial: JSON.stringify(build()) });
      },
    }).then((outcome) => {
      post({
        outcome:
          outcome.kind === 'done' && !(outcome.value instanceof Uint8Array)
            ? { ...outcome, value: JSON.stringify(outcome.value) }
            : outcome,
      });
    });
  };
}
