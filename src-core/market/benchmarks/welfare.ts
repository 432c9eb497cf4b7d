import { atCarbonPrice } from '../../economics/carbon';
import { netPrice, NO_TAX } from '../../economics/tax';
import { underCap } from '../../outcome/cap';
import { carbonTotals, carbonWelfare } from '../../outcome/emissions';
import type { CarbonTotals } from '../../outcome/outcome';
import { unlessRefused } from '../../support/errors';
import { memoised, weaklyMemoised } from '../../support/memo';
import { difference, finiteOrNull } from '../../support/numbers';
import { Economy } from '../economy';
import { contractedIn, firmsOf, observes, withNeutral, withoutLeaders, type Market } from '../model';
import type { Profile } from '../profile';
import type { Benchmark, Welfare } from '../result';
import { formulasOf, sampleMarket, type SampledMarket } from '../states';
import { solveCorrected } from '../surrogate';
import { accountsOf, areaBetween, consumerSurplusOf, type Accounts } from '../figures/accounts';
import { requireBalance, SLACK } from '../figures/checks';
import { revenueBeyond, SURPLUS, type JointObjective } from './objectives';
import { requirePriceTaking } from './competition';
import { cournotAllocation } from './cournot';
import { jointOptimumWithBuilding } from './joint-capacity';
import { jointOptimumWithEntry, type Solved } from './joint-entry';
import { jointOptimum } from './joint-optimum';
import { jointPlantsOf } from './joint-plants';

/** An outcome with the figures that welfare is made of. */
export interface Regime extends Solved {
  accounts: Accounts;
  consumerSurplus: number;
  carbon: Partial<CarbonTotals>;
}

export interface Unavailable {
  unavailable: string;
}

export interface Regimes {
  own: Regime;
  cournot: (Regime & { isOneOfMany?: boolean; isUnproved?: boolean }) | Unavailable;
  competition: Regime | Unavailable;
  cartel: Regime | Unavailable;
  /** The most welfare that these plants allow, without taxes or a cap, and net of the damage from emissions. */
  planner: Regime | Unavailable;
}

/** A loss below this share of the surplus that changes hands is rounding. */
const NO_LOSS = 1e-11;

/** The same firms, costs, taxes and information under other kinds of competition. A cap has its own price under each. */
export function welfareOf(economy: Economy, profile: Profile): Welfare {
  return welfareFrom(regimesOf(economy, profile));
}

export function regimesOf(economy: Economy, profile: Profile): Regimes {
  const { whole } = economy;
  const { market } = whole;
  const { carbon } = market;
  const hasEntry = firmsOf(market).some(({ mayStayOut }) => mayStayOut);
  const sampled = economy.sampled.uncorrected ?? economy.sampled;
  const solvedAt = <T extends Solved>(priced: Market, solve: (on: SampledMarket) => T): T & Regime => {
    const solved = solveCorrected(priced === sampled.market ? sampled : resampled(sampled, priced), solve);
    return { ...solved, ...regimeOf(solved, market) };
  };
  const regime = <T extends Solved>(solve: (on: SampledMarket) => T): (T & Regime) | Unavailable =>
    unlessUnavailable(() =>
      underCap(
        sampled.market,
        (priced) => solvedAt(priced, solve),
        ({ accounts }) => accounts,
        carbon?.price,
      ),
    );
  const builds = market.plants.some(({ capacityCost }) => capacityCost !== undefined);
  const managedEconomy = weaklyMemoised((on: SampledMarket) => {
    const under = managed(on.market);
    return on === economy.sampled && under === market ? whole : new Economy(on, under);
  });
  const jointPlantsIn = weaklyMemoised(jointPlantsOf);
  const joint = (objective: JointObjective, own: Economy): Solved =>
    hasEntry
      ? jointOptimumWithEntry(own, objective, economy)
      : {
          economy: own,
          profile: builds ? jointOptimumWithBuilding(own, objective) : jointOptimum(own, objective, jointPlantsIn(own)),
        };

  const mostSurplus = regime((on) => joint(SURPLUS, managedEconomy(on)));
  const isDistorted =
    market.tax.perUnit !== 0 ||
    market.tax.adValorem !== 0 ||
    carbon?.cap !== undefined ||
    carbon?.price !== carbon?.damage;
  // Price takers who pay the damage that they do maximise welfare.
  const planned = (): Regime =>
    solvedAt(atCarbonPrice(sampled.market, carbon?.damage ?? 0), (on) =>
      joint(SURPLUS, new Economy(on, { ...managed(on.market), tax: NO_TAX })),
    );
  return {
    own: regimeOf({ economy, profile }, market),
    cournot: regime((on) => cournotAllocation(on, economy)),
    competition: unlessUnavailable(() => {
      if (isRegime(mostSurplus)) requirePriceTaking(mostSurplus.economy, mostSurplus.profile);
      return mostSurplus;
    }),
    cartel: regime((on) => joint(revenueBeyond(contractedIn(market)), managedEconomy(on))),
    planner: isDistorted ? unlessUnavailable(planned) : mostSurplus,
  };
}

/** One management is neutral to risk, and runs in each state every plant whose owner could. */
function managed(market: Market): Market {
  return withNeutral(observes(market.timing, 'leader') ? withoutLeaders(market) : market);
}

/** The market at another carbon price, on the same sample. */
function resampled({ sample, surrogates }: SampledMarket, priced: Market): SampledMarket {
  return sampleMarket(formulasOf(priced), sample, surrogates.length === 0 ? { surrogateSize: sample.size } : {});
}

/** A cartel must earn at least what its firms do apart, and nothing may beat the planner. What breaks that is withheld. */
export function welfareFrom(regimes: Regimes): Welfare {
  const { own, cournot, competition, planner } = regimes;
  const notes: string[] = [];
  const apart = [own, cournot, competition].filter(isRegime);
  const { cartel: found } = regimes;
  const isOutEarned =
    isRegime(found) &&
    apart.some((other) => earnedLike(found, other) - earnedLike(found, found) > slackOf(other) + slackOf(found));
  const cartel = isOutEarned
    ? {
        unavailable:
          'It is withheld: the best outputs found earn less than the firms do apart, so the search has failed.',
      }
    : found;

  const lossAgainst = memoised((other: Regime) => (isRegime(planner) ? lossOf(other, planner) : NaN));
  const isBeaten =
    isRegime(planner) &&
    [...apart, cartel].filter(isRegime).some((other) => lossAgainst(other) < -slackOf(other) - slackOf(planner));
  if (isBeaten)
    notes.push(
      "Deadweight loss is withheld: the planner's best outputs found give less welfare than another outcome, so the search has failed.",
    );
  else if (!isRegime(planner))
    notes.push(
      `Deadweight loss is left out, since the outcome with the most welfare was not found. ${planner.unavailable}`,
    );
  const lossAt = (other: Regime): number | null =>
    isRegime(planner) && !isBeaten ? finiteOrNull(Math.max(0, lossAgainst(other))) : null;
  const benchmark = (other: Regime | Unavailable): Benchmark =>
    isRegime(other) ? described(other, lossAt(other)) : other;

  const [leading, simultaneous] = [
    own.accounts.leaderProfit,
    isRegime(cournot) ? cournot.accounts.leaderProfit : undefined,
  ];
  if (leading !== undefined && isRegime(cournot) && cournot.isOneOfMany)
    notes.push(
      'The Cournot benchmark is one of several equilibria, so the value of moving first depends on which is played.',
    );
  if (leading !== undefined && isRegime(cournot) && cournot.isUnproved)
    notes.push(
      'In the Cournot benchmark not every set of entrants could be ruled out, so another may have a larger total output.',
    );
  return {
    deadweightLoss: lossAt(own),
    firstMoverValue: leading === undefined || simultaneous === undefined ? null : difference(leading, simultaneous),
    benchmarks: { cournot: benchmark(cournot), competition: benchmark(competition), cartel: benchmark(cartel) },
    ...(notes.length > 0 && { welfareNotes: notes }),
  };
}

/** What a regime's outputs would earn at a cartel's carbon price, before the fixed payment for contracts. */
function earnedLike({ carbon: { carbonPrice = 0 }, economy }: Regime, { accounts, carbon }: Regime): number {
  const { market } = economy.whole;
  const owed = contractedIn(market) * netPrice(accounts.price, market.tax);
  return accounts.producerSurplus + (carbon.carbonRevenue ?? 0) - carbonPrice * accounts.emissions - owed;
}

function isRegime<T extends Regime>(found: T | Unavailable): found is T {
  return !('unavailable' in found);
}

function unlessUnavailable<T>(step: () => T): T | Unavailable {
  const found = unlessRefused(step);
  return found instanceof Error ? { unavailable: found.message } : found;
}

/** `market` says who leads, which a benchmark's own economy may have forgotten. */
function regimeOf({ economy, profile }: Solved, market: Market): Regime {
  const accounts = accountsOf(economy, profile, market.leaders);
  requireBalance(accounts);
  const { carbon } = economy.market;
  return {
    economy,
    profile,
    accounts,
    consumerSurplus: consumerSurplusOf(economy, profile),
    carbon: carbon ? carbonTotals({ ...carbon, cap: undefined }, accounts.emissions) : {},
  };
}

function slackOf({ accounts, consumerSurplus }: Regime): number {
  return (
    SLACK * (Math.abs(accounts.spending) + Math.abs(accounts.producerSurplus) + (finiteOrNull(consumerSurplus) ?? 0))
  );
}

/** It is finite even where consumer surplus is not. */
function lossOf(other: Regime, planner: Regime): number {
  let consumers = planner.consumerSurplus - other.consumerSurplus;
  if (!Number.isFinite(consumers))
    consumers =
      areaBetween(other.economy, other.profile, planner.profile) - planner.accounts.spending + other.accounts.spending;
  const firmsAndState = ({ accounts, carbon }: Regime): number =>
    accounts.producerSurplus + accounts.taxRevenue + carbonWelfare(carbon);
  const rest = firmsAndState(planner) - firmsAndState(other);
  return Math.abs(consumers + rest) <= NO_LOSS * (Math.abs(rest) + Math.abs(other.accounts.spending))
    ? 0
    : consumers + rest;
}

function described({ accounts, consumerSurplus, carbon }: Regime, deadweightLoss: number | null): Benchmark {
  const { price, quantity, hhi, leaderProfit, producerSurplus, taxRevenue } = accounts;
  return {
    price,
    quantity,
    hhi,
    leaderProfit: finiteOrNull(leaderProfit),
    consumerSurplus: finiteOrNull(consumerSurplus),
    producerSurplus,
    taxRevenue,
    ...carbon,
    deadweightLoss,
  };
}
