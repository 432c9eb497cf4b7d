import { uniformStream } from '../../sampling/random';
import type { Sample } from '../../sampling/sample';
import { conditionsOf } from '../conditions/conditions';
import type { Game } from '../model';
import { layoutOf } from '../states/points';

/** Where a variable has no bound, starts lie within this many natural sizes of the centre, taken in turn. */
const RADII = [3, 1, 10];

/**
 * A repeatable series of starts across the bounds, every third at a corner. All low and all high come first, as strategic
 * complements have their extreme equilibria there (Topkis). Shadow prices keep their values at the centre.
 */
export function spreadStarts(
  game: Game,
  sample: Sample,
  centre: Float64Array,
  sizes: ArrayLike<number>,
): () => Float64Array {
  const random = uniformStream(1);
  const { starts } = layoutOf(game, sample);
  let count = 0;
  return () => {
    const k = count++;
    const start = centre.slice(0, starts[game.variables.length]);
    game.variables.forEach(({ role, lower, upper }, variable) => {
      if (role === 'shadow-price') return;
      const share = k < 2 ? k : k % 3 === 2 ? Math.round(random()) : random();
      for (let j = starts[variable]; j < starts[variable + 1]; j++) {
        const reach = RADII[k % RADII.length] * Math.max(sizes[j], Math.abs(centre[j]));
        const [low, high] = [
          lower > -Infinity ? lower : centre[j] - reach,
          upper < Infinity ? upper : centre[j] + reach,
        ];
        start[j] = low + share * (high - low);
      }
    });
    return conditionsOf(game).complete(start, sample);
  };
}
