import { bestOutput, type Benefit } from '../../economics/best-output';
import { AFTER, BEFORE, NO_KINKS, type Side } from '../../economics/curve';
import { fallingRoot } from '../../economics/falling-root';
import { turnover } from '../../economics/firm-cost';
import { weightedBounds } from '../../economics/risk-attitude';
import { bracketedRoot, closerEnd } from '../../optimize/root';
import { NoAnswer } from '../../support/errors';
import { between, product } from '../../support/interval';
import { indices, sum } from '../../support/numbers';
import type { Selection } from '../clearing/clearing';
import { conditionsOf } from '../clearing/conditions';
import { isBestResponse, NEGLIGIBLE_GAIN, revenueBeside } from '../clearing/deviation';
import type { Economy } from '../economy';
import { deviationIn } from '../equilibrium';
import { movesMaking, type Allocation, type Game } from '../game';
import { gameIn } from '../games';
import { gridUpTo } from '../search-bounds';
import { shareOut } from '../search/share-out';
import { replyTo } from '../search/stationary-totals';

export interface CournotAllocation extends Allocation {
  economy: Economy;
  isOneOfMany: boolean;
  /** Set where another set of entrants might have a larger total. */
  isUnproved?: boolean;
}

/** Expected demand at the totals that follow what the leaders make, on one side of them. */
type TermsAfter = (committed: number, side: Side) => { price: number; demandSlope: number } | undefined;

/** The leaders' first-order conditions, as one equation in what they make together. */
interface Condition {
  /** Above zero where they would make more. */
  marginalProfit: (committed: number, side: Side) => number;
  kinks: readonly number[];
  top: number;
  movesAt: (committed: number) => number[] | undefined;
}

/** Even steps of the leaders' output in which several solutions are told apart. */
const STEPS = 48;
/** Followers' solutions are checked at every point only while that takes fewer steps than this. */
const MOST_CHECKED_WORK = 2 ** 13;
/** Replies jump on a kink or a flat cost, so they are read this share of the total to each side of a root. */
const BESIDE_ROOT = 1e-10;

/** Leaders commit before the shocks, and followers choose after them, but nobody counts on another's reaction. */
export function committedCournot(economy: Economy): CournotAllocation {
  const { leaders, isRegularThroughout: isRegular } = economy;
  const present = indices(leaders.length).filter((leader) => leaders[leader].copies > 0);
  const isConvex = present.every((leader) => leaders[leader].cost.isConvex);
  const checked = gameIn(economy, 'every-point');
  const game = isRegular || checked.work <= MOST_CHECKED_WORK ? checked : gameIn(economy, 'first-order');
  const linear = isRegular && isConvex ? linearAllocation(game, present) : undefined;
  if (linear) return { ...linear, economy, isOneOfMany: false };
  const selections: Selection[] = isRegular ? ['smallest-total'] : ['largest-total', 'smallest-total'];
  for (const selection of selections) {
    const condition = conditionOf(game, present, clearedTerms(game, selection));
    for (const committed of solutionsOf(condition, economy, isRegular && isConvex)) {
      const moves = condition.movesAt(committed);
      const allocation = moves && game.after(moves, selection)?.allocation();
      if (!allocation || !present.every((leader) => isLeaderBestResponse(economy, allocation, leader))) continue;
      if (!isBestResponse(deviationIn(game, () => allocation, conditionsOf(allocation.industries, allocation.profile))))
        continue;
      const isOnKink = allocation.industries.some((industry, state) =>
        industry.isKink(allocation.profile.totals[state]),
      );
      return { ...allocation, economy, isOneOfMany: isOnKink };
    }
  }
  if (present.length > 1 && !isConvex)
    throw new NoAnswer(
      'limit',
      'Marginal cost falls for one of several leaders, who commit before the shocks, and the search for their Cournot outputs does not cover that.',
    );
  const who =
    leaders.length > 1
      ? "each leader would be content to take the others'"
      : "the leader would be content to take the followers'";
  throw new NoAnswer(
    'no-equilibrium',
    `No output was found at which ${who} outputs as given${isRegular ? '' : ', with the followers at their largest total in every state, or at their smallest'}.`,
  );
}

/** Under straight demand a convex leader's profit is concave, so its first-order condition is enough. */
function linearAllocation(game: Game, present: number[]): Allocation | undefined {
  const { economy } = game;
  const { industries, probabilities, strategy } = economy;
  const residual = strategy.residualDemand();
  if (!residual) return undefined;
  const demandSlope = sum(
    industries.map((industry, state) => probabilities[state] * industry.terms(0, AFTER).demandSlope),
  );
  const { marginalProfit, kinks, top, movesAt } = conditionOf(game, present, (committed) => ({
    price: residual.expect(committed).price,
    demandSlope,
  }));
  const moves = movesAt(fallingRoot(marginalProfit, kinks, top));
  return moves && game.after(moves)?.allocation();
}

function clearedTerms(game: Game, selection: Selection): TermsAfter {
  const { industries, probabilities } = game.economy;
  return (committed, side) => {
    const totals = game.after(movesMaking(game.economy, committed), selection)?.totals;
    if (!totals) return undefined;
    const expected = { price: 0, demandSlope: 0 };
    for (let state = 0; state < totals.length; state++) {
      const { price, demandSlope } = industries[state].terms(totals[state], side);
      expected.price += probabilities[state] * price;
      expected.demandSlope += probabilities[state] * demandSlope;
    }
    return expected;
  };
}

function conditionOf(game: Game, present: number[], termsAfter: TermsAfter): Condition {
  const { leaders, reach } = game.economy;
  const nothing = leaders.map(() => 0);
  const top = Math.min(reach, sum(present.map((leader) => game.largestMove({ leader, moves: nothing }))));
  if (present.length === 1) {
    const { cost } = leaders[present[0]];
    return {
      top,
      kinks: cost.kinks,
      marginalProfit(move, side) {
        const terms = termsAfter(move, side);
        return terms ? terms.price - product(move, terms.demandSlope) - cost.marginalCost(move, side) : NaN;
      },
      movesAt: (move) => nothing.map((_, leader) => (leader === present[0] ? move : 0)),
    };
  }
  const replies = (committed: number, side: Side): number[] => {
    const terms = termsAfter(committed, side);
    return leaders.map(({ cost, copies }) =>
      terms
        ? replyTo(copies > 0 ? cost : undefined, terms.price, -terms.demandSlope, side === AFTER ? BEFORE : AFTER)
        : NaN,
    );
  };
  return {
    top,
    kinks: NO_KINKS,
    marginalProfit: (committed, side) => sum(replies(committed, side)) - committed,
    movesAt(committed) {
      if (committed === 0) return nothing;
      const [lows, highs] = ([AFTER, BEFORE] as const).map((side) =>
        replies(committed * (1 + side * BESIDE_ROOT), side),
      );
      const ranges = lows.map((low, leader) => between(low, highs[leader]));
      return shareOut(
        { committed, ranges },
        leaders.map(({ cost }) => cost),
        termsAfter(committed, AFTER)?.price ?? NaN,
      );
    },
  };
}

/** The only solution in a regular market, and otherwise the largest first. */
function* solutionsOf(
  { marginalProfit, kinks, top }: Condition,
  { bounds, strategy }: Economy,
  hasOne: boolean,
): Generator<number> {
  if (hasOne) yield fallingRoot(marginalProfit, kinks, top, !strategy.resolution.followsKinks);
  const grid = gridUpTo(top, STEPS, bounds.isOpen && top >= bounds.top);
  let atHigh = marginalProfit(top, BEFORE);
  if (atHigh >= 0) yield top;
  for (let k = grid.length - 2; k >= 0; k--) {
    const atLow = marginalProfit(grid[k], AFTER);
    if (atLow > 0 !== atHigh > 0 && !Number.isNaN(atLow) && !Number.isNaN(atHigh))
      yield closerEnd(
        bracketedRoot((move) => marginalProfit(move, AFTER), { low: grid[k], high: grid[k + 1], atLow, atHigh }),
      );
    atHigh = atLow;
  }
  yield 0;
}

/** Whether no other output would pay a leader, with all the others' outputs in each state held. */
function isLeaderBestResponse(
  { leaders, probabilities, bounds }: Economy,
  { industries, profile }: Allocation,
  leader: number,
): boolean {
  const { cost } = leaders[leader];
  const move = profile.moves[leader];
  const others = Array.from(profile.totals, (total) => Math.max(0, total - move));
  const revenues = industries.map((industry, state) => revenueBeside(industry, others[state]));
  const expected: Benefit = {
    kinks: revenues.flatMap(({ kinks }) => kinks).sort((a, b) => a - b),
    hasBounds: revenues.every(({ hasBounds }) => hasBounds),
    at(output) {
      const total = { value: 0, slopeBefore: 0, slopeAfter: 0 };
      revenues.forEach((revenue, state) => {
        const { value, slopeBefore, slopeAfter } = revenue.at(output);
        total.value += probabilities[state] * value;
        total.slopeBefore += probabilities[state] * slopeBefore;
        total.slopeAfter += probabilities[state] * slopeAfter;
      });
      return total;
    },
    slopeWithin: (low, high) =>
      weightedBounds(
        revenues.map((revenue) => revenue.slopeWithin(low, high)),
        probabilities,
      ),
  };
  const high = industries.reduce(
    (most, { end }, state) => Math.min(most, end - others[state]),
    Math.min(cost.capacity, bounds.top),
  );
  const [revenue, spent] = [expected.at(move).value, cost.cost(move)];
  const { value } = bestOutput(expected, cost, { low: 0, high: Math.max(high, move) });
  return value - (revenue - spent) <= NEGLIGIBLE_GAIN * (turnover(revenue, spent, cost) + Math.abs(value + cost.fixed));
}
