import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { expectNear, follower, leader, linear, listed, market, ROOT } from '../support/scenarios';
import { csvValue, scratchFile } from '../support/tools';
import { accessibilityCheck, exporting, inBothHosts, inElectron } from './window';

function open(ui, firms, extra = {}) {
  const scenario = market(linear('a', 1), firms, { shocks: [listed('a', 80, 120)], ...extra });
  return ui.opening(scratchFile('uncertain.firstmover', scenario));
}
const order = (ui, name) => ui.page.getByRole('radio', { name });
const saved = async (ui) =>
  JSON.parse(
    readFileSync(await ui.writing('saved.firstmover', () => ui.page.keyboard.press('ControlOrMeta+Shift+s')), 'utf8'),
  );

inBothHosts('follows the tutorial from hours and plants to an investment decision', async (ui) => {
  const tutorial = readFileSync(join(ROOT, 'docs/tutorial-investment.md'), 'utf8');
  const [hours, plants] = [...tutorial.matchAll(/```csv\n([^`]*)```/g)].map(([, table]) => table);
  const findings = [...tutorial.matchAll(/^> ([^]*?)\n\n/gm)].map(([, text]) => text.replace(/\n> /g, ' '));
  const pick = (name, table) => ui.page.locator('dialog input[type=file]').setInputFiles(scratchFile(name, table));
  await ui.click('New market');
  await ui.click('Import a table of states…');
  await pick('hours.csv', hours);
  await ui.click('Use these states');
  await ui.type('Demand: Intercept', '60 + 0.25*load');
  await ui.type('Demand: Slope', 0.25);
  await ui.click('Import…');
  await pick('plants.csv', plants);
  await ui.click('Replace the firms');
  await ui.says(/needs a correction[^]*Wind farm, capacity/, '[aria-label=Answer]');

  await ui.page.getByRole('heading', { name: 'Policy and timing' }).click();
  await order(ui, /Leaders build capacity/).click();
  await ui
    .sees(() => ui.field('Capacity cost of New gas').evaluate((input) => input === document.activeElement))
    .toBe(true);
  await ui.page.keyboard.type('12');
  expect(findings).toHaveLength(2);
  for (const finding of findings) await ui.says(finding, '[aria-label=Answer]');
  await ui.tab('Risk');
  await ui.says(/New gas.*13\.7%/, '#tab-panel');

  await ui.tab('What if');
  await ui.click('Add sweep');
  await ui.field('Input 1: Vary').selectOption('New gas, capacity cost');
  for (const [label, value] of Object.entries({ From: 2, To: 40, Points: 20 }))
    await ui.type(`Input 1: ${label}`, value);
  await ui.field('Show').selectOption('Capacity built at New gas');
  const csv = await exporting(ui, 'csv');
  const builtAt = (path, table) =>
    ['1', '4', '10', '20'].map((point) => csvValue(path, table, point, 'firms.New gas.capacity'));
  expectNear(builtAt(csv, 'sweep-1'), [302.5, 227.5, 227.5, 140], 1e-8);
  await ui.says(/Capacity built at New gas by New gas, capacity cost/, '#tab-panel');

  const folder = dirname(await ui.writing('power.firstmover', () => ui.page.keyboard.press('ControlOrMeta+s')));
  writeFileSync(join(folder, 'hours.csv'), hours);
  const printed = [...tutorial.matchAll(/^firstmover (.*)$/gm)].map(([, line]) => {
    const args = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''));
    return execFileSync(process.execPath, [join(ROOT, 'dist/cli/firstmover.cjs'), ...args], {
      cwd: folder,
      stdio: 'pipe',
    });
  });
  for (const finding of findings) expect(String(printed[0])).toContain(finding);
  expectNear(builtAt(join(folder, 'sweep.csv'), 'sweep'), [302.5, 227.5, 227.5, 140], 1e-8);

  await ui.page.keyboard.press('F1');
  await ui.says(/From hours and plants to an investment decision/, 'dialog');
});

inBothHosts('goes through the orders of play by keyboard, and loses no capacity cost on the way', async (ui) => {
  const { keyboard } = ui.page;
  await open(ui, [leader('L', 10), follower('F', 10)], { timing: 'all-observe' });
  await ui.shows('price', '32.5');
  const check = await accessibilityCheck(ui);
  await ui.tabTo('Every firm waits');
  await keyboard.press('ArrowDown');
  await ui.says(/Still to fill in\s+L, capacity cost/, '[aria-label=Answer]');
  await keyboard.press('ArrowDown');
  await ui.says(/22\.5 forward/, '.headline');

  await keyboard.press('ArrowUp');
  await keyboard.press('Tab');
  await keyboard.type('30');
  await ui.shows('price', '47.5');
  for (const colorScheme of ['light', 'dark']) {
    await ui.page.emulateMedia({ colorScheme });
    await check(`building, ${colorScheme}`);
  }

  await keyboard.press('Shift+Tab');
  await keyboard.press('ArrowUp');
  await keyboard.press('ArrowUp');
  await ui.says(/Set aside, .* the capacity cost of L \(30\)/);
  await ui.says(/^L (?!builds)/, '[data-state=done] .headline');
  await keyboard.press('ArrowDown');
  await keyboard.press('ArrowDown');
  await ui.says(/builds a capacity of 15/, '.headline');
});

inElectron('offers remedies for a capacity cost that a file has no place for', async (ui) => {
  const { keyboard } = ui.page;
  await open(ui, [leader('L', 10, { capacityCost: 30 }), follower('F', 10)]);
  const check = await accessibilityCheck(ui);
  await ui.says(/capacity cost of L has no place/, '[aria-label=Answer]');
  expect(await ui.page.getByText('needs a correction').count()).toBe(0);
  await check('the remedies');
  await ui.tabTo('Build capacity first');
  await keyboard.press('Enter');
  await ui.says(/builds a capacity of 15/, '.headline');
  await ui.click('Undo');
  await ui.click('Add it to the marginal cost');
  await ui.says(/^L (?!builds)/, '.headline');
  expect((await saved(ui)).firms[0]).toEqual(leader('L', 40));
});

inBothHosts("sets an owner's attitude to risk by keyboard, and carries a new name into it", async (ui) => {
  const { keyboard } = ui.page;
  const plant = (name) => leader(name, 10, { owner: 'Acme' });
  await open(ui, [plant('North'), plant('South')], { parameters: { care: 0.5, c: 1 } });
  await ui.shows('quantity', '45');
  const check = await accessibilityCheck(ui);
  await ui.tabTo('Attitudes to risk');
  await keyboard.press('Enter');
  await ui.tabTo('Attitude to risk: Acme');
  await keyboard.press('ArrowDown');
  await ui.shows('quantity', '40');
  await ui.type('Acme: Weight', 2);
  await ui.says(/must be from 0 to 1/, '[aria-label=Model]');
  await check('a wrong weight');
  await ui.type('Acme: Weight', '2*care');
  await ui.shows('quantity', '35');

  // On the way, the name is empty and then another parameter's.
  await ui.type('Parameter 1: Name', 'caution');
  await ui.sees(() => ui.field('Acme: Weight').inputValue()).toBe('2*caution');

  await ui.field('Attitude to risk: Acme').press('ArrowDown');
  await keyboard.press('Tab');
  await keyboard.type('0.0025');
  await ui.shows('quantity', '30');
  await ui.field('Attitude to risk: Acme').press('ArrowUp');
  await ui.shows('quantity', '35');
  await ui.click('Remove North');
  expect((await saved(ui)).firms[0].risk).toEqual({ measure: 'cvar', weight: '2*caution' });
});

inBothHosts('compares with any order of play, and asks what a new builder pays', async (ui) => {
  await open(ui, [leader('L', 10), follower('F', 10)], { timing: 'all-observe' });
  await ui.tab('Compare');
  const check = await accessibilityCheck(ui);
  await ui.click('Other timing');
  await ui.says(/The amount sold forward rises by 22.5/);
  await ui.field('Order of play after').selectOption('Leaders build capacity first');
  await ui.type('After: Capacity cost of L', 30);
  await ui.says(/with L built at 30 per unit\s+The price rises by 15/);
  await check('a new builder');
  await ui.field('Order of play after').selectOption('Followers observe the shocks');
  await ui.says(/The price is unchanged/);
});
