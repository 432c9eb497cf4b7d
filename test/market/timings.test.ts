import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { fleetOf, spreadOver } from '../support/markets';
import {
  expectNear,
  flat,
  follower,
  isoelastic,
  leader,
  linear,
  listed,
  market,
  outputs,
  rising,
  runs,
  solved,
  uniform,
} from '../support/scenarios';
import { argmax, followersAt } from './brute-force';

const timed = (timing, demand, firms, ...shocks) => market(demand, firms, { timing, shocks });
/** The same line, written so that the solver must clear each state by Newton steps. */
const DISGUISED = { form: 'formula', price: 'a - exp(log(Q + 1)) + 1' };

describe('all-observe', () => {
  it('is the mean of the markets in its states', () => {
    const firms = (sun) => [
      leader('L', rising('g', 0.3), { capacity: 40 }),
      leader('Sun', 0, { owner: 'L', capacity: sun }),
      follower('F', 25, { capacity: 20 }),
      follower('T', 45, { conduct: 0, capacity: 8 }),
    ];
    const rows = [
      [70, 5, 2],
      [110, 20, 9],
      [170, 12, 0],
    ];
    const shocks = ['a', 'g', 'sun'].map((name, k) => ({
      ...listed(name, ...rows.map((row) => row[k])),
      joint: 'hours',
    }));
    const { market: together } = solved(timed('all-observe', linear('a', 1), firms('sun'), ...shocks));
    const apart = rows.map(([a, g, sun]) => solved(market(linear(a, 1), firms(sun), { parameters: { g } })).market);
    const mean = (figure) => apart.reduce((total, one) => total + figure(one), 0) / 3;
    for (const figure of [
      (one) => one.price,
      (one) => one.deadweightLoss,
      (one) => one.firstMoverValue,
      (one) => one.benchmarks.cartel.producerSurplus,
    ])
      expectNear(figure(together), mean(figure));
    for (const key of ['quantity', 'profit', 'shadowPrice', 'capacity'])
      expectNear(
        together.firms.map((firm) => firm[key] ?? 0),
        together.firms.map((_, row) => mean(({ firms: own }) => own[row][key] ?? 0)),
      );
    expectNear(
      together.states.price,
      apart.map(({ price }) => price),
    );
    expect(together.states.row).toEqual([0, 1, 2]);
    expect(together).not.toHaveProperty('planOnMeans');
  });

  it('puts entry first of all, so that nothing deters it', () => {
    const facing = (fixed) =>
      solved(
        timed('all-observe', linear(100, 1), [leader('I', 20), follower('E', flat(20, fixed), { mayStayOut: true })]),
      );
    expectNear([...outputs(facing(399)), ...outputs(facing(400))], [40, 20, 40, 0]);
  });

  it('names the state in which the leaders have no equilibrium', () => {
    const firms = [leader('A', 13, { capacity: 20 }), leader('B', 1), follower('F', 11, { capacity: 6, count: 6 })];
    expect(solve(timed('all-observe', linear('a', 1), firms, listed('a', 100, 300)))).toMatchObject({
      status: 'no-equilibrium',
      message: expect.stringMatching(/^In state 1 of 2/),
    });
  });
});

describe('capacity-first', () => {
  const builder = (name, cost, capacityCost, extra) => leader(name, cost, { capacityCost, ...extra });

  it('commits only as far as the capacity will be used (Dixit, 1980)', () => {
    const { market: found, optimum } = solved(
      timed('capacity-first', linear(100, 1), [builder('I', 10, 10), follower('E', 20)]),
    );
    expectNear(
      [found.firms[0].capacity, found.firms[0].profit, found.firms[0].built.outlay, found.firms[0].fixedCost],
      [100 / 3, 7000 / 9, 1000 / 3, 0],
    );
    expectNear(found.benchmarks.cournot.price, 140 / 3);
    expect(optimum).toBe('global');
  });

  it('deters entry where the capacity would be used against it', () => {
    // At K ≤ 40 the incumbent would run all of it, and the entrant earn ((80 − K)/2)² − F.
    const facing = (fixed) =>
      solved(
        timed('capacity-first', linear(100, 1), [
          builder('I', 0, 40),
          follower('E', flat(20, fixed), { mayStayOut: true }),
        ]),
      ).market;
    expectNear([facing(484).firms[0].capacity, facing(484).entry.costOfDeterrence], [36, 36]);
    expect([484, 399].map((fixed) => facing(fixed).entry.regime)).toEqual(['deterred', 'accommodated']);
    expect(facing(399).entry.limitOutput).toBeNull();
  });

  it('builds a monopoly to the peak-load rule, and the benchmarks to theirs', () => {
    const { market: found } = solved(
      timed('capacity-first', linear('a', 1), [builder('M', 10, 8)], listed('a', 50, 110)),
    );
    // Half of the time a unit earns 100 − 2K, or 100 − K at the competitive price.
    expectNear([found.firms[0].capacity, found.firms[0].built.chanceFull, found.firms[0].shadowPrice], [42, 0.5, 8]);
    expectNear(
      [found.benchmarks.competition.quantity, found.benchmarks.cartel.quantity],
      [(40 + 84) / 2, (20 + 42) / 2],
    );
    expectNear([found.planOnMeans.move, found.planOnMeans.loss], [31, 11 ** 2 / 2]);
  });

  it('builds the least where more would be free and idle, and no more than it may', () => {
    expectNear(
      solved(timed('capacity-first', linear('a', 1), [builder('M', 10, 0)], listed('a', 50, 110))).market.firms[0]
        .capacity,
      50,
    );
    expect(
      solved(timed('capacity-first', linear(100, 1), [builder('M', 10, 5, { capacity: 12 })])).market.firms[0].capacity,
    ).toBe(12);
  });

  it('finds the closed loop of Murphy and Smeers (2005), and the screening curve of competition', () => {
    const firms = [builder('Peak', 3, 2 / 3), builder('Base', 1, 7 / 3)];
    const { market: found } = solved(timed('capacity-first', linear('a', 1), firms, listed('a', 20, 15, 10)));
    expectNear(
      found.firms.map(({ capacity }) => capacity),
      [5, 5],
      1e-9,
    );
    // Base earns its cost at a mean price of 1 + 7/3.
    expectNear(
      [found.benchmarks.competition.price, found.benchmarks.competition.producerSurplus + 1],
      [10 / 3, 1],
      1e-8,
    );
  });
});

describe('forward-first', () => {
  it('has both firms sell a fifth of a − c (Allaz and Vila, 1993)', () => {
    const { market: found } = solved(
      timed('forward-first', linear('110 + 10*w', 1), [leader('A', 10), leader('B', 10)], uniform('w')),
      { details: false },
    );
    expectNear([found.price, found.quantity, ...found.owners.map(({ forward }) => forward)], [30, 80, 20, 20], 1e-5);
    // Output and margin each move by a third of the shock, whose variance is 100/3.
    expectNear(
      found.firms.map(({ profit }) => profit),
      [800 + 100 / 27, 800 + 100 / 27],
      1e-5,
    );
  });

  it('gives a single seller the Stackelberg outcome, and a monopoly no reason to sell', () => {
    const result = solved(timed('forward-first', linear(100, 1), [leader('L', 20), follower('F', 20)]));
    expectNear([...outputs(result), result.market.owners[0].forward], [40, 20, 20]);
    expect(solved(timed('forward-first', isoelastic(1000, 2), [leader('L', 20)]))).toMatchObject({
      warnings: [expect.stringMatching(/on a grid/)],
      market: { owners: [{ forward: 0 }] },
    });
  });

  it.each([
    ['convex', 'a/sqrt(Q + 4)', (a) => (Q) => a / Math.sqrt(Q + 4)],
    ['capped', 'min(60, a/sqrt(Q + 4))', (a) => (Q) => Math.min(60, a / Math.sqrt(Q + 4))],
  ])('sells what brute force would under %s demand', (_, formula, priceIn) => {
    const levels = [200, 260];
    const firms = [leader('L', rising(10, 0.5)), follower('F', rising(12, 0.4))];
    const result = solved(timed('forward-first', { form: 'formula', price: formula }, firms, listed('a', ...levels)), {
      details: false,
    });
    // A seller chooses what it has left to sell, beside a committed amount.
    function profitAfter(sold) {
      const cost = (q) => 10 * q + 0.25 * q ** 2;
      const players = [
        { cost: (q) => cost(q + sold), capacity: Infinity },
        { cost: (q) => 12 * q + 0.2 * q ** 2, capacity: Infinity },
      ];
      const profits = levels.map((a) => {
        const [left, rival] = followersAt(priceIn(a), players, sold, 100, [20, 20]);
        return (sold + left) * priceIn(a)(sold + left + rival) - cost(sold + left);
      });
      return (profits[0] + profits[1]) / 2;
    }
    const [{ forward }] = result.market.owners;
    expectNear(result.objective, profitAfter(forward), 1e-6);
    expectNear(result.objective, profitAfter(argmax(profitAfter, 20, 10)), 1e-6);
  });

  it('hedges a full plant entirely, which leaves its profit certain', () => {
    const firms = [
      leader('L', 10, { capacity: 10, risk: { measure: 'variance', aversion: 0.001 } }),
      follower('F', 20),
    ];
    const { owners, risk } = solved(timed('forward-first', linear('a', 1), firms, listed('a', 90, 130))).market;
    expectNear([owners[0].forward, owners[0].riskAdjustedProfit, risk.profits[0].sd], [10, 500, 0]);
  });

  it('leaves the market to the others when the seller stays out', () => {
    const result = solved(
      timed('forward-first', linear(100, 1), [leader('L', flat(20, 900), { mayStayOut: true }), follower('F', 20)]),
    );
    expectNear(outputs(result), [0, 40]);
  });
});

it.each(['followers-observe', 'all-observe', 'capacity-first', 'forward-first'])(
  '%s gives the same from joined tables as from clearing each state',
  (timing) => {
    const plant = fc.record({
      cost: fc.integer({ min: 0, max: 5 }),
      capacity: fc.constantFrom(9, 21, '14*v', '30*v'),
      conduct: fc.constantFrom(0, 0.4, 1),
    });
    fc.assert(
      fc.property(fc.array(plant, { minLength: 2, maxLength: 4 }), (plants) => {
        const firms = [
          leader('L', rising(7, 0.3), timing === 'capacity-first' ? { capacityCost: 6.3 } : {}),
          leader('Old', 31, { owner: 'L', capacity: 6 }),
          ...plants.map(({ cost, ...rest }, k) => follower(`F${k}`, 10 * cost, rest)),
        ];
        const [tabulated, cleared] = [linear('a', 1), DISGUISED].map((demand) =>
          solved(timed(timing, demand, firms, listed('a', 61, 137), listed('v', 0, 0.43, 1)), { details: false }),
        );
        expectNear(cleared.objective, tabulated.objective, 1e-9);
        expectNear(outputs(cleared), outputs(tabulated), 1e-6);
      }),
      runs(12),
    );
  },
);

describe('what uncertainty does', () => {
  const firms = [leader('L', 20), follower('F', 20)];

  it('is nothing under straight demand when neutral firms all commit', () => {
    const { onMeans, planOnMeans, states, curves } = solved(
      market(linear('a', 1), firms, { shocks: [listed('a', 80, 120)] }),
    ).market;
    expect({ onMeans, planOnMeans }).toEqual({
      onMeans: { price: 40, quantity: 60, changesDecisions: false },
      planOnMeans: { move: 40, loss: 0 },
    });
    expect(states).toMatchObject({ price: [20, 60], owners: [{ quantity: [40, 40], profit: [0, 1600] }, {}] });
    expect(curves.duration).toEqual(
      [
        [0, 60],
        [0.5, 60],
        [0.5, 20],
        [1, 20],
      ].map(([share, price]) => ({ share, price })),
    );
  });

  it('is large where a limit output from the means would let the entrant in', () => {
    const threatened = [leader('I', 20), follower('E', flat(20, 225), { mayStayOut: true })];
    const result = solved(timed('followers-observe', linear('a', 1), threatened, listed('a', 82, 118)));
    // The entrant expects ((80 − x)² + 18²)/4 − 225, which is zero at 56; at 50 it comes in.
    expectNear(
      [result.variables.I, result.market.planOnMeans.move, result.market.planOnMeans.loss],
      [56, 50, 56 * 24 - 50 * 15],
    );
  });
});

it('takes a wind farm over many hours as a shift in demand, where the price stays above zero', () => {
  const fleet = fleetOf(40, 600);
  const [load] = fleet.shocks;
  const wind = load.values.map((_, k) => 5000 * spreadOver(k, Math.SQRT2));
  const windy = {
    ...fleet,
    shocks: [
      { ...load, joint: 'h' },
      { ...listed('wind', ...wind), joint: 'h' },
    ],
    firms: [...fleet.firms, follower('Wind', 0, { capacity: 'wind', conduct: 0 })],
  };
  const shifted = { ...fleet, shocks: [listed('load', ...load.values.map((value, k) => value - 0.0048 * wind[k]))] };
  const [first, second] = [windy, shifted].map((scenario) => solved(scenario, { details: false }));
  expectNear([first.objective], [second.objective], 1e-9);
  expect(first.market.firms.at(-1).state).toBe('at-capacity');
});

it.each(['followers-observe', 'capacity-first'])(
  '%s has the same benchmarks from tables as from a merit order in each state',
  (timing) => {
    const hours = (name, step, low, width) => ({
      ...listed(name, ...Array.from({ length: 210 }, (_, k) => low + width * spreadOver(k, step))),
      joint: 'h',
    });
    const firms = [
      leader('L', rising(12, 0.2), timing === 'capacity-first' ? { capacityCost: 9 } : {}),
      follower('Wind', 0, { capacity: '70*v', conduct: 0 }),
      follower('A', 20, { capacity: 9, count: 2 }),
      follower('B1', 20, { capacity: 30, owner: 'B' }),
      follower('B2', rising(25, 1), { owner: 'B' }),
    ];
    const [tabulated, sorted] = [linear('a', 1), DISGUISED].map((demand) => {
      const { benchmarks } = solved({
        ...timed(timing, demand, firms, hours('a', Math.PI, 50, 110), hours('v', Math.SQRT2, 0, 1)),
        tax: { perUnit: 2, adValorem: 0.1 },
      }).market;
      return [benchmarks.cartel, benchmarks.competition]
        .flatMap(({ price, hhi, producerSurplus }) => [10 * price, hhi, producerSurplus])
        .concat(benchmarks.cournot.deadweightLoss);
    });
    expectNear(tabulated, sorted, 1e-8);
  },
);

it('says under a continuous shock that other moves do as well, only where they do', () => {
  const notesBeside = (rival) =>
    solved(
      timed('forward-first', linear('a', 1), [leader('L', 10, { capacity: 40 }), rival], uniform('a', 80, 120)),
    ).warnings.join(' ');
  // The price taker holds the price at its cost, so the leader fills its plant whatever it has sold.
  expect(notesBeside(follower('T', 30, { conduct: 0 }))).toMatch(/does as well with a forward sale/);
  expect(notesBeside(follower('A', 10))).not.toMatch(/does as well/);
});

it('gives two builders of capacity an answer where their best replies hop between the kinks of many hours', () => {
  const loads = Array.from({ length: 500 }, (_, k) => 80 + 120 * spreadOver(k, Math.PI));
  const [costs, limits] = [
    [20, 22, 25, 33, 41, 49, 57, 65],
    [4, 5, 6, 7, 8, 9],
  ];
  const firms = costs.map((cost, k) =>
    k < 2 ? leader(`L${k}`, cost, { capacityCost: 10 }) : follower(`F${k}`, cost, { capacity: limits[k - 2] }),
  );
  const shocks = [{ name: 'load', distribution: 'empirical', values: loads }];
  const result = solve(market(linear('load', 1), firms, { timing: 'capacity-first', shocks }), { details: false });
  expect(result.status).toBe('approximate');

  function profitOf(own, built) {
    const capacities = [...built, ...limits];
    const outputAt = (price, k) => Math.min(capacities[k], Math.max(0, price - costs[k]));
    const earned = loads.map((load) => {
      let [low, high] = [0, load];
      while (high - low > 1e-11) {
        const price = (low + high) / 2;
        if (costs.reduce((total, _, k) => total + outputAt(price, k), price) > load) high = price;
        else low = price;
      }
      return (low - costs[own]) * outputAt(low, own);
    });
    return earned.reduce((total, profit) => total + profit / loads.length, -10 * built[own]);
  }
  const built = result.market.firms.slice(0, 2).map(({ capacity }) => capacity);
  for (const own of [0, 1]) {
    const { profit } = result.market.firms[own];
    expectNear(profit, profitOf(own, built));
    const others = [0.01, 1.5].flatMap((step) => Array.from({ length: 41 }, (_, k) => built[own] + step * (k - 20)));
    const most = Math.max(...others.map((capacity) => profitOf(own, built.with(own, capacity))));
    expect(most - profit).toBeLessThanOrEqual(result.market.largestLeaderGain + 1e-8);
  }
  expect(result.market.largestLeaderGain).toBeLessThan(1e-3);
});
