import type { Histogram, Spread, SpreadErrors } from '../../market/result';
import type { MarketScenario } from '../../scenario/schema';
import { notes, table, type ColumnSpec } from '../blocks';
import { durationCharts } from '../charts/duration';
import { isOut, markedIfOut, ownersOut, type Outcome } from '../firms';
import { formatNumber } from '../number-format';
import { withUnit, type Colour, type PlotChart, type Section } from '../model';
import type { Setting } from '../setting';
import { cautionBlocks } from './caution';
import { frontierOf } from './frontier';
import { onMeansBlocks } from './on-means';
import { statesBlocks } from './states';

const MOST_PROFIT_CHARTS = 5;

/** A row of a table of risk, with the errors of its figures where they were sampled. */
interface Row {
  spread: Spread;
  errors?: SpreadErrors;
  meanError?: number;
  isOut?: boolean;
}

export function riskSection(outcome: Outcome, scenario: MarketScenario, setting: Setting): Section {
  const { firms, risk, curves, standardErrors: errors } = outcome;
  const { units } = setting;
  if (!risk)
    return {
      id: 'risk',
      title: 'Risk',
      blocks: notes('no-risk', 'No risk', [
        'No shock enters demand or costs, so the price and every profit are certain.',
      ]),
    };

  const out = ownersOut(outcome);
  const owners = risk.owners.map((spread) => ({ ...spread, name: `${spread.name} (all plants)` }));
  const profits = [
    ...risk.profits.map((spread, row) => ({
      spread,
      errors: errors?.risk?.profits[row],
      meanError: errors?.firms?.[row].profit,
      isOut: isOut(firms[row]),
      colour: row,
      size: firms[row].role === 'leader' ? Infinity : firms[row].quantity,
    })),
    ...owners.map((spread, k) => ({
      spread,
      errors: errors?.risk?.owners[k],
      meanError:
        errors?.owners?.find(({ name }) => name === risk.owners[k].name)?.profit ??
        errors?.risk?.owners[k].quantiles['0.5'],
      isOut: out.has(risk.owners[k].name),
      colour: 'muted' as const,
      size: Infinity,
    })),
  ];
  const drawn = new Set(
    profits
      .filter(({ spread }) => spread.sd > 0 && spread.histogram)
      .sort((a, b) => b.size - a.size || 0)
      .slice(0, MOST_PROFIT_CHARTS),
  );
  const frontier = frontierOf(outcome, setting);
  const basis = risk.isExact
    ? `all ${formatNumber(risk.points, 'whole')} states`
    : `${formatNumber(risk.points, 'whole')} points`;
  return {
    id: 'risk',
    title: 'Risk',
    blocks: [
      ...cautionBlocks(outcome, setting),
      ...(frontier ? [frontier.chart] : []),
      ...(curves ? durationCharts(outcome, curves, units) : []),
      ...statesBlocks(outcome, scenario),
      table('profit-risk', 'Profits', profits, columns('Firm', units.money, 'Chance of a loss'), {
        colours: profits.map(({ colour }) => colour),
        note: `Expected shortfall is the mean of the worst 5% of outcomes. The distributions are taken over ${basis}.${out.size > 0 ? ' A firm that is out pays and earns nothing in any state.' : ''}`,
      }),
      table(
        'price-risk',
        'Price',
        [{ spread: risk.price, errors: errors?.risk?.price, meanError: errors?.price }],
        columns('', units.price, 'Chance below zero'),
      ),
      ...histogramChart(
        'price-distribution',
        'Distribution of the price',
        withUnit('Price', units.price),
        risk.price,
        'accent',
      ),
      ...profits.flatMap((entry, k) =>
        drawn.has(entry)
          ? histogramChart(
              `profit-distribution-${k + 1}`,
              `Profit of ${entry.spread.name}`,
              withUnit('Profit', units.money),
              entry.spread,
              entry.colour,
            )
          : [],
      ),
      ...onMeansBlocks(outcome, setting),
      ...(frontier ? [frontier.listing] : []),
    ],
  };
}

function columns(first: string, unit: string | undefined, negative: string): ColumnSpec<Row>[] {
  const column = (
    key: string,
    label: string,
    read: (of: Spread | SpreadErrors) => number | undefined,
  ): ColumnSpec<Row> => ({
    key,
    label,
    unit,
    style: 'rough',
    value: ({ spread }) => read(spread),
    error: ({ errors }) => errors && read(errors),
  });
  return [
    {
      key: 'name',
      label: first,
      value: ({ spread }) => spread.name,
      text: (row) => markedIfOut(row.spread.name, row.isOut ?? false),
    },
    {
      key: 'mean',
      label: 'Mean',
      unit,
      style: 'rough',
      value: ({ spread }) => spread.mean,
      error: ({ meanError }) => meanError,
    },
    column('sd', 'Standard deviation', ({ sd }) => sd),
    column('quantile05', '5% quantile', ({ quantiles }) => quantiles['0.05']),
    column('median', 'Median', ({ quantiles }) => quantiles['0.5']),
    column('quantile95', '95% quantile', ({ quantiles }) => quantiles['0.95']),
    {
      ...column('chanceNegative', negative, ({ chanceNegative }) => chanceNegative),
      unit: undefined,
      style: 'percent',
    },
    column('expectedShortfall', 'Expected shortfall', ({ expectedShortfall }) => expectedShortfall),
  ];
}

function barsOf({ values, edges = [], probabilities }: Histogram): { centres: number[]; width: number } {
  if (!values)
    return { centres: probabilities.map((_, k) => (edges[k] + edges[k + 1]) / 2), width: edges[1] - edges[0] };
  const range = values[values.length - 1] - values[0];
  return { centres: values, width: Math.min(range / 16, ...values.slice(1).map((value, k) => value - values[k])) };
}

function histogramChart(
  id: string,
  title: string,
  label: string,
  { histogram, mean, sd }: Spread,
  colour: Colour,
): PlotChart[] {
  if (!histogram || sd === 0) return [];
  const { centres, width } = barsOf(histogram);
  const top = 1.15 * Math.max(...histogram.probabilities);
  return [
    {
      kind: 'plot',
      id,
      title,
      x: { label },
      y: { label: 'Probability', isPercent: true, fromZero: true },
      series: [
        { type: 'columns', colour, width, points: centres.map((x, k) => ({ x, y: histogram.probabilities[k] })) },
        { type: 'line', label: 'Mean', colour: 'ink', isDashed: true, points: [0, top].map((y) => ({ x: mean, y })) },
      ],
    },
  ];
}
