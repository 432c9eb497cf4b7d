import { sort } from 'd3-array';
import { counted } from '../../support/numerals';
import type { BarChart } from '../model';
import type { Reading } from './reading';

const MOST_BARS = 12;

/** A figure of each market that is served, the highest first. Of many, the highest and the lowest. */
export function marketBars(
  { markets }: Reading,
  key: 'price' | 'consumerSurplus',
  { id, title, axis }: Record<'id' | 'title' | 'axis', string>,
): BarChart[] {
  const served = markets.filter(({ quantity }) => quantity > 0);
  if (served.length < 2 || served.some((market) => market[key] === null)) return [];
  const ranked = sort(served, (market) => -(market[key] ?? 0));
  const [isCut, half] = [ranked.length > MOST_BARS, MOST_BARS / 2];
  const shown = isCut ? [...ranked.slice(0, half), ...ranked.slice(-half)] : ranked;
  return [
    {
      kind: 'bars',
      id,
      title,
      note: isCut ? `The ${half} highest and the ${half} lowest of ${counted(ranked.length)} markets.` : undefined,
      x: { label: axis },
      labels: shown.map(({ name }) => name),
      series: [
        {
          colours: shown.map((_, k) => (isCut && k >= half ? 'muted' : 'accent')),
          ranges: shown.map((market) => [0, market[key] ?? 0]),
        },
      ],
    },
  ];
}
