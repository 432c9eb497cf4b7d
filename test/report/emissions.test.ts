import { describe, expect, it } from 'vitest';
import { expectNear, follower, linear, market } from '../support/scenarios';
import { block, blocksOf, exported, findingsIn, report } from './reading';

/** At a carbon price t, Dirty makes (110 − 2t)/3. */
const duopoly = (carbon, extra = {}) =>
  market(linear(100, 1), [follower('Dirty', 10, { emissions: 1 }), follower('Clean', 30)], {
    carbon,
    units: { currency: '€', emissions: 't' },
    ...extra,
  });

describe('a report on emissions', () => {
  it.each([
    [{ price: 10, damage: 25 }, /are 30 t, from Dirty.* raises 300 €, which is a transfer.* is below the 25 €\/t/],
    [{ price: 10 }, /No damage is stated/],
    [{ damage: 25 }, /No firm pays for the 25 €\/t/],
    [{ cap: 30 }, /The cap of 30 t takes a carbon price of 10 €\/t/],
    [{ cap: 50 }, /The cap of 50 t does not bind/],
  ])('explains %j', (carbon, words) => {
    expect(findingsIn(report(duopoly(carbon)))).toMatch(words);
  });

  it("exports each firm's emissions and payments", () => {
    const priced = report(duopoly({ price: 10 }));
    expectNear(exported(priced, 'emissions', 'emissions'), [30, 0]);
    expectNear(exported(priced, 'emissions', 'carbonPaid'), [300, 0]);
  });

  it('follows the carbon price through a merger under a cap', () => {
    const merged = report(duopoly({ cap: 30 }, { comparisons: [{ change: 'merger', firms: ['Dirty', 'Clean'] }] }));
    expect(JSON.stringify(blocksOf(merged).filter(({ id }) => id.startsWith('compar')))).toMatch(/carbon price/i);
  });

  it('has no such part where nothing is emitted', () => {
    const plain = report(market(linear(100, 1), [follower('A', 10)]));
    expect(block(plain, 'emissions')).toBeUndefined();
    expect(JSON.stringify(plain.sections)).not.toMatch(/carbon|emissions|contracted/i);
  });
});
