import { describe, expect, it } from 'vitest';
import { compareChanges } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { withFirmRenamed, withOwnerRenamed } from '../../src-core/analysis/edits/rename-firm';
import { studyBlocks } from '../../src-core/report/studies/studies';
import { withNameChanged } from '../../src-core/scenario/rename';
import { gameFile } from '../game/language/expanding';
import { followerAt, network } from '../support/networks';
import {
  expectNear,
  follower,
  leader,
  linear,
  listed,
  market,
  problemsOf,
  rising,
  uniform,
} from '../support/scenarios';

const sales = (...pairs) => pairs.map(([plant, buyer]) => ({ plant, buyer }));
const merger = (firms, remedies, rest = {}) => ({
  ...{ change: 'merger', firms, ...rest },
  remedies: remedies.map((pairs) => ({ divest: sales(...pairs) })),
});
const divestiture = (...pairs) => ({ change: 'divestiture', divest: sales(...pairs) });
const breakUp = (owner) => ({ change: 'break-up', owner });
const prices = ({ results }) => results.map(({ market: { price } }) => price);
const after = (scenario, spec) => sidesOf(scenario, spec, 0).sides[1];
const textOf = (scenario, spec) => JSON.stringify(studyBlocks(scenario, { type: 'comparison', spec }, 'c', () => {}));
const faultOf = (scenario, spec) => problemsOf(() => compareChanges(scenario, [spec]))[0];

/** Perry and Porter: with capital k, marginal cost is q/k, and under P = 100 − Q a firm makes P·k/(1 + k). */
const capital = { A1: 1, A2: 2, B1: 3, C1: 0.5 };
const priceWith = (...stocks) => 100 / (1 + stocks.reduce((all, k) => all + k / (1 + k), 0));
const plants = (extra = {}) =>
  Object.entries(capital).map(([name, k]) => follower(name, rising(0, 1 / k), { owner: name[0], ...extra[name] }));
const industry = market(linear(100, 1), plants());

describe('a remedy', () => {
  it('gives the prices of Perry and Porter, for an old buyer and a new one', () => {
    const found = compareChanges(industry, [
      merger(
        ['A', 'B'],
        [
          [['A2', 'C']],
          [
            ['A2', 'New'],
            ['A1', 'New'],
          ],
        ],
      ),
    ]);
    expectNear(prices(found), [priceWith(3, 3, 0.5), priceWith(4, 2.5), priceWith(3, 3, 0.5)]);
    expectNear(found.mergerAlone.result.market.price, priceWith(6, 0.5));
    expect(found.changes).toHaveLength(2);
  });

  it('leaves the saving with the plants that are kept, and seeks a compensating one for those alone', () => {
    const spec = merger(['A', 'B'], [[['A1', 'C']]], { savings: 0.2 });
    const found = compareChanges(industry, [spec]);
    expectNear(prices(found)[1], priceWith(5 / 0.8, 1.5));
    // Here the kept capital of 1 must grow to the k at which k/(1 + k) restores the sum of such terms.
    const smaller = market(linear(100, 1), plants({ A2: { cost: rising(0, 2) }, B1: { cost: rising(0, 2) } }));
    const term = 1.5 / 2.5 + 0.5 / 1.5 + 0.5 / 1.5 - 1.5 / 2.5;
    const [{ compensatingSaving }] = compareChanges(smaller, [spec]).changes;
    expectNear(compensatingSaving, 1 - (1 - term) / term, 1e-7);
    expect(textOf(industry, spec)).toContain('Only the plants that A + B keeps have the saving.');
  });

  it('saves nothing where it leaves nobody to merge with', () => {
    const spec = merger(['A', 'B'], [[['B1', 'New']]], { savings: 0.5 });
    expectNear(prices(compareChanges(industry, [spec]))[1], priceWith(3, 3, 0.5));
    expect(textOf(industry, spec)).toContain('nothing is saved');
  });

  it('says how much of the rise it undoes, in one table with the merger', () => {
    const [before, alone, remedied] = [priceWith(3, 3, 0.5), priceWith(6, 0.5), priceWith(5, 1.5)];
    const spec = merger(['A', 'B'], [[['A1', 'C']]]);
    const blocks = studyBlocks(industry, { type: 'comparison', spec }, 'c', () => {});
    const { rows } = blocks.find(({ id }) => id === 'c-overview');
    expect(rows.map(([label]) => label.text)).toEqual(['No merger', 'Merger of A and B', 'Remedy: A1 sold to C']);
    expectNear(
      rows.map(([, price]) => price.value),
      [before, alone, remedied],
    );
    expect(blocks[0].items[1]).toContain(`undoes ${Math.round((100 * (alone - remedied)) / (alone - before))}% of`);
  });

  it.each([
    [[['A1', 'B']], 'buyer', /one of the firms that merge/],
    [[['A1', 'A + B']], 'buyer', /already belongs/],
    [[['A1', ' ']], 'buyer', /Name the buyer/],
    [[['A', 'C']], 'plant', /is an owner.*"A1" and "A2"/],
    [[['A3', 'C']], 'plant', /no plant "A3"/],
  ])('refuses %j at its place', (pairs, key, words) => {
    const fault = faultOf(industry, merger(['A', 'B'], [[['A2', 'C']], pairs]));
    expect(fault).toMatchObject({ path: ['remedies', 1, 'divest', 0, key], message: expect.stringMatching(words) });
  });
});

describe('a plant that is sold', () => {
  const risk = { measure: 'variance', aversion: 0.1 };
  const mixed = market(linear(100, 1), plants({ A1: { conduct: 0.5, risk }, B1: { role: 'leader' } }));
  const rowOf = (side, name) => side.scenario.firms.find((firm) => firm.name === name);

  it("behaves as an old buyer does, and leaves its seller's behaviour behind", () => {
    const side = after(mixed, divestiture(['A1', 'B']));
    expect(rowOf(side, 'A1')).toEqual({ name: 'A1', owner: 'B', role: 'leader', cost: rising(0, 1) });
    expect(rowOf(side, 'A2')).toMatchObject({ conduct: 0.5, risk });
    expect(side.terms).toEqual(['B runs A1 as a leader, where A ran it as a follower.']);
  });

  it("has its seller's behaviour under a new buyer, but the lead only if it is all of the seller", () => {
    const side = after(mixed, divestiture(['A2', 'New'], ['B1', 'Other']));
    expect(rowOf(side, 'A2')).toMatchObject({ owner: 'New', role: 'follower', conduct: 0.5, risk });
    expect(rowOf(side, 'B1').role).toBe('leader');
    expect(side.terms).toEqual(['New has the conduct and attitude to risk of A.']);
    // Stackelberg against n followers of equal cost: the margin is 90/(2·(n + 1)).
    const led = market(linear(100, 1), [
      ...['L1', 'L2'].map((name) => leader(name, 10, { owner: 'L' })),
      follower('F', 10),
    ]);
    expectNear(prices(compareChanges(led, [divestiture(['L2', 'New'])])), [10 + 90 / 4, 10 + 90 / 6]);
  });

  it('takes its contracts along', () => {
    // Each first-order condition is P − (q − contracted) = 10, so n firms give P = (100 + 10·n − contracts)/(n + 1).
    const firms = [follower('A1', 10, { owner: 'A' }), follower('A2', 10, { owner: 'A', contracted: 12 })];
    const held = market(linear(100, 1), firms);
    const found = compareChanges(held, [divestiture(['A2', 'New'])]);
    expectNear(prices(found), [(110 - 12) / 2, (120 - 12) / 3]);
    expectNear(
      found.results[1].market.firms.map(({ quantity }) => quantity),
      [26, 38],
    );
    expect(textOf(held, divestiture(['A2', 'New']))).toContain('The contracts of A2 go with');
  });

  it('may go to one firm of a count', () => {
    const fringe = market(linear(100, 1), [...plants().slice(0, 2), follower('F', rising(0, 1), { count: 3 })]);
    expectNear(prices(compareChanges(fringe, [divestiture(['A2', 'F'])]))[1], priceWith(1, 3, 1, 1));
  });

  it('is held as built where its buyer does not build', () => {
    const firms = [
      leader('Old', 10, { owner: 'L', capacity: 5 }),
      leader('Built', 0, { owner: 'L', capacityCost: 20 }),
    ];
    const building = market(linear('100 + w', 1), [...firms, leader('M', 0, { capacityCost: 20 }), follower('F', 20)], {
      ...{ timing: 'capacity-first', shocks: [listed('w', -10, 10)] },
    });
    const { title, sides } = sidesOf(building, divestiture(['Built', 'F']));
    expect(title).toBe('Built sold to F, with the capacity of Built held as built');
    expect(sides[1].terms).toContain('L has nothing left to build, and becomes a follower.');
  });
});

describe('a break-up', () => {
  const ring = (row) => [
    ...['A', 'B', 'C'].map((name) => row(name, 20, { owner: 'Ring' })),
    row('D', 20),
    row('E', 20),
  ];

  it('gives the overcharge, the umbrella effect and the lost volume of Cournot', () => {
    // Three firms and then five: the price falls from 50 to 40, and each made 30.
    const counted = market(linear(140, 1), [...ring(follower).slice(0, 3), follower('D', 20, { count: 2 })]);
    const [{ overcharge, umbrella, lostVolume, consumerSurplus }] = compareChanges(counted, [breakUp('Ring')]).changes;
    expectNear([overcharge, umbrella, lostVolume], [300, 600, 10]);
    expectNear(consumerSurplus - overcharge - umbrella, (10 * 10) / 2);
  });

  it('works the damages out state by state', () => {
    // With a margin m = a − 20 the price falls by m/4 − m/6, and each of three firms made m/4.
    const under = (shock) => market(linear('a', 1), ring(follower), { shocks: [shock], timing: 'all-observe' });
    const [hours, spread] = [listed('a', 80, 200), uniform('a', 80, 200)].map(
      (shock) => compareChanges(under(shock), [breakUp('Ring')]).changes[0],
    );
    expectNear([hours.overcharge, hours.umbrella], [18000 / 48, 18000 / 24]);
    expectNear([spread.overcharge, spread.umbrella], [15600 / 48, 15600 / 24], 1e-6);
    const text = textOf(under(listed('a', 80, 200)), breakUp('Ring'));
    expect(text).toContain('The overcharge by Ring is 375,');
    expect(text).not.toContain('multiply expected prices');
  });

  it('says so where it could only multiply expectations', () => {
    const uncertain = { shocks: [listed('a', 80, 200)], timing: 'followers-observe' };
    const rows = ring((...row) => followerAt('Home', ...row));
    expect(textOf({ ...network({ Home: linear('a', 1) }, rows), ...uncertain }, breakUp('Ring'))).toContain(
      'multiply expected prices',
    );
  });

  it('says when the damages count another change too', () => {
    const cartel = market(linear(140, 1), ring(follower));
    const taxed = {
      ...market(
        linear(140, 1),
        ring((name, cost) => follower(name, cost)),
      ),
      tax: { perUnit: 6 },
    };
    expect(textOf(taxed, { change: 'baseline', scenario: cartel })).toContain('not the break-up alone');
    expect(textOf(cartel, breakUp('Ring'))).not.toContain('not the break-up alone');
  });

  it('ends the lead', () => {
    const led = market(
      linear(140, 1),
      ring(follower).map((firm) => (firm.owner ? { ...firm, role: 'leader' } : firm)),
    );
    // The leader made 60 and the others 20 each, at the price that five Cournot firms give too.
    const found = compareChanges(led, [breakUp('B')]);
    expectNear([...prices(found), found.changes[0].overcharge], [40, 40, 0]);
    expect(textOf(led, breakUp('Ring'))).toContain('Ring was a leader, and its plants become followers.');
  });

  it("adds up a network's markets, each at its own prices", () => {
    const two = network(
      { Home: linear(140, 1), Away: linear(90, 2) },
      ring((...row) => followerAt('Home', ...row)),
    );
    const routed = { ...two, routes: [{ from: 'Home', to: 'Away', cost: 10 }] };
    const [{ overcharge, umbrella, lostVolume }] = compareChanges(routed, [breakUp('Ring')]).changes;
    // Away, the price falls from 45 to 40, and each sold 7.5.
    expectNear([overcharge, umbrella, lostVolume], [300 + 37.5, 600 + 75, 10 + 2.5], 1e-7);
  });

  it('is refused for an owner of one plant, and no other change has damages', () => {
    expect(faultOf(industry, breakUp('B')).message).toMatch(/only one plant/);
    expect(compareChanges(industry, [divestiture(['A1', 'New'])]).changes[0]).not.toHaveProperty('overcharge');
  });
});

describe('in a game', () => {
  const rows = Object.entries(capital).map(([name, k]) => ({ name, owner: name[0], k, saving: 0 }));
  const rules = (owners) => [
    'let price = 100 - sum(q[p] for p in plants)',
    `player Firm[o in ${owners}]`,
    'choose q[p in plants if p.owner = o] >= 0',
    'maximize sum(price*q[p] - (1 - p.saving)*q[p]^2/(2*p.k) for p in plants if p.owner = o)',
  ];
  const game = gameFile(rules('plants.owner'), { tables: { plants: rows } });
  const priceAfter = (spec) => compareChanges(game, [spec]).results[1].game.figures.price;

  it('a remedy, a divestiture and a break-up give the prices of the market', () => {
    expectNear(
      [merger(['A', 'B'], [[['A1', 'C']]], { savings: 0.2 }), divestiture(['A2', 'New']), breakUp('A')].map(priceAfter),
      [priceWith(5 / 0.8, 1.5), priceWith(1, 2, 3, 0.5), priceWith(1, 2, 3, 0.5)],
      1e-8,
    );
  });

  it('a buyer that the table of owners lacks is refused, since its plant would have no player', () => {
    const firms = ['A', 'B', 'C'].map((name) => ({ name }));
    const listing = gameFile(rules('firms'), { tables: { plants: rows, firms } });
    expect(faultOf(listing, divestiture(['A1', 'New'])).message).toMatch(/Give it a row/);
    expect(faultOf(listing, breakUp('A')).message).toMatch(/another table name "A"/);
  });
});

describe('saved comparisons', () => {
  const over = { input: 'firms.A1.cost.slope', from: 'low', to: 2, points: 2, outcome: 'owners.C.profit' };
  const comparisons = [merger(['A', 'B'], [[['A1', 'C']]], { over }), divestiture(['A1', 'low']), breakUp('C')];
  const saved = { ...industry, parameters: { low: 1 }, comparisons };

  it('follow the names of plants, owners and parameters', () => {
    const renamed = withNameChanged(
      withOwnerRenamed(withFirmRenamed(saved, 0, 'Dale'), 3, 'Zed'),
      ['parameters', 'low'],
      'least',
    );
    expect(renamed.comparisons).toEqual([
      merger(['A', 'B'], [[['Dale', 'Zed']]], {
        over: { ...over, input: 'firms.Dale.cost.slope', from: 'least', outcome: 'owners.Zed.profit' },
      }),
      divestiture(['Dale', 'low']),
      breakUp('Zed'),
    ]);
  });
});
