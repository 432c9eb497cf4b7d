/**
 * Work is shared by running the whole job on every thread. The solver is deterministic, so all
 * threads reach each `spread` with the same state; there they divide its items and swap the results.
 * No formula or sample ever has to be serialised, and the answer has the same bits as on one thread.
 */
export interface SharedJob {
  name: 'solve' | 'sweep';
  args: unknown[];
}

export interface SpreadOptions<T> {
  onProgress?: (fraction: number) => void;
  /** Hears of the results in order, as they arrive. They are then for the leading thread alone. */
  onResult?: (result: T) => void;
}

/** The threads that a host provides. */
export interface Crew {
  begin(job: SharedJob): void;
  share<T>(count: number, compute: (item: number) => T, options: SpreadOptions<T>): T[];
  end(): void;
}

let crew: Crew | undefined;
let state: 'idle' | 'in-job' | 'in-item' = 'idle';

export function useCrew(threads: Crew | undefined): void {
  crew = threads;
}

/** Runs a job that other threads could repeat from `job` alone. Within another job it is just a step of that. */
export function withCrew<T>(job: SharedJob, run: () => T): T {
  if (!crew || state !== 'idle') return run();
  state = 'in-job';
  crew.begin(job);
  try {
    return run();
  } finally {
    state = 'idle';
    crew.end();
  }
}

/** The results of `compute` for 0 … count − 1. Each must be plain data, and must not depend on which others were computed. */
export function spread<T>(count: number, compute: (item: number) => T, options: SpreadOptions<T> = {}): T[] {
  if (crew && state === 'in-job' && count > 1) {
    state = 'in-item';
    try {
      return crew.share(count, compute, options);
    } finally {
      state = 'in-job';
    }
  }
  const results: T[] = [];
  for (let item = 0; item < count; item++) {
    results.push(compute(item));
    options.onResult?.(results[item]);
    if (count > 1) options.onProgress?.((item + 1) / count);
  }
  return results;
}
