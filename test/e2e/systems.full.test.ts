import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { example, examplePath } from '../support/scenarios';
import { pdfText, scratch, scratchFile } from '../support/tools';
import { accessibilityCheck, exporting, inBothHosts, inElectron, launchDesktop, launchingElectron } from './window';

inBothHosts('changes the decimal mark by keyboard, keeps what was typed, and remembers it', async (ui) => {
  await ui.click(/^The market of Lin/);
  await ui.type('Firm 1: Capacity', '1,250');
  await ui.shows('leaderQuantity', '1,250');
  await ui.says(/price of \d+\.\d/);
  await ui.page.keyboard.press('ControlOrMeta+,');
  await ui.says(/Decimal mark/, 'dialog');
  const check = await accessibilityCheck(ui);
  for (const colorScheme of ['dark', 'light']) {
    await ui.page.emulateMedia({ colorScheme });
    await check(`settings, ${colorScheme}`);
  }
  await ui.page.keyboard.press('End');
  await ui.page.keyboard.press('Escape');
  const shown = () => Promise.all(['Capacity', 'Marginal cost'].map((key) => ui.field(`Firm 1: ${key}`).inputValue()));
  await ui.sees(shown).toEqual(['1250', '9,5']);
  await ui.says(/price of \d+,\d/);
  await ui.type('Firm 1: Capacity', '1.100');
  await ui.shows('leaderQuantity', '1\\s100');
  expect(pdfText(await exporting(ui, 'pdf'))).toMatch(/price\s+of\s+\d+,\d/);
  expect(readFileSync(await exporting(ui, 'csv'), 'utf8')).toMatch(/^\uFEFF?table;/);
  await ui.writing('kept.firstmover', () => ui.click('Save'));
  await ui.says(/Saved /);
  if (ui.app) await ui.app.close();
  else await ui.page.reload();
  const next = ui.app ? await launchDesktop({ profile: ui.profile }) : ui;
  await next.click('Settings');
  await next.sees(() => next.field('Decimal mark').inputValue()).toBe('comma');
});

launchingElectron(
  'follows LC_NUMERIC, and knows the marks of regions whose data Chromium lacks',
  async () => {
    for (const LC_NUMERIC of ['de_DE.UTF-8@euro', 'is_IS.UTF-8']) {
      const environment = { LANG: 'en_US.UTF-8', LC_ALL: '', LC_NUMERIC };
      const ui = await launchDesktop({ args: [examplePath('paper')], locale: '', environment });
      expect(await ui.field('Firm 1: Marginal cost').inputValue()).toBe('9,5');
    }
  },
  process.platform === 'linux' ? undefined : 'only Linux has LC_NUMERIC',
);

inElectron('saves "tax 0.5" with its extension, though the system cannot name its folders', async (ui) => {
  await ui.patching(({ app }) => {
    const { getPath } = app;
    app.getPath = (name) => {
      throw new Error(`Failed to get '${name}' path`);
    };
    return () => (app.getPath = getPath);
  });
  await ui.click(/^Textbook duopoly/);
  await ui.choosing(join(scratch(), 'tax 0.5'), () => ui.click('Save'));
  await ui.says(/Saved tax 0\.5\.firstmover/);
  await exporting(ui, 'csv');
  expect((await ui.asked()).at(-1).defaultPath).toMatch(/tax 0\.5\.csv$/);
});

inElectron('says that a file is held by another program, and not that it changed', async (ui) => {
  const path = scratchFile('market.firstmover', example('paper'));
  await ui.open(path);
  await ui.type('Demand: Intercept', 21);
  await ui.patching((_, heldPath) => {
    const fs = globalThis.builtinModule('node:fs/promises');
    const { readFile } = fs;
    const refusal = Object.assign(new Error('EBUSY'), { code: 'EBUSY' });
    fs.readFile = (file, ...rest) => (file === heldPath ? Promise.reject(refusal) : readFile(file, ...rest));
    return () => (fs.readFile = readFile);
  }, path);
  await ui.click('Save');
  await ui.says(/was not saved.*another program has it open/, '[role=alert]');
  expect([await ui.asked(), JSON.parse(readFileSync(path, 'utf8')).demand.intercept]).toEqual([[], 20]);
});
