import { describe, expect, test } from 'vitest';
import { follower, isoelastic, leader, linear, market, solved, uniform } from '../support/scenarios';
import { change, doctored, kindsOf, OF_UNCERTAINTY, pathsIn, UNREFUTED } from './doctoring';
import { judgeOf } from './judge/judge';

const rising = (marginal, slope) => ({ form: 'quadratic', marginal, slope, fixed: 20 });

const mixed = (timing) =>
  market(
    linear('a', 1),
    [
      leader('L1', 5, { owner: 'L', capacity: 10 }),
      leader('L2', rising(10, 0.5), { owner: 'L' }),
      follower('A1', rising(12, 1), { owner: 'A' }),
      follower('A2', rising(15, 2), { owner: 'A' }),
      follower('B', 18, { count: 2, capacity: 4 }),
      follower('C', 90),
    ],
    {
      timing,
      tax: { perUnit: 2, adValorem: 0.1 },
      shocks: [{ name: 'a', distribution: 'discrete', values: [30, 100, 130], probabilities: [0.03, 0.6, 0.37] }],
    },
  );

describe.each(['commit', 'followers-observe'])('under %s', (timing) => {
  const scenario = mixed(timing);
  const judge = judgeOf(scenario);

  test('the true result passes whole, and no figure of the manual can be changed unnoticed', () => {
    const result = solved(scenario);
    expect(judge(result)).toEqual({ faults: [], unjudged: [] });
    const NOT_FIGURES = ['curves', 'histogram', 'points', 'count', 'capacity', 'largestFollowerGain'];
    const paths = pathsIn({ objective: result.objective, variables: result.variables, market: result.market }).filter(
      (path) => !path.some((key) => [...NOT_FIGURES, ...OF_UNCERTAINTY].includes(key)),
    );
    expect(paths.length).toBeGreaterThan(150);
    expect(paths.filter((path) => kindsOf(judge, doctored(result, path, change)).length === 0)).toEqual([]);
  });

  test('a wrong state and a withheld benchmark are faults', () => {
    const result = solved(scenario);
    expect(
      kindsOf(
        judge,
        doctored(result, ['market', 'firms', 0, 'state'], () => 'active'),
      ),
    ).toEqual(['row state']);
    for (const regime of ['cournot', 'competition', 'cartel']) {
      const withheld = doctored(result, ['market', 'benchmarks', regime], () => ({ unavailable: 'No.' }));
      expect(kindsOf(judge, withheld)).toContain(`${regime} refused`);
    }
  });

  test.each(['no-equilibrium', 'unbounded', 'limit'])('a needless %s is a fault', (status) => {
    expect(kindsOf(judge, { status, message: '' })).toEqual([`refused: ${status}`]);
  });
});

describe('the consistent result of another market is no answer to this one', () => {
  const plant = (name, cost, extra = {}) => leader(name, cost, { owner: 'O', ...extra });
  test.each([
    ['leader gains', [leader('L', 10), follower('A', 20)], [leader('L', 10, { capacity: 49 }), follower('A', 20)]],
    ['follower gains', [leader('L', 10), follower('A', 20)], [leader('L', 10), follower('A', 20, { capacity: 14 })]],
    // The margins hold at the other market's point, and only leaving altogether pays.
    [
      'follower gains',
      [follower('A', 10), follower('B', '10*q + min(1000, 500*q)')],
      [follower('A', 10), follower('B', 10)],
    ],
    ['dispatch', [plant('L', 10), plant('M', 11)], [plant('L', 10, { capacity: 20 }), plant('M', 11)]],
    ['tied plants', [plant('L', 10), plant('M', 10)], [plant('L', 10), plant('M', 10, { capacity: 20 })]],
    ['bounds', [leader('L', 10, { capacity: 40 })], [leader('L', 10)]],
  ])('%s', (kind, firms, others) => {
    expect(kindsOf(judgeOf(market(linear(100, 1), firms)), solved(market(linear(100, 1), others)))).toContain(kind);
  });
});

test.each([
  ['unbounded', market(isoelastic(1000, 0.8), [leader('L', 10)])],
  ['no-equilibrium', market(isoelastic(1000, 0.4), [follower('A', 10, { count: 2 })])],
])('a true %s is no fault, and is unjudged', (status, scenario) => {
  expect(judgeOf(scenario)({ status, message: '' })).toEqual(UNREFUTED);
});

test('a limit that the manual admits passes', () => {
  const firms = [follower('A', '30*sqrt(q)', { owner: 'O' }), follower('B', 10, { owner: 'O' })];
  expect(judgeOf(market(linear(100, 1), firms))({ status: 'limit', message: '' })).toEqual({
    faults: [],
    unjudged: [],
  });
});

test('a withheld benchmark that the reference does not find either is unjudged', () => {
  const scenario = market(isoelastic(1000, 0.8), [follower('A', 10, { count: 3 })]);
  expect(judgeOf(scenario)(solved(scenario))).toEqual({ faults: [], unjudged: ['an unrefuted refusal of cartel'] });
});

test('wide error bars excuse no error', () => {
  const uncertain = (firms) => market(linear('a', 1), firms, { shocks: [uniform('a', 80, 120)] });
  const scenario = uncertain([leader('L', 10), follower('A', 20)]);
  const [judge, result] = [judgeOf(scenario), { ...solved(scenario), standardErrors: { L: 50, A: 50 } }];
  expect(kindsOf(judge, result)).toEqual([]);
  expect(
    kindsOf(
      judge,
      doctored(result, ['market', 'price'], (price) => 1.001 * price),
    ),
  ).toEqual(['price']);
});
