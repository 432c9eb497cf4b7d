import { AFTER, BEFORE, activeSetOfCurve } from '../economics/curve';
import type { Firm } from '../economics/firm';
import { combineActiveSets } from '../economics/firm-cost';
import { quantileOf, sortedOutcomes } from '../outcome/spread';
import type { ActiveSets } from '../sampling/adaptive/nested-rule';
import { pointAt, withPoint, type Sample } from '../sampling/sample';
import { NoAnswer } from '../support/errors';
import { best, dot, indices } from '../support/numbers';
import { Economy } from './economy';
import type { Equilibrium } from './equilibrium';
import type { Allocation } from './game';
import { gameIn } from './games';
import { riskAverseFirms } from './model';
import { soldBy } from './profile';
import { stateProfitsOf } from './risk/state-profits';
import { formulasOf, sampleMarket } from './states';

/** Outputs in every state of an economy. */
export type Played = Pick<Allocation, 'profile' | 'industries'> & { economy: Economy };

/** Constraints within this share of total output count as binding, so that the solver's rounding changes no active set. */
const BINDING = 1e-7;

/** What follows in other states, with an equilibrium's moves and entrants held. */
export function playedOn({ economy, moves, check }: Equilibrium, sample: Sample): Played {
  const formulas = formulasOf(economy.sampled.market);
  const whole = gameIn(new Economy(sampleMarket(formulas, sample, { committed: economy.states[0].plants })), check);
  const counts = economy.whole.undecided.map((firm) => [firm, economy.market.plants[firm.plants[0]].count] as const);
  const game = counts.length > 0 ? whole.among(counts) : whole;
  const allocation = game.after(moves)?.allocation();
  if (!allocation) throw new NoAnswer('limit', 'The firms have no equilibrium for some values of the shocks.');
  return { economy: game.economy, profile: allocation.profile, industries: allocation.industries };
}

/** Which plants are idle or full, which kinks are reached, and whose worst outcomes a state is among. */
export function activeSetsAfter(equilibrium: Equilibrium): ActiveSets {
  const { economy, profile } = equilibrium;
  // An economy's search bounds come from its states, and must leave room for the moves.
  const strongest = best(indices(profile.totals.length), (state) => profile.totals[state]) ?? 0;
  const anchor = pointAt(economy.sampled.sample, strongest);
  const tails = riskAverseFirms(economy.market).flatMap((firm) => {
    const { tail } = firm.attitude;
    const profits = tail === undefined ? undefined : rankingProfits(equilibrium, firm);
    if (!profits || tail === undefined) return [];
    const valueAtRisk = quantileOf(sortedOutcomes(profits, economy.probabilities, false), tail);
    return { firm, limit: valueAtRisk + BINDING * Math.abs(valueAtRisk) };
  });
  return (points) => {
    const played = playedOn(equilibrium, withPoint(points, anchor));
    const sets = indices(points.size).map((state) => activeSetIn(played, state));
    for (const { firm, limit } of tails) {
      const profits = rankingProfits(played, firm) ?? [];
      sets.forEach((set, state) => (sets[state] = combineActiveSets(set, Number(profits[state] <= limit))));
    }
    return sets;
  };
}

function activeSetIn({ profile, industries }: Played, state: number): number {
  const [industry, total] = [industries[state], profile.totals[state]];
  const slack = BINDING * total;
  // A leader may hold the total on a follower's kink, which shows only in the replies on its two sides.
  let set = combineActiveSets(
    industry.supplyAt(total - slack, BEFORE).activeSet,
    industry.supplyAt(total + slack, AFTER).activeSet,
  );
  set = combineActiveSets(set, activeSetOfCurve(industry, total, slack));
  profile.producers[state].forEach(({ cost }, place) => {
    cost.dispatch(profile.outputs[state][place]).forEach((output, unit) => {
      set = combineActiveSets(set, output <= slack ? 0 : output >= cost.plants[unit].limit - slack ? 2 : 1);
    });
  });
  return set;
}

/** A firm's profit in each state, but for the proceeds of its forward sale, which depend on the other states. */
function rankingProfits({ economy, profile, industries }: Played, firm: Firm): Float64Array | undefined {
  const { profits, probabilities = [] } = stateProfitsOf(economy, profile, firm) ?? {};
  const forward = soldBy(profile, firm);
  const prices = profile.totals.map((total, state) => industries[state].price(total));
  const proceeds = forward * dot(prices, probabilities);
  return profits?.map((profit) => profit - proceeds);
}
