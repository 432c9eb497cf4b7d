import { describe, expect, test } from 'vitest';
import { follower, leader, linear, market, solved } from '../support/scenarios';
import { doctored, kindsOf } from './doctoring';
import { judgeOf } from './judge/judge';
import { verdictOf } from './judge/verdict';
import { FEW_STATES, judgeAgainstFewStates, splitStates, withoutCopyNumbers, withStates } from './many-states';

test('a market without shocks keeps Stackelberg’s answer on many states', () => {
  const result = solved(splitStates(withStates(market(linear(100, 1), [leader('L', 10), follower('A', 10)]))));
  expect(result.sampling.points).toBeGreaterThan(FEW_STATES);
  expect(result.variables.L).toBeCloseTo(45, 8);
});

describe('on many states', () => {
  const scenario = market(linear('a', 1), [leader('L', 10, { capacityCost: 12 }), follower('A', 'a/5')], {
    timing: 'capacity-first',
    shocks: [{ name: 'a', distribution: 'discrete', values: [80, 120], probabilities: [0.4, 0.6] }],
  });
  const [judge, onFew] = [judgeOf(scenario), solved(scenario)];
  const result = withoutCopyNumbers(solved(splitStates(scenario)));
  const besideFew = (answer) => verdictOf(judgeAgainstFewStates(answer, { ...onFew, optimum: 'global' }));

  test('the true result passes', () => {
    expect(judge(result)).toEqual({ faults: [], unjudged: [] });
    expect(besideFew({ ...result, optimum: 'global' })).toEqual({ faults: [], unjudged: [] });
  });

  test.each(['price', 'probability'])('a wrong %s in the last copy is found', (key) => {
    const planted = doctored(result, ['market', 'states', key, FEW_STATES + 1], (value) => 1.01 * value);
    expect(kindsOf(judge, planted)).toContain(`state ${key}`);
  });

  test.each([
    { status: 'approximate', optimum: 'global' },
    { status: 'solved', optimum: 'local' },
  ])('$status and $optimum is a weaker claim', (claim) => {
    expect(kindsOf(besideFew, { ...result, ...claim })).toEqual(['weaker claim']);
  });

  test('an answer for which the copies were merged is unjudged', () => {
    expect(besideFew(onFew).unjudged).toEqual(['many states that the solver had no need of']);
  });
});
