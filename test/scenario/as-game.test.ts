import { describe, expect, it } from 'vitest';
import { toGame, withParameters } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { TIMING_NAMES } from '../../src-core/market/model';
import { followerAt, leaderAt, network, randomNetwork, takerAt } from '../support/networks';
import { expectSameAsGame, opened, randomMarket } from '../support/opened-markets';
import { example, follower, leader, linear, listed, market, problemsOf, rising, solved } from '../support/scenarios';

const refusalOf = (scenario) => problemsOf(() => toGame(scenario))[0].message;

describe('a market opened as a game', () => {
  it.each(TIMING_NAMES.flatMap((timing) => [1, 2, 3].map((seed) => [timing, seed])))(
    "gives the market's answer under %s, seed %d",
    (timing, seed) => void expectSameAsGame(randomMarket(seed, timing)),
  );

  it.each(['paper', 'two-leaders', 'tax', 'merger'])('gives the answer of the example %s', (name) => {
    expectSameAsGame(example(name));
  });

  it.each([
    { form: 'linear', price: 40, quantity: 60, elasticity: 0.8 },
    { form: 'isoelastic', price: 40, quantity: 60, elasticity: 1.5 },
    { form: 'exponential', price: 40, quantity: 60, elasticity: '1 + 0.2' },
    { form: 'formula', price: '100 -\n Q^2/50' },
  ])('keeps a demand of form $form', (demand) => {
    expectSameAsGame(market(demand, [leader('L', 10), follower('F', 14, { conduct: 0.5 })]));
  });

  it('keeps parameters, and makes one of each number of demand and tax', () => {
    const firms = [leader('L', 10), follower('F', 'c', { count: 'n' })];
    const game = opened(market(linear(100, 1), firms, { parameters: { c: 20, n: 2 }, tax: { perUnit: 0 } }));
    const changed = market(linear(130, 2), firms, { parameters: { c: 15, n: 5 }, tax: { perUnit: 4 } });
    const result = solved(withParameters(game, { c: 15, n: 5, intercept: 130, slope: 2, perUnit: 4 }));
    expect(result.objective).toBeCloseTo(solved(changed).objective, 8);
  });

  it("leaves the user's names alone, whichever they are", () => {
    const stated = randomMarket(5, 'forward-first');
    const words = new Set(
      toGame(stated)
        .model.join(' ')
        .match(/[A-Za-z]\w*/g),
    );
    for (const name of ['w', 'v', 'q', 'Q', 'profit', 'exp', 'max', 'min']) words.delete(name);
    expectSameAsGame({ ...stated, parameters: Object.fromEntries([...words].map((word) => [word, 7])) });
    const names = ['"A" # 1', 'maximize 0\nlet x = 1', '__proto__', '12', '%'];
    const firms = names.map((name, k) => follower(name, `${10 + k}*q + q^2`));
    expectSameAsGame(market(linear(100, 1), firms));
  });

  it('can be merged as the market can', () => {
    const firms = [leader('L', rising(10, 1)), follower('A', rising(12, 1)), follower('B', rising(14, 2))];
    const stated = market(linear(100, 1), firms);
    const merged = (scenario) => solved(sidesOf(scenario, { change: 'merger', firms: ['A', 'B'] }).sides[1].scenario);
    const [own, other] = [stated, opened(stated)].map(merged);
    expect(other.game.figures.price).toBeCloseTo(own.market.price, 8);
  });

  it.each(TIMING_NAMES)('keeps emissions and contracts under %s', (timing) => {
    const stated = randomMarket(4, timing);
    const firms = stated.firms.map((firm, k) => ({ ...firm, emissions: 0.3 * k, contracted: [6, 4, 1, 0][k] }));
    expectSameAsGame({ ...stated, firms, carbon: { price: 8, damage: 20 } });
  });

  it('meets a cap on emissions, unless a leader would foresee its price', () => {
    const firms = [follower('Coal', 10, { emissions: 1 }), follower('Gas', 20, { emissions: 0.4, count: 2 })];
    const extra = { carbon: { cap: 25 }, shocks: [listed('w', -30, 30)], timing: 'followers-observe' };
    const game = expectSameAsGame(market(linear('100 + w', 1), firms, extra));
    expect(game.game.figures.emissions).toBeCloseTo(25, 8);
    expect(refusalOf(market(linear('100 + w', 1), [...firms, leader('L', 5)], extra))).toContain('cap on emissions');
  });

  it('refuses by name what it cannot carry over', () => {
    expect(refusalOf(example('deterrence'))).toContain('"Entrant" may stay out');
    const reserved = market(linear('100 + leader', 1), [follower('F', 10)], { parameters: { leader: 1 } });
    expect(refusalOf(reserved)).toContain('"leader" is a word of a game\'s rules');
    expect(refusalOf(example('penalty-path'))).toContain('A program cannot be written as a game');
  });
});

describe('a network opened as a game', () => {
  it.each([1, 2, 3, 4])("gives the network's answer, seed %d", (seed) => {
    expectSameAsGame(randomNetwork(seed, { markets: 2, isObserved: seed > 2 }));
  });

  it('keeps unlike demands apart, and needs no routes', () => {
    const markets = { A: linear(100, 1), B: { form: 'formula', price: '90 - Q^2/40' }, C: linear('80 + w', 2) };
    const firms = Object.keys(markets).map((place) => followerAt(place, `In ${place}`, 10, { count: 2 }));
    expectSameAsGame(network(markets, firms, [], { shocks: [listed('w', 0, 8)] }));
  });

  it("does not let the leader fill a rival's route by shipping in a circle", () => {
    const firms = [leaderAt('Home', 'L', 10), takerAt('Away', 'F', rising(30, 0.1))];
    const routes = [
      ['Away', 'Home', { cost: 1, capacity: 30 }],
      ['Home', 'Away', { cost: 1 }],
    ];
    const stated = network({ Home: linear(100, 1) }, firms, routes);
    const { objective } = expectSameAsGame(stated);
    const game = opened(stated);
    const model = game.model.filter((line) => !line.includes('legs'));
    expect(solved({ ...game, model }).objective).toBeGreaterThan(objective + 1);
  });

  it('refuses a route to a place that its table lacks', () => {
    const game = opened(example('tariff'));
    game.tables.routes.push({ from: 'Nowhere', to: 'Home', cost: 0, tariff: 0, capacity: '' });
    expect(problemsOf(() => solved(game))[0].message).toContain('Nowhere');
  });
});
