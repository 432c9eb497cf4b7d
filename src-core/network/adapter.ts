import { assemble, type Parts } from '../outcome/assemble';
import { carbonIn } from '../outcome/emissions';
import { errorWalk, type Walk } from '../outcome/errors';
import type { Outcome } from '../outcome/outcome';
import type { NetworkOutcome, NetworkOutcomeErrors, NetworkResult } from './result';

export function networkParts(network: NetworkResult): Parts {
  const { leader, firms, owners, routes, risk, states, surplusFromReference } = network;
  const { price, quantity, consumerSurplus, producerSurplus, taxRevenue } = network;
  const { tariffRevenue, rentRevenue, welfare, transportCost } = network;
  const shares = { consumerSurplus, producerSurplus, taxRevenue, tariffRevenue, rentRevenue };
  const totals = { price, quantity, ...shares, ...carbonIn(network), welfare, transportCost };
  const markets = surplusFromReference
    ? network.markets.map((market, k) => ({ ...market, surplusFromReference: surplusFromReference[k] }))
    : network.markets;
  return { kind: 'network', leader, totals, markets, plants: firms, owners, routes, risk, states };
}

export function readNetwork(network: NetworkResult): Outcome {
  const { markets, firms, owners, routes, risk, ...totals } = network.standardErrors ?? {};
  return assemble(networkParts(network), { totals, markets, plants: firms, owners, routes, risk });
}

/** Gives a network's errors as the JSON has them. */
export function outcomeWalk(network: NetworkOutcome): Walk<NetworkOutcomeErrors> {
  return (errorOf) => {
    const { totals, markets, plants, owners, routes } = errorWalk(networkParts(network))(errorOf);
    return { ...totals, markets, firms: plants, owners, routes };
  };
}
