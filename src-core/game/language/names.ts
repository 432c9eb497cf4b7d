import type { Expr } from '../../formula/graph';
import type { Name } from '../../formula/syntax';
import { didYouMean, quoted } from '../../support/suggest';
import type { Data } from './data';
import { AlreadyReported, fail } from './faults';
import type { Scope } from './scope';
import { loopsOf, type Statement } from './syntax';

const WORDS = {
  let: 'a "let"',
  choose: 'a variable',
  equilibrium: 'a variable',
  constraint: 'a constraint',
  player: 'a player',
};

/**
 * What each name in the rules stands for. Variables and lets share their names with parameters and shocks. Players and
 * constraints are never named in arithmetic, so each have names of their own: `subject to cap: Q <= cap` is clear.
 */
export class Names {
  /** The first statement that declares each variable or let. */
  private readonly quantities = new Map<string, { words: string; isIndexed: boolean }>();
  private readonly others = new Map<string, string>();
  private readonly playersIndexes = new Set<string>();
  /** Names with a faulty statement, whose uses are then not reported too. */
  readonly broken = new Set<string>();
  /** Whether a statement is too faulty to tell what it declares. */
  private readonly isIncomplete: boolean;

  constructor(
    private readonly data: Data,
    statements: readonly Statement[],
  ) {
    for (const statement of statements) {
      if (statement.type === 'faulty' && statement.name) this.broken.add(statement.name.name);
      if (statement.type === 'faulty' || statement.type === 'objective' || !statement.head) continue;
      const { type, head } = statement;
      const { name } = head.name;
      if (type === 'player') for (const { index } of loopsOf(head.indexes)) this.playersIndexes.add(index.name);
      if (type === 'player' || type === 'constraint') this.others.set(name, WORDS[type]);
      else if (!this.quantities.has(name))
        this.quantities.set(name, { words: WORDS[type], isIndexed: head.indexes.items.length > 0 });
    }
    this.isIncomplete = statements.some(
      (statement) =>
        statement.type === 'faulty' &&
        !statement.name &&
        statement.meant !== 'objective' &&
        statement.meant !== 'constraint',
    );
  }

  /** A parameter, a shock or π. */
  given(name: string): Expr | undefined {
    const { names, graph } = this.data.inputs;
    return names.get(name)?.expr ?? (name === 'pi' && !this.quantities.has(name) ? graph.constant(Math.PI) : undefined);
  }

  /** Such as "a parameter". */
  describe(name: string): string | undefined {
    const given = this.data.inputs.names.get(name);
    if (given) return `a ${given.kind}`;
    return this.quantities.get(name)?.words ?? (this.data.tables.has(name) ? 'a table' : this.others.get(name));
  }

  /** For a variable or a let. */
  requireFree(name: Name, isIndexed: boolean): void {
    const taken =
      this.data.inputs.names.get(name.name)?.kind ?? (isIndexed && this.data.tables.has(name.name) && 'table');
    if (taken) fail(`${quoted(name.name)} is already the name of a ${taken}.`, name);
  }

  /** An index may have the name of something else, as in `p.cost` beside a price p, until it is used as a number. */
  requireUnambiguous(index: Name): void {
    const { name } = index;
    if (this.data.inputs.names.has(name) || this.quantities.get(name)?.isIndexed === false)
      fail(`${quoted(name)} is both an index here and ${this.describe(name)}. Give the index another name.`, index);
  }

  unknown(name: Name, scope: Scope, otherwise = ''): never {
    if (this.broken.has(name.name) || this.isIncomplete) throw new AlreadyReported();
    const known = [...this.quantities.keys(), ...this.data.inputs.names.keys(), ...this.data.tables.keys()];
    for (let link = scope; link; link = link.outer) known.unshift(link.name);
    const hint =
      this.asColumn(name.name, scope) ||
      (this.playersIndexes.has(name.name)
        ? ` A player's index holds only in its own choices, objective and constraints. Elsewhere, say what it runs over, as in [${name.name} in firms].`
        : didYouMean(name.name, known) || otherwise);
    return fail(`Unknown name ${quoted(name.name)}.${hint}`, name);
  }

  private asColumn(name: string, scope: Scope): string {
    for (let link = scope; link; link = link.outer) {
      if (this.data.tables.get(link.item.set?.text ?? '')?.columns.includes(name))
        return ` For the column, write ${link.name}.${name}.`;
    }
    return '';
  }
}
