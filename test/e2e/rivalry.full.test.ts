import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { follower, leader, linear, market } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { accessibilityCheck, inBothHosts } from './window';

const open = (ui, firms) => ui.opening(scratchFile('rivals.firstmover', market(linear(100, 1), firms)));
const values = (ui, label, rows) => Promise.all(rows.map((row) => ui.field(`Firm ${row}: ${label}`).inputValue()));

inBothHosts('builds the deterrence exercise from a new market, by keyboard alone', async (ui) => {
  const { keyboard } = ui.page;
  await ui.says(/Examples/);
  const check = await accessibilityCheck(ui);
  await ui.tabTo('New market');
  await keyboard.press('Enter');
  for (const [name, keys] of [
    ['Demand: Intercept', '100'],
    ['Demand: Slope', '1'],
    ['Firm 1: Marginal cost', '20\n20'],
    ['Firm 2: More settings', '\n'],
    ['Firm 2: Fixed cost', '225'],
  ]) {
    await ui.tabTo(name);
    await keyboard.type(keys, { delay: 10 });
  }
  await ui.shows('leaderQuantity', '40');
  expect(await ui.field('Firm 1: May stay out').count()).toBe(0);

  await ui.tabTo('Firm 2: May stay out');
  await keyboard.press('Space');
  await ui.shows('leaderQuantity', '50');
  await ui.says(/entry is deterred/i, '[data-block=findings]');
  for (const colorScheme of ['light', 'dark']) {
    await ui.page.emulateMedia({ colorScheme });
    await check(`deterrence, ${colorScheme}`);
  }
  await keyboard.press('ArrowUp');
  await ui.sees(ui.focused).toBe('Firm 1: May stay out');

  const saved = await ui.writing('deterrence.firstmover', () => keyboard.press('ControlOrMeta+s'));
  expect(JSON.parse(readFileSync(saved, 'utf8')).firms[1]).toMatchObject({ mayStayOut: true, cost: { fixed: 225 } });
});

inBothHosts('offers to let a follower that makes a loss stay out, as one step of undo', async (ui) => {
  const plant = (name) => follower(name, { form: 'linear', marginal: 20, fixed: 300 }, { owner: 'Acme' });
  await open(ui, [leader('Incumbent', 20), plant('North'), plant('South')]);
  await ui.shows('price', '40');
  await (
    await accessibilityCheck(ui)
  )('the offer');
  await ui.click('Let it stay out');
  await ui.shows('price', '60');
  expect(await ui.focused()).toBe('Firm 2: May stay out');
  expect(await ui.field('Firm 3: May stay out').isChecked()).toBe(true);
  await ui.click('Undo');
  await ui.shows('price', '40');
  await ui.click('Firm 3: More settings');
  expect(await ui.field('Firm 3: May stay out').isChecked()).toBe(false);
});

inBothHosts("chooses roles and conduct for all of an owner's plants, and refuses a program by name", async (ui) => {
  const plant = (name) => follower(name, { form: 'quadratic', marginal: 10, slope: 2 }, { owner: 'Acme' });
  await open(ui, [leader('First', 10), plant('North'), plant('South'), follower('Other', 90)]);
  await ui.field('Firm 2: Role').selectOption('Price taker');
  await ui.shows('price', '32.5');
  expect(await values(ui, 'Role', [2, 3])).toEqual(['price taker', 'price taker']);
  expect(await ui.field('Firm 2: Conduct').count()).toBe(0);

  // On the way, the text is the price taker's name.
  await ui.type('Firm 4: Owner', 'Acme 2');
  expect(await values(ui, 'Role', [4])).toEqual(['follower']);

  await ui.click('Firm 3: More settings');
  await ui.type('Firm 3: Conduct', '0.5');
  await ui.shows('price', '37');
  await ui.click('Firm 3: More settings');
  expect(await values(ui, 'Conduct', [2, 3])).toEqual(['0.5', '0.5']);
  await ui.type('Firm 3: Conduct', '5');
  await ui.says(/from 0 \(a price taker\) to 1/, '[aria-label=Model]');

  await ui.field('Firm 3: Role').selectOption('Leader');
  await ui.shows('price', '46');
  expect(await values(ui, 'Role', [1, 2, 3])).toEqual(['leader', 'leader', 'leader']);
  await ui.tab('Solver');
  await ui.click('Open as program');
  await ui.says(/No program was opened.*leaders/, '.notice');
  await ui.page.getByRole('heading', { name: 'Solver' }).click();
  await ui.field('Method').selectOption('penalty');
  await ui.says(/needs a correction[^]*leaders/, '[aria-label=Answer]');
});

inBothHosts('compares with a merger that makes a leader, and with an entrant that may stay out', async (ui) => {
  await open(ui, [leader('L', 16), follower('A', 16), follower('B', 16), follower('F', 16, { count: 6 })]);
  await ui.tab('Compare');
  const check = await accessibilityCheck(ui);
  await ui.click('Merger');
  await ui.says(/The price rises by 0.583/);
  await ui.field('The merger makes a leader').press('Space');
  await ui.says(/into a leader[^]*The price falls by 0.666/);
  await check('a merger');

  await ui.click('Entrant');
  await ui.type('Entrant: Marginal cost', 16);
  await ui.type('Entrant: Fixed cost', 500);
  await ui.field('The entrant may stay out').press('Space');
  await ui.says(/The price is unchanged[^]*Entrant stays out/);
  await check('an entrant');
});
