import type { Sample } from '../../../sampling/sample';
import { NoAnswer, unlessNoAnswer } from '../../../support/errors';
import { best, sum } from '../../../support/numbers';
import type { Verdict } from '../../best-response';
import { bestResponseChecker } from '../../check/checker';
import { bestPlan, isConfirmed, type CheckedPlan } from './best-plan';
import { diagonalise, noBestResponse, type Profile } from './diagonalisation';
import type { Plan, Problem } from './problem';
import { spreadPoints } from './spread';

/** A profile at which each leader's whole problem was searched once more. */
export interface CheckedProfile extends Profile {
  /** By player. */
  verdicts: Verdict[];
  /** By leader: the best that the search found. */
  searched: CheckedPlan[];
  /** The Nikaido–Isoda gap, with each leader's gain as a share of its objective's scale. */
  gap: number;
  /** Whether the response in `x` meets every leader's constraints. */
  isFeasible: boolean;
}

/** As a share of the objective's scale: a gain that rounding in the other leaders' choices can explain. */
const NO_GAIN = 1e-8;
const ROUNDING = 1e-13;
/** How often a leader's deviation is taken as a new start. */
const MOST_DEVIATIONS = 5;
/** Further starts: once an equilibrium is known, and until then. */
const STARTS = { forOthers: 2, forAny: 6 };
/** In natural sizes: choices that differ by less are the same. */
const SAME = 1e-4;
/** A sample's own kinks move a best choice by up to this many times the probability of a state, and its value by the square. */
const BLUR = 4;

/** The equilibria that were found, first that from the given start. Without any, the profile nearest to one. */
export function equilibriaAmong(given: Problem[], sample: Sample, start: Float64Array): CheckedProfile[] {
  const { effort } = given[0].context;
  const moving = given.flatMap((problem) => problem.placesOn(sample));
  const checked: CheckedProfile[] = [];
  /** With the cuts that earlier checks have added. */
  const problems = (): Problem[] => checked.at(-1)?.searched.map(({ problem }) => problem) ?? given;

  function isSame({ x: known, plans }: Profile, x: Float64Array, among: Iterable<number>): boolean {
    const [sizes, same] = [plans[0].sizes.variables, Math.max(SAME, BLUR * (plans[0].resolution ?? 0))];
    return [...among].every((j) => Math.abs(known[j] - x[j]) <= same * Math.max(sizes[j], Math.abs(known[j])));
  }
  const isKnown = (x: Float64Array): boolean => checked.some((own) => isEquilibrium(own) && isSame(own, x, moving));
  const isNew = ({ x }: Profile): boolean => !isKnown(x) && !checked.some((own) => isSame(own, x, x.keys()));

  function searchFrom(from: Float64Array): void {
    let profile = diagonalise(problems(), sample, from, [], isKnown);
    for (let deviations = 0; isNew(profile); deviations++) {
      const own = checkedProfile(profile, sample);
      checked.push(own);
      if (isEquilibrium(own) || deviations === MOST_DEVIATIONS) return;
      const keenest = best(own.searched, (plan) => relativeGain(plan, own.x, sample)) ?? own.searched[0];
      profile = diagonalise(problems(), sample, keenest.point.x.slice(0, start.length), own.searched, isKnown);
    }
  }

  const failure = unlessNoAnswer(() => searchFrom(start));
  const sizes = checked.at(0)?.plans[0].sizes.variables ?? start.map(() => 1);
  const count = Math.ceil(effort * (checked.some(isEquilibrium) ? STARTS.forOthers : STARTS.forAny));
  for (const from of spreadPoints(given[0].variablesOn(sample), moving, start, sizes, count))
    unlessNoAnswer(() => searchFrom(from));

  const equilibria = checked.filter(isEquilibrium);
  if (equilibria.length > 0) return equilibria;
  const sound = checked.filter(({ isFeasible }) => isFeasible);
  const nearest = best(sound.length > 0 ? sound : checked, ({ gap }) => -gap) ?? checked.at(0);
  if (nearest) return [nearest];
  throw failure as NoAnswer;
}

export function isEquilibrium({ hasConverged, isFeasible, gap, verdicts }: CheckedProfile): boolean {
  return hasConverged && isFeasible && gap === 0 && isConfirmed(verdicts);
}

export function checkedProfile(profile: Profile, sample: Sample): CheckedProfile {
  const { plans } = profile;
  const { game } = plans[0].problem.context;
  const searched = plans.map(({ problem }) => {
    // A leader that has strayed on to a plateau would not find its way back from there.
    const plan = unlessNoAnswer(() => bestPlan(problem, sample, problem.startAgainst(sample, profile.x)));
    if (plan instanceof NoAnswer) throw noBestResponse(problem, plan);
    return plan;
  });
  const x = commonPoint(profile, sample);
  const verdicts = bestResponseChecker(game).verdicts(sample, x, plans[0].sizes.variables);
  let gap = 0;
  searched.forEach((found, k) => {
    // The local optimum counts too, but where cuts were needed it may rest on a response that a follower would leave.
    const rivals = found.problem === plans[k].problem ? [found, plans[k]] : [found];
    const plan = best(rivals, ({ point }) => -point.objective) ?? found;
    const share = isConfirmed(found.verdicts) ? relativeGain(plan, x, sample) : 0;
    gap += share;
    verdicts[game.players.indexOf(found.problem.leader)] = {
      gain: share * plan.point.scale,
      deviation: share > 0 ? plan.point.x : undefined,
      check: found.isGlobal ? 'bounds' : 'search',
    };
  });
  const isFeasible = plans.every((plan) => plan.problem.allows(sample, x, plan));
  return { ...profile, x, verdicts: verdicts.filter((own) => own !== undefined), searched, gap, isFeasible };
}

/** Of several responses each leader counts on its own best, but only one can happen: that which leaves least to gain. */
export function commonPoint({ x, plans, hasConverged }: Profile, sample: Sample): Float64Array {
  const points = hasConverged ? plans.map(({ point }) => point.x.slice(0, x.length)).reverse() : [x];
  const allowed = points.filter((own) => plans.every((plan) => plan.problem.allows(sample, own, plan)));
  return best(allowed, (own) => -sum(plans.map((plan) => relativeGain(plan, own, sample)))) ?? x;
}

function relativeGain({ problem, point, resolution = 0 }: Plan, x: Float64Array, sample: Sample): number {
  const [here, there] = [x, point.x].map((own) => problem.costAt(sample, own));
  const share = (here - there) / point.scale;
  return share <= Math.max(NO_GAIN, (BLUR * resolution) ** 2) + ROUNDING * Math.abs(here / point.scale) ? 0 : share;
}
