import { plusMultiple } from '../../../linear/vectors';
import { isBetter, largestViolation, limitsOf, VIOLATION } from '../../../optimize/pieces';
import { crossing } from '../../../optimize/root';
import { uniformStream } from '../../../sampling/random';
import { FEASIBILITY_TOLERANCE } from '../../../smpec/certificate';
import type { ComplementaritySolution } from '../../../smpec/complementarity/solver';
import { best, dot, maxAbs } from '../../../support/numbers';
import type { Choices } from './reduced';
import type { Responses } from './responses';

/** The leader's wishes weigh this share of the followers' own: far above the solver's tolerance, and far below what matters to them. */
const TILT = 1e-6;
/** In natural sizes: the move over which formulas show how large their terms are. */
const NUDGE = 0.1;
/** In the outputs' units: a gain that is only rounding. */
const NO_GAIN = 1e-10;

/** A response between two others, at which output `row` is zero. */
interface Mixture {
  ends: Float64Array[];
  share: number;
  row: number;
  /** By output: its rise along the tie, for each unit by which that one falls. */
  rates: Float64Array;
}

const mixtures = new WeakMap<Float64Array, Mixture>();

export function mixtureAt({ x }: { x: Float64Array }): Mixture | undefined {
  return mixtures.get(x);
}

/**
 * The choices with every tie in the leader's favour, and the responses that were `tied`. Looking for one costs a
 * factorisation. Without `hasTies` it looks only on the leader's bounds, since a line search finds those at jumps by itself.
 */
export function favouring(
  choices: Choices & { solver: Responses },
  hasTies = true,
): Choices & { tied: WeakSet<ComplementaritySolution> } {
  const tied = new WeakSet<ComplementaritySolution>();
  const solve: Responses['solve'] = (start, options) => {
    const found = choices.solver.solve(start, options);
    const mayTie = found.isSolved && (hasTies || isOnBound(choices, found.x));
    if (!mayTie || (found.isRegular() && found.biactive().length === 0)) return found;
    const favoured = favouredResponse(choices.solver, found, choices);
    tied.add(favoured);
    return favoured;
  };
  const gradient: Responses['gradient'] = (solution, weights) => {
    const mixture = mixtureAt(solution);
    if (!mixture) return choices.solver.gradient(solution, weights);
    // The share moves to keep its constraint at zero, so the slope is that of the Lagrangian.
    const all = Float64Array.from(
      weights,
      (weight, k) => weight + (k === mixture.row ? dot(weights, mixture.rates) : 0),
    );
    const [wished, safe] = mixture.ends.map((x) => choices.solver.gradient({ x }, all));
    return plusMultiple(wished, plusMultiple(safe, wished, -1), mixture.share);
  };
  return { ...choices, solver: { ...choices.solver, solve, gradient }, tied };
}

export function isOnBound({ free, variables }: Choices, x: Float64Array): boolean {
  return free.some((j) => x[j] === variables[j].lower || x[j] === variables[j].upper);
}

/**
 * Of several responses, the leader's best. Every follower's cost gets a little of the leader's (Molodtsov 1976), which
 * breaks their ties its way. Where that breaks one of its constraints, responses are mixed until it just holds.
 */
export function favouredResponse(
  responses: Responses,
  given: ComplementaritySolution,
  frame: { isEquality: boolean[] },
): ComplementaritySolution {
  const units = unitsAt(responses, given);
  const valuesAt = (x: Float64Array): Float64Array => responses.outputsAt(x).map((value, k) => value / units[k]);
  const read = (solution: ComplementaritySolution): { solution: ComplementaritySolution; values: Float64Array } => ({
    solution,
    values: valuesAt(solution.x),
  });
  const towards = (row: number, sign: number, from: ComplementaritySolution): ComplementaritySolution =>
    tiltedResponse(
      responses,
      from,
      units.map((_, k) => (k === row ? sign : 0)),
    ) ?? from;

  const [first, wished] = [read(given), read(towards(0, 1, given))];
  const found = [wished, first];
  const worst = best(limitsOf(frame), ({ row, sign }) => sign * wished.values[row]);
  if (worst && largestViolation(frame, wished) > VIOLATION.met) {
    const safe = towards(worst.row, worst.sign, wished.solution);
    const way = plusMultiple(safe.x, wished.solution.x, -1);
    const mixed = (share: number): Float64Array => plusMultiple(wished.solution.x, way, share);
    const share = crossing((own) => worst.sign * valuesAt(mixed(own))[worst.row], 0, 1);
    const mixture = responses.examine(mixed(share));
    const ends = [wished.solution.x, safe.x];
    const [from, to] = ends.map(responses.outputsAt);
    const rates = to.map((value, k) => (value - from[k]) / (from[worst.row] - to[worst.row]));
    if (share > 0 && share < 1) mixtures.set(mixture.x, { ends, share, row: worst.row, rates });
    found.push(read(safe));
    // A tie that is not quite exact leaves specks in the multipliers, which the solver itself would not pass.
    if (mixture.residual <= FEASIBILITY_TOLERANCE) found.push(read(Object.assign(mixture, { isSolved: true })));
  }
  return found.reduce((a, b) => (isBetter(frame, b, a, NO_GAIN) ? b : a)).solution;
}

/** By output: about as much as its terms come to. */
export function unitsAt(responses: Responses, solution: ComplementaritySolution): Float64Array {
  const [here, there] = [solution.x, nudged(solution)].map(responses.outputsAt);
  return here.map((value, k) => Math.abs(value) + (Math.abs(there[k] - value) / NUDGE || 0) || 1);
}

function nudged({ x, sizes }: Pick<ComplementaritySolution, 'x' | 'sizes'>): Float64Array {
  const random = uniformStream(1);
  return x.map((value, j) => value + NUDGE * sizes()[j] * (0.5 + random()));
}

/**
 * The limit of the responses as the tilt fades. A trace of it is left, which keeps the active set on the side of the tie
 * that was taken, and so gives the slopes there. Nothing where the outputs do not depend on the followers.
 */
function tiltedResponse(
  responses: Responses,
  { x, values, sizes }: ComplementaritySolution,
  weights: Float64Array,
): ComplementaritySolution | undefined {
  const change = (own: ComplementaritySolution): number =>
    maxAbs(own.values().map((value, j) => sizes()[j] * (value - values()[j]) || 0));
  const start = responses.withThresholds(x);
  const wish = change(responses.tilted(weights).examine(start));
  if (wish === 0) return undefined;
  const terms = change(responses.examine(nudged({ x, sizes }))) / NUDGE;
  const tilt = (TILT * (terms || wish)) / wish;
  const options = { isWarm: true, isLocal: true, isUntidied: true };
  const solveAt = (share: number, from: Float64Array): Float64Array =>
    responses.tilted(weights.map((weight) => share * tilt * weight)).solve(from, options).x;
  const whole = solveAt(1, start);
  const limit = plusMultiple(whole, plusMultiple(solveAt(1 / 2, whole), whole, -1), 2);
  // Newton's method would slide along a tie that is not quite exact, so a limit that meets the conditions stays as it is.
  const examined = responses.examine(limit);
  const solution = examined.isSolved ? examined : responses.solve(whole, options);
  if (!solution.isSolved) return undefined;
  const isLimit = solution.x.every((value, j) => Math.abs(value - limit[j]) <= TILT * sizes()[j]);
  return isLimit
    ? Object.assign(solution, { x: solution.x.map((value, j) => value + TILT * (whole[j] - value)) })
    : solution;
}
