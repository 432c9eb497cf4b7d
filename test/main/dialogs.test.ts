import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app, dialog } from 'electron';
import { beforeEach, expect, it, vi } from 'vitest';
import { suggestedName } from '../../src-core/support/file-names';
import { Dialogs } from '../../src-main/dialogs';
import { dataFolder } from '../../src-main/folders';
import { ROOT } from '../support/scenarios';
import { scratch, scratchFile } from '../support/tools';

vi.mock('electron', () => ({
  app: {
    getPath: vi.fn(),
    getAppPath: () => '',
    setAppUserModelId: vi.fn(),
    requestSingleInstanceLock: () => true,
    on: vi.fn(),
    whenReady: () => new Promise(vi.fn()),
  },
  dialog: { showSaveDialog: vi.fn(), showOpenDialog: vi.fn(), showMessageBox: vi.fn() },
  protocol: { registerSchemesAsPrivileged: vi.fn() },
}));
beforeEach(() => void vi.resetAllMocks());

const dialogs = new Dialogs(vi.fn(), { values: {}, update: vi.fn() });
function choosing(filePath, suggested) {
  dialog.showSaveDialog.mockResolvedValue({ filePath });
  return dialogs.chooseTarget(suggested);
}
function havingFolders(folders) {
  app.getPath.mockImplementation((name) => {
    if (!folders[name]) throw new Error(`Failed to get '${name}' path`);
    return folders[name];
  });
}

it.each([
  ['tax 0.5', 'a.firstmover', 'tax 0.5.firstmover'],
  ['Acme Inc.', 'a.firstmover', 'Acme Inc.firstmover'],
  ['old.JSON', 'a.firstmover', 'old.JSON'],
  ['plain', 'a.pdf', 'plain.pdf'],
  ['Report.PDF', 'a.pdf', 'Report.PDF'],
  ['market.firstmover', 'a.pdf', 'market.firstmover.pdf'],
  ['v1.2', 'tax 0.5.states.csv', 'v1.2.csv'],
  ['fig. 3', 'a.png', 'fig. 3.png'],
  ['fig.png', 'a.svg', 'fig.png.svg'],
])('writes "%s", chosen in place of %s, as %s', async (typed, suggested, written) => {
  const folder = scratch();
  expect(await choosing(join(folder, typed), suggested)).toBe(join(folder, written));
  expect(dialog.showMessageBox).not.toHaveBeenCalled();
});

it('asks before replacing a file that only the added extension leads to', async () => {
  const taken = scratchFile('tax 0.5.csv', 'old');
  const typed = join(dirname(taken), 'tax 0.5');
  dialog.showMessageBox.mockImplementationOnce(async (_, { defaultId }) => ({ response: defaultId }));
  expect(await choosing(typed, 'a.csv')).toBeUndefined();
  dialog.showMessageBox.mockImplementationOnce(async (_, { buttons }) => ({ response: buttons.indexOf('Replace') }));
  expect(await choosing(typed, 'a.csv')).toBe(taken);
  expect(dialog.showMessageBox.mock.lastCall[1].message).toBe('tax 0.5.csv already exists.');
});

it.each([
  ['tax 0.5', 'tax 0.5.pdf'],
  ['tax 0.5.FIRSTMOVER', 'tax 0.5.pdf'],
  ['Acme Inc.', 'Acme Inc.pdf'],
  ['Aux. plant', 'Aux_. plant.pdf'],
  ['Concentration: a/b', 'Concentration  a b.pdf'],
  ['...', 'Untitled.pdf'],
])('suggests for "%s" the name %s', (source, name) => {
  expect(suggestedName(source, 'pdf')).toBe(name);
});

it('opens its dialogs although the system cannot name a folder', async () => {
  const home = scratch();
  dialog.showOpenDialog.mockResolvedValue({ filePaths: ['chosen'] });
  for (const folders of [{ home }, { home, documents: join(home, 'gone') }, {}]) {
    havingFolders(folders);
    expect([await dialogs.chooseScenario(), await choosing('b.csv', 'a.csv')]).toEqual(['chosen', 'b.csv']);
    expect([dialog.showOpenDialog, dialog.showSaveDialog].map(({ mock }) => mock.lastCall[1].defaultPath)).toEqual([
      folders.home,
      join(folders.home ?? '', 'a.csv'),
    ]);
  }
  havingFolders({ home });
  expect(dataFolder()).toBe(join(home, '.firstmover'));
});

it("tells Windows the installer's app id as it starts", async () => {
  await import('../../src-main/main');
  const [, appId] = /^appId: (\S+)$/m.exec(readFileSync(join(ROOT, 'electron-builder.yml'), 'utf8'));
  expect(app.setAppUserModelId.mock.calls).toEqual([[appId]]);
});
