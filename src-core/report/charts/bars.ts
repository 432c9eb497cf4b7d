import type { BarChart, Colour } from '../model';

export interface Bar {
  label: string;
  value: number;
  colour?: Colour;
}

/** Bars that start at zero. */
export function barChart(id: string, title: string, axis: string, bars: Bar[], note?: string): BarChart {
  return {
    kind: 'bars',
    id,
    title,
    note,
    x: { label: axis },
    labels: bars.map(({ label }) => label),
    series: [{ colours: bars.map(({ colour = 'accent' }) => colour), ranges: bars.map(({ value }) => [0, value]) }],
  };
}
