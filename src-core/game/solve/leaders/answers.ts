import type { Sample } from '../../../sampling/sample';
import type { Certificate } from '../../../smpec/certificate';
import { NoAnswer } from '../../../support/errors';
import { lazily } from '../../../support/memo';
import { best } from '../../../support/numbers';
import { quoted } from '../../../support/suggest';
import type { Verdict } from '../../best-response';
import { conditionsOf } from '../../conditions/conditions';
import { leaderProgram } from '../../conditions/leader-program';
import type { Game, Player } from '../../model';
import { carriedOver } from '../../states/carried-over';
import { layoutOf } from '../../states/points';
import type { Equilibrium } from '../equilibrium';
import { bestPlan, checkedPlan, type CheckedPlan } from './best-plan';
import { diagonalise } from './diagonalisation';
import { ImplicitProblem } from './implicit-problem';
import { LeaderProblem } from './leader-problem';
import type { Context, Plan, Problem, ShadowPrice } from './problem';
import { checkedProfile, commonPoint, equilibriaAmong, type CheckedProfile } from './several-leaders';

export interface LeadersAnswer extends Equilibrium {
  /** By leader, where another sample's answer can follow them. */
  plans?: Plan[];
}

export interface LeadersOptions extends Omit<Context, 'game'> {
  /** The answer on another sample, which is only followed. */
  near?: Pick<LeadersAnswer, 'x' | 'layout' | 'plans'>;
}

const UNSETTLED =
  "The leaders' best responses to one another did not settle, so there may be no equilibrium in pure strategies. This is the nearest to one that was found.";
const NO_COMMON_RESPONSE =
  "The followers have several responses, and none that was found meets every leader's constraints.";

export function leadersOf({ players }: Game): Player[] {
  return players.filter(({ role }) => role === 'leader');
}

/** The rules' own start, or the answer on another sample. */
export function startOn(game: Game, sample: Sample, near?: Pick<Equilibrium, 'x' | 'layout'>): Float64Array {
  const [{ variables }, layout] = [conditionsOf(game), layoutOf(game, sample)];
  return near?.layout
    ? carriedOver(near.x, near.layout, layout)
    : (near?.x ?? layout.filled((j) => variables[j].start));
}

/** For a game without recourse. */
export function byExactMethod(game: Game, sample: Sample, { near, ...options }: LeadersOptions): LeadersAnswer {
  const start = startOn(game, sample, near);
  return answerTo(
    game,
    sample,
    start,
    near?.plans,
    (leader) => new LeaderProblem({ game, ...options }, leader, leaderProgram(game, leader, start)),
  );
}

export function byImplicitProgramming(game: Game, sample: Sample, { near, ...options }: LeadersOptions): LeadersAnswer {
  const start = startOn(game, sample, near);
  const plans = near?.plans?.every(({ problem }) => problem instanceof ImplicitProblem) ? near.plans : undefined;
  if (plans?.length !== 1)
    return answerTo(game, sample, start, plans, (leader) => new ImplicitProblem({ game, ...options }, leader));
  const plan = plans[0].problem.step(sample, start, plans[0]);
  return {
    ...ofOneLeader(
      plan,
      start.length,
      lazily(() => checkedPlan(plan, sample)),
    ),
    layout: layoutOf(game, sample),
  };
}

function answerTo(
  game: Game,
  sample: Sample,
  start: Float64Array,
  near: Plan[] | undefined,
  problemOf: (leader: Player) => Problem,
): LeadersAnswer {
  const layout = layoutOf(game, sample);
  const problems = near?.map(({ problem }) => problem) ?? leadersOf(game).map(problemOf);
  if (problems.length === 1 && !near) {
    const plan = bestPlan(problems[0], sample, start);
    return { ...ofOneLeader(plan, start.length, () => plan, plan.doubt), layout };
  }
  if (!near) {
    const [first, ...others] = equilibriaAmong(problems, sample, start);
    return { ...ofSeveral(first.x, first.plans, () => first), otherEquilibria: others.map(({ x }) => x), layout };
  }
  // Only its figures are read as a rule, so it is checked on demand. The cuts of the first sample serve it too.
  const profile = diagonalise(problems, sample, start, near);
  const checked = lazily(() => checkedProfile(profile, sample));
  return { ...ofSeveral(commonPoint(profile, sample), profile.plans, checked), layout };
}

function ofOneLeader(plan: Plan, size: number, checked: () => CheckedPlan, doubt?: string): LeadersAnswer {
  const { isGlobal, point, sizes, problem } = plan;
  const own: Verdict = { gain: 0, check: isGlobal ? 'bounds' : 'search' };
  return {
    x: point.x.slice(0, size),
    sizes: sizes.variables,
    isGlobal,
    certificate: () => problem.judge(plan).certificate,
    verdicts: () => checked().verdicts.map((verdict) => verdict ?? own),
    ...byConstraint(doubt ? [] : problem.shadowPrices(plan)),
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
    certificate: () => weakestOf(plans.map((plan) => plan.problem.judge(plan).certificate)),
    verdicts: () => checked().verdicts,
    ...byConstraint(plans.flatMap((plan) => plan.problem.shadowPrices(plan))),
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
  const { refusal, doubts } = plan.problem.judge(plan);
  if (refusal) throw new NoAnswer('limit', refusal);
  return doubts;
}

export function byConstraint(prices: ShadowPrice[]): Pick<Equilibrium, 'shadowPrices' | 'shadowPricesByState'> {
  return {
    shadowPrices: new Map(prices.map(({ constraint, value }) => [constraint, value])),
    shadowPricesByState: new Map(prices.flatMap(({ constraint, byState }) => (byState ? [[constraint, byState]] : []))),
  };
}

/** Each problem has multipliers of its own, so only the weakest verdict is shown. */
export function weakestOf(all: Certificate[]): Certificate {
  return { ...(best(all, ({ residual }) => residual) ?? all[0]), multipliers: undefined, active: undefined };
}
