import { table, type ColumnSpec, type Units } from '../blocks';
import { withUnit, type Block, type Table } from '../model';
import { coloursByRow, hasPlants } from '../owners';
import type { Reading } from './reading';
import { TOTALS } from './totals';

type Measure<Key> = [key: Key, label: string, unit?: keyof Units];

/** The standard errors behind the digits of a sampled network; nothing for one that was not. */
export function samplingErrorBlocks({ errors, markets, plants, owners, routes, units }: Reading): Block[] {
  const errorsOf = <Key extends string>(
    id: string,
    what: string,
    rows: { name: string; errors: Partial<Record<NoInfer<Key>, number>> }[],
    measures: Measure<Key>[],
  ): Table[] => {
    type Row = (typeof rows)[number];
    const columns = measures
      .filter(([key]) => rows.some((row) => row.errors[key]))
      .map(([key, label, unit]): ColumnSpec<Row> => ({
        key: `${key}StandardError`,
        label,
        unit: unit && units[unit],
        style: 'error',
        value: (row) => row.errors[key],
      }));
    const first: ColumnSpec<Row> = { key: what.toLowerCase(), label: what, value: ({ name }) => name };
    return columns.length > 0 ? [table(id, `Standard errors by ${first.key}`, rows, [first, ...columns])] : [];
  };
  const ofFirms: Measure<'quantity' | 'revenue' | 'routeCharges' | 'profit'>[] = [
    ['quantity', 'Output', 'quantity'],
    ['revenue', 'Revenue', 'money'],
    ['routeCharges', 'Route charges', 'money'],
    ['profit', 'Profit', 'money'],
  ];
  const totals = table(
    'market-error',
    'Standard errors of the totals',
    TOTALS.filter(([key]) => errors[key]),
    [
      { key: 'figure', label: 'Figure', value: ([, label, unit]) => withUnit(label, units[unit]) },
      { key: 'standardError', label: 'Standard error', style: 'error', value: ([key]) => errors[key] },
    ],
    { note: 'A sampled figure is shown up to the first digit that its error leaves in doubt.' },
  );
  const hasOwners = hasPlants(plants);
  return [
    ...(totals.rows.length > 0 ? [totals] : []),
    ...errorsOf('markets-error', 'Market', markets, [
      ['price', 'Price', 'price'],
      ['quantity', 'Sales', 'quantity'],
      ['hhi', 'HHI'],
      ['consumerSurplus', 'Consumer surplus', 'money'],
      ['taxRevenue', 'Tax revenue', 'money'],
    ]),
    ...(hasOwners ? errorsOf('owner-error', 'Owner', owners, ofFirms) : []),
    ...errorsOf('sampling-error', hasOwners ? 'Plant' : 'Firm', plants, ofFirms).map((own) => ({
      ...own,
      colours: coloursByRow(plants),
      isFileOnly: hasOwners,
    })),
    ...errorsOf(
      'routes-error',
      'Route',
      routes.filter(({ flow }) => flow > 0),
      [
        ['flow', 'Flow', 'quantity'],
        ['chanceFull', 'Chance full'],
        ['rent', 'Rent', 'price'],
      ],
    ),
  ];
}
