import { group } from 'd3-array';
import { Evaluator } from '../../../formula/evaluate';
import { meansIn } from '../../../formula/separate';
import { picked, type Layout, type Partition } from '../../../sampling/layout';
import type { Sample } from '../../../sampling/sample';
import { NoAnswer, unlessNoAnswer } from '../../../support/errors';
import { lazily } from '../../../support/memo';
import { best, dot } from '../../../support/numbers';
import { parallelMap } from '../../../support/parallel';
import { ignoreProgress } from '../../../support/progress';
import type { Verdict } from '../../best-response';
import { formulasOf, mapFormulas, type Game } from '../../model';
import { layoutOf, whereInStates } from '../../states/points';
import { byConstraint, leadersOf, type LeadersAnswer, type LeadersOptions } from './answers';
import type { ShadowPrice } from './problem';

export type Method = (game: Game, sample: Sample, options: LeadersOptions) => LeadersAnswer;

const WEAKEST_FIRST: Verdict['check'][] = ['search', 'bounds', 'convexity'];

/** The shocks that everyone sees. Nothing if a mean of some choice ties the states together all the same. */
export function seenByAll(game: Game): number[] {
  if (meansIn(formulasOf({ ...game, figures: [] })).some(({ hasVariables }) => hasVariables)) return [];
  const [first = [], ...rest] = game.variables.filter(({ lower, upper }) => lower < upper).map(({ sees = [] }) => sees);
  return first.filter((shock) => rest.every((sees) => sees.includes(shock)));
}

/** Each state of what everyone sees is a game of its own. */
export function stateByState(game: Game, sample: Sample, options: LeadersOptions, method: Method): LeadersAnswer {
  const layout = layoutOf(game, sample);
  const { setOf, probabilities }: Partition = layout.partitionBy(seenByAll(game));
  const own = withKnownMeans(game, layout);
  const constraints = leadersOf(own).flatMap((leader) => leader.constraints);
  const members = [...group(setOf.keys(), (state) => setOf[state]).values()].map((states) => Int32Array.from(states));

  const solveIn = (set: number): { answer: LeadersAnswer; places: Int32Array } => {
    const given = picked(layout.probabilities, members[set]).map((weight) => weight / probabilities[set]);
    const part = layout.sampleOf(members[set], given);
    const places = placesIn(layout, layoutOf(own, part), members[set]);
    const answer = unlessNoAnswer(() => method(own, part, { effort: options.effort, onProgress: ignoreProgress }));
    if (!(answer instanceof NoAnswer)) return { answer, places };
    throw new NoAnswer(answer.status, `${where(set)}${answer.message}`);
  };
  const where = (set: number): string => {
    const j = game.variables.findIndex((_, k) => layout.partitions[k].probabilities.length === members.length);
    return j < 0 ? '' : `In the state${whereInStates(game, layout, layout.starts[j] + set)}: `;
  };
  const summaryOf = (set: number) => {
    const { answer, places } = solveIn(set);
    const { x, isGlobal, shadowPrices, shadowPricesByState } = answer;
    return {
      ...{ x, places, isGlobal, sizes: Float64Array.from(answer.sizes) },
      prices: constraints.map((one) => ({
        value: shadowPrices.get(one) ?? NaN,
        byState: shadowPricesByState?.get(one),
      })),
      certificate: answer.certificate(),
      verdicts: answer.verdicts(),
      doubts: answer.doubts(),
      other: answer.otherEquilibria.at(0),
    };
  };
  // The solvers take their scales from their first problem, which must be the same on every thread.
  const first = summaryOf(0);
  const onProgress = (fraction: number): void => options.onProgress({ stage: 'Solving each state', fraction });
  const parts = [first, ...parallelMap(members.length - 1, (k) => summaryOf(k + 1), { onProgress })];
  const joined = (vectorOf: (part: typeof first) => Float64Array): Float64Array => {
    const whole = new Float64Array(layout.size);
    for (const part of parts) part.places.forEach((place, j) => (whole[place] = vectorOf(part)[j]));
    return whole;
  };

  const prices = leadersOf(game)
    .flatMap((leader) => leader.constraints)
    .map((constraint, k): ShadowPrice => {
      const byState = new Float64Array(setOf.length);
      parts.forEach(({ prices }, set) =>
        members[set].forEach((state, i) => (byState[state] = prices[k].byState?.[i] ?? prices[k].value)),
      );
      return { constraint, value: dot(byState, layout.probabilities), byState };
    });
  const verdictOn = (player: number): Verdict => ({
    gain: dot(
      probabilities,
      parts.map(({ verdicts }) => verdicts[player].gain),
    ),
    check: WEAKEST_FIRST.find((kind) => parts.some(({ verdicts }) => verdicts[player].check === kind)) ?? 'search',
    deviation: parts.some(({ verdicts }) => verdicts[player].deviation)
      ? joined(({ verdicts, x }) => verdicts[player].deviation ?? x)
      : undefined,
  });
  const weakest = best(parts, ({ certificate }) => certificate.residual) ?? first;
  const doubted = parts.findIndex(({ doubts }) => doubts.length > 0);
  return {
    ...byConstraint(prices.filter(({ value }) => !Number.isNaN(value))),
    layout,
    x: joined(({ x }) => x),
    sizes: joined(({ sizes }) => sizes),
    isGlobal: parts.every(({ isGlobal }) => isGlobal),
    certificate: () => ({ ...weakest.certificate, multipliers: undefined, active: undefined }),
    verdicts: lazily(() => game.players.map((_, player) => verdictOn(player))),
    doubts: () => (doubted < 0 ? [] : parts[doubted].doubts.map((doubt) => where(doubted) + doubt)),
    otherEquilibria: parts.some(({ other }) => other) ? [joined(({ other, x }) => other ?? x)] : [],
  };
}

/** A mean of the shocks alone is over all the states, which one of them cannot know. */
function withKnownMeans(game: Game, { sample }: Layout): Game {
  const means = meansIn(formulasOf({ ...game, figures: [] }));
  if (means.length === 0) return game;
  const values = new Evaluator(means).on(sample)(new Float64Array());
  const known = new Map(means.map((mean, k) => [mean, game.graph.constant(values[k])]));
  return mapFormulas(game, (all) => game.graph.substitute(all, (node) => known.get(node)));
}

/** Where the entries of a point on some of the states lie in a point on all. */
function placesIn(whole: Layout, part: Layout, states: Int32Array): Int32Array {
  return Int32Array.from(
    part.partitions.flatMap(({ firstStates }, j) =>
      Array.from(firstStates, (state) => whole.starts[j] + whole.partitions[j].setOf[states[state]]),
    ),
  );
}
