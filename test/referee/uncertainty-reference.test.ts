import { describe, expect, test } from 'vitest';
import { expectNear, follower, leader, linear, market, uniform } from '../support/scenarios';
import { objectiveOf, objectiveSlope } from './reference/attitude';
import { marketFigures } from './reference/figures';
import { marketOf } from './reference/market';
import { benchmarksOf } from './reference/uncertain/benchmarks';
import { gameOf } from './reference/uncertain/game';
import { objectiveIn } from './reference/uncertain/play';

/** A move found from the values around a smooth peak has half their digits. */
const SEARCHED = 2e-6;

const cvar = (weight, tail) => ({ risk: { measure: 'cvar', weight, tail } });
const variance = (aversion) => ({ risk: { measure: 'variance', aversion } });
const coin = (name, values, extra = {}) => ({ name, distribution: 'empirical', values, ...extra });
const under = (timing, firms, shocks = [coin('a', [80, 120])]) => market(linear('a', 1), firms, { timing, shocks });

function equilibriumOf(scenario) {
  const model = marketOf(scenario);
  const { moves, entered, outcome } = gameOf(model).equilibrium();
  const objectives = model.owners.map((owner) => objectiveIn(model, outcome, owner));
  return { moves, entered, objectives, ...marketFigures(model, outcome) };
}

test('objectives and their slopes, with a state split by the tail and a tie of ranks', () => {
  const lottery = [
    { probability: 0.5, value: 30, slope: 0 },
    { probability: 0.25, value: 10, slope: 4 },
    { probability: 0.25, value: 10, slope: -4 },
  ];
  expectNear(objectiveOf({ weight: 0.5, tail: 0.8 }, lottery), (20 + 14 / 0.8) / 2);
  expectNear(objectiveOf({ aversion: 0.1 }, lottery), 15);
  expectNear(objectiveSlope({ weight: 1, tail: 0.25 }, lottery), -4);
});

test('joint shocks are drawn row by row, and others across them', () => {
  const shocks = [coin('a', [1, 2], { joint: 't' }), coin('c', [5, 6]), coin('b', [3, 4], { joint: 't' })];
  const { states } = marketOf(under('commit', [follower('A', 0)], shocks));
  expect(states.map(({ named: { a, b, c } }) => `${a}${b}${c}`)).toEqual(['135', '136', '245', '246']);
});

describe('an equilibrium has its closed form', () => {
  test('a CVaR leader plans on the intercept that its weights give', () => {
    // Half on the mean of 100, half on the worst state of 80.
    const { moves, objectives } = equilibriumOf(under('commit', [leader('L', 10, cvar(0.5, 0.3)), follower('A', 10)]));
    expectNear([moves[0], objectives[0]], [35, 612.5], SEARCHED);
  });

  test('mean-variance steepens the marginal cost of Cournot firms by aversion times variance', () => {
    const { quantity } = equilibriumOf(under('commit', [follower('A', 10, { count: 2, ...variance(0.005) })]));
    expectNear(quantity, (2 * 90) / (3 + 0.005 * 400));
  });

  test('a CVaR monopolist stops on the kink where two states change rank', () => {
    const crossed = market(linear('100 + 20*w', '1 + 0.5*w'), [follower('A', 10, cvar(1, 0.5))], {
      shocks: [coin('w', [-1, 1])],
    });
    // The prices cross at 40. Alone, the low state asks for 70 and the high one for 36.7.
    expectNear(equilibriumOf(crossed).quantity, 40, 1e-8);
  });

  test('under a uniform shock, CVaR plans on the middle of the tail', () => {
    const { quantity } = equilibriumOf(under('commit', [follower('A', 10, cvar(1, 0.33))], [uniform('a', 60, 100)]));
    expectNear(quantity, (66.6 - 10) / 2, 1e-4);
  });

  test('before a convex kink, a monopolist takes the higher of two peaks in each state', () => {
    const kinked = market({ form: 'formula', price: 'max(a - Q, 50 - 0.25*Q)' }, [follower('A', 10)], {
      timing: 'all-observe',
      shocks: [coin('a', [80, 95])],
    });
    // The flat branch earns 1,600 at 80. The steep one earns 1,225 at 35, or 1,806.25 at 42.5.
    const { quantity, objectives } = equilibriumOf(kinked);
    expectNear([quantity, objectives[0]], [(80 + 42.5) / 2, (1600 + 1806.25) / 2], SEARCHED);
  });

  test('a leader that observes is a Stackelberg leader in each state', () => {
    const { quantity, objectives } = equilibriumOf(under('all-observe', [leader('L', 10), follower('A', 10)]));
    expectNear([quantity, objectives[0]], [67.5, (70 ** 2 + 110 ** 2) / 16], SEARCHED);
  });

  test('a monopolist builds until the margin of the high state, times its chance, meets the cost', () => {
    const { moves } = equilibriumOf(under('capacity-first', [leader('L', 10, { capacityCost: 5 })]));
    expectNear(moves[0], 50, SEARCHED);
  });

  test('two firms each sell a fifth of the margin forward, and profit by the variance of demand', () => {
    const firms = [leader('L', 10), leader('M', 10)];
    const { moves, objectives } = equilibriumOf(under('forward-first', firms, [uniform('a', 60, 100)]));
    expectNear([...moves, objectives[0] / 30], [14, 14, (392 + 400 / 27) / 30], SEARCHED);
  });

  test('a price taker whose capacity is a shock leaves the rest to a monopolist', () => {
    const firms = [follower('Wind', 0, { conduct: 0, capacity: 'a - 80' }), follower('A', 10)];
    expectNear(equilibriumOf(under('followers-observe', firms)).price, 45);
  });

  test('caution keeps out a firm that expects a profit', () => {
    const entrant = (extra) => [
      follower('A', { form: 'linear', marginal: 10, fixed: 1500 }, { mayStayOut: true, ...extra }),
    ];
    expect([{}, cvar(1, 0.5)].map((extra) => equilibriumOf(under('all-observe', entrant(extra))).entered)).toEqual([
      [1],
      [0],
    ]);
  });
});

test('each benchmark builds as far as a unit earns its cost', () => {
  const model = marketOf(
    under('capacity-first', [leader('L', 10, { capacityCost: 5 }), leader('M', 10, { capacityCost: 5 })]),
  );
  const totals = ['cournot', 'competition', 'cartel'].map(
    (regime) => marketFigures(model, benchmarksOf(model)(regime).outcomes[0]).quantity,
  );
  // The high state bears the whole cost of capacity, so its margin is 100; that of the low state is 70.
  expectNear(totals, [(2 / 3) * 85, 85, 85 / 2], SEARCHED);
});
