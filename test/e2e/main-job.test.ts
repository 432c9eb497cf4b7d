import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { example, examplePath } from '../support/scenarios';
import { csvValue, pdfText, scratchFile } from '../support/tools';
import { exporting, inBothHosts, inElectron, openDesktop } from './window';

const ENDLESS = { ...example('paper'), solver: { sampler: 'monte-carlo', samples: 4e9 } };

inBothHosts("types the paper's market, reads 1450, saves, reopens and exports", async (ui) => {
  await ui.click('New market');
  await ui.shows('price', '35');
  await ui.click('Add shock');
  await ui.type('Demand: Intercept', 20);
  await ui.type('Demand: Slope', '0.003 + 0.002*w');
  await ui.click('Add firm');
  await ui.click('Add firm');
  for (const [k, [marginal, fixed]] of [
    [9.5, 60],
    [8.6, 48],
    [8.9, 45],
    [9.2, 75],
  ].entries()) {
    await ui.type(`Firm ${k + 1}: Marginal cost`, marginal);
    await ui.click(`Firm ${k + 1}: More settings`);
    await ui.type(`Firm ${k + 1}: Fixed cost`, fixed);
  }
  await ui.click('Firm 1: More settings');
  await ui.type('Firm 1: Capacity', '1,800');
  await ui.shows('leaderQuantity', '1,450');
  await ui.says(/Follower 3\s+follower\s+462.5\s+14.7%/);
  const isPainted = (canvas) =>
    new Set(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data).size > 20;
  for (const chart of ['outputs', 'leader-profit'])
    await ui.sees(() => ui.page.locator(`[data-block=${chart}] canvas`).evaluate(isPainted)).toBe(true);

  const saved = await ui.writing('typed.firstmover', () => ui.click('Save'));
  expect(JSON.parse(readFileSync(saved, 'utf8'))).toMatchObject({
    format: 1,
    firms: example('paper').firms,
    demand: { intercept: 20 },
  });
  await ui.click('Examples');
  await ui.opening(saved, () => ui.click('Open…'));
  await ui.shows('leaderProfit', '1,516.88');
  expect(await ui.field('Demand: Slope').inputValue()).toBe('0.003 + 0.002*w');

  const csv = await exporting(ui, 'csv');
  expect(['quantity', 'profit'].map((measure) => csvValue(csv, 'firms', 'Leader', measure))).toEqual([1450, 1516.875]);
  expect(pdfText(await exporting(ui, 'pdf'))).toMatch(
    /Leader produces 1,450[^]*profit curve[^]*Follower 1 +follower +662.5/,
  );
});

inBothHosts('shows a fault beside its field, and keeps the text and the last answer', async (ui) => {
  await ui.click(/^The market of Lin/);
  await ui.shows('leaderQuantity', '1,450');
  await ui.field('Demand: Slope').fill('0.003 + 0.002*omega');
  await ui.says(/Unknown name "omega"/, '[aria-label=Model]');
  expect(await ui.page.locator('mark').innerText()).toBe('omega');
  expect(await ui.field('Demand: Slope').inputValue()).toBe('0.003 + 0.002*omega');
  await ui.says(/Leader produces 1,450/, '.stale:has(h2)');
  await ui.field('Demand: Slope').fill('0.004');
  await ui.shows('leaderQuantity', '1,087.5');
});

inBothHosts('shows progress, cancels at once, and never lets a late answer replace a newer one', async (ui) => {
  await ui.opening(scratchFile('endless.firstmover', ENDLESS), () => ui.click('Open…'));
  await ui.page.getByRole('progressbar', { name: 'Sampling' }).waitFor();
  await ui.click('Cancel');
  await ui.says(/Cancelled/);
  await ui.click('Run again');
  await ui.page.getByRole('heading', { name: 'Solver' }).click();
  // The endless job would take many times longer than this wait.
  await ui.field('Sampler').selectOption('auto');
  await ui.shows('leaderQuantity', '1,450');
  expect(await ui.page.getByRole('progressbar').count()).toBe(0);
});

inElectron('opens the scenario on its command line solved', async () => {
  const ui = await openDesktop({ args: [examplePath('duopoly')] });
  await ui.shows('leaderQuantity', '45');
  expect(await ui.page.title()).toBe('duopoly.firstmover – Firstmover');
});

inElectron('explains a worker that dies, and replaces it', async () => {
  const ui = await openDesktop({ args: [scratchFile('endless.firstmover', ENDLESS)] });
  await ui.app.evaluate(() => void process.on('worker', (worker) => (globalThis.newest = worker)));
  await ui.click('Cancel');
  await ui.click('Run again');
  await ui.page.getByRole('progressbar').waitFor();
  await ui.app.evaluate(() => globalThis.newest.terminate());
  await ui.says(/The solver stopped unexpectedly/);
  await ui.page.getByRole('heading', { name: 'Solver' }).click();
  await ui.field('Sampler').selectOption('auto');
  await ui.shows('leaderQuantity', '1,450');
});

inBothHosts(
  'opens a market as a program, edits it, and shows the certificate, the path and convergence',
  async (ui) => {
    await ui.click(/^The market of Lin/);
    await ui.tab('Solver');
    await ui.click('Open as program');
    await ui.shows('objective', '1,516.88');
    expect(await ui.page.locator('.katex').count()).toBe(4);
    await ui.tab('Solver');
    await ui.says(/Stationarity\s+strong[^]*MPEC-LICQ\s+holds/);
    await ui.click('Study convergence');
    await ui.says(/Fitted rates[^]*Monte Carlo\s+0\.[45]/);
    await ui.click('Study convergence');

    await ui.click('Add constraint');
    await ui.type('Constraint 1', 'x <= 900');
    await ui.shows('objective', '1,290');
    await ui.page.getByRole('heading', { name: 'Solver' }).click();
    await ui.field('Method').selectOption('penalty');
    await ui.says(/The penalty path[^]*100,000/);
  },
);
