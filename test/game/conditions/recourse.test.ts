import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bestResponseChecker } from '../../../src-core/game/check/checker';
import { conditionsOf } from '../../../src-core/game/conditions/conditions';
import { inEveryState } from '../../../src-core/game/conditions/every-state';
import { withThresholds } from '../../../src-core/game/conditions/thresholds';
import { CERTAINTY, writtenOut } from '../../../src-core/game/conditions/written-out';
import { solveNash } from '../../../src-core/game/solve/nash';
import { gaussSample } from '../../../src-core/sampling/quadrature';
import { uniformStream } from '../../../src-core/sampling/random';
import { selectShocks } from '../../../src-core/sampling/shocks';
import { resolve } from '../../../src-core/scenario/resolve';
import { dot, indices, spaced } from '../../../src-core/support/numbers';
import { ignoreProgress } from '../../../src-core/support/progress';
import { expectNear, listed, runs } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

const OPTIONS = { effort: 1, onProgress: ignoreProgress };

function onAllStates(rules, shocks) {
  const game = inEveryState(resolve(gameOf(rules, { shocks })).game);
  const sample = gaussSample(selectShocks(game.uncertainty, indices(shocks.length)), 0);
  return { game, sample, layout: conditionsOf(game).layoutOn(sample), checker: bestResponseChecker(game) };
}

/*
 * Firms build k and sell q. Each part of a firm's problem is written twice: as rules, and as a function of k, of its output
 * in each state and of `s`, which has the shocks' columns and the mean.
 */
const COSTS = [
  ['0', () => 0],
  ['3*max(q - 9 - w, 0)', (k, q, s) => s.mean(q.map((own, i) => 3 * Math.max(own - 9 - s.w[i], 0)))],
  ['-4*min(k, v)', (k, q, s) => s.mean(s.v.map((v) => -4 * Math.min(k, v)))],
  ['0.3*(q - E(q))^2', (k, q, s) => 0.3 * s.mean(q.map((own) => (own - s.mean(q)) ** 2))],
  ['2*E(abs(q - E(q)))', (k, q, s) => 2 * s.mean(q.map((own) => Math.abs(own - s.mean(q))))],
  ['max(q - k/2, 0)^2', (k, q, s) => s.mean(q.map((own) => Math.max(own - k / 2, 0) ** 2))],
  ['0.01*k*E(w*q)', (k, q, s) => 0.01 * k * s.mean(q.map((own, i) => own * s.w[i]))],
];
const LIMITS = [
  ['q <= k', (k, q) => q.every((own) => own <= k)],
  ['E(q) <= k', (k, q, s) => s.mean(q) <= k],
  ['q <= k + w', (k, q, s) => q.every((own, i) => own <= k + s.w[i])],
  ['q - E(q) <= k/9 + 1', (k, q, s) => q.every((own) => own - s.mean(q) <= k / 9 + 1)],
  ['max(q, 2*q - v) <= k', (k, q, s) => q.every((own, i) => Math.max(own, 2 * own - s.v[i]) <= k)],
];

const firm = fc.record({
  sees: fc.constantFrom('shocks', 'v', 'w'),
  cost: fc.constantFrom(...COSTS),
  limit: fc.constantFrom(...LIMITS),
  building: fc.integer({ min: 1, max: 12 }),
  caution: fc.constantFrom(0, 0, 0.5, 2),
  tail: fc.constantFrom(0.1, 0.25, 0.6),
});
const values = (max) => fc.uniqueArray(fc.integer({ min: 1, max }), { minLength: 2, maxLength: 3 });
const discrete = (name, all) => ({
  name,
  distribution: 'discrete',
  values: all,
  probabilities: all.length === 2 ? [0.3, 0.7] : [0.25, 0.6, 0.15],
});

function rulesOf({ sees, cost, limit, building, caution, tail }, i) {
  const profit = `(30 + v + w - q0 - q1)*q - ${building}*k - k^2/2`;
  const own = `choose k >= 0; choose q >= 0, after ${sees}; subject to ${limit[0]}`;
  const rules = `${own}; maximize ${profit} - (${cost[0]}) + ${caution}*cvar(${profit}, ${tail})`;
  return `player F${i}; ${rules.replace(/\b[kq]\b/g, (name) => name + i)}`;
}

function payoffOf({ cost, building, caution, tail }, k, q, rival, s) {
  const profits = q.map((own, i) => (30 + s.v[i] + s.w[i] - own - rival[i]) * own - building * k - k ** 2 / 2);
  let [left, lowest] = [tail, 0];
  for (const i of indices(q.length).sort((a, b) => profits[a] - profits[b])) {
    lowest += (Math.min(left, s.p[i]) * profits[i]) / tail;
    left = Math.max(0, left - s.p[i]);
  }
  return s.mean(profits) - cost[1](k, q, s) + caution * lowest;
}

it("gives from one state's conditions the equilibrium of the extensive form, which no other plan betters", () =>
  fc.assert(
    fc.property(fc.tuple(firm, firm), values(30), values(8), (firms, v, w) => {
      const shocks = [discrete('v', v), discrete('w', w)];
      const { game, sample, layout, checker } = onAllStates(firms.map(rulesOf).join('; '), shocks);
      const { x, sizes, verdicts } = solveNash(game, sample, OPTIONS);
      expect(verdicts().map(({ deviation }) => deviation)).toEqual([undefined, undefined]);
      const choices = (point) => [...point.subarray(0, layout.starts[4])];
      expectNear(choices(x), choices(solveNash(writtenOut(game, layout), CERTAINTY, OPTIONS).x), 1e-6);

      const s = { v: layout.shocks[0], w: layout.shocks[1], p: layout.probabilities, mean: (all) => dot(all, s.p) };
      const random = uniformStream(1);
      firms.forEach((own, i) => {
        const planAt = (y) => [y[layout.starts[2 * i]], layout.columnOf(y, 2 * i + 1)];
        const payoffAt = (y) => payoffOf(own, ...planAt(y), layout.columnOf(x, 3 - 2 * i), s);
        const isOwn = (j) => j >= layout.starts[2 * i] && j < layout.starts[2 * i + 2];
        const others = indices(200)
          .map((n) => x.map((value, j) => (isOwn(j) ? Math.max(0, value + (random() - 0.5) / 3 ** (n % 6)) : value)))
          .filter((y) => own.limit[1](...planAt(y), s));
        for (const y of others) expect(payoffAt(y)).toBeLessThanOrEqual(payoffAt(x) + 1e-7);
        // From any other plan the check finds the way back, and the true gain.
        const { gain } = checker.verdict(sample, i, others[0], sizes);
        expect(Math.abs(gain - (payoffAt(x) - payoffAt(others[0])))).toBeLessThan(1e-5);
      });
    }),
    runs(20),
  ));

describe('the check of a plan', () => {
  const W = [listed('w', 1, 2, 6)];

  it.each([
    ['(w - q)*q + cvar((w - q)*q - k^2, 0.2)', true],
    ['w*q - (w*q - E(w*q))^2', true],
    ['min(q, w, k) - E(q)^2', true],
    ['q + (q - E(q))^2', false],
    ['q*E(q) - E(q)^2', false],
    ['-E(w*q)*E(q)', false],
    ['-(q^2 - E(q^2))^2', false],
  ])('tells from one state whether it is convex: %s', (objective, isConvex) =>
    expect(onAllStates(`player P; choose k; choose q after w; maximize ${objective}`, W).checker.isConvex(0)).toBe(
      isConvex,
    ),
  );

  it.each([
    ['(w/(q + k + r))^0.8*(q + k)', true],
    ['(w*(q + r)^-0.8 - 3)*q + cvar((w*(q + r)^-0.8 - 3)*q, 0.5)', true],
    ['(q + r)^-0.8*(q - 2)', true],
    ['(q + r)^-0.8*(q + 2)', false],
    ['(q + r)^-1.2*q', false],
    ['(q + r - 1)^-0.8*q', false],
    ['(q + k + r)^-0.8*q', false],
    ['(q + 2*k + r)^-0.8*(q + k)', false],
    ['(w - 2)*(q + r)^-0.8*q', false],
    ['-(q + r)^-0.8*q', false],
  ])('knows that revenue is concave under elastic demand: %s', (objective, isConvex) => {
    const rules = `player P; choose k >= 0; choose q >= 0, after w; maximize ${objective}; equilibrium r >= 0: r - w`;
    expect(onAllStates(rules, W).checker.isConvex(0)).toBe(isConvex);
  });

  it.each([
    ['by itself', ''],
    ['beside an earlier choice', '- (k - 1)^2*(1 + q^2)'],
  ])('finds the one state among hundreds that is on the wrong peak, %s', (_, rest) => {
    // The peaks are at 1 and −1 in every state, and the higher one is on the side of w.
    const levels = spaced(-1, 1, 400);
    const rules = `player P; choose k; choose q after w; maximize w*(q - q^3/3)/10 - (q^2 - 1)^2 ${rest}`;
    const { sample, layout, checker } = onAllStates(rules, [listed('w', ...levels)]);
    const best = Float64Array.of(1, ...layout.shocks[0].map(Math.sign));
    expect(checker.verdict(sample, 0, best).deviation).toBeUndefined();
    const { gain, deviation } = checker.verdict(sample, 0, best.with(398, -best[398]));
    expectNear(gain, (Math.abs(layout.shocks[0][397]) * 4) / 30 / 400, 1e-4);
    expectNear([...deviation], [...best], 1e-3);
  });

  it('does not take a stationary plan for the best where the mean ties the states', () => {
    const { sample, checker } = onAllStates('player P; choose q >= -1, <= 1, after w; maximize (q - E(q))^2 + 0*w', W);
    expectNear(checker.verdict(sample, 0, new Float64Array(3)).gain, 8 / 9, 1e-6);
  });

  it('refuses a plan that breaks a constraint in one state', () => {
    const { sample, checker } = onAllStates('player P; choose q after w; subject to q <= w; minimize (q - 2)^2', W);
    expect(checker.verdict(sample, 0, Float64Array.of(1, 2, 2, -2, 0, 0))).toEqual({ gain: 0, check: 'convexity' });
    expect(checker.verdict(sample, 0, Float64Array.of(2, 2, 2, 0, 0, 0)).deviation).toBeDefined();
  });

  it('puts a threshold at its value at risk', () => {
    const { game, sample } = onAllStates('player P; choose q after w; maximize cvar(q*w, 0.5)', W);
    expect([...withThresholds(game, sample, Float64Array.of(9, 1, 1, 0))]).toEqual([9, 1, 1, 6]);
  });
});
