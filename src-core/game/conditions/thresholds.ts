import { Kernel } from '../../formula/kernel';
import { quantileOf, sortedOutcomes } from '../../outcome/spread';
import { pilotOf, type Sample } from '../../sampling/sample';
import { hasRecourse, type Game } from '../model';
import { conditionsOf } from './conditions';

/** Points that are sorted for one quantile. An error in a threshold changes its cvar only to the second order. */
const MOST_SORTED = 2 ** 20;

/** The point with each cvar's threshold at its value at risk on this sample, where the formulas give the cvar itself. */
export function withThresholds(game: Game, sample: Sample, given: Float64Array): Float64Array {
  if (!game.tails) return given;
  const layout = hasRecourse(game) ? conditionsOf(game).layoutOn(sample) : undefined;
  const x = given.slice();
  for (const { threshold, of, tail } of game.tails) {
    const states = layout?.statesAt(x) ?? { sample: pilotOf(sample, MOST_SORTED), variables: x };
    const { values, weights } = new Kernel([of]).valuesOn(states.sample, states.variables);
    x[layout?.starts[threshold] ?? threshold] = quantileOf(sortedOutcomes(values, weights, true), tail);
  }
  return x;
}
