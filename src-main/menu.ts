import { basename } from 'node:path';
import { Menu, nativeTheme, type MenuItemConstructorOptions } from 'electron';
import type { Command } from '../src-core/jobs/host';
import type { Preferences } from './preferences';

export interface MenuActions {
  command: (command: Command) => void;
  open: (path: string) => void;
  clearRecent: () => void;
}

const SEPARATOR: MenuItemConstructorOptions = { type: 'separator' };

export function installMenu(preferences: Preferences, hasDocument: boolean, actions: MenuActions): void {
  const isMac = process.platform === 'darwin';
  const item = (label: string, command: Command, accelerator?: string, enabled = true): MenuItemConstructorOptions => ({
    id: command,
    label,
    accelerator,
    enabled,
    click: () => {
      actions.command(command);
    },
  });
  const themeItem = (label: string, theme: 'system' | 'light' | 'dark'): MenuItemConstructorOptions => ({
    id: `theme-${theme}`,
    label,
    type: 'radio',
    checked: preferences.values.theme === theme,
    click() {
      nativeTheme.themeSource = theme;
      preferences.update({ theme });
    },
  });
  const recent = preferences.values.recent.map((path): MenuItemConstructorOptions => ({
    label: basename(path).replaceAll('&', '&&'),
    toolTip: path,
    click: () => {
      actions.open(path);
    },
  }));

  const template: MenuItemConstructorOptions[] = [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('New Market', 'new-market', 'CmdOrCtrl+N'),
        item('New Game', 'new-game'),
        item('New Program', 'new-program', 'CmdOrCtrl+Shift+N'),
        item('Open…', 'open', 'CmdOrCtrl+O'),
        {
          id: 'recent',
          label: 'Open Recent',
          enabled: recent.length > 0,
          submenu: [...recent, SEPARATOR, { label: 'Clear Recent Files', click: actions.clearRecent }],
        },
        item('Examples', 'home', undefined, hasDocument),
        SEPARATOR,
        item('Save', 'save', 'CmdOrCtrl+S', hasDocument),
        item('Save As…', 'save-as', 'CmdOrCtrl+Shift+S', hasDocument),
        SEPARATOR,
        item('Export PDF…', 'export-pdf', 'CmdOrCtrl+P', hasDocument),
        item('Export CSV…', 'export-csv', 'CmdOrCtrl+E', hasDocument),
        SEPARATOR,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    {
      label: '&Edit',
      submenu: [
        item('Undo', 'undo', 'CmdOrCtrl+Z'),
        item('Redo', 'redo', process.platform === 'win32' ? 'Ctrl+Y' : 'CmdOrCtrl+Shift+Z'),
        SEPARATOR,
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        { role: 'selectAll' },
        SEPARATOR,
        item('Settings…', 'settings', 'CmdOrCtrl+,'),
      ],
    },
    {
      label: '&Model',
      submenu: [
        item('Calibrate from Observed Shares…', 'calibrate'),
        item('Import Firms…', 'import-firms', undefined, hasDocument),
        item('Fit Demand to Data…', 'fit', undefined, hasDocument),
        SEPARATOR,
        item('Add a Market', 'add-market', undefined, hasDocument),
        item('Import Markets…', 'import-markets', undefined, hasDocument),
        item('Import Routes…', 'import-routes', undefined, hasDocument),
        SEPARATOR,
        item('Open as Game', 'as-game', undefined, hasDocument),
        item('Open as Program', 'as-program', undefined, hasDocument),
      ],
    },
    {
      label: '&View',
      submenu: [
        themeItem('System Theme', 'system'),
        themeItem('Light', 'light'),
        themeItem('Dark', 'dark'),
        SEPARATOR,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        SEPARATOR,
        { role: 'togglefullscreen' },
      ],
    },
    ...(isMac ? [{ role: 'windowMenu' } as const] : []),
    {
      label: '&Help',
      role: 'help',
      submenu: [
        item('Firstmover Manual', 'help', isMac ? undefined : 'F1'),
        ...(isMac ? [] : [{ role: 'about' } as const]),
      ],
    },
  ];
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}
