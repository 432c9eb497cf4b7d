import { describe, expect, it } from 'vitest';
import { usualDemand } from '../../src-renderer/editors/demand-cells';
import { isTableOfRoutes, withPastedMarkets, withPastedRoutes } from '../../src-renderer/editors/network-paste';
import { withPastedCells } from '../../src-renderer/editors/paste';
import { placesLike, routesFound } from '../../src-renderer/editors/places';
import { likeliestUse, refusalOf } from '../../src-renderer/state/table-uses';
import { example, isoelastic, linear } from '../support/scenarios';
import { twoMarkets } from '../support/two-markets';

const cellsOf = (text) => text.split('\n').map((line) => line.split('|'));
const network = twoMarkets();

describe('cells pasted into markets', () => {
  const pasted = (text, row, key, into = network) =>
    withPastedMarkets(into, cellsOf(text), { row, key }, usualDemand(into.markets));

  it('rename those that they cover, and add others', () => {
    const { markets, routes } = pasted('West|90|2||20%\nEast|70|1', 1, 'name');
    expect(markets.slice(1)).toEqual([
      { name: 'West', demand: linear(90, 2), tax: { adValorem: 0.2 } },
      { name: 'East', demand: linear(70, 1) },
    ]);
    expect(routes[2].to).toBe('West');
  });

  it('rename nothing when they are the same markets in another order', () => {
    expect(pasted('South|1|1\nNorth|2|2', 0, 'name').routes).toEqual(network.routes);
  });

  it("give a market of another form the columns' form", () => {
    const mixed = twoMarkets({ markets: [...network.markets, { name: 'Far', demand: isoelastic(9, 2) }] });
    expect(pasted('1\n2\n3', 1, 'intercept', mixed).markets.slice(2)).toEqual([
      { name: 'Far', demand: linear(2, '') },
      { name: 'Market 4', demand: linear(3, '') },
    ]);
  });
});

describe('cells pasted into routes', () => {
  it('fill the rows in view, and then add routes', () => {
    expect(withPastedRoutes(network, cellsOf('5||inf\n6|1|7\n8'), [0, 2], 'cost')).toEqual([
      { from: 'Field', to: 'Hub', cost: 5 },
      network.routes[1],
      { from: 'Hub', to: 'South', cost: 6, tariff: 1, capacity: 7 },
      { from: '', to: '', cost: 8 },
    ]);
  });

  it.each([
    ['5%\n1', /amount of money/],
    ['4 +- 1\n1', /has a ±/],
    ['1|2|3', /past the last column/],
  ])('are refused as %j', (text, words) => {
    expect(() => withPastedRoutes(network, cellsOf(text), [0], 'tariff')).toThrow(words);
  });

  it.each([
    ['from|to\nA|B', true],
    ['|North|South\nField|1|', true],
    ['Costs|X|Y\nA||2\nB|3|4', true],
    ['Field|North|1\nField|South|2', false],
    ['Mine|North\nField|South', false],
    ['1|2|3\n4|5|6', false],
  ])('tell whether %j is a whole table', (text, isTable) => {
    expect(isTableOfRoutes(network, cellsOf(text), 'from')).toBe(isTable);
  });
});

it('pastes locations into firms, and starts a new firm where the last one is', () => {
  const locations = (text, columns) =>
    withPastedCells(network.firms, cellsOf(text), 1, columns).map(({ location }) => location);
  expect(locations('X|Hub\nY|South', ['name', 'location'])).toEqual(['Field', 'Hub', 'South']);
  expect(locations('X\nY', ['name'])).toEqual(['Field', 'North', 'North']);
});

it('offers the places that start with the text first, whatever their accents', () => {
  expect(placesLike('ost', ['Rostock', 'Österreich', 'ost', 'Bern'])).toEqual(['Österreich', 'Rostock']);
});

it("finds routes by part of a name, or by one place's whole name", () => {
  const routes = ['Site 1', 'Site 10', 'Port'].map((from) => ({ from, to: 'North' }));
  expect(['site', 'site 1', ''].map((from) => routesFound(routes, { from, to: 'nor' }))).toEqual([
    [0, 1],
    [0],
    [0, 1, 2],
  ]);
});

it.each([
  ['from,to,cost', 'routes'],
  ['Column 1,North,South', 'routes'],
  ['country,price,quantity,elasticity', 'markets'],
  ['name,location,mc', 'firms'],
  ['hour,load,wind', 'states'],
])('takes a table headed %s, dropped on a network, for %s', (headers, use) => {
  expect(likeliestUse(network, headers.split(','))).toBe(use);
});

it('refuses by name a fit into a network, and routes into a market', () => {
  expect(refusalOf({ type: 'fit' }, network).title).toMatch(/this is a network/);
  expect(refusalOf({ type: 'routes' }, example('duopoly')).detail).toMatch(/Add a market/);
  expect(refusalOf({ type: 'firms' }, network)).toBeUndefined();
});
