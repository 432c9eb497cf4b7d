import fc from 'fast-check';
import { expect, it } from 'vitest';
import { AFTER, BEFORE } from '../../src-core/economics/curve';
import { equilibriumIn } from '../support/markets';
import { expectNear, leader, linear, market, runs } from '../support/scenarios';

const SHAPES = {
  flat: ['0', () => 0, () => 0],
  quadratic: ['q^2/4', (q) => (q * q) / 4, (q) => q / 2],
  cubic: ['q^3/90', (q) => q ** 3 / 90, (q) => (q * q) / 30],
  root: ['2*q^1.5', (q) => 2 * q ** 1.5, (q) => 3 * Math.sqrt(q)],
  step: ['10*max(0, q - 5)', (q) => 10 * Math.max(0, q - 5), (q) => (q > 5 ? 10 : 0)],
  late: ['max(0, q - 5)^3/30', (q) => Math.max(0, q - 5) ** 3 / 30, (q) => Math.max(0, q - 5) ** 2 / 10],
};
const fleets = fc.array(
  fc.record({
    marginal: fc.constantFrom(5, 10, 10, 20, 33.3),
    shape: fc.constantFrom(...Object.keys(SHAPES)),
    capacity: fc.constantFrom(0, 5, 12, 30, 30),
  }),
  { minLength: 2, maxLength: 6 },
);

function costOf(plants) {
  const firms = plants.map(({ marginal, shape, capacity }, k) =>
    leader(`P${k}`, `${marginal}*q + ${SHAPES[shape][0]}`, { owner: 'O', capacity }),
  );
  return equilibriumIn(market(linear(1000, 1), firms)).economy.leaders[0].cost;
}

/** Hands out a total in small lots, each to the plant whose next lot is cheapest. */
function cheapestByLots(plants, total, lots = 4000) {
  const [made, lot] = [plants.map(() => 0), total / lots];
  const spent = (k, q) => plants[k].marginal * q + SHAPES[plants[k].shape][1](q);
  for (let left = total; left > 1e-9;) {
    const next = made.map((q, k) =>
      q < plants[k].capacity - 1e-12 ? plants[k].marginal + SHAPES[plants[k].shape][2](q + lot / 2) : Infinity,
    );
    const k = next.indexOf(Math.min(...next));
    const taken = Math.min(lot, left, plants[k].capacity - made[k]);
    made[k] += taken;
    left -= taken;
  }
  return { least: made.reduce((sum, q, k) => sum + spent(k, q), 0), spent };
}

it('dispatches any total at least cost, within every capacity', () => {
  fc.assert(
    fc.property(fleets, fc.integer({ min: 1, max: 100 }), (plants, percent) => {
      const cost = costOf(plants);
      const total = (cost.capacity * percent) / 100;
      const made = cost.dispatch(total);
      const { least, spent } = cheapestByLots(plants, total);
      expectNear(
        made.reduce((a, b) => a + b),
        total,
        1e-12,
      );
      made.forEach((q, k) => expect(q >= 0 && q <= plants[k].capacity).toBe(true));
      expectNear(
        cost.cost(total),
        made.reduce((sum, q, k) => sum + spent(k, q), 0),
        1e-12,
      );
      expect(cost.cost(total)).toBeLessThanOrEqual(least * (1 + 1e-12));
      expectNear(cost.cost(total), least, 1e-3);
    }),
    runs(120),
  );
});

it('replies where marginal revenue lies between the two sides of marginal cost, whatever was asked before', () => {
  const questions = fc.array(fc.tuple(fc.integer({ min: 0, max: 90 }), fc.constantFrom(0, 0.01, 0.7)), {
    minLength: 4,
    maxLength: 8,
  });
  fc.assert(
    fc.property(fleets, questions, (plants, asked) => {
      const cost = costOf(plants);
      const replies = asked.map(([price, slope]) => cost.reply(price, slope, BEFORE).output);
      asked.forEach(([price, slope], k) => {
        const marginalRevenue = price - slope * replies[k];
        expect(cost.marginalCost(replies[k] * (1 + 1e-10), AFTER)).toBeGreaterThanOrEqual(marginalRevenue - 1e-7);
        if (replies[k] > 0)
          expect(cost.marginalCost(replies[k] * (1 - 1e-10), BEFORE)).toBeLessThanOrEqual(marginalRevenue + 1e-7);
      });
      const fresh = costOf(plants);
      expect(
        [...asked]
          .reverse()
          .map(([price, slope]) => fresh.reply(price, slope, BEFORE).output)
          .reverse(),
      ).toEqual(replies);
    }),
    runs(120),
  );
});

it('gives a range at a price that ties with a flat cost, and shares it by capacity', () => {
  const flat = (marginal, capacity) => ({ marginal, capacity, shape: 'flat' });
  const cost = costOf([flat(5, 5), flat(10, 12), flat(10, 30), flat(20, 30)]);
  expect([BEFORE, AFTER].map((side) => cost.reply(10, 0, side).output)).toEqual([5, 47]);
  expect([BEFORE, AFTER].map((side) => cost.marginalCost(47, side))).toEqual([10, 20]);
  expectNear(cost.dispatch(26), [5, 6, 15, 0]);
});
