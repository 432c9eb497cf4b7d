import { describe, expect, it } from 'vitest';
import { toCsv } from '../../src-core/report/formats/csv';
import { toLatex } from '../../src-core/report/formats/latex';
import { example, expectNear, flat, follower, leader, linear, listed, market, uniform } from '../support/scenarios';
import { block, exported, findingsIn, report, seriesIn, shown } from './reading';

const CVAR = { measure: 'cvar', weight: 0.5, tail: 0.5 };
const risky = (firms, extra = {}) => market(linear('100 + 30*w', 1), firms, { shocks: [listed('w', -1, 1)], ...extra });

describe('a leader that weighs its worse state', () => {
  // It maximises q·((80 − q)/2 − 15), so it makes 25 where a neutral one makes 40.
  const found = report(risky([leader('L', 20, { risk: CVAR }), follower('F', 20)]));

  it('is told what caution costs, in words, in the CSV and in LaTeX', () => {
    expect(findingsIn(found)).toContain(
      'Caution costs L 112.5 of expected profit. If it were neutral to risk, its expected output would be 40 and not 25.',
    );
    const measures = ['riskAdjustedProfit', 'profit', 'profitIfNeutral', 'profitGivenUp', 'quantityIfNeutral'];
    expectNear(
      measures.flatMap((measure) => exported(found, 'caution', measure)),
      [312.5, 687.5, 800, 112.5, 40],
    );
    expect(toLatex(block(found, 'caution'))).toContain('L & 312.5 & 687.5 & 800 & 112.5 & 40');
  });

  it('has its attitude among the assumptions, and the benchmarks say which keep it', () => {
    expect(shown(found, 'attitudes', 'objective')).toEqual([
      '0.5*expected profit + 0.5*(mean of the worst 50% of outcomes)',
    ]);
    expect(block(found, 'benchmark-notes').items.join(' ')).toMatch(/keep their attitudes to risk under "Cournot"/);
  });

  it('has a profit curve that is labelled as its objective', () => {
    expect(block(found, 'leader-profit').y.label).toBe('Risk-adjusted profit');
    expectNear(Object.values(seriesIn(found, 'leader-profit', 'Optimum').points[0]), [25, 312.5]);
  });

  it('has a frontier, with its choice on it', () => {
    expect(block(found, 'frontier').x.label).toBe('Mean of the worst 50%');
    expectNear(Object.values(seriesIn(found, 'frontier', 'Chosen').points[0]), [-62.5, 687.5]);
    const moves = exported(found, 'frontier-points', 'move').filter((q) => q <= 80);
    expect(moves.length).toBeGreaterThan(10);
    expectNear(
      exported(found, 'frontier-points', 'shortfall').slice(0, moves.length),
      moves.map((q) => q * ((80 - q) / 2 - 30)),
    );
  });
});

it('draws the frontier of a mean-variance leader against the standard deviation', () => {
  // q·(80 − q)/2 − ρ·900·q²/2 peaks at 40/(1 + 900ρ) = 20.
  const found = report(
    risky([leader('L', 20, { risk: { measure: 'variance', aversion: 1 / 900 } }), follower('F', 20)]),
  );
  expect(block(found, 'frontier').x.label).toBe('Standard deviation of profit');
  expectNear(Object.values(seriesIn(found, 'frontier', 'Chosen').points[0]), [600, 600], 1e-8);
});

it('calls a gain by caution a gain', () => {
  // Its fixed cost is high when demand is, so more output hedges it, and its rival makes room.
  const hedged = follower('F', flat('20', '300*w'), { risk: { measure: 'variance', aversion: 0.002 } });
  const scenario = market(linear('100 + 5*w', 1), [follower('A', 20), hedged], { shocks: [listed('w', -1, 1)] });
  const found = report(scenario);
  expect(exported(found, 'caution', 'profitGivenUp')[0]).toBeLessThan(0);
  expect(findingsIn(found)).toMatch(/Caution gains F [\d.]+ of expected profit: its rivals know of it/);
});

it('says that an attitude has nothing to bear on, unless its firm may stay out', () => {
  const observing = (extra) =>
    findingsIn(
      report(risky([leader('L', 20), follower('F', 20, { risk: CVAR, ...extra })], { timing: 'followers-observe' })),
    );
  expect(observing({})).toMatch(/attitude to risk of F changes nothing: an attitude bears only on choices made before/);
  expect(observing({ mayStayOut: true })).not.toMatch(/changes nothing/);
});

it("gives a cautious leader's plans against entry as risk-adjusted", () => {
  const entrant = follower('E', flat(20, 400), { mayStayOut: true });
  const found = report(risky([leader('L', 20, { risk: CVAR }), entrant]));
  // The limit output is 40, where the leader's objective is 40·(40 − 15).
  expectNear(exported(found, 'entry-plans', 'leaderRiskAdjustedProfit')[0], 1000, 1e-8);
  expect(findingsIn(found)).toMatch(/would earn at most 312.5 after allowing for risk, at an output of 25/);
});

it('cuts sampled figures to their errors, and lists those', () => {
  const found = report(
    risky([leader('L', 20, { risk: CVAR }), follower('F', 20)], {
      shocks: [uniform('w')],
      timing: 'forward-first',
      solver: { sampler: 'monte-carlo', samples: 500 },
    }),
  );
  for (const [table, key] of [
    ['caution', 'riskAdjustedProfit'],
    ['caution', 'profitGivenUp'],
    ['forward', 'forward'],
  ]) {
    const [[error], [text]] = [exported(found, 'owner-error', `${key}StandardError`), shown(found, table, key)];
    expect(error).toBeGreaterThan(0);
    expect(10 ** -(text.split('.')[1]?.length ?? 0)).toBeGreaterThanOrEqual(Math.min(1, error / 5));
  }
  expect(shown(found, 'market-error', 'figure')).toContain('Loss by planning on the means');
});

it('shows nothing of attitudes, capacities or contracts in a market without them', () => {
  expect(toCsv(report(example('paper')))).not.toMatch(
    /^(caution|attitudes|frontier|built|forward|avail|states|joint)/m,
  );
});
