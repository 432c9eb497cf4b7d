import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { examplePath } from '../support/scenarios';
import { csvRows } from '../support/tools';
import { inElectron } from './window';

inElectron('exports a row for every hour of the power example', async (ui) => {
  await ui.open(examplePath('power'));
  await ui.says(/raise the expected price/, '[data-block=uncertainty]');
  await ui.menu('export-csv');
  await ui.field('Content').selectOption('states');
  const rows = csvRows(readFileSync(await ui.writing('hours.csv', () => ui.click('Export')), 'utf8'));
  expect(rows).toHaveLength(84);
  expect(rows[1]).toMatchObject({ state: '2', name: 'Mon 02:00' });
});
