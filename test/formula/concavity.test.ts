import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Curvature, isBuiltConcave } from '../../src-core/formula/concavity';
import { Dependence } from '../../src-core/formula/dependence';
import { Graph } from '../../src-core/formula/graph';
import { rangesFrom } from '../../src-core/formula/interval-tape';
import { lower } from '../../src-core/formula/lower';
import { parseFormula } from '../../src-core/formula/parse';
import { Tape } from '../../src-core/formula/tape';
import { uniformStream } from '../../src-core/sampling/random';
import { runs } from '../support/scenarios';

/** x, y and z are the variables in question, and the others are held anywhere in their ranges. */
const RANGES = { x: [0, 4], y: [0, 4], z: [-3, 3], positive: [1, 2], any: [-1, 1], share: [0.2, 0.9] };
const [NAMES, BOX] = [Object.keys(RANGES), Object.values(RANGES)];

function analysed(text) {
  const graph = new Graph();
  const expr = lower(graph, parseFormula(text), ({ name }) => graph.variable(NAMES.indexOf(name)));
  const ranges = rangesFrom(({ op, value }) =>
    op === 'variable' ? { low: BOX[value][0], high: BOX[value][1] } : undefined,
  );
  const curvature = new Curvature(new Dependence([expr], (j) => j < 3), ranges);
  return { expr, curves: ([1, -1] as const).filter((curve) => curvature.has(curve, expr)) };
}

it.each([
  ['exp(any)*x - z', [1, -1]],
  ['(10 - 3*(x + y + any))*(x + y) - positive*z^2', [-1]],
  ['x^2 + y^2 + z^2 - x*y - y*z - x*z', [1]],
  ['x^2 + y^2 + any*x*y', [1]],
  ['1e12*x^2 + 1e-12*y^2 + 1.9*x*y', [1]],
  ['1e12*x^2 + 1e-12*y^2 + 2.1*x*y', []],
  ['x^2 + y^2 + 3*any*x*y', []],
  ['any*x^2', []],
  ['x*y', []],
  ['x^3', [1]],
  ['z^3', []],
  ['positive*log(1 + x*(4 - x)) - y^1.5', [-1]],
  ['positive*x^0.3*y^0.7', [-1]],
  ['x^0.6*y^0.6', []],
  ['x^share + min(z, 3 - abs(y))', [-1]],
  ['x*log(x) + x^2/y + x^-1/y + 2^z', [1]],
  ['1/z', []],
])('finds the curvature of %s', (text, curves) => {
  expect(analysed(text).curves).toEqual(curves);
});

const SHAPES =
  '(A + B);(A - B);(A*B);(A/B);(A^B);(A^2);(A^3);(A^4);(A^-2);(A^1.5);(A^-0.5);(A^0.4*B^0.5);max(A, B);min(A, B);sqrt(A);log(A);exp(A/3);(A*log(A))';
const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...NAMES, 'x', 'z', '(x - 2)', '2'), tie('call'), tie('call')),
  call: fc
    .tuple(fc.constantFrom(...SHAPES.split(';')), tie('formula'), tie('formula'))
    .map(([shape, a, b]) => shape.replace(/[AB]/g, (name) => (name === 'A' ? a : b))),
}));

it('claims a curvature only where every chord bears it out', () => {
  const random = uniformStream(1);
  let curved = 0;
  fc.assert(
    fc.property(formula, (text) => {
      const { expr, curves } = analysed(text);
      if (curves.length !== 1) return;
      curved++;
      const tape = new Tape([expr]);
      for (let k = 0; k < 40; k++) {
        const from = BOX.map(([low, high]) => low + (high - low) * random());
        const to = BOX.map(([low, high], j) => (j < 3 ? low + (high - low) * random() : from[j]));
        const [a, middle, b] = [from, from.map((value, j) => (value + to[j]) / 2), to].map((at) => tape.run(at)[0]);
        const rounding = 1e-9 * (1 + Math.abs(a) + Math.abs(b));
        if (Number.isFinite(a + b) && !(curves[0] * (a + b - 2 * middle) > -rounding)) throw new Error(text);
      }
    }),
    runs(4000),
  );
  expect(curved).toBeGreaterThan(300);
});

it('calls a price concave only if it is defined for every output', () => {
  expect(['min(9 - z, 12 - 2*z)', '9 - z^2', 'sqrt(9 - z)'].map((text) => isBuiltConcave(analysed(text).expr))).toEqual(
    [true, true, false],
  );
});
