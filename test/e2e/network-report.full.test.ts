import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { network, takerAt } from '../support/networks';
import { linear, listed } from '../support/scenarios';
import { csvRows, scratchFile } from '../support/tools';
import { accessibilityCheck, inElectron } from './window';

const TOWN = '<b>Town</b>';
const seasons = network(
  { Source: linear(50, 1), [TOWN]: linear('top', 1) },
  [takerAt('Source', 'Mine', 10)],
  [['Source', TOWN, { cost: 2, capacity: 20 }]],
  { timing: 'followers-observe', shocks: [listed('top', 22, 80)] },
);

inElectron("draws a network's flows in both themes, and saves the picture and the states", async (ui) => {
  await ui.open(scratchFile('seasons.firstmover', JSON.stringify(seasons)));
  await ui.says(/is full in some states/, '[data-state=done] h2');
  const isAccessible = await accessibilityCheck(ui);
  const diagram = ui.page.getByRole('img', { name: 'Diagram: Places and flows' });
  expect(await diagram.locator('text').allTextContents()).toEqual(
    expect.arrayContaining([TOWN, 'full 50.0%', 'rent 24']),
  );
  expect(await diagram.locator('desc').textContent()).toContain(
    `From Source to ${TOWN}: 15, full 50.0%, of the time, rent 24.`,
  );
  await isAccessible('equilibrium');

  const ink = () => diagram.locator('text').first().getAttribute('fill');
  const light = await ink();
  await ui.page.emulateMedia({ colorScheme: 'dark' });
  await ui.sees(ink).not.toBe(light);
  await isAccessible('equilibrium in the dark');

  const saved = (format) =>
    ui.writing(`flows.${format}`, () => ui.click(`Save as ${format.toUpperCase()}: Places and flows`));
  expect(readFileSync(await saved('svg'), 'utf8')).toContain(`fill="${light}" text-anchor="middle">rent 24</text>`);
  expect(
    readFileSync(await saved('png'))
      .subarray(1, 4)
      .toString(),
  ).toBe('PNG');

  const states = await ui.writing('states.csv', async () => {
    await ui.click('Export CSV');
    await ui.field('Content').selectOption('states');
    await ui.click('Export');
  });
  expect(csvRows(readFileSync(states, 'utf8')).map((row) => Number(row[`markets.${TOWN}.price`]))).toEqual([
    expect.closeTo(12, 6),
    expect.closeTo(60, 6),
  ]);
});
