import { AFTER, ON_KINK } from '../../../economics/curve';
import type { Reply } from '../../../economics/firm-cost';
import { boundary } from '../../../optimize/scan';
import { NoAnswer } from '../../../support/errors';
import { indices } from '../../../support/numbers';
import { quoted } from '../../../support/suggest';
import { heedsContracts, type Branch, type Producer, type Terms } from '../../producer';
import { indifferentFollowers } from '../allocation';
import { Industry } from '../industry';
import { branchesOf } from './branches';
import { flatReplies } from './flat-replies';
import { kinkChoices } from './kink-ranges';

const MOST_ACTIVE_SETS = 4096;
/** Active sets in which only some of a count produce are tried while there are no more than this in all. */
const MOST_PARTIAL_SETS = 1024;
/** Branches that flicker with rounding would be split for ever. */
const MOST_CHANGES_IN_A_CELL = 4;

export interface ActiveSets {
  /** The industry once for each active set: who is idle, who is at capacity, and who is on which peak. */
  industries: Industry[];
  /** The totals on each side of a place where some branch begins, ends or jumps. */
  breakpoints: number[];
  /** Whether the firms of a count may be in an arrangement that no active set has. */
  omitsUnlikeCopies: boolean;
}

export interface ActiveSetOptions {
  hasOneReply: (follower: Producer) => boolean;
  /** Rising totals that show which replies occur. */
  grid: number[];
  /** Adds the active sets on kinks of demand, which take a check for deviations at many outputs. */
  withKinks: boolean;
  /** Whether some firms of a count may produce while the rest are idle. */
  allowsPartial: boolean;
}

/** With economies of scale both staying idle and producing may meet a follower's first-order condition at one total. */
export function activeSetsOf(
  industry: Industry,
  { hasOneReply, grid, withKinks, allowsPartial }: ActiveSetOptions,
): ActiveSets {
  const top = grid[grid.length - 1];
  const hedged = industry.followers.find((follower) => heedsContracts(follower) && !hasOneReply(follower));
  if (hedged)
    throw new NoAnswer(
      'limit',
      `${quoted(hedged.name)} has both contracts (contracted) and falling marginal cost, which cannot be solved together for a follower. Remove one of them.`,
    );
  const branches = industry.followers.map((follower) =>
    hasOneReply(follower) ? undefined : branchesOf(follower.cost.plants[0], top, follower.conduct),
  );
  const breakpoints = branches.flatMap((own) => (own ? changesIn(industry, own, grid) : [])).sort((a, b) => a - b);
  const everyTerms = (branches.some(Boolean) ? [...grid, ...breakpoints] : [])
    .map((total) => industry.terms(total, AFTER))
    .filter(({ price }) => Number.isFinite(price));
  const choices = industry.followers.map((follower, k): Choices => {
    const own = branches[k];
    if (!own) return { alike: [[follower]], partial: [], mayMix: false };
    const found = choicesOf(follower, own, everyTerms, top);
    return { ...found, alike: [...found.alike, ...flatReplies(industry, follower, top).map((flat) => [flat])] };
  });
  const alike = choices.map((own) => own.alike);
  if (countOf(alike) > MOST_ACTIVE_SETS) {
    throw new NoAnswer(
      'limit',
      `${branches.filter(Boolean).length} followers have falling marginal costs, which allows more than ${MOST_ACTIVE_SETS} patterns of who produces. Use "count" for identical firms, or costs with rising marginal cost.`,
    );
  }
  const all = choices.map((own) => [...own.alike, ...own.partial]);
  const withPartial = countOf(all) <= Math.max(MOST_PARTIAL_SETS, countOf(alike));
  const onKinks = withKinks
    ? kinkChoices(industry, top, allowsPartial).filter((own) => countOf(own) <= MOST_PARTIAL_SETS)
    : [];
  const offKinks = combinations(withPartial ? all : alike);
  const industries = [...onKinks.flatMap(combinations), ...offKinks].map((followers) =>
    followers.some(({ branch }) => branch)
      ? new Industry(industry.demand, industry.tax, followers, industry.favoursOutput)
      : industry,
  );
  return {
    industries: [...industries, ...(withKinks ? withFullTies(industry, offKinks, grid) : [])],
    breakpoints,
    omitsUnlikeCopies: !withPartial || choices.some(({ mayMix }) => mayMix),
  };
}

/**
 * Beside a leader, a firm that is indifferent on flat demand makes its least. That may leave room for a rival to jump in,
 * so that only more output is an equilibrium: its most, or what takes the total to the kink.
 */
function withFullTies(
  { demand, tax, followers, favoursOutput }: Industry,
  activeSets: Producer[][],
  grid: number[],
): Industry[] {
  if (favoursOutput) return [];
  const withSteps = new Industry(
    demand,
    tax,
    followers.filter(({ cost }) => cost.isConvex),
    true,
  );
  const hasTie = grid.some((total) => total > 0 && indifferentFollowers(withSteps, total).length > 0);
  return hasTie ? activeSets.map((own) => new Industry(demand, tax, own, true)) : [];
}

function countOf(choices: Producer[][][]): number {
  return choices.reduce((count, own) => count * own.length, 1);
}

function combinations(choices: Producer[][][]): Producer[][] {
  return choices.reduce<Producer[][]>(
    (earlier, own) => earlier.flatMap((others) => own.map((one) => [...others, ...one])),
    [[]],
  );
}

/** Two branches of different firms may overlap in less than a cell of the grid, so their ends are found first. */
function changesIn(industry: Industry, branches: Branch[], grid: number[]): number[] {
  const signature = (total: number): string => {
    const terms = industry.terms(total, AFTER);
    return branches.map((branch) => branch(terms).activeSet).join();
  };
  const changes: number[] = [];
  for (let k = 2; k < grid.length; k++) {
    const last = signature(grid[k]);
    for (let from = grid[k - 1], found = 0; signature(from) !== last && found < MOST_CHANGES_IN_A_CELL; found++) {
      const first = signature(from);
      const sides = boundary((total) => signature(total) === first, from, grid[k]);
      changes.push(...sides.filter((total) => !industry.isKink(total * (1 + ON_KINK)) && !industry.isKink(total)));
      from = sides[1];
    }
  }
  return changes;
}

interface Choices {
  /** All copies on one branch. */
  alike: Producer[][];
  /** Some on one branch, and the rest idle. */
  partial: Producer[][];
  /** Copies could be on two branches that both produce. */
  mayMix: boolean;
}

function choicesOf(follower: Producer, [idle, ...others]: Branch[], everyTerms: Terms[], top: number): Choices {
  const { copies, cost } = follower;
  const [plant] = cost.plants;
  const occurs = (branch: Branch): boolean => everyTerms.some((terms) => branch(terms).output >= 0);
  const producing = others.filter(occurs);
  const pays = (terms: Terms, { output }: Reply): boolean =>
    output > 0 && output * terms.price >= plant.cost(output) - plant.fixed;

  const partial = producing.flatMap((branch) => {
    const outputs = everyTerms
      .filter((terms) => terms.price <= plant.marginal && pays(terms, branch(terms)))
      .map((terms) => branch(terms).output);
    // Twice as many as fit on the grid, which may have missed the smallest output that pays.
    const most = Math.min(copies - 1, MOST_PARTIAL_SETS, Math.floor((2 * top) / Math.min(...outputs)));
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
