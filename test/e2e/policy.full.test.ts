import { expect } from 'vitest';
import { expectNear, flat, follower, linear, market } from '../support/scenarios';
import { csvValue, pdfText, scratchFile } from '../support/tools';
import { accessibilityCheck, exporting, inElectron } from './window';

const STUDY = '[data-testid=study]';

inElectron('finds the best tax within a limit, applies it and undoes that', async (ui) => {
  const firms = [follower('North', 12), follower('South Sea', flat(12, 900), { mayStayOut: true })];
  await ui.open(scratchFile('tax.firstmover', market(linear(120, 1), firms)));
  const check = await accessibilityCheck(ui);
  const apply = ui.page.getByRole('button', { name: 'Apply to the model' });
  await ui.shows('price', '48');
  await ui.tab('What if');
  await ui.click('Find the best');
  await ui.field('Goal: Outcome').selectOption('taxRevenue');
  await ui.type('Input 1: To', 100);
  await ui.says('is highest, at 1,458, with "Tax, per unit" at 54.', STUDY);

  await ui.click('Add a limit');
  await ui.sees(() => apply.isDisabled()).toBe(true);
  await ui.type('Limit 1: Value', 70);
  await ui.says(/just below 18\.[^]*South Sea stays out/, STUDY);
  await check('the best within a limit');
  await apply.click();
  await ui.shows('price', '60');
  await ui.says('That is the same as today.', STUDY);
  expect(await apply.isDisabled()).toBe(true);
  await ui.click('Undo');
  await ui.shows('price', '48');
  await ui.says('just below 18.', STUDY);

  await ui.click('Remove limit 1');
  await ui.click('Goal: Formula');
  await ui.field('Goal: Insert').selectOption('firms.North.profit');
  await ui.sees(() => ui.field('Goal: Outcome').inputValue()).toBe('taxRevenue + firms.North.profit');
  await ui.sees(ui.focused).toBe('Goal: Outcome');
  await ui.page.keyboard.type('/tw');
  await ui.says('There is no outcome "tw"', '#tab-panel');
  await ui.type('Goal: Outcome', 'taxRevenue + firms.North.profit/2');
  await ui.says('with "Tax, per unit" at 36.', STUDY);
  await check('a formula');

  expectNear(csvValue(await exporting(ui, 'csv'), 'best-1-change', 'Tax, per unit', 'best'), 36, 1e-6);
  expect(pdfText(await exporting(ui, 'pdf')).split('\f')[0]).toContain('is highest, at 1,944');

  await ui.click('Add an input');
  await ui.field('Input 2: And').selectOption('tax.adValorem');
  await ui.says('by Tax, per unit and Tax, ad valorem', STUDY);
  await check('two inputs');
});

inElectron('calibrates brands, and screens their merger', async (ui) => {
  const check = await accessibilityCheck(ui);
  await ui.click('Calibrate from observed shares…');
  await ui
    .field('Pasted cells')
    .fill(
      'Brand\tOwner\tNest\tPrice\tShare\tMargin\nUp\tA\tx\t10\t50%\t40%\nDown\tB\tx\t12\t30%\t\nFlat\tC\ty\t9\t20%\t',
    );
  await ui.says('The shares add up to 100%, which does not say how many buy nothing', 'dialog');
  expect(await ui.field('Form of demand').inputValue()).toBe('logit');
  await ui.type('Or the share who buy nothing', '60%');
  // α = 1/(4·(1 − 0.2)), and the elasticity is α·10.4·0.6.
  await ui.says(/Elasticity of the market\s+1\.95\s/, 'dialog');
  await ui.type('Nesting, from 0 towards 1', 0.5);
  await ui.says('Calibrated nested logit demand', 'dialog');
  await check('a calibration of brands');
  await ui.click('Create the market');

  await ui.tab('Data');
  await ui.says('The game has the demand and costs below.', '#tab-panel');
  await ui.tab('Compare');
  await ui.click('Merger');
  await ui.says(/Prices would rise by[^]*Upward pricing pressure[^]*Diversion ratios/, STUDY);
  await check('a merger of brands');
  expect(pdfText(await exporting(ui, 'pdf'))).toContain('Diversion ratios');
});
