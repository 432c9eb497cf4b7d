import { throttled } from '../progress';
import { runJob, type Job } from './jobs';
import type { WorkerMessage } from './runner';

/** A worker's side of the conversation with a `JobRunner`. */
export function serveJobs(post: (message: WorkerMessage) => void): (job: Job) => void {
  return (job) => {
    void runJob(job, {
      onProgress: throttled(80, (progress) => {
        post({ progress });
      }),
      onPreview: throttled(300, (build) => {
        post({ preview: build() });
      }),
    }).then((outcome) => {
      post({ outcome });
    });
  };
}
