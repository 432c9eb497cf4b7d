import { balancedPoint, type Balance } from '../../../optimize/goldstein';
import { lowestValley, rank } from '../../../optimize/multistart';
import { lowestNear, type NearOptions } from '../../../optimize/piecewise-descent';
import { largestViolation, VIOLATION, type PiecewiseProblem } from '../../../optimize/pieces';
import { lowestOnLine, type LineOptions } from '../../../optimize/piecewise-line';
import { pilotOf, type Sample } from '../../../sampling/sample';
import type { ComplementaritySolution } from '../../../smpec/complementarity/solver';
import type { Variable } from '../../../smpec/program';
import type { Judgement } from '../../../smpec/solve-exact';
import { NoAnswer, unlessNoAnswer } from '../../../support/errors';
import { lazily, weaklyMemoised } from '../../../support/memo';
import { allFinite } from '../../../support/numbers';
import { conditionsOf } from '../../conditions/conditions';
import type { Game, Player } from '../../model';
import { carriedOver } from '../../states/carried-over';
import { layoutOf } from '../../states/points';
import { judgementOf, shadowPricesFrom } from './balance';
import { choicesOf, resolutionOf } from './choices';
import { noneFound, stillImproving } from './failures';
import { descentsOf, scanOf, TEETH } from './implicit';
import type { Context, Plan, Problem, ShadowPrice } from './problem';
import { frameAround, frameOf, reduced, type Choices, type Frame, type Response } from './reduced';
import { compileResponses, rowsOf, type Responses } from './responses';
import { favouredResponse, favouring, isOnBound, unitsAt } from './ties';
import { withBestResponses } from './best-responses';

/** What a scan has learnt. */
interface Survey extends Frame {
  /** The followers had several responses somewhere inside the range. */
  hasTies: boolean;
}

interface ImplicitPlan extends Plan {
  sample: Sample;
  frame: Survey;
  reading: Response;
  /** Jumps were in the way of a descent. */
  isOnTooth: boolean;
  balance: () => Balance<Response>;
}

/** In scaled units, the first step: past the ends of a scan, across teeth, and after the other leaders have moved. */
const STEP = { outwards: 1 / 8, window: 1 / 32, local: 1e-3 };
/** States in the coarser rule, for each unit of effort. */
const PILOT = 64;
/** A search looks between all kinks in a point of so many values, and otherwise in cells down to this width. */
const THOROUGH = { values: 1000, finest: 1 / 256 };
/** In scaled units: a choice this far out is on its way to infinity. */
const FAR_OUT = 1e7;
/** As a share of a constraint's unit: what the other leaders' last moves can explain. */
const NO_VIOLATION = 1e-7;

const compiled = weaklyMemoised((game: Game) =>
  weaklyMemoised((leader: Player) => {
    const rows = rowsOf(game, leader);
    return { rows, responsesOn: compileResponses(game, leader, rows) };
  }),
);

/** One leader's problem in its own few choices. The followers respond over columns, so no state is written out. */
export class ImplicitProblem implements Problem {
  constructor(
    readonly context: Context,
    readonly leader: Player,
    /** The followers' conditions have been seen to hold where one would leave, so every response is checked. */
    readonly checksResponses = false,
  ) {}

  private readonly on = weaklyMemoised((sample: Sample): Choices & { solver: Responses } => {
    const { game } = this.context;
    const { rows, responsesOn } = compiled(game)(this.leader);
    const [responses, { partitions }] = [responsesOn(sample), layoutOf(game, sample)];
    const isEquality = [false, ...rows.map((row) => row.isEquality)];
    return {
      solver: this.checksResponses ? withBestResponses(game, sample, responses) : responses,
      isEquality,
      variables: conditionsOf(game).variables.flatMap((own, j) =>
        Array<Variable>(partitions[j].probabilities.length).fill(own),
      ),
      free: choicesOf(game, this.leader, sample),
    };
  });

  variablesOn(sample: Sample): Variable[] {
    return this.on(sample).variables;
  }

  placesOn(sample: Sample): number[] {
    return this.on(sample).free;
  }

  startAgainst(sample: Sample, x: Float64Array): Float64Array {
    const { free, variables } = this.on(sample);
    const start = x.slice();
    for (const j of free) start[j] = variables[j].start;
    return start;
  }

  /** Where the states only stand for continuous shocks, a coarser rule serves for the search. */
  search(sample: Sample, at: Float64Array, effort = Math.max(this.context.effort, 1 / 2)): Plan {
    const { game } = this.context;
    const pilot = resolutionOf(game, sample) > 0 ? pilotOf(sample, Math.ceil(PILOT * effort)) : sample;
    if (pilot === sample || this.placesOn(pilot).length !== this.placesOn(sample).length)
      return this.scanned(sample, at, effort);
    const [whole, part] = [sample, pilot].map((own) => layoutOf(game, own));
    const rough = unlessNoAnswer(() => this.scanned(pilot, carriedOver(at, whole, part), effort));
    if (rough instanceof NoAnswer) return this.scanned(sample, at, effort);
    return this.followed(sample, carriedOver(rough.point.x, part, whole), rough) ?? this.scanned(sample, at, effort);
  }

  step(sample: Sample, at: Float64Array, near?: ImplicitPlan): Plan {
    // On another sample only the figures of a sole leader are read, for their spread.
    const isRough = this.context.game.players.every((own) => own === this.leader || own.role === 'follower');
    return (near && this.followed(sample, at, near, isRough)) ?? this.search(sample, at, 1 / 2);
  }

  private scanned(sample: Sample, at: Float64Array, effort: number): ImplicitPlan {
    const choices = favouring(this.on(sample));
    // Round choices tend to fall on ties, which are slow to solve. Seventeen steps miss them.
    const budget = { ...this.context, effort, more: 2 };
    const solutions = scanOf(choices, at, budget);
    if (solutions.length === 0) throw noneFound(this);
    const whole = frameOf(choices, solutions);
    const wide = reduced(choices, whole);
    const readings = solutions.map(wide.readingOf);
    const { solution } =
      choices.free.length > 1
        ? lowestValley(wide.problem, readings, descentsOf(choices, budget)).reading
        : readings.reduce((a, b) => (rank(wide.problem, b) < rank(wide.problem, a) ? b : a));
    const isInside = ({ x }: ComplementaritySolution): boolean => !isOnBound(choices, x);
    const hasTies = solutions.some((own) => choices.tied.has(own) && isInside(own));
    const frame = { ...frameAround(choices, solutions, whole, solution.x), hasTies };
    const { problem, readingOf } = this.reducedOn(sample, frame);
    const isThorough = choices.variables.length <= THOROUGH.values * effort;
    if (choices.free.length !== 1) {
      // A sample's teeth lie on a smooth curve, but among the game's own the best may be far along an axis.
      const step = resolutionOf(this.context.game, sample) > 0 ? STEP.window : TEETH.step;
      const options = { ...this.lineOptions(sample, step), ...(isThorough && { finest: 0 }) };
      return this.finished(sample, frame, readingOf(solution), options);
    }
    const options = { ...this.lineOptions(sample, STEP.outwards), finest: isThorough ? 0 : THOROUGH.finest };
    const balance = balancedPoint(
      problem,
      lowestOnLine(problem, solutions.map(readingOf), Float64Array.of(1), options),
    );
    return this.plan(sample, frame, balance.reading, balance);
  }

  /** Nothing if no allowed choice lies near. */
  private followed(sample: Sample, at: Float64Array, near: ImplicitPlan, isRough = false): Plan | undefined {
    const { isOnTooth } = near;
    // A choice after the shocks has as many values as each sample has states for it.
    const { length } = this.placesOn(sample);
    const { sizes } = near.frame;
    const frame = sizes.length === length ? near.frame : { ...near.frame, sizes: this.sizesOn(sample, near) };
    const solution = this.respond(sample, at, frame.hasTies);
    if (!solution) return undefined;
    const { problem, readingOf } = this.reducedOn(sample, frame);
    const options = {
      ...this.lineOptions(sample, near.sample === sample ? STEP.local : STEP.window),
      isRough,
      isOnTooth,
    };
    const first = readingOf(solution);
    const plan = unlessNoAnswer(() =>
      first.x.length === 1
        ? this.plan(sample, frame, lowestOnLine(problem, [first], Float64Array.of(1), options))
        : this.finished(sample, frame, first, options),
    );
    return plan instanceof NoAnswer ? undefined : plan;
  }

  private sizesOn(sample: Sample, near: ImplicitPlan): Float64Array {
    const [from, to] = [near.sample, sample].map((own) => layoutOf(this.context.game, own));
    const sizes = carriedOver(Float64Array.from(near.sizes.variables), from, to);
    return Float64Array.from(this.placesOn(sample), (j) => 4 * sizes[j]);
  }

  /** The response to the choices in a point, with ties in this leader's favour. */
  respond(sample: Sample, at: Float64Array, hasTies = true): ComplementaritySolution | undefined {
    const { solver } = favouring(this.on(sample), hasTies);
    const solution = solver.solve(at, { isWarm: true });
    return solution.isSolved && allFinite(solver.outputsAt(solution.x)) ? solution : undefined;
  }

  costAt(sample: Sample, x: Float64Array): number {
    return this.on(sample).solver.outputsAt(x)[0];
  }

  allows(sample: Sample, x: Float64Array, plan?: Plan & Partial<ImplicitPlan>): boolean {
    const { solver: responses, isEquality } = this.on(sample);
    if (isEquality.length === 1) return true;
    const units = plan?.frame?.units ?? unitsAt(responses, responses.examine(x));
    const values = responses.outputsAt(x).map((value, k) => value / units[k]);
    return largestViolation({ isEquality }, { values }) <= NO_VIOLATION;
  }

  judge({ sample, reading, balance }: ImplicitPlan): Judgement {
    return judgementOf(balance(), largestViolation(this.on(sample), reading));
  }

  shadowPrices({ sample, frame, balance }: ImplicitPlan): ShadowPrice[] {
    const { rows } = compiled(this.context.game)(this.leader);
    if (rows.every(({ constraint }) => constraint.name === undefined)) return [];
    return shadowPricesFrom(balance(), this.leader, rows, this.on(sample).solver, frame.units);
  }

  private reducedOn(
    sample: Sample,
    frame: Survey,
  ): { problem: PiecewiseProblem<Response>; readingOf: (solution: ComplementaritySolution) => Response } {
    const choices = favouring(this.on(sample), frame.hasTies);
    const { problem, readingOf } = reduced(choices, frame);
    const favoured = ({ solution }: Response): Response =>
      readingOf(favouredResponse(this.on(sample).solver, solution, choices));
    return { problem: { ...problem, favoured }, readingOf };
  }

  private finished(sample: Sample, frame: Survey, first: Response, options: NearOptions): ImplicitPlan {
    const { problem } = this.reducedOn(sample, frame);
    const lowest = lowestNear(problem, first, options);
    const balance = options.isRough && options.isOnTooth ? undefined : balancedPoint(problem, lowest);
    return this.plan(sample, frame, balance?.reading ?? lowest, balance);
  }

  private plan(sample: Sample, frame: Survey, reading: Response, known?: Balance<Response>): ImplicitPlan {
    const { solver: responses, free, variables } = this.on(sample);
    const { problem } = this.reducedOn(sample, frame);
    if (largestViolation(problem, reading) > VIOLATION.met) throw noneFound(this);
    const far = reading.x.findIndex(
      (value, k) => Math.abs(value) > FAR_OUT && variables[free[k]][value > 0 ? 'upper' : 'lower'] === value * Infinity,
    );
    if (far >= 0) throw stillImproving(this, variables[free[far]].name);
    const { x, sizes } = reading.solution;
    const own = sizes().slice();
    free.forEach((j, k) => (own[j] = frame.sizes[k] / 4));
    return {
      ...{ problem: this, isGlobal: false, sample, frame, reading, isOnTooth: known?.isOnJump === true },
      point: { x: responses.withThresholds(x), objective: reading.values[0] * frame.units[0], scale: frame.units[0] },
      sizes: { variables: own },
      resolution: resolutionOf(this.context.game, sample),
      balance: lazily(() => known ?? balancedPoint(problem, reading, false)),
    };
  }

  private lineOptions(sample: Sample, step: number): LineOptions {
    const { game, onProgress } = this.context;
    let steps = 0;
    return {
      step,
      resolution: resolutionOf(game, sample),
      // The number of steps is not known beforehand, so the bar slows as it fills.
      onProgress: () => onProgress({ stage: "Improving the leader's choice", fraction: ++steps / (steps + 20) }),
    };
  }
}
