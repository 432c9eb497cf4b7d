import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { asMarket, asNetwork, withMarketAdded, withoutMarket } from '../../src-core/analysis/edits/grow-network';
import { withFirmRenamed } from '../../src-core/analysis/edits/rename-firm';
import { withMarketRenamed, withPlacesRenamed } from '../../src-core/analysis/edits/rename-place';

import { mayBeUncertain, namesInFormulas, usesIn } from '../../src-core/scenario/coefficients';
import { placeLabel } from '../../src-core/scenario/place-words';
import { withoutShocksAt } from '../../src-core/scenario/remove-name';
import { parseScenario } from '../../src-core/scenario/file';

import { marketOnlyIn, withoutMarketOnly } from '../../src-core/scenario/market-only';
import { withUsesRenamed } from '../../src-core/scenario/rename';
import { resolve } from '../../src-core/scenario/resolve';
import { isScenario } from '../../src-core/scenario/schema';
import { readCoefficient } from '../../src-core/tables/plus-minus';
import { example, expectNear, follower, leader, linear, market, outputs } from '../support/scenarios';
import { problemsOf, ROOT, solved, uniform } from '../support/scenarios';
import { twoMarkets } from '../support/two-markets';

const sweepOf = (input, outcome) => ({ vary: [{ input, from: 0, to: 1, points: 2 }], ...(outcome && { outcome }) });
const inputs = ({ sweeps }) => sweeps.map(({ vary }) => vary[0].input);
const ends = ({ routes }) => routes.map(({ from, to }) => `${from}>${to}`);

describe('a market that becomes a network', () => {
  const taxed = market(linear('100 + w', 1), [leader('L', 10), follower('F', 20)], {
    parameters: { demand: 1 },
    shocks: [uniform('w')],
    tax: { perUnit: 4 },
    sweeps: ['demand.intercept#1', 'tax.perUnit', 'firms.L.cost.marginal', 'demand'].map((id) => sweepOf(id)),
    comparisons: [{ change: 'baseline', scenario: market(linear(90, 1), [follower('F', 20)]) }],
  });

  it('keeps its answer in the first market, and sells untaxed in the new one', () => {
    const { network } = solved(withMarketAdded(asNetwork(taxed)));
    expectNear(Object.values(network.firms[0].sales), [48, 50], 1e-7);
    expectNear(Object.values(network.firms[1].sales), [14, 15], 1e-7);
    expectNear(outputs(solved(taxed)), [48, 14]);
  });

  it('keeps every way of stating a shock and demand', () => {
    const stated = parseScenario(readFileSync(join(ROOT, 'test/fixtures/format-1/estimates.firstmover'), 'utf8'));
    const twice = outputs(solved(stated)).map((output) => 2 * output);
    expectNear(outputs(solved(withMarketAdded(asNetwork(stated)))), twice, 1e-6);
  });

  it('carries its studies over', () => {
    const network = asNetwork(taxed);
    expect(inputs(network)).toEqual([
      'markets.Market 1.demand.intercept#1',
      'markets.Market 1.tax.perUnit',
      'firms.L.cost.marginal',
      'demand',
    ]);
    expect(network.comparisons[0].scenario.kind).toBe('network');
  });

  it.each(['paper', 'tax', 'merger', 'oil', 'power', 'capacity', 'hedging', 'two-leaders', 'deterrence'])(
    'loses nothing of the %s example on the way there and back, and is valid once what a network lacks is removed',
    (name) => {
      const grown = withMarketAdded(asNetwork(example(name)));
      expect(isScenario(grown)).toBe(true);
      expect(asMarket(withoutMarket(grown, 1))).toEqual(example(name));
      expect(resolve(withoutMarketOnly(grown, marketOnlyIn(grown))).network.markets).toHaveLength(2);
    },
  );

  it('lists what it lacks at the very places that are refused', () => {
    const firms = [
      leader('L', 10, { capacityCost: 2 }),
      leader('M', 10, { risk: { measure: 'variance', aversion: 1 } }),
      follower('F', 20, { mayStayOut: true }),
    ];
    const network = asNetwork(market(linear(100, 1), firms, { timing: 'all-observe', solver: { method: 'penalty' } }));
    const listed = marketOnlyIn(network).map(({ paths }) => paths[0].join());
    expect(listed).toHaveLength(6);
    expect(listed.sort()).toEqual(
      problemsOf(() => resolve(network))
        .map(({ path }) => path.join())
        .sort(),
    );
  });
});

describe('removing a market', () => {
  it('takes its routes along', () => {
    expect(ends(withoutMarket(twoMarkets(), 1))).toEqual(['Field>Hub', 'Hub>North']);
  });

  it('leaves it as a place while a firm is there, or another market lies behind it', () => {
    expect(withoutMarket(twoMarkets(), 0).routes).toHaveLength(3);
    const chain = twoMarkets({
      firms: [follower('A', 10, { location: 'Field' })],
      routes: [
        { from: 'Field', to: 'North' },
        { from: 'North', to: 'South' },
      ],
    });
    expectNear(outputs(solved(withoutMarket(chain, 0))), [35], 1e-7);
  });
});

describe('a new name in a network', () => {
  const studied = twoMarkets({
    sweeps: [
      sweepOf('markets.North.demand.slope#2', 'markets.North.price'),
      sweepOf('routes.Hub>North.tariff', 'firms.A.profit'),
      sweepOf('firms.A.cost.marginal', 'owners.A.sales.North'),
      sweepOf('routes.Hub>North@2.cost'),
    ],
    comparisons: [{ change: 'baseline', scenario: twoMarkets() }],
  });

  it('of a market reaches routes, locations, studies and the baseline, and comes back whatever it holds', () => {
    const renamed = withMarketRenamed(studied, 0, 'St. A>B');
    expect(JSON.stringify(renamed)).toBe(JSON.stringify(studied).replaceAll('North', 'St. A>B'));
    expect(withMarketRenamed(renamed, 0, 'North')).toEqual(studied);
  });

  it.each([
    ['', /Enter a name/],
    ['South', /already named "South"/],
    ['Hub', /Another place is already named "Hub"/],
  ])('cannot be "%s"', (slip, refusal) => expect(withMarketRenamed(studied, 0, slip)).toMatch(refusal));

  it('of another place does so too', () => {
    const renamed = withPlacesRenamed(studied, new Map([['Hub', 'Port']]));
    expect(JSON.stringify(renamed)).toBe(JSON.stringify(studied).replaceAll('Hub', 'Port'));
  });

  it('of a firm reaches its studies', () => {
    const renamed = withFirmRenamed(studied, 0, 'Acme');
    expect([inputs(renamed)[2], renamed.sweeps[1].outcome]).toEqual(['firms.Acme.cost.marginal', 'firms.Acme.profit']);
    expect(renamed.sweeps[2].outcome).toBe('owners.Acme.sales.North');
    expect(renamed.comparisons[0].scenario.firms[0]).toMatchObject({ name: 'Acme', location: 'Field' });
  });
});

describe('shocks and parameters in a network', () => {
  // A place and a firm have the shock's name too.
  const network = twoMarkets({
    shocks: [uniform('w')],
    markets: [{ name: 'North', demand: linear('100 + w', 1), tax: { perUnit: 'w' } }],
    firms: [follower('w', 10, { location: 'w' })],
    routes: [{ from: 'w', to: 'North', cost: '2 + w', tariff: 'w', capacity: '9 + w' }],
    sweeps: [{ vary: [{ input: 'x', from: 'w', to: '2*w', points: 2 }] }],
  });

  it('are renamed in every formula, and in no place', () => {
    const { markets, firms, routes, sweeps } = withUsesRenamed(network, 'w', 'z');
    expect(markets).toEqual([{ name: 'North', demand: linear('100 + z', 1), tax: { perUnit: 'z' } }]);
    expect(routes).toEqual([{ from: 'w', to: 'North', cost: '2 + z', tariff: 'z', capacity: '9 + z' }]);
    expect([firms, sweeps[0].vary[0].from, sweeps[0].vary[0].to]).toEqual([network.firms, 'z', '2*z']);
  });

  it('say where they are used, and leave their mean behind', () => {
    expect(usesIn(network)('w').map(({ path }) => placeLabel(network, path))).toEqual([
      'North, demand intercept',
      'North, tax per unit',
      'w to North, cost',
      'w to North, tariff',
      'w to North, capacity',
    ]);
    expect(withoutShocksAt(network, [0]).scenario.routes).toEqual([
      { from: 'w', to: 'North', cost: 2, tariff: 0, capacity: 9 },
    ]);
    expect([...namesInFormulas(twoMarkets())]).toEqual([]);
  });

  it("come from a ± in a route's cost", () => {
    const { entry, shocks } = readCoefficient(twoMarkets(), ['routes', 0, 'cost'], '5 +- 2', 'point');
    expect(entry).toBe(`5 + 2*${shocks[0].name}`);
  });

  it('are offered for a capacity exactly where the solver takes them', () => {
    const routes = [...twoMarkets().routes, { from: 'Port', to: 'South' }];
    const firms = [...twoMarkets().firms, follower('C', 5, { location: 'Port' })];
    const offered = ['commit', 'followers-observe'].flatMap((timing) =>
      routes.flatMap((route, k) => {
        const trial = twoMarkets({
          timing,
          firms,
          shocks: [uniform('w')],
          routes: routes.with(k, { ...route, capacity: '9 + w' }),
        });
        if (mayBeUncertain(trial, ['routes', k, 'capacity'])) return resolve(trial).network.routes[k].availability && k;
        expect(problemsOf(() => resolve(trial))[0].path).toEqual(['routes', k, 'capacity']);
        return [];
      }),
    );
    expect(offered).toEqual([3]);
    expect(mayBeUncertain(twoMarkets(), ['routes', 0, 'tariff'])).toBe(false);
  });
});
