import { expect } from 'vitest';
import { follower, leader, linear, market } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { accessibilityCheck, inElectron } from './window';

const FIRMS = [leader('Big', 10), leader('Works', 12, { owner: 'Big' }), follower('A', 20), follower('B', 25)];
const opening = (ui, extra) => ui.open(scratchFile('kept.json', JSON.stringify(market(linear(100, 1), FIRMS, extra))));
const namesIn = (ui) => ui.page.getByLabel(/^Firm \d: Name$/).evaluateAll((inputs) => inputs.map(({ value }) => value));

inElectron('removes one firm on a double click, and gives a firm no name that is taken', async (ui) => {
  await opening(ui);
  await ui.page.getByRole('button', { name: 'Remove A', exact: true }).dblclick();
  expect(await namesIn(ui)).toEqual(['Big', 'Works', 'B']);

  await ui.type('Firm 3: Name', 'Works');
  await ui.says(/Another firm is already named "Works"/);
  await (
    await accessibilityCheck(ui)
  )('a name that is taken');
  await ui.page.keyboard.press('Tab');
  await ui.says(/B keeps its name/);
  expect(await namesIn(ui)).toEqual(['Big', 'Works', 'B']);
});

inElectron('keeps a sweep and the mean when a number becomes uncertain, and then lognormal', async (ui) => {
  await opening(ui, { sweeps: [{ vary: [{ input: 'demand.intercept', from: 80, to: 120, points: 3 }] }] });
  await ui.shows('price', '29.1667');
  await ui.tab('What if');
  await ui.type('Demand: Intercept', '100 +- 20');
  await ui.field('Shock 1: Distribution').selectOption('lognormal');
  await ui.says(/was raised by 1, which its formulas take off again/);
  expect(await ui.field('Demand: Intercept').inputValue()).toBe('100 + 20*(w_demand - 1)');
  await ui.type('Demand: Intercept', '20*(w_demand - 1) + 100');
  expect(await ui.field('Input 1: Vary').inputValue()).toBe('demand.intercept#3');
  for (const input of ['demand.slope', 'demand.intercept#3']) await ui.field('Input 1: Vary').selectOption(input);
  expect(await ui.field('Input 1: From').inputValue()).toBe('80');
  await ui.shows('price', '29.1667');
  await ui.page.locator('[data-testid=study][aria-busy=false] table').first().waitFor();
});
