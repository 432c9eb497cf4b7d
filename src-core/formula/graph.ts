import { NoAnswer } from '../support/errors';
import { LIMITS } from '../support/limits';

export type Unary = 'exp' | 'log' | 'sin' | 'cos' | 'step';
export type Op = 'constant' | 'variable' | 'shock' | 'sum' | 'product' | 'gate' | 'power' | 'max' | 'mean' | Unary;

/**
 * A node of an expression graph. Equal expressions are one node, and a node's arguments have lower
 * ids than it has. `max` is the only kink: `min` and `abs` are written with it.
 */
export interface Expr {
  readonly id: number;
  readonly op: Op;
  readonly args: readonly Expr[];
  /** A constant's value, a sum's constant term, or the index of a variable or shock. */
  readonly value: number;
  /** In a sum, the coefficient of each argument. */
  readonly weights: readonly number[];
  /** Whether it varies with the shocks. A mean does not. */
  readonly random: boolean;
  readonly hasVariables: boolean;
  /** The operations on the longest way down to a leaf. */
  readonly depth: number;
}

export const UNARY: Record<Unary, (x: number) => number> = {
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  step: (x) => (x > 0 ? 1 : x < 0 ? 0 : x + 0.5),
};

const DEEPEST_RECURSION = 300;
const NONE: readonly never[] = [];
const float = new Float64Array(1);
const floatBits = new Int32Array(float.buffer);

/** Builds simplified expressions. */
export class Graph {
  private readonly buckets = new Map<number, Expr[]>();
  private count = 0;
  /** In nodes, with a long sum counting for more than one. */
  private size = 0;
  /** Apart from the other nodes, since a large market is nearly all constants and they need no hashing. */
  private readonly constants = new Map<number, Expr>();
  private readonly recourse = new Set<number>();
  readonly zero = this.constant(0);
  readonly one = this.constant(1);

  /** A sum of more than `longestOpened` terms stays one node within other sums, which then share it. */
  constructor(public longestOpened = Infinity) {}

  get operations(): number {
    return this.size;
  }

  constant(value: number): Expr {
    let node = this.constants.get(value);
    if (!node) {
      this.grow(1);
      node = {
        id: this.count++,
        op: 'constant',
        args: NONE,
        value: value + 0,
        weights: NONE,
        random: false,
        hasVariables: false,
        depth: 0,
      };
      this.constants.set(value, node);
    }
    return node;
  }

  variable(index: number): Expr {
    return this.intern('variable', NONE, index);
  }

  /** Before its first use: the variable is set after some shocks, and so varies with them. */
  markRecourse(index: number, isRecourse = true): void {
    this.recourse[isRecourse ? 'add' : 'delete'](index);
  }

  shock(index: number): Expr {
    return this.intern('shock', NONE, index);
  }

  /** `constant + Σ weights[i]·terms[i]`, with inner sums opened and like terms collected. */
  linear(terms: readonly Expr[], weights: readonly number[], constant = 0): Expr {
    const collected = new Map<Expr, number>();
    for (let i = 0; i < terms.length; i++) {
      const term = terms[i];
      const weight = weights[i];
      if (term.op === 'constant' || (term.op === 'sum' && term.args.length <= this.longestOpened)) {
        if (term.value !== 0) constant += weight * term.value;
        for (let j = 0; j < term.args.length; j++) {
          collected.set(term.args[j], (collected.get(term.args[j]) ?? 0) + weight * term.weights[j]);
        }
      } else collected.set(term, (collected.get(term) ?? 0) + weight);
    }
    const args = [...collected.keys()].filter((term) => collected.get(term) !== 0).sort(byId);
    if (args.length === 0) return this.constant(constant);
    const coefficients = args.map((term) => collected.get(term) ?? 0);
    if (args.length === 1 && coefficients[0] === 1 && constant === 0) return args[0];
    return this.intern('sum', args, constant + 0, coefficients);
  }

  total(terms: readonly Expr[]): Expr {
    return this.linear(
      terms,
      terms.map(() => 1),
    );
  }

  add(a: Expr, b: Expr): Expr {
    return this.linear([a, b], [1, 1]);
  }

  subtract(a: Expr, b: Expr): Expr {
    return this.linear([a, b], [1, -1]);
  }

  scale(a: Expr, factor: number): Expr {
    return factor === 1 ? a : this.linear([a], [factor]);
  }

  multiply(a: Expr, b: Expr): Expr {
    if (a.op === 'constant') return this.scale(b, a.value);
    if (b.op === 'constant') return this.scale(a, b.value);
    if (isMultiple(a)) return this.scale(this.multiply(a.args[0], b), a.weights[0]);
    if (isMultiple(b)) return this.multiply(b, a);
    return this.intern('product', a.id < b.id ? [a, b] : [b, a], 0);
  }

  /** A product that is zero wherever `opening` is, even if `a` is infinite there. */
  gate(a: Expr, opening: Expr): Expr {
    if (opening === this.zero) return this.zero;
    return opening.op === 'constant' || a === this.zero
      ? this.multiply(a, opening)
      : this.intern('gate', [a, opening], 0);
  }

  divide(a: Expr, b: Expr): Expr {
    if (a.op === 'constant' && b.op === 'constant') return this.constant(a.value / b.value);
    return this.multiply(a, this.power(b, this.constant(-1)));
  }

  power(base: Expr, exponent: Expr): Expr {
    if (exponent === this.one) return base;
    if (base.op === 'constant' && exponent.op === 'constant') return this.constant(base.value ** exponent.value);
    if (exponent === this.zero) return this.one;
    return this.intern('power', [base, exponent], 0);
  }

  max(a: Expr, b: Expr): Expr {
    if (a.op === 'constant' && b.op === 'constant') return this.constant(Math.max(a.value, b.value));
    return a === b ? a : this.intern('max', [a, b], 0);
  }

  apply(op: Unary, a: Expr): Expr {
    // Bared of its factor, the logarithm of a lognormal shock can be drawn directly.
    if (op === 'log' && isMultiple(a) && a.args[0].op === 'shock' && a.weights[0] > 0)
      return this.linear([this.apply(op, a.args[0])], [1], Math.log(a.weights[0]));
    return a.op === 'constant' ? this.constant(UNARY[op](a.value)) : this.intern(op, [a], 0);
  }

  /** The average over the shocks, taken as a whole. `Separator.expectation` splits first. */
  mean(a: Expr): Expr {
    return a.random ? this.intern('mean', [a], 0) : a;
  }

  /** The same operation on other arguments. */
  rebuild(node: Expr, args: readonly Expr[]): Expr {
    if (args.every((arg, i) => arg === node.args[i])) return node;
    switch (node.op) {
      case 'constant':
      case 'variable':
      case 'shock':
        return node;
      case 'sum':
        return this.linear(args, node.weights, node.value);
      case 'product':
        return this.multiply(args[0], args[1]);
      case 'gate':
        return this.gate(args[0], args[1]);
      case 'power':
        return this.power(args[0], args[1]);
      case 'max':
        return this.max(args[0], args[1]);
      case 'mean':
        return this.mean(args[0]);
      default:
        return this.apply(node.op, args[0]);
    }
  }

  /** Rebuilds expressions from the leaves up, letting `replace` swap any node on the way. */
  rewrite(roots: readonly Expr[], replace: (node: Expr) => Expr): Expr[] {
    const done = new Map<Expr, Expr>();
    const lookUp = (node: Expr): Expr => done.get(node) ?? node;
    for (const node of nodesOf(roots)) done.set(node, replace(this.rebuild(node, node.args.map(lookUp))));
    return roots.map(lookUp);
  }

  /** Puts a replacement in place of each node that has one. It looks only inside the nodes that `opens` accepts. */
  substitute(
    roots: readonly Expr[],
    replacementOf: (node: Expr) => Expr | undefined,
    opens: (node: Expr) => boolean = () => true,
  ): Expr[] {
    const done = new Map<Expr, Expr>();
    const lookUp = (node: Expr): Expr => done.get(node) ?? node;
    for (const node of nodesOf(roots, opens))
      if (opens(node)) done.set(node, replacementOf(node) ?? this.rebuild(node, node.args.map(lookUp)));
    return roots.map(lookUp);
  }

  private grow(operations: number): void {
    this.size += operations;
    if (this.size > LIMITS.operations) throw tooManyOperations();
  }

  private intern(op: Op, args: readonly Expr[], value: number, weights: readonly number[] = NONE): Expr {
    let hash = mixFloat(op.length * 128 + op.charCodeAt(0), value);
    let random = op === 'shock' || (op === 'variable' && this.recourse.has(value));
    let hasVariables = op === 'variable';
    let depth = 0;
    for (let i = 0; i < args.length; i++) {
      depth = Math.max(depth, args[i].depth + 1);
      hash = mix(hash, args[i].id);
      random ||= args[i].random;
      hasVariables ||= args[i].hasVariables;
    }
    for (let i = 0; i < weights.length; i++) hash = mixFloat(hash, weights[i]);

    const bucket = this.buckets.get(hash);
    const twin = bucket?.find(
      (node) =>
        node.op === op &&
        (op !== 'variable' || node.random === random) &&
        Object.is(node.value, value) &&
        sameItems(node.args, args) &&
        sameItems(node.weights, weights),
    );
    if (twin) return twin;
    this.grow(1 + args.length / 8);
    const node = { id: this.count++, op, args, value, weights, random: random && op !== 'mean', hasVariables, depth };
    if (bucket) bucket.push(node);
    else this.buckets.set(hash, [node]);
    return node;
  }
}

export function tooManyOperations(): NoAnswer {
  return new NoAnswer(
    'limit',
    `The formulas and their derivatives pass the limit of ${LIMITS.operations} operations, and would not fit in memory. Give a long sum that recurs a variable of its own.`,
  );
}

/** Every node under the roots, arguments first. The walk stops at nodes that `opens` declines. */
export function nodesOf(roots: readonly Expr[], opens: (node: Expr) => boolean = () => true): Expr[] {
  const seen = new Set(roots);
  for (const node of seen) {
    if (node.args.length > 0 && opens(node)) for (let i = 0; i < node.args.length; i++) seen.add(node.args[i]);
  }
  return [...seen].sort(byId);
}

/**
 * Remembers a function that calls itself on a node's arguments. A chain of lets can be deeper than the stack, so under
 * a deep node the deep ones that `needs` accepts are worked out first, from the bottom up.
 */
export function memoisedRecursion<Value>(
  make: (node: Expr) => Value,
  needs: (node: Expr) => boolean = () => true,
  known = new Map<Expr, Value>(),
): (node: Expr) => Value {
  const isPending = (node: Expr): boolean => node.depth > DEEPEST_RECURSION && needs(node) && !known.has(node);
  return (node) => {
    if (isPending(node))
      for (const inner of nodesOf([node], isPending)) if (isPending(inner)) known.set(inner, make(inner));
    let value = known.get(node);
    if (value === undefined) known.set(node, (value = make(node)));
    return value;
  };
}

/** The indexes of the shocks that the expressions name, in rising order. */
export function shocksIn(roots: readonly Expr[]): number[] {
  return nodesOf(roots)
    .filter((node) => node.op === 'shock')
    .map((node) => node.value)
    .sort((a, b) => a - b);
}

/** The indexes of the variables that the expressions name. */
export function variablesIn(roots: Expr[]): number[] {
  return nodesOf(roots, ({ hasVariables }) => hasVariables).flatMap(({ op, value }) =>
    op === 'variable' ? value : [],
  );
}

export function isKinkInVariables(node: Expr): boolean {
  return node.op === 'max' && node.hasVariables;
}

function isMultiple(node: Expr): boolean {
  return node.op === 'sum' && node.args.length === 1 && node.value === 0;
}

function byId(a: Expr, b: Expr): number {
  return a.id - b.id;
}

function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, i) => Object.is(item, b[i]));
}

/** Hashes stay within 30 bits, where the engine keeps them as small integers. */
function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) & 0x3fffffff;
}

function mixFloat(hash: number, value: number): number {
  float[0] = value;
  return mix(mix(hash, floatBits[0]), floatBits[1]);
}
