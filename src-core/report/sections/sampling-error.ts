import type { FirmFigure, FirmOutcome, OutcomeErrors, WelfareErrors } from '../../market/result';
import type { MarketSolution } from '../../market/solve-market';
import { table, type ColumnSpec, type Units } from '../blocks';
import { withUnit, type Block, type Table } from '../model';
import { FIRM_NAME } from './firm-tables';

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

/** The standard errors behind the digits of a sampled market; nothing for one that was not. */
export function samplingErrorBlocks(solution: MarketSolution, units: Units): Block[] {
  if (!solution.standardErrors) return [];
  const errors = solution.market.standardErrors ?? {};
  const rows = MARKET_FIGURES.filter(([key]) => errors[key]);
  const ofMarket = table(
    'market-error',
    "Sampling error of the market's figures",
    rows,
    [
      { key: 'figure', label: 'Figure', value: ([, label, unit]) => withUnit(label, unit && units[unit]) },
      { key: 'standardError', label: 'Standard error', style: 'error', value: ([key]) => errors[key] },
    ],
    { note: 'A sampled figure is shown up to the first digit that its error leaves in doubt.' },
  );
  return [firmErrors(solution, units), ...(rows.length > 0 ? [ofMarket] : [])];
}

function firmErrors({ market, standardErrors, intervals }: MarketSolution, units: Units): Table {
  const end = (key: string, label: string, side: 0 | 1): ColumnSpec<FirmOutcome> => ({
    key,
    label,
    unit: units.quantity,
    value: ({ name }) => intervals?.[name][side],
    error: ({ name }) => standardErrors?.[name],
  });
  const errorOf = (key: FirmFigure, of: string, unit: string | undefined): ColumnSpec<FirmOutcome> => ({
    key: `${key}StandardError`,
    label: `Standard error of ${of}`,
    unit,
    style: 'error',
    value: (_, row) => market.standardErrors?.firms?.[row][key],
    isOptional: true,
  });
  const shown: ColumnSpec<FirmOutcome>[] = [
    FIRM_NAME,
    {
      ...errorOf('quantity', 'output', units.quantity),
      key: 'standardError',
      value: ({ name }) => standardErrors?.[name],
    },
    end('low', '95% interval from', 0),
    end('high', 'to', 1),
    errorOf('profit', 'profit', units.money),
  ];
  const further = [
    errorOf('revenue', 'revenue', units.money),
    errorOf('marginalCost', 'marginal cost', units.price),
    errorOf('markup', 'markup', units.price),
    errorOf('shadowPrice', 'shadow price', units.price),
  ];
  const tableOf = (columns: ColumnSpec<FirmOutcome>[]): Table =>
    table('sampling-error', "Sampling error of the firms' figures", market.firms, columns, {
      colours: market.firms.map((_, row) => row),
    });
  return { ...tableOf(shown), data: tableOf([...shown, ...further]) };
}
