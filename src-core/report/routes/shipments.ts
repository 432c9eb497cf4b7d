import { sort } from 'd3-array';
import type { MarketRow } from '../../outcome/outcome';
import { noteOf, table, type ColumnSpec, type Units } from '../blocks';
import { columnsOf, nameColumn } from '../columns';
import { firmLabel, hasCounts } from '../firms';
import type { Block, Table } from '../model';
import { foldedBy, hasPlants } from '../owners';
import type { NetworkReading } from './reading';
import { hasLooseSales } from './tables';

/** With more markets than this, a column for each would not fit a page. */
const MOST_COLUMNS = 7;
const [ID, TITLE] = ['shipments', 'Who sells where'];

type FirmLine = NetworkReading['plants' | 'owners'][number];

interface Shipment<Line extends FirmLine = FirmLine> {
  firm: Line;
  market: MarketRow;
  /** Of all the firms of a count. */
  total: number;
}

function shipmentsOf<Line extends FirmLine>(firms: Line[], markets: MarketRow[]): Shipment<Line>[] {
  return firms.flatMap((firm) =>
    markets.flatMap((market) => {
      const total = firm.count * firm.sales[market.name];
      return total > 0 ? [{ firm, market, total }] : [];
    }),
  );
}

/** A plant's sales, and those of very many owners, have no error of their own. That of the whole output stands in. */
function errorOf({ errors, count, sales }: FirmLine, market: string): number | undefined {
  const error = ('sales' in errors ? errors.sales?.[market] : undefined) ?? errors.quantity;
  return error !== undefined && sales[market] > 0 ? count * error : undefined;
}

function salesColumn(units: Units): ColumnSpec<Shipment> {
  const { label, unit } = columnsOf('markets', units)('quantity');
  return { key: 'total', label, unit, value: ({ total }) => total };
}

export function shipmentsBlocks(reading: NetworkReading): Block[] {
  const { plants, markets, totals, flowsVary } = reading;
  if (totals.quantity === 0) return [];
  const note = noteOf([
    hasCounts(plants) && 'A firm with a count has the total of them all.',
    flowsVary && "The followers' sales are means over the states.",
    hasLooseSales(reading) &&
      'Price takers who meet in several markets could swap sales there, with the same prices and profits. This is one such split.',
  ]);
  const shown = markets.length <= MOST_COLUMNS ? asMatrix(reading, note) : asList(reading, note);
  return [{ ...shown, data: byShipment(reading) }];
}

function asMatrix(reading: NetworkReading, note: string | undefined): Table {
  const { owners, plants, markets, units } = reading;
  const columns: ColumnSpec<FirmLine>[] = [
    { ...nameColumn('Firm'), text: firmLabel },
    ...markets.map(({ name }): ColumnSpec<FirmLine> => ({
      key: `sales.${name}`,
      label: name,
      unit: units.quantity,
      value: ({ count, sales }) => count * sales[name],
      error: (firm) => errorOf(firm, name),
      text: ({ sales }) => (sales[name] === 0 ? '–' : undefined),
    })),
  ];
  return foldedBy(
    owners,
    plants,
    (owner): FirmLine => owner,
    (rows) => table(ID, TITLE, rows, columns, { note }),
  );
}

function asList({ owners, markets, units }: NetworkReading, note: string | undefined): Table {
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
      { ...salesColumn(units), error },
      {
        key: 'share',
        label: 'Share of the market',
        style: 'percent',
        value: ({ total, market }) => total / market.quantity,
        error: (row) => (error(row) ?? 0) / row.market.quantity,
      },
    ],
    { colours: rows.map(({ firm }) => firm.colour), note: noteOf(['The largest come first.', note]) },
  );
}

/** A row for each plant in each market where it sells. */
function byShipment({ plants, markets, units }: NetworkReading): Table {
  const [hasOwners, showsCounts] = [hasPlants(plants), hasCounts(plants)];
  return table(ID, TITLE, shipmentsOf(plants, markets), [
    { key: 'shipment', label: 'Shipment', value: ({ firm, market }) => `${firm.name} in ${market.name}` },
    { key: 'firm', label: 'Firm', value: ({ firm }) => firm.name },
    { key: 'owner', label: 'Owner', value: ({ firm }) => (hasOwners ? firm.owner : null), isOptional: true },
    { key: 'location', label: 'From', value: ({ firm }) => firm.location },
    { key: 'market', label: 'Market', value: ({ market }) => market.name },
    { key: 'count', label: 'Count', value: ({ firm }) => (showsCounts ? firm.count : null), isOptional: true },
    salesColumn(units),
    { key: 'share', label: 'Share of the market', value: ({ total, market }) => total / market.quantity },
  ]);
}
