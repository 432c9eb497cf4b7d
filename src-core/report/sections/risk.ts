import type { Risk, Spread, SpreadErrors } from '../../market/result';
import type { MarketScenario } from '../../scenario/schema';
import { notes, table, type ColumnSpec, type Units } from '../blocks';
import { durationCharts } from '../market/charts/duration';
import { histogramChart, profitCharts } from '../charts/spread';
import { isOut, markedIfOut, ownersOut, type Outcome, type Seller } from '../firms';
import { formatNumber } from '../number-format';
import { withUnit, type Block, type Section, type Table } from '../model';
import { coloursByRow, foldedBy, hasPlants, holdingsOf, type Holding } from '../owners';
import type { Setting } from '../market/setting';
import { cautionBlocks } from '../market/caution';
import { frontierOf } from '../market/frontier';
import { onMeansBlocks } from '../market/on-means';
import { statesBlocks } from './states';

/** A row of a table of risk, with the errors of its figures where they were sampled. */
export interface Row {
  spread: Spread;
  errors?: SpreadErrors;
  meanError?: number;
  isOut?: boolean;
}

export function riskSection(outcome: Outcome, scenario: MarketScenario, setting: Setting): Section {
  const { risk, curves, standardErrors: errors } = outcome;
  const { units } = setting;
  if (!risk) return withoutRisk('No shock enters demand or costs, so the price and every profit are certain.');

  const frontier = frontierOf(outcome, setting);
  return {
    id: 'risk',
    title: 'Risk',
    blocks: [
      ...cautionBlocks(outcome, setting),
      ...(frontier ? [frontier.chart] : []),
      ...statesBlocks(outcome, scenario),
      ...profitBlocks(outcome, risk, units),
      priceTable('Price', '', [{ spread: risk.price, errors: errors?.risk?.price, meanError: errors?.price }], units),
      ...histogramChart(
        'price-distribution',
        'Distribution of the price',
        withUnit('Price', units.price),
        risk.price,
        'accent',
      ),
      ...(curves ? durationCharts(outcome, curves, units) : []),
      ...onMeansBlocks(outcome, setting),
      ...(frontier ? [frontier.listing] : []),
    ],
  };
}

export function withoutRisk(reason: string): Section {
  return { id: 'risk', title: 'Risk', blocks: notes('no-risk', 'No risk', [reason]) };
}

/** The firms of a market or a network, with the errors of their profits. */
interface Earners {
  firms: Seller[];
  standardErrors?: {
    firms?: { profit?: number }[];
    owners?: { name: string; profit?: number }[];
    risk?: Record<'profits' | 'owners', SpreadErrors[]>;
  };
}

export function profitBlocks(outcome: Earners, risk: Omit<Risk, 'price'>, units: Units): Block[] {
  const { firms, standardErrors: errors } = outcome;
  const out = ownersOut(outcome);
  const plants = risk.profits.map((spread, row): Row => ({
    spread,
    errors: errors?.risk?.profits[row],
    meanError: errors?.firms?.[row].profit,
    isOut: isOut(firms[row]),
  }));
  const joint = new Map(
    risk.owners.map((spread, k): [string, Row] => [
      spread.name,
      {
        spread,
        errors: errors?.risk?.owners[k],
        meanError:
          errors?.owners?.find(({ name }) => name === spread.name)?.profit ?? errors?.risk?.owners[k].quantiles['0.5'],
        isOut: out.has(spread.name),
      },
    ]),
  );
  const named = (row: Row, name: string): Row => ({ ...row, spread: { ...row.spread, name } });
  const total = ({ name, rows }: Holding): Row => joint.get(name) ?? named(plants[rows[0]], name);
  const basis = risk.isExact
    ? `all ${formatNumber(risk.points, 'whole')} states`
    : `${formatNumber(risk.points, 'whole')} points`;
  const note = [
    `Expected shortfall is the mean of the worst 5% of outcomes. The distributions are taken over ${basis}.`,
    ...(joint.size > 0 ? ["An owner's figures are those of its plants' joint profit, so only the means add up."] : []),
    ...(firms.some(({ count }) => count > 1) ? ['A row with a count shows one of its firms.'] : []),
    ...(out.size > 0 ? ['A firm that is out pays and earns nothing in any state.'] : []),
  ].join(' ');
  const tableOf = (rows: Row[]): Table =>
    table('profit-risk', 'Profits', rows, columns('Firm', units.money, 'Chance of a loss'), { note });
  const flat = tableOf([...plants, ...Array.from(joint, ([name, row]) => named(row, `${name} (all plants)`))]);
  const holdings = holdingsOf(firms);
  return [
    ...profitCharts(
      holdings.map((holding) => ({
        firm: { ...firms[holding.rows[0]], name: holding.name },
        spread: total(holding).spread,
        colour: holding.colour,
      })),
      units,
    ),
    hasPlants(firms)
      ? { ...foldedBy(holdings, plants, total, tableOf), data: flat }
      : { ...flat, colours: coloursByRow(firms) },
  ];
}

/** A low price is no loss to all, so a page has no use for its expected shortfall. Files keep it. */
export function priceTable(title: string, first: string, rows: Row[], units: Units): Table {
  const all = columns(first, units.price, 'Chance below zero');
  const tableOf = (specs: ColumnSpec<Row>[]): Table => table('price-risk', title, rows, specs);
  return { ...tableOf(all.filter(({ key }) => key !== 'expectedShortfall')), data: tableOf(all) };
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
