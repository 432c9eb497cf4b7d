import { untrack } from 'svelte';
import { messageOf, type Problem } from '../../src-core/support/errors';
import type { JobInput, JobName, JobOutcome, JobValue } from '../../src-core/jobs/jobs';
import type { Lane } from '../../src-core/jobs/runner';
import { decimalMark } from '../../src-core/support/notation';
import type { Progress } from '../../src-core/support/progress';
import type { Block } from '../../src-core/report/model';
import { host, runJob } from '../host';

/** A job this young is left to finish when a newer one arrives, since stopping it costs a warm worker. */
const PATIENCE = 300;
/** A partial value waits this long for the whole one, so that a quick job is drawn once. */
const GRACE = 40;

/** Keeps a job's result up to date with its latest input, and its last good result while there is none. */
export class Task<Name extends JobName> {
  value = $state.raw<JobValue<Name>>();
  /** The last whole value, while `value` lacks its slower parts. */
  whole = $state.raw<JobValue<Name>>();
  /** Whether `value` lacks its slower parts. */
  isPartial = $state(false);
  /** Why the latest input has no result. */
  setback = $state.raw<Exclude<JobOutcome, { kind: 'done' }>>();
  progress = $state.raw<Progress>();
  preview = $state.raw<Block[]>();
  isRunning = $state(false);
  /** Running for long enough to deserve a progress bar. */
  isSlow = $state(false);
  private latest = $state.raw<JobInput<Name>>();
  /** The input behind `value`. */
  private answered = $state.raw<JobInput<Name>>();
  private current: { input: JobInput<Name>; timer: ReturnType<typeof setTimeout>; isOld: boolean } | undefined;

  constructor(
    private readonly lane: Lane,
    private readonly name: Name,
  ) {
    // The worker writes the numbers, so another decimal mark takes another run.
    let written = untrack(decimalMark);
    $effect(() => {
      if (decimalMark() === written) return;
      written = decimalMark();
      untrack(() => {
        if (this.latest) this.request({ ...this.latest });
      });
    });
  }

  get problems(): Problem[] {
    return this.setback?.kind === 'invalid' ? this.setback.problems : [];
  }

  /** Whether `value` no longer answers the latest input. */
  get isOutdated(): boolean {
    return this.answered !== this.latest;
  }

  /** Outdated, and for long enough to show it. */
  get isStale(): boolean {
    return this.isOutdated && (this.setback !== undefined || this.isSlow);
  }

  request(input: JobInput<Name>): void {
    this.latest = input;
    if (!this.current || this.current.isOld) void this.launch(input);
  }

  retry(): void {
    if (this.latest) this.request(this.latest);
  }

  cancel(): void {
    if (!this.current) return;
    this.settle();
    this.setback = { kind: 'cancelled' };
    void host.cancel(this.lane);
  }

  private showPartial(input: JobInput<Name>, json: string): void {
    if (!this.isPartial) this.whole = this.value;
    this.value = JSON.parse(json) as JobValue<Name>;
    this.answered = input;
    this.isPartial = true;
    this.setback = undefined;
  }

  private settle(): void {
    clearTimeout(this.current?.timer);
    this.current = this.progress = this.preview = undefined;
    this.isRunning = this.isSlow = false;
  }

  private async launch(input: JobInput<Name>): Promise<void> {
    clearTimeout(this.current?.timer);
    const grownOld = (): void => {
      job.isOld = this.isSlow = true;
      if (this.latest !== input) this.retry();
    };
    const job = (this.current = { input, isOld: false as boolean, timer: setTimeout(grownOld, PATIENCE) });
    this.isRunning = true;
    this.progress = this.preview = undefined;
    const outcome = await runJob(this.lane, this.name, input, (update) => {
      if (this.current !== job) return;
      if ('progress' in update) this.progress = update.progress;
      else if ('preview' in update) this.preview = JSON.parse(update.preview) as Block[];
      else
        setTimeout(() => {
          if (this.current === job) this.showPartial(input, update.partial);
        }, GRACE);
    }).catch((error: unknown) => ({ kind: 'crashed', message: messageOf(error) }) as const);

    // An overtaken job's outcome is dropped, so a late answer never replaces a newer one.
    if (this.current !== job) return;
    this.settle();
    if (outcome.kind === 'done')
      [this.value, this.answered, this.whole, this.isPartial] = [outcome.value, input, undefined, false];
    this.setback = outcome.kind === 'done' ? undefined : outcome;
    if (this.latest !== input) this.retry();
  }
}
