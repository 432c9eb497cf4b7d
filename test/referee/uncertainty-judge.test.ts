import { describe, expect, test } from 'vitest';
import { flat, follower, leader, linear, market, rising, solved, uniform } from '../support/scenarios';
import { change, doctored, kindsOf, UNREFUTED } from './doctoring';
import { judgeErrorBars } from './judge/error-bars';
import { judgeOf } from './judge/judge';
import { verdictOf } from './judge/verdict';
import { cvar, MARKETS, rival, under, variance, wind } from './specimens';
import { roughResultsOf } from './trial';

describe('a planted fault is found', () => {
  const each = (key) => (points) => points.map((point) => ({ ...point, [key]: 0.9 * point[key] }));
  const scenario = under('capacity-first', MARKETS['capacity-first']);
  test.each([
    ['frontier', ['curves', 'frontier'], each('sd')],
    ['frontier', ['curves', 'frontier'], each('shortfall')],
    ['profit curve', ['curves', 'profit'], each('profit')],
    ['duration', ['curves', 'duration'], each('price')],
    ['risk sd', ['risk', 'profits', 0, 'sd'], change],
    ['cournot price', ['benchmarks', 'cournot', 'price'], change],
    ['competition producerSurplus', ['benchmarks', 'competition', 'producerSurplus'], change],
    ['cartel quantity', ['benchmarks', 'cartel', 'quantity'], change],
    ['onMeans changesDecisions', ['onMeans', 'changesDecisions'], () => false],
    ['planOnMeans', ['planOnMeans'], () => undefined],
    ['caution', ['caution'], () => undefined],
  ])('%s', (kind, path, planted) => {
    expect(kindsOf(judgeOf(scenario), doctored(solved(scenario), ['market', ...path], planted))).toEqual([kind]);
  });

  const duopoly = (timing, extra) => under(timing, [leader('L', 10, extra), leader('M', 12, extra), rival]);
  const lowerReplies = (curves) => curves.map((curve) => ({ ...curve, points: each('reply')(curve.points) }));
  test.each([
    ['reaction curve', duopoly('commit', cvar(0.5)), 'reactionCurves', lowerReplies],
    ['reaction curve', duopoly('capacity-first', { capacityCost: 12 }), 'reactionCurves', lowerReplies],
    ['reaction curves', duopoly('forward-first'), 'reactionCurves', () => undefined],
    ['residual demand', under('followers-observe', MARKETS['followers-observe']), 'residualDemand', each('price')],
    ['residual demand', under('followers-observe', MARKETS['followers-observe']), 'residualDemand', () => undefined],
  ])('%s, case %#', (kind, drawn, key, planted) => {
    const [judge, result] = [judgeOf(drawn), solved(drawn)];
    expect(kindsOf(judge, result)).toEqual([]);
    expect(kindsOf(judge, doctored(result, ['market', 'curves', key], planted))).toContain(kind);
  });

  test('the lower of two peaks beside a convex kink', () => {
    const before = (price) => ({ ...under('all-observe', [follower('A', 10)]), demand: { form: 'formula', price } });
    const kinked = before('max(a - Q, 50 - 0.25*Q)');
    expect(judgeOf(kinked)(solved(kinked))).toEqual({ faults: [], unjudged: [] });
    expect(kindsOf(judgeOf(kinked), solved(before('a - Q')))).toContain('quantity');
  });

  test('another tail of CVaR under a continuous shock', () => {
    const cautious = (tail) =>
      market(linear('a', 1), [leader('L', 10, { risk: { measure: 'cvar', weight: 1, tail } }), rival], {
        shocks: [uniform('a', 60, 100)],
      });
    const judge = judgeOf(cautious(0.3));
    expect(judge(solved(cautious(0.3)))).toEqual({ faults: [], unjudged: [] });
    expect(kindsOf(judge, solved(cautious(0.4)))).toContain('leader gains');
  });

  const entrant = (extra) => follower('A', rising(20, 1, 200), { mayStayOut: true, ...extra });
  test.each([
    ['leader gains', 'commit', [leader('L', 10, cvar(0.5)), rival], [leader('L', 10, cvar(0.55)), rival]],
    ['follower gains', 'commit', [follower('A', 10, variance(0.002))], [follower('A', 10, variance(0.0021))]],
    ['leader gains', 'all-observe', [leader('L', 10), rival], [leader('L', 11), rival]],
    [
      'leader gains',
      'capacity-first',
      [leader('L', 10, { capacityCost: 12 })],
      [leader('L', 10, { capacityCost: 13 })],
    ],
    ['leader gains', 'forward-first', [leader('L', 10, variance(0.002)), rival], [leader('L', 10), rival]],
    ['entry set', 'all-observe', [follower('B', 10), entrant(cvar(1))], [follower('B', 10), entrant()]],
    ['variance warning', 'commit', [follower('A', 10, variance(0.02))], [follower('A', 10)]],
    ['not refused', 'commit', [wind], [follower('Wind', 0, { conduct: 0, capacity: 7 })]],
  ])('%s under %s, in the result of another market', (kind, timing, firms, others) => {
    expect(kindsOf(judgeOf(under(timing, firms)), solved(under(timing, others)))).toContain(kind);
  });

  test.each(['no-equilibrium', 'limit', 'bad input'])('a needless %s', (status) => {
    expect(kindsOf(judgeOf(scenario), { status, message: '' })).toEqual([`refused: ${status}`]);
  });

  test('a refusal where the reference finds no equilibrium either is unjudged', () => {
    // A enters only beside B, which makes its profit less variable; and B enters only alone.
    const firms = [
      follower('A', 10, { mayStayOut: true, ...variance(0.01) }),
      follower('B', flat(10, 1200), { mayStayOut: true }),
    ];
    expect(judgeOf(under('all-observe', firms))({ status: 'no-equilibrium', message: '' })).toEqual(UNREFUTED);
  });

  test('a refusal that applies passes, if it names its cause', () => {
    const judge = judgeOf(under('commit', [wind]));
    expect(kindsOf(judge, { status: 'bad input', message: 'Its capacity names a shock.' })).toEqual([]);
    expect(kindsOf(judge, { status: 'limit', message: 'No answer.' })).toEqual(['refused for another reason']);
  });
});

describe('error bars', () => {
  const scenario = market(linear('a', 1), [leader('L', 10, { capacityCost: 12, ...cvar(0.5) }), rival], {
    timing: 'capacity-first',
    shocks: [uniform('a', 60, 140)],
  });
  const [result, roughResults] = [solved(scenario), roughResultsOf(scenario)];

  test.each([
    ['as they are', (error) => error, []],
    ['a tenth as wide', (error) => error / 10, ['error bar too narrow']],
    ['ten times as wide', (error) => error * 10, ['error bar too wide']],
    ['left out', () => undefined, ['error bar too narrow']],
  ])('%s', (_, planted, kinds) => {
    const path = ['market', 'standardErrors', 'firms', 0, 'capacity'];
    const rough = roughResults.map((one) => doctored(one, path, planted));
    expect(kindsOf((answer) => verdictOf(judgeErrorBars(answer, rough)), result)).toEqual(kinds);
  });

  test('those of the fine answer excuse none that are too narrow', () => {
    const path = ['market', 'standardErrors', 'firms', 0, 'capacity'];
    const rough = roughResults.map((one) => doctored(one, path, (error) => error / 10));
    const vague = doctored(result, path, () => 100);
    expect(kindsOf((answer) => verdictOf(judgeErrorBars(answer, rough)), vague)).toEqual(['error bar too narrow']);
  });
});
