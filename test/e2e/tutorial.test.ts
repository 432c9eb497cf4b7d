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
  await ui.says(/Atlas.*72\.33[^]*Boreal.*65\.33/, 'dialog');
  await ui.click('Create the market');

  await ui.tab('Compare');
  await ui.click('Merger');
  for (const name of ['Atlas', 'Boreal', 'Crest', 'Delta']) await tick(name, name === 'Crest' || name === 'Delta');
  await ui.type('Saving on variable cost', '20%');
  await ui.says(/The price rises by \S+ \(0\.7%\)/, '#tab-panel');
  await ui.type('Saving on variable cost', '5%');
  await ui.says(finding, '#tab-panel');
  await ui.says(/HHI\s+3,120\s+3,585/, '#tab-panel');
  await ui.page.locator('[data-block$=-outputs]').getByRole('button', { name: 'Crest + Delta' }).click();
  await ui.says(/\sDelta\s+70(\.0+)?\s+0(\.0+)?\s/, '[data-block$=-outputs]');
  await tick('The merger makes a leader', true);
  await ui.says(/The price rises by \S+ \(1\.2%\)[^]*cut by 9\.3%/, '#tab-panel');

  await ui.tab('What if');
  await ui.click('Rank the inputs');
  await ui.says(/What moves it most: Price/, '#tab-panel');
  await ui.field('Demand: Intercept').press('End');
  await ui.page.keyboard.type(' +- 10');
  await ui.tab('Risk');
  await ui.says(/The range of each profit/, '#tab-panel');
  const pdf = pdfText(await exporting(ui, 'pdf'));
  expect(pdf).toMatch(/Observed and fitted[^]*Atlas.*72\.33/);
  expect(pdf.split('\f')[0]).toMatch(/Merger of Crest and Delta[^]*\(1\.2%\)/);

  const printed = [...tutorial.matchAll(/^firstmover (.*)$/gm)].map(([, line]) =>
    execFileSync(process.execPath, [join(ROOT, 'dist/cli/firstmover.cjs'), ...line.split(' ')], {
      cwd: dirname(shares),
      stdio: 'pipe',
    }),
  );
  expect(String(printed[1])).toContain(finding);
});
