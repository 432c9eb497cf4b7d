import { describe, expect, it } from 'vitest';
import {
  calibrate,
  compareChanges,
  exportReport,
  fitDemand,
  formatScenario,
  parseScenario,
  reportOf,
  sweep,
  tornado,
  withFittedDemand,
  withInputValues,
} from '../../src-core';
import { freshRange } from '../../src-core/analysis/compare/fresh-comparisons';
import { modelOf } from '../../src-core/analysis/compare/model-of';
import { asNetwork } from '../../src-core/analysis/edits/grow-network';
import { withFirmRenamed } from '../../src-core/analysis/edits/rename-firm';
import { withoutRecord } from '../../src-core/analysis/from-data';
import { findInput } from '../../src-core/analysis/inputs/inputs';
import { studyBlocks, withSavedStudies } from '../../src-core/report/studies/studies';
import { summaryOf } from '../../src-core/report/summary';
import { withValue } from '../../src-core/scenario/paths';
import { checkShape } from '../../src-core/scenario/schema';
import { gameFile } from '../game/language/expanding';
import { expectNear, follower, linear, market, problemsOf, program, solved } from '../support/scenarios';

const firms = Object.entries({ A: 30, B: 30, C: 24, D: 16 }).map(([name, quantity]) => ({ name, quantity }));
const calibrated = (rest = {}) => calibrate({ price: 60, elasticity: 1.5, form: 'linear', firms, ...rest }).scenario;
const over = (input, from, to, points = 3) => ({ input, from, to, points });
const merging = (range, rest = {}) => ({ change: 'merger', firms: ['A', 'B'], over: range, ...rest });
const pricesAlong = (scenario, spec) =>
  compareChanges(scenario, [spec]).over.map(({ results }) => results.map((result) => result.market?.price));
const blocksOf = (scenario, spec, type = 'comparison') => studyBlocks(scenario, { type, spec }, 'c', () => {});
const rangeNotes = (scenario, spec) => blocksOf(scenario, spec).find(({ id }) => id === 'c-range');
const refusalOf = (scenario, id = 'observed.elasticity') =>
  problemsOf(() => withInputValues(scenario, { [id]: 2 }))[0].message;

/** Linear Cournot: of n firms one with the margin P·s/e goes, and the price rises by that margin over n. */
const riseAt = (elasticity, price = 60) => (price * 0.3) / elasticity / 4;

describe('a calibrated market', () => {
  it('is calibrated afresh at each elasticity and price, after saving too', () => {
    const scenario = parseScenario(formatScenario(calibrated()));
    expectNear(
      pricesAlong(scenario, merging(over('observed.elasticity', 1, 2))).flat(),
      [1, 1.5, 2].flatMap((elasticity) => [60, 60 + riseAt(elasticity)]),
    );
    expectNear(
      pricesAlong(scenario, merging(over('observed.price', 40, 80, 2))).flat(),
      [40, 80].flatMap((price) => [price, price + riseAt(1.5, price)]),
    );
  });

  it.each(['linear', 'isoelastic'])('under %s demand is what a calibration at those values gives', (form) => {
    const rows = [{ ...firms[0], role: 'leader', slope: 0.2 }, { ...firms[1], owner: 'C' }, ...firms.slice(2)];
    const moved = withInputValues(calibrated({ form, firms: rows }), {
      'observed.elasticity': 2,
      'observed.price': 70,
    });
    expect(moved).toEqual(calibrated({ form, firms: rows, elasticity: 2, price: 70 }));
  });

  it('reads the elasticity off a known cost again when the price moves', () => {
    const scenario = calibrated({ elasticity: undefined, firms: [{ ...firms[0], marginal: 45 }, ...firms.slice(1)] });
    const elasticityIn = (own) => findInput(own, 'observed.elasticity', []).value;
    expectNear([scenario, withInputValues(scenario, { 'observed.price': 90 })].map(elasticityIn), [1.2, 0.6]);
  });

  it('keeps a new name, owner or tax, and sets another input after calibrating', () => {
    const edited = { ...withFirmRenamed(calibrated(), 0, 'Alder'), tax: { perUnit: 5 } };
    const moved = withInputValues(edited, { 'firms.D.cost.marginal': 56, 'observed.elasticity': 3 });
    expectNear(
      moved.firms.map(({ cost }) => cost.marginal),
      [54, 54, 55.2, 56],
    );
    expect([moved.firms[0].name, moved.tax]).toEqual(['Alder', { perUnit: 5 }]);
  });

  it('refuses them, with the reason, once demand or a cost is edited', () => {
    const scenario = calibrated();
    expect(refusalOf(withValue(scenario, ['demand', 'slope'], 0.5))).toMatch(/^Demand has been edited/);
    expect(refusalOf(withValue(scenario, ['firms', 2, 'cost', 'fixed'], 1), 'observed.price')).toMatch(
      /"C" has been edited/,
    );
    expect(refusalOf(withValue(scenario, ['firms', 2, 'name'], 'X'))).toMatch(/"X" was not calibrated/);
    expect(refusalOf(checkShape(asNetwork(scenario)))).toMatch(/keeps no observations/);
  });

  it('offers them to sweeps and the tornado, and points there from demand', () => {
    const scenario = calibrated();
    const { points } = sweep(scenario, { vary: [over('observed.elasticity', 0, 2)] });
    // Consumer surplus is P·Q/(2e).
    expect(points[0].result.status).toBe('invalid');
    expectNear(
      points.slice(1).map(({ result }) => result.market.consumerSurplus),
      [3000, 1500],
    );
    const bar = tornado(scenario, { outcome: 'consumerSurplus' }).bars.find(
      ({ input }) => input === 'observed.elasticity',
    );
    expectNear([bar.lower.outcome, bar.higher.outcome], [3000 / 1.35, 3000 / 1.65]);
    const steering = /vary \\"Observed elasticity\\"/;
    expect(JSON.stringify(blocksOf(scenario, { vary: [over('demand.slope', 0.3, 0.5)] }, 'sweep'))).toMatch(steering);
    expect(JSON.stringify(rangeNotes(scenario, merging(over('demand.slope', 0.3, 0.5))).caveats)).toMatch(steering);
    expect(rangeNotes(scenario, merging(over('observed.elasticity', 1, 2))).caveats).toEqual([]);
  });

  it('says where flat costs close a plant, and only if they were calibrated', () => {
    const spec = { change: 'merger', firms: ['C', 'D'] };
    const [scenario, sloped] = [calibrated(), calibrated({ firms: firms.map((firm) => ({ ...firm, slope: 0.5 })) })];
    expect(blocksOf(scenario, spec)[0].caveats).toEqual([expect.stringMatching(/^D closes because the calibrated/)]);
    for (const other of [sloped, withValue(scenario, ['observed'], undefined)])
      expect(blocksOf(other, spec)[0].caveats).toEqual([]);
  });
});

describe('the range of a comparison', () => {
  it('is stated and charted as a share of the price, with what casts doubt on it', () => {
    const blocks = blocksOf(calibrated(), merging(over('observed.elasticity', 0, 0.5)));
    const [notes, chart] = blocks.filter(({ id }) => id.startsWith('c-range'));
    expect(notes.items[0]).toMatch(/^The price rises by between 15\.0% and 30\.0%/);
    expect(notes.caveats).toEqual([
      expect.stringMatching(/^At 0: There is no answer/),
      expect.stringMatching(/^At 0\.25: The implied marginal cost is negative for A and B/),
    ]);
    expectNear(
      chart.series[0].points.slice(1).map(({ y }) => y),
      [0.3, 0.15],
    );
  });

  it('gives no sign to a change that has both, as along the saving', () => {
    // The merged firm's cost of 48 falls by the saving, of which a quarter reaches the price.
    const spec = merging(over('savings', 0, 0.5));
    expectNear(
      pricesAlong(calibrated(), spec).map(([, price]) => price),
      [63, 60, 57],
    );
    expect(rangeNotes(calibrated(), spec).items[0]).toMatch(/^The price changes by between .5\.0% and 5\.0%/);
  });

  it('moves the input in a baseline too, or says that it cannot', () => {
    const kept = market(linear(100, 1), [follower('A', 10)]);
    const now = { ...kept, firms: [follower('A', 10), follower('B', 10)] };
    const spec = (input) => ({ change: 'baseline', scenario: modelOf(kept), over: over(input, 70, 130, 2) });
    expectNear(pricesAlong(now, spec('demand.intercept')).flat(), [40, 30, 70, 50]);
    expect(problemsOf(() => pricesAlong(now, spec('firms.B.cost.marginal')))).toMatchObject([
      { path: ['over', 'input'], message: expect.stringMatching(/cannot in "Before"/) },
    ]);
  });

  it('says so where the change overwrites the input', () => {
    const { caveats } = rangeNotes(calibrated(), { change: 'tax', perUnit: 4, over: over('tax.perUnit', 0, 2) });
    expect(caveats).toEqual([expect.stringMatching(/moves only before/)]);
  });

  it('serves a network, a game and a program', () => {
    const three = market(
      linear('a', 1),
      ['A', 'B', 'C'].map((name) => follower(name, 0)),
      { parameters: { a: 12 } },
    );
    const rules = [
      'let price = a - sum(q[p] for p in plants)',
      'player Firm[o in plants.owner]',
      'choose q[p in plants if p.owner = o] >= 0',
      'maximize sum(price*q[p] for p in plants if p.owner = o)',
    ];
    const plants = ['A', 'B', 'C'].map((name) => ({ name, owner: name }));
    const game = gameFile(rules, { parameters: { a: 12 }, tables: { plants } });
    const least = (weight) => ({ ...program([{ name: 'x' }], `x^2 + ${weight}*a`), parameters: { a: 12 } });
    const range = over('a', 12, 36);
    const lineOf = (scenario, spec) => blocksOf(scenario, spec).find(({ kind }) => kind === 'plot').series[0].points;
    const lines = [
      lineOf(asNetwork(three), merging({ ...range, outcome: 'quantity' })).map(({ y }) => -y),
      lineOf(game, merging({ ...range, outcome: 'variables.q[C]' })).map(({ y }) => y),
      lineOf(least('1/12'), { change: 'baseline', scenario: least('0'), over: range }).map(({ y }) => y),
    ];
    // From a/4 to a/3.
    for (const line of lines) expectNear(line, [1, 2, 3], 1e-6);
  });
});

describe('fitted demand', () => {
  const [prices, quantities] = [
    [1, 2, 3, 4, 5],
    [50, 41, 37, 28, 24],
  ];
  const series = { lines: [2, 3, 4, 5, 6], controls: [], instruments: [] };
  const fitted = (form) => {
    const fit = fitDemand(
      { ...series, price: { name: 'p', values: prices }, quantity: { name: 'q', values: quantities } },
      form,
    );
    return { fit, scenario: withFittedDemand(market(linear(1, 1), [follower('A', 1), follower('B', 1)]), fit) };
  };

  it("offers Student's interval, along which demand turns about the means", () => {
    const { fit, scenario } = fitted('linear');
    const { from, to } = freshRange(scenario, findInput(scenario, 'observed.elasticity', []));
    expectNear(
      [from, to],
      [-3.182446, 3.182446].map((t) => fit.elasticity + t * fit.standardError),
      2e-4,
    );
    // Through 36 at a price of 3 with an elasticity of 0.5, nothing is bought at 9, and a duopoly's price is 11/3.
    expectNear(solved(withInputValues(scenario, { 'observed.elasticity': 0.5 })).market.price, 11 / 3);
    expect(rangeNotes(scenario, merging(over('observed.elasticity', from, to))).note).toMatch(
      /95% confidence interval/,
    );
    expect(refusalOf(withValue(scenario, ['demand', 'slope'], 1))).toMatch(/edited since it was fitted/);
  });

  it('turns about the geometric means where it is isoelastic', () => {
    const { demand } = withInputValues(fitted('isoelastic').scenario, { 'observed.elasticity': 2 });
    const mean = (values) => values.reduce((all, value) => all * value) ** (1 / 5);
    expectNear([parseFloat(demand.scale), demand.elasticity], [mean(quantities) * mean(prices) ** 2, 2]);
  });
});

describe('in a report', () => {
  it('the answer says how much of its range had no answer', () => {
    const scenario = { ...calibrated(), comparisons: [merging(over('observed.price', -60, 60))] };
    const { headline } = withSavedStudies(reportOf(scenario, solved(scenario)), scenario, () => {}).asked;
    expect(headline).toContain('to 60 (2 of 3 values had no answer), the price rises by 5.0%');
  });

  it('a calibration that is forgotten is no longer cited', () => {
    expect(blocksOf(withoutRecord(calibrated(), 'fit'), merging())[0].note).toContain('Calibrated to');
    expect(blocksOf(withoutRecord(calibrated(), 'calibration'), merging())[0].note).toBeUndefined();
  });

  it('the basis says when the market before the change is no longer the observed one', () => {
    const basisOf = (scenario) => blocksOf(scenario, merging())[0].note;
    expect(basisOf(calibrated())).not.toContain('edited');
    // Four firms pass on four fifths of a tax.
    expect(basisOf({ ...calibrated(), tax: { perUnit: 5 } })).toContain('edited since, and starts from a price of 64.');
  });

  const reportWith = (scenario) => withSavedStudies(reportOf(scenario, solved(scenario)), scenario, () => {});
  const ranged = merging(over('observed.elasticity', 1, 2));

  it('the first page has one table of every saved comparison, and the range in its answer', () => {
    const report = reportWith({ ...calibrated(), comparisons: [{ change: 'exit', firm: 'A' }, ranged] });
    const { rows } = summaryOf(report).table;
    expect(rows.map(([label]) => label.text)).toEqual(['No change', 'Exit of A', 'Merger of A and B']);
    expectNear(
      rows.map(([, price]) => price.value),
      [60, 63, 63],
    );
    expect(report.asked.headline).toMatch(/\(5\.0%\).* from 1 to 2, the price rises by between 3\.8% and 7\.5%\.$/);
  });

  it('the CSV tells the cases apart at each value', async () => {
    const remedies = [{ divest: [{ plant: 'B', buyer: 'C' }] }];
    const report = reportWith({ ...calibrated(), comparisons: [{ ...ranged, remedies }] });
    const csv = new TextDecoder().decode(await exportReport(report, { format: 'csv' }));
    const lines = csv.split(/\r?\n/).filter((line) => /^comparison-1-range-table,4,(input|case),/.test(line));
    expect(lines).toEqual([expect.stringContaining(',input,1,'), expect.stringContaining('Remedy')]);
  });

  it('a range that is refused leaves its comparison, and a warning', () => {
    const summary = summaryOf(
      reportWith({ ...withValue(calibrated(), ['demand', 'slope'], 0.5), comparisons: [ranged] }),
    );
    expect(summary.findings[0].items[0]).toMatch(/^The price rises by 3 /);
    expect(summary.warnings).toEqual([expect.stringMatching(/could not be run.*Demand has been edited/)]);
  });
});
