import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { parseScenario } from '../../src-core';
import { starterGame } from '../../src-renderer/examples';
import { example, runs } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { accessibilityCheck, inBothHosts, inBothThemes, inElectron, paste } from './window';

const saved = async (ui) =>
  JSON.parse(readFileSync(await ui.writing('game.firstmover', () => ui.click('Save')), 'utf8'));
const showsPrice = (ui, price) => ui.shows('price', price);

async function newGame(ui) {
  await ui.click('New game');
  await showsPrice(ui, '45');
}

inBothHosts('edits a table by keyboard alone, with a fault under its cell', async (ui) => {
  const { keyboard } = ui.page;
  await newGame(ui);
  const check = await accessibilityCheck(ui);
  await ui.tabTo('Add row to firms');
  await keyboard.press('Enter');
  await ui.sees(ui.focused).toBe('firms, row 3: name');
  await keyboard.type('C');
  await ui.says(/Still to fill in\s+Firms, C, cost/);
  await keyboard.press('Tab');
  await keyboard.type('cheap');
  await ui.says(/"cheap"/, '[aria-label="Table firms"]');
  await inBothThemes(ui, check, 'a fault in a cell');
  await keyboard.press('Control+a');
  await keyboard.type('25 +- 5');
  await showsPrice(ui, '40');
  await ui.says(/Used in\s+Firms, C, cost/);
  await keyboard.press('ArrowUp');
  await keyboard.type('5');
  await showsPrice(ui, '35');
  await keyboard.press('Control+z');
  await showsPrice(ui, '40');

  await ui.tabTo('Add column to firms');
  await keyboard.press('Enter');
  await ui.sees(ui.focused).toBe('Table 1, column 3: Name');
  // On the way, the name is that of another column.
  await keyboard.type('costs');
  await inBothThemes(ui, check, 'headings as fields');
  await ui.tabTo('Remove row 3 of firms');
  await keyboard.press('Enter');
  await showsPrice(ui, '45');
  const { tables, shocks } = await saved(ui);
  expect([tables.firms[1], shocks]).toEqual([{ name: 'B', cost: 25, costs: '' }, undefined]);
});

inElectron('reads numbers by a decimal comma, and leaves labels as they are typed', async (ui) => {
  await newGame(ui);
  await ui.click('Settings');
  await ui.field('Decimal mark').selectOption('comma');
  await ui.page.keyboard.press('Escape');
  await ui.click('Add column to firms');
  await ui.page.keyboard.type('note');
  await ui.type('firms, row 1: cost', '11,5');
  await ui.type('firms, row 1: note', 'Unit 1.5 +- 1,5');
  await ui.type('firms, row 2: note', '0,25');
  await showsPrice(ui, '45,5');
  expect(await ui.field('firms, row 1: note').inputValue()).toBe('Unit 1.5 +- 1,5');
  expect((await saved(ui)).tables.firms).toEqual([
    { name: 'A', cost: 11.5, note: 'Unit 1.5 +- 1,5' },
    { name: 'B', cost: 25, note: 0.25 },
  ]);
});

inBothHosts('imports a pasted table in place of one, and a file as a new one', async (ui) => {
  await newGame(ui);
  await paste(ui, 'firms, row 2: cost', 'Firm\tMarginal cost (€)\nNorth\t10 ± 2\nSouth\t20\nWest\t30');
  await ui.field('Column: cost').selectOption('Marginal cost (€)');
  await ui.field('Column: name').selectOption('Firm');
  await inBothThemes(ui, await accessibilityCheck(ui), 'the import');
  await ui.click('Replace the rows');
  await showsPrice(ui, '40');

  await ui.click('Import a new table…');
  const hours = Array.from({ length: 8760 }, (_, hour) => `${hour % 24};${hour},5`);
  await ui.page
    .locator('dialog input[type=file]')
    .setInputFiles(scratchFile('hours.csv', `clock;load\n${hours.join('\n')}`));
  await ui.click('Add the table');
  await ui.field('Find a row of hours').fill('8760');
  expect(await ui.field('hours, row 8760: load').inputValue()).toBe('8759.5');
  const { tables, shocks } = await saved(ui);
  expect([tables.firms[0], shocks.length]).toEqual([{ name: 'North', cost: '10 + 2*w_North_cost' }, 1]);
});

inElectron('leads from a fault to its cell on another page', async (ui) => {
  const game = example('battery');
  game.tables.hours[20].demand = 'high';
  await ui.open(scratchFile('battery.firstmover', game));
  await ui.click('Hours, row 21, demand');
  await ui.sees(ui.focused).toBe('hours, row 21: demand');
  await ui.page.keyboard.type('150');
  await ui.page.locator('[data-state=done] [role=tablist]').waitFor();
});

inElectron('keeps a baseline, sweeps a cell, ranks the inputs and opens the conditions', async (ui) => {
  const comparisons = () =>
    ui.page.getByRole('group', { name: 'Add a comparison' }).getByRole('button').allInnerTexts();
  await newGame(ui);
  const check = await accessibilityCheck(ui);
  await ui.tab('Compare');
  expect(await comparisons()).toEqual(['Keep as baseline']);
  await paste(ui, 'firms, row 1: name', 'A\t10\nB\t25\nC\t25');
  await ui.click('Keep as baseline');
  await ui.type('firms, row 3: cost', 5);
  await ui.says(/Price\s+40(\.0+)?\s+35(\.0+)?\s/, '#tab-panel');
  await inBothThemes(ui, check, 'a comparison');

  await ui.tab('What if');
  await ui.click('Add sweep');
  await ui.field('Input 1: Vary').selectOption('tables.firms.B.cost');
  await ui.type('Input 1: From', 21);
  await ui.type('Input 1: To', 29);
  await ui.field('Show').selectOption('figures.price');
  await ui.says(/21\.0\s+34\.0\s[^]*24\.6\s+34\.9\s/, '#tab-panel');
  await ui.click('Rank the inputs');
  await ui.says(/What moves it most/, '#tab-panel');
  await inBothThemes(ui, check, 'the tornado');

  await ui.answer("Don't Save");
  await ui.tab('Solver');
  await ui.click('Open as program');
  await ui.says(/Equilibrium conditions/, '[aria-label=Model]');
});

inElectron('offers a merger once a column is called owner', async (ui) => {
  const game = starterGame();
  game.tables.firms = ['A', 'B', 'C'].map((name) => ({ name, parent: name, cost: 10 }));
  game.model.splice(3, 3, 'player Firm[o in firms.parent]', 'choose q[f in firms if f.parent = o] >= 0');
  game.model.push('maximize sum((price - f.cost)*q[f] for f in firms if f.parent = o)');
  await ui.open(scratchFile('owners.firstmover', game));
  await ui.tab('Compare');
  await ui.click('Rename or remove firms or its columns');
  await ui.type('Table 1, column 2: Name', 'owner');
  await ui.click('Merger');
  await ui.says(/Price\s+32\.50*\s+40(\.0+)?\s/, '#tab-panel');
  expect(await ui.page.locator('#tab-panel').innerText()).not.toMatch(/Saving|makes a leader/);
});

inElectron('undoes any run of edits to its tables, and saves at any point', async (ui) => {
  const { seed, numRuns } = runs(60);
  const random = fc.sample(fc.noBias(fc.nat(5039)), { seed, numRuns: 4 * numRuns });
  const pick = (items) => items[random.pop() % items.length];
  const TEXTS = ['', 'name', 'cost', 'Hills', '__proto__', 'constructor', '7', '5 +- 1', 'a"b', '1,5 + ('];
  const BLOCKS = ['x\t1\ny\t2', '3\n4\n5\n6\n7', '1 ± 1\n\nn/a'];
  const game = example('grid-bid');
  const file = scratchFile('edited.firstmover', game);
  await ui.open(file);
  const tables = ui.page.locator('details:has(table[aria-label^="Table "])');
  const buttons = tables.locator('button:is([aria-label^=Add], [aria-label^=Re])').or(ui.page.getByText('Add table'));
  const inputs = tables.locator('input:not([type])');
  for (let edit = 0; edit < numRuns; edit++) {
    const [way, input] = [pick(['click', 'click', 'type', 'paste']), pick(await inputs.all())];
    if (way === 'click' || !input) await pick(await buttons.all()).click();
    else if (way === 'type') await input.fill(pick(TEXTS));
    else await paste(ui, await input.getAttribute('aria-label'), pick(BLOCKS));
    await ui.page.keyboard.press('Escape');
  }
  const save = async () => {
    await ui.click('Save');
    await ui.sees(() => ui.page.getByTestId('unsaved').count()).toBe(0);
    return parseScenario(readFileSync(file, 'utf8'));
  };
  expect(await save()).not.toEqual(game);
  const undo = ui.page.getByRole('button', { name: 'Undo' });
  while (await undo.isEnabled()) await undo.click();
  expect(await save()).toEqual(game);
  await ui.page.locator('[data-state=done]').waitFor();
});

inElectron('opens a market as a game, whose firms are a table that can be edited', async (ui) => {
  await ui.click(/^Textbook duopoly/);
  await ui.tab('Solver');
  await ui.click('Open as game');
  await ui.field('firms, row 2: marginal').waitFor();
  await showsPrice(ui, '32.5');
  await ui.type('firms, row 2: marginal', 30);
  await showsPrice(ui, '37.5');
});
