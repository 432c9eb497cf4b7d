import { extent } from 'd3-array';
import { interpolateViridis } from 'd3-scale-chromatic';
import { spaced } from '../../support/numbers';
import { formatAll } from '../number-format';
import type { HeatChart } from '../model';

/** Stands out against every colour of the ramp. */
export const HEAT_BORDER = '#ff5a36';

/** The colour of each value, and a legend for them. */
export function heatKey({ cells, borders }: HeatChart): {
  fill: (value: number) => string;
  legend: { text: string; colour: string }[];
} {
  const values = cells.flatMap(({ value }) => value ?? []);
  const [least = 0, most = 0] = extent(values);
  const isFlat = !(most - least > 1e-9 * Math.abs(most));
  const fill = (value: number): string => interpolateViridis(isFlat ? 0.5 : (value - least) / (most - least));
  const stops = values.length === 0 ? [] : spaced(least, most, isFlat ? 1 : 5);
  const legend = formatAll(stops, 'rough').map((text, k) => ({ text, colour: fill(stops[k]) }));
  return { fill, legend: borders.length > 0 ? [...legend, { text: 'Change of regime', colour: HEAT_BORDER }] : legend };
}
