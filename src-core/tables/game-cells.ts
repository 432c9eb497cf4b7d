import { NAME } from '../formula/tokens';
import { columnsRead, type ColumnUse } from '../game/language/columns';
import { namesIn } from '../scenario/names';
import { cellOf, rowsOf } from '../scenario/rows';
import type { Entry, GameScenario } from '../scenario/schema';
import { lazily, memoised, weaklyMemoised } from '../support/memo';
import { withoutSpareShocks, withPlusMinusAt } from './plus-minus';
import { numberFromText } from './typing';

/** A word that is no function's name, and no exponent of a number. */
const WORD = new RegExp(
  String.raw`(?<![\p{L}\p{M}\p{N}_])${NAME}(?![\p{L}\p{M}\p{N}_(])|(?<=\d)(?![eE][-+]?\d)\p{L}+`,
  'gu',
);

export const columnsReadIn = weaklyMemoised(({ model }: GameScenario) => columnsRead(model));

function useOf(game: GameScenario, table: string, column: string): ColumnUse | undefined {
  return columnsReadIn(game).get(table.normalize())?.get(column.normalize());
}

export function isFormulaColumn(game: GameScenario, table: string, column: string): boolean {
  return useOf(game, table, column)?.isNumber ?? false;
}

/**
 * Tells the cells of a column that are labels, and so stay as they are written. Where the rules do not calculate with
 * the column, or not yet, these are names of rows, codes such as 007, and text with a word that is no parameter or shock.
 * Where the rules look for such text in a column, the other cells are labels too. A whole number serves as either.
 */
export function labelTest(game: GameScenario, table: string, column: string): (text: string) => boolean {
  const use = useOf(game, table, column);
  if (column === 'name' || use?.isNumber) return () => column === 'name';
  const known = new Set(['pi', ...namesIn(game)]);
  const hasWord = (cell: Entry): boolean =>
    typeof cell === 'string' &&
    numberFromText(cell) === undefined &&
    !!cell.match(WORD)?.some((word) => !known.has(word));
  const isOfLabels = lazily(() => !!use && rowsOf(game, table).some((row) => hasWord(cellOf(row, column))));
  const rowNames = lazily(
    () => new Set(Object.values(game.tables ?? {}).flatMap((rows) => rows.map(({ name }) => name))),
  );
  return (text) =>
    !/^([1-9]\d{0,14}|0|)$/.test(text) && (/^0\d/.test(text) || hasWord(text) || isOfLabels() || rowNames().has(text));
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
