import { AFTER, BEFORE } from '../../economics/curve';
import { NoAnswer } from '../../support/errors';
import { best, clamp, dot, indices, sum } from '../../support/numbers';
import { sortOrder } from '../../support/sorted';
import type { Economy } from '../economy';
import { Candidates, hasEarlierRows, Lineups, type Lineup } from '../entry/lineup';
import { hasRegularDemand } from '../clearing/regularity';
import { firmsOf } from '../model';
import type { Profile } from '../profile';
import { accountsOf } from '../figures/accounts';
import type { Aim } from './aims';
import { jointOptimumWithBuilding } from './joint-capacity';
import { profitsAtPrices } from './shadow-profits';

export interface Solved {
  economy: Economy;
  profile: Profile;
}

interface Trial extends Solved {
  lineup: Lineup;
  /** Benefit less all costs. */
  value: number;
  benefit: number;
}

/** No lineup is worth more than `base`, plus the gain of each firm in it. */
interface Ceiling {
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
export function jointOptimumWithEntry(whole: Economy, aim: Aim, guess: Economy): Solved {
  return new JointEntry(whole, aim).search(guess);
}

/**
 * Branch and bound on lineups. At any shadow prices, no lineup is worth more than the best of benefit less output at
 * those prices, plus what each firm in it could earn there; every lineup that is solved gives such prices.
 */
class JointEntry {
  private readonly candidates: Candidates;
  private readonly ceilings: Ceiling[] = [];
  private readonly tried = new Set<string>();
  private leading: Trial | undefined;

  constructor(
    private readonly whole: Economy,
    private readonly aim: Aim,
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
    this.solve(candidates.lineupIn(guess.market));
    if (this.ceilings.length === 0) this.solve(candidates.counts);
    const open = [Lineups.upTo(candidates.counts)];
    for (let nodes = 0, lineups = open.pop(); lineups; lineups = open.pop()) {
      if (++nodes > MOST_NODES || this.tried.size > mostTrials)
        throw new NoAnswer(
          'limit',
          'So many firms may stay out that the search for the best ones to keep did not finish.',
        );
      open.push(...this.branches(lineups));
    }
    if (this.leading) return this.leading;
    throw new NoAnswer('unbounded', 'No firm would be kept in, and without any the price has no finite value.');
  }

  /** What is left to search of some lineups, the more promising half last. */
  private branches(lineups: Lineups): Lineups[] {
    if (!lineups.tighten() || this.isRuledOut(lineups)) return [];
    const { fewest, most, fewestInAll, mostInAll } = lineups;
    const order = this.tightest(lineups)?.order ?? indices(most.length);
    const trial = lineups.filled(order, Math.floor((fewestInAll + mostInAll) / 2));
    this.solve(trial);
    if (lineups.isSingle || this.isRuledOut(lineups)) return [];
    const open = indices(most.length).filter((k) => fewest[k] < most[k]);
    const after = this.tightest(lineups);
    const favourite = after ? bestWithin(after, lineups) : trial;
    const disputed = open.filter((k) => favourite[k] !== trial[k]);
    const chosen = best(disputed.length > 0 ? disputed : open, (k) => Math.abs(after?.gains[k] ?? 0)) ?? open[0];
    const halves = fewestInAll < mostInAll ? lineups.halvedBySize() : lineups.halvedBy(chosen);
    const [lower, upper] = halves.map((half) => (half.tighten() ? this.ceilingOn(half) : -Infinity));
    return lower > upper ? halves.reverse() : halves;
  }

  private isRuledOut(lineups: Lineups): boolean {
    const { leading } = this;
    return leading !== undefined && this.ceilingOn(lineups) <= leading.value + slackOf(leading);
  }

  private ceilingOn(lineups: Lineups): number {
    const ceiling = this.tightest(lineups);
    return ceiling ? heightOn(ceiling, lineups) : Infinity;
  }

  private tightest(lineups: Lineups): Ceiling | undefined {
    return best(this.ceilings, (ceiling) => -heightOn(ceiling, lineups));
  }

  private solve(lineup: Lineup): void {
    const { whole, aim, candidates, tried, leading } = this;
    if (tried.has(lineup.join())) return;
    tried.add(lineup.join());
    const economy = whole.among(candidates.countsOf(lineup));
    const isEmpty = economy.market.plants.every(({ count }) => count === 0);
    if (isEmpty && economy.industries.some((industry) => !Number.isFinite(industry.price(0)))) return;
    const profile = jointOptimumWithBuilding(economy, aim);
    const { spending, taxRevenue, producerSurplus } = accountsOf(economy, profile);
    const benefit = dot(
      profile.totals.map((total, state) => aim.benefit(whole.industries[state], 0, whole.reach).at(total).value),
      whole.probabilities,
    );
    const trial = { economy, profile, lineup, benefit, value: benefit - (spending - taxRevenue - producerSurplus) };
    const lead = leading ? trial.value - leading.value : Infinity;
    if (!leading || lead > slackOf(leading) || (lead >= -slackOf(leading) && hasEarlierRows(lineup, leading.lineup)))
      this.leading = trial;
    const ceiling = this.ceilingFromPrices(trial) ?? this.ceilingFromEveryone(trial);
    if (ceiling) this.ceilings.push({ ...ceiling, order: sortOrder(ceiling.gains.map((gain) => -gain)) });
  }

  /** Nothing where benefit less output at the shadow price might peak at another total too. */
  private ceilingFromPrices({ profile, benefit }: Trial): Omit<Ceiling, 'order'> | undefined {
    const { whole, aim, candidates } = this;
    const { industries, probabilities, reach, market } = whole;
    const prices = profile.totals.map((total, state) => {
      const [after, before] = ([AFTER, BEFORE] as const).map(
        (side) => aim.marginal(industries[state], total, side).value,
      );
      const last = profile.producers[state].at(0)?.cost.marginalCost(profile.outputs[state][0], BEFORE) ?? after;
      return industries[state].isKink(total) ? clamp(last, after, before) : after;
    });
    const hasOnePeak = industries.every(
      (industry, state) => aim.isConcave(industry) || hasRegularDemand(industry, prices[state], reach),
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
  private ceilingFromEveryone({ lineup, value }: Trial): Omit<Ceiling, 'order'> | undefined {
    const { whole, candidates } = this;
    if (hasEarlierRows(candidates.counts, lineup)) return undefined;
    const fixedCosts = candidates.firms.map(({ plants }) =>
      sum(whole.states.map((state) => state.probability * sum(plants.map((plant) => state.plants[plant].fixed)))),
    );
    return { base: value + dot(fixedCosts, lineup), gains: fixedCosts.map((cost) => -cost) };
  }
}

function slackOf({ benefit, value }: Trial): number {
  return GAP * (Math.abs(benefit) + Math.abs(benefit - value));
}

/** The lineup on which a ceiling is highest. */
function bestWithin({ gains, order }: Ceiling, lineups: Lineups): number[] {
  const { fewest, most, fewestInAll, mostInAll } = lineups;
  return lineups.filled(
    order,
    clamp(sum(gains.map((gain, k) => (gain > 0 ? most[k] : fewest[k]))), fewestInAll, mostInAll),
  );
}

function heightOn(ceiling: Ceiling, lineups: Lineups): number {
  return ceiling.base + dot(ceiling.gains, bestWithin(ceiling, lineups));
}
