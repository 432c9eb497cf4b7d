import { kinksOf } from './formula';
import { ascending, gaussLegendre, grid, sumOf } from './numerics';

const RULE = gaussLegendre(10);
const PANELS = 32;
const tables = new WeakMap();

const integral = (demand, from, to) =>
  (to - from) * sumOf(RULE, ({ node, weight }) => weight * demand.value(from + node * (to - from)));

function tableOf(demand, reach) {
  const edges = ascending([...grid(reach, PANELS), ...kinksOf(demand, reach)]);
  const areas = edges.map(() => 0);
  for (let k = edges.length - 2; k >= 0; k--) areas[k] = areas[k + 1] - integral(demand, edges[k], edges[k + 1]);
  // Below the first edge the price is taken as a power of Q, whose area is finite if the power is above −1.
  const [first, price] = [edges[0], demand.value(edges[0])];
  const power = (first * demand.slope(first)) / price;
  return { edges, areas, atZero: power > -1 + 1e-6 ? areas[0] - (first * price) / (1 + power) : -Infinity };
}

/** The area under a state's demand up to a total, less that up to the market's reach: finite even if both are not. */
export function areaTo({ reach }, { demand }, total) {
  if (!tables.has(demand)) tables.set(demand, tableOf(demand, reach));
  const { edges, areas, atZero } = tables.get(demand);
  if (total === 0) return atZero;
  const k = Math.max(
    edges.findLastIndex((edge) => edge <= total),
    0,
  );
  return areas[k] + integral(demand, edges[k], total);
}
