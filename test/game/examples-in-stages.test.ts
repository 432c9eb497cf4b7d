import { describe, expect, it } from 'vitest';
import { withParameters } from '../../src-core';
import { example, expectNear, solved } from '../support/scenarios';
import { along, clamp, iterated, members, rises, root, total } from './algebra';

const answerTo = (scenario) => solved(scenario, { details: false });
const mean = (values) => total(values) / values.length;

describe('the examples in two stages, against their own algebra and as their notes say', () => {
  it.each([30, 64])('newsvendor: the bakery picks the best quantile of demand, at a spread of %d', (spread) => {
    const scenario = withParameters(example('newsvendor'), { spread });
    const { retail, cost, salvage } = scenario.parameters;
    // The shop orders up to the kth of nine demands at any price up to what its last loaf is expected to fetch.
    const plans = Array.from({ length: 9 }, (_, k) => {
      const [wholesale, order] = [retail - ((retail - salvage) * k) / 9, 100 + (spread * (k - 4)) / 4];
      return [(wholesale - cost) * order, wholesale, order];
    });
    const [best] = plans.sort(([a], [b]) => b - a);
    const { variables, objective } = answerTo(scenario);
    expectNear([objective, variables.wholesale, variables.order], best, 1e-8);
  });

  it('private-costs: a firm makes its mean output, less half the surprise in its cost', () => {
    const scenario = example('private-costs');
    const { firms } = scenario.tables;
    const costs = [20, 26, 24];
    const price = (100 + total(costs)) / 4;
    const { variables, game } = solved(scenario);
    expectNear(
      [...members(variables, 'q', firms), game.figures.price],
      [...costs.map((cost) => price - cost), price],
      1e-6,
    );
    const variances = [12, 12, 0].map((spread) => spread ** 2 / 12);
    expectNear(
      members(game.figures, 'profit', firms),
      costs.map((cost, k) => (price - cost) ** 2 + variances[k]),
      1e-6,
    );
    const { points } = game.risk.spreads.find(({ name }) => name === 'variables.q[South]').against;
    expectNear(
      points.map(({ y }) => y),
      points.map(({ x }) => price - 26 - (x - 26) / 2),
      1e-6,
    );
  });

  it('peak-load: each plant just pays its rent, under probabilities that lean to the mild years', () => {
    const scenario = example('peak-load');
    const { caution, tail, response } = scenario.parameters;
    const [{ values: loads, probabilities }] = scenario.shocks;
    const { plants } = scenario.tables;
    // Every profit rises with the load, so all fear the same years.
    const weights = probabilities.map((probability, k) => {
      const inTail = clamp(tail - total(probabilities.slice(0, k)), 0, probability);
      return (1 - caution) * probability + (caution * inTail) / tail;
    });
    // Screening curves: the capacity up to a plant is where it saves as much over the next as it costs more.
    const upTo = plants.map(({ rent, fuel }, k) => {
      const next = plants[k + 1] ?? { rent: 0, fuel: Infinity };
      const saving = (capacity) =>
        total(loads.map((load, s) => weights[s] * (clamp((load - capacity) / response, fuel, next.fuel) - fuel)));
      return root((capacity) => rent - next.rent - saving(capacity), 0, 100);
    });
    const capacities = upTo.map((capacity, k) => capacity - (upTo[k - 1] ?? 0));
    expect(Math.min(...capacities)).toBeGreaterThan(1);
    expectNear(members(answerTo(scenario).variables, 'capacity', plants), capacities, 1e-7);
    expect(rises(along(scenario, 0, 3).reverse())).toBe(true);
  });

  it("reservoir: winter's marginal revenue is the expected value of water", () => {
    const scenario = example('reservoir');
    const { size, stored, turbines, slope, carryValue } = scenario.parameters;
    const [melt, rain] = scenario.shocks.map(({ values }) => values);
    const releaseAt = (choke, value) => clamp((choke - value) / (2 * slope), 0, turbines);
    const stockWanted = (value, year) =>
      scenario.tables.seasons.reduceRight(
        (later, { choke }, k) => releaseAt(choke, value) + clamp(later, 0, size) - [melt[year], 0, rain[year]][k],
        value < carryValue ? size : 0,
      );
    const valueOf = (stock) => mean(melt.map((_, year) => root((value) => stock - stockWanted(value, year), 0, 200)));
    const winter = root((release) => valueOf(stored - release) - (110 - 2 * slope * release), 0, turbines);
    const { variables, game } = solved(scenario);
    expectNear(variables.winter, winter, 1e-7);
    expect(game.perfectInformation.value).toBeGreaterThan(game.planOnMeans.losses.Dam);
    expect(rises(along(scenario))).toBe(true);
  });

  it('pipelines: in each weather the shippers play Cournot over both lines', () => {
    const scenario = example('pipelines');
    const { shippers, pipes } = scenario.tables;
    const { slope } = scenario.parameters;
    const flowsIn = (cold) => {
      const sent = iterated([0, 0, 0, 0], (now) =>
        now.map((own, k) => {
          const [s, p] = [k >> 1, k & 1];
          const margin =
            40 + cold - slope * total(now) - shippers[s].cost - pipes[p].fee - pipes[p].rise * (now[p] + now[2 + p]);
          return Math.max(0, own + margin - slope * (now[2 * s] + now[2 * s + 1]) - pipes[p].rise * own);
        }),
      );
      return [sent[0] + sent[2], sent[1] + sent[3]];
    };
    const byWeather = Array.from({ length: 150 }, (_, k) => flowsIn((k + 0.5) / 5));
    expect([byWeather[0][1] < 1e-9, byWeather.at(-1)[1] > 5]).toEqual([true, true]);
    const expected = [0, 1].map((p) => mean(byWeather.map((flows) => flows[p])));
    expectNear(members(answerTo(scenario).game.figures, 'flow', pipes), expected, 1e-4);
  });
});
