import { extent, max } from 'd3-array';
import { isOut } from '../../outcome/entry';
import type { PlantRow } from '../../outcome/outcome';
import { noteOf, type ColumnSpec } from '../blocks';
import { columnsOf, nameColumn } from '../columns';
import { markedIfOut } from '../firms';
import type { Table } from '../model';
import { formatNumber, type Style } from '../number-format';
import { hasPlants } from '../owners';
import { tableByOwner, type FirmLine } from '../sections/firm-tables';
import { OUTPUT } from './moves';
import type { MarketReading } from './reading';

type Margin = 'marginalCost' | 'markup' | 'lerner' | 'shadowPrice';

export function marginsTable(reading: MarketReading): Table {
  const { plants, units, move, attitudes } = reading;
  const margin = (key: Margin): ColumnSpec<FirmLine> => {
    const column = columnsOf('plants', units)(key, { isOptional: key === 'shadowPrice' });
    const ofRows = (rows: number[]): PlantRow[] => rows.map((row) => plants[row]);
    return {
      ...column,
      value: (line) => ('rows' in line || isOut(line) ? null : line[key]),
      error: (line) => ('rows' in line ? undefined : line.errors[key]),
      text: (line) => ('rows' in line ? rangeOf(ofRows(line.rows), key, column.style) : undefined),
    };
  };
  const columns: ColumnSpec<FirmLine>[] = [
    { ...nameColumn('Firm'), text: (line) => markedIfOut(line) },
    ...(['marginalCost', 'markup', 'lerner', 'shadowPrice'] as const).map(margin),
  ];
  const valued = plants.filter(({ shadowPrice }) => shadowPrice !== null);
  const note = noteOf([
    'The markup is the price that the firm receives less its marginal cost; the Lerner index is its share of that price.',
    plants.some(({ built }) => built) && 'Marginal cost leaves out the cost of building.',
    !!reading.carbonPrice &&
      'Marginal cost includes the carbon price, which is a cost to the firm and a transfer in welfare.',
    valued.length > 0 && move !== OUTPUT && "A shadow price takes the rivals' outputs as given.",
    valued.some(({ owner }) => attitudes.has(owner)) &&
      'That of a firm that commits with an attitude to risk is in risk-adjusted profit.',
    hasPlants(plants) && 'An owner has the range of its plants.',
  ]);
  return tableByOwner('margins', 'Margins', reading, columns, note);
}

/** Margins do not add up, so an owner has the least and the most of its plants'. */
function rangeOf(plants: PlantRow[], key: Margin, style: Style = 'rough'): string | undefined {
  const [least, most] = extent(plants, (plant) => (isOut(plant) ? null : plant[key]));
  if (least === undefined) return undefined;
  const error = max(plants, ({ errors }) => errors[key]);
  const [from, to] = [least, most].map((value) => formatNumber(value, style, error));
  // A plant whose capacity never binds has no shadow price, so their range has no lower end.
  if (key === 'shadowPrice' && plants.length > 1) return `up to ${to}`;
  return from === to ? from : `${from} to ${to}`;
}
