import { spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { table } from '../../src-core/report/blocks';
import { toLatex } from '../../src-core/report/formats/latex';
import { ACCENTS, MATHS, TEXT } from '../../src-core/report/formats/latex-characters';
import { example } from '../support/scenarios';
import { needing, NO_POPPLER, onPath, pdfText, scratchFile } from '../support/tools';
import { blocksOf, report } from './reading';

const tableOf = (names) => toLatex(table('t', 'T', names, [{ key: 'name', label: 'Name', value: (name) => name }]));
const written = (name) => /\\midrule\n {2}(.*) \\\\/.exec(tableOf([name]))[1];

it.each([
  ['CO₂', String.raw`CO\textsubscript{2}`],
  ['m⁻¹²', String.raw`m\textsuperscript{$-$12}`],
  ['σ ≤ Δx', String.raw`$\sigma$ $\leq$ $\Delta$x`],
  ['σ̂ ≢ x̄', String.raw`$\hat{\sigma}$ $\not\equiv$ \={x}`],
  ['€/t, £, ₹', String.raw`\texteuro{}/t, \pounds{}, INR`],
  ['Łódź Martí', String.raw`\L{}\'{o}d\'{z} Mart\'{\i}`],
  ['a–b—c--d', 'a--b---c-{}-d'],
  ['ＡＢ％ ﬁ ⅓ ℃', String.raw`AB\% fi 1$/$3 \textdegree{}C`],
  ['12\u202f345\u00a0t', String.raw`12\,345~t`],
  ['Газпром', String.raw`\UnicodeOr{Газпром}{Gazprom}`],
  ['中石 🙂', String.raw`\UnicodeOr{中石}{{[U+4E2D]}{[U+77F3]}} {[U+1F642]}`],
])('writes %s for pdfLaTeX', (name, latex) => expect(written(name)).toBe(latex));

it('defines its one command only where a name needs it', () => {
  expect(tableOf(['σ'])).toMatch(/^\\begin\{tabular\}/);
  expect(tableOf(['Ενέργεια'])).toContain('\\providecommand{\\UnicodeOr}');
});

describe('under pdfLaTeX', () => {
  const withTex = needing(onPath('pdflatex') ? NO_POPPLER : 'pdflatex is not installed');

  function compiled(tables, preamble = '') {
    const source = scratchFile(
      'tables.tex',
      `\\documentclass{article}\\usepackage{booktabs}${preamble}\\tracinglostchars=3\n\\begin{document}\n${tables.join('\n\n')}\n\\end{document}\n`,
    );
    const { status, stdout } = spawnSync('pdflatex', ['-halt-on-error', '-no-shell-escape', 'tables.tex'], {
      cwd: dirname(source),
      encoding: 'utf8',
    });
    expect(status, stdout.slice(-1500)).toBe(0);
    return source.replace(/tex$/, 'pdf');
  }

  withTex('names read as they were written', () => {
    const text = pdfText(compiled([tableOf(['CO₂ σ ≤ 5', '[1] 50% & more', 'Газпром', '中'])]));
    expect(text).toMatch(/CO ?2 σ ≤ 5\s+\[1\] 50% & more\s+Gazprom\s+\[U\+4E2D\]/);
  });

  for (const preamble of ['', '\\usepackage[T1]{fontenc}'])
    withTex(`every alphabet, sign and accent compiles, with no glyph missing ${preamble}`, () => {
      const span = (from, to) => Array.from({ length: to - from + 1 }, (_, k) => String.fromCodePoint(from + k));
      const characters = [
        ...[span(0, 0x6ff), span(0x1d00, 0x27ff), span(0x3000, 0x30ff), span(0x3200, 0x33ff)].flat(),
        ...[span(0xfb00, 0xfb4f), span(0xfe00, 0xffff), span(0x1d6a8, 0x1d6e1), '\ud800', '𠮷'].flat(),
        ...MATHS.keys(),
        ...TEXT.keys(),
        ...[...ACCENTS.keys(), '\u0338'].flatMap((mark) =>
          Array.from('aiøðσ≤=%\\ ж中', (base) => `${base}${mark} ${base}${mark}\u0301 ${base}${mark}\u0328`),
        ),
      ];
      const tables = Array.from({ length: Math.ceil(characters.length / 40) }, (_, k) => {
        const some = characters.slice(40 * k, 40 * k + 40);
        return tableOf([...some, some.join('')]);
      });
      compiled(tables, preamble);
    });

  withTex("an example's tables compile", () => {
    const tables = blocksOf(report(example('tax'))).filter(({ kind }) => kind === 'table');
    expect(pdfText(compiled(tables.map(toLatex)))).toContain('Lerner index');
  });
});
