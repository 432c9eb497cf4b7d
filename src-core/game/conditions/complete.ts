import { minIndex } from 'd3-array';
import { Evaluator } from '../../formula/evaluate';
import type { Expr } from '../../formula/graph';
import type { Sample } from '../../sampling/sample';
import { lazily } from '../../support/memo';
import type { Layout } from '../../sampling/layout';
import { compileInStates } from '../states/values';

/** A formula that is read once for each information set of a variable. */
export interface Reading {
  variable: number;
  expr: Expr;
}

/** What it costs to raise the height of an epigraph, and the gap above each piece with that piece's shadow price. */
export interface Pressure {
  price: Reading;
  floors: Reading[];
}

/** Extends a point in a game's `count` variables by those that state its kinks. `layoutOn` is for a game with recourse. */
export function completion(
  count: number,
  starts: Reading[],
  pressures: Pressure[],
  layoutOn?: (sample: Sample) => Layout,
): (given: ArrayLike<number>, sample: Sample) => Float64Array {
  const [readStarts, readPressures] = [starts, pressures.flatMap(({ price, floors }) => [price, ...floors])].map(
    (readings) => readerOf(readings, layoutOn),
  );
  return (given, sample) => {
    const placeOf = (variable: number): number => layoutOn?.(sample).starts[variable] ?? variable;
    const known = placeOf(count);
    const x = new Float64Array(placeOf(count + starts.length)).map((_, j) => (j < known ? given[j] : 0));
    if (starts.length === 0) return x;
    readStarts(x, sample).forEach((values, k) => x.set(values, placeOf(starts[k].variable)));
    // The highest piece bears all of a kink's cost. Without that price on it, Newton's method would leave an equilibrium.
    const values = readPressures(x, sample);
    let at = 0;
    for (const { floors } of pressures) {
      const [prices, ...gaps] = values.slice(at, (at += 1 + floors.length));
      prices.forEach((price, set) => {
        const highest = minIndex(gaps, (gap) => gap[set]);
        x[placeOf(floors[Math.max(0, highest)].variable) + set] = price || 0;
      });
    }
    return x;
  };
}

function readerOf(
  readings: Reading[],
  layoutOn?: (sample: Sample) => Layout,
): (x: Float64Array, sample: Sample) => Float64Array[] {
  const exprs = readings.map(({ expr }) => expr);
  if (!layoutOn) {
    const evaluator = lazily(() => new Evaluator(exprs));
    return (x, sample) => Array.from(evaluator().on(sample)(x), (value) => Float64Array.of(value));
  }
  const inStates = lazily(() => compileInStates(exprs));
  return (x, sample) => {
    const layout = layoutOn(sample);
    return inStates()(layout, x).map((column, k) => {
      const { setOf, probabilities } = layout.partitions[readings[k].variable];
      const means = new Float64Array(probabilities.length);
      setOf.forEach((set, state) => (means[set] += (layout.probabilities[state] / probabilities[set]) * column[state]));
      return means;
    });
  };
}
