import { describe, expect, it } from 'vitest';
import { compare, solve, sweep, tornado } from '../../../src-core';
import { normalCdf } from '../../../src-core/sampling/normal';
import { indices } from '../../../src-core/support/numbers';
import { expectNear, listed, normal, problemsOf, uniform } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';

const answerTo = (scenario) => solve(scenario, { details: false });

/** The first firm's profit is in the 95% interval, which is narrower than a share of it. */
function expectProfit({ game }, truth, share) {
  const { name, objective } = game.players[0];
  const error = game.standardErrors.objectives[name];
  expect(Math.abs(objective - truth)).toBeLessThanOrEqual(2.27 * error + 1e-10 * truth);
  expect(error).toBeLessThan(share * truth);
}

function cournot(count, shockOf, { rho = 0, bound = '', ...extra } = {}) {
  const costs = indices(count).map((k) => `c${k}`);
  return gameOf(
    `let price = 100 - sum(q[f] for f in firms); player Firm[f in firms]; choose q[f] ${bound} after f.cost; maximize (price - f.cost - tax)*q[f]`,
    {
      parameters: { tax: 0 },
      shocks: costs.map((name) => shockOf(name)),
      correlations: rho
        ? costs.flatMap((a, k) => costs.slice(k + 1).map((b) => ({ between: [a, b], value: rho })))
        : [],
      tables: { firms: costs.map((cost) => ({ name: cost, cost })) },
      ...extra,
    },
  );
}
const normalCost = (name) => normal(name, 20, 6);

describe('Cournot with private costs', () => {
  it.each([
    [2, 0, 1e-10],
    [2, 0.5, 1e-5],
    [2, -0.7, 1e-4],
    [2, 1, 1e-10],
    [3, 0.5, 1e-4],
  ])('has the linear equilibrium of %i normal costs with correlation %f', (count, rho, share) => {
    const result = answerTo(cournot(count, normalCost, { rho }));
    expect(result).toMatchObject({ status: 'solved', sampling: { rule: 'gauss' } });
    expectProfit(result, (80 / (count + 1)) ** 2 + 36 / (2 + (count - 1) * rho) ** 2, share);
  });

  it('has that of correlated uniform costs, term by term in Hermite polynomials', () => {
    let [truth, coefficient] = [(80 / 3) ** 2, 900 / (4 * Math.PI)];
    for (let k = 1; k < 60; coefficient *= k / (k + 1) / 4, k += 2) truth += coefficient / k / (2 + 0.8 ** k) ** 2;
    expectProfit(answerTo(cournot(2, (name) => uniform(name, 5, 35), { rho: 0.8 })), truth, 1e-4);
  });

  it('has that of two correlated types', () => {
    const result = answerTo(cournot(2, (name) => listed(name, 14, 26), { rho: 0.6, solver: { samples: 1024 } }));
    expectProfit(result, (80 / 3) ** 2 + 36 / (2 + (2 / Math.PI) * Math.asin(0.6)) ** 2, 1e-5);
  });

  it('is solved with many firms unless three costs interact, and a limit where they are correlated too', () => {
    const game = cournot(8, normalCost, { solver: { samples: 256, replications: 3 } });
    const result = answerTo(game);
    expect(result).toMatchObject({ status: 'solved', warnings: [] });
    expectNear(result.game.players[0].objective, (80 / 9) ** 2 + 9, 1e-9);
    expect(answerTo({ ...game, model: [...game.model, 'let cube = price^3'] })).toMatchObject({
      status: 'approximate',
      warnings: [expect.stringMatching(/orthogonal array/)],
    });
    expect(answerTo(cournot(12, normalCost, { rho: 0.3 }))).toMatchObject({
      status: 'limit',
      message: expect.stringMatching(/12 groups/),
    });
  });

  it('keeps them private under a sampler that the user names', () => {
    const result = answerTo(cournot(2, normalCost, { solver: { sampler: 'halton', samples: 4096, seed: 7 } }));
    expect(result.sampling).toMatchObject({ rule: 'halton', points: 4096, seed: 7 });
    // If each saw both costs, the 9 would be 20.
    expectProfit(result, (80 / 3) ** 2 + 9, 4e-3);
  });
});

describe('a seller who may shut down', () => {
  const density = Math.exp(-0.5) / Math.sqrt(2 * Math.PI);
  const truth = (128 * normalCdf(1) + 64 * density) / 4;
  const seller = (after, extra) => gameOf(`player M; choose q >= 0, after ${after}; maximize (8 + w - q)*q`, extra);

  it.each(['auto', 'monte-carlo'])('has error bars that cover the truth under %s', (sampler) => {
    const covered = indices(20).filter((seed) => {
      const { game } = answerTo(seller('w', { shocks: [normal('w', 0, 8)], solver: { sampler, seed, samples: 64 } }));
      return Math.abs(game.players[0].objective - truth) <= 2.27 * game.standardErrors.objectives.M;
    });
    expect(covered.length).toBeGreaterThanOrEqual(17);
  });

  it('acts on a signal that no formula names', () => {
    const correlations = [{ between: ['s', 'w'], value: 0.8 }];
    expectProfit(answerTo(seller('s', { shocks: [normal('s'), normal('w', 0, 10)], correlations })), truth, 1e-3);
  });

  it('lists a table of which one column is seen, beside a continuous shock, and refuses to sample it', () => {
    const table = [listed('s', 0, 0, 1, 1), listed('w', -20, 0, 2, 6)].map((shock) => ({ ...shock, joint: 'days' }));
    const noisy = gameOf('player M; choose q >= 0, after s; maximize (8 + w + e - q)*q', {
      shocks: [...table, normal('e')],
    });
    expectProfit(answerTo(noisy), 18, 1e-9);
    const sampled = seller('s', { shocks: table, solver: { sampler: 'sobol' } });
    expect(JSON.stringify(problemsOf(() => solve(sampled)))).toMatch(/sampler.*only some columns/);
  });
});

describe('a leader', () => {
  const rules =
    'leader L; choose x >= 0; maximize (60 + w - x - y)*x; follower F; choose y >= 0, after w; maximize (60 + w - x - y)*y';
  const drawn = (seed) =>
    answerTo(
      gameOf(rules, {
        shocks: [uniform('w', -20, 20)],
        solver: { sampler: 'monte-carlo', samples: 4, seed, replications: 1 },
      }),
    );

  it('is judged on other states than it chose for', () => {
    const { objective, variables, game } = drawn(1);
    // On states of mean m it chooses x = (60 + m)/2 and earns x²/2; on any states it earns x·y.
    expectNear(game.inSample.L, variables.x ** 2 / 2, 1e-6);
    expectNear(objective, variables.x * variables.y, 1e-6);
    expect(Math.abs(variables.y - variables.x / 2)).toBeGreaterThan(0.01);
    expect(game.players[0].objective).toBe(objective);
  });

  it('competes with another when each knows its own cost', () => {
    const two =
      'let p = 100 - x - z - y; leader A; choose x >= 0, after u; maximize (p - u)*x; leader C; choose z >= 0, after v; maximize (p - v)*z; player B; choose y >= 0; maximize p*y';
    const shocks = [uniform('u', 0, 20), uniform('v', 0, 20)];
    const { game } = answerTo(gameOf(two, { shocks, solver: { samples: 36, replications: 2 } }));
    // Half the square of its mean output, and a quarter of its cost's variance.
    expectNear(game.players[0].objective, (80 / 3) ** 2 / 2 + 400 / 48, 1e-6);
    expect(game.standardErrors.objectives.A).toBeLessThan(1e-3);
  });
});

describe('a constraint that is tightest in the extremes', () => {
  const builder = (load, ...shocks) =>
    answerTo(
      gameOf(
        `player B; choose k >= 0; choose run >= 0, after shocks; subject to built: run <= k; subject to run >= ${load}; minimize 30*k + 10*run`,
        { shocks, solver: { samples: 64, replications: 3 } },
      ),
    );

  it('is met at the ends of a range, and where two ends meet', () => {
    for (const result of [
      builder('a', uniform('a', 40, 120)),
      builder('a + b', uniform('a', 10, 50), uniform('b', 30, 70)),
    ]) {
      expect(result).toMatchObject({ status: 'solved', warnings: [] });
      expectNear([result.variables.k, result.game.players[0].objective], [120, 4400], 1e-7);
      expectNear(result.game.shadowPrices.built, -30, 1e-7);
    }
  });

  it('is met there where a later choice would only run out', () => {
    const rules = 'player R; choose x >= 0; choose c >= 0, after d; subject to c <= d - x; maximize 5*x + c';
    expectNear(
      answerTo(gameOf(rules, { shocks: [uniform('d', 10, 100)], solver: { samples: 64 } })).variables.x,
      10,
      1e-7,
    );
  });

  it('is met there by a leader through the response', () => {
    const rules =
      'leader G; choose t >= 0; subject to q <= 20; minimize t; player A; choose q >= 0, after w; maximize (100 + w - t - q)*q';
    expectNear(
      answerTo(gameOf(rules, { shocks: [uniform('w', -10, 10)], solver: { samples: 64 } })).objective,
      70,
      1e-7,
    );
  });

  it('is named where the range has no end', () => {
    const { status, warnings } = builder('a', normal('a', 80, 10));
    expect([status, warnings[0]]).toEqual(['approximate', expect.stringMatching(/"built" does not hold/)]);
  });
});

it('counts the far tail of a wide lognormal', () => {
  const shocks = [{ name: 'd', distribution: 'lognormal', meanlog: 0, sdlog: 3 }];
  const game = gameOf('player M; choose q >= 0, after d; maximize (d - q)*q', { shocks, solver: { samples: 64 } });
  expectNear(answerTo(game).game.players[0].objective, Math.exp(18) / 4, 1e-8);
});

it('gives price takers no speck of profit over many states', () => {
  const rules =
    'player B; choose k >= 0; choose run >= 0, <= k, after load; maximize (p - 10.1)*run - 30.3*k; equilibrium p <= 1000, after load: run - load';
  const loads = indices(2000).map((hour) => 70 + 20 * Math.sin(hour));
  expect(answerTo(gameOf(rules, { shocks: [listed('load', ...loads)] })).game.players[0].objective).toBe(0);
});

it('calls a later choice bound only if it is so in every state', () => {
  const rules = 'player M; choose q >= 0, after w; choose idle >= 0, after w; maximize (w - q)*q - idle';
  expect(answerTo(gameOf(rules, { shocks: [listed('w', -1, 4)] })).game.onBounds).toEqual(['idle']);
});

describe('a study', () => {
  const game = cournot(2, (name) => uniform(name, 20, 90), { bound: '>= 0,', solver: { samples: 256 } });

  it('measures a change better than a level', () => {
    const { results, sampledChanges } = compare([game, { ...game, parameters: { tax: 0.1 } }]);
    const { change, standardError } = sampledChanges[0]['variables.q[c0]'];
    // The mean output is (80 − tax − q)²/280.
    const output = (tax) => 220 - tax - Math.sqrt((220 - tax) ** 2 - (80 - tax) ** 2);
    expect(Math.abs(change - output(0.1) + output(0))).toBeLessThan(2.27 * standardError);
    expect(standardError).toBeLessThan(results[0].standardErrors['q[c0]'] / 10);
  });

  it('sweeps on common states, with error bars at the ends and no details', () => {
    const { points } = sweep(game, { vary: [{ input: 'tax', from: 0, to: 2, points: 3 }] });
    expect(points.map(({ result }) => 'standardErrors' in result)).toEqual([true, false, true]);
    expect(points[1].result.game.risk).toBeUndefined();
  });

  it('moves the spread of a private cost in the tornado', () => {
    const found = tornado(cournot(2, normalCost, { solver: { samples: 64 } }), {
      outcome: 'players.Firm[c0].objective',
    });
    const swingOf = (shock) => found.ranking.find(({ input }) => input === `shocks.${shock}.spread`).swing;
    // A firm earns a quarter of its own variance, and nothing from one that it cannot see.
    expectNear([swingOf('c0'), swingOf('c1')], [(6.6 ** 2 - 5.4 ** 2) / 4, 0], 1e-8);
  });
});
