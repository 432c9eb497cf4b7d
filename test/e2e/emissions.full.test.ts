import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { followerAt, network } from '../support/networks';
import { follower, linear, market } from '../support/scenarios';
import { csvRows, pdfText, scratchFile } from '../support/tools';
import { accessibilityCheck, exporting, inElectron } from './window';

const opening = (ui, scenario) => ui.open(scratchFile('policy.firstmover', JSON.stringify(scenario)));

inElectron('gives a firm emissions and contracts, caps them, and exports the price', async (ui) => {
  await opening(ui, market(linear(100, 1), [follower('Dirty', 10), follower('Clean', 30)]));
  await ui.shows('price', '46.6667');
  expect(await ui.page.locator('main').innerText()).not.toMatch(/emissions|carbon|contracted/i);

  await ui.click('Firm 1: More settings');
  await ui.type('Firm 1: Emissions', 1);
  await ui.type('Cap', 30);
  await ui.says(/The cap of 30 takes a carbon price of 10\./);
  await ui.type('Firm 1: Contracted', 15);
  await ui.says(/The cap of 30 takes a carbon price of 25\./);
  const isAccessible = await accessibilityCheck(ui);
  await isAccessible('a cap');

  const rows = csvRows(readFileSync(await exporting(ui, 'csv'), 'utf8'));
  expect(Number(rows.find(({ measure }) => measure === 'carbonRevenue').value)).toBeCloseTo(750, 5);
  const text = pdfText(await exporting(ui, 'pdf'));
  expect(text).toMatch(/takes a carbon price of 25[^]*Dirty has sold 15 already/);
});

inElectron('charges a subsidy to the place that is chosen', async (ui) => {
  const firms = [followerAt('Home', 'H', 10), followerAt('Abroad', 'F', 10)];
  const routes = [
    ['Home', 'Third'],
    ['Abroad', 'Third'],
  ];
  await opening(ui, network({ Third: linear(100, 1) }, firms, routes));
  await ui.type('Route 1: Tariff', -22.5);
  await ui.field('Route 1: Subsidy paid by').selectOption('Home');
  await ui.tab('Welfare');
  await ui.says(/Home[^\n]*1,012\.5/);
});
