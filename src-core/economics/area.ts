import { legendreRule } from '../sampling/gauss';
import { difference, sum } from '../support/numbers';
import { kinksBetween, type Curve } from './curve';

const ACCURACY = 1e-11;
const MOST_HALVINGS = 30;
const MOST_SUBDIVISIONS = 2000;
const MOST_PANELS = 200;
/** A price at zero this many times the present one is treated as a pole. */
const POLE = 1e6;

/** ∫ f between two quantities, halving the interval wherever a Gauss rule has not settled. */
export function integral(f: (x: number) => number, from: number, to: number): number {
  const { nodes, weights } = legendreRule(8);
  const gauss = (a: number, b: number): number =>
    (b - a) * nodes.reduce((total, node, i) => total + weights[i] * f(a + (b - a) * node), 0);
  if (from === to) return 0;
  const whole = gauss(from, to);
  const tolerance = ACCURACY * (Math.abs(whole) + Math.abs((to - from) * f((from + to) / 2)));
  let budget = MOST_SUBDIVISIONS;
  function refine(a: number, b: number, estimate: number, halvings: number): number {
    const middle = (a + b) / 2;
    const [left, right] = [gauss(a, middle), gauss(middle, b)];
    // A sharp bend close to an end escapes every node, so the first halvings are never skipped.
    const hasSettled = halvings > 0 && !(Math.abs(left + right - estimate) > tolerance);
    if (hasSettled || halvings === MOST_HALVINGS || budget-- < 0) return left + right;
    return refine(a, middle, left, halvings + 1) + refine(middle, b, right, halvings + 1);
  }
  return refine(from, to, whole, 0);
}

/** The area under a price curve, piece by piece. A range far from zero is taken in logarithms, which suits a power law. */
export function areaUnder(price: Curve, from: number, to: number): number {
  if (from > to) return -areaUnder(price, to, from);
  const ends = [from, ...kinksBetween(price.kinks, from, to), to];
  const valueAt = (quantity: number): number => price.at(quantity).value;
  const inLogs = (log: number): number => valueAt(Math.exp(log)) * Math.exp(log);
  return sum(
    ends
      .slice(1)
      .map((end, k) =>
        ends[k] > 0 && end > 4 * ends[k]
          ? integral(inLogs, Math.log(ends[k]), Math.log(end))
          : integral(valueAt, ends[k], end),
      ),
  );
}

/** Consumer surplus under any demand curve; infinite if the price rises as fast as 1/Q towards zero. */
export function surplusUnder(price: Curve, total: number): number {
  if (total === 0) return 0;
  const [highest, spending] = [price.at(0).value, price.at(total).value * total];
  if (Math.abs(highest) * total < POLE * Math.abs(spending) || (spending === 0 && Number.isFinite(highest)))
    return difference(areaUnder(price, 0, total), spending);

  // Over halving panels a power law gives a geometric series, whose tail can be summed.
  let [area, last, lastRatio] = [0, NaN, NaN];
  for (let panel = 0; ; panel++) {
    const piece = areaUnder(price, total / 2 ** (panel + 1), total / 2 ** panel);
    const ratio = piece / last;
    area += piece;
    if (Math.abs(piece) < ACCURACY * Math.abs(area)) return area - spending;
    const isSteady = panel > 40 && Math.abs(ratio - lastRatio) < 1e-10;
    if (isSteady || panel === MOST_PANELS)
      return ratio < 1 - 1e-7 ? area + (piece * ratio) / (1 - ratio) - spending : Infinity;
    [last, lastRatio] = [piece, ratio];
  }
}

/** Consumer surplus without the area under demand up to a reference output, which is the part that can be infinite. */
export function surplusAbove(reference: number, total: number, price: Curve, exact = price): number {
  return total > 0 && reference > 0 ? areaUnder(exact, reference, total) - price.at(total).value * total : NaN;
}
