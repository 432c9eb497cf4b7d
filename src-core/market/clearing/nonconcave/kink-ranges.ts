import { AFTER, BEFORE, kinkAt, kinksBetween } from '../../../economics/curve';
import { boundary } from '../../../optimize/scan';
import type { Interval } from '../../../support/interval';
import { indices, spaced } from '../../../support/numbers';
import { ABSENT, perceivedSlope, type Branch, type Producer } from '../../producer';
import { deviationOf, NEGLIGIBLE_GAIN } from '../deviation';
import type { Industry } from '../industry';

/** An expectation over many states has many kinks, each too slight to hold a range worth this search. */
const MOST_KINKS = 16;
/** Even steps of one firm's output in which its ranges are told apart. */
const STEPS = 64;
/** Marginal profits below this share of the price are rounding. */
const LEVEL = 1e-12;
/** Of one count, at most this many numbers of producing firms are tried. */
const MOST_PARTIAL = 64;

/**
 * With total output on a kink of demand, whether a follower's output is a best response depends on that output alone. Where profits
 * have several peaks those outputs form ranges, and any choice of one range for each firm is an active set of its own.
 * The result is, for each kink and each follower, the ways in which its copies can be placed.
 */
export function kinkChoices(industry: Industry, top: number, allowsPartial: boolean): Producer[][][][] {
  const kinks = industry.kinks.filter(
    (kink) => kink <= top && industry.terms(kink, AFTER).demandSlope > industry.terms(kink, BEFORE).demandSlope,
  );
  return (kinks.length > MOST_KINKS ? [] : kinks).map((kink) =>
    industry.followers.map((follower) => {
      // A price taker pays no heed to a kink, and its own replies say all.
      if (follower.conduct === 0 && follower.cost.isConvex) return [[follower]];
      const ranges = bestResponseRanges(industry, follower, kink, top);
      const alike = ranges.map((range) => [{ ...follower, branch: branchOn(kink, range) }]);
      if (!allowsPartial || ranges.at(0)?.low !== 0) return alike;
      const idle = branchOn(kink, { low: 0, high: 0 });
      const partial = ranges.slice(1).flatMap((range) =>
        indices(Math.min(follower.copies - 1, MOST_PARTIAL, Math.floor(kink / range.low))).map((k) => [
          { ...follower, branch: branchOn(kink, range), copies: k + 1 },
          { ...follower, branch: idle, copies: follower.copies - k - 1, standsBy: true },
        ]),
      );
      return [...alike, ...partial];
    }),
  );
}

function branchOn(kink: number, { low, high }: Interval): Branch {
  return ({ total, side }) =>
    kinkAt([kink], total) === undefined
      ? ABSENT
      : { output: side === AFTER ? low : high, responsiveness: 0, activeSet: 0 };
}

function bestResponseRanges(industry: Industry, follower: Producer, kink: number, top: number): Interval[] {
  const { cost, conduct, forward = 0 } = follower;
  const [before, after] = [industry.terms(kink, BEFORE), industry.terms(kink, AFTER)];
  const { price } = after;
  const [slopeBefore, slopeAfter] = [before, after].map(({ demandSlope }) => perceivedSlope(demandSlope, conduct));
  const rounding = LEVEL * Math.abs(price);
  // Half the usual gain, so that an output on the edge of a range still passes when it is checked again.
  const isBestResponse = (output: number): boolean =>
    price - slopeAfter * (output - forward) - cost.marginalCost(output, AFTER) <= rounding &&
    (output === 0 || price - slopeBefore * (output - forward) - cost.marginalCost(output, BEFORE) >= -rounding) &&
    deviationOf(industry, follower, output, kink, top).relativeGain <= NEGLIGIBLE_GAIN / 2;

  const most = Math.min(cost.capacity, kink);
  const replies = cost.isConvex
    ? [slopeBefore, slopeAfter].map((slope) => cost.reply(price + slope * forward, slope, BEFORE).output)
    : [];
  const outputs = [...new Set([...spaced(0, most, STEPS + 1), ...kinksBetween(cost.kinks, 0, most), ...replies])]
    .filter((output) => output <= most)
    .sort((a, b) => a - b);
  const passes = outputs.map(isBestResponse);
  // The edge beside zero is only rounding away from it.
  const edge = (inside: number, outside: number | undefined): number =>
    outside === undefined || (inside === 0 && !isBestResponse(LEVEL * outside))
      ? inside
      : boundary(isBestResponse, inside, outside || LEVEL * inside)[0];
  const ranges: Interval[] = [];
  for (let first = passes.indexOf(true); first >= 0;) {
    const end = passes.indexOf(false, first);
    const last = end < 0 ? outputs.length - 1 : end - 1;
    ranges.push({
      low: edge(outputs[first], first > 0 ? outputs[first - 1] : undefined),
      high: edge(outputs[last], outputs.at(last + 1)),
    });
    first = passes.indexOf(true, last + 1);
  }
  return ranges;
}
