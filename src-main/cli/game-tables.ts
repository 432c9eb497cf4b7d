import type { Scenario } from '../../src-core/scenario/schema';
import { didYouMean, listed, quoted } from '../../src-core/support/suggest';
import { columnsReadIn } from '../../src-core/tables/game-cells';
import { gameHeaders, withGameTable } from '../../src-core/tables/game-rows';
import { gameTablesOf, type ScenarioFlags, type TableReader } from './table-flags';
import { EXIT, Stop } from './terminal';

/** The tables of `--table` that a `--column` may be for. It names one as in `firms.cost=HEADER`. */
export function takersOf(pair: string, scenario: Scenario, flags: ScenarioFlags): string[] {
  if (scenario.kind !== 'game') return [];
  const column = pair.split('=')[0].trim();
  const names = gameTablesOf(flags).map(([name]) => name);
  const named = names.filter((name) => column.startsWith(`${name}.`));
  if (named.length > 0) return named;
  const takers = names.filter((name) => gameHeaders(scenario, name).includes(column));
  if (takers.length > 1)
    throw new Stop(
      EXIT.badInput,
      `--column ${pair}: The tables ${listed(takers.map(quoted))} each have this column. Write ${takers.map((name) => `${name}.${pair}`).join(' or ')}.`,
    );
  // With no other table to take it, the first one's reader says that it has no such column.
  return takers.length > 0 || flags.states !== undefined || flags.shock ? takers : names.slice(0, 1);
}

/** Applies each `--table`. `names` are those that its cells may use. */
export async function withGameTables(
  scenario: Scenario,
  file: string,
  flags: ScenarioFlags,
  reader: TableReader,
  names: string[],
): Promise<Scenario> {
  const tables = gameTablesOf(flags);
  if (tables.length === 0) return scenario;
  if (scenario.kind !== 'game')
    throw new Stop(EXIT.badInput, `--table fills a table of a game, and ${file} is a ${scenario.kind}.`);
  const known = [...columnsReadIn(scenario).keys()];
  // Beside a table of states or of a shock's values, these two flags are for that one.
  const shape = flags.states !== undefined || flags.shock ? { wide: false, unstack: undefined } : {};
  let game = scenario;
  for (const [k, [name, source]] of tables.entries()) {
    const refuse = (why: string): never => {
      throw new Stop(EXIT.badInput, `--table ${name}=${source}: ${why}`);
    };
    if (tables.slice(0, k).some(([other]) => other === name)) refuse(`The table ${quoted(name)} is given twice.`);
    if (!known.includes(name))
      refuse(
        `The rules read no table ${quoted(name)}.${didYouMean(name, known) || (known.length > 0 ? ` They read ${listed(known.map(quoted))}.` : '')}`,
      );
    const column = (flags.column ?? [])
      .filter((pair) => takersOf(pair, scenario, flags).includes(name))
      .map((pair) => (pair.trim().startsWith(`${name}.`) ? pair.trim().slice(name.length + 1) : pair));
    const own = { ...shape, column, likelySheet: name };
    game = await reader.read(source, gameHeaders(game, name), own, (table) => withGameTable(game, name, table, names));
  }
  return game;
}
