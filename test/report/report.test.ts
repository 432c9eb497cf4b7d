import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openSync } from 'fontkit';
import { describe, expect, it } from 'vitest';
import { exportReport, solve } from '../../src-core';
import { toCells, toCsv } from '../../src-core/report/formats/csv';
import { formatAll, formatNumber } from '../../src-core/report/number-format';
import { toLatex } from '../../src-core/report/formats/latex';
import { isChart } from '../../src-core/report/model';
import { OUTSIDE_FONT } from '../../src-core/report/formats/pdf';
import { toPlainText } from '../../src-core/report/formats/text';
import { toSvg } from '../../src-core/report/formats/svg';
import { example, follower, isoelastic, leader, linear, market, ROOT, uniform } from '../support/scenarios';
import { csvRows, needing, NO_POPPLER, pdfText, scratchFile } from '../support/tools';
import { block, blocksOf, report } from './reading';

const pdfOf = async (scenario, paper, everyRow) =>
  scratchFile('report.pdf', await exportReport(report(scenario), { format: 'pdf', paper, everyRow }));
const named = (...names) =>
  market(
    linear(100, 1),
    names.map((name, k) => follower(name, { form: 'linear', marginal: 10, fixed: k === 0 ? 5000 : 0 })),
  );
const crowd = market(
  linear('120 + 15*w', 0.004),
  Array.from({ length: 1000 }, (_, k) =>
    (k === 0 ? leader : follower)(
      `Firm ${k}`,
      { form: 'quadratic', marginal: 18 + (k % 41), slope: k === 0 ? 0.004 : 1 },
      { capacity: k === 0 ? 6000 : 5 + (k % 37) },
    ),
  ),
  { shocks: [uniform('w')] },
);

describe('numbers', () => {
  it.each([
    [1449.9999999999995, '1,450'],
    [1516.8749999999998, '1,516.88'],
    [-14765.859, '−14,765.9'],
    [1.45e13, '1.45e13'],
    [3e-12, '3e-12'],
    [-0, '0'],
  ])('shows %d as %s', (value, text) => expect(formatNumber(value)).toBe(text));

  it('lines a column up, without showing a small entry as zero', () => {
    expect(formatAll([14500, 662.5, 0.0012, -1e-13], 'number')).toEqual(['14,500.0', '662.5', '0.0012', '0.0']);
  });
});

describe('findings', () => {
  const findings = (scenario) => block(report(scenario), 'findings').items.join(' ');

  it.each([
    [example('limit-pricing'), /Limit pricing: Incumbent produces just enough to keep Entrant out/],
    [market(linear(100, 1), [leader('L', 10), follower('F', 70)]), /F is priced out/],
    [market(linear(100, 1), [leader('L', 10, { capacity: 30 })]), /capacity of L binds.*worth 30/],
    [named('A', 'B'), /A does not cover its fixed cost/],
    [
      market(linear('100 + 110*w', 1), [leader('L', 10)], { shocks: [uniform('w')] }),
      /negative with probability 25.0%/,
    ],
  ])('case %#', (scenario, words) => expect(findings(scenario)).toMatch(words));

  it('says that a surplus is infinite', () => {
    const { figures } = block(report(market(isoelastic(100, 0.9), [follower('A', 1), follower('B', 1)])), 'market');
    expect(figures.find(({ key }) => key === 'consumerSurplus').cell.text).toBe('infinite');
  });

  it('sets a column of infinite surpluses like the figures beside it', () => {
    const { columns } = block(report(example('oil')), 'benchmarks');
    expect(columns.filter(({ isNumeric }) => !isNumeric).map(({ label }) => label)).toEqual(['Competition']);
  });

  it('keeps charts small with a thousand firms', () => {
    const charts = blocksOf(report(crowd)).filter(isChart);
    expect(charts.length).toBeLessThan(12);
    expect(Math.max(...charts.map((chart) => (chart.labels ?? chart.series).length))).toBeLessThanOrEqual(12);
    expect(charts[0].labels.at(-1)).toBe('989 others');
  });

  it('gives each line of reactions its own colour', () => {
    const rivals = Array.from({ length: 40 }, (_, k) => follower(`F${k}`, k % 8 === 0 ? 5 : 6));
    const { series } = block(report(market(linear(100, 1), [leader('L', 4), ...rivals])), 'reactions');
    expect(new Set(series.map(({ colour }) => colour)).size).toBe(7);
  });

  it('cuts off a price that rises without limit at three times the equilibrium', () => {
    const scenario = market(
      isoelastic(100, 0.4),
      ['A', 'B', 'C'].map((name) => follower(name, 1)),
    );
    expect(block(report(scenario), 'demand').series[0].points[0].y / solve(scenario).market.price).toBeCloseTo(3, 1);
  });

  it('explains a saved study that no longer fits, in its place', () => {
    const scenario = { ...example('merger'), comparisons: [{ change: 'exit', firm: 'Gone' }] };
    expect(block(report(scenario), 'comparison-1').items).toEqual([expect.stringMatching(/no firm or owner "Gone"/)]);
  });
});

describe("users' text stays text", () => {
  const NAMES = ['=1+1', '+SUM(A1)', '-2', '@x', 'a,"b"\nc', '\\input{x} & 50%', '</text><script>', '\x1b[2Jwiped'];
  const hostile = report(named(...NAMES));

  it('in CSV, where negative numbers stay numbers at full precision', () => {
    const profits = csvRows(toCsv(hostile)).filter(({ table, measure }) => table === 'firms' && measure === 'profit');
    expect(profits.slice(0, 5).map(({ item }) => item)).toEqual(["'=1+1", "'+SUM(A1)", "'-2", "'@x", 'a,"b" c']);
    expect(profits[0].value).toBe('-4900');
    const share = (dialect, separator) =>
      csvRows(toCsv(report(named('A', 'B', 'C')), dialect), separator).find(({ measure }) => measure === 'share').value;
    expect([share('comma', ','), share('semicolon', ';')]).toEqual(['0.3333333333333333', '0,3333333333333333']);
  });

  it('in copied cells, LaTeX, SVG and a terminal', () => {
    expect(toCells(block(hostile, 'firms')).split('\n')[1]).toBe("'=1+1\tfollower\t10\t0.125\t200\t-4900");
    expect(toLatex(block(hostile, 'firms'))).toContain('\\textbackslash{}input\\{x\\} \\& 50\\% & follower');
    expect(toSvg(block(hostile, 'outputs'), { width: 400, height: 300, font: 'Arial' })).toContain(
      '&#60;/text&#62;&#60;script&#62;',
    );
    expect(toPlainText(hostile, () => true)).not.toContain('\x1b');
  });
});

it('writes tidy CSV for every example: one row to a figure, and only numbers under value', () => {
  for (const file of readdirSync(join(ROOT, 'examples'))) {
    const rows = csvRows(toCsv(report(example(file.replace('.firstmover', '')))));
    expect(rows.every((row) => Object.keys(row).length === 6 && Number.isFinite(Number(row.value)))).toBe(true);
    const keys = rows
      .filter(({ value }) => value !== '')
      .map(({ table, item, measure }) => `${table} ${item} ${measure}`);
    expect(new Set(keys).size, file).toBe(keys.length);
  }
});

describe('PDF', () => {
  const withPoppler = needing(NO_POPPLER);

  it('prints only characters that its fonts have', () => {
    const kept = Array.from({ length: 0x3000 }, (_, code) => String.fromCodePoint(code))
      .join('')
      .replace(OUTSIDE_FONT, '')
      .replace('\n', '');
    for (const face of ['Regular', 'Medium']) {
      const font = openSync(join(ROOT, `node_modules/pdfmake/fonts/Roboto/Roboto-${face}.ttf`));
      expect(Array.from(kept).filter((character) => !font.hasGlyphForCodePoint(character.codePointAt(0)))).toEqual([]);
    }
  });

  withPoppler('has the finding, assumptions, risk, saved studies and method, with vector charts only', async () => {
    const path = await pdfOf(example('tax'), 'Letter');
    const text = pdfText(path);
    for (const words of [
      'Brand produces 305.3 t',
      'Assumptions',
      'Chance',
      'Tax revenue by duty',
      'A tax of 8 per unit',
      'Output (t)',
      'Computed by Firstmover',
      'Page 1 of',
    ])
      expect(text).toContain(words);
    expect(execFileSync('pdfinfo', [path], { encoding: 'utf8' })).toMatch(/612 x 792/);
    expect(execFileSync('pdfimages', ['-list', path], { encoding: 'utf8' }).trim().split('\n')).toHaveLength(2);
  });

  withPoppler('prints Latin, Greek and Cyrillic, and spells out other scripts', async () => {
    const text = pdfText(await pdfOf(named('Łódź', 'Ενέργεια', 'Газпром', '中石')));
    for (const words of ['Łódź', 'Ενέργεια', 'Газпром', '[U+4E2D][U+77F3]', 'Unicode codes'])
      expect(text).toContain(words);
  });

  withPoppler("repeats a long table's header on each page, and loses no row or long note", async () => {
    const notes = `${'A long note. '.repeat(900)}The end.`;
    const pages = pdfText(await pdfOf({ ...crowd, notes, firms: crowd.firms.slice(0, 150) }, 'A4', true)).split('\f');
    const listing = pages.filter((page) => /Firm \d+ +follower +[\d,.]+ +<?[\d.]+%/.test(page));
    expect(listing.length).toBeGreaterThan(2);
    for (const page of listing) expect(page).toMatch(/Role +Output +Share/);
    expect(listing.join('').match(/Firm \d+ +follower +[\d,.]+ +<?[\d.]+%/g)).toHaveLength(149);
    expect(pages.join('')).toMatch(/The\s+end\./);
  });
});
