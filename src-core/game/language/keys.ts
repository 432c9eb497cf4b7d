import { DEEPEST, isKeyword, isSign, rowAt, type Word } from './words';

/** Where keys come from: a table's column, or one index of a declared name. The rows of a table are its column `name`. */
export type Domain = string;

export const columnDomain = (table: string, column: string): Domain => JSON.stringify(['column', table, column]);
export const indexDomain = (role: string, name: string, place: number): Domain => JSON.stringify([role, name, place]);

/** How the rules use the tables' cells, and the texts that they have themselves. */
export interface Keys {
  /** The columns that are read as numbers. */
  calculated: Set<Domain>;
  /** Those that a condition tests with = or !=, other than for zero or an empty cell, which only guards an amount. */
  tested: Set<Domain>;
  /** The domains whose keys are matched with each one's, as in `p.node = n` or `price[p.node]`. */
  matched: Map<Domain, Domain[]>;
  /** Texts and numbers that stand for a key, as in `q["A"]` or `u = "Own"`. */
  literals: { word: Word; domain: Domain }[];
}

/** A text, a number, an index or a cell. One without a domain is a literal or the index of a range. */
interface Operand {
  first: Word;
  last: Word;
  domain?: Domain;
}

const OPERATORS = ['+', '-', '*', '/', '^', '..'];

export function keysIn(words: readonly Word[]): Keys {
  const keys: Keys = { calculated: new Set(), tested: new Set(), matched: new Map(), literals: [] };
  const match = (domain: Domain, { first, domain: other }: Pick<Operand, 'first' | 'domain'>): void => {
    if (other === undefined && first.role !== 'index') keys.literals.push({ word: first, domain });
    if (other === undefined) return;
    for (const [from, to] of [
      [domain, other],
      [other, domain],
    ])
      if (!keys.matched.get(from)?.push(to)) keys.matched.set(from, [to]);
  };
  const operands = operandsIn(words);
  const [starting, ending] = (['first', 'last'] as const).map(
    (end) => new Map<Word | undefined, Operand>(operands.map((operand) => [operand[end], operand])),
  );
  const places = new Map<Word | undefined, number>();
  for (const word of words) {
    if (isSign(word, ',')) places.set(word.within, (places.get(word.within) ?? 0) + 1);
    const operand = starting.get(word);
    if (!operand) continue;
    const { domain } = operand;
    const { first, last } = standingFor(operand);
    const { previous, within } = first;
    const owner = isSign(within, '[') ? within.previous : undefined;
    const isAlone = standsAlone({ first, last });
    const isBinder = word.binder === word;
    if (isAlone && owner && isSign(previous, '[', ',')) {
      const place = places.get(within) ?? 0;
      match(
        owner.role === 'table' ? columnDomain(owner.name, 'name') : indexDomain(owner.role, owner.name, place),
        operand,
      );
      continue;
    }
    if (domain === undefined || isBinder || (isAlone && isKeyword(previous, 'in'))) continue;
    // Outside brackets, "=" is a let's or a constraint's.
    const isRight = isSign(previous, '=', '!=');
    const opposite = isRight ? previous.previous : isSign(last.next, '=', '!=') ? last.next.next : undefined;
    const other = (isRight ? ending : starting).get(opposite);
    if (within && isAlone && opposite && !['', '0'].includes(opposite.name)) keys.tested.add(domain);
    const isCompared = within && isAlone && other && standsAlone(other);
    if (isCompared) match(domain, other);
    if (!isCompared || (other.domain === undefined && other.first.role !== 'text')) keys.calculated.add(domain);
  }
  return keys;
}

/** The domain and all that are matched with it, directly or through others. */
export function matchedWith({ matched }: Keys, domain: Domain): Set<Domain> {
  const found = new Set([domain]);
  for (const known of found) for (const other of matched.get(known) ?? []) found.add(other);
  return found;
}

function standsAlone({ first, last }: Pick<Operand, 'first' | 'last'>): boolean {
  return !isSign(first.previous, ...OPERATORS) && !isSign(last.next, ...OPERATORS);
}

/** The largest term that has the operand's value: in brackets of its own, or as a side of `if`. */
function standingFor({ first, last }: Operand): Pick<Operand, 'first' | 'last'> {
  for (
    let open = first.within, depth = 0;
    isSign(open, '(') && open.closing && depth < DEEPEST;
    open = first.within, depth++
  ) {
    const called = open.previous?.role === 'function' ? open.previous : undefined;
    const isWhole = called
      ? called.name === 'if' && isSign(first.previous, ',') && isSign(last.next, ',', ')')
      : first.previous === open && last.next === open.closing;
    if (!isWhole) break;
    [first, last] = [called ?? open, open.closing];
  }
  return { first, last };
}

function operandsIn(words: readonly Word[]): Operand[] {
  const operands: Operand[] = [];
  const inner = new Set<Word | undefined>();
  for (const first of words) {
    if (first.role === 'text' || first.role === 'number') operands.push({ first, last: first });
    const row = isSign(first, '(') || inner.has(first) ? undefined : rowAt(first);
    if (first.role === 'function' && first.name !== 'if' && (row ?? inner.has(first))) inner.add(first.next?.next);
    if (row) {
      const column = isSign(row.last.next, '.') ? row.last.next.next : undefined;
      const isCell = column?.role === 'column';
      operands.push({
        first,
        last: isCell ? column : row.last,
        domain: columnDomain(row.table, isCell ? column.name : 'name'),
      });
    } else if (first.role === 'index' && !inner.has(first)) {
      const table = first.binder?.next?.next;
      const column = table?.role === 'table' ? table.next?.next : undefined;
      operands.push({ first, last: first, domain: table && column && columnDomain(table.name, column.name) });
    }
  }
  return operands;
}
