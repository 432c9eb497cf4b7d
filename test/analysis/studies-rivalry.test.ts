import { describe, expect, it } from 'vitest';
import { compare, sweep, tornado } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { inputsOf } from '../../src-core/analysis/inputs/inputs';
import { comparisonBlocks } from '../../src-core/report/studies/compare/comparison';
import { sweepBlocks } from '../../src-core/report/studies/sweep';
import { expectNear, follower, leader, linear, market, problemsOf } from '../support/scenarios';

const on100 = (firms, extra) => market(linear(100, 1), firms, extra);
const candidate = (name, marginal, fixed, extra) =>
  follower(name, { form: 'linear', marginal, fixed }, { mayStayOut: true, ...extra });
const rising = (marginal) => ({ form: 'quadratic', marginal, slope: 1 });
const deterrence = on100([leader('Incumbent', 20), candidate('Entrant', 20, 225)]);
const daughety = on100([leader('A', 16), leader('B', 16), follower('F', 16, { count: 3 })]);

function changing(scenario, spec) {
  const { title, sides } = sidesOf(scenario, spec);
  const comparison = compare(sides.map((side) => side.scenario));
  const { blocks } = comparisonBlocks(sides, comparison, 'c', title);
  const [before, after] = comparison.results.map((result) => result.market);
  return {
    title,
    firms: sides[1].scenario.firms,
    before,
    after,
    change: comparison.changes[0],
    blocks,
    says: blocks[0].items.join(' '),
  };
}
const merging = (scenario, firms, extra) => changing(scenario, { change: 'merger', firms, ...extra });

describe('a merger', () => {
  it('behaves as its member with the largest output, in whatever order they are named', () => {
    const mixed = on100([
      candidate('Small', 30, 1),
      follower('Large', rising(10), { conduct: 0.2 }),
      follower('C', 30),
    ]);
    for (const names of [
      ['Small', 'Large'],
      ['Large', 'Small'],
    ]) {
      const { firms, change, says } = merging(mixed, names);
      expect(firms.slice(0, 2).map(({ conduct, mayStayOut }) => [conduct, mayStayOut])).toEqual([
        [0.2, undefined],
        [0.2, undefined],
      ]);
      expect(change.compensatingSaving).toBe(0);
      expect(says).toMatch(/has a conduct of 0.2, unlike Small before\. .* cannot stay out, unlike Small before/);
    }
  });

  it("adds up a member's plants to find the largest", () => {
    const plant = (name) => follower(name, 10, { owner: 'P', capacity: 20, conduct: 0 });
    const { firms, before } = merging(on100([follower('Single', 10), plant('P1'), plant('P2')]), ['Single', 'P']);
    expectNear(
      before.firms.map(({ quantity }) => quantity),
      [25, 20, 20],
    );
    expect(firms.map(({ conduct }) => conduct)).toEqual([0, 0, 0]);
  });

  it('of a leader and a price taker leads, with no conduct', () => {
    const { after } = merging(on100([leader('L', 10), follower('T', rising(10), { conduct: 0 })]), ['L', 'T']);
    expectNear(after.price, 55);
  });

  // With m leaders and n followers the price is c + (a − c)/((m + 1)(n + 1)): Daughety (1990).
  it('of two leaders leaves one', () => {
    const { before, after, says } = merging(daughety, ['A', 'B']);
    expectNear([before.price, after.price], [16 + 84 / 12, 16 + 84 / 8]);
    expect(says).toContain('Before, A and B lead. After, A + B leads.');
  });

  it('of two followers lowers the price if it makes a leader, and not otherwise', () => {
    const nine = on100([leader('L', 16), follower('F', 16, { count: 8 })]);
    const { title, after, change } = merging(nine, ['F', 'F'], { leads: true });
    expect(title).toBe('Merger of F no. 1 and F no. 2 into a leader');
    expectNear([after.price, merging(nine, ['F', 'F']).after.price], [16 + 84 / 21, 16 + 84 / 16]);
    expect(change.compensatingSaving).toBe(0);
  });

  it('gives no former share to one of a count that was out', () => {
    const roomForOne = on100([candidate('F', 20, 1000, { count: 4 })]);
    const { before, change } = merging(roomForOne, ['F', 'F']);
    expect(before.firms[0].entered).toBe(1);
    expect(change.hhiAtOldShares).toBe(0);
  });
});

describe('other changes', () => {
  it('makes the named firm the only leader, and drops its conduct', () => {
    const firms = [...daughety.firms.slice(0, 2), follower('T', 16, { conduct: 0.5 })];
    const { title, after } = changing(on100(firms), { change: 'leader', firm: 'T' });
    expect([title, after.leader]).toEqual(['T as the only leader', 'T']);
    expectNear(after.price, 16 + 84 / 6);
  });

  it('lets an entrant stay out, which the incumbent sees to', () => {
    const spec = { change: 'entrant', name: 'New', marginal: 20, fixed: 225, mayStayOut: true };
    const { before, after, says } = changing(on100([leader('Incumbent', 20)]), spec);
    expectNear([before.quantity, after.quantity], [40, 50]);
    expect(says).toMatch(/New stays out\. Entry is deterred after/);
  });

  it('keeps the conduct that a closing plant stated for its owner', () => {
    const plants = [follower('Old', 30, { owner: 'P', conduct: 0 }), follower('New', rising(0), { owner: 'P' })];
    expectNear(changing(on100(plants), { change: 'exit', firm: 'Old' }).after.price, 50);
  });

  it('says who leaves under a tax, and how many of a count', () => {
    const taxed = (firms) => changing(on100(firms), { change: 'tax', perUnit: 30 });
    expect(taxed([follower('A', 20), candidate('B', 20, 400)]).says).toContain('B leaves the market.');
    // n firms earn (80/(n + 1))² before the tax and (50/(n + 1))² after it.
    const { says, blocks } = taxed([candidate('F', 20, 110, { count: 20 })]);
    expect(says).toContain('6 of 20 produce before and 3 of 20 after');
    const row = blocks.find(({ id }) => id === 'c-market').rows.find(([label]) => label.text === 'Firms in the market');
    expect(row.slice(1, 4).map(({ value }) => value)).toEqual([6, 3, -3]);
  });

  it('changes the timing with all three at once', () => {
    const firms = [
      leader('A', 16),
      leader('B', 16),
      follower('T', rising(16), { conduct: 0 }),
      candidate('E', 16, 9000),
    ];
    const shocks = [{ name: 'w', distribution: 'discrete', values: [-6, 6], probabilities: [0.5, 0.5] }];
    const { before, after, change } = changing(market(linear('100 + w', 1), firms, { shocks }), { change: 'timing' });
    expectNear([before.price, after.price], [30, 30]);
    // The price taker now meets half of each shock, and earns half the variance of its output.
    expectNear(change.producerSurplus, 4.5, 1e-8);
  });
});

describe('sweeps and the tornado', () => {
  const over = (scenario, input, from, to, points) => sweep(scenario, { vary: [{ input, from, to, points }] });
  const column = (blocks, key) => {
    const { columns, rows } = blocks.at(-1).data;
    return rows.map((row) => row[columns.findIndex((one) => one.key === key)].value);
  };
  const plants = (extra) =>
    ['P1', 'P2'].map((name) => follower(name, { ...rising(0), slope: 2 }, { owner: 'P', ...extra }));

  it("varies an owner's conduct on all its plants, stated or not", () => {
    for (const [extra, input] of [
      [{ conduct: 0.3 }, 'firms.P.conduct'],
      [{ conduct: '0.3*1' }, 'firms.P2.conduct'],
      [{}, 'firms.P.conduct'],
    ]) {
      const { points } = over(on100(plants(extra)), input, 0, 1, 3);
      expectNear(
        points.map(({ result }) => result.market.quantity),
        [50, 40, 100 / 3],
      );
    }
  });

  it("offers conduct only where it is stated, and refuses a leader's", () => {
    const conducts = (firms) => inputsOf(on100(firms)).filter(({ id }) => id.includes('conduct'));
    expect(conducts(plants())).toEqual([]);
    expect(conducts(plants({ conduct: 0 }))).toMatchObject([{ id: 'firms.P.conduct', value: 0 }]);
    expect(problemsOf(() => over(daughety, 'firms.A.conduct', 0, 1, 2))[0].message).toMatch(/is a leader/);
  });

  it('raises conduct no further than 1, through a parameter too', () => {
    for (const [conduct, input] of [
      [0.95, 'firms.P.conduct'],
      ['theta', 'theta'],
    ]) {
      const { bars } = tornado(on100(plants({ conduct }), { parameters: { theta: 0.95 } }), { outcome: 'quantity' });
      const { higher } = bars.find((bar) => bar.input === input);
      expectNear([higher.input, higher.outcome], [1, 100 / 3]);
    }
  });

  it('counts the entrants, names the regimes and breaks the line at the jump', () => {
    const swept = over(deterrence, 'firms.Entrant.cost.fixed', 10, 510, 6);
    const blocks = sweepBlocks(deterrence, swept, 'price', 's');
    expect(column(blocks, 'entered')).toEqual([1, 0, 0, 0, 0, 0]);
    expect(column(blocks, 'firms.Entrant.entered')).toEqual([1, 0, 0, 0, 0, 0]);
    expect(blocks[0].series[0].points.map((point) => point?.x)).toEqual([10, undefined, 110, 210, 310, 410, 510]);
    expect(blocks.find(({ id }) => id === 's-regimes').items).toEqual([
      'Between 10 and 110: Entrant is deterred from entering.',
      'Between 310 and 410: Entrant stays out.',
    ]);
  });

  it("follows several leaders' profit together", () => {
    const blocks = sweepBlocks(daughety, over(daughety, 'firms.F.count', 1, 3, 2), 'objective', 's');
    expectNear(column(blocks, 'objective'), [2 * 28 * 14, 2 * 28 * 7]);
    expectNear(tornado(daughety, { outcome: 'objective' }).base, 2 * 28 * 7);
  });

  it('shows a point without an equilibrium as that', () => {
    const swept = over(daughety, 'demand.intercept', 90, 110, 3);
    swept.points[1].result = { status: 'no-equilibrium', message: 'One of them always gains.' };
    const blocks = sweepBlocks(daughety, swept, 'price', 's');
    expect(blocks[0].series.at(-1)).toMatchObject({ label: 'No equilibrium', points: [{ x: 100 }] });
    expect(blocks.find(({ id }) => id === 's-gaps').title).toBe('No equilibrium at 1 of 3 points');
    expect(column(blocks, 'status')).toEqual(['solved', 'no-equilibrium', 'solved']);
  });
});
