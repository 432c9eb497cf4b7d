import { expect, it } from 'vitest';
import { fleetOf } from '../support/markets';
import { expectNear, solved } from '../support/scenarios';

/** Each hour by bisection on the price, and each owner's reply by walking up its plants. */
function hourlyAccounts({ firms, shocks, demand }, committed) {
  const owners = firms.reduce((map, firm) => map.set(firm.owner, [...(map.get(firm.owner) ?? []), firm]), new Map());
  const fleets = [...owners.values()].map((plants) => plants.sort((a, b) => a.cost.marginal - b.cost.marginal));
  const dispatch = (plants, price) => {
    let made = 0;
    return plants.map(({ role, cost, capacity }) => {
      const wanted = role === 'leader' ? committed : (price - cost.marginal) / demand.slope;
      const own = Math.min(capacity, Math.max(0, wanted - made));
      made += own;
      return own;
    });
  };
  const accounts = new Map(firms.map(({ name }) => [name, { quantity: 0, profit: 0 }]));
  const hours = shocks[0].values;
  for (const load of hours) {
    let [low, high] = [-500, 500];
    for (let k = 0; k < 55; k++) {
      const price = (low + high) / 2;
      const total = fleets.flatMap((plants) => dispatch(plants, price)).reduce((a, b) => a + b);
      if (load - demand.slope * total > price) low = price;
      else high = price;
    }
    for (const plants of fleets)
      dispatch(plants, low).forEach((own, k) => {
        accounts.get(plants[k].name).quantity += own / hours.length;
        accounts.get(plants[k].name).profit += (own * (low - plants[k].cost.marginal)) / hours.length;
      });
  }
  return [...accounts.values()];
}

const leaderSum = ({ firms }, figures, key) =>
  figures.reduce((total, one, k) => total + (firms[k].role === 'leader' ? one[key] : 0), 0);

it("gives each plant's accounts as hour by hour, and no other move earns more", () => {
  const scenario = fleetOf(40, 700);
  const { market, objective, optimum } = solved(scenario, { details: false });
  const move = leaderSum(scenario, market.firms, 'quantity');
  const plain = hourlyAccounts(scenario, move);
  for (const key of ['quantity', 'profit'])
    expectNear(
      market.firms.map((firm) => firm[key]),
      plain.map((account) => account[key]),
      1e-10,
    );
  for (const share of [0.5, 0.9, 0.999, 1.001, 1.1])
    expect(leaderSum(scenario, hourlyAccounts(scenario, share * move), 'profit')).toBeLessThan(objective);
  expect(optimum).toBe('global');
});

it('gives the same figures by Newton steps in each state as from the tables of a straight demand', () => {
  const scenario = fleetOf(24, 300);
  const figures = (demand) => {
    const { market: m } = solved({ ...scenario, demand });
    return [
      m.price * 1e3,
      m.consumerSurplus,
      m.deadweightLoss,
      m.firstMoverValue,
      m.benchmarks.cartel.producerSurplus,
      ...m.firms.flatMap(({ profit, shadowPrice }) => [profit, 1e3 * shadowPrice]),
    ];
  };
  expectNear(figures({ form: 'formula', price: 'min(1e4, load - 0.0048*Q)' }), figures(scenario.demand), 1e-7);
});

it('solves a year of hours for hundreds of plants, with the same equilibrium whatever else is asked', () => {
  const scenario = fleetOf(250, 8760);
  const [brief, full] = [solved(scenario, { details: false }), solved(scenario)];
  expect(full).toMatchObject({ optimum: 'global', variables: brief.variables, market: brief.market });
  expect(full.market.risk.profits).toHaveLength(250);
  expect(full.market.benchmarks.cartel.producerSurplus).toBeGreaterThan(full.market.producerSurplus);
});

it('reads curved costs over many hours from a table as it does by Newton steps in each', () => {
  const scenario = fleetOf(16, 400);
  const firms = scenario.firms.map(({ cost, ...firm }) => ({
    ...firm,
    cost: { form: 'formula', total: `${cost.marginal}*q + ${15 / firm.capacity ** 2}*q^3` },
  }));
  const figures = (demand) => {
    const { market: m, optimum } = solved({ ...scenario, firms, demand }, { details: false });
    expect(optimum).toBe('global');
    return m.firms.map(({ quantity }) => quantity);
  };
  expectNear(figures(scenario.demand), figures({ form: 'formula', price: 'min(1e4, load - 0.0048*Q)' }), 1e-8);
});
