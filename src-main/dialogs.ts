import { basename, dirname, extname, join } from 'node:path';
import { dialog, type BrowserWindow } from 'electron';
import { withExtension } from '../src-core/support/file-names';
import { existingAt } from './files';
import { startingFolder } from './folders';
import type { Preferences } from './preferences';

const KINDS: Record<string, string | undefined> = {
  firstmover: 'Firstmover scenario',
  csv: 'CSV table',
  pdf: 'PDF report',
  png: 'PNG image',
  svg: 'SVG image',
};

/** The system's own dialogs. Electron no longer remembers their folders, so that is done here. */
export class Dialogs {
  constructor(
    private readonly window: () => BrowserWindow,
    private readonly preferences: Preferences,
  ) {}

  async chooseScenario(): Promise<string | undefined> {
    const { canceled, filePaths } = await dialog.showOpenDialog(this.window(), {
      defaultPath: this.folder('scenarioFolder'),
      properties: ['openFile'],
      filters: [{ name: 'Firstmover scenarios', extensions: ['firstmover', 'json'] }],
    });
    return canceled ? undefined : filePaths[0];
  }

  async chooseTarget(suggestedName: string): Promise<string | undefined> {
    const extension = extname(suggestedName).slice(1);
    const key = extension === 'firstmover' ? 'scenarioFolder' : 'exportFolder';
    const { canceled, filePath } = await dialog.showSaveDialog(this.window(), {
      defaultPath: join(this.folder(key) ?? '', basename(suggestedName)),
      filters: [{ name: KINDS[extension] ?? extension, extensions: [extension] }],
      properties: ['showOverwriteConfirmation', 'createDirectory'],
    });
    if (canceled || !filePath) return undefined;
    this.preferences.update({ [key]: dirname(filePath) });
    const completed = withExtension(filePath, extension);
    if (completed === filePath) return filePath;
    // The dialog asked only about the name as it was typed.
    const isFree = await existingAt(completed).then(
      (found) => !found,
      () => false,
    );
    return isFree || (await this.mayReplace(basename(completed))) ? completed : undefined;
  }

  askAboutChanges(name: string): Promise<'save' | 'discard' | 'cancel'> {
    const buttons = { save: 'Save', discard: "Don't Save", cancel: 'Cancel' };
    return this.ask(`Save the changes to ${name}?`, 'They will be lost if you do not save them.', buttons);
  }

  askAboutConflict(name: string): Promise<'elsewhere' | 'overwrite' | 'cancel'> {
    const buttons = { elsewhere: 'Save As…', overwrite: 'Overwrite', cancel: 'Cancel' };
    return this.ask(`${name} was changed by another program.`, 'Overwriting it would lose those changes.', buttons);
  }

  private async mayReplace(name: string): Promise<boolean> {
    const buttons = { replace: 'Replace', cancel: 'Cancel' };
    return (await this.ask(`${name} already exists.`, 'Do you want to replace it?', buttons, 1)) === 'replace';
  }

  /** Gives the key of the button that was pressed. The last one cancels. */
  private async ask<Key extends string>(message: string, detail: string, labels: Record<Key, string>, defaultId = 0) {
    const buttons = Object.values<string>(labels);
    const options = { message, detail, buttons, defaultId, cancelId: buttons.length - 1, noLink: true };
    const { response } = await dialog.showMessageBox(this.window(), { type: 'warning', ...options });
    return Object.keys(labels)[response] as Key;
  }

  private folder(key: 'scenarioFolder' | 'exportFolder'): string | undefined {
    const { values } = this.preferences;
    return startingFolder([values[key], values.scenarioFolder]);
  }
}
