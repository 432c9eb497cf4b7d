import { bestOutput, type Benefit } from '../../economics/best-output';
import { AFTER, BEFORE } from '../../economics/curve';
import { turnover } from '../../economics/firm-cost';
import { NoAnswer } from '../../support/errors';
import { ANYTHING, weightedBounds } from '../../support/interval';
import { lazily } from '../../support/memo';
import { indices, sum } from '../../support/numbers';
import type { PriceReading, ResidualPrice, Selection } from '../clearing/clearing';
import { conditionsOf } from '../clearing/conditions';
import { isBestResponse, NEGLIGIBLE_GAIN, revenueBeside } from '../clearing/deviation';
import type { Economy } from '../economy';
import { deviationIn } from '../equilibrium';
import { movesMaking, type Allocation, type Game } from '../game';
import { gameIn } from '../games';
import { shareOut } from '../search/share-out';
import { stationaryTotals } from '../search/stationary-totals';

export interface CournotAllocation extends Allocation {
  economy: Economy;
  isOneOfMany: boolean;
  /** Set where another set of entrants might have a larger total. */
  isUnproved?: boolean;
}

/** Even steps of the leaders' output in which several solutions are told apart. */
const STEPS = 48;

/** Leaders commit before the shocks, and followers choose after them, but nobody counts on another's reaction. */
export function committedCournot(economy: Economy): CournotAllocation {
  const { leaders, isRegularThroughout: isRegular } = economy;
  const present = indices(leaders.length).filter((leader) => leaders[leader].copies > 0);
  const isConvex = present.every((leader) => leaders[leader].cost.isConvex);
  const game = gameIn(economy, isRegular || economy.strategy.affordsChecks ? 'every-point' : 'first-order');
  const selections: Selection[] = isRegular ? ['smallest-total'] : ['largest-total', 'smallest-total'];
  // Under linear demand a convex leader's profit is concave, so its first-order condition is enough.
  const isConcave = isConvex && economy.strategy.residualDemand() !== undefined;
  const isEquilibrium = (allocation: Allocation): boolean =>
    present.every((leader) => isLeaderBestResponse(economy, allocation, leader)) &&
    isFollowersEquilibrium(game, allocation);
  for (const selection of selections)
    for (const moves of stationaryOutputs(game, selection, isRegular && isConvex)) {
      const allocation = game.after(moves, selection)?.allocation();
      if (allocation && (isConcave || isEquilibrium(allocation))) return cournotAllocationOf(economy, allocation);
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

export function isFollowersEquilibrium(game: Game, allocation: Allocation): boolean {
  return isBestResponse(deviationIn(game, () => allocation, conditionsOf(allocation.industries, allocation.profile)));
}

/** On a kink of demand many splits are equilibria. */
export function cournotAllocationOf(economy: Economy, allocation: Allocation): CournotAllocation {
  const isOneOfMany = allocation.industries.some((industry, state) =>
    industry.isKink(allocation.profile.totals[state]),
  );
  return { ...allocation, economy, isOneOfMany };
}

/** The solutions of the leaders' first-order conditions, the largest total first. Where there is one, no grid is needed. */
function* stationaryOutputs(game: Game, selection: Selection, hasOne: boolean): Generator<number[]> {
  const { leaders, reach, bounds } = game.economy;
  const nothing = leaders.map(() => 0);
  const present = leaders.map((leader) => (leader.copies > 0 ? leader : undefined));
  const high = Math.min(
    reach,
    sum(present.map((isIn, leader) => (isIn ? game.largestMove({ leader, moves: nothing }) : 0))),
  );
  const price = conjecturedPrice(game, selection);
  for (const steps of hasOne ? [1, STEPS] : [STEPS]) {
    const { points } = stationaryTotals(price, present, bounds, { within: { low: 0, high }, steps, usesBounds: false });
    for (const point of points.sort((a, b) => (steps === 1 ? 1 : -1) * (a.committed - b.committed))) {
      const moves = shareOut(point, leaders, price.at(point.committed)?.price ?? NaN);
      if (moves) yield moves;
    }
  }
  yield nothing;
}

/** The price once the followers have replied, with the slope that it would have if they did not react: Cournot's conjecture. */
function conjecturedPrice(game: Game, selection: Selection): ResidualPrice {
  const { economy } = game;
  const { industries, strategy } = economy;
  const residual = strategy.residualDemand();
  const linearSlope = lazily(() => -economy.expected((state) => industries[state].terms(0, AFTER).demandSlope));
  function at(committed: number): PriceReading | undefined {
    if (residual)
      return {
        committed,
        price: residual.expect(committed).price,
        slopeBefore: linearSlope(),
        slopeAfter: linearSlope(),
      };
    const totals = game.after(movesMaking(economy, committed), selection)?.totals;
    if (!totals) return undefined;
    const after = industries.map((industry, state) => industry.terms(totals[state], AFTER));
    const before = industries.map((industry, state) =>
      industry.isKink(totals[state]) ? industry.terms(totals[state], BEFORE) : after[state],
    );
    return {
      committed,
      price: economy.expected((state) => after[state].price),
      slopeBefore: -economy.expected((state) => before[state].demandSlope),
      slopeAfter: -economy.expected((state) => after[state].demandSlope),
    };
  }
  return { at, slopeWithin: () => ANYTHING };
}

/** Whether no other output would pay a leader, with all the others' outputs in each state held. */
function isLeaderBestResponse(
  { leaders, probabilities, bounds }: Economy,
  { industries, profile }: Allocation,
  leader: number,
): boolean {
  const { cost, forward = 0 } = leaders[leader];
  const move = profile.moves[leader];
  const others = Array.from(profile.totals, (total) => Math.max(0, total - move));
  const revenues = industries.map((industry, state) => revenueBeside(industry, others[state] + forward, -forward));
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
