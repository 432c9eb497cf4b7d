import { namesIn } from '../scenario/names';
import type { MarketScenario, NetworkScenario } from '../scenario/schema';
import { FIRM_FIELDS, headersFor, LOCATED_FIRM_FIELDS, MARKET_FIELDS, ROUTE_FIELDS, type Field } from './fields';
import { firmsIn, locatedFirmsIn } from './firms';
import { marketsIn } from './markets';
import type { RouteReading } from './route-figures';
import { routesIn } from './routes';
import type { DataTable } from './table';

/** The parts of a scenario for which a table has a row each. Each may name those before it. */
export const LISTS = ['markets', 'firms', 'routes'] as const;
export type List = (typeof LISTS)[number];

/** These would lead to a workbook's sheet of firms as well as to that of markets. */
const HEADERS_OF_BOTH = ['name', 'slope', 'region', 'country', 'zone', 'place', 'node'];

export function fieldsOf(list: List, isNetwork: boolean): readonly Field[] {
  return { markets: MARKET_FIELDS, firms: isNetwork ? LOCATED_FIRM_FIELDS : FIRM_FIELDS, routes: ROUTE_FIELDS }[list];
}

/** Headers that mark such a table below a title, or among several sheets. */
export function headersOf(list: List, isNetwork: boolean): string[] {
  const headers = headersFor(fieldsOf(list, isNetwork));
  return list === 'markets' ? headers.filter((header) => !HEADERS_OF_BOTH.includes(header)) : headers;
}

/** The scenario with one of its lists read from a table. A single market has only firms. */
export function withList(
  scenario: MarketScenario | NetworkScenario,
  list: List,
  table: DataTable,
  reading?: RouteReading,
): MarketScenario | NetworkScenario {
  if (!('markets' in scenario)) return { ...scenario, firms: firmsIn(table, namesIn(scenario)) };
  if (list === 'markets') return { ...scenario, markets: marketsIn(table, scenario) };
  if (list === 'firms') return { ...scenario, firms: locatedFirmsIn(table, scenario) };
  return { ...scenario, routes: routesIn(table, scenario, reading) };
}
