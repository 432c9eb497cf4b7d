import { describe, expect, it } from 'vitest';
import { compare } from '../../src-core/analysis/compare/compare';
import { editsBetween } from '../../src-core/analysis/compare/edits-between';
import { modelOf } from '../../src-core/analysis/compare/model-of';
import { studyBlocks } from '../../src-core/report/studies/studies';
import { placesIn } from '../../src-core/scenario/coefficients';
import { withValue } from '../../src-core/scenario/paths';
import { withDecimalMark } from '../../src-core/support/notation';
import { followerAt, network } from '../support/networks';
import { example, expectNear, follower, linear, listed, market, uniform } from '../support/scenarios';

function against(baseline, scenario) {
  const study = { type: 'comparison', spec: { change: 'baseline', scenario: baseline } };
  const blocks = studyBlocks(scenario, study, 'c', () => {});
  const block = (name) => blocks.find(({ id }) => id === `c-${name}`);
  return { block, texts: (name) => block(name).rows.map((row) => row.map(({ text }) => text)) };
}

describe('a plant that changes owner', () => {
  /** Cournot: A and B make 30 each at a price of 40, whoever has the plant of 10 units that costs nothing. */
  const plants = (owner, at = (...row) => follower(...row)) => [
    at('A1', 10, { owner: 'A' }),
    at('B1', 10, { owner: 'B' }),
    at('Hydro', 0, { owner, capacity: 10 }),
  ];
  const inMarket = (owner) => market(linear(100, 1), plants(owner));
  const inNetwork = (owner) =>
    network(
      { Town: linear(100, 1) },
      plants(owner, (...row) => followerAt('Town', ...row)),
      [],
    );

  it.each([inMarket, inNetwork])('leaves each owner shown as it was, and as it is', (build) => {
    const { block, texts } = against(build('A'), build('B'));
    const sides = (name) => block(name).rows.flatMap(([, before, after]) => [before.value, after.value]);
    expect(texts('profits-as-owned').map(([name]) => name)).toEqual(['A', 'B']);
    expectNear(sides('outputs-as-owned'), [30, 30, 30, 30], 1e-8);
    expectNear(sides('profits-as-owned'), [1000, 900, 900, 1000], 1e-8);
    expect(texts('profits').map(([name]) => name)).toEqual(['A (plants held after)', 'B (plants held after)']);
    expect(texts('profits-by-owner').map(([name]) => name)).toEqual(['A', 'B']);
  });

  it('shows a seller that is left with nothing, and a buyer that is new', () => {
    const { block } = against(inMarket('Old'), inMarket('New'));
    expect(block('outputs-as-owned').rows.map((row) => row.slice(0, 3).map(({ value }) => value))).toEqual([
      ['Old', 10, null],
      ['New', null, 10],
    ]);
  });

  it('gives those changes their own sampling error', () => {
    const sampled = (owner) => ({
      ...inMarket(owner),
      demand: linear('100 + w', 1),
      shocks: [uniform('w', -9, 9)],
      timing: 'followers-observe',
      solver: { sampler: 'monte-carlo', samples: 200 },
    });
    const [changes] = compare([sampled('A'), sampled('B')]).sampledChanges;
    expectNear(changes['owners.A.profitAsOwned'].change, -100, 1e-8);
    expect(changes['owners.A.profitAsOwned'].standardError).toBeLessThan(1e-8);
  });

  it('adds nothing to a merger of single plants', () => {
    const study = { type: 'comparison', spec: { change: 'merger', firms: ['A', 'B'] } };
    const scenario = market(
      linear(100, 1),
      ['A', 'B', 'C'].map((name) => follower(name, 10)),
    );
    expect(JSON.stringify(studyBlocks(scenario, study, 'c', () => {}))).not.toMatch(/as-owned|held after|c-edits/);
  });
});

describe('a baseline', () => {
  const base = market(linear(100, 1), [follower('A', 10), follower('B', 20)]);

  it('says what changed, whatever the order of the rows', () => {
    const { block, texts } = against(
      base,
      market(linear(100, 1.5), [follower('C', 5), follower('A', 12, { capacity: 9 })]),
    );
    expect(texts('edits')).toEqual([
      ['Demand, slope', '1', '1.5'],
      ['A, marginal cost', '10', '12'],
      ['A, capacity', 'none', '9'],
      ['Firm B', 'present', 'absent'],
      ['Firm C', 'absent', 'present'],
    ]);
    expect(block('finding').items).toContain(
      'Changed in the model: Demand, slope from 1 to 1.5; A, marginal cost from 10 to 12; A, capacity from none to 9; and 2 more.',
    );
  });

  it('counts no title, stated default or order as a change', () => {
    const firms = [follower('B', 20, { role: 'follower', owner: '' }), follower('A', 10, { count: 1 })];
    const { block } = against(base, { ...base, firms, title: 'New', timing: 'commit', tax: { perUnit: 0 } });
    expect([block('edits'), block('finding').items.at(-1)]).toEqual([undefined, 'The two models are the same.']);
  });

  it("counts a long list's changes, and writes numbers but not words with the reader's mark", async () => {
    const shocked = (last) => ({
      ...base,
      demand: linear('100 + w', 1),
      shocks: [listed('w', 1, 2, 3, 4, 5, 6, last)],
    });
    const after = { ...shocked(8), timing: 'followers-observe', tax: { perUnit: 0.5 } };
    const rows = await withDecimalMark('comma', () => against(shocked(7), after).texts('edits'));
    expect(rows.map((row) => row.slice(1))).toEqual([
      ['7 values', '7 values (1 changed)'],
      ['commit', 'followers-observe'],
      ['0', '0,5'],
    ]);
  });

  it.each(['power', 'gas', 'hedging', 'penalty-path'])('misses no edit to the example %s', (name) => {
    const model = modelOf(example(name));
    for (const { path } of placesIn(model))
      expect(editsBetween(model, withValue(model, path, '0.123')), path.join('.')).not.toEqual([]);
  });
});
