import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { follower, leader, linear, listed, market } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { inChromium, paste } from './window';

const MODEL = '[aria-label=Model]';
const SCENARIO = market(
  linear('1200 + w', 0.83333333333333),
  [leader('North', 10), follower('South', 20, { capacity: 50 })],
  {
    shocks: [listed('w', 1, 2)],
  },
);
const open = (ui) => ui.opening(scratchFile('numbers.firstmover', SCENARIO));
const saved = async (ui) =>
  JSON.parse(
    readFileSync(await ui.writing('saved.firstmover', () => ui.page.keyboard.press('ControlOrMeta+Shift+s')), 'utf8'),
  );
const holds = (ui, label, text) => ui.sees(() => ui.field(label).inputValue()).toBe(text);

inChromium('writes and reads numbers and formulas with a decimal comma', async (ui) => {
  const { keyboard } = ui.page;
  await open(ui);
  await keyboard.press('ControlOrMeta+,');
  await ui.field('Decimal mark').selectOption('comma');
  await ui.click('Close');

  await ui.type('Firm 2: Marginal cost', '12,375 +- 2');
  await keyboard.press('Tab');
  await holds(ui, 'Firm 2: Marginal cost', '12,375 + 2*w_South');
  await ui.field('Firm 2: Marginal cost').press('End');
  for (let presses = 0; presses < ' + 2*w_South'.length; presses++) await keyboard.press('Backspace');
  await ui.type('Demand: Intercept', '1.200 + min(w, 1,5)');
  await ui.type('Firm 2: Capacity', 'none');
  await holds(ui, 'Demand: Intercept', '1200 + min(w; 1,5)');
  const { demand, firms } = await saved(ui);
  expect([demand.intercept, firms[1].cost.marginal, firms[1].capacity]).toEqual([
    '1200 + min(w, 1.5)',
    12.375,
    undefined,
  ]);

  await ui.shows('quantity', '1\\s0\\d\\d,\\d+');

  await ui.type('Demand: Intercept', '1.438');
  await ui.says(/"1.438" is read as 1438/, MODEL);
  await keyboard.press('Tab');
  await ui.says(/Make it/, MODEL);
  expect(await ui.page.locator(MODEL).textContent()).not.toMatch(/\d\.\d/);
  await ui.type('Demand: Intercept', '2,5 + 0,5*nothing');
  await ui.says(/2,5 \+ 0,5\*\s*nothing/, MODEL);
  expect((await ui.page.locator('.excerpt mark').innerText()).trim()).toBe('nothing');
});

inChromium('takes a pasted column as a list, and keeps every digit of a number that it shows in short', async (ui) => {
  await open(ui);
  await ui.field('Shock 1: Values (a; b; c)').selectText();
  await paste(ui, 'Shock 1: Values (a; b; c)', '950\r\n1,050\r\n1,100\r\n');
  await holds(ui, 'Shock 1: Values (a; b; c)', '950; 1050; 1100');
  await paste(ui, 'Demand: Intercept', '950\n100');
  await ui.says(/This field takes one number/);

  await holds(ui, 'Demand: Slope', '0.833333');
  await ui.field('Demand: Slope').press('End');
  await ui.page.keyboard.type('*2');
  expect((await saved(ui)).demand).toEqual(linear('1200 + w', '0.83333333333333*2'));

  await ui.field('Firm 2: Marginal cost').focus();
  const [cell, button] = await Promise.all(
    [ui.field('Firm 2: Marginal cost'), ui.page.getByRole('button', { name: /^Make uncertain: Firm 2/ })].map((one) =>
      one.boundingBox(),
    ),
  );
  expect([button.y >= cell.y, button.y + button.height <= cell.y + cell.height]).toEqual([true, true]);
});
