import { nodesOf, type Expr } from '../../formula/graph';
import { Layout } from '../../sampling/layout';
import type { Sample } from '../../sampling/sample';
import { conditionsOf } from '../conditions/conditions';
import { CERTAINTY, writtenOut } from '../conditions/written-out';
import { formulasOf, hasRecourse, type Game } from '../model';
import { layoutOf, whereInStates } from './points';

/** A game without recourse in which the exact method can look for the cause of a failure. */
export interface OneStage {
  game: Game;
  sample: Sample;
  /**
   * It is the `whole` game, or one state. That is `separate` if it can be solved without the others. Otherwise it is
   * `relaxed`, and has only the constraints that the state alone must meet.
   */
  part: 'whole' | 'separate' | 'relaxed';
  /** For messages. */
  where: string;
}

/** Values of all variables in all states. */
const MOST_WRITTEN_OUT = 300;

/** A large game is cut down to the state of the pair at `worst`. */
export function inOneStage(game: Game, sample: Sample, worst: number): OneStage {
  if (!hasRecourse(game)) return { game, sample, part: 'whole', where: '' };
  const layout = layoutOf(game, sample);
  if (layout.size <= MOST_WRITTEN_OUT)
    return { game: writtenOut(game, layout), sample: CERTAINTY, part: 'whole', where: '' };

  const { variable, set } = layout.placeOf(worst);
  const state = layout.partitions[variable].firstStates[set];
  const { variables } = conditionsOf(game);
  const alone = new Layout(variables, layout.sampleOf(Int32Array.of(state), Float64Array.of(1)));
  const hasMean = (exprs: Expr[]): boolean => nodesOf(exprs).some(({ op }) => op === 'mean');
  const own = layout.partitionBy([...layout.shocks.keys()]).probabilities.length;
  const isSeparate =
    !hasMean(formulasOf({ ...game, figures: [] })) &&
    layout.partitions.every(({ probabilities }) => probabilities.length === own);
  const players = game.players.map((player) => ({
    ...player,
    constraints: player.constraints.filter(({ expr }) => !hasMean([expr])),
  }));
  return {
    game: writtenOut({ ...game, players }, alone),
    sample: CERTAINTY,
    part: isSeparate ? 'separate' : 'relaxed',
    where: whereInStates(game, layout, worst),
  };
}
