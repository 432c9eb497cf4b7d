import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect } from 'vitest';
import { parseScenario, solve, sweep } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { behavioursOf } from '../../src-core/analysis/edits/behaviour';
import { findMeasure } from '../../src-core/analysis/measures/measures';
import { ownerName } from '../../src-core/scenario/resolve-owners';
import { flat, follower, leader, linear, market, normal, program, rising, runs, uniform } from '../support/scenarios';
import { scratchFile } from '../support/tools';
import { inElectron } from './window';

const over = (input, from, to, outcome) => ({ vary: [{ input, from, to, points: 2 }], outcome });
const withStudies = (model, sweeps, ...comparisons) => ({
  ...model,
  sweeps,
  comparisons: [...comparisons, { change: 'baseline', scenario: model }],
});
const column = (name, values) => ({
  name,
  distribution: 'discrete',
  values,
  probabilities: [0.3, 0.7],
  joint: 'years',
});

const SCENARIOS = {
  market: withStudies(
    market(
      linear('size + 20*w', 1.1),
      [
        leader('Big', rising(10, 1, 5), { capacityCost: 'size/25' }),
        leader('Works', '12*fuel*q + q^2', { owner: 'Big', capacity: 5 }),
        follower('Rival', flat('20*fuel'), { conduct: 0.5, risk: { measure: 'cvar', weight: 0.3 } }),
        follower('Small', '25*q + q^2/50', { owner: 'Holding' }),
      ],
      {
        parameters: { size: 100 },
        shocks: [uniform('w'), column('fuel', [0.8, 1.1])],
        stateNames: { years: ['Wet', 'Dry'] },
        timing: 'capacity-first',
        // A coarse sample is quick, and is the same after a rename.
        solver: { sampler: 'sobol', samples: 4, replications: 1 },
      },
    ),
    [
      over('demand.intercept#1', 10, 'size/4', 'owners.Big.profit'),
      over('firms.Rival.conduct', 0.2, 1, 'firms.Small.quantity'),
    ],
    { change: 'merger', firms: ['Rival', 'Holding'], savings: 'size/1000' },
  ),
  network: withStudies(
    {
      format: 1,
      kind: 'network',
      parameters: { toll: 3 },
      shocks: [uniform('w'), { name: 'z', distribution: 'triangular', low: 0, likely: 1, high: 4 }],
      markets: [
        { name: 'North', demand: linear('100 + 10*w', 1) },
        {
          name: 'South',
          demand: { form: 'linear', price: '40 + z', quantity: 30, elasticity: 1.5 },
          tax: { perUnit: 'toll' },
        },
      ],
      firms: [
        leader('Big', rising(10, 1), { location: 'Field' }),
        leader('Works', '12*q + q^2', { location: 'South', owner: 'Big' }),
        follower('Rival', 20, { location: 'North', conduct: 0.5 }),
      ],
      routes: [
        { from: 'Field', to: 'North', cost: 'toll + z' },
        { from: 'North', to: 'South', cost: 2, capacity: 10 },
      ],
    },
    [
      over('routes.Field>North.tariff', 0, 'toll', 'owners.Big.sales.North'),
      over('markets.North.demand.intercept#1', 90, 110, 'markets.South.price'),
    ],
    { change: 'route', from: 'North', to: 'South', tariff: 'toll' },
    { change: 'exit', firm: 'Works' },
  ),
  program: withStudies(
    program(
      { x: { min: 0, max: 'cap' }, y: {} },
      '(x - 3 - w)^2 + (y - z)^2',
      { y: '2*y - x + w' },
      {
        parameters: { cap: 2.5 },
        constraints: ['x + y <= 2*cap'],
        shocks: [uniform('w'), normal('z', 'cap', 0.5)],
        correlations: [{ between: ['w', 'z'], value: 0 }],
      },
    ),
    [over('cap', 1, 2, 'variables.y'), over('equilibrium.y#1', 1, 3, 'variables.x')],
  ),
  game: withStudies(
    {
      format: 1,
      kind: 'game',
      parameters: { size: 100, fuel: 2 },
      shocks: [uniform('w')],
      tables: {
        plants: [
          { name: 'Old', owner: 'Big', site: 'North', cost: '5*fuel + w' },
          { name: 'New', owner: 'Small', site: 'South', cost: 12 },
          { name: 'Spare', owner: 'Third', site: 'South', cost: 20 },
        ],
        sites: [
          { name: 'North', freight: 1 },
          { name: 'South', freight: 'fuel' },
        ],
      },
      model: [
        'let price = size + 10*w - sum(q[p] for p in plants)',
        'let oldest = q["Old"]*sites["North"].freight',
        'player Firm[o in plants.owner]',
        '  choose q[p in plants if p.owner = o] >= 0',
        '  maximize sum((price - p.cost - sites[p.site].freight - q[p])*q[p] for p in plants if p.owner = o)',
      ],
    },
    [over('tables.plants.New.cost', 10, 'size/5', 'variables.q[Spare]'), over('fuel', 1, 3, 'figures.oldest')],
  ),
};

const NAMES =
  'details input:is([aria-label$=": Name"]:not([aria-label*=", row "], [aria-label*=", column 1:"]), [aria-label$=": Shock"], [aria-label$=": Table of states"], [aria-label^="Rename "], [aria-label$=": name"], [aria-label$=": Name in the rules"])';
const FOLDS = 'details button:is([aria-expanded=false], [aria-label^="Rename or remove"])';
const TOGGLES =
  /^(By price and quantity|By coefficients|Make equally likely|Add probabilities|Remove names|Add names)$/;

/** Every figure of the answer and of the saved studies, with no name in it. */
function answersOf(scenario) {
  const figures = (model) => {
    const { objective, variables } = solve(model, { details: false });
    return [objective ?? 0, ...Object.values(variables)];
  };
  const swept = scenario.sweeps.map((spec) =>
    sweep(scenario, spec).points.map(({ result }) => findMeasure(scenario, spec.outcome, []).of(result)),
  );
  const compared = scenario.comparisons.map((spec) =>
    sidesOf(scenario, spec).sides.map((side) => figures(side.scenario)),
  );
  return [figures(scenario), swept, compared];
}

/** All that a scenario states, with its defaults and what belongs to an owner written out. */
function statedIn({ firms = [], timing = 'commit', solver, comparisons = [], ...rest }) {
  const behaviours = behavioursOf(firms);
  return {
    ...rest,
    aside: undefined,
    timing,
    solver: { method: 'exact', sampler: 'auto', ...solver },
    firms: firms.map((firm) => ({ ...firm, owner: ownerName(firm), ...behaviours.get(ownerName(firm)) })),
    comparisons: comparisons.map((spec) => (spec.scenario ? statedIn(spec.scenario) : spec)),
  };
}

/** A person who looks through the forms: each method makes one random edit, and `choose` gives the way back. */
function browsing({ page, field }, random) {
  const pick = (count) => random.pop() % count;
  const anyOf = async (locator) =>
    ((count) => (count > 0 ? locator.nth(pick(count)) : undefined))(await locator.count());
  const firstNames = new Map();
  const retype = async (input, text) => {
    await input.fill('');
    await input.pressSequentially(text);
    await input.blur();
  };

  const choices = [
    async function select() {
      const control = await anyOf(page.locator('details select:not([aria-label$="Use it in"])'));
      const [index, count] = await control.evaluate(({ selectedIndex, length }) => [selectedIndex, length]);
      const turnTo = async (wanted) => {
        if (wanted !== (await control.evaluate(({ selectedIndex }) => selectedIndex)))
          await control.selectOption({ index: wanted });
      };
      await turnTo((index + 1 + pick(Math.max(1, count - 1))) % count);
      return () => turnTo(index);
    },
    async function timing() {
      const other = await anyOf(page.locator('[name=timing]:not(:checked)'));
      const first = other && (await page.locator('[name=timing]:checked').inputValue());
      await other?.click();
      return other && (() => page.locator(`[name=timing][value=${first}]`).click());
    },
    async function tick() {
      const label = await (
        await anyOf(page.locator('details [type=checkbox][aria-label]'))
      )?.getAttribute('aria-label');
      if (label) await field(label).click();
      return label && (() => field(label).click());
    },
    async function toggle() {
      const button = await anyOf(page.getByRole('button', { name: TOGGLES }));
      await button?.click();
      return button && (() => button.click());
    },
  ];

  return {
    pick,
    /** The text of a scenario with every name as it first was. */
    unnamed: (text) => text.replace(/n\d+x/g, (name) => firstNames.get(name)),
    unfold: async () => (await anyOf(page.locator(FOLDS)))?.click(),
    choose: async () => (await choices[[0, 0, 0, 1, 2, 3][pick(6)]]()) ?? choices[0](),
    async rename() {
      const input = await anyOf(page.locator(NAMES));
      const [old, name] = [await input.inputValue(), `n${firstNames.size}x`];
      firstNames.set(name, firstNames.get(old) ?? old);
      if (pick(2) === 0) {
        // The name is left empty while something else is edited.
        await input.fill('');
        await field('Title').fill('Meanwhile');
        await field('Title').fill('');
      }
      await retype(input, name);
    },
    async sellAndBuyBack() {
      const [cell, buyer] = [
        await anyOf(page.getByLabel(/: Owner$/)),
        await anyOf(page.getByLabel(/^Owner \d+: Name$/)),
      ];
      if (!cell || !buyer) return;
      const [label, owner] = [await cell.getAttribute('aria-label'), await cell.inputValue()];
      await retype(field(label), await buyer.inputValue());
      await retype(field(label), owner);
    },
  };
}

for (const [kind, scenario] of Object.entries(SCENARIOS))
  inElectron(
    `keeps a ${kind} and its answers through random renames, and choices that are changed back`,
    async (ui) => {
      const { seed, numRuns } = runs(10);
      const person = browsing(ui, fc.sample(fc.noBias(fc.nat(5039)), { seed, numRuns: 100 * numRuns }));
      const file = scratchFile(`${kind}.json`, JSON.stringify(scenario));
      const answers = answersOf(scenario);
      expect(answers.flat(3).every(Number.isFinite)).toBe(true);
      await ui.open(file);
      await ui.page.locator('details').evaluateAll((panels) => panels.forEach((panel) => (panel.open = true)));

      for (let round = 1; round <= numRuns; round++) {
        await person.unfold();
        await person.sellAndBuyBack();
        const waysBack = [];
        for (let depth = person.pick(3); depth >= 0; depth--) waysBack.unshift(await person.choose());
        await person.rename();
        for (const goBack of waysBack) await goBack();

        const before = readFileSync(file, 'utf8');
        await ui.click('Save');
        await ui.sees(() => readFileSync(file, 'utf8')).not.toBe(before);
        const text = readFileSync(file, 'utf8');
        expect(statedIn(JSON.parse(person.unnamed(text))), `round ${round}`).toEqual(statedIn(scenario));
        expect(answersOf(parseScenario(text)), `round ${round}`).toEqual(answers);
      }
      await ui.page.locator('[data-state=done]').waitFor();
    },
  );
