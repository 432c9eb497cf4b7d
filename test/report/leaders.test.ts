import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { toPlainText } from '../../src-core/report/formats/text';
import { expectNear, follower, leader, linear, market } from '../support/scenarios';
import { block, exported, findingsIn, report, seriesIn, shown } from './reading';

/** The follower leaves p = (150 − X)/2, so A's best reply is (110 − b)/2 and B's (100 − a)/2. */
const pair = market(linear(120, 1), [leader('A', 20), leader('B', 25), follower('F', 30)]);
/** The follower is kept out by a total of 75, which the leaders can split in many ways. */
const onKink = market(linear(120, 1), [leader('A', 20), leader('B', 20), follower('F', 45)]);

describe('two leaders', () => {
  it('are spoken of together', () => {
    const found = report(pair);
    expect(found.headline).toBe(
      'A and B together produce 70, 87.5% of the market, and make a profit of 1,250 at a price of 40.',
    );
    expect(found.keyFigures.slice(0, 2).map(({ label }) => label)).toEqual(["Leaders' output", "Leaders' profit"]);
    // Under Cournot the price is 48.75, and they earn 28.75² + 23.75².
    expect(block(found, 'benchmark-notes').items[0]).toBe(
      'Moving first costs the leaders together 140.6, 10.1% of what they would earn under Cournot.',
    );
    expect(shown(found, 'benchmarks', 'regime')[0]).toBe('With the leaders');
    expect(JSON.stringify(found)).not.toMatch(/no leader|the leader\b|leader's (output|profit) (is|has|less)/);
  });

  it("have their largest gain in the certificate and in the terminal's closing note", () => {
    const found = report(pair);
    expect(exported(found, 'certificate', 'largestLeaderGain')).toEqual([solve(pair).market.largestLeaderGain]);
    expect(toPlainText(found, () => false)).toMatch(/largest gain found for any leader over its whole range is \d/);
  });

  it('have reaction curves that cross at the equilibrium', () => {
    const found = report(pair);
    const inside = (name) =>
      seriesIn(found, 'reaction-curves', name).points.filter((at) => at && at.x > 0 && at.y > 0 && at.x + at.y < 89);
    expect(Math.min(inside('A').length, inside('B').length)).toBeGreaterThan(5);
    for (const { x, y } of inside('A')) expectNear(x, (110 - y) / 2, 1e-8);
    for (const { x, y } of inside('B')) expectNear(y, (100 - x) / 2, 1e-8);
    expectNear(Object.values(seriesIn(found, 'reaction-curves', 'Equilibrium').points[0]), [40, 30]);
  });

  it('have other equilibria listed and marked, and told of only by the note', () => {
    const entrant = (name, marginal) => leader(name, { form: 'linear', marginal, fixed: 1000 }, { mayStayOut: true });
    const found = report(market(linear(120, 1), [entrant('A', 30), entrant('B', 32)]));
    expect(found.headline).toMatch(/^A produces 45, the whole market/);
    expect(found.warnings).toEqual([expect.stringMatching(/several equilibria/)]);
    expect(findingsIn(found)).toBe('B stays out of the market: no output would earn it a profit.');
    expectNear(exported(found, 'other-equilibria', 'price'), [75, 76]);
    expectNear(exported(found, 'other-equilibria', 'owners.B.quantity'), [0, 44]);
    expectNear(Object.values(seriesIn(found, 'reaction-curves', 'Other equilibrium').points[0]), [0, 44]);
    // B leaves where its profit, ((88 − a)/2)², falls to its fixed cost.
    const { points } = block(found, 'reaction-curves').series.findLast(({ isDashed }) => isDashed);
    expectNear(
      points.slice(0, 2).flatMap(({ x, y }) => [x, y]),
      [88 - 2 * 1000 ** 0.5, 1000 ** 0.5, 88 - 2 * 1000 ** 0.5, 0],
      1e-4,
    );
  });

  it('price a follower out together', () =>
    expect(findingsIn(report(onKink))).toMatch(
      /^Limit pricing: the leaders together produce just enough to keep F out/,
    ));
});

it('counts many leaders, and names one that is idle and one that is out', () => {
  const equals = ['A', 'B', 'C', 'D'].map((name) => leader(name, 30));
  const absent = leader('Out', { form: 'linear', marginal: 30, fixed: 5000 }, { mayStayOut: true });
  const found = report(market(linear(120, 1), [...equals, leader('Idle', 100), absent]));
  expect(found.headline).toMatch(/^5 leaders together produce 72, the whole market/);
  expect(findingsIn(found)).toMatch(/^Out stays out of the market.* Idle makes nothing, although it leads[^.]*\.$/);
  expect(block(found, 'reaction-curves')).toBeUndefined();
});
