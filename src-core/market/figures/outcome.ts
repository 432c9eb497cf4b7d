import { AFTER, BEFORE } from '../../economics/curve';
import type { Firm } from '../../economics/firm';
import { netPrice } from '../../economics/tax';
import { ownerFrom } from '../../outcome/assemble';
import { carbonTotals, emittedBy } from '../../outcome/emissions';
import { product } from '../../support/interval';
import { difference, finiteOrNull, tidied } from '../../support/numbers';
import { welfareIn } from '../adapter';
import type { Economy, EconomyView } from '../economy';
import type { Equilibrium } from '../equilibrium';
import { deviationOf, isBestResponse } from '../clearing/deviation';
import { firmsOf } from '../model';
import type { Profile } from '../profile';
import type { FirmOutcome, MarketOutcome, OwnerOutcome } from '../result';
import { accountsOf, consumerSurplusOf } from './accounts';
import { requireBalance } from './checks';
import type { PlantAccount } from './ledger';
import { shadowPricesOf } from './shadow-prices';

/** An optimum on the kink at which a plant leaves its capacity is located only to within this share of it. */
const ON_CAPACITY = 1e-11;
/** A follower is kept out if it would enter were the total smaller by this share. */
const A_LITTLE_LESS = { forPrice: 1e-8, forProfit: 1e-7 };

/** The figures that an economist reads. Without an `equilibrium`, the outputs are the penalty method's. */
export function outcomeOf(
  economy: EconomyView,
  profile: Profile,
  largestFollowerGain: number,
  equilibrium?: Equilibrium,
): MarketOutcome {
  const { market } = economy.whole;
  const { carbon } = market;
  const followsShocks = economy.whole.states.length > 1;
  const accounts = accountsOf(economy, profile);
  requireBalance(accounts);
  const { price, quantity, plants, hhi, producerSurplus, taxRevenue } = accounts;
  const received = netPrice(price, market.tax);
  const shadowPrices = equilibrium && shadowPricesOf(equilibrium);
  const ownerOf = new Array<Firm>(plants.length);
  for (const firm of firmsOf(market)) for (const plant of firm.plants) ownerOf[plant] = firm;

  const firms = market.plants.map((stated, plant): FirmOutcome => {
    const { name, count, availability, capacityCost } = stated;
    const account = plants[plant];
    const isFixed = availability === undefined && capacityCost === undefined;
    const capacity = isFixed ? stated.capacity : tidied(account.capacity);
    const isEverFull = isFixed ? account.most === capacity : account.chanceFull > 0;
    const state = stateOf(
      account,
      isEverFull,
      isFixed ? account.least >= capacity * (1 - ON_CAPACITY) : tidied(account.chanceFull) === 1,
    );
    const markup = state === 'idle' ? undefined : difference(received, account.marginalCost);
    const outcome: FirmOutcome = {
      name,
      role: market.leaders.includes(ownerOf[plant]) ? 'leader' : 'follower',
      owner: ownerOf[plant].name,
      count,
      capacity: finiteOrNull(capacity),
      state,
      quantity: account.quantity,
      share: finiteOrNull(account.quantity / quantity),
      revenue: account.revenue,
      profit: account.profit,
      fixedCost: account.fixedCost,
      marginalCost: finiteOrNull(account.marginalCost),
      markup: finiteOrNull(markup),
      lerner: received > 0 && markup !== undefined ? finiteOrNull(markup / received) : null,
      shadowPrice: isEverFull && account.running > 0 && shadowPrices ? finiteOrNull(tidied(shadowPrices[plant])) : null,
    };
    // Set one by one, since spreading them into the row doubles the time of a market of a thousand firms.
    const { conduct, mayStayOut } = ownerOf[plant];
    if (conduct < 1) outcome.conduct = conduct;
    if (availability) outcome.capacityVaries = true;
    if (capacityCost !== undefined)
      outcome.built = { outlay: tidied(account.outlay), chanceFull: capacity > 0 ? tidied(account.chanceFull) : 0 };
    if (followsShocks) outcome.averagePrice = finiteOrNull(tidied(account.revenue / account.quantity));
    if (carbon) Object.assign(outcome, emittedBy(carbon, stated.emissions, account.quantity));
    if (mayStayOut) outcome.mayStayOut = true;
    if (mayStayOut || account.running < count) outcome.entered = account.running;
    return outcome;
  });
  const shares = {
    consumerSurplus: finiteOrNull(consumerSurplusOf(economy, profile)),
    producerSurplus,
    taxRevenue,
    ...(carbon && carbonTotals(carbon, accounts.emissions)),
  };
  return {
    price,
    quantity,
    elasticity: price > 0 ? finiteOrNull(price / priceFallOverTotal(economy, profile)) : null,
    hhi,
    ...shares,
    welfare: welfareIn(shares),
    firms,
    owners: ownersOf(economy.whole, ownerOf, firms, quantity, equilibrium),
    leader: market.leaders.length === 1 ? market.leaders[0].name : null,
    deterred: equilibrium ? deterredFollowers(equilibrium, plants) : [],
    largestFollowerGain,
  };
}

/** `ownerOf` is by row. */
function ownersOf(
  whole: Economy,
  ownerOf: Firm[],
  rows: FirmOutcome[],
  total: number,
  equilibrium: Equilibrium | undefined,
): OwnerOutcome[] {
  const { market } = whole;
  return ownerOf
    .filter(({ plants }, row) => plants[0] === row)
    .map((firm) => {
      const owner = ownerFrom(firm, rows, total);
      const objective =
        equilibrium && !firm.attitude.isNeutral ? whole.objectiveOf(equilibrium.profile, firm) : undefined;
      if (firm.contracted > 0) owner.contracted = firm.contracted;
      if (firm.attitude.stated) owner.riskAdjustedProfit = objective === undefined ? owner.profit : tidied(objective);
      if (equilibrium && market.timing === 'forward-first' && owner.role === 'leader')
        owner.forward = tidied(equilibrium.moves[market.leaders.indexOf(firm)]);
      return owner;
    });
}

function stateOf({ least, most }: PlantAccount, isEverFull: boolean, isAlwaysFull: boolean): FirmOutcome['state'] {
  if (most <= 0) return 'idle';
  if (isEverFull && isAlwaysFull) return 'at-capacity';
  return least === 0 ? 'sometimes-idle' : isEverFull ? 'sometimes-at-capacity' : 'active';
}

/** −E[Q·p′], on the side of more output. */
function priceFallOverTotal({ states }: EconomyView, { totals }: Profile): number {
  let fall = 0;
  for (let state = 0; state < states.length; state++) {
    const { probability, demand } = states[state];
    fall -= probability * product(totals[state], demand.price.at(totals[state], AFTER).slope);
  }
  return fall;
}

/** Idle followers who would enter if the leaders made a little less. */
function deterredFollowers(
  { summary: { view: economy, profile, industries }, check }: Equilibrium,
  accounts: PlantAccount[],
): string[] {
  if (!profile.moves.some((move) => move > 0)) return [];
  const { market, bounds } = economy;
  const withLess = industries.map((industry, state) =>
    industry.terms(profile.totals[state] * (1 - A_LITTLE_LESS.forPrice), BEFORE),
  );
  return market.followers
    .filter(
      ({ plants }, k) =>
        plants.every((plant) => accounts[plant].most === 0) &&
        economy.industries.some((industry, state) => {
          const follower = industry.followers[k];
          const { price, demandSlope } = withLess[state];
          const { cost, conduct = 1, forward = 0 } = follower;
          if (price + product(conduct * forward, demandSlope) > cost.marginalCost(0, AFTER)) return true;
          const smallerTotal = profile.totals[state] * (1 - A_LITTLE_LESS.forProfit);
          return (
            check === 'every-point' && !isBestResponse(deviationOf(industry, follower, 0, smallerTotal, bounds.top))
          );
        }),
    )
    .map(({ name }) => name);
}
