import { extent } from 'd3-array';
import type { Curves } from '../../../market/result';
import { between, demandLine, marks } from '../../charts/series';
import { totalLabel } from '../../columns';
import { withUnit, type Chart, type PlotChart, type Series } from '../../model';
import { leaderColour, type MarketReading } from '../reading';
import { profitChart, reactionChart } from './leader';
import { meritOrderChart } from './merit-order';
import { reactionCurvesChart } from './two-leaders';

/** The charts of the curves that the solver traced. */
export function curveCharts(reading: MarketReading): Chart[] {
  const { curves } = reading;
  if (!curves) return [];
  const { profit, demand, reactions, reactionCurves, meritOrder } = curves;
  const charts: Chart[] = [];
  if (profit.length > 1) charts.push(profitChart(reading, curves));
  if (reactionCurves) charts.push(reactionCurvesChart(reading, reactionCurves));
  if (demand.length > 1) charts.push(demandChart(reading, curves));
  if (profit.length > 1 && reactions.length > 0) charts.push(reactionChart(reading, curves));
  if (demand.length > 1 && meritOrder?.length) charts.push(meritOrderChart(reading, curves));
  return charts;
}

function demandChart(reading: MarketReading, curves: Curves): PlotChart {
  const { price, quantity, units } = reading;
  const demand = aboveFloor(curves.demand, quantity);
  const isUncertain = demand.some(({ low, high }) => low < high);
  const band: Series = {
    type: 'band',
    label: '90% of outcomes',
    colour: 'accent',
    points: demand.map(({ quantity: x, low, high }) => ({ x, low, high })),
  };
  const residual = residualSeries(reading, { ...curves, demand });
  const hasResidual = residual.length > 0;
  return {
    kind: 'plot',
    id: 'demand',
    title: hasResidual ? 'Market and residual demand' : 'Demand and the equilibrium',
    note: hasResidual
      ? `Residual demand is what the followers leave to the ${reading.leaders.length > 1 ? 'leaders' : 'leader'}.${isUncertain ? '' : ' The distance across to market demand is their output.'}`
      : undefined,
    x: { label: withUnit(hasResidual ? 'Output' : 'Total output', units.quantity) },
    y: { label: withUnit('Price', units.price) },
    series: [
      ...(isUncertain ? [band] : []),
      demandLine(demand, 'accent'),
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

function residualSeries(reading: MarketReading, { demand, residualDemand = [] }: Curves): Series[] {
  if (residualDemand.length < 2) return [];
  // Market demand decides the range of prices, as it is already cut off where it rises without limit.
  const [low = 0, high = 0] = extent(demand.flatMap((point) => [point.low, point.price, point.high]));
  const points = residualDemand.map(({ output: x, price: y }) => ({ x, y }));
  const chosen = { x: reading.totals.leaderQuantity ?? 0, y: reading.price };
  return [
    { type: 'line', label: 'Residual demand', colour: 'ink', points: between(points, Math.min(0, low), high) },
    ...marks(totalLabel(reading, 'leaderQuantity'), 'diamond', [chosen], leaderColour(reading)),
  ];
}
