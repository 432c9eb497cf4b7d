import fc from 'fast-check';
import { expect, it } from 'vitest';
import { solve, toProgram } from '../../src-core';
import { judgeOf } from '../referee/judge/judge';
import { expectNear, isoelastic, linear, market, outputs, runs, solved } from '../support/scenarios';
import { bestReply, followersAt, profitOf } from './brute-force';

const between = (min, max) =>
  fc.integer({ min: Math.round(100 * min), max: Math.round(100 * max) }).map((k) => k / 100);
const firmData = fc.record({
  marginal: between(5, 60),
  slope: fc.oneof(fc.constant(0), between(0, 2)),
  power: fc.constantFrom(2, 2, 1.5, 3),
  fixed: between(0, 50),
  capacity: fc.oneof(fc.constant(Infinity), between(1, 40)),
});
const marketData = fc.record({
  form: fc.constantFrom('linear', 'isoelastic', 'exponential'),
  level: between(70, 140),
  bend: between(1.1, 2.5),
  firms: fc.array(firmData, { minLength: 1, maxLength: 5 }),
  perUnit: fc.constantFrom(0, 3, -2),
  adValorem: fc.constantFrom(0, 0.2),
});

/** The first firm leads. `unit` and `money` rescale quantities and money. */
function scenarioOf({ form, level, bend, firms, perUnit, adValorem }, unit = 1, money = 1) {
  const price = money / unit;
  const demand = {
    linear: linear(level * price, (bend / 2) * (price / unit)),
    isoelastic: isoelastic(60 * unit * ((level / 3) * price) ** bend, bend),
    exponential: { form, intercept: level * price, rate: bend / 100 / unit },
  }[form];
  const rows = firms.map(({ marginal, slope, power, fixed, capacity, ...rest }, k) => ({
    name: `F${k}`,
    role: k === 0 ? 'leader' : 'follower',
    cost: {
      form: 'formula',
      total: `${money}*(${fixed} + ${marginal}*q/${unit} + ${slope}*(q/${unit})^${power}/${power})`,
    },
    ...(capacity < Infinity && { capacity: capacity * unit }),
    ...rest,
  }));
  return market(demand, rows, { tax: { perUnit: perUnit * price, adValorem } });
}

function inNumbers({ form, level, bend, firms, perUnit, adValorem }) {
  const paid = {
    linear: (Q) => level - (bend / 2) * Q,
    isoelastic: (Q) => (level / 3) * (60 / Q) ** (1 / bend),
    exponential: (Q) => level * Math.exp((-bend * Q) / 100),
  }[form];
  return {
    paid,
    price: (Q) => paid(Q) * (1 - adValorem) - perUnit,
    firms: firms.map(({ marginal, slope, power, fixed, capacity }) => ({
      capacity,
      cost: (q) => fixed + marginal * q + (slope * q ** power) / power,
    })),
  };
}

it('leaves no better output for the leader or any follower', () => {
  fc.assert(
    fc.property(marketData, (data) => {
      const result = solved(scenarioOf(data), { details: false });
      const {
        price,
        firms: [first, ...followers],
      } = inNumbers(data);
      const [, ...replies] = outputs(result);
      const { quantity } = result.market;
      const [top, slack] = [4 * quantity + 20, 1e-5 * (1 + quantity * result.market.price)];
      followers.forEach((firm, k) => {
        const others = quantity - replies[k];
        expect(profitOf(price, firm, bestReply(price, firm, others, top), others)).toBeLessThan(
          result.market.firms[k + 1].profit + 1e-4 * slack,
        );
      });
      let theirs = replies;
      for (let k = 1; k <= 24; k++) {
        const committed = (k / 24) * Math.min(first.capacity, top / 2);
        theirs = followersAt(price, followers, committed, top, theirs);
        expect(
          profitOf(
            price,
            first,
            committed,
            theirs.reduce((a, b) => a + b, 0),
          ),
        ).toBeLessThan(result.objective + slack);
      }
    }),
    runs(60),
  );
});

/** Some followers share an owner, and the leader may have a second plant. */
const ownedData = fc
  .tuple(
    marketData,
    fc.array(fc.constantFrom({}, {}, { owner: 'Group' }, { owner: 'F0', role: 'leader' }, { count: 3 }), {
      minLength: 4,
      maxLength: 4,
    }),
  )
  .map(([data, extras]) => ({
    ...data,
    firms: data.firms.map((firm, k) => (k === 0 ? firm : { ...firm, ...extras[k - 1] })),
  }));

it('changes nothing with the units or the order of the firms', () => {
  fc.assert(
    fc.property(ownedData, fc.constantFrom(1e-8, 1, 1e8), fc.constantFrom(1e-8, 1, 1e8), (data, unit, money) => {
      const plain = solved(scenarioOf(data));
      const scenario = scenarioOf(data, unit, money);
      const other = solved({ ...scenario, firms: [...scenario.firms].reverse() });
      expectNear(
        outputs(other)
          .reverse()
          .map((output) => output / unit),
        outputs(plain),
        1e-8,
      );
      expect(other.market.firms.map(({ state }) => state).reverse()).toEqual(
        plain.market.firms.map(({ state }) => state),
      );
      const sums = ({ market: m }) => [
        m.consumerSurplus,
        m.producerSurplus,
        m.deadweightLoss,
        m.firstMoverValue,
        m.benchmarks.cartel.producerSurplus,
      ];
      expectNear(
        sums(other).map((sum) => sum / money),
        sums(plain),
        1e-7,
      );
    }),
    runs(80),
  );
});

it('agrees with its program', () => {
  fc.assert(
    fc.property(ownedData, (data) => {
      const scenario = scenarioOf(data);
      const { objective, market: outcome } = solved(scenario, { details: false });
      const general = solve(toProgram(scenario));
      expect(general.objective, general.message).toBeCloseTo(
        objective,
        -Math.log10(1e-6 * (1 + outcome.price * outcome.quantity)),
      );
    }),
    runs(40),
  );
});

it('adds its surpluses up to the area under demand less all costs', () => {
  fc.assert(
    fc.property(ownedData, (data) => {
      const { market: outcome } = solved(scenarioOf(data));
      const { paid, firms } = inNumbers(data);
      // Q·t^16 tames the pole of isoelastic demand at zero.
      const steps = Array.from({ length: 20_000 }, (_, k) => (k + 0.5) / 20_000);
      const area =
        outcome.quantity &&
        steps.reduce(
          (total, t) => total + (paid(outcome.quantity * t ** 16) * 16 * outcome.quantity * t ** 15) / steps.length,
          0,
        );
      const costs = outcome.firms.reduce((total, { quantity, count }, k) => total + count * firms[k].cost(quantity), 0);
      const welfare = (regime) => regime.consumerSurplus + regime.producerSurplus + regime.taxRevenue;
      expectNear([welfare(outcome), area], [area - costs, area], 1e-5);

      const regimes = [outcome, ...Object.values(outcome.benchmarks)];
      expectNear(
        regimes.map((regime) => welfare(regime) + regime.deadweightLoss),
        regimes.map(() => welfare(outcome) + outcome.deadweightLoss),
        1e-9,
      );
      const rounding = 1e-9 * (area + costs);
      for (const regime of regimes) expect(regime.deadweightLoss).toBeGreaterThanOrEqual(-rounding);
      for (const regime of regimes)
        expect(outcome.benchmarks.cartel.producerSurplus).toBeGreaterThanOrEqual(regime.producerSurplus - rounding);
      expect(outcome.firstMoverValue).toBeGreaterThanOrEqual(-rounding);
    }),
    runs(60),
  );
});

it('gives a true equilibrium or none when costs are not convex', () => {
  const scaleEconomies = fc.record({
    marginal: between(5, 50),
    root: between(0, 120),
    cubic: fc.constantFrom(0, 0.002),
    dip: between(0, 0.6),
    capacity: between(15, 70),
  });
  fc.assert(
    fc.property(
      between(5, 40),
      fc.array(scaleEconomies, { minLength: 1, maxLength: 3 }),
      fc.boolean(),
      (marginal, rivals, hasLeader) => {
        const rows = rivals.map(({ marginal: m, root, cubic, dip, capacity }, k) => ({
          name: `F${k}`,
          capacity,
          cost: { form: 'formula', total: `${m}*q + ${root}*sqrt(q) - ${dip}*q^2 + ${cubic}*q^3` },
        }));
        const firms = rivals.map(({ marginal: m, root, cubic, dip, capacity }) => ({
          capacity,
          cost: (q) => m * q + root * Math.sqrt(q) - dip * q * q + cubic * q ** 3,
        }));
        const scenario = market(linear(100, 1), [
          { name: 'L', role: hasLeader ? 'leader' : 'follower', cost: { form: 'linear', marginal } },
          ...rows,
        ]);
        const result = solve(scenario, { details: false });
        if (result.status !== 'solved') {
          expect(result.status, result.warnings?.join()).toBe('no-equilibrium');
          expect(judgeOf(scenario)(result)).toEqual({ faults: [], unjudged: ['an unrefuted refusal of the market'] });
          return;
        }
        const price = (Q) => 100 - Q;
        firms.forEach((firm, k) => {
          const { quantity, profit } = result.market.firms[k + 1];
          const others = result.market.quantity - quantity;
          expect(profitOf(price, firm, bestReply(price, firm, others, 100, 400), others)).toBeLessThan(profit + 1e-5);
        });
        // One follower always has a best reply, so there the leader's optimum can be checked as well.
        for (let x = 1; hasLeader && firms.length === 1 && x < 100; x++) {
          expect(x * (price(x + bestReply(price, firms[0], x, 100, 400)) - marginal)).toBeLessThan(
            result.objective + 1e-3,
          );
        }
      },
    ),
    runs(60),
  );
});
