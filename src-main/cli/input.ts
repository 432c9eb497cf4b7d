import { Option, type Command } from 'commander';
import { describeProblem, InputError, type Path } from '../../src-core/support/errors';
import { lineFinder, parseScenario, scenarioText } from '../../src-core/scenario/file';
import { outlineOf } from '../../src-core/scenario/kinds';
import { withValue } from '../../src-core/scenario/paths';
import { withParameters } from '../../src-core/scenario/resolve';
import { jointLabel } from '../../src-core/scenario/resolve-tables';
import { Resolver } from '../../src-core/scenario/resolver';
import type { MarketScenario, Scenario } from '../../src-core/scenario/schema';
import { didYouMean, quoted } from '../../src-core/support/suggest';
import type { DecimalMark } from '../../src-core/tables/numbers';
import type { DataTable, TableOptions } from '../../src-core/tables/table';
import { readBytes } from '../files';
import { sortedColumns, splitSheet, tableFilesOf } from './table-flags';
import { complain, EXIT, Stop } from './terminal';

export interface TableFlags {
  decimal?: DecimalMark;
  encoding?: string;
  sheet?: string;
  column?: string[];
  missing?: string[];
  wide?: boolean;
}

export interface ScenarioFlags extends TableFlags {
  set?: string[];
  firms?: string;
  markets?: string;
  routes?: string[];
  bothWays?: boolean;
  transpose?: boolean;
  shock?: string[];
  states?: string;
  skip?: string[];
}

export interface Loaded {
  file: string;
  scenario: Scenario;
  /** Runs work on the scenario, and gives any fault in it the file's name and line. */
  use: <T>(work: () => T | Promise<T>) => Promise<T>;
}

const MOST_PROBLEMS_SHOWN = 20;

export function repeated(value: string, earlier: string[] | undefined): string[] {
  return [...(earlier ?? []), value];
}

export function withTableFlags(command: Command): Command {
  return command
    .optionsGroup('Reading tables:')
    .addOption(
      new Option('--decimal <mark>', 'the decimal mark, where the table does not show it').choices(['point', 'comma']),
    )
    .option('--column <field=header>', 'which column holds a field (repeatable)', repeated)
    .option('--missing <mark>', 'a further mark for a gap, such as -999 (repeatable)', repeated)
    .option('--wide', 'each series is a row, with a column for each period')
    .option('--sheet <name>', 'the sheet of a workbook (default: the first that holds such a table)')
    .option('--encoding <name>', 'the encoding of a file that is not Unicode (default: windows-1252)');
}

export function withScenarioFlags(command: Command): Command {
  return withTableFlags(
    command
      .option('--set <name=value>', 'give a parameter another value (repeatable)', repeated)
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
      .option('--shock <name=table>', "take a shock's values from a table (repeatable)", repeated),
  );
}

/** Puts `source` before any input error from the work, so that the message names its place. */
export async function blaming<T>(
  source: string,
  work: () => T | Promise<T>,
  lineOf?: (path: Path) => number | undefined,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const lines = error.problems
      .slice(0, MOST_PROBLEMS_SHOWN)
      .map((problem) => `${[source, ...[lineOf?.(problem.path) ?? []].flat()].join(':')}: ${describeProblem(problem)}`);
    throw new Stop(
      EXIT.badInput,
      [...lines, ...(error.problems.length > lines.length ? ['... and more.'] : [])].join('\n'),
    );
  }
}

/** Splits `NAME=VALUE` at its first or last equals sign, whichever side may hold more of them. */
export function splitPair(
  flag: string,
  text: string,
  shape: string,
  side: 'first' | 'last' = 'first',
): [string, string] {
  const at = side === 'first' ? text.indexOf('=') : text.lastIndexOf('=');
  if (at <= 0) throw new Stop(EXIT.badInput, `${flag} ${text}: This should be written ${shape}.`);
  return [text.slice(0, at).trim(), text.slice(at + 1).trim()];
}

/** A number, or a formula in numbers such as 13/27. */
export function numberFlag(flag: string, text: string): Promise<number> {
  return blaming(flag, () => {
    const resolver = new Resolver({});
    const value = resolver.number(text, []);
    resolver.finish();
    return value;
  });
}

/** What the reader assumed or left out goes to standard error, whether or not the reading succeeds. */
export function fromTable<T>(
  source: string,
  expected: string[],
  flags: TableFlags & Pick<TableOptions, 'likelySheet'>,
  read: (table: DataTable) => T,
): Promise<T> {
  return blaming(source, async () => {
    const { file, sheet = flags.sheet } = splitSheet(source);
    const columns = Object.fromEntries((flags.column ?? []).map((pair) => splitPair('--column', pair, 'FIELD=HEADER')));
    const { decimal, encoding, likelySheet, missing, wide } = flags;
    const { DataTable } = await import('../../src-core/tables/table');
    const table = await DataTable.read(await readBytes(file), expected, {
      decimal,
      encoding,
      sheet,
      likelySheet,
      missing,
      wide,
      columns,
    });
    try {
      return read(table);
    } finally {
      for (const note of table.notes) complain(`${source}: Note: ${note}`);
    }
  });
}

export async function loadScenario(file: string, flags: ScenarioFlags): Promise<Loaded> {
  const text = await blaming(file, async () => scenarioText(await readBytes(file)));
  const lineOf = lineFinder(text);
  let scenario = await blaming(file, () => parseScenario(text), lineOf);

  for (const pair of flags.set ?? []) {
    const [name, written] = splitPair('--set', pair, 'NAME=VALUE');
    const value = await numberFlag(`--set ${pair}`, written);
    scenario = await blaming(`--set ${pair}`, () => withParameters(scenario, { [name]: value }));
  }
  const columns = await sortedColumns(flags, outlineOf(scenario).network !== undefined);
  // The states come first, so that the other tables' cells can name their shocks.
  const states = await withStatesFlag(scenario, { ...flags, column: columns.rest });
  scenario = states.scenario;
  const others = { ...flags, column: states.otherColumns };
  if ((flags.bothWays ?? flags.transpose) && !flags.routes)
    throw new Stop(EXIT.badInput, '--both-ways and --transpose go with --routes.');
  if ((flags.markets ?? flags.firms ?? flags.routes) !== undefined) {
    const { withListedTables } = await import('./listed-tables');
    scenario = await withListedTables(scenario, file, flags, (source, expected, part, read, isFirst = true) =>
      fromTable(
        source,
        expected,
        {
          ...flags,
          column: isFirst ? columns[part] : [],
          wide: false,
          likelySheet: outlineOf(scenario).network && part,
        },
        read,
      ),
    );
  }
  for (const pair of flags.shock ?? []) {
    const [name, table] = splitPair('--shock', pair, 'NAME=TABLE');
    const names = (scenario.shocks ?? []).map((shock) => shock.name);
    if (!names.includes(name))
      throw new Stop(
        EXIT.badInput,
        `--shock ${pair}: The scenario has no shock ${quoted(name)}.${didYouMean(name, names)}`,
      );
    const values = await fromTable(table, [], others, (await import('../../src-core/tables/values')).valuesIn);
    const old = (scenario.shocks ?? [])[names.indexOf(name)];
    // A column of a table of states stays one, with the table's probabilities.
    const kept = jointLabel(old) === undefined ? { name, distribution: 'empirical' } : old;
    scenario = withValue(scenario, ['shocks', names.indexOf(name)], { ...kept, values });
  }
  states.requireUse(scenario);
  const tables = tableFilesOf(flags);
  const source = tables.length === 0 ? file : `${file} with ${tables.join(' and ')}`;
  return { file, scenario, use: (work) => blaming(source, work, tables.length === 0 ? lineOf : undefined) };
}

/** Applies `--states`. It takes each `--column` that is not a field of another table on the command line. */
async function withStatesFlag(
  scenario: Scenario,
  flags: ScenarioFlags,
): Promise<{ scenario: Scenario; otherColumns: string[] | undefined; requireUse: (complete: Scenario) => void }> {
  const { states: file, column = [], skip = [] } = flags;
  if (file === undefined) {
    if (skip.length > 0) throw new Stop(EXIT.badInput, '--skip leaves out a column of --states, which is not given.');
    return { scenario, otherColumns: column, requireUse: () => undefined };
  }
  const [reader, { namesValues }] = await Promise.all([import('./states'), import('../../src-core/tables/fields')]);
  const split = (pair: string): [string, string] => splitPair('--column', pair, 'FIELD=HEADER');
  const isAnothers = (field: string): boolean => flags.shock !== undefined && namesValues(field);
  const otherColumns = column.filter((pair) => isAnothers(split(pair)[0]));
  const own = column.filter((pair) => !otherColumns.includes(pair));
  const choices = reader.choicesFrom(own.map(split), skip);
  const read = await fromTable(file, reader.stateHeaders(scenario), { ...flags, column: own }, (table) =>
    reader.withTableOfStates(scenario, file, table, choices),
  );
  return {
    scenario: read.scenario,
    otherColumns,
    requireUse: (complete) => {
      reader.requireUse(complete, file, read.names);
    },
  };
}

/** For a flag that changes a part that only a market has. */
export function marketFor(flag: string, file: string, scenario: Scenario, part: string): MarketScenario {
  const { market, network } = outlineOf(scenario);
  if (market) return market;
  if (network)
    throw new Stop(EXIT.badInput, `${flag}: ${file} is a network, and this changes the ${part} of a single market.`);
  throw new Stop(EXIT.badInput, `${flag}: ${file} is a ${scenario.kind}, which has no ${part}.`);
}
