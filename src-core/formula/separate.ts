import { memoisedRecursion, nodesOf, type Expr, type Graph } from './graph';
import { Tape } from './tape';

/** Σ key × value, where each value is free of shocks. A key has variables only if it would not split. */
type Terms = Map<Expr, Expr>;

/** Past this, multiplying out costs more than the passes over the sample that it saves. */
const MOST_TERMS = 2000;
const HIGHEST_POWER = 4;

/**
 * Writes E[f] as Σ E[function of shocks] × (function of decisions) wherever f splits, so that the
 * sample is averaged once. For an affine F this finds the paper's N̄, M̄ and q̄.
 */
export class Separator {
  /** `centre` holds a typical value of each shock. */
  constructor(
    private readonly graph: Graph,
    private readonly centre: ArrayLike<number>,
  ) {}

  expectation(node: Expr): Expr {
    if (!node.random) return node;
    const { graph } = this;
    return graph.total([...this.split(node)].map(([random, certain]) => graph.multiply(graph.mean(random), certain)));
  }

  private split(node: Expr): Terms {
    return node.random ? this.splitRandom(node) : new Map([[this.graph.one, node]]);
  }

  private readonly splitRandom = memoisedRecursion(
    (node): Terms => this.open(node) ?? new Map([[node, this.graph.one]]),
    ({ random }) => random,
  );

  private open(node: Expr): Terms | undefined {
    const { graph } = this;
    const [a, b] = node.args;
    if (node.op === 'sum') {
      const pairs = node.args.flatMap((arg, i) =>
        [...this.split(arg)].map(([random, certain]): [Expr, Expr] => [random, graph.scale(certain, node.weights[i])]),
      );
      return this.collect([[graph.one, graph.constant(node.value)], ...pairs]);
    }
    if (!node.hasVariables) return undefined;
    if (node.op === 'product') return this.times(this.split(a), this.split(b));
    if (
      node.op === 'power' &&
      b.op === 'constant' &&
      Number.isInteger(b.value) &&
      b.value > 1 &&
      b.value <= HIGHEST_POWER
    ) {
      const base = this.centred(this.split(a));
      let result: Terms | undefined = base;
      for (let i = 1; i < b.value && result; i++) result = this.times(result, base);
      return result;
    }
    if (node.op === 'power' && b.op === 'constant' && Number.isInteger(b.value) && this.split(a).size === 1) {
      return this.collect(
        [...this.split(a)].map(([random, certain]) => [graph.power(random, b), graph.power(certain, b)]),
      );
    }
    return undefined;
  }

  /** Measures each random factor from its typical value, so that multiplying out a power does not cancel. */
  private centred(terms: Terms): Terms {
    const { graph } = this;
    return this.collect(
      [...terms].flatMap(([random, certain]): [Expr, Expr][] => {
        const typical = random.random && !random.hasVariables ? new Tape([random]).run([], this.centre)[0] : NaN;
        if (!Number.isFinite(typical)) return [[random, certain]];
        return [
          [graph.linear([random], [1], -typical), certain],
          [graph.one, graph.scale(certain, typical)],
        ];
      }),
    );
  }

  private times(left: Terms, right: Terms): Terms | undefined {
    if (left.size * right.size > MOST_TERMS) return undefined;
    const { graph } = this;
    return this.collect(
      [...left].flatMap(([r, c]) =>
        [...right].map(([s, d]): [Expr, Expr] => [graph.multiply(r, s), graph.multiply(c, d)]),
      ),
    );
  }

  private collect(pairs: [Expr, Expr][]): Terms {
    const groups = new Map<Expr, Expr[]>();
    for (const [random, certain] of pairs) {
      if (certain === this.graph.zero) continue;
      const group = groups.get(random);
      if (group) group.push(certain);
      else groups.set(random, [certain]);
    }
    return new Map([...groups].map(([random, group]) => [random, this.graph.total(group)]));
  }
}

export function meansIn(roots: readonly Expr[]): Expr[] {
  return nodesOf(roots, (node) => node.op !== 'mean').filter((node) => node.op === 'mean');
}

/** Whether each evaluation has to pass over the sample. */
export function needsPasses(roots: readonly Expr[]): boolean {
  return meansIn(roots).some((mean) => mean.hasVariables);
}

/** How the quantities to be averaged depend on the shocks, which decides the rule that suits them. */
export function integrandShape(roots: readonly Expr[]): 'affine' | 'smooth' | 'kinked' {
  const random = nodesOf(meansIn(roots)).filter((node) => node.random);
  if (random.some((node) => node.op === 'max' || node.op === 'step')) return 'kinked';
  return random.every((node) => node.op === 'shock' || node.op === 'sum') ? 'affine' : 'smooth';
}
