import { group } from 'd3-array';
import { FormulaError } from '../formula/syntax';
import { tokensIn } from '../scenario/names';
import { endsKey, routeName } from '../scenario/network-map';
import type { Entry, NetworkScenario, RouteSpec } from '../scenario/schema';
import { indices } from '../support/numbers';
import { listed, quoted } from '../support/suggest';
import { tableError, type RawRow } from './cells';
import { fieldNamed } from './fields';
import { FirmRow, present } from './firm-rows';
import { UNLIMITED } from './numbers';
import { PlaceSpellings } from './place-spellings';
import { figureIn, ROUTE_FIGURES, type RouteFigure, type RouteReading } from './route-figures';
import type { DataTable } from './table';
import { computedColumn } from './terms';

/** A cell that is not blank. An unlimited capacity has no entry. */
interface Cell {
  from: string;
  to: string;
  entry: Entry | undefined;
}

const TO_BY_FROM = /^(to|destination|importer)s?\s*[\\/|]\s*(from|origin|exporter)s?$/i;

/** In a formula, this stands for each cell of a matrix, such as a distance. */
const CELL = 'cell';

/** The figure that a formula in a matrix's cells gives, if that is the user's one choice of a column. */
export function cellFormula({ options, headers }: DataTable): { fills: RouteFigure; formula: string } | undefined {
  const choices = Object.entries(options.columns ?? {});
  if (choices.length !== 1 || headers.includes(CELL)) return undefined;
  const [[field, formula]] = choices;
  const fills = ROUTE_FIGURES.find((figure) => fieldNamed(field, [figure]));
  return fills && tokensIn(formula, 'name').some(({ text }) => text === CELL) ? { fills, formula } : undefined;
}

/** The reading, with what it leaves open taken from the matrix's corner. */
export function settledReading(table: DataTable, reading: RouteReading): Required<RouteReading> {
  const [corner] = table.headers;
  return {
    isMatrix: true,
    fills:
      reading.fills ??
      cellFormula(table)?.fills ??
      ROUTE_FIGURES.find((figure) => fieldNamed(corner, [figure])) ??
      'cost',
    bothWays: reading.bothWays ?? false,
    isTurned: reading.isTurned ?? TO_BY_FROM.test(corner),
  };
}

/** Costs say which routes there are, and those that stay keep their other figures. Tariffs and capacities are filled in. */
export function withMatrix(
  table: DataTable,
  network: NetworkScenario,
  given: RouteReading,
  spellings: PlaceSpellings,
  names: readonly string[],
): RouteSpec[] {
  if (given.fills === undefined && !given.isMatrix) requirePlaces(table, spellings);
  const reading = settledReading(table, given);
  const { fills, isTurned } = reading;
  table.note(
    `Read as a matrix of ${fills === 'capacity' ? 'capacities' : `${fills}s`}, from each ${isTurned ? "column's place to each row's" : "row's place to each column's"}.`,
  );
  const { cells, covers } = cellsIn(table, names, reading, spellings);
  const routes = network.routes ?? [];
  const existing = group(routes, endsKey);
  const shared = fills === 'tariff' ? undefined : [...cells].find(([key]) => existing.get(key)?.at(1))?.[1];
  if (shared)
    throw tableError(
      `Several routes lead from ${quoted(shared.from)} to ${quoted(shared.to)}, and a matrix cannot tell them apart. Use a list.`,
    );
  const remark = (words: string, about: readonly RouteSpec[]): void => {
    if (about.length > 0) table.note(`${words}: ${listed(about.map(routeName))}.`);
  };
  const blank = routes.filter((route) => !cells.has(endsKey(route)));
  if (fills === 'cost') {
    remark('These routes are dropped, as the matrix has no cost for them', blank);
    return [...cells].map(([key, { from, to, entry }]) => filled(existing.get(key)?.[0] ?? { from, to }, fills, entry));
  }

  const cleared = blank.filter((route) => covers(route) && (fills === 'capacity' || route.tariff !== undefined));
  remark(`These routes stay, with no ${fills === 'capacity' ? 'limit' : 'tariff'}, as their cells are blank`, cleared);
  const others = [...cells].flatMap(([key, cell]) => (existing.has(key) || cell.entry === 0 ? [] : [cell]));
  // A capacity says that a route is there. A tariff does not, and a route added for it would be free.
  remark(
    fills === 'capacity' ? 'These routes are new, and have no cost' : 'Not used, as there is no such route',
    others,
  );
  return [
    ...routes.map((route) => (covers(route) ? filled(route, fills, cells.get(endsKey(route))?.entry) : route)),
    ...(fills === 'capacity' ? others.map(({ from, to, entry }) => filled({ from, to }, fills, entry)) : []),
  ];
}

/** A list whose headers are not known would otherwise pass for a matrix, with places called "Length" and "Voltage". */
function requirePlaces(table: DataTable, spellings: PlaceSpellings): void {
  const [, ...tops] = table.headers;
  const sides = new PlaceSpellings(table.rows.map((row) => table.shown(row, 0)));
  if (tops.some((top) => spellings.has(top) || sides.has(top) || /^Column \d+$/.test(top))) return;
  throw tableError(
    `No column is headed by a place of the network: ${listed(tops.map(quoted))}. If this is a list, say so and choose its ends (--column from=HEADER --column to=HEADER). If it is a matrix of new places, say so (--routes cost=TABLE).`,
  );
}

/** The column that gives a matrix's figure from this one. */
function figuresFrom(table: DataTable, column: number, fills: RouteFigure, names: readonly string[]): number {
  const [written = '', chosen] = [Object.values(table.options.columns ?? {}).at(0), cellFormula(table)];
  if (written === '') return column;
  if (chosen?.fills !== fills)
    throw tableError(`A formula for this matrix gives the ${fills} from each "${CELL}", as in 0.05*${CELL}.`);
  try {
    return computedColumn(table, chosen.formula, names, new Map([[CELL, column]]));
  } catch (error) {
    throw error instanceof FormulaError ? tableError(`${quoted(written)} is no formula. ${error.message}`) : error;
  }
}

function filled(route: RouteSpec, figure: RouteFigure, entry: Entry | undefined): RouteSpec {
  const changed: RouteSpec = { ...route, [figure]: entry };
  const { from, to, cost, tariff, capacity } = changed;
  return { from, to, ...present({ cost, tariff, capacity }) };
}

/** The cells by their ends, and whether the matrix has a cell, blank or not, for a route. */
function cellsIn(
  table: DataTable,
  names: readonly string[],
  { fills, bothWays, isTurned }: Required<RouteReading>,
  spellings: PlaceSpellings,
): { cells: Map<string, Cell>; covers: (route: RouteSpec) => boolean } {
  const { columns, rows } = placesAround(table, spellings);
  const cells = new Map<string, Cell>();
  const figures = new Map([...columns.values()].map((column) => [column, figuresFrom(table, column, fills, names)]));
  const onDiagonal: string[] = [];
  for (const [side, raw] of rows)
    for (const [top, column] of columns) {
      const row = new FirmRow(table, { [fills]: column }, raw);
      const isUnlimited = UNLIMITED.test(row.text(fills));
      if (table.notesGap(raw, column, 'numbers') || (isUnlimited && fills === 'cost')) continue;
      if (side === top) {
        if (!/^(0+([.,]0+)?|x)$/i.test(row.text(fills)) && !isUnlimited) onDiagonal.push(quoted(top));
        continue;
      }
      const entry = figureIn(
        isUnlimited ? row : new FirmRow(table, { [fills]: figures.get(column) }, raw),
        fills,
        names,
      );
      const cell = { from: isTurned ? top : side, to: isTurned ? side : top, entry };
      cells.set(endsKey(cell), cell);
    }
  if (onDiagonal.length > 0)
    table.note(`A firm sells where it is for nothing, so the cell from ${listed(onDiagonal)} to itself was not used.`);

  const unanswered = [...cells.values()]
    .map(({ from, to, entry }) => ({ from: to, to: from, entry }))
    .filter((back) => !cells.has(endsKey(back)));
  const has = (from: string, to: string): boolean =>
    rows.has(isTurned ? to : from) && columns.has(isTurned ? from : to);
  if (bothWays) for (const back of unanswered) cells.set(endsKey(back), back);
  else if (unanswered.length === cells.size && unanswered.some(({ from, to }) => has(from, to)))
    table.note(
      'No pair of places has a cell for both directions. Routes run one way, unless you say so (--both-ways).',
    );
  if (cells.size === 0) throw tableError('The matrix has no figures between different places.');
  return { cells, covers: ({ from, to }) => has(from, to) || (bothWays && has(to, from)) };
}

/** The place of each column and row. */
function placesAround(
  table: DataTable,
  spellings: PlaceSpellings,
): { columns: Map<string, number>; rows: Map<string, RawRow> } {
  const isUnnamed = (header: string, k: number): boolean => header === `Column ${k + 1}`;
  // Places that are numbered look like data, so the reader finds no header.
  const top = table.headers.every(isUnnamed) ? table.rows[0] : undefined;
  if (top && !/^$|\p{L}/u.test(table.shown(top, 0)))
    throw tableError(
      'The table has no header. A list needs the columns "from" and "to", and a matrix a row of places.',
    );
  const headers = table.headers.map((header, k) => (top ? table.shown(top, k) : isUnnamed(header, k) ? '' : header));
  const placeOf = (written: string): string | undefined =>
    spellings.isTotal(written) ? undefined : spellings.of(written);

  const [columns, rows] = [new Map<string, number>(), new Map<string, RawRow>()];
  for (const k of indices(headers.length).slice(1)) {
    if (headers[k] === '' && table.rows.every((row) => table.shown(row, k) === '')) continue;
    if (headers[k] === '') throw tableError(`Column ${k + 1} of the matrix has no place at its head.`);
    const place = placeOf(headers[k]);
    if (place === undefined) continue;
    if (columns.has(place)) throw tableError(`Several columns of the matrix are headed ${quoted(place)}.`);
    columns.set(place, k);
  }
  for (const row of table.rows.slice(top ? 1 : 0)) {
    const place = placeOf(String(table.cell(row, 0)) || table.fail(row, 0, 'The row has no place.'));
    if (place === undefined) continue;
    if (rows.has(place))
      table.fail(
        row,
        0,
        `${quoted(place)} has two rows in the matrix. If this is a list, head its columns "from" and "to".`,
      );
    rows.set(place, row);
  }
  return { columns, rows };
}
