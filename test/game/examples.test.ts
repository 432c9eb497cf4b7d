import { describe, expect, it } from 'vitest';
import { compare, withParameters } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { example, expectNear, solved } from '../support/scenarios';
import { along, argmax, clamp, iterated, members, rises, root, steps, total } from './algebra';

function savedComparison(scenario) {
  const sides = sidesOf(scenario, scenario.comparisons[0]).sides.map((side) => side.scenario);
  const { results } = compare(sides);
  expect(results.map(({ status }) => status)).toEqual(['solved', 'solved']);
  return results;
}

describe('the games among the examples, against their own algebra and as their notes say', () => {
  it('logit-merger: an owner has one markup, 1/(α(1 − its share))', () => {
    const scenario = example('logit-merger');
    const { products } = scenario.tables;
    const { sensitivity } = scenario.parameters;
    const pricesOf = (rows) =>
      iterated(
        rows.map(({ cost }) => cost),
        (prices) => {
          const appeals = rows.map(({ quality }, j) => Math.exp(quality - sensitivity * prices[j]));
          const held = (owner) => total(appeals.filter((_, j) => rows[j].owner === owner)) / (1 + total(appeals));
          return rows.map(({ cost, owner }) => cost + 1 / (sensitivity * (1 - held(owner))));
        },
      );
    const merged = products.map((row) =>
      ['Alder', 'Birch'].includes(row.owner) ? { ...row, owner: 'Both', cost: 0.95 * row.cost } : row,
    );
    const [before, after] = savedComparison(scenario);
    expectNear(members(before.variables, 'price', products), pricesOf(products));
    expectNear(members(after.variables, 'price', products), pricesOf(merged));
    expect(after.game.figures.consumerSurplus).toBeLessThan(before.game.figures.consumerSurplus);
  });

  it('price-leadership: all gain, and the leader less than its twin', () => {
    const scenario = example('price-leadership');
    const { firms } = scenario.tables;
    const { sensitivity, switching } = scenario.parameters;
    const slope = sensitivity + 2 * switching;
    const level = (prices, k) => firms[k].demand + switching * (total(prices) - prices[k]);
    const replies = (lead) =>
      iterated([lead ?? 0, 0, 0], (prices) =>
        firms.map(({ cost }, k) => (k === 0 && lead !== undefined ? lead : (level(prices, k) / slope + cost) / 2)),
      );
    const lead = argmax((price) => (price - firms[0].cost) * (level(replies(price), 0) - slope * price), 150, 200);
    const [before, after] = savedComparison(scenario).map(({ variables, game }) => ({ ...variables, ...game.figures }));
    expectNear(members(before, 'price', firms), replies());
    expectNear(members(after, 'price', firms), replies(lead), 1e-7);
    const gains = firms.map(({ name }) => after[`profit[${name}]`] - before[`profit[${name}]`]);
    expect(Math.min(...gains)).toBeGreaterThan(0);
    expect(gains[1]).toBeGreaterThan(gains[0]);
  });

  it('supply-chain: a royalty lowers the wholesale price, and only the retailers lose', () => {
    const scenario = example('supply-chain');
    const { chokePrice, slope, unitCost } = scenario.parameters;
    const retailCost = total(scenario.tables.retailers.map(({ cost }) => cost)) / 2;
    const [plain, shared] = [0, 0.5].map((royalty) => {
      const { variables, game } = solved(withParameters(scenario, { royalty }));
      // With two retailers, wholesale + retailCost = (1 − royalty)·(chokePrice − 1.5·slope·sales).
      const sales = (chokePrice - unitCost - retailCost) / (slope * (3 - royalty));
      expectNear(game.figures.totalSales, sales);
      expectNear(variables.wholesale, (1 - royalty) * (chokePrice - 1.5 * slope * sales) - retailCost);
      return game.figures;
    });
    expect(shared['profit[Online]']).toBeLessThan(plain['profit[Online]']);
    expect(rises(along(scenario))).toBe(true);
  });

  it('battery: its shadow prices prove its plan, and each further MWh earns less', () => {
    const scenario = example('battery');
    const { size, power, efficiency, slope } = scenario.parameters;
    const { hours, generators } = scenario.tables;
    const { variables, game } = solved(scenario);
    const at = (name, t) => variables[`${name}[${(t % 24) + 1}]`];
    const worth = (t) => game.shadowPrices[`balance[${(t % 24) + 1}]`];
    const isBest = (value, gradient, most) => expect(clamp(value + gradient, 0, most)).toBeCloseTo(value, 6);
    hours.forEach(({ demand }, t) => {
      const [charge, discharge] = [at('charge', t), at('discharge', t)];
      const outputs = generators.map(({ name }) => variables[`output[${name},${t + 1}]`]);
      const price = demand - slope * (total(outputs) + discharge - charge);
      generators.forEach(({ cost, capacity }, g) => isBest(outputs[g], price - slope * outputs[g] - cost, capacity));
      const marginalRevenue = price - slope * (discharge - charge);
      isBest(discharge, marginalRevenue - worth(t), power);
      isBest(charge, efficiency * worth(t) - marginalRevenue, power);
      isBest(at('stored', t), worth(t + 1) - worth(t), size);
      expect(at('stored', t)).toBeCloseTo(at('stored', t + 23) + efficiency * charge - discharge, 6);
    });
    const gains = steps(along(scenario));
    expect(gains[0]).toBeGreaterThan(0);
    expect(rises(gains.toReversed())).toBe(true);
  });

  it('grid-bid: the markup is the best against a dispatch by transfer factors', () => {
    const scenario = example('grid-bid');
    const { plants, nodes, lines } = scenario.tables;
    // Of a unit sent to the city, this much takes the ridge. The other lines have room.
    const factor = { Hills: 2 / 3, Coast: 1 / 3, City: 0 };
    const dispatch = (markup, rent) => {
      const outputsAt = (city) =>
        plants.map(({ node, bids, cost, slope, capacity }) =>
          clamp((city - rent * factor[node] - cost - (bids === 'markup' ? markup : 0)) / slope, 0, capacity),
        );
      const price = root((city) => total(outputsAt(city)) - total(nodes.map(({ load }) => load)), 0, 500);
      const outputs = outputsAt(price);
      const sent = total(plants.map(({ node }, k) => factor[node] * outputs[k]));
      return { price, outputs, ridge: sent - total(nodes.map(({ name, load }) => factor[name] * load)) };
    };
    const cleared = (markup) =>
      dispatch(
        markup,
        root((rent) => lines[0].limit - dispatch(markup, rent).ridge, 0, 500),
      );
    const profitAt = (markup) => {
      const { price, outputs } = cleared(markup);
      return (price - plants[2].cost - (plants[2].slope * outputs[2]) / 2) * outputs[2];
    };
    const markup = argmax(profitAt, 0, 100);
    const { variables, game } = solved(scenario);
    expectNear(variables.markup, markup, 1e-6);
    expectNear(members(variables, 'output', plants), cleared(markup).outputs, 1e-5);
    expectNear(game.figures['price[City]'], cleared(markup).price, 1e-6);
    const markups = along(scenario);
    expect(markups.at(-1)).toBeLessThan(markups[0] / 2);
  });

  it('road-tolls: the toll answers E[capacity⁻⁴], and so rises with its spread', () => {
    const scenario = example('road-tolls');
    const { capacityRisk, drivers, chokePrice, timeValue } = scenario.parameters;
    const { roads } = scenario.tables;
    const capacities = [
      4000 * ((6 * capacityRisk) / ((1 - capacityRisk) ** -3 - (1 + capacityRisk) ** -3)) ** 0.25,
      700,
      300,
    ];
    const welfareAt = (toll) => {
      const trafficAt = (cost) =>
        roads.map(({ minutes }, r) => {
          const delay = (cost - (r === 0 ? toll : 0)) / (timeValue * minutes) - 1;
          return capacities[r] * (Math.max(0, delay) / 0.15) ** 0.25;
        });
      const cost = root((paid) => total(trafficAt(paid)) - drivers * (1 - paid / chokePrice), 0, chokePrice);
      return (drivers * (chokePrice - cost) ** 2) / (2 * chokePrice) + toll * trafficAt(cost)[0];
    };
    const { variables, objective } = solved(scenario);
    const toll = argmax(welfareAt, 0, 20);
    expectNear(variables.toll, toll, 1e-6);
    expectNear(objective, welfareAt(toll), 1e-8);
    const tolls = along(scenario);
    expect(rises(tolls)).toBe(true);
    expect(tolls.at(-1)).toBeGreaterThan(1.1 * tolls[0]);
  });

  it("export-subsidies: Brander and Spencer's subsidies, which a treaty improves on", () => {
    const scenario = example('export-subsidies');
    const { countries } = scenario.tables;
    const subsidies = countries.map(
      ({ cost }, k) => (scenario.parameters.chokePrice - 3 * cost + 2 * countries[1 - k].cost) / 5,
    );
    const free = solved(scenario);
    expectNear(members(free.variables, 'subsidy', countries), subsidies, 1e-7);
    const treaty = members(solved(withParameters(scenario, { maxSubsidy: 0 })).game.figures, 'welfare', countries);
    members(free.game.figures, 'welfare', countries).forEach((welfare, k) => expect(welfare).toBeLessThan(treaty[k]));
  });

  it.each([0.2, 0.7])("research: d'Aspremont and Jacquemin's conditions at a spillover of %d", (spillover) => {
    const scenario = example('research');
    const { firms } = scenario.tables;
    const [alone, together] = [0, 1].map((cooperation) => {
      const research = iterated([0, 0], (x) => {
        const costs = firms.map(({ cost }, k) => cost - x[k] - spillover * x[1 - k]);
        const q = costs.map((cost, k) => (scenario.parameters.chokePrice - 2 * cost + costs[1 - k]) / 3);
        return firms.map(
          ({ difficulty }, k) =>
            (2 * (q[k] * (2 - spillover) + cooperation * q[1 - k] * (2 * spillover - 1))) / (3 * difficulty),
        );
      });
      const { variables } = solved(withParameters(scenario, { spillover, cooperation }));
      expectNear(members(variables, 'research', firms), research, 1e-7);
      return total(research);
    });
    expect(together > alone).toBe(spillover > 0.5);
  });
});
