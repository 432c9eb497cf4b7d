import { BEFORE } from '../../economics/curve';
import { EVERY_SCALE } from '../../optimize/scan';
import { NoAnswer } from '../../support/errors';
import { best, brief, indices } from '../../support/numbers';
import { quoted } from '../../support/suggest';
import type { Economy } from '../economy';
import { maximisesExpectedProfit } from '../producer';
import { LOST_MARGIN, NOTHING_PAYS } from '../search-bounds';
import type { BestResponse } from './best-response';

/** A profit this close to the best, as a share of it, shows that the best is no peak. */
const LEVEL = 1e-9;
/** The profit of selling almost nothing is read at this share of the range. */
const ALMOST_NOTHING = 2 ** -32;
/** A variable profit below this share of revenue is the rounding error of a margin that tends to zero. */
const ROUNDED_MARGIN = 1e-11;
/** Such a margin is lost in rounding from about this share of the range. */
const FAR_OUT = 2 ** -24;
/** It still shows at one of these shares of that output. */
const NEARER = [2 ** -8, 2 ** -16, 2 ** -24, 2 ** -32, 2 ** -40];
/** Totals beyond every search, up to the largest double. */
const BEYOND_SEARCH = indices(14).map((k) => EVERY_SCALE.high * 2 ** (63 * (k + 1)));

/** Throws if the highest point that was found only stands for a profit that keeps rising towards an end of the range. */
export function requireBounded(leader: number, { game, range, point: chosen, visited }: BestResponse): void {
  // Far out everything ties by rounding, and a tie goes to the smallest move.
  const point = best(visited, ({ value }) => value) ?? chosen;
  const { bounds, leaders, industries } = game.economy;
  const { curve, position, move, value, scale } = point;
  const { name, cost } = leaders[leader];
  if (game.move === 'forward' && chosen.move >= curve.top && chosen.move > NOTHING_PAYS)
    throw new NoAnswer(
      'limit',
      `${quoted(name)} still gains by selling more forward at ${brief(curve.top, 4)}, which is far more than the market takes, so the search has stopped. Its profit may hardly move with the price.`,
    );
  if (game.move !== 'output') return;
  const variableProfit = value + cost.fixed;
  const doesAsWell = (other: number): boolean => curve.at(other).value >= value - LEVEL * Math.abs(variableProfit);

  const isUnlimited = cost.plants.some(({ limit }) => limit >= EVERY_SCALE.high);
  const isRounding =
    position > FAR_OUT * curve.top &&
    move > 0 &&
    variableProfit > 0 &&
    variableProfit < ROUNDED_MARGIN * scale &&
    // Where price takers hold the price at the leader's cost, there never was a margin to lose.
    NEARER.map((share) => curve.at(share * position)).some(
      (near) => near.value + cost.fixed > ROUNDED_MARGIN * near.scale,
    );
  const levelsOff = bounds.isOpen && range.high === bounds.top && [curve.top, curve.top / 2].some(doesAsWell);
  if (isUnlimited && (levelsOff || isRounding)) throw endlessOutput(`The profit of ${quoted(name)} keeps rising`);

  const hasPole = range.low === 0 && industries.some((industry) => !Number.isFinite(industry.price(0)));
  // Averaged over states, a fixed cost alone can leave a trace of profit at a move of zero.
  const earns = variableProfit > ROUNDED_MARGIN * scale;
  if (hasPole && earns && doesAsWell(Math.min(position / 2, ALMOST_NOTHING * curve.top))) {
    throw new NoAnswer(
      'unbounded',
      `${quoted(name)} always earns more by selling less at a higher price, because demand is inelastic however high the price goes. There is no best output. Use an elasticity above 1, a demand curve that meets the price axis, or more rivals.`,
    );
  }
}

/**
 * A firm whose cost of a unit falls for ever, and no more slowly than the price. If it falls faster, its profit has no limit
 * whatever the others make. If they fall together, a follower has a best output only where the others keep it `idle`, and
 * rounding hides whether a leader has one.
 */
export function runawayFirm(economy: Economy): { idle?: string; refusal: NoAnswer } | undefined {
  const { leaders, industries, hasOneReply } = economy;
  const [far, [industry]] = [EVERY_SCALE.high, industries];
  for (const firm of [...industry.followers, ...leaders]) {
    const { name, cost, conduct = 1 } = firm;
    const leads = leaders.includes(firm);
    // A leader's attitude to risk may hold it back.
    if (cost.capacity < far || (leads ? cost.isConvex || !maximisesExpectedProfit(firm) : hasOneReply(firm))) continue;
    const unitCost = cost.cost(far) / far;
    if (!(unitCost < 0)) continue;
    const total = (ALMOST_NOTHING + conduct) * far;
    const price = leads ? economy.expected((state) => industries[state].price(total)) : industry.price(total);
    const margin = (price - unitCost) / -unitCost;
    if (!(margin > -LOST_MARGIN)) continue;
    const refusal = (status: 'unbounded' | 'limit', how: string, speed: string): NoAnswer =>
      new NoAnswer(
        status,
        `The profit of ${quoted(name)} ${how}, because its cost of a unit falls ${speed} the price. Give it a capacity, or check its cost.`,
      );
    if (margin > LOST_MARGIN)
      return { refusal: refusal('unbounded', 'keeps rising with its output whatever the others make', 'faster than') };
    return leads
      ? { refusal: refusal('limit', 'may keep rising with its output', 'as fast as') }
      : {
          idle: name,
          refusal: refusal('limit', 'keeps rising with its output unless the others keep it idle', 'as fast as'),
        };
  }
  return undefined;
}

/** Output only seems to have no limit where the price does fall to cost, but further out than any search goes. */
export function beyondSearch({ bounds, industries, states }: Economy): NoAnswer | undefined {
  const fallsToCost = (state: number): boolean =>
    BEYOND_SEARCH.some((total) =>
      states[state].plants.every(
        (plant) => plant.limit < total || industries[state].price(total) < plant.marginalCost(total, BEFORE),
      ),
    );
  return bounds.isOpen && indices(states.length).every(fallsToCost)
    ? new NoAnswer(
        'limit',
        `The price falls to cost only beyond a total output of ${brief(EVERY_SCALE.high, 1)}, which is as far as the search goes. Check demand, or state quantities in larger units.`,
      )
    : undefined;
}

export function endlessOutput(who: string): NoAnswer {
  return new NoAnswer(
    'unbounded',
    `${who} with output, because the price never falls to marginal cost. There is no best output. Give the firms capacities, or check demand and costs.`,
  );
}
