import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sorted } from '../../src-core/support/sorted';
import { runs } from './scenarios';

it('sorts as the built-in sort does, with ties, outliers and values that are not finite', () => {
  const item = fc.constantFrom(
    fc.integer({ min: -9, max: 9 }),
    fc.double({ min: 1, max: 1e6, noNaN: true }),
    fc.double(),
  );
  fc.assert(
    fc.property(
      item.chain((one) => fc.array(one, { maxLength: 200, size: 'max' })),
      (list) => {
        const values = Float64Array.from(list, (value) => value + 0);
        expect(sorted(values)).toEqual(values.slice().sort());
      },
    ),
    runs(300),
  );
});
