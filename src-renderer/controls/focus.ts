import { tick } from 'svelte';
import type { Path, Span } from '../../src-core/support/errors';
import { fieldId, isWithin } from '../state/app.svelte';

const pagers = new Set<{ list: Path; show: (row: number, path: Path) => void }>();

/** Lets `focusField` turn a paged list to the row that it wants, and unfold the field there. Returns the way to undo that. */
export function offerPages(list: string | Path, show: (row: number, path: Path) => void): () => void {
  const pager = { list: typeof list === 'string' ? [list] : list, show };
  pagers.add(pager);
  return () => pagers.delete(pager);
}

const editors = new Map<unknown, (path: Path, span?: Span) => void>();

/** For a part of the scenario that has no fields, and finds a place itself. Returns the way to undo that. */
export function offerFocus(part: string, focus: (path: Path, span?: Span) => void): () => void {
  editors.set(part, focus);
  return () => editors.get(part) === focus && editors.delete(part);
}

/** Brings the field at a place, or the nearest part around it, into view and focus. */
export async function focusField(path: Path, span?: Span): Promise<void> {
  const editor = editors.get(path[0]);
  if (editor) return editor(path, span);
  for (const { list, show } of pagers) {
    const row = path[list.length];
    if (isWithin(path, list) && typeof row === 'number') show(row, path);
  }
  await tick();
  for (let length = path.length; length > 0; length--) {
    const id = fieldId(path.slice(0, length));
    const element =
      document.getElementById(id) ?? document.querySelector<HTMLElement>(`:is(input, textarea)[id^="${id}/"]`);
    if (!element) continue;
    const panel = element.closest('details');
    if (panel) panel.open = true;
    element.scrollIntoView({ block: 'nearest' });
    element.focus();
    if (element instanceof HTMLInputElement) element.select();
    return;
  }
}
