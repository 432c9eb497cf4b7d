import { describe, expect, it } from 'vitest';
import { compare, solve, sweep, toProgram } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import {
  expectNear,
  follower,
  leader,
  linear,
  listed,
  market,
  normal,
  outputs,
  problemsOf,
  solved,
} from '../support/scenarios';

const dirty = (extra) => follower('Dirty', 10, { emissions: 1, ...extra });

/** At a carbon price t, Dirty makes (110 − 2t)/3 and Clean (50 + t)/3. */
const duopoly = (carbon, extra = {}) => market(linear(100, 1), [dirty(), follower('Clean', 30)], { carbon, ...extra });

describe('a carbon price', () => {
  const { market: found, variables } = solved(duopoly({ price: 10, damage: 25 }));

  it('is a cost to the firm and a transfer in welfare', () => {
    expectNear(Object.values(variables), [30, 20]);
    expectNear([found.firms[0].profit, found.firms[0].marginalCost, found.firms[0].markup], [900, 20, 30]);
    expectNear([found.emissions, found.carbonRevenue, found.carbonDamage], [30, 300, 750]);
    expectNear(found.welfare, 1250 + 1300 + 300 - 750);
  });

  it('holds in each benchmark, while the planner counts the damage instead', () => {
    const { price, carbonRevenue, deadweightLoss } = found.benchmarks.competition;
    expectNear([price, carbonRevenue, deadweightLoss], [20, 800, 70 ** 2 / 2 - (3200 + 800 - 2000)]);
    expectNear(found.deadweightLoss, 70 ** 2 / 2 - found.welfare);
  });

  it('leaves no deadweight loss among price takers where it equals the damage', () => {
    const firms = [dirty({ conduct: 0 }), follower('Clean', 30, { conduct: 0, capacity: 20 })];
    const { market: taken } = solved(market(linear(100, 1), firms, { carbon: { price: 25, damage: 25 } }));
    expect(taken.deadweightLoss).toBeCloseTo(0, 7);
  });

  it('is not saved by a merger', () => {
    const before = market(linear(100, 1), [dirty(), follower('Twin', 10, { emissions: 1 })], { carbon: { price: 30 } });
    const { sides } = sidesOf(before, { change: 'merger', firms: ['Dirty', 'Twin'], savings: 0.5 });
    expectNear(compare(sides.map(({ scenario }) => scenario)).results[1].market.price, (100 + 5 + 30) / 2);
  });

  it('is in the program that the market opens as', () => {
    const led = market(linear(100, 1), [leader('L', 10, { emissions: 2 }), dirty()], { carbon: { price: 10 } });
    expectNear(solved(toProgram(led)).objective, 450, 1e-7);
    expectNear(solved(led).objective, 450);
  });

  it('adds no figure to a market that says nothing of emissions', () => {
    expect(JSON.stringify(solved(market(linear(100, 1), [follower('A', 10)])))).not.toMatch(/carbon|emissions/i);
  });
});

describe('a cap', () => {
  it('takes the price at which it is just met, and each benchmark takes its own', () => {
    const { market: found, warnings } = solved(duopoly({ cap: 30 }));
    expectNear([found.carbonPrice, found.emissions, found.price], [10, 30, 50], 1e-8);
    expect(found.benchmarks.cartel.emissions).toBeLessThanOrEqual(30);
    expect(warnings).toEqual([]);
  });

  it('has no price where it does not bind', () => {
    expect(solved(duopoly({ cap: 40 })).market).toMatchObject({ carbonPrice: 0, carbonRevenue: 0 });
  });

  it('takes the least of the prices at which emissions rest on it', () => {
    expectNear(solved(duopoly({ cap: 0 })).market.carbonPrice, 55, 1e-8);
  });

  it('says where emissions jump past it', () => {
    const firms = [dirty({ conduct: 0 }), follower('Gas', 30, { conduct: 0, emissions: 0.5 })];
    const { market: found, warnings } = solved(market(linear(100, 1), firms, { carbon: { cap: 30 } }));
    expectNear([found.carbonPrice, found.emissions], [40, 25], 1e-7);
    expect(warnings.join(' ')).toMatch(/jump past the cap of 30.* of 40.* to 25/);
  });

  it('has no answer where no price meets it', () => {
    const needed = market({ form: 'isoelastic', scale: 100, elasticity: 0.1 }, [dirty({ conduct: 0 })]);
    expect(solve({ ...needed, carbon: { cap: 0 } })).toMatchObject({
      status: 'infeasible',
      message: expect.stringMatching(/No carbon price .* meets the cap of 0/),
    });
  });

  it('limits expected emissions with one price for all states', () => {
    const shocked = { demand: linear('100 + w', 1), shocks: [listed('w', -15, 15)], timing: 'all-observe' };
    expectNear(solved(duopoly({ cap: 30 }, shocked)).market.carbonPrice, 10, 1e-8);
  });

  it('gives its price an error bar that covers the true one', () => {
    const solver = { sampler: 'monte-carlo', samples: 512 };
    const shocked = { demand: linear('100 + 6*w', 1), shocks: [normal('w')], timing: 'all-observe', solver };
    const { carbonPrice, emissions, standardErrors } = solve(duopoly({ cap: 30 }, shocked)).market;
    // The price is 10 + 3·mean(w).
    expect(standardErrors.carbonPrice).toBeGreaterThan(0.3 * (3 / Math.sqrt(512)));
    expect(Math.abs(carbonPrice - 10)).toBeLessThan(4 * standardErrors.carbonPrice);
    expectNear(emissions, 30, 1e-8);
  });

  it('is refused beside a price, and as a program', () => {
    expect(problemsOf(() => solve(duopoly({ cap: 30, price: 5 })))[0].message).toMatch(/a price or a cap/);
    const led = market(linear(100, 1), [leader('L', 10), dirty()], { carbon: { cap: 5 } });
    expect(() => toProgram(led)).toThrow(/cap/);
  });

  it('takes the place of the price in a sweep', () => {
    const vary = [{ input: 'carbon.cap', from: 10, to: 40, points: 4 }];
    const { points } = sweep(duopoly({ price: 5 }), { vary, outcome: 'carbonPrice' });
    expectNear(
      points.map(({ result }) => result.market.carbonPrice),
      [40, 25, 10, 0],
      1e-8,
    );
  });
});

it('weights the price that a plant receives by its output', () => {
  const wind = follower('Wind', 0, { conduct: 0, capacity: 'w' });
  const windy = market(linear(100, 1), [wind], { shocks: [listed('w', 20, 60)], timing: 'all-observe' });
  const result = solved(windy);
  expectNear(outputs(result), 40);
  expectNear([result.market.price, result.market.firms[0].averagePrice], [60, (20 * 80 + 60 * 40) / 80]);
});
