import { Layout } from '../../../sampling/layout';
import type { Sample } from '../../../sampling/sample';
import { NoAnswer } from '../../../support/errors';
import { sum } from '../../../support/numbers';
import { counted } from '../../../support/numerals';
import { conditionsOf } from '../../conditions/conditions';
import { informationIn } from '../../conditions/states';
import { CERTAINTY, writtenOut } from '../../conditions/written-out';
import { hasRecourse, type Game } from '../../model';
import { layoutOf } from '../../states/points';
import { byConstraint, byExactMethod, leadersOf, type LeadersAnswer, type LeadersOptions } from './answers';
import type { ShadowPrice } from './problem';

/** Values of all variables in all states: those that take about a second, and the most that are attempted. */
export const WRITTEN_OUT = { quick: 200, most: 4000 };

/** A leader's cvar adds a shortfall in each state. */
export function writtenSize(game: Game, sample: Sample): number {
  return layoutOf(game, sample).size + sample.size * leadersOf(game).flatMap(({ tails = [] }) => tails).length;
}

/** The exact method on the game with its states written out. */
export function byExtensiveForm(
  game: Game,
  sample: Sample,
  options: Omit<LeadersOptions, 'near'>,
  start?: Float64Array,
): LeadersAnswer {
  const [layout, size] = [layoutOf(game, sample), writtenSize(game, sample)];
  if (size > WRITTEN_OUT.most)
    throw new NoAnswer(
      'limit',
      `A leader here has too many choices to search, as where it has one for each state and an earlier choice or an E() ties them together. Such a game is written out state by state, and its ${counted(size)} values pass the limit of ${counted(WRITTEN_OUT.most)}. Use fewer states, or give the later choices to a follower with the same objective.`,
    );
  const written = writtenOut(game, hasRecourse(game) ? layout : new Layout(game.variables, sample));
  const variables = written.variables.map((variable, j) => ({ ...variable, start: start?.[j] ?? variable.start }));
  const found = byExactMethod({ ...written, variables }, CERTAINTY, options);
  // The two forms state the followers' kinks with different variables.
  const completed = (x: Float64Array): Float64Array =>
    conditionsOf(game).complete(x.subarray(0, variables.length), sample);
  const x = completed(found.x);

  const prices = leadersOf(game)
    .flatMap(({ constraints }) => constraints)
    .flatMap((constraint): ShadowPrice[] => {
      const parts = (written.copies.get(constraint) ?? []).map((copy) => found.shadowPrices.get(copy) ?? NaN);
      const { setOf, probabilities } = layout.partitionBy(informationIn([constraint.expr], game));
      const byState = constraint.expr.random
        ? Float64Array.from(setOf, (set) => parts[set] / probabilities[set])
        : undefined;
      return parts.some(Number.isNaN) ? [] : [{ constraint, value: sum(parts), byState }];
    });
  return {
    ...found,
    ...byConstraint(prices),
    ...{ x, layout, plans: undefined },
    sizes: x.map((value, j) => (j < variables.length ? found.sizes[j] : Math.abs(value))),
    otherEquilibria: found.otherEquilibria.map(completed),
  };
}
