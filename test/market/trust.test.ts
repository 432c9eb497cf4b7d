import { describe, expect, it } from 'vitest';
import { RISK_NEUTRAL } from '../../src-core/economics/risk-attitude';
import { accountsOf } from '../../src-core/market/figures/accounts';
import { regimesOf, welfareFrom } from '../../src-core/market/benchmarks/welfare';
import { certifyMarket } from '../../src-core/market/figures/certificate';
import { requireBalance, requireBetterThanNothing, requireConditions } from '../../src-core/market/figures/checks';
import { conditionsOf } from '../../src-core/market/clearing/conditions';
import { isBestResponse, largestDeviation } from '../../src-core/market/clearing/deviation';
import { NoAnswer } from '../../src-core/support/errors';
import { generateMarket } from '../referee/generator';
import { equilibriumIn, spreadOver } from '../support/markets';
import { expectNear, follower, isoelastic, leader, linear, market, runs } from '../support/scenarios';

const FIRMS = [leader('L', 10), follower('A', 12, { owner: 'G', capacity: 5 }), follower('B', 15, { owner: 'G' })];
const OBSERVED = { shocks: [{ name: 'a', distribution: 'empirical', values: [80, 120] }], timing: 'followers-observe' };
const MARKETS = [
  market(linear(100, 1), FIRMS),
  market(isoelastic(5000, 1.5), FIRMS),
  market(isoelastic('50*a', 1.5), FIRMS, OBSERVED),
];

it("bounds the leader's profit and its slope throughout every cell", () => {
  const { seed, numRuns } = runs(150);
  let checked = 0;
  for (let k = 0; k < numRuns; k++) {
    let curve;
    try {
      curve = equilibriumIn(generateMarket(seed * 1000 + k)).bestResponses[0]?.curves[0];
    } catch (error) {
      if (!(error instanceof NoAnswer)) throw error;
    }
    for (let cell = 0; curve?.hasBounds && cell < 12; cell++) {
      const low = curve.top * 0.5 * spreadOver(cell, Math.SQRT2);
      const width = curve.top * [0.3, 0.02, 0.001][cell % 3];
      const { upperBound, slope } = curve.bounds(curve.at(low), curve.at(low + width));
      for (let step = 1; step < 10; step++) {
        const { value, slopeAfter, scale } = curve.at(low + (step * width) / 10);
        if (value === -Infinity) continue;
        const [place, rounding] = [
          `market ${seed * 1000 + k}, cell ${cell}`,
          1e-9 * (scale / curve.top + Math.abs(slopeAfter)),
        ];
        expect(value > upperBound + 1e-10 * scale, place).toBe(false);
        expect(slopeAfter < slope.low - rounding || slopeAfter > slope.high + rounding, place).toBe(false);
        if (Number.isFinite(slope.low + slope.high)) checked++;
      }
    }
  }
  expect(checked).toBeGreaterThan(10 * numRuns);
});

describe.each(MARKETS)("the market's certifier (%#)", (scenario) => {
  const right = equilibriumIn(scenario);
  const certified = (change) => {
    const wrong = { ...right, ...change };
    return certifyMarket({ ...wrong, summary: wrong, conditions: conditionsOf(wrong.industries, wrong.profile) });
  };

  it('accepts the equilibrium', () => {
    expect(certified({})).toMatchObject({ stationarity: 'strong', certifier: 'market' });
  });

  it.each([0.9999, 1.0001])("rejects a follower's output times %f in one state", (factor) => {
    const outputs = right.profile.outputs.map((own, state) => (state === 0 ? [own[0] * factor] : own));
    expect(certified({ profile: { ...right.profile, outputs } }).stationarity).toBe('none');
  });

  it.each([0.9999, 1.0001])("rejects the followers' equilibrium after another move (times %f)", (factor) => {
    const [found] = right.bestResponses;
    const point = found.point.curve.at(found.point.position * factor);
    const { residuals, stationarity } = certified({
      ...point.curve.allocation(point),
      bestResponses: [{ ...found, point }],
    });
    expect(residuals.complementarity).toBeLessThan(1e-8);
    expect(stationarity).toBe('none');
  });

  it('withholds a point that is far from its conditions, and not one that is near', () => {
    const scaledBy = (factor) =>
      certified({ profile: { ...right.profile, outputs: right.profile.outputs.map(([own]) => [own * factor]) } });
    expect(() => requireConditions(scaledBy(1.0001))).not.toThrow();
    expect(() => requireConditions(scaledBy(1.5))).toThrow(/marginal revenue misses its marginal cost by/);
  });

  it('rejects plants that are not run in merit order', () => {
    const producers = right.profile.producers.map(([own]) => [
      { ...own, cost: Object.create(own.cost, { dispatch: { value: (total) => [1, total - 1] } }) },
    ]);
    expect(certified({ profile: { ...right.profile, producers } }).stationarity).toBe('none');
  });
});

it('finds the deviation from a point that meets the first-order conditions', () => {
  // At 45 the firm's marginal profit is zero, but it earns 2025 − 2100.
  const { industries } = equilibriumIn(market(linear(100, 1), [follower('A', '10*q + min(2100, 1000*q)')]));
  const deviation = largestDeviation(industries[0], [45], 45, 128);
  expect(isBestResponse(deviation)).toBe(false);
  expectNear([deviation.to, deviation.gain], [0, 75]);
});

describe('the checks on every answer', () => {
  const right = equilibriumIn(MARKETS[0]);
  const { economy, profile } = right;
  const regimes = regimesOf(economy, profile);

  it('pass a right one', () => {
    requireBalance(accountsOf(economy, profile));
    requireBetterThanNothing(right);
    expect(welfareFrom(regimes).welfareNotes).toBeUndefined();
  });

  it('withhold accounts that do not add up', () => {
    const accounts = accountsOf(economy, profile);
    expect(() => requireBalance(accountsOf(economy, { ...profile, moves: [profile.moves[0] + 0.01] }))).toThrow(
      /the firms make/,
    );
    expect(() => requireBalance({ ...accounts, taxRevenue: 0.01 })).toThrow(/consumers pay/);
  });

  it('withhold a move that is worse than none', () => {
    const [found] = right.bestResponses;
    expect(() =>
      requireBetterThanNothing({ ...right, bestResponses: [{ ...found, point: found.point.curve.at(95) }] }),
    ).toThrow(/by making nothing/);
  });

  it('withhold a cartel that earns less than the firms apart', () => {
    const { benchmarks } = welfareFrom({ ...regimes, cartel: regimes.competition });
    expect(benchmarks.cartel.unavailable).toMatch(/earn less than the firms do apart/);
    expect(benchmarks.cournot.deadweightLoss).toBeGreaterThan(0);
  });

  it('withhold every loss if an outcome beats the planner', () => {
    const { deadweightLoss, benchmarks, welfareNotes } = welfareFrom({ ...regimes, planner: regimes.cartel });
    expect([deadweightLoss, benchmarks.cournot.deadweightLoss]).toEqual([null, null]);
    expect(welfareNotes).toEqual([expect.stringMatching(/withheld/)]);
  });
});

it('takes any attitude to risk, without the timing or the search knowing of it', () => {
  const worstOf = (profits) => profits.indexOf(Math.min(...profits));
  const pessimist = {
    ...RISK_NEUTRAL,
    isNeutral: false,
    appraise: (profits) => ({
      value: Math.min(...profits),
      weights: profits.map((_, state) => (state === worstOf(profits) ? 1 : 0)),
    }),
  };
  const { profile } = equilibriumIn(
    market(linear('a', 1), [leader('L', 10), follower('F', 10)], OBSERVED),
    (resolved) => ({
      ...resolved,
      leaders: [{ ...resolved.leaders[0], attitude: pessimist }],
    }),
  );
  expectNear(profile.moves, [(80 - 10) / 2]);
});
