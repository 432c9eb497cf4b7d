import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { example, examplePath, follower, leader, linear, market, ROOT } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { ELECTRON, launchEnvironment, launchFlags } from './runtimes';
import { accessibilityCheck, inBothHosts, inElectron, launchDesktop, launchingElectron } from './window';

launchingElectron('remembers recent files, its folder, its window and its theme', async () => {
  const path = scratchFile('mine.firstmover', example('duopoly'));
  const first = await launchDesktop({ args: [path, examplePath('paper')] });
  await first.shows('price', '32.5');
  await first.says(/paper.firstmover was not opened/);
  await first.menu('theme-dark');
  await first.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(1111, 711));
  await first.sees(() => first.page.evaluate(() => innerWidth)).toBeLessThan(1112);
  await first.app.close();

  const second = await launchDesktop({ profile: first.profile });
  const [width, height] = await second.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].getSize());
  expect([width, height, await second.page.evaluate(() => matchMedia('(prefers-color-scheme: dark)').matches)]).toEqual(
    [1111, 711, true],
  );
  await second.menu('open');
  await second.sees(async () => (await second.asked())[0]?.defaultPath).toBe(dirname(path));
  await second.click('mine.firstmover');
  await second.shows('price', '32.5');
});

inElectron('opens double-clicked files in the window that is running, one at a time', async (ui) => {
  const paths = [scratchFile('Рынок.firstmover', example('duopoly')), examplePath('paper')];
  const args = [ROOT, ...launchFlags(ui.profile), basename(paths[0]), pathToFileURL(paths[1]).href];
  await once(spawn(ELECTRON, args, { env: launchEnvironment(), cwd: dirname(paths[0]), stdio: 'ignore' }), 'exit');
  await ui.shows('leaderQuantity', '45');
  await ui.says(/paper.firstmover was not opened/);
  await ui.click('Open it');
  await ui.shows('leaderQuantity', '1,450');
  expect(await ui.page.getByRole('alert').count()).toBe(0);
  // This is how macOS hands files over.
  await ui.app.evaluate(
    ({ app }, all) => all.forEach((path) => app.emit('open-file', { preventDefault() {} }, path)),
    paths,
  );
  await ui.shows('leaderQuantity', '45');
  await ui.says(/paper.firstmover was not opened/);
});

launchingElectron("takes numbers in the user's locale", async () => {
  const ui = await launchDesktop({ args: [examplePath('paper')], locale: 'de' });
  expect(await ui.field('Firm 1: Marginal cost').inputValue()).toBe('9,5');
  await ui.type('Firm 1: Capacity', '1.200,5');
  await ui.shows('leaderQuantity', '1\u00a0200,5');
});

inElectron('copies tables as cells and LaTeX, and saves charts as PNG and SVG', async (ui) => {
  await ui.open(examplePath('duopoly'));
  const clipboard = () => ui.app.evaluate(({ clipboard: system }) => system.readText());
  await ui.click('Copy as cells: Firms');
  await ui.sees(clipboard).toContain('Leader\tleader\t45\t0.6666666666666666');
  await ui.click('Copy as LaTeX: Firms');
  await ui.sees(clipboard).toContain('Leader & leader & 45.0 & 66.7\\%');
  const png = readFileSync(await ui.writing('chart.png', () => ui.click('Save as PNG: Output by firm')));
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16) > 500]).toEqual(['PNG', true]);
  expect(readFileSync(await ui.writing('chart.svg', () => ui.click('Save as SVG: Output by firm')), 'utf8')).toMatch(
    /^<svg.*>Follower<\/text>/,
  );
});

inBothHosts('has its manual offline, and follows a link to a section', async (ui) => {
  await ui.says(/Examples/);
  await ui.page.keyboard.press('F1');
  await ui.page.getByRole('link', { name: 'order of play' }).click();
  await ui.sees(ui.focused).toBe('Orders of play');
  const { gap, scrollTop } = await ui.page.locator('dialog article').evaluate((article) => ({
    gap: document.activeElement.getBoundingClientRect().top - article.getBoundingClientRect().top,
    scrollTop: article.scrollTop,
  }));
  expect(Math.abs(gap)).toBeLessThanOrEqual(2);
  expect(scrollTop).toBeGreaterThan(0);
  await ui.click('The market model');
  await ui.says(/Lerner index/, 'article');
  await ui.page.keyboard.press('Escape');
  expect(await ui.page.locator('dialog').count()).toBe(0);
});

inBothHosts('does the main job by keyboard alone', async (ui) => {
  const { keyboard } = ui.page;
  const { tabTo } = ui;
  await ui.says(/Examples/);
  await tabTo('New market');
  await keyboard.press('Enter');
  for (const [name, keys] of [
    ['Demand: Intercept', '100'],
    ['Demand: Slope', '1'],
    ['Firm 1: Marginal cost', '10\n10'],
  ]) {
    await tabTo(name);
    await keyboard.type(keys, { delay: 10 });
  }
  await ui.shows('price', '32.5');
  await tabTo('Equilibrium');
  await keyboard.press('ArrowRight');
  await ui.says(/Deadweight loss\s+253.125/);
  const csv = await ui.writing('r.csv', async () => {
    await keyboard.press('ControlOrMeta+e');
    await tabTo('Export');
    await keyboard.press('Enter');
  });
  expect(readFileSync(csv, 'utf8')).toContain('summary,,price,32.5');
});

inBothHosts('shows a thousand firms a page at a time, and goes to a fault among them', async (ui) => {
  const firms = Array.from({ length: 1000 }, (_, k) =>
    (k === 0 ? leader : follower)(`Firm ${k + 1}`, 10, k === 876 ? { capacity: -1 } : {}),
  );
  await ui.opening(scratchFile('crowd.firstmover', market(linear(100, 1), firms)));
  await ui.click('Firm 877, capacity');
  await ui.page.keyboard.type('50');
  await ui.shows('leaderQuantity', '45');
  expect(await ui.page.locator('tr').count()).toBeLessThan(100);
  await ui.field('Find a firm').fill('firm 500');
  expect(await ui.field('Firm 500: Name').inputValue()).toBe('Firm 500');
  await ui.field('Find a firm').fill('nobody');
  await ui.says(/No match/);
});

for (const colorScheme of ['light', 'dark']) {
  inBothHosts(`has no serious accessibility fault in any ${colorScheme} view`, async (ui) => {
    await ui.page.emulateMedia({ colorScheme });
    await ui.says(/Examples/);
    const check = await accessibilityCheck(ui);
    await check('home');
    await ui.click(/^The method of Lin/);
    await ui.shows('status', 'approximate');
    await check('program');
    await ui.click('Examples');
    await ui.click(/^Who pays a tax/);
    await ui.page
      .locator('summary')
      .evaluateAll((all) => all.forEach(({ parentElement }) => (parentElement.open = true)));
    for (const tab of ['Welfare', 'Risk', 'What if', 'Compare', 'Solver', 'Equilibrium']) {
      await ui.tab(tab);
      await check(tab);
    }
    for (const opener of ['Export PDF', 'Help', 'Import…', 'Fit to data…']) {
      await ui.click(opener);
      if (opener.endsWith('…')) await ui.field('Pasted cells').fill('name,mc\nA,1');
      await ui.says(opener === 'Help' ? /Undo/ : opener.endsWith('…') ? /Decimal mark/ : /Paper/, 'dialog');
      await check(opener);
      await ui.page.keyboard.press('Escape');
    }
    await ui.type('Demand: Rate', '1 +');
    await ui.says(/needs a correction/);
    await check('a fault');
  });
}
