import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { calibrate, fitDemand, withFittedDemand } from '../../src-core';
import { seriesIn } from '../../src-core/tables/series';
import { DataTable } from '../../src-core/tables/table';
import { example, expectNear, isoelastic, linear, market, outputs, runs, solved } from '../support/scenarios';
import { asCsv, simulatedDays } from '../support/series';

describe('calibration', () => {
  const duopoly = [
    { name: 'A', role: 'leader', quantity: 45 },
    { name: 'B', role: 'follower', quantity: 22.5 },
  ];

  it('recovers the textbook duopoly', () => {
    const { scenario, warnings } = calibrate({ price: 32.5, elasticity: 13 / 27, form: 'linear', firms: duopoly });
    expect(scenario).toMatchObject({
      demand: linear(100, 1),
      firms: [{ cost: { marginal: 10 } }, { cost: { marginal: 10 } }],
    });
    expect(warnings).toEqual([]);
  });

  it('recovers the demand and costs of simulated markets', () => {
    const hundredths = (min, max) => fc.integer({ min, max }).map((k) => k / 100);
    const firm = fc.record({
      marginal: hundredths(1000, 1400),
      slope: hundredths(20, 200),
      extra: fc.constantFrom({}, { owner: 'Group' }, { count: 4 }),
    });
    fc.assert(
      fc.property(
        fc.array(firm, { minLength: 2, maxLength: 6 }),
        fc.boolean(),
        fc.constantFrom(linear(100, 1), isoelastic(9000, 1.4)),
        (firms, hasLeader, demand) => {
          const rows = firms.map(({ marginal, slope, extra }, k) => ({
            name: `F${k}`,
            cost: { form: 'quadratic', marginal, slope },
            ...(k === 0 && hasLeader ? { role: 'leader' } : extra),
          }));
          const { market: seen } = solved(market(demand, rows), { details: false });
          // An idle firm shows only a bound on its cost.
          fc.pre(seen.firms.every(({ quantity }) => quantity > 0));
          const observed = rows.map(({ cost, ...row }, k) => ({
            ...row,
            slope: cost.slope,
            quantity: seen.firms[k].quantity,
          }));
          const { scenario } = calibrate({
            price: seen.price,
            elasticity: seen.elasticity,
            form: demand.form,
            firms: observed,
          });
          expectNear(
            scenario.firms.map(({ cost }) => cost.marginal),
            firms.map(({ marginal }) => marginal),
            1e-8,
          );
          expectNear(Object.values(scenario.demand).slice(1), Object.values(demand).slice(1), 1e-8);
        },
      ),
      runs(80),
    );
  });

  it.each(['linear', 'isoelastic'])(
    'gives back plants with flat costs, an idle firm and a full one under %s demand',
    (form) => {
      const plants = [
        ['L1', 30, 'leader', 'L'],
        ['L2', 10, 'leader', 'L'],
        ['G1', 15, 'follower', 'G'],
        ['G2', 5, 'follower', 'G'],
        ['H', 12, 'follower'],
      ];
      const firms = [
        ...plants.map(([name, quantity, role, owner]) => ({ name, quantity, role, owner })),
        { name: 'Idle', quantity: 0 },
        { name: 'Full', quantity: 3, capacity: 3 },
      ];
      const { scenario, warnings } = calibrate({ price: 50, elasticity: -1.3, form, firms });
      expectNear(
        outputs(solved(scenario)),
        firms.map(({ quantity }) => quantity),
        1e-7,
      );
      expect(warnings).toHaveLength(3);
    },
  );

  it('explains a negative cost, with the elasticity that would avoid it', () => {
    expect(calibrate({ price: 32.5, elasticity: 0.2, form: 'linear', firms: duopoly }).warnings).toEqual([
      expect.stringMatching(/negative for A and B.*above about 0.333/),
    ]);
    expect(() =>
      calibrate({
        price: 32.5,
        elasticity: 0.2,
        form: 'isoelastic',
        firms: duopoly.map((firm) => ({ ...firm, role: 'follower' })),
      }),
    ).toThrow(/negative/);
  });
});

describe('fitting demand', () => {
  const fit = async (rows, columns, form = 'isoelastic') =>
    fitDemand(seriesIn(await DataTable.read(asCsv(rows), []), { price: 'price', quantity: 'sold', ...columns }), form);
  const FIVE = [
    [1, 9, 0],
    [2, 8, 0],
    [3, 5, 1],
    [4, 5, 0],
    [5, 3, 1],
  ].map(([price, sold, fuel]) => ({ price, sold, fuel }));

  it('matches least squares by hand', async () => {
    // Sxx = 10, Sxy = −15, and the squared residuals add up to 1.5.
    const { priceEffect, level, elasticity, standardError, rSquared, warnings } = await fit(FIVE, {}, 'linear');
    expectNear(
      [priceEffect, level, elasticity, standardError, rSquared],
      [-1.5, 10.5, 0.75, Math.sqrt(0.05) / 2, 1 - 1.5 / 24],
    );
    expect(warnings).toEqual([expect.stringMatching(/biased/)]);
  });

  it("matches Wald's estimator for one binary instrument", async () => {
    // Group means differ by −10/3 in quantity and 5/3 in price; the residuals are −1, 0, −1, 1, 1.
    const { priceEffect, coefficients, firstStageF } = await fit(FIVE, { instruments: ['fuel'] }, 'linear');
    expectNear([priceEffect, coefficients[1].standardError, firstStageF], [-2, Math.sqrt(4 / 3 / (10 / 3)), 1.5]);
  });

  it('removes the bias of least squares, with intervals that cover', async () => {
    const fits = await Promise.all(
      Array.from({ length: 200 }, (_, seed) =>
        fit(simulatedDays(150, seed + 1), { controls: ['day'], instruments: ['fuel'] }),
      ),
    );
    const covered = fits.filter(
      ({ elasticity, standardError }) => Math.abs(elasticity - 1.5) < 1.96 * standardError,
    ).length;
    expect(Math.abs(covered - 190)).toBeLessThan(10);
    expect((await fit(simulatedDays(2000), { controls: ['day'] })).elasticity).toBeLessThan(1.15);
  });

  it('warns of weak instruments and of rising demand', async () => {
    expect((await fit(simulatedDays(150), { instruments: ['noise'] })).warnings).toContainEqual(
      expect.stringMatching(/weak/),
    );
    const rising = await fit(
      FIVE.map((row) => ({ ...row, sold: 20 - row.sold })),
      {},
      'linear',
    );
    expect(rising.warnings).toContainEqual(expect.stringMatching(/rises with price/));
    expect(() => withFittedDemand(example('duopoly'), rising)).toThrow(/rises with price/);
  });

  it('names a redundant column, and a value that has no logarithm', async () => {
    await expect(
      fit(
        FIVE.map((row) => ({ ...row, twice: 2 * row.fuel })),
        { controls: ['fuel', 'twice'] },
      ),
    ).rejects.toThrow(/"twice" never varies, or is a combination/);
    await expect(fit([...FIVE, { price: 0, sold: 1, fuel: 0 }], {})).rejects.toThrow(/Line 7, column "price"/);
  });

  it.each(['linear', 'isoelastic'])(
    "makes a %s fit the scenario's demand, so that each residual gives its observation back",
    async (form) => {
      const scenario = withFittedDemand(example('paper'), await fit(FIVE, {}, form));
      expect(scenario.shocks.map(({ name }) => name)).toEqual(['u']);
      FIVE.forEach(({ price, sold }, k) => {
        const pinned = {
          ...scenario,
          shocks: [{ ...scenario.shocks[0], values: [scenario.shocks[0].values[k]] }],
          firms: [{ name: 'A', count: 10, capacity: sold / 10, cost: { form: 'linear', marginal: -1000 } }],
        };
        expectNear(solved(pinned, { details: false }).market.price, price);
      });
    },
  );
});
