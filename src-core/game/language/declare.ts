import type { Name } from '../../formula/syntax';
import { NoAnswer, type Problem } from '../../support/errors';
import { LIMITS } from '../../support/limits';
import { counted } from '../../support/numerals';
import { quoted } from '../../support/suggest';
import { memberName } from '../model';
import { Data, type Inputs } from './data';
import { AlreadyReported, RuleError, TooLarge, fail } from './faults';
import { Family, type Member } from './members';
import { Names } from './names';
import { problemAt } from './parse';
import { loopsOf, type Head, type Rules, type Statement, type StatementOf } from './syntax';
import { Terms } from './terms';

const TOO_MANY_MEMBERS = `This takes the game past the limit of ${counted(LIMITS.members)} players, variables, constraints and figures in all.`;
/** Each takes a search for the nearest name, and nobody reads more. */
const MOST_PROBLEMS = 100;
const OWNED = ['choose', 'objective', 'constraint'];

/** The members of every statement, found without building a formula, and the faults met so far. */
export class Declared {
  readonly problems: Problem[] = [];
  readonly data: Data;
  readonly names: Names;
  readonly terms: Terms;
  /** In the order of the rules. A faulty statement has no entry. */
  readonly members = new Map<Statement, Member[]>();
  readonly quantities = new Map<string, Family>();
  readonly constraints = new Map<string, Family>();
  private readonly players = new Map<string, Family>();
  private readonly failed = new Set<Statement>();
  private readonly faultyCells = new Set<string>();
  private room: number = LIMITS.members;
  private isTooLarge = false;

  constructor(
    readonly rules: Rules,
    inputs: Inputs,
  ) {
    this.data = new Data(inputs);
    this.names = new Names(this.data, rules.statements);
    this.terms = new Terms(this.data, this.names);
    this.checkRowNames();
    if (this.problems.length > 0) return;
    // Null stands for a player that could not be read, whose statements are passed over.
    let player: Statement | null | undefined;
    for (const statement of rules.statements) {
      if (statement.type === 'player') player = statement;
      if (statement.type === 'faulty') {
        if (this.problems.length < MOST_PROBLEMS) this.problems.push(problemAt(rules, statement.message, statement.at));
        if (statement.meant === 'player' || !statement.meant) player = null;
        continue;
      }
      const owners = player && this.members.get(player);
      const isDeclared = this.attempt(statement, () => {
        if (!OWNED.includes(statement.type)) return this.declare(statement, [undefined]);
        if (player === undefined) fail('This belongs to a player. Begin one on a line above it, as in: player Firm');
        if (!owners) throw new AlreadyReported();
        this.declare(statement, owners);
      });
      if (!isDeclared && statement.type !== 'objective' && statement.head)
        this.names.broken.add(statement.head.name.name);
    }
  }

  /** The statements of one type that were declared, with their members. */
  all<Type extends Statement['type']>(...types: Type[]): [StatementOf<Type>, Member[]][] {
    return [...this.members].filter((entry): entry is [StatementOf<Type>, Member[]] =>
      types.some((type) => type === entry[0].type),
    );
  }

  /** Runs a step of a statement's expansion, and tells whether it succeeded. Only a statement's first fault is reported. */
  attempt(statement: Statement, step: () => void): boolean {
    if (this.isTooLarge || this.problems.length >= MOST_PROBLEMS || this.failed.has(statement)) return false;
    try {
      step();
      return true;
    } catch (thrown) {
      const error =
        thrown instanceof NoAnswer
          ? new TooLarge(`Written out, the formulas pass the limit of ${counted(LIMITS.operations)} operations.`)
          : thrown;
      if (error instanceof RuleError) this.report(statement, error);
      else if (!(error instanceof AlreadyReported)) throw error;
      this.isTooLarge = error instanceof TooLarge;
      this.failed.add(statement);
      return false;
    }
  }

  report(statement: Statement, { message, span, cell }: RuleError): void {
    if (!cell) return void this.problems.push(problemAt(this.rules, message, span ?? statement.keyword));
    const { table, row, column } = cell;
    const path = ['tables', table.text, row, column];
    if (this.faultyCells.has(JSON.stringify(path))) return;
    this.faultyCells.add(JSON.stringify(path));
    const { key } = table.at(row);
    const place = `row ${typeof key === 'number' ? key : quoted(key)}, column ${quoted(column)} of the table ${quoted(table.text)}`;
    this.problems.push({
      path,
      message: `${message} Line ${statement.line} reads this cell: ${place}.`,
      ...(span && { span }),
    });
  }

  private checkRowNames(): void {
    for (const table of this.data.tables.values()) {
      for (const { row, first } of table.repeats.slice(0, 10)) {
        this.problems.push({
          path: ['tables', table.text, row, 'name'],
          message: `Rows ${first + 1} and ${row + 1} of the table ${quoted(table.text)} are both known as ${quoted(String(table.at(row).key))}. Give each row a name of its own.`,
        });
      }
    }
  }

  private declare(statement: Exclude<Statement, { type: 'faulty' }>, owners: readonly (Member | undefined)[]): void {
    const { terms } = this;
    const head = statement.type === 'objective' ? undefined : statement.head;
    const family = head && this.familyOf(statement, head);
    const members = terms.budget.repeating(owners.length, () =>
      owners.map((owner): Member[] => {
        const scopes = terms.loops.scopes(
          head?.indexes ?? { items: [], ...statement.keyword },
          owner?.scope,
          this.room,
          TOO_MANY_MEMBERS,
        );
        this.room -= scopes.length;
        return scopes.map((scope) => {
          if (!head || !family) return { name: '', keys: [], statement, scope, owner };
          const keys = head.indexes.items.map((item) => terms.item('key' in item ? item.key : item.index, scope));
          const empty = keys.find(({ key }) => key === '');
          if (empty)
            throw new RuleError(
              'An empty text cannot name a member.',
              empty.cell ? undefined : head.indexes,
              empty.cell,
            );
          const name = memberName(
            family.name,
            keys.map(({ key }) => key),
          );
          const member = { name, keys, statement, scope, owner };
          const twin = family.add(member);
          return twin ? fail(clash(twin, member, head), head.name) : member;
        });
      }),
    );
    this.members.set(statement, members.flat());
  }

  private familyOf({ type, line }: Statement, { name, indexes }: Head): Family {
    const families = type === 'player' ? this.players : type === 'constraint' ? this.constraints : this.quantities;
    const count = indexes.items.length;
    if (families === this.quantities) this.names.requireFree(name, count > 0);
    const family = families.get(name.name) ?? new Family(name.name, count, line);
    families.set(name.name, family);
    requireIndexCount(family, count, name);
    return family;
  }
}

export function requireIndexCount({ name, indexCount, line }: Family, count: number, at: Name): void {
  if (count === indexCount) return;
  const words = (n: number): string => (n === 0 ? 'no index' : n === 1 ? '1 index' : `${n} indexes`);
  fail(`${quoted(name)} is declared with ${words(indexCount)} on line ${line}, but has ${words(count)} here.`, at);
}

/** Why two members cannot both be declared. */
function clash(first: Member, second: Member, head: Head): string {
  const name = quoted(second.name);
  if (first.keys.some(({ id }, i) => id !== second.keys[i].id))
    return `Two members would both be called ${name} in the results. Take the commas out of the rows' names.`;
  const [one, other] = [first.owner, second.owner];
  if (!one || !other || one === other)
    return first.statement === second.statement
      ? `${name} is declared twice here.`
      : `${name} is already declared on line ${first.statement.line}.`;
  const fault =
    second.statement.type === 'choose' && first.statement.type === 'choose'
      ? `${name} is chosen by both ${one.name} and ${other.name}, and a variable has one chooser.`
      : `${name} is declared for both ${one.name} and ${other.name}.`;
  const index = other.scope?.name;
  if (first.statement !== second.statement || !index) return `${fault} It is also on line ${first.statement.line}.`;
  return head.indexes.items.length === 0 || loopsOf(head.indexes).some((loop) => loop.index.name === index)
    ? `${fault} Give each its own, as in ${head.name.name}[${index}].`
    : `${fault} Add the player's index ${quoted(index)}, or a condition on it.`;
}
