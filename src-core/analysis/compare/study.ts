import { checkShape, type ComparisonSpec, type RangeSpec, type Scenario } from '../../scenario/schema';
import type { Result } from '../../solve';
import { InputError } from '../../support/errors';
import { ignoreProgress, type OnProgress } from '../../support/progress';
import type { LogitMerger } from '../logit/result';
import type { Invalid } from '../variations';
import { compareSides } from './compare';
import { modelOf } from './model-of';
import { compareAlong, sidesIn, type Answered, type Question, type Range } from './range';
import type { Comparison, MarketChange } from './result';
import { sidesOf } from './sides';

/** A comparison with all its sides, and along a range if one was asked for. */
export interface Compared extends Answered {
  range?: Range;
}

/** With remedies, `results` has the market before and then after each remedy. */
interface WithRemedies<Found> extends Omit<Comparison, 'results'> {
  results: Found[];
  mergerAlone?: { result: Found; change: MarketChange | null; logit?: LogitMerger | null };
}

export interface ComparisonOfChanges extends WithRemedies<Result> {
  over?: ({ at: Record<string, number>; warnings?: string[] } & WithRemedies<Result | Invalid>)[];
}

export function answered(question: Question, over: RangeSpec | undefined, onProgress: OnProgress): Compared {
  const sides = sidesIn(question);
  const comparison = compareSides(sides, onProgress);
  return { sides, comparison, ...(over && { range: compareAlong(question, over, onProgress) }) };
}

/** A kept baseline is a scenario of its own, which an input must move in too. */
export function questionOf(scenario: Scenario, changes: ComparisonSpec[]): Question {
  const baseline = changes.find(({ change }) => change === 'baseline');
  if (!baseline) return { given: [{ label: 'Before', scenario: modelOf(scenario) }], changes };
  if (changes.length > 1) throw InputError.at([], 'A baseline cannot be combined with another change.');
  const { title, sides } = sidesOf(scenario, baseline);
  return { given: [sides[0], { ...sides[1], title }], changes: [] };
}

/** Makes some changes one after another, and compares the scenario before and after. The first `over` among them is the range. */
export function compareChanges(
  scenario: Scenario,
  changes: ComparisonSpec[],
  onProgress: OnProgress = ignoreProgress,
): ComparisonOfChanges {
  checkShape({ ...scenario, comparisons: changes });
  if (changes.length === 0) throw InputError.at([], 'Give at least one change.');
  const question = questionOf(scenario, changes);
  return released(question, answered(question, changes.find(({ over }) => over)?.over, onProgress));
}

/** As the JSON has it. */
export function released({ changes }: Question, { sides, comparison, range }: Compared): ComparisonOfChanges {
  const hasRemedies = changes.length > 0 && sides.length > 2;
  const arranged = <Found>(all: WithRemedies<Found>): WithRemedies<Found> =>
    hasRemedies
      ? {
          results: all.results.toSpliced(1, 1),
          changes: all.changes.slice(1),
          ...(all.logit && { logit: all.logit.slice(1) }),
          ...(all.sampledChanges && { sampledChanges: all.sampledChanges.slice(1) }),
          mergerAlone: { result: all.results[1], change: all.changes[0], ...(all.logit && { logit: all.logit[0] }) },
        }
      : all;
  const over = range?.points.map(({ value, doubts, found }) => ({
    at: { [range.input.id]: value },
    ...arranged<Result | Invalid>(
      'status' in found
        ? { results: sides.map(() => found), changes: sides.slice(1).map(() => null) }
        : found.comparison,
    ),
    ...(doubts.length > 0 && { warnings: doubts }),
  }));
  return { ...arranged(comparison), ...(over && { over }) };
}
