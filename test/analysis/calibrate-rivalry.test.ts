import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { calibrate } from '../../src-core';
import { expectNear, follower, isoelastic, leader, linear, market, outputs, runs, solved } from '../support/scenarios';

const seen = (name, quantity, extra = {}) => ({ name, role: 'follower', quantity, ...extra });
const leading = (name, quantity, extra = {}) => seen(name, quantity, { role: 'leader', ...extra });
/** With a total of 100, the price falls by 0.2 for each unit. */
const at40 = (firms, extra = { elasticity: 2 }) => calibrate({ price: 40, form: 'linear', firms, ...extra });
const costsOf = ({ firms }) => firms.map(({ marginalCost }) => marginalCost);

function expectRoundTrip({ scenario, firms, price }) {
  const result = solved(scenario);
  expectNear(
    outputs(result),
    firms.map(({ observed }) => observed),
    1e-6,
  );
  expectNear(result.market.price, price.observed, 1e-6);
}

describe('calibration given conduct', () => {
  it("scales a follower's markup by its conduct, and gives a price taker none", () => {
    const calibration = at40([seen('A', 50), seen('B', 30, { conduct: 0.5 }), seen('C', 20, { conduct: 0 })]);
    expectNear(costsOf(calibration), [30, 37, 40]);
    expect(calibration.warnings).toEqual([]);
    expectRoundTrip(calibration);
  });

  it('keeps the split between price takers, idle and full ones too', () => {
    const takers = [seen('B', 30), seen('C', 5, { count: 2 }), seen('D', 0), seen('E', 10, { capacity: 10 })];
    const calibration = at40([seen('A', 50), ...takers.map((firm) => ({ ...firm, conduct: 0 }))]);
    expect(calibration.warnings.join(' ')).toMatch(/Price takers with flat costs/);
    expectRoundTrip(calibration);
  });

  it("gives the dominant firm's Lerner index, its share over the elasticities of demand and of the fringe", () => {
    const dominated = (fringe) => at40([leading('A', 40), seen('F', 60, { conduct: 0, ...fringe })]);
    const cost = (supplyElasticity) => 40 * (1 - 0.4 / (2 + 0.6 * supplyElasticity));
    for (const [fringe, supplyElasticity, warning] of [
      [{ slope: 1 / 3 }, 2, /^$/],
      [{ marginal: 30 }, 4, /rise from the cost given to the price/],
      [{}, 1, /Supply in proportion to the price was assumed/],
      [{ capacity: 60 }, 0, /Capacity binds/],
    ]) {
      const calibration = dominated(fringe);
      expectNear(costsOf(calibration)[0], cost(supplyElasticity));
      expect(calibration.warnings.join(' ')).toMatch(warning);
      expectRoundTrip(calibration);
    }
    expectRoundTrip(dominated({ slope: 0 }));
  });

  it("takes the elasticity from a margin and its firm's conduct, and never from a price taker's", () => {
    const fringe = seen('F', 50, { conduct: 0, margin: 0 });
    expectNear(at40([seen('A', 50, { conduct: 0.5, margin: 0.125 }), fringe], {}).elasticity, 2);
    expectNear(at40([leading('A', 50, { margin: 0.2 }), fringe], {}).elasticity, 2);
    expect(() => at40([seen('A', 50), fringe], {})).toThrow(/is not a price taker/);
    expect(() => at40([leading('A', 50, { margin: 0.6 }), { ...fringe, slope: 0.2 }], {})).toThrow(
      /No elasticity gives "A" so large a margin/,
    );
  });
});

describe('calibration given several leaders', () => {
  it("recovers Daughety's equal costs", () => {
    // Two leaders and three followers at P = 100 − Q and a cost of 16 make 28 and 7 each.
    const firms = [leading('A', 28), leading('B', 28), seen('F', 7, { count: 3 })];
    const calibration = calibrate({ price: 23, elasticity: 23 / 77, form: 'linear', firms });
    expectNear(costsOf(calibration), [16, 16, 16]);
    expectRoundTrip(calibration);
  });

  it('recovers the costs and the elasticity of a market that was solved', () => {
    const firm = fc.record({
      marginal: fc.integer({ min: 10, max: 12 }),
      slope: fc.constantFrom(0.2, 0.5, 1),
      conduct: fc.constantFrom(0, 0.3, 1),
    });
    const drawn = fc.tuple(fc.array(firm, { minLength: 4, maxLength: 5 }), fc.nat(3), fc.boolean(), fc.boolean());
    fc.assert(
      fc.property(drawn, ([rows, leaders, isLinear, fromMargin]) => {
        fc.pre(!fromMargin || leaders > 0 || rows[0].conduct > 0);
        const firms = rows.map(({ conduct, ...rest }, k) => {
          const cost = { form: 'quadratic', ...rest };
          return k < leaders ? leader(`F${k}`, cost) : follower(`F${k}`, cost, { conduct });
        });
        const truth = solved(market(isLinear ? linear(60, 0.2) : isoelastic(1e5, 2), firms), { details: false }).market;
        const { scenario, elasticity } = calibrate({
          price: truth.price,
          form: isLinear ? 'linear' : 'isoelastic',
          elasticity: fromMargin ? undefined : truth.elasticity,
          firms: firms.map(({ name, role, conduct, cost }, k) =>
            seen(name, truth.firms[k].quantity, {
              ...{ role, conduct, slope: cost.slope },
              ...(fromMargin && k === 0 && { margin: truth.firms[0].lerner }),
            }),
          ),
        });
        expectNear(elasticity, truth.elasticity, 1e-7);
        expectNear(
          scenario.firms.map(({ cost }) => cost.marginal),
          rows.map(({ marginal }) => marginal),
          1e-7,
        );
      }),
      runs(25),
    );
  });
});

describe('calibration where firms may stay out', () => {
  const candidate = (name, quantity, fixed, extra) => seen(name, quantity, { fixed, mayStayOut: true, ...extra });

  it('keeps the choice and the fixed cost, and the known cost of a firm that is out', () => {
    const calibration = at40([seen('A', 60), candidate('B', 40, 300), candidate('C', 0, 500, { marginal: 35 })]);
    expect(calibration.scenario.firms.slice(1)).toMatchObject([
      { mayStayOut: true, cost: { marginal: 32, fixed: 300 } },
      { mayStayOut: true, cost: { marginal: 35, fixed: 500 } },
    ]);
    expectRoundTrip(calibration);
  });

  it.each([
    [[seen('A', 60), candidate('B', 40, 330)], /"B" may stay out, and would: it earns 320 .* fixed cost of 330/],
    [[seen('A', 100), candidate('C', 0, 1, { marginal: 30 })], /"C" would enter/],
    [[leading('A', 70), candidate('B', 30, 170)], /"B" would stay out, as deterring entry pays/],
  ])('says why market %# cannot be as observed', (firms, message) => expect(() => at40(firms)).toThrow(message));
});
