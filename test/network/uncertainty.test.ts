import { expect, it } from 'vitest';
import { column, followerAt, leaderAt, network, takerAt } from '../support/networks';
import { expectNear, linear, listed, normal, solved, uniform } from '../support/scenarios';

const OBSERVED = { timing: 'followers-observe' };

it('gives the risk of prices and of a profit that pays uncertain freight', () => {
  const { network: found, sampling } = solved(
    network(
      { A: linear('100 + u', 1), B: linear('80 + u', 1) },
      [followerAt('A', 'F', '(10 + c)*q')],
      [['A', 'B', { cost: '10 + t' }]],
      { shocks: [normal('u', 0, 4), normal('t', 0, 2), normal('c', 0, 1)] },
    ),
  );
  expect(sampling.rule).toBe('known-means');
  expectNear(Object.values(found.firms[0].sales), [45, 30]);
  expectNear(column(found.risk.prices, 'sd'), [4, 4], 3e-3);
  expectNear(found.risk.profits[0].sd, Math.hypot(75 * 4, 30 * 2, 75), 3e-3);
  expect(found.standardErrors.risk.profits[0].sd).toBeGreaterThan(0);
});

it('lists the states in which a line is full, with wind and an outage', () => {
  const shock = (name, ...values) => ({ ...listed(name, ...values), joint: 'hours' });
  const { network: found } = solved(
    network(
      { City: linear(100, 1) },
      [takerAt('Coast', 'Wind', 0, { capacity: 'wind' })],
      [['Coast', 'City', { capacity: 'line' }]],
      { ...OBSERVED, shocks: [shock('wind', 10, 50, 50, 50), shock('line', 30, 30, 20, 0)] },
    ),
  );
  const { row, markets, routes } = found.states;
  const inOrder = (values) => [0, 1, 2, 3].map((hour) => values[row.indexOf(hour)]);
  expectNear(inOrder(markets[0].price), [90, 70, 80, 100]);
  expectNear(inOrder(routes[0].rent), [0, 70, 80, 0]);
  expectNear(
    ['flow', 'rent', 'capacity', 'chanceFull', 'rentRevenue'].map((key) => found.routes[0][key]),
    [15, 37.5, 20, 0.5, 925],
  );
  expectNear([found.risk.profits[0].mean, found.risk.profits[0].sd], [225, 225 * Math.sqrt(3)]);
});

it('has the leader commit before a follower that is sometimes idle, with error bars that hold', () => {
  // With a uniform on [0, 100] the follower sells (a − x)/2 if a > x, so E[p] = (100 − x)²/400 − x²/200.
  const profit = (x) => x * ((100 - x) ** 2 / 400 - (x * x) / 200);
  const best = (-400 + Math.sqrt(400 ** 2 + 12e4)) / 6;
  const result = solved(
    network({ A: linear('a', 1), B: linear(-1, 1) }, [leaderAt('A', 'L', 0), followerAt('A', 'F', 0)], [['A', 'B']], {
      ...OBSERVED,
      shocks: [uniform('a', 0, 100)],
      solver: { samples: 512 },
    }),
    { details: false },
  );
  expect(Math.abs(result.variables.L - best)).toBeLessThan(5 * result.standardErrors.L);
  expect(Math.abs(result.objective - profit(best))).toBeLessThan(5 * result.objectiveStandardError);
  expect(result.standardErrors.L).toBeLessThan(0.1);
  expect(result.network.standardErrors.markets[0].price).toBeGreaterThan(0);
  expect(result.network.firms[1].state).toBe('sometimes-idle');
});
