import { evaluate } from './formula';
import { gaussLegendre, sumOf } from './numerics';

/** A market that the reference cannot work out. It is counted apart, and is neither a pass nor a fault. */
export class BeyondReference extends Error {}

/** Gauss nodes for each continuous shock, by how many such shocks there are. */
const NODES = [0, 32, 20, 12, 6];
/** The mean of a tail has a kink where the tail ends, so under CVaR a lone continuous shock has many short panels. */
const PANELS = { count: 40, nodes: 2 };
const MOST_STATES = 10_000;
/** Standard deviations at which an endless tail is cut. */
const TAIL = 6;

const bell = (z) => Math.exp((-z * z) / 2);

/** Each gives a range, a density on it up to a factor, and perhaps a map from that range to the shock. */
const DENSITIES = {
  uniform: ({ min, max }) => ({ from: min, to: max, density: () => 1 }),
  normal: ({ mean, sd, min = -Infinity, max = Infinity }) => ({
    from: Math.max(min, mean - TAIL * sd),
    to: Math.min(max, mean + TAIL * sd),
    density: (x) => bell((x - mean) / sd),
  }),
  lognormal: ({ meanlog, sdlog, min = 0, max = Infinity }) => ({
    ...DENSITIES.normal({ mean: meanlog, sd: sdlog, min: Math.log(min), max: Math.log(max) }),
    map: Math.exp,
  }),
  beta: ({ alpha, beta, min, max }) => ({
    from: min,
    to: max,
    density: (x) => (x - min) ** (alpha - 1) * (max - x) ** (beta - 1),
  }),
  gamma: ({ shape, scale }) => ({
    from: 0,
    to: scale * (shape + TAIL * Math.sqrt(shape) + 2 * TAIL),
    density: (x) => x ** (shape - 1) * Math.exp(-x / scale),
  }),
};

const panelRule = () =>
  Array.from({ length: PANELS.count }, (_, k) =>
    gaussLegendre(PANELS.nodes).map(({ node, weight }) => ({ node: (k + node) / PANELS.count, weight })),
  ).flat();

function outcomesOf({ distribution, values, probabilities, ...fields }, parameters, rule) {
  const number = (entry) => evaluate(entry, parameters);
  if (values) return values.map((value, k) => ({ value: number(value), weight: number(probabilities?.[k] ?? 1) }));
  if (!DENSITIES[distribution]) throw new BeyondReference(`a ${distribution} shock`);
  const numbers = Object.fromEntries(Object.entries(fields).map(([key, entry]) => [key, number(entry)]));
  const { from, to, density, map = (x) => x } = DENSITIES[distribution](numbers);
  return rule.map(({ node, weight }) => {
    const x = from + node * (to - from);
    return { value: map(x), weight: weight * density(x) };
  });
}

/** Shocks that are drawn together: the columns of one table, or one shock alone. */
const tablesOf = (shocks) =>
  [...new Set(shocks.map((shock) => shock.joint ?? shock))].map((key) =>
    shocks.filter((shock) => (shock.joint ?? shock) === key),
  );

/** Every combination of the tables' rows, with Gauss nodes standing for a continuous shock. */
export function statesOf({ shocks = [], correlations = [], firms }, parameters) {
  const continuous = shocks.filter((shock) => !shock.values).length;
  if (correlations.length > 0) throw new BeyondReference('correlated shocks');
  if (continuous >= NODES.length) throw new BeyondReference('many continuous shocks');
  const weighsTail = firms.some(({ risk }) => risk?.measure === 'cvar');
  if (weighsTail && continuous > 1) throw new BeyondReference('CVaR and several continuous shocks');
  const rule = weighsTail ? panelRule() : gaussLegendre(NODES[continuous]);
  let states = [{ probability: 1, named: parameters }];
  let heaviestNode = 0;
  for (const table of tablesOf(shocks)) {
    const columns = table.map(({ name, ...shock }) => ({
      name,
      cells: outcomesOf(shock, parameters, rule),
    }));
    const rowAt = (k) => Object.fromEntries(columns.map(({ name, cells }) => [name, cells[k].value]));
    const outcomes = columns[0].cells
      .map(({ weight }, k) => ({ weight, row: rowAt(k) }))
      .filter(({ weight }) => weight > 0);
    const total = sumOf(outcomes, ({ weight }) => weight);
    if (!table[0].values) heaviestNode = Math.max(heaviestNode, ...outcomes.map(({ weight }) => weight / total));
    states = states.flatMap(({ probability, named }) =>
      outcomes.map(({ row, weight }) => ({
        probability: (probability * weight) / total,
        named: { ...named, ...row },
      })),
    );
    if (states.length > MOST_STATES) throw new BeyondReference('many states');
  }
  return { states, heaviestNode, isExact: continuous === 0 };
}
