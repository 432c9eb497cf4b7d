import type { Layout } from '../../sampling/layout';
import type { Sample } from '../../sampling/sample';
import { brief } from '../../support/numbers';
import { listed } from '../../support/suggest';
import { conditionsOf } from '../conditions/conditions';
import type { Game } from '../model';

/** Shocks whose values a message gives. */
const MOST_NAMED = 4;

/** Of the variables of the game's conditions. Without recourse it has one state, however large the sample is. */
export function layoutOf(game: Game, sample: Sample): Layout {
  return conditionsOf(game).layoutOn(sample);
}

/** As in " where load = 120", for a place in a point. It is empty for what is set before the shocks. */
export function whereInStates({ uncertainty: { names = [] } }: Game, layout: Layout, index: number): string {
  const { variable, set } = layout.placeOf(index);
  const { seen, firstStates } = layout.partitions[variable];
  const values = seen
    .filter((shock) => shock in layout.shocks && shock in names)
    .map((shock) => `${names[shock]} = ${brief(layout.shocks[shock][firstStates[set]], 6)}`);
  return values.length === 0 ? '' : ` where ${listed(values, MOST_NAMED)}`;
}
