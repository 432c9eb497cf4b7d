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

  async askAboutChanges(name: string): Promise<'save' | 'discard' | 'cancel'> {
    const answer = await this.ask(`Save the changes to ${name}?`, 'They will be lost if you do not save them.', [
      'Save',
      "Don't Save",
      'Cancel',
    ]);
    return (['save', 'discard', 'cancel'] as const)[answer];
  }

  async askAboutConflict(name: string): Promise<'elsewhere' | 'overwrite' | 'cancel'> {
    const answer = await this.ask(
      `${name} was changed by another program.`,
      'Overwriting it would lose those changes.',
      ['Save As…', 'Overwrite', 'Cancel'],
    );
    return (['elsewhere', 'overwrite', 'cancel'] as const)[answer];
  }

  private async mayReplace(name: string): Promise<boolean> {
    return (await this.ask(`${name} already exists.`, 'Do you want to replace it?', ['Replace', 'Cancel'], 1)) === 0;
  }

  private async ask(message: string, detail: string, buttons: string[], defaultId = 0): Promise<number> {
    return (
      await dialog.showMessageBox(this.window(), {
        type: 'warning',
        message,
        detail,
        buttons,
        defaultId,
        cancelId: buttons.length - 1,
        noLink: true,
      })
    ).response;
  }

  private folder(key: 'scenarioFolder' | 'exportFolder'): string | undefined {
    const { values } = this.preferences;
    return startingFolder([values[key], values.scenarioFolder]);
  }
}
