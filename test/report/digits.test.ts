import { describe, expect, it } from 'vitest';
import { compare, reportOf, solve, sweep, tornado } from '../../src-core';
import { toCsv } from '../../src-core/report/formats/csv';
import { toPlainText } from '../../src-core/report/formats/text';
import { formatAll, formatNumber } from '../../src-core/report/number-format';
import { comparisonBlocks } from '../../src-core/report/studies/compare/comparison';
import { sweepBlocks } from '../../src-core/report/studies/sweep';
import { tornadoBlocks } from '../../src-core/report/studies/tornado';
import { meanOf } from '../sampling/support';
import { follower, isoelastic, leader, linear, market, normal, uniform } from '../support/scenarios';

const report = (scenario, change = (answer) => answer) => reportOf(scenario, change(solve(scenario)));
const blockOf = ({ sections }, id) => sections.flatMap(({ blocks }) => blocks).find((block) => block.id === id);
const figureOf = (built, id, key) => blockOf(built, id).figures.find((figure) => figure.key === key);
const columnOf = ({ columns, rows }, key) => rows.map((row) => row[columns.findIndex((column) => column.key === key)]);
const decimalsOf = ({ text }) => (text.split('.')[1] ?? '').length;

const duopoly = (extra) =>
  market(linear('100 + w', 1), [leader('L', 10), follower('A', 20)], { shocks: [normal('w', 0, 5)], ...extra });
/** The price has a standard error of 0.02, and the leader's profit one of 2. */
const noisy = duopoly({ solver: { sampler: 'monte-carlo', samples: 4096 } });

describe('a sampled figure', () => {
  it.each([
    [131.2643, 'number', 0.004, '131.264'],
    [7626.75, 'number', 30, '7,630'],
    [7626.75, 'whole', 300, '7,600'],
    [-0.01234, 'number', 5, '−0.01'],
    [1.234567e-7, 'number', 2e-9, '1.23e-7'],
    [0.1234, 'percent', 0.01, '12%'],
    [0.1234, 'percent', 1e-4, '12.3%'],
    [1516.875, 'number', 1e-13, '1,516.88'],
  ])('%d as a %s with an error of %d reads %s', (value, style, error, text) =>
    expect(formatNumber(value, style, error)).toBe(text),
  );

  it('does not round an exact neighbour to tens', () =>
    expect(formatAll([1234, 5678.9], 'number', [undefined, 40])).toEqual(['1,234', '5,680']));

  it('is cut in sentences, tables and benchmarks, and whole in the CSV', () => {
    const answer = solve(noisy);
    const built = reportOf(noisy, answer);
    expect(built.headline).toMatch(/profit of 1,2\d\d at an expected price of 3\d(\.\d\d?)?\.$/);
    expect(columnOf(blockOf(built, 'firms'), 'profit').map(decimalsOf)).toEqual([0, 0]);
    expect(columnOf(blockOf(built, 'benchmarks'), 'producerSurplus').map(decimalsOf)).toEqual([0, 0, 0, 0]);
    expect(decimalsOf(figureOf(built, 'market', 'deadweightLoss').cell)).toBeLessThanOrEqual(1);
    expect(toCsv(built)).toContain(`firms,L,profit,${answer.objective},`);
    expect(toCsv(built)).toContain(
      `sampling-error,A,markupStandardError,${answer.market.standardErrors.firms[1].markup},`,
    );
  });

  it('is cut in a program, a sweep and a tornado chart', () => {
    const program = meanOf('7 + w', [normal('w')], { sampler: 'monte-carlo', samples: 2500 });
    expect(report(program).headline).toMatch(/x = \d(\.\d\d?)?\.$/);
    const swept = sweep(noisy, { vary: [{ input: 'demand.slope', from: 1, to: 1.1, points: 4 }] });
    expect(columnOf(sweepBlocks(noisy, swept, 'objective', 's').at(-1), 'objective').map(decimalsOf)).toEqual([
      0, 0, 0, 0,
    ]);
    const ranked = tornadoBlocks(noisy, tornado(noisy, { outcome: 'objective' })).at(-1);
    expect(Math.max(...columnOf(ranked, 'higher').map(decimalsOf))).toBe(0);
  });

  it('makes a whole sweep approximate if it is rough at an end', () => {
    const rough = duopoly({ solver: { sampler: 'monte-carlo', samples: 8 } });
    const swept = sweep(rough, { vary: [{ input: 'demand.slope', from: 1, to: 2, points: 3 }] });
    expect(swept.points.map(({ result }) => result.status)).toEqual(Array(3).fill('approximate'));
    expect(sweepBlocks(rough, swept, 'price', 's').find(({ id }) => id === 's-doubts').items[0]).toMatch(/above 1%/);
  });
});

describe('the report', () => {
  it('says when error bars are scaled from smaller samples', () => {
    const large = report(meanOf('2 + w', [normal('w')], { sampler: 'monte-carlo', samples: 2 ** 20 }));
    const scaled = /10 independent samples of only 262,144 points, scaled/;
    expect(large.closing).toMatch(scaled);
    expect(figureOf(large, 'method', 'errorBars').cell.text).toMatch(scaled);
    expect(report(noisy).closing).not.toMatch(/scaled/);
  });

  it('says which certifier ran', () => {
    const certifier = (scenario) => figureOf(report(scenario), 'certificate', 'certifier').cell.text;
    expect(certifier(duopoly())).toBe('the general solver');
    expect(certifier(duopoly({ timing: 'followers-observe' }))).toBe("the market's own check");
  });

  it('says whether an optimum was proved or read from a grid', () => {
    const evidence = (change) => figureOf(report(duopoly(), change), 'method', 'evidence').cell.text;
    expect(evidence()).toBe('proved by bounds');
    expect(evidence((answer) => ({ ...answer, market: { ...answer.market, evidence: 'grid' } }))).toBe(
      'only read from a grid',
    );
  });

  it('gives the range of each split at a price cap', () => {
    const capped = market({ form: 'formula', price: 'min(35, 100 - Q)' }, [follower('A', 10), follower('B', 20)]);
    const splits = blockOf(report(capped), 'splits');
    // At the kink each makes at least its reply to the falling side: 35 less its cost.
    expect(['least', 'most'].map((key) => columnOf(splits, key).map(({ text }) => text))).toEqual([
      ['25', '15'],
      ['50', '40'],
    ]);
  });

  it('counts only the firms of a count that produce', () => {
    const built = report(market(linear(100, 1), [follower('A', '10*q + 300*q/(q + 1e-3)', { count: 6 })]));
    expect(built.headline).toMatch(/4 firms produce/);
    expect(columnOf(blockOf(built, 'firms'), 'entered')[0].value).toBe(4);
    expect(blockOf(report(duopoly()), 'firms').columns.map(({ key }) => key)).not.toContain('entered');
  });

  // With a set-up cost of 300, n firms each make (a − 10)/(n + 1) if its square is at least 300.
  const withSetUpCost = (intercept) =>
    market(linear(intercept, 1), [follower('A', '10*q + min(300, 1000*q)', { count: 6 })]);

  it('draws the output of only those that produce', () => {
    expect(blockOf(report(withSetUpCost(100)), 'outputs').series[0].ranges).toEqual([[0, expect.closeTo(72, 9)]]);
  });

  it('says in a comparison how many produce on each side', () => {
    const sides = [100, 85].map((intercept) => ({ label: `${intercept}`, scenario: withSetUpCost(intercept) }));
    const { blocks } = comparisonBlocks(sides, compare(sides.map(({ scenario }) => scenario)), 'compared');
    expect(JSON.stringify(blocks[0])).toContain('4 of 6 produce before and 3 of 6 after');
  });

  it('gives the reason for a withheld figure, in the terminal too', () => {
    const reason = 'Deadweight loss is withheld: the search has failed.';
    const built = report(
      market(isoelastic(1000, 'e'), [leader('L', 10), follower('A', 10)], { shocks: [uniform('e', 1.5, 2)] }),
      (answer) => ({
        ...answer,
        market: { ...answer.market, deadweightLoss: null, welfareNotes: [reason] },
      }),
    );
    expect(blockOf(built, 'benchmark-notes').items).toContain(reason);
    expect(toPlainText(built, ({ id }) => id === 'market')).toContain(reason);
  });
});
