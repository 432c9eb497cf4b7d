import type { Command } from '../../src-core/jobs/host';

const PLAIN: Record<string, Command | undefined> = {
  n: 'new-market',
  o: 'open',
  s: 'save',
  p: 'export-pdf',
  e: 'export-csv',
  z: 'undo',
  y: 'redo',
  ',': 'settings',
};
const SHIFTED: Record<string, Command | undefined> = { n: 'new-program', s: 'save-as', z: 'redo' };

/** The menu's shortcuts, read in the page too: a browser has no menu, and a field would otherwise keep undo for itself. */
export function commandFor({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): Command | undefined {
  if (key === 'F1') return 'help';
  const isHeld = navigator.userAgent.includes('Mac') ? metaKey : ctrlKey;
  return isHeld && !altKey ? (shiftKey ? SHIFTED : PLAIN)[key.toLowerCase()] : undefined;
}
