import type { Job } from '../../src-core/jobs/jobs';
import { serveJobs } from '../../src-core/jobs/serve';

const serve = serveJobs((message) => {
  postMessage(message);
});
addEventListener('message', ({ data }: MessageEvent<Job>) => {
  serve(data);
});
