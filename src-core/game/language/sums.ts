import type { Expr } from '../../formula/graph';
import { weaklyMemoised } from '../../support/memo';
import type { Budget } from './budget';
import type { Loops } from './loops';
import { lookUp, type Scope } from './scope';
import { freeNames, type FormOf } from './syntax';

type Sum = FormOf<'over'>;

/**
 * A sum that names only some of the indexes around it is built once for each of their values. Total output, written
 * out within each of n firms' profits, then takes n steps and not n².
 */
export class Sums {
  constructor(
    private readonly loops: Loops,
    private readonly budget: Budget,
  ) {}

  isBuilt(sum: Sum, scope: Scope): boolean {
    return this.sharing(sum, scope).built?.has(this.keyOf(sum, scope)) ?? false;
  }

  built(sum: Sum, scope: Scope, build: () => Expr): Expr {
    const { built } = this.sharing(sum, scope);
    if (!built) return build();
    const key = this.keyOf(sum, scope);
    const expr = built.get(key) ?? build();
    built.set(key, expr);
    return expr;
  }

  /** Reads the sum's body for each of its terms. */
  map<Result>(sum: Sum, scope: Scope, read: (inner: Scope) => Result): Result[] {
    const { named, built } = this.sharing(sum, scope);
    const versions = built ? named.reduce((count, name) => count * (lookUp(scope, name)?.set?.size ?? 1), 1) : Infinity;
    return this.budget.repeating(Math.min(versions, this.budget.repeats), () =>
      this.loops.map(sum.indexes, scope, read),
    );
  }

  /**
   * Two sums that add up to this one, if some terms of its body name no index around it and others do. Σ (p[r] − p[f]) then
   * shares Σ p[r] among all f, which keeps the conditions sparse.
   */
  readonly halves = weaklyMemoised((sum: Sum, scope: Scope): Sum[] => {
    const { body } = sum;
    if (sum.name !== 'sum' || body.type !== 'sum') return [];
    const isCommon = body.terms.map((term) => this.sharing({ ...sum, body: term }, scope).named.length === 0);
    if (new Set(isCommon).size < 2) return [];
    return [true, false].map((side) => {
      const onSide = (_: unknown, k: number): boolean => isCommon[k] === side;
      return { ...sum, body: { ...body, terms: body.terms.filter(onSide), negated: body.negated.filter(onSide) } };
    });
  });

  private keyOf(sum: Sum, scope: Scope): string {
    const items = this.sharing(sum, scope).named.map((name) => lookUp(scope, name));
    return items.map((item) => `${item?.set?.text} ${item?.position}`).join();
  }

  /** Which indexes are around a sum depends only on where it is written. */
  private readonly sharing = weaklyMemoised((sum: Sum, scope: Scope) => {
    const named = [...freeNames(sum)].filter((name) => lookUp(scope, name));
    let around = 0;
    for (let link = scope; link; link = link.outer) around++;
    return { named, built: named.length < around ? new Map<string, Expr>() : undefined };
  });
}
