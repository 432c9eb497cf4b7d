import { QuadraticForm } from '../linear/semidefinite';
import { ANYTHING, scaled, times, type Interval } from '../support/interval';
import { sum } from '../support/numbers';
import { Dependence } from './dependence';
import { nodesOf, type Expr } from './graph';
import { rangesFrom } from './interval-tape';

/** 1 for convex, −1 for concave. */
export type Curve = 1 | -1;

/** A coefficient that is free of the variables in question, times an expression that is not. */
interface Term {
  weight: Interval;
  node: Expr;
}

const ONE: Interval = { low: 1, high: 1 };
/** Past these the rules give up: in functions within functions, and in the terms that one sum opens into. */
const MOST = { depth: 100, terms: 3e6 };

/**
 * Convexity from the way an expression is built, as in disciplined convex programming (Grant, Boyd and Ye 2006). It holds
 * on the expression's domain, for all values that `rangeOf` allows, and so in expectation too. False means not shown.
 */
export class Curvature {
  private readonly known = { 1: new Map<Expr, boolean>(), [-1]: new Map<Expr, boolean>() };
  private depth = 0;

  constructor(
    private readonly dependence: Dependence,
    private readonly rangeOf: (node: Expr) => Interval,
  ) {}

  has(curve: Curve, node: Expr): boolean {
    if (this.dependence.degree(node) < 2) return true;
    let found = this.known[curve].get(node);
    if (found === undefined) {
      found = ++this.depth < MOST.depth && this.isConvexSum(this.termsOf(node, scaled(ONE, curve), 2));
      this.depth--;
      this.known[curve].set(node, found);
    }
    return found;
  }

  /** Every term is convex, or else the quadratic ones are so together. */
  private isConvexSum(terms: Term[] | undefined): boolean {
    if (!terms) return false;
    const isConvex = ({ weight, node }: Term): boolean =>
      weight.low >= 0 ? weight.high === 0 || this.composes(1, node) : weight.high <= 0 && this.composes(-1, node);
    if (terms.every((term) => (term.node.op !== 'product' || !this.affineFactors(term.node)) && isConvex(term)))
      return true;

    const form = new QuadraticForm();
    let entries = 0;
    for (const term of terms) {
      const factors = this.affineFactors(term.node);
      if (!factors) {
        if (isConvex(term)) continue;
        return false;
      }
      const [left, right] = [this.termsOf(factors[0], term.weight, 1), this.termsOf(factors[1], ONE, 1)];
      if (!left || !right || (entries += left.length * right.length) > MOST.terms) return false;
      for (const a of left) for (const b of right) form.add(keyOf(a.node), keyOf(b.node), times(a.weight, b.weight));
    }
    return form.isSemidefinite();
  }

  /** Opens sums, means and multiples, and leaves out what is of less than the `least` degree. */
  private termsOf(root: Expr, weight: Interval, least: 1 | 2): Term[] | undefined {
    const { dependence } = this;
    const terms: Term[] = [];
    const pending = [{ weight, node: root }];
    for (let count = 0, term; (term = pending.pop()); count++) {
      if (count > MOST.terms) return undefined;
      const { op, args, weights } = term.node;
      const held = op === 'product' ? args.findIndex((arg) => dependence.degree(arg) === 0) : -1;
      if (op === 'sum') {
        for (const k of dependence.places(term.node))
          if (dependence.degree(args[k]) >= least)
            pending.push({ weight: scaled(term.weight, weights[k]), node: args[k] });
      } else if (op === 'mean' && !averagesRecourse(term.node)) pending.push({ weight: term.weight, node: args[0] });
      else if (held >= 0) pending.push({ weight: times(term.weight, this.rangeOf(args[held])), node: args[1 - held] });
      else terms.push(term);
    }
    return terms;
  }

  private affineFactors({ op, args: [a, b] }: Expr): [Expr, Expr] | undefined {
    if (this.dependence.degree(a) !== 1) return undefined;
    if (op === 'product') return this.dependence.degree(b) === 1 ? [a, b] : undefined;
    return op === 'power' && b.op === 'constant' && b.value === 2 ? [a, a] : undefined;
  }

  /** A convex function keeps its shape over a convex argument where it rises, and over a concave one where it falls. */
  private composes(curve: Curve, node: Expr): boolean {
    const [a, b] = node.args;
    switch (node.op) {
      case 'mean':
        return this.has(curve, a);
      case 'max':
        return curve === 1 && this.has(1, a) && this.has(1, b);
      case 'exp':
        return curve === 1 && this.has(1, a);
      case 'log':
        return curve === -1 && this.has(-1, a);
      case 'power':
        if (this.dependence.degree(b) === 0) return this.isPowerCurved(curve, a, this.rangeOf(b));
        return curve === 1 && this.dependence.degree(a) === 0 && this.dependence.degree(b) === 1;
      case 'product':
        return (
          (curve === 1 && (this.isEntropy(a, b) || this.isEntropy(b, a))) ||
          this.isMonomialCurved(curve, node) ||
          this.isElasticRevenue(curve, a, b) ||
          this.isElasticRevenue(curve, b, a)
        );
      default:
        return false;
    }
  }

  private isPowerCurved(curve: Curve, base: Expr, { low, high }: Interval): boolean {
    const range = this.rangeOf(base);
    const isWhole = low !== high || Number.isInteger(low);
    if (low === high && low > 0 && low % 2 === 0)
      return (
        curve === 1 &&
        (this.dependence.degree(base) === 1 ||
          (range.low >= 0 ? this.has(1, base) : range.high <= 0 && this.has(-1, base)))
      );
    // A fractional power is defined only where its base is not negative, which for a concave base is a convex set.
    if (!(range.low >= 0) && (isWhole || !this.has(-1, base))) return false;
    if (curve === -1) return low >= 0 && high <= 1 && this.has(-1, base);
    return low >= 1 ? this.has(1, base) : high <= 0 && this.has(-1, base);
  }

  /** x·log(x). */
  private isEntropy(x: Expr, logarithm: Expr): boolean {
    return logarithm.op === 'log' && logarithm.args[0] === x && this.dependence.degree(x) === 1;
  }

  /** A Cournot firm's revenue under elastic demand: S·(S + R)^p is concave in its output S for S, R ≥ 0 and −1 < p < 0. */
  private isElasticRevenue(curve: Curve, price: Expr, sold: Expr): boolean {
    const terms = this.termsOf(price, scaled(ONE, -curve), 1);
    if (terms?.length !== 1) return false;
    const [term] = terms;
    if (!(term.weight.low >= 0) || term.node.op !== 'power') return false;
    // A fractional power is never negative, whatever the signs of the factors within it.
    if (Number.isInteger(term.node.args[1].value)) return false;
    let [total, exponent] = [term.node, 1];
    for (;;) {
      const { op, args, value } = total;
      const places = this.dependence.places(total);
      if (op === 'power' && args[1].op === 'constant') exponent *= args[1].value;
      else if (!(op === 'product' ? places.length === 1 : op === 'sum' && args.length === 1 && value === 0)) break;
      total = args[places[0]];
    }
    const outputs = sold.op === 'sum' ? sold.args : [sold];
    const parts = this.termsOf(total, ONE, 1) ?? [];
    const isOutput = ({ weight, node }: Term): boolean =>
      weight.low === 1 &&
      weight.high === 1 &&
      node.op === 'variable' &&
      outputs.includes(node) &&
      this.rangeOf(node).low === 0;
    return (
      exponent > -1 &&
      exponent < 0 &&
      this.rangeOf(total).low >= 0 &&
      (sold.op !== 'sum' || (sold.value <= 0 && sold.weights.every((weight) => weight === 1))) &&
      parts.length === outputs.length &&
      new Set(parts.filter(isOutput).map(({ node }) => node)).size === outputs.length
    );
  }

  /** A product of powers: Cobb–Douglas without increasing returns is concave, and 1/(x·y) and x²/y are convex. */
  private isMonomialCurved(curve: Curve, product: Expr): boolean {
    const exponents = new Map<Expr, number>();
    let coefficient = ONE;
    const pending = [product];
    for (let node, count = 0; (node = pending.pop()); count++) {
      if (count > MOST.depth) return false;
      const isPower = node.op === 'power' && node.args[1].op === 'constant';
      const [base, exponent] = isPower ? [node.args[0], node.args[1].value] : [node, 1];
      if (this.dependence.degree(node) === 0) coefficient = times(coefficient, this.rangeOf(node));
      else if (node.op === 'product') pending.push(...node.args);
      else if (Number.isInteger(exponent) && !(this.rangeOf(base).low >= 0)) return false;
      else exponents.set(base, (exponents.get(base) ?? 0) + exponent);
    }
    if (!(coefficient.low >= 0 || coefficient.high <= 0)) return false;
    const factors = [...exponents];
    const degree = sum([...exponents.values()]);
    const rising = factors.filter(([, exponent]) => exponent > 0).map(([base]) => base);
    const isConcave = curve === (coefficient.low >= 0 ? -1 : 1);
    const fits = isConcave
      ? rising.length === factors.length && degree <= 1 + Number.EPSILON
      : rising.length === 0 || (rising.length === 1 && degree >= 1 && this.has(1, rising[0]));
    return fits && factors.every(([base]) => this.has(-1, base));
  }
}

/** The mean of a choice that differs by state is not that choice, so it counts as a variable of its own. */
function averagesRecourse({ args }: Expr): boolean {
  return nodesOf(args, ({ random, hasVariables }) => random && hasVariables).some(
    ({ op, random }) => op === 'variable' && random,
  );
}

function keyOf({ op, value, id }: Expr): number {
  return op === 'variable' ? value : -1 - id;
}

/** Whether an expression is defined and concave for all values of its variables and shocks, as a minimum of straight lines is. */
export function isBuiltConcave(root: Expr): boolean {
  const rangeOf = rangesFrom(({ op }) => (op === 'variable' || op === 'shock' ? ANYTHING : undefined));
  const dependence = new Dependence([root], () => true);
  const isDefined = dependence.nodes.every((node) => !Number.isNaN(rangeOf(node).low));
  return isDefined && new Curvature(dependence, rangeOf).has(-1, root);
}
