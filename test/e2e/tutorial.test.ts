import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from '../support/scenarios';
import { pdfText, scratchFile } from '../support/tools';
import { exporting, inElectron } from './window';

inElectron('goes from shares to a merger report as the tutorial says', async (ui) => {
  const tutorial = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
  const shares = scratchFile('shares.csv', /```csv\n([^`]*)```/.exec(tutorial)[1]);
  const finding = /^> (.*)$/m.exec(tutorial)[1];
  const tick = (name, isOn) => ui.page.getByRole('checkbox', { name, exact: true }).setChecked(isOn);
  await ui.click('Calibrate from observed shares…');
  await ui.page.locator('dialog input[type=file]').setInputFiles(shares);
  await ui.type('Observed price', 80);
  await ui.type('Elasticity of demand', 1.2);
  await ui.type('Total output, for shares', 500);
  await ui.says(/Boreal.*65\.33[^]*Delta.*70\.6[67]/, 'dialog');
  await ui.click('Create the market');

  await ui.tab('Compare');
  await ui.click('Merger');
  for (const name of ['Atlas', 'Boreal', 'Crest', 'Delta']) await tick(name, name === 'Crest' || name === 'Delta');
  await ui.type('Saving on variable cost', '5%');
  await ui.says(finding, '#tab-panel');
  await tick('The merger makes a leader', true);
  await ui.says(/cut by 14\.9%/, '#tab-panel');
  await tick('The merger makes a leader', false);
  await ui.says(/cut by 19\.6%/, '#tab-panel');

  await ui.click('Add a remedy');
  await ui.says(/With Westport sold to Newco \(a new firm\), the price falls by 0\.1%/, '#tab-panel');
  await ui.click('Add a remedy');
  await ui.type('Remedy 2: To an owner, or a new name', 'Boreal');
  await ui.says(/With Westport sold to Boreal, the price rises by 2\.6%/, '#tab-panel');

  await ui.click('How sure is the answer?');
  await ui.says(/Observed elasticity from 0\.6 to 1\.8/, '#tab-panel');
  for (const [label, value] of Object.entries({ From: 0.8, To: 1.6, Points: 9 }))
    await ui.type(`Range: ${label}`, value);
  const range =
    /Merger: the price rises by between 1\.6% and 4\.5%.*Remedy 1: the price changes by between .0\.2% and 0\.2%/s;
  await ui.says(/extremes of 9 values/, '#tab-panel');
  await ui.says(range, '#tab-panel');

  await ui.page.getByText('Title and notes').click();
  for (const [label, text] of Object.entries({ Title: 'Cement', 'Quantity unit': 'kt' })) await ui.type(label, text);
  const pdf = pdfText(await exporting(ui, 'pdf'));
  const [firstPage] = pdf.split('\f');
  expect(firstPage).toMatch(/^Cement[^]*No merger\s+80[^]*82\.05[^]*Newco[^]*79\.95[^]*Boreal\s+82\.11/);
  expect(firstPage).toMatch(range);
  expect(pdf).toMatch(/Observed and fitted[^]*Boreal.*65\.33/);

  await ui.type('Demand: Slope', 0.2);
  await ui.says(/Demand has been edited since this market was calibrated/, '#tab-panel');

  const printed = [...tutorial.matchAll(/^firstmover (.*)$/gm)].map(([, line]) =>
    execFileSync(process.execPath, [join(ROOT, 'dist/cli/firstmover.cjs'), ...line.split(' ')], {
      cwd: dirname(shares),
      stdio: 'pipe',
    }),
  );
  expect(String(printed[1])).toContain(finding);
});
