import { group } from 'd3-array';
import { Evaluator } from '../../../formula/evaluate';
import { meansIn } from '../../../formula/separate';
import type { Layout } from '../../../sampling/layout';
import type { Sample } from '../../../sampling/sample';
import type { Certificate } from '../../../smpec/certificate';
import { NoAnswer, unlessNoAnswer } from '../../../support/errors';
import { lazily } from '../../../support/memo';
import { dot, sum, picked } from '../../../support/numbers';
import { parallelMap } from '../../../support/parallel';
import { ignoreProgress } from '../../../support/progress';
import type { Verdict } from '../../best-response';
import { formulasOf, mapFormulas, type Game } from '../../model';
import { layoutOf, whereInStates } from '../../states/points';
import { byConstraint, leadersOf, startOn, weakestOf, type LeadersAnswer, type LeadersOptions } from './answers';
import type { ShadowPrice } from './problem';

export type Method = (game: Game, sample: Sample, options: LeadersOptions) => LeadersAnswer;

/** The answer in one state, as plain data that threads can swap. */
interface Part extends Pick<LeadersAnswer, 'x' | 'isGlobal'> {
  /** Of its entries in the whole point. */
  places: Int32Array;
  sizes: Float64Array;
  other: Float64Array | undefined;
  /** By constraint, and by state within it if they differ. */
  prices: Float64Array[];
  judged: { certificate: Certificate; verdicts: Verdict[]; doubts: string[] }[];
}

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
  const { setOf, probabilities } = layout.partitionBy(seenByAll(game));
  const own = withKnownMeans(game, layout);
  const constraints = leadersOf(own).flatMap((leader) => leader.constraints);
  const members = [...group(setOf.keys(), (state) => setOf[state]).values()].map((states) => Int32Array.from(states));

  const { near, effort } = options;
  const start = near && startOn(game, sample, near);

  const where = (set: number): string => {
    const j = game.variables.findIndex((_, k) => layout.partitions[k].probabilities.length === members.length);
    return j < 0 ? '' : `In the state${whereInStates(game, layout, layout.starts[j] + set)}: `;
  };
  const solveIn = (set: number, like?: LeadersAnswer): { answer: LeadersAnswer; places: Int32Array } => {
    const given = picked(layout.probabilities, members[set]).map((weight) => weight / probabilities[set]);
    const part = layout.sampleOf(members[set], given);
    const places = placesIn(layout, layoutOf(own, part), members[set]);
    const from = like && start && { plans: like.plans, x: picked(start, places) };
    const answer = unlessNoAnswer(() => method(own, part, { effort, onProgress: ignoreProgress, near: from }));
    if (answer instanceof NoAnswer) throw new NoAnswer(answer.status, where(set) + answer.message);
    return { answer, places };
  };
  // The solvers take their scales from their first problem, which must be the same on every thread.
  const first = solveIn(0);
  const partOf = ({ answer, places }: typeof first, isJudged: boolean): Part => ({
    ...{ places, x: answer.x, isGlobal: answer.isGlobal, sizes: Float64Array.from(answer.sizes) },
    other: answer.otherEquilibria.at(0),
    prices: constraints.map(
      (one) => answer.shadowPricesByState?.get(one) ?? Float64Array.of(answer.shadowPrices.get(one) ?? NaN),
    ),
    judged: isJudged
      ? [{ certificate: answer.certificate(), verdicts: answer.verdicts(), doubts: answer.doubts() }]
      : [],
  });
  const onProgress = (fraction: number): void => options.onProgress({ stage: 'Solving each state', fraction });
  const solveAll = (isJudged: boolean): Part[] => [
    partOf(first, isJudged),
    ...parallelMap(members.length - 1, (k) => partOf(solveIn(k + 1, first.answer), isJudged), { onProgress }),
  ];
  // Of an answer that was only followed, just the figures are read as a rule.
  const parts = solveAll(!near);
  const judged = lazily(() => (near ? solveAll(true) : parts).flatMap((part) => part.judged));
  const joined = (vectorOf: (part: Part, set: number) => Float64Array): Float64Array => {
    const whole = new Float64Array(layout.size);
    parts.forEach((part, set) => part.places.forEach((place, j) => (whole[place] = vectorOf(part, set)[j])));
    return whole;
  };

  const prices = leadersOf(game)
    .flatMap((leader) => leader.constraints)
    .map((constraint, k): ShadowPrice => {
      const byState = new Float64Array(setOf.length);
      parts.forEach(({ prices }, set) =>
        members[set].forEach((state, i) => (byState[state] = prices[k].at(i) ?? prices[k][0])),
      );
      return { constraint, value: dot(byState, layout.probabilities), byState };
    });
  const verdictOn = (player: number): Verdict => {
    const all = judged().map(({ verdicts }) => verdicts[player]);
    return {
      gain: sum(all.map(({ gain }, set) => probabilities[set] * gain)),
      check: WEAKEST_FIRST.find((kind) => all.some(({ check }) => check === kind)) ?? 'search',
      deviation: all.some(({ deviation }) => deviation) ? joined(({ x }, set) => all[set].deviation ?? x) : undefined,
    };
  };
  return {
    ...byConstraint(prices.filter(({ value }) => !Number.isNaN(value))),
    layout,
    x: joined(({ x }) => x),
    sizes: joined(({ sizes }) => sizes),
    isGlobal: parts.every(({ isGlobal }) => isGlobal),
    certificate: () => weakestOf(judged().map(({ certificate }) => certificate)),
    verdicts: lazily(() => game.players.map((_, player) => verdictOn(player))),
    doubts: () =>
      judged()
        .flatMap(({ doubts }, set) => doubts.map((doubt) => where(set) + doubt))
        .slice(0, 1),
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
