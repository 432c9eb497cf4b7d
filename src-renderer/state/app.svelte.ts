import { createContext } from 'svelte';
import { MediaQuery } from 'svelte/reactivity';
import type { Path, Problem } from '../../src-core/support/errors';
import type { ImportPurpose } from '../../src-core/jobs/imports';
import type { Progress } from '../../src-core/support/progress';
import { DARK, LIGHT, type Theme } from '../../src-core/report/charts/palette';
import { followDecimalMark, type DecimalMark } from '../../src-core/support/notation';
import type { DecimalSetting } from '../../src-core/support/region';
import type { ScenarioDocument } from './document.svelte';

interface Action {
  label: string;
  run: () => void;
}

export interface Notice {
  tone: 'done' | 'warning' | 'error';
  title: string;
  detail?: string;
  action?: Action;
  otherAction?: Action;
}

export type Overlay =
  | { type: 'help' }
  | { type: 'settings' }
  | { type: 'export'; format: 'csv' | 'pdf' }
  /** A dropped table has no purpose yet. */
  | { type: 'import'; purpose: ImportPurpose | undefined; source?: File | string };

const prefersDark = new MediaQuery('prefers-color-scheme: dark');

/** What the whole window shares. */
class AppState {
  document = $state.raw<ScenarioDocument>();
  overlay = $state.raw<Overlay>();
  notice = $state.raw<Notice>();
  /** Of files that came together with the open one. It stands beside whatever that one has to say. */
  unopened = $state.raw<Notice>();
  /** A passing confirmation, such as "Saved". */
  toast = $state.raw<Notice>();
  /** The names of the files that are being exported, one after another, and how far the first has come. */
  exports = $state.raw<string[]>([]);
  exportProgress = $state.raw<Progress>();
  locale = 'en';
  systemMark = $state<DecimalMark>('point');
  decimalSetting = $state<DecimalSetting>('system');
  readonly decimalMark: DecimalMark = $derived(
    this.decimalSetting === 'system' ? this.systemMark : this.decimalSetting,
  );

  get theme(): Theme {
    return prefersDark.current ? DARK : LIGHT;
  }

  notify(notice: Notice): void {
    if (notice.tone !== 'done') this.notice = notice;
    else {
      this.toast = notice;
      setTimeout(() => this.toast === notice && (this.toast = undefined), 4000);
    }
  }
}

export const app = new AppState();
followDecimalMark(() => app.decimalMark);

/** What a field edits, and the faults to show beside it. */
export interface Form {
  readonly document: ScenarioDocument;
  readonly problems: Problem[];
}

export const [getForm, setForm] = createContext<Form>();

export function isWithin(path: Path, place: Path): boolean {
  return place.every((key, k) => path[k] === key);
}

export function fieldId(path: Path): string {
  return `field-${path.map((key) => encodeURIComponent(key)).join('/')}`;
}

/** A grid shows the faults of a cell under its row. */
export function rowFaultsId(cell: Path): string {
  return `${fieldId(cell.slice(0, cell.findIndex((key) => typeof key === 'number') + 1))}-faults`;
}
