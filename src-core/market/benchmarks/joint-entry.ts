import { AFTER, BEFORE } from '../../economics/curve';
import { NoAnswer } from '../../support/errors';
import { best, clamp, dot, indices, sum } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import type { Economy } from '../economy';
import { Candidates, hasEarlierRows, ConfigurationSet, type EntryConfiguration } from '../entry/configuration';
import { hasRegularDemand } from '../clearing/regularity';
import { firmsOf } from '../model';
import type { Profile } from '../profile';
import { accountsOf } from '../figures/accounts';
import type { JointObjective } from './objectives';
import { jointOptimumWithBuilding } from './joint-capacity';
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

/** No lineup is worth more than `base`, plus the gain of each firm in it. */
interface DualBound {
  base: number;
  gains: number[];
  /** The candidates by falling gain. */
  order: number[];
}

/** Lineups within this share of the money involved are worth the same. */
const GAP = 1e-11;
/** Lineups solved in full: as many as come to this many states and plants, within these limits. */
const TRIALS = { work: 2 ** 22, fewest: 24, most: 1500 };
const MOST_NODES = 20_000;

/** The best use of the plants, with the best choice of who is in. `guess` is an economy with a likely choice. */
export function jointOptimumWithEntry(whole: Economy, objective: JointObjective, guess: Economy): Solved {
  return new JointEntry(whole, objective).search(guess);
}

/**
 * Branch and bound on lineups. At any shadow prices, no lineup is worth more than the best of benefit less output at
 * those prices, plus what each firm in it could earn there; every lineup that is solved gives such prices.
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

  /** What is left to search of some lineups, the more promising half last. */
  private branches(set: ConfigurationSet): ConfigurationSet[] {
    if (!set.tighten() || this.isRuledOut(set)) return [];
    const { fewest, most, fewestInAll, mostInAll } = set;
    const order = this.tightest(set)?.order ?? indices(most.length);
    const trial = set.filled(order, Math.floor((fewestInAll + mostInAll) / 2));
    this.solve(trial);
    if (set.isSingle || this.isRuledOut(set)) return [];
    const open = indices(most.length).filter((k) => fewest[k] < most[k]);
    const after = this.tightest(set);
    const favourite = after ? bestWithin(after, set) : trial;
    const disputed = open.filter((k) => favourite[k] !== trial[k]);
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
    return bound ? heightOn(bound, set) : Infinity;
  }

  private tightest(set: ConfigurationSet): DualBound | undefined {
    return best(this.bounds, (bound) => -heightOn(bound, set));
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
    const benefit = dot(
      profile.totals.map((total, state) => objective.benefit(whole.industries[state], 0, whole.reach).at(total).value),
      whole.probabilities,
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
    const { industries, probabilities, reach, market } = whole;
    const prices = profile.totals.map((total, state) => {
      const [after, before] = ([AFTER, BEFORE] as const).map(
        (side) => objective.marginal(industries[state], total, side).value,
      );
      const last = profile.producers[state].at(0)?.cost.marginalCost(profile.outputs[state][0], BEFORE) ?? after;
      return industries[state].isKink(total) ? clamp(last, after, before) : after;
    });
    const hasOnePeak = industries.every(
      (industry, state) => objective.isConcave(industry) || hasRegularDemand(industry, prices[state], reach),
    );
    if (!hasOnePeak) return undefined;
    const profits = profitsAtPrices(whole, prices, reach);
    const firms = firmsOf(market);
    const certain = sum(
      firms.map(({ mayStayOut, plants }, k) => (mayStayOut ? 0 : market.plants[plants[0]].count * profits[k])),
    );
    const base =
      benefit -
      dot(
        prices.map((price, state) => price * profile.totals[state]),
        probabilities,
      ) +
      certain;
    const places = new Map(firms.map((firm, k) => [firm, k]));
    const gains = candidates.firms.map((firm) => profits[places.get(firm) ?? NaN]);
    return Number.isFinite(base + sum(gains)) ? { base, gains } : undefined;
  }

  /** With everyone in, a lineup can do better only by the fixed costs that it saves. */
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

/** The lineup on which a ceiling is highest. */
function bestWithin({ gains, order }: DualBound, set: ConfigurationSet): number[] {
  const { fewest, most, fewestInAll, mostInAll } = set;
  return set.filled(
    order,
    clamp(sum(gains.map((gain, k) => (gain > 0 ? most[k] : fewest[k]))), fewestInAll, mostInAll),
  );
}

function heightOn(bound: DualBound, set: ConfigurationSet): number {
  return bound.base + dot(bound.gains, bestWithin(bound, set));
}
