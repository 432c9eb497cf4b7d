import { messageOf } from '../../src-core/support/errors';
import { withExtension } from '../../src-core/support/file-names';
import { DECIMAL_SETTINGS, decimalMarkOf, regionalTag } from '../../src-core/support/region';
import { laneRunners, type WorkerMessage } from '../../src-core/jobs/runner';
import { formatScenario, parseScenario, requireReadableSize, scenarioText } from '../../src-core/scenario/file';
import type { Failed, FileRef, Host, HostEvent, Opened } from '../../src-core/jobs/host';
import { recall, store } from './storage';

/** Kept for each tab, so that a reload or a crashed tab gets its own work back. */
const RECOVERY_KEY = 'firstmover-unsaved';
const NAME_KEY = 'firstmover-file-name';
const DECIMAL_KEY = 'firstmover-decimal-mark';

/** The same window in a browser, with no back end: a Web Worker solves, and files are picked and downloaded. */
export function browserHost(): Host {
  const listeners: ((event: HostEvent) => void)[] = [];
  const emit = (event: HostEvent): void => listeners.forEach((listener) => listener(event));
  let isDirty = false;
  addEventListener('beforeunload', (event) => {
    if (isDirty || runners.export.isRunning) event.preventDefault();
  });
  const runners = laneRunners((onMessage, onDeath) => {
    const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }: MessageEvent<WorkerMessage>) => {
      onMessage(data);
    };
    worker.onerror = (event) => {
      onDeath(event.message || 'it could not be loaded');
    };
    return {
      post: (job) => {
        worker.postMessage(job);
      },
      stop: () => {
        worker.terminate();
      },
    };
  });

  return {
    kind: 'browser',
    listen: (listener) => listeners.push(listener),
    start: () =>
      Promise.resolve({
        first: recovered(),
        others: [],
        locale: regionalTag(navigator.language),
        systemMark: decimalMarkOf(navigator.language),
        decimalSetting: DECIMAL_SETTINGS.find((setting) => setting === recall('localStorage', DECIMAL_KEY)) ?? 'system',
      }),
    library: () => Promise.resolve({ recent: [], recoverable: [] }),
    run: (lane, id, job) =>
      runners[lane].run(job, (update) => {
        emit({ type: 'job', id, update });
      }),
    cancel(lane) {
      runners[lane].cancel();
      return Promise.resolve();
    },
    async open() {
      const file = await pickFile();
      return file ? readScenario(file) : { kind: 'cancelled' };
    },
    openDropped: readScenario,
    discardRecoverable: () => Promise.resolve(),
    save(scenario, _token, suggestedName) {
      const name = withExtension(suggestedName, 'firstmover');
      download(formatScenario(scenario), name);
      return Promise.resolve({ kind: 'saved', file: fileCalled(name) });
    },
    exportFile(bytes, name) {
      download(new Uint8Array(bytes), name);
      return Promise.resolve({ kind: 'exported', name });
    },
    askAboutChanges: (name) =>
      Promise.resolve(confirm(`Discard the unsaved changes to ${name}?`) ? 'discard' : 'cancel'),
    describeDocument(state) {
      isDirty = state?.unsaved !== undefined;
      // Where storage fails, the question before leaving the page still guards the work.
      store('sessionStorage', RECOVERY_KEY, state?.unsaved && JSON.stringify(state.unsaved));
      store('sessionStorage', NAME_KEY, state?.token);
      return Promise.resolve();
    },
    rememberDecimalMark(setting) {
      if (!store('localStorage', DECIMAL_KEY, setting))
        emit({ type: 'warning', title: 'The setting was not stored', detail: 'It lasts until this page is reloaded.' });
      return Promise.resolve();
    },
    copyText: (text) => navigator.clipboard.writeText(text),
    closeWindow: () => Promise.resolve(),
  };
}

/** A page learns nothing of a file but its name. */
function fileCalled(name: string): FileRef {
  return { token: name, name, folder: '' };
}

function recovered(): Opened | undefined {
  try {
    const [text, name] = [RECOVERY_KEY, NAME_KEY].map((key) => recall('sessionStorage', key));
    const file = name === undefined ? undefined : fileCalled(name);
    return text ? { kind: 'opened', scenario: parseScenario(text), file, isRecovered: true } : undefined;
  } catch {
    return undefined;
  }
}

async function readScenario(file: File): Promise<Opened | Failed> {
  try {
    requireReadableSize(file.size);
    const scenario = parseScenario(scenarioText(new Uint8Array(await file.arrayBuffer())));
    return { kind: 'opened', scenario, file: fileCalled(file.name), isRecovered: false };
  } catch (error) {
    return { kind: 'failed', title: `${file.name} cannot be opened`, detail: messageOf(error) };
  }
}

function pickFile(): Promise<File | undefined> {
  return new Promise((settle) => {
    const input = Object.assign(document.createElement('input'), { type: 'file', accept: '.firstmover,.json' });
    for (const type of ['change', 'cancel'])
      input.addEventListener(type, () => {
        settle(input.files?.[0]);
      });
    input.click();
  });
}

function download(content: BlobPart, name: string): void {
  const href = URL.createObjectURL(new Blob([content]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 60_000);
}
