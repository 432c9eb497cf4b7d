import { AFTER, BEFORE } from '../../economics/curve';
import { NoAnswer } from '../../support/errors';
import { best, clamp, dot, indices, sum } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import { hasRegularDemand } from '../clearing/regularity';
import type { Economy } from '../economy';
import { Candidates, ConfigurationSet, hasEarlierRows, type EntryConfiguration } from '../entry/configuration';
import { accountsOf } from '../figures/accounts';
import { firmsOf } from '../model';
import type { Profile } from '../profile';
import { jointOptimumWithBuilding } from './joint-capacity';
import type { JointObjective } from './objectives';
import { profitsAtPrices } from './shadow-profits';

export interface Solved {
  economy: Economy;
  profile: Profile;
}

interface Trial extends Solved {
  entrants: EntryConfiguration;
  /** Benefit less all costs. */
  value: number;
  benefit: number;
}

/** A Lagrangian bound: no configuration is worth more than `base`, plus the gain of each firm in it. */
interface DualBound {
  base: number;
  gains: number[];
  /** The candidates by falling gain. */
  order: number[];
}

/** Configurations within this share of the money involved are worth the same. */
const GAP = 1e-11;
/** Configurations solved in full: as many as come to this many states and plants, within these limits. */
const TRIALS = { work: 2 ** 22, fewest: 24, most: 1500 };
const MOST_NODES = 20_000;

/** The best use of the plants, with the best choice of who is in. `guess` is an economy with a likely choice. */
export function jointOptimumWithEntry(whole: Economy, objective: JointObjective, guess: Economy): Solved {
  return new JointEntry(whole, objective).search(guess);
}

/**
 * Branch and bound on configurations. At any shadow prices, no configuration is worth more than the best of benefit less output at
 * those prices, plus what each firm in it could earn there; every configuration that is solved gives such prices.
 */
class JointEntry {
  private readonly candidates: Candidates;
  private readonly bounds: DualBound[] = [];
  private readonly tried = new Set<string>();
  private incumbent: Trial | undefined;

  constructor(
    private readonly whole: Economy,
    private readonly objective: JointObjective,
  ) {
    this.candidates = new Candidates(whole.market, firmsOf(whole.market));
  }

  search(guess: Economy): Solved {
    const { candidates, whole } = this;
    const mostTrials = clamp(
      TRIALS.work / (whole.states.length * whole.market.plants.length),
      TRIALS.fewest,
      TRIALS.most,
    );
    this.solve(candidates.entrantsIn(guess.market));
    if (this.bounds.length === 0) this.solve(candidates.counts);
    const open = [ConfigurationSet.upTo(candidates.counts)];
    for (let nodes = 0, set = open.pop(); set; set = open.pop()) {
      if (++nodes > MOST_NODES || this.tried.size > mostTrials)
        throw new NoAnswer(
          'limit',
          'So many firms may stay out that the search for the best ones to keep did not finish.',
        );
      open.push(...this.branches(set));
    }
    if (this.incumbent) return this.incumbent;
    throw new NoAnswer('unbounded', 'No firm would be kept in, and without any the price has no finite value.');
  }

  /** What is left to search of some configurations, the half with the higher bound last. */
  private branches(set: ConfigurationSet): ConfigurationSet[] {
    if (!set.tighten() || this.isRuledOut(set)) return [];
    const { fewest, most, fewestInAll, mostInAll } = set;
    const order = this.tightest(set)?.order ?? indices(most.length);
    const trial = set.filled(order, Math.floor((fewestInAll + mostInAll) / 2));
    this.solve(trial);
    if (set.isSingle || this.isRuledOut(set)) return [];
    const open = indices(most.length).filter((k) => fewest[k] < most[k]);
    const after = this.tightest(set);
    const maximiser = after ? bestWithin(after, set) : trial;
    const disputed = open.filter((k) => maximiser[k] !== trial[k]);
    const chosen = best(disputed.length > 0 ? disputed : open, (k) => Math.abs(after?.gains[k] ?? 0)) ?? open[0];
    const halves = fewestInAll < mostInAll ? set.halvedBySize() : set.halvedBy(chosen);
    const [lower, upper] = halves.map((half) => (half.tighten() ? this.upperBoundOn(half) : -Infinity));
    return lower > upper ? halves.reverse() : halves;
  }

  private isRuledOut(set: ConfigurationSet): boolean {
    const { incumbent } = this;
    return incumbent !== undefined && this.upperBoundOn(set) <= incumbent.value + slackOf(incumbent);
  }

  private upperBoundOn(set: ConfigurationSet): number {
    const bound = this.tightest(set);
    return bound ? valueOn(bound, set) : Infinity;
  }

  private tightest(set: ConfigurationSet): DualBound | undefined {
    return best(this.bounds, (bound) => -valueOn(bound, set));
  }

  private solve(entrants: EntryConfiguration): void {
    const { whole, objective, candidates, tried, incumbent } = this;
    if (tried.has(entrants.join())) return;
    tried.add(entrants.join());
    const economy = whole.among(candidates.countsOf(entrants));
    const isEmpty = economy.market.plants.every(({ count }) => count === 0);
    if (isEmpty && economy.industries.some((industry) => !Number.isFinite(industry.price(0)))) return;
    const profile = jointOptimumWithBuilding(economy, objective);
    const { spending, taxRevenue, producerSurplus } = accountsOf(economy, profile);
    const benefit = whole.expected(
      (k) => objective.benefit(whole.industries[k], 0, whole.reach).at(profile.totals[k]).value,
    );
    const trial = { economy, profile, entrants, benefit, value: benefit - (spending - taxRevenue - producerSurplus) };
    const lead = incumbent ? trial.value - incumbent.value : Infinity;
    if (
      !incumbent ||
      lead > slackOf(incumbent) ||
      (lead >= -slackOf(incumbent) && hasEarlierRows(entrants, incumbent.entrants))
    )
      this.incumbent = trial;
    const bound = this.boundFromPrices(trial) ?? this.boundFromEveryone(trial);
    if (bound) this.bounds.push({ ...bound, order: sortOrder(bound.gains.map((gain) => -gain)) });
  }

  /** Nothing where benefit less output at the shadow price might peak at another total too. */
  private boundFromPrices({ profile, benefit }: Trial): Omit<DualBound, 'order'> | undefined {
    const { whole, objective, candidates } = this;
    const { industries, reach, market } = whole;
    const prices = profile.totals.map((total, state) => {
      const [after, before] = ([AFTER, BEFORE] as const).map(
        (side) => objective.marginal(industries[state], total, side).value,
      );
      const last = profile.producers[state].at(0)?.cost.marginalCost(profile.outputs[state][0], BEFORE) ?? after;
      return industries[state].isKink(total) ? clamp(last, after, before) : after;
    });
    const hasOnePeak = industries.every(
      (industry, state) =>
        objective.isConcave(industry) ||
        (hasRegularDemand(industry, prices[state], reach) && objective.keepsOnePeak(industry, reach)),
    );
    if (!hasOnePeak) return undefined;
    const profits = profitsAtPrices(whole, prices, reach);
    const firms = firmsOf(market);
    const certain = sum(
      firms.map(({ mayStayOut, plants }, k) => (mayStayOut ? 0 : market.plants[plants[0]].count * profits[k])),
    );
    const base = benefit - whole.expected((state) => prices[state] * profile.totals[state]) + certain;
    const places = new Map(firms.map((firm, k) => [firm, k]));
    const gains = candidates.firms.map((firm) => profits[places.get(firm) ?? NaN]);
    return Number.isFinite(base + sum(gains)) ? { base, gains } : undefined;
  }

  /** With everyone in, a configuration can do better only by the fixed costs that it saves. */
  private boundFromEveryone({ entrants, value }: Trial): Omit<DualBound, 'order'> | undefined {
    const { whole, candidates } = this;
    if (hasEarlierRows(candidates.counts, entrants)) return undefined;
    const fixedCosts = candidates.firms.map(({ plants }) =>
      sum(whole.states.map((state) => state.probability * sum(plants.map((plant) => state.plants[plant].fixed)))),
    );
    return { base: value + dot(fixedCosts, entrants), gains: fixedCosts.map((cost) => -cost) };
  }
}

function slackOf({ benefit, value }: Trial): number {
  return GAP * (Math.abs(benefit) + Math.abs(benefit - value));
}

/** The configuration on which a bound is highest. */
function bestWithin({ gains, order }: DualBound, set: ConfigurationSet): number[] {
  const { fewest, most, fewestInAll, mostInAll } = set;
  return set.filled(
    order,
    clamp(sum(gains.map((gain, k) => (gain > 0 ? most[k] : fewest[k]))), fewestInAll, mostInAll),
  );
}

function valueOn(bound: DualBound, set: ConfigurationSet): number {
  return bound.base + dot(bound.gains, bestWithin(bound, set));
}
