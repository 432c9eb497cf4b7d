import { sortedOutcomes } from '../../outcome/spread';
import type { Curves, StateTable } from '../result';

/** With more states than this, the curve is read at this many even shares. */
const DURATION_POINTS = 200;

/** The price's duration curve. Each of a few states is a level step. Of many, a step is kept only where it passes an even share. */
export function durationOf({ price, probability }: StateTable): NonNullable<Curves['duration']> {
  const { values, weights } = sortedOutcomes(Float64Array.from(price), Float64Array.from(probability), true);
  const points: NonNullable<Curves['duration']> = [];
  const isFew = values.length <= DURATION_POINTS;
  let share = 0;
  for (let k = values.length - 1; k >= 0; k--) {
    const next = k === 0 ? 1 : share + (weights?.[k] ?? 0);
    const passed = Math.floor(next * DURATION_POINTS) - Math.floor(share * DURATION_POINTS);
    if (isFew || passed > 1 || share === 0) points.push({ share, price: values[k] });
    if (isFew || passed > 0) points.push({ share: next, price: values[k] });
    share = next;
  }
  return points;
}
