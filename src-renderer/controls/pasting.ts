import type { Entry } from '../../src-core/scenario/schema';
import { pastedCells } from '../../src-core/tables/delimited';
import { looksNumeric } from '../../src-core/tables/numbers';
import { cellReader, thousandsNote } from '../../src-core/tables/typing';
import { app } from '../state/app.svelte';

function entriesIn(cells: string[]): Entry[] {
  const read = cellReader(cells);
  return cells.map((cell) => read(cell));
}

export function noteThousands(cells: string[]): void {
  const detail = thousandsNote(cells, entriesIn(cells));
  if (detail) app.notify({ tone: 'warning', title: 'Check the pasted numbers', detail });
}

/**
 * Takes over a paste of several cells, which a field would join with spaces: 950 over 100 would become 950 100. A list
 * gets the entries of one row or column. Other numbers are refused, and text is left to the field.
 */
export function pastedList(event: ClipboardEvent, isList: boolean): Entry[] | undefined {
  const rows = pastedCells(event.clipboardData?.getData('text/plain') ?? '')
    .map((row) => row.filter((cell) => cell !== ''))
    .filter((row) => row.length > 0);
  const cells = rows.flat();
  if ((isList ? cells : cells.filter(looksNumeric)).length < 2) return undefined;
  event.preventDefault();
  if (isList && (rows.length === 1 || rows.length === cells.length)) {
    noteThousands(cells);
    return entriesIn(cells);
  }
  const detail = isList
    ? 'A list takes one row or one column of cells.'
    : 'This field takes one number, and these are several.';
  app.notify({ tone: 'warning', title: 'Nothing was pasted', detail });
  return undefined;
}
