import { describe, expect, it } from 'vitest';
import { exportReport, exportStates } from '../../src-core';
import { toCsv } from '../../src-core/report/formats/csv';
import { example, expectNear, follower, linear, market, solved } from '../support/scenarios';
import { csvRows, needing, NO_POPPLER, pdfText, scratchFile } from '../support/tools';
import { block, exported, report, shown } from './reading';

const column = (name, values) => ({
  name,
  distribution: 'discrete',
  values,
  probabilities: [0.25, 0.5, 0.25],
  joint: 'cases',
});
/** The monopolist's price in a state is (a + c)/2. */
const cases = (names = ['High', 'Low', 'Base']) =>
  market(linear('a', 1), [follower('M', { form: 'linear', marginal: 'c' })], {
    timing: 'all-observe',
    shocks: [column('a', [140, 60, 100]), column('c', [40, 10, 20])],
    stateNames: { cases: names },
  });
const statesCsv = async (scenario, dialect) =>
  new TextDecoder().decode(await exportStates(scenario, solved(scenario), dialect));

describe('a few named states', () => {
  const found = report(cases());

  it('are one table among the assumptions', () => {
    expect(block(found, 'shocks')).toBeUndefined();
    expect(block(found, 'joint-shocks-1').rows[0].map(({ text }) => text)).toEqual(['High', '0.25', '140', '40']);
  });

  it('each have their equilibrium', () => {
    expect(shown(found, 'states', 'state')).toEqual(['High', 'Low', 'Base']);
    expectNear(exported(found, 'states', 'price'), [90, 35, 60]);
    expectNear(exported(found, 'states', 'owners.M.profit'), [2500, 625, 1600]);
  });

  it('are steps of the duration curve, from the dearest', () => {
    const { points } = block(found, 'price-duration').series[0];
    expectNear(
      points.flatMap(({ x, y }) => [x, y]),
      [0, 90, 0.25, 90, 0.25, 60, 0.5, 60, 0.5, 35, 1, 35],
    );
  });

  it('stay apart when a name recurs', () => {
    expect(shown(report(cases(['Peak', 'Night', 'Peak'])), 'states', 'state')).toEqual([
      'Peak (1)',
      'Night',
      'Peak (3)',
    ]);
  });

  needing(NO_POPPLER)('are printed in the PDF', async () => {
    const text = pdfText(scratchFile('report.pdf', await exportReport(found, { format: 'pdf' })));
    for (const words of [/The table of states "cases"/, /Duration curve of the price/, /Low +50.0% +60 +10 +35/])
      expect(text).toMatch(words);
  });
});

describe('every state', () => {
  it("is left out of the report's CSV where there are many, and has a file of its own", async () => {
    const scenario = { ...example('power'), sweeps: [] };
    expect(toCsv(report(scenario))).not.toMatch(/^states,/m);
    const rows = csvRows(await statesCsv(scenario));
    expect(rows.map(({ name }) => name)).toEqual(scenario.stateNames.hours);
    expect(rows.map((row) => Number(row['shocks.load']))).toEqual(scenario.shocks[0].values);
    const mean = (key) => rows.reduce((total, row) => total + row.probability * row[key], 0);
    const { price, owners } = solved(scenario).market;
    expectNear([mean('price'), mean('owners.Incumbent.profit')], [price, owners[0].profit]);
  });

  it('keeps names as text, and takes decimal commas', async () => {
    expect((await statesCsv(cases(['=1+1', 'a;b', 'c']), 'semicolon')).split('\r\n').slice(1, 3)).toEqual([
      "1;'=1+1;0,25;140;40;90;50;50;2500",
      '2;"a;b";0,5;60;10;35;25;25;625',
    ]);
  });

  it('is refused, with the reason, where the states are not listed', async () => {
    await expect(statesCsv(example('paper'))).rejects.toThrow(/no list of states/);
  });
});
