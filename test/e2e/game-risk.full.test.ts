import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { listed } from '../support/scenarios';
import { csvRows, scratchFile } from '../support/tools';
import { inElectron } from './window';

const chart = (ui, id) => ui.sees(() => ui.page.locator(`[data-state=done] [data-block="${id}"]`).count()).toBe(1);

inElectron('takes a game through its risk, a new table of years and the CSV of every state', async (ui) => {
  await ui.click(/^A reservoir over wet and dry years/);
  await ui.says(/value of perfect information/, '[data-state=done]');
  await ui.says(/Used in\s+.*inflow/i, 'section[aria-label="Table of states years"]');
  await ui.tab('Risk');
  await chart(ui, 'variables.level[Autumn]-by-state');
  await ui.field('Show').selectOption('shadowPrices.water[Spring]');
  await chart(ui, 'shadowPrices.water[Spring]-distribution');

  await ui.click('Import a table of states…');
  await ui.field('Pasted cells').fill('Year\tmelt\train\n1976\t100\t40\n2002\t500\t300');
  await ui.says(/Read 2 states/, 'dialog');
  await ui.click('Use these states');
  await ui.says(/over all 2 states/, '[data-state=done]');
  expect(await ui.field('Show').inputValue()).toBe('shadowPrices.water[Spring]');

  await ui.menu('export-csv');
  await ui.field('Content').selectOption('states');
  const rows = csvRows(readFileSync(await ui.writing('years.csv', () => ui.click('Export')), 'utf8'));
  expect(rows.map((row) => row['shocks.melt'])).toEqual(['100', '500']);
  expect(Number(rows[0]['shadowPrices.water[Spring]'])).toBeGreaterThan(Number(rows[1]['shadowPrices.water[Spring]']));
});

inElectron('finds any of many outcomes, and has no Risk tab once the shock is gone', async (ui) => {
  const model = ['player Firm[f in 1..200]', 'choose q[f]', 'maximize (f*a - q[f])*q[f]'];
  await ui.open(
    scratchFile('many.json', JSON.stringify({ format: 1, kind: 'game', model, shocks: [listed('a', 1, 3)] })),
  );
  await ui.tab('Risk');
  await ui.field('Show: Find').fill('177');
  await ui.field('Show').selectOption('players.Firm[177].objective');
  await chart(ui, 'players.Firm[177].objective-distribution');
  await ui.click('Remove shock a');
  await ui.sees(() => ui.page.getByRole('tab', { name: 'Risk' }).count()).toBe(0);
});
