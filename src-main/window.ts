import { BrowserWindow, Menu, nativeTheme, screen } from 'electron';
import { DARK, LIGHT } from '../src-core/report/charts/palette';
import type { Preferences, Remembered } from './preferences';
import { APP_URL } from './protocol';

export function createWindow(preload: string, icon: string, preferences: Preferences): BrowserWindow {
  const remembered = preferences.values.window;
  const { width, height } = screen.getPrimaryDisplay().workAreaSize;
  const window = new BrowserWindow({
    ...(remembered && isOnScreen(remembered)
      ? remembered
      : { width: Math.min(1400, width), height: Math.min(900, height) }),
    minWidth: 900,
    minHeight: 600,
    title: 'Firstmover',
    icon,
    backgroundColor: (nativeTheme.shouldUseDarkColors ? DARK : LIGHT).paper,
    webPreferences: { preload, sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
  });
  if (remembered?.isMaximized) window.maximize();
  window.on('close', () => {
    preferences.update({ window: { ...window.getNormalBounds(), isMaximized: window.isMaximized() } });
  });
  window.webContents.on('context-menu', (_event, { isEditable, selectionText }) => {
    const roles = isEditable
      ? (['cut', 'copy', 'paste', 'selectAll'] as const)
      : selectionText
        ? (['copy'] as const)
        : [];
    if (roles.length > 0) Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup({ window });
  });
  void window.loadURL(APP_URL);
  return window;
}

/** A window remembered on a monitor that has since been unplugged would open out of reach. */
function isOnScreen({ x, y, width }: NonNullable<Remembered['window']>): boolean {
  return screen
    .getAllDisplays()
    .some(
      ({ workArea: area }) =>
        x + width > area.x + 100 && x < area.x + area.width - 100 && y >= area.y - 30 && y < area.y + area.height - 100,
    );
}
