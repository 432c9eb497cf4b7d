import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { InputError } from '../../src-core';
import { DataTable } from '../../src-core/tables/table';
import { ROOT } from '../support/scenarios';

const file = (name) => readFileSync(join(ROOT, `test/fixtures/stata/${name}.dta`));
const cellsOf = ({ headers, rows }) => [headers, ...rows.map(({ cells }) => cells)];

it.each(['114', '114-big-endian', '117', '117-big-endian', '118', '119'])(
  'reads format %s as pandas writes it',
  async (format) => {
    const table = await DataTable.read(file(`pandas-${format}`), []);
    expect(cellsOf(table)).toEqual([
      ['firm', 'small', 'medium', 'large', 'single', 'price', 'zone', 'code', 'day', 'month', 'time'],
      ['Été', -127, -300, -70000, 2.1, 0.1 + 0.2, 'North', 1, '2024-02-29', '2024-02', '2024-02-29 13:45'],
      ['B', 100, 32740, 2147483620, '', -1e300, '', 2, '1959-12-31', '1959-12', '1960-01-01'],
      ['', 1, 1, 1, 1e-7, '', 'South', 9, '', '', ''],
    ]);
    expect(table.notes).toEqual(['Read as their value labels, and not as numbers: "zone".']);
  },
);

it.each([8, 12, 14])('reads a file for Stata %i as ReadStat writes it', async (version) => {
  expect(cellsOf(await DataTable.read(file(`readstat-stata-${version}`), []))).toEqual([
    ['firm', 'price', 'zone'],
    ['A', 1.5, 'South'],
    ['B', '', 'North'],
  ]);
});

it.each(['pandas-114', 'pandas-118'])('refuses %s when it is cut short', async (name) => {
  const whole = file(name);
  for (let length = 20; length < whole.length - 400; length += 97)
    await expect(DataTable.read(whole.subarray(0, length), [])).rejects.toThrow(InputError);
});

it('names a format that it cannot read', async () => {
  await expect(DataTable.read(Uint8Array.from(file('pandas-114')).with(0, 108), [])).rejects.toThrow('has format 108');
});
