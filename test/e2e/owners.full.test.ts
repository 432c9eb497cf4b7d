import { join } from 'node:path';
import { expect } from 'vitest';
import { follower, leader, linear, market, rising, ROOT } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { accessibilityCheck, inElectron } from './window';

const namesIn = (ui, id) => () =>
  ui.page
    .locator(`[data-block=${id}] tbody th`)
    .allTextContents()
    .then((names) => names.map((name) => name.trim()));

inElectron("unfolds an owner's plants by keyboard, and keeps them open through an edit", async (ui) => {
  await ui.open(join(ROOT, 'examples/power.firstmover'));
  await ui.says(/^Incumbent produces/, '[data-state=done] h2');
  const isAccessible = await accessibilityCheck(ui);
  const names = namesIn(ui, 'firms');
  expect(await names()).toEqual(['Incumbent', 'Wind', 'Lignite', 'Gas']);
  expect(await ui.page.locator('[data-block=owners]').count()).toBe(0);

  await ui.page.getByRole('tab', { name: 'Equilibrium' }).focus();
  await ui.tabTo('Incumbent');
  await ui.page.keyboard.press('Enter');
  const unfolded = ['Incumbent', 'Nuclear', 'Coal', 'Wind', 'Lignite', 'Gas'];
  await ui.sees(names).toEqual(unfolded);
  await isAccessible('unfolded');

  const headline = await ui.page.locator('h2.headline').innerText();
  await ui.field('Demand: Slope').fill('0.11');
  await ui.sees(() => ui.page.locator('[data-state=done] h2.headline').innerText()).not.toBe(headline);
  expect(await names()).toEqual(unfolded);
  await ui.page.locator('[data-block=firms]').getByRole('button', { name: 'Incumbent', expanded: true }).press('Space');
  await ui.sees(names).toHaveLength(4);

  await ui.tab('Risk');
  await ui.page.getByRole('img', { name: /The range of each profit/ }).waitFor();
  expect(await ui.page.locator('[data-block=price-risk]').innerText()).not.toMatch(/shortfall/);
  await ui.page.emulateMedia({ colorScheme: 'dark' });
  await ui.page.locator('[data-block=profit-risk]').getByRole('button', { name: 'Incumbent' }).click();
  await ui.sees(namesIn(ui, 'profit-risk')).toEqual(unfolded);
  await isAccessible('risk in the dark');
});

inElectron("pages through an owner's many plants, and keeps the other owners in view", async (ui) => {
  const plants = Array.from({ length: 45 }, (_, k) => leader(`Unit ${k + 1}`, rising(10, 40), { owner: 'Fleet' }));
  const scenario = market(linear(100, 1), [...plants, follower('Rival', 20)]);
  await ui.open(scratchFile('fleet.json', JSON.stringify(scenario)));
  await ui.page.locator('[data-state=done] [data-block=firms]').getByRole('button', { name: 'Fleet' }).click();
  await ui.sees(namesIn(ui, 'firms')).toHaveLength(42);
  await ui.page
    .getByRole('group', { name: 'Pages of Fleet in Firms' })
    .getByRole('button', { name: 'Next' })
    .press('Enter');
  await ui.sees(namesIn(ui, 'firms')).toEqual(['Fleet', ...plants.slice(40).map(({ name }) => name), 'Rival']);
});
