import { describe, expect, it, vi } from 'vitest';
import { solve } from '../../src-core/solve';
import { uniformStream } from '../../src-core/sampling/random';
import { indices } from '../../src-core/support/numbers';
import { networkProgram, spatialNetwork } from '../support/programs';
import { expectNear, outputs, program } from '../support/scenarios';

const dense = vi.hoisted(() => ({ largest: Infinity }));
vi.mock('../../src-core/linear/size', () => ({ isLarge: (size) => size > dense.largest }));

function bothWays(scenario) {
  return [2, Infinity].map((largest) => {
    dense.largest = largest;
    return solve(scenario);
  });
}

/** A strictly convex objective over a monotone complementarity problem, and constraints that may contradict it. */
function randomProgram(seed) {
  const random = uniformStream(seed);
  const number = () => (4 * random() - 2).toFixed(2);
  const [xs, ys] = ['x', 'y'].map((letter) => indices(5).map((k) => letter + k));
  const mixOf = (names) => names.map((name) => `${number()}*${name}`).join(' + ');
  return program(
    Object.fromEntries([...xs.map((name) => [name, { min: -1, max: 1 }]), ...ys.map((name) => [name, {}])]),
    [...xs, ...ys].map((name) => `(${name} - ${number()})^2`).join(' + '),
    Object.fromEntries(ys.map((y) => [y, `2*${y} + 0.3*(${ys.join(' + ')}) + ${mixOf(xs)} + ${number()}`])),
    { constraints: [`${mixOf([...xs, ...ys])} = ${number()}`, `${mixOf(xs)} >= ${seed % 8}`], solver: { effort: 10 } },
  );
}

describe('sparse and dense algebra', () => {
  it('prove the same optimum, or that there is none', () => {
    const statuses = indices(16).map((seed) => {
      const [sparse, reference] = bothWays(randomProgram(seed));
      expect([sparse.status, sparse.optimum], `seed ${seed}`).toEqual([reference.status, reference.optimum]);
      if (reference.status !== 'solved') return reference.status;
      expectNear(outputs(sparse), outputs(reference), 1e-9);
      for (const key of ['stationarity', 'licq', 'secondOrder', 'active'])
        expect(sparse.certificate[key], key).toEqual(reference.certificate[key]);
      expectNear(...[sparse, reference].map(({ certificate }) => Object.values(certificate.multipliers.delta)), 1e-7);
      return reference.optimum;
    });
    expect(new Set(statuses)).toEqual(new Set(['global', 'infeasible']));
  });

  it.each([true, false])('give a leader in a network the same profit (concave: %s)', (isConcave) => {
    const network = spatialNetwork({ markets: 5, followers: 6, reach: 3 });
    const [sparse, reference] = bothWays(networkProgram(network, { isConcave }));
    expect([sparse.status, reference.status]).toEqual(['solved', 'solved']);
    expectNear(sparse.objective, reference.objective);
  });
});
