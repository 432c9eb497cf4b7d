import { totalmem } from 'node:os';

export const MEGABYTE = 2 ** 20;
/** Electron keeps the heaps of all threads in one V8 cage of this size, and aborts when that is full. */
const CAGE = 4096 * MEGABYTE;

/** The shares of the budget past which helpers go one by one, helpers go all at once, and jobs take turns. */
export const SHARES = { helpers: 1 / 2, anyHelper: 5 / 8, jobs: 3 / 4 };

/** In bytes a millisecond: about as fast as a few threads can fill memory. */
const FASTEST_GROWTH = 4 * MEGABYTE;
const PAUSES = { shortest: 10, longest: 2000 };

/** The bytes that all threads of the process have to share. */
export function memoryBudget(): number {
  // Older Nodes lack this, and no limit is given as nothing, zero or a huge number.
  const container = (process as Partial<typeof process>).constrainedMemory?.() ?? 0;
  return Math.min(totalmem(), container > 0 ? container : Infinity, 'electron' in process.versions ? CAGE : Infinity);
}

/**
 * The bytes left below a ceiling. A thread cannot read another's heap, so this goes by the resident memory of the whole
 * process, which has them all in it.
 */
export function roomBelow(ceiling: number): number {
  return ceiling - process.memoryUsage.rss();
}

/** How long that much room can go unwatched, so that a process far from its ceiling seldom wakes. */
export function pauseFor(room: number): number {
  return Math.min(Math.max(room / FASTEST_GROWTH, PAUSES.shortest), PAUSES.longest);
}
