export interface Progress {
  stage: string;
  /** From 0 to 1 within the stage. */
  fraction: number;
}

export type OnProgress = (progress: Progress) => void;

export const ignoreProgress: OnProgress = () => undefined;

/** Passes a call on only when this long has gone by since the start, or since the last one ended. */
export function throttled<T>(milliseconds: number, pass: (value: T) => void): (value: T) => void {
  let last = performance.now();
  return (value) => {
    if (performance.now() - last < milliseconds) return;
    pass(value);
    last = performance.now();
  };
}
