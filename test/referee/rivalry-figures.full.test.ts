import { describe, expect, test } from 'vitest';
import { flat, follower, leader, linear, market, rising, solved } from '../support/scenarios';
import { bundled } from './bundled';
import { change, doctored, kindsOf, OF_UNCERTAINTY, pathsIn } from './doctoring';
import { candidate, taker } from './specimens';

const { judgeOf } = await bundled('judge/judge.ts');

const uncertain = (timing, firms) =>
  market(linear('a', 1), firms, {
    timing,
    tax: { perUnit: 2, adValorem: 0.1 },
    shocks: [{ name: 'a', distribution: 'discrete', values: [80, 120], probabilities: [0.4, 0.6] }],
  });

const DETERRED = [
  leader('L', rising(10, 0.2)),
  follower('A', rising(20, 4), { conduct: 0.5 }),
  candidate('B', rising(15, 2, 5)),
  candidate('C', flat(15, 110), { count: 2 }),
];
const TWO_LEADERS = [
  leader('L', rising(10, 0.5)),
  leader('M', rising(12, 0.4, 30), { mayStayOut: true }),
  taker('A', rising(20, 3)),
  candidate('B', rising(15, 1, 4)),
];

describe.each(['commit', 'followers-observe'])('under %s', (timing) => {
  test.each([
    // Price takers with a flat cost and a fixed one lose by entering and gain by joining, so competition is refused.
    [
      'one leader who deters',
      DETERRED,
      ['unthreatened', 'accommodating', 'deterring', 'profitByJoining'],
      ['an unrefuted refusal of competition'],
    ],
    ['two leaders', TWO_LEADERS, ['largestLeaderGain', 'limitOutput', 'owners'], []],
  ])('with %s, the true result passes, and no figure can be changed unnoticed', (_, firms, keys, unjudged) => {
    const scenario = uncertain(timing, firms);
    const [judge, result] = [judgeOf(scenario), solved(scenario)];
    expect(judge(result)).toEqual({ faults: [], unjudged });
    const NOT_FIGURES = ['curves', 'histogram', 'points', 'count', 'capacity', 'largestFollowerGain', 'risk'];
    const paths = pathsIn({ market: result.market }).filter(
      (path) => !path.some((key) => [...NOT_FIGURES, ...OF_UNCERTAINTY].includes(key)),
    );
    expect(paths.flat()).toEqual(expect.arrayContaining(keys));
    expect(paths.filter((path) => kindsOf(judge, doctored(result, path, change)).length === 0)).toEqual([]);
  });
});
