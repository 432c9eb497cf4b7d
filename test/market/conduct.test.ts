import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve, toProgram } from '../../src-core';
import { fleetOf } from '../support/markets';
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
} from '../support/scenarios';

const taker = (name, cost, extra = {}) => follower(name, cost, { conduct: 0, ...extra });
/** The same demand, written so that the solver cannot see that it is a line. */
const disguised = ({ intercept, slope }) => ({
  form: 'formula',
  price: `(${intercept}) - ${slope}*exp(log(Q + 1)) + ${slope}`,
});
const dominant = market(linear(100, 1), [leader('D', 10), taker('F', rising(20, 4), { count: 2 })]);

describe('conduct', () => {
  it('gives the dominant firm the residual demand of a price-taking fringe', () => {
    // The fringe supplies (p − 20)/2, which leaves 110 − 1.5p.
    const result = solved(dominant);
    expectNear([...outputs(result), result.market.price], [47.5, 65 / 12, 125 / 3]);
    expect(result).toMatchObject({ optimum: 'global', warnings: [] });
    expect(result.market.firms[1]).toMatchObject({ conduct: 0, markup: expect.closeTo(0, 10) });
    for (const { output, price } of result.market.curves.residualDemand)
      expectNear(price, Math.min(100 - output, (110 - output) / 1.5));
  });

  it.each([1, 0.5, 0.01, 1e-6])('sets the Lerner index of identical firms at conduct %d', (conduct) => {
    const result = solved(market(isoelastic(900, 1.5), [follower('F', 10, { count: 4, conduct })]));
    expectNear(result.market.price, 10 / (1 - conduct / (4 * 1.5)));
  });

  it('keeps it in the Cournot benchmark, so that only the lead is taken away', () => {
    // D's condition is p − q = 10, and the market clears at 110 − 1.5p = q.
    expectNear(solved(dominant).market.benchmarks.cournot.price, 48);
  });

  it('is carried into the program and the penalty method', () => {
    expectNear(solved(toProgram(dominant)).objective, 47.5 * (125 / 3 - 10), 1e-8);
    expectNear(solve({ ...dominant, solver: { method: 'penalty' } }).variables.D, 47.5, 1e-2);
  });

  it("values a price taker's capacity at the price less its cost", () => {
    const { market: found } = solved(market(linear(100, 1), [follower('C', 10), taker('T', 20, { capacity: 10 })]));
    expectNear([found.price, found.firms[1].shadowPrice], [50, 30]);
  });
});

describe.each([
  ['a line', (demand) => demand],
  ['a formula', disguised],
])('price takers with flat costs, under %s', (_, written) => {
  const beside = (takers, extra) => market(written(linear(100, 0.5)), [follower('Large', 10), ...takers], extra);

  it('share a step by capacity, across owners and counts', () => {
    const takers = [
      taker('A', 40, { capacity: 10, count: 3 }),
      taker('B1', 40, { capacity: 30, owner: 'B' }),
      taker('B2', 40, { capacity: 60, owner: 'B' }),
    ];
    const result = solved(beside(takers));
    expectNear(outputs(result), [60, 5, 15, 30]);
    expect(result.market.firms.slice(1).map(({ profit }) => profit)).toEqual([0, 0, 0]);
  });

  it('leave it to those without a limit, in equal parts', () => {
    expectNear(
      outputs(solved(beside([taker('A', 40, { capacity: 90 }), taker('B', 40), taker('C', 40, { count: 2 })]))),
      [60, 0, 20, 20],
    );
  });

  it('give a price of exactly zero where free output is left over', () => {
    expect(solved(beside([taker('Wind', 0, { capacity: 300 })])).market.price).toBe(0);
  });

  it('cap the price, so that a leader just keeps them out', () => {
    const tax = { perUnit: 5, adValorem: 0.1 };
    const result = solved(market(written(linear(100, 1)), [leader('L', 10), taker('T', 31)], { tax }));
    expectNear([...outputs(result), result.market.price], [60, 0, 40]);
    expect(result).toMatchObject({ optimum: 'global', market: { deterred: ['T'] } });
  });
});

it('does not call a profit unbounded that price takers hold level', () => {
  const result = solved(
    market(isoelastic(5000, 2), [leader('L', flat(20, 50)), taker('A', 20, { capacity: 15, count: 2 })]),
  );
  expectNear([result.objective, result.market.price], [-50, 20]);
});

it('leaves a step behind where a price taker also has a curved plant', () => {
  const plants = [taker('B1', '32*q + 0.8*q^1.5', { owner: 'B' }), taker('B2', 28, { owner: 'B' })];
  const result = solved(
    market(disguised(linear(100, 1)), [leader('L', 20), leader('M', 20), follower('A', 19), ...plants]),
  );
  expectNear([result.market.price, result.variables.A, result.variables.B2 + 1], [28, 9, 1]);
});

it('finds the same by a table of prices as by clearing each state', () => {
  const plant = fc.record({
    cost: fc.integer({ min: 0, max: 8 }),
    slope: fc.constantFrom(0, 0, 0.5),
    capacity: fc.integer({ min: 2, max: 30 }),
    conduct: fc.constantFrom(0, 0, 0.3, 1),
  });
  fc.assert(
    fc.property(
      fc.array(plant, { minLength: 1, maxLength: 5 }),
      fc.constantFrom('commit', 'followers-observe'),
      (plants, timing) => {
        const firms = [
          leader('L', rising(7, 0.3)),
          ...plants.map(({ cost, slope, ...rest }, k) => follower(`F${k}`, rising(10 * cost, slope), rest)),
        ];
        const [tabulated, cleared] = [linear('a', 1), disguised(linear('a', 1))].map((demand) =>
          solved(market(demand, firms, { timing, shocks: [listed('a', 61, 103, 157)] }), { details: false }),
        );
        expectNear(cleared.objective, tabulated.objective, 1e-9);
        expectNear(outputs(cleared), outputs(tabulated), 1e-7);
      },
    ),
    runs(40),
  );
});

it('draws a merit order that rises, and holds every plant up to the edge of the chart', () => {
  const fleet = fleetOf(80, 400);
  const firms = fleet.firms.map((firm) => (firm.role ? firm : { ...firm, conduct: 0 }));
  const { meritOrder } = solved({ ...fleet, firms }).market.curves;
  const cheapestFirst = firms.toSorted((a, b) => a.cost.marginal - b.cost.marginal).slice(0, meritOrder.length);
  expect(meritOrder.map(({ row }) => firms[row].name)).toEqual(cheapestFirst.map(({ name }) => name));
  expectNear(
    meritOrder.map(({ from, to }) => to - from),
    cheapestFirst.map(({ capacity }) => capacity),
  );
  expect(solved(fleet).market.curves).not.toHaveProperty('meritOrder');
});

it('ends where the price passes a flat cost only beside its pole', () => {
  const result = solve(market(isoelastic(500, 1e15), [leader('L', rising(0.5, 0.1)), taker('T', 35, { capacity: 2 })]));
  expectNear([result.variables.L, result.variables.T], [5, 0], 1e-9);
});
