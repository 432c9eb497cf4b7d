#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { messageOf, NoAnswer } from '../../src-core/errors';
import { VERSION } from '../../src-core/version';
import { addCompareCommand } from './compare';
import { addDataCommands } from './data';
import { addSolveCommands } from './solve';
import { complain, EXIT, Stop } from './terminal';
import { addWhatIfCommands } from './what-if';

const program = new Command('firstmover')
  .description(
    'Stackelberg-Nash-Cournot markets under uncertainty, and stochastic programs with equilibrium constraints.',
  )
  .version(VERSION)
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

try {
  await program.parseAsync();
} catch (error) {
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
}
