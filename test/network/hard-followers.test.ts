import { expect, it } from 'vitest';
import { generateNetwork } from '../referee/network-generator';
import { tryMarket } from '../referee/trial';
import { column, followerAt, leaderAt, network, takerAt } from '../support/networks';
import { expectNear, isoelastic, linear, solved } from '../support/scenarios';

it('prices isoelastic demand by the mean cost of sixty sellers', () => {
  const costs = Array.from({ length: 60 }, (_, k) => 20 + k / 200);
  const { network: found } = solved(
    network(
      { East: isoelastic(5000, 1.2), West: isoelastic(900, 0.7) },
      costs.map((cost, k) => followerAt('Field', `F${k}`, cost)),
      [
        ['Field', 'East', { cost: 1 }],
        ['Field', 'West', { cost: 3 }],
      ],
    ),
  );
  const price = (freight, elasticity) => (20 + 59 / 400 + freight) / (1 - 1 / (60 * elasticity));
  expectNear(column(found.markets, 'price'), [price(1, 1.2), price(3, 0.7)]);
});

it('fills a route that is tiny beside what elastic demand would take', () => {
  const { network: found } = solved(
    network(
      { City: isoelastic(1e12, 5), Town: isoelastic(1e11, 4) },
      [leaderAt('Field', 'L', 2), followerAt('Field', 'A', 1), takerAt('Field', 'T', 1.5)],
      [
        ['Field', 'City', { capacity: 10 }],
        ['Field', 'Town', { capacity: 4 }],
      ],
    ),
  );
  const prices = [1e11 ** (1 / 5), 2.5e10 ** (1 / 4)];
  expectNear(column(found.markets, 'price'), prices);
  expectNear(column(found.routes, 'rent'), [prices[0] - 1.5, prices[1] - 1.5]);
});

it('leaves a market with no highest price without one behind a closed route', () => {
  const { network: found } = solved(
    network(
      { City: linear(100, 1), Island: isoelastic(1000, 2) },
      [leaderAt('City', 'L', 10), followerAt('City', 'F', 10)],
      [['City', 'Island', { capacity: 0 }]],
    ),
  );
  expect(found.markets[1]).toMatchObject({ price: null, quantity: 0 });
  expect(found.routes[0]).toMatchObject({ flow: 0, rent: 0, rentRevenue: 0 });
  expectNear([found.markets[0].price, found.price], [32.5, 32.5], 1e-8);
});

it('takes no offer from a plant that has no capacity', () => {
  const firms = [
    followerAt('City', 'Shut', 1, { capacity: 0, owner: 'F' }),
    followerAt('Field', 'Open', 8, { owner: 'F' }),
  ];
  const { network: found } = solved(
    network({ City: linear(100, 1), Town: linear(60, 1) }, firms, [
      ['Field', 'City', { cost: 2 }],
      ['City', 'Town', { cost: 4 }],
    ]),
  );
  expectNear(column(found.markets, 'price'), [55, 37]);
});

it.each([
  { cost: 10, quantity: 500 / 3 },
  { cost: 40, quantity: 200 / 3 },
  { cost: 68, quantity: 8 },
])('finds the side of a kink where demand turns flatter, at a cost of $cost', ({ cost, quantity }) => {
  const kinked = { form: 'formula', price: 'max(80 - Q, 60 - 0.2*Q)' };
  const { network: found } = solved(
    network({ City: kinked, Town: linear(90, 1) }, [followerAt('City', 'F', cost, { count: 2 })], [['City', 'Town']]),
  );
  expectNear(found.markets[0].quantity, quantity);
});

it('shows the highest price of a market that nothing reaches, beside one that has none', () => {
  const { network: found } = solved(
    network(
      { City: linear(70, 1), Island: isoelastic(5000, 0.8) },
      [takerAt('Field', 'T', 25)],
      [
        ['Field', 'City', { capacity: 0 }],
        ['City', 'Island', { capacity: 40 }],
      ],
    ),
  );
  expect(column(found.markets, 'price')).toEqual([70, null]);
});

// Kinks in demand, routes closed in some states, and prices far above their scale behind a bottleneck.
it.each([159, 172, 1344, 1897, 2179, 2223, 2307])('solves the referee’s network %i', (seed) => {
  const { result, faults } = tryMarket(generateNetwork(seed));
  expect({ status: result.status, faults }).toEqual({ status: 'solved', faults: [] });
});
