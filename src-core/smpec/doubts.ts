import { brief, clamp, indices } from '../support/numbers';
import { withinBounds } from '../optimize/problem';
import { Scaled } from '../optimize/scaling';
import { affordable } from './affordable';
import { feasibilityResiduals, vouches, type Certificate } from './certificate';
import { lostTermTest } from './convexity';
import type { FlatRoot } from './flat-roots';
import { namedRows, type Program } from './program';
import type { ProgramAnswer } from './program-task';
import { isFarOut } from './unbounded';

/** A point that misses its conditions by more is no answer at all. Only at a flat root does the distance exceed the value. */
const WORST_INFEASIBILITY = { value: 1e-6, distance: 1e-2 };
/** A point whose slope is unbalanced by more than this share is not even near an optimum. */
const FURTHEST_FROM_STATIONARY = 0.1;
/** As a share of a variable's size: a formula that is undefined this near has stopped the search. */
const NEARBY = 1e-6;
/** A point that loses by this share of the objective to halving one variable is not near an optimum. */
const PLAIN_GAIN = 0.01;

const UNATTAINED =
  'The optimum is not attained: the objective only approaches this value as some variable grows without limit.';
const LOST_TERM =
  'Some terms of the objective are over 1e12 times smaller than others, and rounding nearly hides them from the solver. State a very large penalty as a constraint instead.';

interface Findings {
  program: Program;
  answer: ProgramAnswer;
  certificate: Certificate;
  flat: FlatRoot | undefined;
}

/** Why the best point found is not worth offering even as approximate, if it is not. */
export function refusalOf({ program, answer, certificate, flat }: Findings): string | undefined {
  const { point, sizes, rounding } = answer;
  const { residuals, stationarity, licq } = certificate;
  const advice = 'Give a start nearer to a solution, bound the variables, or raise solver.effort.';
  const isBlurred = flat?.isBlurred === true;
  const distance = Math.max(residuals.constraints, residuals.complementarity);
  if (!(
    distance <= WORST_INFEASIBILITY.distance &&
    (isBlurred || infeasibilityByValue(answer) <= WORST_INFEASIBILITY.value)
  ))
    return `The best point found misses its conditions by ${brief(distance, 2)} of the variables' sizes, and the problem may be infeasible. ${advice}`;
  if (point.isExact || point.isUnattained) return undefined;
  const stalled = `The search stalled at a point that is not near an optimum. ${advice}`;
  if (isPlainlyImprovable(answer)) return stalled;
  if (stationarity !== 'none' || domainEdgeNote(program, answer) || isBlurred) return undefined;
  // At degenerate constraints, off a flat root and on a kink, even a point near the optimum need not have multipliers.
  const needsMultipliers = licq && point.infeasibility === undefined && !rounding;
  const isUnbalanced = needsMultipliers && !(residuals.stationarity <= FURTHEST_FROM_STATIONARY);
  return isUnbalanced || (isFarOut(sizes, point.x) && point.infeasibility === undefined) ? stalled : undefined;
}

/** What keeps an answer from being called solved. */
export function doubtsAbout({ program, answer, certificate, flat }: Findings): string[] {
  const { point, mpec, sizes } = answer;
  if (point.isUnattained) return [UNATTAINED];
  const isVouched = vouches(certificate) && point.isExact;
  return [
    (isVouched ? undefined : domainEdgeNote(program, answer)) ??
      flat?.note ??
      (isVouched ? undefined : certificateNote(certificate)),
    lostTermTest(mpec, sizes)(0) ? LOST_TERM : undefined,
    roundingNote(answer),
  ].filter((note) => note !== undefined);
}

function infeasibilityByValue({ mpec, sizes, point }: ProgramAnswer): number {
  const scaled = new Scaled(mpec, sizes, point.x);
  return Math.max(...Object.values(feasibilityResiduals(mpec, scaled, scaled.toScaled(point.x))));
}

/** A test that needs no derivatives or scales, which are what fails when a search runs away. */
function isPlainlyImprovable({ mpec, point: { x } }: ProgramAnswer): boolean {
  const here = mpec.values(x);
  const isNoWorse = (value: number, r: number): boolean =>
    r === 0 || value === here[r] || (!mpec.isEquality[r] && r < mpec.firstPair && value <= 0);

  const unpaired = indices(x.length).filter((j) => !mpec.paired.has(j));
  return unpaired.slice(0, affordable('evaluations', mpec)).some((j) => {
    const there = mpec.values(withinBounds(mpec, x.with(j, x[j] / 2)));
    return there[0] < here[0] - PLAIN_GAIN * Math.abs(here[0]) && there.every(isNoWorse);
  });
}

/** Says so if the answer lies where some formula ceases to be defined. */
function domainEdgeNote(program: Program, { mpec, point: { x }, sizes }: ProgramAnswer): string | undefined {
  const named = namedRows(program, mpec);
  // A polynomial of degree one or two is defined everywhere.
  const { rows } = mpec.derivatives(x);
  const atRisk = new Set(rows.flatMap(({ index }, row) => (mpec.degrees[row] > 2 ? [...index] : [])));
  const suspects = [...program.variables.entries()].filter(([j]) => atRisk.has(j));
  for (const [j, variable] of suspects.slice(0, affordable('evaluations', mpec) / 2)) {
    for (const side of [-1, 1]) {
      const nearby = x[j] + side * NEARBY * Math.max(sizes.variables[j], Math.abs(x[j]));
      const beyond = clamp(nearby, variable.lower, variable.upper);
      const values = mpec.values(x.with(j, beyond));
      const culprit = named.find(({ row }) => Number.isNaN(values[row]));
      if (culprit && beyond !== nearby)
        return `The search stopped next to the bound ${variable.name} = ${brief(beyond)}, on which ${culprit.name} is undefined, so the optimum may not be attained. Move that bound a little inwards.`;
      if (culprit)
        return `The search stopped at ${variable.name} = ${brief(x[j])}, because ${culprit.name} is undefined just ${side < 0 ? 'below' : 'above'} it. If that limit is meant, state it as a bound or a constraint.`;
    }
  }
  return undefined;
}

function roundingNote({ rounding }: ProgramAnswer): string | undefined {
  if (!rounding || rounding.hasSettled) return undefined;
  const move =
    rounding.lastMove < Infinity
      ? ` The last narrowing moved the answer by ${brief(100 * rounding.lastMove, 2)}%.`
      : '';
  return `A kink (abs, min or max) whose place depends on a shock was rounded off, and the rounding could not be narrowed below ${brief(100 * rounding.share, 2)}% of its spread.${move}`;
}

function certificateNote({ stationarity, noDescentBranch, residual, residuals, tolerance }: Certificate): string {
  const infeasibility = Math.max(residuals.constraints, residuals.complementarity);
  if (infeasibility > tolerance)
    return `This is the best point found, but it misses its conditions by ${brief(infeasibility, 2)} of the variables' sizes.`;
  if (stationarity === 'none')
    return `This is the best point found, but no multipliers show it to be optimal (residual ${brief(residual, 2)}). The constraints may be degenerate there, or the optimum may not be attained.`;
  if (noDescentBranch === null)
    return 'Too many pairs are degenerate here to try every branch, so a better point nearby is not ruled out.';
  if (noDescentBranch)
    return 'The last Newton steps did not settle on a minimum, so this point is less accurate than usual and may be no optimum.';
  return 'The optimality conditions suggest a better point nearby, but the solver could not reach one.';
}
