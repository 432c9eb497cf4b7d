import { expect, it } from 'vitest';
import { solve } from '../../src-core';
import { sum } from '../../src-core/support/numbers';
import { diceOf } from '../referee/generator';
import { column, followerAt, leaderAt, network } from '../support/networks';
import { expectNear, flat, follower, leader, linear, listed, market, rising, runs, solved } from '../support/scenarios';

const formula = (price) => ({ form: 'formula', price });
/** A capacity that is never reached, which keeps one market from the market's own solver. */
const WIDE = { capacity: 1e4 };

/** The markets side by side, with one leader of constant cost who reaches them all. */
function asNetwork(markets) {
  const [{ shocks, timing }] = markets;
  const places = markets.map((_, k) => `M${k}`);
  const firms = markets.flatMap((one, k) =>
    one.firms.flatMap((firm) =>
      firm.role === 'leader' && k > 0 ? [] : { ...firm, name: firm.name + k, location: `Site ${firm.role ?? k}` },
    ),
  );
  const sitesOf = (k) => [`Site ${k}`, ...(firms.some(({ role }) => role) ? ['Site leader'] : [])];
  return network(
    Object.fromEntries(markets.map(({ demand }, k) => [places[k], demand])),
    firms,
    places.flatMap((place, k) => sitesOf(k).map((site) => [site, place, WIDE])),
    { shocks, timing },
  );
}

function kinkedMarkets(seed) {
  const { chance, pick, number, next } = diceOf(seed);
  const leaders = chance(0.8) ? [leader('L', flat(number(5, 25, 5) + next()))] : [];
  const common = { shocks: [listed('w', -20, -5, 10, 25)], timing: pick('commit', 'followers-observe') };
  return Array.from({ length: leaders.length > 0 ? pick(1, 1, 2) : 1 }, () => {
    const top = number(90, 130, 10);
    const steep = `${top} + w - ${pick(1, 2)}*Q`;
    const bent = `max(${steep}, ${top - number(20, 60, 10)} + w - ${pick(0.25, 0.5)}*Q)`;
    const price = pick(`min(${number(50, 80, 5)}, ${steep})`, bent, bent, `min(${number(65, 95, 5)}, ${bent})`);
    const followers = ['A', 'B', 'C'].slice(0, pick(1, 2, 2, 3)).map((name) =>
      follower(name, pick(flat(number(15, 40, 5) + next()), rising(number(10, 40, 5), pick(0.25, 1))), {
        ...(chance(0.5) && { capacity: number(10, 40, 5) }),
        conduct: pick(1, 1, 1, 0.5, 0),
      }),
    );
    return market(formula(price), [...leaders, ...followers], common);
  });
}

it.each(Array.from({ length: runs(12).numRuns }, (_, seed) => seed))(
  'agrees with the market solver on caps and kinks: %i',
  (seed) => {
    const markets = kinkedMarkets(seed);
    const [apart, together] = [markets.map((one) => solved(one)), solved(asNetwork(markets))];
    expect(together.certificate.certifier).toBe('network');
    if (together.objective === null) expectNear(together.network.price, apart[0].market.price, 1e-8);
    else expectNear(together.objective, sum(column(apart, 'objective')), 1e-7);
  },
);

it.each([
  { case: 'its capacity on the kink', cost: 10, capacity: 40, sales: 40 },
  { case: 'a higher peak before the kink', cost: 45, capacity: 500, sales: 27.5 },
  { case: 'a higher peak after the kink', cost: 35, capacity: 500, sales: 70 },
])('gives a single seller its best sales with $case', ({ cost, capacity, sales }) => {
  const scenario = network(
    { City: formula('max(100 - Q, 70 - Q/4)') },
    [followerAt('Field', 'F', cost, { capacity })],
    [['Field', 'City', WIDE]],
  );
  expectNear(solved(scenario).network.quantity, sales);
});

it('floods a market with goods taken from another only if that pays', () => {
  // With 100 to sell, the peaks are at 75 − a/4 in City before its kink at 40, and at 108 − 0.4·a after it.
  const revenue = (a, city) => city * Math.max(100 - city, 70 - city / 4) + (100 - city) * (a - 100 + city);
  for (const a of [150, 160, 170, 180]) {
    const { network: found } = solved(
      network(
        { City: formula('max(100 - Q, 70 - Q/4)'), Town: linear(a, 1) },
        [followerAt('City', 'F', 0, { capacity: 100 })],
        [['City', 'Town']],
      ),
    );
    const onGrid = Array.from({ length: 2001 }, (_, k) => revenue(a, k / 20));
    expectNear(found.firms[0].profit, Math.max(...onGrid));
  }
});

it('stops a leader where its follower would flood the market', () => {
  // The follower earns (70 − x)²/4 before the kink and (32 − x/4)² after it, so it jumps at x = 12.
  const { network: found } = solved(
    network(
      { City: formula('max(100 - Q, 62 - Q/4)'), Town: linear(60, 1) },
      [leaderAt('Port', 'L', 45), followerAt('City', 'F', 30)],
      [
        ['Port', 'City'],
        ['Port', 'Town'],
      ],
    ),
  );
  expectNear(Object.values(found.firms[0].sales), [12, 7.5], 1e-7);
  expectNear(column(found.markets, 'price'), [59, 52.5], 1e-7);
});

it('doubts a plan on a threshold that the leader’s other sales would move', () => {
  const result = solve(
    network(
      { City: formula('max(100 - Q, 62 - Q/4)'), Town: linear(60, 1) },
      [leaderAt('Port', 'L', 45), followerAt('Port', 'F', rising(29.5, 0.01))],
      [
        ['Port', 'City'],
        ['Port', 'Town'],
      ],
    ),
  );
  expect(result.status).toBe('approximate');
  expect(result.warnings.join()).toContain('A plan nearby may earn it more');
  expect(result.network.markets[0].quantity).toBeLessThan(50);
});

it('stops at the thresholds of many markets at once', () => {
  const markets = Array.from({ length: 30 }, (_, k) =>
    market(formula(`max(100 - Q, ${60 + k / 10} - Q/4)`), [leader('L', flat(45)), follower('F', flat(30))]),
  );
  // As above, the follower jumps once the leader sells 20 − 0.4·k, short of the 20 that it would like.
  const profits = markets.map((_, k) => 20 - 0.4 * k).map((x) => x * (20 - x / 2));
  expectNear(solved(asNetwork(markets)).objective, sum(profits), 1e-8);
});

it('says when plans after which the followers have no equilibrium were left out', () => {
  const leftOut = (price) => {
    const firms = [
      leaderAt('Field', 'L', rising(30, 0.25)),
      followerAt('Field', 'A', 20),
      followerAt('Field', 'B', rising(35, 0.25)),
    ];
    const { warnings } = solved(network({ North: formula(price) }, firms, [['Field', 'North', { cost: 5, ...WIDE }]]));
    return warnings.some((warning) => warning.includes('left out of the search'));
  };
  expect(['109.5 - 2*Q + 1.5*max(0, Q - 30)', '109.5 - 2*Q - 1.5*max(0, Q - 30)'].map(leftOut)).toEqual([true, false]);
});
