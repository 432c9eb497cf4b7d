import { describe, expect, it } from 'vitest';
import { example, expectNear, flat, follower, isoelastic, leader, linear, listed, market } from '../support/scenarios';
import { block, exported, report } from './reading';

const CVAR = { measure: 'cvar', weight: 0.5, tail: 0.5 };
const risky = (firms, timing = 'commit', demand = linear('100 + 30*w', 1)) =>
  market(demand, firms, { timing, shocks: [listed('w', -1, 1)] });
const finding = (scenario) => block(report(scenario), 'uncertainty')?.items.join('\n');
const PAIR = [leader('L', 20), follower('F', 20)];

describe('where uncertainty changes a decision', () => {
  it('says what planning on the means would choose and lose', () => {
    // At the means (100 − 10 − 10)/2 = 40 is built. That earns 1800 here, and 60 earns 2000.
    const found = report(risky([leader('B', 10, { capacityCost: 10 })], 'capacity-first', linear('100 + 50*w', 1)));
    expect(block(found, 'uncertainty').items).toEqual([
      "If it planned on the shocks' means, B would build 40 instead of 60, and give up 200 of expected profit (10.0%).",
    ]);
    expectNear(
      ['move', 'loss', 'price', 'quantity'].flatMap((measure) => exported(found, 'on-means', measure)),
      [40, 200, 60, 40],
    );
  });

  it("calls a cautious leader's loss risk-adjusted", () => {
    expect(finding(risky([leader('L', 20, { risk: CVAR }), follower('F', 20)]))).toMatch(
      /would make 40 instead of 25, and give up 112.5 of risk-adjusted profit \(36.0%\)/,
    );
  });

  it('says that a leader would enter on the means', () => {
    const timid = leader('L', flat(20, 500), { risk: CVAR, mayStayOut: true });
    expect(finding(risky([timid, follower('F', 20)]))).toMatch(
      /enter and make 40 instead of staying out, and give up 300/,
    );
  });

  it('compares with the market at the means where nobody moves first', () => {
    // The monopolist makes 25 and 40, where the mean of demand would have it make 40.
    expect(finding(risky([follower('M', 20, { capacity: 40 })], 'all-observe'))).toBe(
      'Against the market with every shock at its mean, the shocks raise the expected price from 60 to 67.5, and lower expected output from 40 to 32.5.',
    );
  });
});

describe('where it changes none, the reason is that of the market', () => {
  const capped = (extra) => PAIR.map((firm) => ({ ...firm, capacity: 5, ...extra }));

  it.each([
    [example('paper'), /All commit before the shocks and are neutral to risk.*linear in the shocks/, /sample/],
    [risky(PAIR, 'commit', linear('100 + 30*w^3', 1)), /only expected demand and costs count\./, /linear/],
    [
      risky(PAIR, 'followers-observe'),
      /only shift straight lines.*No leader minds risk/,
      /All commit|see the shocks first/,
    ],
    [risky(PAIR, 'all-observe'), /only shift straight lines/, /averse to risk|No leader/],
    [risky(capped(), 'followers-observe'), /Every plant is idle or at capacity/, /straight/],
    [risky(capped({ risk: CVAR })), /Only L and F mind risk.*attitudes to risk are stronger/, /All commit/],
    [risky([leader('L', flat(20, '9*w'))], 'commit', linear(100, 1)), /only fixed costs/, /averse to risk/],
    [risky([follower('A', 1), follower('B', 1)], 'all-observe', isoelastic('9 + w', 2)), /average out/, /straight/],
    [
      risky([leader('B', 0, { capacityCost: 70 })], 'capacity-first'),
      /All that is built runs/,
      /builds capacity first/,
    ],
  ])('case %#', (scenario, said, unsaid) => {
    const words = finding(scenario);
    expect(words).toMatch(/^It changes no decision.*It can matter/);
    expect(words).toMatch(said);
    expect(words).not.toMatch(unsaid);
  });
});

it('has no such finding in a certain market, and names the method that gives one', () => {
  expect(finding(example('duopoly'))).toBeUndefined();
  expect(finding({ ...risky(PAIR), solver: { method: 'penalty', samples: 64 } })).toMatch(/The exact method does/);
});
