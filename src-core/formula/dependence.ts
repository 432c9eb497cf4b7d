import type { Expr } from './graph';

/** How some expressions vary with some of the variables, while all the others are held. */
export class Dependence {
  /** The operations that vary with those variables, arguments first. */
  readonly nodes: Expr[] = [];
  private readonly degrees = new Map<Expr, 0 | 1 | 2>();

  constructor(
    roots: readonly Expr[],
    readonly isOwn: (variable: number) => boolean,
  ) {
    const isNew = (node: Expr): boolean => node.hasVariables && node.op !== 'variable' && !this.degrees.has(node);
    const pending = roots.filter(isNew);
    while (pending.length > 0) {
      const count = pending.length;
      const node = pending[count - 1];
      for (const arg of node.args) if (isNew(arg)) pending.push(arg);
      if (pending.length > count) continue;
      pending.pop();
      if (!isNew(node)) continue;
      const degree = this.fromArguments(node);
      this.degrees.set(node, degree);
      if (degree > 0) this.nodes.push(node);
    }
  }

  /** 0 if it does not vary with them, 1 if it is affine in them, and otherwise 2. */
  degree(node: Expr): 0 | 1 | 2 {
    if (node.op === 'variable') return this.isOwn(node.value) ? 1 : 0;
    return node.hasVariables ? (this.degrees.get(node) ?? 0) : 0;
  }

  private fromArguments({ op, args }: Expr): 0 | 1 | 2 {
    let highest: 0 | 1 | 2 = 0;
    let varying = 0;
    for (const arg of args) {
      const degree = this.degree(arg);
      if (degree > 0) varying++;
      if (degree > highest) highest = degree;
    }
    return varying === 0 || op === 'sum' || op === 'mean' || (op === 'product' && varying === 1) ? highest : 2;
  }
}
