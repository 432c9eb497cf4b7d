import {
  freeNames,
  loopsOf,
  partsOf,
  type Indexes,
  type Rules,
  type Source,
  type Statement,
  type Term,
} from './syntax';

/** How the rules use one column. */
export interface ColumnUse {
  /** Whether they calculate with it, or set it against a number. If not, its cells are labels. */
  isNumber: boolean;
  /** Set where a condition tests it with = or !=, so that its numbers are codes and not amounts. */
  isMatched?: true;
  /** The texts that conditions look for in it. */
  sought: { text: string; line: number }[];
}

type Sources = ReadonlyMap<string, Source>;

/** Every table that the rules name, with the columns that they read. It needs no data, and passes over faulty statements. */
export function columnsRead({ statements }: Rules): Map<string, Map<string, ColumnUse>> {
  const tables = new Map<string, Map<string, ColumnUse>>();
  let line = 0;

  function columnsOf(table: string): Map<string, ColumnUse> {
    const columns = tables.get(table) ?? new Map<string, ColumnUse>();
    tables.set(table, columns);
    return columns;
  }

  function use(table: string, column: string): ColumnUse {
    const found = columnsOf(table).get(column) ?? { isNumber: false, sought: [] };
    columnsOf(table).set(column, found);
    return found;
  }

  function tableOf(row: Term, sources: Sources): string | undefined {
    if (row.type === 'previous' || row.type === 'next') return tableOf(row.of, sources);
    if (row.type === 'if') return tableOf(row.then, sources) ?? tableOf(row.otherwise, sources);
    if (row.type === 'member') return row.name.name;
    const source = row.type === 'name' ? sources.get(row.name) : undefined;
    return source?.type === 'rows' ? source.table.name : undefined;
  }

  /** The column that a term's value comes from, if it is one cell. */
  function columnOf(term: Term, sources: Sources): ColumnUse | undefined {
    const source = term.type === 'name' ? sources.get(term.name) : undefined;
    if (source?.type === 'values') return use(source.table.name, source.column.name);
    const table = term.type === 'cell' ? tableOf(term.row, sources) : undefined;
    return table !== undefined && term.type === 'cell' ? use(table, term.column.name) : undefined;
  }

  function visit(term: Term, sources: Sources, isNumber: boolean): void {
    const column = columnOf(term, sources);
    if (column) column.isNumber ||= isNumber;
    if (term.type === 'over') visit(term.body, enter(term.indexes, sources), true);
    else if (term.type === 'compare' && (term.sign === '=' || term.sign === '!=')) {
      visitSide(term.left, term.right, sources);
      visitSide(term.right, term.left, sources);
    } else {
      const hasKeys = ['member', 'shadow', 'cell', 'previous', 'next'].includes(term.type);
      for (const part of partsOf(term)) visit(part, sources, term.type === 'if' ? isNumber : !hasKeys);
    }
  }

  function visitSide(side: Term, other: Term, sources: Sources): void {
    visit(side, sources, other.type === 'number');
    const column = columnOf(side, sources);
    // A test for zero or for an empty cell only guards an amount.
    const isGuard = (other.type === 'number' && other.value === 0) || (other.type === 'text' && other.value === '');
    if (column && !isGuard) column.isMatched = true;
    if (other.type !== 'text' || other.value === '') return;
    const table = side.type === 'name' ? tableOf(side, sources) : undefined;
    (table === undefined ? column : use(table, 'name'))?.sought.push({ text: other.value, line });
  }

  function enter({ items, condition }: Indexes, outer: Sources): Sources {
    const sources = new Map(outer);
    for (const item of items) {
      if ('key' in item) continue;
      const { source } = item;
      if (source.type === 'range') for (const end of [source.from, source.to]) visit(end, sources, true);
      else if (source.type === 'values') use(source.table.name, source.column.name);
      else columnsOf(source.table.name);
      sources.set(item.index.name, source);
    }
    for (const item of items) if ('key' in item) visit(item.key, sources, false);
    if (condition) visit(condition, sources, false);
    return sources;
  }

  let ofPlayer: Sources = new Map();
  for (const statement of statements) {
    if (statement.type === 'faulty') continue;
    ({ line } = statement);
    const outer = ['choose', 'objective', 'constraint'].includes(statement.type) ? ofPlayer : new Map<string, Source>();
    const sources = statement.type !== 'objective' && statement.head ? enter(statement.head.indexes, outer) : outer;
    if (statement.type === 'player') ofPlayer = sources;
    for (const formula of formulasIn(statement)) visit(formula, sources, true);
  }
  return tables;
}

/** The names that end a range, as the n of `1..n` does. */
export function namesEndingRanges({ statements }: Rules): Set<string> {
  const endsOf = (indexes: Indexes): string[] =>
    loopsOf(indexes).flatMap(({ source }) =>
      source.type === 'range' ? [...freeNames(source.from), ...freeNames(source.to)] : [],
    );
  const within = (term: Term): string[] => [
    ...(term.type === 'over' ? endsOf(term.indexes) : []),
    ...partsOf(term).flatMap(within),
  ];
  return new Set(
    statements.flatMap((statement) => [
      ...('head' in statement && statement.head ? endsOf(statement.head.indexes) : []),
      ...formulasIn(statement).flatMap(within),
    ]),
  );
}

function formulasIn(statement: Statement): Term[] {
  const attributes = 'attributes' in statement ? statement.attributes : [];
  return [
    ...attributes.flatMap((attribute) => (attribute.type === 'after' ? attribute.seen : [attribute.value])),
    ...('formula' in statement ? [statement.formula] : []),
    ...(statement.type === 'constraint' ? [statement.left, statement.right] : []),
  ];
}
