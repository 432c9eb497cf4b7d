import { NAME } from '../formula/tokens';
import { columnsRead } from '../game/language/columns';
import { parseRules } from '../game/language/parse';
import { namesIn } from '../scenario/names';
import type { GameScenario } from '../scenario/schema';
import { rowsOf } from '../scenario/table-edits';
import { lazily, memoised, weaklyMemoised } from '../support/memo';
import { withoutSpareShocks, withPlusMinusAt } from './plus-minus';
import { numberFromText } from './typing';

/** A word that is no function's name, and no exponent of a number. */
const WORD = new RegExp(
  String.raw`(?<![\p{L}\p{M}\p{N}_])${NAME}(?![\p{L}\p{M}\p{N}_(])|(?<=\d)(?![eE][-+]?\d)\p{L}+`,
  'gu',
);

export const columnsReadIn = weaklyMemoised(({ model }: GameScenario) => columnsRead(parseRules(model)));

export function isFormulaColumn(game: GameScenario, table: string, column: string): boolean {
  return columnsReadIn(game).get(table.normalize())?.get(column.normalize())?.isNumber ?? false;
}

/**
 * Tells the cells of a column that are labels, and so stay as they are written. Where the rules do not calculate with
 * the column, or not yet, these are names of rows, codes such as 007, and text with a word that is no parameter or shock.
 */
export function labelTest(game: GameScenario, table: string, column: string): (text: string) => boolean {
  if (column === 'name') return () => true;
  if (isFormulaColumn(game, table, column)) return () => false;
  const known = new Set(['pi', ...namesIn(game)]);
  const rowNames = lazily(
    () => new Set(Object.values(game.tables ?? {}).flatMap((rows) => rows.map(({ name }) => name))),
  );
  return (text) => {
    if (/^[1-9]\d{0,14}$/.test(text)) return false;
    const hasWord = numberFromText(text) === undefined && (text.match(WORD) ?? []).some((word) => !known.has(word));
    return hasWord || /^0\d/.test(text) || (text !== '' && rowNames().has(text));
  };
}

/** For a table whose cells were just pasted or imported into the game `before`. Each ± among them becomes a shock. */
export function withPlusMinusRead(game: GameScenario, table: string, before: GameScenario): GameScenario {
  const isLabelIn = memoised((column: string) => labelTest(game, table, column));
  const paths = rowsOf(game, table).flatMap((cells, row) =>
    Object.entries(cells).flatMap(([column, cell]) =>
      typeof cell === 'string' && cell.includes('±') && !isLabelIn(column)(cell)
        ? [['tables', table, row, column]]
        : [],
    ),
  );
  return withPlusMinusAt(withoutSpareShocks(before, game), paths);
}
