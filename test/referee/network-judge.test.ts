import { describe, expect, test } from 'vitest';
import { followerAt, leaderAt, network, takerAt } from '../support/networks';
import { expectNear, linear, rising, solved } from '../support/scenarios';
import { doctored, kindsOf, pathsIn } from './doctoring';
import { judgeOf } from './judge/judge';
import { gameOf } from './reference/network/game';
import { networkOf } from './reference/network/network';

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

const gas = (extra, leading = {}) =>
  network(
    {
      North: { demand: linear('100 + 20*w', 1), tax: { perUnit: 2, adValorem: 0.1 } },
      South: { form: 'exponential', intercept: '120 + 10*w', rate: 0.02 },
    },
    [
      leaderAt('Field', 'L', rising(8, 0.2), leading),
      followerAt('Field', 'A1', rising(10, 0.5), { owner: 'A' }),
      followerAt('South', 'A2', rising(25, 1), { owner: 'A', capacity: 6 }),
      followerAt('North', 'B', rising(20, 1), { count: 2, conduct: 0.5 }),
    ],
    [
      ['Field', 'Hub', { cost: 1, capacity: 40 }],
      ['Hub', 'North', { cost: '2 + w' }],
      ['Hub', 'South', { cost: 3, tariff: 2 }],
    ],
    { shocks: [{ name: 'w', distribution: 'discrete', values: [-1, 1], probabilities: [0.4, 0.6] }], ...extra },
  );

test.each([
  ['commit', 'leader'],
  ['followers-observe', 'leader'],
  ['followers-observe', 'follower'],
])(
  'under %s, with L as a %s, the true result passes, and no figure can be changed unnoticed',
  (timing, role) => {
    const scenario = gas({ timing }, { role });
    const [judge, result] = [judgeOf(scenario), solved(scenario)];
    expect(judge(result)).toMatchObject({ faults: [], unjudged: [] });
    const paths = pathsIn({ network: result.network, objective: result.objective, variables: result.variables }).filter(
      // A bound that is raised is still true.
      (path) => !path.includes('points') && !path.includes('bound'),
    );
    expect(paths.flat()).toEqual(expect.arrayContaining(['rent', 'welfare', 'states', 'expectedShortfall']));
    const change = (value) => value * 1.01 + 0.5;
    expect(paths.filter((path) => kindsOf(judge, doctored(result, path, change)).length === 0).map(String)).toEqual([]);
  },
  60_000,
);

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

  test.each(['no-equilibrium', 'unbounded', 'limit'])('a false %s', (status) => {
    expect(kindsOf(judge, { status, message: '' })).toEqual([`refused: ${status}`]);
  });
});
