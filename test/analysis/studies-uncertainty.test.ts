import { describe, expect, it } from 'vitest';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { compare } from '../../src-core/analysis/compare/compare';
import { withFittedDemand } from '../../src-core/analysis/fit/fit';
import { inputsOf } from '../../src-core/analysis/inputs/inputs';
import { findMeasure, measuresOf } from '../../src-core/analysis/measures/measures';
import { sweep } from '../../src-core/analysis/sweep/sweep';
import { tornado } from '../../src-core/analysis/tornado/tornado';
import { comparisonBlocks } from '../../src-core/report/studies/compare/comparison';
import { sweepBlocks } from '../../src-core/report/studies/sweep';
import { expectNear, follower, leader, linear, listed, market, normal, problemsOf, solved } from '../support/scenarios';

const uncertain = (firms, timing = 'commit') =>
  market(linear('a', 1), firms, { shocks: [listed('a', 80, 120)], timing });
/** A plant that is full only when demand is high is built to 55 − 2k, and one that is always full to 45 − k. */
const building = (capacityCost, ...others) =>
  uncertain([leader('L', 10, { capacityCost }), follower('F', 10), ...others], 'capacity-first');
const cvar = (weight, tail = 0.5) => ({ measure: 'cvar', weight, tail });

function changing(scenario, ...specs) {
  let [title, changed] = ['', scenario];
  for (const spec of specs)
    ({
      title,
      sides: [, { scenario: changed }],
    } = sidesOf(changed, spec));
  const sides = [scenario, changed].map((one, k) => ({ label: k ? 'After' : 'Before', scenario: one }));
  const comparison = compare([scenario, changed]);
  expect(comparison.results.map(({ status }) => status)).not.toContain('limit');
  const { blocks } = comparisonBlocks(sides, comparison, 'c', title);
  const rowsOf = (id) =>
    blocks.find((block) => block.id === `c-${id}`)?.rows.map((row) => row.slice(0, 4).map(({ text }) => text));
  const [before, after] = comparison.results.map((result) => result.market);
  return { ...comparison, title, changed, before, after, rowsOf, text: JSON.stringify(blocks[0]) };
}
const refusal = (scenario, spec) => problemsOf(() => sidesOf(scenario, spec))[0];
const timing = (name, extra) => ({ change: 'timing', timing: name, ...extra });

function swept(scenario, input, from, to, points, outcome) {
  const { of } = findMeasure(scenario, outcome, []);
  return sweep(scenario, { vary: [{ input, from, to, points }] }).points.map(({ result }) => of(result));
}

describe('a change of timing', () => {
  const duopoly = uncertain([leader('L', 10), follower('F', 10)], 'all-observe');

  it('names any, and shows the forward sale', () => {
    const { after, rowsOf, text } = changing(duopoly, timing('forward-first'));
    expectNear(after.owners[0].forward, 22.5, 1e-8);
    expect(rowsOf('forward')).toEqual([['L', '0', '22.5', '22.5']]);
    expect(text).toContain('The amount sold forward rises by 22.5');
    expect([rowsOf('built'), rowsOf('risk-adjusted')]).toEqual([undefined, undefined]);
  });

  it('swaps only the first two', () => {
    expect(refusal(duopoly, { change: 'timing' }).message).toMatch(
      /swaps "commit" and "followers-observe".*"all-observe".*--timing/,
    );
  });

  it('has a leader that commits its output pay for capacity on each unit', () => {
    for (const cost of [10, '10*q + 0*q^3']) {
      const scenario = uncertain([leader('L', cost, { capacityCost: '2*15' }), follower('F', 10)], 'capacity-first');
      const { title, before, after, rowsOf } = changing(scenario, timing('followers-observe'));
      expect(title).toMatch(/paid on each unit made/);
      expectNear([after.firms[0].quantity, after.firms[0].profit], [15, before.firms[0].profit], 1e-8);
      expect(rowsOf('built')[0][3]).not.toMatch(/\d/);
    }
  });

  it('holds the capacity as built, and its cost as sunk, for a leader that waits', () => {
    const { title, after } = changing(building(10), timing('all-observe'));
    expect(title).toMatch(/held as built/);
    // It makes 35 in both states, at margins of 17.5 and 37.5.
    expectNear([after.firms[0].capacity, after.firms[0].profit], [35, 35 * 27.5 - 350], 1e-8);
  });

  it('needs a cost for a leader that starts to build', () => {
    expect(refusal(duopoly, timing('capacity-first'))).toMatchObject({ path: ['capacityCosts', 'L'] });
    expect(refusal(duopoly, timing('capacity-first', { capacityCosts: { L: -1 } })).message).toMatch(/zero or more/);
    expect(refusal(duopoly, timing('commit', { capacityCosts: { L: 1 } })).message).toMatch(/does not have "L" built/);
    const { after } = changing(duopoly, timing('capacity-first', { capacityCosts: { L: 10 } }));
    expectNear(after.firms[0].capacity, 35, 1e-8);
  });

  it('gives the errors of the new figures', () => {
    const scenario = {
      ...building(10),
      shocks: [normal('a', 100, 10)],
      solver: { sampler: 'monte-carlo', samples: 256 },
    };
    const { results, sampledChanges } = changing(scenario, { change: 'tax', perUnit: 2 });
    expect(findMeasure(scenario, 'firms.L.capacity', []).errorOf(results[0])).toBeGreaterThan(0);
    expect(sampledChanges[0]['firms.L.capacity'].standardError).toBeGreaterThan(0);
    expect(sampledChanges[0].capacityBuilt.change).toBeLessThan(0);
  });
});

describe('other changes where capacity is built', () => {
  it('show what is built and how often it is full', () => {
    const { rowsOf, text } = changing(building(10), { change: 'tax', perUnit: 40 });
    expect(rowsOf('built').map(([label]) => label)).toEqual(['L: capacity', 'L: how often full']);
    expect(rowsOf('built')[1][1]).toMatch(/^50/);
    expect(text).toContain('The capacity built falls by');
  });

  it('let a new leader build beside what the old one built', () => {
    expect(refusal(building(30), { change: 'leader' }).message).toMatch(/only leaders build/);
    expect(refusal(building(30), { change: 'leader', firm: 'F' }).path).toEqual(['capacityCosts', 'F']);
    const { after, text } = changing(building(30), { change: 'leader', firm: 'F', capacityCosts: { F: 45 } });
    expect(text).not.toContain('The capacity built');
    // L stays full at 15, so F is a monopolist on 85 − K at a cost of 55.
    expectNear(
      after.firms.map(({ capacity }) => capacity),
      [15, 15],
      1e-8,
    );
  });

  it('make a follower of a leader whose project exits', () => {
    const plants = uncertain(
      [leader('New', 5, { owner: 'L', capacityCost: 2 }), leader('Old', 10, { owner: 'L' }), follower('F', 10)],
      'capacity-first',
    );
    expectNear(changing(plants, { change: 'exit', firm: 'New' }).after.price, 40);
  });

  it('merge two builders only if one plant is never the dearer', () => {
    const merger = { change: 'merger', firms: ['L', 'M'] };
    const { title, after } = changing(building(35, leader('M', 10, { capacityCost: 30 })), merger);
    expect(title).toMatch(/building only M/);
    expectNear([after.firms[0].capacity, after.firms[2].capacity], [0, 15], 1e-8);
    expect(refusal(building(30, leader('M', 5, { capacityCost: 35 })), merger).message).toMatch(
      /builds one plant.*"L" and "M"/,
    );
  });

  it('keep a capacity cost out of the saving that keeps the price', () => {
    const cheap = uncertain(
      [leader('L', 30, { capacityCost: 20 }), follower('F', 40), follower('G', 40)],
      'capacity-first',
    );
    const merger = { change: 'merger', firms: ['L', 'F', 'G'] };
    const { before, changes } = changing(cheap, merger, timing('commit'));
    const savings = changes[0].compensatingSaving;
    expect(savings).toBeGreaterThan(0);
    expectNear(changing(cheap, { ...merger, savings }, timing('commit')).after.price, before.price, 1e-7);
  });
});

describe('attitudes to risk', () => {
  it('pass from the largest member to a merged firm', () => {
    const scenario = uncertain([follower('Small', 40), follower('Large', 10, { risk: cvar(0.5) })]);
    const { after, text, rowsOf } = changing(scenario, { change: 'merger', firms: ['Small', 'Large'] });
    expectNear([after.quantity, after.owners[0].riskAdjustedProfit], [40, 1600], 1e-8);
    expect(text).toContain('weighs risk by CVaR (weight 0.5, tail 0.5), unlike Small before');
    expect(rowsOf('risk-adjusted').map(([name]) => name)).toEqual(['Large', 'Small + Large']);

    const timid = uncertain([follower('Small', 30, { risk: cvar(0.5) }), follower('Large', 10)]);
    expectNear(changing(timid, { change: 'merger', firms: ['Small', 'Large'] }).after.quantity, 45);
  });

  it('outlive the exit of the plant that stated them', () => {
    const scenario = uncertain([follower('A', 10, { owner: 'O', risk: cvar(1) }), follower('B', 10, { owner: 'O' })]);
    expectNear(changing(scenario, { change: 'exit', firm: 'A' }).after.quantity, 35, 1e-8);
  });

  it('are swept once for all plants of an owner', () => {
    const plant = (name) => leader(name, 10, { owner: 'O', risk: cvar(0.5) });
    const scenario = uncertain([plant('A'), plant('B')]);
    expectNear(
      swept(scenario, 'firms.O.risk.weight', 0, 1, 3, 'owners.O.riskAdjustedProfit'),
      [45 ** 2, 1600, 35 ** 2],
      1e-8,
    );
    expectNear(swept(scenario, 'firms.O.risk.tail', 0.5, 1, 2, 'quantity'), [40, 45], 1e-8);
    const averse = uncertain([leader('L', 10, { risk: { measure: 'variance', aversion: 0.001 } })]);
    expectNear(swept(averse, 'firms.L.risk.aversion', 0, 0.0025, 2, 'quantity'), [45, 30], 1e-8);
  });

  it('stay within their ranges in a tornado, with the default tail among them', () => {
    const scenario = {
      ...uncertain([leader('L', 10, { risk: { measure: 'cvar', weight: 'care' } })]),
      parameters: { care: 1 },
    };
    const bars = new Map(tornado(scenario, { outcome: 'quantity' }).bars.map((bar) => [bar.input, bar]));
    expect(bars.get('care').higher.input).toBe(1);
    expectNear([bars.get('care').lower.outcome, bars.get('care').higher.outcome], [36, 35], 1e-8);
    expect(bars.get('firms.L.risk.tail').value).toBe(0.05);
  });
});

describe('sweeps', () => {
  it('follow the capacity built and how often it is full, in the chart and the CSV', () => {
    expectNear(swept(building(10), 'firms.L.capacityCost', 10, 30, 2, 'firms.L.capacity'), [35, 15], 1e-8);
    expect(swept(building(10), 'firms.L.capacityCost', 10, 30, 2, 'firms.L.chanceFull')).toEqual([0.5, 1]);
    const done = sweep(building(10), { vary: [{ input: 'firms.L.capacityCost', from: 10, to: 30, points: 2 }] });
    const blocks = sweepBlocks(building(10), done, 'price', 's');
    expect(blocks.find(({ id }) => id === 's-moves').title).toBe('Capacity built');
    expect(blocks.at(-1).data.columns.map(({ key }) => key)).toEqual(
      expect.arrayContaining(['firms.L.capacity', 'firms.L.chanceFull']),
    );
  });

  it('follow a forward sale', () => {
    const scenario = uncertain([leader('L', 10), follower('F', 10)], 'forward-first');
    expectNear(swept(scenario, 'tax.perUnit', 0, 10, 2, 'owners.L.forward'), [22.5, 20], 1e-8);
  });

  const windy = market(linear('a', 1), [follower('Wind', 0, { capacity: '20*wind' })], {
    timing: 'all-observe',
    shocks: [listed('a', 80, 120), listed('wind', 0, 1)].map((shock) => ({ ...shock, joint: '2 hours' })),
    stateNames: { '2 hours': ['Night', 'Day'] },
  });

  it('vary the numbers in a capacity, and none in the label of a table', () => {
    expectNear(swept(windy, 'firms.Wind.capacity#1', 10, 30, 2, 'quantity'), [5, 15]);
    expect(inputsOf(windy).filter(({ id }) => id.includes('joint'))).toEqual([]);
  });

  it('offer none of this to a market that has none', () => {
    const plain = uncertain([leader('L', 10), follower('F', 10)]);
    expect(
      [...inputsOf(plain), ...measuresOf(plain)].filter(({ id }) => /risk|capacity|forward|Full/.test(id)),
    ).toEqual([]);
  });

  it('leave a fitted demand the shocks that capacities name, and no names of a table that has gone', () => {
    const fit = { form: 'linear', level: 100, priceEffect: -1, residuals: [-1, 1] };
    const both = withFittedDemand({ ...windy, demand: linear('a - wind', 1) }, fit);
    expect(both.shocks.map(({ name }) => name)).toEqual(['wind', 'u']);
    expectNear(solved(both).market.quantity, 10);
    expectNear(solved(withFittedDemand({ ...windy, firms: [follower('F', 0)] }, fit)).market.quantity, 50);
  });
});
