import { assemble } from '../outcome/assemble';
import type { Outcome } from '../outcome/outcome';
import type { NetworkResult } from './result';

/** Reads a network's released figures. */
export function readNetwork(network: NetworkResult): Outcome {
  const { leader, markets, firms, owners, routes, risk, states } = network;
  const { price, quantity, consumerSurplus, producerSurplus, taxRevenue } = network;
  const { tariffRevenue, rentRevenue, welfare, transportCost } = network;
  const shares = { consumerSurplus, producerSurplus, taxRevenue, tariffRevenue, rentRevenue };
  const totals = { price, quantity, ...shares, welfare, transportCost };
  const errors = network.standardErrors ?? {};
  return assemble(
    { kind: 'network', leader, totals, markets, plants: firms, owners, routes, risk, states },
    { ...errors, totals: errors, plants: errors.firms },
  );
}
