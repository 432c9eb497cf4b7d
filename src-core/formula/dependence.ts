import { indices } from '../support/numbers';
import { nodesOf, type Expr } from './graph';

/** 0 for what does not vary with the variables in question, 1 for what is affine in them, and otherwise 2. */
type Degree = 0 | 1 | 2;

const LONGEST_SCANNED = 32;

/** How some expressions vary with some of the variables, while all the others are held. */
export class Dependence {
  /** The operations that vary with those variables, arguments first. */
  readonly nodes: Expr[] = [];
  private readonly found = new Map<Expr, { degree: Degree; places: number[] }>();

  /** `candidates` may narrow down which of a node's arguments can vary. */
  constructor(
    roots: readonly Expr[],
    private readonly isOwn: (variable: number) => boolean,
    candidates: (node: Expr) => number[] | undefined = () => undefined,
  ) {
    const isNew = (node: Expr): boolean => node.hasVariables && node.op !== 'variable' && !this.found.has(node);
    const pending: { node: Expr; places?: number[] }[] = roots.map((node) => ({ node }));
    for (let next; (next = pending.pop());) {
      const { node } = next;
      if (next.places) this.record(node, next.places);
      else if (isNew(node)) {
        const places = candidates(node) ?? indices(node.args.length);
        pending.push({ node, places });
        for (const k of places) if (isNew(node.args[k])) pending.push({ node: node.args[k] });
      }
    }
  }

  degree(node: Expr): Degree {
    if (node.op === 'variable') return this.isOwn(node.value) ? 1 : 0;
    return node.hasVariables ? (this.found.get(node)?.degree ?? 0) : 0;
  }

  /** Where among a node's arguments those that vary stand. */
  places(node: Expr): readonly number[] {
    return this.found.get(node)?.places ?? [];
  }

  private record(node: Expr, candidates: number[]): void {
    const { op, args } = node;
    let highest: Degree = 0;
    const places: number[] = [];
    for (const k of candidates) {
      const degree = this.degree(args[k]);
      if (degree > 0) places.push(k);
      if (degree > highest) highest = degree;
    }
    const isLinear = places.length === 0 || op === 'sum' || op === 'mean' || (op === 'product' && places.length === 1);
    this.found.set(node, { degree: isLinear ? highest : 2, places });
    if (places.length > 0) this.nodes.push(node);
  }
}

/** For each of several choosers. A long sum that they share is indexed by chooser, so that each visits only its own terms. */
export function dependenceByChooser(chooserOf: ArrayLike<number>): (chooser: number, roots: Expr[]) => Dependence {
  const indexes = new Map<Expr, Map<number, number[]> | undefined>();
  function indexOf({ args }: Expr): Map<number, number[]> {
    const index = new Map<number, number[]>();
    args.forEach((arg, k) => {
      for (const { op, value } of nodesOf([arg])) {
        if (op !== 'variable') continue;
        const places = index.get(chooserOf[value]) ?? [];
        if (places.at(-1) !== k) places.push(k);
        index.set(chooserOf[value], places);
      }
    });
    return index;
  }
  return (chooser, roots) =>
    new Dependence(
      roots,
      (variable) => chooserOf[variable] === chooser,
      (node) => {
        if (node.args.length <= LONGEST_SCANNED) return undefined;
        const index = indexes.has(node) ? (indexes.get(node) ?? indexOf(node)) : undefined;
        indexes.set(node, index);
        return index && (index.get(chooser) ?? []);
      },
    );
}
