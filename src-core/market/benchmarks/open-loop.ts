import { NoAnswer } from '../../support/errors';
import type { Game } from '../game';
import { contractedIn } from '../model';
import { stationaryMoves } from '../search/diagonalisation';
import { cournotAllocationOf, isFollowersEquilibrium, type CournotAllocation } from './committed-cournot';

/** The leaders make their moves before the shocks, each with its own objective, but take all other outputs as given. */
export function openLoopAllocation(game: Game): CournotAllocation {
  const { economy } = game;
  const { leaders, states } = economy;
  if (!leaders.every(({ cost }) => cost.isConvex) || !states.every((_, state) => game.hasOnePeak(state)))
    throw new NoAnswer(
      'limit',
      `It is left out, since with these costs${contractedIn(economy.market) > 0 ? ', these contracts' : ''} and this demand its first-order conditions would not show that the leaders are content.`,
    );
  const nothing = leaders.map(() => 0);
  function marginalProfits(moves: number[]): number[] {
    const subgame = game.after(moves);
    return leaders.map(({ copies }, leader) => {
      // With nothing made at all the price may have no limit, and any move pays.
      if (!subgame || copies === 0) return Number(copies > 0);
      return subgame.directSlope(leader);
    });
  }
  const tops = leaders.map(({ copies }, leader) => (copies > 0 ? game.largestMove({ leader, moves: nothing }) : 0));
  const allocation = game.after(stationaryMoves(marginalProfits, tops))?.allocation();
  if (!allocation || !isFollowersEquilibrium(game, allocation))
    throw new NoAnswer(
      'no-equilibrium',
      "No moves were found at which each leader would be content to take the others' outputs as given.",
    );
  return cournotAllocationOf(economy, allocation);
}
