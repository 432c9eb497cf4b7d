import type { Expr } from '../../formula/graph';
import type { Name } from '../../formula/syntax';
import { memoised } from '../../support/memo';
import { listed, quoted } from '../../support/suggest';
import type { Thresholds } from './cvar';
import { requireIndexCount, type Declared } from './declare';
import { AlreadyReported, fail, nearest } from './faults';
import type { Family, Member } from './members';
import { lookUp, type Scope } from './scope';
import { partsOf, type Term } from './syntax';
import type { Referent } from './terms';

/** Builds the rules' formulas on the graph, once the variables and shadow prices have their nodes. */
export class Formulas {
  private readonly letNames: Set<string>;

  constructor(
    private readonly declared: Declared,
    private readonly expectation: (expr: Expr) => Expr,
    private readonly thresholds: Thresholds,
  ) {
    this.letNames = new Set(declared.all('let').map(([{ head }]) => head.name.name));
  }

  expr(term: Term, scope: Scope): Expr {
    return this.declared.terms.expr(term, scope, this.referent);
  }

  /** Builds every let after those that it names: a depth-first search with a stack of its own, since a chain can be as long as a table. */
  buildLets(): void {
    const visited = new Set<Member>();
    for (const [, members] of this.declared.all('let')) {
      for (const root of members) {
        const path: { member: Member; needs: Member[] }[] = [];
        const onPath = new Set<Member>();
        const enter = (member: Member): void => {
          visited.add(member);
          onPath.add(member);
          const needs: Member[] = [];
          this.step(member, (formula) => this.findLets(formula, member.scope, needs));
          path.push({ member, needs: needs.reverse() });
        };
        if (!visited.has(root)) enter(root);
        for (let top = path.at(-1); top; top = path.at(-1)) {
          const { member, needs } = top;
          const next = needs.pop();
          if (!next) {
            this.step(member, (formula) => (member.expr = this.expr(formula, member.scope)));
            onPath.delete(member);
            path.pop();
          } else if (onPath.has(next)) this.step(next, () => fail(circle([...onPath], next), headOf(next)));
          else if (!visited.has(next)) enter(next);
        }
      }
    }
  }

  private step({ statement }: Member, run: (formula: Term) => unknown): void {
    if (statement.type !== 'let') return;
    const { declared } = this;
    const repeats = declared.members.get(statement)?.length ?? 1;
    declared.attempt(statement, () => declared.terms.budget.repeating(repeats, () => run(statement.formula)));
  }

  /** Collects the lets in a term that have yet to be built. */
  private findLets(term: Term, scope: Scope, found: Member[]): void {
    if (!this.namesLet(term)) return;
    const { terms } = this.declared;
    if (term.type === 'name' || term.type === 'member') {
      const [name, keys] = term.type === 'name' ? [term, []] : [term.name, term.keys];
      if (term.type === 'name' && lookUp(scope, term.name)) return;
      const member = this.quantity(name, keys, scope);
      if (!member.expr) found.push(member);
    } else if (term.type === 'if')
      terms.budget.repeating(1, () => this.findLets(terms.chosen(term, scope), scope, found));
    else if (term.type === 'over') {
      if (!terms.sums.isBuilt(term, scope))
        terms.sums.map(term, scope, (inner) => this.findLets(term.body, inner, found));
    } else for (const part of partsOf(term)) this.findLets(part, scope, found);
  }

  private readonly namesLet = memoised((term: Term): boolean => {
    if (term.type === 'name') return this.letNames.has(term.name);
    if (term.type === 'member') return this.letNames.has(term.name.name);
    return term.type !== 'cell' && term.type !== 'shadow' && partsOf(term).some(this.namesLet);
  });

  private readonly referent: Referent = (term, scope) => {
    switch (term.type) {
      case 'name':
        return built(this.quantity(term, [], scope));
      case 'member':
        return built(this.quantity(term.name, term.keys, scope));
      case 'shadow':
        return this.shadowPrice(term.name, term.keys, scope);
      case 'E':
        return this.expectation(this.expr(term.of, scope));
      case 'cvar':
        return this.thresholds.cvar(this.expr(term.of, scope), this.expr(term.tail, scope), term);
    }
  };

  private quantity(name: Name, keys: Term[], scope: Scope): Member {
    const { quantities, constraints, names } = this.declared;
    const family = quantities.get(name.name);
    if (family) return this.member(family, name, keys, scope);
    const what = lookUp(scope, name.name) ? 'an index' : names.describe(name.name);
    if (!what || names.broken.has(name.name)) return names.unknown(name, scope);
    const hint = constraints.has(name.name) ? ` For its shadow price, write shadow(${name.name}).` : '';
    return fail(
      `${quoted(name.name)} is ${what}, and has no ${keys.length > 0 ? 'members to calculate with' : 'value'}.${hint}`,
      name,
    );
  }

  private shadowPrice(name: Name, keys: Term[], scope: Scope): Expr {
    const { constraints, names } = this.declared;
    const family = constraints.get(name.name);
    if (!family) {
      if (names.broken.has(name.name)) throw new AlreadyReported();
      const hint =
        nearest(name.name, [...constraints.keys()], 'The named constraints') ||
        ' Name one as in: subject to limit: q <= 40';
      return fail(`There is no constraint named ${quoted(name.name)}.${hint}`, name);
    }
    const member = this.member(family, name, keys, scope);
    const { owner } = member;
    if (owner?.statement.type === 'player' && owner.statement.role === 'leader')
      fail(
        `Only a follower's constraint has a shadow price that formulas can use, and ${member.name} binds the leader ${owner.name}.`,
        name,
      );
    return built(member);
  }

  private member(family: Family, name: Name, keys: Term[], scope: Scope): Member {
    const { terms, names } = this.declared;
    const items = keys.map((key) => terms.item(key, scope));
    const member = keys.length === family.indexCount ? family.find(items) : undefined;
    if (member) return member;
    if (names.broken.has(name.name)) throw new AlreadyReported();
    requireIndexCount(family, keys.length, name);
    throw family.missing(items, name);
  }
}

function built({ expr }: Member): Expr {
  if (!expr) throw new AlreadyReported();
  return expr;
}

function headOf({ statement }: Member): Name | undefined {
  return statement.type === 'let' ? statement.head.name : undefined;
}

function circle(path: Member[], first: Member): string {
  const others = path.slice(path.indexOf(first) + 1).map(({ name }) => quoted(name));
  return `${quoted(first.name)} is defined by itself${others.length > 0 ? `, through ${listed(others)}` : ''}. For a quantity that solves an equation, use "equilibrium".`;
}
