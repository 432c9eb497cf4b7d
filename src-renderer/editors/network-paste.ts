import { unusedMarketName } from '../../src-core/analysis/edits/grow-network';
import { withPlacesRenamed } from '../../src-core/analysis/edits/rename-place';
import { placeNamesIn } from '../../src-core/scenario/network-map';
import { withValue } from '../../src-core/scenario/paths';
import type { DemandSpec, NetworkScenario, RouteSpec } from '../../src-core/scenario/schema';
import { labelKey } from '../../src-core/tables/cells';
import { ROUTE_FIELDS } from '../../src-core/tables/fields';
import { looksNumeric } from '../../src-core/tables/numbers';
import { fieldsOf, wayOf } from './demand-cells';
import { byColumn, hasHeader, numberReader } from './paste';

export const ROUTE_COLUMNS = ['from', 'to', 'cost', 'tariff', 'capacity'] as const;
export type RouteKey = (typeof ROUTE_COLUMNS)[number];
export const TAXES = { perUnit: 'Tax per unit', adValorem: 'Tax on the price' };

export function marketColumns(usual: DemandSpec): string[] {
  return ['name', ...Object.keys(fieldsOf(usual)), ...Object.keys(TAXES)];
}

export function marketCellPath(key: string): string[] {
  return key === 'name' ? [key] : [key in TAXES ? 'tax' : 'demand', key];
}

/** Fills markets down and to the right. `usual` is the blank demand whose fields the columns are. */
export function withPastedMarkets(
  network: NetworkScenario,
  cells: string[][],
  at: { row: number; key: string },
  usual: DemandSpec,
): NetworkScenario {
  const entryIn = numberReader(cells);
  const markets = [...network.markets];
  const columns = marketColumns(usual);
  for (const [k, row] of byColumn(cells, columns.slice(columns.indexOf(at.key))).entries()) {
    const isNamed = row.some(([key]) => key === 'name');
    let market = markets.at(at.row + k) ?? {
      name: isNamed ? '' : unusedMarketName({ ...network, markets }),
      demand: usual,
    };
    for (const [key, text] of row) {
      const path = marketCellPath(key);
      if (path[0] === 'demand' && wayOf(market.demand) !== wayOf(usual)) market = { ...market, demand: usual };
      market = withValue(market, path, key === 'name' ? text : (entryIn(text, key) ?? (key in TAXES ? undefined : '')));
    }
    markets[at.row + k] = market;
  }
  // Only a name that gave way to a new one was renamed. The same names in another order keep their routes.
  const [before, after] = [new Set(placeNamesIn(network)), new Set(markets.map(({ name }) => name))];
  const renamed = network.markets
    .map(({ name }, k) => [name, markets[k].name] as const)
    .filter(([from, to]) => from !== '' && to !== '' && !after.has(from) && !before.has(to));
  return { ...withPlacesRenamed(network, new Map(renamed)), markets };
}

/** Fills the `rows` that are in view from the chosen cell down, and adds routes past the last of them. */
export function withPastedRoutes(
  network: NetworkScenario,
  cells: string[][],
  rows: readonly number[],
  first: RouteKey,
): RouteSpec[] {
  const entryIn = numberReader(cells);
  const routes = [...(network.routes ?? [])];
  for (const [k, row] of byColumn(cells, ROUTE_COLUMNS.slice(ROUTE_COLUMNS.indexOf(first))).entries()) {
    const index = rows.at(k) ?? routes.length;
    routes[index] = row.reduce(
      (route, [key, text]) => withValue(route, [key], key === 'from' || key === 'to' ? text : entryIn(text, key)),
      routes.at(index) ?? { from: '', to: '' },
    );
  }
  return routes;
}

/** A list with its header, or a matrix: a row of places, over a column of figures where a list has its second place. */
export function isTableOfRoutes(network: NetworkScenario, cells: string[][], first: RouteKey): boolean {
  if (hasHeader(cells, ROUTE_FIELDS)) return true;
  const [[corner, ...tops], ...below] = cells;
  if (tops.length === 0 || below.length === 0 || tops.includes('')) return false;
  const places = new Set(placeNamesIn(network).map(labelKey));
  const isPlace = (cell: string): boolean => places.has(labelKey(cell));
  const isFigure = (cell = ''): boolean => cell === '' || (looksNumeric(cell) && !isPlace(cell));
  const isOverFigures = below.every((row) => isFigure(row.at(1)) && !isFigure(row[0]));
  const hasCorner = !isPlace(corner) && tops.every(isPlace) && below.every((row) => isPlace(row[0]));
  return (
    (isOverFigures && !tops.some(isFigure)) || (hasCorner && (corner === '' || tops.length > 1) && first === 'from')
  );
}
