import { describe, expect, it } from 'vitest';
import { solve, toProgram } from '../../src-core';
import { drawSample } from '../../src-core/sampling/draw';
import { forEachPoint } from '../../src-core/sampling/sample';
import { selectShocks } from '../../src-core/sampling/shocks';
import { resolve } from '../../src-core/scenario/resolve';
import {
  example,
  expectNear,
  follower,
  isoelastic,
  leader,
  linear,
  market,
  normal,
  outputs,
  problemsOf,
  solved,
  uniform,
} from '../support/scenarios';

const DEMAND = linear(100, 1);
const formula = (price) => ({ form: 'formula', price });

describe("the paper's market", () => {
  const result = solved(example('paper'));

  it('has the published equilibrium', () => {
    expect(outputs(result)).toEqual([1450, 662.5, 562.5, 462.5]);
    expect(result).toMatchObject({
      objective: 1516.875,
      optimum: 'global',
      market: { price: 10.5875 },
      certificate: { stationarity: 'strong', licq: true },
    });
    expectNear(result.market.consumerSurplus, 0.0015 * 3137.5 ** 2);
  });

  it("spreads the leader's profit uniformly over 1516.875 ± 9098.75", () => {
    const [{ sd, quantiles, chanceNegative, expectedShortfall }] = result.market.risk.profits;
    expectNear(
      [sd, quantiles['0.05'], quantiles['0.75'], expectedShortfall],
      [9098.75 / Math.sqrt(3), 1516.875 - 0.9 * 9098.75, 1516.875 + 0.5 * 9098.75, 1516.875 - 0.95 * 9098.75],
      1e-7,
    );
    expectNear(chanceNegative, 0.5 - 1516.875 / (2 * 9098.75), 1e-4);
  });
});

describe('textbook markets', () => {
  it('gives the duopoly with all its benchmarks', () => {
    const { market: m } = solved(market(DEMAND, [leader('L', 10), follower('F', 10)]));
    expect(m.firms).toMatchObject([
      { quantity: 45, profit: 1012.5, markup: 22.5 },
      { quantity: 22.5, revenue: 731.25 },
    ]);
    expectNear([m.elasticity, m.firms[0].lerner, m.hhi / 1e4], [13 / 27, 22.5 / 32.5, 5 / 9]);
    expectNear([m.deadweightLoss, m.firstMoverValue], [22.5 ** 2 / 2, 112.5]);
    expectNear(
      Object.values(m.benchmarks).map(({ price }) => price),
      [40, 10, 55],
    );
    expect(m.risk).toBeUndefined();
  });

  it("matches Murphy, Sherali and Soyster's five Cournot firms", () => {
    const firms = [10, 8, 6, 4, 2].map((cost, k) => {
      const beta = 1.2 - k / 10;
      return follower(`F${k}`, `${cost}*q + ${beta / (beta + 1)}*5^(-1/${beta})*q^${(beta + 1) / beta}`);
    });
    const result = solved(market(isoelastic(5000, 1.1), firms));
    expect(result).toMatchObject({ objective: null, optimum: 'equilibrium' });
    expectNear(outputs(result), [36.9325, 41.8181, 43.7066, 42.6592, 39.179], 2e-6);
  });

  it('takes a count for that many firms, however many', () => {
    for (const count of [3, 1e6]) {
      const result = solved(market(DEMAND, [leader('L', 10), follower('F', 10, { count })]));
      expectNear([result.variables.L, result.variables.F * (count + 1)], [45, 45], 1e-8);
    }
  });

  it('splits a tax between consumers and a monopoly', () => {
    const { market: m } = solved(market(DEMAND, [leader('L', 10)], { tax: { perUnit: 6, adValorem: 0.2 } }));
    expectNear([m.quantity, m.price, m.taxRevenue, m.deadweightLoss], [40, 60, 40 * 18, 50 ** 2 / 2]);
  });

  it('runs plants in merit order, and values their capacity', () => {
    const plant = (name, cost, capacity) => leader(name, cost, { owner: 'O', capacity });
    const { market: m } = solved(
      market(DEMAND, [plant('Dear', 90, 50), plant('Cheap', 0, 10), plant('Middle', 20, 50)]),
    );
    expect(m.firms).toMatchObject([
      { quantity: 0, state: 'idle' },
      { quantity: 10, state: 'at-capacity', shadowPrice: 20 },
      { quantity: 30, shadowPrice: null },
    ]);
    expect(m.hhi).toBe(10_000);
  });

  it("values the leader's capacity with the follower's reaction counted", () => {
    expectNear(
      solved(market(DEMAND, [leader('L', 10, { capacity: 30 }), follower('F', 10)])).market.firms[0].shadowPrice,
      15,
      1e-8,
    );
  });

  it('says that nobody produces', () => {
    expect(solved(market(linear(5, 1), [leader('L', 10), follower('F', 10)])).market).toMatchObject({
      quantity: 0,
      price: 5,
      hhi: null,
      consumerSurplus: 0,
      deadweightLoss: 0,
    });
  });
});

describe('kinks and peaks', () => {
  it('limit-prices exactly on the kink', () => {
    const result = solved(example('limit-pricing'));
    expect(outputs(result)).toEqual([55, 0]);
    expect(result.market.deterred).toEqual(['Entrant']);
    expect(result.certificate.strictComplementarity).toBe(false);
    expectNear(
      result.market.curves.kinks.map(({ output }) => output),
      [55],
    );
  });

  it('takes the higher of two peaks and marks the other', () => {
    const result = solved(market(DEMAND, [leader('L', 20), follower('F', 24, { capacity: 12, count: 3 })]));
    expectNear(
      result.market.curves.peaks.flatMap(({ output, profit }) => [output, profit]),
      [46, 529, 22, 484],
    );
  });

  it('changes peak where the two are level on the whole sample', () => {
    const at = (cost) =>
      solved(
        market(formula('100 - 50*(Q/50)^e'), [leader('L', cost), follower('F', 24, { capacity: 12, count: 3 })], {
          shocks: [uniform('e', 0.5, 1.5)],
          solver: { sampler: 'monte-carlo', samples: 2500, replications: 1 },
        }),
        { details: false },
      );
    let [low, high] = [21, 24];
    while (high - low > 1e-5) {
      const middle = (low + high) / 2;
      if (at(middle).variables.L > 30) low = middle;
      else high = middle;
    }
    // The best profit is continuous in cost; a wrong choice of peak makes it jump.
    expect(at(low).variables.L - at(high).variables.L).toBeGreaterThan(15);
    expectNear(at(low).objective, at(high).objective, 2e-6);
  });

  it('stops a follower on the kink of its cost', () => {
    expectNear(outputs(solved(market(DEMAND, [leader('L', 10), follower('F', '10*q + 60*max(0, q - 10)')]))), [40, 10]);
  });

  it('fills a price cap, where the followers have a range of equilibria', () => {
    // At Q = 70 the follower is content with anything from 20 up, and beyond it the leader's profit falls.
    const result = solved(market(formula('min(30, 100 - Q)'), [leader('L', 15), follower('F', 10)]));
    expectNear(outputs(result), [50, 20]);
  });

  it('deters a follower with economies of scale where its profit, not its margin, reaches zero', () => {
    // Against x it can earn (90 − x)·q − q² − 108·√q, whose maximum is zero at 90 − x = 3·54^(2/3).
    const result = solved(market(DEMAND, [leader('L', 10), follower('F', '10*q + 108*sqrt(q)')]));
    expectNear(outputs(result), [90 - 3 * 54 ** (2 / 3), 0], 1e-7);
    expect(result.market.deterred).toEqual(['F']);
  });

  it('says when a Cournot market has several equilibria', () => {
    const result = solved(market(DEMAND, [follower('A', '10*q + 150*sqrt(q)'), follower('B', '10*q + 150*sqrt(q)')]));
    expect(result.warnings).toContainEqual(expect.stringMatching(/several equilibria/));
    expectNear(outputs(result), [25, 25]);
  });

  it('solves a leader whose own cost is concave', () => {
    expectNear(
      solved(market(DEMAND, [leader('L', { form: 'quadratic', marginal: 40, slope: -0.4 }), follower('F', 10)]))
        .variables.L,
      25,
    );
  });
});

describe('curved demand', () => {
  it.each([
    ['100*exp(-Q/50)', { form: 'exponential', intercept: 100, rate: 0.02 }],
    ['(5000/Q)^(1/1.2)', isoelastic(5000, 1.2)],
  ])('gives the same figures for the formula %s as for its form', (price, demand) => {
    const figures = (spec) => {
      const { market: m } = solved(market(spec, [leader('L', 10), follower('F', 12)]));
      return [m.quantity, m.consumerSurplus, m.deadweightLoss];
    };
    expectNear(figures(formula(price)), figures(demand), 1e-8);
  });

  it.each([isoelastic(1000, 1), formula('1000/Q')])(
    'has an infinite surplus but a finite loss at unit elasticity (%#)',
    (demand) => {
      const { market: m } = solved(market(demand, [follower('A', 10), follower('B', 10)]));
      expect(m.consumerSurplus).toBeNull();
      expectNear(m.deadweightLoss, 1000 * Math.LN2 - 500);
      expect(m.benchmarks.cartel.unavailable).toMatch(/inelastic/);
    },
  );

  it('has an infinite surplus if the elasticity can reach one', () => {
    expect(
      solved(
        market(isoelastic(1000, 'e'), [leader('L', 10), follower('F', 10, { count: 3 })], {
          shocks: [uniform('e', 1, 2)],
        }),
      ).market.consumerSurplus,
    ).toBeNull();
  });

  it('integrates under a kinked curve', () => {
    expectNear(
      solved(market(formula('min(80, 100 - Q)'), [leader('L', 10)])).market.consumerSurplus,
      (45 ** 2 - 20 ** 2) / 2,
      1e-9,
    );
  });

  it('counts the curvature that a random kink gives to expected demand', () => {
    // With a uniform on [0, 200], E[max(0, a − Q)] = (200 − Q)²/400.
    const firms = [leader('L', 5), follower('F', 8)];
    const kinked = solve(market(formula('max(0, a - Q)'), firms, { shocks: [uniform('a', 0, 200)] }));
    expect(kinked.status).toBe('approximate');
    expectNear(outputs(kinked), outputs(solved(market(formula('(200 - Q)^2/400'), firms))), 2e-3);
  });

  it('follows each kink when the shock is discrete', () => {
    const firms = [leader('L', 5), follower('F', 8), follower('G', 9)];
    const kinked = solved(
      market(formula('min(60, a - Q)'), firms, {
        shocks: [{ name: 'a', distribution: 'empirical', values: [100, 140] }],
      }),
    );
    expectNear(outputs(kinked), outputs(solved(market(formula('min(60, 100 - Q)/2 + min(60, 140 - Q)/2'), firms))));
  });

  it('uses every point of a large sample for an uncertain elasticity', () => {
    const scenario = market(isoelastic(5000, 'e'), [leader('L', 6), follower('F', '5*q + q^(1 + e/4)')], {
      shocks: [uniform('e', 1.1, 1.8)],
    });
    const solver = { sampler: 'monte-carlo', samples: 20_000, replications: 1 };
    expectNear(outputs(solved({ ...scenario, solver })), outputs(solved({ ...toProgram(scenario), solver })), 1e-8);
    expect(solved(scenario).sampling.rule).toBe('gauss');
  });

  it.each(['sobol', 'monte-carlo'])(
    'settles on a very large %s sample where a plain sum over its points does',
    (sampler) => {
      const scenario = market(isoelastic('5000*s', 'e'), [leader('L', 6), follower('F', '5*q + q^2/40')], {
        shocks: [{ name: 's', distribution: 'lognormal', meanlog: 0, sdlog: 0.25 }, uniform('e', 1.1, 1.8)],
        solver: { sampler, samples: 2 ** 18, replications: 1 },
      });
      const result = solved(scenario, { details: false });
      expectNear(outputs(result), outputs(solved({ ...toProgram(scenario), solver: scenario.solver })), 1e-8);

      const draw = { sampler, size: 2 ** 18, seed: result.sampling.seed, antithetic: false, replicate: 0 };
      const { quantity, price, consumerSurplus } = result.market;
      const sums = [0, 0];
      forEachPoint(drawSample(selectShocks(resolve(scenario).market.uncertainty, [0, 1]), draw), ([s, e], weight) => {
        const paid = ((5000 * s) / quantity) ** (1 / e);
        sums[0] += weight * paid;
        sums[1] += (weight * paid * quantity) / (e - 1);
      });
      expectNear(price, sums[0]);
      expectNear(consumerSurplus, sums[1]);
    },
  );

  it('stops where a formula turns upwards, and says so', () => {
    const result = solved(market(formula('(10 - Q)^2'), [leader('L', 7)]));
    expectNear(result.variables.L, (20 - Math.sqrt(121)) / 3);
    expect(result.warnings).toEqual([expect.stringMatching(/turns upwards at Q = 10/)]);
  });
});

describe('followers who observe the shocks', () => {
  const observing = (shock, cost) =>
    market(linear('a', 1), [leader('L', 10), follower('F', cost)], { shocks: [shock], timing: 'followers-observe' });

  it('earn more from the variance, and leave the leader as before', () => {
    const { market: m } = solved(observing({ name: 'a', distribution: 'empirical', values: [80, 120] }, 10));
    expectNear(
      m.firms.flatMap(({ quantity, profit }) => [quantity, profit]),
      [45, 1012.5, 22.5, 506.25 + 100],
    );
    expectNear([m.firstMoverValue, m.risk.price.sd], [112.5, 10], 1e-7);
  });

  it('enter only in good states', () => {
    // The follower enters when a > x + 50, so it makes (90 − x)²/320 on average, and 3x² + 280x = 20700 at the optimum.
    const result = solved(observing(uniform('a', 60, 140), 50));
    const profit = (x) => x * (90 - x - (90 - x) ** 2 / 320);
    const x = (-280 + Math.sqrt(280 ** 2 + 12 * 20_700)) / 6;
    expectNear([result.variables.L, result.objective / 20], [x, profit(x) / 20], 1e-4);
    expect(result.market.firms[1].state).toBe('sometimes-idle');
    expect(result.standardErrors.L).toBeLessThan(0.01);
  });
});

it.each([50, 200])('keeps a dear leader idle under isoelastic demand, with a fixed cost of %d', (fixed) => {
  const firms = [leader('L', `${fixed} + 40*q`), follower('A', 10)];
  const result = solved(
    market(isoelastic('5000 + 300*w', 2), firms, {
      timing: 'followers-observe',
      shocks: [{ name: 'w', distribution: 'empirical', values: [-0.8, 0.1, 0.7] }],
    }),
  );
  expectNear([result.variables.L, result.objective, result.market.price], [0, -fixed, 20]);
});

describe('markets without an answer', () => {
  it.each([
    ['unbounded', /never falls to marginal cost/, market(formula('30 + 100/(1 + Q)'), [leader('L', 20)])],
    ['unbounded', /never falls to marginal cost/, market(formula('20 + 100/(1 + Q)'), [leader('L', 20)])],
    ['unbounded', /never falls to marginal cost/, market(isoelastic(100, 2), [leader('L', 0), follower('F', 5)])],
    ['unbounded', /never falls to marginal cost/, market(isoelastic(100, 2), [leader('L', 5), follower('F', 0)])],
    ['unbounded', /selling less/, market(isoelastic(100, 0.8), [leader('L', 5)])],
    ['unbounded', /selling less/, market(isoelastic(100, 1), [leader('L', 5)])],
    ['unbounded', /selling less/, market(isoelastic(100, 0.8), [leader('L', 5), follower('F', 5)])],
    ['unbounded', /selling less/, market(isoelastic(3000, 1), [leader('L', '10*q + exp(q/8)')])],
    ['no-equilibrium', /too inelastic/, market(isoelastic(3000, 1), [follower('A', 33)])],
    ['no-equilibrium', /too inelastic/, market(isoelastic(100, 0.4), [follower('A', 5), follower('B', 5)])],
    [
      'limit',
      /several plants/,
      market(DEMAND, [follower('A', 'sqrt(q)', { owner: 'O' }), follower('B', 5, { owner: 'O' })]),
    ],
  ])('reports %s (case %#)', (status, message, scenario) => {
    expect(solve(scenario)).toMatchObject({ status, message: expect.stringMatching(message) });
  });

  it.each([
    linear(20, -1),
    formula('20 + Q^2'),
    { form: 'exponential', intercept: 20, rate: -1 },
    linear(20, 'w - 0.1'),
  ])('refuses rising demand (%#)', (demand) => {
    expect(problemsOf(() => solve(market(demand, [leader('L', 5)], { shocks: [normal('w')] })))[0].path[0]).toBe(
      'demand',
    );
  });
});
