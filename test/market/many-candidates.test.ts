import fc from 'fast-check';
import { expect, it } from 'vitest';
import { solve } from '../../src-core';
import { indices, sum } from '../../src-core/support/numbers';
import {
  expectNear,
  flat,
  follower,
  isoelastic,
  leader,
  linear,
  market,
  rising,
  runs,
  solved,
} from '../support/scenarios';

const candidate = (name, cost, extra = {}) => follower(name, cost, { mayStayOut: true, ...extra });
const PLAIN = { details: false };

it('gives each of many unlike outsiders the loss that Cournot’s formula does', () => {
  const costs = fc.array(fc.tuple(fc.integer({ min: 100, max: 200 }), fc.integer({ min: 20, max: 90 })), {
    minLength: 20,
    maxLength: 30,
  });
  fc.assert(
    fc.property(costs, (rows) => {
      const firms = rows.map(([cost, fixed], k) => candidate(`C${k}`, flat(cost / 10, fixed)));
      const result = solved(market(linear(100, 1), [leader('L', 10), ...firms]), PLAIN);
      const { candidates } = result.market.entry;
      const inside = firms.filter((_, k) => candidates[k].entered).map(({ cost }) => cost.marginal);
      const priceWith = (all) => (100 - result.variables.L + sum(all)) / (all.length + 1);
      firms.forEach(({ cost: { marginal, fixed } }, k) => {
        const { entered, profitByJoining } = candidates[k];
        const profit = Math.max(0, priceWith(entered ? inside : [...inside, marginal]) - marginal) ** 2 - fixed;
        expect(entered ? -profit : profit).toBeLessThan(1e-6);
        if (!entered) expect(profitByJoining).toBeCloseTo(profit, 8);
      });
    }),
    runs(5),
  );
});

it.each([
  ['linear demand', linear(100, 1), flat(10, 60)],
  ['a price cap', { form: 'formula', price: 'min(30, 100 - Q)' }, rising(10, 1, 60)],
  ['isoelastic demand', isoelastic(5000, 1.5), rising(10, 1, 20)],
])('treats many like rows as it does one row with a count, under %s', (_, demand, cost) => {
  const [rows, counted] = [indices(60).map((k) => candidate(`C${k}`, cost)), [candidate('C', cost, { count: 60 })]].map(
    (firms) => solved(market(demand, [leader('L', rising(10, 0.5)), ...firms]), PLAIN),
  );
  const figures = ({ objective, market: { price, entry } }) => [
    objective,
    price,
    sum(entry.candidates.map(({ entered }) => entered)),
  ];
  expectNear(figures(rows), figures(counted), 1e-7);
});

it.each([
  ['commit', 5001, '5,000'],
  ['forward-first', 201, '200'],
])('refuses more rows than can be solved under %s', (timing, count, most) => {
  const firms = indices(count).map((k) => candidate(`C${k}`, flat(10, 5)));
  const { status, message } = solve(market(linear(100, 1), [leader('L', 10), ...firms], { timing }));
  expect([status, message]).toEqual(['limit', expect.stringContaining(`market is ${most}.`)]);
});
