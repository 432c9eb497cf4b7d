import { extent } from 'd3-array';
import { producing, type Curves, type MarketOutcome } from '../../market/result';
import { indices, sum } from '../../support/numbers';
import type { Units } from '../blocks';
import { firmLabel, isOut, leaderColour, leadersOf, leaderTotal, ofLeader } from '../firms';
import { formatNumber } from '../number-format';
import { withUnit, type BarChart, type Chart, type Colour, type PlotChart, type Series } from '../model';
import { profitChart, reactionChart } from './leader';
import { meritOrderChart } from './merit-order';
import { between, marks } from './series';
import { reactionCurvesChart } from './two-leaders';

const MOST_BARS = 12;

type Bar = [label: string, output: number, colour: Colour];

export function marketCharts(outcome: MarketOutcome, curves: Curves | undefined, units: Units): Chart[] {
  const charts: Chart[] = [outputChart(outcome, units)];
  if (!curves) return charts;
  const { profit, demand, reactions, reactionCurves, meritOrder } = curves;
  if (profit.length > 1) charts.push(profitChart(outcome, curves, units));
  if (reactionCurves) charts.push(reactionCurvesChart(outcome, reactionCurves, units));
  if (demand.length > 1) charts.push(demandChart(outcome, curves, units));
  if (demand.length > 1 && meritOrder?.length) charts.push(meritOrderChart(outcome, curves, units));
  if (profit.length > 1 && reactions.length > 0) charts.push(reactionChart(outcome, curves, units));
  return charts;
}

function outputChart(outcome: MarketOutcome, units: Units): BarChart {
  const bars = outputBars(outcome);
  return {
    kind: 'bars',
    id: 'outputs',
    title: 'Output by firm',
    x: { label: withUnit('Output', units.quantity) },
    labels: bars.map(([label]) => label),
    series: [{ colours: bars.map(([, , colour]) => colour), ranges: bars.map(([, value]) => [0, value]) }],
  };
}

/** A bar for each row. Of many, the largest, then the rest in one bar, and those that are out in another. */
function outputBars({ firms }: MarketOutcome): Bar[] {
  const output = (row: number): number => firms[row].quantity * producing(firms[row]);
  const bar = (row: number): Bar => [firmLabel(firms[row]), output(row), row];
  const rows = indices(firms.length);
  if (rows.length <= MOST_BARS) return rows.map(bar);

  const out = rows.filter((row) => isOut(firms[row]));
  const ranked = rows.filter((row) => !isOut(firms[row])).sort((a, b) => output(b) - output(a));
  const room = out.length > 0 ? MOST_BARS - 1 : MOST_BARS;
  const shown = ranked.length <= room ? ranked : ranked.slice(0, room - 1);
  const rest = ranked.slice(shown.length);
  const group = (members: number[], words: string): Bar[] => {
    if (members.length <= 1) return members.map(bar);
    // An idle firm is still one of the others, though none of its count produces.
    const number = sum(members.map((row) => producing(firms[row]) || firms[row].count));
    return [[`${formatNumber(number, 'whole')} ${words}`, sum(members.map(output)), 'muted']];
  };
  return [...shown.map(bar), ...group(rest, 'others'), ...group(out, 'that stay out')];
}

function demandChart(outcome: MarketOutcome, curves: Curves, units: Units): PlotChart {
  const { price, quantity } = outcome;
  const { demand } = curves;
  const isUncertain = demand.some(({ low, high }) => low < high);
  const band: Series = {
    type: 'band',
    label: '90% of outcomes',
    colour: 'accent',
    points: demand.map(({ quantity: x, low, high }) => ({ x, low, high })),
  };
  const residual = residualSeries(outcome, curves);
  const hasResidual = residual.length > 0;
  return {
    kind: 'plot',
    id: 'demand',
    title: hasResidual ? 'Market and residual demand' : 'Demand and the equilibrium',
    note: hasResidual
      ? `Residual demand is what the followers leave to the ${leadersOf(outcome).length > 1 ? 'leaders' : 'leader'}. The distance across to market demand is their output.`
      : undefined,
    x: { label: withUnit(hasResidual ? 'Output' : 'Total output', units.quantity) },
    y: { label: withUnit('Price', units.price) },
    series: [
      ...(isUncertain ? [band] : []),
      {
        type: 'line',
        label: isUncertain ? 'Expected demand' : 'Demand',
        colour: 'accent',
        points: demand.map(({ quantity: x, price: y }) => ({ x, y })),
      },
      ...marks('Equilibrium', 'dot', [{ x: quantity, y: price }]),
      ...residual,
    ],
  };
}

function residualSeries(outcome: MarketOutcome, { demand, residualDemand = [] }: Curves): Series[] {
  if (residualDemand.length < 2) return [];
  // Market demand decides the range of prices, as it is already cut off where it rises without limit.
  const [low = 0, high = 0] = extent(demand.flatMap((point) => [point.low, point.price, point.high]));
  const points = residualDemand.map(({ output: x, price: y }) => ({ x, y }));
  const chosen = { x: leaderTotal(outcome, 'quantity'), y: outcome.price };
  return [
    { type: 'line', label: 'Residual demand', colour: 'ink', points: between(points, Math.min(0, low), high) },
    ...marks(ofLeader(outcome, 'output'), 'diamond', [chosen], leaderColour(outcome)),
  ];
}
