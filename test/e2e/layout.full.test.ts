import { expect } from 'vitest';
import { exampleOf, GROUPS } from '../../src-renderer/gallery/groups';
import { follower, leader, linear, market, rising } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { accessibilityCheck, inBothHosts, inBothThemes, inElectron } from './window';

async function resize(ui, width, height = 800) {
  if (ui.app)
    await ui.app.evaluate(
      ({ BrowserWindow }, to) => BrowserWindow.getAllWindows()[0].setContentSize(...to),
      [width, height],
    );
  else await ui.page.setViewportSize({ width, height });
  await ui.sees(() => ui.page.evaluate(() => innerWidth)).toBe(width);
}

/** Whatever scrolls sideways, or is clipped without an ellipsis. Text fields scroll by nature, and a chart is sized only once in view. */
const tooWide = ({ page }) =>
  page.evaluate(() =>
    [...document.querySelectorAll('html, body, body :not(input, textarea, select, svg, svg *, [role=img])')]
      .filter((one) => one.clientWidth > 1 && one.scrollWidth > one.clientWidth + 1)
      .filter((one) => {
        const { overflowX, textOverflow } = getComputedStyle(one);
        return one === document.documentElement || (overflowX !== 'visible' && textOverflow !== 'ellipsis');
      })
      .map((one) => `${one.ariaLabel ?? one.innerText.slice(0, 40)}: ${one.scrollWidth} in ${one.clientWidth}`),
  );
const headings = async ({ page }) =>
  (await page.locator('[aria-label="Firms and their costs"] th').allInnerTexts()).map((text) => text.trim());
/** The texts that a field of the model cuts short, and that are not written out under their row. */
const cutShort = ({ page }) =>
  page.evaluate(() =>
    [
      ...document.querySelectorAll(
        'table:is([aria-label="Firms and their costs"], [aria-label^="Table "]) input:not([type])',
      ),
    ]
      .filter((input) => input.scrollWidth > input.clientWidth)
      .filter((input) => !input.closest('tr').nextElementSibling?.innerText.includes(input.value))
      .map(({ value }) => `"${value}" is cut short`),
  );

inElectron('scrolls nothing sideways at 1280 pixels, in any view of any example', async (ui) => {
  await resize(ui, 1280);
  const found = [];
  const look = async (view) => {
    await ui.page.waitForFunction(() => !document.querySelector('[aria-busy=true]'));
    found.push(...(await tooWide(ui)).map((fault) => `${view}: ${fault}`));
  };
  await look('the start page');
  for (const { title } of GROUPS.flatMap(({ cards }) => cards.map(exampleOf))) {
    await ui.page.getByText(title, { exact: true }).click();
    await ui.page.locator('[data-state=done] [role=tablist]').waitFor();
    await ui.page.locator('[aria-label=Model] details').evaluateAll((all) => all.forEach((one) => (one.open = true)));
    found.push(...(await cutShort(ui)).map((fault) => `${title}: ${fault}`));
    for (const tab of await ui.page.getByRole('tab').all()) {
      await tab.dispatchEvent('click');
      await look(`${title}, ${await tab.innerText()}`);
    }
    await ui.click('Examples');
  }
  expect(found).toEqual([]);

  await ui.page.getByRole('heading', { name: 'Examples' }).evaluate((heading) => (heading.style.width = '1300px'));
  expect(await tooWide(ui)).not.toEqual([]);
});

inElectron('scrolls nothing sideways at 1280 pixels in a dialog or a study', async (ui) => {
  await resize(ui, 1280);
  const look = async (view, words, where) => {
    await ui.says(words, where);
    await ui.page.waitForFunction(() => !document.querySelector('[aria-busy=true]'));
    expect(await tooWide(ui), view).toEqual([]);
  };
  const inDialog = async (opener, words, cells) => {
    await ui.click(opener);
    if (cells) await ui.field('Pasted cells').fill(cells);
    await look(opener, words, 'dialog');
    await ui.page.keyboard.press('Escape');
  };
  await inDialog('Settings', /ecimal mark/);
  await inDialog('Calibrate from observed shares…', /Column/i, 'Firm,Role,Share\nAtlas,leader,60%\nBoreal,,40%');
  await ui.click(/^Power market/);
  await inDialog('Export PDF', /Appendix/);
  await inDialog('Export CSV', /emicolon/);
  await inDialog('Help', /Undo/);
  await inDialog('Import…', /Decimal mark/, 'Plant,Owner,Role,Marginal cost,Capacity\nCoal,Acme,leader,30,400');
  await inDialog('Fit to data…', /Decimal mark/, 'price,sold\n10,90\n20,82\n30,69\n40,61');
  await inDialog('Import a table of states…', /Decimal mark/, 'Period,Hours,Heat\nNight,3,600\nDay,5,900');

  await ui.tab('What if');
  await ui.type('Input 1: Points', 3);
  await ui.click('Add a second input');
  await ui.type('Input 2: Points', 3);
  await look('a sweep of two inputs', /Price by windFleet and/, '#tab-panel');
  await ui.click('Rank the inputs');
  await look('the tornado', /What moves it most/, '#tab-panel');
  await ui.tab('Compare');
  for (const change of ['Merger', 'Entrant', 'Exit', 'Tax', 'Other leader', 'Other timing', 'Keep as baseline']) {
    await ui.click(change);
    await look(change, /\d\. /, '#tab-panel');
  }
});

inElectron('shows every game whole and accessibly at 1100 by 700', async (ui) => {
  await resize(ui, 1100, 700);
  const check = await accessibilityCheck(ui);
  const games = GROUPS.flatMap(({ cards }) => cards.map(exampleOf)).filter(({ kind }) => kind === 'game');
  for (const [k, { title }] of games.entries()) {
    await ui.page.emulateMedia({ colorScheme: k % 2 === 0 ? 'light' : 'dark' });
    await ui.page.getByText(title, { exact: true }).click();
    await ui.page.locator('[data-state=done] [role=tablist]').waitFor();
    await check(title);
    expect([...(await tooWide(ui)), ...(await cutShort(ui))], title).toEqual([]);
    await ui.click('Examples');
  }
});

inElectron("keeps the toolbar's buttons whole beside a long name", async (ui) => {
  await ui.open(scratchFile(`${'A long name '.repeat(12)}.firstmover`, market(linear(100, 1), [leader('A', 10)])));
  await ui.type('Demand: Slope', 2);
  const squeezed = (buttons) => buttons.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.innerText);
  for (const width of [1100, 900]) {
    await resize(ui, width);
    expect(await ui.page.locator('body > header button').evaluateAll(squeezed)).toEqual([]);
    expect(await ui.page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
});

inBothHosts("keeps a firm's rarer settings in its fold, and makes columns of those in use", async (ui) => {
  const { keyboard } = ui.page;
  await ui.click('New market');
  await ui.shows('leaderQuantity', '50');
  expect(await headings(ui)).toEqual(['Name', 'Role', 'Marginal cost']);

  await ui.tabTo('Firm 1: More settings');
  await keyboard.press('Enter');
  await ui.tabTo('Firm 1: Capacity');
  await keyboard.type('30');
  await ui.shows('leaderQuantity', '30');
  expect([await ui.focused(), await headings(ui)]).toEqual(['Firm 1: Capacity', ['Name', 'Role', 'Marginal cost']]);
  await inBothThemes(ui, await accessibilityCheck(ui), 'a fold');
  await keyboard.press('Escape');
  expect([await ui.focused(), (await headings(ui)).at(-1)]).toEqual(['Firm 1: More settings', 'Capacity']);

  // A column outlasts its last value for as long as it has the focus.
  await keyboard.press('Shift+Tab');
  await keyboard.press('Backspace');
  await ui.shows('leaderQuantity', '50');
  expect(await ui.focused()).toBe('Firm 1: Capacity');
  await keyboard.press('Shift+Tab');
  expect(await headings(ui)).toHaveLength(3);

  await ui.click('Firm 1: More settings');
  await ui.field('Firm 1: Write the total cost as a formula in q').press('Space');
  await ui.type('Firm 1: Total cost of output q', '20*q');
  await ui.shows('leaderQuantity', '40');
});

inBothHosts('folds the columns that have no room, says what they hold, and unfolds a fault', async (ui) => {
  const formula = '10 + 0*(1 + 2 + 3)';
  const firms = [
    leader('L', rising(formula, 1, 5), { capacity: 90, owner: 'Acme' }),
    follower('F', 20, { count: 2, mayStayOut: true, conduct: 7 }),
  ];
  await resize(ui, 1100);
  await ui.opening(scratchFile('wide.firstmover', market(linear(100, 1), firms)));
  await ui.says(/May stay out · Conduct 7\s+Conduct: .*from 0/, '[aria-label=Model]');
  await ui.click('F, conduct');
  await ui.sees(ui.focused).toBe('Firm 2: Conduct');
  await ui.page.keyboard.type('1');
  await ui.page.locator('[data-state=done] [role=tablist]').waitFor();
  expect(await tooWide(ui)).toEqual([]);

  const isCut = () => ui.field('Firm 1: Marginal cost').evaluate((input) => input.scrollWidth > input.clientWidth);
  expect(await isCut()).toBe(true);
  await ui.says(`Marginal cost ${formula}`, '[aria-label=Model]');
  await ui.field('Firm 1: Marginal cost').focus();
  expect(await isCut()).toBe(false);
});

inBothHosts('moves the divider by pointer and by keyboard, and remembers it', async (ui) => {
  const { keyboard, mouse } = ui.page;
  const divider = ui.page.getByRole('separator', { name: 'Width of the model' });
  const isAt = (pixels) => ui.sees(async () => (await ui.field('Model').boundingBox()).width).toBe(pixels);
  await resize(ui, 1200);
  await ui.click(/^Textbook duopoly/);
  await isAt(588);
  await mouse.move(590, 400);
  await mouse.down();
  await mouse.move(722, 300, { steps: 3 });
  await mouse.up();
  await mouse.move(650, 300);
  await isAt(720);
  expect(await divider.getAttribute('aria-valuenow')).toBe('60');

  await ui.click('Examples');
  await ui.click(/^Textbook duopoly/);
  await isAt(720);
  await ui.tabTo('Width of the model');
  await inBothThemes(ui, await accessibilityCheck(ui), 'the divider');
  for (const [key, pixels] of Object.entries({ ArrowLeft: 696, End: 780, ArrowRight: 780, Enter: 588, Home: 420 })) {
    await keyboard.press(key);
    await isAt(pixels);
  }
  await divider.dblclick();
  await isAt(588);
});

inBothHosts('shows the examples by question, each with a picture, and opens one by keyboard', async (ui) => {
  await ui.says(/Examples/);
  for (const { question, cards } of GROUPS)
    expect(await ui.page.getByRole('list', { name: question }).locator('.picture:has(path, b)').count()).toBe(
      cards.length,
    );
  await inBothThemes(ui, await accessibilityCheck(ui), 'the gallery');
  await ui.tabTo('Textbook duopoly');
  await ui.page.keyboard.press('Enter');
  await ui.shows('leaderQuantity', '45');
});

inBothHosts('carries a new name into the kept baseline, and undoes both at once', async (ui) => {
  await ui.click('New market');
  await ui.tab('Compare');
  await ui.click('Keep as baseline');
  const outputs = () => ui.page.locator('[data-block$=-outputs] tbody th').allInnerTexts();
  // On the way, the text is empty and then the other firm's name.
  await ui.type('Firm 2: Name', 'Leader 2');
  await ui.sees(outputs).toEqual(['Leader', 'Leader 2']);
  await ui.click('Undo');
  await ui.sees(outputs).toEqual(['Leader', 'Follower 1']);
});
