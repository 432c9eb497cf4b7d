import { outlineOf } from '../../src-core/scenario/kinds';
import { namesIn } from '../../src-core/scenario/names';
import type { NetworkScenario, Scenario } from '../../src-core/scenario/schema';
import { tableError } from '../../src-core/tables/cells';
import { FIRM_FIELDS, headersFor, LOCATED_FIRM_FIELDS, ROUTE_FIELDS } from '../../src-core/tables/fields';
import { firmsIn, locatedFirmsIn } from '../../src-core/tables/firms';
import { MARKET_HEADERS, marketsIn } from '../../src-core/tables/markets';
import { settledReading } from '../../src-core/tables/route-matrix';
import { isMatrix, routesIn } from '../../src-core/tables/routes';
import type { DataTable } from '../../src-core/tables/table';
import type { ScenarioFlags } from './input';
import { splitFigure, type Listed } from './table-flags';
import { EXIT, Stop } from './terminal';

/** Only the first table of a part takes its `--column`. */
type Reader = <T>(
  source: string,
  expected: string[],
  part: Listed,
  read: (table: DataTable) => T,
  isFirst?: boolean,
) => Promise<T>;

/** Applies `--markets`, `--firms` and `--routes`. */
export async function withListedTables(
  scenario: Scenario,
  file: string,
  flags: ScenarioFlags,
  from: Reader,
): Promise<Scenario> {
  const { market, network } = outlineOf(scenario);
  if (network) return withNetworkTables(network, flags, from);
  const part = flags.markets !== undefined ? 'markets' : flags.routes ? 'routes' : 'firms';
  if (!market) throw new Stop(EXIT.badInput, `--${part}: ${file} is a ${scenario.kind}, which has no ${part}.`);
  if (part !== 'firms' || flags.firms === undefined)
    throw new Stop(
      EXIT.badInput,
      `--${part}: ${file} is a single market, and this needs a network ("kind": "network").`,
    );
  const names = namesIn(market);
  return { ...market, firms: await from(flags.firms, headersFor(FIRM_FIELDS), part, (table) => firmsIn(table, names)) };
}

async function withNetworkTables(given: NetworkScenario, flags: ScenarioFlags, from: Reader): Promise<NetworkScenario> {
  const network = { ...given };
  if (flags.markets !== undefined)
    network.markets = await from(flags.markets, MARKET_HEADERS, 'markets', (table) => marketsIn(table, network));
  if (flags.firms !== undefined)
    network.firms = await from(flags.firms, headersFor(LOCATED_FIRM_FIELDS), 'firms', (table) =>
      locatedFirmsIn(table, network),
    );
  const { routes: tables = [], bothWays, transpose } = flags;
  for (const [k, written] of tables.entries()) {
    const { table: source, fills } = splitFigure(written);
    const read = (table: DataTable): NetworkScenario['routes'] => {
      const isList = !isMatrix(table);
      const reading = { fills, bothWays, isTurned: isList && tables.length > 1 ? undefined : transpose };
      if (k > 0 && (isList || settledReading(table, reading).fills === 'cost'))
        throw tableError(
          'This would replace the routes of the table before it. Give the list or the costs first, and then matrices as tariff=TABLE or capacity=TABLE.',
        );
      return routesIn(table, network, reading);
    };
    network.routes = await from(source, headersFor(ROUTE_FIELDS), 'routes', read, k === 0);
  }
  return network;
}
