import { describe, expect, it } from 'vitest';
import { exportReport } from '../../src-core';
import { toLatex } from '../../src-core/report/formats/latex';
import { example, expectNear, follower, leader, linear, market, uniform } from '../support/scenarios';
import { needing, NO_POPPLER, pdfText, scratchFile } from '../support/tools';
import { block, exported, findingsIn, report, seriesIn, shown } from './reading';

const costing = (marginal, fixed) => ({ form: 'linear', marginal, fixed });
const candidate = (name, marginal, fixed, extra = {}) =>
  follower(name, costing(marginal, fixed), { mayStayOut: true, ...extra });
/** The limit output is 90 − 2√fixed. A monopolist makes 45 and earns 2025; beside the entrant it earns half of that. */
const dixit = (fixed, incumbent = {}) =>
  market(linear(120, 1), [leader('Old', 30, incumbent), candidate('New', 30, fixed)]);

describe('the finding', () => {
  it.each([
    [
      'deterred',
      dixit(289),
      'Entry is deterred: Old makes the limit output of 56 to keep New out. With no threat of entry it would make 45, so deterrence costs it 121. ' +
        'By accommodating entry it would earn at most 1,013, at an output of 45. By joining, New would only break even.',
    ],
    [
      'accommodated',
      dixit(25),
      'Entry is accommodated: Old lets New in. The limit output, which keeps New out, is 80; there it would earn 800.',
    ],
    [
      'accommodated',
      dixit(289, { capacity: 50 }),
      'Entry is accommodated: Old lets New in. No output that it can make would keep New out.',
    ],
    [
      'blockaded',
      dixit(625),
      'Entry is blockaded: Old would make 45 anyway, and that leaves no room for entry. ' +
        'The limit output, which keeps New out, is 40. By joining, New would lose 118.8.',
    ],
    [
      'blockaded',
      dixit(2500),
      'Entry is blockaded: New would stay out even if Old made nothing. By joining, New would lose 1,994.',
    ],
  ])('says that entry is %s (%#)', (regime, scenario, words) => {
    const found = report(scenario);
    expect(found.headline).toMatch(new RegExp(`; entry is ${regime}\\.$`));
    expect(findingsIn(found)).toBe(words);
    expect(exported(found, 'entry', 'regime')).toEqual([regime]);
  });

  it('counts free entrants, and says what the next would earn', () => {
    // Each of n firms earns (90/(n + 1))² − 250.
    const found = report(market(linear(120, 1), [candidate('Shop', 30, 250, { count: 12 })]));
    expect(found.headline).toBe('With no leader, 4 firms produce 72 in all, at a price of 48; 8 candidates stay out.');
    expect(findingsIn(found)).toBe('Of 12 candidates, 4 come in. By joining, one more firm of Shop would lose 25.');
    expect(block(found, 'outputs').labels).toEqual(['Shop (4 of 12)']);
  });

  it('stays short with thirty candidates', () => {
    const candidates = Array.from({ length: 30 }, (_, k) => candidate(`Candidate ${k}`, 20 + k / 2, 20 + k));
    const found = report(market(linear(120, 1), [leader('Old', 30, { capacity: 10 }), ...candidates]));
    const entered = exported(found, 'candidates', 'entered').filter(Boolean).length;
    expect(findingsIn(found)).toContain(`Of 30 candidates, ${entered} come in.`);
    expect(findingsIn(found).length).toBeLessThan(600);
    expect(block(found, 'outputs').labels.at(-1)).toBe(`${30 - entered} that stay out`);
  });

  it('tells a leader that stays out from one that makes nothing', () => {
    const found = (incumbent) => report(market(linear(120, 1), [incumbent, follower('F', 30)]));
    const out = found(leader('L', costing(30, 1100), { mayStayOut: true }));
    expect(out.headline).toMatch(/^L does best to stay out; the followers produce 45 /);
    expect(findingsIn(out)).toMatch(/^L stays out of the market/);
    expect(seriesIn(out, 'leader-profit', 'Optimum')).toBeUndefined();
    expectNear(Object.values(seriesIn(out, 'leader-profit', 'Best in the market').points[0]), [45, -87.5]);
    expectNear(Object.values(seriesIn(out, 'reactions', 'Equilibrium').points[0]), [0, 45]);
    expect(found(leader('L', 90)).headline).toMatch(/^L does best to make nothing/);
  });

  it('names the setting to a follower that makes a loss, but not for one weak plant of a firm that profits', () => {
    const findings = (...firms) => findingsIn(report(market(linear(120, 1), [leader('L', 30), ...firms])));
    expect(findings(follower('F', costing(30, 600)))).toMatch(/F does not cover.*let it avoid.*"May stay out"/);
    expect(findings(follower('F', 30), follower('G', costing(80, 5), { owner: 'F' }))).toMatch(
      /G \(F\) does not cover[^"]*$/,
    );
  });
});

it('shows a firm that is out as out, not as idle', () => {
  const found = report({ ...dixit(289), demand: linear('120 + 10*w', 1), shocks: [uniform('w')] });
  expect(findingsIn(found)).not.toMatch(/priced out|Limit pricing/);
  expect(shown(found, 'firms', 'entered')).toEqual(['–', 'out']);
  expect(exported(found, 'firms', 'entered')).toEqual(['', 0]);
  expect(toLatex(block(found, 'firms'))).toContain('New & follower & out');
  expect(shown(found, 'margins', 'firm')).toEqual(['Old', 'New (out)']);
  expect(shown(found, 'margins', 'marginalCost')).toEqual(['30', '–']);
  expect(shown(found, 'profit-risk', 'name')).toEqual(['Old', 'New (out)']);
  expect(exported(found, 'profit-risk', 'mean')[1]).toBe(0);
  expect(block(found, 'outputs').labels).toEqual(['Old', 'New (out)']);
});

it('exports every figure of entry', () => {
  const found = report(dixit(289));
  expectNear(
    [...exported(found, 'entry', 'limitOutput'), ...exported(found, 'entry', 'costOfDeterrence')],
    [56, 121],
    1e-9,
  );
  expectNear(exported(found, 'entry-plans', 'leaderQuantity'), [56, 45, 45], 1e-9);
  expectNear(exported(found, 'entry-plans', 'leaderProfit'), [1904, 2025, 1012.5], 1e-9);
  const measures = ['count', 'entered', 'deterred', 'profitByJoining'];
  expect(measures.flatMap((measure) => exported(found, 'candidates', measure))).toEqual([1, 0, 1, 0]);
  expect(exported(found, 'firm-inputs', 'mayStayOut')).toEqual(['no', 'yes']);
});

it.each([
  ['leader-profit', [952, 1904], 'Optimum'],
  ['reactions', [17, 0], 'Equilibrium'],
])('breaks the chart %s at the limit output, and marks the side that the leader gets', (id, heights, mark) => {
  const found = report(dixit(289));
  const [curve, jump] = block(found, id).series;
  const gap = curve.points.indexOf(null);
  const ends = [curve.points[gap - 1], curve.points[gap + 1]];
  expectNear(
    ends.flatMap(({ x, y }) => [x, y]),
    [56, heights[0], 56, heights[1]],
    1e-8,
  );
  expect(jump).toMatchObject({ isDashed: true, points: [...ends, null] });
  expectNear(seriesIn(found, id, 'Limit output').points[0].x, 56, 1e-9);
  expectNear(Object.values(seriesIn(found, id, mark).points[0]), [56, heights[1]], 1e-8);
});

it('ends the profit curve before the deep losses of a distant limit output, and says so', () => {
  const found = report(market(linear(120, 1), [leader('Old', 45), candidate('New', 20, 4)]));
  expect(findingsIn(found)).toMatch(/is 96; there it would lose 2,016\./);
  const { series, note } = block(found, 'leader-profit');
  expect(Math.min(...series[0].points.map(({ y }) => y))).toBeGreaterThan(-312.5);
  expect(note).toBe('The limit output lies further right.');
  expectNear(seriesIn(found, 'reactions', 'Limit output').points[0].x, 96, 1e-9);
});

needing(NO_POPPLER)('prints entry in the PDF', async () => {
  const text = pdfText(scratchFile('report.pdf', await exportReport(report(example('deterrence')), { format: 'pdf' })));
  for (const words of [
    /Entry is deterred/,
    /Cost of deterrence +121/,
    /Limit output/,
    /Entrant \(out\)/,
    /May stay out/,
  ])
    expect(text).toMatch(words);
});
