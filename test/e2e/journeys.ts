import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { example } from '../support/scenarios';
import { csvValue, pdfText, scratchFile } from '../support/tools';
import { NO_ELECTRON } from './runtimes';
import { exporting, inChromium, inElectron, paste, routes } from './window';

export const ENDLESS = { ...example('paper'), solver: { sampler: 'monte-carlo', samples: 4e9 } };

/** `npm test` takes the main journeys in one host, and `npm run test:full` in the other. */
export const [FIRST_HOST, SECOND_HOST] = NO_ELECTRON ? ['Chromium', 'Electron'] : ['Electron', 'Chromium'];

export function mainJourneys(host) {
  const inHost = host === 'Electron' ? inElectron : inChromium;
  const journey = (name, test) => inHost(`${name} (${host})`, test);

  journey("types the paper's market, reads 1450, saves, reopens and exports", async (ui) => {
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
    await ui.opening(saved);
    await ui.shows('leaderProfit', '1,516.88');
    expect(await ui.field('Demand: Slope').inputValue()).toBe('0.003 + 0.002*w');

    const csv = await exporting(ui, 'csv');
    expect(['quantity', 'profit'].map((measure) => csvValue(csv, 'firms', 'Leader', measure))).toEqual([
      1450, 1516.875,
    ]);
    expect(pdfText(await exporting(ui, 'pdf'))).toMatch(
      /Leader produces 1,450[^]*profit curve[^]*Follower 1 +follower +662.5/,
    );
  });

  journey('shows a fault beside its field, and keeps the text and the last answer', async (ui) => {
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

  journey('shows progress, cancels at once, and never lets a late answer replace a newer one', async (ui) => {
    await ui.opening(scratchFile('endless.firstmover', ENDLESS));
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

  journey('opens a market as a program, edits it, and shows the certificate, the path and convergence', async (ui) => {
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
    await ui.field('Objective: Sense').selectOption('none');
    await ui.says(/An equilibrium was found/);
    await ui.field('Objective: Sense').selectOption('maximize');
    await ui.shows('objective', '1,290');
    await ui.page.getByRole('heading', { name: 'Solver' }).click();
    await ui.field('Method').selectOption('penalty');
    await ui.says(/The penalty path[^]*100,000/);
  });

  journey('undoes and redoes every kind of edit, and marks unsaved changes', async (ui) => {
    await ui.click(/^The market of Lin/);
    const edits = [
      () => ui.type('Demand: Intercept', 23),
      () => ui.click('Remove Follower 3'),
      () => ui.field('Firm 1: Role').selectOption('follower'),
      () => ui.click('Remove shock ω'),
    ];
    for (const edit of edits) await edit();
    await ui.says(/Unsaved/, 'body > header');
    await ui.field('Demand: Slope').focus();
    for (let k = 0; k < edits.length; k++) await ui.page.keyboard.press('ControlOrMeta+z');
    await ui.shows('leaderQuantity', '1,450');
    expect(await ui.page.getByTestId('unsaved').count()).toBe(0);
    await ui.page.keyboard.press('ControlOrMeta+Shift+z');
    await ui.shows('leaderQuantity', '1,800');
    expect(await ui.field('Demand: Intercept').inputValue()).toBe('23');
  });

  journey('sweeps, ranks and compares, and saves all three with the scenario', async (ui) => {
    await ui.click(/^Limit pricing/);
    await ui.tab('What if');
    await ui.says(/Between 39.5 and 40.25: Entrant is kept out by limit pricing/);
    await ui.click('Add sweep');
    await ui.field('Input 1: Vary').selectOption('demand.slope');
    await ui.type('Input 1: From', -0.5);
    await ui.says(/No answer at \d+ of 21 points/);
    await ui.type('Input 1: From', 0.5);
    await ui.click('Add a second input');
    await ui.says(/Price by Demand, slope and entrantCost[^]*of 441/);
    await ui.click('Rank the inputs');
    await ui.says(/Effect of each input: Price[^]*entrantCost\s+45\s+40.5\s+49.5\s+9/);

    await ui.tab('Compare');
    await ui.click('Keep as baseline');
    await ui.type('Parameter 1: Value', 50);
    await ui.says(/The price rises by 5 /);
    for (const [change, finding] of [
      ['Exit', /Exit of Entrant[^]*rises by 5 /],
      ['Other leader', /Entrant as the leader/],
      ['Other timing', /Followers observe the shocks\s+The price/],
    ]) {
      await ui.click(change);
      await ui.says(finding);
    }
    await ui.click('Tax');
    await ui.type('New tax per unit', 2);
    await ui.says(/A tax of 2 per unit\s+The price rises by 2 /);
    await ui.click('Entrant');
    await ui.type('Entrant: Marginal cost', 10);
    await ui.says(/Entry of Entrant 2\s+The price falls by 17.5/);

    const saved = JSON.parse(readFileSync(await ui.writing('s.firstmover', () => ui.click('Save')), 'utf8'));
    expect([saved.sweeps.length, saved.tornado.outcome, saved.comparisons.length]).toEqual([2, 'price', 6]);
    const csv = await exporting(ui, 'csv');
    expect([csvValue(csv, 'sweep-1', '1', 'price'), csvValue(csv, 'comparison-1-market', 'Price', 'change')]).toEqual([
      35, 5,
    ]);
  });

  journey('takes pasted routes, undoes them, saves, reopens and becomes a program', async (ui) => {
    await ui.click('New market');
    await ui.click('Add a market');
    await ui.shows('leaderProfit', '2,500');
    await ui.click('Add a market');
    await paste(ui, 'Route 1: From', 'Market 1\tMarket 2\t4\t2\nMarket 2\tMarket 3\t4');
    // At a further cost of t the leader makes (100 − t)²/8 in a market, and here t is 0, 6 and 10.
    await ui.shows('leaderProfit', '3,367');
    await ui.click('Undo');
    await ui.shows('leaderProfit', '3,750');
    await ui.click('Undo');
    await ui.click('Undo');
    await ui.sees(() => ui.field('Demand: Intercept').inputValue()).toBe('100');
    await ui.shows('leaderProfit', '1,250');
    for (let step = 0; step < 3; step++) await ui.click('Redo');

    await ui.click('Market 2: Form of demand');
    await ui.click('By price and quantity');
    await ui.type('Market 2: Price', '50 +- 10');
    await ui.says(/Used in\s+Market 2, demand price/, '[aria-label=Model]');
    await ui.click('Market 2: Form of demand');
    await ui.says(/linear: price 50 \+ 10\*w_Market2 · quantity 50 · elasticity 1/, '[aria-label=Model]');
    const saved = await ui.writing('grown.firstmover', () => ui.click('Save'));
    await ui.click('Examples');
    await ui.opening(saved);
    await ui.sees(() => routes(ui)).toEqual(['Market 1 Market 2 4 2', 'Market 2 Market 3 4']);
    await ui.shows('leaderProfit', '3,367');
    await ui.tab('Solver');
    await ui.click('Open as program');
    await ui.shows('objective', '3,367');
  });
}
