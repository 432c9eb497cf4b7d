import { sort } from 'd3-array';
import { errorsByPlace } from '../../outcome/assemble';
import type { MarketRow, Outcome } from '../../outcome/outcome';
import { gainsByPlace, OF_PLACES, PLACE_KEYS, welfareOfPlace } from '../../outcome/places';
import { MOST_LINES, withLargest } from '../abridged';
import { forFiles, noteOf, table, type ColumnSpec } from '../blocks';
import { columnsOf, fieldColumn, nameColumn } from '../columns';
import { isPriceTaker } from '../firms';
import type { Block, Table } from '../model';
import { INFINITE } from '../number-format';
import { expected } from '../reading';
import { firmsTable, meansNote, type FirmLine } from '../sections/firm-tables';
import { isFull, type NetworkReading, type RouteLine } from './reading';

/** Whether price takers meet in several markets, where they could swap sales and earn the same. */
export function hasLooseSales({ owners, markets }: NetworkReading): boolean {
  const takers = owners.filter(isPriceTaker);
  return markets.filter(({ name }) => takers.filter(({ sales }) => sales[name] > 0).length > 1).length > 1;
}

export function marketsTable(reading: NetworkReading): Table {
  const { markets, units } = reading;
  const column = columnsOf('markets', units);
  const columns: ColumnSpec<MarketRow>[] = [
    nameColumn('Market'),
    column('price', { label: expected(column('price').label, reading) }),
    column('quantity'),
    column('hhi'),
    column('consumerSurplus'),
    column('taxRevenue', { isFileOnly: markets.every(({ taxRevenue }) => taxRevenue === 0) }),
  ];
  const note = noteOf([
    meansNote(reading),
    markets.some(({ quantity, price }) => quantity === 0 && price !== null) &&
      'Where nothing is sold, the price is what the first unit would fetch.',
    hasLooseSales(reading) && 'The HHI rests on one of several splits of sales between the price takers.',
  ]);
  const sizes = markets.map(({ quantity }) => quantity);
  return withLargest(table('markets', 'Markets', markets, columns, { note }), sizes, 'markets', 'by sales');
}

/** Only where a tariff, a subsidy or a carbon price makes it a question who gains. */
export function placesTable(reading: NetworkReading): Table[] {
  const { routes, totals, units, markets } = reading;
  if (!totals.carbonRevenue && routes.every(({ tariffRevenue }) => tariffRevenue === 0)) return [];
  const errorOf = errorsByPlace(reading, totals.errors);
  const marketErrors = new Map(markets.map(({ name, errors }) => [name, errors]));
  const places = Array.from(gainsByPlace(reading), ([name, gains]) => ({
    name,
    ...gains,
    welfare: welfareOfPlace(reading, name),
  }));
  const columns = PLACE_KEYS.map((key): ColumnSpec<(typeof places)[number]> => ({
    key,
    label: OF_PLACES[key].label,
    unit: units.money,
    value: (place) => place[key] ?? INFINITE,
    error: ({ name }) => errorOf(name, marketErrors.get(name)),
  }));
  const all = table('places', 'Welfare by place', places, [nameColumn('Place'), ...columns], {
    note: placesNote(reading),
  });
  const sizes = places.map(({ welfare }) => Math.abs(welfare ?? Number.MAX_VALUE));
  return [withLargest(all, sizes, 'places', 'by welfare')];
}

export function placesNote({ routes, totals }: Pick<Outcome, 'routes' | 'totals'>): string {
  const otherwise = routes.some(({ leviedBy }) => leviedBy !== undefined) ? ', unless another levies it' : '';
  const ofCarbon = ' Carbon revenue goes to the place of the plant that pays it. Rents and the damage from emissions';
  return `A tariff goes to the place where its route ends${otherwise}.${totals.emissions === undefined ? ' Rents' : ofCarbon} belong to no place.`;
}

export function shippersTable(reading: NetworkReading): Table {
  const column = columnsOf('plants', reading.units);
  const further = forFiles<FirmLine>([
    column('tariffsPaid'),
    column('marginalCost'),
    column('capacity', { isOptional: true }),
    { key: 'state', label: 'State', value: (line) => ('state' in line ? line.state : null) },
  ]);
  return firmsTable(reading, further, 'Revenue is net of taxes. Route charges are transport costs, tariffs and rents.');
}

/** The full routes by their rents, and then the others by their flows. */
export function rankedRoutes(routes: readonly RouteLine[]): RouteLine[] {
  return sort(
    routes,
    (route) => -Number(isFull(route)),
    ({ rentRevenue }) => -rentRevenue,
    ({ flow }) => -flow,
  );
}

/** A route with no capacity can have no rent, which a page shows as a blank and a file as zero. */
function ifLimited(column: ColumnSpec<RouteLine>): ColumnSpec<RouteLine> {
  return { ...column, text: ({ capacity }) => (capacity === null ? '–' : undefined) };
}

export function routesBlocks({ routes, units, leader, flowsVary }: NetworkReading): Block[] {
  if (routes.length === 0) return [];
  const isLong = routes.length > MOST_LINES;
  const hasFull = routes.some(isFull);
  const column = columnsOf('routes', units);
  const columns: ColumnSpec<RouteLine>[] = [
    nameColumn('Route'),
    fieldColumn('from', 'From', { isFileOnly: true }),
    fieldColumn('to', 'To', { isFileOnly: true }),
    fieldColumn('state', 'State'),
    column('flow'),
    ...(leader === null ? [] : [column('leaderFlow')]),
    column('capacity', { isOptional: true }),
    ifLimited(column('chanceFull', { isFileOnly: !routes.some(({ state }) => state === 'sometimes full') })),
    ifLimited(column('rent', { isFileOnly: !hasFull })),
    column('transportCost'),
    column('tariffRevenue', { isFileOnly: routes.every(({ tariffRevenue }) => tariffRevenue === 0) }),
    ifLimited(column('rentRevenue', { isFileOnly: !hasFull })),
  ];
  const note = noteOf([
    isLong && (hasFull ? 'Full routes come first, and then the largest flows.' : 'The largest flows come first.'),
    hasFull && 'The rent is what each unit pays for room on a full route.',
    flowsVary && 'Flows and rents are means over the states.',
    'Where two chains of routes cost the same, other flows may give the same prices and profits.',
  ]);
  return [table('routes', 'Routes', isLong ? rankedRoutes(routes) : routes, columns, { note })];
}
