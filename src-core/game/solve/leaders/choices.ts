import type { Sample } from '../../../sampling/sample';
import { indices } from '../../../support/numbers';
import type { Game, Player } from '../../model';
import { layoutOf } from '../../states/points';

/** The places of a player's choices in a point. A cvar's threshold is found by sorting, and is not among them. */
export function choicesOf(game: Game, { variables }: Player, sample: Sample): number[] {
  const { starts } = layoutOf(game, sample);
  return variables.flatMap((j) => {
    const { role, lower, upper } = game.variables[j];
    return role === 'threshold' || lower === upper
      ? []
      : indices(starts[j + 1] - starts[j]).map((set) => starts[j] + set);
  });
}

/** The probability of one state, where states only stand for a continuous shock. Zero where they are the game's own. */
export function resolutionOf({ uncertainty: { distributions } }: Game, sample: Sample): number {
  let held: number[] = [];
  sample.forEachBlock(({ shocks }) => (held = shocks.flatMap((_, shock) => shock)), 0, 1);
  return held.every((shock) => distributions[shock].isDiscrete) || sample.size === 1 ? 0 : 1 / sample.size;
}
