import { durationChart } from '../../charts/spread';
import { withUnit, type PlotChart } from '../../model';
import type { MarketReading } from '../reading';

export function durationCharts({ price, curves, units }: MarketReading): PlotChart[] {
  const duration = curves?.duration ?? [];
  if (duration.every((point) => point.price === duration[0].price)) return [];
  const curve = duration.map(({ share, price: value }) => ({ share, value }));
  const label = withUnit('Price', units.price);
  const note =
    'The states from the dearest to the cheapest. The price is at least this high for that share of the time.';
  return [
    {
      ...durationChart('price-duration', 'Duration curve of the price', 'Share of the time', label, curve, price),
      note,
    },
  ];
}
