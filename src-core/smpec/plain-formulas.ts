import { Evaluator } from '../formula/evaluate';
import { memoisedRecursion, nodesOf, shocksIn, type Expr } from '../formula/graph';
import { meansSample } from '../sampling/quadrature';
import { selectShocks } from '../sampling/shocks';
import { memoised } from '../support/memo';
import { functionsOf, mapExpressions, type Program } from './program';

/** A part gets a variable where it recurs and has more operations than this, or lies this deep in a formula. */
const LONGEST_REPEATED = 40;
const DEEPEST = 60;

/**
 * The same program in formulas that can be typed: with no mean inside one, and no long part repeated. Each of those
 * becomes a free variable, with a condition that defines it. `operations` counts those of all formulas as written out.
 */
export function inPlainFormulas(
  program: Program,
  nameOf: (part: Expr) => string | undefined,
): { program: Program; operations: number } {
  const definitions = new Definitions(program, nameOf);
  definitions.prepare(nodesOf(functionsOf(program)));
  const withoutMeans = definitions.addedTo(mapExpressions(program, (all) => all.map(definitions.outermost)));
  return withoutRepeats(withoutMeans, nameOf);
}

/** Variables that stand for parts of a program's formulas. */
class Definitions {
  private readonly parts: { part: Expr; formula: Expr; name: string }[] = [];

  constructor(
    private readonly program: Program,
    private readonly nameOf: (part: Expr) => string | undefined,
  ) {}

  /** Arguments first, so that a long chain of formulas cannot overflow the stack. */
  prepare(nodes: Expr[]): void {
    for (const node of nodes) if (!this.hasMean(node)) this.inner(node);
  }

  /** A variable for `part`, equal to the expectation of `formula`. */
  define(part: Expr, formula: Expr, unnamed: string): Expr {
    const count = this.parts.push({ part, formula, name: this.nameOf(part) ?? unnamed });
    return this.program.graph.variable(this.program.variables.length + count - 1);
  }

  /** Each starts at the value that its part has at the program's start. */
  addedTo(changed: Program): Program {
    const { graph, variables, uncertainty } = this.program;
    const parts = this.parts.map(({ part }) => part);
    const atMeans = meansSample(selectShocks(uncertainty, shocksIn(parts)));
    const starts = new Evaluator(parts).on(atMeans)(variables.map(({ start }) => start));
    const added = this.parts.map(({ name }, k) => {
      return { name, lower: -Infinity, upper: Infinity, start: Number.isFinite(starts[k]) ? starts[k] : 0 };
    });
    const pairs = this.parts.map(({ formula }, k) => {
      const variable = variables.length + k;
      return { variable, expr: graph.subtract(graph.variable(variable), formula) };
    });
    return { ...changed, variables: [...variables, ...added], pairs: [...changed.pairs, ...pairs] };
  }

  /** A whole formula counts in expectation, so a mean that is only added, or multiplied by something certain, can be dropped. */
  readonly outermost: (node: Expr) => Expr = memoised((node: Expr): Expr => {
    const { graph } = this.program;
    const { op, args } = node;
    if (!this.hasMean(node)) return this.inner(node);
    if (op === 'mean') return this.outermost(args[0]);
    if (op === 'sum') return graph.rebuild(node, args.map(this.outermost));
    if (op !== 'product' && op !== 'gate') return this.inner(node);
    const [certain, other] = args[0].random || (!args[1].random && !this.hasMean(args[1])) ? args.toReversed() : args;
    return certain.random ? this.inner(node) : graph.multiply(this.inner(certain), this.outermost(other));
  });

  private readonly hasMean = memoisedRecursion(
    (node: Expr): boolean => node.op === 'mean' || node.args.some(this.hasMean),
  );

  private readonly inner: (node: Expr) => Expr = memoisedRecursion(
    (node: Expr): Expr => {
      const { graph } = this.program;
      if (node.op === 'mean' && node.args[0].op === 'shock')
        return graph.constant(this.program.uncertainty.distributions[node.args[0].value].mean);
      if (node.op === 'mean') return this.define(node, this.outermost(node), 'mean');
      const args = node.args.map(this.inner);
      return node.op === 'gate' ? graph.multiply(args[0], args[1]) : graph.rebuild(node, args);
    },
    ({ op }) => op !== 'mean',
  );
}

function withoutRepeats(
  program: Program,
  nameOf: (part: Expr) => string | undefined,
): { program: Program; operations: number } {
  const { graph } = program;
  const definitions = new Definitions(program, nameOf);
  let operations = 0;
  const shortened = mapExpressions(program, (roots) => {
    const nodes = nodesOf(roots);
    const uses = new Map<Expr, number>();
    for (const { args } of nodes) for (const arg of args) uses.set(arg, (uses.get(arg) ?? 0) + 1);
    const written = new Map<Expr, { expr: Expr; length: number; depth: number }>();
    const read = (node: Expr) => written.get(node) ?? { expr: node, length: 1, depth: 0 };
    for (const node of nodes) {
      const args = node.args.map(read);
      const expr = graph.rebuild(
        node,
        args.map((arg) => arg.expr),
      );
      const length = args.reduce((total, arg) => total + arg.length, 1);
      const depth = args.reduce((deepest, arg) => Math.max(deepest, arg.depth + 1), 0);
      const isDefined = !node.random && (depth > DEEPEST || ((uses.get(node) ?? 0) > 1 && length > LONGEST_REPEATED));
      if (isDefined) operations += length;
      written.set(
        node,
        isDefined ? { expr: definitions.define(node, expr, 'part'), length: 1, depth: 0 } : { expr, length, depth },
      );
    }
    for (const root of roots) operations += read(root).length;
    return roots.map((root) => read(root).expr);
  });
  return { program: definitions.addedTo(shortened), operations };
}
