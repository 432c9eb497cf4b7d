import type { Job } from '../src-core/jobs/jobs';
import type { Spawn, WorkerHandle } from '../src-core/jobs/runner';
import { pauseFor } from './pool/memory';

/** A worker that tells when it has ended, and so has given its memory back. */
export interface Thread {
  post(job: Job): void;
  stop(): Promise<unknown>;
}

export type StartThread = (...listeners: Parameters<Spawn>) => Thread;

/** With a job and a thread it is running, and with only a job it is waiting. */
interface Seat {
  listeners: Parameters<Spawn>;
  thread?: Thread;
  job?: Job;
}

const WAITING = { stage: 'Waiting for memory that another job is using', fraction: 0 };

/**
 * Keeps the lanes' workers within memory together. When it runs short, the idle ones are ended first. Then the newest job
 * is, and starts again once the others are done. A job that runs alone is left to its own limit.
 */
export class Turns {
  /** In the order in which their jobs came. */
  private readonly seats = new Set<Seat>();
  private ending = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly startThread: StartThread,
    private readonly room: () => number,
  ) {}

  readonly spawn: Spawn = (...listeners): WorkerHandle => {
    const seat: Seat = { listeners };
    this.seats.add(seat);
    this.threadOf(seat);
    return {
      post: (job) => {
        this.seats.delete(seat);
        this.seats.add(seat);
        seat.job = job;
        this.threadOf(seat).post(job);
        this.review();
      },
      stop: () => {
        this.seats.delete(seat);
        this.end(seat);
        this.review();
      },
    };
  };

  private threadOf(seat: Seat): Thread {
    if (seat.thread) return seat.thread;
    const [onMessage, onDeath] = seat.listeners;
    const thread = this.startThread(
      (message) => {
        if (seat.thread !== thread) return;
        if ('outcome' in message) {
          seat.job = undefined;
          this.review();
        }
        onMessage(message);
      },
      (cause) => {
        if (seat.thread === thread) onDeath(cause);
      },
    );
    return (seat.thread = thread);
  }

  private end(seat: Seat): void {
    const { thread } = seat;
    if (!thread) return;
    seat.thread = undefined;
    this.ending++;
    void thread.stop().finally(() => {
      this.ending--;
      this.review();
    });
  }

  private review(): void {
    clearTimeout(this.timer);
    const seats = [...this.seats];
    const running = seats.filter(({ job, thread }) => job && thread);
    if (running.length === 0) {
      const next = seats.find(({ job }) => job);
      if (!next?.job || this.ending > 0) return;
      this.threadOf(next).post(next.job);
    }
    const room = this.room();
    if (room < 0 && this.ending === 0) {
      const idle = seats.filter(({ job, thread }) => !job && thread);
      for (const seat of idle) this.end(seat);
      if (idle.length === 0 && running.length > 1) this.postpone(running[running.length - 1]);
    }
    this.timer = setTimeout(() => {
      this.review();
    }, pauseFor(room)).unref();
  }

  private postpone(seat: Seat): void {
    this.end(seat);
    const [onMessage] = seat.listeners;
    onMessage({ progress: WAITING });
  }
}
