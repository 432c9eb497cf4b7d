import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { solve } from '../../src-core';

/** The bundle runs from dist/bench. */
export const ROOT = resolve(import.meta.dirname, '../..');
export const read = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
export const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];
export const times = (count, action) => Array.from({ length: count }, action);
export const milliseconds = (seconds) => `${Number((1000 * seconds).toPrecision(3))} ms`;

function timed(command, args, env) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 1e9, env });
  return { status, stdout, stderr, seconds: (performance.now() - started) / 1000 };
}

/** Linux's maxRSS starts from the size of the parent process, so its own high-water mark is read where there is one. */
const REPORT_PEAK = `import fs from "node:fs"; process.on("exit", () => console.error("peak",
  fs.existsSync("/proc/self/status") ? parseInt(fs.readFileSync("/proc/self/status", "utf8").split("VmHWM:")[1]) : process.resourceUsage().maxRSS))`;

/** A whole run of the command line. Measuring its peak memory adds a little to its time, so that is asked for apart. */
export function commandLine(args, withPeak = false) {
  const run = timed(
    process.execPath,
    [
      ...(withPeak ? ['--import', `data:text/javascript,${encodeURIComponent(REPORT_PEAK)}`] : []),
      join(ROOT, 'dist/cli/firstmover.cjs'),
      ...args,
      '--json',
    ],
    process.env,
  );
  return {
    seconds: run.seconds,
    result: JSON.parse(run.stdout),
    megabytes: Math.round(Number([...run.stderr.matchAll(/peak (\d+)/g)].at(-1)?.[1]) / 1024),
  };
}

/** These two variables make a current NumPy use slower kernels. */
export function python(args) {
  const run = timed('python3', args, { ...process.env, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined });
  if (run.status !== 0) throw new Error(`The peer failed: ${run.stderr}`);
  return {
    seconds: run.seconds,
    lines: run.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  };
}

export function printTable(title, rows) {
  const keys = Object.keys(rows[0]);
  console.log(`\n${title}\n\n| ${keys.join(' | ')} |\n|${' --- |'.repeat(keys.length)}`);
  for (const row of rows) console.log(`| ${keys.map((key) => row[key]).join(' | ')} |`);
}

export function require(holds, what) {
  if (holds) return;
  console.error(`DISAGREEMENT: ${what}`);
  process.exitCode = 1;
}

export const ratio = (theirs, ours) => (theirs ? `${(theirs / ours).toFixed(1)}×` : '–');
export const warm = (scenario, runs) => times(2 * runs, () => solve(scenario, { details: false })).slice(runs);
export const secondsOf = (results) => median(results.map(({ seconds }) => seconds));
