import type { Sample } from '../../../sampling/sample';
import type { Certificate } from '../../../smpec/certificate';
import type { Program } from '../../../smpec/program';
import { withSimpleRoots } from '../../../smpec/simple-roots';
import { judge } from '../../../smpec/solve-exact';
import { NoAnswer } from '../../../support/errors';
import { lazily, weaklyMemoised } from '../../../support/memo';
import { best } from '../../../support/numbers';
import { quoted } from '../../../support/suggest';
import type { Verdict } from '../../best-response';
import { conditionsOf } from '../../conditions/conditions';
import { leaderProgram } from '../../conditions/leader-program';
import type { Constraint, Game, Player } from '../../model';
import type { Equilibrium, SearchOptions } from '../equilibrium';
import { bestPlan, type CheckedPlan } from './best-plan';
import { diagonalise } from './diagonalisation';
import { LeaderProblem, type Plan } from './leader-problem';
import { checkedProfile, commonPoint, equilibriaAmong, type CheckedProfile } from './several-leaders';

export interface LeadersAnswer extends Equilibrium {
  /** By leader. */
  plans: Plan[];
}

export interface LeadersOptions extends SearchOptions {
  /** The answer on another sample, which is only followed. */
  near?: LeadersAnswer;
}

const UNSETTLED =
  "The leaders' best responses to one another did not settle, so there may be no equilibrium in pure strategies. This is the nearest to one that was found.";
const NO_COMMON_RESPONSE =
  "The followers have several responses, and none that was found meets every leader's constraints.";

const judged = weaklyMemoised((plan: Plan) => judge(plan.problem.program, plan));

export function solveLeaders(game: Game, sample: Sample, { near, ...options }: LeadersOptions): LeadersAnswer {
  const start = near?.x ?? Float64Array.from(conditionsOf(game).variables, (variable) => variable.start);
  const problems =
    near?.plans.map(({ problem }) => problem) ??
    game.players
      .filter(({ role }) => role === 'leader')
      .map((leader) => new LeaderProblem({ game, ...options }, leader, leaderProgram(game, leader, start)));

  if (problems.length === 1 && !near) return ofOneLeader(bestPlan(problems[0], sample, start), start.length);
  if (!near) {
    const [first, ...others] = equilibriaAmong(problems, sample, start);
    return { ...ofSeveral(first.x, first.plans, () => first), otherEquilibria: others.map(({ x }) => x) };
  }
  // Only its figures are read as a rule, so it is checked on demand. The cuts of the first sample serve it too.
  const profile = diagonalise(problems, sample, start, near.plans);
  const checked = lazily(() => checkedProfile(profile, sample));
  return ofSeveral(commonPoint(profile, sample), profile.plans, checked);
}

function ofOneLeader(plan: CheckedPlan, size: number): LeadersAnswer {
  const { isGlobal, verdicts, doubt, point, sizes } = plan;
  const own: Verdict = { gain: 0, check: isGlobal ? 'bounds' : 'search' };
  return {
    x: point.x.slice(0, size),
    sizes: sizes.variables,
    isGlobal,
    certificate: () => judged(plan).certificate,
    verdicts: () => verdicts.map((verdict) => verdict ?? own),
    shadowPrices: new Map(doubt ? [] : shadowPricesOf(plan)),
    doubts: () => (doubt ? [doubt] : doubtsOf(plan)),
    otherEquilibria: [],
    plans: [plan],
  };
}

function ofSeveral(x: Float64Array, plans: Plan[], checked: () => CheckedProfile): LeadersAnswer {
  return {
    x,
    sizes: plans[0].sizes.variables,
    isGlobal: false,
    certificate() {
      const all = plans.map((plan) => judged(plan).certificate);
      // Each leader has multipliers of its own, so only the weakest verdict is shown.
      return { ...(best(all, ({ residual }) => residual) ?? all[0]), multipliers: undefined, active: undefined };
    },
    verdicts: () => checked().verdicts,
    shadowPrices: new Map(plans.flatMap(shadowPricesOf)),
    doubts() {
      const { hasConverged, isFeasible, searched } = checked();
      if (!hasConverged) return [UNSETTLED];
      return [
        ...(isFeasible ? [] : [NO_COMMON_RESPONSE]),
        ...searched.flatMap(({ doubt }) => doubt ?? []),
        ...plans.flatMap((plan) => doubtsOf(plan).map((doubt) => `For ${quoted(plan.problem.leader.name)}: ${doubt}`)),
      ];
    },
    otherEquilibria: [],
    plans,
  };
}

function doubtsOf(plan: Plan): string[] {
  const { refusal, doubts } = judged(plan);
  if (refusal) throw new NoAnswer('limit', refusal);
  return doubts;
}

/** The certificate's multipliers serve every branch through the point, which those of one branch need not. */
function shadowPricesOf(plan: Plan): [Constraint, number][] {
  const { leader, program } = plan.problem;
  if (leader.constraints.every(({ name }) => name === undefined)) return [];
  return shadowPricesIn(judged(plan).certificate, leader, program);
}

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
