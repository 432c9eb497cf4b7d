import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exportReport, reportOf, solve } from '../../src-core';
import { abridged } from '../../src-core/report/abridged';
import { notes, table } from '../../src-core/report/blocks';
import { toSvg } from '../../src-core/report/formats/svg';
import { markedForSummary, summaryOf } from '../../src-core/report/summary';
import { example, follower, leader, linear, market, ROOT, uniform } from '../support/scenarios';
import { needing, NO_POPPLER, pdfText, scratchFile } from '../support/tools';
import { block, report } from './reading';

const withPoppler = needing(NO_POPPLER);
const flat = (text) => text.replace(/\s+/g, ' ');
const plain = (scenario) => reportOf(scenario, solve(scenario));
async function pagesOf(found, options) {
  const path = scratchFile('report.pdf', await exportReport(found, { format: 'pdf', ...options }));
  return pdfText(path).split('\f').slice(0, -1).map(flat);
}
const duopoly = market(linear(100, 1), [leader('L', 10), follower('F', 70)]);

describe('page one', () => {
  for (const name of readdirSync(join(ROOT, 'examples')).map((file) => file.replace('.firstmover', '')))
    withPoppler(`of ${name} has the whole summary, on the shorter paper`, async () => {
      const found = report({ ...example(name), sweeps: [] });
      const { warnings, charts } = summaryOf(found);
      const [first, second] = await pagesOf(found, { paper: 'Letter', sections: ['summary', 'assumptions'] });
      expect(charts).toHaveLength(example(name).kind === 'network' ? 1 : 2);
      for (const words of [found.question, found.headline, ...warnings, ...charts.map(({ title }) => title)])
        expect(first).toContain(flat(words));
      expect(first).toContain('Method and accuracy');
      expect(second).toMatch(/^ ?Assumptions/);
    });

  withPoppler('ends no line of the answer inside a unit', async () => {
    const [first] = await pagesOf(plain(example('grid-bid')), { paper: 'A4' });
    expect(first).toContain('profit 9,390 €/h and');
  });

  withPoppler('gives way to a long title, question and warnings, and keeps every warning', async () => {
    const warnings = Array.from(
      { length: 12 },
      (_, k) => `Doubt ${k}: ${'this is far from sure. '.repeat(7)}End ${k}.`,
    );
    const wordy = { ...duopoly, title: 'A long title '.repeat(80), notes: `${'Why is this so long '.repeat(300)}?` };
    const [first, second, ...rest] = await pagesOf({ ...plain(wordy), warnings }, { paper: 'Letter' });
    for (const words of [...warnings, 'L produces 45', 'Method and accuracy']) expect(first).toContain(words);
    expect(second).toMatch(/^ ?Assumptions/);
    expect([first, second, ...rest].join().match(/Output by firm/g)).toHaveLength(1);
  });

  withPoppler('runs on, and drops none, if the warnings alone pass a page', async () => {
    const warnings = Array.from({ length: 70 }, (_, k) => `Doubt number ${k}.`);
    const text = (await pagesOf({ ...plain(duopoly), warnings }, { sections: ['summary'] })).join();
    expect(text.match(/Doubt number \d+\./g)).toEqual(warnings);
  });

  withPoppler(
    'names a saved comparison as one, and has the value of moving first; their sections keep both',
    async () => {
      const [first, ...rest] = await pagesOf(report(example('duopoly')));
      expect(first).toMatch(/Comparison: No leader.*rises by 7.5.*Output by firm.*Moving first is worth 112.5/);
      expect(rest.join()).toMatch(/Moving first is worth 112.5.*Comparisons No leader.*The price rises by 7.5/);
      expect(rest.at(-1)).toMatch(/^ ?Appendix.*Certificate.*Multipliers/);
    },
  );

  it('asks the question of the notes, or else that of the model', () => {
    expect(plain({ ...duopoly, notes: 'Will F stay?\n\nMore.' }).question).toBe('Will F stay?');
    expect(plain({ ...duopoly, notes: 'Draft.' }).question).toMatch(/^How much should L produce/);
  });

  it('warns of an optimum that was not proved, and only of that', () => {
    const answer = solve(duopoly);
    const warningsOf = (changed) => summaryOf(reportOf(duopoly, { ...answer, ...changed })).warnings;
    expect(warningsOf({})).toEqual([]);
    expect(warningsOf({ optimum: 'local' })).toEqual([expect.stringMatching(/not ruled out/)]);
    expect(warningsOf({ market: { ...answer.market, evidence: 'grid' } })).toEqual([
      expect.stringMatching(/not proved/),
    ]);
  });

  it('is made of whatever blocks a kind of scenario marks, by rank', () => {
    const chart = (id) => ({ kind: 'bars', id, title: id });
    const [said] = notes('said', 'Lines', ['Sure.', 'Unsure.']);
    const blocks = [chart('a'), chart('b'), chart('c'), chart('d'), { ...said, caveats: ['Unsure.'] }];
    const sections = markedForSummary([{ id: 'equilibrium', title: '', blocks }], ['d', 'gone', 'said', 'b', 'a']);
    expect(summaryOf({ sections, warnings: [], headline: '' })).toMatchObject({
      charts: [{ id: 'd' }, { id: 'b' }],
      findings: [{ items: ['Sure.'] }],
      warnings: ['Lines. Unsure.'],
    });
  });
});

it.each([7, 40])('leaves room in a chart for a name of %i Chinese characters, and for its bar', (length) => {
  const chart = block(plain(market(linear(100, 1), [leader('中'.repeat(length), 10), follower('F', 10)])), 'outputs');
  const [, end, text] = /<text[^>]* x="([\d.]+)"[^>]*>(中+)/.exec(
    toSvg(chart, { width: 240, height: 160, font: 'Roboto' }),
  );
  expect(text.length).toBeGreaterThanOrEqual(7);
  // Each is as wide as the font's size.
  expect(Number(end)).toBeGreaterThanOrEqual(8 * text.length);
  expect(Number(end)).toBeLessThan(120);
});

describe('sections', () => {
  withPoppler('end with the appendix, and a report without its summary still has the warnings', async () => {
    const found = { ...plain(duopoly), warnings: ['This is unsure.'] };
    expect((await pagesOf(found)).join()).toMatch(
      /The answer.*Assumptions.*Equilibrium.*Welfare.*Appendix.*Certificate/,
    );
    const text = (await pagesOf(found, { sections: ['equilibrium'] })).join();
    expect(text).toMatch(/L produces 45.*This is unsure.*F is priced out.*Output by firm/);
    expect(text).not.toMatch(/The question|Assumptions|Welfare|Certificate/);
  });

  it.each([
    [[], /No section is chosen/],
    [['welfar'], /no section "welfar". Did you mean "welfare"/],
    [['compare'], /This report has no section "compare"/],
  ])('refuses %j', (sections, message) =>
    expect(exportReport(plain(duopoly), { format: 'pdf', sections })).rejects.toThrow(message),
  );
});

describe('a large market', () => {
  const cost = (k) => ({ form: 'quadratic', marginal: 18 + (k % 41), slope: 1, fixed: k % 3 });
  const large = (length, extra) =>
    market(
      linear('120 + 15*w', 0.004),
      Array.from({ length }, (_, k) => follower(`Plant ${k}`, cost(k), { capacity: 5 + (k % 37), ...extra(k) })),
      { shocks: [uniform('w')] },
    );
  const briefOf = (found, id) => abridged(block(found, id))[0];
  const column = ({ columns, rows }, key) => rows.map((row) => row[columns.findIndex((one) => one.key === key)].value);
  const total = (values) => values.reduce((a, b) => a + b);

  withPoppler('of 1,000 firms takes a few pages, which say what is left out', async () => {
    const pages = await pagesOf(plain(large(1000, (k) => (k === 700 ? { role: 'leader' } : {}))));
    expect(pages.length).toBeLessThanOrEqual(8);
    expect(pages.join()).toMatch(
      /Plant 700 leader .* 980 others .*Of 1,?000 firms, 20 are listed.*The CSV export has every row/,
    );
  });

  it("sums the rest to the market's totals, with counts and firms that stay out", () => {
    const scenario = large(70, (k) =>
      k === 1 ? { mayStayOut: true, cost: { ...cost(k), fixed: 1e6 } } : { count: 1 + (k % 4) },
    );
    const answer = solve(scenario);
    const brief = briefOf(reportOf(scenario, answer), 'firms');
    expect(brief.rows).toHaveLength(21);
    expect(total(column(brief, 'quantity'))).toBeCloseTo(answer.market.quantity, 6);
    expect(total(column(brief, 'profit'))).toBeCloseTo(answer.market.producerSurplus, 5);
    expect(total(column(brief, 'share'))).toBeCloseTo(1, 9);
  });

  it('of 250 plants is given by owner, in the assumptions and in a comparison', () => {
    const fleet = large(250, (k) => ({ owner: `Owner ${k % 5}` }));
    const found = report({ ...fleet, comparisons: [{ change: 'exit', firm: 'Owner 0' }] });
    const inputs = briefOf(found, 'firm-inputs');
    expect(column(inputs, 'plants')).toEqual([50, 50, 50, 50, 50]);
    expect(total(column(inputs, 'capacity'))).toBe(total(fleet.firms.map(({ capacity }) => capacity)));
    const changes = briefOf(found, 'comparison-1-outputs');
    const { owners } = solve(fleet).market;
    expect(column(changes, 'before')).toEqual(owners.map(({ quantity }) => expect.closeTo(quantity, 6)));
    expect(column(changes, 'change')[0]).toBeCloseTo(-owners[0].quantity, 6);
  });

  it('cuts any other long table to its first rows', () => {
    const long = table('t', 'T', [...Array(61).keys()], [{ key: 'k', label: 'k', value: (k) => k }]);
    expect(abridged(long)).toMatchObject([
      { rows: { length: 20 }, note: expect.stringMatching(/first 20 of 61 rows.*CSV/) },
    ]);
    expect(abridged({ ...long, rows: long.rows.slice(1) })[0].rows).toHaveLength(60);
  });
});
