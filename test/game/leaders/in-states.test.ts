import { describe, expect, it } from 'vitest';
import { solve } from '../../../src-core/solve';
import { indices, spaced, sum } from '../../../src-core/support/numbers';
import { diceOf } from '../../referee/generator';
import { expectNear, listed, solved, uniform } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';
import { expectBestOutput, expectBestTooth, NEWSVENDOR } from './brute-force';

const inStates = (rules, ...shocks) => gameOf(rules, { shocks });
const answerTo = (rules, ...shocks) => solved(inStates(rules, ...shocks), { details: false });
/** Too many states to be written out, with a mean of 100. */
const MANY = listed('a', ...spaced(60, 140, 321));
const FOLLOWER = 'follower F; choose y >= 0, after shocks; maximize (a - x - y)*y';

describe('a leader over followers who wait and see', () => {
  it.each([1, 2, 3])('does as well as brute force, seed %i', (seed) => expectBestOutput(seed, 110));

  it('proves a small game, and claims no proof of a large one', () => {
    const rules = `leader L; choose x >= 0; maximize (a - x - y)*x; ${FOLLOWER}`;
    const [small, large] = [listed('a', 60, 140), MANY].map((shock) => answerTo(rules, shock));
    expect([small.optimum, large.optimum]).toEqual(['global', 'local']);
    expectNear([small.variables.x, large.variables.x], [50, 50], 1e-9);
    expect(large.certificate).toMatchObject({ certifier: 'implicit', stationarity: 'strong', noDescentBranch: true });
  });

  it.each([1e-6, 1e6])('finds the same choice in units of %d', (unit) => {
    const shock = listed('a', ...MANY.values.map((value) => value * unit));
    const { variables } = answerTo(`leader L; choose x >= 0; maximize (a - x - y)*x; ${FOLLOWER}`, shock);
    expectNear(variables.x, 50 * unit, 1e-9);
  });

  // The leader earns x·(100 − x)/2, and y is (a − x)/2.
  it.each([
    ['E(y) <= 22', 56, 12],
    ['E(y) = 27', 46, -8],
    ['y <= 42', 56, 12],
    ['y >= 8', 44, -12],
    ['y <= 60', 50, 0],
  ])('meets %s, and prices it', (limit, x, price) => {
    const answer = answerTo(
      `leader L; choose x >= 0; subject to limit: ${limit}; maximize (a - x - y)*x; ${FOLLOWER}`,
      MANY,
    );
    expectNear([answer.variables.x, answer.game.shadowPrices.limit], [x, price], 1e-6);
  });

  it('balances two choices where their constraints bind in different states', () => {
    const answer = answerTo(
      `leader L; choose x; choose z; subject to high: y + z <= 42; subject to low: z - y <= -8; maximize z - 0.1*x; ${FOLLOWER}`,
      MANY,
    );
    // The limits are z ≤ x/2 − 28 and z ≤ 22 − x/2.
    expectNear([answer.variables.x, answer.variables.z], [50, -3], 1e-7);
    expectNear(Object.values(answer.game.shadowPrices), [0.6, 0.4], 1e-6);
  });

  it('says so where no choice meets its constraints, or none is best', () => {
    const messageOf = (leader) => solve(inStates(`leader L; choose x >= 0; ${leader}; ${FOLLOWER}`, MANY));
    expect(messageOf('subject to y >= 50; maximize x').message).toMatch(/not proved/);
    expect(messageOf('maximize x + y').message).toMatch(/still improving/);
  });

  it('gives a leader with private information a choice for each type', () => {
    const answer = answerTo(
      'leader L; choose x >= 0, after c; maximize (a - x - y - c)*x; follower F; choose y >= 0, after a; maximize (a - x - y)*y',
      MANY,
      listed('c', 0, 10),
    );
    // The follower meets the mean of x, so x is 45 ± 2.5 and the leader earns 45²/2 + 2.5².
    expectNear([answer.variables.x, answer.objective], [45, 1018.75], 1e-7);
  });
});

describe('a leader who minds its worst states, where nobody waits', () => {
  const returns = [0, 1, 2].map((i) => {
    const { next } = diceOf(i);
    return { ...listed(`r${i}`, ...spaced(0, 1, 250).map(() => (13 + 2 * i) * next() - 5 - i)), joint: 'years' };
  });
  const investor =
    'leader L; choose x >= 0; choose y >= 0; choose z >= 0; subject to all: x + y + z = 1; maximize cvar(r0*x + r1*y + r2*z, 0.2)';

  it('finds by sorting what a linear program proves', () => {
    const [alone, led] = ['', '; follower F; choose q; minimize (q - x)^2'].map((rest) =>
      answerTo(investor + rest, ...returns),
    );
    expect([alone.optimum, led.certificate.certifier]).toEqual(['global', 'implicit']);
    // The objective is homogeneous, so the budget's shadow price is its value.
    for (const value of [led.objective, led.game.shadowPrices.all, alone.game.shadowPrices.all])
      expectNear(value, alone.objective, 1e-6);
  });
});

describe('a follower with several responses', () => {
  it.each([3, 85])('leaves the leader the highest of %i teeth', (count) => expectBestTooth(count, count));

  it.each([43, 53])('leaves the leader the highest teeth along each of two prices (case %i)', (step) => {
    const levels = [0.8, 0.93, 1.1];
    const buyers = indices(40).map((k) => ({ value: 10 + (((k + 1) ** 2 * step) % 89) + k / 100, shop: 1 + (k % 2) }));
    const rules = `leader S; choose p[i in 1..2] >= 0, <= 100; maximize sum((p[b.shop] - 5)*y[b] for b in buyers);
      follower B[b in buyers]; choose y[b] >= 0, <= 1, after a; maximize (a*b.value - p[b.shop])*y[b]`;
    const bestIn = (shop) => {
      const values = buyers.flatMap((own) => (own.shop === shop ? levels.map((level) => level * own.value) : []));
      const profitAt = (price) => ((price - 5) * values.filter((value) => value >= price).length) / levels.length;
      return Math.max(...values.filter((value) => value <= 100).map(profitAt));
    };
    const answer = solved(gameOf(rules, { shocks: [listed('a', ...levels)], tables: { buyers } }), { details: false });
    expectNear(answer.objective, bestIn(1) + bestIn(2), 1e-9);
  });

  it('has the curve through the teeth followed where the shock is continuous', () => {
    const scenario = { ...inStates(NEWSVENDOR, uniform('d', 0, 100)), solver: { replications: 1 } };
    expectNear(solved(scenario, { details: false }).variables.w, 6, 0.005);
  });

  it('breaks a lasting tie in the leader’s favour, as far as its constraint allows', () => {
    const buyer =
      'follower B; choose u >= 0, after shocks; choose v >= 0, after shocks; subject to u + v <= a - x; maximize u + v';
    const seller = 'leader L; choose x >= 0, <= 60; maximize x*u';
    expectNear(answerTo(`${seller}; ${buyer}`, MANY).objective, 2500, 1e-8);
    const { variables, game } = answerTo(`${seller}; subject to least: E(v) >= 20; ${buyer}`, MANY);
    expectNear([variables.x, variables.v, game.shadowPrices.least], [40, 20, -40], 1e-7);
  });

  it('mixes the responses at a jump to meet an equation', () => {
    const answer = answerTo(
      'leader G; choose tax >= 0, <= 20; subject to E(q) = 30; minimize tax; follower F; choose q >= 0, <= a, after shocks; maximize (7 - tax)*q',
      MANY,
    );
    expectNear([answer.variables.tax, answer.variables.q], [7, 30], 1e-8);
  });
});

describe('leaders who choose after the shocks', () => {
  it('solves a sole decision maker’s own conditions, with shadow prices', () => {
    const answer = answerTo(
      'leader L; choose k >= 0; choose s >= 0, <= a, after shocks; subject to room: s <= k; maximize 10*s - 4*k',
      MANY,
    );
    expect(answer.optimum).toBe('global');
    expectNear([answer.variables.k, answer.game.shadowPrices.room], [MANY.values[192], 4]);
  });

  it('solves each state by itself where everyone sees it, though a mean of the shock is over all', () => {
    const values = spaced(60, 140, 21);
    const answer = answerTo(
      `leader L; choose x >= 0, after shocks; subject to most: x <= E(a)/2; maximize (a - x - y)*x; ${FOLLOWER}`,
      listed('a', ...values),
    );
    const mean = (of) => sum(values.map(of)) / values.length;
    expectNear(
      answer.variables.x,
      mean((a) => Math.min(a / 2, 50)),
      1e-9,
    );
    expectNear(
      answer.game.shadowPrices.most,
      mean((a) => Math.max(0, a / 2 - 50)),
      1e-6,
    );
  });

  it('writes out a game in which capacity ties the states, up to a limit that it names', () => {
    const rules = `leader L; choose k >= 0; choose x >= 0, after shocks; subject to x <= k; maximize (a - x - y)*x - 5*k; ${FOLLOWER}`;
    expectNear(answerTo(rules, listed('a', 60, 140)).variables.k, 60);
    expect(solve(inStates(rules, listed('a', ...spaced(60, 140, 2500)))).message).toMatch(
      /5,001 values.*limit of 4,000/,
    );
  });
});

describe('several leaders', () => {
  it.each([listed('a', 95, 125), listed('a', ...spaced(95, 125, 120))])(
    'sell forward as in Allaz and Vila',
    (shock) => {
      const { variables } = answerTo(
        'let p = a - q[1] - q[2]; leader D[i in 1..2]; choose f[i] >= 0, <= 60; maximize (p - 10)*q[i]; follower P[i in 1..2]; choose q[i] >= 0, after shocks; maximize p*(q[i] - f[i]) - 10*q[i]',
        shock,
      );
      expectNear([variables['f[1]'], variables['f[2]']], [20, 20], 1e-8);
    },
  );
});
