import { describe, expect, test } from 'vitest';
import { flat, follower, isoelastic, leader, linear, market, rising, solved } from '../support/scenarios';
import { doctored, kindsOf, UNREFUTED } from './doctoring';
import { judgeOf } from './judge/judge';
import { candidate, taker } from './specimens';

const usual = (firms) => market(linear(100, 1), firms);

describe('a planted fault is found', () => {
  const two = [leader('L', 10), leader('M', 10)];
  const dixit = [leader('L', 10), candidate('A', flat(10, 100))];
  const each = (key) => (points) => points.map((point) => ({ ...point, [key]: 0.9 * point[key] }));
  test.each([
    ['entry deterred', dixit, ['entry', 'candidates', 0, 'deterred'], () => 0],
    ['entry limitOutput', dixit, ['entry', 'limitOutput'], () => null],
    ['entry accommodating', dixit, ['entry', 'accommodating'], () => undefined],
    ['profit curve', dixit, ['curves', 'profit'], each('profit')],
    ['residual demand', [leader('L', 5), taker('A', rising(10, 1))], ['curves', 'residualDemand'], each('price')],
    ['reaction curve', [...two, follower('A', 10)], ['curves', 'reactionCurves', 1, 'points'], each('reply')],
    ['other equilibrium', [...two, follower('A', 35)], ['otherEquilibria'], () => [{ price: 35, outputs: [10, 55] }]],
    [
      'other equilibrium price',
      [...two, follower('A', 35)],
      ['otherEquilibria'],
      () => [{ price: 36, outputs: [31, 34] }],
    ],
  ])('%s', (kind, firms, path, planted) => {
    const result = doctored(solved(usual(firms)), ['market', ...path], planted);
    expect(kindsOf(judgeOf(usual(firms)), result)).toEqual([kind]);
  });

  test.each([
    ['follower gains', [follower('A', 10, { conduct: 0.5 })], [follower('A', 10, { conduct: 0.6 })]],
    [
      'tied price takers',
      [follower('A', 20), taker('S', 40, { capacity: 30 }), taker('T', 40, { capacity: 60 })],
      [follower('A', 20), taker('S', 40, { capacity: 30 }), taker('T', 40, { capacity: 30 })],
    ],
    ['entrant loses', [candidate('A', flat(10, 230), { count: 9 })], [candidate('A', flat(10, 200), { count: 9 })]],
    ['entrant stays out', [candidate('A', flat(10, 200), { count: 9 })], [candidate('A', flat(10, 230), { count: 9 })]],
    // The fifth is indifferent, and so should be out.
    ['entry set', [candidate('A', flat(10, 225), { count: 9 })], [candidate('A', flat(10, 224), { count: 9 })]],
    // Either alone is stable, but the cheaper makes more.
    [
      'entry set',
      [candidate('A', flat(20, 1000)), candidate('B', flat(10, 1500))],
      [candidate('A', flat(20, 1000)), candidate('B', flat(10, 3000))],
    ],
    ['leader gains', dixit, [leader('L', 10), candidate('A', flat(10, 4))]],
    ['leader gains', two, [two[0], leader('M', 10, { capacity: 29 })]],
    ['leader gains', [leader('L', flat(10, 2100), { mayStayOut: true })], [leader('L', 10, { mayStayOut: true })]],
  ])('%s, in the result of another market', (kind, firms, others) => {
    expect(kindsOf(judgeOf(usual(firms)), solved(usual(others)))).toContain(kind);
  });

  test.each(['no-equilibrium', 'limit'])('a needless %s between leaders', (status) => {
    const judge = judgeOf(usual([...two, candidate('A', flat(10, 100))]));
    expect(kindsOf(judge, { status, message: '' })).toEqual([`refused: ${status}`]);
  });
});

test('a refusal between leaders for whom the reference finds no equilibrium is unjudged', () => {
  const scenario = market(isoelastic(1000, 0.4), [leader('L', 10), leader('M', 10)]);
  expect(judgeOf(scenario)({ status: 'no-equilibrium', message: '' })).toEqual(UNREFUTED);
});
