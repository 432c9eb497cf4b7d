import { describe, expect, it } from 'vitest';
import { toCells } from '../../src-core/report/formats/csv';
import { toLatex } from '../../src-core/report/formats/latex';
import { toPlainText } from '../../src-core/report/formats/text';
import { isChart } from '../../src-core/report/model';
import { example, expectNear, follower, leader, linear, market, rising, uniform } from '../support/scenarios';
import { block, blocksOf, exported, findingsIn, report, seriesIn, shown } from './reading';

function values(from, id, key) {
  const { columns, rows } = block(from, id);
  return rows.map((row) => row[columns.findIndex((one) => one.key === key)].value);
}
const foldedNames = (from, id) => block(from, id).folded.map((rows) => rows?.map(([{ text }]) => text));

/** Hydro leads with 45 at a marginal cost of 20, Grid follows with 22.5 at the same, and the price is 42.5. */
const owned = (intercept = 110, extra = {}) =>
  market(
    linear(intercept, 1),
    [
      leader('Dam', 10, { owner: 'Hydro', capacity: 20 }),
      follower('Old', 5, { owner: 'Grid', capacity: 10 }),
      leader('River', 20, { owner: 'Hydro' }),
      follower('New', 20, { owner: 'Grid' }),
      follower('Peaker', 90, { owner: 'Grid' }),
      follower('Dear', 95),
    ],
    extra,
  );

describe('owners of several plants', () => {
  const found = report(owned());

  it('have the rows of the table, with their totals and their plants beneath', () => {
    expect(found.headline).toMatch(/^Hydro produces 45,/);
    expect(shown(found, 'firms', 'firm')).toEqual(['Hydro', 'Grid', 'Dear']);
    expect(foldedNames(found, 'firms')).toEqual([['Dam', 'River'], ['Old', 'New', 'Peaker'], undefined]);
    expectNear(values(found, 'firms', 'quantity'), [45, 22.5, 0]);
    expectNear(values(found, 'firms', 'share'), [2 / 3, 1 / 3, 0]);
    expectNear(values(found, 'firms', 'revenue'), [45 * 42.5, 22.5 * 42.5, 0]);
    expectNear(values(found, 'firms', 'profit'), [20 * 32.5 + 25 * 22.5, 10 * 37.5 + 12.5 * 22.5, 0]);
  });

  it('have the range of their margins, which do not add up', () => {
    expect(shown(found, 'margins', 'marginalCost')).toEqual(['10 to 20', '5 to 90', '95']);
    expect(shown(found, 'margins', 'shadowPrice')).toEqual(['up to 10', 'up to 15', '–']);
  });

  it('have one bar, one reaction and one colour each', () => {
    const { labels, series } = block(found, 'outputs');
    expect(labels).toEqual(['Hydro', 'Grid', 'Dear']);
    expectNear(series[0].ranges.flat(), [0, 45, 0, 22.5, 0, 0]);
    for (const colours of [series[0].colours, block(found, 'firms').colours, block(found, 'margins').colours])
      expect(colours).toEqual([0, 1, 2]);
    const reaction = seriesIn(found, 'reactions', 'Grid');
    expect(reaction.colour).toBe(1);
    for (const { x, y } of reaction.points.filter((point) => point.x < 70)) expectNear(y, (90 - x) / 2);
  });

  it('are named beside their plants in the findings', () => {
    expect(findingsIn(found)).toContain(
      "Peaker (Grid) and Dear are priced out: no output would add to their owners' profit.",
    );
    expect(findingsIn(found)).toContain('The capacity of Dam (Hydro) binds.');
  });

  it('are indented in a terminal and in LaTeX, and copied as a plain row for each plant', () => {
    const text = toPlainText(found, ({ id }) => id === 'firms' || id === 'owners');
    expect(text).toMatch(/^ {2}Hydro +leader +45\.0 .*\n {4}Dam +leader +20\.0 /m);
    expect(text).not.toContain('Owners');
    expect(toLatex(block(found, 'firms'))).toMatch(/ {2}Hydro & .*\n {2}\\quad Dam & /);
    expect(toCells(block(found, 'firms')).split('\n')[1]).toMatch(/^Dam\tleader\tHydro\t20\t/);
  });

  it('are summed in a sweep', () => {
    const sweeps = [{ vary: [{ input: 'a', from: 110, to: 130, points: 2 }], outcome: 'price' }];
    const swept = report(owned('a', { parameters: { a: 110 }, sweeps }));
    expectNear(
      ['Hydro', 'Grid'].flatMap((name) => seriesIn(swept, 'sweep-1-decisions', name).points.map(({ y }) => y)),
      [45, 55, 22.5, 27.5],
    );
  });

  it('are summed in a comparison', () => {
    const taxed = report(owned(110, { comparisons: [{ change: 'tax', perUnit: 10 }] }));
    expect(shown(taxed, 'comparison-1-outputs', 'item')).toEqual(['Hydro', 'Grid', 'Dear']);
    expect(foldedNames(taxed, 'comparison-1-outputs')[0]).toEqual(['Dam', 'River']);
    expectNear(values(taxed, 'comparison-1-outputs', 'after'), [40, 20, 0]);
    expectNear(block(taxed, 'comparison-1-quantity-chart').series[0].ranges.flat(), [0, -5, 0, -2.5, 0, 0]);
  });
});

it('gives a row to the owner of a single plant with another name', () => {
  const firms = [leader('Mill', 10, { owner: 'Acme' }), follower('Rival', 10)];
  const found = report(market(linear('100 + w', 1), firms, { shocks: [uniform('w')] }));
  for (const id of ['firms', 'margins', 'profit-risk']) {
    expect(block(found, id).rows.map(([{ text }]) => text)).toEqual(['Acme', 'Rival']);
    expect(foldedNames(found, id)).toEqual([['Mill'], undefined]);
  }
});

it('draws a count as its total in a sweep, as the chart of outputs does', () => {
  const sweeps = [{ vary: [{ input: 'n', from: 1, to: 3, points: 3 }], outcome: 'price' }];
  const found = report(
    market(linear(130, 1), [follower('Shop', 10, { count: 'n' })], { parameters: { n: 2 }, sweeps }),
  );
  expectNear(
    seriesIn(found, 'sweep-1-decisions', 'Shop (all)').points.map(({ y }) => y),
    [60, 80, 90],
  );
});

it('folds merging firms beneath the new one, and leaves the others their colours', () => {
  const found = report(example('merger'));
  const { colours, note } = block(found, 'comparison-1-outputs');
  expect(foldedNames(found, 'comparison-1-outputs')).toEqual([undefined, ['North', 'South'], undefined]);
  expect(colours).toEqual([0, 4, 3]);
  expect(note).toMatch(/plants that it owns after the change/);
  expect(values(found, 'comparison-1-outputs', 'change')[1]).toBe(
    exported(found, 'comparison-1-outputs', 'change').at(-1),
  );
});

describe('a fleet whose owners each list eight plants', () => {
  const plants = Array.from({ length: 40 }, (_, k) =>
    (k < 8 ? leader : follower)(`Unit ${k}`, rising(10, 8), { owner: `Owner ${k >> 3}` }),
  );
  const found = report(market(linear(100, 1), plants));

  it('tells the owners apart by colour, and draws the reaction of each', () => {
    expect(block(found, 'firms').colours).toEqual([0, 1, 2, 3, 4]);
    const lines = block(found, 'reactions').series.filter(({ type }) => type === 'line');
    expect(lines.map(({ label }) => label).sort()).toEqual(['Owner 1', 'Owner 2', 'Owner 3', 'Owner 4']);
    // Each of four Cournot firms with a marginal cost of 10 + q makes a sixth of what the leader leaves.
    for (const { x, y } of lines[0].points) expectNear(y, Math.max(0, 90 - x) / 6);
  });

  it('leaves out plants, and no owner, in a terminal', () =>
    expect(toPlainText(found, ({ id }) => id === 'firms')).toMatch(/Owner 4 .*\n {2}\.\.\. and 40 rows beneath these/));
});

describe("the chart of each owner's range", () => {
  const uncertain = { shocks: [uniform('w', -10, 10)] };

  it('stands in for their histograms, with the quantiles of their joint profits', () => {
    const found = report(owned('110 + w', uncertain));
    const risk = found.sections.find(({ id }) => id === 'risk').blocks;
    expect(risk.filter(isChart).map(({ id }) => id)).toEqual(['profit-ranges', 'price-distribution']);
    const { labels, series } = block(found, 'profit-ranges');
    expect(labels).toEqual(['Hydro', 'Grid', 'Dear']);
    // Hydro's profit is 1212.5 + 45w.
    const expected = [-9, 9, -5, 5, 0, 0].map((w) => expect.closeTo(1212.5 + 45 * w, 0));
    expect(series.flatMap(({ ranges }) => ranges[0])).toEqual(expected);
    expect(values(found, 'profit-risk', 'quantile05')[0]).toBe(series[0].ranges[0][0]);
  });

  it('draws a count as its total, and of many firms the leader and the richest', () => {
    const firms = Array.from({ length: 20 }, (_, k) => follower(`F${k}`, rising(30 - k, 10), { count: 2 }));
    const found = report(market(linear('200 + w', 1), [...firms, leader('L', rising(40, 10))], uncertain));
    const { labels, series, note } = block(found, 'profit-ranges');
    expect([labels.length, ...labels.slice(0, 2)]).toEqual([12, 'L', 'F19 (×2)']);
    expectNear(series[2].ranges[1][0], 2 * exported(found, 'firms', 'profit')[19]);
    expect(note).toMatch(/^Of 21, /);
  });

  it('is a histogram for a monopolist', () => {
    const ids = blocksOf(report(market(linear('100 + w', 1), [leader('L', 10)], uncertain))).map(({ id }) => id);
    expect(ids.filter((id) => /^profit-(ranges|distribution)/.test(id))).toEqual(['profit-distribution']);
  });
});
