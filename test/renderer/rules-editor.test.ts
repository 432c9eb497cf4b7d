import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { keysIn } from '../../src-core/game/language/keys';
import { parseRules } from '../../src-core/game/language/parse';
import { wordsOf } from '../../src-core/game/language/words';
import { completionsAt } from '../../src-core/scenario/complete-rules';
import { differences } from '../../src-renderer/editors/rules/differences';
import { laidOut } from '../../src-renderer/editors/rules/layout';
import { doubtfulNumbers } from '../../src-renderer/editors/rules/notation';
import { uniform } from '../support/scenarios';

const GAME = {
  parameters: { a: 1 },
  shocks: [uniform('w')],
  tables: { firms: [{ name: 'A', node: 'N', 'unit cost': 1 }], nodes: [{ load: 1 }] },
};
const ABOVE = 'let price = 1\nplayer Firm[f in firms]\n  choose q[f]\n  subject to cap[f]: q[f] <= 1\n';

/** What is offered at the "|". */
function offered(line) {
  const text = ABOVE + line;
  return completionsAt(GAME, text.replace('|', ''), text.indexOf('|')).options.map(({ label }) => label);
}

describe('completion', () => {
  it.each([
    ['maximize f.|', ['name', 'node', '"unit cost"', 'row']],
    ['maximize nodes[f.node].l|', ['load', 'row']],
    ['maximize sum(f.| for f in nodes)', ['load', 'row']],
    ['maximize sum(1 for n in nodes.|', ['load', 'row']],
    ['maximize shadow(|', ['cap']],
    ['let x = f.|', []],
    ['let p|', []],
    ['maximize 1  # p|', []],
    ['maximize q["p|', []],
    ['maximize 1e|', []],
    ['maximize sum(q[f] for p|', []],
    ['maximise|', []],
    ['choose x[f] |', ['start', 'after']],
    ['choose x >= 0, |', ['start', 'after']],
    ['choose x after |', ['shocks', 'w', 'f']],
    ['choose x after w |', ['and']],
    ['choose x after w and |', ['shocks', 'w', 'f']],
    ['choose x after f.|', ['name', 'node', '"unit cost"', 'row']],
  ])('at %s', (line, labels) => expect(offered(line)).toEqual(labels));

  it('offers every kind of name in a formula, and an index only in its scope', () => {
    expect(offered('maximize 2*|')).toEqual(
      expect.arrayContaining(['f', 'firms', 'a', 'price', 'q', 'w', 'sum', 'log', 'cvar']),
    );
    const hasIndex = (line) => offered(line).includes('n');
    expect(['maximize sum(| for n in nodes)', 'maximize sum(1 for n in nodes) + |'].map(hasIndex)).toEqual([
      true,
      false,
    ]);
  });

  it('offers a keyword at the start of a line, unless the statement must run on', () => {
    expect(offered('  s|')).toContain('subject to');
    expect(offered('maximize 1 +\n  s|')).toContain('sum');
  });
});

it('finds the words of any text, in order', () => {
  const piece = fc.constantFrom(...'()[],.:="“#\n$ f1😀', ' in ', ' for ', '..', '\nlet ', '\nchoose ', 'if', 'next');
  const holds = (pieces) => {
    const text = pieces.join('');
    const words = wordsOf(text);
    keysIn(words);
    expect(
      words
        .map(({ start, end }) => text.slice(start, end))
        .join('')
        .replace(/\s/g, ''),
    ).toBe(text.replace(/\s/g, ''));
  };
  fc.assert(fc.property(fc.array(piece, { maxLength: 60, size: 'max' }), holds), { seed: 24, numRuns: 500 });
});

it('lays out each player, then conditions, then definitions', () => {
  const model = ['let a = 1', 'player P', 'maximize (', '# Why', 'equilibrium p: a', 'choose x', 'choose y'];
  expect(laidOut(parseRules(model)).map((one) => [one.statement.line, one.heading ?? one.lead, one.comment])).toEqual([
    [2, '', ''],
    [6, 'chooses', ''],
    [7, ' ', ''],
    [3, '', ''],
    [5, 'Equilibrium conditions', 'Why'],
    [1, 'Definitions', ''],
  ]);
});

it('doubts the numbers that a decimal comma could change', () => {
  const text = 'let x = max(0,5*a, 1, 2) + y[1,2] + 1.200 + 0.125 + 2.5  # 1,5';
  expect(doubtfulNumbers(wordsOf(text)).map(({ start, end }) => text.slice(start, end))).toEqual(['0,5', '1.200']);
});

it('finds the changes between two texts', () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab\n') });
  const apply = (so, { from, to, insert }) => so.slice(0, from) + insert + so.slice(to);
  fc.assert(
    fc.property(text, text, (before, after) => differences(before, after).reduceRight(apply, before) === after),
    { seed: 24 },
  );
  expect(differences('a = x\nb\nx', 'a = yz\nb\nyz').map(({ insert }) => insert)).toEqual(['yz', 'yz']);
});
