import { join } from 'node:path';
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { useFontSource } from '../../src-core/report/font-source';
import { messageOf, NoAnswer } from '../../src-core/support/errors';
import { useThreadPool } from '../../src-core/support/parallel';
import { VERSION } from '../../src-core/support/version';
import { defaultThreads, Pool } from '../pool/pool';
import { addCompareCommand } from './compare';
import { addDataCommands } from './data';
import { addSolveCommands } from './solve';
import { complain, EXIT, Stop } from './terminal';
import { addWhatIfCommands } from './what-if';

const MOST_THREADS = 256;

function threadCount(text: string): number {
  const count = Number(text);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_THREADS) return count;
  throw new InvalidArgumentError(`It should be a whole number from 1 to ${MOST_THREADS}.`);
}

const program = new Command('firstmover')
  .description(
    'Stackelberg-Nash-Cournot markets under uncertainty, and stochastic programs with equilibrium constraints.',
  )
  .version(VERSION)
  .option(
    '--threads <count>',
    `threads for large jobs; the answer is the same for any number (default: ${defaultThreads()})`,
    threadCount,
  )
  .configureHelp({ showGlobalOptions: true })
  .hook('preAction', (command) => {
    useFontSource(async (characters) => (await import('../system-fonts')).findFonts(characters));
    useThreadPool(new Pool(join(__dirname, 'helper.cjs'), command.opts<{ threads?: number }>().threads));
  })
  .exitOverride()
  .addHelpText('after', '\nExit codes: 0 an answer, 1 no answer, 2 bad input.');
addSolveCommands(program);
addWhatIfCommands(program);
addCompareCommand(program);
addDataCommands(program);

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  complain(`The output cannot be written: ${error.message}`);
  process.exitCode = EXIT.badInput;
});

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.answered : EXIT.badInput;
  else {
    complain(
      error instanceof Stop
        ? error.message
        : error instanceof NoAnswer
          ? `${error.status}: ${error.message}`
          : `limit: Firstmover met an internal error: ${messageOf(error)}`,
    );
    process.exitCode = error instanceof Stop ? error.code : EXIT.noAnswer;
  }
});
