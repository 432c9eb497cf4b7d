import type { Field } from '../../src-core/tables/fields';
import { ROUTE_FIGURES, type RouteFigure } from '../../src-core/tables/route-figures';
import { listed } from '../../src-core/support/suggest';
import type { ScenarioFlags } from './input';
import { EXIT, Stop } from './terminal';

/** The tables that have a row for each of these. */
export type Listed = 'markets' | 'firms' | 'routes';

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

/**
 * Gives each `--column` to the table that has its field, and leaves the others in `rest`. Where several have it, it is
 * written with its table, as in `routes.capacity=MW`.
 */
export async function sortedColumns(
  flags: ScenarioFlags,
  isNetwork: boolean,
): Promise<Record<Listed | 'rest', string[]>> {
  const sorted: Record<Listed | 'rest', string[]> = { markets: [], firms: [], routes: [], rest: [] };
  if (!flags.column) return sorted;
  const known = await import('../../src-core/tables/fields');
  const fields: Record<Listed, readonly Field[]> = {
    markets: known.MARKET_FIELDS,
    firms: isNetwork ? known.LOCATED_FIRM_FIELDS : known.FIRM_FIELDS,
    routes: known.ROUTE_FIELDS,
  };
  const given = (['markets', 'firms', 'routes'] as const).filter((table) => flags[table] !== undefined);
  for (const pair of flags.column) {
    const field = pair.split('=')[0].trim();
    const named = given.find((table) => field.startsWith(`${table}.`));
    const takers = given.filter((table) => known.fieldNamed(field, fields[table]));
    if (named) sorted[named].push(pair.trim().slice(named.length + 1));
    else if (takers.length > 1)
      throw new Stop(
        EXIT.badInput,
        `--column ${pair}: ${listed(takers.map((table) => `--${table}`))} both have this field. Write ${takers.map((table) => `${table}.${pair}`).join(' or ')}.`,
      );
    // With no table of states to take it, a table's reader says that it has no such field.
    else if (takers.length === 0 && (flags.states !== undefined || known.namesValues(field))) sorted.rest.push(pair);
    else sorted[takers.at(0) ?? given.at(0) ?? 'rest'].push(pair);
  }
  return sorted;
}
