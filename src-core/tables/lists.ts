import { namesIn } from '../scenario/names';
import type { MarketScenario, NetworkScenario } from '../scenario/schema';
import { withoutCalibrationNote } from './calibration-note';
import { FIRM_FIELDS, headersFor, LOCATED_FIRM_FIELDS, MARKET_FIELDS, ROUTE_FIELDS, type Field } from './fields';
import { firmsIn, locatedFirmsIn } from './firms';
import { keepingFirms, noteLostTaxes } from './kept-figures';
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

/** The scenario with one of its lists read from a table, whose cells may use `names`. A single market has only firms. */
export function withList(
  scenario: MarketScenario | NetworkScenario,
  list: List,
  table: DataTable,
  reading: RouteReading = {},
  names: readonly string[] = namesIn(scenario),
): MarketScenario | NetworkScenario {
  if (!('markets' in scenario)) {
    const firms = keepingFirms(table, FIRM_FIELDS, scenario.firms, firmsIn(table, names));
    return { ...withoutCalibrationNote(scenario), firms };
  }
  if (list === 'routes') return { ...scenario, routes: routesIn(table, scenario, reading, names) };
  if (list === 'firms') {
    const firms = keepingFirms(table, LOCATED_FIRM_FIELDS, scenario.firms, locatedFirmsIn(table, scenario, names));
    return { ...withoutCalibrationNote(scenario), firms };
  }
  const markets = marketsIn(table, scenario, names);
  noteLostTaxes(table, scenario.markets, markets);
  return { ...withoutCalibrationNote(scenario), markets };
}
