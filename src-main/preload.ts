import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Host, HostEvent } from '../src-core/jobs/host';
import { EVENT_CHANNEL, type Channels } from './channels';

function request<Name extends keyof Channels>(name: Name): Channels[Name] {
  return ((...args: unknown[]) => ipcRenderer.invoke(name, ...args)) as Channels[Name];
}

/** Electron 32 replaced `File.path` with `webUtils`. A file made by script has no path in either. */
function pathOf(file: File): string {
  return (webUtils as typeof webUtils | undefined)?.getPathForFile(file) ?? (file as File & { path: string }).path;
}

const host: Host = {
  kind: 'desktop',
  start: request('start'),
  library: request('library'),
  run: request('run'),
  cancel: request('cancel'),
  open: request('open'),
  discardRecoverable: request('discardRecoverable'),
  save: request('save'),
  exportFile: request('exportFile'),
  askAboutChanges: request('askAboutChanges'),
  describeDocument: request('describeDocument'),
  rememberDecimalMark: request('rememberDecimalMark'),
  copyText: request('copyText'),
  closeWindow: request('closeWindow'),
  openDropped: (file) => request('openDroppedPath')(file instanceof File ? pathOf(file) : ''),
  listen(listener) {
    ipcRenderer.on(EVENT_CHANNEL, (_event, message: HostEvent) => {
      listener(message);
    });
  },
};

contextBridge.exposeInMainWorld('firstmover', host);
