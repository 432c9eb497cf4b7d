import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseFormula } from '../../src-core/formula/parse';
import { stated } from '../../src-core/report/blocks';
import { formatNumber, formatTick } from '../../src-core/report/number-format';
import { Resolver } from '../../src-core/scenario/resolver';
import { brief } from '../../src-core/support/numbers';
import { inSentence } from '../../src-core/support/numerals';
import { decimalMarkOf } from '../../src-core/support/region';
import { readingsOf } from '../../src-core/tables/numbers';
import { formulaFromText } from '../../src-core/tables/typed-formulas';
import {
  cellReader,
  editableText,
  entryFromText,
  listFromText,
  placeOfField,
  saysEmpty,
  textFromEntry,
  thousandsNote,
} from '../../src-core/tables/typing';
import { MARKS, under } from '../support/marks';
import { runs } from '../support/scenarios';

const underBoth = (step) => MARKS.map((mark) => under(mark, step));
/** An entry's value, or why it is refused. */
function checked(entry) {
  const resolver = new Resolver({ parameters: { Q: 40, w: 0.7, w1: -1.3 } });
  const value = resolver.number(entry, []);
  try {
    resolver.finish();
    return value + 0;
  } catch (error) {
    return error.problems[0].message;
  }
}

describe('a typed number', () => {
  it.each([
    ['1,800', 1800, 1.8],
    ['9,5', 9.5, 9.5],
    ['9.5', 9.5, 9.5],
    ['1.800,5', 1800.5, 1800.5],
    ['20%', 0.2, 0.2],
    ['€ 3', 3, 3],
    ['3 EUR', 3, 3],
    ['12,- €', 12, 12],
    ['Fr. 1’200.–', 1200, 1200],
    ['-1.500,--', -1500, -1500],
    ['1e-3', 0.001, 0.001],
    ['(3)', '(3)', '(3)'],
    ['1-', '1-', '1-'],
    ['EUR5', 'EUR5', 'EUR5'],
    ['2*w', '2*w', '2*w'],
  ])('%s', (text, english, german) =>
    expect(['en-US', 'de_DE.UTF-8'].map((locale) => under(decimalMarkOf(locale), () => entryFromText(text)))).toEqual([
      english,
      german,
    ]),
  );

  it('is negative in a table if a minus follows its digits', () =>
    expect(['12,50-', '12-'].map((cell) => readingsOf(cell).comma)).toEqual([-12.5, -12]));

  const swept = { sweeps: [{ vary: ['routes.A>B.tariff', 'tax.adValorem', 'tariff'].map((input) => ({ input })) }] };
  it.each([
    [['tax', 'perUnit'], false],
    [['routes', 0, 'tariff'], false],
    [['firms', 0, 'cost', 'marginal'], false],
    [['comparisons', 0, 'capacityCosts', 'North'], false],
    [['sweeps', 0, 'vary', 0, 'to'], false],
    [['sweeps', 0, 'vary', 1, 'to'], true],
    [['sweeps', 0, 'vary', 2, 'to'], true],
    [['tax', 'adValorem'], true],
    [['firms', 0, 'risk', 'tail'], true],
    [['parameters', 'cost'], true],
  ])('at %j may be a percentage: %s', (path, may) =>
    expect(checked(entryFromText('25%', placeOfField(swept, path)))).toEqual(
      may ? 0.25 : expect.stringMatching(/^A percentage cannot stand here/),
    ),
  );

  it("may be the field's own word for nothing", () => {
    const limits = ['none', ' None', 'unlimited', '∞', '-inf', 'nones', '0'];
    expect(limits.map((text) => saysEmpty(text, 'none'))).toEqual([true, true, true, true, true, false, false]);
    expect([saysEmpty('automatic', 'automatic'), saysEmpty('none', '0')]).toEqual([true, true]);
    expect([saysEmpty('none', 'as now'), saysEmpty('inf', '0'), saysEmpty('1', '1')]).toEqual([false, false, false]);
  });

  it('has a remark where only the setting makes it thousands', () => {
    const noteOn = (text) => under('comma', () => thousandsNote([text], listFromText(text)));
    expect(['1.438', '100*w/1.438'].map(noteOn)).toEqual(
      Array(2).fill('"1.438" is read as 1438, since the decimal mark is a comma.'),
    );
    expect(['1,438', '1.438; 2,5', '1.438; 2.5', '1438'].filter(noteOn)).toEqual([]);
  });
});

describe('a typed formula', () => {
  const DOUBT = expect.stringMatching(/^A comma here could be part of a number/);

  it.each([
    ['min(100 - Q, 30,5)', DOUBT, 30.5],
    ['min(100 - Q; 30,5)', 30.5, 30.5],
    ['min(100 - Q, 30.5)', 30.5, 30.5],
    ['min(Q,30,5)', 5, DOUBT],
    ['min(Q,1,500)', DOUBT, DOUBT],
    ['min(Q, 1,000)', DOUBT, 1],
    ['min(3,2,1)', 1, DOUBT],
    ['max(0,100 - Q)', 60, expect.stringContaining('with ";" between them')],
    ['max(w1,5)', 5, 5],
    ['max(1e-5,3)', 3, 3],
    ['1,200 + Q', 1240, 41.2],
    ['1.200 + Q', 41.2, 1240],
    ['1.200 + 0.5*Q', 21.2, 21.2],
    ['12,375 + 0.5*Q', 12395, 32.375],
    ['2,5e-1*Q', 10, 10],
    ['Q +- 1', ...Array(2).fill(expect.stringMatching(/^"±" cannot be used/))],
    ['Q + -1', 39, 39],
  ])('%s', (text, point, comma) => expect(underBoth(() => checked(entryFromText(text)))).toEqual([point, comma]));

  it('shows as it was typed while it is refused', () => {
    for (const text of ['min(Q,1,500)', 'min(Q,0.5,1,500)', '1,2,3', '12,5% of Q'])
      expect(under('comma', () => editableText(entryFromText(text)))).toBe(text);
  });

  it('keeps its first term when the second is deleted', () =>
    under('comma', () => {
      const shown = editableText('12.375 + 2*w');
      expect([shown, entryFromText(shown.slice(0, -6))]).toEqual(['12,375 + 2*w', 12.375]);
    }));

  it('may be a constraint', () =>
    expect(under('comma', () => formulaFromText('max(x; 0,50) <= 1.000,5'))).toBe('max(x, 0.50) <= 1000.5'));
});

describe('a list', () => {
  it.each([
    ['1, 2.5,', 'point', [1, 2.5]],
    ['1,2,3', 'point', [1, 2, 3]],
    ['100,200,300', 'point', [100, 200, 300]],
    ['1,500; 2,500', 'point', [1500, 2500]],
    ['950 1,050 1,100', 'point', [950, 1050, 1100]],
    ['950, 1,050', 'point', [950, 1050]],
    ['1 000, 2 500', 'point', [1000, 2500]],
    ['1,050', 'point', [1050]],
    ['950,1,050', 'point', ['950,1,050']],
    ['min(a, b), 3', 'point', ['min(a, b)', 3]],
    ['0,25 0,75', 'comma', [0.25, 0.75]],
    ['1.125; 2.5', 'comma', [1.125, 2.5]],
    ['1,125; 2.5', 'comma', [1.125, 2.5]],
    ['1/3; min(a; 0,5)', 'comma', ['1/3', 'min(a, 0.5)']],
  ])('%j with a %s', (text, mark, entries) => expect(under(mark, () => listFromText(text))).toEqual(entries));
});

it.each([
  [
    ['950', '1,050', '1,100'],
    [950, 1050, 1100],
    [950, 1.05, 1.1],
  ],
  [
    ['1,125', '2.5'],
    [1125, 2.5],
    [1125, 2.5],
  ],
  [
    ['(3)', '12,- €', '0,5*w'],
    [-3, 12, '0.5*w'],
    [-3, 12, '0.5*w'],
  ],
])('reads the pasted cells %j', (cells, point, comma) =>
  expect(underBoth(() => cells.map((cell) => cellReader(cells)(cell)))).toEqual([point, comma]),
);

describe.each(MARKS)('whatever is written with a decimal %s reads back', (mark) => {
  const holds = (arbitrary, test) =>
    under(mark, () =>
      fc.assert(
        fc.property(arbitrary, (value) => void test(value)),
        runs(1000),
      ),
    );
  // Three decimals look like thousands.
  const size = fc.oneof(
    fc.nat(2000),
    fc.nat(1e6).map((digits) => digits / 1000),
    fc.double({ min: 0, max: 1e9, noNaN: true }),
    fc.nat(1e9).map((digits) => digits / 7),
  );
  const number = fc
    .oneof(
      size,
      size.map((value) => -value),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
    )
    .map((value) => value + 0);
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(size.map(String), fc.constantFrom('Q', 'w', 'w1', '.125', '5.', '1.e3', '1.500e-2', '050')),
      fc
        .tuple(tie('formula'), fc.constantFrom(...'+-*/', ' + ', ' -', '+-'), tie('formula'))
        .map((parts) => parts.join('')),
      fc
        .tuple(
          fc.constantFrom('min', 'max '),
          fc.array(tie('formula'), { minLength: 2, maxLength: 4 }),
          fc.constantFrom(',', ', '),
        )
        .map(([name, values, comma]) => `${name}(${values.join(comma)})`),
      fc.tuple(fc.constantFrom('abs', '', '-'), tie('formula')).map(([name, inner]) => `${name}(${inner})`),
    ),
  }));
  const meaningOf = (entry) =>
    JSON.stringify(parseFormula(String(entry)), (key, part) => (key === 'start' || key === 'end' ? 0 : part));

  it('a number, typed or pasted', () =>
    holds(number, (value) => {
      const text = editableText(value);
      expect([entryFromText(text), cellReader([text])(text)]).toEqual([value, value]);
    }));

  it('a formula', () =>
    holds(formula, (text) => expect(meaningOf(entryFromText(editableText(text)))).toBe(meaningOf(text))));

  it('a list, typed or pasted as a column', () =>
    holds(fc.array(fc.oneof(number, formula), { maxLength: 4 }), (entries) => {
      expect(listFromText(editableText(entries)).map(meaningOf)).toEqual(entries.map(meaningOf));
      // In a cell, brackets round a number are a minus.
      const kept = entries.filter((entry) => !/^-?\([^(]*\)$/.test(entry));
      const cells = kept.map(editableText);
      const read = cellReader(cells);
      expect(cells.map((cell) => meaningOf(read(cell)))).toEqual(kept.map(meaningOf));
    }));

  it('a figure of a report or a message, to the digits shown', () =>
    holds(
      number.filter((value) => Math.abs(value) < 1e300 && Math.abs(value) > 1e-300),
      (value) => {
        for (const write of [formatNumber, inSentence, brief, formatTick, stated, textFromEntry])
          expect(Math.abs(entryFromText(write(value)) / value - 1), write(value)).toBeLessThan(5.001e-4);
      },
    ));

  it('a share', () =>
    holds(fc.integer({ min: 1, max: 999 }), (thousandths) =>
      expect(entryFromText(formatNumber(thousandths / 1000, 'percent'))).toBe(thousandths / 1000),
    ));

  it('a formula of a report', () =>
    holds(
      formula.filter((text) => !/[\d.]{12}|\//.test(text)),
      (text) => {
        const [value, read] = [checked(text), checked(entryFromText(stated(text)))];
        expect(Math.abs(read - value), stated(text)).toBeLessThanOrEqual(1e-9 * Math.max(1e6, Math.abs(value)));
      },
    ));
});

it('cuts a computed number short for the reader, and no typed one', () =>
  expect(
    [0.1 + 0.2, 1234567.8901, 123456789.123456, 12345678901234, '83.333333333333 + 1.2345678901234e-7*u1'].map(
      textFromEntry,
    ),
  ).toEqual(['0.3', '1234567.8901', '123456789', '12345700000000', '83.3333 + 1.23457e-7*u1']));
