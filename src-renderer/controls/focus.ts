import { tick } from 'svelte';
import type { Path } from '../../src-core/support/errors';
import { fieldId } from '../state/app.svelte';

const pagers = new Map<unknown, (row: number) => void>();

/** Lets `focusField` turn a paged list to the row that it wants. Returns the way to undo that. */
export function offerPages(list: string, show: (row: number) => void): () => void {
  pagers.set(list, show);
  return () => pagers.get(list) === show && pagers.delete(list);
}

/** Brings the field at a place, or the nearest part around it, into view and focus. */
export async function focusField(path: Path): Promise<void> {
  if (typeof path[1] === 'number') pagers.get(path[0])?.(path[1]);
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
