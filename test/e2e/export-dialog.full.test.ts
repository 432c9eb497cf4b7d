import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { examplePath, follower, linear, market } from '../support/scenarios';
import { NO_CJK_FONT, pdfText, scratch, scratchFile } from '../support/tools';
import { accessibilityCheck, exporting, inBothHosts, inElectron } from './window';

const firms = Array.from({ length: 70 }, (_, k) => follower(`F${k + 1}`, 10));

inBothHosts("chooses the PDF's sections by keyboard, with no serious accessibility fault", async (ui) => {
  const { page } = ui;
  const focused = () =>
    page.evaluate(() => (document.activeElement.closest('label') ?? document.activeElement).innerText.trim());
  await ui.opening(scratchFile('many.firstmover', market(linear(152, 1), firms)));
  await ui.shows('price', '12');
  const check = await accessibilityCheck(ui);
  await page.keyboard.press('Control+p');
  await ui.sees(focused).toBe('Summary');
  for (const title of ['Summary', 'Assumptions', 'Equilibrium', 'Welfare', 'Risk', 'Appendix']) {
    expect(await focused()).toBe(title);
    await page.keyboard.press('Space');
    await page.keyboard.press('Tab');
  }
  await ui.says(/Choose at least one section/, 'dialog');
  expect(await page.getByRole('button', { name: 'Export', exact: true }).isDisabled()).toBe(true);
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await check(`no section, ${colorScheme}`);
  }

  expect(await focused()).toBe('List every row of long tables');
  await page.keyboard.press('Space');
  for (let back = 0; back < 4; back++) await page.keyboard.press('Shift+Tab');
  await page.keyboard.press('Space');
  await check('one section');
  const pdf = await ui.writing('report.pdf', async () => {
    await ui.tabTo('Export');
    await page.keyboard.press('Enter');
  });
  expect(pdfText(pdf)).toMatch(/Equilibrium[^]*F70 +follower/);
  expect(pdfText(pdf)).not.toMatch(/The question|Assumptions|Welfare|Appendix/);
});

inElectron(
  "prints a Chinese name in a font of the system's",
  async (ui) => {
    await ui.open(scratchFile('m.firstmover', market(linear(100, 1), [follower('中国石油', 10)])));
    await ui.shows('price', '55');
    expect(pdfText(await exporting(ui, 'pdf'))).toMatch(/中国石油 +follower/);
  },
  NO_CJK_FONT,
);

inElectron('finishes each export, whatever is exported, read or closed meanwhile', async (ui) => {
  const vary = ['demand.intercept', 'demand.slope'].map((input) => ({ input, from: 20, to: 40, points: 50 }));
  await ui.open(scratchFile('slow.firstmover', { ...market(linear(100, 1), [follower('A', 10)]), sweeps: [{ vary }] }));
  const [pdf, csv] = ['a.pdf', 'b.csv'].map((name) => join(scratch(), name));
  await ui.answer(pdf, csv);
  // In one turn of the page, so that no speed of the solver lets the PDF finish first.
  await ui.page.evaluate(async () => {
    const press = async (label) => {
      [...document.querySelectorAll('button')].findLast(({ innerText }) => innerText === label).click();
      await new Promise((resume) => setTimeout(resume));
    };
    for (const label of ['Export PDF', 'Export', 'Export CSV', 'Export', 'Fit to data…']) await press(label);
    const cells = Object.assign(document.querySelector('dialog textarea'), { value: 'price,sold\n1,9\n2,7\n3,6' });
    cells.dispatchEvent(new Event('input', { bubbles: true }));
  });
  await ui.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
  await ui.says(/slow.pdf is still being written/);
  await ui.says(/Exported b.csv/);
  expect([pdfText(pdf), readFileSync(csv, 'utf8')]).toEqual([
    expect.stringContaining('What if'),
    expect.stringContaining('sweep-1'),
  ]);
});

inElectron('neither copies nor saves the answer to an earlier edit', async (ui) => {
  await ui.open(examplePath('duopoly'));
  await ui.shows('price', '32.5');
  await ui.type('Demand: Slope', '1 +');
  await ui.says(/This is the last answer/);
  for (const name of ['Copy as cells: Firms', 'Copy as LaTeX: Firms', 'Save as SVG: Output by firm'])
    await ui.page.getByRole('button', { name, exact: true }).click({ force: true });
  await ui.says(/Not copied or saved/);
  const clipboard = () => ui.app.evaluate(({ clipboard: system }) => system.readText());
  expect([await clipboard(), await ui.asked()]).toEqual(['', []]);
  await ui.type('Demand: Slope', '2');
  await ui.shows('leaderQuantity', '22.5');
  await ui.click('Copy as cells: Firms');
  await ui.sees(clipboard).toContain('Leader\tleader\t22.5');
});
