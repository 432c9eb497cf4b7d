import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../src-core';
import { FIRM_FIELDS, headersFor, OBSERVED_FIELDS } from '../../src-core/tables/fields';
import { firmsIn } from '../../src-core/tables/firms';
import { observedIn } from '../../src-core/tables/observed';
import { readingsOf } from '../../src-core/tables/numbers';
import { seriesIn } from '../../src-core/tables/series';
import { valuesIn as valuesWithRows } from '../../src-core/tables/values';
import { DataTable } from '../../src-core/tables/table';
import { runs } from '../support/scenarios';
import { workbook } from '../support/workbook';

const valuesIn = (table) => valuesWithRows(table).values;
const firmTable = (source, options) => DataTable.read(source, headersFor(FIRM_FIELDS), options);
const firms = async (source, options, names) => firmsIn(await firmTable(source, options), names);
const observed = async (source, total) => observedIn(await DataTable.read(source, headersFor(OBSERVED_FIELDS)), total);

const CLEAN = 'name,role,marginal cost,capacity\nÉnergie €,leader,9.5,1800\nAlder,follower,8.6,\n';
const FIRMS = [
  { name: 'Énergie €', role: 'leader', cost: { form: 'linear', marginal: 9.5 }, capacity: 1800 },
  { name: 'Alder', role: 'follower', cost: { form: 'linear', marginal: 8.6 } },
];

describe('a list of firms, as people save it', () => {
  it.each([
    ['clean', Buffer.from(CLEAN)],
    ['with a byte-order mark and Windows line ends', Buffer.from(`\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`)],
    ['as UTF-16 with tabs', Buffer.from(`\uFEFF${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['as Windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')],
    ['with decomposed accents', CLEAN.normalize('NFD')],
    [
      'with semicolons and decimal commas',
      'name;role;marginal cost;capacity\nÉnergie €;leader;9,5 €;1.800\nAlder;follower;8,60 €;NA',
    ],
    ["with Excel's sep line", 'sep=;\nname;role;marginal cost;capacity\nÉnergie €;leader;9,5;1 800\nAlder;;8,6;-'],
    [
      'with currency and thousands',
      'name,role,marginal cost,capacity\nÉnergie €,leader,$9.50,"1,800"\nAlder,follower,$8.60,n/a',
    ],
    [
      'with spaces after commas',
      'name, role, marginal cost, capacity\n"Énergie €", "leader", 9.5, "1,800"\nAlder, follower, 8.6, ',
    ],
    [
      'with other headers in another order',
      'CAPACITY (MW),Firm,Marginal_Cost,Role,Remarks\n1800,Énergie €,9.5,Leader,big\n,Alder,8.6,FOLLOWER,',
    ],
    [
      'with a title, empty rows and a source',
      `Costs, by firm,,\n,,,\n\n${CLEAN.replace('\nAlder', '\n,,,\nAlder')}\nSource: annual reports,,,`,
    ],
    ['with a total', `${CLEAN}Total,,,1800`],
    [
      'as a workbook',
      workbook({
        Firms: [
          ['Costs'],
          [],
          ['name', 'role', 'marginal cost', 'capacity'],
          ['Énergie €', 'leader', 9.5, 1800],
          ['Alder', null, '8.6', null],
        ],
      }),
    ],
  ])('%s', async (_, source) => expect(await firms(source)).toEqual(FIRMS));

  it('reads slopes, owners, counts and formulas', async () => {
    expect(await firms('name,mc,slope,owner,count\nA,2*gas,0.5,NA,3\nNA,4,0,O,', {}, ['gas'])).toEqual([
      { name: 'A', role: 'follower', cost: { form: 'quadratic', marginal: '2*gas', slope: 0.5 }, count: 3 },
      { name: 'NA', role: 'follower', owner: 'O', cost: { form: 'linear', marginal: 4 } },
    ]);
  });

  it.each(['marginal', 'marginal cost', 'MC', 'Marginal_Cost ($/MWh)', 'unit cost'])(
    'maps a column to %j',
    async (field) => {
      expect((await firms('name,usd\nA,3', { columns: { [field]: 'usd' } }))[0].cost.marginal).toBe(3);
    },
  );

  it('numbers repeated names, around those of other rows and of owners', async () => {
    const table = await firmTable('name,mc,owner\ngas,1,\ngas,2,\ngas 2,3,gas 3\ngas,4,');
    expect(firmsIn(table).map(({ name }) => name)).toEqual(['gas', 'gas 4', 'gas 2', 'gas 5']);
    expect(table.notes).toEqual([
      expect.stringContaining('no firm has a limit'),
      expect.stringMatching(/numbered: "gas 4" \(line 3\) and "gas 5"/),
    ]);
  });

  it('takes a repeated company beside its plants as their owner, however it is spelt', async () => {
    expect(await firms('Company,Plant,mc\nAcme Inc,North,1\nAcme Inc,South,2\nACME inc.,West,3')).toMatchObject(
      ['North', 'South', 'West'].map((name) => ({ name, owner: 'Acme Inc' })),
    );
  });

  it('says that a capacity with a mark for a gap is no limit', async () => {
    const table = await firmTable('name,mc,capacity\nA,1,W\nB,2,Not Available\nC,3,\nD,4,9');
    expect(firmsIn(table).map(({ capacity }) => capacity)).toEqual([undefined, undefined, undefined, 9]);
    expect(table.notes[0]).toMatch(/no limit: line 2 and 3\./);
  });

  it('does not take a first firm with a formula, or a last one left unfinished, for a part of the frame', async () => {
    expect(await firms('name,mc\nA,t\nB,2\n\nc,t/2', {}, ['t'])).toHaveLength(3);
    await expect(firms('name,mc\nA,1\nB,2\nC,')).rejects.toThrow(/Line 4.*missing/);
  });

  it('says what it leaves out', async () => {
    const table = await firmTable(
      workbook({ One: [['A title'], ['name', 'mc', 'colour'], ['A', 1, 'red']], Two: [['x']] }),
    );
    firmsIn(table);
    expect(table.notes).toEqual([
      expect.stringMatching(/"One" was read, and not "Two"/),
      expect.stringMatching(/line 1\./),
      expect.stringMatching(/Not used.*"colour"/),
      expect.stringContaining('no firm has a limit'),
    ]);
  });

  it('asks about 1,286 when nothing settles it, and takes the answer', async () => {
    const source = 'name;mc;capacity\nA;9;1,286';
    await expect(firms(source)).rejects.toThrow(/Line 2, column "capacity": "1,286" could be 1286 or 1.286.*--decimal/);
    expect((await firms(source, { decimal: 'point' }))[0].capacity).toBe(1286);
    expect((await firms(source, { decimal: 'comma' }))[0].capacity).toBe(1.286);
  });

  it('maps columns on request', async () => {
    expect(
      await firms('who,unit price,cap\nA,3,7', { columns: { name: 'who', marginal: 'Unit price', capacity: '' } }),
    ).toEqual([{ name: 'A', role: 'follower', cost: { form: 'linear', marginal: 3 } }]);
  });

  it.each([
    ['name,mc,capacty\nA,1,2', /Is the column "capacty" the capacity/],
    ['name,price\nA,1', /no "marginal" column/],
    ['name,mc,mc\nA,1,2', /Several columns/],
    ['name,mc\nA,9,5\nB,1', /Line 2 has more cells/],
    ['name,mc\nA,1\n\nB,ten', /Line 4, column "mc": "ten" is not a number/],
    ['name,mc\nA,NA', /marginal cost is missing/],
    ['name,mc\nA,1\nSubtotal,1\nB,2\nSubtotal,2', /Line 5.*Several rows are totals/],
    ['name,mc,capacity\nA,1,#DIV/0!', /Line 2, column "capacity": The cell holds the error #DIV\/0!/],
    ['name,mc,role\nA,1,leeder', /Did you mean "leader"/],
    ['name,mc\n"A,1\nB,2', /Line 2: a quotation mark/],
    ['name,mc', /no rows/],
    [Buffer.from('name,mc\n\xc3\xe0\xe7\xef\xf0\xee\xec,1', 'latin1'), /Line 2 is neither UTF-8 nor Windows-1252/],
    [Buffer.concat([Buffer.from('name,mc\nÉté,1\nB'), Buffer.from([0xff]), Buffer.from(',2')]), /Line 2 is neither/],
    [Buffer.from('PK\x03\x04 and then nothing'), /not a readable .xlsx/],
    [Buffer.from([0xd0, 0xcf, 0x11, 0xe0]), /old Excel/],
  ])('refuses table %# with its place and cause', (source, message) => expect(firms(source)).rejects.toThrow(message));
});

describe('numbers', () => {
  it.each([
    ['1,234.5', 1234.5, undefined],
    ['1.234,5', undefined, 1234.5],
    ["1'234.5", 1234.5, undefined],
    ['1\u202f234,5', undefined, 1234.5],
    ['12,34,567', 1234567, undefined],
    ['0,286', undefined, 0.286],
    ['1,286', 1286, 1.286],
    ['-1.286', -1.286, -1286],
    ['0.286', 0.286, undefined],
    ['1234.286', 1234.286, undefined],
    ['($12.50)', -12.5, undefined],
    ['−3', -3, -3],
    ['7 %', 0.07, 0.07],
    ['EUR 1,5E+3', undefined, 1500],
    ['1.2.3', undefined, undefined],
    ['12 5', undefined, undefined],
    ['10²', undefined, undefined],
    ['5k', undefined, undefined],
    ['2024-01-02', undefined, undefined],
  ])('%s', (text, point, comma) => expect(readingsOf(text)).toEqual({ point, comma }));

  it('read back as any locale writes them, or are asked about', async () => {
    const amounts = fc.array(
      fc.integer({ min: -1e9, max: 1e9 }).map((k) => k / 1000),
      { minLength: 1, maxLength: 4 },
    );
    const style = fc.constantFrom({}, { style: 'currency', currency: 'EUR' });
    await fc.assert(
      fc.asyncProperty(
        amounts,
        fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'sv-SE'),
        style,
        fc.constantFrom(';', '\t'),
        async (values, locale, options, delimiter) => {
          const format = new Intl.NumberFormat(locale, {
            ...options,
            minimumFractionDigits: 0,
            maximumFractionDigits: 3,
          });
          const text = [['name', 'mc'], ...values.map((value, k) => [`F${k}`, format.format(value)])]
            .map((cells) => cells.join(delimiter))
            .join('\n');
          const read = await firms(text).catch((error) => error.message);
          if (typeof read === 'string') expect(read).toMatch(/could be/);
          else expect(read.map(({ cost }) => cost.marginal)).toEqual(values);
        },
      ),
      runs(400),
    );
  });
});

describe('other tables', () => {
  it.each(['60%\nB,40%', '60\nB,40', '0.6\nB,0.4'])('take shares written as %j', async (shares) => {
    expect((await observed(`name,share\nA,${shares}`, 50)).map(({ quantity }) => quantity)).toEqual([30, 20]);
  });

  it('refuse shares that leave part of the market out', () =>
    expect(observed('name,share\nA,50%\nB,30%')).rejects.toThrow(/add up to 80%/));

  it.each(['shock\n1,5\n-2,25\nNA\n3', '1.5\n-2.25\n3', 'day,shock\nMon,1.5\nTue,-2.25\nWed,3'])(
    'give the values of a shock from %j',
    async (source) => {
      expect(valuesIn(await DataTable.read(source, []))).toEqual([1.5, -2.25, 3]);
    },
  );

  it.each(['about 7', '#DIV/0!', 'inf'])('do not take a first value of %j for the header', async (spoilt) => {
    const table = await DataTable.read(`w\n${spoilt}\n1\n2\n3`, []);
    expect(() => valuesIn(table)).toThrow(/Line 2, column "w"/);
  });

  it('turn text into dummies, and note rows with a gap', async () => {
    const table = await DataTable.read('p,q,day\n1,9,Mon\n2,8,tue\n3,NA,Wed\n4,6,TUE', ['p', 'q']);
    expect(seriesIn(table, { price: 'p', quantity: 'Q', controls: ['day'] })).toMatchObject({
      lines: [2, 3, 5],
      controls: [{ name: 'day', levels: ['mon', 'tue'], codes: [0, 1, 1] }],
    });
    expect(table.notes.join('\n')).toMatch(
      /1 row \(line 4\)[^]*only once.*"mon"[^]*"day" holds text[^]*no value: "NA" \(line 4/,
    );
  });
});

it('meets any damage to a table with a clear error or a list of firms', async () => {
  const samples = [
    Buffer.from(CLEAN),
    Buffer.from(CLEAN, 'utf16le'),
    workbook({
      S: [
        ['name', 'mc'],
        ['A', 1],
      ],
    }),
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;\n\t%-(')))), {
    minLength: 1,
    maxLength: 5,
  });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...samples), edits, async (sample, changes) => {
      const bytes = Uint8Array.from(sample);
      for (const [place, byte] of changes) bytes[place % bytes.length] = byte;
      const read = await firms(bytes).catch((error) => error);
      if (Array.isArray(read))
        expect(read.every(({ name, cost }) => name !== '' && Number.isFinite(cost.marginal))).toBe(true);
      else expect(read, read.stack).toBeInstanceOf(InputError);
    }),
    runs(1000),
  );
});
