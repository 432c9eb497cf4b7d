import { sort } from 'd3-array';
import { counted } from '../../support/numerals';
import { barChart, type Bar } from '../charts/bars';
import { columnsOf } from '../columns';
import { withUnit, type BarChart } from '../model';
import { expected, type Reading } from '../reading';

const MOST_BARS = 12;

/** A figure of each market that is served, the highest first. Of many, the highest and the lowest. */
export function marketBars(reading: Reading, key: 'price' | 'consumerSurplus', id: string): BarChart[] {
  const { markets, units } = reading;
  const { label, unit } = columnsOf('markets', units)(key);
  const what = key === 'price' ? expected(label, reading) : label;
  const served = markets.filter(({ quantity }) => quantity > 0);
  if (served.length < 2 || served.some((market) => market[key] === null)) return [];
  const ranked = sort(served, (market) => -(market[key] ?? 0));
  const [isCut, half] = [ranked.length > MOST_BARS, MOST_BARS / 2];
  const shown = isCut ? [...ranked.slice(0, half), ...ranked.slice(-half)] : ranked;
  const bars = shown.map((market, k): Bar => ({
    label: market.name,
    value: market[key] ?? 0,
    colour: isCut && k >= half ? 'muted' : 'accent',
  }));
  const note = isCut ? `The ${half} highest and the ${half} lowest of ${counted(ranked.length)} markets.` : undefined;
  return [barChart(id, `${what} by market`, withUnit(what, unit), bars, note)];
}
