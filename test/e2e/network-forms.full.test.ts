import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { examplePath, follower, linear, uniform } from '../support/scenarios';
import { csvRows, pdfText, scratchFile } from '../support/tools';
import { twoMarkets } from '../support/two-markets';
import { accessibilityCheck, exporting, inBothHosts, inBothThemes, inElectron, paste, routes } from './window';

const MODEL = '[aria-label=Model]';
const isSolved = ({ page }) => page.locator('[data-state=done] [role=tablist]').waitFor();
const holds = (ui, label, text) => ui.sees(() => ui.field(label).inputValue()).toBe(text);

inBothHosts('grows a market into a network by keyboard, and exports it', async (ui) => {
  const { keyboard } = ui.page;
  const check = await accessibilityCheck(ui);
  await ui.click('New market');
  await ui.shows('leaderQuantity', '50');
  await ui.tabTo('Add a market');
  await keyboard.press('Enter');
  await ui.sees(ui.focused).toBe('Market 2: Name');
  await keyboard.type('South');
  await keyboard.press('ArrowUp');
  await ui.sees(ui.focused).toBe('Market 1: Name');
  await keyboard.type('North');
  await holds(ui, 'Firm 2: Location', 'North');
  await ui.tabTo('Route 1: Cost');
  await keyboard.type('6');

  await ui.tabTo('Add both ways');
  await keyboard.press('Enter');
  await ui.sees(ui.focused).toBe('Route 2: From');
  await keyboard.type('Port');
  await keyboard.press('Tab');
  await keyboard.type('so');
  await keyboard.press('ArrowDown');
  await inBothThemes(ui, check, 'places on offer');
  await keyboard.press('Enter');
  await keyboard.press('Tab');
  await keyboard.type('2');
  await keyboard.press('ArrowDown');
  await ui.sees(ui.focused).toBe('Route 3: Cost');
  await keyboard.type('3');
  await ui.sees(() => routes(ui)).toEqual(['North South 6', 'Port South 2', 'South Port 3']);
  await isSolved(ui);

  // The leader sells 50 at home, and (100 − 2·16 + 26)/2 = 47 in the South, where the follower sells 13.5.
  const values = csvRows(readFileSync(await exporting(ui, 'csv'), 'utf8')).map(({ item, value }) => [item, +value]);
  expect(values).toContainEqual(['Leader', expect.closeTo(97, 5)]);
  expect(values).toContainEqual(['Follower 1', expect.closeTo(28.5, 5)]);
  expect(pdfText(await exporting(ui, 'pdf'))).toMatch(/Leader\s.*\b97(\.0+)?\b/);
});

inElectron('marks the cell of each fault, and says there what is wrong', async (ui) => {
  await ui.opening(scratchFile('two.firstmover', twoMarkets({ shocks: [uniform('w')] })));
  for (const [label, text, words] of [
    ['Market 2: Name', 'North', /already named "North"/],
    ['Market 1: Slope', 'b', /Unknown name "b"/],
    ['Market 2: Tax on the price', '2', /but it is 2/],
    ['Firm 2: Location', 'Nort', /Did you mean "North"/],
    ['Route 2: To', 'Hub', /starts in "Hub" too/],
    ['Route 2: Cost', '-1', /zero or more/],
    ['Route 3: Tariff', '3 +- 1', /"±" cannot be used/],
    ['Route 1: Capacity', '90 + w', /ship before the shocks/],
  ]) {
    await isSolved(ui);
    await ui.field(label).fill(text);
    const fault = (input) =>
      input.ariaInvalid + document.getElementById(input.getAttribute('aria-describedby'))?.innerText;
    await ui.sees(() => ui.field(label).evaluate(fault)).toMatch(new RegExp(`^true[^]*${words.source}`));
    // A name that is taken never reaches the scenario.
    await (label.endsWith('Name') ? ui.field(label).blur() : ui.click('Undo'));
  }
});

inBothHosts('shows what a network lacks until it is removed, and returns to a market', async (ui) => {
  const check = await accessibilityCheck(ui);
  await ui.opening(examplePath('hedging'));
  await isSolved(ui);
  await ui.click('Add a market');
  await ui.says(/cannot be solved with…[^]*attitude to risk[^]*CVaR · weight = caution[^]*order of play/, MODEL);
  await ui.says(/needs a correction/);
  await inBothThemes(ui, check, 'what a network lacks');
  await ui.click('Remove all of these');
  await isSolved(ui);
  await ui.click('Undo');
  await ui.click('Remove the market Market 2');
  await ui.click('Make it a single market');
  await ui.says(/Attitudes to risk/, MODEL);
  await isSolved(ui);
});

inElectron('takes pasted cells and a matrix, and shows a fault at its cell', async (ui) => {
  const check = await accessibilityCheck(ui);
  await ui.opening(scratchFile('two.firstmover', twoMarkets()));
  await paste(ui, 'Market 2: Name', 'West\t90\t1\nEast\t70\t2');
  await ui.says(/No firm can reach "East"/, MODEL);
  await paste(ui, 'Route 1: From', '\tNorth\tWest\tEast\nField\t1\t\t3\nNorth\t\t4\t');
  await ui.says(/will have 3 routes/, 'dialog');
  await check('a matrix');
  await ui.click('Use these routes');
  await paste(ui, 'Route 1: From', '\tNorth\tWest\tEast\nField\t\t\t8');
  await ui.field('The cells are').selectOption('capacity');
  await ui.says(/matrix of capacities/, 'dialog');
  await ui.click('Use these routes');
  await ui.click('Route 3: Add the way back');
  await ui.field('Rename Field').fill('Mine');
  await ui.page.keyboard.press('Enter');
  await ui.sees(() => routes(ui)).toEqual(['Mine North 1', 'Mine East 3  8', 'North West 4', 'West North 4']);
  await holds(ui, 'Firm 1: Location', 'Mine');

  await ui.type('Route 1: Cost', '1 +- 1');
  await ui.says(/Used in\s+Mine to North, cost/, MODEL);
  await isSolved(ui);
  await ui.type('Route 3: To', 'Wets');
  await ui.says(/Did you mean "West"/, 'table[aria-label=Routes]');
  expect(await ui.field('Route 3: To').getAttribute('aria-invalid')).toBe('true');

  await ui.click('Market 3: Form of demand');
  await ui.field('Market 3: Form').selectOption('isoelastic');
  await check("a market's fold");
  await ui.field('Market 3: Scale').press('Escape');
  await ui.click('East, demand scale');
  await ui.sees(ui.focused).toBe('Market 3: Scale');
  await ui.menu('fit');
  await ui.says(/and this is a network/);
});

inElectron('pages through thousands of routes, finds one, and turns to a fault', async (ui) => {
  const names = Array.from({ length: 60 }, (_, k) => `M${k + 1}`);
  const all = names.flatMap((from) => names.flatMap((to) => (from === to ? [] : { from, to, cost: 1 })));
  const large = twoMarkets({
    markets: names.map((name) => ({ name, demand: linear(100, 1) })),
    firms: [follower('A', 10, { location: 'M1' })],
    routes: all.with(3000, { ...all[3000], cost: -1 }),
  });
  await ui.opening(scratchFile('large.firstmover', large));
  await ui.field('Find routes from').fill('m2');
  await ui.field('Find routes to').fill('m3');
  await ui.sees(() => routes(ui)).toEqual(['M2 M3 1']);
  await ui.click('Route 3001, cost');
  await ui.sees(ui.focused).toBe('Route 3001: Cost');
  expect((await routes(ui)).length).toBe(12);
  // A large model goes to the solver when the typing pauses, and is unsaved at once.
  await ui.page.keyboard.type('-25');
  expect(await ui.page.title()).toMatch(/^•/);
  await ui.says(/but it is -25\./, 'table[aria-label=Routes]');
});

inElectron('moves through long grids and their places by keyboard', async (ui) => {
  const check = await accessibilityCheck(ui);
  const names = Array.from({ length: 14 }, (_, k) => `M${k + 1}`);
  const long = twoMarkets({
    markets: names.map((name) => ({ name, demand: linear(100, 1) })),
    firms: [follower('A', 10, { location: 'Field' }), follower('B', 10, { location: 'M1' })],
    routes: names.map((to) => ({ from: 'Field', to, cost: 1 })),
  });
  await ui.opening(scratchFile('long.firstmover', long));
  const press = async (key, label) => {
    await ui.page.keyboard.press(key);
    await ui.sees(ui.focused).toBe(label);
  };
  const offered = () => ui.page.getByRole('listbox', { name: 'Places' }).getByRole('option').allInnerTexts();

  await ui.field('Market 10: Slope').focus();
  await press('Enter', 'Market 11: Slope');
  await press('ArrowUp', 'Market 10: Slope');
  await ui.tabTo('Market 10: Form of demand');
  await press('Enter', 'Market 10: Form of demand');
  await ui.tabTo('Market 10: Intercept');
  await inBothThemes(ui, check, 'long grids');
  await press('Escape', 'Market 10: Form of demand');

  await ui.field('Firm 1: Location').focus();
  await press('ArrowDown', 'Firm 2: Location');
  await press('Alt+ArrowDown', 'Firm 2: Location');
  expect(await offered()).toEqual(['M10', 'M11', 'M12', 'M13', 'M14']);
  await press('Escape', 'Firm 2: Location');
  expect(await offered()).toEqual([]);
  await press('Alt+ArrowDown', 'Firm 2: Location');
  await press('ArrowUp', 'Firm 2: Location');
  await press('Tab', 'Firm 2: Role');
  await holds(ui, 'Firm 2: Location', 'M14');

  await ui.field('Route 12: Cost').focus();
  await press('ArrowDown', 'Route 13: Cost');
  await ui.tabTo('Remove the route Field to M13');
  await ui.page.keyboard.press('Enter');
  await ui.sees(() => routes(ui)).toEqual(['Field M14 1']);
  await ui.sees(ui.focused).toBe('Remove the route Field to M14');
  await ui.page.keyboard.press('Enter');
  await ui.sees(async () => (await routes(ui)).length).toBe(12);
  expect(await ui.page.evaluate(() => document.activeElement.closest('[aria-label=Model]') !== null)).toBe(true);
});
