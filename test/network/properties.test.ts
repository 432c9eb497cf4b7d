import fc from 'fast-check';
import { expect, it } from 'vitest';
import { solve, toProgram, withParameters } from '../../src-core';
import { Audit } from '../../src-core/network/audit/audit';
import { solveOnRoutes } from '../../src-core/network/solve-network';
import { networkTask } from '../../src-core/network/task';
import { gaussSample } from '../../src-core/sampling/quadrature';
import { resolve } from '../../src-core/scenario/resolve';
import { sum } from '../../src-core/support/numbers';
import { generateNetwork } from '../referee/network-generator';
import { tryMarket } from '../referee/trial';
import { column, followerAt, leaderAt, network, randomNetwork } from '../support/networks';
import { example, expectNear, linear, outputs, rising, runs, solved } from '../support/scenarios';

const forNetworks = (count, options, check) =>
  fc.assert(
    fc.property(fc.noBias(fc.nat()), fc.boolean(), (seed, isObserved) =>
      check(randomNetwork(seed, { isObserved, ...options })),
    ),
    runs(count),
  );

it('balances goods at every place, and money between all parties', () => {
  forNetworks(40, { isCurved: true }, (scenario) => {
    const found = solved(scenario).network;
    const ofFirms = (figure) => sum(found.firms.map((firm) => firm.count * figure(firm)));
    for (const place of [...column(found.markets, 'name'), 'Hub']) {
      const flows = (end) => sum(found.routes.map((route) => (route[end] === place ? route.flow : 0)));
      const made = ofFirms((firm) => (firm.location === place ? firm.quantity : 0));
      const sold = ofFirms((firm) => firm.sales[place] ?? 0);
      expectNear([made + flows('to'), found.quantity], [sold + flows('from'), ofFirms((firm) => firm.quantity)], 1e-9);
    }
    for (const { flow, capacity } of found.routes)
      expect(flow).toBeLessThanOrEqual((capacity ?? Infinity) * (1 + 1e-7));
    expectNear(
      ofFirms((firm) => firm.routeCharges),
      found.transportCost + found.tariffRevenue + found.rentRevenue,
      1e-9,
    );
  });
});

it('agrees with the market’s own solver on one market', () => {
  forNetworks(40, { markets: 1, isCurved: true, hasLimits: false }, (scenario) => {
    const { network: model, settings } = resolve(scenario);
    const [own, general] = [
      solved(scenario),
      solveOnRoutes({ network: model, settings, details: true, onProgress: () => {} }),
    ];
    expect([own.certificate.certifier, general.certificate.certifier]).toEqual(['market', 'network']);
    expectNear(outputs(general), outputs(own), 1e-6);
    for (const key of ['profit', 'routeCharges'])
      expectNear(column(general.network.firms, key), column(own.network.firms, key), 1e-6);
    expectNear(general.network.welfare, own.network.welfare, 1e-6);
    expectNear(general.network.risk?.prices[0].sd ?? 0, own.network.risk?.prices[0].sd ?? 0, 1e-6);
  });
});

it('gives the paper’s market its answer', () => {
  const { demand, firms, ...rest } = example('paper');
  const single = solved(example('paper'));
  const wrapped = solved({
    ...rest,
    kind: 'network',
    markets: [{ name: 'M', demand }],
    firms: firms.map((firm) => ({ ...firm, location: 'M' })),
  });
  expect([wrapped.variables, wrapped.optimum, wrapped.network.markets[0].price]).toEqual([
    single.variables,
    single.optimum,
    single.market.price,
  ]);
});

it('does not depend on units or on the order of rows', () => {
  forNetworks(20, { isObserved: false }, (scenario) => {
    const [goods, price] = [1e6, 1e-3];
    const scaled = (row, factors) =>
      row &&
      Object.fromEntries(
        Object.entries(row).map(([key, value]) => [key, key in factors ? value * factors[key] : value]),
      );
    const changed = {
      ...scenario,
      markets: scenario.markets
        .map(({ name, demand, tax }) => ({
          name,
          demand: scaled(demand, { intercept: price, slope: price / goods }),
          tax: scaled(tax, { perUnit: price }),
        }))
        .reverse(),
      firms: scenario.firms
        .map((firm) => ({
          ...scaled(firm, { capacity: goods }),
          cost: scaled(firm.cost, { marginal: price, slope: price / goods, fixed: price * goods }),
        }))
        .reverse(),
      routes: scenario.routes.map((route) => scaled(route, { cost: price, tariff: price, capacity: goods })).reverse(),
    };
    const [before, after] = [solved(scenario), solved(changed)];
    expectNear([after.objective / (price * goods), 100], [before.objective, 100], 1e-7);
  });
});

it('is not beaten by the general solver on its program, where it claims a global optimum', () => {
  let matched = 0;
  forNetworks(8, { markets: 2, isObserved: false }, (scenario) => {
    const [own, general] = [solved(scenario), solve(toProgram(scenario))];
    const slack = 1e-6 * (100 + Math.abs(own.objective));
    expect(own.optimum).toBe('global');
    expect(general.objective).toBeLessThanOrEqual(own.objective + slack);
    if (general.objective >= own.objective - slack) matched++;
  });
  expect(matched).toBeGreaterThanOrEqual(6);
});

it('keeps in its program a path that only other values of a parameter make cheapest', () => {
  const scenario = network(
    { A: linear(100, 1), B: linear(90, 1) },
    [leaderAt('A', 'L', rising(10, 0.1)), followerAt('A', 'F', 15, { count: 2 })],
    [
      ['A', 'B', { cost: 1, tariff: 't' }],
      ['A', 'Hub', { cost: 2 }],
      ['Hub', 'B', { cost: 2 }],
    ],
    { parameters: { t: 0 } },
  );
  const [own, general] = [scenario, toProgram(scenario)].map((stated) => solved(withParameters(stated, { t: 20 })));
  expectNear(general.objective, own.objective, 1e-7);
});

it('notices a follower’s flow, a rent or a capacity that is wrong', () => {
  const scenario = network(
    { City: linear(100, 1) },
    [followerAt('Field', 'F', 13)],
    [
      ['Field', 'City', { cost: 1, capacity: 20 }],
      ['Field', 'City', { cost: 7 }],
    ],
  );
  const task = networkTask(resolve(scenario).network, 1);
  const { problem, trades } = task.solve(gaussSample(task.shocks, 0));
  const residualAfter = (spoil) => {
    const [[trade], audit] = [trades(), new Audit(problem)];
    spoil(trade, trade.followerFlows[0][0]);
    audit.add(trade);
    return Math.max(audit.constraints, audit.complementarity);
  };
  expect(residualAfter(() => {})).toBeLessThan(1e-12);
  const faults = [
    (trade) => (trade.totals[0] += 0.1),
    (trade) => (trade.rents[0] -= 0.1),
    (trade) => (trade.rents[0] += 0.1),
    (trade) => (trade.flows[0] += 0.1),
    (trade) => (trade.flows[0] -= 0.1),
    (trade) => (trade.outputs[0] += 0.1),
    (_, originFlow) => (originFlow.routeFlows[0] += 1),
  ];
  for (const fault of faults) expect(residualAfter(fault), String(fault)).toBeGreaterThan(1e-4);
});

it('finds a narrow higher peak of the leader’s profit, as the referee’s own search does', () => {
  const { result, beaten } = tryMarket(generateNetwork(1322));
  expect(beaten).toBeFalsy();
  expectNear(result.network.firms[0].sales.South, 39.4, 1e-6);
});
