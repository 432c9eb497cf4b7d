import { describe, expect, test } from 'vitest';
import { expectNear, follower, isoelastic, leader, linear, market, uniform } from '../support/scenarios';
import { jointOptimum, rivalry } from './reference/benchmarks';
import { marketFigures } from './reference/figures';
import { compile } from './reference/formula';
import { gameOf } from './reference/game';
import { marketOf } from './reference/market';

const price = (formula) => ({ form: 'formula', price: formula });
const coin = (name, values) => ({ name, distribution: 'empirical', values });
const observing = (...shocks) => ({ shocks, timing: 'followers-observe' });
const bestMove = (scenario) => gameOf(marketOf(scenario)).bestMove();

function benchmark(scenario, search, regime) {
  const model = marketOf(scenario);
  return search(model, regime).outcomes.map((outcome) => marketFigures(model, outcome));
}

test('formulas have the precedence of the manual, and exact slopes', () => {
  const curve = compile('-x^2 + 2^3^2/a - min(x, 1, 3) + sqrt(max(0, 1 - x)) + x*ln(x)', 'x')({ a: 4 });
  expectNear([curve.value(2), curve.slope(2)], [123 + 2 * Math.LN2, -3 + Math.LN2]);
});

describe("the leader's best move", () => {
  test.each([
    ['against n alike', market(linear(100, 1), [leader('L', 10), follower('A', 10, { count: 4 })]), 45, 405],
    ['at the limit price', market(linear(100, 1), [leader('L', 10), follower('A', 45)]), 55, 1925],
    // The entrant's best profit is (90 − x)²/4 − 225, which vanishes at 60.
    [
      'against a set-up cost',
      market(linear(100, 1), [leader('L', 10), follower('A', '10*q + min(225, 1000*q)')]),
      60,
      1800,
    ],
    // The follower fills the market up to the kink at 70, and goes past it once less than 10 is left.
    ['under a cap', market(price('min(30, 100 - Q)'), [leader('L', 10), follower('A', 20)]), 60, 1200],
    [
      'with two plants',
      market(linear(100, 1), [leader('L', 'q^2', { owner: 'O' }), leader('M', 'q^2', { owner: 'O' })]),
      100 / 3,
      5000 / 3,
    ],
    ['with taxes', market(linear(100, 1), [leader('L', 10)], { tax: { perUnit: 6, adValorem: 0.2 } }), 40, 1280],
    // The follower is idle when a is 40, so the expected price is 52.5 − 0.75x.
    [
      'against one who observes',
      market(linear('a', 1), [leader('L', 0), follower('A', 20)], observing(coin('a', [40, 110]))),
      35,
      918.75,
    ],
    [
      'under a continuous shock',
      market(linear('100*w^2', 1), [leader('L', 0)], { shocks: [uniform('w', 0, 3)] }),
      150,
      22500,
    ],
  ])('%s', (_, scenario, move, profit) => {
    const best = bestMove(scenario);
    expectNear(best.move, move, 1e-6);
    expectNear(best.profit, profit, 1e-7);
  });

  test('is not attained by a monopolist under inelastic demand', () => {
    expect(bestMove(market(isoelastic(1000, 0.8), [leader('L', 10)])).isAttained).toBe(false);
  });
});

describe('benchmarks', () => {
  test('Cournot under isoelastic demand, with its consumer surplus', () => {
    const [figures] = benchmark(market(isoelastic(1000, 2), [follower('A', 9, { count: 5 })]), rivalry, 'cournot');
    expectNear([figures.price, figures.consumerSurplus, figures.hhi], [10, 100, 2000], 1e-8);
  });

  test('Cournot in which only some of a count produce', () => {
    const scenario = market(linear(100, 1), [follower('A', '10*q + min(300, 1000*q)', { count: 6 })]);
    // From two to four can be in: a third would earn only 15² towards its set-up cost, and each of five 15² too.
    const prices = benchmark(scenario, rivalry, 'cournot').map((figures) => Number(figures.price.toFixed(6)));
    expect([...new Set(prices)].sort()).toEqual([28, 32.5, 40]);
    expect(benchmark(scenario, rivalry, 'competition')).toEqual([]);
  });

  test('competition, with a leader that commits while a follower observes', () => {
    const scenario = market(linear('a', 1), [leader('L', 10), follower('A', 15)], observing(coin('a', [60, 100])));
    // The price is 15 in the good state, so it must be 5 in the bad one.
    const [figures] = benchmark(scenario, rivalry, 'competition');
    expectNear([figures.price, figures.quantity], [10, 70], 1e-6);
  });

  test('a cartel on a kink runs its cheapest plant', () => {
    const scenario = market(price('min(35, 100 - Q)'), [follower('A', 10), follower('B', 20)]);
    expectNear(benchmark(scenario, jointOptimum, 'cartel')[0].producerSurplus, 1625, 1e-8);
  });

  test('a cartel and a planner pay one set-up cost', () => {
    const scenario = market(linear(100, 1), [follower('A', '10*q + min(300, 1000*q)', { count: 3 })]);
    const [[cartel], [planner]] = ['cartel', 'planner'].map((regime) => benchmark(scenario, jointOptimum, regime));
    expectNear([cartel.producerSurplus, planner.welfare - cartel.welfare], [1725, 1012.5], 1e-8);
  });

  test('there is no cartel under inelastic demand', () => {
    expect(benchmark(market(isoelastic(1000, 0.8), [follower('A', 9, { count: 2 })]), jointOptimum, 'cartel')).toEqual(
      [],
    );
  });
});
