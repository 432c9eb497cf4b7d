import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Differentiator } from '../../src-core/formula/differentiate';
import { Evaluator } from '../../src-core/formula/evaluate';
import { Graph } from '../../src-core/formula/graph';
import { latex } from '../../src-core/formula/latex';
import { lower } from '../../src-core/formula/lower';
import { parseComparison, parseFormula } from '../../src-core/formula/parse';
import { printFormula } from '../../src-core/formula/print';
import { needsPasses, Separator } from '../../src-core/formula/separate';
import { FormulaError } from '../../src-core/formula/syntax';
import { Tape } from '../../src-core/formula/tape';
import { storedSample } from '../../src-core/sampling/sample';
import { expectNear, runs } from '../support/scenarios';

function read(text, graph = new Graph()) {
  return lower(graph, parseFormula(text), ({ name }) =>
    name === 'w' ? graph.shock(0) : graph.variable(name === 'x' ? 0 : 1),
  );
}
const valueOf = (expr, variables = [], shocks = []) => new Tape([expr]).run(variables, shocks)[0];

function faultIn(text, parse = parseFormula) {
  try {
    parse(text);
  } catch (error) {
    return error;
  }
  return undefined;
}

/** Smooth formulas that are defined everywhere. */
const formulas = (names) =>
  fc.letrec((tie) => ({
    any: fc.oneof({ maxDepth: 4 }, fc.constantFrom(...names, '2', '0.5'), tie('binary'), tie('binary'), tie('unary')),
    binary: fc
      .tuple(
        tie('any'),
        tie('any'),
        fc.constantFrom('(a + b)', '(a - b)', 'a*b', 'a/(2 + (b)^2)', '(2 + sin(a))^cos(b)'),
      )
      .map(([a, b, form]) => form.replace(/\b[ab]\b/g, (slot) => (slot === 'a' ? a : b))),
    unary: fc
      .tuple(tie('any'), fc.constantFrom('exp(sin(a))', 'log(1 + (a)^2)', 'sqrt(1 + (a)^2)', '(-a)', '(a)^2', '(a)^3'))
      .map(([a, form]) => form.replace(/\ba\b/, a)),
  })).any;
const coordinate = fc.integer({ min: -100, max: 100 }).map((k) => k / 100);

describe('reading formulas', () => {
  it.each([
    ['-2^2', -4],
    ['2^3^2', 512],
    ['2**-1', 0.5],
    ['8/4/2', 1],
    ['1 - 2 - 3', -4],
    ['2*-3', -6],
    ['min(3, 1, 2) + max(1, 5) + abs(-2)', 8],
    ['ln(exp(2)) + sqrt(9)', 5],
    ['1.5e2 + .5', 150.5],
    ['6 × 2 − 1', 11],
  ])('%s is %d', (text, value) => expectNear(valueOf(read(text)), value, 1e-15));

  it.each([
    ['2 x', 2, /operator is missing/],
    ['(1 + 2', 0, /never closed/],
    ['1 + 2)', 5, /never opened/],
    ['1 +', 3, /ends/],
    ['1,5', 1, /decimals with a point/],
    ['sqr(2)', 0, /Did you mean "sqrt"/],
    ['max(1)', 0, /two or more/],
    ['a.b', 1, /cannot be used/],
    ['1e999', 0, /too large/],
    [`${'('.repeat(5000)}1`, 200, /limit of 200 levels/],
  ])('marks the fault in formula %#', (text, start, message) => {
    expect(faultIn(text)).toMatchObject({ span: { start }, message: expect.stringMatching(message) });
  });

  it('wants exactly one relation in a constraint', () => {
    expect(parseComparison('x ≥ 1').relation).toBe('>=');
    expect(faultIn('x + 1', parseComparison).message).toMatch(/needs one of/);
    expect(faultIn('0 <= x <= 1', parseComparison).message).toMatch(/only once/);
  });

  it('takes a sum or a product of 100,000 terms', () => {
    expect(valueOf(read(Array(100_000).fill('x*y').join('+')), [2, 3])).toBe(600_000);
    const graph = new Graph();
    expect(valueOf(new Differentiator(graph).derivative(read(Array(100_000).fill('x').join('*'), graph), 0), [1])).toBe(
      100_000,
    );
  });

  it('gives any text a value or a marked error', () => {
    const pieces = fc.constantFrom(
      ...'x y 1 0 2.5 e + - * / ^ ** ( ) , exp( max( . = < " \\ ω 𝑥 \0 1e'.split(' '),
      ' ',
    );
    fc.assert(
      fc.property(
        fc.oneof(
          fc.array(pieces, { maxLength: 12 }).map((parts) => parts.join('')),
          fc.string({ unit: 'binary' }),
        ),
        (text) => {
          const fault = faultIn(text);
          if (!fault) {
            expect(valueOf(read(text), [1, 2])).toBeTypeOf('number');
            return;
          }
          expect(fault).toBeInstanceOf(FormulaError);
          expect(fault.span.end).toBeLessThanOrEqual(text.length);
        },
      ),
      runs(3000),
    );
  });

  it('typesets from the tree', () => {
    expect(latex(parseFormula('-(a + b)/2*x1^2'))).toBe(' - \\frac{\\left(a + b\\right)\\,{x_{1}}^{2}}{2}');
    expect(latex(parseFormula('alpha - -2'))).toBe('{\\alpha} + 2');
    expect(latex(parseFormula('2*spread*cycle^2 + b*Q'))).toBe(
      String.raw`2\,\textit{spread} \cdot {\textit{cycle}}^{2} + b\,Q`,
    );
  });
});

describe('derivatives', () => {
  it('agree with central differences, to second order', () => {
    fc.assert(
      fc.property(formulas(['x', 'y']), coordinate, coordinate, (text, x, y) => {
        const graph = new Graph();
        const differentiator = new Differentiator(graph);
        const value = read(text, graph);
        for (const expr of [value, differentiator.derivative(value, 1)]) {
          const at = (shift) => valueOf(expr, [x + shift, y]);
          const h = 1e-5;
          const difference = (8 * (at(h) - at(-h)) - at(2 * h) + at(-2 * h)) / (12 * h);
          const exact = valueOf(differentiator.derivative(expr, 0), [x, y]);
          expect(Math.abs(exact - difference)).toBeLessThan(1e-6 * (1 + Math.abs(exact) + Math.abs(at(0))));
        }
      }),
      runs(300),
    );
  });

  it('print as text that reads back to the same function', () => {
    fc.assert(
      fc.property(formulas(['x', 'y']), coordinate, coordinate, (text, x, y) => {
        const graph = new Graph();
        const slope = new Differentiator(graph).derivative(read(text, graph), 0);
        const wanted = valueOf(slope, [x, y]);
        expect(Math.abs(valueOf(read(printFormula(slope, ['x', 'y'])), [x, y]) - wanted)).toBeLessThan(
          1e-9 * (1 + Math.abs(wanted)),
        );
      }),
      runs(200),
    );
  });
});

describe('averaging once', () => {
  const [points, weights] = [
    [-0.7, 0.1, 0.9],
    [0.2, 0.5, 0.3],
  ];
  const sample = storedSample([new Float64Array(points)], new Float64Array(weights));

  it('gives the plain weighted average, whatever splits', () => {
    fc.assert(
      fc.property(formulas(['x', 'y', 'w']), coordinate, coordinate, (text, x, y) => {
        const graph = new Graph();
        const expr = read(text, graph);
        const wanted = points.reduce((total, w, k) => total + weights[k] * valueOf(expr, [x, y], [w]), 0);
        const [got] = new Evaluator([new Separator(graph, [0.18]).expectation(expr)]).on(sample)([x, y]);
        expect(Math.abs(got - wanted)).toBeLessThan(1e-8 * (1 + Math.abs(wanted)));
      }),
      runs(300),
    );
  });

  it.each([
    ['(0.003 + 0.002*w)*(x + 2*y) - 11.4', false],
    ['(x - exp(w))^2*y', false],
    ['x^w', true],
  ])('knows whether %s needs a pass for each evaluation', (text, expected) => {
    const graph = new Graph();
    expect(needsPasses([new Separator(graph, [0]).expectation(read(text, graph))])).toBe(expected);
  });

  it('keeps a small variance beside a huge mean', () => {
    const graph = new Graph();
    const far = storedSample([new Float64Array([1e9 - 1, 1e9 + 1])], new Float64Array([0.5, 0.5]));
    expect(new Evaluator([new Separator(graph, [1e9]).expectation(read('(x - w)^2', graph))]).on(far)([1e9])[0]).toBe(
      1,
    );
  });
});

it('evaluates along one variable as it does afresh', () => {
  const graph = new Graph();
  const [x, y, w] = [graph.variable(0), graph.variable(1), graph.shock(0)];
  const rising = graph.apply('exp', x);
  const mean = graph.mean(graph.max(graph.linear([x, w, y], [1, -1, 2]), graph.zero));
  const outputs = [rising, graph.multiply(rising, y), graph.multiply(graph.mean(w), y), mean];
  const sample = storedSample([Float64Array.of(1, 2, 4, 8, 16)], new Float64Array(5).fill(0.2));
  const evaluator = new Evaluator(outputs);
  for (const variable of [0, 1]) {
    const along = evaluator.along(sample, [1, 2], variable);
    for (const [a, b] of [0, 3].map((value) => [1, 2].with(variable, value))) {
      const excesses = [1, 2, 4, 8, 16].reduce((total, shock) => total + Math.max(0, a - shock + 2 * b), 0);
      expectNear([...along([a, b])], [Math.exp(a), Math.exp(a) * b, 6.2 * b, excesses / 5], 1e-12);
    }
  }
});
