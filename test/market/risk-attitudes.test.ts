import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { solve, toProgram } from '../../src-core';
import {
  expectNear,
  flat,
  follower,
  isoelastic,
  leader,
  linear,
  listed,
  market,
  normal,
  outputs,
  problemsOf,
  rising,
  runs,
  solved,
  uniform,
} from '../support/scenarios';

const cvar = (weight, tail) => ({ risk: { measure: 'cvar', weight, tail } });
const variance = (aversion) => ({ risk: { measure: 'variance', aversion } });
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

/** Of equally likely profits, from the definitions. */
function objectiveOf({ risk }, profits) {
  if (risk.measure === 'variance')
    return mean(profits) - (risk.aversion * mean(profits.map((profit) => (profit - mean(profits)) ** 2))) / 2;
  const worst = profits
    .toSorted((a, b) => a - b)
    .map((profit, k) => profit * Math.max(0, Math.min(1, risk.tail * profits.length - k)));
  return (1 - risk.weight) * mean(profits) + (risk.weight * mean(worst)) / risk.tail;
}

/** On a grid that zooms in. */
function bestOn(objective, top) {
  let [low, high, best] = [0, top, 0];
  for (let zoom = 0; zoom < 9; zoom++) {
    const step = (high - low) / 60;
    for (let k = 0; k <= 60; k++) if (objective(low + k * step) > objective(best)) best = low + k * step;
    [low, high] = [Math.max(0, best - step), Math.min(top, best + step)];
  }
  return objective(best);
}

describe('where shocks add to the margin', () => {
  it('CVaR acts as a higher marginal cost', () => {
    // The worst tenth of 30w averages −27, and half of that is added to the leader's cost.
    const result = solved(
      market(linear('100 + 30*w', 1), [leader('L', 20, cvar(0.5, 0.1)), follower('F', 20)], { shocks: [uniform('w')] }),
    );
    const { owners, planOnMeans, caution, standardErrors } = result.market;
    expectNear(
      [...outputs(result), result.objective, owners[0].riskAdjustedProfit],
      [26.5, 26.75, 708.875, 351.125],
      1e-6,
    );
    expectNear([planOnMeans.move, planOnMeans.loss, caution.firms[0].profitGivenUp], [40, 91.125, 91.125], 1e-5);
    expect(result.optimum).toBe('global');
    expect(standardErrors.owners[0].riskAdjustedProfit).toBeLessThan(0.01);
    expect(standardErrors.planOnMeans.loss).toBeLessThan(0.1);
  });

  it('mean-variance acts as a steeper one, and is warned of where it prefers less', () => {
    const timid = (aversion) =>
      solved(market(linear('a', 1), [follower('F', 20, variance(aversion))], { shocks: [listed('a', 90, 110)] }));
    expectNear(timid(0.02).variables.F, 80 / (2 + 0.02 * 100));
    expect(timid(0.02).warnings.join()).toMatch(/"F" would rather earn less wherever its profit is above 1,250/);
    expect(timid(0.002).warnings).toEqual([]);
  });

  it("bears on an owner's whole profit, and values its capacity by its objective", () => {
    const plants = [
      follower('A', 10, { owner: 'G', capacity: 5, ...variance(0.01) }),
      follower('B', 20, { owner: 'G' }),
    ];
    const result = solved(market(linear('100 + z', 1), plants, { shocks: [normal('z', 0, 10)] }));
    expectNear([...outputs(result), result.market.firms[0].shadowPrice], [5, 80 / 3 - 5, 10]);
  });

  it('lets an entrant be deterred by less', () => {
    // The entrant's objective is ((80 − 10 − x)/2)² − 100.
    const firms = [leader('I', 20), follower('E', flat(20, 100), { mayStayOut: true, ...cvar(1, 0.5) })];
    expectNear(solved(market(linear('a', 1), firms, { shocks: [listed('a', 90, 110)] })).variables.I, 50);
  });

  it('traces a frontier on which its own move has the best objective', () => {
    const result = solved(
      market(linear('a', 1), [leader('L', 20, variance(0.001)), follower('F', 20)], { shocks: [listed('a', 80, 120)] }),
    );
    const { frontier } = result.market.curves;
    for (const { move, sd, expectedProfit } of frontier.filter((point) => point.move < 80))
      expectNear([sd, expectedProfit, 1], [20 * move, (move * (80 - move)) / 2, 1]);
    expectNear(frontier.reduce((a, b) => (b.objective > a.objective ? b : a)).move, 40 / 1.4);
  });
});

describe('where shocks scale the price', () => {
  it('CVaR discounts the scale of demand', () => {
    const firms = [follower('F', 10, { count: 3, ...cvar(1, 0.5) })];
    const result = solved(market(isoelastic('s', 2), firms, { shocks: [listed('s', 3600, 10_000)] }));
    // Each goes by the low state alone: √(3600/Q)·(1 − 1/6) = 10.
    expectNear(result.market.quantity, 25);
  });

  const attitude = fc.oneof(
    fc
      .tuple(fc.integer({ min: 1, max: 10 }), fc.integer({ min: 1, max: 7 }))
      .map(([weight, tail]) => cvar(weight / 10, tail / 10)),
    fc.integer({ min: 1, max: 20 }).map((aversion) => variance(aversion / 5000)),
  );
  const states = [
    [0.7, 1],
    [0.7, 9],
    [1, 1],
    [1, 9],
    [1.5, 1],
    [1.5, 9],
  ];
  const shocks = [listed('s', 0.7, 1, 1.5), listed('g', 1, 9)];
  const priceAt = (total, scale) => 100 * scale * Math.exp(-0.02 * total);
  const demand = { form: 'exponential', intercept: '100*s', rate: 0.02 };
  /** Of a firm whose marginal cost is 8 + g + 0.2q. */
  const objectiveAt = (firm, own, total) =>
    objectiveOf(
      firm,
      states.map(([scale, gas]) => own * (priceAt(total, scale) - 8 - gas - 0.1 * own)),
    );

  it('no follower gains by another output', () => {
    fc.assert(
      fc.property(attitude, attitude, (first, second) => {
        const firms = [first, second].map((risk, k) => follower(`F${k}`, rising('8 + g', 0.2), risk));
        const result = solved(market(demand, firms, { shocks }), { details: false });
        firms.forEach((firm, k) => {
          const others = result.variables[`F${1 - k}`];
          expectNear(
            result.market.owners[k].riskAdjustedProfit,
            bestOn((own) => objectiveAt(firm, own, own + others), 150),
            1e-9,
          );
        });
      }),
      runs(20),
    );
  });

  it('the leader does its best against a cautious reply', () => {
    fc.assert(
      fc.property(attitude, attitude, (first, second) => {
        const firms = [leader('L', rising('8 + g', 0.2), first), follower('F', rising('8 + g', 0.2), second)];
        const replyTo = (made) => {
          let [low, high] = [0, 120];
          for (let step = 0; step < 45; step++) {
            const middle = (low + high) / 2;
            const [less, more] = [middle - 1e-6, middle + 1e-6].map((own) => objectiveAt(firms[1], own, own + made));
            [low, high] = more > less ? [middle, high] : [low, middle];
          }
          return low;
        };
        const result = solved(market(demand, firms, { shocks }), { details: false });
        expectNear(
          result.market.owners[0].riskAdjustedProfit,
          bestOn((own) => objectiveAt(firms[0], own, own + replyTo(own)), 150),
          1e-6,
        );
      }),
      runs(6),
    );
  });
});

describe('when followers observe', () => {
  const observed = (firms) =>
    market(linear('a', 1), firms, {
      timing: 'followers-observe',
      shocks: [listed('a', 60, 100, 140), listed('g', 0, 30)],
    });

  it('the leader weighs its own costs in each state too, with a proof', () => {
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 10 }), fc.integer({ min: 1, max: 8 }), (weight, tail) => {
        const firms = [leader('L', flat('5 + g'), cvar(weight / 10, tail / 10)), follower('F', 30, { capacity: 25 })];
        const profits = (own) =>
          [60, 100, 140].flatMap((a) =>
            [0, 30].map((gas) => own * (a - own - Math.max(0, Math.min(25, (a - own - 30) / 2)) - 5 - gas)),
          );
        const result = solved(observed(firms), { details: false });
        expectNear(
          result.market.owners[0].riskAdjustedProfit,
          bestOn((own) => objectiveOf(firms[0], profits(own)), 100),
          1e-9,
        );
        expect(result.optimum).toBe('global');
      }),
      runs(20),
    );
  });

  it("a follower's attitude changes no output, but can keep it out", () => {
    const entrant = (extra) =>
      solved(observed([follower('I', 'g*0 + 20*q'), follower('E', flat(20, 500), { mayStayOut: true, ...extra })]))
        .market;
    // It would earn (a − 20)²/9 − 500: −322, 211 and 1100.
    expect(entrant(cvar(0.4, 1 / 3)).firms[1]).toMatchObject({ entered: 1, quantity: entrant({}).firms[1].quantity });
    expect(entrant(cvar(0.6, 1 / 3)).firms[1].entered).toBe(0);
  });
});

it('is refused by name as a program, and for a price taker whose step it would blur', () => {
  const shocks = [listed('s', 900, 1100)];
  expect(
    problemsOf(() => toProgram(market(linear('s', 1), [leader('L', 10, variance(1))], { shocks })))[0].message,
  ).toMatch(/attitude to risk/);
  expect(
    solve(
      market(
        isoelastic('s', 2),
        [follower('T', { form: 'linear', marginal: 10, fixed: 's' }, { conduct: 0, ...cvar(1, 0.5) })],
        { shocks },
      ),
    ).message,
  ).toMatch(/price taker with a flat cost and CVaR/);
});

it.each([
  // Its margins before the step are 62 − Q and 98 − Q, and it plans on the lower.
  [0.1, 57],
  // Now they are 100 − Q and 60 − Q: the state of high demand is the worse.
  [2, 55],
])('solves a price taker with CVaR whose stepped cost moves %s for each unit of demand', (share, output) => {
  const cost = `(20 + ${share}*(a - 100))*q + 5*max(0, q - 50)`;
  const taker = follower('T', cost, { conduct: 0, ...cvar(1, 0.5) });
  expectNear(solved(market(linear('a', 1), [taker], { shocks: [listed('a', 80, 120)] })).market.quantity, output);
});

it('takes the reply at which a strong aversion first holds a firm back', () => {
  // With Var(s) = 0.04 and m = 100 − Q, the firm's condition is m − q − 20 − ρ·0.04·q·m·(m − q) = 0.
  const result = solved(
    market(linear('100*s', 's'), [follower('F', 20, variance(0.05)), follower('G', 20)], {
      shocks: [listed('s', 0.8, 1.2)],
    }),
  );
  const [own, margin] = [result.variables.F, 100 - result.market.quantity];
  expectNear(margin - own - 0.002 * own * margin * (margin - own), 20);
  expect(own).toBeLessThan(10);
});
