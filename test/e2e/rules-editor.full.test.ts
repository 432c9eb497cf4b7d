import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { example } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { accessibilityCheck, inBothHosts, inBothThemes, inChromium, inElectron } from './window';

const MODEL = '[aria-label=Model]';
const LINES = [
  'let price = a - sum(q[f] for f in firms)  # Price',
  'follower Firm[f in firms]',
  '  choose q[f] >= 0',
  '  maximize (price - f.cost)*q[f]',
];
const COURNOT = {
  format: 1,
  kind: 'game',
  parameters: { a: 100 },
  tables: {
    firms: [
      { name: 'A', cost: 10, capacity: 20 },
      { name: 'B', cost: 10, capacity: 20 },
    ],
  },
  model: LINES,
  sweeps: [{ vary: [{ input: 'a', from: 90, to: 110, points: 3 }], outcome: 'figures.price' }],
};

const open = (ui, scenario) => ui.opening(scratchFile('rules.firstmover', scenario));
const saved = async (ui) =>
  JSON.parse(
    readFileSync(await ui.writing('saved.firstmover', () => ui.page.keyboard.press('ControlOrMeta+Shift+s')), 'utf8'),
  );
const lines = (ui) => ui.page.locator('.cm-line').allTextContents();
const offers = (ui) => ui.page.locator('.cm-completionLabel').allTextContents();
const messages = (ui) =>
  ui.page
    .locator('[data-message]')
    .evaluateAll((all) => all.map((line) => getComputedStyle(line, '::after').content.replaceAll('\\', '')));
const isFocused = (ui) => ui.page.locator('.cm-content:focus').count();
const answers = (ui, price) => ui.says(new RegExp(`Price\\s+${price}\\b`), '[data-state=done]');

async function edit(ui, scenario) {
  await open(ui, scenario);
  await ui.click('Edit the rules');
  await ui.sees(() => isFocused(ui)).toBe(1);
}

async function press({ page }, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

inBothHosts('completes, corrects and renames the rules by keyboard', async (ui) => {
  const { page } = ui;
  await edit(ui, COURNOT);
  await answers(ui, 40);
  // CodeMirror's styles have got past the content security policy.
  const weight = (word) => getComputedStyle(word).fontWeight;
  expect(await page.locator('.cm-line .keyword').first().evaluate(weight)).toBe('600');

  await press(ui, 'ControlOrMeta+End', 'ArrowUp', 'End');
  await page.keyboard.type(', <= f.');
  await ui.sees(async () => (await offers(ui)).sort()).toEqual(['capacity', 'cost', 'name', 'row']);
  await page.keyboard.type('cap');
  await ui.sees(() => offers(ui)).toEqual(['capacity']);
  const check = await accessibilityCheck(ui);
  await ui.sees(() => messages(ui)).toEqual([expect.stringContaining('no column "cap"')]);
  await inBothThemes(ui, (view) => check(view, MODEL), 'the editor');
  expect(await page.locator('.at-fault').innerText()).toBe('cap');
  expect(await page.locator('.stale').first().innerText()).toMatch(/Price\s+40/);
  await press(ui, 'Tab');
  await answers(ui, 60);

  await press(ui, 'ControlOrMeta+Home', 'ControlOrMeta+ArrowRight', 'ArrowRight', 'F2');
  await page.keyboard.type('a\n');
  await ui.says(/The name "a" is taken/, MODEL);
  await press(ui, 'Backspace', 'p', 'Enter');
  const { model, sweeps } = await saved(ui);
  expect(model).toEqual([
    'let p = a - sum(q[f] for f in firms)  # Price',
    LINES[1],
    '  choose q[f] >= 0, <= f.capacity',
    '  maximize (p - f.cost)*q[f]',
  ]);
  expect(sweeps[0].outcome).toBe('figures.p');

  // Enter leaves a name as it was typed, though another is on offer.
  await ui.field('Rules as text').focus();
  await press(ui, 'ControlOrMeta+End');
  await page.keyboard.type(' - fi');
  await ui.sees(() => offers(ui)).toContain('firms');
  await press(ui, 'Enter');
  expect((await lines(ui)).slice(3)).toEqual([`${model[3]} - fi`, '  ']);
  await press(ui, 'ControlOrMeta+a', '#');
  expect(await lines(ui)).toEqual(['#']);
  await ui.field('Rules as text').fill(LINES.join('\n'));
  await ui.field('Rules as text').fill(LINES.join('\n').replace('a -', '130 -'));
  await answers(ui, 50);
  await press(ui, 'Tab');
  expect(await isFocused(ui)).toBe(0);
});

inElectron('undoes an edit of the rules once, by menu or by shortcut', async (ui) => {
  const { keyboard } = ui.page;
  await edit(ui, { ...COURNOT, model: LINES.join('\r\n') });
  await press(ui, 'ControlOrMeta+End');
  await keyboard.insertText(' - 1');
  await ui.type('Parameter 1: Name', 'top');
  await ui.field('Rules as text').focus();
  await press(ui, 'ControlOrMeta+End');
  await keyboard.insertText(' - 2');
  const ends = async () => (await lines(ui)).flatMap((line) => /\w+ - sum|\*q.*/.exec(line) ?? []);
  await ui.sees(ends).toEqual(['top - sum', '*q[f] - 1 - 2']);

  await press(ui, 'ControlOrMeta+Home', 'ControlOrMeta+z');
  await ui.sees(ends).toEqual(['top - sum', '*q[f] - 1']);
  await ui.menu('undo');
  await ui.sees(ends).toEqual(['a - sum', '*q[f] - 1']);
  await ui.menu('undo');
  await ui.sees(ends).toEqual(['a - sum', '*q[f]']);
  await press(ui, 'ControlOrMeta+Shift+z');
  // The cursor is where the text came back, and half-typed rules are saved as they are.
  await keyboard.insertText(' + (');
  expect((await saved(ui)).model).toBe(`${LINES.join('\n')} - 1 + (`);
});

inChromium('shows a faulty statement as text, and goes to a fault from the list', async (ui) => {
  await open(ui, { ...COURNOT, model: [...LINES, 'let x = <b>', 'let y = 2*prize'] });
  await ui.says(/let x = <b>\s+Line 5/, MODEL);
  await inBothThemes(ui, await accessibilityCheck(ui), 'typeset rules');
  await ui.page.getByRole('heading', { name: 'Rules', exact: true }).click();
  await ui.click('Rules, line 6');
  await ui.sees(() => isFocused(ui)).toBe(1);
  await ui.page.keyboard.insertText('price');
  // The message beneath a line is in the way neither of the cursor nor of typing.
  await press(ui, 'Escape', 'Home', 'ArrowUp', 'End', '1', '2', 'Home', 'ArrowDown', '#');
  expect((await lines(ui)).slice(4)).toEqual(['let x = <b>12', '#let y = 2*price']);
});

inChromium('warns of a decimal comma in the rules', async (ui) => {
  await open(ui, { ...COURNOT, model: [...LINES, 'let most = max(price, 40,5)'] });
  await press(ui, 'ControlOrMeta+,');
  await ui.field('Decimal mark').selectOption('comma');
  await ui.click('Close');
  await ui.says(/40,5 is read as two values/, MODEL);
  await ui.click('Line 5');
  await ui.sees(() => isFocused(ui)).toBe(1);
  await ui.page.keyboard.insertText('40.5');
  await ui.sees(() => messages(ui)).toEqual([]);
  expect(await ui.page.locator('.katex-html').last().textContent()).toContain('40,5');
});

inChromium('fits long formulas into the narrowest pane', async (ui) => {
  const model = ['grid-bid', 'road-tolls', 'logit-merger', 'battery'].flatMap((name) => example(name).model);
  await open(ui, { ...COURNOT, model });
  await ui.page.getByRole('separator').press('Home');
  const overflow = () => ui.field('Rules, typeset').evaluate((box) => box.scrollWidth - box.clientWidth);
  expect(await overflow()).toBe(0);
  await ui.click('Next');
  expect(await overflow()).toBe(0);
});
