import { expect } from 'vitest';
import { scratchFile } from '../support/tools';
import { inBothHosts } from './window';

/** Load and wind move together, so that the load less the wind is 100 in every hour. */
const YEAR = [
  'Time,Demand (MW),Wind (MW)',
  ...Array.from({ length: 8760 }, (_, hour) => {
    const time = new Date(Date.UTC(2023, 0, 1, hour)).toISOString().slice(0, 16).replace('T', ' ');
    return `${time},${100 + (hour % 24)},${hour % 24}`;
  }),
].join('\n');

inBothHosts('imports a year of hours as one table, and replaces it by cases that can be edited', async (ui) => {
  await ui.click(/^Textbook duopoly/);
  await ui.click('Import a table of states…');
  await ui.page.locator('dialog input[type=file]').setInputFiles(scratchFile('hours.csv', YEAR));
  await ui.type('Column: Demand (MW): Name in formulas', 'load');
  await ui.says(/Read 8760 states of load \(from "Demand \(MW\)"\) and wind/, 'dialog');
  await ui.click('Use these states');
  await ui.says(/8,?760 equally likely states, from 2023-01-01 00:00 to 2023-12-31 23:00/);
  await ui.field('Demand: Intercept').fill('load - wind + 40');
  await ui.shows('price', '42.5');
  await ui.click('Show the rows');
  await ui.field('Find a row of hours').fill('2023-02-01 05');
  expect(await ui.field('Table hours, row 750: wind').inputValue()).toBe('5');

  await ui.click('Import a table of states…');
  await ui.field('Pasted cells').fill('Case\tHours\tLoad\tWind\nLow\t1\t60\t30\nBase\t2\t100\t20\nHigh\t1\t180\t10');
  await ui.says(/weighted by "Hours" and named by "Case"/, 'dialog');
  await ui.click('Use these states');
  await ui.shows('price', '40');
  await ui.type('Table hours, row 2: Probability', '1.5');
  await ui.says(/add up to 2, not 1/, 'section[aria-label="Table of states hours"]');
  await ui.click('Scale the probabilities to 1');
  await ui.shows('price', '38.75');
  await ui.click('Remove row 2 of hours');
  await ui.shows('price', '42.5');
  await ui.type('Shock 1: Table of states', 'cases');
  await ui.type('Table cases, column 1: Shock', 'need');
  expect(await ui.field('Demand: Intercept').inputValue()).toBe('need - wind + 40');
  await ui.field('Demand: Intercept').fill('need');
  await ui.click('Remove column wind');
  await ui.shows('price', '37.5');
  await ui.field('Demand: Intercept').fill('100');
  await ui.click('Remove table cases');
  await ui.shows('price', '32.5');
});

inBothHosts('keeps the rare columns of a table of firms out of sight until they are wanted', async (ui) => {
  await ui.click(/^Textbook duopoly/);
  await ui.click('Import…');
  await ui.field('Pasted cells').fill('name\tmarginal cost\tcapacity cost\nA\t10\t3');
  await ui.sees(() => ui.field('Column: Capacity cost').inputValue()).toBe('capacity cost');
  expect(await ui.field('Column: Risk weight').count()).toBe(0);
  await ui.click('More columns');
  expect(await ui.field('Column: Risk weight').inputValue()).toBe('');
});
