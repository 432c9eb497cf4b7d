import { describe, expect, it } from 'vitest';
import { calibrate } from '../../src-core/analysis/calibrate/calibrate';
import { FIRM_FIELDS, headersFor, OBSERVED_FIELDS } from '../../src-core/tables/fields';
import { firmsIn } from '../../src-core/tables/firms';
import { observedIn } from '../../src-core/tables/observed';
import { DataTable } from '../../src-core/tables/table';

const read = (source, options) => DataTable.read(source, headersFor(FIRM_FIELDS), options);
const firms = async (source, options) => firmsIn(await read(source, options), ['theta']);
const keysOf = (rows) => rows.map(({ role, conduct, mayStayOut }) => [role, conduct, mayStayOut]);
const withRows = (...rows) => ['name,mc,role,owner,conduct,may stay out', ...rows].join('\n');

describe('roles, conduct and staying out in a table', () => {
  it('reads them as people write them', async () => {
    const table = withRows(
      'A,1,Leader,,1,yes',
      'B,1,leader,,,No',
      'C,1,Price-taker,,,TRUE',
      'D,1,fringe,,0,0',
      'E,1,,,25%,x',
      'F,1,,,theta,1',
      'G,1,follower,,Cournot,FALSCH',
      'H,1,,,price taker,n/a',
    );
    expect(keysOf(await firms(table))).toEqual([
      ['leader', undefined, true],
      ['leader', undefined, undefined],
      ['follower', 0, true],
      ['follower', 0, undefined],
      ['follower', 0.25, true],
      ['follower', 'theta', true],
      ['follower', 1, undefined],
      ['follower', 0, undefined],
    ]);
  });

  it('gives all plants of an owner what one of them states', async () => {
    expect(keysOf(await firms(withRows('A,1,fringe,Acme,,', 'B,1,,ACME,,yes')))).toEqual([
      ['follower', 0, true],
      ['follower', 0, true],
    ]);
  });

  it('reads them in an observed market too', async () => {
    const source = 'Firm;Output;Role;Conduct;mayStayOut\nA;5;leader;;\nB;3;;0,5;ja\nC;2;fringe;;';
    expect(keysOf(observedIn(await DataTable.read(source, headersFor(OBSERVED_FIELDS))))).toEqual([
      ['leader', undefined, undefined],
      ['follower', 0.5, true],
      ['follower', 0, undefined],
    ]);
  });

  it.each([
    [['A,1,,,50,'], /Line 2, column "conduct": .*from 0 .* to 1 .* cannot be 50/],
    [['A,1,,,-1,'], /Line 2, column "conduct": .*cannot be -1/],
    [['A,1,,,high,'], /Line 2, column "conduct": "high" is not a number/],
    [['A,1,leader,,0,'], /Line 2, column "conduct": Conduct is for followers/],
    [['A,1,fringe,,0.5,'], /Line 2, column "conduct": A price taker has a conduct of 0/],
    [['A,1,,,,maybe'], /Line 2, column "may stay out": "maybe" should be yes or no/],
    [['A,1,,,,0.1'], /"0.1" should be yes or no/],
    [['A,1,price tacker,,,'], /Line 2, column "role": .*Did you mean "price taker"/],
    [['A,1,,Acme,0.5,', 'B,1,,Acme,0.6,'], /Line 3, column "conduct": .*"Acme", and line 2 says otherwise/],
    [['A,1,,Acme,0.5,', 'B,1,fringe,Acme,,'], /Line 3, column "role": .*line 2 says otherwise/],
    [['A,1,,,,yes', 'B,1,,A,,no'], /Line 3, column "may stay out": .*line 2 says otherwise/],
  ])('refuses %j', (rows, message) => expect(firms(withRows(...rows))).rejects.toThrow(message));

  it('asks about a misspelt header, but not about a column of contacts', async () => {
    await expect(firms('name,mc,may stay ot\nA,1,yes')).rejects.toThrow(/Is the column "may stay ot"/);
    await expect(firms('name,mc,condut\nA,1,0')).rejects.toThrow(/Is the column "condut"/);
    expect(await firms('name,mc,contact\nA,1,Sales')).toHaveLength(1);
    expect(await firms('name,mc,new\nA,1,yes', { columns: { 'may stay out': 'new' } })).toMatchObject([
      { mayStayOut: true },
    ]);
  });
});

describe('capacity costs, attitudes to risk and uncertain capacities in a table', () => {
  const HEADER = 'name,mc,owner,capacity,Capacity cost (€/MW),risk,risk weight,tail,risk aversion';
  const plants = async (...rows) => firmsIn(await read([HEADER, ...rows].join('\n')), ['wind', 'care']);

  it('reads them, and gives an attitude to all plants of its owner', async () => {
    const rows = await plants(
      'A,1,O,,8,CVaR,50%,0.1,',
      'B,0,O,300*wind,,,,,',
      'C,1,,5,,,,,0.001',
      'D,1,,,,Risk-neutral,,,',
      'E,1,,,,,care,,',
    );
    const cautious = { measure: 'cvar', weight: 0.5, tail: 0.1 };
    expect(rows.map(({ capacity, capacityCost, risk }) => [capacity, capacityCost, risk])).toEqual([
      [undefined, 8, cautious],
      ['300*wind', undefined, cautious],
      [5, undefined, { measure: 'variance', aversion: 0.001 }],
      [undefined, undefined, undefined],
      [undefined, undefined, { measure: 'cvar', weight: 'care' }],
    ]);
  });

  it.each([
    ['A,1,,300*wnid,,,,,', /Line 2, column "capacity".*names "wnid".*Did you mean "wind"/],
    ['A,1,,300*sun,,,,,', /names "sun".*import the table of states/],
    ['A,1,,"0,5*wind",,,,,', /"capacity".*neither a number nor a formula/],
    ['A,1,,,-8,,,,', /capacity cost cannot be negative/],
    ['A,1,,,,high,,,', /"risk".*should be neutral, CVaR or mean-variance/],
    ['A,1,,,,cvar,,,', /"risk".*needs a weight/],
    ['A,1,,,,,,5%,', /"tail".*needs a weight/],
    ['A,1,,,,variance,,,', /"risk".*needs a number/],
    ['A,1,,,,,50,,', /"risk weight".*from 0 to 1/],
    ['A,1,,,,,1,5,', /"tail".*0.05 or 5%/],
    ['A,1,,,,,,,-1', /"risk aversion".*zero or more/],
    ['A,1,,,,,1,,1', /"risk aversion".*Keep one/],
    ['A,1,,,,neutral,1,,', /"risk weight".*belongs to CVaR/],
    ['A,1,O,,,neutral,,,\nB,1,O,,,,1,,', /Line 3, column "risk weight".*belongs to the owner/],
  ])('refuses %s', async (row, fault) => {
    await expect(plants(row)).rejects.toThrow(fault);
  });

  it('keeps an attitude in a calibration, and refuses the other two by name', async () => {
    const observed = async (header, cell) => observedIn(await read(`name,quantity,${header}\nA,30,${cell}\nB,30,`));
    const { scenario, warnings } = calibrate({
      price: 40,
      elasticity: 1,
      form: 'linear',
      firms: await observed('risk weight', 0.5),
    });
    expect(scenario.firms[0].risk).toEqual({ measure: 'cvar', weight: 0.5 });
    expect(warnings.join()).toMatch(/attitudes to risk are kept/);
    await expect(observed('capacity cost', 5)).rejects.toThrow(/Line 2.*capacity cost cannot be calibrated/);
    await expect(observed('capacity', '50*wind')).rejects.toThrow(/Line 2.*cannot be the formula/);
  });
});

it('reads emissions and contracts, and leaves them out where a cell is empty', async () => {
  const rows = await firms('name,mc,Emissions (t/MWh),Contracted (MWh)\nA,1,0.9,300\nB,1,,\nC,1,theta,');
  expect(rows.map(({ emissions, contracted }) => [emissions, contracted])).toEqual([
    [0.9, 300],
    [undefined, undefined],
    ['theta', undefined],
  ]);
});
