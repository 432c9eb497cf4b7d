/**
 * Work is shared by running the whole job on every thread. The solver is deterministic, so all
 * threads reach each `parallelMap` with the same state; there they divide its items and swap the results.
 * No formula or sample ever has to be serialised, and the answer has the same bits as on one thread.
 */
export interface SharedJob {
  name: 'solve' | 'sweep' | 'solveEach';
  args: unknown[];
}

export interface ParallelOptions<T> {
  onProgress?: (fraction: number) => void;
  /** Hears of the results in order, as they arrive. They are then for the leading thread alone. */
  onResult?: (result: T) => void;
}

/** The threads that a host provides. */
export interface ThreadPool {
  begin(job: SharedJob): void;
  share<T>(count: number, compute: (item: number) => T, options: ParallelOptions<T>): T[];
  end(): void;
}

let pool: ThreadPool | undefined;
let state: 'idle' | 'in-job' | 'in-item' = 'idle';

export function useThreadPool(threads: ThreadPool | undefined): void {
  pool = threads;
}

/** Runs a job that other threads could repeat from `job` alone. Within another job it is just a step of that. */
export function withThreadPool<T>(job: SharedJob, run: () => T): T {
  if (!pool || state !== 'idle') return run();
  state = 'in-job';
  pool.begin(job);
  try {
    return run();
  } finally {
    state = 'idle';
    pool.end();
  }
}

/** The results of `compute` for 0 … count − 1. Each must be plain data, and must not depend on which others were computed. */
export function parallelMap<T>(count: number, compute: (item: number) => T, options: ParallelOptions<T> = {}): T[] {
  if (pool && state === 'in-job' && count > 1) {
    state = 'in-item';
    try {
      return pool.share(count, compute, options);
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
