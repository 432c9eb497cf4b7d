import { describe, expect, it } from 'vitest';
import { compare } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { asNetwork } from '../../src-core/analysis/edits/grow-network';
import { comparisonBlocks } from '../../src-core/report/studies/compare/comparison';
import { expectNear, flat, follower, isoelastic, leader, linear, market, normal, rising } from '../support/scenarios';

const merge = (scenario, firms, savings = 0) => sidesOf(scenario, { change: 'merger', firms, savings }).sides;
const run = (sides) => compare(sides.map(({ scenario }) => scenario));
const screen = (...args) => run(merge(...args)).changes[0];

/** The price is 70, and the outputs are 12, 8 and 10. */
const three = market(linear(100, 1), [follower('A', 58), follower('B', 62), follower('C', 60)]);

describe('the change in HHI at the old shares', () => {
  it('is twice the product of the two shares, whatever the saving', () => {
    for (const savings of [0, 0.3]) expectNear(screen(three, ['A', 'B'], savings).hhiAtOldShares, 2 * 40 * (80 / 3));
  });

  it('counts each firm that is named from a row with a count', () => {
    const five = market(linear(100, 1), [follower('F', 40, { count: 5 })]);
    expectNear(screen(five, ['F', 'F', 'F']).hhiAtOldShares, 60 ** 2 - 3 * 20 ** 2);
  });

  it('follows a plant that changes hands between two files', () => {
    const owned = (owner) =>
      market(linear(100, 1), [
        follower('A1', 40, { owner: 'A', capacity: 6 }),
        follower('A2', 40, { owner, capacity: 4 }),
        follower('B1', 40, { owner: 'B', capacity: 10 }),
      ]);
    expectNear(compare([owned('A'), owned('B')]).changes[0].hhiAtOldShares, 30 ** 2 + 70 ** 2 - 2 * 50 ** 2);
  });

  it('is not given where nobody merges', () => {
    const [change] = run(sidesOf(three, { change: 'exit', firm: 'B' }).sides).changes;
    expect(Object.keys(change)).toEqual(['consumerSurplus', 'producerSurplus', 'taxRevenue', 'welfare']);
  });
});

describe('the saving that keeps the price', () => {
  it("is Froeb and Werden's s/(ε − s) for two equal Cournot firms", () => {
    const equal = market(isoelastic(1000, 1.5), [follower('F', 10, { count: 5 })]);
    expectNear(screen(equal, ['F', 'F']).compensatingSaving, 0.2 / (1.5 - 0.2), 1e-8);
  });

  it('is measured from the costs before the merger', () => {
    // To make 20 at a price of 70, the merged firm needs a marginal cost of 50.
    for (const savings of [0, 0.5]) expectNear(screen(three, ['A', 'B'], savings).compensatingSaving, 8 / 58, 1e-8);
  });

  it("is also given as Froeb and Werden's share of the firms' mean cost, whatever their fixed costs", () => {
    const [s, t, elasticity] = [12 / 30, 8 / 30, 70 / 30];
    const reduction = (2 * s * t) / (elasticity * (s + t) - s ** 2 - t ** 2);
    const firms = [follower('A', flat(58, 40)), follower('B', '25 + 62*q'), follower('C', 60)];
    const asMarket = market(linear(100, 1), firms);
    for (const scenario of [three, asMarket, asNetwork(asMarket)])
      expectNear(screen(scenario, ['A', 'B']).compensatingShare, reduction, 1e-6);
  });

  it('is the same share where the firms are alike', () => {
    const change = screen(market(isoelastic(1000, 1.5), [follower('F', flat(10, 1), { count: 5 })]), ['F', 'F']);
    expectNear(change.compensatingShare, change.compensatingSaving, 1e-8);
  });

  it.each([-6, 'c', rising(-6, 0.2)])('never raises a cost below zero (%j)', (cost) => {
    const firms = [follower('A', cost === 'c' ? flat('c') : cost), follower('B', 20), follower('C', 25)];
    const calibrated = market(linear(100, 1), firms, { parameters: { c: -6 } });
    const [without, saved] = [0, 0.5].map((saving) => run(merge(calibrated, ['A', 'B'], saving)));
    expect(saved.results[1].market.price).toBeLessThanOrEqual(without.results[1].market.price);
    expect(saved.changes[0].whyNoSaving).toMatch(/"A" is below zero/);
  });

  it('leaves the price unchanged when it is entered, with a leader, plants and formulas too', () => {
    const mixed = market(isoelastic(5000, 1.2), [
      leader('L', '30 + 9*q + 0.02*q^2'),
      follower('A1', 10, { owner: 'A', capacity: 20 }),
      follower('A2', '11*q + 0.001*q^3', { owner: 'A' }),
      follower('B', 11),
      follower('C', 12, { count: 2 }),
    ]);
    const { compensatingSaving } = screen(mixed, ['A', 'B']);
    expect(compensatingSaving).toBeGreaterThan(0.01);
    const [before, after] = run(merge(mixed, ['A', 'B'], compensatingSaving)).results;
    expectNear(after.market.price, before.market.price, 1e-8);
  });

  it('is zero where the price does not rise', () => {
    const led = market(linear(100, 1), [leader('L', 10), follower('A', 10, { capacity: 1 }), follower('Idle', 99)]);
    expect(screen(led, ['A', 'Idle']).compensatingSaving).toBe(0);
  });

  it('is null, with the reason, where no saving is enough', () => {
    const cheap = market(linear(100, 1), [follower('A', 1), follower('B', 1)]);
    expect(screen(cheap, ['A', 'B'])).toMatchObject({
      compensatingSaving: null,
      whyNoSaving: expect.stringMatching(/no variable cost at all/),
    });
  });

  it('has an error bar that covers it where the market is sampled', () => {
    const solver = { sampler: 'monte-carlo', samples: 200 };
    const uncertain = { ...three, demand: linear('100 + w', 1), shocks: [normal('w', 0, 5)], solver };
    const { compensatingSaving, compensatingShare } = run(merge(uncertain, ['A', 'B'])).sampledChanges[0];
    const { change, standardError } = compensatingSaving;
    // The saving is (8 + w̄/4)/58.
    expectNear(standardError, 5 / Math.sqrt(200) / 4 / 58, 0.5);
    expect(Math.abs(change - 8 / 58)).toBeLessThan(3 * standardError);
    // The share is 1 − 58(1 − saving)/59.6, whose denominator hardly moves.
    expectNear(compensatingShare.standardError, (standardError * 58) / 59.6, 0.05);
  });
});

it('shows both changes in HHI and the saving in the report', () => {
  const sides = merge(three, ['A', 'B']);
  const { blocks } = comparisonBlocks(sides, run(sides), 'c');
  // Afterwards the outputs are 44/3 and 38/3.
  expect(blocks.find(({ id }) => id === 'c-merger').figures.map(({ cell }) => cell.text)).toEqual([
    '2,133',
    '1,605',
    '13.8%',
    '16.1%',
  ]);
  expect(blocks[0].items.join(' ')).toMatch(
    /old shares.*rises by 2,133.*rises by 1,605.*cut by 13.8%, which saves 16.1% of/,
  );
});
