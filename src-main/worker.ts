import { join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { serveJobs } from '../src-core/jobs/serve';
import { useThreadPool } from '../src-core/support/parallel';
import { Pool } from './pool/pool';

useThreadPool(new Pool(join(__dirname, 'helper.cjs')));
parentPort?.on(
  'message',
  serveJobs((message) => parentPort?.postMessage(message)),
);
