import { describe, expect, it } from 'vitest';
import { seriesIn } from '../../src-core/tables/series';
import { DataTable } from '../../src-core/tables/table';
import { valuesIn as valuesWithRows } from '../../src-core/tables/values';
import { workbook } from '../support/workbook';

const valuesIn = (table) => valuesWithRows(table).values;
const read = (source, options) => DataTable.read(source, [], options);
const values = async (source, header, options) =>
  valuesIn(await read(source, { columns: { values: header }, ...options }));
const around = (cell) => `year\tprice\n2018\t3\n2019\t${cell}\n2020\t5`;

describe('marks', () => {
  it.each([
    'Not Available',
    'No Data Reported',
    '…',
    '..',
    ':',
    ': c',
    '--',
    '(NA)',
    '(D)',
    '[x]',
    'W',
    'n.a.',
    '#N/A',
  ])('read %j as a gap, with a note', async (mark) => {
    const table = await read(around(mark), { columns: { values: 'price' } });
    expect(valuesIn(table)).toEqual([3, 5]);
    expect(table.notes).toContain(`Read as no value: "${mark}" (line 3, column "price").`);
  });

  it.each(['4 e', '4,0 bep', '4.0 (p)', '4[r]', '4*', 'R 4', '4 E'])(
    'read %j as a value, with a note',
    async (cell) => {
      const table = await read(around(cell), { columns: { values: 'price' } });
      expect(valuesIn(table)).toEqual([3, 4, 5]);
      expect(table.notes).toEqual([expect.stringMatching(/without their flags.*line 3/)]);
    },
  );

  it.each(['4 k', '4 m', '4 bn', '4 B', '4e', '<4', 'secret'])('do not hide %j', (cell) =>
    expect(values(around(cell), 'price')).rejects.toThrow(/Line 3, column "price".*is not a number/),
  );

  it.each([
    ['Secret', 'secret'],
    ['-999.00', '-999'],
  ])('take %j as a gap when told %j', async (cell, mark) => {
    expect(await values(around(cell), 'price', { missing: [mark] })).toEqual([3, 5]);
  });

  it.each(['2018,x\n2019,x\n2020,5', '2018,\n2019,'])(
    'do not let the years pass for the values of %j',
    async (rows) => {
      const table = await read(`year,price\n${rows}`);
      expect(() => valuesIn(table)).toThrow(/Say which column/);
    },
  );
});

describe('a header', () => {
  const data = '2020,3,9\n2021,4,10\n2022,5,12';
  const titles = ['', 'Prices,,\n', 'Oil A,,\nUpdated:,June,\n,,\n'];
  const units = [
    ',($/bbl),($/bbl)',
    'Year,USD per tonne,%',
    'Unit,2015=100,€',
    ',1000 EUR,(000)',
    ',kilolitres,head',
    ',-,-',
    ',($),($)\n,OIL_A,OIL_B',
  ];

  it.each(titles.flatMap((title) => units.map((row) => [title, row])))(
    'is found under %j and over %j',
    async (title, row) => {
      for (const first of ['', 'Year']) {
        const source = `${title}${first},Oil A,Oil B\n${row}\n${data}`;
        expect(await values(source, 'Oil A')).toEqual([3, 4, 5]);
        // Under an empty corner, unknown units are as good a header as the names, until a name is asked for.
        if (first || !row.includes('kilolitres'))
          expect((await read(source)).headers.slice(1)).toEqual(['Oil A', 'Oil B']);
      }
    },
  );

  it('tells columns of one name apart by their units', async () => {
    const source = `Year,Price,Price\n,(USD),(EUR)\n${data}`;
    expect(await values(source, 'Price (EUR)')).toEqual([9, 10, 12]);
    await expect(values(source, 'Price')).rejects.toThrow(/Choose among "Price \(USD\)" and "Price \(EUR\)"/);
    await expect(values(`Year,Price (USD),x\n${data}`, 'Price (EUR)')).rejects.toThrow(/no column/);
  });

  it('has its unit above a single column too', async () => {
    expect(valuesIn(await read('price\n(USD)\n3\n4'))).toEqual([3, 4]);
  });
});

describe('tables shaped like those of', () => {
  it("the EIA, with years' totals and footnotes", async () => {
    const review =
      'Table 9.1\n,Price,Cost\n,(Dollars),(Dollars)\n2021 Average,65,W\n2022 January,3,W\n2022 February,R 4,8\n2022 March,5,--\n\nR=Revised.';
    expect(await values(review, 'Price')).toEqual([3, 4, 5]);
    expect(await values('MSN,YYYYMM,Value\nA,202111,3\nA,202112,4\nA,202113,7\nA,202201,5', 'Value')).toEqual([
      3, 4, 5,
    ]);
  });

  it('the World Bank, with a column for each year', async () => {
    const source = [
      '"Data Source","World Development Indicators",\n\n"Last Updated Date","2024-06-28",\n',
      '"Country Name","Country Code","Indicator Name","1960","1961","1962","1963",',
      '"Aruba","ABW","Pump price","","","1.2","1.3",',
      '"Korea, Rep.","KOR","Pump price","..","3","4","5",',
    ].join('\n');
    expect(await values(source, 'Korea, Rep.', { wide: true })).toEqual([3, 4, 5]);
    expect(await values(source, '1963')).toEqual([1.3, 5]);
    await expect(values(source, 'Korea, Rep.')).rejects.toThrow(/--wide/);
  });

  it('Eurostat, with flags in the cells or beside them', async () => {
    const text = 'unit,geo\\TIME_PERIOD\t2019-S1 \t2019-S2 \t2020-S1 \t2020-S2 \nKWH,DE\t3 \t: z\t4 bep\t5.0 p\n';
    expect(valuesIn(await read(text, { wide: true }))).toEqual([3, 4, 5]);
    const sheets = workbook({
      Summary: [['Electricity prices']],
      'Sheet 1': [
        ['Dataset:', 'Electricity prices'],
        ['TIME', '2019', null, '2020', null, '2021'],
        ['GEO (Labels)'],
        ['Belgium', 1, null, ':', null, 2],
        ['Germany', 3, null, 4, 'p', 5],
        [],
        ['Special value'],
        [':', 'not available'],
        ['p', 'provisional'],
      ],
    });
    expect(await values(sheets, 'Germany', { wide: true })).toEqual([3, 4, 5]);
  });

  it('any office, with series stacked or a closing total', async () => {
    const stacked = await read('geo,TIME_PERIOD,OBS_VALUE\nDE,2020-S1,3\nFR,2020-S1,4');
    expect(valuesIn(stacked)).toEqual([3, 4]);
    expect(stacked.notes).toContainEqual(expect.stringMatching(/several series/));
    expect(await values('month,sold\nJan,3\nFeb,4\nTotal,7', 'sold')).toEqual([3, 4]);
    expect(await values('firm,sold\nTotal,7\nShell,4', 'sold')).toEqual([7, 4]);
  });
});

describe('the columns of a fit', () => {
  const TABLE = 'price,Real price (USD),price2,cpi,tax,q,a-b\n10,5,7,2,0.5,9,1\n12,4,8,3,0.25,8,2';
  const series = async (columns, source = TABLE, options) =>
    seriesIn(await read(source, options), { price: 'price', quantity: 'q', ...columns });
  const withControl = (cells) => `price,q,z\n${cells.map((cell, i) => `${i + 1},${20 - i},${cell}`).join('\n')}`;

  it.each([
    ['price/cpi', [5, 4]],
    ['price*(1 + tax)', [15, 15]],
    ['price^2', [100, 144]],
    ['a-b', [1, 2]],
    ['real price(usd)', [5, 4]],
    ['real-price', [5, 4]],
    ['Real price*CPI', [10, 12]],
    ['real_price + [a-b]', [6, 6]],
    ['1e1*[Real price (USD)]', [50, 40]],
  ])('take %j', async (price, expected) => expect((await series({ price })).price.values).toEqual(expected));

  it.each([
    ['price/cpj', /neither a column nor a formula.*Did you mean "cpi"/],
    ['price(1 + tax)', /"price" is not a function/],
    ['price (1 - tax)', /"price" is not a function/],
    ['Real price (USD)/cpi', /in square brackets/],
    ['price*(1 + tax', /never closed/],
    ['price/(cpi - 3)', /Line 3: .* no finite value where "price" is 12 and "cpi" is 3/],
    ['1 + 2', /names no column/],
  ])('refuse %j', (price, message) => expect(series({ price })).rejects.toThrow(message));

  it('leave out a row with a gap in any column of a formula', async () => {
    expect((await series({ price: 'price/z' }, withControl([1, ':', 3]))).lines).toEqual([2, 4]);
  });

  it('warn of formulas that spoil the elasticity', async () => {
    expect((await series({ price: 'log(price)', controls: ['price^2', 'log(cpi)'] })).warnings).toEqual([
      expect.stringMatching(/"log\(price\)" is a logarithm/),
      expect.stringMatching(/"price\^2" moves with the price/),
    ]);
  });

  it.each([
    [['secret', 'secret', 'secret', 'secret', 57, 79]],
    [['secret', 'later', 'secret', 'later', 'later', 57]],
    [['secret', 'later', 'never', 'soon', 57.4]],
    [['1.2k', '3.4k', '5.6k']],
  ])('never make dummies of %j unasked', async (cells) => {
    await expect(series({ controls: ['z'] }, withControl(cells))).rejects.toThrow(
      /Line 2, column "z".*--missing.*--category/,
    );
    expect((await series({ categories: ['z'] }, withControl(cells))).controls[0].levels).toHaveLength(
      new Set(cells).size,
    );
  });

  it('keep letters that mark a gap only among numbers', async () => {
    const { controls } = await series({ controls: ['z'] }, withControl(['W', 'E', 'w', 'E.']));
    expect(controls).toEqual([{ name: 'z', levels: ['e', 'w'], codes: [1, 0, 1, 0] }]);
  });

  it.each([
    [[1, 1, 2, 2, 12, 12], 1],
    [[0, 1, 0, 1, 0, 1], 0],
    [[51, 62, 48, 77, 51, 60], 0],
    [[1.5, 1.5, 2, 2, 12, 12], 0],
  ])('note whether %j looks like codes', async (cells, count) => {
    const { warnings } = await series({ controls: ['z'] }, withControl(cells));
    expect(warnings.filter((warning) => warning.includes('--category'))).toHaveLength(count);
  });
});
