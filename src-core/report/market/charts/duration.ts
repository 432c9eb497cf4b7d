import { withUnit, type PlotChart } from '../../model';
import type { MarketReading } from '../reading';

export function durationCharts({ price, curves, units }: MarketReading): PlotChart[] {
  const duration = curves?.duration ?? [];
  if (duration.every((point) => point.price === duration[0].price)) return [];
  return [
    {
      kind: 'plot',
      id: 'price-duration',
      title: 'Duration curve of the price',
      note: 'The states from the dearest to the cheapest. The price is at least this high for that share of the time.',
      x: { label: 'Share of the time', isPercent: true, covers: [0, 1] },
      y: { label: withUnit('Price', units.price) },
      series: [
        { type: 'line', colour: 'accent', points: duration.map(({ share: x, price: y }) => ({ x, y })) },
        { type: 'line', label: 'Mean', colour: 'ink', isDashed: true, points: [0, 1].map((x) => ({ x, y: price })) },
      ],
    },
  ];
}
