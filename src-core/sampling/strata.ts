import { bisectRight, cumsum } from 'd3-array';
import { best, indices, sum } from '../support/numbers';
import type { Distribution } from './distributions';
import type { Rule } from './gauss';
import type { Shocks } from './shocks';

/** A part of a shock's distribution: the quantiles from `from` to `from + probability`, or one value. */
export type Cell = { shock: number; probability: number } & ({ from: number } | { value: number });

/** An event of known probability, with points of its own. Shocks without a cell range over all their values. */
export interface Stratum {
  cells: Cell[];
  probability: number;
  points: number;
}

type Event = Omit<Stratum, 'points'>;

/** With fewer points for each stratum on average, the likely ones would be starved. */
const POINTS_PER_STRATUM = 8;
/** A state that expects fewer points than this of an even sample is rare: their number is off by up to one. */
const FEWEST_EXPECTED = 16;
/** The unlikely strata share about this part of the sample, whatever their probabilities. */
export const RESERVED_SHARE = 0.2;
/** A shock with more values is a series of observations, whose telling values are its extremes. */
const MOST_SINGLE_VALUES = 64;
/** Each group of a series' extreme values reaches this many times further in than the last. */
const GROUP_GROWTH = 8;

/** The discrete shocks that vary, and that no copula ties to another. */
export function listableShocks({ distributions, used, linked }: Shocks): number[] {
  return used.filter((shock) => {
    const { isDiscrete, min, max } = distributions[shock];
    return isDiscrete && min < max && !linked.includes(shock);
  });
}

export function stateCount({ distributions }: Shocks, listed: number[]): number {
  return listed.reduce((product, shock) => product * distributions[shock].rule(0).nodes.length, 1);
}

export function canListAll(shocks: Shocks, size: number): boolean {
  return stateCount(shocks, listableShocks(shocks)) * POINTS_PER_STRATUM <= size;
}

export function hasFewValues({ isDiscrete, rule }: Distribution): boolean {
  return isDiscrete && rule(0).nodes.length <= MOST_SINGLE_VALUES;
}

/**
 * Shares at most `size` points among the states of the discrete shocks: all of them if they are few
 * enough, otherwise the rare ones and the rest. Nothing where an even sample serves as well.
 */
export function stratify(shocks: Shocks, size: number): Stratum[] | undefined {
  const events = canListAll(shocks, size) ? everyState(shocks) : rareStatesApart(shocks, size);
  return events.length > 1 ? allocate(events, size) : undefined;
}

const CERTAIN: Event = { cells: [], probability: 1 };

function narrowed({ cells, probability }: Event, cell: Cell): Event {
  return { cells: [...cells, cell], probability: probability * cell.probability };
}

function orderedRule({ inQuantileOrder, rule }: Distribution): Rule {
  return inQuantileOrder?.() ?? rule(0);
}

function singleValues(shock: number, { nodes, weights }: Rule): Cell[] {
  return nodes.map((value, k) => ({ shock, value, probability: weights[k] }));
}

function everyState(shocks: Shocks): Event[] {
  return listableShocks(shocks).reduce(
    (events, shock) => {
      const cells = singleValues(shock, orderedRule(shocks.distributions[shock]));
      return events.flatMap((event) => cells.map((cell) => narrowed(event, cell)));
    },
    [CERTAIN],
  );
}

/** Splits only the likeliest event by each shock in turn, so that the strata add up instead of multiplying. */
function rareStatesApart(shocks: Shocks, size: number): Event[] {
  const rare = FEWEST_EXPECTED / size;
  const splits = listableShocks(shocks)
    .map((shock) => {
      const distribution = shocks.distributions[shock];
      const rule = orderedRule(distribution);
      const cells = hasFewValues(distribution) ? singleValues(shock, rule) : extremesApart(shock, rule, rare);
      return { cells, rarest: Math.min(...cells.map(({ probability }) => probability)) };
    })
    .filter(({ rarest }) => rarest < rare)
    .sort((a, b) => a.rarest - b.rarest);

  const apart: Event[] = [];
  let rest = CERTAIN;
  for (const { cells } of splits) {
    if ((apart.length + cells.length) * POINTS_PER_STRATUM > size) continue;
    const likeliest = best(cells, ({ probability }) => probability) ?? cells[0];
    for (const cell of cells) if (cell !== likeliest) apart.push(narrowed(rest, cell));
    rest = narrowed(rest, likeliest);
  }
  return [rest, ...apart];
}

/** The lowest value, the next few, the next few dozen and so on while they are rare; likewise the highest; and the body. */
function extremesApart(shock: number, { nodes, weights }: Rule, rare: number): Cell[] {
  const cutsFromEnd = (inOrder: number[]): number[] => {
    const cuts: number[] = [];
    for (let count = 1; 2 * count < nodes.length && sum(inOrder.slice(0, count)) < rare; count *= GROUP_GROWTH)
      cuts.push(count);
    return cuts;
  };
  const fromTop = cutsFromEnd([...weights].reverse()).map((count) => nodes.length - count);
  const cuts = [0, ...cutsFromEnd(weights), ...fromTop.reverse(), nodes.length];
  return indices(cuts.length - 1).map((k) => {
    const probability = sum(weights.slice(cuts[k], cuts[k + 1]));
    return cuts[k + 1] - cuts[k] === 1
      ? { shock, probability, value: nodes[cuts[k]] }
      : { shock, probability, from: sum(weights.slice(0, cuts[k])) };
  });
}

function powerOfTwoBelow(limit: number): number {
  return 2 ** Math.floor(Math.log2(limit));
}

/**
 * Powers of two, the largest first, so that each stratum's run of the Sobol sequence is an even net.
 * Neighbours have similar weights, so their errors also cancel as those of one long run do.
 */
function allocate(events: Event[], size: number): Stratum[] {
  const fewest = Math.max(2, powerOfTwoBelow((RESERVED_SHARE * size) / events.length));
  const shared = size - fewest * events.length;
  const strata = events.map((event) => ({
    ...event,
    points: Math.max(fewest, powerOfTwoBelow(event.probability * shared)),
  }));
  let left = size - sum(strata.map(({ points }) => points));
  while (strata.some(({ points }) => points <= left)) {
    for (const stratum of strata.sort((a, b) => b.probability / b.points - a.probability / a.points)) {
      if (stratum.points > left) continue;
      left -= stratum.points;
      stratum.points *= 2;
    }
  }
  return strata.sort((a, b) => b.points - a.points || b.probability - a.probability);
}

/** The points of one stratum within a block, counted from the block's start. */
export interface Run {
  stratum: Stratum;
  from: number;
  to: number;
}

/** Lays the strata end to end, and finds those that a block of points meets. */
export function runFinder(strata: Stratum[]): (start: number, count: number) => Run[] {
  const ends = cumsum(strata, ({ points }) => points);
  return (start, count) => {
    const runs: Run[] = [];
    for (let k = bisectRight(ends, start), from = 0; from < count; k++) {
      const to = Math.min(count, ends[k] - start);
      runs.push({ stratum: strata[k], from, to });
      from = to;
    }
    return runs;
  };
}
