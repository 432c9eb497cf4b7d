import type { Command } from 'commander';
import { lineFinder, parseScenario, scenarioText } from '../../src-core/scenario/file';
import { withParameters } from '../../src-core/scenario/resolve';
import type { Scenario } from '../../src-core/scenario/schema';
import { readBytes } from '../files';
import { blaming, numberFlag, repeated, splitPair } from './input';
import { tableFilesOf, TableReader, withTableFlags, type ScenarioFlags } from './table-flags';
import { complain, EXIT, Stop } from './terminal';

export interface Loaded {
  file: string;
  scenario: Scenario;
  /** What was assumed or left out in reading its tables. */
  reading: string[];
  /** Runs work on the scenario, and gives any fault in it the file's name and line. */
  use: <T>(work: () => T | Promise<T>) => Promise<T>;
}

export function withScenarioFlags(command: Command): Command {
  return withTableFlags(
    command
      .option(
        '--set <name=value>',
        'give another value to a parameter, or to an input such as observed.elasticity (repeatable)',
        repeated,
      )
      .option('--table <name=table>', "fill a game's table from a CSV, TSV or xlsx file (repeatable)", repeated)
      .option('--firms <table>', 'take the firms from a CSV, TSV or xlsx table')
      .option('--markets <table>', "take a network's markets from a table")
      .option(
        '--routes <table>',
        "take a network's routes from a list or a matrix of costs; tariff=TABLE and capacity=TABLE add matrices (repeatable)",
        repeated,
      )
      .option('--both-ways', 'each of those routes also runs back')
      .option('--transpose', 'the rows of a matrix are where its routes end')
      .option(
        '--states <table>',
        'take joint shocks from a table with a row for each state and a column for each shock',
      )
      .option('--skip <header>', 'leave out a column of the table of states (repeatable)', repeated)
      .option('--equally-likely', 'do not weigh rows that have a start and an end by their lengths')
      .option('--shock <name=table>', "take a shock's values from a table (repeatable)", repeated),
  );
}

export async function loadScenario(file: string, flags: ScenarioFlags): Promise<Loaded> {
  const text = await blaming(file, async () => scenarioText(await readBytes(file)));
  const lineOf = lineFinder(text);
  let scenario = await blaming(file, () => parseScenario(text), lineOf);

  const inputs: [flag: string, values: Record<string, number>][] = [];
  for (const pair of flags.set ?? []) {
    const [name, written] = splitPair('--set', pair, 'NAME=VALUE');
    const values = { [name]: await numberFlag(`--set ${pair}`, written) };
    // No parameter has a point in its name. Any other input waits for the tables, which could overwrite it.
    if (name.includes('.')) inputs.push([`--set ${pair}`, values]);
    else scenario = await blaming(`--set ${pair}`, () => withParameters(scenario, values));
  }

  if (flags.skip && flags.states === undefined)
    throw new Stop(EXIT.badInput, '--skip leaves out a column of --states, which is not given.');
  if ((flags.bothWays ?? flags.transpose) && !flags.routes)
    throw new Stop(EXIT.badInput, '--both-ways and --transpose go with --routes.');
  const tables = tableFilesOf(flags);
  const reader = new TableReader(flags);
  if (tables.length > 0 || flags.shock)
    scenario = await (await import('./tables')).withTables(scenario, file, flags, reader);
  reader.requireFiltersApplied();
  if (inputs.length > 0) {
    // Together, so that one cannot undo another unnoticed.
    const flag = inputs.map(([written]) => written).join(' ');
    const values = Object.fromEntries(inputs.flatMap(([, own]) => Object.entries(own)));
    const { withInputValues } = await import('../../src-core/analysis/inputs/inputs');
    scenario = await blaming(flag, () =>
      withInputValues(scenario, values, (doubt) => complain(`${flag}: Note: ${doubt}`)),
    );
  }
  const reading = reader.notes.map(({ file: table, note }) => `${table}: ${note}`);
  const source = tables.length === 0 ? file : `${file} with ${tables.join(' and ')}`;
  return { file, scenario, reading, use: (work) => blaming(source, work, tables.length === 0 ? lineOf : undefined) };
}
