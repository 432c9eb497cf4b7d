import { largestCurvatures } from '../optimize/problem';
import { maxAbs } from '../support/numbers';
import type { Examination } from './certificate';
import { roundingAt } from './finishing';
import { namedRows, type Program } from './program';
import type { ProgramAnswer } from './program-task';

/** A constraint or pair whose slope vanishes at the root that the answer is on. No multipliers exist there. */
export interface FlatRoot {
  note: string;
  /** As in a multiplied-out (y − x)³, which is lost in the rounding of its terms well before its root. */
  isBlurred: boolean;
}

/** A root that rounding blurs over more than this share of the variables' sizes shows in the digits of a report. */
const WIDEST_BLUR = 1e-6;
/** A value within this many times its rounding may be zero. */
const ROUNDING_MARGIN = 10;
/** Near a root, |F·F″|/F′² tends to zero if it is simple, and to at least a half if it is multiple. */
const MULTIPLE_ROOT = 0.1;

export function flatRoot(
  program: Program,
  { mpec, point }: ProgramAnswer,
  { scaled, conditions, tolerance }: Examination,
): FlatRoot | undefined {
  const { x, derivatives } = conditions;
  const values = scaled.values(x);
  const roundingIn = roundingAt(mpec, point.x);
  const curvatures = largestCurvatures(derivatives);
  for (const { row, name } of namedRows(program, mpec)) {
    if (row === 0 || mpec.degrees[row] === 1) continue;
    const value = Math.abs(values[row]);
    const slope = maxAbs(derivatives.rows[row].value);
    const rounding = roundingIn(row) / scaled.functionScales[row];
    if (value <= ROUNDING_MARGIN * rounding && rounding > WIDEST_BLUR * slope) {
      const note = `Near its root, ${name} is so flat that rounding hides where exactly it is zero. Write it in a form that crosses zero with a slope.`;
      return { note, isBlurred: true };
    }
    if (value > tolerance || point.multipliers[row] === 0) continue;
    if (Math.max(value, rounding) * curvatures[row] > MULTIPLE_ROOT * slope ** 2) {
      const note = `The answer is on a root of ${name} at which its slope vanishes, so no multipliers can show it to be optimal. Write it in a form that crosses zero with a slope.`;
      return { note, isBlurred: false };
    }
  }
  return undefined;
}
