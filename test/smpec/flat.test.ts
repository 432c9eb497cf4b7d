import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { expectNear, normal, outputs, program, solved, uniform } from '../support/scenarios';

const X = { x: { min: 0 } };
const XY = { x: { min: 0 }, y: { min: 0 } };
const mentions = (result, words) => expect(result.warnings.join(' ')).toContain(words);

describe('a flat root', () => {
  const target = '(x - 3)^2 + (y - 5)^2';
  const forms = (formula) => [
    program(XY, target, { y: formula }),
    program(XY, target, {}, { constraints: [`${formula} <= 0`] }),
    program(XY, target, {}, { constraints: [`${formula} = 0`] }),
  ];

  it.each(['(y - x)^3', '1e-9*(y - x)^9', '-2*(x - y)^5', '(y - x)*(y - x)^2*exp(x)'])('of %s is solved', (formula) => {
    for (const scenario of forms(formula)) expectNear(outputs(solved(scenario)), [4, 4]);
  });

  // Where terms cancel, a triple root is known only to the cube root of their rounding.
  it.each([
    ['(y - x)^9 + (y - x)^11', 1e-8],
    ['y - x - sin(y - x)', 1e-5],
    ['y^3 - 3*y^2*x + 3*y*x^2 - x^3', 1e-4],
  ])('of %s is reached, and no multipliers are shown', (formula, tolerance) => {
    for (const scenario of forms(formula)) {
      const result = solve(scenario);
      expect(result.status).toBe('approximate');
      expectNear(outputs(result), [4, 4], tolerance);
      expect(result.certificate.multipliers).toBeUndefined();
      mentions(result, 'crosses zero with a slope');
    }
  });

  it('is not confused with a condition that is merely tiny', () => {
    expectNear(outputs(solved(program(XY, '(x - 40)^2 + (y - 5)^2', { y: 'exp(-x)' }))), [40, 0]);
  });
});

describe('a plateau', () => {
  // For w uniform on [500, 900] and a width far below that, the smoothed chance of w > x is (900 − x)/400.
  const shocks = [uniform('w', 500, 900)];
  const chance = (width) => `1/(1 + exp((x - w)/${width}))`;

  it.each([1, 0.1])('does not hide a smoothed chance of width %d', (width) => {
    const high = { x: { min: 0, start: 1e5 } };
    const complement = `exp((x - w)/${width})/(1 + exp((x - w)/${width})) >= 0.9`;
    for (const scenario of [
      program(X, 'x', {}, { shocks, constraints: [`${chance(width)} <= 0.1`] }),
      program(high, 'x', {}, { shocks, constraints: [complement] }),
      program(X, 'x', { x: `0.1 - ${chance(width)}` }, { shocks }),
      program(X, `x + 10*${width}*log(1 + exp((w - x)/${width}))`, {}, { shocks }),
    ])
      expectNear(solved(scenario).variables.x, 860, 1e-4);
  });

  it('does not hide a cliff that is far from the start', () => {
    const extra = { shocks: [normal('w', 1e6, 1e4)], constraints: ['1/(1 + exp((x - w)/10)) <= 0.05'] };
    expectNear(solved(program(X, 'x', {}, extra)).variables.x, 1e6 + 1.644854e4, 1e-4);
  });

  it('of the objective is not taken for its optimum', () => {
    expectNear(solved(program({ x: {} }, '-exp(-(x - 100)^2)')).variables.x, 100);
  });
});

describe('a kink that moves with a shock', () => {
  const stock = (cost, shock) => solved(program(X, `x + ${cost}*max(w - x, 0)`, {}, { shocks: [shock] })).variables.x;

  it.each([100, 1e4])('is sharpened at the edge of the range, under a shortage cost of %d', (cost) => {
    expectNear(stock(cost, uniform('w', 0, 100)), 100 - 100 / cost, 1e-4);
  });

  it.each([4, 1e4])('ends on one of many listed values, under a shortage cost of %d', (cost) => {
    const values = Array.from({ length: 999 }, (_, i) => i + 1);
    expectNear(stock(cost, { name: 'w', distribution: 'empirical', values }), Math.ceil(999 - 999 / cost), 1e-7);
  });

  describe('in a portfolio over 150 listed states', () => {
    const portfolio = (count, budget) => {
      const assets = Array.from({ length: count }, (_, i) => i);
      const shocks = assets.map((i) => ({
        ...{ name: `r${i}`, distribution: 'empirical', joint: 'returns' },
        values: Array.from(
          { length: 150 },
          (_, s) => ((((s + 1) ** 2 * (37 + 14 * i) + 11 * s) % 101) - 45) / (10 - i / 2),
        ),
      }));
      const variables = { v: {}, ...Object.fromEntries(assets.map((i) => [`x${i}`, { min: 0 }])) };
      const loss = `max(v - (${assets.map((i) => `r${i}*x${i}`).join(' + ')}), 0)/0.2 - v`;
      const constraints = [`${assets.map((i) => `x${i}`).join(' + ')} ${budget}`];
      return solved(program(variables, loss, {}, { shocks, constraints }));
    };

    // The least expected shortfalls are those of the linear program, by SciPy's linprog.
    it.each([
      [3, 1.986666666667],
      [12, 0.668376068376],
    ])('reaches the optimum of %d assets from a start that holds none', (count, least) => {
      expectNear(portfolio(count, '= 1').objective, least, 1e-9);
    });

    it('holds nothing where every mix has a shortfall', () => {
      expectNear(portfolio(3, '<= 1').objective, 0, 1e-12);
    });
  });

  it('is sharpened in a constraint', () => {
    const extra = { shocks: [uniform('w', 0, 100)], constraints: ['max(w - x, 0) <= 0.005'] };
    expectNear(solved(program(X, 'x', {}, extra)).variables.x, 99, 1e-4);
  });
});

describe('an undefined formula', () => {
  it.each([
    ['1/w', uniform('w', -1, 2), 'does not exist'],
    ['1/w', normal('w', 5, 1), 'does not exist'],
    ['log(w)', normal('w', 5, 1), 'does not exist'],
    ['1/w', uniform('w', 0, 1), 'seems infinite'],
    ['exp(w)', { name: 'w', distribution: 'lognormal', meanlog: 0, sdlog: 1 }, 'seems infinite'],
  ])('keeps the mean of %s from being solved (case %#)', (formula, shock, words) => {
    const result = solve(program({ x: {} }, `x^2 - x*${formula}`, {}, { shocks: [shock] }));
    expect(result.status).toBe('approximate');
    mentions(result, words);
  });

  it.each([
    ['log(w)', uniform('w', 0, 1), -1],
    ['1/w', { name: 'w', distribution: 'discrete', values: [-1, 2], probabilities: [0.5, 0.5] }, -0.25],
    ['exp(w)', normal('w'), Math.exp(0.5)],
  ])('is not suspected in %s, whose mean exists', (formula, shock, mean) => {
    expectNear(solved(program({ x: {} }, `x^2/2 - x*${formula}`, {}, { shocks: [shock] })).variables.x, mean, 1e-3);
  });

  it('keeps the decision where every value of the shock allows it', () => {
    const result = solved(program(X, '-x - 0.01*log(1 - x/w)', {}, { shocks: [uniform('w', 45, 70)] }));
    expectNear(result.variables.x, 45);
    expect(result.certificate.multipliers.alpha).toEqual({});
    mentions(result, 'every formula is defined');
  });

  it('is named where it ends the search', () => {
    const result = solve(program({ x: { start: 5 } }, 'x', {}, { constraints: ['log(x - 2) <= 9'] }));
    expect(result.status).toBe('approximate');
    mentions(result, 'x = 2, because constraint 1 is undefined just below');
  });
});
