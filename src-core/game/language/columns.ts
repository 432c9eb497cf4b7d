import { columnDomain } from './keys';
import { readRules } from './reading';
import type { Word } from './words';

/** How the rules use one column. */
export interface ColumnUse {
  /** Whether they calculate with it, or set it against a number. If not, its cells are labels. */
  isNumber: boolean;
  /** Whether a condition tests it with = or !=, so that its numbers are codes and not amounts. */
  isMatched: boolean;
  /** The texts that they look for in it. */
  sought: Word[];
}

/** Every table that the rules name, with the columns that they read. It needs no data, and the rules may be half typed. */
export function columnsRead(model: string | readonly string[]): Map<string, Map<string, ColumnUse>> {
  const { words, keys } = readRules(model);
  const { calculated, tested, literals } = keys();
  const tables = new Map(
    words.flatMap(({ role, name }) => (role === 'table' ? [[name, new Map<string, ColumnUse>()]] : [])),
  );
  const uses = new Map<string, ColumnUse>();
  const add = (table: string, column: string): void => {
    const domain = columnDomain(table, column);
    const use = { isNumber: column !== 'name' && calculated.has(domain), isMatched: tested.has(domain), sought: [] };
    uses.set(domain, use);
    tables.get(table)?.set(column, use);
  };
  for (const table of tables.keys()) add(table, 'name');
  for (const { role, name, table } of words) if (role === 'column' && table !== undefined) add(table, name);
  for (const { word, domain } of literals)
    if (word.role === 'text' && word.name !== '') uses.get(domain)?.sought.push(word);
  return tables;
}
