/** A point is moved by this share of itself to read one side of a kink. */
export const NUDGE = 1e-10;
/** Stands for the right side of zero, where a slope may be infinite. */
export const JUST_ABOVE_ZERO = 1e-200;
/** A grid's first point, as a share of its range. */
export const GRID_FLOOR = 1e-9;
/** A root is located to this share of itself or, at zero, to the floor. */
const ROOT_WIDTH = 1e-14;
const ROOT_FLOOR = 1e-18;
/** Halvings of a grid cell that bring a peak on a kink or a cliff within about 1e-11 of the range. */
const ZOOMS = 32;

export const below = (x, nudge = NUDGE) => x * (1 - nudge);
export const above = (x, nudge = NUDGE) => (x === 0 ? JUST_ABOVE_ZERO : x * (1 + nudge));
export const ascending = (values) => [...new Set<number>(values)].sort((a, b) => a - b);
export const bestBy = (items, score) => items.reduce((a, b) => (score(b) > score(a) ? b : a), items[0]);
export const bothSides = (kinks) => kinks.flatMap((kink) => [below(kink), above(kink)]);

export function sumOf(items, term) {
  let total = 0;
  for (let k = 0; k < items.length; k++) total += term(items[k], k);
  return total;
}

export function once(make) {
  let made;
  return () => (made ??= { value: make() }).value;
}

export function remembering(make) {
  const made = new Map();
  return (...inputs) => {
    if (!made.has(inputs.join())) made.set(inputs.join(), make(...inputs));
    return made.get(inputs.join());
  };
}

/** Even steps over (0, end], and ever finer ones towards zero, where isoelastic demand does its work. */
export function grid(end, steps, floor = GRID_FLOOR) {
  const points = Array.from({ length: steps }, (_, k) => (end * (k + 1)) / steps);
  for (let share = 4.5 / steps; share > floor; share /= share > 1e-3 ? 1.4 : 3) points.push(end * share);
  return ascending([...points, end * floor]);
}

/** Where f changes sign, by a root or a jump. Chandrupatla's method: inverse quadratic steps where safe, else bisection. */
export function crossing(f, from, to, atFrom = f(from), atTo = f(to)) {
  const negligible = ROOT_WIDTH * Math.min(Math.abs(atFrom), Math.abs(atTo));
  let a = from;
  let b = to;
  let fa = atFrom;
  let fb = atTo;
  let step = fa / (fa - fb);
  while (Math.min(Math.abs(fa), Math.abs(fb)) > negligible) {
    const least = (ROOT_WIDTH * Math.max(Math.abs(a), Math.abs(b)) + ROOT_FLOOR) / Math.abs(b - a);
    if (!(least < 0.5)) break;
    const x = a + (b - a) * (step > 0 && step < 1 ? Math.min(Math.max(step, least), 1 - least) : 0.5);
    const fx = f(x);
    const keepsB = fx > 0 === fa > 0;
    const c = keepsB ? a : b;
    const fc = keepsB ? fa : fb;
    b = keepsB ? b : a;
    fb = keepsB ? fb : fa;
    a = x;
    fa = fx;
    const along = (a - b) / (c - b);
    const rise = (fa - fb) / (fc - fb);
    const isSafe = rise ** 2 < along && (1 - rise) ** 2 < 1 - along;
    step = isSafe ? (fa * fc) / (fb - fa) / (fb - fc) + (((c - a) / (b - a)) * fa * fb) / (fc - fa) / (fc - fb) : 0.5;
  }
  return Math.abs(fa) < Math.abs(fb) ? a : b;
}

/** The first point of [from, to] at which a falling function, smooth between its kinks, is no longer positive. */
export function firstZero(f, from, to, kinks = []) {
  let start = from;
  for (let k = 0; k <= kinks.length; k++) {
    const end = k < kinks.length ? Math.min(kinks[k], to) : to;
    if (end <= start) continue;
    const atStart = f(above(start));
    if (!(atStart > 0)) return start;
    const atEnd = f(below(end));
    if (!(atEnd > 0)) return crossing(f, above(start), below(end), atStart, atEnd);
    start = end;
  }
  return to;
}

/** Closes in on a peak from a point no lower than its two neighbours. Cliffs and gaps (−∞) do no harm. */
export function zoom(f, left, at, right, value = f(at)) {
  for (let k = 0; k < ZOOMS; k++) {
    const a = (left + at) / 2;
    const b = (at + right) / 2;
    const fa = f(a);
    const fb = fa > value ? -Infinity : f(b);
    if (fa > value) [right, at, value] = [at, a, fa];
    else if (fb > value) [left, at, value] = [at, b, fb];
    else [left, right] = [a, b];
  }
  return { at, value };
}

/** The highest few peaks of f over sorted points, best first. */
export function peaks(f, points, most = 3) {
  const values = points.map((x) => f(x));
  const isPeak = (k) => values[k] > (values[k - 1] ?? -Infinity) && values[k] >= (values[k + 1] ?? -Infinity);
  return [...points.keys()]
    .filter(isPeak)
    .sort((j, k) => values[k] - values[j])
    .slice(0, most)
    .map((k) => zoom(f, points[k - 1] ?? points[k], points[k], points[k + 1] ?? points[k], values[k]))
    .sort((a, b) => b.value - a.value);
}

/** Nodes and weights on [0, 1], from Newton's method on the Legendre polynomial. */
export function gaussLegendre(size) {
  return Array.from({ length: size }, (_, k) => {
    let x = Math.cos((Math.PI * (k + 0.75)) / (size + 0.5));
    let slope = 1;
    for (let step = 0; step < 20; step++) {
      let [last, value] = [1, x];
      for (let n = 2; n <= size; n++) [last, value] = [value, ((2 * n - 1) * x * value - (n - 1) * last) / n];
      slope = (size * (x * value - last)) / (x * x - 1);
      x -= value / slope;
    }
    return { node: (1 - x) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}
