import type { FirmErrors, FirmOutcome, MarketErrors, OutcomeErrors, WelfareErrors } from '../../market/result';
import type { MarketSolution } from '../../market/solve-market';
import { table, type ColumnSpec, type Units } from '../blocks';
import { withUnit, type Block, type Table } from '../model';
import { coloursByRow, hasPlants } from '../owners';
import type { Setting } from '../market/setting';
import { plantColumn } from './firm-tables';

type MarketFigure = Exclude<keyof (OutcomeErrors & WelfareErrors), 'firms' | 'owners' | 'benchmarks'>;

const MARKET_FIGURES: [key: MarketFigure, label: string, unit?: keyof Units][] = [
  ['price', 'Price', 'price'],
  ['quantity', 'Total output', 'quantity'],
  ['elasticity', 'Elasticity of demand'],
  ['hhi', 'HHI'],
  ['consumerSurplus', 'Consumer surplus', 'money'],
  ['producerSurplus', 'Producer surplus', 'money'],
  ['taxRevenue', 'Tax revenue', 'money'],
  ['deadweightLoss', 'Deadweight loss', 'money'],
  ['firstMoverValue', 'Value of moving first', 'money'],
];

type ErrorRow = [label: string, unit: keyof Units | undefined, error: number | undefined];

/** The standard errors behind the digits of a sampled market; nothing for one that was not. */
export function samplingErrorBlocks(solution: MarketSolution, setting: Setting): Block[] {
  if (!solution.standardErrors) return [];
  const { units } = setting;
  const errors = solution.market.standardErrors ?? {};
  const rows = [
    ...MARKET_FIGURES.map(([key, label, unit]): ErrorRow => [label, unit, errors[key]]),
    ...effectRows(errors, setting),
  ].filter(([, , error]) => error);
  const ofMarket = table(
    'market-error',
    "Sampling error of the market's figures",
    rows,
    [
      { key: 'figure', label: 'Figure', value: ([label, unit]) => withUnit(label, unit && units[unit]) },
      { key: 'standardError', label: 'Standard error', style: 'error', value: ([, , error]) => error },
    ],
    { note: 'A sampled figure is shown up to the first digit that its error leaves in doubt.' },
  );
  return [firmErrors(solution, units), ...[ownerErrors(errors, units), ofMarket].filter((own) => own.rows.length > 0)];
}

function effectRows({ entry = {}, planOnMeans = {} }: MarketErrors, { move }: Setting): ErrorRow[] {
  return [
    [`Limit ${move.noun}`, 'quantity', entry.limitOutput],
    ['Cost of deterrence', 'money', entry.costOfDeterrence],
    [`Leader's ${move.noun} on the means`, 'quantity', planOnMeans.move],
    ['Loss by planning on the means', 'money', planOnMeans.loss],
  ];
}

function ownerErrors({ owners = [], caution = [] }: MarketErrors, units: Units): Table {
  const rows = owners.map((own) => ({ ...caution.find(({ name }) => name === own.name), ...own }));
  type Row = (typeof rows)[number];
  const errorOf = (key: Exclude<keyof Row, 'name'>, of: string, unit: keyof Units): ColumnSpec<Row> => ({
    ...errorColumn(key, of, units[unit]),
    value: (row) => row[key],
  });
  const shown: ColumnSpec<Row>[] = [
    { key: 'owner', label: 'Owner', value: ({ name }) => name },
    errorOf('quantity', 'output', 'quantity'),
    errorOf('forward', 'forward sale', 'quantity'),
    errorOf('profit', 'profit', 'money'),
    errorOf('riskAdjustedProfit', 'risk-adjusted profit', 'money'),
    errorOf('profitGivenUp', 'profit given up', 'money'),
  ];
  const further = [
    errorOf('quantityIfNeutral', 'output if neutral', 'quantity'),
    errorOf('profitIfNeutral', 'profit if neutral', 'money'),
  ];
  const tableOf = (columns: ColumnSpec<Row>[]): Table =>
    table('owner-error', "Sampling error of the owners' figures", rows, columns);
  return { ...tableOf(shown), data: tableOf([...shown, ...further]) };
}

function errorColumn(key: string, of: string, unit: string | undefined): Omit<ColumnSpec<unknown>, 'value'> {
  return { key: `${key}StandardError`, label: `Standard error of ${of}`, unit, style: 'error', isOptional: true };
}

function firmErrors({ market, standardErrors, intervals }: MarketSolution, units: Units): Table {
  const end = (key: string, label: string, side: 0 | 1): ColumnSpec<FirmOutcome> => ({
    key,
    label,
    unit: units.quantity,
    value: ({ name }) => intervals?.[name][side],
    error: ({ name }) => standardErrors?.[name],
  });
  const errorOf = (key: Exclude<keyof FirmErrors, 'name'>, of: string, unit?: string): ColumnSpec<FirmOutcome> => ({
    ...errorColumn(key, of, unit),
    value: (_, row) => market.standardErrors?.firms?.[row][key],
  });
  // A capacity that the scenario states has no error to show.
  const ofCapacity = [errorOf('capacity', 'capacity', units.quantity), errorOf('chanceFull', 'chance full')].filter(
    ({ value }) => market.firms.some((firm, row) => value(firm, row)),
  );
  const shown: ColumnSpec<FirmOutcome>[] = [
    plantColumn(market),
    {
      ...errorOf('quantity', 'output', units.quantity),
      key: 'standardError',
      value: ({ name }) => standardErrors?.[name],
    },
    end('low', '95% interval from', 0),
    end('high', 'to', 1),
    errorOf('profit', 'profit', units.money),
    ...ofCapacity,
  ];
  const further = [
    errorOf('revenue', 'revenue', units.money),
    errorOf('marginalCost', 'marginal cost', units.price),
    errorOf('markup', 'markup', units.price),
    errorOf('shadowPrice', 'shadow price', units.price),
  ];
  const tableOf = (columns: ColumnSpec<FirmOutcome>[]): Table =>
    table(
      'sampling-error',
      `Sampling error of the ${hasPlants(market.firms) ? 'plants' : 'firms'}' figures`,
      market.firms,
      columns,
      {
        colours: coloursByRow(market.firms),
      },
    );
  return { ...tableOf(shown), data: tableOf([...shown, ...further]) };
}
