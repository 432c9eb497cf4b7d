import { describe, expect, it } from 'vitest';
import { exportStates, reportOf, solve } from '../../src-core';
import { toCsv } from '../../src-core/report/formats/csv';
import { summaryOf } from '../../src-core/report/summary';
import { followerAt, leaderAt, network, randomNetwork, takerAt } from '../support/networks';
import { linear, listed, rising, uniform } from '../support/scenarios';
import { csvRows } from '../support/tools';
import { block, blocksOf, exported, findingsIn, report, shown } from './reading';

const close = (values) => values.map((value) => expect.closeTo(value, 6));
const figureIn = (found, id, key) => block(found, id).figures.find((one) => one.key === key);
const both = (terms) => [
  ['Home', 'Abroad', terms],
  ['Abroad', 'Home', terms],
];

/** Brander and Krugman: with a charge t, each firm sells (90 + t)/3 at home and (90 - 2t)/3 abroad. */
const dumping = (terms, extra) =>
  network(
    { Home: linear(100, 1), Abroad: linear(100, 1) },
    [followerAt('Home', 'Native', 10), followerAt('Abroad', 'Foreign', 10)],
    both(terms),
    extra,
  );

/** A price taker at a cost of 10 sets the price at the source, and the line's capacity that in the town. */
const line = (terms, town = linear(80, 1), extra = {}) =>
  network(
    { Source: linear(50, 1), Town: town },
    [takerAt('Source', 'Mine', 10)],
    [['Source', 'Town', { cost: 2, ...terms }]],
    extra,
  );

describe("a network's report", () => {
  it('says when price takers could swap their sales, and so change the HHI', () => {
    const notesOf = (at) => {
      const firms = [at('Source', 'A', rising(1, 1)), at('Source', 'B', rising(2, 1))];
      const found = report({ ...line({}), firms });
      return ['markets', 'shipments'].map((id) => /price takers/i.test(block(found, id).note ?? ''));
    };
    expect([takerAt, followerAt].flatMap(notesOf)).toEqual([true, true, false, false]);
  });

  it('has the figures of reciprocal dumping under a tariff', () => {
    const found = report(dumping({ cost: 6, tariff: 3 }, { units: { currency: 'EUR', quantity: 't' } }));
    expect(found.headline).toBe('With no leader, 2 firms sell 114 t. The price is 43 EUR/t in every market.');
    expect(shown(found, 'shipments', 'sales.Home')).toEqual(['33', '24']);
    expect(exported(found, 'firms', 'profit')).toEqual(close([1665, 1665]));
    expect(exported(found, 'firms', 'tariffsPaid')).toEqual(close([72, 72]));
    expect(exported(found, 'shipments', 'total')).toEqual(close([33, 24, 24, 33]));
    expect(block(found, 'welfare').figures.map(({ cell }) => cell.value)).toEqual(
      close([57 ** 2, 3330, 0, 144, 0, 57 ** 2 + 3330 + 144, 288]),
    );
    expect(findingsIn(found)).toContain('with 24 t going each way. Shipping only the net flow would save 288 EUR');
    expect(findingsIn(found)).toMatch(/raise 144 EUR, paid 50.0% by \w+ and 50.0% by \w+\./);
  });

  it('gives a full route its rent, which accounts for the gap in prices', () => {
    const found = report(line({ capacity: 20 }));
    expect(found.headline).toBe(
      'With no leader, one firm sells 60. Prices run from 10 in Source to 60 in Town, and the route from Source to Town is full.',
    );
    expect(block(found, 'findings').items).toEqual([
      'The route from Source to Town is full at 20. Shippers pay a rent of 48 for room on it, 960 in all.',
      'Buyers in Town pay 50 more than those in Source, which is just what the direct route costs, with the rent.',
    ]);
    expect(shown(found, 'routes', 'state')).toEqual(['full']);
    expect(figureIn(found, 'welfare', 'rentRevenue').hint).toContain('49.0% of welfare');
  });

  it("tells a monopolist's gap in prices from the cost of shipping", () => {
    const firms = [leaderAt('Source', 'Sole', 10)];
    const found = report({ ...line({}), firms });
    expect(found.question).toContain('How much should Sole ship');
    expect(found.headline).toBe(
      'Sole sells 54, all that is sold, and makes a profit of 1,556. Prices run from 30 in Source to 46 in Town.',
    );
    expect(findingsIn(found)).toBe(
      'Buyers in Town pay 16 more than those in Source, though 2 is all that the direct route costs. The gap lasts because nobody can resell.',
    );
    expect(figureIn(found, 'method', 'optimum').hint).toContain('no other plan of shipments');
    expect(figureIn(found, 'certificate', 'followers').cell.value).toBe('hold');
    expect(found.caveats).toEqual([]);
  });

  it('says who is shut out, and which routes are idle or closed', () => {
    const found = report(
      network(
        { Home: linear(100, 1), Abroad: linear(100, 1), Poor: linear(5, 1) },
        [
          followerAt('Home', 'Native', 10),
          followerAt('Abroad', 'Foreign', 10, { capacity: 20 }),
          followerAt('Home', 'Dear', 95),
        ],
        [
          ['Home', 'Abroad', { tariff: 80 }],
          ['Abroad', 'Home', { capacity: 0 }],
          ['Home', 'Poor', { cost: 1 }],
        ],
      ),
    );
    expect(block(found, 'findings').items.slice(1)).toEqual([
      'The tariff on the route from Home to Abroad raises nothing, as nothing is shipped there.',
      'Nothing is sold in Poor: it would pay no firm to deliver there.',
      'Dear is shut out: no market pays enough to cover its cost and the charges on the way.',
      'Native sells nothing in Abroad, although it could ship there.',
      'Foreign runs at capacity.',
      'Nothing is shipped on the route from Home to Poor.',
      'The route from Abroad to Home is closed.',
    ]);
    expect(found.headline).toContain('from 55 in Home to 80 in Abroad');
  });

  it('folds plants beneath their owner, and counts all the firms of a count in shipments', () => {
    const found = report(
      network(
        { Home: linear(100, 1), Abroad: linear(100, 1) },
        [
          followerAt('Home', 'North works', 10, { owner: 'Group' }),
          followerAt('Abroad', 'South works', 10, { owner: 'Group' }),
          followerAt('Home', 'Small', 10, { count: 2 }),
        ],
        both({ cost: 60 }),
      ),
    );
    expect(shown(found, 'firms', 'firm')).toEqual(['Group', 'Small']);
    expect(block(found, 'firms').folded[0].map(([{ text }]) => text)).toEqual(['North works', 'South works']);
    expect(shown(found, 'shipments', 'firm')).toEqual(['Group', 'Small (×2)']);
    expect(shown(found, 'shipments', 'sales.Home')).toEqual(['22.5', '45.0']);
    expect(exported(found, 'owners', 'profit')).toEqual(close([22.5 ** 2 + 45 ** 2, 22.5 ** 2]));
  });

  it('tells parallel routes apart in the CSV', () => {
    const scenario = line({ capacity: 20 });
    scenario.routes.push({ from: 'Source', to: 'Town', cost: 30 });
    const rows = csvRows(toCsv(report(scenario))).filter(
      ({ table, measure }) => table === 'routes' && measure === 'flow',
    );
    expect(rows.map(({ item, value }) => [item, Number(value)])).toEqual([
      ['Source to Town', expect.closeTo(20, 6)],
      ['Source to Town (2)', expect.closeTo(20, 6)],
    ]);
  });

  it.each(Array.from({ length: 12 }, (_, seed) => seed))(
    'adds up, and has no gap in its words, for network %i',
    (seed) => {
      const found = report(randomNetwork(seed, { markets: 2 + (seed % 3), isObserved: seed % 2 === 1 }));
      const total = (table, measure) => exported(found, table, measure).reduce((a, b) => a + b, 0);
      const counts = exported(found, 'firms', 'count');
      const ofFirms = (measure) =>
        exported(found, 'firms', measure).reduce((all, one, k) => all + one * (counts[k] ?? 1), 0);
      expect(total('shipments', 'total')).toBeCloseTo(total('markets', 'quantity'), 6);
      expect(ofFirms('tariffsPaid')).toBeCloseTo(total('routes', 'tariffRevenue'), 6);
      expect(ofFirms('routeCharges')).toBeCloseTo(
        total('routes', 'transportCost') + total('routes', 'tariffRevenue') + total('routes', 'rentRevenue'),
        5,
      );
      expect(JSON.stringify(found)).not.toMatch(/NaN|undefined|Infinity|\[object/);
      const ids = blocksOf(found).map(({ id }) => id);
      expect(new Set(ids).size).toBe(ids.length);
    },
  );
});

describe("a network's risk", () => {
  const seasons = line({ capacity: 20 }, linear('top', 1), {
    timing: 'followers-observe',
    shocks: [listed('top', 22, 80)],
  });

  it('lists each state, and says how often a route is full', async () => {
    const found = report(seasons);
    expect(found.headline).toContain('the route from Source to Town is full in some states');
    expect(findingsIn(found)).toContain(
      'full with probability 50.0%. Shippers pay an expected rent of 24 for room on it, 480 in all.',
    );
    expect(shown(found, 'states', 'markets.Town.price')).toEqual(['12', '60']);
    expect(exported(found, 'price-risk', 'sd')).toEqual(close([0, 24]));
    expect(block(found, 'price-ranges').series[0].ranges[1]).toEqual(close([12, 60]));
    const states = csvRows(new TextDecoder().decode(await exportStates(seasons, solve(seasons))));
    expect(states.map((row) => Number(row['routes.Source to Town.rent']))).toEqual(close([0, 48]));
  });

  it('does not call flows of different states cross-hauling', () => {
    const found = report(
      network(
        { Home: linear('60 + 40*w', 1), Abroad: linear('60 - 40*w', 1) },
        [takerAt('Home', 'A', rising(0, 1)), takerAt('Abroad', 'B', rising(0, 1))],
        both({ cost: 1 }),
        { timing: 'followers-observe', shocks: [listed('w', -1, 1)] },
      ),
    );
    expect(findingsIn(found)).toContain('Goods move both ways');
    expect(findingsIn(found)).not.toContain('Cross-hauling');
  });

  it('cuts sampled figures at their errors, and lists those', () => {
    const found = report({
      ...seasons,
      shocks: [uniform('top', 22, 80)],
      solver: { sampler: 'monte-carlo', samples: 256, replications: 8 },
    });
    // The price is 12 up to a top of 32, and then 20 below the top.
    const mean = 12 + 48 ** 2 / 2 / 58;
    const [, error] = exported(found, 'markets-error', 'priceStandardError');
    expect(error).toBeGreaterThan(0.1);
    expect(Math.abs(exported(found, 'markets', 'price')[1] - mean)).toBeLessThan(4 * error);
    expect(shown(found, 'markets', 'price')[1]).toMatch(/^\d\d(\.\d)?$/);
    expect(shown(found, 'routes', 'rentRevenue')[0]).toMatch(/^\d\d0$/);
  });

  it('says that there is none without shocks', () => {
    expect(block(report(line({})), 'no-risk').items[0]).toContain('No shock');
  });
});

describe("the proof of a leader's plan", () => {
  const scenario = { ...line({}), firms: [leaderAt('Source', 'Sole', 10)] };
  const answer = solve(scenario);

  it('gives the gap to the bound in the findings, once on page one, and in the appendix', () => {
    const bound = { profit: 1556 + 77.8, gap: 77.8 };
    const found = reportOf(scenario, { ...answer, optimum: 'local', network: { ...answer.network, bound } });
    expect(summaryOf(found).warnings.join()).toMatch(/not proved.*at most 77.8 \(5.0%\) to its profit.*effort/);
    expect(block(found, 'findings').items[0]).toBe(found.caveats[0]);
    const { warnings, findings } = summaryOf(found);
    expect([...warnings, ...findings.flatMap(({ items }) => items)].join().match(/not proved/g)).toHaveLength(1);
    expect(exported(found, 'bound', 'relativeGap')).toEqual(close([0.05]));
    expect(figureIn(found, 'method', 'optimum').hint).toContain('did not finish');
  });

  it('holds a bound only to the points of a sample', () => {
    const local = { ...answer, optimum: 'local', network: { ...answer.network, bound: { profit: 1600, gap: 44 } } };
    const claims = (rule) => {
      const found = reportOf(scenario, { ...local, sampling: { ...answer.sampling, rule } });
      return [found.caveats.join(), figureIn(found, 'bound', 'bound').hint].map((text) =>
        text.includes('at the points'),
      );
    };
    expect(['enumeration', 'gauss', 'sobol'].flatMap(claims)).toEqual([false, false, true, true, true, true]);
  });

  it('claims no bound under curved demand', () => {
    const found = report({ ...line({}, { form: 'exponential', intercept: 80, rate: 0.02 }), firms: scenario.firms });
    expect(figureIn(found, 'method', 'optimum').cell.value).toBe('local');
    expect(found.caveats.join()).toContain('No bound on its profit is known');
    expect(figureIn(found, 'bound', 'bound').cell.value).toBeNull();
  });
});
