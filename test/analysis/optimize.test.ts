import { describe, expect, it } from 'vitest';
import { calibrate, optimize, solve, sweep, withParameters } from '../../src-core';
import { asNetwork } from '../../src-core/analysis/edits/grow-network';
import { withFirmRenamed } from '../../src-core/analysis/edits/rename-firm';
import { withPlacesRenamed } from '../../src-core/analysis/edits/rename-place';
import { settled } from '../../src-core/analysis/edits/settle';
import { suggestedOptimization } from '../../src-core/analysis/optimize/suggested';
import { studyBlocks } from '../../src-core/report/studies/studies';
import { withoutParameter } from '../../src-core/scenario/remove-name';
import { withNameChanged } from '../../src-core/scenario/rename';
import { renameRows } from '../../src-core/scenario/rename-tables';
import { ignoreProgress } from '../../src-core/support/progress';
import {
  example,
  expectNear,
  flat,
  follower,
  isoelastic,
  leader,
  linear,
  market,
  problemsOf,
  program,
  uniform,
} from '../support/scenarios';
import { twoCountries } from '../support/trade';

const range = (input, from, to, more = {}) => ({ input, from, to, ...more });
const limit = (outcome, relation, value) => ({ outcome, relation, value });
const highest = (outcome, vary, subjectTo) => ({ vary: [vary].flat(), goal: 'maximize', outcome, subjectTo });
const meeting = (outcome, target, vary) => ({ vary: [vary].flat(), goal: 'target', outcome, target });
const said = (scenario, spec) => studyBlocks(scenario, { type: 'optimization', spec }, 'best', ignoreProgress)[0].items;

/** With a tax t, output is 2·(108 − t)/3 and the price 48 + 2·t/3. */
const duopoly = market(linear(120, 1), [follower('North', 12), follower('South Sea', 12)]);
/** The entrant earns ((108 − t)/3)² − 900, so it leaves at a tax of 18, and the price jumps from 60 to 75. */
const entry = market(linear(120, 1), [follower('A', 12), follower('B', flat(12, 900), { mayStayOut: true })]);
const tax = range('tax.perUnit', 0, 101, { points: 21 });

describe('the best value', () => {
  it('sees no jump at a smooth peak that is narrower than a cell of the scan', () => {
    const { at, boundaries } = optimize(duopoly, highest('taxRevenue', range('tax.perUnit', 0, 1e5)));
    expect([at, boundaries]).toEqual([{ 'tax.perUnit': 54 }, []]);
  });

  it.each([20.1, 20.2, 0])('says that a ratio may have no highest value, with its pole at %d', (pole) => {
    const spec = highest(`price/(tax.perUnit - ${pole})`, tax);
    expect(optimize(duopoly, spec).status).toBe('approximate');
    expect(said(duopoly, spec).join(' ')).toContain('divides by zero');
  });

  it('reads an input that another one moves at each point', () => {
    // A monopolist's output is (108 − price)/2, so permits raise most at half of 54.
    const emitting = market(linear(120, 1), [follower('A', 12, { emissions: 1 })], { carbon: { price: 5 } });
    const raised = optimize(emitting, highest('carbon.price*emissions', range('carbon.cap', 1, 54, { points: 5 })));
    expectNear([raised.at['carbon.cap'], raised.value, raised.today.value], [27, 1458, 5 * 51.5], 1e-6);
    // The markup is the price times the share, over the elasticity.
    const firms = [40, 60].map((quantity, k) => ({ name: 'AB'[k], quantity }));
    const { scenario } = calibrate({ form: 'linear', price: 50, elasticity: 1, firms });
    const doubted = range('observed.elasticity', 1, 2, { points: 5 });
    const { at } = optimize(scenario, meeting('price - firms.A.cost.marginal', 12, doubted));
    expectNear(at['observed.elasticity'], 20 / 12, 1e-6);
  });

  it('is first sought for a policy, and not for the price that a saved sweep follows', () => {
    expect(suggestedOptimization(example('oil')).outcome).toBe('producerSurplus');
    expect(suggestedOptimization(example('power'))).toMatchObject({
      vary: [{ input: 'carbon.price' }],
      outcome: 'welfare',
    });
  });

  it('tops the Laffer curve, and says what is gained', () => {
    const found = optimize({ ...duopoly, tax: { perUnit: 9 } }, highest('taxRevenue', tax));
    expect(found).toMatchObject({ status: 'solved', at: { 'tax.perUnit': 54 }, boundaries: [] });
    expectNear([found.value, found.today.value, found.gain, found.result.market.price], [1944, 594, 1350, 84]);
  });

  it('is the same in any units', () => {
    const scaled = market(linear(120e-7, 1e-16), [follower('A', 12e-7), follower('B', 12e-7)]);
    const found = optimize(
      scaled,
      highest('taxRevenue', range('tax.perUnit', 0, 101e-7), [limit('price', '<=', 70e-7)]),
    );
    expectNear(found.at['tax.perUnit'] * 1e7, 33, 1e-7);
  });

  it('reads a formula in outcomes, inputs and parameters, whatever their names', () => {
    const outcome = '-(firms.South Sea.profit + "firms.North.profit" + weight*tax.perUnit*quantity)';
    const found = optimize({ ...duopoly, parameters: { weight: '1+1' } }, { vary: [tax], goal: 'minimize', outcome });
    // 2·u²/9 + 4·(108 − u)·u/3 is highest at u = 108 − t = 64.8.
    expectNear(found.at['tax.perUnit'], 43.2, 1e-6);
  });

  it('names the edge or the limit that holds it', () => {
    expect(optimize(duopoly, highest('taxRevenue', range('tax.perUnit', 20, 0))).boundaries).toEqual([
      { input: 'tax.perUnit', side: 'above', kind: 'edge' },
    ]);
    const spec = highest('taxRevenue', tax, [limit('hhi', '<=', 6000), limit('price', '<=', 70)]);
    expect(optimize(duopoly, spec)).toMatchObject({
      at: { 'tax.perUnit': 33 },
      boundaries: [{ kind: 'limit', limit: 1 }],
    });
    expect(said(duopoly, spec)).toContain('The limit of "Price" at most 70 binds.');
  });

  it('lies on the better side of a jump, and is not rounded across it', () => {
    const spec = highest('firms.A.profit', tax);
    const { at, value, boundaries, result } = optimize(entry, spec);
    expectNear([at['tax.perUnit'], value, boundaries[0].beyond], [18, 2025, 900], 1e-5);
    expect(boundaries).toMatchObject([{ side: 'below', kind: 'jump' }]);
    expect(solve({ ...entry, tax: { perUnit: at['tax.perUnit'] } }).market.price).toBe(result.market.price);
    expect(said(entry, spec).join(' ')).toMatch(/B enters.*jumps to 900/);
    expect(said(entry, highest('-price + tax.perUnit', range('tax.perUnit', 0, 31)))[0]).toContain('just below 18.');
  });

  it('tells a limit that is jumped past from one that binds', () => {
    const spec = highest('tax.perUnit', tax, [limit('price', '<=', 70)]);
    expect(optimize(entry, spec).boundaries).toMatchObject([{ side: 'above', kind: 'jump', limit: 0 }]);
    expect(said(entry, spec)[1]).toMatch(/B stays out, and "Price" jumps to 75, past its limit/);
  });

  it('stops at points with no answer, and says why', () => {
    const monopoly = market(isoelastic(100, 2), [follower('A', 1)]);
    const found = optimize(monopoly, highest('-price', range('firms.A.cost.marginal', -1, 3)));
    expect(found.boundaries).toMatchObject([{ side: 'below', kind: 'gap' }]);
    expectNear(found.value, 0, 1e-6);
    expect(optimize(monopoly, highest('price', range('firms.A.cost.marginal', -3, -1)))).toMatchObject({
      status: 'unbounded',
      message: expect.stringContaining('No point of the scan has an answer'),
    });
  });

  it('counts firms in whole numbers', () => {
    // Welfare with n firms is 108²·(1 − 1/(n + 1)²)/2 − 90·n.
    const crowd = market(linear(120, 1), [follower('A', flat(12, 90), { count: 2 })]);
    const spec = highest('welfare', range('firms.A.count', 0.5, 30));
    expect(optimize(crowd, spec).at).toEqual({ 'firms.A.count': 4 });
    expect(said(crowd, spec).at(-1)).toBe('Every whole value of "A, count" from 1 to 30 was tried.');
    expect(optimize(duopoly, highest('taxRevenue - 9*tax.perUnit', { ...tax, whole: true })).at['tax.perUnit']).toBe(
      47,
    );
  });

  it('keeps the present value where nothing is better', () => {
    const spec = highest('price', range('firms.North.capacity', 40, 90));
    const roomy = { ...duopoly, firms: [follower('North', 12, { capacity: 63 }), duopoly.firms[1]] };
    expect(optimize(roomy, spec)).toMatchObject({ at: { 'firms.North.capacity': 63 }, gain: 0, flatUpTo: 90 });
  });

  it('holds revenue constant while it trades one tax for another', () => {
    const vary = [range('tax.adValorem', 0, 0.5, { points: 5 }), range('tax.perUnit', -30, 30, { points: 5 })];
    const { at, result } = optimize(duopoly, highest('consumerSurplus', vary, [limit('taxRevenue', '=', 1000)]));
    // Delipalla and Keen: under Cournot, consumers prefer as much ad valorem tax as is allowed.
    expect(at['tax.adValorem']).toBe(0.5);
    expectNear(result.market.taxRevenue, 1000, 1e-9);
  });
});

describe('a target', () => {
  it('is met by the least of several values', () => {
    const spec = meeting('taxRevenue', 1000, tax);
    expect(said(duopoly, spec)[1]).toBe('It passes the target again between 90.9 and 95.95.');
    expectNear(optimize(duopoly, spec).at['tax.perUnit'], 54 - Math.sqrt(54 ** 2 - 1500), 1e-9);
    expectNear(
      optimize(duopoly, { ...spec, subjectTo: [limit('price', '>=', 80)] }).at['tax.perUnit'],
      54 + Math.sqrt(1416),
      1e-9,
    );
  });

  it('is infeasible where the outcome falls short of it, or jumps past it', () => {
    expect(optimize(duopoly, meeting('taxRevenue', 2000, tax))).toMatchObject({
      status: 'infeasible',
      message: expect.stringContaining('ranges from 0 to 1,944'),
      nearest: { at: { 'tax.perUnit': expect.closeTo(54, 3) } },
    });
    expect(optimize(entry, meeting('price', 70, tax)).message).toMatch(
      /jumps from 60 to 75 as "Tax, per unit" passes 18/,
    );
  });
});

describe('every kind of scenario', () => {
  it('puts a government above a leader and its followers', () => {
    const rules = [
      'leader L',
      '  choose x >= 0',
      '  maximize (price - 10 - t)*x',
      'player F[f in firms]',
      '  choose q[f] >= 0',
      '  maximize (price - f.cost)*q[f]',
      'let price = 100 - x - sum(q[f] for f in firms)',
    ];
    const game = {
      format: 1,
      kind: 'game',
      parameters: { t: 0 },
      tables: { firms: [{ name: 'A-1', cost: 20 }] },
      model: rules,
    };
    // x = 50 − t, and q = 15 + t/2.
    const found = optimize(game, highest('t*x + 4*q[A-1]', range('t', 0, 40, { points: 7 })));
    expectNear([found.at.t, found.result.variables.x], [26, 24], 1e-5);
  });

  it('varies a program', () => {
    const tracking = program({ x: {} }, '(x - a)^2 + x^2', {}, { parameters: { a: 1 } });
    expectNear(optimize(tracking, meeting('x + objective', 3, range('a', 0, 5, { points: 5 }))).at.a, 2, 1e-7);
  });

  it('is not beaten by a fine grid on a network', () => {
    const [network, duty] = [twoCountries(), range('routes.Abroad>Home.tariff', 0, 70)];
    const found = optimize(network, highest('markets.Home.consumerSurplus + 2*tariffRevenue', duty));
    const grid = sweep(network, { vary: [{ ...duty, points: 141 }] }).points.map(
      ({ result }) =>
        result.network.markets.find(({ name }) => name === 'Home').consumerSurplus + 2 * result.network.tariffRevenue,
    );
    expect(found.value).toBeGreaterThanOrEqual(Math.max(...grid));
    expectNear(found.value, Math.max(...grid), 1e-3);
  });

  it('uses one sample throughout, and measures the error of the gain', () => {
    const sampled = market(linear('120 + 30*w', 1), [leader('L', 12)], {
      parameters: { t: 40 },
      tax: { perUnit: 't' },
      shocks: [uniform('w')],
      solver: { sampler: 'monte-carlo', samples: 100 },
    });
    const found = optimize(sampled, highest('taxRevenue', range('t', 0, 100, { points: 11 })));
    // On any one sample, output is (a − t)/2, and revenue is highest at a/2.
    expectNear(found.at.t, solve(withParameters(sampled, { t: 0 })).variables.L, 1e-5);
    const errorOfIntercept = 30 / Math.sqrt(300);
    expect(found.standardErrors.gain / (((found.at.t - 40) / 2) * errorOfIntercept)).toBeCloseTo(1, 0);
    expect(found.result.standardErrors.L).toBeGreaterThan(0);
  });

  it('is approximate where its answer is', () => {
    const found = optimize(example('penalty-path'), highest('objective', range('objective#1', 1, 2, { points: 3 })));
    expect(found.status).toBe('approximate');
  });
});

describe('bad input', () => {
  it('refuses to vary a cap and its price together', () => {
    const emitting = market(linear(120, 1), [follower('A', 12, { emissions: 1 })]);
    const both = highest('welfare', [range('carbon.cap', 1, 9), range('carbon.price', 0, 9)]);
    expect(problemsOf(() => optimize(emitting, both))[0].message).toContain('cannot be given together');
  });

  it.each([
    [highest('taxRevenu + 1', tax), /outcome, character 1: There is no outcome "taxRevenu". Did you mean "taxRevenue"/],
    [highest('price quantity', tax), /An operator is missing before "quantity"/],
    [highest('log(-price)', tax), /no finite value at any point/],
    [highest('price', tax, [limit('', '<=', 1)]), /subjectTo\[0\].outcome: Enter an outcome/],
    [highest('price', [tax, tax]), /varied already/],
    [highest('price', []), /one, two or three/],
    [highest('price', range('tax.perUnit', 3, 3)), /two numbers or more/],
    [highest('price', range('tax.perUnit', 0.2, 1.4, { whole: true })), /two whole numbers/],
    [{ ...highest('price', tax), goal: 'target' }, /target: This is empty/],
    [{ ...highest('price', tax), goal: 'max' }, /goal: .*maximize/],
  ])('is refused with its place: %#', (spec, message) => {
    expect(() => optimize(duopoly, spec)).toThrow(message);
  });

  it('says how to make an infinite surplus finite', () => {
    const spec = highest('welfare', range('tax.perUnit', -30, 10, { points: 9 }));
    expect(() => optimize({ ...duopoly, demand: isoelastic(500, 0.8) }, spec)).toThrow('min(1000, (500/Q)^(1/0.8))');
    // The subsidy that brings the price down to marginal cost: 12·(1 − 1/(2·0.8)) − 12.
    const capped = { ...duopoly, demand: { form: 'formula', price: 'min(1000, (500/Q)^(1/0.8))' } };
    expectNear(optimize(capped, { ...spec, vary: [{ ...spec.vary[0], from: -11 }] }).at['tax.perUnit'], -7.5, 1e-4);
  });

  it("gives the model's own fault", () => {
    const faulty = { ...duopoly, demand: linear(120, 'b') };
    expect(problemsOf(() => optimize(faulty, highest('price', tax)))).toMatchObject([{ path: ['demand', 'slope'] }]);
  });
});

describe('a saved study', () => {
  const saved = {
    ...duopoly,
    parameters: { t: 1, price: 50, North: 2 },
    tax: { perUnit: 't' },
    optimizations: [
      highest(
        'firms.North.profit - t*price/North',
        [range('t', 0, 'price'), range('firms.North.cost.marginal', 0, 9)],
        [limit('hhi', '<=', '100*price')],
      ),
    ],
  };

  it('follows a firm, a parameter and a place', () => {
    const firm = withFirmRenamed(saved, 0, 'A.B-2').optimizations[0];
    expect(firm.outcome).toBe('"firms.A.B-2.profit" - t*price/North');
    expect(firm.vary[1].input).toBe('firms.A.B-2.cost.marginal');
    expect(withNameChanged(saved, ['parameters', 'North'], 'k').optimizations[0].outcome).toBe(
      'firms.North.profit - t*price/k',
    );
    // The outcome "price" is not the parameter of that name.
    expect(withNameChanged(saved, ['parameters', 'price'], 'p').optimizations[0]).toMatchObject({
      outcome: saved.optimizations[0].outcome,
      vary: [{ to: 'p' }, {}],
      subjectTo: [{ value: '100*p' }],
    });
    const network = withPlacesRenamed(asNetwork(saved), new Map([['Market 1', 'Far East']]));
    expect(network.optimizations[0].subjectTo[0].outcome).toBe('markets.Far East.hhi');
  });

  it('follows the rows of a game, and a number that moves in its formula', () => {
    const game = {
      ...example('logit-merger'),
      optimizations: [highest('price[Crema] - figures.share[Crema]', range('tables.products.Crema.cost', 1, 2))],
    };
    expect(renameRows(game, 'products', new Map([[2, 'Dark']])).optimizations[0]).toMatchObject({
      outcome: 'price[Dark] - figures.share[Dark]',
      vary: [{ input: 'tables.products.Dark.cost' }],
    });
    const before = { ...duopoly, optimizations: [highest('price', range('demand.intercept', 1, 2))] };
    const after = settled(before, { ...before, demand: linear('3*w + 120', 1) });
    expect(after.optimizations[0].vary[0].input).toBe('demand.intercept#2');
  });

  it('loses a parameter that is removed', () => {
    expect(withoutParameter(saved, 't').scenario.optimizations[0]).toMatchObject({
      outcome: 'firms.North.profit - 1*price/North',
      vary: [{ input: 'firms.North.cost.marginal' }],
    });
  });
});
