import { LIMITS } from '../../support/limits';
import { weaklyMemoised } from '../../support/memo';
import { counted } from '../../support/numerals';
import { quoted } from '../../support/suggest';
import type { Key } from '../model';
import type { Budget } from './budget';
import { RuleError, TooLarge, fail } from './faults';
import { lookUp, type Scope } from './scope';
import { freeNames, loopsOf, type Indexes, type Loop, type Term } from './syntax';
import type { IndexSet } from './tables';

/** What running through indexes needs to know of the rules' terms. */
export interface Reader {
  set(loop: Loop, scope: Scope): IndexSet;
  holds(condition: Term, scope: Scope): boolean;
  /** The same for any two terms that are equal. */
  hash(term: Term, scope: Scope): Key;
}

interface Level {
  loop: Loop;
  /** The parts of the condition that can be tested once this index has a value. */
  tests: Term[];
  /** Those of them that read `own = sought`, where only `own` names this index, and names no other. */
  joins: { own: Term; sought: Term }[];
  /** The positions in a set, by the hash of `own`. Null where some row has no such value. */
  tables: WeakMap<IndexSet, Map<Key, number[]> | null>;
  /** Whether its set is the same for all values of other indexes. */
  isFixed: boolean;
}

const NONE: readonly number[] = [];
const TOO_MANY_TERMS = `This runs over more than the limit of ${counted(LIMITS.members)} rows.`;

/**
 * Runs through indexes as a database joins tables: each part of a condition is tested as early as it can be, and an
 * equality is looked up in a hash table. So the work follows the number of rows that are kept.
 */
export class Loops {
  constructor(
    private readonly reader: Reader,
    private readonly budget: Budget,
  ) {}

  /** The scope of each combination that meets the condition, in order. There may be `most`. */
  scopes(indexes: Indexes, outer: Scope, most: number, tooMany: string): Scope[] {
    const { reader, budget } = this;
    const { first, levels } = this.plan(indexes, outer);
    if (!first.every((test) => reader.holds(test, outer))) return [];
    const least = this.leastSteps(levels, outer);
    if (!indexes.condition && least > most) throw new TooLarge(tooMany, indexes);
    budget.repeating(first.length === 0 ? budget.repeats : 1, () => budget.foresee(least, indexes));
    const found: Scope[] = [];
    const visit = (depth: number, scope: Scope): void => {
      if (depth === levels.length) {
        if (found.push(scope) > most) throw new TooLarge(tooMany, indexes);
        return;
      }
      const level = levels[depth];
      const set = reader.set(level.loop, scope);
      const matches = this.matches(level, set, scope, indexes);
      const count = matches?.length ?? set.size;
      budget.spend(count, indexes);
      for (let k = 0; k < count; k++) {
        const item = set.at(matches ? matches[k] : k);
        const inner = { name: level.loop.index.name, item, outer: scope };
        if (!level.tests.every((test) => reader.holds(test, inner))) continue;
        if (item.key === '')
          throw new RuleError(
            `The cell is empty, and the index ${quoted(inner.name)} runs over this column. Fill it in, or add the condition ${inner.name} != "".`,
            undefined,
            item.cell,
          );
        visit(depth + 1, inner);
      }
    };
    budget.repeating(1, () => visit(0, outer));
    return found;
  }

  /** Reads the body of a sum for each combination. */
  map<Result>(indexes: Indexes, outer: Scope, read: (scope: Scope) => Result): Result[] {
    const scopes = this.scopes(indexes, outer, LIMITS.members, TOO_MANY_TERMS);
    const isAlwaysAsLong = !indexes.condition && this.plan(indexes, outer).levels.every(({ isFixed }) => isFixed);
    return this.budget.repeating(scopes.length * (isAlwaysAsLong ? this.budget.repeats : 1), () => scopes.map(read));
  }

  /** The combinations that are visited whatever the condition says. */
  private leastSteps(levels: Level[], scope: Scope): number {
    let steps = 1;
    for (const { loop, tests, joins, isFixed } of levels) {
      if (!isFixed || joins.length > 0) break;
      steps *= this.reader.set(loop, scope).size;
      if (tests.length > 0 || steps === 0) break;
    }
    return steps;
  }

  /** The positions that may meet the level's equalities, or nothing if all must be tried. */
  private matches(level: Level, set: IndexSet, scope: Scope, indexes: Indexes): readonly number[] | undefined {
    if (level.joins.length === 0 || !level.isFixed || set.size === 0) return undefined;
    let table = level.tables.get(set);
    if (table === undefined) {
      this.budget.spend(set.size, indexes);
      level.tables.set(set, (table = this.hashTable(level, set)));
    }
    const sought = table ? this.hashOf(level, 'sought', scope) : undefined;
    return sought === undefined ? undefined : (table?.get(sought) ?? NONE);
  }

  private hashTable(level: Level, set: IndexSet): Map<Key, number[]> | null {
    const table = new Map<Key, number[]>();
    for (let position = 0; position < set.size; position++) {
      const hash = this.hashOf(level, 'own', { name: level.loop.index.name, item: set.at(position), outer: undefined });
      if (hash === undefined) return null;
      const positions = table.get(hash);
      if (positions) positions.push(position);
      else table.set(hash, [position]);
    }
    return table;
  }

  /** A fault is left for the condition itself to meet, since an earlier part of it may guard against the row. */
  private hashOf({ joins }: Level, side: 'own' | 'sought', scope: Scope): Key | undefined {
    try {
      const hashes = joins.map((join) => this.reader.hash(join[side], scope));
      return hashes.length === 1 ? hashes[0] : hashes.join();
    } catch (error) {
      if (error instanceof RuleError && !(error instanceof TooLarge)) return undefined;
      throw error;
    }
  }

  private readonly plan = weaklyMemoised((indexes: Indexes, outer: Scope) => {
    const loops = loopsOf(indexes);
    const names = loops.map(({ index }) => index.name);
    const twin = loops.find(({ index }, i) => names.indexOf(index.name) < i)?.index;
    if (twin) fail(`The index ${quoted(twin.name)} stands twice here. Give one of them another name.`, twin);
    const indexesIn = (term: Term): string[] =>
      [...freeNames(term)].filter((name) => names.includes(name) || lookUp(outer, name));
    const parts = indexes.condition ? conjuncts(indexes.condition) : [];
    const depths = parts.map((part) => Math.max(-1, ...indexesIn(part).map((name) => names.indexOf(name))));
    const levels = loops.map((loop, depth): Level => {
      const { index, source } = loop;
      const tests = parts.filter((_, i) => depths[i] === depth);
      const joins = tests
        .flatMap((test) =>
          test.type === 'compare' && test.sign === '='
            ? [
                { own: test.left, sought: test.right },
                { own: test.right, sought: test.left },
              ]
            : [],
        )
        .filter(({ own, sought }) => indexesIn(own).join() === index.name && !indexesIn(sought).includes(index.name));
      const isBefore = (name: string): boolean => names.slice(0, depth).includes(name) || !!lookUp(outer, name);
      const isFixed = source.type !== 'range' || ![source.from, source.to].flatMap(indexesIn).some(isBefore);
      return { loop, tests, joins, tables: new WeakMap(), isFixed };
    });
    return { first: parts.filter((_, i) => depths[i] < 0), levels };
  });
}

function conjuncts(condition: Term): Term[] {
  return condition.type === 'and' ? condition.parts.flatMap(conjuncts) : [condition];
}
