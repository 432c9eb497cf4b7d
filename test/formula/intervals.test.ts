import fc from 'fast-check';
import { expect, it } from 'vitest';
import { withDerivatives } from '../../src-core/economics/curve-formula';
import { Graph } from '../../src-core/formula/graph';
import { IntervalTape } from '../../src-core/formula/interval-tape';
import { Kernel } from '../../src-core/formula/kernel';
import { lower } from '../../src-core/formula/lower';
import { parseFormula } from '../../src-core/formula/parse';
import { Tape } from '../../src-core/formula/tape';
import { storedSample } from '../../src-core/sampling/sample';
import { expectNear, runs } from '../support/scenarios';

function partsOf(text) {
  const graph = new Graph();
  return withDerivatives(
    graph,
    lower(graph, parseFormula(text), ({ name }) => (name === 'w' ? graph.shock(0) : graph.variable(0))),
  );
}

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof({ maxDepth: 3 }, fc.constantFrom('x', 'x', '(x - 2)', '3', '0.5'), tie('call'), tie('call')),
  call: fc
    .tuple(
      fc.constantFrom(
        '(A + B)',
        '(A - B)',
        '(A*B)',
        '(A/B)',
        '(A^B)',
        '(A^2)',
        '(A^3)',
        'max(A, B)',
        'min(A, B)',
        'sqrt(A)',
        'log(A)',
        'exp(A/9)',
        'sin(A)',
        'cos(A)',
      ),
      tie('formula'),
      tie('formula'),
    )
    .map(([shape, a, b]) => shape.replace(/[AB]/g, (name) => (name === 'A' ? a : b))),
}));

it('encloses the value, slope and curvature at every point, and knows where they may be undefined', () => {
  let informative = 0;
  fc.assert(
    fc.property(formula, fc.integer({ min: 1, max: 500 }), fc.constantFrom(0.01, 0.3, 4), (text, start, width) => {
      const parts = partsOf(text);
      const range = { low: start / 100 + 0.003, high: start / 100 + 0.003 + width };
      const enclosures = new IntervalTape(parts).enclose(range);
      if (enclosures.every(({ low, high }) => Number.isFinite(low + high))) informative++;
      for (let k = 0; k <= 20; k++) {
        new Tape(parts).run([range.low + (k * width) / 20]).forEach((value, part) => {
          const { low, high } = enclosures[part];
          if (!Number.isFinite(low + high)) return;
          const rounding = 1e-9 * (1 + Math.abs(value));
          expect(value, text).toBeGreaterThanOrEqual(low - rounding);
          expect(value, text).toBeLessThanOrEqual(high + rounding);
        });
      }
    }),
    runs(600),
  );
  expect(informative).toBeGreaterThan(300);
});

it.each(['sqrt(max(0, w - x))', 'max(0, w - x)^1.5', 'x*max(w - x, 0)^0.3', 'sqrt(-min(0, x - w))'])(
  'gives %s no slope or curvature on its flat side',
  (text) => {
    const parts = partsOf(text);
    expect([...new Tape(parts).run([7], [5])].map((value) => value + 0)).toEqual([0, 0, 0]);
    const shocks = Float64Array.of(1, 2, 3, 4, 5, 11);
    const average = new Kernel(parts).average(storedSample([shocks], new Float64Array(6).fill(1 / 6)), [7]);
    expectNear(
      [...average],
      [...new Tape(parts).run([7], [11])].map((value) => value / 6),
    );
  },
);
