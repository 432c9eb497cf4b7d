import { AFTER, BEFORE, kinksBetween } from '../../economics/curve';
import type { Reply } from '../../economics/firm-cost';
import { outputGrid, type PlantCost } from '../../economics/plant-cost';
import { interiorReply } from '../../economics/single-plant';
import { bracketedRoot, closerEnd } from '../../optimize/root';
import { NoAnswer } from '../../support/errors';
import { indices } from '../../support/numbers';
import type { Industry } from './industry';
import type { Branch, Producer, Terms } from './producer';

const MOST_PATTERNS = 4096;
/** Patterns in which only some of a count produce are tried while there are no more than this in all. */
const MOST_PARTIAL_PATTERNS = 1024;
/** Local peaks of one firm's profit. */
const MOST_PEAKS = 4;
const ABSENT: Reply = { output: NaN, responsiveness: 0, activeSet: -1 };

export interface Patterns {
  /** The industry once for each pattern of who is idle, who is at capacity, and who is on which peak. */
  industries: Industry[];
  /** Whether the firms of a count may be in an arrangement that no pattern has. */
  omitsUnlikeCopies: boolean;
}

/**
 * With economies of scale a follower may be content both idle and producing at the same total output.
 * `totals` shows which of its replies occur.
 */
export function patternsOf(
  industry: Industry,
  hasOneReply: (follower: Producer) => boolean,
  totals: number[],
): Patterns {
  if (industry.followers.every(hasOneReply)) return { industries: [industry], omitsUnlikeCopies: false };
  const everyTerms = totals.map((total) => industry.terms(total, AFTER)).filter(({ price }) => Number.isFinite(price));
  const top = totals[totals.length - 1];
  const choices = industry.followers.map((follower) =>
    hasOneReply(follower) ? { alike: [[follower]], partial: [], mayMix: false } : choicesOf(follower, everyTerms, top),
  );
  const countOf = (withPartial: boolean): number =>
    choices.reduce((count, { alike, partial }) => count * (alike.length + (withPartial ? partial.length : 0)), 1);
  if (countOf(false) > MOST_PATTERNS) {
    throw new NoAnswer(
      'limit',
      `${industry.followers.filter((follower) => !hasOneReply(follower)).length} followers have falling marginal costs, which allows more than ${MOST_PATTERNS} patterns of who produces. Use "count" for identical firms, or costs with rising marginal cost.`,
    );
  }
  const withPartial = countOf(true) <= MOST_PARTIAL_PATTERNS;
  const patterns = choices.reduce<Producer[][]>(
    (earlier, { alike, partial }) =>
      earlier.flatMap((others) => [...alike, ...(withPartial ? partial : [])].map((own) => [...others, ...own])),
    [[]],
  );
  return {
    industries: patterns.map((followers) => industry.withFollowers(followers)),
    omitsUnlikeCopies: choices.some(({ partial, mayMix }) => mayMix || (!withPartial && partial.length > 0)),
  };
}

interface Choices {
  /** All copies on one branch. */
  alike: Producer[][];
  /** Some on one branch, and the rest idle. */
  partial: Producer[][];
  /** Copies could be on two branches that both produce. */
  mayMix: boolean;
}

function choicesOf(follower: Producer, everyTerms: Terms[], top: number): Choices {
  const { copies, cost } = follower;
  const [plant] = cost.plants;
  const idle: Branch = ({ price }) =>
    price <= plant.marginal ? { output: 0, responsiveness: 0, activeSet: 0 } : ABSENT;
  const occurs = (branch: Branch): boolean => everyTerms.some((terms) => branch(terms).output >= 0);
  const producing = producingBranches(plant, top).filter(occurs);
  const pays = (terms: Terms, { output }: Reply): boolean =>
    output > 0 && output * terms.price >= plant.cost(output) - plant.fixed;

  const partial = producing.flatMap((branch) => {
    const outputs = everyTerms
      .filter((terms) => terms.price <= plant.marginal && pays(terms, branch(terms)))
      .map((terms) => branch(terms).output);
    // Twice as many as fit on the grid, which may have missed the smallest output that pays.
    const most = Math.min(copies - 1, MOST_PARTIAL_PATTERNS, Math.floor((2 * top) / Math.min(...outputs)));
    return indices(most).map((k) => [
      { ...follower, branch, copies: k + 1 },
      { ...follower, branch: idle, copies: copies - k - 1, standsBy: true },
    ]);
  });
  return {
    alike: [idle, ...producing].filter(occurs).map((branch) => [{ ...follower, branch }]),
    partial,
    mayMix:
      copies > 1 && everyTerms.some((terms) => producing.filter((branch) => pays(terms, branch(terms))).length > 1),
  };
}

/** At capacity, or at the first, second, … local peak of profit from the top. */
function producingBranches(plant: PlantCost, top: number): Branch[] {
  const last = Math.min(plant.limit, 2 * top);
  const kinks = kinksBetween(plant.kinks, 0, last);
  const grid = [
    ...outputGrid(last)
      .filter((output) => !kinks.includes(output))
      .map((output) => ({ output, cost: plant.marginalCost(output, BEFORE) })),
    ...kinks.flatMap((output) =>
      ([BEFORE, AFTER] as const).map((side) => ({ output, cost: plant.marginalCost(output, side) })),
    ),
  ].sort((a, b) => a.output - b.output);

  function peaksAt({ price, demandSlope, curvature }: Terms): Reply[] {
    const peaks: Reply[] = [];
    let atHigh = price - demandSlope * last - grid[grid.length - 1].cost;
    for (let k = grid.length - 2; k >= 0; k--) {
      const [low, high] = [grid[k].output, grid[k + 1].output];
      const atLow = price - demandSlope * low - grid[k].cost;
      if (atLow > 0 !== atHigh > 0 && (low < high || atLow > 0)) {
        const marginalProfit = (output: number): number =>
          price - demandSlope * output - plant.marginalCost(output, high - output < output - low ? BEFORE : AFTER);
        const root = low < high ? closerEnd(bracketedRoot(marginalProfit, { low, high, atLow, atHigh })) : low;
        if (low === high || curvature * root - 2 * demandSlope - plant.curvature(root, AFTER) <= 0)
          peaks.push(interiorReply(plant, root, demandSlope));
      }
      atHigh = atLow;
    }
    return peaks;
  }
  // Every pattern asks about the same totals.
  const known = new Map<number, { demandSlope: number; peaks: Reply[] }>();
  const peaks = (terms: Terms): Reply[] => {
    let found = known.get(terms.total);
    if (found?.demandSlope !== terms.demandSlope)
      known.set(terms.total, (found = { demandSlope: terms.demandSlope, peaks: peaksAt(terms) }));
    return found.peaks;
  };

  const full: Branch = ({ price, demandSlope }) =>
    plant.limit < Infinity && price - demandSlope * plant.limit >= plant.marginalCost(plant.limit, BEFORE)
      ? { output: plant.limit, responsiveness: 0, activeSet: 1 }
      : ABSENT;
  const interior = indices(MOST_PEAKS).map((rank): Branch => (terms) => {
    const found = peaks(terms);
    return rank < found.length ? { ...found[rank], activeSet: 8 * found[rank].activeSet + found.length } : ABSENT;
  });
  return [full, ...interior];
}
