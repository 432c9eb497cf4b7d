import { settled } from '../../src-core/analysis/edits/settle';
import { pathText, type Path } from '../../src-core/support/errors';
import { titleOf } from '../../src-core/report/report';
import { valueAt, withValue } from '../../src-core/scenario/paths';
import type { Scenario } from '../../src-core/scenario/schema';
import type { FileRef } from '../../src-core/jobs/host';
import { recorded, redone, undone, type History } from './history';

/** The scenario being edited. It is never changed in place, so any state of it can be sent, kept or compared. */
export class ScenarioDocument {
  file: FileRef | undefined;
  private history: History<Scenario>;
  private isGrouping = false;
  private saved: Scenario | undefined;

  constructor(scenario: Scenario, file: FileRef | undefined, isDirty: boolean) {
    this.history = $state.raw({ past: [], present: scenario, future: [] });
    this.file = $state.raw(file);
    this.saved = $state.raw(isDirty ? undefined : scenario);
  }

  get scenario(): Scenario {
    return this.history.present;
  }

  get name(): string {
    return this.file?.name ?? titleOf(this.scenario);
  }

  get isDirty(): boolean {
    return this.scenario !== this.saved;
  }

  get canUndo(): boolean {
    return this.history.past.length > 0;
  }

  get canRedo(): boolean {
    return this.history.future.length > 0;
  }

  /** One step of undo. */
  replace(scenario: Scenario): void {
    this.record(scenario);
  }

  /** One step of undo to a scenario that is no edit of the present one. */
  load(scenario: Scenario): void {
    this.history = recorded(this.history, scenario, undefined, 0);
  }

  /** One step of undo. `undefined` removes the place. */
  set(path: Path, value: unknown): void {
    this.replace(withValue(this.scenario, path, value));
  }

  /** As `set`, but a run of keystrokes with the same `key` is undone together. */
  type(path: Path, value: unknown, key = pathText(path)): void {
    if (valueAt(this.scenario, path) !== value) this.record(withValue(this.scenario, path, value), key);
  }

  /** Several edits as one keystroke of the run `key`. */
  typeTogether(key: string, edit: () => void): void {
    const before = this.history;
    this.isGrouping = true;
    try {
      edit();
    } finally {
      this.isGrouping = false;
    }
    const edited = this.scenario;
    this.history = before;
    this.type([], edited, key);
  }

  private record(edited: Scenario, key?: string): void {
    const next = this.isGrouping ? edited : settled(this.scenario, edited, key);
    this.history = recorded(this.history, next, key, performance.now());
  }

  append(path: Path, item: unknown): void {
    this.set(path, [...((valueAt(this.scenario, path) as unknown[] | undefined) ?? []), item]);
  }

  undo(): void {
    this.history = undone(this.history);
  }

  redo(): void {
    this.history = redone(this.history);
  }

  /** `scenario` is what was written, which is not the present one if typing went on during the save. */
  markSaved(scenario: Scenario | undefined, file = this.file): void {
    this.saved = scenario;
    this.file = file;
    this.history = { ...this.history, run: undefined };
  }
}
