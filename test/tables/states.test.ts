import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseScenario, solve } from '../../src-core';
import { previewImport } from '../../src-core/jobs/imports';
import { formatScenario } from '../../src-core/scenario/file';
import { statesUnder, withNewRow, withoutRow, withStates } from '../../src-core/scenario/state-tables';
import { expectNear, normal, program, ROOT, runs, solved } from '../support/scenarios';
import { COLUMNS, duopoly, STATES } from '../support/states';
import { workbook } from '../support/workbook';

const read = (source, { scenario = duopoly(), choices = [], options = {} } = {}) =>
  previewImport({ source, options, scenario, purpose: { type: 'states', choices, label: 'hours' } });

async function imported(source, settings) {
  const { scenario, error } = await read(source, settings);
  expect(error).toBeUndefined();
  return scenario;
}
const statesOf = async (source, settings) => statesUnder(await imported(source, settings), 'hours');

const CASES = 'Case,Hours,Load (MW),Wind (MW)\nLow,2190,60,30\nBase,4380,100,20\nHigh,2190,180,10';

describe('importing a table of states', () => {
  it('gives joint shocks that are saved, opened and solved', async () => {
    const scenario = parseScenario(JSON.stringify(await imported(CASES)));
    expect(statesUnder(scenario, 'hours')).toEqual(STATES);
    // The mean intercept is 90, of which the leader's output is (90 − 10)/2.
    expectNear(solved(scenario).variables.L, 40);
  });

  it.each([
    ['percentages', 'Scenario\tProbability\tload\twind\nLow\t25%\t60\t30\nBase\t50%\t100\t20\nHigh\t25%\t180\t10'],
    ['full-width brackets', CASES.replaceAll(' (', '（').replaceAll(')', '）')],
    ['fractions', 'name;prob;LOAD;Wind\nLow;1/4;60;30\nBase;1/2;100,0;20\nHigh;1/4;180;10'],
    [
      'a title, units, a gap and a total',
      'Plan\n\nCase,Weight,Load,Wind\n,h,MW,MW\nLow,1,60,30\nOdd,9,NA,5\nBase,2,100,20\nHigh,1,180,10\nTotal,4,340,60',
    ],
    [
      'a workbook',
      workbook({ Cover: [['Plan']], Data: CASES.split('\n').map((line) => line.split(',').map((c) => +c || c)) }),
    ],
  ])('reads %s', async (_, source) => {
    expect(await statesOf(source)).toEqual(STATES);
  });

  it.each([
    ['hour,load,wind\n1,60,30\n2,100,20\n3,180,10', undefined],
    [',load,wind\n0,60,30\n1,100,20\n2,180,10', undefined],
    [
      'Date,Hour,Zone,load,wind\n1 Jan,23,N,60,30\n1 Jan,24,N,100,20\n2 Jan,1,N,180,10',
      ['1 Jan 23', '1 Jan 24', '2 Jan 1'],
    ],
    ['Year,load,wind\n2020,60,30\n2021,100,20\n2022,180,10', ['2020', '2021', '2022']],
    ['Rain,load,wind\nDry,60,30\n,100,20\nAverage,180,10', ['Dry', 'State 2', 'Average']],
    ['case,weight,load,wind,empty\nA,2,60,30,\nB,2,100,20,\nC,2,180,10,', ['A', 'B', 'C']],
  ])('tells names from shocks in %j', async (source, rowNames) => {
    expect(await statesOf(source)).toEqual({ label: 'hours', columns: COLUMNS, rowNames });
  });

  it('does not weigh rows by hours that only count them', async () => {
    const { probabilities, columns } = await statesOf('Hours,load,wind\n1,5,1\n2,6,1\n3,7,1\n4,8,1\n5,9,1');
    expect([probabilities, columns.length]).toEqual([undefined, 2]);
  });

  it('turns a table whose series are rows', async () => {
    const wide = 'Series,2020,2021,2022\nLoad,60,100,180\nWind,30,20,10';
    expect((await statesOf(wide, { options: { wide: true } })).columns).toEqual(COLUMNS);
  });

  it('makes titles into names that are free', async () => {
    const scenario = program({ x: {} }, 'x^2 - x*GasPrice', {}, { parameters: { tax: 1 } });
    const source = 'Gas price [€],2030 demand,Tax,x,Q,Price (EUR),Price (USD),Été\n1,2,3,4,5,6,7,8\n2,3,4,5,6,7,8,9';
    const { scenario: changed, notes } = await read(source, { scenario });
    const names = ['GasPrice', 'w_2030_demand', 'tax_2', 'x_2', 'q_2', 'price_eur', 'price_usd', 'été'];
    expect(changed.shocks.map(({ name }) => name)).toEqual(names);
    expect(notes.join(' ')).toContain('"tax" is already a parameter');
    expectNear(solved(changed).variables.x, 0.75);
  });

  it('gives any titles valid names', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.string({ unit: 'grapheme', maxLength: 6 }), { maxLength: 3 }), async (titles) => {
        const headers = ['load', 'wind', ...titles.map((title, k) => `${title} z${k}`)];
        const rows = [headers, headers.map(() => 50), headers.map((_, k) => 99 - 9 * k)];
        const scenario = await imported(workbook({ Data: rows }));
        expect([scenario.shocks.length, solve(scenario).status]).toEqual([headers.length, 'solved']);
      }),
      runs(20),
    ));

  it("follows the user's choices", async () => {
    const choices = [
      ['Demand', { role: 'shock', name: 'load' }],
      ['n', { role: 'weight' }],
      ['Hours', { role: 'unused' }],
      ['Bad', { role: 'unused' }],
    ];
    const source = 'Case,n,Hours,Demand,Wind,Bad\nLow,1,7,60,30,#REF!\nBase,2,7,100,20,1\nHigh,1,9,180,10,';
    expect(await statesOf(source, { choices })).toEqual(STATES);
  });

  it('replaces shocks of the same names, with their correlations', async () => {
    const shocks = [normal('load'), normal('fuel')];
    const scenario = duopoly({ shocks, correlations: [{ between: ['fuel', 'load'], value: 0.5 }] });
    const { scenario: changed, notes } = await read(CASES, { scenario });
    expect([changed.shocks.map(({ name }) => name), changed.correlations]).toEqual([['fuel', 'load', 'wind'], []]);
    expect(notes.join(' ')).toContain('correlations were removed: "fuel" with "load"');
  });

  it('replaces a table whole, and keeps another apart', async () => {
    const scenario = await imported('Case,load,wind,sun\nA,1,2,3\nB,4,5,6');
    const again = await imported('load,wind\n60,30\n100,20\n180,10', { scenario });
    expect([again.shocks.length, again.stateNames]).toEqual([2, undefined]);
    expect((await read('load\n1\n2', { scenario })).error).toContain('no column for the shock "wind"');
    expect((await imported('fuel\n1\n2\n3', { scenario })).shocks.at(-1).joint).toBe('hours 2');
  });

  it.each([
    ['load,wind\n60,30\n1OO,20\n180,10', 'Line 3, column "load": "1OO" is not a number'],
    ['load,wind,sun\n60,30,1\n100,20,#DIV/0!', 'Line 3, column "sun": The cell holds the error'],
    ['weight,load,wind\n1,60,30\n-1,100,20', 'Line 3, column "weight": A weight cannot be negative'],
    ['weight,load,wind\n0,60,30\n0,100,20', 'add up to 0'],
    ['hours,probability,load\n1,0.5,60\n3,0.5,100', 'Only one column can weigh the rows'],
    ['load,wind\n60,\n,20', 'No row has a value in every column'],
    ['load,wind\n60,\n70,', 'no values under "wind"'],
    ['case,weight\nLow,1\nHigh,2', 'no column of numbers'],
    ['load,load\n1,2\n3,4', 'Several columns are headed "load"'],
  ])('refuses %j', async (source, words) => {
    expect(await read(source)).toMatchObject({ error: expect.stringContaining(words), uses: expect.any(Array) });
  });

  it('says when probabilities had to be scaled', async () => {
    const { notes } = await read('probability,load,wind\n0.2,60,30\n0.6,100,20');
    expect(notes.join(' ')).toContain('add up to 0.8, and were scaled');
  });
});

describe('a table of states in a scenario', () => {
  const scenario = withStates(duopoly(), 'hours', STATES);

  it('opens whole from a frozen file, and means what it meant', () => {
    const text = readFileSync(join(ROOT, 'test/fixtures/format-1/states.firstmover'), 'utf8');
    expect(formatScenario(parseScenario(text))).toBe(text);
    expectNear(solved(parseScenario(text)).variables.L, (107.5 - 10) / 2);
  });

  it('keeps its columns in step when rows come and go', () => {
    const edited = withStates(scenario, 'hours', { ...withNewRow(withoutRow(STATES, 1)), label: 'cases' });
    expect(edited.stateNames).toEqual({ cases: ['Low', 'High', 'State 3'] });
    expect(edited.shocks[1]).toMatchObject({ values: [30, 10, 10], probabilities: [0.5, 0.5, 0], joint: 'cases' });
    expectNear(solved(edited).variables.L, 45);
  });
});
