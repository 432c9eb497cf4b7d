/** The ends of an interval on which a function changes sign. They coincide at an exact zero. */
export interface Bracket {
  low: number;
  high: number;
  atLow: number;
  atHigh: number;
}

/**
 * Narrows a sign change to a few units in the last place, by Chandrupatla's mix of inverse quadratic
 * interpolation and bisection. Both ends come back, so a caller can tell a jump from a root. `guessJump`, where the
 * caller can tell where a jump would be, replaces bisection for as long as the bracket shrinks as fast.
 */
export function bracketedRoot(
  f: (x: number) => number,
  start: Bracket,
  precision = 4e-16,
  guessJump?: () => number | undefined,
): Bracket {
  let { low: a, high: b, atLow: fa, atHigh: fb } = start;
  const floor = 1e-20 * precision * (b - a);
  let fraction = Number.isFinite(fa - fb) ? fa / (fa - fb) : 0.5;
  let lastWidth = Infinity;
  for (let iteration = 0; iteration < 200 && fa !== 0 && fb !== 0; iteration++) {
    const margin = (precision * Math.max(Math.abs(a), Math.abs(b)) + floor) / Math.abs(b - a);
    if (!(margin < 0.5)) break;
    const width = Math.abs(b - a);
    const x = a + Math.min(1 - margin, Math.max(margin, fraction)) * (b - a);
    const fx = f(x);
    let c = a;
    let fc = fa;
    if (fx > 0 !== fa > 0) {
      c = b;
      fc = fb;
      b = a;
      fb = fa;
    }
    a = x;
    fa = fx;
    const position = (a - b) / (c - b);
    const rise = (fa - fb) / (fc - fb);
    const isSmooth = rise * rise < position && (1 - rise) ** 2 < 1 - position;
    const jump = !isSmooth && Math.abs(b - a) < lastWidth / 2 ? guessJump?.() : undefined;
    lastWidth = width;
    fraction = isSmooth
      ? ((fa / (fb - fa)) * fc) / (fb - fc) + ((((c - a) / (b - a)) * fa) / (fc - fa)) * (fb / (fc - fb))
      : jump === undefined
        ? 0.5
        : (jump - a) / (b - a);
  }
  if (fa === 0 || fb === 0)
    return fa === 0 ? { low: a, high: a, atLow: 0, atHigh: 0 } : { low: b, high: b, atLow: 0, atHigh: 0 };
  return a < b ? { low: a, high: b, atLow: fa, atHigh: fb } : { low: b, high: a, atLow: fb, atHigh: fa };
}

/** Where a function that falls on [low, high] crosses zero, or the end nearer to doing so. */
export function crossing(f: (x: number) => number, low: number, high: number, precision?: number): number {
  const atLow = f(low);
  if (atLow <= 0) return low;
  const atHigh = f(high);
  if (atHigh >= 0) return high;
  return closerEnd(bracketedRoot(f, { low, high, atLow, atHigh }, precision));
}

export function closerEnd({ low, high, atLow, atHigh }: Bracket): number {
  return Math.abs(atLow) <= Math.abs(atHigh) ? low : high;
}

/** Brackets the zero of a function that falls on (0, ∞), stepping out from a guess ever faster. */
export function bracketFrom(f: (x: number) => number, guess: number): Bracket | undefined {
  let x = guess;
  let value = f(x);
  const rises = value > 0;
  for (let ratio = 2; x > 1e-100 && x < 1e100; ratio = Math.min(ratio * ratio, 1e4)) {
    const next = rises ? x * ratio : x / ratio;
    const atNext = f(next);
    if (atNext > 0 !== rises)
      return rises
        ? { low: x, high: next, atLow: value, atHigh: atNext }
        : { low: next, high: x, atLow: atNext, atHigh: value };
    x = next;
    value = atNext;
  }
  return undefined;
}
