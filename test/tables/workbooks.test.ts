import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { pastedCells } from '../../src-core/tables/delimited';
import { FIRM_FIELDS, headersFor } from '../../src-core/tables/fields';
import { firmsIn } from '../../src-core/tables/firms';
import { observedIn } from '../../src-core/tables/observed';
import { DataTable } from '../../src-core/tables/table';
import {
  date,
  errorCell,
  formula,
  money,
  percentage,
  sharedString,
  withPercentSign,
  workbook,
} from '../support/workbook';

const read = (source, options) => DataTable.read(source, headersFor(FIRM_FIELDS), options);
const plant = (capacity, other = null) => [
  ['name', 'mc', 'capacity', 'remark'],
  ['A', 30, capacity, other],
];
const capacityIn = async (source, options) => firmsIn(await read(source, options))[0].capacity;

describe('a workbook', () => {
  it.each(['#DIV/0!', '#N/A', '#REF!', '#NAME?'])(
    'is refused for %s where it is used, unless that marks a gap',
    async (name) => {
      const source = workbook({ S: plant(errorCell(name)) });
      await expect(capacityIn(source)).rejects.toThrow(`Line 2, column "capacity": The cell holds the error ${name}.`);
      expect(await capacityIn(source, { missing: [name] })).toBeUndefined();
      expect(await capacityIn(workbook({ S: plant(600, errorCell(name)) }))).toBe(600);
    },
  );

  it('gives the saved value of a formula, and is refused without one', async () => {
    const uncalculated = { settings: '<calcPr fullCalcOnLoad="1"/>' };
    const refusal = /Line 2, column "capacity": The formula "=2\*3" has no saved value/;
    expect(await capacityIn(workbook({ S: plant(formula('2*3', 6)) }))).toBe(6);
    expect(await capacityIn(workbook({ S: plant(formula('2-2', 0)) }))).toBe(0);
    expect(await capacityIn(workbook({ S: plant(formula('T(1)', '')) }))).toBeUndefined();
    await expect(capacityIn(workbook({ S: plant(formula('2*3')) }))).rejects.toThrow(refusal);
    await expect(capacityIn(workbook({ S: plant(formula('2*3', 0)) }, uncalculated))).rejects.toThrow(refusal);
  });

  it('is read past charts, hidden sheets and a list of contents', async () => {
    const source = workbook({
      Chart: { type: 'chartsheet' },
      Old: { rows: plant(1), state: 'hidden' },
      Older: { rows: plant(2), state: 'veryHidden' },
      Contents: [
        ['Sheet', 'Series'],
        ['New', 1],
      ],
      New: plant(600),
    });
    expect((await read(source)).sheets).toEqual({ names: ['Contents', 'New'], chosen: 'New' });
    expect([await capacityIn(source), await capacityIn(source, { sheet: 'old' })]).toEqual([600, 1]);
  });

  it('shows each number as its format does', async () => {
    const cells = [percentage(0.07), withPercentSign(7), money(7.5), date(43831)];
    const shown = async (options) => {
      const table = await DataTable.read(workbook({ S: [['a', 'b', 'c', 'd'], cells] }, options), []);
      return cells.map((_, k) => table.shown(table.rows[0], k));
    };
    expect(await shown()).toEqual(['7%', '7', '7.5', '2020-01-01']);
    expect((await shown({ settings: '<workbookPr date1904="1"/>' }))[3]).toBe('2024-01-02');
  });

  it('does not give percentages as outputs', async () => {
    const table = await read(
      workbook({
        S: [
          ['name', 'output'],
          ['A', percentage(0.6)],
          ['B', percentage(0.4)],
        ],
      }),
    );
    expect(() => observedIn(table)).toThrow(/Line 2, column "output": This is a percentage/);
  });

  it('joins the runs of a shared string, without its phonetic guide', async () => {
    const strings =
      '<si><t>x</t></si><si><r><t xml:space="preserve">A &amp; </t></r><r><t>B</t></r><rPh><t>ei</t></rPh></si>';
    const table = await read(
      workbook(
        {
          S: [
            ['name', 'mc'],
            [sharedString(1), 3],
          ],
        },
        { strings },
      ),
    );
    expect(firmsIn(table)[0].name).toBe('A & B');
  });

  it('gives a merged owner to each of its plants, and notes hidden rows', async () => {
    const rows = [
      ['owner', 'name', 'mc'],
      ['Acme', 'A', 1],
      [null, 'B', 2],
      [null, 'C', 3],
    ];
    const table = await read(workbook({ S: { rows, merged: ['A2:A3'], hiddenLines: [4] } }));
    expect(firmsIn(table).map(({ owner }) => owner)).toEqual(['Acme', 'Acme', undefined]);
    expect(table.notes).toEqual([
      expect.stringMatching(/merged.*A2:A3/),
      expect.stringMatching(/hidden.*line 4/),
      expect.stringContaining('no firm has a limit'),
    ]);
  });

  it('is told apart from an archive of tables', () =>
    expect(read(zipSync({ 'prices.csv': strToU8('a\n1') }))).rejects.toThrow(/zip archive of "prices.csv"/));
});

describe('pasted cells', () => {
  it.each([
    ['"A\t1\nB\t2\nC\t3', ['"A', 'B', 'C']],
    ['"Big" Sandy\t1\nB\t2', ['"Big" Sandy', 'B']],
    ['"A\t1\nB\t2\nPipe 12"\t3', ['"A', 'B', 'Pipe 12"']],
    ['"A\t1\n"\t2', ['"A', '"']],
    ['"Two\nlines"\t1\n"A ""B"""\t2', ['Two\nlines', 'A "B"']],
  ])('keep every row of %j', async (text, names) => {
    expect(pastedCells(text).map(([name]) => name)).toEqual(names);
    expect(firmsIn(await read(`name\tmc\n${text}`)).map(({ name }) => name)).toEqual(names);
  });

  it('are noted if two stray quotation marks make valid CSV', async () => {
    expect((await read('name,mc\n"A,1\nB",2')).notes).toEqual([expect.stringMatching(/Line 2.*several lines/)]);
  });
});
