import { describe, expect, test } from 'vitest';
import { follower, leader, linear, market, rising, solved } from '../support/scenarios';
import { bundled } from './bundled';
import { change, doctored, kindsOf } from './doctoring';

const { judgeOf } = await bundled('judge/judge.ts');

const emitting = (carbon, contracted = 10) =>
  market(
    linear(100, 1),
    [leader('L', 10, { emissions: 1 }), follower('A', rising(20, 0.5), { emissions: 0.4, contracted })],
    { carbon },
  );

describe('a planted fault is found', () => {
  const priced = emitting({ price: 10, damage: 25 });
  const [judge, result] = [judgeOf(priced), solved(priced)];

  test('but none in the true result', () => {
    expect(judge(result)).toMatchObject({ faults: [], unjudged: [] });
  });

  test.each([
    ['emissions'],
    ['carbonRevenue'],
    ['carbonDamage'],
    ['welfare'],
    ['deadweightLoss'],
    ['firms', 1, 'carbonPaid'],
    ['benchmarks', 'cartel', 'price'],
  ])('in %s', (...path) => {
    expect(kindsOf(judge, doctored(result, ['market', ...path], change))).not.toEqual([]);
  });

  test('where contracts are ignored', () => {
    expect(kindsOf(judge, solved(emitting(priced.carbon, 0)))).not.toEqual([]);
  });

  test('where a cap is missed, or met at too high a price', () => {
    const underCap = judgeOf(emitting({ cap: 35 }));
    expect(kindsOf(underCap, solved(emitting({ cap: 35 })))).toEqual([]);
    expect(kindsOf(underCap, solved(emitting({ cap: 36 })))).toContain('cap');
    expect(kindsOf(underCap, solved(emitting({ cap: 34 })))).toContain('cap jump');
  });
});
