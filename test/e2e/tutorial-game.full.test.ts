import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { expectNear, ROOT } from '../support/scenarios';
import { csvValue, pdfText } from '../support/tools';
import { exporting, inElectron, paste } from './window';

const TUTORIAL = readFileSync(join(ROOT, 'docs/tutorial-game.md'), 'utf8');

/** Cournot with three firms: the price is (100 + Σ costs)/4, and welfare's slope in the tax is (44·damage − 1410 − 9·tax)/64. */
function answerFor(damage) {
  const tax = Math.max(0, (44 * damage - 1410) / 9);
  const costs = [10 + tax, 25 + tax / 2, 40];
  const price = (100 + costs[0] + costs[1] + costs[2]) / 4;
  return { tax, price, outputs: costs.map((cost) => price - cost) };
}

inElectron('writes a game from New game and exports it, as the tutorial says', async (ui) => {
  const cells = [...TUTORIAL.matchAll(/^\| ([A-Z]\w+) +\| (\S+) +\| (\S+) +\|$/gm)].map((row) =>
    row.slice(1).join('\t'),
  );
  await ui.click('New game');
  await ui.shows('price', '45');

  await ui.click('Add column to firms');
  await ui.page.keyboard.type('emissions');
  await paste(ui, 'firms, row 1: name', cells.join('\n'));
  await ui.shows('price', '43.75');
  await ui.click('Add parameter');
  await ui.type('Parameter 2: Name', 'damage');
  await ui.type('Parameter 2: Value', 40);

  await ui.click('Edit the rules');
  await ui.field('Rules as text').press('Control+a');
  await paste(ui, 'Rules as text', /```game\n([^`]*)\n```/.exec(TUTORIAL)[1]);
  await ui.shows('tax', '38.8889');
  await ui.field('Slider for damage').fill('32');
  await ui.shows('tax', String(answerFor(32).tax));
  await ui.type('Parameter 2: Value', 40);

  const { tax, price, outputs } = answerFor(40);
  const [coal, gas, wind] = outputs.map((output) => output.toPrecision(4));
  expect(TUTORIAL).toContain(
    `The tax is ${tax.toFixed(2)} and the price is ${price.toFixed(2)}. Coal makes ${coal}, Gas ${gas} and Wind ${wind}.`,
  );
  const csv = await exporting(ui, 'csv');
  const exported = [
    ...['tax', 'price'].map((measure) => csvValue(csv, 'summary', '', measure)),
    ...['Coal', 'Gas', 'Wind'].map((firm) => csvValue(csv, 'by-firms', firm, 'q')),
  ];
  [tax, price, ...outputs].forEach((value, k) => expectNear(exported[k], value, 1e-8));
  expect(pdfText(await exporting(ui, 'pdf'))).toMatch(
    /carbon tax would be 38\.89[^]*Coal +9\.444[^]*Gas +25 +0\.5[^]*maximize welfare[^]*damage +40/,
  );
});
