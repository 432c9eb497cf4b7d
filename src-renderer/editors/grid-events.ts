import type { ImportPurpose } from '../../src-core/jobs/imports';
import { errorInWords } from '../../src-core/scenario/place-words';
import { InputError } from '../../src-core/support/errors';
import { pastedCells } from '../../src-core/tables/delimited';
import { looksNumeric } from '../../src-core/tables/numbers';
import { splitOutsideBrackets } from '../../src-core/tables/typing';
import { noteThousands } from '../controls/pasting';
import { app } from '../state/app.svelte';
import { Misfit } from './paste';

/** The cell of a grid that an event is in. Rows have `data-row`, and cells `data-column`. */
export function cellAt<Key extends string>(
  { target }: Event,
  keys: readonly Key[],
): { row: number; key: Key } | undefined {
  const cell = target instanceof HTMLInputElement ? target.closest<HTMLElement>('[data-column]') : null;
  const key = keys.find((one) => one === cell?.dataset.column);
  return cell && key ? { row: Number(cell.closest('tr')?.dataset.row), key } : undefined;
}

/** How many rows down a key moves, which is then all that it does. */
export function rowStep(event: KeyboardEvent): number {
  const step = event.key === 'ArrowUp' ? -1 : event.key === 'ArrowDown' || event.key === 'Enter' ? 1 : 0;
  if (step === 0 || event.isComposing || event.defaultPrevented) return 0;
  event.preventDefault();
  return step;
}

function isLineOfCsv([cell, ...others]: string[]): boolean {
  return others.length === 0 && !looksNumeric(cell) && splitOutsideBrackets(cell, /[,;]/g).length > 2;
}

/** Hands several pasted cells to `fill`, or a whole table to the import dialog. One cell is left to its field. */
export function pasteInGrid(
  event: ClipboardEvent,
  purpose: ImportPurpose,
  isTable: (cells: string[][]) => boolean,
  fill: (cells: string[][]) => void,
): void {
  const text = event.clipboardData?.getData('text/plain') ?? '';
  if (!/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  const cells = pastedCells(text);
  const asTable = (): void => {
    app.overlay = { type: 'import', purpose, source: text };
  };
  try {
    if (isTable(cells) || cells.some(isLineOfCsv)) {
      asTable();
      return;
    }
    fill(cells);
    noteThousands(cells.flat());
  } catch (error) {
    if (!(error instanceof Misfit || error instanceof InputError)) throw error;
    app.notify({
      tone: 'warning',
      title: 'Nothing was pasted',
      detail: error instanceof InputError ? errorInWords(error) : error.message,
      action: { label: 'Import as a table…', run: asTable },
    });
  }
}
