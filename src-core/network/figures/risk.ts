import { sortedOutcomes, spreadOf } from '../../market/figures/spread';
import { MOST_CELLS, stateColumns } from '../../market/figures/state-table';
import type { Spread } from '../../market/result';
import { indices } from '../../support/numbers';
import { isCapacitated, ownersOf, uncertainParts, type Network } from '../model';
import type { NetworkOutcome, NetworkRisk, NetworkStateTable } from '../result';
import { added, type Draws } from './draws';

const MOST_HISTOGRAMS = 12;

function joint(columns: Float64Array[], plants: readonly number[]): Float64Array {
  return plants.reduce<Float64Array>((total, plant) => added(total, columns[plant]), new Float64Array(1));
}

/** Nothing when nothing is uncertain. */
export function riskOf(
  network: Network,
  { sample, isExact, weights, prices, profits }: Draws,
  { markets, firms, owners }: NetworkOutcome,
  withHistograms: boolean,
): NetworkRisk | undefined {
  if (sample.size < 2) return undefined;
  const spread = (name: string, mean: number, values: Float64Array, among: unknown[]): Spread =>
    spreadOf(
      name,
      mean,
      values.length > 1 ? sortedOutcomes(values, weights, isExact) : { values },
      withHistograms && among.length <= MOST_HISTOGRAMS,
    );
  return {
    points: sample.size,
    isExact,
    prices: markets.flatMap(({ name, price }, k) => (price === null ? [] : spread(name, price, prices[k], markets))),
    profits: firms.map(({ name, profit }, k) => spread(name, profit, profits[k], firms)),
    owners: ownersOf(network).flatMap(({ name, plants }, k) =>
      plants.length > 1 ? spread(name, owners[k].profit, joint(profits, plants), owners) : [],
    ),
  };
}

/** Nothing unless the states are listed, and are several. */
export function stateTableOf(network: Network, draws: Draws, outcome: NetworkOutcome): NetworkStateTable | undefined {
  const { sample, weights, isExact } = draws;
  if (!isExact || sample.size < 2) return undefined;
  const listed = (column: Float64Array): number[] => indices(sample.size).map((k) => column[column.length > 1 ? k : 0]);
  const largest = <T>(rows: readonly T[], sizeOf: (row: T) => number): number[] =>
    indices(rows.length)
      .sort((a, b) => sizeOf(rows[b]) - sizeOf(rows[a]) || 0)
      .slice(0, Math.max(1, MOST_CELLS / sample.size))
      .sort((a, b) => a - b);
  const owners = ownersOf(network);
  const limited = outcome.routes.filter((_, route) => isCapacitated(network.routes[route]));
  return {
    ...stateColumns(network.uncertainty, uncertainParts(network), sample, weights),
    markets: largest(outcome.markets, ({ quantity }) => quantity)
      .filter((k) => outcome.markets[k].price !== null)
      .map((k) => ({
        name: outcome.markets[k].name,
        price: listed(draws.prices[k]),
        quantity: listed(draws.totals[k]),
      })),
    owners: largest(outcome.owners, ({ role, quantity }) => (role === 'leader' ? Infinity : quantity)).map((k) => ({
      name: owners[k].name,
      quantity: listed(joint(draws.outputs, owners[k].plants)),
      profit: listed(joint(draws.profits, owners[k].plants)),
    })),
    routes: largest(limited, ({ rentRevenue }) => rentRevenue).map((k) => ({
      from: limited[k].from,
      to: limited[k].to,
      flow: listed(draws.flows[k]),
      rent: listed(draws.rents[k]),
    })),
  };
}
