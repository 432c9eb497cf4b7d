import { execFile } from 'node:child_process';
import { win32 } from 'node:path';
import { promisify } from 'node:util';
import { app, systemPreferences } from 'electron';
import type { DecimalMark } from '../src-core/support/notation';
import { decimalMarkOf, regionalTag } from '../src-core/support/region';

export interface Region {
  locale: string;
  systemMark: DecimalMark;
}

const MARKS: Record<string, DecimalMark | undefined> = { '.': 'point', ',': 'comma' };

/** How the user's system writes numbers, and the locale that decides the paper. `--lang` overrules both. */
export async function systemRegion(platform = process.platform, environment = process.env): Promise<Region> {
  const given = app.commandLine.getSwitchValue('lang');
  if (given) return { locale: regionalTag(given), systemMark: decimalMarkOf(given) };
  const general = app.getSystemLocale() || app.getLocale();
  if (platform === 'darwin' || platform === 'win32') {
    const own = await ownMark(platform, environment).catch(() => '');
    return { locale: regionalTag(general), systemMark: MARKS[own] ?? decimalMarkOf(general) };
  }
  // Chromium reads the language of messages only. In POSIX an empty variable counts as unset.
  const localeFor = (category: string): string =>
    [environment.LC_ALL, environment[category], environment.LANG].find(Boolean) ?? general;
  return { locale: regionalTag(localeFor('LC_PAPER')), systemMark: decimalMarkOf(localeFor('LC_NUMERIC')) };
}

/** Both systems let a user choose a mark other than the region's, which the locale's name does not show. */
async function ownMark(platform: 'darwin' | 'win32', environment: NodeJS.ProcessEnv): Promise<string> {
  if (platform === 'darwin') {
    // Keyed by ICU's numbers for its symbols, of which the decimal mark is the first.
    const symbols = systemPreferences.getUserDefault('AppleICUNumberSymbols', 'dictionary');
    return String(symbols['0']);
  }
  const { stdout } = await promisify(execFile)(
    win32.join(environment.SystemRoot ?? 'C:\\Windows', 'System32', 'reg.exe'),
    ['query', 'HKCU\\Control Panel\\International', '/v', 'sDecimal'],
    { timeout: 1500, windowsHide: true },
  );
  return /sDecimal\s+REG_SZ\s+(\S+)/.exec(stdout)?.[1] ?? '';
}
