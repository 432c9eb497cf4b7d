import type { Expr, Graph } from '../../formula/graph';
import { call, lower } from '../../formula/lower';
import type { Name } from '../../formula/syntax';
import { weaklyMemoised } from '../../support/memo';
import { brief, sum } from '../../support/numbers';
import { didYouMean, quoted } from '../../support/suggest';
import type { Key } from '../model';
import { Budget } from './budget';
import { NO_FINITE_VALUE, type Data } from './data';
import { RuleError, fail, nearest } from './faults';
import { Loops, type Reader } from './loops';
import type { Names } from './names';
import { lookUp, type Scope } from './scope';
import { Sums } from './sums';
import { partsOf, type Form, type FormOf, type Loop, type Term } from './syntax';
import { Range, Table, idOf, type IndexSet, type Item } from './tables';

/** A term whose meaning depends on what the rules declare, or on the shocks' distributions. */
export type Reference = Name | FormOf<'member' | 'shadow' | 'E' | 'cvar'>;
export type Referent = (reference: Reference, scope: Scope) => Expr;

const DATA_ONLY = 'A condition, a key or a range can name only indexes, cells and parameters';

/** Without the parts that are read apart, and so counted then. */
const sizeOf = weaklyMemoised((term: Term): number =>
  term.type === 'over' || term.type === 'if' ? 1 : 1 + sum(partsOf(term).map(sizeOf)),
);

/** Gives the terms of the rules their values, for given values of the indexes. */
export class Terms implements Reader {
  readonly budget = new Budget();
  readonly loops = new Loops(this, this.budget);
  readonly sums = new Sums(this.loops, this.budget);
  private readonly graph: Graph;
  private readonly ranges = new Map<Loop, Range>();

  constructor(
    readonly data: Data,
    private readonly names: Names,
  ) {
    this.graph = data.inputs.graph;
  }

  /** A term in arithmetic. */
  expr(term: Term, scope: Scope, referent: Referent): Expr {
    const size = sizeOf(term);
    this.budget.foresee(size);
    this.budget.spend(size);
    return this.budget.writing(term, this.graph, () =>
      lower<Form>(this.graph, term, (leaf) => this.leaf(leaf, scope, referent)),
    );
  }

  /** A term as a key, or as one side of an equality. */
  item(term: Term, scope: Scope): Item {
    switch (term.type) {
      case 'name':
        return lookUp(scope, term.name) ?? this.computed(term, scope);
      case 'text':
        return { key: term.value.trim(), id: idOf(term.value) };
      case 'cell':
        return this.cell(term, scope);
      case 'member':
        return this.data.tables.has(term.name.name) ? this.row(term, scope) : this.computed(term, scope);
      case 'if':
        return this.item(this.chosen(term, scope), scope);
      case 'previous':
      case 'next': {
        const { set, position = 0 } = this.item(term.of, scope);
        if (!set) return fail(`${term.type} takes an index or a row, as in ${term.type}(t).`, term);
        return set.at((position + (term.type === 'next' ? 1 : set.size - 1)) % set.size);
      }
      default:
        return this.computed(term, scope);
    }
  }

  chosen(term: FormOf<'if'>, scope: Scope): Term {
    return this.holds(term.condition, scope) ? term.then : term.otherwise;
  }

  holds(term: Term, scope: Scope): boolean {
    this.budget.spend(1);
    if (term.type === 'and') return term.parts.every((part) => this.holds(part, scope));
    if (term.type === 'or') return term.parts.some((part) => this.holds(part, scope));
    if (term.type === 'not') return !this.holds(term.of, scope);
    if (term.type !== 'compare') return fail('A condition compares two things, as in f.active = 1.', term);
    const { sign } = term;
    if (sign === '=' || sign === '!=')
      return this.areEqual(this.item(term.left, scope), this.item(term.right, scope)) === (sign === '=');
    const [left, right] = [this.number(term.left, scope), this.number(term.right, scope)];
    return sign === '<' ? left < right : sign === '<=' ? left <= right : sign === '>' ? left > right : left >= right;
  }

  hash(term: Term, scope: Scope): Key {
    const { id } = this.item(term, scope);
    const number = this.numberOf(id);
    return Number.isNaN(number) ? id : number;
  }

  set(loop: Loop, scope: Scope): IndexSet {
    const { source } = loop;
    if (source.type === 'range') {
      const [from, to] = [source.from, source.to].map((end) => {
        const value = this.number(end, scope);
        if (Number.isSafeInteger(value)) return value;
        return fail(`A range runs between whole numbers, but one end of this is ${brief(value, 17)}.`, loop.index);
      });
      let range = this.ranges.get(loop);
      if (range?.from !== from || range.to !== to) this.ranges.set(loop, (range = new Range(from, to)));
      return range;
    }
    const table = this.data.table(source.table);
    if (source.type === 'rows') return table;
    this.data.column(table, source.column);
    return table.values(source.column.name);
  }

  /** Two texts are compared as they are written. Beside a number, a text counts for the number that it comes to. */
  private areEqual({ id: a }: Item, { id: b }: Item): boolean {
    return typeof a === typeof b ? a === b : this.numberOf(a) === this.numberOf(b);
  }

  private numberOf(id: Key): number {
    return typeof id === 'number' ? id : this.data.numberIn(id);
  }

  private computed(term: Term, scope: Scope): Item {
    const key = this.number(term, scope);
    return { key, id: key };
  }

  private number(term: Term, scope: Scope): number {
    if (term.type === 'number') return term.value;
    const id = term.type === 'cell' ? this.cell(term, scope).id : undefined;
    if (typeof id === 'number') return id;
    const { op, value } = this.expr(term, scope, this.refuse);
    if (op !== 'constant') fail(`${DATA_ONLY}, but this depends on a shock.`, term);
    return Number.isFinite(value) ? value : fail(`This has ${NO_FINITE_VALUE}`, term);
  }

  private readonly refuse: Referent = (reference, scope) => {
    if (reference.type !== 'name' && reference.type !== 'member')
      return fail(`${DATA_ONLY}, and not ${reference.type}().`, reference);
    const name = reference.type === 'name' ? reference : reference.name;
    const what = this.names.describe(name.name);
    if (what) return fail(`${DATA_ONLY}, but ${quoted(name.name)} is ${what}.`, name);
    return this.names.unknown(name, scope, ` For a text, write ${quoted(name.name)} in quotes.`);
  };

  private leaf(term: Name | Form, scope: Scope, referent: Referent): Expr {
    switch (term.type) {
      case 'name': {
        const index = lookUp(scope, term.name);
        if (!index) return this.names.given(term.name) ?? referent(term, scope);
        this.names.requireUnambiguous(term);
        return this.arithmetic(index, term);
      }
      case 'member':
        if (!this.data.tables.has(term.name.name)) return referent(term, scope);
        return this.arithmetic(this.row(term, scope), term);
      case 'text':
      case 'cell':
      case 'previous':
      case 'next':
        return this.arithmetic(this.item(term, scope), term);
      case 'if':
        return this.budget.repeating(1, () => this.expr(this.chosen(term, scope), scope, referent));
      case 'over':
        return this.over(term, scope, referent);
      case 'E':
      case 'cvar':
      case 'shadow':
        return referent(term as Reference, scope);
      default:
        return fail('A condition is no number. For 1 where it holds and 0 elsewhere, write if(condition, 1, 0).', term);
    }
  }

  private over(term: FormOf<'over'>, scope: Scope, referent: Referent): Expr {
    return this.sums.built(term, scope, () => {
      const halves = this.sums.halves(term, scope);
      if (halves.length > 0) return this.graph.total(halves.map((half) => this.over(half, scope, referent)));
      const parts = this.sums.map(term, scope, (inner) => this.expr(term.body, inner, referent));
      if (term.name === 'sum') return this.graph.total(parts);
      if (parts.length === 0) fail(`No row is left for this ${term.name} to run over, so it has no value.`, term);
      return call(this.graph, term.name, parts);
    });
  }

  private arithmetic({ key, id, set, cell }: Item, term: Term): Expr {
    if (typeof id === 'number') return this.graph.constant(id);
    if (cell) return this.data.formula(id, cell);
    const shown = quoted(String(key));
    if (!(set instanceof Table)) return fail(`${shown} is a text, and a number is needed here.`, term);
    const row = term.type === 'name' ? term.name : 'f';
    const column = set.columns.find((name) => name !== 'name') ?? 'cost';
    return fail(
      `This is the row ${shown} of ${quoted(set.text)}, and a number is needed here. Name a cell, as in ${row}.${column}, or its number, ${row}.row.`,
      term,
    );
  }

  private cell({ row, column }: FormOf<'cell'>, scope: Scope): Item {
    if (row.type === 'name' && !lookUp(scope, row.name)) {
      if (this.data.tables.has(row.name))
        fail(`Say which row is meant, as in ${row.name}["A"].${column.name}, or run over them with "for".`, row);
      const what = this.names.describe(row.name);
      if (what) fail(`Only a table's row has cells, but ${quoted(row.name)} is ${what}.`, row);
      this.names.unknown(row, scope, ` An index needs "${row.name} in" and a table, in brackets or after "for".`);
    }
    const { set, position = 0, key } = this.item(row, scope);
    if (set instanceof Table) return this.data.column(set, column)[position];
    const shown = JSON.stringify(key);
    return fail(
      `Only a table's row has cells, but this is ${shown}. For the row of that name, write table[...].${column.name}.`,
      row,
    );
  }

  private row(term: FormOf<'member'>, scope: Scope): Item {
    const table = this.data.table(term.name);
    if (term.keys.length > 1) fail(`A row of ${quoted(table.text)} is named by one key.`, term);
    const { id, key, cell } = this.item(term.keys[0], scope);
    const row = table.find(id);
    if (row) return row;
    const known = table.column('name')?.map((item) => String(item.key)) ?? [];
    const hint = typeof id === 'number' ? '' : cell ? didYouMean(id, known) : nearest(id, known, 'Its rows');
    const message = `The table ${quoted(table.text)} has no row ${quoted(String(key))}.${hint}`;
    throw new RuleError(message, cell ? undefined : term, cell);
  }
}
