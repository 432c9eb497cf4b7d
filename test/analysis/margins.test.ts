import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { calibrate } from '../../src-core';
import { observedIn } from '../../src-core/tables/observed';
import { DataTable } from '../../src-core/tables/table';
import { expectNear, isoelastic, linear, market, runs, solved } from '../support/scenarios';

const from = async (source, more) =>
  calibrate({ price: 40, form: 'linear', firms: observedIn(await DataTable.read(source, ['name'])), ...more });
const costs = ({ scenario }) => scenario.firms.map(({ cost }) => cost.marginal);

describe('calibration from margins', () => {
  it.each([
    ['margin', '25%'],
    ['margin', '0.25'],
    ['Lerner index', '25'],
    ['margin (%)', '25'],
    ['marginal cost', '30'],
  ])('follows Lerner’s rule from a %s of %s', async (header, cell) => {
    const calibration = await from(`name,quantity,${header}\nA,50,${cell}\nB,30,\nC,20,`);
    expect([calibration.elasticity, costs(calibration), calibration.warnings]).toEqual([2, [30, 34, 36], []]);
  });

  it('recovers simulated markets from the costs of any of their firms', () => {
    const firm = fc.record({
      marginal: fc.integer({ min: 1000, max: 1400 }).map((k) => k / 100),
      slope: fc.constantFrom(0.3, 1),
      extra: fc.constantFrom({}, { owner: 'Group' }, { count: 3 }),
      isKnown: fc.boolean(),
    });
    const demands = fc.constantFrom(linear(100, 1), isoelastic(9000, 1.4));
    fc.assert(
      fc.property(fc.array(firm, { minLength: 2, maxLength: 5 }), fc.boolean(), demands, (firms, hasLeader, demand) => {
        const rows = firms.map(({ marginal, slope, extra }, k) => ({
          name: `F${k}`,
          cost: { form: 'quadratic', marginal, slope },
          ...(k === 0 ? { role: hasLeader ? 'leader' : 'follower' } : extra),
        }));
        const { market: seen } = solved(market(demand, rows), { details: false });
        fc.pre(seen.firms.every(({ quantity }) => quantity > 0) && firms.some(({ isKnown }) => isKnown));
        const observed = rows.map(({ cost: { marginal, slope }, ...row }, k) => ({
          ...row,
          slope,
          quantity: seen.firms[k].quantity,
          ...(firms[k].isKnown && { marginal }),
        }));
        const calibration = calibrate({ price: seen.price, form: demand.form, firms: observed });
        expectNear(
          [calibration.elasticity, ...costs(calibration)],
          [seen.elasticity, ...firms.map(({ marginal }) => marginal)],
          1e-7,
        );
      }),
      runs(80),
    );
  });

  it('takes the least squares of margins that disagree, and says how far they do', async () => {
    const { elasticity, margins, warnings } = await from('name,quantity,margin\nA,50,25%\nB,30,30%\nC,20,');
    // Each margin is share/elasticity, so the elasticity is Σs²/Σsm.
    expectNear(elasticity, 0.34 / 0.215, 1e-9);
    expectNear(
      margins.flatMap((one) => [one.fitted, one.elasticity]),
      [0.5 / elasticity, 2, 0.3 / elasticity, 1],
    );
    expect(warnings).toEqual([expect.stringMatching(/do not agree.*from 1 to 2\./)]);
  });

  it("takes the least squares with a leader's margin, which is not proportional to its share", async () => {
    const source = 'name,role,quantity,margin\nA,leader,50,10%\nB,,30,30%\nC,,20,';
    const misfit = ({ margins }) =>
      margins.reduce((total, { observed, fitted }) => total + (observed - fitted) ** 2, 0);
    const found = await from(source, { form: 'isoelastic' });
    for (const ratio of [0.9999, 1.0001])
      expect(misfit(await from(source, { form: 'isoelastic', elasticity: ratio * found.elasticity }))).toBeGreaterThan(
        misfit(found),
      );
  });

  it('prefers an elasticity that is given, and says if the margins differ', async () => {
    const calibration = await from('name,quantity,margin\nA,50,25%\nB,50,', { elasticity: 1 });
    expect([costs(calibration), calibration.warnings]).toEqual([
      [20, 20],
      [expect.stringMatching(/elasticity given was used/)],
    ]);
  });

  it('keeps the known cost of a full or idle firm, which says nothing of the elasticity', async () => {
    const calibration = await from('name,quantity,mc,capacity\nA,50,30,\nFull,50,7,50\nIdle,0,55,');
    expect([calibration.elasticity, costs(calibration), calibration.warnings]).toEqual([2, [30, 7, 55], []]);
  });

  it.each([
    ['name,quantity\nA,50\nB,50', /Give the elasticity/],
    ['name,quantity,mc,capacity\nA,50,,\nB,50,7,50', /below its capacity/],
    ['name,quantity,mc\nA,50,45\nB,50,30', /"A" has a marginal cost that is not below the price/],
    ['name,quantity,margin,mc\nA,50,25%,20\nB,50,,', /margin of 25%, but its marginal cost gives 50%/],
    ['name,quantity,margin\nA,50,25\nB,50,0.3', /Line 2, column "margin".*above 1 and others are not/],
  ])('refuses %j', (source, message) => expect(from(source)).rejects.toThrow(message));

  it.each([
    ['name,quantity\nA,1\nB,1\nC,1', 0.333],
    ['name,quantity,owner\nA,30,G\nB,20,G\nC,50,', 0.5],
    ['name,quantity,margin\nA,70,100%\nB,30,', undefined],
  ])('does not call a cost of zero negative in %j', async (source, elasticity) => {
    expect((await from(source, { elasticity })).warnings.join()).not.toMatch(/negative/);
    expect((await from(source, { elasticity: 0.98 * (elasticity ?? 0.7) })).warnings.join()).toMatch(/negative/);
  });
});
