const MOST_STEPS = 1000;
/** Keystrokes in one field count as one edit until the typist pauses for this long. */
const PAUSE = 1500;

/** The states to undo and redo to. Scenarios share their unchanged parts, so keeping many is cheap. */
export interface History<T> {
  past: T[];
  present: T;
  future: T[];
  /** The field last edited, and when. */
  run?: { key: string; at: number };
}

export function recorded<T>(
  { past, present, run }: History<T>,
  next: T,
  key: string | undefined,
  now: number,
): History<T> {
  const continues = key !== undefined && run?.key === key && now - run.at < PAUSE;
  return {
    past: continues ? past : [...past.slice(1 - MOST_STEPS), present],
    present: next,
    future: [],
    run: key === undefined ? undefined : { key, at: now },
  };
}

export function undone<T>(history: History<T>): History<T> {
  const { past, present, future } = history;
  return past.length === 0
    ? history
    : { past: past.slice(0, -1), present: past[past.length - 1], future: [present, ...future] };
}

export function redone<T>(history: History<T>): History<T> {
  const { past, present, future } = history;
  return future.length === 0 ? history : { past: [...past, present], present: future[0], future: future.slice(1) };
}
