import { assemble, type Parts } from '../outcome/assemble';
import { carbonIn, carbonWelfare } from '../outcome/emissions';
import { errorWalk, type Walk } from '../outcome/errors';
import type { CarbonTotals, Outcome, Spreads, States } from '../outcome/outcome';
import type { MarketDetails, MarketOutcome, OutcomeErrors, StateTable } from './result';

type Released = MarketOutcome & Partial<MarketDetails> & { surplusFromReference?: number };

export function welfareIn(
  shares: Pick<MarketOutcome, 'consumerSurplus' | 'producerSurplus' | 'taxRevenue'> & Partial<CarbonTotals>,
): number | null {
  const { consumerSurplus, producerSurplus, taxRevenue } = shares;
  return consumerSurplus === null ? null : consumerSurplus + producerSurplus + taxRevenue + carbonWelfare(shares);
}

export function marketParts(market: Released): Parts {
  const { price, quantity, elasticity, hhi, consumerSurplus, producerSurplus, taxRevenue } = market;
  const { leader, firms, owners, deterred, entry, deadweightLoss, firstMoverValue, risk, states } = market;
  const only = { price, quantity, hhi, consumerSurplus, taxRevenue };
  return {
    ...{ kind: 'market', leader, plants: firms, owners, routes: [], deterred, entry },
    // An answer that an earlier release saved has no `welfare`.
    totals: {
      ...{ ...only, elasticity, producerSurplus, ...carbonIn(market) },
      ...{ welfare: welfareIn(market), deadweightLoss, firstMoverValue },
    },
    markets: [{ name: '', ...only, surplusFromReference: market.surplusFromReference }],
    risk: risk && { ...risk, prices: [risk.price] },
    states: states && {
      ...states,
      markets: [{ name: '', price: states.price, quantity: states.quantity }],
      routes: [],
    },
  };
}

export function readMarket(market: Released): Outcome {
  const { firms, owners, risk, ...totals } = market.standardErrors ?? {};
  const ofOwners = new Map(owners?.map((errors) => [errors.name, errors]));
  return assemble(marketParts(market), {
    totals,
    plants: firms,
    owners: owners && market.owners.map(({ name }) => ofOwners.get(name) ?? {}),
    risk: risk && { ...risk, prices: [risk.price] },
  });
}

/** Gives a market's errors as the JSON has them. An owner is left out where it would only repeat its one plant. */
export function outcomeWalk(market: MarketOutcome): Walk<OutcomeErrors> {
  return (errorOf) => {
    const shared = new Set(market.firms.flatMap(({ name, owner }) => (name === owner ? [] : owner)));
    const listed = market.owners.filter(
      ({ name, riskAdjustedProfit, forward }) => shared.has(name) || (riskAdjustedProfit ?? forward) !== undefined,
    );
    const { totals, plants, owners } = errorWalk({ ...marketParts(market), owners: listed })(errorOf);
    return {
      ...totals,
      firms: plants.map((errors, row) => ({ name: market.firms[row].name, ...errors })),
      ...(listed.length > 0 && { owners: listed.map(({ name }, k) => ({ name, ...owners[k] })) }),
    };
  };
}

/** Risk, or its errors, as the JSON has it. */
export function withOnePrice<Found extends Spreads<unknown>>({
  prices: [price],
  ...rest
}: Found): Omit<Found, 'prices'> & { price: Found['prices'][number] } {
  return { ...rest, price };
}

export function releasedStates({
  markets: [{ price, quantity }],
  probability,
  row,
  shocks,
  owners,
}: States): StateTable {
  return { probability, ...(row && { row }), shocks, price, quantity, owners };
}
