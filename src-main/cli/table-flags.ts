import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { listed, quoted } from '../../src-core/support/suggest';
import type { DecimalMark } from '../../src-core/tables/numbers';
import { ROUTE_FIGURES, type RouteFigure } from '../../src-core/tables/route-figures';
import type { DataTable, TableOptions } from '../../src-core/tables/table';
import { readBytes } from '../files';
import { blaming, repeated, splitPair } from './input';
import { complain, EXIT, Stop } from './terminal';

export interface TableFlags {
  decimal?: DecimalMark;
  encoding?: string;
  sheet?: string;
  column?: string[];
  missing?: string[];
  wide?: boolean;
  where?: string[];
  unstack?: string;
  equallyLikely?: boolean;
}

export interface ScenarioFlags extends TableFlags {
  set?: string[];
  table?: string[];
  firms?: string;
  markets?: string;
  routes?: string[];
  bothWays?: boolean;
  transpose?: boolean;
  shock?: string[];
  states?: string;
  skip?: string[];
}

export function withTableFlags(command: Command): Command {
  return command
    .optionsGroup('Reading tables:')
    .addOption(
      new Option('--decimal <mark>', 'the decimal mark, where the table does not show it').choices(['point', 'comma']),
    )
    .option('--column <field=header>', 'the column that holds a field, or a formula in columns (repeatable)', repeated)
    .option(
      '--where <column=value>',
      'keep only the rows with this value, in every table that has the column (repeatable)',
      repeated,
    )
    .option('--unstack <column>', 'give each value of this column, such as each zone, a series of its own')
    .option('--missing <mark>', 'a further mark for a gap, such as -999 (repeatable)', repeated)
    .option('--wide', 'each series is a row, with a column for each period')
    .option('--sheet <name>', 'the sheet of a workbook (default: the first that holds such a table)')
    .option('--encoding <name>', 'the encoding of a file that is not Unicode (default: windows-1252)');
}

/** `book.xlsx#Firms` is one sheet of a workbook. */
export function splitSheet(table: string): { file: string; sheet?: string } {
  const parts = /^(.*\.xlsx)#(.+)$/i.exec(table);
  return parts ? { file: parts[1], sheet: parts[2] } : { file: table };
}

/** `tariff=duties.csv` is a matrix of tariffs. */
export function splitFigure(written: string): { table: string; fills?: RouteFigure } {
  const fills = ROUTE_FIGURES.find((figure) => written.startsWith(`${figure}=`));
  return { table: fills ? written.slice(fills.length + 1) : written, fills };
}

export function gameTablesOf({ table = [] }: ScenarioFlags): [name: string, source: string][] {
  return table.map((pair) => {
    const [name, source] = splitPair('--table', pair, 'NAME=FILE');
    if (source === '') throw new Stop(EXIT.badInput, `--table ${pair}: This should be written NAME=FILE.`);
    return [name.normalize(), source];
  });
}

/** The files of the tables that change a scenario, apart from the values of single shocks. */
export function tableFilesOf(flags: ScenarioFlags): string[] {
  const { markets, firms, routes = [], states } = flags;
  const tables = [
    ...gameTablesOf(flags).map(([, source]) => source),
    markets,
    firms,
    ...routes.map((written) => splitFigure(written).table),
    states,
  ];
  return [...new Set(tables.flatMap((table) => (table === undefined ? [] : splitSheet(table).file)))];
}

/** Reads the tables of one command, and gathers what was assumed or left out. */
export class TableReader {
  readonly notes: { file: string; note: string }[] = [];
  private readonly where: [header: string, values: string[]][];
  private readonly tables: DataTable[] = [];

  constructor(private readonly flags: TableFlags) {
    const pairs = (flags.where ?? []).map((pair) => splitPair('--where', pair, 'COLUMN=VALUE'));
    this.where = pairs.map(([header, value]) => [header, [value]]);
  }

  /** The notes go to standard error, whether or not the reading succeeds. `own` are flags for this table alone. */
  read<T>(
    source: string,
    expected: string[],
    own: TableFlags & Pick<TableOptions, 'likelySheet'>,
    use: (table: DataTable) => T | Promise<T>,
  ): Promise<T> {
    return blaming(source, async () => {
      const flags = { ...this.flags, ...own };
      const { file, sheet = flags.sheet } = splitSheet(source);
      const columns = Object.fromEntries(
        (flags.column ?? []).map((pair) => splitPair('--column', pair, 'FIELD=HEADER')),
      );
      const { DataTable } = await import('../../src-core/tables/table');
      const table = await DataTable.read(await readBytes(file), expected, {
        ...flags,
        sheet,
        columns,
        where: this.where,
      });
      this.tables.push(table);
      try {
        return await use(table);
      } finally {
        for (const note of table.notes) {
          complain(`${source}: Note: ${note}`);
          this.notes.push({ file: basename(source), note });
        }
      }
    });
  }

  /** A misspelt column would otherwise leave every row in, while the answer seemed to rest on a few. */
  requireFiltersApplied(): void {
    const { tables } = this;
    const refuse = (flag: string, header: string): never => {
      const headers = [...new Set(tables.flatMap((table) => table.headers))].map(quoted);
      const known = headers.length > 0 ? ` The columns are ${listed(headers, 20)}.` : '';
      throw new Stop(EXIT.badInput, `${flag}: No table that it applies to has the column ${quoted(header)}.${known}`);
    };
    for (const [header] of this.where)
      if (!tables.some(({ filteredBy }) => filteredBy.some(({ asked }) => asked === header))) refuse('--where', header);
    const { unstack, column } = this.flags;
    if (column && tables.length === 0) refuse('--column', splitPair('--column', column[0], 'FIELD=HEADER')[1]);
    if (unstack !== undefined && !tables.some(({ isUnstacked }) => isUnstacked)) refuse('--unstack', unstack);
  }
}
