import { group } from 'd3-array';
import { plusMultiple } from '../../../linear/vectors';
import { balancedPoint, GOLDSTEIN, type Balance } from '../../../optimize/goldstein';
import { descend, lowestValley } from '../../../optimize/multistart';
import { isBetter, largestViolation, VIOLATION, type PiecewiseProblem } from '../../../optimize/pieces';
import { lowestOnLine } from '../../../optimize/piecewise-line';
import type { Sample } from '../../../sampling/sample';
import type { ComplementaritySolution } from '../../../smpec/complementarity/solver';
import type { Variable } from '../../../smpec/program';
import type { Judgement } from '../../../smpec/solve-exact';
import { lazily, weaklyMemoised } from '../../../support/memo';
import { allFinite, brief, indices, sum } from '../../../support/numbers';
import { conditionsOf } from '../../conditions/conditions';
import type { Game, Player } from '../../model';
import { layoutOf } from '../../states/points';
import { noneFound, stillImproving } from './failures';
import { descentsOf, scanOf } from './implicit';
import type { Context, Plan, Problem, ShadowPrice } from './problem';
import { frameOf, reduced, type Choices, type Frame, type Response } from './reduced';
import { compileResponses, rowsOf, type Responses } from './responses';
import { favouredResponse, unitsAt } from './ties';

interface ImplicitPlan extends Plan {
  sample: Sample;
  frame: Frame;
  reading: Response;
  balance: () => Balance<Response>;
}

/** In scaled units, the first step: past the ends of a scan, across teeth, and after the other leaders have moved. */
const STEP = { outwards: 1 / 8, window: 1 / 32, local: 1e-3 };
/** Up to this many values in a point, a search can afford to look between kinks. */
const MOST_FOR_THOROUGH = 3000;
/** Rounds of a descent and a search along each axis, and the fall in scaled units that ends a descent, or the rounds. */
const ROUNDS = { most: 8, descent: 1e-15, gain: 1e-9 };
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

/** The places of a player's choices in a point. A cvar's threshold is found by sorting, and is not among them. */
export function choicesOf(game: Game, { variables }: Player, sample: Sample): number[] {
  const { starts } = layoutOf(game, sample);
  return variables.flatMap((j) => {
    const { role, lower, upper } = game.variables[j];
    return role === 'threshold' || lower === upper
      ? []
      : indices(starts[j + 1] - starts[j]).map((set) => starts[j] + set);
  });
}

/** One leader's problem in its own few choices. The followers respond over columns, so no state is written out. */
export class ImplicitProblem implements Problem {
  constructor(
    readonly context: Context,
    readonly leader: Player,
  ) {}

  private readonly on = weaklyMemoised((sample: Sample): Choices & { responses: Responses } => {
    const { game } = this.context;
    const { rows, responsesOn } = compiled(game)(this.leader);
    const [responses, { partitions }] = [responsesOn(sample), layoutOf(game, sample)];
    const isEquality = [false, ...rows.map((row) => row.isEquality)];
    const solve: Responses['solve'] = (start, options) => {
      const found = responses.solve(start, options);
      const mayTie = found.isSolved && (!found.isRegular || found.biactive.length > 0);
      return mayTie ? favouredResponse(responses, found, { isEquality }) : found;
    };
    return {
      ...{ responses, isEquality, solver: { ...responses, solve } },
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

  search(sample: Sample, at: Float64Array, effort = Math.max(this.context.effort, 1 / 2)): Plan {
    const choices = this.on(sample);
    const budget = { ...this.context, effort };
    const solutions = scanOf(choices, at, budget);
    if (solutions.length === 0) throw noneFound(this);
    const frame = frameOf(choices, solutions);
    const { problem, readingOf } = this.reducedOn(sample, frame);
    const scan = solutions.map(readingOf);
    if (choices.free.length === 0) return this.plan(sample, frame, scan[0]);
    if (choices.free.length > 1)
      return this.finished(
        sample,
        frame,
        lowestValley(problem, scan, descentsOf(choices, budget)).reading,
        STEP.window,
      );
    const isThorough = choices.variables.length <= MOST_FOR_THOROUGH * effort;
    const options = { step: STEP.outwards, isThorough, onProgress: this.progress() };
    return this.plan(sample, frame, lowestOnLine(problem, scan, Float64Array.of(1), options));
  }

  step(sample: Sample, at: Float64Array, near?: ImplicitPlan): Plan {
    const solution = near && this.respond(sample, at);
    if (!near || !solution) return this.search(sample, at, 1 / 2);
    const { frame } = near;
    const { problem, readingOf } = this.reducedOn(sample, frame);
    const step = near.sample === sample ? STEP.local : STEP.window;
    const first = readingOf(solution);
    if (first.x.length !== 1) return this.finished(sample, frame, first, step);
    const found = lowestOnLine(problem, [first], Float64Array.of(1), { step, onProgress: this.progress() });
    return largestViolation(problem, found) > VIOLATION.met ? this.search(sample, at) : this.plan(sample, frame, found);
  }

  /** The response to the choices in a point, with ties in this leader's favour. */
  respond(sample: Sample, at: Float64Array): ComplementaritySolution | undefined {
    const { solver } = this.on(sample);
    const solution = solver.solve(at, { isWarm: true });
    return solution.isSolved && allFinite(solver.outputsAt(solution.x)) ? solution : undefined;
  }

  costAt(sample: Sample, x: Float64Array): number {
    return this.on(sample).solver.outputsAt(x)[0];
  }

  allows(sample: Sample, x: Float64Array, plan?: Plan & Partial<ImplicitPlan>): boolean {
    const { responses, isEquality } = this.on(sample);
    if (isEquality.length === 1) return true;
    const units = plan?.frame?.units ?? unitsAt(responses, responses.examine(x));
    const values = responses.outputsAt(x).map((value, k) => value / units[k]);
    return largestViolation({ isEquality }, { values }) <= NO_VIOLATION;
  }

  judge({ sample, reading, balance }: ImplicitPlan): Judgement {
    const { residual: complementarity, biactive } = reading.solution;
    const { residual: stationarity, isOnKink } = balance();
    const residuals = { constraints: largestViolation(this.on(sample), reading), complementarity, stationarity };
    const isBalanced = stationarity <= GOLDSTEIN.residual;
    const isSmooth = biactive.length === 0 && !isOnKink;
    return {
      certificate: {
        certifier: 'implicit',
        stationarity: !isBalanced ? 'none' : isSmooth ? 'strong' : 'C',
        residual: Math.max(...Object.values(residuals)),
        residuals,
        tolerance: GOLDSTEIN.radius,
        licq: null,
        strictComplementarity: isSmooth,
        // A line has only two sides, and both were read.
        noDescentBranch: isSmooth || reading.x.length <= 1 ? isBalanced : null,
        secondOrder: null,
      },
      refusal: undefined,
      doubts: isBalanced
        ? []
        : [
            `This is the best choice found, but the slopes around it do not show it to be optimal (residual ${brief(stationarity, 2)}).`,
          ],
    };
  }

  shadowPrices({ sample, frame: { units }, balance }: ImplicitPlan): ShadowPrice[] {
    const { game } = this.context;
    const { rows } = compiled(game)(this.leader);
    const named = group(
      indices(rows.length).filter((r) => rows[r].constraint.name !== undefined),
      (r) => rows[r].constraint,
    );
    if (named.size === 0 || balance().residual > GOLDSTEIN.residual) return [];
    const { responses } = this.on(sample);
    return [...named].map(([constraint, own]) => {
      const parts = own.flatMap((r) =>
        balance().shares.map(({ reading, weights }) => ({
          price: (-this.leader.sense * rows[r].sign * weights[1 + r] * units[0]) / units[1 + r],
          states: () => responses.worstStates(reading.solution.x, r),
        })),
      );
      const value = sum(parts.map(({ price }) => price));
      if (!constraint.expr.random) return { constraint, value };
      const none: Float64Array = layoutOf(game, sample).probabilities.map(() => 0);
      return {
        constraint,
        value,
        byState: parts.reduce((all, { price, states }) => plusMultiple(all, states(), price), none),
      };
    });
  }

  private reducedOn(
    sample: Sample,
    frame: Frame,
  ): { problem: PiecewiseProblem<Response>; readingOf: (solution: ComplementaritySolution) => Response } {
    const choices = this.on(sample);
    const { problem, readingOf } = reduced(choices, frame);
    const favoured = ({ solution }: Response): Response =>
      readingOf(favouredResponse(choices.responses, solution, choices));
    return { problem: { ...problem, favoured }, readingOf };
  }

  /** Quasi-Newton steps follow kinks but stop at a jump, from where a search along each axis looks over the teeth. */
  private finished(sample: Sample, frame: Frame, first: Response, step: number): Plan {
    const { problem } = this.reducedOn(sample, frame);
    const onProgress = this.progress();
    let here = first;
    for (let round = 0; round < ROUNDS.most && here.x.length > 0; round++) {
      const { reading, isBlocked } = descend(problem, here, { firstStep: step, fall: ROUNDS.descent });
      here = reading;
      if (!isBlocked && largestViolation(problem, here) <= VIOLATION.met) break;
      for (const j of here.x.keys()) {
        const axis = here.x.map((_, i) => Number(i === j));
        here = lowestOnLine(problem, [here], axis, { step, onProgress });
      }
      if (!isBetter(problem, here, reading, ROUNDS.gain)) break;
    }
    const balance = balancedPoint(problem, here);
    return this.plan(sample, frame, balance.reading, balance);
  }

  private plan(sample: Sample, frame: Frame, reading: Response, known?: Balance<Response>): ImplicitPlan {
    const { responses, free, variables } = this.on(sample);
    const { problem } = this.reducedOn(sample, frame);
    if (largestViolation(problem, reading) > VIOLATION.met) throw noneFound(this);
    const far = reading.x.findIndex(
      (value, k) => Math.abs(value) > FAR_OUT && variables[free[k]][value > 0 ? 'upper' : 'lower'] === value * Infinity,
    );
    if (far >= 0) throw stillImproving(this, variables[free[far]].name);
    const { x, sizes } = reading.solution;
    const own = sizes.slice();
    free.forEach((j, k) => (own[j] = frame.sizes[k] / 4));
    return {
      ...{ problem: this, isGlobal: false, sample, frame, reading },
      point: { x: responses.withThresholds(x), objective: reading.values[0] * frame.units[0], scale: frame.units[0] },
      sizes: { variables: own },
      balance: lazily(() => known ?? balancedPoint(problem, reading, false)),
    };
  }

  /** The number of steps is not known beforehand, so the bar slows as it fills. */
  private progress(): () => void {
    let steps = 0;
    return () => this.context.onProgress({ stage: "Improving the leader's choice", fraction: ++steps / (steps + 20) });
  }
}
