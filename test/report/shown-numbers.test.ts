import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { calibrate, fitDemand, parseScenario, withFittedDemand } from '../../src-core';
import { freshComparisons } from '../../src-core/analysis/compare/fresh-comparisons';
import { calibrationBlocks, fitBlocks, fitHeadline } from '../../src-core/report/studies/data';
import { under } from '../support/marks';
import { follower, leader, linear, market, problemsOf, solved, uniform } from '../support/scenarios';
import { report } from './reading';

const KEYS_NOT_SHOWN = ['value', 'id', 'key', 'data', 'closing'];
/** The user's own words, and the measures of accuracy, whose subject is rounding. */
const isExempt = (part) => ['notes', 'rules', 'certificate', 'method'].includes(part.id) || part.key === 'residual';
function textsIn(part) {
  if (typeof part === 'string') return [part];
  if (!part || isExempt(part)) return [];
  return Object.entries(part).flatMap(([key, inner]) => (KEYS_NOT_SHOWN.includes(key) ? [] : textsIn(inner)));
}

/** The paper's equations. */
const REFERENCES = /\(\d\.\d+\)/g;
const FAULTS = {
  'a decimal point': /\d\.\d/,
  'too many digits': /[1-9](?:,?\d){11}/,
  'rounding noise': /\de-(1[1-9]|[2-9]\d)|[−-]0(?![,\d])/,
};
function faultsIn(build) {
  const texts = textsIn(under('comma', build));
  expect(texts.length).toBeGreaterThan(0);
  return texts.flatMap((text) =>
    Object.keys(FAULTS).flatMap((fault) =>
      FAULTS[fault].test(text.replace(REFERENCES, '')) ? `${fault}: ${text}` : [],
    ),
  );
}

/** With every ready-made comparison, and a tornado chart. */
function studied(scenario) {
  const amounts = {
    entrant: { marginal: 1 / 3 },
    tax: { perUnit: 0.25, adValorem: 0.125 },
    route: { tariff: '0.5*0.5' },
    'new-route': { cost: 1.5 },
    merger: { savings: 0.1 },
  };
  const comparisons = freshComparisons(scenario).map(({ spec }) => ({ ...spec, ...amounts[spec.change] }));
  return { ...scenario, comparisons, tornado: {} };
}

describe('beside a decimal comma, a report has no point, no long number and no rounding noise', () => {
  const files = ['examples', 'test/fixtures/format-1'].flatMap((folder) =>
    readdirSync(folder).flatMap((name) => (name.startsWith('half-typed') ? [] : `${folder}/${name}`)),
  );
  it.each(files)('%s', (file) => {
    const scenario = parseScenario(readFileSync(file, 'utf8'));
    expect(
      faultsIn(() => report(/duopoly|tariff|network|rivalry|states/.test(file) ? studied(scenario) : scenario)),
    ).toEqual([]);
  });

  // With an elasticity of 0.4, a share of 40% implies a cost of zero.
  it.each([
    ['linear', 0.7, [37, 29, 17]],
    ['linear', 0.4, [40, 35, 25]],
    ['linear', 0.3, [21, 21, 21, 7]],
    ['isoelastic', 1.3, [37, 29, 17]],
  ])('a %s calibration at an elasticity of %d', (form, elasticity, outputs) => {
    const firms = outputs.map((quantity, k) => ({ name: 'ABCD'[k], quantity, role: 'follower' }));
    const build = () => {
      const calibration = calibrate({ price: 41.3, elasticity, form, firms });
      return [calibrationBlocks(calibration), calibration.warnings, report(studied(calibration.scenario))];
    };
    expect(faultsIn(build)).toEqual([]);
  });

  it.each([
    ['linear', 1, 9],
    ['isoelastic', 1, 24],
    ['linear', 0, 24],
  ])('a %s fit with noise of %d in %d rows', (form, noise, length) => {
    const prices = Array.from({ length }, (_, k) => 50 + ((7 * k) % 29) / 1.1);
    const column = (name, values) => ({ name, values });
    const series = {
      price: column('price', prices),
      quantity: column(
        'quantity',
        prices.map((price, k) => 300 - price / 0.3 + noise * 7 * Math.sin(k)),
      ),
      controls: [
        column(
          'income',
          prices.map((_, k) => k % 4),
        ),
      ],
      instruments: [],
      lines: prices.map((_, k) => k + 2),
    };
    const build = () => {
      const fit = fitDemand(series, form);
      const fitted = withFittedDemand(
        market(linear(1, 1), [leader('L', 10), follower('A', 12), follower('B', 12)]),
        fit,
      );
      return [
        fitHeadline(fit),
        fitBlocks(fit),
        fit.warnings,
        ...['commit', 'followers-observe'].map((timing) => report(studied({ ...fitted, timing }))),
      ];
    };
    expect(faultsIn(build)).toEqual([]);
  });

  it('nor has a degenerate program', () => {
    const program = {
      format: 1,
      kind: 'program',
      shocks: [uniform('w')],
      variables: [{ name: 'x' }, { name: 'y' }],
      objective: { sense: 'minimize', formula: '(x + 1)^2 + (y + 1)^2' },
      equilibrium: [{ variable: 'y', formula: 'x + w' }],
    };
    expect(faultsIn(() => report(program))).toEqual([]);
  });

  it('nor has a refusal', () => {
    const firms = [
      leader('L', '2.5 3.5.5'),
      follower('A', '25%', { capacity: -0.5, risk: { measure: 'cvar', weight: 1.5, tail: 0 } }),
    ];
    const shocks = [{ name: 'w', distribution: 'gamma', shape: 0.001, scale: 1 }];
    const scenario = market(linear(100, 1), firms, { shocks, tax: { adValorem: 1.5 } });
    expect(faultsIn(() => problemsOf(() => solved(scenario)).map(({ message }) => message))).toEqual([]);
  });
});
