import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { Chains, EMPTY } from '../../src-core/network/chains';
import { indices, sum } from '../../src-core/support/numbers';
import { column, followerAt, leaderAt, network } from '../support/networks';
import { expectNear, linear, runs, solved } from '../support/scenarios';

const marketsOf = (count) => Object.fromEntries(indices(count).map((k) => [`M${k}`, linear(100, 1)]));
const rowOf = (count, terms) => indices(count - 1).map((k) => [`M${k}`, `M${k + 1}`, terms]);
const DUOPOLY = [leaderAt('M0', 'L', 10), followerAt('M0', 'F', 10)];

it('adds up along chains, and over them, as lists of their routes do', () => {
  fc.assert(
    fc.property(fc.array(fc.array(fc.nat(3), { maxLength: 5 })), (lists) => {
      const table = new Chains(4);
      const chains = lists.map((list) => list.reduce((chain, route) => table.extended(chain, route), EMPTY));
      expect(chains.map((chain) => table.routesOf(chain))).toEqual(lists);
      expect(table.lengthsOf(chains, (route) => route)).toEqual(lists.map((list) => sum(list)));
      const { routes, routeFlows } = table.routeFlowsOf(chains, indices(chains.length));
      for (const route of indices(4))
        expect(sum(routeFlows.filter((_, k) => routes[k] === route))).toBe(
          sum(lists.map((list, k) => k * list.filter((own) => own === route).length)),
        );
    }),
    runs(100),
  );
});

describe('a large network', () => {
  // Each market is Stackelberg's: with a margin m, the leader sells m/2 and earns m²/8, and the follower sells m/4.
  it('is solved as a star', () => {
    const spokes = indices(1999).map((k) => ['M0', `M${k + 1}`, { cost: 2 }]);
    const { objective } = solved(network(marketsOf(2000), DUOPOLY, spokes));
    expectNear(objective, (90 ** 2 + 1999 * 88 ** 2) / 8, 1e-9);
  });

  it('is solved as a chain, with each route carrying all that is sold beyond it', () => {
    const routes = [['M0', 'M1', { cost: 0.01, capacity: 1e6 }], ...rowOf(2000, { cost: 0.01 }).slice(1)];
    const result = solved(network(marketsOf(2000), DUOPOLY, routes));
    const margins = indices(2000).map((k) => 90 - 0.01 * k);
    expectNear(result.objective, sum(margins.map((margin) => margin ** 2 / 8)), 1e-9);
    for (const route of [0, 1000, 1998])
      expectNear(result.network.routes[route].flow, 0.75 * sum(margins.slice(route + 1)), 1e-7);
  });

  it('fills hundreds of parallel routes in the order of their costs', () => {
    const routes = indices(500).map((k) => ['Mine', 'M0', { cost: (499 - k) / 10, capacity: 0.25 }]);
    const result = solved(network(marketsOf(1), [leaderAt('Mine', 'L', 9.92)], routes));
    // Marginal revenue is 25 after 150 routes, and a unit on the next costs 24.92, which leaves room for 0.04.
    expectNear(column(result.network.routes, 'flow').slice(348, 351), [0, 0.04, 0.25], 1e-6);
    expectNear(result.variables.L, 37.54, 1e-8);
  });

  it('is solved with thousands of sellers in one market', () => {
    const sellers = indices(12_000).map((k) => followerAt('M0', `F${k}`, 10));
    const { markets } = solved(network(marketsOf(2), sellers, rowOf(2, { cost: 5 }))).network;
    expectNear(column(markets, 'price'), [10 + 90 / 12_001, 15 + 85 / 12_001]);
  });

  it.each([
    [
      "the followers' flows",
      network(
        marketsOf(2000),
        indices(300).map((k) => followerAt('M0', `F${k}`, 10)),
        rowOf(2000, { capacity: 9 }),
      ),
    ],
    ["the limited routes on the leader's way", network(marketsOf(2000), DUOPOLY, rowOf(2000, { capacity: 9 }))],
  ])('is refused where %s are too many', (what, scenario) => {
    expect(solve(scenario)).toMatchObject({ status: 'limit', message: expect.stringContaining(what) });
  });
});
