import { describe, expect, it } from 'vitest';
import { compare, solve, toProgram } from '../../src-core';
import { sidesOf } from '../../src-core/analysis/compare/sides';
import { followerAt, network } from '../support/networks';
import { expectNear, follower, leader, linear, listed, market, outputs, rising, solved } from '../support/scenarios';

const DEMAND = linear(100, 1);
const holder = (contracted, extra) => follower('A', 10, { contracted, ...extra });
const rival = follower('B', 10);
const SHOCKED = { demand: linear('100 + w', 1), shocks: [listed('w', -12, 12)] };

/** Whether as bad input or as a market without an answer. */
function refusalOf(scenario) {
  try {
    return solve(scenario).message;
  } catch (error) {
    return error.message;
  }
}

// Under linear demand of slope 1, contracts for k move a Cournot firm as a cost that is lower by k would.
describe('contracts already held', () => {
  it.each(['commit', 'followers-observe', 'all-observe'])('raise output, and gain nothing on average: %s', (timing) => {
    const result = solved(market(DEMAND, [holder(15), rival], { ...SHOCKED, timing }));
    expectNear(outputs(result), [40, 25]);
    // Where it sees the shock, its output and the price each move by 4.
    expectNear(result.market.firms[0].profit, 25 * 40 + (timing === 'commit' ? 0 : 16));
  });

  it('lead a leader to make half of them more', () => {
    const led = market(DEMAND, [leader('L', 10, { contracted: 20 }), rival]);
    expectNear(outputs(solved(led)), [55, 17.5]);
    expectNear(outputs(solved(toProgram(led)))[0], 55, 1e-7);
    expectNear(outputs(solve({ ...led, solver: { method: 'penalty' } })), [55, 17.5], 1e-3);
  });

  it("add up over an owner's plants, and count for each firm of a row", () => {
    const plants = [holder(5), follower('Idle', 90, { owner: 'A', contracted: 10 }), rival];
    expectNear(outputs(solved(market(DEMAND, plants))), [40, 0, 25]);
    expectNear(outputs(solved(market(DEMAND, [holder(15, { count: 2 })]))), 35);
  });

  it('count by conduct, and so not at all for a price taker', () => {
    const alone = (conduct) => market(DEMAND, [follower('A', rising(10, 1), { contracted: 20, conduct })]);
    expectNear([...outputs(solved(alone(0))), ...outputs(solved(alone(0.5)))], [45, 40]);
  });

  it('are settled at the price net of tax', () => {
    const taxed = market(DEMAND, [holder(20)], { tax: { perUnit: 10, adValorem: 0.2 } });
    const [{ market: held }, { market: free }] = [solved(taxed), solved({ ...taxed, firms: [holder(0)] })];
    expectNear(held.quantity, free.quantity + 10);
    expectNear(held.firms[0].profit, held.price * held.quantity - held.taxRevenue - 10 * held.quantity);
  });

  it('take the risk of the price off what they cover', () => {
    const { market: found } = solved(market(DEMAND, [holder(90)], SHOCKED));
    expectNear(found.quantity, 90);
    expect(found.risk.profits[0].sd).toBeCloseTo(0, 7);
  });

  it('pass to a merged firm, and stay with a cartel', () => {
    const before = market(DEMAND, [holder(15), follower('B', 10, { contracted: 5 })]);
    const { sides } = sidesOf(before, { change: 'merger', firms: ['A', 'B'], savings: 0 });
    const { results } = compare(sides.map(({ scenario }) => scenario));
    expectNear([results[1].market.quantity, solved(before).market.benchmarks.cartel.quantity], [55, 55]);
  });

  it('add to the value of capacity, even in a state in which nothing is made', () => {
    const outage = market(DEMAND, [holder(5, { capacity: 'w' })], {
      shocks: [listed('w', 0, 200)],
      timing: 'all-observe',
    });
    expectNear(solved(outage).market.firms[0].shadowPrice, (100 + 5 - 10) / 2);
  });

  it('can keep an entrant out', () => {
    const entrant = follower('E', { form: 'linear', marginal: 10, fixed: 700 }, { mayStayOut: true });
    const entrantMakes = (contracted) => solved(market(DEMAND, [holder(contracted), entrant])).variables.E;
    expectNear([entrantMakes(0), entrantMakes(15)], [30, 0]);
  });

  it.each([
    ['a firm that may stay out', market(DEMAND, [holder(5, { mayStayOut: true }), rival])],
    ['falling marginal cost', market(DEMAND, [follower('A', '30*q^0.8', { contracted: 5 }), rival])],
    ['a network', network({ City: DEMAND }, [followerAt('City', 'A', 10, { contracted: 5 })])],
    ['a negative amount', market(DEMAND, [holder(-5)])],
  ])('are refused by name with %s', (_, scenario) => {
    expect(refusalOf(scenario)).toMatch(/contract/);
  });
});
