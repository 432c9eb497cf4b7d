import type { ColumnUse } from '../game/language/columns';
import type { Entry } from '../scenario/schema';
import { lazily } from '../support/memo';
import { indices, sum } from '../support/numbers';
import { quoted } from '../support/suggest';
import type { RawRow } from './cells';
import { ownersSpeltAlike, SHARE_ROUNDING } from './firm-rows';
import { isSpreadsheetError } from './marks';
import { looksNumeric, marksShown, PLUS_MINUS, readingsOf, UNLIMITED, type DecimalMark } from './numbers';
import type { DataTable } from './table';
import { faultIn, isFormulaIn } from './terms';
import { formulaFromText } from './typed-formulas';
import { mentionsTotal, summaryNamed, yesOrNo } from './words';

interface Purpose {
  /** Its name in the game. */
  column: string;
  use: ColumnUse | undefined;
  /** The parameters and shocks. */
  names: readonly string[];
}

/** A number would lose a code's leading zeros, or the last digits of a long one. */
const CODE = /^0\d+$|^\d{16,}$/;

/** One column of a game's table: numbers and formulas where the rules calculate with it or it looks so, and else labels. */
export function cellsOf(table: DataTable, rows: RawRow[], source: number, { column, use, names }: Purpose): Entry[] {
  if (table.formulaOf(source)) return rows.map((row) => table.entry(row, source) ?? '');
  const texts = rows.map((row) => table.shown(row, source));
  const isNumbers = (): boolean => {
    if (!use && texts.some(isSpreadsheetError)) return false;
    const filled = texts.filter(
      (text, k) => !UNLIMITED.test(text) && (!!rows[k].kinds?.[source] || !table.isGap(rows[k], source)),
    );
    // Names such as 1.10 stay as they are written, while a 7.0 from a program is the row 7.
    if (column === 'name') return texts.every((text) => /^[1-9]\d{0,14}([.,]00?)?$/.test(text));
    const isNumber = (text: string): boolean => looksNumeric(text) && !CODE.test(text);
    return filled.some(isNumber) && filled.every((text) => isNumber(text) || (!use && isFormula(text, names)));
  };
  if (use?.isNumber || isNumbers()) return numbersOf(table, rows, source, { column, use, names });
  if (!use) return texts;
  // Other labels may be anything, as NA is North America. But all rows without an owner would become one firm.
  if (column !== 'owner') return rows.map((row, k) => (table.cell(row, source) === '' ? '' : texts[k]));
  const labels = rows.map((row) => (table.notesGap(row, source, 'names') ? undefined : table.shown(row, source)));
  return ownersSpeltAlike(table, labels).map((label) => label ?? '');
}

function isFormula(text: string, names: readonly string[]): boolean {
  return !!text.match(PLUS_MINUS) || isFormulaIn(text, names);
}

function numbersOf(table: DataTable, rows: RawRow[], source: number, { column, use, names }: Purpose): Entry[] {
  const header = quoted(table.headers[source]);
  const texts = rows.map((row) => table.shown(row, source));
  if (texts.every((text) => !looksNumeric(text) && !names.includes(text) && yesOrNo(text) !== undefined)) {
    table.note(`Under ${header}, yes was read as 1 and no as 0.`);
    return texts.map((text) => Number(yesOrNo(text)));
  }
  if (use && table.isHeadedAsPercentage(source) && !rows.some((row) => table.isPercentage(row, source)))
    table.note(
      `The percentages under ${header} were read as they stand, so 20 is 20. For 0.2, use --column ${quoted(`${column}=[${table.headers[source]}]/100`)}.`,
    );
  const mark = lazily(() => {
    const shown = marksShown(table.rows.flatMap(({ cells }) => cells));
    return table.options.decimal ?? (shown.length === 1 ? shown[0] : 'point');
  });
  return rows.map((row, k) => {
    const text = texts[k];
    if (UNLIMITED.test(text.replace(/^[-−]/, '')) && !names.includes(text)) {
      table.note(`Under ${header}, ${quoted(text)} was read as an empty cell, which in a bound means no limit.`);
      return '';
    }
    if (names.includes(text)) return text;
    if (looksNumeric(text) || table.isGap(row, source)) return table.number(row, source) ?? '';
    const formula = formulaFromText(text, mark());
    if (isFormula(formula, names)) return formula;
    const isArithmetic = /[*/^(]/.test(formula) && !/\p{L}(?![\p{L}(])/u.test(formula.replace(/\de/gi, ''));
    // 1/3 could be a date that a spreadsheet made, so a slash alone is not taken for a division.
    if (isArithmetic && !/^[\d/]+$/.test(formula) && faultIn(formula) === undefined) return formula;
    return /\p{L}/u.test(text) && /[-+*/]/.test(text)
      ? table.fail(
          row,
          source,
          `${quoted(text)} is neither a number nor a formula in the scenario's parameters and shocks.`,
        )
      : (table.number(row, source) ?? '');
  });
}

/** A row of totals would otherwise be the table's largest. But a firm may be called Total. */
export function withoutTotals(table: DataTable): RawRow[] {
  const labelOf = ({ cells }: RawRow): string => String(cells.find((cell) => cell !== '') ?? '');
  const others = table.rows.filter((row) => !summaryNamed(labelOf(row)) && !mentionsTotal(labelOf(row)));
  const ordinary = new Set(others);
  if (others.length < 2) return table.rows;
  const valueOf = ({ cells }: RawRow, column: number, mark: DecimalMark): number => {
    const cell = cells.at(column) ?? '';
    return typeof cell === 'number' ? cell : (readingsOf(cell)[mark] ?? 0);
  };
  // Each column is tried under both decimal marks. One with a single amount would match by chance.
  const totals = lazily(() =>
    indices(table.headers.length).flatMap((column) =>
      (['point', 'comma'] as const).flatMap((mark) => {
        const values = others.map((row) => valueOf(row, column, mark));
        return values.filter(Boolean).length > 1 ? { column, mark, total: sum(values) } : [];
      }),
    ),
  );
  return table.rows.filter((row) => {
    if (ordinary.has(row)) return true;
    const isAverage = summaryNamed(labelOf(row)) === 'average';
    const isSummary = totals().some(
      ({ column, mark, total }) =>
        Math.abs(total / (isAverage ? others.length : 1) / valueOf(row, column, mark) - 1) <= SHARE_ROUNDING,
    );
    const kind = isAverage ? 'average' : 'sum';
    table.note(
      `Line ${row.line}, ${quoted(labelOf(row))}, ${isSummary ? `is the ${kind} of the other rows and was left out` : `is not the ${kind} of the other rows, so it was read as one of them`}.`,
    );
    return !isSummary;
  });
}
