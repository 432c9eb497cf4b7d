import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { calibrateLogit, compare, compareChanges, reportOf, solve, sweep } from '../../src-core';
import { mergeInGame } from '../../src-core/analysis/edits/game-merger';
import { impliedLogit } from '../../src-core/analysis/logit/implied';
import { logitRules } from '../../src-core/analysis/logit/rules';
import { previewImport } from '../../src-core/jobs/imports';
import { studyBlocks } from '../../src-core/report/studies/studies';
import { withValue } from '../../src-core/scenario/paths';
import { renameRows } from '../../src-core/scenario/rename-tables';
import { indices, sum } from '../../src-core/support/numbers';
import { ignoreProgress } from '../../src-core/support/progress';
import { example, expectNear, runs } from '../support/scenarios';

/** Nested logit as a choice of nest and then of product, with derivatives by differences. It shares nothing with the code. */
function demandOf(qualities, nests, alpha, sigma) {
  const sharesAt = (prices) => {
    const weights = prices.map((price, j) => Math.exp((qualities[j] - alpha * price) / (1 - sigma)));
    const ofNest = (nest) => sum(weights.filter((_, j) => nests[j] === nest));
    const inclusive = (nest) => Math.exp((1 - sigma) * Math.log(ofNest(nest)));
    const all = 1 + sum([...new Set(nests)].map(inclusive));
    return weights.map((weight, j) => (inclusive(nests[j]) / all) * (weight / ofNest(nests[j])));
  };
  const slopesAt = (prices, j) => {
    const [up, down] = [1e-5, -1e-5].map((step) => sharesAt(prices.with(j, prices[j] + step)));
    return up.map((share, k) => (share - down[k]) / 2e-5);
  };
  /** By product: its owner's marginal profit in its price, over its own slope. */
  const gapsAt = (prices, costs, owners) =>
    prices.map((_, j) => {
      const slopes = slopesAt(prices, j);
      const onOthers = slopes.map((slope, k) => (owners[k] === owners[j] ? slope * (prices[k] - costs[k]) : 0));
      return (sharesAt(prices)[j] + sum(onOthers)) / slopes[j];
    });
  const equilibrium = (costs, owners) =>
    indices(300).reduce((prices) => gapsAt(prices, costs, owners).map((gap, j) => prices[j] - gap / 3), costs);
  return { sharesAt, slopesAt, gapsAt, equilibrium };
}

const NAMES = ['Cola', 'Diet, 2L', 'Lime', '7', 'Tonic'];
const [OWNERS, NESTS] = ['AABCD', 'xyxxy'].map((letters) => [...letters]);
const [QUALITIES, COSTS] = [
  [2, 1.4, 2.3, 1, 1.8],
  [3, 2.5, 4, 2, 3.5],
];

/** What would be observed in a market with known demand and costs. */
function simulated(sigma, alpha = 0.5, owners = OWNERS, qualities = QUALITIES) {
  const demand = demandOf(qualities, NESTS, alpha, sigma);
  const prices = demand.equilibrium(COSTS, owners);
  const shares = demand.sharesAt(prices);
  const margins = prices.map((price, j) => 1 - COSTS[j] / price);
  const products = NAMES.map((name, j) => ({
    ...{ name, owner: owners[j], price: prices[j], share: shares[j] },
    ...(sigma > 0 && { nest: NESTS[j] }),
    ...(j === 0 && { margin: margins[j] }),
  }));
  const [up, down] = [1 + 1e-5, 1 - 1e-5].map((factor) => sum(demand.sharesAt(prices.map((price) => factor * price))));
  const ofBuyers = products.map((product) => ({ ...product, share: product.share / sum(shares) }));
  return { demand, prices, shares, margins, products, ofBuyers, elasticity: (down - up) / 2e-5 / sum(shares) };
}

const [plain, nested] = [simulated(0), simulated(0.6)];
const each = (rows, key) => rows.map((row) => row[key]);
const pricesIn = ({ variables }) => NAMES.map((name) => variables[`price[${name}]`]);

describe('a logit calibration', () => {
  it('recovers known demand and costs from shares of all buyers, from the outside share or from the elasticity', () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const five = (item) => fc.array(item, { minLength: 5, maxLength: 5 });
    fc.assert(
      fc.property(
        between(0, 0.7),
        between(0.3, 0.9),
        five(fc.constantFrom(...'ABC')),
        five(between(1, 3)),
        (sigma, alpha, owners, qualities) => {
          const { products, ofBuyers, shares, elasticity } = simulated(sigma, alpha, owners.with(4, 'D'), qualities);
          const ways = [
            { products: ofBuyers, outsideShare: 1 - sum(shares) },
            { products: ofBuyers, elasticity },
            { products },
            { products, elasticity },
          ];
          for (const observed of ways) {
            const implied = impliedLogit({ ...observed, nesting: sigma });
            expectNear(
              [implied.sensitivity, implied.outsideShare, implied.elasticity],
              [alpha, 1 - sum(shares), elasticity],
              1e-5,
            );
            expectNear(each(implied.products, 'marginalCost'), COSTS, 1e-5);
            expectNear(each(implied.products, 'quality'), qualities, 1e-4);
          }
        },
      ),
      runs(8),
    );
  });

  it.each([
    ['plain', { products: plain.products }],
    ['nested', { products: nested.products, nesting: 0.6 }],
    ['tightly nested', { products: nested.products, nesting: 0.95 }],
    ['in other units', { products: plain.products.map((one) => ({ ...one, price: 1e6 * one.price })), total: 1e9 }],
  ])('writes a game that gives the prices and shares back: %s', (_, observed) => {
    const result = solve(calibrateLogit(observed).scenario);
    expect(result.status).toBe('solved');
    expectNear(pricesIn(result), each(observed.products, 'price'), 1e-9);
    expectNear(
      NAMES.map((name) => result.game.figures[`share[${name}]`] / 100),
      each(observed.products, 'share'),
      1e-8,
    );
  });

  it("has the example's rules, but for units, starts and the weights of the average", () => {
    const bare = (lines) => lines.slice(1).map((line) => line.replace(/, start.*| +#.*/, ''));
    expect(bare(logitRules(false))).toEqual(bare(example('logit-merger').model));
  });

  it('fits several margins in least squares, and says when they disagree', () => {
    const given = [0.9, 1.3, 1, 0.8, 1].map((factor, j) => factor * nested.margins[j]);
    const withMargins = (products) => products.map((product, j) => ({ ...product, margin: given[j] }));
    const errorOf = ({ products }, scale = 1) => sum(products.map(({ margin }, j) => (scale * margin - given[j]) ** 2));
    const fitted = calibrateLogit({ products: withMargins(nested.products), nesting: 0.6 });
    expect(errorOf(fitted)).toBeLessThan(Math.min(errorOf(fitted, 0.9999), errorOf(fitted, 1.0001)));
    expect(fitted.warnings.join()).toMatch(/least squares.*Diet, 2L/);

    // At a given elasticity, only the outside share is free.
    const { outsideShare, ...best } = impliedLogit({
      products: withMargins(nested.ofBuyers),
      nesting: 0.6,
      elasticity: 1.2,
    });
    for (const other of [0.999 * outsideShare, 1.001 * outsideShare]) {
      const products = withMargins(nested.ofBuyers).map((one) => ({ ...one, share: one.share * (1 - other) }));
      expect(errorOf(best)).toBeLessThan(errorOf(impliedLogit({ products, nesting: 0.6, elasticity: 1.2 })));
    }
  });

  it('says which costs are negative, there and in later reports', () => {
    const { scenario, warnings } = calibrateLogit({ products: withValue(plain.products, [3, 'price'], 1) });
    expect(warnings[0]).toMatch(/^The implied marginal cost is negative for 7\./);
    expect(reportOf(scenario, solve(scenario)).sections.find(({ id }) => id === 'data').blocks[0].items).toContain(
      warnings[0],
    );
  });

  it.each([
    [{ products: plain.ofBuyers }, /add up to 100%.*--outside-share.*--elasticity/],
    [{ products: plain.ofBuyers, elasticity: 9 }, /too large for a market elasticity of 9.*must be below/],
    [{ products: plain.ofBuyers, outsideShare: 30 }, /between 0 and 1/],
    [{ products: plain.ofBuyers, outsideShare: 0.3, elasticity: 1 }, /each implies the other/],
    [{ products: plain.ofBuyers.map((one) => ({ ...one, owner: 'A' })), elasticity: 1 }, /one owner of every product/],
    [{ products: plain.products, outsideShare: 0.01 }, /make them add up to 100%/],
    [{ products: plain.products, nesting: 0.5 }, /needs a column of nests/],
    [{ products: nested.products, nesting: 1 }, /must be from 0/],
    [{ products: plain.products.slice(1) }, /needs a "margin"/],
    [{ products: withValue(plain.products, [2, 'share'], 0) }, /share must be above zero.*"Lime"/],
    [{ products: withValue(plain.products, [2, 'name'], 'Cola') }, /name must be its own/],
  ])('refuses what does not pin demand down: %#', (observed, message) => {
    expect(() => calibrateLogit(observed)).toThrow(message);
  });
});

describe('what was observed', () => {
  const observed = { products: nested.ofBuyers, outsideShare: 0.4, nesting: 0.6 };
  const { scenario } = calibrateLogit(observed);
  const at = (game, input, value) =>
    sweep(game, { vary: [{ input, from: value, to: value, points: 1 }] }).points[0].result;

  it.each([
    ['elasticity', 0.8, { outsideShare: undefined, elasticity: 0.8 }],
    ['outsideShare', 0.7, { outsideShare: 0.7 }],
    ['nesting', 0.2, { nesting: 0.2 }],
    ['margin', 0.3, { products: withValue(nested.ofBuyers, [0, 'margin'], 0.3) }],
  ])('is calibrated afresh at another %s, and keeps a merger and a new name', (key, value, other) => {
    const edited = (game) => renameRows(mergeInGame(game, ['A', 'B'], 0.02).merged, 'products', new Map([[4, 'Soda']]));
    const afresh = solve(edited(calibrateLogit({ ...observed, ...other }).scenario));
    expectNear(
      Object.values(at(edited(scenario), `observed.${key}`, value).variables),
      Object.values(afresh.variables),
      1e-8,
    );
  });

  it.each([
    [['tables', 'products', 2, 'cost'], 1, 'The cost of "Lime" has been edited'],
    [['tables', 'products', 2, 'nest'], 'y', 'The nest of "Lime" has been edited'],
    [['tables', 'products', 2], undefined, 'A product has been added or removed'],
    [['parameters', 'sensitivity'], 1, 'The parameter "sensitivity" has been edited'],
    [['model', 14], 'let markup[j in products] = 0.9*price[j] - j.cost', 'The rules have been edited'],
  ])('is refused after an edit to %j', (path, value, reason) => {
    expect(() => at(withValue(scenario, path, value), 'observed.elasticity', 1)).toThrow(reason);
  });
});

describe('a merger of brands', () => {
  const brands = () => calibrateLogit({ products: nested.products, nesting: 0.6 }).scenario;
  const textOf = (spec) => JSON.stringify(studyBlocks(brands(), { type: 'comparison', spec }, 'c', ignoreProgress));

  it('gives the damages of a break-up, product by product', () => {
    const { demand, prices, shares } = nested;
    const freed = demand.equilibrium(COSTS, NAMES);
    const overpaid = prices.map((price, j) => 100 * shares[j] * (price - freed[j]));
    const spec = { change: 'break-up', owner: 'A' };
    const { overcharge, umbrella, lostVolume } = compareChanges(brands(), [spec]).logit[0].damages;
    const volume = 100 * (sum(demand.sharesAt(freed)) - sum(shares));
    expectNear([overcharge, umbrella, lostVolume], [sum(overpaid.slice(0, 2)), sum(overpaid.slice(2)), volume], 1e-6);
    expect(textOf(spec)).toContain('The overcharge by A is');
    expect(textOf(spec)).not.toContain('No overcharge');
  });

  it('keeps its figures in the JSON of a remedy, and gives the range of its prices in per cent', () => {
    const spec = { change: 'merger', firms: ['A', 'B'], remedies: [{ divest: [{ plant: 'Cola', buyer: 'D' }] }] };
    const { logit, mergerAlone } = compareChanges(brands(), [spec]);
    const pricesOf = ({ products }) => products.map(({ price, priceChange }) => price + priceChange);
    expectNear(pricesOf(logit[0]), nested.demand.equilibrium(COSTS, [...'DAACD']), 1e-6);
    expectNear(pricesOf(mergerAlone.logit), nested.demand.equilibrium(COSTS, [...'AAACD']), 1e-6);
    const over = { input: 'observed.nesting', from: 0, to: 0.6, points: 2 };
    const most = (100 * mergerAlone.logit.averagePriceChange).toFixed(1);
    expect(textOf({ change: 'merger', firms: ['A', 'B'], over })).toMatch(new RegExp(`between [\\d.]+% and ${most}%`));
  });

  const merged = (game, saving) => mergeInGame(game, ['A', 'B'], saving).merged;
  const after = [...'AAACD'];

  it.each([
    ['plain', plain, 0],
    ['nested', nested, 0.6],
  ])('has the figures of an independent model: %s', (_, { demand, prices, shares, products }, nesting) => {
    const { scenario } = calibrateLogit({ products, nesting, total: 1000 * sum(shares) });
    const [merger] = compare([scenario, merged(scenario)]).logit;
    const higher = demand.equilibrium(COSTS, after);
    expectNear(
      each(merger.products, 'priceChange'),
      higher.map((price, j) => price - prices[j]),
      1e-6,
    );

    const screens = each(merger.products, 'screen');
    expect(screens.map(Boolean)).toEqual([true, true, true, false, false]);
    screens.slice(0, 3).forEach(({ diversions, diversionToNothing, upwardPricingPressure, guppi }, j) => {
      const slopes = demand.slopesAt(prices, j);
      expectNear(
        [...diversions, diversionToNothing],
        [...slopes.with(j, 0).map((slope) => -slope / slopes[j]), sum(slopes) / slopes[j]],
        1e-6,
      );
      // The pressure is by how much the merger moves the first-order condition at the old prices.
      const pressure = -demand.gapsAt(prices, COSTS, after)[j];
      expectNear([upwardPricingPressure, guppi], [pressure, pressure / prices[j]], 1e-6);
    });
    const saved = COSTS.map((cost, j) => cost * (1 - (screens[j]?.compensatingSaving ?? 0)));
    expectNear(demand.equilibrium(saved, after), prices, 1e-7);

    // Consumers' loss is the integral of demand along the path of prices.
    const lossAt = (to) =>
      sum(
        indices(400).map((step) => {
          const sold = demand.sharesAt(prices.map((price, j) => price + ((step + 0.5) / 400) * (to[j] - price)));
          return (1000 * sum(sold.map((share, j) => share * (to[j] - prices[j])))) / 400;
        }),
      );
    expectNear(merger.consumersLoss, lossAt(higher), 1e-5);
    const alike = COSTS.map((cost, j) => (j < 3 ? cost * (1 - merger.compensatingSaving) : cost));
    expect(Math.abs(lossAt(demand.equilibrium(alike, after)))).toBeLessThan(1e-5 * merger.consumersLoss);
  });

  it('is reported for the example, with its saving', () => {
    const coffee = example('logit-merger');
    const blocks = studyBlocks(coffee, { type: 'comparison', spec: coffee.comparisons[0] }, 'c', ignoreProgress);
    expect(blocks[0].items[0]).toMatch(/^Prices would rise by [\d.]+% on average.*consumers would lose [\d.]+ k€/);
    const { rows } = blocks.find(({ id }) => id === 'c-diversion');
    for (const row of rows) expectNear(sum(row.slice(1).map(({ value }) => value ?? 0)), 1);
  });

  it('has no such figures where the rules are no longer logit, or demand differs', () => {
    const { scenario } = calibrateLogit({ products: plain.products });
    const taxed = {
      ...scenario,
      model: scenario.model.map((line) => line.replace('= price[j] -', '= 0.8*price[j] -')),
    };
    expect(compare([taxed, merged(taxed)]).logit).toBeUndefined();
    expect(
      compare([scenario, withValue(merged(scenario), ['tables', 'products', 0, 'quality'], 3)]).logit,
    ).toBeUndefined();
  });
});

describe('a table of brands', () => {
  const preview = (source, given = {}) =>
    previewImport({
      source,
      options: {},
      purpose: { type: 'calibrate', price: '', elasticity: '', total: '', ...given },
    });
  const brands =
    'Brand,Company,Segment,Price (€),Share (%),MC\nUp,Acme,Fizzy,2,45,1.2\nDown,ACME,fizzy,3,30,\nFlat,Bolt,,2.5,25,\n';

  it('is offered logit, and asked who buys nothing', async () => {
    expect(await preview(brands)).toMatchObject({
      form: 'logit',
      lacksOutsideShare: true,
      error: expect.stringContaining('add up to 100%'),
    });
    const { scenario } = await preview(brands, { outsideShare: 0.5, nesting: 0.3 });
    expect(scenario.observed).toEqual({
      outsideShare: 0.5,
      nesting: 0.3,
      products: [
        { name: 'Up', owner: 'Acme', nest: 'Fizzy', price: 2, share: 0.45, margin: 0.4 },
        { name: 'Down', owner: 'Acme', nest: 'Fizzy', price: 3, share: 0.3 },
        { name: 'Flat', owner: 'Bolt', price: 2.5, share: 0.25 },
      ],
    });
  });

  it('takes quantities for shares and total sales', async () => {
    const { scenario } = await preview('firm,price,quantity,margin\nA,2,600,40%\nB,3,200,\n', { outsideShare: 0.2 });
    expect(scenario.parameters.buyers).toBe(1000);
  });

  it('is told when its prices are ignored', async () => {
    const table = 'firm,price,share\nA,2,60%\nB,3,40%\n';
    expect((await preview(table, { form: 'linear', price: 2, elasticity: 2 })).notes[0]).toMatch(/prices of their own/);
    expect((await preview(table.replace('3', '2'))).form).toBe('linear');
  });
});
