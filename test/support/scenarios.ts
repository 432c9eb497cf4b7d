import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { InputError, parseScenario, solve } from '../../src-core';

export const ROOT = join(import.meta.dirname, '../..');
export const examplePath = (name) => join(ROOT, `examples/${name}.firstmover`);
export const example = (name) => parseScenario(readFileSync(examplePath(name), 'utf8'));

export const uniform = (name, min = -1, max = 1) => ({ name, distribution: 'uniform', min, max });
export const normal = (name, mean = 0, sd = 1) => ({ name, distribution: 'normal', mean, sd });
export const linear = (intercept, slope) => ({ form: 'linear', intercept, slope });
export const isoelastic = (scale, elasticity) => ({ form: 'isoelastic', scale, elasticity });

/** A number is a flat marginal cost, text is a total cost, and an object is the cost itself. */
export function follower(name, cost, extra = {}) {
  const spec =
    typeof cost === 'number'
      ? { form: 'linear', marginal: cost }
      : typeof cost === 'string'
        ? { form: 'formula', total: cost }
        : cost;
  return { name, cost: spec, ...extra };
}
export const leader = (name, cost, extra = {}) => follower(name, cost, { role: 'leader', ...extra });
export const market = (demand, firms, extra = {}) => ({ format: 1, kind: 'market', demand, firms, ...extra });

/** Variables are given as `{ x: {}, y: { min: 0 } }` and pairs as `{ y: 'formula' }`. */
export function program(variables, objective, pairs = {}, extra = {}) {
  return {
    format: 1,
    kind: 'program',
    variables: Object.entries(variables).map(([name, bounds]) => ({ name, ...bounds })),
    objective: { sense: 'minimize', formula: objective },
    equilibrium: Object.entries(pairs).map(([variable, formula]) => ({ variable, formula })),
    ...extra,
  };
}

/** The note that every program with shocks ends with. */
export const BEFORE_SHOCKS = expect.stringMatching(/chosen before the shocks.*as a game/);

export const paperProgram = (solver) => ({ ...example('penalty-path'), solver });

/** Asserts the status before any number is looked at. */
export function solved(scenario, options = {}) {
  const result = solve(scenario, options);
  expect(result.status, result.message ?? result.warnings.join(' ')).toBe('solved');
  return result;
}

export function problemsOf(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
  throw new Error('The input was accepted.');
}

/** Relative to the largest expected value. */
export function expectNear(actual, expected, tolerance = 1e-10) {
  const [got, wanted] = [[actual].flat(), [expected].flat()];
  expect(got).toHaveLength(wanted.length);
  const scale = Math.max(...wanted.map(Math.abs)) || 1;
  got.forEach((value, k) =>
    expect(Math.abs(value - wanted[k]), `${value} should be ${wanted[k]}`).toBeLessThanOrEqual(tolerance * scale),
  );
}

export const outputs = (result) => Object.values(result.variables);

/** Options for fast-check. FC_SEED and FC_SCALE explore further than the quick, fixed default. */
export const runs = (count) => ({
  seed: Number(process.env.FC_SEED ?? 2008),
  numRuns: count * Number(process.env.FC_SCALE ?? 1),
  endOnFailure: true,
});

export const flat = (marginal, fixed = 0) => ({ form: 'linear', marginal, fixed });
export const rising = (marginal, slope, fixed = 0) => ({ form: 'quadratic', marginal, slope, fixed });
export const listed = (name, ...values) => ({ name, distribution: 'empirical', values });
