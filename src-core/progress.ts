export interface Progress {
  stage: string;
  /** From 0 to 1 within the stage. */
  fraction: number;
}

export type OnProgress = (progress: Progress) => void;

export const ignoreProgress: OnProgress = () => undefined;
