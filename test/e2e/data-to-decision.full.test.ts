import { writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { asCsv, simulatedDays } from '../support/series';
import { pdfText, scratchFile } from '../support/tools';
import { workbook } from '../support/workbook';
import { exporting, inBothHosts, paste } from './window';

const choose = (ui, name, content) =>
  ui.page.locator('dialog input[type=file]').setInputFiles(scratchFile(name, content));

inBothHosts('calibrates a workbook of shares, and takes it to a merger report', async (ui) => {
  await ui.click('Calibrate from observed shares…');
  await choose(
    ui,
    'shares.xlsx',
    workbook({
      Shares: [
        ['Firm', 'Role', 'Part'],
        ['L', 'leader', 0.6],
        ['A', null, 0.2],
        ['B', null, 0.2],
      ],
    }),
  );
  await ui.says(/no "quantity" or "share" column/, 'dialog');
  await ui.field('Column: Share').selectOption('Part');
  await ui.type('Observed price', 25);
  await ui.type('Elasticity of demand', '1/3');
  await ui.type('Total output, for shares', 75);
  await ui.says(/100 - Q[^]*L\s+45\s+45\s+10\s/, 'dialog');
  await ui.click('Create the market');
  await ui.shows('price', '25');

  await ui.tab('Compare');
  await ui.click('Merger');
  await ui.says(/Merger of A and B[^]*The price rises by 7.5/);
  await ui.type('Saving on variable cost', '40%');
  await ui.says(/The price rises by 6.5/);
  expect(pdfText(await exporting(ui, 'pdf'))).toMatch(/Merger of A and B, saving 40%[^]*The price rises by 6.5/);
});

inBothHosts('imports firms, asks about an ambiguous number, and takes pasted cells', async (ui) => {
  await ui.click(/^Textbook duopoly/);
  await ui.click('Import…');
  await choose(ui, 'firms.csv', Buffer.from('Firm;Marginal cost;Capacity\nÉté;10;1,286\nB;10;', 'latin1'));
  await ui.says(/what does “1,286” mean/, 'dialog');
  await ui.click('1286');
  await ui.click('Replace the firms');
  await ui.shows('quantity', '60');
  expect([await ui.field('Firm 1: Name').inputValue(), await ui.field('Firm 1: Capacity').inputValue()]).toEqual([
    'Été',
    '1286',
  ]);

  await paste(ui, 'Firm 2: Marginal cost', '10\n10\n');
  await ui.shows('quantity', '67.5');
  await paste(ui, 'Firm 1: Name', 'name\tmarginal cost\nOnly\t20');
  await ui.click('Replace the firms');
  await ui.shows('quantity', '40');
});

inBothHosts("fits demand with an instrument, and imports a shock's values", async (ui) => {
  await ui.click(/^Textbook duopoly/);
  await ui.click('Fit to data…');
  await choose(ui, 'days.csv', asCsv(simulatedDays(400)));
  await ui.field('Price column').selectOption('price');
  await ui.field('Quantity column').selectOption('sold');
  await ui.says(/this fit is biased/, 'dialog');
  const preview = ui.page.locator('dialog table').first();
  expect(
    await preview.evaluate((table) => table.parentElement.offsetHeight - table.offsetHeight),
  ).toBeGreaterThanOrEqual(0);
  await ui.page
    .getByRole('group', { name: /Controls/ })
    .getByLabel('day')
    .check();
  await ui.page
    .getByRole('group', { name: /Instruments/ })
    .getByLabel('fuel')
    .check();
  await ui.says(/Elasticity\s+1\.[45][^]*First-stage F/, 'dialog');
  await ui.click('Use as demand');
  await ui.tab('Risk');
  await ui.says(/all 400 states/);

  await ui.click('Import values…');
  await ui.field('Pasted cells').fill('u\n-0,1\n0\n0,1');
  await ui.click('Use these values');
  await ui.says(/all 3 states/);
});

inBothHosts('streams a long sweep, and cancels it', async (ui) => {
  await ui.click(/^Limit pricing/);
  await ui.tab('What if');
  await ui.field('Input 1: Points').fill('100000');
  await ui.page.getByRole('progressbar', { name: 'Sweeping' }).waitFor();
  await ui.says(/The first \d+ of [\d,]{3,6} points/, '[data-testid=study]');
  await ui.click('Cancel');
  await ui.says(/Cancelled/);
});

inBothHosts('fits a formula with numbered categories, and plots it', async (ui) => {
  const rows = simulatedDays(300).map(({ price, sold, day, fuel }, i) => ({
    price: price * (1 + i / 100),
    cpi: 1 + i / 100,
    sold: i === 5 ? 'secret' : sold * (1 + (i % 3)),
    store: [4, 17, 9][i % 3],
    day,
    fuel,
  }));
  const tick = (group, label) => ui.page.getByRole('group', { name: group }).getByLabel(label).click();
  await ui.click(/^Textbook duopoly/);
  await ui.click('Fit to data…');
  await choose(ui, 'stores.csv', asCsv(rows));
  await ui.type('New column from a formula', 'price/cpi');
  await ui.click('Add column');
  await ui.field('Price column').selectOption('price/cpi');
  await ui.field('Quantity column').selectOption('sold');
  await ui.says(/Line 7, column "sold": "secret" is not a number/, 'dialog');
  await ui.type('Further marks for a gap', 'x; secret');
  await tick(/Controls/, 'store');
  await ui.says(/3 whole numbers look like codes. If they are, make it a category\./, 'dialog');
  await tick(/Controls/, 'store');
  await tick(/Categories/, 'store');
  await tick(/Controls/, 'day');
  await tick(/Instruments/, 'fuel');
  await ui.says(/Elasticity\s+1\.[45][^]*First-stage F[^]*store: 17/, 'dialog');
  await ui.page.locator('dialog [data-block=fit-chart] canvas').waitFor();
  await ui.click('Use as demand');
  await ui.tab('Risk');
  await ui.says(/all 299 states/);

  await ui.click('Import values…');
  await ui.field('Pasted cells').fill('Country\t2019\t2020\t2021\nA\t0\t0\t0\nB\t-0.1\t:\t0.1 e');
  await ui.field('Each series is').selectOption('wide');
  await ui.field('Column of values').selectOption('B');
  await ui.says(/without their flags/, 'dialog');
  await ui.click('Use these values');
  await ui.says(/all 2 states/);
});

inBothHosts('calibrates from margins, and shows how well they agree', async (ui) => {
  await ui.click('Calibrate from observed shares…');
  await ui.field('Pasted cells').fill('Firm\tOutput\tMargin\nA\t50\t25%\nB\t30\t30%\nC\t20\t');
  await ui.type('Observed price', '25%');
  await ui.says(/price.*A percentage cannot stand here/i, 'dialog');
  await ui.type('Observed price', 40);
  await ui.says(/do not agree[^]*Elasticity\s+1\.5814[^]*B\s+30\.0%\s+19\.0%\s+1\s/, 'dialog');
  await ui.click('Create the market');
  await ui.shows('price', '40');
});

inBothHosts('keeps one year of a panel, computes a cost, and reads a corrected file again', async (ui) => {
  const panel = (fuel) => `firm,year,fuel,heat rate\nA,2023,1,5\nB,2023,1,5\nA,2024,${fuel},5\nB,2024,2,5`;
  const file = scratchFile('plants.csv', panel('oops'));
  const picker = ui.page.locator('dialog input[type=file]');
  await ui.click(/^Textbook duopoly/);
  await ui.click('Import…');
  await picker.setInputFiles(file);
  await ui.says(/oops/, 'dialog');
  // A browser reports no change if the file that it holds is chosen again.
  expect(await picker.inputValue()).toBe('');
  writeFileSync(file, panel(2));
  await picker.setInputFiles(file);
  await ui.type('New column from a formula', 'fuel*heat rate');
  await ui.click('Add column');
  await ui.field('Column: Marginal cost').selectOption('fuel*heat rate');
  await ui.click('Choose among them');
  await ui.page
    .getByRole('group', { name: /Keep the rows/ })
    .getByLabel('2024')
    .check();
  await ui.says(/Kept 2 of 4 rows/, 'dialog');
  await ui.click('Replace the firms');
  await ui.shows('quantity', '60');
});
