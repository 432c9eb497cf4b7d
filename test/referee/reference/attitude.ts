import { sumOf } from './numerics';

/** The tail of an expected shortfall, unless a firm has its own. */
const WORST_SHARE = 0.05;

// A lottery is a list of `{ probability, value }`.
export const meanOf = (lottery) => sumOf(lottery, ({ probability, value }) => probability * value);

export function varianceOf(lottery) {
  const mean = meanOf(lottery);
  return sumOf(lottery, ({ probability, value }) => probability * (value - mean) ** 2);
}

/** The mean of some key over the worst share of a lottery. Of equal values, that which falls fastest is the worse. */
export function shortfallOf(lottery, tail = WORST_SHARE, key = 'value') {
  let [left, total] = [tail, 0];
  for (const outcome of lottery.toSorted((a, b) => a.value - b.value || a.slope - b.slope)) {
    const taken = Math.min(left, outcome.probability);
    left -= taken;
    total += taken * outcome[key];
  }
  return total / tail;
}

export function objectiveOf(risk, lottery) {
  if (!risk) return meanOf(lottery);
  return 'aversion' in risk
    ? meanOf(lottery) - (risk.aversion * varianceOf(lottery)) / 2
    : (1 - risk.weight) * meanOf(lottery) + risk.weight * shortfallOf(lottery, risk.tail);
}

/** How fast the objective rises when each value of a lottery rises at its `slope`. */
export function objectiveSlope(risk, lottery) {
  const expected = sumOf(lottery, ({ probability, slope }) => probability * slope);
  if (!risk) return expected;
  if (!('aversion' in risk))
    return (1 - risk.weight) * expected + risk.weight * shortfallOf(lottery, risk.tail, 'slope');
  const mean = meanOf(lottery);
  return (
    expected - risk.aversion * sumOf(lottery, ({ probability, value, slope }) => probability * (value - mean) * slope)
  );
}
