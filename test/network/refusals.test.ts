import { expect, it } from 'vitest';
import { solve, toProgram } from '../../src-core';
import { followerAt, leaderAt, network } from '../support/networks';
import { isoelastic, linear, listed, problemsOf, rising, solved } from '../support/scenarios';

const [L, F] = [leaderAt('North', 'L', 10), followerAt('North', 'F', 12)];
const WIND = { shocks: [listed('w', 5, 10)] };
const two = ({ South = linear(80, 1), firms = [L, F], terms = {}, routes = [['North', 'South', terms]], ...extra }) =>
  network({ North: linear(100, 1), South }, firms, routes, extra);

it.each([
  [{ routes: [['South', 'North']] }, 'markets.1.name', 'No firm can reach "South"'],
  [{ routes: [['North', 'Suoth']] }, 'routes.0.to', 'named only here. Did you mean "South"?'],
  [{ firms: [L, followerAt('Quarry', 'F', 1)] }, 'firms.1.location', 'Add a route from it.'],
  [{ routes: [['North', 'North']] }, 'routes.0.to', 'starts in "North" too'],
  [{ terms: { cost: -1 } }, 'routes.0.cost', 'zero or more'],
  [
    {
      routes: [
        ['North', 'South', { cost: 1, tariff: -3 }],
        ['South', 'North', { cost: 1 }],
      ],
    },
    'routes.0.tariff',
    'would earn 1 by going round in a circle',
  ],
  [{ terms: { leviedBy: 'Nort' } }, 'routes.0.leviedBy', 'Did you mean "North"?'],
  [{ firms: [L, { ...F, contracted: 5 }] }, 'firms.1.contracted', 'contracts already held'],
  [
    { terms: { cost: 'w - 7' }, timing: 'followers-observe', ...WIND },
    'routes.0.cost',
    'for some values of the shocks',
  ],
  [{ terms: { capacity: 'w' }, ...WIND }, 'routes.0.capacity', '"commit"'],
  [
    { terms: { capacity: 'w' }, timing: 'followers-observe', ...WIND },
    'routes.0.capacity',
    'the leader can use this route',
  ],
  [{ South: linear(80, -1) }, 'markets.1.demand.slope', 'would rise with output'],
  [{ firms: [L, { ...F, role: 'leader' }] }, 'firms.1.role', 'at most one leader'],
  [{ firms: [L, { ...F, mayStayOut: true }] }, 'firms.1.mayStayOut', 'the choice to stay out'],
  [{ firms: [L, { ...F, risk: { measure: 'variance', aversion: 1 } }] }, 'firms.1.risk', 'attitude to risk'],
  [{ firms: [{ ...L, capacityCost: 1 }, F] }, 'firms.0.capacityCost', 'built first'],
  [{ firms: [L, { ...F, cost: rising(20, -0.1) }] }, 'firms.1.cost', 'Marginal cost falls'],
  [{ firms: [L, followerAt('North', 'F', '30*sqrt(q)')] }, 'firms.1.cost', 'Marginal cost falls'],
  [{ timing: 'all-observe' }, 'timing', '"all-observe"'],
  [{ solver: { method: 'penalty' } }, 'solver.method', 'exact method only'],
])('refuses %j', (change, place, words) => {
  const [{ path, message }] = problemsOf(() => solve(two(change)));
  expect([path.join('.'), message]).toEqual([place, expect.stringContaining(words)]);
});

it.each([
  [{ South: linear(50, 0) }, 'unbounded', 'without limit in "South"'],
  [{ South: linear(50, 0), firms: [F] }, 'no-equilibrium', 'without limit in "South"'],
  [{ South: isoelastic(1000, 0.5), firms: [L] }, 'unbounded', 'selling ever less'],
  [{ South: isoelastic(1000, 0.5) }, 'unbounded', 'selling ever less'],
  [{ South: isoelastic(1000, 0.5), firms: [{ ...F, count: 2 }] }, 'no-equilibrium', 'selling ever less'],
])('has no answer to %j', (change, status, words) => {
  expect(solve(two(change))).toMatchObject({ status, message: expect.stringContaining(words) });
});

it('never shows a follower on the lower of two peaks', () => {
  // From a cost of 12 the peaks are at sales of about 15 and 63, and the second is higher; from 30, the first.
  const South = { form: 'formula', price: 'max(100 - 3*Q, 50 - 0.3*Q)' };
  for (const [cost, best] of [
    [12, 38 / 0.6],
    [30, 70 / 6],
  ]) {
    const result = solve(two({ South, firms: [followerAt('North', 'F', cost)] }));
    if (result.status === 'limit') expect(result.message).toContain('would gain by a large change');
    else expect(result.network.markets[1].quantity).toBeCloseTo(best, 8);
  }
});

it('solves with a market cut off by a closed route, and says so', () => {
  const { network: found, warnings } = solved(two({ South: isoelastic(1000, 2), terms: { capacity: 0 } }));
  expect(found.markets[1]).toMatchObject({ price: null, quantity: 0, hhi: null, consumerSurplus: 0 });
  expect(warnings).toEqual(['No open route leads from a firm to "South", so nothing is sold there.']);
});

it('keeps a market named __proto__ a plain key', () => {
  const scenario = network({ North: linear(100, 1) }, [F], [['North', '__proto__']]);
  scenario.markets.push({ name: '__proto__', demand: linear(52, 1) });
  expect(JSON.stringify(solved(scenario).network.firms[0].sales)).toBe('{"North":44,"__proto__":20}');
});

it('says why it is no program', () => {
  const refusalOf = (change) => problemsOf(() => toProgram(two(change)))[0].message;
  expect(refusalOf({ South: linear('80 + w', 1), timing: 'followers-observe', ...WIND })).toContain(
    'choose again in every state',
  );
  expect(refusalOf({ firms: [followerAt('North', 'F', 'max(q, 2*q - 5)')] })).toContain('has a kink');
});
