import { sort } from 'd3-array';
import { table, type ColumnSpec } from '../blocks';
import { firmLabel } from '../firms';
import type { Block, Table } from '../model';
import { foldedBy, hasPlants } from '../owners';
import type { FirmLine, MarketLine, Reading } from './reading';
import { hasLooseSales, noteOf, withLargestOwners } from './tables';

/** With more markets than this, a column for each would not fit a page. */
const MOST_COLUMNS = 7;
const [ID, TITLE] = ['shipments', 'Who sells where'];

interface Shipment<Line extends FirmLine = FirmLine> {
  firm: Line;
  market: MarketLine;
  /** Of all the firms of a count. */
  total: number;
}

function shipmentsOf<Line extends FirmLine>(firms: Line[], markets: MarketLine[]): Shipment<Line>[] {
  return firms.flatMap((firm) =>
    markets.flatMap((market) => {
      const total = firm.count * firm.sales[market.name];
      return total > 0 ? [{ firm, market, total }] : [];
    }),
  );
}

/** A plant's sales, and those of very many owners, have no error of their own. That of the whole output stands in. */
function errorOf({ errors, count, sales }: FirmLine, market: string): number | undefined {
  const error = errors.sales?.[market] ?? errors.quantity;
  return error !== undefined && sales[market] > 0 ? count * error : undefined;
}

export function shipmentsBlocks(reading: Reading): Block[] {
  const { plants, markets, result, flowsVary } = reading;
  if (result.quantity === 0) return [];
  const note = noteOf([
    plants.some(({ count }) => count > 1) && 'A firm with a count has the total of them all.',
    flowsVary && "The followers' sales are means over the states.",
    hasLooseSales(reading) &&
      'Price takers who meet in several markets could swap sales there, with the same prices and profits. This is one such split.',
  ]);
  const shown = markets.length <= MOST_COLUMNS ? asMatrix(reading, note) : asList(reading, note);
  return [{ ...shown, data: forFiles(reading) }];
}

function asMatrix(reading: Reading, note: string | undefined): Table {
  const { owners, plants, markets, units } = reading;
  const columns: ColumnSpec<FirmLine>[] = [
    { key: 'firm', label: 'Firm', value: ({ name }) => name, text: firmLabel },
    ...markets.map(({ name }): ColumnSpec<FirmLine> => ({
      key: `sales.${name}`,
      label: name,
      unit: units.quantity,
      value: ({ count, sales }) => count * sales[name],
      error: (firm) => errorOf(firm, name),
      text: ({ sales }) => (sales[name] === 0 ? '–' : undefined),
    })),
  ];
  const whole = foldedBy(
    owners,
    plants,
    (owner): FirmLine => owner,
    (rows) => table(ID, TITLE, rows, columns, { note }),
  );
  return withLargestOwners(whole, reading);
}

function asList({ owners, markets, units }: Reading, note: string | undefined): Table {
  const rows = sort(shipmentsOf(owners, markets), ({ total }) => -total);
  const error = ({ firm, market }: Shipment): number | undefined => errorOf(firm, market.name);
  return table<Shipment>(
    ID,
    TITLE,
    rows,
    [
      { key: 'firm', label: 'Firm', value: ({ firm }) => firm.name, text: ({ firm }) => firmLabel(firm) },
      { key: 'location', label: 'From', value: ({ firm }) => firm.location },
      { key: 'market', label: 'Market', value: ({ market }) => market.name },
      { key: 'total', label: 'Sales', unit: units.quantity, value: ({ total }) => total, error },
      {
        key: 'share',
        label: 'Share of the market',
        style: 'percent',
        value: ({ total, market }) => total / market.quantity,
        error: (row) => (error(row) ?? 0) / row.market.quantity,
      },
    ],
    { colours: rows.map(({ firm }) => firm.colour), note: noteOf(['The largest come first.', note ?? false]) },
  );
}

/** A row for each plant in each market where it sells. */
function forFiles({ plants, markets, units }: Reading): Table {
  const [hasOwners, hasCounts] = [hasPlants(plants), plants.some(({ count }) => count > 1)];
  return table(ID, TITLE, shipmentsOf(plants, markets), [
    { key: 'shipment', label: 'Shipment', value: ({ firm, market }) => `${firm.name} in ${market.name}` },
    { key: 'firm', label: 'Firm', value: ({ firm }) => firm.name },
    { key: 'owner', label: 'Owner', value: ({ firm }) => (hasOwners ? firm.owner : null), isOptional: true },
    { key: 'location', label: 'From', value: ({ firm }) => firm.location },
    { key: 'market', label: 'Market', value: ({ market }) => market.name },
    { key: 'count', label: 'Count', value: ({ firm }) => (hasCounts ? firm.count : null), isOptional: true },
    { key: 'total', label: 'Sales', unit: units.quantity, value: ({ total }) => total },
    { key: 'share', label: 'Share of the market', value: ({ total, market }) => total / market.quantity },
  ]);
}
