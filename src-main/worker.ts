import { parentPort } from 'node:worker_threads';
import { serveJobs } from '../src-core/jobs/serve';

parentPort?.on(
  'message',
  serveJobs((message) => parentPort?.postMessage(message)),
);
