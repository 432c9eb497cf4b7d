import { errorInWords } from '../../scenario/place-words';
import type { ComparisonSpec, RangeSpec, Scenario } from '../../scenario/schema';
import { InputError, unlessInvalid } from '../../support/errors';
import { LIMITS } from '../../support/limits';
import { brief, sum } from '../../support/numbers';
import { counted } from '../../support/numerals';
import { ignoreProgress, type OnProgress } from '../../support/progress';
import { quoted } from '../../support/suggest';
import type { Input } from '../inputs/input';
import { findInput, withInputs } from '../inputs/inputs';
import { isObserved, recalibrated } from '../inputs/observed-inputs';
import { answerSizeOf, findMeasure } from '../measures/measures';
import { valuesOf } from '../sweep/sweep';
import type { Invalid } from '../variations';
import { compareSides } from './compare';
import { savingInput } from './fresh-comparisons';
import type { Comparison } from './result';
import { casesOf, type NamedScenario } from './sides';

/** Scenarios to set against the first, or one scenario and the changes to make to it. */
export interface Question {
  given: NamedScenario[];
  changes: ComparisonSpec[];
}

export interface Answered {
  sides: NamedScenario[];
  comparison: Comparison;
}

/** A comparison at each value of an input. `doubts` are those of the calibration there. */
export interface Range {
  input: Input;
  /** The id of the outcome that is charted. */
  outcome: string;
  points: { value: number; doubts: string[]; found: Answered | Invalid }[];
}

export function sidesIn({ given, changes }: Question): NamedScenario[] {
  return changes.length > 0 ? casesOf(given[0].scenario, changes) : given;
}

/** The input moves in every scenario that was given, and the changes are made to what that gives. */
export function compareAlong(question: Question, spec: RangeSpec, onProgress: OnProgress): Range {
  const { given, changes } = question;
  const { scenario: last } = given[given.length - 1];
  const size = sum(sidesIn(question).map(({ scenario }) => answerSizeOf(scenario) + 4));
  const most = Math.min(LIMITS.rangePoints, Math.floor(LIMITS.sweepFigures / size));
  const values = valuesOf(last, spec, ['over'], most);
  const outcome = findMeasure(last, spec.outcome, ['over', 'outcome']).id;
  const saving = savingInput(last, changes).find(({ id }) => id === spec.input);
  const inputs = given.map((side) => saving ?? inputOf(side, spec.input, given.length > 1));

  const questionAt = (value: number): Question & { doubts: string[] } => {
    if (saving) {
      const saved = changes.map((one) => (one.change === 'merger' ? { ...one, savings: value } : one));
      return { given, changes: saved, doubts: [] };
    }
    const varied = given.map(({ scenario }, k) => moved(scenario, inputs[k], value));
    return {
      given: given.map((side, k) => ({ ...side, scenario: varied[k].scenario })),
      changes,
      doubts: [...new Set(varied.flatMap(({ doubts }) => doubts))],
    };
  };
  const points = values.map((value, k): Range['points'][number] => {
    onProgress({ stage: `Comparing at ${counted(values.length)} values`, fraction: k / values.length });
    const point = unlessInvalid(() => {
      const { doubts, ...asked } = questionAt(value);
      const sides = sidesIn(asked);
      return { value, doubts, found: { sides, comparison: compareSides(sides, ignoreProgress) } };
    });
    return point instanceof Error
      ? { value, doubts: [], found: { status: 'invalid', message: errorInWords(point) } }
      : point;
  });
  const [{ value, found }] = points;
  if ('status' in found && points.every((point) => 'status' in point.found))
    throw InputError.at(['over', 'from'], `No value in the range can be used. At ${brief(value)}: ${found.message}`);
  return { input: inputs[inputs.length - 1], outcome, points };
}

function moved(scenario: Scenario, input: Input, value: number): { scenario: Scenario; doubts: string[] } {
  const changes = [{ input, value }];
  return isObserved(input) ? recalibrated(scenario, changes) : { scenario: withInputs(scenario, changes), doubts: [] };
}

function inputOf({ label, scenario }: NamedScenario, id: string, isOneOfSeveral: boolean): Input {
  const input = unlessInvalid(() => findInput(scenario, id, ['over', 'input']));
  if (!(input instanceof Error)) return input;
  const side = isOneOfSeveral ? `The input must move on every side, and cannot in ${quoted(label)}. ` : '';
  throw new InputError(input.problems.map((problem) => ({ ...problem, message: side + problem.message })));
}
