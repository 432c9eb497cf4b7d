import { parseFormula } from '../formula/parse';
import { unlessFaulty } from '../formula/syntax';
import { isName } from '../formula/tokens';
import { columnDomain } from '../game/language/keys';
import { linesOf } from '../game/language/parse';
import { readRules } from '../game/language/reading';
import { isSign, type Word } from '../game/language/words';
import type { Path, Span } from '../support/errors';
import { latestMemoised } from '../support/memo';
import { factor } from './formulas';
import { namesIn, tokensIn } from './names';
import { cellOf, columnsIn } from './rows';
import type { Entry, GameScenario, RowSpec } from './schema';

/* Where a game has formulas: in its rules, and in those of its cells that are not labels. */

/** The variables and the lets, which share their names with parameters and shocks. */
export function quantityNamesOf({ model }: GameScenario): string[] {
  const declared = readRules(model).words.filter(({ role, declares }) => role === 'name' && declares);
  return [...new Set(declared.map(({ name }) => name))];
}

/** With other text at these spans, which are in order and within their lines. A list of lines stays one. */
export function withRulesEdited(game: GameScenario, edits: readonly (Span & { text: string })[]): GameScenario {
  if (edits.length === 0) return game;
  const { text } = readRules(game.model);
  let [next, end] = [0, -1];
  const items = [game.model].flat().map((item) => {
    let [edited, copied] = ['', end + 1];
    for (end = copied + item.length; next < edits.length && edits[next].start <= end; next++) {
      edited += text.slice(copied, edits[next].start) + edits[next].text;
      copied = edits[next].end;
    }
    return edited + text.slice(copied, end);
  });
  return { ...game, model: typeof game.model === 'string' ? items[0] : items };
}

/** With other rows. What does not change is shared. */
export function withRowsChanged(
  game: GameScenario,
  change: (cells: RowSpec, table: string, row: number) => RowSpec,
): GameScenario {
  const before = Object.entries(game.tables ?? {});
  const after = before.map(([table, rows]) => {
    const changed = rows.map((cells, row) => change(cells, table, row));
    return [table, changed.every((cells, row) => cells === rows[row]) ? rows : changed] as const;
  });
  return after.every(([, rows], k) => rows === before[k][1]) ? game : { ...game, tables: Object.fromEntries(after) };
}

export function withCellsChanged(
  game: GameScenario,
  change: (entry: Entry, table: string, column: string, row: number) => Entry,
): GameScenario {
  return withRowsChanged(game, (cells, table, row) => {
    const changed = Object.entries(cells).map(
      ([column, entry]) => [column, change(entry, table, column, row)] as const,
    );
    return changed.every(([column, entry]) => entry === cells[column]) ? cells : Object.fromEntries(changed);
  });
}

function columnsWhere(game: GameScenario, test: (table: string, column: string) => boolean): Map<string, Set<string>> {
  return new Map(
    Object.entries(game.tables ?? {}).map(([table, rows]) => [
      table,
      new Set(columnsIn(rows).filter((column) => column !== 'name' && test(table, column))),
    ]),
  );
}

const domainOf = (table: string, column: string): string => columnDomain(table.normalize(), column.normalize());

/** By table, the columns that the rules calculate with. */
export const formulaColumns = latestMemoised((game: GameScenario): Map<string, Set<string>> => {
  const { calculated } = readRules(game.model).keys();
  return columnsWhere(game, (table, column) => calculated.has(domainOf(table, column)));
});

/**
 * Those too that the rules do not read yet, if every cell is a number or a formula in parameters and shocks. Bare names
 * alone are not enough, since an owner may be called as a parameter is.
 */
const likelyFormulaColumns = latestMemoised((game: GameScenario): Map<string, Set<string>> => {
  const { matched, literals } = readRules(game.model).keys();
  const known = new Set(['pi', ...namesIn(game)].map((name) => name.normalize()));
  const isFormula = (text: string): boolean =>
    tokensIn(text, 'name').every(({ text: name, end }) => known.has(name.normalize()) || text[end] === '(') &&
    unlessFaulty(() => parseFormula(text)) !== undefined;
  return columnsWhere(game, (table, column) => {
    if (formulaColumns(game).get(table)?.has(column)) return true;
    const domain = domainOf(table, column);
    if (matched.has(domain) || literals.some((literal) => literal.domain === domain)) return false;
    const entries = new Set(game.tables?.[table].map((cells) => cellOf(cells, column)));
    const filled = [...entries].map((entry) => String(entry).trim()).filter(Boolean);
    return !filled.every(isName) && filled.every(isFormula);
  });
});

/** The cells that are numbers or formulas, and the lines of the rules. A line's entry is just the free names in it. */
export function placesInGame(game: GameScenario): { path: Path; entry: Entry }[] {
  const places: { path: Path; entry: Entry }[] = [];
  const columns = likelyFormulaColumns(game);
  for (const [table, rows] of Object.entries(game.tables ?? {}))
    rows.forEach((cells, row) => {
      for (const column of columns.get(table) ?? [])
        if (Object.hasOwn(cells, column)) places.push({ path: ['tables', table, row, column], entry: cells[column] });
    });
  const { text, words } = readRules(game.model);
  const declared = new Set(quantityNamesOf(game));
  let [line, counted] = [0, 0];
  const names = new Map<number, string>();
  for (const { role, name, start } of words) {
    if (role !== 'name' || declared.has(name)) continue;
    line += linesOf(text.slice(counted, start)).length - 1;
    counted = start;
    names.set(line, `${names.get(line) ?? ''} ${name}`);
  }
  return [...places, ...[...names].map(([index, entry]) => ({ path: ['model', index], entry }))];
}

/**
 * Changes each cell that is a formula, and each use of a name in the rules. There `change` is given the name alone, or a
 * bracket such as `(w - 3)` whole, so that a shift can be taken back.
 */
export function withGameUsesChanged(
  game: GameScenario,
  name: string,
  change: (formula: string) => Entry,
): GameScenario {
  const { text, words } = readRules(game.model);
  const wanted = name.normalize();
  const edits = words.flatMap((word) => {
    if (word.role !== 'name' || word.name !== wanted) return [];
    const bracket = shiftAround(word, text);
    const { start, end } = bracket ?? word;
    const changed = String(change(text.slice(start, end)));
    // A shock that is shifted is still seen, and one that becomes a number leaves nothing to see.
    if (word.isSeen && !isName(changed)) return tokensIn(changed, 'name').length > 0 ? [] : { start, end, text: '0' };
    return { start, end, text: /^\(.*\)$/.test(changed) ? changed : factor(changed) };
  });
  const columns = likelyFormulaColumns(game);
  const inCells = withCellsChanged(game, (entry, table, column) =>
    typeof entry === 'string' && columns.get(table)?.has(column) ? change(entry) : entry,
  );
  return withRulesEdited(inCells, edits);
}

function shiftAround({ previous: open, end }: Word, text: string): Span | undefined {
  const close = open?.closing;
  const isShift = isSign(open, '(') && close && /^ - [\d.e+]+$/.test(text.slice(end, close.start));
  return isShift && open.end === open.next?.start && open.previous?.role !== 'function'
    ? { start: open.start, end: close.end }
    : undefined;
}
