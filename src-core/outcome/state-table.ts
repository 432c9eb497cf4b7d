import { shocksIn } from '../formula/graph';
import type { Sample } from '../sampling/sample';
import { indices } from '../support/numbers';
import type { Parts } from './assemble';
import { jointProfits, type Drawable, type Points, type Source } from './draws';
import type { ListedStates, States } from './outcome';

/** States times the rows of one kind. Beyond, only the leaders and the largest have columns. */
export const MOST_CELLS = 2 ** 18;

/** Each state's equilibrium, for an outcome whose states are all listed. */
export function stateTableOf(solved: Drawable, outcome: Parts): States {
  const draws = solved.draws({ seed: 1, replicate: 0 });
  const { sample } = draws;
  const states = indices(sample.size);
  const listed = (column: Float64Array): number[] => states.map((k) => column[column.length > 1 ? k : 0]);
  const largest = <Row>(rows: readonly Row[], sizeOf: (row: Row) => number): number[] =>
    indices(rows.length)
      .sort((a, b) => sizeOf(rows[b]) - sizeOf(rows[a]) || 0)
      .slice(0, Math.max(1, MOST_CELLS / sample.size))
      .sort((a, b) => a - b);

  const { markets, owners, routes } = outcome;
  const firms = [...solved.firms].sort((a, b) => a.plants[0] - b.plants[0]);
  return {
    ...listedStates(solved, draws),
    markets: largest(markets, ({ quantity }) => quantity)
      .filter((k) => markets[k].price !== null)
      .map((k) => ({ name: markets[k].name, price: listed(draws.prices[k]), quantity: listed(draws.totals[k]) })),
    owners: largest(owners, ({ role, quantity }) => (role === 'leader' ? Infinity : quantity)).map((k) => ({
      name: owners[k].name,
      quantity: listed(draws.outputs(firms[k])),
      profit: listed(jointProfits(draws, firms[k])),
    })),
    routes: largest(draws.routes, ({ route }) => routes[route].rentRevenue).map((k) => {
      const { route, flow, rent } = draws.routes[k];
      return { from: routes[route].from, to: routes[route].to, flow: listed(flow), rent: listed(rent) };
    }),
  };
}

/** Each state's probability and shocks. */
export function listedStates({ uncertainty, formulas }: Source, { sample, weights }: Points): ListedStates {
  const { names = [], tables = [] } = uncertainty;
  const used = shocksIn(formulas);
  const table = tables.find(({ shocks }) => used.every((shock) => shocks.includes(shock)));
  return {
    probability: indices(sample.size).map((state) => weights?.[state] ?? 1 / sample.size),
    ...(table && { row: columnOf(sample, table.rowShock) }),
    shocks: used.map((shock) => ({ name: names[shock], values: columnOf(sample, shock) })),
  };
}

function columnOf(sample: Sample, shock: number): number[] {
  const column: number[] = [];
  sample.forEachBlock(({ count, shocks }) => column.push(...shocks[shock].subarray(0, count)));
  return column;
}
