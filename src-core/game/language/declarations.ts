import type { Declaration } from '../model';
import type { Declared } from './declare';
import type { Member } from './members';
import { Range, type Item } from './tables';

const KINDS = {
  let: 'figure',
  player: 'player',
  choose: 'variable',
  equilibrium: 'variable',
  constraint: 'constraint',
} as const;

/** One for each name, and a player's role, however many statements declare its members. */
export function declarationsIn(declared: Declared): Declaration[] {
  const found = new Map<
    string,
    { first: Omit<Declaration, 'indexes' | 'members'>; count: number; parts: Member[][] }
  >();
  for (const [statement, members] of declared.all('let', 'player', 'choose', 'equilibrium', 'constraint')) {
    const { type, head, line, label } = statement;
    if (!head) continue;
    const indexNames = head.indexes.items.map((item) =>
      'index' in item ? item.index.name : item.key.type === 'name' ? item.key.name : '',
    );
    const first = {
      kind: KINDS[type],
      name: head.name.name,
      line,
      indexNames,
      ...(type === 'player' && { role: statement.role }),
    };
    const id = `${first.role ?? first.kind} ${first.name}`;
    const entry = found.get(id) ?? { first, count: head.indexes.items.length, parts: [] };
    found.set(id, entry).get(id)?.parts.push(members);
    if (label) entry.first = { label, ...entry.first };
  }
  return [...found.values()].map(({ first, count, parts }) => {
    const members = parts.flat();
    return {
      ...first,
      indexes: Array.from({ length: count }, (_, i) => setText(members.map(({ keys }) => keys[i]))),
      members: members.map(({ keys }) => keys.map(({ key }) => key)),
    };
  });
}

/** What one index of a name runs over. Ranges and single numbers, as in `s[1]` beside `s[t in 2..24]`, make one range. */
function setText(items: Item[]): string {
  const sets = new Set(items.flatMap(({ set }) => set ?? []));
  const named = [...sets].find((set) => !(set instanceof Range));
  if (named) return named.text;
  const cell = items.find((item) => item.cell)?.cell;
  if (cell && sets.size === 0) return `${cell.table.text}.${cell.column}`;
  const ids = items.map(({ id }) => id);
  if (ids.length === 0 || !ids.every((id) => typeof id === 'number')) return [...new Set(ids)].join(', ');
  const ends = [...ids, ...[...sets].flatMap((set) => (set instanceof Range ? [set.from, set.to] : []))];
  return `${ends.reduce((a, b) => Math.min(a, b))}..${ends.reduce((a, b) => Math.max(a, b))}`;
}
