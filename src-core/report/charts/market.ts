import { producing, type Curves, type MarketOutcome, type ProfitPoint } from '../../market/result';
import { indices, sum } from '../../support/numbers';
import type { Units } from '../blocks';
import { formatNumber } from '../number-format';
import { withUnit, type BarChart, type Chart, type Colour, type PlotChart, type Series, type XY } from '../model';
import { distinctColours } from './palette';

const MOST_BARS = 12;

export function leaderColour({ firms }: MarketOutcome): number {
  return Math.max(
    0,
    firms.findIndex(({ role }) => role === 'leader'),
  );
}

export function firmLabel({ name, count }: MarketOutcome['firms'][number]): string {
  return count > 1 ? `${name} (×${formatNumber(count, 'whole')})` : name;
}

export function marketCharts(outcome: MarketOutcome, curves: Curves | undefined, units: Units): Chart[] {
  const hasProfit = curves !== undefined && curves.profit.length > 1;
  return [
    outputChart(outcome, units),
    ...(hasProfit ? [profitChart(outcome, curves, units)] : []),
    ...(curves && curves.demand.length > 1 ? [demandChart(outcome, curves, units)] : []),
    ...(hasProfit && curves.reactions.length > 0 ? [reactionChart(outcome, curves, units)] : []),
  ];
}

function outputChart({ firms }: MarketOutcome, units: Units): BarChart {
  const output = (row: number): number => firms[row].quantity * producing(firms[row]);
  const rows = indices(firms.length);
  const ranked = firms.length <= MOST_BARS ? rows : [...rows].sort((a, b) => output(b) - output(a));
  const shown = firms.length <= MOST_BARS ? rows : ranked.slice(0, MOST_BARS - 1);
  const rest = ranked.slice(shown.length);
  const bars = shown.map((row): [string, number, Colour] => [firmLabel(firms[row]), output(row), row]);
  if (rest.length > 0)
    bars.push([
      `${formatNumber(sum(rest.map((row) => firms[row].count)), 'whole')} others`,
      sum(rest.map(output)),
      'muted',
    ]);
  return {
    kind: 'bars',
    id: 'outputs',
    title: 'Output by firm',
    x: { label: withUnit('Output', units.quantity) },
    labels: bars.map(([label]) => label),
    series: [{ colours: bars.map(([, , colour]) => colour), ranges: bars.map(([, value]) => [0, value]) }],
  };
}

function broken(points: ProfitPoint[], height: (point: ProfitPoint) => number): (XY | null)[] {
  return points.flatMap((point) => [...(point.afterGap ? [null] : []), { x: point.output, y: height(point) }]);
}

function profitChart(outcome: MarketOutcome, { profit, kinks, peaks }: Curves, units: Units): PlotChart {
  const colour = leaderColour(outcome);
  const marks = (label: string, shape: 'dot' | 'ring' | 'diamond', points: Curves['kinks'], ink: Colour): Series[] =>
    points.length > 0
      ? [
          {
            type: 'marks',
            label,
            shape,
            colour: ink,
            points: points.map(({ output, profit: y }) => ({ x: output, y })),
          },
        ]
      : [];
  return {
    kind: 'plot',
    id: 'leader-profit',
    title: "The leader's profit curve",
    note: kinks.length > 0 ? 'At a kink a follower leaves, or a capacity starts or stops binding.' : undefined,
    x: { label: withUnit("Leader's output", units.quantity), fromZero: true },
    y: { label: withUnit('Expected profit', units.money) },
    series: [
      { type: 'line', colour, points: broken(profit, (point) => point.profit) },
      ...marks('Kink', 'diamond', kinks, 'muted'),
      ...marks('Lower peak', 'ring', peaks.slice(1), 'ink'),
      ...marks('Optimum', 'dot', peaks.slice(0, 1), 'ink'),
    ],
  };
}

function demandChart({ price, quantity }: MarketOutcome, { demand }: Curves, units: Units): PlotChart {
  const isUncertain = demand.some(({ low, high }) => low < high);
  const band: Series = {
    type: 'band',
    label: '90% of outcomes',
    colour: 'accent',
    points: demand.map(({ quantity: x, low, high }) => ({ x, low, high })),
  };
  return {
    kind: 'plot',
    id: 'demand',
    title: 'Demand and the equilibrium',
    x: { label: withUnit('Total output', units.quantity) },
    y: { label: withUnit('Price', units.price) },
    series: [
      ...(isUncertain ? [band] : []),
      {
        type: 'line',
        label: isUncertain ? 'Expected demand' : 'Demand',
        colour: 'accent',
        points: demand.map(({ quantity: x, price: y }) => ({ x, y })),
      },
      { type: 'marks', label: 'Equilibrium', shape: 'dot', colour: 'ink', points: [{ x: quantity, y: price }] },
    ],
  };
}

function reactionChart({ firms }: MarketOutcome, { profit, reactions, peaks }: Curves, units: Units): PlotChart {
  const optimum = profit.find(({ output }) => output === peaks[0].output) ?? profit[0];
  // Beside the sum of hundreds, single firms would lie flat on the axis; the average keeps one scale.
  const share = reactions.map((rows) => (rows.length > 1 ? 1 / sum(rows.map((row) => firms[row].count)) : 1));
  const colours = distinctColours(reactions.map(([row]) => row));
  return {
    kind: 'plot',
    id: 'reactions',
    title: "The followers' reactions",
    x: { label: withUnit("Leader's output", units.quantity), fromZero: true },
    y: { label: withUnit("Follower's output", units.quantity), fromZero: true },
    series: [
      ...reactions.map((rows, k): Series => ({
        type: 'line',
        label: rows.length > 1 ? `Average of ${formatNumber(1 / share[k], 'whole')} others` : firmLabel(firms[rows[0]]),
        colour: rows.length > 1 ? 'muted' : colours[k],
        isDashed: rows.length > 1,
        points: broken(profit, ({ replies }) => replies[k] * share[k]),
      })),
      {
        type: 'marks',
        label: 'Equilibrium',
        shape: 'dot',
        colour: 'ink',
        points: optimum.replies.map((reply, k) => ({ x: optimum.output, y: reply * share[k] })),
      },
    ],
  };
}
