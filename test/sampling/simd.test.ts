import fc from 'fast-check';
import { expect, it } from 'vitest';
import { normalQuantile } from '../../src-core/sampling/normal';
import { columns, DRAW_COLUMNS } from '../../src-core/simd/columns';
import { runs } from '../support/scenarios';

const [SOURCE, TARGET] = DRAW_COLUMNS;
const simd = columns();
const SPECIAL = [
  0,
  -0,
  1,
  -1,
  NaN,
  Infinity,
  -Infinity,
  Number.MIN_VALUE,
  Number.MAX_VALUE,
  2 ** -1022,
  709.7,
  709.8,
  -708.5,
  -745,
  -746,
];
const lists = (item) => fc.array(item, { minLength: 1, maxLength: 70 });
const evenly = (min, max) => fc.integer().map((k) => min + (max - min) * (k / 2 ** 32 + 0.5));

function expectAgreement(values, vector, scalar, tolerance) {
  simd.memory.set(values, SOURCE);
  vector(values.length);
  values.forEach((value, k) => {
    const [got, wanted] = [simd.memory[TARGET + k], scalar(value)];
    if (Number.isFinite(wanted))
      expect(Math.abs(got - wanted), `at ${value}`).toBeLessThanOrEqual(
        tolerance * Math.abs(wanted) + Number.MIN_VALUE,
      );
    else expect(got, `at ${value}`).toBe(wanted);
  });
}

it('matches the scalar exp to a few units in the last place', () => {
  const check = (values) =>
    expectAgreement(values, (count) => simd.apply('exp', TARGET, SOURCE, count), Math.exp, 1e-15);
  check(SPECIAL);
  fc.assert(fc.property(lists(fc.oneof(evenly(-2, 2), evenly(-700, 700))), check), runs(200));
});

it('matches the scalar log', () => {
  const check = (values) => expectAgreement(values, (count) => simd.log(TARGET, SOURCE, count), Math.log, 1e-15);
  check(SPECIAL);
  fc.assert(fc.property(lists(fc.oneof(evenly(0.5, 2), fc.double())), check), runs(200));
});

it('matches the scalar normal quantile, in the tails too', () => {
  const check = (values) =>
    expectAgreement(
      values,
      (count) => simd.normalQuantile(TARGET, SOURCE, count, normalQuantile),
      normalQuantile,
      3e-15,
    );
  check([0.5, 0.075, 0.925, 2 ** -33, 1 - 2 ** -33, Number.EPSILON, 1 - Number.EPSILON]);
  fc.assert(fc.property(lists(fc.oneof(evenly(0.001, 0.999), evenly(-30, -1).map(Math.exp))), check), runs(200));
});

it('sums a column of any length, whatever lies beyond it', () => {
  for (let count = 1; count < 20; count++) {
    simd.memory
      .fill(NaN, SOURCE, TARGET + 32)
      .fill(2, SOURCE, SOURCE + count)
      .fill(3, TARGET, TARGET + count);
    expect([simd.sum(SOURCE, count, TARGET), simd.sum(SOURCE, count)]).toEqual([6 * count, 2 * count]);
  }
});
