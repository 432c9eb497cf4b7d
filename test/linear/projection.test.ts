import fc from 'fast-check';
import { expect, it } from 'vitest';
import { project } from '../../src-core/linear/projection';
import { dot } from '../../src-core/support/numbers';
import { runs } from '../support/scenarios';

const vector = (length) => fc.array(fc.integer({ min: -4, max: 4 }), { minLength: length, maxLength: length });

it('gives the nearest point of a polyhedron, or weights that show it to be empty', () => {
  fc.assert(
    fc.property(
      fc.array(vector(4), { minLength: 1, maxLength: 8 }),
      fc.array(vector(3), { minLength: 30, maxLength: 30 }),
      (rows, rivals) => {
        const halfSpaces = rows.map((row) => ({
          normal: { index: Int32Array.of(0, 1, 2), value: Float64Array.from(row.slice(0, 3)) },
          offset: row[3],
        }));
        const excess = (point) => Math.max(...rows.map((row) => dot(point, row) + row[3]));
        const result = project(halfSpaces, 3);
        if (result.status === 'feasible') {
          expect(excess(result.point)).toBeLessThan(1e-10);
          // No feasible point lies on the origin's side of the plane through the nearest one.
          for (const rival of rivals.filter((own) => excess(own) <= 0))
            expect(dot(result.point, rival)).toBeGreaterThan(dot(result.point, result.point) - 1e-9);
          return;
        }
        const combined = [0, 1, 2, 3].map((j) =>
          dot(
            result.weights,
            rows.map((row) => row[j]),
          ),
        );
        expect(Math.min(...result.weights)).toBeGreaterThanOrEqual(0);
        expect(Math.hypot(...combined.slice(0, 3))).toBeLessThan(1e-12);
        expect(combined[3]).toBeGreaterThan(1e-6);
      },
    ),
    runs(300),
  );
});
