import { describe, expect, it } from 'vitest';
import { solve } from '../../src-core';
import { asNetwork } from '../../src-core/analysis/edits/grow-network';
import { gapCaveats } from '../../src-core/market/figures/gap-notes';
import { equilibriumIn } from '../support/markets';
import { attitudeOf } from '../../src-core/economics/risk-attitude';
import {
  expectNear,
  flat,
  follower,
  isoelastic,
  leader,
  linear,
  listed,
  market,
  outputs,
  problemsOf,
  program,
  rising,
  solved,
  uniform,
} from '../support/scenarios';

const column = (name, ...values) => ({ ...listed(name, ...values), joint: 'T' });
const cvar = (weight, tail) => ({ risk: { measure: 'cvar', weight, tail } });

describe('a follower with CVaR, where the states change rank', () => {
  // The lines 90 − Q/2 and 150 − 3Q/2 cross at Q = 60 and a price of 60. There the follower makes from 20 to 60.
  const crossing = (firms) =>
    market(linear('a', 'b'), firms, { shocks: [column('a', 90, 150), column('b', 0.5, 1.5)] });
  const cautious = follower('F', 30, cvar(1, 0.5));

  it.each([10, 25, 35])('holds the total on the kink after an output of %d', (capacity) => {
    expectNear(outputs(solved(crossing([leader('L', 0, { capacity }), cautious]))), [capacity, 60 - capacity]);
  });

  it.each([[[]], [[follower('E', flat(55, 200), { mayStayOut: true, capacity: 10 })]]])(
    'lets the leader go to the end of that range (%#)',
    (candidates) => {
      // Beyond 40 the mean price is 80 − x/2, so the leader's marginal revenue drops from 60 to 40.
      const result = solved(crossing([leader('L', 45), cautious, ...candidates]));
      expectNear([result.variables.L, result.variables.F, result.objective], [40, 20, 600], 1e-8);
    },
  );

  it.each([
    // Its worst price is 150 − 3Q/2 from the crossing on, which meets its cost at 80, where the mean price is 40.
    [leader('L', 35), {}, [80, 0]],
    [leader('L', 35, { capacity: 25 }), {}, [25, 55]],
    // Beside a full fringe the leader faces 110 − x.
    [leader('L', 10), { capacity: 10 }, [50, 10]],
  ])('supplies up to its flat cost as a price taker (%#)', (first, extra, expected) => {
    const taker = follower('F', 30, { conduct: 0, ...cvar(1, 0.5), ...extra });
    expectNear(outputs(solved(crossing([first, taker]))), expected, 1e-8);
  });

  it('has no chance of a loss as a price taker that breaks even in its worst state', () => {
    for (const cost of [21.7, 24.75, 33.1, 41.3]) {
      const taker = follower('F', cost, { conduct: 0, ...cvar(1, 0.5) });
      const demand = { form: 'exponential', intercept: 'a', rate: '0.013*b' };
      expect(solved({ ...crossing([taker]), demand }).market.risk.profits[0].chanceNegative).toBe(0);
    }
  });

  it.each([1, 150])('clears the market too where its cost shock is not the same on each unit (%d copies)', (copies) => {
    const repeated = (name, low, high) => column(name, ...Array(copies).fill([low, high]).flat());
    const numbered = column('row', ...Array(2 * copies).keys());
    const scenario = market(
      linear('a + 1e-12*row', 'b'),
      [leader('L', 45), follower('F', flat(30, '10*b'), cvar(1, 0.5))],
      { shocks: [repeated('a', 90, 150), repeated('b', 0.5, 1.5), numbered] },
    );
    // The states tie where q·(Q − 60) = −10, and the follower leaves that line when Q = 80 − q.
    const made = 10 + Math.sqrt(110);
    expectNear(outputs(solved(scenario, { details: false })), [80 - 2 * made, made], 1e-6);
  });
});

describe('a follower whose marginal cost falls as fast as demand', () => {
  const against = (slope, extra = {}) =>
    market(linear(60, 2), [leader('L', 4), follower('F', rising(12, slope), extra)]);

  it('holds the price at its first cost until the leader has the market', () => {
    const result = solved(against(-2));
    expectNear([...outputs(result), result.objective], [24, 0, 192], 1e-8);
  });

  it('is named when its profit has no limit', () => {
    const { status, message } = solve(against(-5));
    expect(status).toBe('unbounded');
    expect(message).toMatch(/"F" keeps rising/);
  });

  it.each([-1.9, -1.999, -2.001, -2.5, -3.9, -4])('is kept idle at other slopes too (%f)', (slope) => {
    expectNear(outputs(solved(against(slope), { details: false })), [24, 0], 1e-8);
  });

  it.each([leader('L', 20), follower('L', 4)])('gives no huge output where nobody keeps it idle (%#)', (rival) => {
    const { status, message } = solve(market(linear(60, 2), [rival, follower('F', rising(12, -4))]));
    expect(status).toBe('limit');
    expect(message).toMatch(/"F" keeps rising with its output unless|"L" does better by making nothing/);
  });

  it('is kept idle at that edge beside another follower', () => {
    const firms = [leader('L', rising(5, 0.1)), follower('F', rising(30, -0.6)), follower('G', 18)];
    // At a price of 30, G makes 40 of a total of 200.
    expectNear(outputs(solved(market(linear(90, 0.3), firms))), [160, 0, 40], 1e-8);
  });
});

it.each([
  [-4, 'limit'],
  [-5, 'unbounded'],
])('gives no answer for a leader whose average cost falls as fast as demand, or faster (%d)', (slope, expected) => {
  const { status, message } = solve(market(linear(60, 2), [leader('L', rising(4, slope)), follower('F', 12)]));
  expect(status).toBe(expected);
  expect(message).toMatch(/"L" (may keep|keeps) rising/);
});

it('solves a state in which the leader has no capacity, under a cap', () => {
  const firms = [
    leader('L', 10, { capacity: '8*up' }),
    follower('F', 12, { count: 4 }),
    follower('E', flat(12, 500), { mayStayOut: true, capacity: 5 }),
  ];
  const demand = { form: 'formula', price: 'min(25, 100 - Q)' };
  const result = solved(market(demand, firms, { timing: 'all-observe', shocks: [listed('up', 0, 1)] }));
  // Four followers make 13 each at the cap's price, which is too little to leave it.
  expectNear([result.market.price, result.market.quantity, result.objective], [25, 75, 60], 1e-8);
});

it('is sure of a leader with a cost formula and no capacity in one state', () => {
  const firms = [
    leader('L', '30 + 20*q + 9*max(0, q - 30)', { capacity: '10*up' }),
    follower('F', rising(10, 1), { conduct: 0 }),
  ];
  const result = solved(market(linear(90, 1), firms, { timing: 'all-observe', shocks: [listed('up', 0, 1)] }));
  // The price is 50 − x/2.
  expectNear([result.variables.L, result.objective], [5, 125 - 30], 1e-8);
});

it.each(['commit', 'followers-observe', 'all-observe'])('is sure of a leader whose cost is the price: %s', (timing) => {
  const firms = [leader('L', 18, { capacity: 20 }), follower('F', 12)];
  const result = solved(market(isoelastic('k', 3), firms, { timing, shocks: [listed('k', 3e5, 7e5)] }));
  expectNear([result.market.price, result.variables.L], [18, 0], 1e-6);
});

describe('a market beyond the range of the search', () => {
  it.each([[[leader('L', 10), follower('F', rising(20, 0.5))]], [[leader('L', 10)]]])(
    'is a limit, and not unbounded (%#)',
    (firms) => {
      const { status, message } = solve(market(linear(1e160, 1), firms));
      expect(status).toBe('limit');
      expect(message).toMatch(/larger units/);
    },
  );

  it('is still unbounded where the price never falls to cost', () => {
    expect(solve(market({ form: 'formula', price: '20 + 100/(1 + Q)' }, [leader('L', 10)])).status).toBe('unbounded');
  });
});

it.each([isoelastic(100, 0), { form: 'linear', price: 50, quantity: 500, elasticity: 0 }])(
  'tells an elasticity of zero how to state a fixed load, in a formula that works (%#)',
  (demand) => {
    const firms = [20, 45, 70].map((cost) => follower(`At ${cost}`, cost, { conduct: 0, capacity: 300 }));
    const [{ message }] = problemsOf(() => solve(market(demand, firms)));
    const [, price] = /drops: (.+) is a load of 500/.exec(message);
    const found = solved(market({ form: 'formula', price }, firms)).market;
    expectNear(found.price, 45, 1e-8);
    expectNear(found.quantity, 500, 1e-3);
  },
);

describe('an expectation that does not exist', () => {
  const shocks = [uniform('w', -2, 3), uniform('v', 0, 1)];
  const firms = [leader('L', 10), follower('F', rising(20, 1))];
  const withIntercept = (term, extra) =>
    solve(market(linear(`90 + ${term}`, 1), firms, { shocks, ...extra }), { details: false });
  const doubtsIn = ({ warnings }) => warnings.filter((warning) => /seems infinite/.test(warning));

  it.each([
    ['1e-4/abs(w)', 'w = 0,'],
    ['1e-4/(w - 1)', 'w = 1,'],
    ['1e-9/(w*w - 2*w + 1)', 'w = 1,'],
    ['1e-4/abs(w + 3*v - 4.5)', 'w = '],
    ['1e-4/v', 'v = '],
  ])('makes the answer approximate: %s', (term, place) => {
    const result = withIntercept(term);
    expect(result.status).toBe('approximate');
    expect(doubtsIn(result)).toEqual([expect.stringContaining(`towards ${place}`)]);
  });

  it.each(['0.01/sqrt(abs(w))', 'min(5, 0.01/abs(w))', '1/(0.1 + w^2)', '1/(w + 2.5)', '0.01/sqrt(w^2 + (v - 0.5)^2)'])(
    'is not claimed of one that does: %s',
    (term) => expect(doubtsIn(withIntercept(term))).toEqual([]),
  );

  it('is told under any rule, in a cost, in a network and in a program', () => {
    const costly = (extra) =>
      market(linear(90, 1), [firms[0], follower('F', flat('20 + 1e-4/abs(w)'))], { shocks, ...extra });
    const few = { sampler: 'monte-carlo', samples: 32, replications: 1 };
    const results = [
      withIntercept('1e-4/abs(w)', { timing: 'followers-observe', solver: few }),
      solve(costly({ solver: few })),
      solve(asNetwork(costly({ solver: few }))),
      solve(program({ x: {} }, '(x - 1e-4/abs(w))^2', {}, { shocks, solver: few })),
    ];
    expect(results.map((result) => [result.status, doubtsIn(result).length])).toEqual(
      results.map(() => ['approximate', 1]),
    );
    // A follower that sees so high a cost makes nothing.
    expect(doubtsIn(solve(costly({ timing: 'followers-observe', solver: few })))).toEqual([]);
  });
});

it("finds CVaR's tail among many states, with ties and an outlier, as a full sort does", () => {
  const size = 700;
  const probabilities = Float64Array.from({ length: size }, (_, k) => (2 * (k + 1)) / (size * (size + 1)));
  for (const profitIn of [Math.sin, (k) => k % 7, (k) => (k === 3 ? -1e12 : Math.cos(k * k))])
    for (const tail of [1e-6, 0.05, 0.5, 0.999]) {
      const profits = probabilities.map((_, k) => profitIn(k));
      const expected = new Float64Array(size);
      let left = tail;
      for (const state of [...profits.keys()].sort((a, b) => profits[a] - profits[b])) {
        expected[state] = Math.min(left, probabilities[state]) / tail;
        left -= Math.min(left, probabilities[state]);
      }
      const { weights } = attitudeOf({ measure: 'cvar', weight: 1, tail }).appraise(profits, probabilities);
      expectNear([...weights], [...expected], 1e-10);
    }
});

describe('moves after which no reply was found', () => {
  const found = equilibriumIn(market(linear(100, 1), [leader('L', 10), follower('F', 10)]));
  const told = (gap) => gapCaveats({ ...found, bestResponses: [{ ...found.bestResponses[0], gaps: [gap] }] });

  it.each(['outputs', 'entrants'])('are a doubt where one might pay (%s)', (cause) => {
    expect(told({ move: 50, cause }).doubts).toEqual([expect.stringMatching(/"L", such as 50\..*might be better/)]);
  });

  it('are a note where it was shown that there is none', () => {
    expect(told({ move: 50, cause: 'no-stable-entrants' })).toEqual({
      doubts: [],
      notes: [expect.stringMatching(/is stable/)],
    });
  });

  it('are not mentioned where even a monopoly would earn less', () => {
    expect(told({ move: 85, cause: 'outputs' })).toEqual({ doubts: [], notes: [] });
  });
});

it('has no doubt about a sole builder, whose price without any capacity would be infinite', () => {
  const alone = market(isoelastic('5000 + w', 1.5), [leader('L', 10, { capacityCost: 5 })], {
    timing: 'capacity-first',
    shocks: [listed('w', -500, 500)],
  });
  expect(solve(alone).status).toBe('solved');
});
