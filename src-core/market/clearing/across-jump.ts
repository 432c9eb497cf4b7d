import { AFTER, BEFORE, ON_KINK } from '../../economics/curve';
import { fallingRoot } from '../../economics/falling-root';
import { best, indices } from '../../support/numbers';
import { mayJump, type Producer } from '../producer';
import type { Cleared } from './clearing';
import type { Industry } from './industry';

/** A firm's output is sought up to this many times the total at which its reply jumps. */
const BEYOND_TOTAL = 2;
/** The pass-through is a difference over this share of the total. */
const STEP = 1e-7;

type Clear = (industry: Industry, committed: number) => Cleared | undefined;

/**
 * The equilibrium where a risk-averse firm's reply to the total jumps over the output that would clear the market. Its
 * reply to the others' output has no jump, so its own output is the unknown here, and the others clear around it.
 */
export function acrossJump(industry: Industry, committed: number, total: number, clear: Clear): Cleared | undefined {
  const { followers } = industry;
  const jumps = followers.map((follower) => {
    const { objective } = follower;
    if (!objective || !mayJump(follower)) return 0;
    const [before, after] = ([BEFORE, AFTER] as const).map(
      (side) => objective.reply(total * (1 + side * ON_KINK), side, BEFORE).output,
    );
    return Math.abs(after - before);
  });
  const place = best(indices(jumps.length), (k) => jumps[k]) ?? 0;
  const { objective, cost } = followers[place];
  if (!objective || !(jumps[place] > 0)) return undefined;

  const making = (output: number): Industry => {
    const held: Producer = { ...followers[place], branch: () => ({ output, responsiveness: 0, activeSet: -2 }) };
    return industry.withFollowers(followers.map((follower, k) => (k === place ? held : follower)));
  };
  const solve = (made: number): Cleared | undefined => {
    const top = Math.min(cost.capacity, BEYOND_TOTAL * total);
    const output = fallingRoot(
      (own, side) => {
        const cleared = clear(making(own), made);
        return cleared
          ? objective.at(own, cleared.total, side).marginalRevenue - cost.marginalCost(own, side)
          : -Infinity;
      },
      cost.kinks,
      top,
    );
    return output < BEYOND_TOTAL * total ? clear(making(output), made) : undefined;
  };
  const [here, beyond] = [committed, committed + STEP * total].map(solve);
  return here && beyond && { ...here, passThrough: (beyond.total - here.total) / (STEP * total) };
}
