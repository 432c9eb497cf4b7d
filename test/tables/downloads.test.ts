import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fitDemand, solve, withFittedDemand } from '../../src-core';
import { previewImport } from '../../src-core/jobs/imports';
import { fitBlocks } from '../../src-core/report/studies/data';
import { followDecimalMark } from '../../src-core/support/notation';
import { formulaInColumns } from '../../src-core/tables/columns';
import { seriesIn } from '../../src-core/tables/series';
import { DataTable } from '../../src-core/tables/table';
import { dateText } from '../../src-core/tables/workbook/formats';
import { asCsv, simulatedDays } from '../support/series';
import { expectNear, follower, leader, linear, market, normal } from '../support/scenarios';
import { twoMarkets } from '../support/two-markets';
import { date, formula, workbook } from '../support/workbook';

const base = (extra = {}) =>
  market(linear('load', 1), [leader('L', 10)], { shocks: [normal('load', 100, 1)], ...extra });
const PURPOSES = {
  firms: { type: 'firms' },
  states: { type: 'states', choices: [], label: 'hours' },
  shock: { type: 'shock', index: 0 },
  routes: { type: 'routes', reading: {} },
  markets: { type: 'markets' },
  calibrate: { type: 'calibrate', price: 40, elasticity: 2, total: '', form: 'linear' },
  fit: { type: 'fit', form: 'linear', columns: { price: 'p', quantity: 'q' } },
};
async function read(type, source, { scenario, purpose, formulas, ...options } = {}) {
  const preview = await previewImport({
    source,
    options,
    formulas,
    purpose: { ...PURPOSES[type], ...purpose },
    scenario: scenario ?? (['routes', 'markets'].includes(type) ? twoMarkets() : base()),
  });
  return { ...preview, ...preview.scenario, notes: preview.notes.join('\n') };
}
const namesOf = (rows) => rows.map(({ name }) => name);
const valuesOf = ({ shocks }) => Object.fromEntries(shocks.map(({ name, values }) => [name, values]));

describe('gaps in a table of states', () => {
  const HOURS = 'load,old,wind\n60,1,5\n70,-,6\n,3,7\n90,-,8';

  it('cost a row only in a column that is used', async () => {
    const preview = await read('states', HOURS);
    expect(valuesOf(preview)).toEqual({ load: [60, 70, 90], wind: [5, 6, 8] });
    expect([preview.uses[1].role, preview.notes]).toEqual(['unused', expect.stringContaining('"old" (2 gaps)')]);
  });

  it('or in one that the user asks for', async () => {
    const purpose = { choices: [['old', { role: 'shock', name: '' }]] };
    expect(valuesOf(await read('states', HOURS, { purpose }))).toEqual({ load: [60], old: [1], wind: [5] });
  });

  it('leave the fullest column while no formula uses any', async () => {
    const scenario = market(linear(100, 1), [leader('L', 10)]);
    expect(valuesOf(await read('states', 'a,b\n1,5\n,6\n,7\nNA,NA', { scenario }))).toEqual({ b: [5, 6, 7] });
  });
});

describe('rows with a start and an end', () => {
  const weightsOf = async (header, rows, type = 'states') => {
    const source = [`${header};load`, ...rows.map((row, k) => `${row};${100 + 7 * k}`)].join('\n');
    const { shocks, error, notes } = await read(type, source, type === 'shock' ? { columns: { values: 'load' } } : {});
    const least = Math.min(...(shocks?.[0].probabilities ?? []));
    return { error, notes, weights: shocks?.[0].probabilities?.map((one) => Number((one / least).toFixed(6))) };
  };

  it.each([
    ['Time', ['07.05.2023 23:00 - 08.05.2023 00:00', '08.05.2023 00:00 - 08.05.2023 00:15'], [4, 1]],
    [
      'MTU',
      ['01/02/2023 23:00:00 - 02/02/2023 00:00:00', '02/02/2023 00:00:00 (CET) - 02/02/2023 00:30:00 (CET)'],
      [2, 1],
    ],
    ['MTU', ['02/01/2023 23:00 - 02/02/2023 00:00', '02/02/2023 00:00 - 02/02/2023 00:30'], [2, 1]],
    ['Block', ['06:00-22:00', '22:00-06:00'], [2, 1]],
    ['Block', ['00:00–05:59', '06:00–23:59'], [1, 3]],
    ['Period', ['2024-03-31T00:00+01:00/2024-03-31T03:00+02:00', '2024-03-31T01:00Z/2024-03-31T02:00Z'], [2, 1]],
    [
      'Start date;End date',
      ['Jan 1, 2024 11:00 PM;Jan 2, 2024 12:00 AM', 'Jan 2, 2024 12:00 AM;Jan 2, 2024 12:15 AM'],
      [4, 1],
    ],
    ['Datum;Anfang;Ende', ['01.01.2023;23:00;00:00', '02.01.2023;00:00;00:15'], [4, 1]],
    ['valid_from;valid_to', ['2023-01-01;2023-01-10', '2023-01-11;2023-01-15'], [2, 1]],
    ['From;To', ['2023-01-01;2023-01-11', '2023-01-11;2023-01-16'], [2, 1]],
    ['Start hour;End hour', ['0;6', '6;24'], [1, 3]],
    ['Start hour;End hour', ['1;6', '7;24'], [1, 3]],
  ])('are weighed by their lengths under %s: %j', async (header, rows, weights) => {
    for (const type of ['states', 'shock'])
      expect(await weightsOf(header, rows, type)).toMatchObject({
        weights,
        notes: expect.stringContaining('by its length'),
      });
  });

  it.each([
    ['Time', ['2023-01-01 00:00', '2023-01-01 01:00', '2023-01-01 01:15']],
    ['Time', ['2023-01-01T00:00-05:00', '2023-01-01T01:00-05:00', '2023-01-01T02:00-05:00']],
    ['UTC;Local', ['2023-01-01 00:00;2023-01-01 01:00', '2023-07-01 00:00;2023-07-01 02:00']],
    ['Start;End;weight', ['00:00;06:00;1', '06:00;24:00;1']],
    ['Datum von;Datum bis', ['26.03.2023 01:30;26.03.2023 01:45', '26.03.2023 01:45;26.03.2023 03:00']],
    ['Datum;Anfang;Ende', ['29.10.2023;02:30;02:45', '29.10.2023;02:45;02:00', '29.10.2023;02:00;02:15']],
  ])('stay equally likely under %s: %j', async (header, rows) => {
    expect(await weightsOf(header, rows)).toMatchObject({ weights: undefined, error: undefined });
  });

  it('are equally likely if the user says so', async () => {
    const { shocks, hasLengths } = await read('states', 'Start,End,load\n00:00,06:00,1\n06:00,24:00,2', {
      equallyLikely: true,
    });
    expect([shocks[0].distribution, hasLengths]).toEqual(['empirical', true]);
  });

  it('get a note where single stamps are unevenly spaced', async () => {
    const rows = ['00:00', '01:00', '02:00', '02:15', '02:30'].map((time) => `2023-01-01 ${time}`);
    expect((await weightsOf('Time', rows)).notes).toContain('60 and 15 minutes apart');
  });

  it.each([
    [['01/01/2023;01/02/2023', '01/02/2023;01/03/2023'], 'day or the month first'],
    [['2023-01-01 00:00;2023-01-01 01:00', '2023-01-01 01:00;'], 'Line 3, column "Start": The start or the end'],
    [['2023-01-01 00:00;2023-01-01 01:00', '2023-01-01 03:00;2023-01-01 01:00'], 'does not end after it starts'],
  ])('are refused as %j', async (rows, words) => {
    expect((await weightsOf('Start;End', rows)).error).toContain(words);
  });
});

describe('a stacked table', () => {
  const ZONES = [
    'Time Stamp,Name,PTID,Load',
    ...['00:00', '01:00', '01:00', '02:00', '03:00', '04:00', '05:00', '06:00', '07:00', '08:00', '09:00'].flatMap(
      (time, k) => [`11/05/2023 ${time},City,61,${500 + k}`, `11/05/2023 ${time},Hills,62,${90 + k}`],
    ),
  ].join('\n');
  const from = (first) => Array.from({ length: 11 }, (_, k) => first + k);
  const columns = { values: 'Load' };
  const PANEL = [
    'firm,year,mc,quantity',
    ...[1983, 1984].flatMap((year) => ['A', 'B'].map((name) => `${name},${year},${year - 1980},9`)),
  ].join('\n');

  it.each([
    ['states', ZONES, {}, 'Name'],
    ['shock', ZONES, { columns }, 'Name'],
    ['firms', PANEL, {}, 'year'],
    ['calibrate', PANEL, {}, 'year'],
    ['routes', 'from,to,year,cost\nNorth,South,1,1\nSouth,North,1,1\nNorth,South,2,3\nSouth,North,2,3', {}, 'year'],
    ['markets', 'name,year,intercept,slope\nNorth,1,9,1\nSouth,1,9,1\nNorth,2,8,1\nSouth,2,8,1', {}, 'year'],
    ['fit', 'year,state,p,q\n1,NY,1,9\n2,NY,2,7\n3,NY,3,6\n1,NJ,1.5,5\n2,NJ,2.5,3\n3,NJ,4,2', {}, 'state'],
  ])('is noticed as %s', async (type, source, options, stackedBy) => {
    expect(await read(type, source, options)).toMatchObject({
      stackedBy,
      notes: expect.stringContaining(`--where "${stackedBy}=`),
    });
  });

  it.each([
    ['states', 'Date,Hour,load\n2023-01-01,1,5\n2023-01-01,2,6\n2023-01-02,1,5\n2023-01-02,2,7'],
    ['firms', 'name,year,mc\nDrax,1974,1\nDrax,1986,1\nPeak,1968,3\nPeak,1970,3'],
  ])('is not seen where there is none, as %s', async (type, source) => {
    expect((await read(type, source)).stackedBy).toBeUndefined();
  });

  it('is filtered, by any of the values for a column and by all columns', async () => {
    const kept = (where) => read('shock', ZONES, { columns, where });
    expect(valuesOf(await kept([['name', ['hills']]])).load).toEqual(from(90));
    expect(
      valuesOf(
        await kept([
          ['PTID', ['61.0']],
          ['Load', ['500']],
          ['load', ['91', '502']],
        ]),
      ).load,
    ).toEqual([500, 502]);
    expect((await kept([['Name', ['City', 'Hils']]])).notes).toContain('Did you mean "Hills"');
    await expect(kept([['Name', ['Sea']]])).rejects.toThrow('It has "City" and "Hills"');
    await expect(
      kept([
        ['Name', ['City']],
        ['PTID', ['62']],
      ]),
    ).rejects.toThrow('no row where');
    const firms = await read('firms', PANEL, { where: [['year', ['1984']]] });
    expect([firms.firms.map(({ cost }) => cost.marginal), firms.stackedBy]).toEqual([[4, 4], undefined]);
  });

  it('is filtered before it is turned, and keeps the decimal mark of the rows that go', async () => {
    const wide = 'Country;Series;2020;2021;2022\nA;load;1,100;2,200;3,300\nB;load;4,5;5;6';
    expect(valuesOf(await read('shock', wide, { wide: true, where: [['Country', ['A']]] })).load).toEqual([
      1.1, 2.2, 3.3,
    ]);
  });

  it('gives a shock for each zone, with the hour that comes twice', async () => {
    const scenario = market(linear('load_city + load_hills', 1), [leader('L', 10)]);
    const preview = await read('states', ZONES, { scenario, unstack: 'Name' });
    expect([valuesOf(preview), preview.stackedBy]).toEqual([{ load_city: from(500), load_hills: from(90) }, undefined]);
    expectNear(solve(preview.scenario).variables.L, (505 + 95 - 10) / 2);
  });

  it('matches the zones by time, and not by position', async () => {
    const scenario = market(linear('x_a + x_b', 1), [leader('L', 10)]);
    const source = 'year,zone,x\n2001,a,1\n2002,a,2\n2003,a,3\n2003,b,30\n2001,b,10';
    expect(valuesOf(await read('states', source, { scenario, unstack: 'zone' }))).toEqual({
      x_a: [1, 3],
      x_b: [10, 30],
    });
  });
});

describe('a field from a formula', () => {
  const PLANTS =
    'name,capacity,Fuel $/MMBtu,heat_rate,Carbon (t/MWh),Outage (%),cost\nA,300,2,9000,0.5,10,-4\nB,100*load,3,7000,0.25,20,5';
  const scenario = base({ parameters: { carbon: 60 } });
  const costs = async (marginal) => {
    const { firms, error } = await read('firms', PLANTS, { scenario, columns: { marginal } });
    return error ?? firms.map(({ cost }) => cost.marginal);
  };

  it.each([
    ['[Fuel $/MMBtu]*heat rate/1000 + 0.1', [18.1, 21.1]],
    ['Fuel $/MMBtu', [2, 3]],
    ['Carbon', [0.5, 0.25]],
    ['Carbon [t/MWh]', [0.5, 0.25]],
    ['cost*(1 + 1)', [-8, 10]],
    ['(cost + 8)/heat_rate*63000', [28, 117]],
    ['cost^2 + carbon*[Carbon (t/MWh)]', ['(-4)^2 + carbon*0.5', '5^2 + carbon*0.25']],
  ])('reads %s', async (text, expected) => expect(await costs(text)).toEqual(expected));

  it.each([
    ['cost +- 2', '±'],
    ['cost (EUR)', 'neither a column nor a formula'],
    ['cost*heatrat', 'Did you mean "heat_rate"'],
    ['2019', 'no column "2019"'],
    ['log(cost)', 'Line 2: "log(cost)" has no finite value where "cost" is -4'],
  ])('refuses %s', async (text, words) => expect(await costs(text)).toContain(words));

  it('is typed with the decimal comma, which leaves a header in brackets alone', () => {
    followDecimalMark(() => 'comma');
    onTestFinished(() => followDecimalMark(() => 'point'));
    expect(formulaInColumns('min(0,5*[Price 1,5 [EUR]]; 30,5)')).toBe('min(0.5*[Price 1,5 [EUR]], 30.5)');
  });

  it('leaves the columns that it names to their own fields, and takes formulas from their cells', async () => {
    const columns = { marginal: '(cost + 8)/capacity*300' };
    const own = await read('firms', PLANTS, { columns });
    expect(own.firms).toMatchObject([{ capacity: 300, cost: { marginal: 4 } }, { capacity: '100*load' }]);
    const { firms, notes } = await read('firms', PLANTS, {
      columns: { marginal: 'cost', capacity: 'capacity*(1 - [Outage (%)]/100)' },
    });
    expect(firms.map(({ capacity }) => capacity)).toEqual([270, '(100*load)*(1 - 20/100)']);
    expect(notes).not.toMatch(/Not used.*Outage/);
  });

  it('gives shocks, and the costs of a list or a matrix of distances', async () => {
    const source = 'gross,wind\n100,30\n120,NA\n90,10';
    expect(valuesOf(await read('shock', source, { columns: { values: 'gross - wind' } }))).toEqual({ load: [70, 80] });
    const purpose = { choices: [['gross - wind', { role: 'shock', name: 'load' }]] };
    const states = await read('states', source, { purpose, formulas: ['gross - wind'] });
    expect([valuesOf(states).load, states.rows[0].cells]).toEqual([
      [70, 80],
      ['100', '30', '70'],
    ]);
    for (const [table, cost] of [
      ['from,to,km\nNorth,North,30\nNorth,South,200', 'km/20'],
      ['km,North,South\nNorth,0,200', 'cell/20'],
    ])
      expect((await read('routes', table, { columns: { cost } })).routes).toEqual([
        { from: 'North', to: 'South', cost: 10 },
      ]);
  });
});

describe('lists of plants and lines', () => {
  it.each(['p_nom', 's_nom', 'PMax', 'PMax MW', 'capacity_mw', 'Net capacity (MW)'])(
    'have a limit under %s',
    async (header) => {
      expect((await read('firms', `name,mc,${header}\nA,1,50`)).firms[0].capacity).toBe(50);
      expect((await read('routes', `bus0,bus1,${header}\nNorth,South,50`)).routes[0].capacity).toBe(50);
    },
  );

  it('say so when they have none', async () => {
    expect((await read('firms', 'name,mc,Size,capacity factor\nA,1,50,0.3')).notes).toContain('no firm has a limit');
    expect((await read('routes', 'from,to\nNorth,South')).notes).toMatch(/every route is free[^]*no route has a limit/);
  });

  it.each(['From Bus,To Bus', 'node_from,node_to', 'fromZone,toZone', 'F_BUS,T_BUS'])(
    'have their ends under %s',
    async (ends) => {
      expect((await read('routes', `Line,${ends},Length\nL1,11,12,50`)).routes).toEqual([{ from: '11', to: '12' }]);
    },
  );

  it('know a bus with a decimal point, and make no route free for a gap in its length', async () => {
    const lines = (last) => read('routes', `from,to,km\n11,12,40\n12.0,13,${last}`, { columns: { cost: 'km/20' } });
    expect((await lines(60)).routes[1]).toEqual({ from: '12', to: '13', cost: 3 });
    expect((await lines('')).error).toMatch(/Line 3.* has a gap/);
  });

  it('are no matrix unless a header is a place, or the user says so', async () => {
    const source = 'Line,Bus A,Bus B\nL1,11,12';
    expect((await read('routes', source)).error).toContain('No column is headed by a place');
    expect((await read('routes', source, { purpose: { reading: { isMatrix: true } } })).routes).toHaveLength(2);
  });

  it('point out a place that is misspelt both ways', async () => {
    const purpose = { reading: { bothWays: true } };
    const { scenario, notes } = await read('routes', 'from,to,cost\nNorth,South,9\nField,North,1\nNorth,Suoth,1', {
      purpose,
    });
    expect(notes).toContain('Did you mean "South"');
    expect(solve(scenario).warnings.join(' ')).toMatch(/"Suoth" is not a market.* Did you mean "South"/);
  });

  it.each([
    'Total market,100',
    'Gesamt,100',
    'Market total (Mt),140',
    'Total Germany,100',
    'Average,33.3',
    'Total,100\nMittelwert,33',
  ])('leave out %j', async (rows) => {
    const { firms, notes } = await read('calibrate', `Firm,Quantity\nA,40\nB,25\nC,35\n${rows}`);
    expect([namesOf(firms), notes]).toEqual([['A', 'B', 'C'], expect.stringContaining('left out')]);
  });

  it.each(['Total', 'Total Energies', 'Average'])('keep a firm called %s, with a note', async (name) => {
    const { firms, notes } = await read('firms', `Firm,mc\nA,40\n${name},30\nC,35`);
    expect([namesOf(firms), notes]).toEqual([['A', name, 'C'], expect.stringContaining('read as a firm')]);
  });

  it("make all of a leader's plants lead, and refuse what no market allows", async () => {
    const plants = (rows) => read('firms', `name,owner,role,count,mc\nA,X,leader,,1\n${rows}`);
    const { scenario } = await plants('B,X,,,2\nC,,,,3');
    expect([scenario.firms.map(({ role }) => role), solve(scenario).status]).toEqual([
      ['leader', 'leader', 'follower'],
      'solved',
    ]);
    expect((await plants('B,X,follower,,2')).error).toMatch(/Line 3, column "role": This belongs to the owner/);
    expect((await plants('B,X,,3,2')).error).toMatch(/Line 3, column "count"/);
  });
});

describe('importing again', () => {
  const risk = { measure: 'variance', aversion: 0.01 };
  const firms = [
    { ...leader('A', 10), owner: 'X', risk, capacityCost: 5 },
    { ...follower('B', 10), conduct: 0.5 },
  ];
  const scenario = base({ firms, timing: 'capacity-first' });

  it('keeps attitudes to risk and capacity costs, and says what else is gone', async () => {
    const again = await read('firms', 'name,owner,role,mc\nNew,X,leader,3\na,X,leader,4\nB,,,5', { scenario });
    expect(again.firms.map((firm) => [firm.risk, firm.capacityCost])).toEqual([
      [risk, undefined],
      [risk, 5],
      [undefined, undefined],
    ]);
    expect(solve(again.scenario).status).toBe('solved');
    const bare = await read('firms', 'name,mc\nA,4\nB,5', { scenario });
    expect([bare.firms[0].risk, bare.notes]).toEqual([
      risk,
      expect.stringMatching(/leader is gone from "A"[^]*conduct is gone from "B"/),
    ]);
  });

  it('lets an empty column clear them', async () => {
    const [firm] = (await read('firms', 'name,owner,mc,risk,capacity cost\nA,X,4,,', { scenario })).firms;
    expect([firm.risk, firm.capacityCost]).toEqual([undefined, undefined]);
  });

  it('takes the note on a calibration away with the demand or the firms', async () => {
    const sentence =
      'Calibrated to a price of 40.5, a total output of 1,000 and an elasticity of 0.8, which the known margins imply.';
    const calibrated = base({ notes: `${sentence} Source: our survey.` });
    expect((await read('firms', 'name,mc\nA,4', { scenario: calibrated })).scenario.notes).toBe('Source: our survey.');
    const series = seriesIn(await DataTable.read('p,q\n1,9\n2,7\n3,6', []), { price: 'p', quantity: 'q' });
    expect(withFittedDemand(base({ notes: sentence }), fitDemand(series, 'linear')).notes ?? '').toBe('');
  });
});

it('calls instruments weak only when they are', async () => {
  const table = await DataTable.read(asCsv(simulatedDays(200)), []);
  const fit = fitDemand(seriesIn(table, { price: 'price', quantity: 'sold', instruments: ['fuel'] }), 'isoelastic');
  const says = (firstStageF) => JSON.stringify(fitBlocks({ ...fit, firstStageF })[0]).includes('weak');
  expect([says(596), says(4)]).toEqual([false, true]);
});

describe('a workbook from another writer', () => {
  const cellsOf = async (bytes) => (await DataTable.read(bytes, ['name', 'mc'])).rows.map(({ cells }) => cells);
  const sheet = (name) =>
    workbook({
      Firms: [
        ['name', 'mc'],
        [name, 4],
      ],
    });
  const repacked = (bytes, change) => {
    const parts = Object.entries(unzipSync(bytes)).map(([path, content]) => [path, strFromU8(content)]);
    return zipSync(Object.fromEntries(change(parts).map(([path, text]) => [path, strToU8(text)])));
  };

  it('has its main part wherever the package says, with targets relative to that', async () => {
    const moved = {
      'xl/workbook.xml': 'book/main.xml',
      'xl/_rels/workbook.xml.rels': 'book/_rels/main.xml.rels',
      'xl/sheet1.xml': 'xl/sheet 1.xml',
    };
    const bytes = repacked(sheet('A'), (parts) => [
      [
        '_rels/.rels',
        '<Relationships><Relationship Type="x/officeDocument" Target="./book/main.xml"/></Relationships>',
      ],
      ...parts.map(([path, text]) => [
        moved[path] ?? path,
        text.replaceAll('Target="', 'Target="../xl/').replace('sheet1.xml', 'sheet%201.xml'),
      ]),
    ]);
    expect(await cellsOf(bytes)).toEqual([['A', 4]]);
  });

  it.each([
    ['<mc:Choice Requires="x"><t>New</t></mc:Choice><mc:Fallback><t>Old</t></mc:Fallback>', 'Old'],
    ['<mc:Choice Requires="x"><t>New</t></mc:Choice><mc:Choice Requires="y"><t>Newer</t></mc:Choice>', 'New'],
  ])('has one branch of %s', async (branches, name) => {
    const cell = {
      attributes: 't="inlineStr"',
      xml: `<is><mc:AlternateContent xmlns:mc="m">${branches}</mc:AlternateContent></is>`,
    };
    expect(await cellsOf(sheet(cell))).toEqual([[name, 4]]);
  });

  it('has any character, in text and in the value of a formula', async () => {
    expect(await cellsOf(sheet('&#x20BB7;&#128738;&amp;lt;'))).toEqual([['𠮷🛢&lt;', 4]]);
    expect(await cellsOf(sheet(formula('A1', 'A_x000D_')))).toEqual([['A', 4]]);
    expect(await cellsOf(sheet('_x005F_x000D_'))).toEqual([['_x000D_', 4]]);
  });

  it('has times of day without a date, and no time zone', async () => {
    const timed = (code, days) =>
      repacked(sheet(date(days)), (parts) => parts.map(([path, text]) => [path, text.replace('yyyy\\-mm', code)]));
    const shown = async (code, days) => (await cellsOf(timed(code, days)))[0][0];
    expect([await shown('hh:mm', 0), await shown('h:mm AM/PM', 0.53125), await shown('[h]:mm', 1.5)]).toEqual([
      '00:00',
      '12:45',
      '36:00',
    ]);
    expect([45292, 45292.53125, 45292 + 1 / 86400].map((days) => dateText(days, false))).toEqual([
      '2024-01-01',
      '2024-01-01 12:45',
      '2024-01-01 00:00:01',
    ]);
  });
});
