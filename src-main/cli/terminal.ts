import { writeSync } from 'node:fs';
import { ignoreProgress, throttled, type OnProgress } from '../../src-core/support/progress';
import { printable } from '../../src-core/report/formats/text';

export const EXIT = { answered: 0, noAnswer: 1, badInput: 2 } as const;
const BAR_WIDTH = 24;

/** Ends the command with a message and an exit code. */
export class Stop extends Error {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

let isBarShown = false;

/** Written at once, since the solver does not yield to the event loop. */
export const showProgress: OnProgress = process.stderr.isTTY
  ? throttled(200, ({ stage, fraction }) => {
      const filled = Math.round(fraction * BAR_WIDTH);
      const line = `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] ${`${Math.floor(100 * fraction)}`.padStart(3)}% ${stage}`;
      writeSync(2, `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
      isBarShown = true;
    })
  : ignoreProgress;

function clearProgress(): void {
  if (isBarShown) writeSync(2, '\r\x1b[K');
  isBarShown = false;
}

export function print(text: string): void {
  clearProgress();
  process.stdout.write(text);
}

export function printJson(value: unknown): void {
  print(`${JSON.stringify(value, null, 2)}\n`);
}

export function complain(message: string): void {
  clearProgress();
  process.stderr.write(`${message.split('\n').map(printable).join('\n')}\n`);
}
