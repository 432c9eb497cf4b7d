import { describe, expect, it } from 'vitest';
import { resolve } from '../../src-core/scenario/resolve';
import { follower, leader, linear, market, problemsOf } from '../support/scenarios';

const resolved = (firms) => resolve(market(linear(100, 1), firms, { parameters: { theta: 0.25 } })).market;
const plant = (name, extra) => follower(name, 10, { owner: 'Acme', ...extra });

describe('what belongs to an owner', () => {
  it('takes several leaders, each with its plants', () => {
    const { leaders } = resolved([leader('A', 1), follower('B', 1), leader('C', 1), leader('D', 1, { owner: 'A' })]);
    expect(leaders).toMatchObject([
      { name: 'A', plants: [0, 3] },
      { name: 'C', plants: [2] },
    ]);
  });

  it('needs one row only, and rows agree by value', () => {
    const { followers } = resolved([
      plant('A'),
      plant('B', { conduct: 'theta' }),
      plant('C', { conduct: 0.25, mayStayOut: true }),
      follower('D', 1),
    ]);
    expect(followers).toMatchObject([
      { name: 'Acme', conduct: 0.25, mayStayOut: true },
      { name: 'D', conduct: 1, mayStayOut: false },
    ]);
  });

  it.each([
    ['conduct', { conduct: 0 }, { conduct: 0.5 }, /"Acme", and its plant "A" has 0\./],
    ['mayStayOut', { mayStayOut: true }, { mayStayOut: false }, /"Acme", and its plant "A" has true\./],
    ['role', { role: 'leader' }, {}, /must have the role of leader too/],
    ['count', {}, { count: 2 }, /independent followers/],
  ])('refuses a second plant for its %s', (key, first, second, message) => {
    expect(problemsOf(() => resolved([plant('A', first), plant('B', second)]))).toMatchObject([
      { path: ['firms', 1, key], message: expect.stringMatching(message) },
    ]);
  });
});
