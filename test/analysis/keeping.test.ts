import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatScenario, parseScenario, sweep } from '../../src-core';
import { modelOf } from '../../src-core/analysis/compare/model-of';
import { asMarket, asNetwork, withoutRoute } from '../../src-core/analysis/edits/grow-network';
import {
  withFirmRenamed,
  withOwner,
  withOwnerRenamed,
  withPastedNames,
} from '../../src-core/analysis/edits/rename-firm';
import { settled } from '../../src-core/analysis/edits/settle';
import { withValue } from '../../src-core/scenario/paths';
import { errorInWords, placeInWords } from '../../src-core/scenario/place-words';
import { withoutParameter, withoutShocksAt } from '../../src-core/scenario/remove-name';
import { withNameChanged } from '../../src-core/scenario/rename';
import { whatMoved, withShockReshaped } from '../../src-core/scenario/reshape-shock';
import { withCostRestated } from '../../src-core/scenario/restate-cost';
import { withDemandForm, withDemandRestated } from '../../src-core/scenario/restate-demand';
import { distributionOf, standardDeviationOf, WAYS } from '../../src-core/scenario/shock-ways';
import { statesUnder, withListToggled, withoutRow, withStates } from '../../src-core/scenario/state-tables';
import { nextFirm } from '../../src-renderer/editors/firm-cells';
import { withRole } from '../../src-renderer/editors/roles';
import {
  expectNear,
  flat,
  follower,
  leader,
  linear,
  market,
  normal,
  outputs,
  program,
  rising,
  ROOT,
  solved,
  uniform,
} from '../support/scenarios';

/** Edits one after another, each settled as the window settles it. */
const edited = (scenario, ...edits) => edits.reduce((so, edit) => settled(so, edit(so)), scenario);
const setting = (path, value) => (scenario) => withValue(scenario, path, value);
const duopoly = (intercept, extra) => market(linear(intercept, 1), [leader('L', 10), follower('F', 20)], extra);
const over = (...inputs) => inputs.map((input) => ({ vary: [{ input, from: 1, to: 2, points: 2 }] }));
const inputs = ({ sweeps }) => sweeps.map(({ vary }) => vary[0].input);
const INTERCEPT = ['demand', 'intercept'];
const TABLE = {
  shocks: [
    { name: 'load', distribution: 'discrete', values: [80, 100, 140], probabilities: [0.5, 0.25, 0.25], joint: 'days' },
    { name: 'fuel', distribution: 'discrete', values: [1, 2, 3], probabilities: [0.5, 0.25, 0.25], joint: 'days' },
  ],
  stateNames: { days: ['Mild', 'Cool', 'Cold'] },
};

describe('another shape for a shock', () => {
  const reshaping = (shape, way) => (scenario) => withShockReshaped(scenario, 0, shape, way);
  const said = (scenario) => whatMoved(scenario, scenario.shocks[0]).join(' ');
  const shocks = [uniform('w'), normal('w', -2, 1), { name: 'w', distribution: 'triangular', min: 0, mode: 0, max: 3 }];
  const shapes = Object.keys(WAYS).filter((shape) => shape !== 'empirical');

  it.each(shocks.flatMap((shock) => shapes.map((shape) => [shock.distribution, shape, shock])))(
    "keeps a coefficient's mean and spread, and comes back: %s to %s",
    (from, shape, shock) => {
      const start = duopoly('100 + 5*w', { shocks: [shock], sweeps: over('demand.intercept#2') });
      const changed = edited(start, reshaping(shape));
      const [before, after] = [start, changed].map(({ shocks: [own] }) => standardDeviationOf(distributionOf(own)));
      expect(changed.shocks[0].distribution).toBe(shape);
      expectNear(outputs(solved(changed)), outputs(solved(start)), 1e-6);
      expectNear(after, before, 1e-5);
      expect(said(changed)).not.toMatch(/moved/);
      expect(edited(changed, reshaping('empirical'), reshaping('gamma'), reshaping(from))).toEqual(start);
    },
  );

  it('says that a positive shape was raised, and builds on what is then typed', () => {
    const changed = edited(duopoly('100 + 20*w', { shocks: [uniform('w')] }), reshaping('lognormal'));
    expect([changed.demand.intercept, said(changed)]).toEqual([
      '100 + 20*(w - 1)',
      expect.stringMatching(/raised by 1/),
    ]);
    const back = edited(changed, setting(['shocks', 0, 'sd'], 0.1), reshaping('normal'));
    expect([back.demand.intercept, back.shocks[0]]).toEqual(['100 + 20*(w - 1)', normal('w', 1, 0.1)]);
  });

  it.each([
    [{ name: 'w', distribution: 'triangular', low: 0, likely: 1, high: 5 }, 'beta', /mean moved from 2 to 1.5\./],
    [{ ...TABLE.shocks[0], name: 'w', joint: undefined }, 'empirical', /mean moved from 100 to 106.67/],
    [uniform('w', 0, 'a'), 'normal', /^It no longer follows a\.$/],
  ])('says what it cannot keep of %j', (shock, shape, words) =>
    expect(said(edited(duopoly('100 + w', { shocks: [shock], parameters: { a: 2 } }), reshaping(shape)))).toMatch(
      words,
    ),
  );
});

describe('a new name', () => {
  const group = market(
    linear(100, 1),
    [leader('Big', rising(10, 1)), leader('Works', rising(12, 1), { owner: 'Big' }), follower('F', 20)],
    {
      sweeps: [{ ...over('firms.Big.cost.slope')[0], outcome: 'owners.Big.profit' }],
      comparisons: [{ change: 'merger', firms: ['Big', 'F'] }],
    },
  );
  const asAcme = JSON.parse(JSON.stringify(group).replaceAll('Big', 'Acme'));

  it('of a firm that owns another plant keeps them one firm, typed or pasted', () => {
    expect(withFirmRenamed(group, 0, 'Acme')).toEqual(asAcme);
    expect(withPastedNames(group, 0, ['Acme', 'Works'])).toEqual(asAcme);
    expect(withPastedNames(group, 0, ['Works', 'Big'])).toBe(group);
  });

  it('of an owner reaches all its plants and studies in one step, and joins no other', () => {
    const renamed = withOwnerRenamed(group, 1, 'Acme');
    expect(outputs(solved(renamed))).toEqual(outputs(solved(group)));
    expect([inputs(renamed), renamed.sweeps[0].outcome, renamed.comparisons]).toEqual([
      inputs(group),
      'owners.Acme.profit',
      asAcme.comparisons,
    ]);
    expect(withOwnerRenamed(renamed, 1, 'Big')).toEqual(group);
    expect(withOwnerRenamed(group, 1, 'F')).toMatch(/already named/);
  });

  it("of an added firm is no owner's, whose plant it would be", () =>
    expect(nextFirm([leader('Works', 1, { owner: 'Follower 1' })]).name).not.toBe('Follower 1'));

  it('of a variable reaches formulas, conditions, studies and the baseline', () => {
    const named = (y) => {
      const model = program(
        { x: {}, [y]: { max: 9 } },
        `(x - 1)^2 + ${y}^2`,
        { [y]: `2*${y} - x` },
        { constraints: [`${y} <= 5`] },
      );
      const studies = {
        sweeps: over(`variables.${y}.max`, `equilibrium.${y}#1`),
        tornado: { outcome: `variables.${y}` },
      };
      return { ...model, ...studies, comparisons: [{ change: 'baseline', scenario: model }] };
    };
    expect(withNameChanged(named('y'), ['variables', 1, 'name'], 'q')).toEqual(named('q'));
    expect(withNameChanged(named('y'), ['variables', 1, 'name'], 'x')).toMatch(/taken/);
  });

  it('of a parameter reaches a form that is set aside and a half-typed formula, but no outcome', () => {
    const start = duopoly('2*price', { parameters: { price: 50 }, tornado: { outcome: 'price' } });
    const renamed = edited(
      start,
      (so) => withDemandForm(so, ['demand'], 'isoelastic'),
      setting(['firms', 0, 'cost', 'marginal'], 'price ? price'),
      (so) => withNameChanged(so, ['parameters', 'price'], 'size'),
      (so) => withDemandForm(so, ['demand'], 'linear'),
    );
    expect(renamed).toMatchObject({ demand: linear('2*size', 1), tornado: { outcome: 'price' } });
    expect(renamed.firms[0].cost.marginal).toBe('size ? size');
  });
});

describe('removing a name', () => {
  it("leaves a parameter's value wherever it was used, and no sweep over it", () => {
    const start = duopoly('2*a + 40', {
      parameters: { a: 30, n: 2 },
      shocks: [uniform('w', 0, 'a')],
      sweeps: over('a', 'demand.intercept#2'),
      comparisons: [{ change: 'tax', perUnit: 'a' }],
    });
    const { scenario, held, unswept } = withoutParameter(start, 'a');
    const left = settled(start, scenario);
    expect([held, unswept, inputs(left)]).toEqual([[['a', 30]], 1, ['demand.intercept#3']]);
    expect([left.shocks[0].max, left.comparisons[0].perUnit]).toEqual([30, 30]);
    expect(outputs(solved(left))).toEqual(outputs(solved(start)));
  });

  it.each([[[0]], [[0, 1]]])('leaves the means of the columns %j', (places) => {
    const start = duopoly('load + fuel', { ...TABLE, sweeps: over('shocks.load.scale') });
    const { scenario } = withoutShocksAt(start, places);
    expectNear(outputs(solved(scenario)), outputs(solved(start)));
    expect([scenario.sweeps, 'stateNames' in scenario]).toEqual([[], places.length === 1]);
  });
});

describe('a choice that is changed and changed back', () => {
  const building = market(
    linear('100 + 20*w', 1),
    [
      leader('Old', 15, { capacity: 5 }),
      leader('New', 10, { owner: 'Old', capacityCost: 4 }),
      follower('F', 20, { conduct: 0.5, role: 'follower' }),
    ],
    { shocks: [uniform('w')], timing: 'capacity-first' },
  );

  it.each(['commit', 'followers-observe', 'all-observe', 'forward-first'])(
    'sets a capacity cost aside under %s',
    (timing) => {
      const changed = parseScenario(formatScenario(edited(building, setting(['timing'], timing))));
      solved(changed);
      expect(edited(changed, setting(['timing'], 'capacity-first'))).toEqual(building);
    },
  );

  it.each([
    ['Old', 'follower', 'leader'],
    ['F', 'price taker', 'follower'],
  ])('keeps what %s had while it is a %s', (owner, role, first) => {
    const changed = edited(building, (so) => withRole(so, owner, role));
    solved(changed);
    expect(edited(changed, (so) => withRole(so, owner, first))).toEqual(building);
  });

  it('gives a firm its own behaviour back when it leaves an owner', () => {
    const joined = edited(building, (so) => withOwner(so, 2, 'Old'));
    expect(solved(joined).market.owners).toHaveLength(1);
    expect(edited(joined, (so) => withOwner(so, 2, undefined))).toEqual(building);
  });

  it('leaves a capacity cost that never had a place to be asked about, and gives none to a later namesake', () => {
    const imported = edited(duopoly(100), setting(['firms', 0, 'capacityCost'], 4));
    expect(imported.firms[0].capacityCost).toBe(4);
    expect(edited(building, setting(['timing'], 'commit'), setting(['firms', 1], undefined))).not.toHaveProperty(
      'aside',
    );
  });

  it.each([
    ['50 + 10*q + q^2', rising(10, 2, 50)],
    ['a*q + 0.1*3*q^2', rising('a', 0.6, undefined)],
  ])('reads the three costs from %s', (total, { marginal, slope }) => {
    const start = market(linear(100, 1), [leader('L', total)], { parameters: { a: 7 } });
    const changed = withCostRestated(start, 0);
    expect(changed.firms[0].cost).toMatchObject({ marginal, slope });
    expectNear(solved(changed).objective, solved(start).objective);
    expect(withCostRestated(changed, 0)).toEqual(start);
  });

  it('keeps both the three costs and a formula that they cannot state', () => {
    const toggle = (so) => withCostRestated(so, 0);
    const start = market(linear(100, 1), [leader('L', rising(10, 2, 50))]);
    const unticked = edited(start, toggle, setting(['firms', 0, 'cost', 'total'], 'q^1.5'), toggle);
    expect(unticked.firms).toEqual(start.firms);
    expect(toggle(unticked).firms[0].cost.total).toBe('q^1.5');
  });

  it('keeps each form of demand, also on the way to a network and back', () => {
    const choosing = (form) => (so) => withDemandForm(so, ['demand'], form);
    const restating = (so) => withDemandRestated(so, ['demand']);
    const start = duopoly(100 / 3);
    expect(edited(start, restating, choosing('formula'), choosing('linear'), restating)).toEqual(start);
    expect(edited(start, restating, restating)).toEqual(start);
    expect(
      edited(start, choosing('formula'), choosing('isoelastic'), asNetwork, asMarket, choosing('linear')).demand,
    ).toEqual(start.demand);
  });

  it.each(['probabilities', 'rowNames'])("keeps a table's %s for as long as it has the same rows", (key) => {
    const toggle = (so) => withListToggled(so, 'days', key);
    const start = duopoly('load + fuel', TABLE);
    expect(edited(start, toggle, toggle)).toEqual(start);
    expect(
      edited(start, toggle, (so) => withStates(so, 'days', withoutRow(statesUnder(so, 'days'), 0))),
    ).not.toHaveProperty('aside');
  });

  it('opens from a frozen file, in which what is set aside changes no answer', () => {
    const text = readFileSync(join(ROOT, 'test/fixtures/format-1/aside.firstmover'), 'utf8');
    const scenario = parseScenario(text);
    expect(formatScenario(scenario)).toBe(text);
    expectNear(outputs(solved(scenario)), outputs(solved(modelOf(scenario))));
    const back = edited(scenario, (so) => withShockReshaped(so, 0, 'uniform'), setting(['timing'], 'capacity-first'));
    expect([back.demand.intercept, back.firms[0].capacityCost]).toEqual(['100 + 20*w', 4]);
  });
});

describe('a saved sweep', () => {
  it.each([
    [100, '', '100 + 20*w', '#1'],
    [100, '', '120*(1 + 0.1*w)', '#1'],
    ['100 + 20*w', '#1', 100, ''],
    ['100 + 20*w', '#1', '20*w + 100', '#2'],
    ['20 + 20*w', '#2', '20*w + 20', '#1'],
    ['100 + 20*w', '#2', '30*w + 90', '#1'],
    ['100 + 20*w', '#2', '100 + 5*z + 20*w', '#3'],
    ['10*w + 20*w', '#1', '20*w + 20*w', '#1'],
  ])('over %s%s follows its number into %s', (from, number, to, moved) => {
    const start = duopoly(from, { sweeps: over(`demand.intercept${number}`) });
    expect(inputs(edited(start, setting(INTERCEPT, to)))).toEqual([`demand.intercept${moved}`]);
    const keystrokes = Array.from({ length: String(to).length }, (_, k) => String(to).slice(0, k));
    const typed = [...keystrokes, to].reduce((so, text) => settled(so, withValue(so, INTERCEPT, text), 'run'), start);
    expect(inputs(typed)).toEqual([`demand.intercept${moved}`]);
  });

  it('varies a negative number as it did', () => {
    const start = withValue(
      duopoly(100, { shocks: [uniform('w')], sweeps: over('firms.F.cost.marginal') }),
      ['firms', 1, 'cost'],
      flat(-5),
    );
    const prices = (scenario) => sweep(scenario, scenario.sweeps[0]).points.map(({ result }) => result.market.price);
    expectNear(prices(edited(start, setting(['firms', 1, 'cost', 'marginal'], '-5 + 2*w'))), prices(start));
  });

  it('varies no other number when its own is gone, and finds it again', () => {
    const gone = edited(duopoly('20*w + 100', { sweeps: over('demand.intercept#1') }), setting(INTERCEPT, '100 + 3*z'));
    expect(() => sweep(gone, gone.sweeps[0])).toThrow(/no longer in the model/);
    expect(inputs(edited(gone, setting(['title'], 'T'), setting(INTERCEPT, '100 + 20*w')))).toEqual([
      'demand.intercept#2',
    ]);
  });

  it('follows a constraint, a state and a parallel route when an earlier one is removed', () => {
    const constrained = program(
      { x: {} },
      'x',
      {},
      { constraints: ['x >= 1', 'x <= 2'], sweeps: over('constraints.1#1', 'constraints.2#1') },
    );
    expect(inputs(edited(constrained, setting(['constraints', 0], undefined)))).toEqual(['', 'constraints.1#1']);
    const states = duopoly('load', { ...TABLE, sweeps: over('shocks.load.values.2') });
    expect(inputs(edited(states, (so) => withStates(so, 'days', withoutRow(statesUnder(so, 'days'), 0))))).toEqual([
      'shocks.load.values.1',
    ]);
    const network = {
      ...asNetwork(duopoly(100)),
      routes: [1, 2].map((cost) => ({ from: 'A', to: 'B', cost })),
      sweeps: over('routes.A>B.cost', 'routes.A>B@2.cost'),
      comparisons: [{ change: 'route', from: 'A', to: 'B', parallel: 2 }],
    };
    const left = edited(network, (so) => withoutRoute(so, 0));
    expect([...inputs(left), left.comparisons[0].parallel]).toEqual(['routes.A>B@0.cost', 'routes.A>B.cost', 1]);
  });
});

describe('a place in a message', () => {
  it.each([
    [['vary', 0, 'input'], undefined, 'Input 1'],
    [['vary', 1, 'points'], undefined, 'Input 2, points'],
    [['firms', 2, 'cost', 'slope'], 'North', 'North, cost slope'],
    [['markets', 0, 'tax', 'perUnit'], undefined, 'Market 1, tax per unit'],
    [['shocks', 0, 'values', 3], 'w', 'w, values'],
    [['parameters', 'min'], undefined, 'Parameters, min'],
    [['timing'], undefined, 'Timing'],
  ])('is in words: %j', (path, holder, words) => expect(placeInWords(path, holder)).toBe(words));

  it("is no path in a sweep's fault or at one of its points", () => {
    const start = duopoly(100, { sweeps: over('demand.slop') });
    expect(() => sweep(start, start.sweeps[0])).toThrow(
      expect.toSatisfy((error) => /^Input 1: The scenario/.test(errorInWords(error))),
    );
    const { points } = sweep(start, { vary: [{ input: 'tax.adValorem', from: 2, to: 0, points: 2 }] });
    expect(points[0].result.message).toMatch(/^Tax, on the price: This must be/);
  });
});
