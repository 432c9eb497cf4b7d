import { sumOf } from '../../reference/numerics';
import { compare } from '../verdict';

/** For each of the reference's states, its row in a result's table, which leaves out shocks that nothing uses. */
const rowsOf = ({ states }, table) =>
  states.map(({ named }) =>
    table.probability.findIndex((_, k) => table.shocks.every(({ name, values }) => values[k] === named[name])),
  );

/** The table of states in the reference's order. */
export function reordered(network, table) {
  const rows = rowsOf(network, table);
  const walk = (value) => {
    if (!value || typeof value !== 'object') return value;
    if (!Array.isArray(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, walk(item)]));
    return value.some((item) => item?.constructor === Object) ? value.map(walk) : rows.map((k) => value[k]);
  };
  return walk(table);
}

export function judgeChances(network, table) {
  const rows = rowsOf(network, table);
  const chanceOf = (row) => sumOf(network.states, ({ probability }, s) => (rows[s] === row ? probability : 0));
  return table.probability.flatMap((given, row) => compare('states probability', given, chanceOf(row), 1e-12));
}

/** The sales that a result reports in each stage and market. Without a table of states, all stages are alike. */
export function totalsByStage(network, { markets, states }) {
  if (network.stages.length === 1 || !states) return network.stages.map(() => markets.map(({ quantity }) => quantity));
  const columns = markets.map(({ name }) => states.markets.find((market) => market.name === name)?.quantity);
  return rowsOf(network, states).map((row) => columns.map((column) => column?.[row] ?? 0));
}
