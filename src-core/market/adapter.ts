import { assemble } from '../outcome/assemble';
import type { Outcome } from '../outcome/outcome';
import type { MarketDetails, MarketOutcome } from './result';

/** Reads a market's released figures. Those that an earlier release saved have no `welfare`. */
export function readMarket(market: MarketOutcome & Partial<MarketDetails>): Outcome {
  const { price, quantity, elasticity, hhi, consumerSurplus, producerSurplus, taxRevenue } = market;
  const { deadweightLoss, firstMoverValue, risk, states } = market;
  const { firms, owners, risk: ofRisk, ...totals } = market.standardErrors ?? {};
  const ofOwners = new Map(owners?.map((errors) => [errors.name, errors]));
  const only = { price, quantity, hhi, consumerSurplus, taxRevenue };
  return assemble(
    {
      kind: 'market',
      leader: market.leader,
      totals: { ...only, elasticity, producerSurplus, welfare: welfareIn(market), deadweightLoss, firstMoverValue },
      markets: [{ name: '', ...only }],
      plants: market.firms,
      owners: market.owners,
      routes: [],
      risk: risk && { ...risk, prices: [risk.price] },
      states: states && {
        ...states,
        markets: [{ name: '', price: states.price, quantity: states.quantity }],
        routes: [],
      },
    },
    {
      totals,
      plants: firms,
      owners: market.owners.map(({ name }) => ofOwners.get(name) ?? {}),
      risk: ofRisk && { ...ofRisk, prices: [ofRisk.price] },
    },
  );
}

export function welfareIn({
  consumerSurplus,
  producerSurplus,
  taxRevenue,
}: Pick<MarketOutcome, 'consumerSurplus' | 'producerSurplus' | 'taxRevenue'>): number | null {
  return consumerSurplus === null ? null : consumerSurplus + producerSurplus + taxRevenue;
}
