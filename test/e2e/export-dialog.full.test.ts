import { expect } from 'vitest';
import { follower, linear, market } from '../support/scenarios';
import { NO_CJK_FONT, pdfText, scratchFile } from '../support/tools';
import { accessibilityCheck, exporting, inBothHosts, inElectron } from './window';

const firms = Array.from({ length: 70 }, (_, k) => follower(`F${k + 1}`, 10));

inBothHosts("chooses the PDF's sections by keyboard, with no serious accessibility fault", async (ui) => {
  const { page } = ui;
  const focused = () =>
    page.evaluate(() => (document.activeElement.closest('label') ?? document.activeElement).innerText.trim());
  await ui.opening(scratchFile('many.firstmover', market(linear(152, 1), firms)), () => ui.click(/^Open/));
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
