import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { calibrate } from '../../src-core/analysis/calibrate/calibrate';
import { asNetwork } from '../../src-core/analysis/edits/grow-network';
import { fitDemand, withFittedDemand } from '../../src-core/analysis/fit/fit';
import { formatScenario, parseScenario } from '../../src-core/scenario/file';
import { withValue } from '../../src-core/scenario/paths';
import { expectNear, ROOT } from '../support/scenarios';
import { block, exported, report, seriesIn } from './reading';

/** Cournot with a slope of 1: each cost is the price less the output. */
const calibrated = () =>
  calibrate({
    price: 50,
    elasticity: 1,
    form: 'linear',
    firms: [
      { name: 'A', quantity: 30 },
      { name: 'B', quantity: 20 },
    ],
  }).scenario;

/** Q = 120 − 2P, with residuals that are orthogonal to the price. */
function fit(rows = 8, form = 'linear') {
  const lines = Array.from({ length: rows }, (_, k) => k);
  const prices = lines.map((k) => 20 + (Math.floor(k / 2) % 20));
  const [price, quantity] = [
    { name: 'p', values: prices },
    { name: 'q', values: prices.map((p, k) => 120 - 2 * p + (k % 2 ? 1 : -1)) },
  ];
  return fitDemand({ lines, price, quantity, controls: [], instruments: [] }, form);
}
const reopened = (scenario) => parseScenario(formatScenario(scenario));
const stateOf = (scenario, what) => block(report(scenario), `${what}-notes`).items[0];

describe('a calibration', () => {
  it('is in the report of the saved scenario', () => {
    const found = report(reopened(calibrated()));
    expectNear(exported(found, 'calibrated-firms', 'marginalCost'), [20, 30]);
    expect(block(found, 'calibration-notes').items).toEqual(['The model gives the fitted price and outputs below.']);
  });

  it('outlasts a renaming, but says when another cost or demand has replaced it', () => {
    expect(stateOf(withValue(calibrated(), ['firms', 0, 'name'], 'Z'), 'calibration')).toMatch(/^The model gives/);
    const swapped = withValue(
      withValue(calibrated(), ['firms', 0, 'cost', 'marginal'], 30),
      ['firms', 1, 'cost', 'marginal'],
      20,
    );
    for (const changed of [swapped, withFittedDemand(calibrated(), fit())])
      expect(stateOf(changed, 'calibration')).toMatch(/has been changed since/);
  });
});

describe('a fit', () => {
  it.each(['linear', 'isoelastic'])('of %s demand is reported with its warning, until the demand changes', (form) => {
    const scenario = reopened(withFittedDemand(calibrated(), fit(8, form)));
    expect(block(report(scenario), 'fit-notes').items).toEqual([
      expect.stringMatching(/The model has this demand/),
      expect.stringMatching(/biased/),
    ]);
    expect(stateOf(asNetwork(scenario), 'fit')).toMatch(/The model has this demand/);
    const edited = withValue(scenario, ['demand', form === 'linear' ? 'slope' : 'elasticity'], 0.9);
    expect(stateOf(edited, 'fit')).toMatch(/no longer describe the model/);
  });

  it('keeps a few hundred of many observations', () => {
    const found = report(withFittedDemand(calibrated(), fit(4000)));
    const { length } = seriesIn(found, 'fit-chart', 'Observed').points;
    expect(Math.abs(length - 400)).toBeLessThan(5);
    expect(block(found, 'fit-chart').note).toContain(`Of 4,000 observations, ${length} are drawn`);
  });

  it('is left out rather than make a file that cannot be opened', () => {
    expect(reopened(withFittedDemand(calibrated(), { ...fit(), rSquared: NaN })).fromData.fit).toBeUndefined();
  });
});

it('opens the frozen file with both, and reports them', () => {
  const text = readFileSync(join(ROOT, 'test/fixtures/format-1/from-data.firstmover'), 'utf8');
  expect(formatScenario(parseScenario(text))).toBe(text);
  const found = report(parseScenario(text));
  expectNear(exported(found, 'coefficients', 'estimate'), [-2, 120]);
  expectNear(exported(found, 'calibrated-firms', 'observed'), [30, 20]);
});
