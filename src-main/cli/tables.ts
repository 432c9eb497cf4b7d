import { parse } from 'node:path';
import { namesInFormulas } from '../../src-core/scenario/coefficients';
import { oligopolyOf, outlineOf } from '../../src-core/scenario/kinds';
import { namesIn } from '../../src-core/scenario/names';
import type { Scenario } from '../../src-core/scenario/schema';
import { didYouMean, listed, quoted } from '../../src-core/support/suggest';
import { headerKey, tableError } from '../../src-core/tables/cells';
import { fieldNamed, namesValues } from '../../src-core/tables/fields';
import { fieldsOf, headersOf, LISTS, withList, type List } from '../../src-core/tables/lists';
import { settledReading } from '../../src-core/tables/route-matrix';
import { isMatrix } from '../../src-core/tables/routes';
import {
  columnUses,
  sparingRows,
  stateHeaders,
  type ColumnChoices,
  type ColumnUse,
} from '../../src-core/tables/state-columns';
import { withStatesFrom } from '../../src-core/tables/states';
import type { DataTable } from '../../src-core/tables/table';
import { withValuesFrom } from '../../src-core/tables/values';
import { takersOf, withGameTables } from './game-tables';
import { splitPair } from './input';
import { splitFigure, type ScenarioFlags, type TableReader } from './table-flags';
import { EXIT, Stop } from './terminal';

type Part = List | 'states' | 'shock';

/** The scenario with all that the tables on the command line give it. */
export async function withTables(
  given: Scenario,
  file: string,
  flags: ScenarioFlags,
  reader: TableReader,
): Promise<Scenario> {
  const others = flags.column?.filter((pair) => takersOf(pair, given, flags).length === 0);
  const columns = sortedColumns({ ...flags, column: others }, outlineOf(given).network !== undefined);
  const flagsOf = (part: Part): ScenarioFlags => ({ ...flags, column: columns[part] });
  const withLists = async (names: string[]): Promise<Scenario> => {
    let scenario = await withGameTables(given, file, flags, reader, names);
    for (const list of LISTS) scenario = await withListFlag(scenario, file, list, flagsOf(list), reader, names);
    return scenario;
  };
  const { states } = flags;
  let scenario =
    states === undefined
      ? await withLists(namesIn(given))
      : await reader.read(states, stateHeaders(given), flagsOf('states'), async (table) => {
          // The lists' cells may name the table's shocks, and only then is it known which columns are used.
          const uses = columnUses(table, given, choicesFrom(flagsOf('states')));
          const listing = await withLists([...namesIn(given), ...shocksAmong(uses)]);
          const spared = sparingRows(table, uses, namesInFormulas(listing));
          const complete = withStatesFrom(listing, table, spared, parse(states).name);
          requireUse(complete, table, shocksAmong(spared));
          return complete;
        });
  for (const pair of flags.shock ?? []) scenario = await withShockFlag(scenario, pair, flagsOf('shock'), reader);
  return scenario;
}

function shocksAmong(uses: ColumnUse[]): string[] {
  return uses.flatMap((use) => (use.role === 'shock' ? [use.name] : []));
}

/**
 * Gives each `--column` to the table that has its field. Where several have it, it is written with its table, as in
 * `routes.capacity=MW`.
 */
function sortedColumns(flags: ScenarioFlags, isNetwork: boolean): Record<Part, string[]> {
  const sorted: Record<Part, string[]> = { markets: [], firms: [], routes: [], states: [], shock: [] };
  const given = LISTS.filter((list) => flags[list] !== undefined);
  for (const pair of flags.column ?? []) {
    const field = pair.split('=')[0].trim();
    const named = given.find((list) => field.startsWith(`${list}.`));
    const takers = given.filter((list) => fieldNamed(field, fieldsOf(list, isNetwork)));
    if (named) sorted[named].push(pair.trim().slice(named.length + 1));
    else if (takers.length > 1)
      throw new Stop(
        EXIT.badInput,
        `--column ${pair}: ${listed(takers.map((list) => `--${list}`))} both have this field. Write ${takers.map((list) => `${list}.${pair}`).join(' or ')}.`,
      );
    else if (takers.length === 1) sorted[takers[0]].push(pair);
    else if (flags.shock && namesValues(field)) sorted.shock.push(pair);
    // With no table of states to take it, a list's reader says that it has no such field.
    else sorted[flags.states === undefined ? (given.at(0) ?? 'shock') : 'states'].push(pair);
  }
  return sorted;
}

/** Applies `--markets`, `--firms` or `--routes`. Only the first table of routes takes their `--column`. */
async function withListFlag(
  scenario: Scenario,
  file: string,
  list: List,
  flags: ScenarioFlags,
  reader: TableReader,
  names: string[],
): Promise<Scenario> {
  const sources = [flags[list] ?? []].flat();
  if (sources.length === 0) return scenario;
  const refuse = (what: string): never => {
    throw new Stop(EXIT.badInput, `--${list}: ${file} is a ${what}.`);
  };
  let oligopoly =
    oligopolyOf(scenario) ??
    refuse(
      scenario.kind === 'game'
        ? 'game, whose tables are filled by --table NAME=FILE'
        : `${scenario.kind}, which has no ${list}`,
    );
  const isNetwork = outlineOf(scenario).network !== undefined;
  if (list !== 'firms' && !isNetwork) refuse('single market, and this needs a network ("kind": "network")');
  for (const [k, written] of sources.entries()) {
    const { table: source, fills } = list === 'routes' ? splitFigure(written) : { table: written, fills: undefined };
    const own = {
      column: k > 0 ? [] : flags.column,
      wide: false,
      unstack: undefined,
      likelySheet: isNetwork ? list : undefined,
    };
    oligopoly = await reader.read(source, headersOf(list, isNetwork), own, (table) => {
      const isList = list !== 'routes' || !isMatrix(table, {});
      const isTurned = isList && sources.length > 1 ? undefined : flags.transpose;
      const reading = { fills, bothWays: flags.bothWays, isTurned };
      if (k > 0 && (isList || settledReading(table, reading).fills === 'cost'))
        throw tableError(
          'This would replace the routes of the table before it. Give the list or the costs first, and then matrices as tariff=TABLE or capacity=TABLE.',
        );
      return withList(oligopoly, list, table, reading, names);
    });
  }
  return oligopoly;
}

async function withShockFlag(
  scenario: Scenario,
  pair: string,
  flags: ScenarioFlags,
  reader: TableReader,
): Promise<Scenario> {
  const [name, source] = splitPair('--shock', pair, 'NAME=TABLE');
  const names = (scenario.shocks ?? []).map((shock) => shock.name);
  const index = names.indexOf(name);
  if (index < 0)
    throw new Stop(
      EXIT.badInput,
      `--shock ${pair}: The scenario has no shock ${quoted(name)}.${didYouMean(name, names)}`,
    );
  return reader.read(source, [], flags, (table) => withValuesFrom(scenario, index, table));
}

/** `--column weight=HEADER`, `--column state=HEADER` and `--column SHOCK=HEADER`, and the columns to leave out. */
function choicesFrom({ column = [], skip = [] }: ScenarioFlags): ColumnChoices {
  return [
    ...column.map((pair): ColumnChoices[number] => {
      const [field, header] = splitPair('--column', pair, 'FIELD=HEADER');
      if (header === '')
        throw new Stop(EXIT.badInput, `--column ${field}=: Name a header. To leave a column out, use --skip HEADER.`);
      if (/^weights?$/.test(headerKey(field))) return [header, { role: 'weight' }];
      return [header, /^states?$/.test(headerKey(field)) ? { role: 'names' } : { role: 'shock', name: field }];
    }),
    ...skip.map((header) => [header, { role: 'unused' }] as const),
  ];
}

/** A table that no formula uses would change nothing, while the answer seemed to rest on it. */
function requireUse(scenario: Scenario, table: DataTable, names: string[]): void {
  const used = namesInFormulas(scenario);
  const idle = names.filter((name) => !used.has(name));
  if (idle.length === 0) return;
  const own = (scenario.shocks ?? []).map(({ name }) => name).filter((name) => used.has(name) && !names.includes(name));
  const advice =
    own.length > 0 ? ` To replace ${listed(own.map(quoted))}, name a column with --column ${own[0]}=HEADER.` : '';
  const message = `No formula uses ${listed(idle.map(quoted))}.${advice}`;
  if (idle.length === names.length) throw tableError(message);
  table.note(message);
}
