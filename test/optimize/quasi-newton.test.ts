import { expect, it } from 'vitest';
import { quasiNewtonSteps } from '../../src-core/optimize/quasi-newton';
import { expectNear } from '../support/scenarios';

/** Each function gives its value and gradient. */
function minimum(functions, start, { isEquality = functions.map(() => false), upper = [Infinity, Infinity] } = {}) {
  const read = (x) => ({
    x,
    values: Float64Array.from(functions, (f) => f(...x)[0]),
    gradients: () => functions.map((f) => Float64Array.from(f(...x).slice(1))),
  });
  const problem = { lower: Float64Array.of(-Infinity, -Infinity), upper: Float64Array.from(upper), isEquality, read };
  let [end, steps] = [start, 0];
  for (const { reading, foreseen } of quasiNewtonSteps(problem, read(Float64Array.from(start)))) {
    end = [...reading.x];
    if (foreseen < 1e-14) break;
    expect(++steps).toBeLessThan(200);
  }
  return end;
}

const valley = (x, y) => {
  const side = y >= x * x ? 1 : -1;
  return [(1 - x) ** 2 + side * (y - x * x), -2 * (1 - x) - 2 * side * x, side];
};

it('follows a curved kink to the minimum', () => expectNear(minimum([valley], [-1, 2]), [1, 1], 1e-4));

it('ends where the kink meets a bound', () =>
  expectNear(minimum([valley], [-1, 0], { upper: [0.5, Infinity] }), [0.5, 0.25], 1e-6));

it.each([true, false])('meets a curved constraint from outside (as an equality: %s)', (isEquality) => {
  const functions = [(x, y) => [-3 * x - 4 * y, -3, -4], (x, y) => [x * x + y * y - 1, 2 * x, 2 * y]];
  expectNear(minimum(functions, [2, -1], { isEquality: [false, isEquality] }), [0.6, 0.8], 1e-6);
});
