import { expect } from 'vitest';
import { expectNear } from '../support/scenarios';
import { csvValue, pdfText, scratchFile } from '../support/tools';
import { manyMarkets, twoCountries } from '../support/trade';
import { accessibilityCheck, exporting, inElectron } from './window';

const STUDY = '[data-testid=study]';
const open = (ui, scenario) => ui.open(scratchFile('network.firstmover', scenario));

inElectron('sweeps and compares a network, and exports both', async (ui) => {
  await open(ui, twoCountries());
  const check = await accessibilityCheck(ui);
  await ui.tab('What if');
  await ui.click(/How much of a tariff from Abroad to Home/);
  await ui.type('Input 1: To', 50);
  await ui.says('F stops selling in Home', STUDY);
  await check('a sweep');

  await ui.tab('Compare');
  await ui.click('Tariff');
  await ui.type('Changed route: Tariff', 'duty');
  await ui.says('Unknown name "duty"', '#tab-panel');
  await ui.type('Changed route: Tariff', 15);
  await ui.says('The price rises by 5 in Home.', STUDY);
  await check('a tariff');
  await ui.click('Closed route');
  await ui.says('the route from Abroad to Home is closed', STUDY);
  await ui.click('Entrant');
  await ui.field('Entrant: Location').selectOption('Abroad');
  await ui.type('Entrant: Marginal cost', 20);
  await ui.says('Entry of Entrant at Abroad', STUDY);
  expect(await ui.field('The entrant may stay out').count()).toBe(0);
  await check('an entrant');

  const csv = await exporting(ui, 'csv');
  expectNear(csvValue(csv, 'sweep-1', '7', 'markets.Home.price'), 155 / 3);
  expectNear(csvValue(csv, 'comparison-2-prices', 'Home', 'after'), 60);
  expect(pdfText(await exporting(ui, 'pdf'))).toContain('A tariff of 15 on the route from Abroad to Home');

  await ui.click('New route');
  await ui.says('A new route from Home to Abroad', STUDY);
  await check('a new route');
  await ui.click('Tax');
  await ui.type('New tax per unit', 3);
  await ui.says('A tax of 3 per unit in Home', STUDY);
  await check('a tax');
});

inElectron('finds one input among the thousands of sixty markets', async (ui) => {
  await open(ui, manyMarkets(60, 30));
  const listed = () => ui.field('Input 1: Vary').locator('option').allInnerTexts();
  await ui.tab('What if');
  await ui.click('Add sweep');
  await ui.type('Input 1: Points', 2);
  expect(await listed()).toHaveLength(500);
  await ui.type('Input 1: Find', 'tariff 27 m41');
  await ui.sees(listed).toEqual(['Demand in M1, intercept', 'Route Site 27 to M41, tariff']);
  await ui.field('Input 1: Vary').selectOption('Route Site 27 to M41, tariff');
  await ui.type('Input 1: Points', 2);
  await ui.says('Average price by Route Site 27 to M41, tariff', STUDY);
  await (
    await accessibilityCheck(ui)
  )('a long list', '#tab-panel');
});
