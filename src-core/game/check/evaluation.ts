import { Evaluator } from '../../formula/evaluate';
import { UNARY, type Expr } from '../../formula/graph';
import { gated, raise } from '../../formula/tape';
import type { Sample } from '../../sampling/sample';
import { weaklyMemoised } from '../../support/memo';
import { formulasOfProblem, type OwnProblem } from './own-problem';

/** A number, and the size that its terms have before they cancel. Rounding and a solver's error are shares of the latter. */
export interface Measured {
  value: number;
  magnitude: number;
}

export interface Point {
  sample: Sample;
  x: Float64Array;
  /** The variables' natural sizes. */
  sizes: ArrayLike<number>;
}

/**
 * As shares of a formula's magnitude: a gain or a slope that a solver may leave, a gain that is only rounding, and a
 * breach of a constraint at which the point is no choice at all.
 */
export const SHARE = { solver: 1e-9, rounding: 1e-14, breach: 1e-7 };
/** A value below this share of its variable's size may be a solver's error beside zero, so that size is its magnitude. */
const SPECK = 1e-6;
/** A magnitude takes the slope at an argument moved from zero by this share of its own, where y² is flat and √y upright. */
const OFF_ZERO = 1e-4;

const meansAmong = weaklyMemoised((nodes: Expr[]) => {
  const means = nodes.filter(({ op }) => op === 'mean');
  return { means, evaluator: new Evaluator(means) };
});

/** Every node of the players' problems at one point, by its id, with slopes by reverse accumulation. */
export class Evaluation {
  private readonly nodes: Expr[];
  private readonly values: Float64Array;
  private readonly magnitudes: Float64Array;
  private readonly adjoints: Float64Array;
  private readonly adjointMagnitudes: Float64Array;
  /** By variable. */
  private readonly leaves: (Expr | undefined)[] = [];

  /** `isByState` is for a game with recourse, which is evaluated one state at a time. */
  constructor(problems: OwnProblem[], { isByState = false } = {}) {
    const roots = problems.flatMap(formulasOfProblem);
    const count = 1 + roots.reduce((highest, { id }) => Math.max(highest, id), 0);
    const byId = new Array<Expr | undefined>(count).fill(undefined);
    for (const root of roots) byId[root.id] = root;
    for (let id = count - 1; id >= 0; id--) for (const arg of byId[id]?.args ?? []) byId[arg.id] = arg;
    this.nodes = byId.filter((node): node is Expr => node !== undefined && (isByState || !node.random));
    for (const node of this.nodes) if (node.op === 'variable') this.leaves[node.value] = node;
    [this.values, this.magnitudes, this.adjoints, this.adjointMagnitudes] = [0, 1, 2, 3].map(
      () => new Float64Array(count),
    );
  }

  /** Moves to a point. With a `mover`, only that player's variables differ from the last. */
  moveTo(sample: Sample, x: Float64Array, sizes: ArrayLike<number>, mover?: OwnProblem): void {
    const { values, magnitudes } = this;
    const nodes = mover?.dependence.nodes ?? this.nodes;
    const { means, evaluator } = meansAmong(nodes);
    if (means.length > 0)
      evaluator
        .on(sample)(x)
        .forEach((value, k) => (magnitudes[means[k].id] = Math.abs((values[means[k].id] = value))));
    if (mover) for (const j of mover.variables) this.place(this.leaves[j], x, sizes);
    else this.leaves.forEach((leaf) => this.place(leaf, x, sizes));
    for (const node of nodes) if (node.op !== 'variable' && node.op !== 'mean' && !node.random) this.compute(node);
  }

  /** The means keep what was last written to them. */
  moveToState(shockAt: (shock: number) => number, x: Float64Array, sizes: Float64Array): void {
    for (const node of this.nodes) {
      if (node.op === 'variable') this.place(node, x, sizes);
      else if (node.op === 'shock') this.magnitudes[node.id] = Math.abs((this.values[node.id] = shockAt(node.value)));
      else if (node.op !== 'mean') this.compute(node);
    }
  }

  write({ id }: Expr, { value, magnitude }: Measured): void {
    this.values[id] = value;
    this.magnitudes[id] = magnitude;
  }

  /** What the last call of `slopes` brought to a node. */
  adjoint({ id }: Expr): Measured {
    return { value: this.adjoints[id], magnitude: this.adjointMagnitudes[id] };
  }

  value({ id }: Expr): number {
    return this.values[id];
  }

  read({ id }: Expr): Measured {
    return { value: this.values[id], magnitude: this.magnitudes[id] };
  }

  /** The part of a player's objective that its choices move, signed so that less is better. */
  cost({ objective, sense, dependence }: OwnProblem): Measured {
    const total = { value: 0, magnitude: 0 };
    const add = (term: Expr, weight: number): void => {
      if (term.op === 'sum') for (const k of dependence.places(term)) add(term.args[k], weight * term.weights[k]);
      else if (dependence.degree(term) > 0) {
        total.value += weight * this.values[term.id];
        total.magnitude += Math.abs(weight) * this.magnitudes[term.id];
      }
    };
    add(objective, sense);
    return total;
  }

  /** The slopes of a weighted sum of a player's formulas in its own variables. They go no further down than a mean. */
  slopes({ variables, dependence }: OwnProblem, terms: { expr: Expr; weight: Measured }[]): Measured[] {
    const { adjoints, adjointMagnitudes, values } = this;
    const { nodes } = dependence;
    const leaves = variables.map((j) => this.leaves[j]);
    for (const node of [...nodes, ...leaves]) if (node) adjoints[node.id] = adjointMagnitudes[node.id] = 0;
    for (const { expr, weight } of terms) {
      adjoints[expr.id] += weight.value;
      adjointMagnitudes[expr.id] += weight.magnitude;
    }
    for (let i = nodes.length - 1; i >= 0; i--) {
      const node = nodes[i];
      const { op, args, id } = node;
      if (op === 'mean') continue;
      for (const k of dependence.places(node)) {
        const slope = op === 'sum' ? node.weights[k] : slopeOf(node, k, values[args[0].id], values[lastOf(node).id]);
        const size =
          op === 'sum' ? Math.abs(slope) : op === 'product' ? this.magnitudes[args[1 - k].id] : this.steepness(node, k);
        adjoints[args[k].id] += gated(slope, adjoints[id]);
        adjointMagnitudes[args[k].id] += size * adjointMagnitudes[id];
      }
    }
    return leaves.map((leaf) => ({
      value: leaf ? adjoints[leaf.id] : 0,
      magnitude: leaf ? adjointMagnitudes[leaf.id] : 0,
    }));
  }

  private place(leaf: Expr | undefined, x: Float64Array, sizes: ArrayLike<number>): void {
    if (!leaf) return;
    const [value, size] = [x[leaf.value], sizes[leaf.value]];
    this.values[leaf.id] = value;
    this.magnitudes[leaf.id] = isSpeck(value, size) ? size : Math.abs(value);
  }

  private compute(node: Expr): void {
    const { values, magnitudes } = this;
    const { op, args, weights, id } = node;
    const isLinear = op === 'sum' || op === 'constant';
    let value = isLinear ? node.value : valueOf(node, values[args[0].id], values[lastOf(node).id]);
    let magnitude = Math.abs(value);
    for (let k = 0; k < args.length; k++) {
      const inner = args[k].id;
      if (isLinear) value += weights[k] * values[inner];
      if (args[k].op !== 'constant')
        magnitude += (isLinear ? Math.abs(weights[k]) : this.steepness(node, k)) * magnitudes[inner];
    }
    values[id] = value;
    magnitudes[id] = Number.isFinite(magnitude) ? magnitude : 0;
  }

  private steepness(node: Expr, k: number): number {
    const read = ({ id, op }: Expr): number => {
      const value = this.values[id];
      const isMoved = op !== 'constant' && (node.op === 'product' || node.op === 'power' || node.op === 'log');
      return isMoved ? Math.abs(value) + OFF_ZERO * this.magnitudes[id] : value;
    };
    const exponent = node.op === 'power' ? this.values[node.args[1].id] : read(lastOf(node));
    return Math.abs(slopeOf(node, k, read(node.args[0]), exponent)) || 0;
  }
}

export function isSpeck(value: number, size: number): boolean {
  return Math.abs(value) < SPECK * size;
}

function lastOf({ args }: Expr): Expr {
  return args[args.length - 1];
}

function valueOf({ op }: Expr, a: number, b: number): number {
  if (op === 'product') return a * b;
  if (op === 'power') return raise(a, b);
  if (op === 'max') return Math.max(a, b);
  if (op === 'gate') return gated(a, b);
  return op === 'exp' || op === 'log' || op === 'sin' || op === 'cos' || op === 'step' ? UNARY[op](a) : NaN;
}

/** In the argument at `position`. On a kink it is the mean of the two sides, which is a subgradient of the maximum. */
function slopeOf({ op }: Expr, position: number, a: number, b: number): number {
  switch (op) {
    case 'product':
    case 'gate':
      return position === 0 ? b : a;
    case 'power':
      return position === 0 ? b * raise(a, b - 1) : raise(a, b) * Math.log(a);
    case 'max':
      return UNARY.step(position === 0 ? a - b : b - a);
    case 'exp':
      return Math.exp(a);
    case 'log':
      return 1 / a;
    case 'sin':
      return Math.cos(a);
    case 'cos':
      return -Math.sin(a);
    default:
      return 0;
  }
}
