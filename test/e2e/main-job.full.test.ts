import { expect } from 'vitest';
import { examplePath } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { ENDLESS, mainJourneys, SECOND_HOST } from './journeys';
import { inElectron, launchDesktop, launchingElectron } from './window';

mainJourneys(SECOND_HOST);

launchingElectron('opens the scenario on its command line solved', async () => {
  const ui = await launchDesktop({ args: [examplePath('duopoly')] });
  await ui.shows('leaderQuantity', '45');
  expect(await ui.page.title()).toBe('duopoly.firstmover – Firstmover');
});

inElectron('explains a worker that dies, and replaces it', async (ui) => {
  await ui.open(scratchFile('endless.firstmover', ENDLESS));
  await ui.patching(() => {
    const note = (worker) => (globalThis.newest = worker);
    process.on('worker', note);
    return () => process.off('worker', note);
  });
  await ui.click('Cancel');
  await ui.click('Run again');
  await ui.page.getByRole('progressbar').waitFor();
  await ui.app.evaluate(() => globalThis.newest.terminate());
  await ui.says(/The solver stopped unexpectedly/);
  await ui.page.getByRole('heading', { name: 'Solver' }).click();
  await ui.field('Sampler').selectOption('auto');
  await ui.shows('leaderQuantity', '1,450');
});
