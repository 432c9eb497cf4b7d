import { netPrice } from '../../economics/tax';
import { weaklyMemoised } from '../../support/memo';
import { clamp, CompensatedSum } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import type { Producer } from '../producer';
import type { Industry } from './industry';

/** States that differ only in the intercept of demand, in rising order of it, with running sums so that a run's are summed at once. */
export interface StateGroup {
  /** Net of tax, as the intercepts are. */
  demandSlope: number;
  states: number[];
  intercepts: number[];
  probabilities: number[];
  /** Of probability × (intercept − the first intercept), and of the same with that difference squared. */
  moments: number[];
  secondMoments: number[];
}

/** Of the net intercepts in a run of states. */
export interface Moments {
  probability: number;
  low: number;
  high: number;
  mean: number;
  variance: number;
}

/** An economy and those made from it with fewer firms share their probabilities, and their groups. */
const groupedOnce = weaklyMemoised(grouped);

/** Nothing unless demand is a falling line in every state. */
export function stateGroupsOf(industries: readonly Industry[], probabilities: Float64Array): StateGroup[] | undefined {
  return industries.length === 1 ? alone(industries[0]) : (groupedOnce(probabilities, industries) ?? undefined);
}

/** Of the states from `first` up to but not including `end`. */
export function momentsOf(group: StateGroup, first: number, end: number): Moments {
  const { intercepts, probabilities, moments, secondMoments } = group;
  const [low, high] = [intercepts[first], intercepts[end - 1]];
  const probability = probabilities[end] - probabilities[first];
  const offset = (moments[end] - moments[first]) / probability;
  // Differences of running sums carry rounding, which must not take a moment outside what the run allows.
  const mean = clamp(intercepts[0] + offset || low, low, high);
  const variance = (secondMoments[end] - secondMoments[first]) / probability - offset * offset;
  return { probability, low, high, mean, variance: clamp(variance || 0, 0, (mean - low) * (high - mean)) };
}

/** A market that is solved state by state asks for thousands of these. */
function alone({ demand: { line }, tax }: Industry): StateGroup[] | undefined {
  if (!line || line.slope === 0) return undefined;
  const [demandSlope, intercept] = [line.slope * (1 - tax.adValorem), netPrice(line.intercept, tax)];
  return [
    {
      demandSlope,
      states: [0],
      intercepts: [intercept],
      probabilities: [0, 1],
      moments: [0, 0],
      secondMoments: [0, 0],
    },
  ];
}

function grouped(probabilities: Float64Array, industries: readonly Industry[]): StateGroup[] | null {
  const members = new Map<readonly Producer[], Map<number, number[]>>();
  const intercepts: number[] = [];
  let states: number[] = [];
  for (let state = 0; state < industries.length; state++) {
    const { demand, tax, followers } = industries[state];
    const { line } = demand;
    if (!line || line.slope === 0) return null;
    intercepts.push(netPrice(line.intercept, tax));
    if (
      state === 0 ||
      followers !== industries[state - 1].followers ||
      line.slope !== industries[state - 1].demand.line?.slope
    ) {
      const bySlope = members.get(followers) ?? new Map<number, number[]>();
      members.set(followers, bySlope.set(line.slope, (states = bySlope.get(line.slope) ?? [])));
    }
    states.push(state);
  }
  const kept = 1 - industries[0].tax.adValorem;
  return [...members.values()].flatMap((bySlope) =>
    [...bySlope].map(([slope, own]) => groupOf(slope * kept, own, intercepts, probabilities)),
  );
}

function groupOf(
  demandSlope: number,
  members: number[],
  allIntercepts: number[],
  allProbabilities: Float64Array,
): StateGroup {
  const states = sortOrder(members.map((state) => allIntercepts[state])).map((k) => members[k]);
  const intercepts = states.map((state) => allIntercepts[state]);
  const runningSum = (power: number): number[] => {
    const [sums, total] = [new Array<number>(states.length + 1).fill(0), new CompensatedSum()];
    states.forEach((state, k) => {
      const offset = intercepts[k] - intercepts[0];
      total.add(allProbabilities[state] * (power === 0 ? 1 : power === 1 ? offset : offset * offset));
      sums[k + 1] = total.value;
    });
    return sums;
  };
  return {
    demandSlope,
    states,
    intercepts,
    probabilities: runningSum(0),
    moments: runningSum(1),
    secondMoments: runningSum(2),
  };
}
