import { describe, expect, test } from 'vitest';
import { followerAt, leaderAt, network, takerAt } from '../support/networks';
import { expectNear, isoelastic, linear, solved } from '../support/scenarios';
import { doctored, kindsOf, UNREFUTED } from './doctoring';
import { judgeOf } from './judge/judge';
import { gameOf } from './reference/network/game';
import { networkOf } from './reference/network/network';
import { gas } from './specimens';

const CITY = { City: linear(100, 1) };
const bestIn = (scenario) => gameOf(networkOf(scenario)).best();

describe('the reference', () => {
  test('finds the reciprocal dumping of Brander and Krugman', () => {
    const terms = { cost: 5, tariff: 4 };
    const firms = [followerAt('Home', 'H', 10), followerAt('Abroad', 'F', 10)];
    const routes = [
      ['Home', 'Abroad', terms],
      ['Abroad', 'Home', terms],
    ];
    const [reply] = bestIn(network({ Home: linear(100, 1), Abroad: linear(100, 1) }, firms, routes)).replies;
    expectNear([...reply.amounts], [33, 24, 33, 24]);
  });

  test('takes the gap in prices as the rent of a full route', () => {
    const scenario = network(CITY, [takerAt('Field', 'T', 10)], [['Field', 'City', { cost: 2, capacity: 30 }]]);
    expectNear(bestIn(scenario).replies[0].rents, [58]);
  });

  test('finds Stackelberg’s plan across a route', () => {
    const firms = [leaderAt('Field', 'L', 10), followerAt('City', 'F', 20)];
    const { plan, profit } = bestIn(network(CITY, firms, [['Field', 'City', { cost: 5 }]]));
    expectNear([plan.sales[0], profit], [45, 45 ** 2 / 2], 1e-5);
  });
});

describe('a consistent answer to another question is caught', () => {
  const judge = judgeOf(gas());
  /** The leader was held back, so its plan is open to it but not its best. */
  const heldBack = (optimum, gap) => {
    const result = solved(gas({}, { capacity: 5 }));
    Object.assign(result.network.firms[0], { capacity: null, state: 'active' });
    result.network.bound = gap && { profit: result.objective + gap, gap };
    return { ...result, optimum };
  };

  test('a plan that is called global and is not', () => {
    expect(kindsOf(judge, heldBack('global'))).toEqual(['global beaten']);
  });

  test('a bound that some plan exceeds', () => {
    expect(kindsOf(judge, heldBack('local', 1))).toEqual(['bound beaten']);
  });

  test('a plan that is called local is only counted as beaten', () => {
    const { faults, beaten } = judge(heldBack('local', 1e4));
    expect(faults).toEqual([]);
    expect(beaten.share).toBeGreaterThan(0.1);
  });

  test('a follower that could earn more', () => {
    const timid = gas();
    timid.firms[3].conduct = 1;
    expect(kindsOf(judge, solved(timid))).toContain('follower gains');
  });

  test('a rent above the least that fits', () => {
    const scenario = network(
      CITY,
      [takerAt('Field', 'T', 10, { capacity: 30 })],
      [['Field', 'City', { capacity: 30 }]],
    );
    const result = doctored(solved(scenario), ['network', 'routes', 0, 'rent'], () => 60);
    expect(kindsOf(judgeOf(scenario), result)).toContain('routes rent');
  });

  describe('at a convex kink, where two firms can sell 41⅓ or 64', () => {
    const withDemand = (demand) =>
      network({ City: demand }, [followerAt('Field', 'F', 38, { count: 2 })], [['Field', 'City', { capacity: 1000 }]]);
    const kinked = judgeOf(withDemand({ form: 'formula', price: 'max(100 - Q, 62 - Q/4)' }));

    test('the smaller equilibrium', () => {
      expect(kindsOf(kinked, solved(withDemand(linear(100, 1))))).toEqual(['selection']);
    });

    test('a refusal', () => {
      expect(kindsOf(kinked, { status: 'limit', message: '' })).toEqual(['refused: limit']);
    });
  });

  test.each(['no-equilibrium', 'unbounded', 'limit'])('a false %s', (status) => {
    expect(kindsOf(judge, { status, message: '' })).toEqual([`refused: ${status}`]);
  });
});

test('a refusal where the leader starves a market is unjudged', () => {
  const scenario = network({ City: isoelastic(1000, 0.8) }, [leaderAt('Field', 'L', 10)], [['Field', 'City', {}]]);
  expect(judgeOf(scenario)({ status: 'unbounded', message: '' })).toEqual(UNREFUTED);
});
