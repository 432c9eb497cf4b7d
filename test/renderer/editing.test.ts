import { describe, expect, it } from 'vitest';
import { recorded, redone, undone } from '../../src-renderer/state/history';
import { decimalMarkOf } from '../../src-core/support/region';
import { entryFromText, listFromText } from '../../src-core/tables/typing';
import { withPastedCells } from '../../src-renderer/editors/paste';
import { under } from '../support/marks';
import { follower } from '../support/scenarios';

describe('typing numbers', () => {
  it.each([
    ['1,800', 1800, 1.8],
    ['9,5', 9.5, 9.5],
    ['9.5', 9.5, 9.5],
    ['1.800,5', 1800.5, 1800.5],
    ['20%', 0.2, 0.2],
    ['€ 3', 3, 3],
    ['1e-3', 0.001, 0.001],
    ['(3)', '(3)', '(3)'],
    ['1-', '1-', '1-'],
    ['2*w', '2*w', '2*w'],
  ])('%s', (text, english, german) =>
    expect(['en-US', 'de_DE.UTF-8'].map((locale) => under(decimalMarkOf(locale), () => entryFromText(text)))).toEqual([
      english,
      german,
    ]),
  );

  it.each([
    ['1, 2.5,', 'point', [1, 2.5]],
    ['1,2,3', 'point', [1, 2, 3]],
    ['1,500; 2,500', 'point', [1500, 2500]],
    ['0,25 0,75', 'comma', [0.25, 0.75]],
    ['1/3; a + 1', 'comma', ['1/3', 'a + 1']],
  ])('the list %j', (text, mark, entries) => expect(under(mark, () => listFromText(text))).toEqual(entries));
});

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

  it('pastes nothing when a cell is ambiguous or has no place', () => {
    expect(() => withPastedCells([], [['1,286'], ['3']], 0, COSTS)).toThrow(/could be 1286 or 1.286/);
    expect(() => withPastedCells([], [['1', '2']], 0, ['count'])).toThrow(/past the last column/);
  });
});
