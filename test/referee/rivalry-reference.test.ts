import { describe, expect, test } from 'vitest';
import { expectNear, follower, leader, linear, market } from '../support/scenarios';
import { marketFigures } from './reference/figures';
import { leadersEquilibria } from './reference/leaders';
import { referenceOf } from './reference/reference';

const flat = (marginal, fixed) => ({ form: 'linear', marginal, fixed });
const rising = (marginal, slope, fixed = 0) => ({ form: 'quadratic', marginal, slope, fixed });
const candidate = (name, cost, extra = {}) => follower(name, cost, { mayStayOut: true, ...extra });
const usual = (firms, extra = {}) => referenceOf(market(linear(100, 1), firms, extra));
const observing = (firms) =>
  referenceOf(
    market(linear('a', 1), firms, {
      timing: 'followers-observe',
      shocks: [{ name: 'a', distribution: 'empirical', values: [80, 120] }],
    }),
  );

const outputsWithoutLeaders = ({ game }) => game.outcomeWith(game.entryAt(0), 0)[0].groups.map(({ output }) => output);
const benchmarkOf = ({ market: whole, benchmark }, regime) =>
  benchmark(regime, 2e-6).outcomes.map((outcome) => marketFigures(whole, outcome));
const equilibriaOf = ({ market: whole, game }) => [...leadersEquilibria(whole, game)].map(({ moves }) => moves);

describe('conduct', () => {
  test('n alike each make (a − c)/(n + θ)', () => {
    expectNear(outputsWithoutLeaders(usual([follower('A', 10, { count: 4, conduct: 0.5 })])), [20], 1e-8);
  });

  test('a dominant firm is a monopolist on what a fringe leaves', () => {
    // The fringe supplies p − 10, which leaves p = 55 − x/2.
    const { move, profit } = usual([leader('L', 5), follower('A', rising(10, 1), { conduct: 0 })]).game.bestMove();
    expectNear([move, profit / 25], [50, 50], 1e-6);
  });

  test.each([
    ['by capacity', [20, 60], [20, 10, 30]],
    ['equally among those with no limit', [20, undefined, undefined], [20, 0, 20, 20]],
  ])('price takers with one flat cost share %s', (_, capacities, outputs) => {
    const takers = capacities.map((capacity, k) => follower(`T${k}`, 40, { conduct: 0, capacity }));
    expectNear(outputsWithoutLeaders(usual([follower('A', 20), ...takers])), outputs, 1e-8);
  });
});

describe('entry', () => {
  // Dixit (1979): the entrant earns (90 − x)²/4 less its fixed cost.
  test.each([
    ['accommodated', 4, 45, 1012.5, 1],
    ['deterred', 100, 70, 1400, 0],
    ['blockaded', 625, 45, 2025, 0],
  ])('%s', (_, fixed, move, profit, entered) => {
    const { game } = usual([leader('L', 10), candidate('A', flat(10, fixed))]);
    expectNear([game.bestMove().move, game.pieces()[1].from], [move, 90 - 2 * Math.sqrt(fixed)], 1e-6);
    expectNear(game.bestMove().profit, profit, 1e-7);
    expect(game.bestMove().entered).toEqual([1, entered]);
  });

  test('an entrant that will observe the shocks counts on their variance', () => {
    // It expects ((90 − x)² + 400)/4.
    expectNear(observing([leader('L', 10), candidate('A', flat(10, 325))]).game.pieces()[1].from, 60, 1e-7);
  });

  test.each([
    [200, 5],
    [225, 4],
  ])('at a fixed cost of %d, %d of a count enter, as each earns (90/(n + 1))²', (fixed, entered) => {
    expect(usual([candidate('A', flat(10, fixed), { count: 9 })]).game.entryAt(0)).toEqual([entered]);
  });

  test('with room for one, the larger output is taken, and then the earlier row', () => {
    const firms = [candidate('A', flat(20, 1000)), candidate('B', flat(10, 1500)), candidate('C', flat(10, 1400))];
    expect(usual(firms).game.entryAt(0)).toEqual([0, 1, 0]);
  });

  test('a leader that could at best break even stays out', () => {
    const { game } = usual([leader('L', flat(10, 1013), { mayStayOut: true }), follower('A', 10)]);
    expect(game.bestMove()).toMatchObject({ move: 0, profit: 0 });
  });

  test('in the benchmarks', () => {
    const flats = usual([
      leader('L', flat(10, 200), { mayStayOut: true }),
      candidate('A', flat(10, 200), { count: 7 }),
    ]);
    const [[cournot], [cartel], [planner]] = ['cournot', 'cartel', 'planner'].map((one) => benchmarkOf(flats, one));
    expectNear([cournot.price, cournot.leaderProfit, cartel.producerSurplus], [25, 25, 1825], 1e-8);
    expectNear(planner.producerSurplus, -200, 1e-7);
    expect(benchmarkOf(flats, 'competition')).toEqual([]);
  });

  test('perfect competition needs the price to settle at the least average cost', () => {
    // That is 20, at an output of 10, and 8 such firms meet demand there.
    const pricesAt = (fixed) =>
      benchmarkOf(usual([candidate('A', rising(10, 1, fixed), { count: 12 })]), 'competition').map((one) => one.price);
    expectNear(pricesAt(50), [20], 1e-8);
    expect(pricesAt(55)).toEqual([]);
  });
});

describe('several leaders', () => {
  const two = [leader('L', 10), leader('M', 10)];

  test('Daughety (1990): m leaders each make (a − c)/(m + 1), whatever the followers', () => {
    const [moves] = equilibriaOf(usual([...two, leader('N', 10), follower('A', 10, { count: 4 })]));
    expectNear(moves, [22.5, 22.5, 22.5], 1e-6);
  });

  test('share the kink at which a follower leaves', () => {
    const [moves] = equilibriaOf(usual([...two, follower('A', 35)]));
    expectNear(moves[0] + moves[1], 65, 1e-6);
  });

  test('share the jump at which an entrant stays out', () => {
    const totals = equilibriaOf(usual([...two, candidate('A', flat(10, 100))])).map(([a, b]) => a + b);
    expectNear(Math.max(...totals), 70, 1e-7);
  });

  test('with room for one, either may be in', () => {
    const firms = ['L', 'M'].map((name) => leader(name, flat(10, 1000), { mayStayOut: true }));
    const found = new Set(equilibriaOf(usual(firms)).map((moves) => moves.map((move) => move.toFixed(3)).join()));
    expect([...found].sort()).toEqual(['0.000,45.000', '45.000,0.000']);
  });

  test('who commit while a follower observes, in the benchmarks', () => {
    const reference = observing([leader('L', rising(10, 1)), leader('M', rising(10, 1)), follower('A', rising(10, 1))]);
    // Every margin is linear in the shock, so the expected prices are those of a certain intercept of 100.
    const prices = ['cournot', 'competition', 'cartel'].map((regime) => benchmarkOf(reference, regime)[0].price);
    expectNear(prices, [46, 32.5, 100 - 270 / 7], 1e-5);
  });
});
