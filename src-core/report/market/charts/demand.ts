import { extent } from 'd3-array';
import { type Curves, type MarketOutcome } from '../../../market/result';
import type { Units } from '../../blocks';
import { leaderColour, leadersOf, leaderTotal, ofLeader } from '../../firms';
import { withUnit, type Chart, type PlotChart, type Series } from '../../model';
import type { Setting } from '../setting';
import { profitChart, reactionChart } from './leader';
import { meritOrderChart } from './merit-order';
import { outputChart } from '../../charts/outputs';
import { between, marks } from '../../charts/series';
import { reactionCurvesChart } from './two-leaders';

export function marketCharts(outcome: MarketOutcome, curves: Curves | undefined, setting: Setting): Chart[] {
  const { units } = setting;
  const charts: Chart[] = [outputChart(outcome, units)];
  if (!curves) return charts;
  const { profit, demand, reactions, reactionCurves, meritOrder } = curves;
  if (profit.length > 1) charts.push(profitChart(outcome, curves, setting));
  if (reactionCurves) charts.push(reactionCurvesChart(outcome, reactionCurves, setting));
  if (demand.length > 1) charts.push(demandChart(outcome, curves, units));
  if (profit.length > 1 && reactions.length > 0) charts.push(reactionChart(outcome, curves, setting));
  if (demand.length > 1 && meritOrder?.length) charts.push(meritOrderChart(outcome, curves, setting));
  return charts;
}

function demandChart(outcome: MarketOutcome, curves: Curves, units: Units): PlotChart {
  const { price, quantity } = outcome;
  const demand = aboveFloor(curves.demand, quantity);
  const isUncertain = demand.some(({ low, high }) => low < high);
  const band: Series = {
    type: 'band',
    label: '90% of outcomes',
    colour: 'accent',
    points: demand.map(({ quantity: x, low, high }) => ({ x, low, high })),
  };
  const residual = residualSeries(outcome, { ...curves, demand });
  const hasResidual = residual.length > 0;
  return {
    kind: 'plot',
    id: 'demand',
    title: hasResidual ? 'Market and residual demand' : 'Demand and the equilibrium',
    note: hasResidual
      ? `Residual demand is what the followers leave to the ${leadersOf(outcome).length > 1 ? 'leaders' : 'leader'}.${isUncertain ? '' : ' The distance across to market demand is their output.'}`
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

/** Prices far below zero, at outputs that nobody would make, would take half of the chart. Those of the equilibrium stay. */
function aboveFloor(demand: Curves['demand'], quantity: number): Curves['demand'] {
  const { low, price } = demand.find((point) => point.quantity >= quantity) ?? demand[demand.length - 1];
  const floor = Math.min(0, low, price);
  const end = demand.findIndex((point) => point.quantity > quantity && point.price < floor);
  if (end < 1) return demand;
  const [last, next] = [demand[end - 1], demand[end]];
  const share = (last.price - floor) / (last.price - next.price);
  const at = (key: keyof typeof last): number => last[key] + share * (next[key] - last[key]);
  return [...demand.slice(0, end), { quantity: at('quantity'), price: floor, low: at('low'), high: at('high') }].map(
    (point) => ({ ...point, low: Math.max(floor, point.low) }),
  );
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
