import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import {
  expectNear,
  follower,
  isoelastic,
  leader,
  linear,
  listed,
  market,
  normal,
  outputs,
  rising,
  solved,
  uniform,
} from '../support/scenarios';

const formula = (price) => ({ form: 'formula', price });

describe('on a kink of demand', () => {
  it("dispatches a follower's plants at equal marginal cost", () => {
    // The leader sells at the cap of 40 until its marginal cost is 40, and G makes the other 50.
    const firms = [
      leader('L', rising(10, 1)),
      follower('P1', rising(4, 0.4), { owner: 'G' }),
      follower('P2', rising(10, 0.2), { owner: 'G' }),
    ];
    const result = solved(market(formula('min(40, 120 - Q)'), firms));
    expectNear([...outputs(result), result.objective], [30, 80 / 3, 70 / 3, 450]);
    expect(result).toMatchObject({ optimum: 'global', warnings: [] });
  });

  it('gives the range of the splits that are equilibria', () => {
    const result = solved(market(formula('min(40, 100 - Q)'), [follower('A', 15), follower('B', 30, { count: 2 })]));
    expect(result.market.quantity).toBe(60);
    expect(result.market.splits).toEqual([
      { name: 'A', least: 25, most: 40 },
      { name: 'B', least: 10, most: 25 },
    ]);
    expect(result.warnings).toEqual([expect.stringMatching(/many splits.*equilibria.*"A" can make from 25 to 40/)]);
  });

  it('finds the split in which a firm with a set-up cost makes enough to cover it', () => {
    const firms = [follower('A', 20, { capacity: 40 }), follower('B', '30*q + min(150, 50*q)')];
    const result = solved(market(formula('min(40, 100 - Q)'), firms));
    expect(result.market.quantity).toBe(60);
    expect(result.market.firms[1].profit).toBeGreaterThan(0);
  });

  it('takes the largest total where the cap equals a flat cost, and says so', () => {
    const result = solved(
      market(formula('min(30, 100 - Q)'), [follower('A', 10, { capacity: 20 }), follower('B', 30)]),
    );
    expect(outputs(result)).toEqual([20, 50]);
    expect(result.warnings).toContainEqual(expect.stringMatching(/range of totals.*largest/));
  });

  it('does not run off along a floor that equals a flat cost', () => {
    const { market: m } = solved(market(formula('max(0, 90 - Q)'), [follower('A', 0), follower('B', 0)]));
    expectNear([m.quantity, m.benchmarks.competition.quantity, m.deadweightLoss], [60, 90, 450]);
  });

  it("draws the leader's profit with the smaller total, where a convex kink gives its follower two replies", () => {
    const { profit } = solved(
      market(
        formula('min(55, max(110 + 20*w - 2*Q, 40 - 0.5*Q))'),
        [leader('L', 20), follower('A', rising(10, 1), { conduct: 0.8 })],
        { shocks: [{ name: 'w', distribution: 'discrete', values: [-1, 0, 1], probabilities: [0.05, 0.65, 0.3] }] },
      ),
    ).market.curves;
    // Up to a total of 46⅔ the expected price is 112.5 − 1.925 Q. The follower's other reply lies beyond.
    const closedForm = (made) => made * (92.5 - 1.925 * (made + (102.5 - 1.925 * made) / 4.465));
    const contested = profit.filter(({ output }) => output > 39 && output < 40.77);
    expect(contested.length).toBeGreaterThan(2);
    expectNear(
      contested.map((point) => point.profit),
      contested.map(({ output }) => closedForm(output)),
    );
    expect(profit.find(({ output }) => output > 40.78).afterGap).toBe(true);
  });

  it('finds the reply beyond a convex kink in each observed state', () => {
    // Against x the follower earns (a − 10 − x)²/8 on the steep part, and (40 − x/4)² on the gentle one, which is always more.
    const scenario = market(formula('max(a - 2*Q, 50 - Q/4)'), [leader('L', 10), follower('F', 10)], {
      shocks: [listed('a', 90, 100)],
      timing: 'followers-observe',
    });
    expectNear(outputs(solved(scenario)), [80, 40], 1e-9);
  });
});

describe('on a step of cost', () => {
  it('values capacity at the cost of the unit beyond it, and reports the cost of the last', () => {
    const [firm] = solved(market(linear(100, 1), [leader('L', '15*q + 25*max(0, q - 10)', { capacity: 10 })])).market
      .firms;
    expect(firm).toMatchObject({ quantity: 10, marginalCost: 15, shadowPrice: 40 });
  });

  it("values a follower's capacity on the steep side of a cap", () => {
    const firms = [follower('A', 10, { capacity: 15 }), follower('B', 10, { capacity: 45 })];
    const { market: m } = solved(market(formula('min(40, 100 - Q)'), firms));
    expect(m.firms.map(({ shadowPrice }) => shadowPrice)).toEqual([15, 0]);
  });
});

describe('with economies of scale', () => {
  it('lets only some firms of a count produce', () => {
    // Each of k firms earns (90/(k + 1))² − 400, so three fit.
    const { market: m } = solved(market(linear(100, 1), [follower('A', '7 + 10*q + min(400, 1000*q)', { count: 8 })]));
    expect(m.firms[0]).toMatchObject({ entered: 3, quantity: 22.5 });
    expectNear([m.price, m.producerSurplus, m.hhi], [32.5, 3 * (22.5 ** 2 - 400) - 8 * 7, 1e4 / 3]);
    expectNear([m.benchmarks.cartel.producerSurplus, m.deadweightLoss], [2025 - 400 - 56, 22.5 ** 2 / 2 + 800]);
    expect(m.benchmarks.competition.unavailable).toMatch(/No price clears/);
  });

  it('lets an indifferent follower fill the room under a cap that a rival would otherwise take', () => {
    // At the cap the leader would sell 20. By entering, A would earn 25² − 500 with B idle, but 17.5² − 500 with B full.
    const { market: m } = solved(
      market(formula('min(40, 80 - Q)'), [
        leader('L', '20*q + q^2/2'),
        follower('A', '10*q + min(500, 1000*q)'),
        follower('B', 40, { capacity: 15 }),
      ]),
    );
    expectNear([m.price, ...m.firms.map(({ quantity }) => quantity)], [40, 20, 0, 15]);
  });

  it('has a cartel, a planner and perfect competition when costs are U-shaped', () => {
    const cost = (q) => 40 * q - 2 * q * q + q ** 3 / 15;
    const { market: m } = solved(market(linear(200, 1), [follower('A', '40*q - 2*q^2 + q^3/15', { count: 6 })]));
    const bestOf = (gross) => {
      let most = -Infinity;
      for (let k = 1; k <= 6; k++) for (let q = 0; q < 40; q += 1e-3) most = Math.max(most, gross(k * q) - k * cost(q));
      return most;
    };
    expectNear(
      m.benchmarks.cartel.producerSurplus,
      bestOf((Q) => Q * (200 - Q)),
      1e-8,
    );
    expectNear(
      m.deadweightLoss + m.consumerSurplus + m.producerSurplus,
      bestOf((Q) => Q * (200 - Q / 2)),
      1e-8,
    );
    expect(m.benchmarks.competition.deadweightLoss).toBe(0);
  });
});

describe('benchmarks when followers observe', () => {
  const observed = (demand, firms, shock) =>
    solved(market(demand, firms, { shocks: [shock], timing: 'followers-observe' })).market;

  it('puts the cartel on the kink in each state', () => {
    // The leader makes 40, up to the low state's kink, and the dearer plant fills the high state's.
    const { benchmarks } = observed(
      formula('min(50, a - Q)'),
      [leader('L', 10, { capacity: 40 }), follower('F', 20)],
      listed('a', 90, 130),
    );
    expectNear(benchmarks.cartel.producerSurplus, 40 * 40 + (40 * 30) / 2);
  });

  it('finds the cartel where demand is barely elastic', () => {
    const { benchmarks } = observed(isoelastic(500, 'e'), [leader('L', 30), follower('F', 5)], listed('e', 1.002, 2));
    expectNear(benchmarks.cartel.price, (5 * 501 + 10) / 2, 1e-8);
  });
});

describe('formulas that end', () => {
  it('passes the flat side of a root', () => {
    // Beyond 10 only the high state pays: the slope of Q·√(100 − Q)/2 − Q is zero at the answer.
    const { variables } = solved(
      market(formula('sqrt(max(0, a - Q))'), [leader('L', 1)], { shocks: [listed('a', 10, 100)] }),
    );
    expectNear((200 - 3 * variables.L) / (4 * Math.sqrt(100 - variables.L)), 1);
  });

  it('keeps an output where its cost is defined for every value of a shock', () => {
    const result = solved(
      market(linear(100, 1), [leader('L', '10*q - 60*log(1 - q/k)')], { shocks: [uniform('k', 30, 40)] }),
    );
    const q = result.variables.L;
    expect(q).toBeLessThan(30);
    expectNear(100 - 2 * q, 10 + 6 * Math.log((40 - q) / (30 - q)), 2e-3);
    expect(result.warnings).toContainEqual(expect.stringMatching(/undefined beyond an output of 30 /));
  });

  it('does not call an answer on the edge of a formula solved', () => {
    const result = solve(market(formula('60 + (20 - Q)^1.5/100'), [leader('L', 10)]));
    expect(result).toMatchObject({ status: 'approximate', variables: { L: 20 } });
    expect(result.warnings).toContainEqual(expect.stringMatching(/undefined beyond Q = 20.*lies on that edge/));
  });

  it('does not call an expectation solved that a far tail leaves undefined', () => {
    const result = solve(market(formula('10*sqrt(a - Q)'), [leader('L', 60)], { shocks: [normal('a', 100, 12.5)] }));
    expect(result.status).toBe('approximate');
    expect(result.warnings).toContainEqual(expect.stringMatching(/expectation does not exist/));
  });
});

it('is not moved by a fixed cost that dwarfs the market', () => {
  const firms = (fixed) => [
    leader('L', { form: 'linear', marginal: 20, fixed }),
    follower('F', 24, { capacity: 12, count: 3 }),
  ];
  for (const demand of [linear(100, 1), formula('100 - Q - Q^2/1e4')])
    expectNear(outputs(solved(market(demand, firms(1e12)))), outputs(solved(market(demand, firms(0)))), 1e-9);
});
