import { endsKey, placeNamesIn, routeName, wayBack } from '../scenario/network-map';
import type { NetworkScenario, RouteSpec } from '../scenario/schema';
import { didYouMean, listed, quoted } from '../support/suggest';
import { linesOf, tableError, type RawRow } from './cells';
import { fieldNamed, guessColumns, mapColumns, ROUTE_FIELDS } from './fields';
import { FirmRow, notePanel, present } from './firm-rows';
import { noteLostTariffs } from './kept-figures';
import { isGapMark } from './marks';
import { looksNumeric } from './numbers';
import { PlaceSpellings } from './place-spellings';
import { figureIn, ROUTE_FIGURES, type RouteReading } from './route-figures';
import { cellFormula, withMatrix } from './route-matrix';
import type { DataTable } from './table';
import { yesOrNo } from './words';

const IF_A_MATRIX = 'If this is a matrix, its first column must name the places, and all others hold figures.';

/** A matrix has places for headers, and figures under all but the first. */
export function isMatrix(table: DataTable, reading: RouteReading): boolean {
  const { headers, rows, options } = table;
  if (reading.isMatrix !== undefined) return reading.isMatrix;
  if (headers.length < 2 || (Object.keys(options.columns ?? {}).length > 0 && !cellFormula(table))) return false;
  const { from, to } = guessColumns(table, ROUTE_FIELDS);
  if (to !== '' && (from !== '' || to !== headers[0])) return false;
  if (headers.slice(1).some((header) => fieldNamed(header, ROUTE_FIELDS))) return false;
  const second = rows.map(({ cells }) => cells.at(1) ?? '').filter((cell) => !isGapMark(cell));
  const isName = (cell: string | number): boolean => !looksNumeric(cell) && !/[*+/]|^inf/i.test(String(cell));
  return second.length === 0 || !second.every(isName);
}

/** The network's routes as a list or a matrix gives them. */
export function routesIn(
  table: DataTable,
  network: NetworkScenario,
  reading: RouteReading,
  names: readonly string[],
): RouteSpec[] {
  const known = placeNamesIn(network);
  const spellings = new PlaceSpellings(known);
  const routes = (isMatrix(table, reading) ? withMatrix : listIn)(table, network, reading, spellings, names);
  spellings.noteIn(table);
  const added = placeNamesIn({ ...network, routes }).filter((place) => !known.includes(place));
  if (added.length > 0)
    table.note(
      `These places are new, with no market and no firm: ${listed(added.map(quoted))}.${added.length === 1 ? didYouMean(added[0], known) : ''}`,
    );
  return routes;
}

function listIn(
  table: DataTable,
  network: NetworkScenario,
  { fills, bothWays = false, isTurned }: RouteReading,
  spellings: PlaceSpellings,
  names: readonly string[],
): RouteSpec[] {
  const columns = mapColumns(table, ROUTE_FIELDS, ['from', 'to'], names, IF_A_MATRIX);
  if (fills !== undefined || isTurned)
    throw tableError(
      `This is a list of routes, and only a matrix can ${isTurned ? 'be transposed' : `fill in their ${fills ?? ''} alone`}.`,
    );
  notePanel(table, [columns.from, columns.to], 'every row was read as a route');
  const loops: RawRow[] = [];
  const routes = table.rows.flatMap((raw): RouteSpec[] => {
    const row = new FirmRow(table, columns, raw);
    if (row.isGap('to') && spellings.isTotal(row.text('from'))) return [];
    const [from, to] = (['from', 'to'] as const).map((end) =>
      spellings.of(row.text(end) || row.fail(end, 'The place is missing.')),
    );
    if (from === to) {
      loops.push(raw);
      return [];
    }
    const [cost, tariff, capacity] = ROUTE_FIGURES.map((key) => figureIn(row, key, names));
    if (cost === undefined && row.text('cost') !== '')
      row.fail('cost', `${quoted(row.text('cost'))} is no cost. Enter 0 if the route is free, or remove the row.`);
    if (cost === undefined && table.formulaOf(columns.cost ?? 0))
      row.fail('cost', 'A column that this names has a gap. Fill it, or remove the row.');
    const levier = row.label('leviedBy');
    const route = { from, to, ...present({ cost, tariff, capacity, leviedBy: levier && spellings.of(levier) }) };
    const answer = row.label('bothWays');
    const returns =
      answer === undefined
        ? bothWays
        : (yesOrNo(answer) ?? row.fail('bothWays', `${quoted(answer)} should be yes or no.`));
    return returns ? [route, wayBack(route)] : [route];
  });
  if (loops.length > 0)
    table.note(
      `A firm sells where it is for nothing, so a route from a place to itself was left out: ${linesOf(loops)}.`,
    );
  const seen = new Set<string>();
  const repeated = routes.filter((route) => seen.size === seen.add(endsKey(route)).size).map(routeName);
  if (repeated.length > 0)
    table.note(`These come more than once, and are routes side by side: ${listed([...new Set(repeated)])}.`);
  const free = routes.filter(({ cost }) => cost === undefined).map(routeName);
  if (free.length > 0 && columns.cost !== undefined) table.note(`A route with no cost is free: ${listed(free)}.`);
  if (columns.cost === undefined)
    table.note(
      'No column of costs was found, so every route is free. A formula can give them from distances (--column cost=0.05*HEADER).',
    );
  if (routes.every(({ capacity }) => capacity === undefined))
    table.note(
      'No capacities were found, so no route has a limit. If a column has them, name it (--column capacity=HEADER).',
    );
  noteLostTariffs(table, network.routes ?? [], routes);
  return routes;
}
