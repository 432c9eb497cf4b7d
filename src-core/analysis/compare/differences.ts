import { byKind, type ByKind } from '../../scenario/kinds';
import type { Scenario } from '../../scenario/schema';
import type { Answer } from '../../solve';
import type { Measure } from '../measures/measure';
import { measuresOf } from '../measures/measures';
import { outcomeOf } from '../outcome-of';
import { figureChange, matched, ROUNDING, type FigureChange } from './change';
import { figuresIn, outcomeChanges, type Known, type OutcomeChanges } from './outcome-changes';

export interface Solved {
  scenario: Scenario;
  answer: Answer;
}

export interface Differences {
  /** Every figure that is compared. */
  figures: FigureChange[];
  /** The same by market, plant, owner and route, for a kind that has those. */
  outcome?: OutcomeChanges;
}

type Comparer = (before: Solved, after: Solved, known?: Known) => Differences;

const COMPARERS: ByKind<Comparer> = {
  market: () => betweenOutcomes,
  network: () => betweenOutcomes,
  program: () => betweenMeasures,
  game: () => betweenMeasures,
};

/** The two are of one kind. */
export function differencesBetween(before: Solved, after: Solved, known?: Known): Differences {
  return byKind(COMPARERS, before.scenario)(before, after, known);
}

function betweenOutcomes(was: Solved, is: Solved, known?: Known): Differences {
  const [before, after] = [outcomeOf(was.answer), outcomeOf(is.answer)];
  if (!before || !after) throw new Error('The answer is not that of a market or a network.');
  const outcome = outcomeChanges({ before, after }, known);
  return { figures: figuresIn(outcome), outcome };
}

/** Whatever either side's sweeps can follow. */
export function betweenMeasures(was: Solved, is: Solved): Differences {
  const byId = ({ scenario }: Solved) => measuresOf(scenario).map((own): [string, Measure] => [own.id, own]);
  const figures = [...matched(byId(was), byId(is))].flatMap(([id, { before, after }]) => {
    const figure = before ?? after;
    const errors = { before: before?.errorOf(was.answer), after: after?.errorOf(is.answer) };
    const sides = { id, before: before?.of(was.answer), after: after?.of(is.answer), errors };
    return figure ? figureChange({ ...sides, figure }, ROUNDING[was.scenario.kind]) : [];
  });
  return { figures };
}
