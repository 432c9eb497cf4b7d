import { describe, expect, it } from 'vitest';
import { toCsv } from '../../src-core/report/formats/csv';
import { toLatex } from '../../src-core/report/formats/latex';
import { toSvg } from '../../src-core/report/formats/svg';
import { example, expectNear, follower, leader, linear, market } from '../support/scenarios';
import { block, exported, findingsIn, report, seriesIn, shown } from './reading';

const rising = (marginal, slope) => ({ form: 'quadratic', marginal, slope });
/** The fringe supplies p − 30, which leaves the leader p = 75 − x/2: it makes 55 at a price of 47.5. */
const dominant = market(linear(120, 1), [leader('Big', 20), follower('Fringe', rising(30, 1), { conduct: 0 })]);

describe('words and tables', () => {
  it("name a price taker, and leave its role and conduct as the file's values in the CSV", () => {
    const found = report(dominant);
    expect(findingsIn(found)).toBe('Price takers supply 17.5, 24.1% of the market.');
    for (const id of ['firms', 'firm-inputs']) {
      expect(shown(found, id, 'role')).toEqual(['leader', 'price taker']);
      expect(exported(found, id, 'role')).toEqual(['leader', 'follower']);
      expect(exported(found, id, 'conduct')).toEqual(['', 0]);
    }
    expect(toLatex(block(found, 'firms'))).toContain('Fringe & price taker & 17.5');
  });

  it('give a conduct between to every plant of its owner', () => {
    const plants = [follower('A', rising(30, 1), { conduct: 0.25 }), follower('B', rising(30, 1), { owner: 'A' })];
    const found = report(market(linear(120, 1), [...plants, follower('C', 30)]));
    for (const id of ['firms', 'firm-inputs']) {
      expect(shown(found, id, 'conduct')).toEqual(id === 'firms' ? ['0.25', '1.00'] : ['0.25', '0.25', '1.00']);
      expect(exported(found, id, 'conduct')).toEqual([0.25, 0.25, 1]);
      expect(block(found, id).note).toMatch(/0 for a price taker, 1 for Cournot/);
    }
    // p − 30 = 0.75·A = C, and the outputs add up to 120 − p.
    expectNear(exported(found, 'owners', 'quantity'), [36, 27]);
  });

  it('say what the Cournot benchmark keeps, and do not call a market of price takers Cournot', () => {
    expect(block(report(dominant), 'benchmark-notes').items.join(' ')).toMatch(/only takes away the lead/);
    const takers = report({ ...dominant, firms: dominant.firms.slice(1) });
    expect(shown(takers, 'benchmarks', 'regime')).toEqual(['This market', 'Perfect competition', 'Cartel']);
    expect(findingsIn(takers)).toBe('Every firm that produces takes the price as given.');
  });

  it('show nothing of conduct, entry or several leaders in a market without them', () => {
    expect(toCsv(report(example('paper')))).not.toMatch(
      /conduct|price taker|stay out|mayStayOut|entered|entry|candidate|leaders|merit/i,
    );
  });
});

describe('charts', () => {
  it('draw residual demand beside market demand, with the leader on it', () => {
    const found = report(dominant);
    const { points } = seriesIn(found, 'demand', 'Residual demand');
    expect(points.length).toBeGreaterThan(5);
    expectNear(
      points.map(({ y }) => y),
      points.map(({ x }) => Math.min(75 - x / 2, 120 - x)),
    );
    expectNear(Object.values(seriesIn(found, 'demand', "Leader's output").points[0]), [55, 47.5]);
  });

  it('name a few plants in the merit order, and cut demand off just above them', () => {
    const found = report(
      market(linear(1000, 8), [
        leader('Big', 20, { capacity: 60 }),
        follower('Peak', 50, { capacity: 900, conduct: 0 }),
        follower('Base', 10, { capacity: 30, conduct: 0 }),
      ]),
    );
    const { series } = block(found, 'merit-order');
    expect(series.slice(0, 3).map(({ label }) => label)).toEqual([
      'Base (price taker)',
      'Big (leader)',
      'Peak (price taker)',
    ]);
    expect(series[1].points.map(({ x, y }) => [x, y])).toEqual([
      [30, 0],
      [30, 20],
      [90, 20],
      [90, 0],
    ]);
    expect(series[2].points.at(-1).x).toBeLessThan(200);
    const [first] = seriesIn(found, 'merit-order', 'Demand').points;
    expectNear([first.x, first.y], [116.25, 70]);
  });

  it.each([undefined, 1e6])('do not let a plant with a capacity of %s fill the merit order', (capacity) => {
    const takers = ['A', 'B'].map((name) => follower(name, 50, { capacity: 40, conduct: 0 }));
    const found = report(market(linear(120, 1), [follower('Endless', 20, { capacity }), ...takers]));
    const { note, series } = block(found, 'merit-order');
    const areas = series.filter(({ type }) => type === 'area');
    expect(areas.map(({ label }) => label)).toEqual(['Endless (follower)', 'A (price taker)', 'B (price taker)']);
    const [[output], [total]] = [exported(found, 'firms', 'quantity'), exported(found, 'summary', 'quantity')];
    expectNear(areas[0].points.at(-1).x, output + 0.15 * total);
    expect(note).toMatch(/Endless could fill the chart, and is cut off a little past its output\.$/);
  });

  it('name the plants that produce from beyond the edge of the merit order', () => {
    const large = ['Big', 'Vast'].map((name) => follower(name, 20, { capacity: 150 }));
    const takers = ['A', 'B'].map((name) => follower(name, 30, { capacity: 10, conduct: 0 }));
    const { note } = block(report(market(linear(160, 1), [...large, ...takers])), 'merit-order');
    expect(note).toMatch(/beyond the right edge: A and B\.$/);
  });

  it('colour hundreds of plants by owner, or by role if the owners are many', () => {
    const plants = Array.from({ length: 300 }, (_, k) =>
      (k % 3 === 0 ? leader : follower)(`Unit ${k}`, 10 + k / 4, {
        capacity: 10,
        owner: ['Lead', 'Fringe', 'Rival'][k % 3],
        ...(k === 1 && { conduct: 0 }),
      }),
    );
    const found = report(market(linear(200, 0.06), plants));
    const chart = block(found, 'merit-order');
    const areas = chart.series.filter(({ type }) => type === 'area');
    expect(areas.map(({ label, points }) => [label, points.length])).toEqual([
      ['Lead (leader)', 400],
      ['Fringe (price taker)', 400],
      ['Rival (follower)', 400],
    ]);
    const split = plants.map((plant, k) => (k % 3 === 2 ? { ...plant, owner: `Rival ${k % 30}` } : plant));
    const { series: roles } = block(report(market(linear(200, 0.06), split)), 'merit-order');
    expect(roles.slice(0, 3).map(({ label }) => label)).toEqual(['Leader', 'Price takers', 'Other followers']);
    expect(toSvg(chart, { width: 400, height: 300, font: 'Arial' })).not.toContain('NaN');
    const { labels, series } = block(found, 'outputs');
    expect(labels).toEqual(['Lead', 'Fringe', 'Rival']);
    expectNear(
      series[0].ranges.map(([, output]) => output),
      exported(found, 'owners', 'quantity'),
    );
  });
});
