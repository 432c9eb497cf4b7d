import katex from 'katex';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Typesetter } from '../../src-core/game/language/latex';
import { parseRules } from '../../src-core/game/language/parse';
import { withDecimalMark } from '../../src-core/support/notation';
import { example } from '../support/scenarios';

const typeset = (line, names = []) => new Typesetter(new Set(names)).statement(parseRules(line).statements[0]);
const rendered = (tex) => katex.renderToString(`\\displaystyle ${tex}`, { throwOnError: true, strict: 'ignore' });
/** What a reader sees, without spaces, sizes and positions. */
const read = (line, names) =>
  rendered(typeset(line, names))
    .replace(/<annotation.*|<mphantom>.*?<\/mphantom>|<[^>]*>/gs, '')
    .replace(/[\s\u2061]/g, '');

it.each([
  ['choose q[f, t in 1..T] <= f.cap, >= 0', '0≤qf,t≤capffort=1,…,T'],
  ['equilibrium p >= 0: s - d', '0≤p⊥s−d≥0'],
  ['equilibrium p <= 9: s - d', 'p≤9⊥s−d≤0'],
  ['choose q >= 0, after shocks', 'q≥0aftertheshocks'],
  ['choose q after v and f.cost', 'qaftervandcostf'],
  ['maximize cvar(x, 0.1)', 'CVaR0.1[x]'],
  ['equilibrium p: s - d', 'p⊥s−d=0'],
  ['subject to c[n in N]: x[n] <= N[n.up].load', 'xn≤loadupnforn∈N(cn)'],
  ['maximize sum(a - b for f in F if f.k != 1 and (a = 1 or b = 1))', '∑f∈Fkf≠1a=1orb=1(a−b)'],
  ['maximize sum(a for f in F)*b + b*sum(a for f in F)', '(∑f∈Fa)b+b∑f∈Fa'],
  ['maximize (0 + sum(a for f in F))*b', '(∑f∈Fa)b'],
  ['maximize sum(1*(a + b) for f in F)^2', '(∑f∈F(a+b))2'],
  ['maximize if(u = "Own", bid, 0)', '{bidifu=“Own”0otherwise'],
  ['maximize if(t = 1, a, if(t = 2, b, c))', '{aift=1;bift=2;cotherwise}'],
])('sets %s as a textbook would', (line, text) => expect(read(line)).toBe(text));

it('sets a fraction too wide for a narrow pane in line, in brackets', () => {
  const wide = 'alongname + anotherlongname + yetanotherone';
  expect(read(`maximize 2 + x/(${wide})`)).toBe(`2+[x/(${wide.replaceAll(' ', '')})]`);
});

it('tells a column from a let of its name', () => {
  expect([[], ['share']].map((names) => typeset('maximize j.share', names).includes('\\overline'))).toEqual([
    false,
    true,
  ]);
});

it('parts keys with semicolons beside a decimal comma', async () => {
  expect(await withDecimalMark('comma', () => read('maximize 0.5*x[1, 5]'))).toBe('0,5x1;5');
});

it.each(['battery', 'export-subsidies', 'grid-bid', 'logit-merger', 'research', 'road-tolls', 'supply-chain'])(
  'sets %s with no fault, and no drawing that needs a style attribute',
  (name) => {
    for (const statement of parseRules(example(name).model).statements)
      expect(rendered(new Typesetter(new Set()).statement(statement))).not.toMatch(/<svg[^>]* style=/);
  },
);

it('keeps texts and columns as text', () => {
  const piece = fc.constantFrom(...'\\{}$&#^_%~-ж日😀', '日\u0308', '\\href{a}', '\\def', 'x');
  const holds = (pieces) => {
    const text = `a${pieces.join('')}z`.normalize();
    const seen = read(`maximize q["${text}"] + f."${text}"`).replaceAll('&amp;', '&');
    expect(seen.normalize()).toBe(`q${text}+${text}f`);
  };
  fc.assert(fc.property(fc.array(piece), holds), { seed: 24, numRuns: 100 });
});
