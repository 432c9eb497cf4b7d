import { nodesOf, type Expr } from '../../formula/graph';
import { Tape } from '../../formula/tape';
import type { Game } from '../model';

/** In a product or a power, one factor counts uncancelled. The others count as they are, and as this share of their terms. */
const OFF_ZERO = 1e-6;
/** Where a shock is read for the size of its terms: about one standard deviation to either side. */
const TYPICAL_LEVELS = [0.16, 0.84];

/** What some formulas would come to with no cancellation in their sums, given one value for each variable. */
export function termSizesOf({ graph, uncertainty }: Game, formulas: Expr[]): (x: Float64Array) => Float64Array {
  const roots = graph.rewrite(formulas, (node) => (node.op === 'mean' ? node.args[0] : node));
  const nodes = nodesOf(roots, ({ op }) => op === 'sum' || op === 'product' || op === 'power');
  const tape = new Tape(nodes);

  function uncancelled(x: Float64Array, shocks: number[]): Float64Array {
    const values = tape.run(x, shocks);
    const [sizes, offZero] = [0, 1].map(() => new Float64Array((nodes.at(-1)?.id ?? 0) + 1));
    nodes.forEach(({ id, op, args, weights, value }, k) => {
      const [a, b] = args;
      if (op === 'sum')
        sizes[id] = args.reduce((total, arg, i) => total + Math.abs(weights[i]) * sizes[arg.id], Math.abs(value));
      else if (op === 'product') sizes[id] = Math.max(sizes[a.id] * offZero[b.id], offZero[a.id] * sizes[b.id]);
      else if (op === 'power' && b.op === 'constant' && b.value > 1)
        sizes[id] = sizes[a.id] * offZero[a.id] ** (b.value - 1);
      else sizes[id] = Math.abs(values[k]);
      offZero[id] = Math.abs(values[k]) + OFF_ZERO * sizes[id];
    });
    return Float64Array.from(roots, ({ id }) => sizes[id]);
  }

  return (x) => {
    const [low, high] = TYPICAL_LEVELS.map((level) =>
      uncancelled(
        x,
        uncertainty.distributions.map(({ quantile }) => quantile(level)),
      ),
    );
    return low.map((size, k) => Math.max(size, high[k]));
  };
}
