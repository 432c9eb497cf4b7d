import { Evaluator } from '../../../formula/evaluate';
import { isLarge } from '../../../linear/size';
import { Scaled } from '../../../optimize/scaling';
import type { Sample } from '../../../sampling/sample';
import { improves } from '../../../smpec/candidate';
import type { Certificate } from '../../../smpec/certificate';
import { functionsOf, inExpectation, type Program, type Variable } from '../../../smpec/program';
import { ProgramTask, type ProgramAnswer } from '../../../smpec/program-task';
import { withSimpleRoots } from '../../../smpec/simple-roots';
import { judge, type Judgement } from '../../../smpec/solve-exact';
import { InputError, NoAnswer, unlessInvalid, unlessNoAnswer } from '../../../support/errors';
import { lazily, weaklyMemoised } from '../../../support/memo';
import { clamp } from '../../../support/numbers';
import { bestResponseChecker } from '../../check/checker';
import { conditionsOf } from '../../conditions/conditions';
import type { Constraint, Player } from '../../model';
import { withCut, type Deviation } from './cuts';
import { implicitSearch } from './implicit';
import type { Context, Problem, ShadowPrice } from './problem';

export interface ExactPlan extends ProgramAnswer {
  problem: LeaderProblem;
}

/** Implicit programming pays where a scan can cover the leader's variables, or the followers have many times more. */
const SCANNED_VARIABLES = 3;
/** In more variables than this, descents tend to end on a plateau that the exact method's relaxation passes. */
const DESCENDED_VARIABLES = 20;
/** The exact method's share of its usual effort, after a scan, for each variable of the leader's. */
const AFTER_SCAN = 1 / 6;
/** As a share of the objective's scale. */
const SAME_LIMIT = 1e-6;
/** As a share of a constraint's scale. */
const NO_VIOLATION = 1e-7;

/** One leader's problem in a game without recourse: problem (1.1) on the followers' conditions and any cuts. */
export class LeaderProblem implements Problem {
  private readonly task: ProgramTask;
  private readonly held: Set<number>;
  private readonly implicit = lazily(() => implicitSearch(this.program));
  private readonly own = lazily(
    () => new Evaluator(functionsOf(inExpectation(this.program)).slice(0, 1 + this.leader.constraints.length)),
  );

  constructor(
    readonly context: Context,
    readonly leader: Player,
    readonly program: Program,
    readonly cuts: Deviation[] = [],
    private readonly uncut?: LeaderProblem,
  ) {
    const { game, effort, onProgress } = context;
    this.task = new ProgramTask(program, effort, onProgress);
    this.held = new Set(game.players.flatMap((own) => (own.role === 'leader' && own !== leader ? own.variables : [])));
  }

  variablesOn(): Variable[] {
    return this.context.game.variables;
  }

  placesOn(): number[] {
    return this.leader.variables;
  }

  costAt(sample: Sample, x: Float64Array): number {
    return this.own().on(sample)(x)[0];
  }

  allows(sample: Sample, x: Float64Array, { mpec, sizes, point }: ExactPlan): boolean {
    if (this.leader.constraints.length === 0) return true;
    const values = this.own().on(sample)(x);
    const { functionScales } = new Scaled(mpec, sizes, point.x);
    return values.every(
      (value, r) => r === 0 || (mpec.isEquality[r] ? Math.abs(value) : value) <= NO_VIOLATION * functionScales[r],
    );
  }

  judge(plan: ExactPlan): Judgement {
    return judged(plan);
  }

  /** The certificate's multipliers serve every branch through the point, which those of one branch need not. */
  shadowPrices(plan: ExactPlan): ShadowPrice[] {
    const { leader, program } = this;
    if (leader.constraints.every(({ name }) => name === undefined)) return [];
    return shadowPricesIn(judged(plan).certificate, leader, program).map(([constraint, value]) => ({
      constraint,
      value,
    }));
  }

  /** The same with these cuts in place of its own. */
  withCuts(cuts: Deviation[]): LeaderProblem {
    const isExtension = this.cuts.every((cut, k) => cut === cuts[k]);
    const from = isExtension ? this : (this.uncut ?? this);
    const program = cuts
      .slice(from.cuts.length)
      .reduce((own, deviation) => withCut(this.context.game, own, deviation), from.program);
    return new LeaderProblem(this.context, this.leader, program, cuts, this.uncut ?? this);
  }

  /**
   * The best that can be found. Implicit programming sees one response to each choice, so in a small game the exact method
   * searches as well: for a proof, and for other responses, which are rarer where followers are convex.
   */
  search(sample: Sample, at: Float64Array, effort = this.context.effort): ExactPlan {
    const { game, onProgress } = this.context;
    const variables = this.variablesAt(at);
    const exactly = (share: number): ExactPlan => this.solve(sample, variables, share * effort);
    const areConvex = game.players.every(({ role }, i) => role === 'leader' || bestResponseChecker(game).isConvex(i));
    const followers = game.players.filter(({ role }) => role === 'follower');
    const mayHaveSeveral = !areConvex || followers.length > 1 || game.equilibrium.length > 0;
    const isScattered = mayHaveSeveral && !isLarge(variables.length);
    const scanned = (): Float64Array | undefined =>
      this.suitsImplicitProgramming
        ? this.implicit()(sample, variables, { effort, onProgress, isScattered })
        : undefined;
    const x = this.context.isScanned && areConvex ? conditionsOf(game).complete(at, sample) : scanned();
    // A search of the whole line has seen every peak, and a sole convex follower has no other response.
    if (x && this.context.isScanned && !mayHaveSeveral && this.leader.variables.length === 1) {
      const proved = unlessStuck(() => this.plan(this.task.withVariables(this.variablesAt(x), effort).prove(sample)));
      if (proved?.point.isExact) return proved;
    }
    const first = x && unlessStuck(() => this.descend(sample, x));
    if (!first) return exactly(1);
    const isEnough = isLarge(variables.length) && effort <= 1 && this.leader.variables.length <= DESCENDED_VARIABLES;
    if (isEnough || (effort === 0 && first.point.isExact)) return first;
    const share = areConvex && first.point.isExact ? Math.min(1, AFTER_SCAN * this.leader.variables.length) : 1;
    const second = unlessStuck(() => exactly(share));
    if (!second) return first;
    // A descent that ends far out takes its sizes from there, and so cannot tell that the best is only approached.
    const { isUnattained, objective, scale } = second.point;
    const isSameLimit = isUnattained && Math.abs(objective - first.point.objective) <= SAME_LIMIT * scale;
    return second.isGlobal || isSameLimit || improves(second.point, first.point) ? second : first;
  }

  startAgainst(_: Sample, x: Float64Array): Float64Array {
    return x.map((value, j) => (this.held.has(j) ? value : this.program.variables[j].start));
  }

  /** The local optimum next to a point that meets the conditions. */
  descend(sample: Sample, at: Float64Array): ExactPlan {
    return this.plan(this.task.withVariables(this.variablesAt(at)).descend(sample));
  }

  /** The best response to the leader's own choices in the point. */
  respond(sample: Sample, at: Float64Array): ExactPlan {
    return this.solve(sample, this.variablesAt(at, this.leader.variables), this.context.effort);
  }

  step(sample: Sample, at: Float64Array, near?: ExactPlan): ExactPlan {
    const followed = (own: ExactPlan): ExactPlan =>
      this.plan(this.task.withVariables(this.variablesAt(at)).follow(sample, own));
    // In a large game a change of branch costs more than a descent.
    const isFollowed = near?.problem === this && !(this.suitsImplicitProgramming && isLarge(at.length));
    return (isFollowed ? unlessStuck(() => followed(near)) : undefined) ?? this.search(sample, at, 0);
  }

  private get suitsImplicitProgramming(): boolean {
    const [own, pairs] = [this.leader.variables.length, this.program.pairs.length];
    return own <= Math.max(SCANNED_VARIABLES, 2 * Math.sqrt(pairs));
  }

  private solve(sample: Sample, variables: Variable[], effort: number): ExactPlan {
    const answer = unlessInvalid(() => this.task.withVariables(variables, effort).solve(sample));
    if (!(answer instanceof InputError)) return this.plan(answer);
    // The exact method names a formula without a value by its place in a program.
    const [{ path, message }] = answer.problems;
    const { leader, program, context } = this;
    const place = Number(path[1]);
    const paired = path[0] === 'equilibrium' ? context.game.variables.at(program.pairs[place]?.variable) : undefined;
    const { line } = (path[0] === 'constraints' ? leader.constraints.at(place) : paired) ?? leader;
    const what = path[0] === 'objective' ? 'Its objective' : paired ? `The condition of ${paired.name}` : 'This';
    throw InputError.at(['model', line - 1], message.replace(/^This/, what));
  }

  private plan(answer: ProgramAnswer): ExactPlan {
    return { ...answer, problem: this };
  }

  private variablesAt(at: Float64Array, alsoHeld: number[] = []): Variable[] {
    const held = new Set([...this.held, ...alsoHeld]);
    return this.program.variables.map((variable, j) => {
      if (held.has(j)) return { ...variable, lower: at[j], upper: at[j], start: at[j] };
      return j < at.length ? { ...variable, start: clamp(at[j], variable.lower, variable.upper) } : variable;
    });
  }
}

/** Nothing where a search ends without a finding. That a problem is infeasible or unbounded is one. */
function unlessStuck(search: () => ExactPlan): ExactPlan | undefined {
  const found = unlessNoAnswer(search);
  if (!(found instanceof NoAnswer)) return found;
  if (found.status === 'limit') return undefined;
  throw found;
}

const judged = weaklyMemoised((plan: ExactPlan) => judge(plan.problem.program, plan));

export function shadowPricesIn(
  { multipliers, stationarity }: Certificate,
  leader: Player,
  program: Program,
): [Constraint, number][] {
  if (!multipliers || stationarity === 'none') return [];
  const simple = withSimpleRoots(program).constraints;
  return leader.constraints.flatMap((constraint, i): [Constraint, number][] => {
    // The multiplier of a constraint that lost a repeated factor belongs to another right side.
    if (simple[i].expr !== program.constraints[i].expr) return [];
    const multiplier = constraint.relation === '=' ? multipliers.beta[i] : multipliers.alpha[i];
    return [[constraint, (constraint.relation === '>=' ? 1 : -1) * leader.sense * multiplier + 0]];
  });
}
