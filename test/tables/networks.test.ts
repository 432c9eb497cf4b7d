import { describe, expect, it } from 'vitest';
import { previewImport } from '../../src-core/jobs/imports';
import { linear } from '../support/scenarios';
import { twoMarkets } from '../support/two-markets';
import { workbook } from '../support/workbook';

const read = (type, source, { reading = {}, scenario = twoMarkets(), options = {} } = {}) =>
  previewImport({ source, options, scenario, purpose: { type, reading } });
async function imported(type, source, settings) {
  const { scenario, error, notes } = await read(type, source, settings);
  expect(error).toBeUndefined();
  return { rows: scenario[type], notes: notes.join('\n') };
}
const brief = (routes) => routes.map((route) => Object.values(route).join(' '));
const routesOf = async (source, reading, scenario) => {
  const { rows, notes } = await imported('routes', source, { reading, scenario });
  return { routes: brief(rows), notes };
};

describe('a table of markets', () => {
  it('states each demand in the way that its row does', async () => {
    const { rows, notes } = await imported(
      'markets',
      [
        'Market;Form;Intercept;Slope;Scale;Price;Quantity;Elasticity;Formula;Tax per unit;VAT (%)',
        'A;;100;0,5;;;;;;2;20',
        'B;;;;900;;;-1,5;;;',
        'C;Exponential;;;;40;60;0,8;;;5%',
        'D;;;;;;;;90 - Q^2;;',
      ].join('\n'),
    );
    expect(rows).toEqual([
      { name: 'A', demand: linear(100, 0.5), tax: { perUnit: 2, adValorem: 0.2 } },
      { name: 'B', demand: { form: 'isoelastic', scale: 900, elasticity: 1.5 } },
      {
        name: 'C',
        demand: { form: 'exponential', price: 40, quantity: 60, elasticity: 0.8 },
        tax: { adValorem: 0.05 },
      },
      { name: 'D', demand: { form: 'formula', price: '90 - Q^2' } },
    ]);
    expect(notes).toMatch(/without their minus signs/);
  });

  it('spells them as the routes do, and leaves out a total', async () => {
    const { rows, notes } = await imported('markets', 'name,intercept,slope\nNORTH,9,1\nEast,8,1\nTotal,17,2');
    expect(rows.map(({ name }) => name)).toEqual(['North', 'East']);
    expect(notes).toMatch(/no place: "Total"[^]*"NORTH" as "North"/);
  });

  it.each([
    ['name,intercept,slope\nA,100 ± 20,1', /Line 2, column "intercept".*has a ±/],
    ['name,intercept,slope\nA,100,1 +- 0.1', /Line 2, column "slope".*has a ±/],
    ['name,intercept\nA,1', /Demand needs the columns intercept and slope/],
    ['name,intercept,slope\nA,1,1\nB,1,', /Line 3.*demand of "B" needs.*It has intercept/],
    ['name,intercept,slope\nA,1,1\na,1,1', /Line 3.*Line 2 has "a" too/],
    ['name,intercept,slope\nA,1,-1', /without its minus sign/],
    ['name,intercept,slope,tax\nA,1,1,20%', /amount of money/],
    ['name,intercept,slope,tax (%)\nA,1,1,20', /amount of money/],
    ['name,intercept,slope,vat\nA,1,1,20', /write 20%/],
    ['name,form,intercept,slope\nA,liner,1,1', /Did you mean "linear"/],
  ])('refuses %j', async (table, words) => {
    expect((await read('markets', table)).error).toMatch(words);
  });
});

describe("a table of a network's firms", () => {
  it('has their locations, spelt as the network does', async () => {
    const { rows, notes } = await imported('firms', 'firm,region,mc\nX,NORTH,1\nY,Mine,2\nZ,mine,3');
    expect(rows.map(({ location }) => location)).toEqual(['North', 'Mine', 'Mine']);
    expect(notes).toMatch(/"NORTH" as "North"/);
  });

  it('needs them unless there is one market', async () => {
    expect((await read('firms', 'name,mc\nX,1')).error).toMatch(/no "location" column/);
    expect((await read('firms', 'name,location,mc\nX,,1')).error).toMatch(/Line 2.*no location/);
    const scenario = twoMarkets({ markets: twoMarkets().markets.slice(1) });
    expect((await imported('firms', 'name,mc\nX,1', { scenario })).rows[0].location).toBe('South');
  });
});

describe('a list of routes', () => {
  it('takes formulas, no limit, and the way back', async () => {
    const table =
      'Origin,Destination,Freight,Tariff,Capacity,Both ways\nField,north,2*fuel,1,inf,no\nNorth,South,3,,40,yes';
    const { rows } = await imported('routes', table, { scenario: twoMarkets({ parameters: { fuel: 1 } }) });
    expect(rows).toEqual([
      { from: 'Field', to: 'North', cost: '2*fuel', tariff: 1 },
      { from: 'North', to: 'South', cost: 3, capacity: 40 },
      { from: 'South', to: 'North', cost: 3, capacity: 40 },
    ]);
  });

  it('leaves out a total, but not a place of that name', async () => {
    const { routes, notes } = await routesOf('from,to,cost\nSum,North,1\nField,Sum,2\nTotal,,3');
    expect(routes).toEqual(['Sum North 1', 'Field Sum 2']);
    expect(notes).toMatch(/no place: "Total"/);
  });

  it('may have places that are numbers, and says what it repeats or leaves out', async () => {
    const { routes, notes } = await routesOf('from,to,cost\n1,2,5\n2,2,0\n2,1,', { bothWays: true });
    expect(routes).toEqual(['1 2 5', '2 1 5', '2 1', '1 2']);
    expect(notes).toMatch(/to itself was left out: line 3[^]*side by side: 2 to 1[^]*no cost is free/);
  });

  it.each([
    ['from,to,tariff\nA,B,5%', /Line 2.*cannot be a share/],
    ['from,to,tariff (%)\nA,B,5', /cannot be a share/],
    ['from,to,cost\nA,B,-1', /cannot be negative/],
    ['from,to,cost\nA,B,n/a', /is no cost/],
    ['from,to,cost\nA,,1', /Line 2, column "to"/],
    ['a,b,c\nField,North,1', /no "from" column/],
    ['North,origin,South\n1,Field,2', /no "to" column.*If this is a matrix/],
    ['from,to,cots,capacty\nA,B,1,2', /Is the column "capacty" the capacity/],
  ])('refuses %j', async (table, words) => {
    expect((await read('routes', table)).error).toMatch(words);
  });
});

describe('a matrix', () => {
  it('of costs has a route for each cell that is not blank, and keeps their other figures', async () => {
    const { routes, notes } = await routesOf('\tHub\tNorth\tSouth\tTotal\nField\t7\t\t0\t7\nHub\t0\t8\t-\t8');
    expect(routes).toEqual(['Field Hub 7 90', 'Field South 0', 'Hub North 8 3']);
    expect(notes).toMatch(/dropped.*: Hub to South\.[^]*"Total"/);
  });

  it('of tariffs adds no route', async () => {
    const { routes, notes } = await routesOf('Tariff,North,South\nHub,,5\nField,6,0');
    expect(routes).toEqual(['Field Hub 1 90', 'Hub North 2', 'Hub South 4 5']);
    expect(notes).toMatch(/no tariff.*Hub to North[^]*no such route: Field to North\./);
  });

  it('of capacities adds one for each limit above zero', async () => {
    const { routes } = await routesOf(',Hub,North,South\nField,,6,0\nHub,,0,', { fills: 'capacity' });
    expect(routes).toEqual(['Field Hub 1', 'Hub North 2 3 0', 'Hub South 4', 'Field North 6']);
  });

  it('that is a triangle runs one way, with a note, unless told otherwise', async () => {
    const triangle = ',North,South\nNorth,0,3\nSouth,,0';
    expect(await routesOf(triangle)).toEqual({
      routes: ['North South 3'],
      notes: expect.stringMatching(/--both-ways/),
    });
    expect((await routesOf(triangle, { bothWays: true })).routes).toEqual(['North South 3', 'South North 3']);
  });

  it.each([
    ['To \\ From,Field\nNorth,2', {}, 'Field North 2'],
    ['From/To,North\nField,2', {}, 'Field North 2'],
    [',Field\nNorth,2', { isTurned: true }, 'Field North 2'],
    ['Freight rates\n\n;North;South\nField;2,5;', {}, 'Field North 2.5'],
    [',1,2\n1,,4\n2,,', {}, '1 2 4'],
  ])('reads %j', async (table, reading, route) => {
    expect((await routesOf(table, reading)).routes).toEqual([route]);
  });

  it.each([
    [',North,South\nField,1,soon', /Line 2, column "South".*not a number/],
    [',North,north\nField,1,2', /Several columns/],
    [',North,South\nField,1,2\nField,1,2', /Line 3.*two rows/],
    [',North,,South\nField,1,2,3', /Column 3.*no place/],
  ])('refuses %j', async (table, words) => {
    expect((await read('routes', table)).error).toMatch(words);
  });
});

it('finds each part on its own sheet of one workbook', async () => {
  const book = workbook({
    Markets: [
      ['name', 'intercept', 'slope'],
      ['North', 50, 2],
    ],
    Firms: [
      ['name', 'location', 'mc'],
      ['X', 'Field', 1],
    ],
    Routes: [
      [null, 'North', 'South'],
      ['Field', null, 2],
    ],
  });
  expect((await imported('markets', book)).rows).toEqual([{ name: 'North', demand: linear(50, 2) }]);
  expect((await imported('firms', book)).rows).toMatchObject([{ name: 'X', location: 'Field' }]);
  expect((await routesOf(book)).routes).toEqual(['Field South 2']);
});

it('reads who levies a tariff, spelt as the place is', async () => {
  const { rows } = await imported('routes', 'from,to,cost,tariff,levied by\nNorth,South,2,-5,north\nSouth,North,9,1,');
  expect(rows.map(({ leviedBy }) => leviedBy)).toEqual(['North', undefined]);
});
