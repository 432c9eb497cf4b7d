import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { follower, leader, linear, market, rising, uniform } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { accessibilityCheck, inBothHosts, inBothThemes, inElectron } from './window';

const DUOPOLY = market(linear(100, 1), [leader('North', 10), follower('South', 20)]);
const MODEL = '[aria-label=Model]';
const open = (ui) => ui.opening(scratchFile('duopoly.firstmover', DUOPOLY));
const saved = async (ui) =>
  JSON.parse(
    readFileSync(await ui.writing('saved.firstmover', () => ui.page.keyboard.press('ControlOrMeta+Shift+s')), 'utf8'),
  );

inBothHosts('makes a coefficient uncertain where it stands, and shows where each shock is used', async (ui) => {
  const { keyboard } = ui.page;
  await open(ui);
  const check = await accessibilityCheck(ui);
  await ui.type('Demand: Intercept', '120 +- 20');
  await ui.says(/Anywhere from 100 to 140/, MODEL);
  await ui.shows('price', '40');
  await inBothThemes(ui, check, 'a ± being typed');
  await keyboard.press('Tab');
  await ui.sees(() => ui.field('Demand: Intercept').inputValue()).toBe('120 + 20*w_demand');
  await ui.tabTo('w_demand is used in Demand, intercept');
  await keyboard.press('Enter');
  await ui.sees(ui.focused).toBe('Demand: Intercept');

  await ui.field('Firm 2: Marginal cost').focus();
  await ui.click(/^Make uncertain: Firm 2/);
  await keyboard.type('5');
  expect(await saved(ui)).toMatchObject({
    shocks: [uniform('w_demand'), uniform('w_South')],
    firms: [{}, { cost: { marginal: '20 + 5*w_South' } }],
  });
  await keyboard.press('ControlOrMeta+z');
  await ui.sees(() => ui.field('Firm 2: Marginal cost').inputValue()).not.toContain('5');

  await ui.click('Remove shock w_demand');
  await ui.sees(() => ui.field('Demand: Intercept').inputValue()).toBe('120');
  await ui.click('Add shock');
  await ui.says(/Nothing uses w yet/, MODEL);
  await inBothThemes(ui, check, 'an unused shock');
  await ui.tabTo('Shock w: Use it in');
  await keyboard.press('ArrowDown');
  await ui.tabTo('Make it 1 + 0.1*w');
  await keyboard.press('Enter');
  await ui.says(/Used in\s+Demand, slope/, MODEL);
  expect(await ui.focused()).toBe('Demand: Slope');
});

inElectron('takes demand by a point and a shock by three values, at the keyboard', async (ui) => {
  const gas = { name: 'gas', distribution: 'lognormal', mean: 20, sd: 4 };
  const scenario = market(linear(100, 1), [
    leader('North', 10),
    follower('South', { form: 'linear', marginal: 'gas' }),
  ]);
  await ui.open(scratchFile('gas.firstmover', { ...scenario, shocks: [gas] }));
  const { keyboard } = ui.page;
  const check = await accessibilityCheck(ui);
  await ui.field('Demand: Slope').focus();
  await ui.tabTo('By price and quantity');
  await keyboard.press('Enter');
  await ui.shows('price', '35');
  await ui.type('Demand: Elasticity there', 2);
  await ui.shows('price', '28.75');

  await ui.tabTo('Shock 1: Given by');
  await keyboard.press('ArrowDown');
  await ui.says(/One chance in ten lies below low/, MODEL);
  await inBothThemes(ui, check, 'a shock by three values');
  await ui.field('Shock 1: Distribution').selectOption('triangular');
  for (const [label, value] of Object.entries({ Low: 12, Likely: 20, High: 40 }))
    await ui.type(`Shock 1: ${label}`, value);
  await ui.shows('price', '29.75');
  await inBothThemes(ui, check, 'demand by a point');
  expect(await saved(ui)).toMatchObject({
    demand: { form: 'linear', price: 50, quantity: 50, elasticity: 2 },
    shocks: [{ distribution: 'triangular', low: 12, likely: 20, high: 40 }],
  });
});

inBothHosts('offers sweeps in an empty What if tab', async (ui) => {
  await open(ui);
  const check = await accessibilityCheck(ui);
  await ui.tab('What if');
  await ui.says(/What if South had lower costs[^]*demand were weaker[^]*tax is passed on/, '#tab-panel');
  await inBothThemes(ui, check, 'suggested sweeps');
  await ui.tabTo('How much of a tax');
  await ui.page.keyboard.press('Enter');
  await ui.says(/Price by Tax, per unit[^]*4\.5\s+38\.375/, '#tab-panel');
  expect(await ui.focused()).toBe('Input 1: Vary');
  await ui.click('Rank the inputs');
  await ui.says(/What moves it most[^]*At zero[^]*Demand, intercept/, '#tab-panel');
  await inBothThemes(ui, check, 'a ranking');
});

inElectron("shows the tornado's bars as they are ready", async (ui) => {
  const rivals = Array.from({ length: 60 }, (_, k) => follower(`F${k + 1}`, rising(10 + k / 10, 20)));
  const scenario = market(linear('100 + 20*w', 1), [leader('North', 10), ...rivals], {
    shocks: [uniform('w')],
    timing: 'followers-observe',
  });
  await ui.open(scratchFile('rivals.firstmover', scenario));
  await ui.tab('What if');
  // Watched from inside the page, since a poll could miss so short a state.
  await ui.page.evaluate(() =>
    new MutationObserver(() => {
      globalThis.sawBars ||= document.querySelector('#tab-panel [aria-busy=true] [role=img]')?.clientHeight > 0;
    }).observe(document.body, { subtree: true, childList: true, attributes: true }),
  );
  await ui.click('Rank the inputs');
  await ui.sees(() => ui.page.evaluate(() => globalThis.sawBars)).toBe(true);
});
