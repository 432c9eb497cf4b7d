import { join } from 'node:path';
import { parentPort } from 'node:worker_threads';
import { serveJobs } from '../src-core/jobs/serve';
import { useFontSource } from '../src-core/report/font-source';
import { useThreadPool } from '../src-core/support/parallel';
import { Pool } from './pool/pool';

useFontSource(async (characters) => (await import('./system-fonts')).findFonts(characters));
useThreadPool(new Pool(join(__dirname, 'helper.cjs')));
parentPort?.on(
  'message',
  serveJobs((message) => parentPort?.postMessage(message)),
);
