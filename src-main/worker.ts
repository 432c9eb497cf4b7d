import { join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { serveJobs } from '../src-core/jobs/serve';
import { useCrew } from '../src-core/parallel/spread';
import { Pool } from './pool/pool';

useCrew(new Pool(join(__dirname, 'helper.cjs')));
parentPort?.on(
  'message',
  serveJobs((message) => parentPort?.postMessage(message)),
);
