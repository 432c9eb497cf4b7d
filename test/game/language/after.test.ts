import { describe, expect, it } from 'vitest';
import { solve, toProgram } from '../../../src-core';
import { expectNear, listed, normal, problemsOf, solved, uniform } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';
import { expanded } from './expanding';

const [V, W] = [listed('v', 0, 6), listed('w', 10, 20, 60)];
const withShocks = (rules, shocks = [V, W], extra = {}) => gameOf(rules, { shocks, ...extra });

describe('after', () => {
  const seen = (attribute, rest = {}) =>
    expanded(['player P[f in firms]', `choose x[f] ${attribute}`, 'maximize (v + w)*x[f]'], {
      shocks: [V, W, uniform('idle')],
      tables: { firms: [{ cost: '0*w + c' }, { cost: 4 }, { cost: '' }, { cost: 'v*w' }] },
      ...rest,
    }).variables.map(({ sees }) => sees?.join());

  it('sees the shocks that it names, or that its cell does', () => {
    expect(seen('after f.cost')).toEqual(['1', undefined, undefined, '0,1']);
    expect(seen('after w and v')[0]).toBe('0,1');
    expect(seen('after idle, after v')[0]).toBe('0,2');
    expect(seen('after if(f.row = 1, v, c)')).toEqual(['0', undefined, undefined, undefined]);
  });

  it('leaves out of all the shocks those that the rules never name', () => expect(seen('after shocks')[0]).toBe('0,1'));

  it('is a choice before the shocks where there are none', () => {
    const { variables, warnings } = solved(gameOf('player P; choose x after shocks; maximize x - x^2'));
    expect([variables, warnings]).toEqual([{ x: 0.5 }, []]);
  });

  it('learns from a signal that is in no formula', () => {
    const rows = (name, values) => ({ ...listed(name, ...values), joint: 'years' });
    const shocks = [rows('signal', [0, 0, 1, 1]), rows('w', [0, 2, 4, 10])];
    const { game, warnings } = solved(withShocks('player P; choose x after signal; minimize (x - w)^2', shocks));
    expectNear(game.players[0].objective, (1 + 9) / 2);
    expect(warnings).toEqual([]);
  });
});

describe.each(['player', 'leader'])('a %s that waits', (role) => {
  it.each([
    ['after w, <= w', (10 + 20 + 25) / 3],
    ['after v, <= w', 10],
    ['after v, <= w + v', 13],
    ['<= w', 10],
  ])('keeps a bound in every state: %s', (attributes, mean) =>
    expectNear(solved(withShocks(`${role} P; choose q ${attributes}; minimize (q - 25)^2`)).variables.q, mean, 1e-8),
  );

  it('keeps a bound at the end of a continuous shock that it does not see', () => {
    const rules = `${role} P; choose q after v; subject to top: q*w <= 12 + v; maximize q`;
    const { variables, game } = solved(withShocks(rules, [V, uniform('w', 1, 3)]));
    expectNear([variables.q, game.shadowPrices.top], [5, 1 / 3], 1e-8);
    expect(problemsOf(() => solve(withShocks(rules, [V, normal('w')])))[0].message).toMatch(/"w" has no limit/);
  });
});

it('gives others a shadow price state by state, even within another constraint', () => {
  const { variables, game } = solved(
    withShocks(
      'let rent = shadow(line); let spread = E((rent - E(rent))^2); ' +
        'player B; choose y after w; subject to second: y <= shadow(first); maximize y; ' +
        'player A; choose x after w; subject to first: x <= rent; maximize 2*x - x^2/200; ' +
        'player Grid; choose q after w; subject to line: q <= w; maximize 30*q - q^2/2',
    ),
  );
  expectNear([game.figures.rent, game.figures.spread, variables.x, variables.y], [10, 200 / 3, 10, 1.9], 1e-8);
});

it('lets an equilibrium variable have a bound in a shock that it sees', () => {
  const { variables } = solved(
    withShocks('equilibrium p >= 2*v, <= w, after shocks: p - 11', [V, listed('w', 12, 20)]),
  );
  expectNear(variables.p, 11.5, 1e-8);
  expectNear(solved(withShocks('equilibrium p <= w, after w: p - 30')).variables.p, 20, 1e-8);
});

describe.each(['player', 'leader'])('the cvar of a %s', (role) => {
  // The lowest half of w is 10 with two thirds of its weight and 20 with one third.
  const [low, mean] = [40 / 3, 30];

  it.each([
    ['maximize cvar(profit, 0.5)', low],
    ['minimize -cvar(profit, 0.5)', low],
    ['maximize cvar(profit, 1)', mean],
    ['maximize 0.25*profit + 0.75*risk', 0.25 * mean + 0.75 * low],
    ['maximize profit + 0*risk', mean],
    ['maximize risk + cvar(profit, 0.1)', (low + 10) / 2],
  ])('is the mean of its lowest outcomes: %s', (objective, level) => {
    const { variables, game, warnings } = solved(
      withShocks(`let profit = (w - q)*q; let risk = cvar(profit, 0.5); ${role} P; choose q >= 0; ${objective}`, [W]),
    );
    expect([Object.keys(variables), warnings]).toEqual([['q'], []]);
    expectNear([variables.q, game.figures.risk], [level / 2, ((low - level / 2) * level) / 2], 1e-7);
  });

  it('leaves later choices open above its tail, and says so', () => {
    const rules = (weight) =>
      `let p = (w - q)*q; ${role} P; choose q >= 0, after w; maximize ${weight}*p + cvar(p, 0.5)`;
    const { game, warnings } = solved(withShocks(rules(0), [W]));
    expectNear(game.players[0].objective, (2 * 25 + 100) / 3, 1e-7);
    expect(warnings).toContainEqual(expect.stringMatching(/"P" makes after the shocks count only within cvar/));
    expect(solved(withShocks(rules(0.1), [W])).warnings).toEqual([]);
  });

  it('has its closed form under a continuous shock', () => {
    const rules = `${role} P; choose q >= 0; maximize cvar((w - q)*q, 0.2)`;
    const { variables, game } = solve(withShocks(rules, [uniform('w', 10, 30)]));
    expectNear(variables.q, 6, 1e-3);
    expectNear(game.players[0].objective, 36, 1e-3);
  });
});

it('gives each of two players who mind one cvar a threshold', () => {
  const rules = 'let risk = cvar((w - x[1] - x[2])*(x[1] + x[2]), 0.5); player P[i in 1..2]; choose x[i] >= 0';
  const { variables } = solved(withShocks(`${rules}; maximize risk - x[i]^2`));
  expectNear(Object.values(variables), [20 / 9, 20 / 9], 1e-7);
});

describe.each([
  ['with a leader', 'leader L; choose x >= 0; subject to top: x + y <= 25; maximize (w - x - y)*x'],
  ['with a cautious leader', 'leader L; choose x >= 0; maximize (w - x - y)*x + cvar((w - x - y)*x, 0.5)'],
  ['with a cautious rival', 'player L; choose x >= 0; maximize (w - x - y)*x + cvar((w - x - y)*x, 0.5)'],
  ['with a cvar that is only reported', 'let r = cvar(y, 0.5); player L; choose x >= 0; maximize (w - x - y)*x'],
])('a game %s', (_, first) => {
  describe.each([', after w', ''])('and a follower%s', (timing) => {
    const rules = `${first}; follower F; choose y >= 0${timing}; maximize (w + v - x - y)*y - 2*max(y - 15, 0)`;
    const scenario = withShocks(rules, [V, listed('w', 25, 30, 40)]);

    it('has the same answer as its program, and nearly so by the penalty method', () => {
      const exact = solved(scenario);
      expectNear(solved(toProgram(scenario)).variables.x, exact.variables.x, 1e-6);
      const { variables, game, path } = solve({ ...scenario, solver: { method: 'penalty' } });
      for (const reached of [variables, path.at(-1).variables]) {
        expect(Object.keys(reached)).toEqual(['x', 'y']);
        expectNear(Object.values(reached), Object.values(exact.variables), 1e-2);
      }
      expectNear(Object.values(game.figures), Object.values(exact.game.figures), 1e-2);
    });
  });
});

it.each([
  [
    'player P; choose q after w; maximize (w - q)*q',
    /"after" shocks needs a variable for each state.*"w" is continuous/,
  ],
  ['leader P; choose q; maximize cvar((w - q)*q, 0.1)', /A cvar needs a variable for each state/],
])('refuses to write out the states of a continuous shock: %s', (rules, message) => {
  const scenario = withShocks(rules, [uniform('w')]);
  for (const action of [() => toProgram(scenario), () => solve({ ...scenario, solver: { method: 'penalty' } })])
    expect(problemsOf(action)[0].message).toMatch(message);
});
