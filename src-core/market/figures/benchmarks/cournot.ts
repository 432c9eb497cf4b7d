import { bestOutput, type Benefit } from '../../../economics/best-output';
import { AFTER, BEFORE, type Side } from '../../../economics/curve';
import { turnover } from '../../../economics/firm-cost';
import { RISK_NEUTRAL } from '../../../economics/risk-attitude';
import { bracketedRoot, closerEnd } from '../../../optimize/root';
import { NoAnswer } from '../../../support/errors';
import { product } from '../../../support/interval';
import { sum } from '../../../support/numbers';
import { Economy } from '../../economy';
import { deviationIn, equilibriumOf } from '../../equilibrium';
import { conditionsOf } from '../../followers/conditions';
import { isContent, NEGLIGIBLE_GAIN, revenueBeside } from '../../followers/deviation';
import { ResidualDemand } from '../../followers/residual-demand';
import type { Game, Outcome, Selection } from '../../game';
import { firmsOf } from '../../model';
import { gridUpTo } from '../../search-bounds';
import type { SampledMarket } from '../../states';
import { TIMINGS } from '../../timings';
import { outcomeAt } from '../../timings/output-subgame';
import { splitsOf } from '../notes';
import { fallingRoot } from './falling-root';

export interface CournotOutcome extends Outcome {
  economy: Economy;
  isOneOfMany: boolean;
}

/** Even steps of the leader's output in which several solutions are told apart. */
const STEPS = 48;
/** Followers' solutions are checked at every point only while that takes fewer steps than this. */
const MOST_CHECKED_WORK = 2 ** 13;

/** Nobody counts on another's reaction. Where followers see the shocks, the leader still commits before them. */
export function cournotOutcome(sampled: SampledMarket, known: Economy): CournotOutcome {
  const { market, states } = sampled;
  if (states.length === 1 || market.leaders.length === 0) {
    const equilibrium = equilibriumOf(new Economy(sampled, { ...market, leaders: [], followers: firmsOf(market) }));
    const { economy, profile, industries } = equilibrium;
    return {
      economy,
      profile,
      industries,
      isOneOfMany: equilibrium.otherTotal !== undefined || splitsOf(equilibrium) !== undefined,
    };
  }
  const economy = known.sampled === sampled ? known : new Economy(sampled);
  const isRegular = states.every((_, state) => economy.isRegular(state));
  const checked = TIMINGS[market.timing].game(economy, 'every-point');
  const game =
    isRegular || checked.work <= MOST_CHECKED_WORK ? checked : TIMINGS[market.timing].game(economy, 'first-order');
  const straight = isRegular ? straightOutcome(game) : undefined;
  if (straight) return { ...straight, economy, isOneOfMany: false };
  const selections: Selection[] = isRegular ? ['smallest-total'] : ['largest-total', 'smallest-total'];
  for (const selection of selections) {
    for (const move of stationaryMoves(game, isRegular, selection)) {
      const outcome = game.after([move], selection)?.outcome();
      if (!outcome || !isLeaderContent(economy, outcome)) continue;
      if (!isContent(deviationIn(economy, () => outcome, conditionsOf(outcome.industries, outcome.profile)))) continue;
      const isOnKink = outcome.industries.some((industry, state) => industry.isKink(outcome.profile.totals[state]));
      return { ...outcome, economy, isOneOfMany: isOnKink };
    }
  }
  throw new NoAnswer(
    'no-equilibrium',
    `No output was found at which the leader would be content to take the followers' outputs as given${isRegular ? '' : ', with the followers at their largest total in every state, or at their smallest'}.`,
  );
}

/** Under straight demand a convex leader's profit is concave, so its first-order condition is enough. */
function straightOutcome(game: Game): Outcome | undefined {
  const { economy } = game;
  const {
    industries,
    probabilities,
    leaders: [{ cost }],
  } = economy;
  const residual = cost.isConvex ? ResidualDemand.of(industries, probabilities) : undefined;
  if (!residual) return undefined;
  const demandSlope = sum(
    industries.map((industry, state) => probabilities[state] * industry.terms(0, AFTER).demandSlope),
  );
  const move = fallingRoot(
    (own, side) => residual.expect(own).price - own * demandSlope - cost.marginalCost(own, side),
    cost.kinks,
    game.largestMove(0),
    1,
  );
  return outcomeAt(economy, industries, [move], residual.totals(move));
}

/** Outputs that meet the leader's first-order condition: the only one in a regular market, and otherwise the largest first. */
function* stationaryMoves(game: Game, isRegular: boolean, selection: Selection): Generator<number> {
  const { industries, probabilities, leaders, bounds } = game.economy;
  const [{ cost }] = leaders;
  const top = game.largestMove(0);
  function incentive(move: number, side: Side): number {
    const totals = game.after([move], selection)?.totals;
    if (!totals) return NaN;
    let marginalRevenue = 0;
    for (let state = 0; state < totals.length; state++) {
      const { price, demandSlope } = industries[state].terms(totals[state], side);
      marginalRevenue += probabilities[state] * (price - product(move, demandSlope));
    }
    return marginalRevenue - cost.marginalCost(move, side);
  }
  if (isRegular && cost.isConvex) yield fallingRoot(incentive, cost.kinks, top, industries.length);

  const grid = gridUpTo(top, STEPS, bounds.isOpen && top === bounds.top);
  let atHigh = incentive(top, BEFORE);
  if (atHigh >= 0) yield top;
  for (let k = grid.length - 2; k >= 0; k--) {
    const atLow = incentive(grid[k], AFTER);
    if (atLow > 0 !== atHigh > 0 && !Number.isNaN(atLow) && !Number.isNaN(atHigh))
      yield closerEnd(
        bracketedRoot((move) => incentive(move, AFTER), { low: grid[k], high: grid[k + 1], atLow, atHigh }),
      );
    atHigh = atLow;
  }
  yield 0;
}

/** Whether no other output would pay the leader, with the followers' outputs in each state held. */
function isLeaderContent({ leaders, probabilities, bounds }: Economy, { industries, profile }: Outcome): boolean {
  const [{ cost }] = leaders;
  const [move] = profile.moves;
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
      RISK_NEUTRAL.weightedBounds(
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
