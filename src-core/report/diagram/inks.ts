import { paint, type Theme } from '../charts/palette';
import type { Ink } from './shapes';

/** The palette's vermilion, which colour-blind readers can tell from the blue of other flows. */
const FULL = 5;

export function inkOf(ink: Ink | undefined, theme: Theme): string {
  return ink === undefined ? 'none' : ink === 'full' ? paint(FULL, theme) : theme[ink];
}
