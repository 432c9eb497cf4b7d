import type { Job, JobOutcome, JobUpdate } from './jobs';

export type WorkerMessage = JobUpdate | { outcome: JobOutcome };

/** Each lane has a worker of its own, so a long study never holds up the answer to an edit, and nothing cancels an export. */
export const LANES = ['solve', 'study', 'errand', 'export'] as const;
export type Lane = (typeof LANES)[number];

export interface WorkerHandle {
  post(job: Job): void;
  stop(): void;
}

export type Spawn = (onMessage: (message: WorkerMessage) => void, onDeath: (cause: string) => void) => WorkerHandle;

/** Runs one job at a time on a worker, for Node's threads and the browser's alike. */
export class JobRunner {
  private worker: WorkerHandle | undefined;
  private running: { settle: (outcome: JobOutcome) => void; onUpdate: (update: JobUpdate) => void } | undefined;

  constructor(private readonly spawn: Spawn) {}

  get isRunning(): boolean {
    return this.running !== undefined;
  }

  /** A job that is still running is cancelled. */
  run(job: Job, onUpdate: (update: JobUpdate) => void): Promise<JobOutcome> {
    this.cancel();
    return new Promise((settle) => {
      this.running = { settle, onUpdate };
      this.warmUp().post(job);
    });
  }

  /** The solver never yields, so the only cancel that works at once is to stop its thread. */
  cancel(): void {
    if (!this.running) return;
    this.close();
    this.warmUp();
  }

  close(): void {
    const { worker } = this;
    this.worker = undefined;
    worker?.stop();
    this.finish({ kind: 'cancelled' });
  }

  warmUp(): WorkerHandle {
    if (this.worker) return this.worker;
    const worker = this.spawn(
      (message) => {
        if (this.worker !== worker) return;
        if ('outcome' in message) this.finish(message.outcome);
        else this.running?.onUpdate(message);
      },
      (cause) => {
        if (this.worker !== worker) return;
        // Replaced when next needed, not now, or a worker that cannot start would be restarted for ever.
        this.worker = undefined;
        worker.stop();
        this.finish({
          kind: 'crashed',
          message: `The solver stopped unexpectedly (${cause}). Your scenario is unchanged, and a new solver takes over from here.`,
        });
      },
    );
    return (this.worker = worker);
  }

  private finish(outcome: JobOutcome): void {
    const { running } = this;
    this.running = undefined;
    running?.settle(outcome);
  }
}

export function laneRunners(spawn: Spawn): Record<Lane, JobRunner> {
  return {
    solve: new JobRunner(spawn),
    study: new JobRunner(spawn),
    errand: new JobRunner(spawn),
    export: new JobRunner(spawn),
  };
}
