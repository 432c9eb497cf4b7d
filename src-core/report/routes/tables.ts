import { sort } from 'd3-array';
import { MOST_LINES, withLargest } from '../abridged';
import { showing, table, type ColumnSpec } from '../blocks';
import { measured, sellerColumns } from '../columns';
import { CONDUCT_NOTE, isPriceTaker } from '../firms';
import type { Block, Table } from '../model';
import { INFINITE } from '../number-format';
import { coloursByRow, foldedBy, hasPlants } from '../owners';
import { expected, isFull, totalOf, type FirmLine, type MarketLine, type Reading, type RouteLine } from './reading';

const MEANS_NOTE = "The followers' quantities vary with the shocks; these are their means.";

export function noteOf(sentences: (string | false)[]): string | undefined {
  return sentences.filter(Boolean).join(' ') || undefined;
}

/** Whether price takers meet in several markets, where they could swap sales and earn the same. */
export function hasLooseSales({ owners, markets }: Reading): boolean {
  const takers = owners.filter(isPriceTaker);
  return markets.filter(({ name }) => takers.filter(({ sales }) => sales[name] > 0).length > 1).length > 1;
}

/** The keys whose condition holds. */
function keysIf(conditions: Record<string, boolean>): string[] {
  return Object.keys(conditions).filter((key) => conditions[key]);
}

export function marketsTable(reading: Reading): Table {
  const { markets, units, flowsVary } = reading;
  const columns: ColumnSpec<MarketLine>[] = [
    { key: 'market', label: 'Market', value: ({ name }) => name },
    measured('price', expected('Price', reading), { unit: units.price }),
    measured('quantity', 'Sales', { unit: units.quantity }),
    measured('hhi', 'HHI', { style: 'whole' }),
    {
      ...measured('consumerSurplus', 'Consumer surplus', { unit: units.money }),
      value: ({ consumerSurplus }) => consumerSurplus ?? INFINITE,
    },
    measured('taxRevenue', 'Tax revenue', { unit: units.money }),
  ];
  const note = noteOf([
    flowsVary && MEANS_NOTE,
    markets.some(({ quantity, price }) => quantity === 0 && price !== null) &&
      'Where nothing is sold, the price is what the first unit would fetch.',
    hasLooseSales(reading) && 'The HHI rests on one of several splits of sales between the price takers.',
  ]);
  const isTaxed = markets.some(({ taxRevenue }) => taxRevenue !== 0);
  const keys = columns.map(({ key }) => key).filter((key) => key !== 'taxRevenue' || isTaxed);
  const sizes = markets.map(({ quantity }) => quantity);
  return withLargest(
    showing(table('markets', 'Markets', markets, columns, { note }), keys),
    sizes,
    'markets',
    'by sales',
  );
}

/** If the owners would fill pages, a short report has the leader and the largest. */
export function withLargestOwners(whole: Table, { owners, plants }: Reading): Table {
  const sizes = owners.map((owner) => (owner.role === 'leader' ? Infinity : totalOf(owner)));
  const order = `${sizes.includes(Infinity) ? 'the leader first and then ' : ''}by output`;
  return withLargest(whole, sizes, hasPlants(plants) ? 'owners' : 'firms', order);
}

export function firmsBlocks(reading: Reading): Block[] {
  const { plants, owners, units, flowsVary } = reading;
  const [hasCounts, hasOwners] = [plants.some(({ count }) => count > 1), hasPlants(plants)];
  const who = sellerColumns(plants);
  const hasConductBetween = plants.some(({ conduct = 0 }) => conduct > 0);
  const columns: ColumnSpec<FirmLine>[] = [
    { key: 'firm', label: 'Firm', value: ({ name }) => name },
    who.role,
    who.owner,
    { key: 'location', label: 'Location', value: ({ location }) => location },
    who.conduct,
    who.count,
    measured('quantity', 'Output', { unit: units.quantity }),
    measured('share', 'Share', { style: 'percent' }),
    measured('revenue', 'Revenue', { unit: units.money }),
    measured('routeCharges', 'Route charges', { unit: units.money }),
    measured('profit', expected('Profit', reading), { unit: units.money }),
  ];
  const forFiles: ColumnSpec<FirmLine>[] = [
    measured('tariffsPaid', 'Tariffs paid', { unit: units.money }),
    measured('marginalCost', 'Marginal cost', { unit: units.price }),
    { key: 'capacity', label: 'Capacity', unit: units.quantity, value: ({ capacity }) => capacity, isOptional: true },
    { key: 'state', label: 'State', value: ({ state }) => state },
  ];
  const note = noteOf([
    'Revenue is net of taxes. Route charges are transport costs, tariffs and rents.',
    flowsVary && MEANS_NOTE,
    hasCounts && 'A row with a count shows one of its identical firms.',
    hasConductBetween && CONDUCT_NOTE,
  ]);
  const onPage = columns.filter(({ key }) => key !== 'owner' && (key !== 'conduct' || hasConductBetween));
  const shown = foldedBy(
    owners,
    plants,
    (owner): FirmLine => owner,
    (rows) => table('firms', 'Firms', rows, onPage, { note }),
  );
  const data = table('firms', 'Firms', plants, [...columns, ...forFiles], { colours: coloursByRow(plants) });
  const ofOwners = columns.filter(({ key }) => !['owner', 'location', 'conduct'].includes(key));
  return [
    withLargestOwners({ ...shown, data }, reading),
    ...(hasOwners ? [{ ...table<FirmLine>('owners', 'Owners', owners, ofOwners), isFileOnly: true }] : []),
  ];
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

export function routesBlocks({ routes, units, leader, flowsVary }: Reading): Block[] {
  if (routes.length === 0) return [];
  const isLong = routes.length > MOST_LINES;
  const columns: ColumnSpec<RouteLine>[] = [
    { key: 'route', label: 'Route', value: ({ name }) => name },
    { key: 'from', label: 'From', value: ({ from }) => from },
    { key: 'to', label: 'To', value: ({ to }) => to },
    { key: 'state', label: 'State', value: ({ state }) => state },
    measured('flow', 'Flow', { unit: units.quantity }),
    ...(leader ? [measured('leaderFlow', "Leader's part", { unit: units.quantity })] : []),
    { key: 'capacity', label: 'Capacity', unit: units.quantity, value: ({ capacity }) => capacity, isOptional: true },
    ifLimited(measured('chanceFull', 'Chance full', { style: 'percent' })),
    ifLimited(measured('rent', 'Rent per unit', { unit: units.price })),
    measured('transportCost', 'Transport in all', { unit: units.money }),
    measured('tariffRevenue', 'Tariffs in all', { unit: units.money }),
    ifLimited(measured('rentRevenue', 'Rents in all', { unit: units.money })),
  ];
  const hasFull = routes.some(isFull);
  const keys = keysIf({
    ...{ route: true, state: true, flow: true, leaderFlow: true, capacity: true, transportCost: true },
    chanceFull: routes.some(({ state }) => state === 'sometimes full'),
    rent: hasFull,
    tariffRevenue: routes.some(({ tariffRevenue }) => tariffRevenue !== 0),
    rentRevenue: hasFull,
  });
  const note = noteOf([
    isLong && (hasFull ? 'Full routes come first, and then the largest flows.' : 'The largest flows come first.'),
    hasFull && 'The rent is what each unit pays for room on a full route.',
    flowsVary && 'Flows and rents are means over the states.',
    'Where two chains of routes cost the same, other flows may give the same prices and profits.',
  ]);
  return [showing(table('routes', 'Routes', isLong ? rankedRoutes(routes) : routes, columns, { note }), keys)];
}
