import { AFTER, BEFORE, type Side } from '../../economics/curve';
import type { Interval } from '../../support/interval';
import { clamp, sum } from '../../support/numbers';
import { replyOf, type Producer } from '../producer';
import type { Industry } from './industry';

/** Outputs must add up to their total within this share of it. */
const ADDS_UP = 1e-9;
/** An output this close to a bound, as a share of the total, is on it. */
const ON_BOUND = 4e-12;
/** A gap in the sum below this share of the total is left alone, so that exact replies stay exact. */
const ROUNDING = 1e-13;
/** A little more than the width of a kink, as a share of the total. */
const AT_END_OF_RANGE = 1e-11;

/** Each follower's output, such that with what is `committed` they make up `total`; nothing if no replies do. */
export function allocate(industry: Industry, total: number, committed: number): number[] | undefined {
  const { followers } = industry;
  if (total === 0) return Number.isFinite(industry.price(0)) ? followers.map(() => 0) : undefined;
  const outputs = industry.isBreak(total)
    ? splitAtBreak(industry, total, committed)
    : onlyReplies(industry, total, committed);
  if (!outputs) return undefined;
  for (let k = 0; k < outputs.length; k++) {
    const { capacity } = followers[k].cost;
    if (outputs[k] <= Math.min(ON_BOUND * total, capacity / 2)) outputs[k] = 0;
    else if (capacity - outputs[k] <= ON_BOUND * total) outputs[k] = capacity;
    else if (followers[k].objective) outputs[k] = onStep(followers[k].cost.kinks, outputs[k], ON_BOUND * total);
  }
  return outputs;
}

/** The reply of a firm with an objective of its own is a root, which may stop just past a step of its cost. */
function onStep(kinks: readonly number[], output: number, slack: number): number {
  return kinks.find((kink) => Math.abs(kink - output) <= slack) ?? output;
}

function onlyReplies(industry: Industry, total: number, committed: number): number[] | undefined {
  const { followers } = industry;
  const terms = industry.terms(total, AFTER);
  const tie = industry.tieAt(total, AFTER);
  const outputs = new Array<number>(followers.length);
  let missing = total - committed;
  let responsiveness = 0;
  for (let k = 0; k < followers.length; k++) {
    const reply = replyOf(followers[k], terms, tie);
    outputs[k] = reply.output;
    missing -= followers[k].copies * reply.output;
    responsiveness += followers[k].copies * reply.responsiveness;
  }
  if (Math.abs(missing) <= ROUNDING * total) return outputs;
  // Very many firms magnify the price's last digit, so the gap is closed by the change in price that it stands for.
  const priceChange = missing / responsiveness;
  if (Math.abs(priceChange) <= ADDS_UP * Math.abs(terms.price))
    return followers.map((follower, k) => outputs[k] + priceChange * replyOf(follower, terms, tie).responsiveness);
  return Math.abs(missing) <= ADDS_UP * total ? outputs : undefined;
}

/** Each firm gets its least, and what is left is shared in proportion to the room that each has for it. */
function splitAtBreak(industry: Industry, total: number, committed: number): number[] | undefined {
  const { followers } = industry;
  const ranges = bestResponseRanges(industry, total, industry.tieAt(total, BEFORE));
  const left = total - committed - sum(ranges.map(({ low }, k) => followers[k].copies * low));
  const rooms = roomsFor(Math.max(0, left), followers, ranges);
  const room = sum(rooms.map((own, k) => followers[k].copies * own));
  const slack = ADDS_UP * total;
  if (!(left >= -slack && left <= room + slack) || ranges.some(({ low, high }) => high < low - slack)) return undefined;
  // At an end of its range a firm may be on a step of its cost, which rounding must not carry it over.
  const rounding = AT_END_OF_RANGE * total;
  const share = left <= rounding ? 0 : left >= room - rounding ? 1 : left / room;
  return ranges.map(({ low }, k) => low + share * rooms[k]);
}

/** Price takers count as one, and divide their room by capacity; if some have no limit, those divide it equally. */
export function roomsFor(left: number, followers: readonly Producer[], ranges: Interval[]): number[] {
  const widths = ranges.map(({ low, high }) => Math.max(0, high - low));
  const isTaker = (k: number): boolean => followers[k].conduct === 0;
  const hasUnlimited = widths.some((width, k) => isTaker(k) && width === Infinity);
  const claims = widths.map((width, k) => (!isTaker(k) ? 0 : hasUnlimited ? Number(width === Infinity) : width));
  const claimed = sum(claims.map((claim, k) => followers[k].copies * claim));
  const granted = claimed === 0 ? 0 : hasUnlimited ? left / claimed : Math.min(1, left / claimed);
  return widths.map((width, k) => (isTaker(k) ? granted * claims[k] : Math.min(width, left / followers[k].copies)));
}

/**
 * The outputs that meet each follower's first-order condition at a total: selling more meets the slope beyond it, and selling less
 * the slope before. `tie` says whether a firm that is indifferent on flat demand counts with its least or its most.
 */
function bestResponseRanges(industry: Industry, total: number, tie: Side): Interval[] {
  const [before, after] = [industry.terms(total, BEFORE), industry.terms(total, AFTER)];
  return industry.followers.map((follower) => ({
    low: replyOf(follower, after, BEFORE).output,
    high: replyOf(follower, before, tie).output,
  }));
}

/** How little and how much one copy of each follower can make, over all the splits that its first-order condition allows. */
export function splitRanges(industry: Industry, total: number, outputs: readonly number[]): Interval[] {
  const { followers } = industry;
  const ranges = bestResponseRanges(industry, total, AFTER);
  const cuts = ranges.map(({ low }, k) => Math.max(0, outputs[k] - low));
  const rises = ranges.map(({ high }, k) => clamp(high - outputs[k], 0, total));
  const [allCuts, allRises] = [cuts, rises].map((moves) => sum(moves.map((move, k) => followers[k].copies * move)));
  return outputs.map((output, k) => ({
    low: output - Math.min(cuts[k], allRises - rises[k]),
    high: output + Math.min(rises[k], allCuts - cuts[k]),
  }));
}

/** The followers who could change their output at no loss, because demand and their marginal cost are flat at the price. */
export function indifferentFollowers(industry: Industry, total: number): number[] {
  const terms = industry.terms(total, industry.favoursOutput ? BEFORE : AFTER);
  if (terms.demandSlope !== 0) return [];
  return industry.followers.flatMap((follower, k) =>
    replyOf(follower, terms, AFTER).output > replyOf(follower, terms, BEFORE).output + ADDS_UP * total ? [k] : [],
  );
}
