import { describe, expect, it } from 'vitest';
import { abridged } from '../../src-core/report/abridged';
import { isShown } from '../../src-core/report/model';
import { network } from '../support/networks';
import { follower, leader, linear, listed, market, normal, rising } from '../support/scenarios';
import { block, exported, findingsIn, report, shown } from './reading';

const close = (values) => values.map((value) => expect.closeTo(value, 6));

/** The same firms and demand as a market, and as a network of one place. `totals` is the table that has welfare. */
const KINDS = {
  market: { totals: 'market', scenario: market },
  network: {
    totals: 'welfare',
    scenario: (demand, firms, extra) =>
      network(
        { Town: demand },
        firms.map((firm) => ({ ...firm, location: 'Town' })),
        [],
        extra,
      ),
  },
};

/** At a demand of 100 - Q the leader makes 45 and the follower 22.5, at a price of 32.5. */
const DUOPOLY = [leader('First', 10), follower('Second', 10)];
const OWNED = [
  leader('Dam', 10, { owner: 'Hydro', capacity: 30 }),
  leader('River', 10, { owner: 'Hydro', capacity: 30 }),
  follower('Second', 10),
];
const PROFITS = [45 * 22.5, 22.5 ** 2];
const WELFARE = 67.5 ** 2 / 2 + PROFITS[0] + PROFITS[1];

describe.each(Object.entries(KINDS))('the report of a %s', (_, { scenario, totals }) => {
  it('has total welfare, and its parts with their shares', () => {
    const found = report(scenario(linear(100, 1), DUOPOLY));
    expect(exported(found, totals, 'welfare')).toEqual(close([WELFARE]));
    expect(block(found, totals).figures.find(({ key }) => key === 'producerSurplus').hint).toContain(
      '40.0% of welfare',
    );
    expect(block(found, 'welfare-split').series[0].ranges.map(([, to]) => to)).toEqual(
      close([0.6 * WELFARE, 0.4 * WELFARE]),
    );
  });

  it('calls welfare infinite where consumer surplus is, and then has no split of it', () => {
    const demand = { form: 'isoelastic', price: 20, quantity: 50, elasticity: 0.8 };
    const found = report(scenario(demand, [follower('Few', 10, { count: 3 })]));
    expect(exported(found, totals, 'welfare')).toEqual(['infinite']);
    expect(exported(found, 'summary', 'welfare')).toEqual([]);
    expect(block(found, 'welfare-split')).toBeUndefined();
  });

  it.each([
    ['firms that stand alone', DUOPOLY, ['First', 'Second']],
    ['an owner of two plants', OWNED, ['Hydro', 'Second']],
  ])("has each owner's output and profit once on a page, and in the CSV, for %s", (_name, firms, owners) => {
    const found = report(scenario(linear(100, 1), firms));
    expect(shown(found, 'firms', 'firm')).toEqual(owners);
    expect(shown(found, 'firms', 'quantity')).toEqual(['45.0', '22.5']);
    expect(shown(found, 'firms', 'profit')).toEqual(['1,012.50', '506.25']);
    expect(isShown(block(found, 'owners'))).toBe(false);
    expect(exported(found, 'owners', 'quantity')).toEqual(close([45, 22.5]));
    expect(exported(found, 'owners', 'profit')).toEqual(close(PROFITS));
  });

  it('has the errors of welfare and of each owner, on a page only where they say more than the firms', () => {
    const extra = { shocks: [normal('w')], solver: { sampler: 'monte-carlo', samples: 128, replications: 8 } };
    const [alone, owned] = [DUOPOLY, OWNED].map((firms) => report(scenario(linear('100 + 10*w', 1), firms, extra)));
    expect([alone, owned].map((found) => isShown(block(found, 'owner-error')))).toEqual([false, true]);
    expect(exported(alone, 'owner-error', 'profitStandardError')).toEqual(
      exported(alone, 'sampling-error', 'profitStandardError'),
    );
    const row = shown(alone, 'market-error', 'figure').indexOf('Welfare');
    const error = exported(alone, 'market-error', 'standardError')[row];
    // Welfare is 15/32 (90 + 10w)^2 at the sample's mean w, whose error is 1/sqrt(128): about 75 in all.
    expect(error).toBeGreaterThan(25);
    expect(error).toBeLessThan(150);
  });

  it('speaks of expectations and means only where there are any', () => {
    const shocks = [listed('w', -1, 1)];
    const words = (extra) => {
      const { columns, note = '' } = block(
        report(scenario(linear(extra ? '100 + 10*w' : 100, 1), DUOPOLY, extra)),
        'firms',
      );
      return [columns.find(({ key }) => key === 'profit').label, note.includes('these are their means')];
    };
    expect([undefined, { shocks }, { shocks, timing: 'followers-observe' }].map(words)).toEqual([
      ['Profit', false],
      ['Expected profit', false],
      ['Expected profit', true],
    ]);
  });

  it('warns of a price that can be negative', () => {
    const found = report(scenario(linear('100 + 40*w', 1), DUOPOLY, { shocks: [listed('w', -1, 1)] }));
    expect(findingsIn(found)).toContain('The price is negative with probability 50.0%.');
  });

  it('drops the constant columns of the states only where room is short', () => {
    const extra = { shocks: [listed('w', -1, 1)], timing: 'followers-observe' };
    const ofLeader = (rivals) => {
      const firms = [DUOPOLY[0], ...rivals.map((name) => follower(name, 10))];
      const found = report(scenario(linear('100 + 10*w', 1), firms, extra));
      expect(exported(found, 'states', 'owners.First.quantity')).toEqual(close([45, 45]));
      return shown(found, 'states', 'owners.First.quantity');
    };
    expect([['A'], ['A', 'B', 'C', 'D']].map(ofLeader)).toEqual([['45', '45'], undefined]);
  });

  it('lists the largest of many firms in a short report, and sums the rest', () => {
    const firms = Array.from({ length: 70 }, (_firm, k) => follower(`F${k}`, rising(10 - k / 10, 1)));
    const found = report(scenario(linear(1000, 1), firms));
    const [{ columns, rows }] = abridged(block(found, 'firms'));
    expect([rows.length, rows[0][0].text, rows[20][0].text]).toEqual([21, 'F69', '50 others']);
    const outputs = rows.map((row) => row[columns.findIndex(({ key }) => key === 'quantity')].value);
    expect([outputs.reduce((a, b) => a + b)]).toEqual(close(exported(found, 'summary', 'quantity')));
  });
});
