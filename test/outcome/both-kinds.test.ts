import { describe, expect, it } from 'vitest';
import { sweep, tornado } from '../../src-core';
import { findMeasure, measuresOf } from '../../src-core/analysis/measures/measures';
import { outcomeOf } from '../../src-core/analysis/outcome-of';
import { rangeAround } from '../../src-core/analysis/sweep/ranges';
import { findInput } from '../../src-core/analysis/inputs/inputs';
import { block, exported, report } from '../report/reading';
import { expectNear, follower, isoelastic, leader, linear, market, normal, rising, solved } from '../support/scenarios';

// P = a − Q. The leader's cost is 10, and the two plants of F together have a marginal cost of 10 + q.
// With A = a − 10 − tax, the leader makes A/2 and F makes A/6.
const firms = [
  leader('L', 10),
  follower('F1', rising(10, 2), { owner: 'F' }),
  follower('F2', rising(10, 2), { owner: 'F' }),
];
const closedForms = (a, tax) => {
  const A = a - 10 - tax;
  return {
    welfare: (31 * A ** 2) / 72 + (2 * tax * A) / 3,
    'owners.F.quantity': A / 6,
    'owners.F.profit': A ** 2 / 24,
    'owners.L.quantity': A / 2,
    'owners.L.profit': A ** 2 / 6,
  };
};
const IDS = Object.keys(closedForms(0, 0));

const asMarket = (intercept, extra = {}) =>
  market(linear(intercept, 1), firms, { parameters: { a: 100, t: 0 }, tax: { perUnit: 't' }, ...extra });

/** Beside a market that is too far to serve, so that the solver for routes answers. */
function asNetwork(intercept, extra = {}) {
  const { demand, tax, ...rest } = asMarket(intercept, extra);
  return {
    ...rest,
    kind: 'network',
    markets: [
      { name: 'Home', demand, tax },
      { name: 'Far', demand: linear(20, 1) },
    ],
    firms: firms.map((firm) => ({ ...firm, location: 'Home' })),
    routes: [{ from: 'Home', to: 'Far', cost: 500 }],
  };
}

describe.each([
  ['market', asMarket],
  ['network', asNetwork],
])("a %s's welfare and owners", (kind, scenarioOf) => {
  const scenario = scenarioOf('a');
  const taxes = { input: 't', from: 0, to: 18, points: 3 };

  it('are in the JSON, and are read the same after it was saved', () => {
    const answer = solved(scenario);
    expectNear(answer[kind].welfare, closedForms(100, 0).welfare, 1e-8);
    expect(outcomeOf(JSON.parse(JSON.stringify(answer)))).toEqual(outcomeOf(answer));
  });

  it('are offered, and an owner of one plant can be asked for', () => {
    const offered = measuresOf(scenario).map(({ id }) => id);
    expect(IDS.filter((id) => offered.includes(id))).toEqual(['welfare', 'owners.F.quantity', 'owners.F.profit']);
    expect(findMeasure(scenario, 'owners.L.profit', []).label).toBe('Profit of L');
  });

  it.each(IDS)('follow the closed form of %s in a sweep and a tornado', (id) => {
    const { of } = findMeasure(scenario, id, []);
    expectNear(
      sweep(scenario, { vary: [taxes] }).points.map(({ result }) => of(result)),
      [0, 9, 18].map((tax) => closedForms(100, tax)[id]),
      1e-8,
    );
    const { base, ranking } = tornado(scenario, { outcome: id });
    const { lower, higher } = ranking.find(({ input }) => input === 'a');
    expectNear(
      [lower.outcome, base, higher.outcome],
      [90, 100, 110].map((a) => closedForms(a, 0)[id]),
      1e-8,
    );
  });

  it('reach the CSV of a sweep and of a comparison', () => {
    const from = report({ ...scenario, sweeps: [{ vary: [taxes] }], comparisons: [{ change: 'tax', perUnit: 18 }] });
    const [before, after] = [closedForms(100, 0), closedForms(100, 18)];
    for (const id of IDS.slice(0, 3)) expectNear(exported(from, 'sweep-1', id)[2], after[id], 1e-8);
    const changeIn = (table, item) =>
      block(from, `comparison-1-${table}`).rows.find(([{ value }]) => value === item)[3].value;
    expectNear(
      [
        changeIn(kind, 'Welfare'),
        exported(from, 'comparison-1-outputs-by-owner', 'change')[1],
        exported(from, 'comparison-1-profits-by-owner', 'change')[1],
      ],
      IDS.slice(0, 3).map((id) => after[id] - before[id]),
      1e-8,
    );
  });

  it('have the errors that the error of mean demand gives them', () => {
    const solver = { sampler: 'monte-carlo', samples: 1024, replications: 16 };
    const sampled = scenarioOf('a + w', { shocks: [normal('w', 0, 5)], solver });
    const answer = solved(sampled, { details: false });
    const errorOf = (id) => findMeasure(sampled, id, []).errorOf(answer);
    // Total output is 2A/3, and every other figure moves with A by its slope.
    const ofMean = 1.5 * errorOf('quantity');
    expect(ofMean).toBeGreaterThan(0);
    const slope = (id) => (closedForms(101, 0)[id] - closedForms(99, 0)[id]) / 2;
    expectNear(
      IDS.map((id) => errorOf(id) / (slope(id) * ofMean)),
      IDS.map(() => 1),
      0.01,
    );
    expect(answer[kind].standardErrors.welfare).toBe(errorOf('welfare'));
  });
});

describe.each([
  ['market', asMarket, 'tax.perUnit'],
  ['network', asNetwork, 'markets.Home.tax.perUnit'],
])('a %s', (_, scenarioOf, tax) => {
  it("finds the variance in a lognormal shock's far tail", () => {
    const shocks = [{ name: 'w', distribution: 'lognormal', meanlog: 0, sdlog: 1.5 }];
    const [price] = outcomeOf(solved(scenarioOf('a + w', { shocks }))).risk.prices;
    expectNear(price.sd, Math.sqrt(Math.exp(4.5) - Math.exp(2.25)), 0.005);
  });

  it('sweeps a tax that is not stated up to half the highest cost', () => {
    const untaxed = JSON.parse(JSON.stringify(scenarioOf('a')).replace('"perUnit":"t"', ''));
    expect(rangeAround(untaxed, findInput(untaxed, tax, []))).toMatchObject({ from: 0, to: 5 });
  });
});

it('has no welfare where consumer surplus is infinite', () => {
  const answer = solved(market(isoelastic(100, 0.8), [follower('A', 1, { count: 3 })]));
  expect([answer.market.consumerSurplus, answer.market.welfare]).toEqual([null, null]);
});

it('reads the welfare of a market that was saved without it', () => {
  const { welfare, ...earlier } = solved(asMarket('a')).market;
  expect(outcomeOf({ market: earlier }).totals.welfare).toBe(welfare);
});
