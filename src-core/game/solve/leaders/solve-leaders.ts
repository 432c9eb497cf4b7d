import type { Sample } from '../../../sampling/sample';
import { NoAnswer, unlessNoAnswer } from '../../../support/errors';
import { sum } from '../../../support/numbers';
import { conditionsOf } from '../../conditions/conditions';
import { hasRecourse, isAlone, type Game } from '../../model';
import { layoutOf } from '../../states/points';
import type { Equilibrium } from '../equilibrium';
import { byOwnConditions, isConvexAlone } from './alone';
import {
  byExactMethod,
  byImplicitProgramming,
  leadersOf,
  startOn,
  type LeadersAnswer,
  type LeadersOptions,
} from './answers';
import { isConfirmed } from './best-plan';
import { byExtensiveForm, WRITTEN_OUT, writtenSize } from './extensive-form';
import { choicesOf, resolutionOf } from './choices';
import { seenByAll, stateByState } from './state-by-state';

export type { LeadersAnswer } from './answers';

/** Implicit programming goes first for a leader with a `few` choices, and serves up to `most` where the states are too many to write out. */
const CHOICES = { few: 12, most: 200 };
/** States that are games of their own: as many as take about a second, and as many as also get the exact method. */
const SEPARATE = { quick: 64, proved: 16 };
/** As a share of the objective's scale. */
const NO_GAIN = 1e-9;

/** Picks the method by the game's structure. */
export function solveLeaders(game: Game, sample: Sample, options: LeadersOptions): LeadersAnswer {
  if (!hasRecourse(game) && !leadersOf(game).some(({ tails }) => tails)) return byExactMethod(game, sample, options);
  const layout = layoutOf(game, sample);
  const wantsProof = resolutionOf(game, sample) === 0;
  const { length } = layout.partitionBy(seenByAll(game)).probabilities;
  if (isAlone(game) || length === 1) return inTwoStages(game, sample, options, wantsProof);
  return stateByState(game, sample, options, (...part) =>
    inTwoStages(...part, wantsProof && length <= SEPARATE.proved),
  );
}

/** The methods over columns go first. In a small game the exact method follows, for a proof and for other responses. */
function inTwoStages(game: Game, sample: Sample, options: LeadersOptions, wantsProof: boolean): LeadersAnswer {
  const { near, ...search } = options;
  const size = writtenSize(game, sample);
  const isSmall = size <= Math.min(WRITTEN_OUT.most, WRITTEN_OUT.quick * Math.max(1, options.effort));
  // Written out, a follower's cvar loses its rare states in rounding, and a descent from another sample stalls on its kinks.
  const followerMindsRisk = game.players.some(({ role, tails }) => role === 'follower' && tails);
  const isPlain = leadersOf(game).every(({ tails, constraints }) => !tails && constraints.length === 0);
  const suitsColumns = isAlone(game)
    ? !isSmall || isConvexAlone(game)
    : mostChoices(game, sample) <=
      (size <= WRITTEN_OUT.most && !(followerMindsRisk && isPlain) ? CHOICES.few : CHOICES.most);
  if (!suitsColumns)
    return near && !followerMindsRisk
      ? byExtensiveForm(game, sample, { ...search, effort: 0 }, startOn(game, sample, near))
      : byExtensiveForm(game, sample, search);

  const first = unlessNoAnswer(() => (isAlone(game) ? byOwnConditions : byImplicitProgramming)(game, sample, options));
  const isSole = leadersOf(game).length === 1;
  if (first instanceof NoAnswer) {
    if (first.status !== 'limit' || !isSmall) throw first;
    return byExtensiveForm(game, sample, search);
  }
  if (near || !isSmall) return first;
  const isKept = isSound(first);
  if (isKept && !(wantsProof && isSole && !first.isGlobal)) return first;
  const second = unlessNoAnswer(() => byExtensiveForm(game, sample, { ...search, isScanned: isKept }, first.x));
  if (second instanceof NoAnswer && second.status === 'unbounded') throw second;
  if (second instanceof NoAnswer) return first;
  const plan = isSole ? first.plans?.at(0) : undefined;
  const gain = plan ? (plan.point.objective - plan.problem.costAt(sample, second.x)) / plan.point.scale : 0;
  const isBetter = isKept
    ? gain > NO_GAIN || (gain > -NO_GAIN && isSound(second))
    : isSound(second) || !isConfirmed(first.verdicts());
  return isBetter ? { ...second, plans: first.plans } : first;
}

function isSound(answer: Equilibrium): boolean {
  return isConfirmed(answer.verdicts()) && answer.doubts().length === 0;
}

function mostChoices(game: Game, sample: Sample): number {
  return Math.max(...leadersOf(game).map((leader) => choicesOf(game, leader, sample).length));
}

export function leadsAfterShocks(game: Game): boolean {
  return leadersOf(game).some(({ variables }) => variables.some((j) => game.variables[j].sees));
}

/** About as many states as the method for this game can take in a second, if its work grows faster than that of the followers. */
export function affordableStates(game: Game): number {
  if (isAlone(game) || !leadsAfterShocks(game)) return Infinity;
  if (seenByAll(game).length > 0) return SEPARATE.quick;
  return WRITTEN_OUT.quick / sum(conditionsOf(game).variables.map(({ sees }) => (sees ? 1 : 0)));
}
