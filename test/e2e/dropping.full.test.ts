import { expect } from 'vitest';
import { examplePath } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { accessibilityCheck, inBothHosts } from './window';

async function dropping(ui) {
  const session = await ui.page.context().newCDPSession(ui.page);
  await ui.says(/Examples/);
  return async (...files) => {
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'])
      await session.send('Input.dispatchDragEvent', { type, x: 700, y: 20, data });
  };
}
const offers = (ui, use) => ui.sees(() => ui.field('Use the table as').inputValue()).toBe(use);

inBothHosts('opens a dropped scenario, and asks what a dropped table is for', async (ui) => {
  const drop = await dropping(ui);
  const check = await accessibilityCheck(ui);
  await drop(examplePath('duopoly'), scratchFile('firms.csv', 'name,mc\nOnly,20'));
  await ui.shows('leaderQuantity', '45');
  await ui.says(/firms.csv was not opened/);
  await ui.click('Open it');
  await ui.click('Replace the firms');
  await ui.shows('quantity', '40');

  await drop(scratchFile('shares.csv', 'name,share\nA,60\nB,40'));
  await offers(ui, 'calibrate');
  // Another table in its place gets its own guess.
  await drop(scratchFile('sales.csv', 'price,quantity\n10,50\n20,40\n30,30\n40,20'));
  await offers(ui, 'fit');
  await check('a dropped table');
  await ui.field('Form of demand').selectOption('linear');
  await ui.click('Use as demand');
  await ui.shows('quantity', '20');

  await drop(scratchFile('cases.csv', 'price,quantity\n10,50\n20,40'));
  await offers(ui, 'fit');
  await ui.tabTo('Firms and their costs');
  await ui.page.keyboard.type('St');
  await offers(ui, 'states');
  await ui.click('Use these states');
  await ui.says(/2 equally likely states/, '[aria-label=Model]');
});

inBothHosts('starts a market from firms dropped on the start page, and says what is made up', async (ui) => {
  const drop = await dropping(ui);
  await drop(scratchFile('firms.csv', 'name,mc\nOnly,20'));
  await ui.says(/starts a new market, whose other figures are made up/, 'dialog');
  await ui.click('Replace the firms');
  await ui.shows('quantity', '40');
  expect(await ui.page.title()).toMatch(/^•/);
});
