import { clamp, maxAbs } from '../../support/numbers';
import type { OnProgress } from '../../support/progress';
import { changeIn, relativeError, ROUGH_ERROR, type Figure } from '../figures';
import { continuousCount, discreteStates } from '../quadrature';
import type { Sample } from '../sample';
import type { Shocks } from '../shocks';
import { NestedRule, type ActiveSets } from './nested-rule';

/** What a task adds where firms observe the shocks, so that its figures are smooth in them between breaks. */
export interface Observation<T> {
  /** Whether some quantity is chosen before the shocks, so that the breaks move with the answer. */
  hasMoves: boolean;
  /** The fewest shocks that stand for the task's. */
  shocks: Shocks;
  /** With everything that an answer chose before the shocks held. */
  activeSetsAfter: (answer: T) => ActiveSets;
  /** Whether the search behind an answer shows nothing beyond its own peak, so that a climb on the fine rule shows as much. */
  isOnlyLocal?: (answer: T) => boolean;
}

interface ObservedTask<T> {
  shocks: Shocks;
  affordable: number;
  solve: (sample: Sample) => T;
  resolve: (sample: Sample, near: T) => T;
  figures: (answer: T) => Figure[];
}

/** An answer on a rule. */
interface Step<T> {
  answer: T;
  sample: Sample;
  figures: Figure[];
  /** How often the rule's lines were cut. */
  breaks: number;
}

export interface Refined<T> extends Step<T> {
  /** The answer on the rule before. */
  coarse: T;
  /** One for each figure. */
  errors: number[];
}

/**
 * By the number of continuous shocks: nodes for each in the first search and at most afterwards, steps in which breaks are
 * sought, nodes in a margin, and the change in every figure, as a share of its scale, at which refinement ends.
 */
const PLANS = [
  { first: 24, most: 128, steps: 16, marginNodes: 8, tolerance: 1e-5 },
  { first: 6, most: 24, steps: 8, marginNodes: 2, tolerance: 1e-4 },
  { first: 4, most: 8, steps: 6, marginNodes: 2, tolerance: 3e-4 },
];
const FEWEST_NODES = 8;
/** Points before any cut, as a share of the sample that the task could afford and at least. */
const UNCUT = { share: 1 / 8, fewest: 256 };
/**
 * Each round's nodes as a share of the full rule's, so that no two rules share their error, and its margins, which are about
 * as wide as the gaps between the last round's nodes.
 */
const ROUNDS = [
  { size: 0.7, margin: 4e-2 },
  { size: 1, margin: 6e-3 },
  { size: 1.2, margin: 1e-3 },
  { size: 1.45, margin: 2e-4 },
];
/** An error is taken to fall by no more than this in a round, lest two rules agree by chance. */
const FASTEST_FALL = 32;

/** Whether there are few enough continuous shocks and discrete states. */
export function canRefine({ shocks, affordable }: Pick<ObservedTask<unknown>, 'shocks' | 'affordable'>): boolean {
  const count = continuousCount(shocks);
  return count >= 1 && count <= PLANS.length && discreteStates(shocks) * FEWEST_NODES ** count <= affordable / 2;
}

/**
 * Searches on a coarse rule, cuts a finer one at that answer's breaks, and solves again from there, until the figures stay
 * put. Nothing where several shocks have too many breaks to follow.
 */
export function refine<T>(
  task: ObservedTask<T>,
  { hasMoves, activeSetsAfter, isOnlyLocal }: Observation<T>,
  { onProgress, onCoarse }: { onProgress: OnProgress; onCoarse?: (answer: T, sample: Sample) => void },
): Refined<T> | undefined {
  const { shocks, affordable } = task;
  const count = continuousCount(shocks);
  const plan = PLANS[count - 1];
  const nodesFor = (points: number): number => (points / discreteStates(shocks)) ** (1 / count);
  const uncut = Math.min(affordable, Math.max(UNCUT.fewest, UNCUT.share * affordable));
  const nodes = clamp(nodesFor(uncut), FEWEST_NODES, plan.most);
  const rule = new NestedRule(shocks);
  const stepOn = (sample: Sample, breaks: number, near?: T): Step<T> => {
    const answer = near ? task.resolve(sample, near) : task.solve(sample);
    return { answer, sample, breaks, figures: task.figures(answer) };
  };

  const first = stepOn(rule.plain(Math.min(plan.first, nodes / 2)), 0);
  onCoarse?.(first.answer, first.sample);
  const searchesAgain = !isOnlyLocal?.(first.answer);

  function refineFrom(start: Step<T>, mayClimb: boolean): Refined<T> | undefined {
    let [last, errors, isCrowded] = [start, start.figures.map(() => 0), false];
    for (const [round, { size, margin }] of ROUNDS.entries()) {
      const isLast = round === ROUNDS.length - 1;
      // Rules that follow no breaks gain too little on each other to be worth the rounds between.
      if (isCrowded && !isLast) continue;
      onProgress({ stage: 'Refining the quadrature', fraction: round / ROUNDS.length });
      const cut: ReturnType<NestedRule['adapted']> = isCrowded
        ? undefined
        : rule.adapted(size * nodes, {
            activeSets: activeSetsAfter(last.answer),
            steps: plan.steps,
            precision: plan.tolerance * (hasMoves && round === 0 ? 10 : 0.5),
            mostBreaks: Math.max(FEWEST_NODES, nodes / 4),
            margin: { width: hasMoves ? margin : 0, nodes: plan.marginNodes },
          });
      isCrowded = !cut;
      if (isCrowded && count > 1) return undefined;
      const { sample, breaks } = cut ?? { sample: rule.plain(size * nodes), breaks: 0 };
      const isLikelyLast = isLast || (round > 0 && largestShare(last.figures, errors) <= plan.tolerance);
      const climbs = mayClimb && !(isLikelyLast && searchesAgain);
      const next = stepOn(sample, breaks, climbs ? last.answer : undefined);
      const changes = changesBetween(last, next);
      if (isLast || (round > 0 && largestShare(next.figures, changes) <= plan.tolerance)) {
        // A climb from the last answer shows nothing of the rest of the range.
        const final = climbs && searchesAgain ? stepOn(sample, breaks) : next;
        const before = round > 1 ? errors : errors.map(() => 0);
        return {
          ...final,
          coarse: last.answer,
          errors: changesBetween(last, final).map((change, i) => Math.max(change, before[i] / FASTEST_FALL)),
        };
      }
      [last, errors] = [next, changes];
    }
    return undefined;
  }

  const refined = refineFrom(first, hasMoves);
  // Where the last search finds another peak than the climbs did, the rule was cut for the wrong one.
  const hasStrayed =
    hasMoves && searchesAgain && refined && largestShare(refined.figures, refined.errors) > ROUGH_ERROR;
  return hasStrayed ? refineFrom(refined, false) : refined;
}

function changesBetween<T>(from: Step<T>, to: Step<T>): number[] {
  return to.figures.map((figure, i) => changeIn(figure, from.figures[i]));
}

function largestShare(figures: Figure[], changes: number[]): number {
  return maxAbs(figures.map((figure, i) => relativeError(figure, changes[i]) || 0));
}
