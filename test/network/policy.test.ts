import { describe, expect, it } from 'vitest';
import { compare, solve, sweep } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { findMeasure } from '../../src-core/analysis/measures/measures';
import { welfareOfPlace } from '../../src-core/outcome/places';
import { report } from '../report/reading';
import { column, followerAt, leaderAt, network, randomNetwork, takerAt } from '../support/networks';
import { expectNear, linear, problemsOf, rising, solved } from '../support/scenarios';

const THIRD = { Third: linear(100, 1) };
const welfareOf = ({ markets, firms, routes }, ...places) =>
  places.map((place) => welfareOfPlace({ markets, plants: firms, routes }, place));

/** Brander and Spencer (1985): with a subsidy s, H sells 30 + 2s/3 and F sells 30 − s/3. */
const exporters = (terms) =>
  network(
    THIRD,
    [followerAt('Home', 'H', 10), followerAt('Abroad', 'F', 10)],
    [
      ['Home', 'Third', terms],
      ['Abroad', 'Third'],
    ],
  );

describe('a subsidy', () => {
  it('is paid by the place that levies it, and otherwise by the destination', () => {
    const paidBy = (leviedBy) => welfareOf(solved(exporters({ tariff: -22.5, leviedBy })).network, 'Home', 'Third');
    expectNear(paidBy('Home'), [1012.5, 67.5 ** 2 / 2]);
    expectNear(paidBy(undefined), [45 ** 2, 67.5 ** 2 / 2 - 1012.5]);
  });

  it("has its payer's welfare as an outcome", () => {
    const scenario = { ...exporters({ tariff: '-s', leviedBy: 'Home' }), parameters: { s: 0 } };
    const vary = [{ input: 's', from: 0, to: 45, points: 3 }];
    const { of } = findMeasure(scenario, 'places.Home.welfare', []);
    expectNear(column(sweep(scenario, { vary }).points, 'result').map(of), [900, 1012.5, 900]);
  });

  it('can be given in a comparison', () => {
    const change = { change: 'route', from: 'Home', to: 'Third', tariff: -22.5, leviedBy: 'Home' };
    const { sides, title } = sidesOf(exporters(), change);
    expect(title).toBe('A subsidy of 22.5 paid by Home on the route from Home to Third');
    const { results } = compare(sides.map(({ scenario }) => scenario));
    expectNear(welfareOf(results[1].network, 'Home'), 1012.5);
  });

  it('names both payers where it passes from one to the other', () => {
    const comparisons = [{ change: 'route', from: 'Home', to: 'Third', leviedBy: 'Third' }];
    const { sections } = report({ ...exporters({ tariff: -15, leviedBy: 'Home' }), comparisons });
    expect(JSON.stringify(sections)).toContain('Welfare in Third falls by 600 and in Home it rises by 600.');
  });

  it('draws goods the long way round, for a leader too', () => {
    const routes = [
      ['Field', 'Third', { cost: 1 }],
      ['Field', 'Port', { cost: 6 }],
      ['Port', 'Third', { cost: 2, tariff: -12 }],
    ];
    for (const firmAt of [followerAt, leaderAt]) {
      const { network: found } = solved(network(THIRD, [firmAt('Field', 'A', 10)], routes));
      expectNear(column(found.routes, 'flow'), [0, 47, 47], 1e-8);
    }
  });

  it('is refused where goods would earn money in a circle', () => {
    const withReturn = (cost) => {
      const scenario = exporters({ cost: 2, tariff: -10 });
      return { ...scenario, routes: [...scenario.routes, { from: 'Third', to: 'Home', cost }] };
    };
    expectNear(solved(withReturn(9)).network.firms[0].quantity, 30 + 16 / 3);
    expect(problemsOf(() => solve(withReturn(7)))[0].message).toMatch(/circle/);
  });

  it.each([1, 2, 3, 4, 5, 6])(
    'changes no output where it is taken back from all goods that it reaches: seed %i',
    (seed) => {
      const plain = randomNetwork(seed, { hasLimits: true });
      const [{ name: place, tax }, ...others] = plain.markets;
      const subsidy = 25;
      const offset = {
        ...plain,
        routes: plain.routes.map(({ tariff = 0, ...route }) => ({
          ...route,
          tariff: tariff + subsidy * (Number(route.from === place) - Number(route.to === place)),
        })),
        markets: [{ ...plain.markets[0], tax: { ...tax, perUnit: (tax?.perUnit ?? 0) + subsidy } }, ...others],
        // What is made there gets the subsidy as a payment for negative emissions.
        firms: plain.firms.map((firm) => (firm.location === place ? { ...firm, emissions: -1 } : firm)),
        carbon: { price: subsidy },
      };
      const [was, is] = [plain, offset].map((scenario) => solved(scenario).network);
      expectNear(column(is.markets, 'price'), column(was.markets, 'price'), 1e-5);
      expectNear(is.welfare, was.welfare, 1e-5);
    },
  );

  it('must be levied by a place', () => {
    const [problem] = problemsOf(() => solve(exporters({ tariff: -5, leviedBy: 'Hom' })));
    expect(problem.path).toEqual(['routes', 0, 'leviedBy']);
  });
});

describe('emissions in a network', () => {
  /** At a carbon price t, the plant sells (88 − t)/2. */
  const emitting = (carbon) =>
    network(THIRD, [takerAt('Field', 'T', rising(10, 1), { emissions: 1 })], [['Field', 'Third', { cost: 2 }]], {
      carbon,
    });

  it("are paid for at the plant's place, and their damage belongs to no place", () => {
    const { network: found } = solved(emitting({ price: 8, damage: 5 }));
    expectNear([found.emissions, found.carbonRevenue, found.welfare], [40, 320, 800 + 800 + 320 - 200]);
    expectNear(welfareOf(found, 'Field', 'Third'), [800 + 320, 800]);
  });

  it('meet a cap at the least price', () => {
    expectNear(solved(emitting({ cap: 30 })).network.carbonPrice, 28, 1e-7);
  });
});
