import { sum } from 'd3-array';
import type { NetworkResult } from '../network/result';
import type { Answer } from '../solve';
import { routeNames } from '../outcome/route-names';

/** An answer's standard errors, by the names that sweeps give to outcomes. Empty unless replications ran. */
export function standardErrorsOf({
  objectiveStandardError,
  standardErrors = {},
  market,
  network,
}: Answer): Map<string, number> {
  const { firms = [], owners = [], ...totals } = market?.standardErrors ?? {};
  const entries: [string, unknown][] = [
    ['objective', objectiveStandardError ?? totals.leaderProfit],
    ...Object.entries(standardErrors).map(([name, error]): [string, number] => [`variables.${name}`, error]),
    ...Object.entries(totals),
    ...(network ? inNetwork(network) : []),
    ...firms.flatMap(({ name, quantity, profit, capacity, chanceFull }): [string, unknown][] => [
      [`firms.${name}.quantity`, quantity],
      [`firms.${name}.profit`, profit],
      [`firms.${name}.capacity`, capacity],
      [`firms.${name}.chanceFull`, chanceFull],
    ]),
    ...owners.flatMap(({ name, forward, riskAdjustedProfit }): [string, unknown][] => [
      [`owners.${name}.forward`, forward],
      [`owners.${name}.riskAdjustedProfit`, riskAdjustedProfit],
    ]),
  ];
  return new Map(entries.filter((entry): entry is [string, number] => typeof entry[1] === 'number'));
}

function inNetwork(network: NetworkResult): [string, unknown][] {
  const { markets = [], firms = [], owners = [], routes = [], ...totals } = network.standardErrors ?? {};
  const under = (prefix: string, errors: object): [string, unknown][] =>
    Object.entries(errors).map(([key, error]) => [`${prefix}.${key}`, error]);
  const names = routeNames(routes.length > 0 ? network.routes : []);
  // The sum of its parts' errors, which overstates it.
  const welfareErrorIn = (k: number): number => {
    const { name } = network.markets[k];
    const ofFirms = sum(network.firms, (firm, row) =>
      firm.location === name ? firm.count * (firms.at(row)?.profit ?? 0) : 0,
    );
    const ofTariffs = network.routes.some(({ to, tariffRevenue }) => to === name && tariffRevenue !== 0);
    return sum([markets[k].consumerSurplus, markets[k].taxRevenue, ofFirms, ofTariffs ? totals.tariffRevenue : 0]);
  };
  return [
    ...Object.entries(totals),
    ...markets.flatMap((errors, k) =>
      under(`markets.${network.markets[k].name}`, { ...errors, welfare: welfareErrorIn(k) }),
    ),
    ...firms.flatMap((errors, k) => under(`firms.${network.firms[k].name}`, errors)),
    ...owners.flatMap(({ sales = {}, ...errors }, k) => {
      const prefix = `owners.${network.owners[k].name}`;
      return [...under(prefix, errors), ...under(`${prefix}.sales`, sales)];
    }),
    ...routes.flatMap((errors, k) => under(`routes.${names[k].key}`, errors)),
  ];
}
