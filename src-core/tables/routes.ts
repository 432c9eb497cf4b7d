import { namesIn } from '../scenario/names';
import { endsKey, placeNamesIn, routeName, wayBack } from '../scenario/network-map';
import type { NetworkScenario, RouteSpec } from '../scenario/schema';
import { listed, quoted } from '../support/suggest';
import { tableError } from './cells';
import { fieldNamed, guessColumns, mapColumns, ROUTE_FIELDS } from './fields';
import { FirmRow, present } from './firm-rows';
import { isGapMark } from './marks';
import { looksNumeric } from './numbers';
import { PlaceSpellings } from './place-spellings';
import { figureIn, ROUTE_FIGURES, type RouteReading } from './route-figures';
import { withMatrix } from './route-matrix';
import type { DataTable } from './table';
import { yesOrNo } from './words';

const IF_A_MATRIX = 'If this is a matrix, its first column must name the places, and all others hold figures.';

/** A matrix has places for headers, and figures under all but the first. */
export function isMatrix(table: DataTable): boolean {
  const { headers, rows, options } = table;
  if (headers.length < 2 || Object.keys(options.columns ?? {}).length > 0) return false;
  if (guessColumns(table, ROUTE_FIELDS).to !== '' && !fieldNamed(headers[0], ['to'])) return false;
  if (headers.slice(1).some((header) => fieldNamed(header, ROUTE_FIELDS))) return false;
  const second = rows.map(({ cells }) => cells.at(1) ?? '').filter((cell) => !isGapMark(cell));
  const isName = (cell: string | number): boolean => !looksNumeric(cell) && !/[*+/]|^inf/i.test(String(cell));
  return second.length === 0 || !second.every(isName);
}

/** The network's routes as a list or a matrix gives them. */
export function routesIn(table: DataTable, network: NetworkScenario, reading: RouteReading = {}): RouteSpec[] {
  const spellings = new PlaceSpellings(placeNamesIn(network));
  const routes = (isMatrix(table) ? withMatrix : listIn)(table, network, reading, spellings);
  spellings.noteIn(table);
  return routes;
}

function listIn(
  table: DataTable,
  network: NetworkScenario,
  { fills, bothWays = false, isTurned }: RouteReading,
  spellings: PlaceSpellings,
): RouteSpec[] {
  const columns = mapColumns(table, ROUTE_FIELDS, ['from', 'to'], IF_A_MATRIX);
  if (fills !== undefined || isTurned)
    throw tableError(
      `This is a list of routes, and only a matrix can ${isTurned ? 'be transposed' : `fill in their ${fills ?? ''} alone`}.`,
    );
  const names = namesIn(network);
  const routes = table.rows.flatMap((raw): RouteSpec[] => {
    const row = new FirmRow(table, columns, raw);
    if (row.isGap('to') && spellings.isTotal(row.text('from'))) return [];
    const [from, to] = (['from', 'to'] as const).map((end) =>
      spellings.of(row.text(end) || row.fail(end, 'The place is missing.')),
    );
    const [cost, tariff, capacity] = ROUTE_FIGURES.map((key) => figureIn(row, key, names));
    if (from === to) {
      if (cost || tariff || capacity !== undefined)
        row.fail('to', `The route starts in ${quoted(to)} too. A firm sells where it is for nothing.`);
      table.note(`Line ${raw.line} leads from ${quoted(to)} to itself, and was left out.`);
      return [];
    }
    if (cost === undefined && row.text('cost') !== '')
      row.fail('cost', `${quoted(row.text('cost'))} is no cost. Enter 0 if the route is free, or remove the row.`);
    const route = { from, to, ...present({ cost, tariff, capacity }) };
    const answer = row.label('bothWays');
    const returns =
      answer === undefined
        ? bothWays
        : (yesOrNo(answer) ?? row.fail('bothWays', `${quoted(answer)} should be yes or no.`));
    return returns ? [route, wayBack(route)] : [route];
  });
  const seen = new Set<string>();
  const repeated = routes.filter((route) => seen.size === seen.add(endsKey(route)).size).map(routeName);
  if (repeated.length > 0)
    table.note(`These come more than once, and are routes side by side: ${listed([...new Set(repeated)])}.`);
  const free = routes.filter(({ cost }) => cost === undefined).map(routeName);
  if (free.length > 0 && columns.cost !== undefined) table.note(`A route with no cost is free: ${listed(free)}.`);
  return routes;
}
