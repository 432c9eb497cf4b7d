import { describe, expect, it } from 'vitest';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { inputsOf } from '../../src-core/analysis/inputs/inputs';
import { withFirmRenamed, withOwner } from '../../src-core/analysis/edits/rename-firm';
import { withUsesRenamed } from '../../src-core/scenario/rename';
import { follower, leader, linear, market, uniform } from '../support/scenarios';

const model = (firms, extra) => market(linear(100, 1), firms, extra);
const FIRMS = [
  leader('A. Ltd', 10),
  follower('North', { form: 'linear', marginal: '2*10' }, { owner: 'Acme', role: 'follower' }),
  follower('South', 25, { owner: 'Acme' }),
  follower('Solo', 30, { owner: 'Holding' }),
];
const kept = (baseline = FIRMS) => model(FIRMS, { comparisons: [{ change: 'baseline', scenario: model(baseline) }] });
const typed = (scenario, row, key, text) => (key === 'name' ? withFirmRenamed : withOwner)(scenario, row, text);
const baselineOf = (scenario) => scenario.comparisons[0].scenario;

describe('renaming a firm', () => {
  it.each([
    [0, 'name'],
    [1, 'name'],
    [3, 'name'],
    [3, 'owner'],
    [0, 'owner'],
  ])('keeps a baseline the same market: row %i, %s', (row, key) => {
    const renamed = typed(kept(), row, key, 'New');
    expect(renamed.firms[row][key]).toBe('New');
    expect(baselineOf(renamed).firms).toEqual(renamed.firms);
  });

  it("finds the firm by name, and keeps the baseline's figures", () => {
    const renamed = typed(kept([FIRMS[3], leader('A. Ltd', 5)]), 0, 'name', 'New');
    expect(baselineOf(renamed).firms).toEqual([FIRMS[3], leader('New', 5)]);
  });

  it.each([
    ['a plant is sold to a new owner', 1, 'owner', 'New'],
    ['a firm is bought', 3, 'owner', 'Acme'],
  ])('leaves the baseline alone when %s', (_, row, key, text) => {
    expect(baselineOf(typed(kept(), row, key, text)).firms).toEqual(FIRMS);
  });

  it.each([
    ['North', /already named/],
    ['Acme', /name of an owner/],
    ['', /Enter a name/],
  ])('refuses "%s"', (name, refusal) => expect(withFirmRenamed(kept(), 0, name)).toMatch(refusal));

  it('does not join two firms of the baseline', () => {
    const baseline = [...FIRMS, follower('Gone', 40)];
    expect(baselineOf(typed(kept(baseline), 0, 'name', 'Gone')).firms).toEqual(baseline);
  });

  it('reaches every input that a sweep can vary, and the outcomes', () => {
    const sweeps = inputsOf(model(FIRMS)).map(({ id }) => ({ vary: [{ input: id }], outcome: 'firms.A. Ltd.profit' }));
    const scenario = model(FIRMS, { sweeps, tornado: { outcome: 'firms.North.quantity' } });
    const renamed = [
      [0, 'name', 'B.V.'],
      [1, 'name', 'Nord'],
      [3, 'name', 'One'],
      [3, 'owner', 'Trust'],
    ].reduce((so, edit) => typed(so, ...edit), scenario);
    expect(renamed.sweeps.map(({ vary }) => vary[0].input)).toEqual(inputsOf(renamed).map(({ id }) => id));
    expect([renamed.sweeps[0].outcome, renamed.tornado.outcome]).toEqual(['firms.B.V..profit', 'firms.Nord.quantity']);
  });

  it('reaches comparisons, whether they name a plant or an owner', () => {
    const comparisons = [
      { change: 'merger', firms: ['North', 'Holding'] },
      { change: 'exit', firm: 'North' },
      { change: 'leader', firm: 'Holding' },
    ];
    const renamed = typed(typed(model(FIRMS, { comparisons }), 1, 'name', 'Nord'), 3, 'owner', 'Trust');
    expect(renamed.comparisons.map((spec) => sidesOf(renamed, spec).title)).toEqual([
      expect.stringContaining('Acme and Trust'),
      'Exit of Nord',
      'Trust as the leader',
    ]);
  });
});

it('renames a shock or a parameter in a kept baseline, unless the name is taken there', () => {
  const named = (shock, parameter) =>
    market(linear(`${parameter} + ${shock}`, 1), FIRMS, { shocks: [uniform(shock)], parameters: { [parameter]: 90 } });
  const keeping = (baseline) => ({ ...named('w', 'a'), comparisons: [{ change: 'baseline', scenario: baseline }] });
  expect(baselineOf(withUsesRenamed(keeping(named('w', 'a')), 'w', 'wind'))).toEqual(named('wind', 'a'));
  expect(baselineOf(withUsesRenamed(keeping(named('w', 'a')), 'a', 'size'))).toEqual(named('w', 'size'));
  expect(baselineOf(withUsesRenamed(keeping(named('w', 'b')), 'w', 'b'))).toEqual(named('w', 'b'));
});
