import { sort } from 'd3-array';
import { isOut } from '../../outcome/entry';
import { producing, type Histogram, type Spread } from '../../outcome/outcome';
import { counted } from '../../support/numerals';
import { noteOf, type Units } from '../blocks';
import { firmLabel, foremost } from '../firms';
import { withUnit, type Axis, type BarChart, type BarSeries, type Chart, type Colour, type PlotChart } from '../model';
import type { OwnerLine } from '../reading';

export const MOST_RANGES = 12;

/** An owner, with the spread of the profit of all its plants. */
interface OwnerSpread {
  firm: OwnerLine;
  spread: Spread;
}

/** A spread, taken that many `times`. */
interface Range {
  name: string;
  spread: Spread;
  colour: Colour;
  times: number;
}

/** Each owner's range on one scale. A lone firm has nothing to be set against, so it has its histogram. */
export function profitCharts(owners: OwnerSpread[], units: Units): Chart[] {
  const present = owners.filter(({ firm }) => !isOut(firm));
  const label = withUnit('Profit', units.money);
  if (present.every(({ spread }) => spread.sd === 0)) return [];
  const [{ firm: only, spread: own }] = present;
  if (present.length === 1 && own.histogram)
    return histogramChart(
      'profit-distribution',
      `Profit of ${only.count > 1 ? 'one firm of ' : ''}${only.name}`,
      label,
      own,
      only.colour,
    );

  const size = ({ firm, spread }: OwnerSpread): number => spread.mean * producing(firm);
  const isCut = present.length > MOST_RANGES;
  const shown = isCut ? foremost(present, ({ firm }) => firm, size).slice(0, MOST_RANGES) : present;
  const note = noteOf([
    isCut && `Of ${counted(present.length)}, these lead or expect the largest profits.`,
    shown.some(({ firm }) => firm.count > 1) && 'A row with a count is drawn as its total.',
  ]);
  // The firms of a count earn the same in every state, so their quantiles add up.
  const ranges = shown.map(({ firm, spread }) => ({
    name: firmLabel(firm),
    spread,
    colour: firm.colour,
    times: producing(firm),
  }));
  return [rangeChart('profit-ranges', 'The range of each profit', { label, fromZero: true }, ranges, note)];
}

/** Each market's range on one scale, or the histogram of a lone one. */
export function priceCharts(prices: Spread[], units: Units): Chart[] {
  const label = withUnit('Price', units.price);
  if (prices.every(({ sd }) => sd === 0)) return [];
  if (prices.length === 1)
    return histogramChart('price-distribution', 'Distribution of the price', label, prices[0], 'accent');
  const isCut = prices.length > MOST_RANGES;
  const shown = isCut ? sort(prices, ({ sd }) => -sd).slice(0, MOST_RANGES) : prices;
  const ranges = shown.map((spread): Range => ({ name: spread.name, spread, colour: 'accent', times: 1 }));
  const note = isCut ? `Of ${counted(prices.length)} markets, these have the prices that vary most.` : undefined;
  return [rangeChart('price-ranges', 'The range of each price', { label }, ranges, note)];
}

/** For each spread: its usual range, its middle half and its mean. */
export function rangeChart(id: string, title: string, x: Axis, rows: Range[], note?: string): BarChart {
  const bars = (label: string, ends: (spread: Spread) => [number, number], look?: BarSeries['look']): BarSeries => ({
    label,
    look,
    colours: rows.map(({ colour }) => (look === 'tick' ? 'ink' : colour)),
    ranges: rows.map(({ spread, times }) => {
      const [from, to] = ends(spread);
      return [from * times, to * times];
    }),
  });
  const series = [
    bars('90% of outcomes', ({ quantiles }) => [quantiles['0.05'], quantiles['0.95']], 'pale'),
    bars('The middle half', ({ quantiles }) => [quantiles['0.25'], quantiles['0.75']]),
    bars('Mean', ({ mean }) => [mean, mean], 'tick'),
  ];
  const labels = rows.map(({ name }) => name);
  return { kind: 'bars', id, title, isWide: true, note, x, labels, series };
}

function barsOf({ values, edges = [], probabilities }: Histogram): { centres: number[]; width: number } {
  if (!values)
    return { centres: probabilities.map((_, k) => (edges[k] + edges[k + 1]) / 2), width: edges[1] - edges[0] };
  const range = values[values.length - 1] - values[0];
  return { centres: values, width: Math.min(range / 16, ...values.slice(1).map((value, k) => value - values[k])) };
}

export function histogramChart(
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

export function durationChart(
  id: string,
  title: string,
  shareLabel: string,
  label: string,
  curve: { share: number; value: number }[],
  mean: number,
): PlotChart {
  return {
    kind: 'plot',
    id,
    title,
    x: { label: shareLabel, isPercent: true, covers: [0, 1] },
    y: { label },
    series: [
      { type: 'line', colour: 'accent', points: curve.map(({ share: x, value: y }) => ({ x, y })) },
      { type: 'line', label: 'Mean', colour: 'ink', isDashed: true, points: [0, 1].map((x) => ({ x, y: mean })) },
    ],
  };
}
