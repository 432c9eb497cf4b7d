import { describe, expect, it } from 'vitest';
import { expectNear, flat, follower, leader, linear, listed, market } from '../support/scenarios';
import { block, exported, findingsIn, report, seriesIn, shown } from './reading';

const under = (timing, firms, spread = 0) =>
  report(market(linear(`100 + ${spread}*w`, 1), firms, { timing, shocks: [listed('w', -1, 1)] }));
const builder = (name, extra = {}) => leader(name, 10, { capacityCost: 10, ...extra });

describe('capacity first', () => {
  it('speaks of what is built, what it costs and how often it is full', () => {
    // Only the good state pays for capacity: (150 − 2K − 10)/2 = 10, and the bad state runs 20.
    const found = under('capacity-first', [builder('B')], 50);
    expect(found.headline).toMatch(/^B builds a capacity of 60, produces 40 on average, the whole market/);
    expect(findingsIn(found)).toBe(
      'B builds a capacity of 60, for 600. It is full 50.0% of the time, and 66.7% of it runs on average.',
    );
    expectNear(
      ['capacity', 'outlay', 'chanceFull'].flatMap((measure) => exported(found, 'built', measure)),
      [60, 600, 0.5],
    );
    expect(block(found, 'leader-profit').x.label).toBe("Leader's capacity");
    expectNear(seriesIn(found, 'leader-profit', 'Optimum').points[0].x, 60);
    expect(shown(found, 'firm-inputs', 'capacityCost')).toEqual(['10']);
  });

  it('says when nothing is built, or all that can be', () => {
    const findings = (extra) => findingsIn(under('capacity-first', [builder('B', extra), follower('F', 20)]));
    expect(findings({ capacityCost: 200 })).toMatch(/^B builds no capacity/);
    expect(findings({ capacity: 5 })).toBe('B builds a capacity of 5, the most that it can, for 50. All of it runs.');
  });

  it('gives the limit and the plans against entry as capacities', () => {
    // Beside a capacity of 28 that runs full, the entrant would earn 26², which is its fixed cost.
    const entrant = follower('E', flat(20, 676), { mayStayOut: true });
    const found = under('capacity-first', [builder('B', { capacityCost: 40 }), entrant]);
    expect(findingsIn(found)).toContain(
      'B builds the limit capacity of 28 to keep E out. With no threat of entry it would build 25',
    );
    expectNear(exported(found, 'entry-plans', 'leaderCapacity').slice(0, 2), [28, 25], 1e-7);
    expect(seriesIn(found, 'leader-profit', 'Limit capacity')).toBeDefined();
  });

  it("marks two leaders' capacities on their reaction curves, not their outputs", () => {
    const found = under('capacity-first', [builder('A'), builder('B')], 50);
    expect(block(found, 'reaction-curves').x.label).toBe('Capacity of A');
    expectNear(Object.values(seriesIn(found, 'reaction-curves', 'Equilibrium').points[0]), [40, 40], 1e-7);
  });
});

describe('forward first', () => {
  // Allaz and Vila: each sells a fifth of a − c forward, and makes two fifths.
  const found = under('forward-first', [leader('A', 10), leader('B', 10)], 10);

  it('speaks of the share sold forward', () => {
    expect(found.headline).toMatch(/^A and B together sell 36 forward, produce 72 on average/);
    expect(findingsIn(found)).toMatch(/^A sells 18 forward, 50.0% of its expected output.*only as a commitment/);
    expectNear(exported(found, 'forward', 'shareForward'), [0.5, 0.5], 1e-7);
    expectNear(exported(found, 'summary', 'leaderForward'), 36, 1e-7);
  });

  it('draws reactions in forward sales, and says that the benchmarks have none', () => {
    expect(block(found, 'reaction-curves').y.label).toBe('Forward sale of B');
    expectNear(Object.values(seriesIn(found, 'reaction-curves', 'Equilibrium').points[0]), [18, 18], 1e-7);
    expect(block(found, 'benchmark-notes').items.join(' ')).toMatch(/no forward market/);
  });
});

it('has no profit curve where all observe, and counts a leader among the candidates', () => {
  const found = under('all-observe', [leader('L', flat(10, 5000), { mayStayOut: true }), follower('F', 20)], 10);
  expect(block(found, 'leader-profit')).toBeUndefined();
  expect(block(found, 'entry')).toBeUndefined();
  expect(shown(found, 'candidates', 'candidate')).toEqual(['L']);
  // Leading against a cost of 20 earns (a − 2·10 + 20)²/8, whose mean is 1262.5.
  expect(findingsIn(found)).toBe('L stays out. By joining, L would lose 3,738.');
  expect(exported(found, 'model', 'entry')).toEqual(['Decided before any shock is known']);
});

it('shows a capacity that names a shock as its formula, and then as its expectation', () => {
  const found = under(
    'followers-observe',
    [leader('L', 20), follower('Wind', 0, { conduct: 0, capacity: '15 + 5*w' })],
    10,
  );
  expect(shown(found, 'firm-inputs', 'capacity')).toEqual(['–', '15 + 5*w']);
  expect(exported(found, 'availability', 'capacity')).toEqual([15]);
  expect(findingsIn(found)).toMatch(/One more unit of it in every state would be worth 52.5/);
});
