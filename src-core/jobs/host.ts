import type { Job, JobOutcome, JobUpdate } from './jobs';
import type { Lane } from './runner';
import type { Scenario } from '../scenario/schema';
import type { DecimalMark } from '../support/notation';
import type { DecimalSetting } from '../support/region';

/** A file that the user chose. The window knows it by a token, never by a path that it could change. */
export interface FileRef {
  token: string;
  name: string;
  /** Where it is, for telling files of one name apart. */
  folder: string;
}

/** Unsaved work that an earlier run left behind. */
export interface Recoverable {
  token: string;
  title: string;
  /** Its file has been saved or changed since, so it would undo newer work. */
  isOutdated: boolean;
}

export interface Opened {
  kind: 'opened';
  scenario: Scenario;
  file: FileRef | undefined;
  /** Unsaved work from a run that ended abruptly. */
  isRecovered: boolean;
  /** What the file holds, where the scenario is recovered work on it. */
  saved?: Scenario;
  /** Other unsaved work to offer beside it. */
  waiting?: Recoverable;
}

export interface Failed {
  kind: 'failed';
  title: string;
  detail: string;
}

export interface Cancelled {
  kind: 'cancelled';
}

export interface Library {
  recent: FileRef[];
  recoverable: Recoverable[];
}

export interface Startup {
  first: Opened | Failed | undefined;
  /** Further files that the app was started with. */
  others: FileRef[];
  /** Decides the default paper size. */
  locale: string;
  systemMark: DecimalMark;
  decimalSetting: DecimalSetting;
}

/** What the host needs to watch the file and recover the work. */
export interface DocumentState {
  token: string | undefined;
  /** Present while there are unsaved changes. */
  unsaved: Scenario | undefined;
}

export type Command =
  | 'home'
  | 'new-market'
  | 'new-game'
  | 'new-program'
  | 'open'
  | 'save'
  | 'save-as'
  | 'export-csv'
  | 'export-pdf'
  | 'add-market'
  | 'import-firms'
  | 'import-markets'
  | 'import-routes'
  | 'calibrate'
  | 'fit'
  | 'as-game'
  | 'as-program'
  | 'undo'
  | 'redo'
  | 'settings'
  | 'help'
  | 'close';

export type HostEvent =
  | { type: 'command'; command: Command }
  | { type: 'open'; files: FileRef[] }
  | { type: 'file-changed'; token: string }
  | { type: 'warning'; title: string; detail: string }
  | { type: 'job'; id: number; update: JobUpdate };

/** Everything that the window can ask of the outside. The preload script and the main process both derive from it. */
export interface Requests {
  start(): Promise<Startup>;
  library(): Promise<Library>;
  run(lane: Lane, id: number, job: Job): Promise<JobOutcome>;
  cancel(lane: Lane): Promise<void>;
  /** Without a token, the user chooses the file. */
  open(token: string | undefined): Promise<Opened | Failed | Cancelled>;
  discardRecoverable(token: string): Promise<void>;
  /** Without a token, the user chooses where. */
  save(
    scenario: Scenario,
    token: string | undefined,
    suggestedName: string,
  ): Promise<{ kind: 'saved'; file: FileRef } | Failed | Cancelled>;
  exportFile(
    bytes: Uint8Array,
    suggestedName: string,
  ): Promise<{ kind: 'exported'; name: string } | Failed | Cancelled>;
  askAboutChanges(name: string): Promise<'save' | 'discard' | 'cancel'>;
  describeDocument(state: DocumentState | undefined): Promise<void>;
  rememberDecimalMark(setting: DecimalSetting): Promise<void>;
  copyText(text: string): Promise<void>;
  closeWindow(): Promise<void>;
}

export interface Host extends Requests {
  kind: 'desktop' | 'browser';
  openDropped(file: File): Promise<Opened | Failed>;
  listen(listener: (event: HostEvent) => void): void;
}
