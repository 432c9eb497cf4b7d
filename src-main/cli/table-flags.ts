import { Option, type Command } from 'commander';
import type { DecimalMark } from '../../src-core/tables/numbers';
import { ROUTE_FIGURES, type RouteFigure } from '../../src-core/tables/route-figures';
import type { DataTable, TableOptions } from '../../src-core/tables/table';
import { readBytes } from '../files';
import { blaming, repeated, splitPair } from './input';
import { complain } from './terminal';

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

/** The files of the tables that change a scenario, apart from the values of single shocks. */
export function tableFilesOf({ markets, firms, routes = [], states }: ScenarioFlags): string[] {
  const tables = [markets, firms, ...routes.map((written) => splitFigure(written).table), states];
  return [...new Set(tables.flatMap((table) => (table === undefined ? [] : splitSheet(table).file)))];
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

    const { DataTable } = await import('../../src-core/tables/table');
    const table = await DataTable.read(await readBytes(file), expected, { ...flags, sheet, columns });
    try {
      return read(table);
    } finally {
      for (const note of table.notes) complain(`${source}: Note: ${note}`);
    }
  });
}
