import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { latex } from '../../src-core/formula/latex';
import { parseFormula } from '../../src-core/formula/parse';
import { readableFormula } from '../../src-core/formula/readable';
import { runJob } from '../../src-core/jobs/jobs';
import { toSvg } from '../../src-core/report/formats/svg';
import { formatNumber } from '../../src-core/report/number-format';
import { decimalMark, withDecimalMark } from '../../src-core/support/notation';
import { inSentence } from '../../src-core/support/numerals';
import { example, follower, leader, linear, listed, market, rising, runs } from '../support/scenarios';
import { needing, NO_POPPLER, pdfText, scratchFile } from '../support/tools';
import { block, blocksOf, report, shown } from './reading';

const read = (text) => Number(text.replaceAll(',', '').replace('−', '-'));

describe('a figure in a sentence', () => {
  it.each([
    [1941.81, '1,942', '1\u00a0942'],
    [82534.6, '82,530', '82\u00a0530'],
    [-1234567, '−1,235,000', '−1\u00a0235\u00a0000'],
    [999.96, '1,000', '1\u00a0000'],
    [36.56249999999999, '36.56', '36,56'],
    [0.00123456, '0.001235', '0,001235'],
    [1.23456e-7, '1.235e-7', '1,235e-7'],
    [-0, '0', '0'],
  ])('%d reads %s', async (value, point, comma) => {
    expect(inSentence(value)).toBe(point);
    expect(await withDecimalMark('comma', () => inSentence(value))).toBe(comma);
  });

  it('loses the digits that its error leaves open', () =>
    expect([inSentence(7626.75, 30), inSentence(7626.75, 0.001)]).toEqual(['7,630', '7,627']));

  it('keeps the order of two that are set against each other', () => {
    const close = fc.tuple(fc.integer({ min: 1, max: 1e7 }), fc.integer({ min: -6, max: 3 }), fc.nat(7));
    fc.assert(
      fc.property(close, ([digits, power, gap]) => {
        const low = digits * 10 ** power;
        const high = low * (1 + 10 ** -gap);
        const [from, to] = [low, high].map((value) => read(inSentence(value, undefined, [low, high])));
        expect(from).toBeLessThan(to);
        expect(Math.abs(from / low - 1)).toBeLessThanOrEqual(5.0001e-4);
      }),
      runs(500),
    );
  });

  it('tells a slight effect of the shocks from none', () => {
    // The firm makes 45 at the mean. It is full, at 50, only in the good state, where it would make 50.004.
    const built = report(
      market(linear('100 + w', 1), [follower('A', 10, { capacity: 50 })], {
        shocks: [listed('w', -10.008, 10.008)],
        timing: 'followers-observe',
      }),
    );
    expect(block(built, 'uncertainty').items[0]).toContain(
      'price from 55 to 55.002, and lower expected output from 45 to 44.998',
    );
  });

  it('does not call nearly all of a market all of it', () =>
    expect([0.9997, 1, 0.9994].map((share) => formatNumber(share, 'percent'))).toEqual(['>99.9%', '100.0%', '99.9%']));

  it('leads the power example', () =>
    expect(report(example('power')).headline).toMatch(/\b\d,\d{3} MWh.* \d\d,\d\d0 €/));
});

describe('a decimal comma', () => {
  const scenario = market(
    linear('10000.5 + 0.5*w', 1.5),
    [leader('Unit 1.5', rising(10.25, 0.5)), follower('Lot 2,500.75', 'max(20.5*q, 0.5*q^2)')],
    { title: 'Version 2.5', notes: 'About 1,000.5 t.', parameters: { rate: 0.25 }, shocks: [listed('w', -1, 2)] },
  );
  const withoutNames = (text) =>
    text.replace(/Unit 1\.5|Lot 2,500\.75|Version 2\.5|About 1,000\.5|Firstmover [\d.]+/g, '');
  const quiet = { onProgress: () => undefined, onPreview: () => undefined, onPartial: () => undefined };

  it("is in every sentence, table and chart, and never in the user's own words", () =>
    withDecimalMark('comma', () => {
      const built = report(scenario);
      const texts = blocksOf(built).flatMap((one) => [
        one.note ?? '',
        ...(one.items ?? []),
        ...(one.rows ?? []).flat().map(({ text }) => text),
        ...(one.figures ?? []).map(({ cell }) => cell.text),
        ...(one.series ? toSvg(one, { width: 400, height: 300, font: 'Arial' }).match(/(?<=>)[^<]+/g) : []),
      ]);
      expect([built.headline, ...texts].filter((text) => /\d\.\d/.test(withoutNames(text)))).toEqual([]);
      expect(built.headline).toMatch(/^Unit 1\.5 produces \d\u00a0\d{3}, \d\d,\d% of/);
      expect(block(built, 'notes').items).toEqual(['About 1,000.5 t.']);
      expect(shown(built, 'firm-inputs', 'cost')[1]).toBe('max(20,5*q; 0,5*q^2)');
      expect(latex(parseFormula('max(0.5, x)^1.5'))).toContain('0{,}5; x');
    }));

  needing(NO_POPPLER)('reaches a PDF through its job, and ends with the job', async () => {
    const input = { scenario, options: { format: 'pdf' } };
    const { value } = await runJob({ name: 'export', input, decimalMark: 'comma' }, quiet);
    const text = pdfText(scratchFile('comma.pdf', value));
    expect(text).toMatch(/Unit 1\.5 produces \d\s\d{3}, \d\d,\d% of/);
    expect(decimalMark()).toBe('point');
  });
});

describe('a formula for a reader', () => {
  it.each([
    ['100 - 1*Q', '100 - Q', '100 - Q'],
    ['0 - (-3)*Q', '3*Q', '3\\,Q'],
    ['a + -3', 'a - 3', 'a - 3'],
    ['0*q + 1*q^2/2', 'q^2/2', '\\frac{{q}^{2}}{2}'],
    ['0*q', '0', '0'],
    ['(5/Q)^(1/1)', '5/Q', '\\frac{5}{Q}'],
    ['1*exp(-1*Q)', 'exp(-Q)', '\\exp\\left( - Q\\right)'],
    ['1/Q^1 + 0', '1/Q', '\\frac{1}{Q}'],
    ['a - 1*(b - c)', 'a - (b - c)', 'a - \\left(b - c\\right)'],
    ['(-1*x)^2', '(-x)^2', '{\\left( - x\\right)}^{2}'],
    ['0/0', '0/0', '\\frac{0}{0}'],
  ])('%s reads %s', (given, text, tex) =>
    expect([readableFormula(given), latex(parseFormula(given))]).toEqual([text, tex]),
  );

  it('stays as written if it is tidy, or no formula', () => {
    for (const text of ['1e6 -2.50*Q', '1*(Q', 'x**2 ≤ 4']) expect(readableFormula(text)).toBe(text);
    expect(readableFormula('1*x + 0 <= 1*y')).toBe('x <= y');
  });

  it('is the same function', () => {
    const { formula } = fc.letrec((tie) => ({
      formula: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom('0', '1', '1', '2', '-1', '-3', 'x', 'y'),
        fc
          .tuple(tie('formula'), fc.constantFrom(...'+-*/'), tie('formula'))
          .map(([a, sign, b]) => `(${a})${sign}(${b})`),
        fc.tuple(tie('formula'), fc.constantFrom(1, 2, -1)).map(([base, power]) => `(${base})^${power}`),
        tie('formula').map((inner) => `-(${inner})`),
      ),
    }));
    const valueOf = (node) => {
      if (node.type === 'sum')
        return node.terms.reduce((all, term, k) => all + (node.negated[k] ? -1 : 1) * valueOf(term), 0);
      if (node.type === 'product')
        return node.factors.reduce((all, part, k) => all * valueOf(part) ** (node.inverted[k] ? -1 : 1), 1);
      return node.type === 'power'
        ? valueOf(node.base) ** valueOf(node.exponent)
        : (node.value ?? { x: 1.75, y: -0.625 }[node.name]);
    };
    fc.assert(
      fc.property(formula, (text) => {
        const [was, tidied] = [valueOf(parseFormula(text)), readableFormula(text)];
        fc.pre(Math.abs(was) < 1e9);
        expect(valueOf(parseFormula(tidied))).toBeCloseTo(was, 6);
        expect(latex(parseFormula(text))).not.toMatch(/[+-] +[+-]|\^\{1\}|[+-] 0\b|\b1\\,/);
      }),
      runs(500),
    );
  });

  it('is tidy in the assumptions, and as stated in files', () => {
    const built = report(market(linear(100, 1), [follower('A', rising(0, 1))]));
    expect(block(built, 'model').figures[0].cell).toEqual({ value: '100 - 1*Q', text: '100 - Q' });
    expect(shown(built, 'firm-inputs', 'cost')).toEqual(['q^2/2']);
  });
});
