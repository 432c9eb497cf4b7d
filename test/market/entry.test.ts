import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve, toProgram } from '../../src-core';
import { spreadOver } from '../support/markets';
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
  problemsOf,
  rising,
  runs,
  solved,
  uniform,
} from '../support/scenarios';

const candidate = (name, cost, extra = {}) => follower(name, cost, { mayStayOut: true, ...extra });
const dixit = (fixed, incumbent = {}, extra = {}) =>
  market(linear(100, 1), [leader('I', 20, incumbent), candidate('E', flat(20, fixed))], extra);
const entered = (result) => result.market.firms.flatMap((firm) => firm.entered ?? []);

describe("Dixit's (1979) incumbent", () => {
  it.each([
    [500, 'blockaded', 40, 1600],
    [225, 'deterred', 50, 1500],
    [35, 'deterred', 80 - 2 * Math.sqrt(35), (80 - 2 * Math.sqrt(35)) * 2 * Math.sqrt(35)],
    [34, 'accommodated', 40, 800],
  ])('facing a fixed cost of %d finds entry %s', (fixed, regime, output, profit) => {
    const result = solved(dixit(fixed));
    expectNear(
      [result.variables.I, result.objective, result.market.entry.limitOutput],
      [output, profit, 80 - 2 * Math.sqrt(fixed)],
    );
    expect(result).toMatchObject({ optimum: 'global', warnings: [], market: { entry: { regime } } });
    expect(entered(result)).toEqual([regime === 'accommodated' ? 1 : 0]);
  });

  it('is told what deterrence costs, and sees the jump', () => {
    const { entry, curves, firms } = solved(dixit(225)).market;
    expect(entry).toEqual({
      regime: 'deterred',
      candidates: [{ name: 'E', count: 1, entered: 0, deterred: 1, profitByJoining: 0 }],
      limitOutput: 50,
      unthreatened: { output: 40, profit: 1600 },
      costOfDeterrence: 100,
      accommodating: { output: 40, profit: 800 },
    });
    expect(firms[1]).toMatchObject({ quantity: 0, profit: 0, fixedCost: 0, marginalCost: null });
    expect(curves.profit.filter(({ output }) => output === 50)).toEqual([
      { output: 50, profit: 750, replies: [15] },
      { output: 50, profit: 1500, replies: [0], afterJump: true },
    ]);
  });

  it('deters with exactly enough capacity, and not with less', () => {
    expectNear(solved(dixit(225, { capacity: 50 })).objective, 1500);
    expect(solved(dixit(225, { capacity: 49.999 }))).toMatchObject({
      objective: 800,
      market: { entry: { limitOutput: null } },
    });
  });

  it('says so where deterring and accommodating earn the same', () => {
    const result = solved(dixit((20 - 10 * Math.SQRT2) ** 2));
    expectNear(result.variables.I, 40);
    expect(result.warnings.join()).toMatch(/earns the same at an output of 68.28/);
  });

  it.each([1e-6, 1e9])('does the same in units %d times as large', (unit) => {
    const scenario = market(linear(100, 1 / unit), [leader('I', 20), candidate('E', flat(20, 225 * unit))]);
    expectNear(solved(scenario).variables.I, 50 * unit);
  });

  it('deters before demand is known, when the entrant will see it', () => {
    // The entrant makes (a − x − 20)/2, and E[(a − x − 20)²]/4 = 250 at x = 80 − √(1000 − 100/3).
    const scenario = {
      ...dixit(250),
      demand: linear('100 + 10*w', 1),
      shocks: [uniform('w')],
      timing: 'followers-observe',
    };
    const result = solved(scenario);
    expectNear(result.variables.I, 80 - Math.sqrt(1000 - 100 / 3), 1e-5);
    expect(result.market.risk.profits[1]).toMatchObject({ mean: 0, sd: 0, chanceNegative: 0 });
  });

  it('has a best output under inelastic demand only because of the threat', () => {
    const result = solved(
      market(isoelastic(1000, 0.8), [leader('I', 10), candidate('E', flat(10, 400), { count: 2 })]),
    );
    expect(result.market.entry.regime).toBe('deterred');
    expect(result.market.entry).not.toHaveProperty('unthreatened');
    expect(result.market.entry.candidates[0].profitByJoining).toBeCloseTo(0, 8);
  });
});

describe('a leader that may stay out', () => {
  const facing = (fixed) =>
    market(linear(100, 1), [leader('L', flat(20, fixed), { mayStayOut: true }), follower('F', 20)]);

  it.each([
    [799, 1, 40],
    [800, 0, 60],
    [900, 0, 60],
  ])('with a fixed cost of %d is in %d time', (fixed, isIn, price) => {
    const result = solved(facing(fixed));
    expect(entered(result)).toEqual([isIn]);
    expectNear([result.market.price, result.objective], [price, isIn * (800 - fixed)]);
  });

  it('is a candidate under Cournot too, where it would not enter', () => {
    expectNear(solved(facing(750)).market.firstMoverValue, 50);
  });
});

describe('free entry', () => {
  const freely = (fixed, count) => market(linear(100, 1), [candidate('F', flat(10, fixed), { count })]);

  it.each([
    [90, 20, 8],
    [81, 20, 8],
    [80.999, 20, 9],
    [90, 5, 5],
    [0.01, 1000, 898],
    [3000, 4, 0],
  ])('at a fixed cost of %d lets in, of %d, %d; the indifferent stay out', (fixed, count, firms) => {
    const result = solved(freely(fixed, count));
    expect(entered(result)).toEqual([firms]);
    expectNear(result.market.quantity, (90 * firms) / (firms + 1));
  });

  it('is excessive, as in Mankiw and Whinston (1986): the planner and the cartel keep one firm', () => {
    const { deadweightLoss, benchmarks } = solved(freely(90, 20)).market;
    expectNear([deadweightLoss, benchmarks.cartel.producerSurplus], [50 + 7 * 90, 2025 - 90]);
    expect(benchmarks.competition.unavailable).toMatch(/would not cover its fixed cost/);
  });

  it('has a competitive equilibrium where a whole number of firms break even', () => {
    // Average cost is least, 20, at an output of 10, and demand there is 80.
    const { benchmarks } = solved(market(linear(100, 1), [candidate('F', rising(10, 1, 50), { count: 30 })])).market;
    expectNear([benchmarks.competition.price, benchmarks.competition.hhi], [20, 1250]);
  });

  it('charges an owner the fixed costs of all its plants, or of none', () => {
    const plants = (fixed) => [
      candidate('A', flat(20, 200), { owner: 'E', capacity: 5 }),
      follower('B', flat(20, fixed), { owner: 'E' }),
    ];
    expect(entered(solved(market(linear(100, 1), [follower('I', 20), ...plants(511)])))).toEqual([1, 1]);
    expect(entered(solved(market(linear(100, 1), [follower('I', 20), ...plants(512)])))).toEqual([0, 0]);
  });

  it('takes the earlier rows among equals, and says that there are other sets', () => {
    const result = solved(
      market(
        linear(100, 1),
        Array.from({ length: 30 }, (_, k) => candidate(`F${k}`, flat(10, 90))),
      ),
    );
    expect(entered(result).join('')).toBe('1'.repeat(8) + '0'.repeat(22));
    expect(result.warnings.join()).toMatch(/Several sets of firms/);
  });
});

/** Linear Cournot with flat costs in closed form, and every set of entrants listed. */
function byListing(rivals, intercepts, committed) {
  const play = (set) => {
    const states = intercepts.map((intercept) => {
      const costs = rivals
        .filter((_, k) => set & (1 << k))
        .map(({ cost }) => cost)
        .sort((a, b) => a - b);
      let price = intercept - committed;
      for (let n = 0; n < costs.length && costs[n] < price; n++) price = ((n + 1) * price + costs[n]) / (n + 2);
      return price;
    });
    const mean = (figure) => states.reduce((total, price) => total + figure(price), 0) / states.length;
    return {
      price: mean((price) => price),
      pays: (k) => mean((price) => Math.max(0, price - rivals[k].cost) ** 2) > rivals[k].fixed,
    };
  };
  const played = Array.from({ length: 2 ** rivals.length }, (_, set) => play(set));
  const prices = played.flatMap(({ price }, set) =>
    rivals.every((_, k) => played[set | (1 << k)].pays(k) === Boolean(set & (1 << k))) ? [price] : [],
  );
  return Math.min(...prices);
}

describe('against a list of every set', () => {
  const rival = fc
    .record({ cost: fc.integer({ min: 1500, max: 2600 }), fixed: fc.integer({ min: 40_000, max: 200_000 }) })
    .map(({ cost, fixed }) => ({ cost: cost / 101, fixed: fixed / 1003 }));
  const demands = fc.constantFrom([100], [70, 100, 140]);
  const scenarioOf = (rivals, intercepts, leaders) =>
    market(linear('a', 1), [...leaders, ...rivals.map(({ cost, fixed }, k) => candidate(`F${k}`, flat(cost, fixed)))], {
      timing: 'followers-observe',
      shocks: [listed('a', ...intercepts)],
    });

  it('the bounds find the one with the largest total', () => {
    fc.assert(
      fc.property(fc.array(rival, { minLength: 6, maxLength: 11 }), demands, (rivals, intercepts) => {
        const result = solved(scenarioOf(rivals, intercepts, []), { details: false });
        expectNear(result.market.price, byListing(rivals, intercepts, 0));
        expect(result.market.evidence).toBe('bounds');
      }),
      runs(40),
    );
  });

  it("the leader's profit is attained, and no output on a grid beats it", () => {
    fc.assert(
      fc.property(fc.array(rival, { minLength: 4, maxLength: 7 }), demands, (rivals, intercepts) => {
        const result = solved(scenarioOf(rivals, intercepts, [leader('L', rising(12, 0.6))]), { details: false });
        const profitAt = (output) => output * (byListing(rivals, intercepts, output) - 12 - 0.3 * output);
        expect(result.optimum).toBe('global');
        expectNear(
          Math.max(...[-1e-7, 1e-7].map((step) => profitAt(result.variables.L + step))),
          result.objective,
          1e-7,
        );
        for (let output = 0; output < 70; output += 0.37)
          expect(profitAt(output)).toBeLessThanOrEqual(result.objective + 1e-7);
      }),
      runs(15),
    );
  });

  it('the cartel and the planner keep the best firms', () => {
    const plant = fc.record({
      marginal: fc.integer({ min: 5, max: 40 }),
      slope: fc.integer({ min: 1, max: 6 }),
      fixed: fc.integer({ min: 20, max: 250 }),
    });
    fc.assert(
      fc.property(fc.array(plant, { minLength: 3, maxLength: 8 }), (plants) => {
        /** The most of 100Q − fall·Q²/2, less costs. */
        const bestOf = (fall) =>
          Math.max(
            ...Array.from({ length: 2 ** plants.length }, (_, set) => {
              const kept = plants.filter((_, k) => set & (1 << k));
              const made = (level) => kept.map(({ marginal, slope }) => Math.max(0, level - marginal) / slope);
              const total = (level) => made(level).reduce((a, b) => a + b, 0);
              let [low, high] = [0, 100];
              for (let step = 0; step < 50; step++)
                [low, high] =
                  100 - fall * total((low + high) / 2) > (low + high) / 2
                    ? [(low + high) / 2, high]
                    : [low, (low + high) / 2];
              return made(low).reduce(
                (value, q, k) => value - kept[k].fixed - q * (kept[k].marginal + (kept[k].slope * q) / 2),
                total(low) * (100 - (fall * total(low)) / 2),
              );
            }),
          );
        const firms = plants.map(({ marginal, slope, fixed }, k) => candidate(`F${k}`, rising(marginal, slope, fixed)));
        const { benchmarks, deadweightLoss, consumerSurplus, producerSurplus } = solved(
          market(linear(100, 1), firms),
        ).market;
        expectNear(
          [benchmarks.cartel.producerSurplus, deadweightLoss + consumerSurplus + producerSurplus],
          [bestOf(2), bestOf(1)],
        );
      }),
      runs(20),
    );
  });
});

it('proves the optimum against thirty unlike candidates', () => {
  const rivals = Array.from({ length: 30 }, (_, k) =>
    candidate(
      `F${k}`,
      rising(10 + 30 * spreadOver(k, Math.SQRT2), spreadOver(k, Math.PI), 20 + 180 * spreadOver(k, Math.LN2)),
    ),
  );
  const result = solved(market(linear(200, 1), [leader('L', rising(15, 0.6)), ...rivals]), { details: false });
  expect(result.optimum).toBe('global');
  const [inside, outside] = [1, 0].map((isIn) => result.market.firms.filter((firm) => firm.entered === isIn));
  expect(Math.min(inside.length, outside.length)).toBeGreaterThan(5);
  expect(Math.min(...inside.map(({ profit }) => profit))).toBeGreaterThan(0);
  expect(Math.max(...result.market.entry.candidates.map(({ profitByJoining }) => profitByJoining ?? -1))).toBeLessThan(
    1e-8,
  );
  expect(outputs(result)).toHaveLength(31);
});

it('is refused by name as a program and by the penalty method', () => {
  expect(problemsOf(() => toProgram(dixit(225)))[0].message).toMatch(/"E" may stay out \(mayStayOut\)/);
  expect(problemsOf(() => solve(dixit(225, {}, { solver: { method: 'penalty' } })))[0].message).toMatch(/mayStayOut/);
});

it('says why where nobody enters and the price has no limit', () => {
  expect(solve(market(isoelastic(10, 2), [candidate('F', flat(10, 500), { count: 3 })]))).toMatchObject({
    status: 'limit',
    message: expect.stringMatching(/would not cover/),
  });
});
