import { describe, expect, test } from 'vitest';
import { excessesIn, expectVerdicts, testFamily, testSample } from './seeds';
import { PINNED_SEED } from './pinned';

testFamily('plain');
testSample('network', [1, 2, 3, 4, 5, 6]);
testSample('kinks', [1, 2, 3, 4, 6, 7]);
testSample('rivalry', [0, 1, 3, 4, 5]);
testSample('uncertainty', [1, 2, 3, 6, 8, 9]);
testSample('corners', [0, 1, 2, 3, 5, 7]);
testSample('policy', [0, 1, 9, 10, 14]);
testSample('plain', [2, 3, 5, 8, 9], { isSplit: true });
testSample('rivalry', [4, 7, 9], { isSplit: true });
testSample('uncertainty', [1, 2, 3, 9], { isSplit: true });

describe('a planted verdict fails the tests', () => {
  const passed = { place: 0, faults: [], unjudged: [], isMatched: true };
  const PLANTED = {
    fault: { faults: [{ kind: 'price', message: '' }] },
    refusal: { unjudged: ['an unrefuted refusal of the market'] },
    'refused benchmark': { unjudged: ['an unrefuted refusal of cartel'] },
    'beaten plan': { beaten: { share: 0.1, message: '' } },
    'weak search': { isMatched: false },
  };
  const checking = (family, seed, trial) => () => expectVerdicts(family, false, seed, [{ ...passed, ...trial }]);

  test.each(['fault', 'refusal', 'refused benchmark', 'beaten plan'])('one %s that is not pinned', (name) => {
    expect(checking('network', PINNED_SEED, {})).not.toThrow();
    expect(checking('network', PINNED_SEED, PLANTED[name])).toThrow(/pinned/);
  });

  test('a pass where something is pinned', () => {
    expect(checking('plain', PINNED_SEED, { place: 1 })).toThrow(/pinned/);
  });

  test('a fault under another seed', () => {
    expect(checking('plain', 1, PLANTED.refusal)).not.toThrow();
    expect(checking('plain', 1, PLANTED.fault)).toThrow(/To see a market/);
  });

  test.each([
    ['refusal', 6, 'unjudged'],
    ['refused benchmark', 11, 'with an unrefuted refusal of a benchmark'],
    ['beaten plan', 2, 'beaten'],
    ['weak search', 5, 'with a plan that the reference does not reach'],
  ])('too large a share with a %s', (name, count, excess) => {
    const trials = (planted) =>
      Array.from({ length: 20 }, (_, k) => ({ ...passed, ...(k < planted && PLANTED[name]) }));
    expect(excessesIn(trials(count - 1))).toEqual([]);
    expect(excessesIn(trials(count))).toEqual([`${count} of 20 ${excess}`]);
  });
});
