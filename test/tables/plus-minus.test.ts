import { describe, expect, it } from 'vitest';
import { withShockAttached } from '../../src-core/scenario/attach-shock';
import { mayBeUncertain, usesIn } from '../../src-core/scenario/coefficients';
import { placeLabel } from '../../src-core/scenario/place-words';
import { withoutShocksAt } from '../../src-core/scenario/remove-name';
import { withValue } from '../../src-core/scenario/paths';
import { distributionOf } from '../../src-core/scenario/shock-ways';
import { readCoefficient, withShocks } from '../../src-core/tables/plus-minus';
import { editableText, entryFromText } from '../../src-core/tables/typing';
import { under } from '../support/marks';
import {
  expectNear,
  flat,
  follower,
  leader,
  linear,
  market,
  normal,
  problemsOf,
  solved,
  uniform,
} from '../support/scenarios';

const plain = market(linear(100, 1), [leader('North Sea', 10), follower('F', 20)], { parameters: { a: 100 } });
const INTERCEPT = ['demand', 'intercept'];

function typed(scenario, path, text, mark = 'point') {
  const { entry, shocks } = under(mark, () => readCoefficient(scenario, path, text));
  return withShocks(withValue(scenario, path, entry), shocks);
}

describe('a ± in a coefficient', () => {
  it.each([
    ['100 ± 20', '100 + 20*w_demand'],
    ['100+-20', '100 + 20*w_demand'],
    ['100 +/- 20', '100 + 20*w_demand'],
    ['1,200 ± 10%', '1200*(1 + 0.1*w_demand)'],
    ['a ± 5', 'a + 5*w_demand'],
    ['a + 5 ± 10%', '(a + 5)*(1 + 0.1*w_demand)'],
    ['2*(50 ± 5)', '2*(50 + 5*w_demand)'],
    ['100 ± a/10', '100 + a*w_demand/10'],
    ['1.200,5 ± 2,5', '1200.5 + 2.5*w_demand', 'comma'],
    ['12,375 +- 2', '12.375 + 2*w_demand', 'comma'],
    ['min(a; 30,5 ± 0,5)', 'min(a, 30.5 + 0.5*w_demand)', 'comma'],
    ['0,5*a ± 2,5%', '(0.5*a)*(1 + 0.025*w_demand)', 'comma'],
  ])('reads %s as a formula and its shock', (text, formula, mark) =>
    expect(typed(plain, INTERCEPT, text, mark)).toMatchObject({
      demand: { intercept: formula },
      shocks: [uniform('w_demand')],
    }),
  );

  it('means anywhere between its ends', () => {
    expect(readCoefficient(plain, INTERCEPT, '100 ± 20%').meaning).toMatch(/^Anywhere from 80 to 120,/);
    const alone = market(linear(100, 1), [leader('L', 10)], { timing: 'all-observe' });
    expect(solved(typed(alone, INTERCEPT, '100 ± 30')).objective).toBeCloseTo((90 ** 2 + 300) / 4, 9);
  });

  it('gives each coefficient a shock of its own, under a name that is free', () => {
    const taken = { ...plain, parameters: { w_slope: 1 } };
    const both = typed(typed(taken, ['demand', 'slope'], '1 ± 0.1'), ['firms', 0, 'cost', 'marginal'], '10 ± 1');
    expect(both.shocks.map(({ name }) => name)).toEqual(['w_slope2', 'w_NorthSea']);
    expect(solved(both).warnings).toEqual([]);
  });

  it('keeps its shock when typed anew, and takes it away only if nothing would be lost', () => {
    const first = typed(plain, INTERCEPT, '100 ± 20');
    expect(typed(first, INTERCEPT, '90 ± 5')).toEqual(typed(plain, INTERCEPT, '90 ± 5'));
    expect(typed(first, INTERCEPT, '100')).toEqual(plain);
    const reshaped = { ...first, shocks: [normal('w_demand')] };
    const shared = withValue(first, ['demand', 'slope'], '1 + 0.1*w_demand');
    for (const kept of [reshaped, shared]) expect(typed(kept, INTERCEPT, '100').shocks).toEqual(kept.shocks);
  });

  it('adds nothing while it is half typed, and leaves a saved "+-" as plus a negative', () => {
    expect(typed(plain, INTERCEPT, '100 ±')).toEqual(plain);
    expect(typed(plain, INTERCEPT, '100 ± (').shocks).toBeUndefined();
    const saved = withValue(plain, INTERCEPT, 'a+-5');
    expect(typed(saved, INTERCEPT, editableText('a+-5').replace('5', '6'))).toEqual(
      withValue(plain, INTERCEPT, 'a+ -6'),
    );
  });

  it('is refused, and not subtracted, where nothing can be uncertain', () => {
    const taxed = { ...plain, tax: { perUnit: entryFromText('4 +- 1') } };
    expect(problemsOf(() => solved(taxed))[0].message).toMatch(/Demand, costs and capacities can be uncertain/);
    const capacity = ['firms', 1, 'capacity'];
    expect(['commit', 'followers-observe'].map((timing) => mayBeUncertain({ ...plain, timing }, capacity))).toEqual([
      false,
      true,
    ]);
  });
});

describe('the uses of a shock', () => {
  const scenario = market(
    linear('100 + 20*w', 1),
    [leader('w', flat('10*(1 + 0.1*w)')), follower('F', flat('2*gas'))],
    {
      title: 'w',
      shocks: [uniform('w'), normal('gas', 15, 2), uniform('idle')],
      correlations: [{ between: ['w', 'gas'], value: 0.5 }],
    },
  );

  it('are the formulas that name it', () => {
    const labelsOf = (name) => usesIn(scenario)(name).map(({ path }) => placeLabel(scenario, path));
    expect(['w', 'idle'].map(labelsOf)).toEqual([['Demand, intercept', 'w, marginal cost'], []]);
  });

  it.each([uniform('z'), uniform('z', -3, 5), normal('z', 40, 5), normal('z', 10 / 7, 0.1), normal('z', 1 / 7, 1)])(
    'can be added at the same mean: %j',
    (shock) => {
      const formula = withShockAttached(100, 'z', distributionOf(shock));
      const attached = { ...withValue(plain, INTERCEPT, formula), shocks: [shock] };
      expect(usesIn(attached)('z')).toHaveLength(1);
      expectNear(solved(attached).market.price, solved(plain).market.price);
    },
  );

  it('get its mean when it is removed', () => {
    const { scenario: left } = withoutShocksAt(scenario, [0]);
    expect([left.demand.intercept, left.firms[0].cost.marginal, left.correlations ?? []]).toEqual([100, 10, []]);
    expect(withoutShocksAt(scenario, [1])).toMatchObject({
      held: [['gas', 15]],
      scenario: { firms: [{}, { cost: flat('2*15') }] },
    });
  });
});
