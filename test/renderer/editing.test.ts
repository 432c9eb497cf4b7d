import { describe, expect, it } from 'vitest';
import { recorded, redone, undone } from '../../src-renderer/state/history';
import { withPastedCells } from '../../src-renderer/editors/paste';
import { under } from '../support/marks';
import { follower } from '../support/scenarios';

it('undoes a run of keystrokes as one edit, and forgets the future after a new one', () => {
  const edits = [
    ['1', 'a', 0],
    ['12', 'a', 100],
    ['123', 'a', 9000],
    ['x', 'b', 9001],
  ];
  const history = edits.reduce((so, [value, key, at]) => recorded(so, value, key, at), {
    past: [],
    present: '',
    future: [],
  });
  expect(history.past).toEqual(['', '12', '123']);
  expect(redone(undone(history)).present).toBe('x');
  expect(recorded(undone(history), 'y', 'b', 9002)).toMatchObject({ past: ['', '12', '123'], future: [] });
});

describe('pasting cells into the firms', () => {
  const COSTS = ['marginal', 'slope', 'fixed', 'capacity'];

  it('fills down and across, adding rows', () => {
    expect(
      withPastedCells(
        [follower('A', 1)],
        [
          ['9,5', '', '1.200'],
          ['8', '2', ''],
        ],
        0,
        COSTS,
      ),
    ).toMatchObject([
      { name: 'A', cost: { form: 'linear', marginal: 9.5, fixed: 1200 } },
      { name: 'Follower 2', cost: { form: 'quadratic', marginal: 8, slope: 2 } },
    ]);
  });

  it("reads a cell by the user's mark where no other shows one", () => {
    const costOf = (mark) => under(mark, () => withPastedCells([], [['1,125'], ['3']], 0, COSTS)[0].cost.marginal);
    expect(['point', 'comma'].map(costOf)).toEqual([1125, 1.125]);
  });

  it('takes a word for no limit', () =>
    expect(
      withPastedCells([{ ...follower('A', 1), capacity: 5 }], [['unlimited']], 0, ['capacity'])[0].capacity,
    ).toBeUndefined());

  it('pastes nothing when a cell cannot be meant or has no place', () => {
    expect(() => withPastedCells([], [['25%'], ['3']], 0, COSTS)).toThrow(/an amount/);
    expect(() => withPastedCells([], [['4 +- 1'], ['3']], 0, COSTS)).toThrow(/has a ±/);
    expect(() => withPastedCells([], [['1', '2']], 0, ['count'])).toThrow(/past the last column/);
  });
});
