import { memoised } from '../../support/memo';
import type { Key } from '../model';

export type Row = Readonly<Record<string, Key>>;

export interface Cell {
  table: Table;
  row: number;
  column: string;
}

/** A row, a cell, a text, or one of the values that an index runs over. */
export interface Item {
  /** As the results show it. An empty cell has "". */
  key: Key;
  /** What it is matched by. */
  id: Key;
  /** Set where it has neighbours. */
  set?: IndexSet;
  position?: number;
  cell?: Cell;
}

export interface IndexSet {
  /** As `Declaration.indexes` has it. */
  text: string;
  size: number;
  at(position: number): Item;
}

/** A text that spells a number is that number, so "12" is 12. A code such as "007" stays text. */
export function idOf(key: Key): Key {
  if (typeof key === 'number') return key;
  const text = key.trim().normalize();
  const number = Number(text);
  return Number.isFinite(number) && String(number) === text ? number : text;
}

function tidy(entry: Key | undefined = ''): Key {
  return typeof entry === 'number' ? entry : entry.trim();
}

/** A row is known by its name, or else by its number from 1. */
export function keyOfRow(row: Row, position: number): Key {
  const name = tidy(Object.hasOwn(row, 'name') ? row.name : '');
  return name === '' ? position + 1 : name;
}

export class Range implements IndexSet {
  readonly text: string;
  readonly size: number;

  constructor(
    readonly from: number,
    readonly to: number,
  ) {
    this.text = `${from}..${to}`;
    this.size = Math.max(0, to - from + 1);
  }

  at(position: number): Item {
    return { key: this.from + position, id: this.from + position, set: this, position };
  }
}

export class Table implements IndexSet {
  readonly size: number;
  /** The rows whose name an earlier row has. */
  readonly repeats: { row: number; first: number }[] = [];
  private readonly items: Item[];
  private readonly byId = new Map<Key, Item>();
  /** Each column's spelling in the rows, by its spelling in the rules. */
  private readonly spellings = new Map<string, string>();

  constructor(
    readonly text: string,
    private readonly rows: readonly Row[],
  ) {
    this.size = rows.length;
    const columns = new Set<string>();
    this.items = rows.map((row, position) => {
      for (const column of Object.keys(row)) columns.add(column);
      const key = keyOfRow(row, position);
      const item = { key, id: idOf(key), set: this, position };
      const first = this.byId.get(item.id)?.position;
      if (first === undefined) this.byId.set(item.id, item);
      else this.repeats.push({ row: position, first });
      return item;
    });
    for (const column of columns) this.spellings.set(column.normalize(), column);
  }

  get columns(): string[] {
    return [...this.spellings.keys()];
  }

  at(position: number): Item {
    return this.items[position];
  }

  find(id: Key): Item | undefined {
    return this.byId.get(id);
  }

  /** A column's cells. A row that lacks it has an empty one, and every table has `name` and `row`. */
  readonly column = memoised((name: string): Item[] | undefined => {
    const column = this.spellings.get(name);
    if (name === 'name') return this.items.map(({ key, id }) => ({ key, id }));
    if (column === undefined && name === 'row') return this.items.map((_, row) => ({ key: row + 1, id: row + 1 }));
    if (column === undefined) return this.size === 0 ? [] : undefined;
    return this.rows.map((cells, row) => {
      const key = tidy(Object.hasOwn(cells, column) ? cells[column] : '');
      return { key, id: idOf(key), cell: { table: this, row, column } };
    });
  });

  /** A column's distinct values, in the order in which they first appear. */
  readonly values = memoised((name: string): IndexSet => {
    const firsts = new Map<Key, Item>();
    for (const item of this.column(name) ?? []) if (!firsts.has(item.id)) firsts.set(item.id, item);
    const set: IndexSet = { text: `${this.text}.${name}`, size: firsts.size, at: (position) => items[position] };
    const items = [...firsts.values()].map((item, position): Item => ({ ...item, set, position }));
    return set;
  });
}
