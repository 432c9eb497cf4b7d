import { beforeEach, expect, it, vi } from 'vitest';
import { decimalMarkOf } from '../../src-core/support/region';
import { systemRegion } from '../../src-main/region';

const system = vi.hoisted(() => ({}));
vi.mock('electron', () => ({
  app: {
    commandLine: { getSwitchValue: () => system.lang },
    getSystemLocale: () => system.locale,
    getLocale: () => 'en-US',
  },
  systemPreferences: { getUserDefault: () => system.symbols },
}));
vi.mock('node:child_process', () => ({
  execFile: (_file, _args, _options, done) =>
    system.registry ? done(null, { stdout: system.registry }) : done(new Error('Access is denied.')),
}));
beforeEach(() => void Object.assign(system, { lang: '', locale: 'en-US', symbols: {}, registry: undefined }));

it.each([
  ['comma', 'en-US@rg=dezzzz en_US@calendar=iso8601;rg=frzzzz en-US-u-rg-dezzzz en-u-ca-gregory-rg-brzzzz'],
  ['comma', 'de de_DE.UTF-8@euro fr-CA fr-FR@rg=cazzzz pt-FI en-BR zh-Hans-DE sr_RS@latin es-AR ca_ES@valencia'],
  ['point', 'de-DE@rg=uszzzz de-DE-u-rg-gbzzzz de-DE@rg=chzzzz en-US@rg=cazzzz fr-US de_CH.UTF-8 es-MX es-419'],
  ['point', 'C C.UTF-8 POSIX en-US@posix en-IN ja-JP ar-EG /no/such/locale'],
])('reads a decimal %s from %s', (mark, locales) => {
  expect(locales.split(' ').filter((locale) => decimalMarkOf(locale) !== mark)).toEqual([]);
});

it.each([
  [{ LANG: 'en_US.UTF-8', LC_NUMERIC: 'de_DE.UTF-8@euro' }, 'comma', 'en-US'],
  [{ LANG: 'de_DE.UTF-8', LC_NUMERIC: 'C' }, 'point', 'de-DE'],
  [{ LANG: 'de_DE', LC_NUMERIC: 'de_DE', LC_ALL: 'POSIX' }, 'point', 'en'],
  [{ LANG: 'fr_FR', LC_NUMERIC: '', LC_ALL: '', LC_PAPER: 'en_CA' }, 'comma', 'en-CA'],
  [{ LANG: 'en_GB', LANGUAGE: 'de', LC_MESSAGES: 'de_DE' }, 'point', 'en-GB'],
  [{}, 'point', 'en-US'],
])("follows Linux's order of precedence in %o", async (environment, systemMark, locale) => {
  expect(await systemRegion('linux', environment)).toEqual({ systemMark, locale });
});

it("takes a Mac's region for numbers and paper, and the user's own number format before it", async () => {
  system.locale = 'en-US@rg=dezzzz';
  expect(await systemRegion('darwin', { LANG: 'en_US' })).toEqual({ systemMark: 'comma', locale: 'en-DE' });
  system.symbols = { 0: '.', 1: ',' };
  expect((await systemRegion('darwin', {})).systemMark).toBe('point');
});

it("takes Windows's regional format, and the user's own decimal symbol before it", async () => {
  system.locale = 'fi-FI';
  expect(await systemRegion('win32', { LANG: 'en_US' })).toEqual({ systemMark: 'comma', locale: 'fi-FI' });
  system.registry = '\r\nHKEY_CURRENT_USER\\Control Panel\\International\r\n    sDecimal    REG_SZ    .\r\n\r\n';
  expect((await systemRegion('win32', {})).systemMark).toBe('point');
});

it('lets --lang overrule the system', async () => {
  system.lang = 'de';
  expect(await systemRegion('linux', { LC_ALL: 'C' })).toEqual({ systemMark: 'comma', locale: 'de' });
});
