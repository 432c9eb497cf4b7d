import { expect, it } from 'vitest';
import { solve } from '../../../src-core';
import { expectNear, listed, uniform } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

const effectsIn = (rules, shocks, extra = {}) => solve(gameOf(rules, { shocks: [shocks].flat(), ...extra })).game;
const newsvendor = (role) =>
  `${role} R; choose order >= 0; choose sold >= 0, after d; subject to sold <= order; subject to sold <= d; maximize 10*sold - 3*order`;

it.each(['player', 'leader'])('gives a newsvendor’s two values, as a %s', (role) => {
  // It orders 90 for 230. On the mean it would order 50 for 216⅔, and knowing demand it would earn 350.
  const { planOnMeans, perfectInformation } = effectsIn(newsvendor(role), listed('d', 20, 40, 90));
  expect(planOnMeans).toMatchObject({ choices: { order: expect.closeTo(50) }, isFeasible: true });
  expectNear([planOnMeans.losses.R, perfectInformation.value], [40 / 3, 120], 1e-8);
});

it('gives them with error bars under a continuous shock', () => {
  const { planOnMeans, perfectInformation } = effectsIn(newsvendor('player'), uniform('d', 0, 100), {
    solver: { samples: 64 },
  });
  expect(Math.abs(planOnMeans.losses.R - 20)).toBeLessThan(2.27 * planOnMeans.standardErrors.R);
  expect(Math.abs(perfectInformation.value - 105)).toBeLessThan(2.27 * perfectInformation.standardError);
  expect(perfectInformation.standardError).toBeLessThan(0.1);
});

it('gives them without recourse, where the means are enough for the answer', () => {
  const { planOnMeans, perfectInformation } = effectsIn('player M; choose q; maximize (w - q)*q', listed('w', 4, 12));
  expect(planOnMeans.losses).toEqual({ M: 0 });
  expectNear(perfectInformation.value, 4);
});

it.each(['player', 'leader'])('says where the plan of a %s breaks a constraint in some state', (role) => {
  const { planOnMeans, perfectInformation } = effectsIn(
    `${role} A; choose q >= 0; subject to q <= w; maximize 3*q`,
    listed('w', 2, 6),
  );
  expect(planOnMeans).toEqual({ choices: { q: expect.closeTo(4) }, losses: {}, isFeasible: false });
  expectNear(perfectInformation.value, 6, 1e-8);
});

it.each([1, 2, 3])('does not call a plan infeasible for the error of sample %i', (seed) => {
  const solver = { sampler: 'monte-carlo', samples: 100, seed };
  const rules = 'player A; choose q >= 0; subject to E(q*w) <= 20; maximize 3*q';
  expect(effectsIn(rules, uniform('w', 1, 3), { solver }).planOnMeans.isFeasible).toBe(true);
});

it('lets rivals gain by all planning on the means, and gives them no value of information', () => {
  const rules =
    'player F[i in 1..2]; choose q[i] >= 0; maximize (12 - sum(q[j] for j in 1..2))*q[i] - 6*(1 - w^2)*q[i]';
  // On the means the margin is 6 and each makes 2, for 16 at the true margin of 12. In equilibrium each makes 4, for 16 too.
  expect(effectsIn(rules, listed('w', -1, 1)).planOnMeans.losses).toEqual({ 'F[1]': 0, 'F[2]': 0 });
  const { planOnMeans, perfectInformation } = effectsIn(rules.replace('6*(1', '3*(1'), listed('w', -1, 1));
  expectNear(planOnMeans.losses['F[1]'], 16 - 18);
  expect(perfectInformation).toBeUndefined();
});

it('tells of the answer before it works them out, and leaves them out without details', () => {
  const scenario = gameOf(newsvendor('player'), { shocks: [uniform('d', 0, 100)], solver: { samples: 16 } });
  const heard = [];
  const hear = (kind) => (early) => heard.push([kind, 'standardErrors' in early, 'planOnMeans' in early.game]);
  solve(scenario, { onCoarse: hear('coarse'), onEquilibrium: hear('answer') });
  expect(heard).toEqual([
    ['coarse', false, false],
    ['answer', true, false],
  ]);
  expect(solve(scenario, { details: false }).game).not.toHaveProperty('perfectInformation');
});
