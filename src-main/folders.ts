import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { app } from 'electron';

/** Electron throws for a folder that Windows has redirected to a drive that is not there. */
function systemFolder(name: 'documents' | 'home' | 'userData'): string | undefined {
  try {
    return app.getPath(name);
  } catch {
    return undefined;
  }
}

/** Where a dialog opens: the first that exists of the remembered folders, the documents and the home. */
export function startingFolder(remembered: (string | undefined)[]): string | undefined {
  const exists = (folder: string | undefined): boolean => folder !== undefined && existsSync(folder);
  return remembered.find(exists) ?? [systemFolder('documents'), systemFolder('home')].find(exists);
}

/** Where preferences and unsaved work are kept. */
export function dataFolder(): string {
  return systemFolder('userData') ?? join(systemFolder('home') ?? tmpdir(), '.firstmover');
}
