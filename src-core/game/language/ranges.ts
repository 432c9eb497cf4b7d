import { freeNames, loopsOf, partsOf, type Indexes, type Rules, type Statement, type Term } from './syntax';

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

export function formulasIn(statement: Statement): Term[] {
  const attributes = 'attributes' in statement ? statement.attributes : [];
  return [
    ...attributes.flatMap((attribute) => (attribute.type === 'after' ? attribute.seen : [attribute.value])),
    ...('formula' in statement ? [statement.formula] : []),
    ...(statement.type === 'constraint' ? [statement.left, statement.right] : []),
  ];
}
