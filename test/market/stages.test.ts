import { expect, it } from 'vitest';
import { PriceTable } from '../../src-core/market/clearing/price-table';
import { stationaryMoves } from '../../src-core/market/search/diagonalisation';
import { rootNear } from '../../src-core/market/search/leaders-newton';
import { spaced } from '../../src-core/support/numbers';
import { equilibriumIn } from '../support/markets';
import { expectNear, follower, leader, linear, market, rising, uniform } from '../support/scenarios';

it('keeps a state’s active set while a forward sale moves knots that coincide but for rounding', () => {
  const plants = [0.1, 0.7, 1.3].map((capacity, k) =>
    follower(`P${k}`, rising(10 + k, 1 / capacity), { owner: 'P', capacity }),
  );
  const [seller] = equilibriumIn(market(linear(100, 0.37), plants)).industries[0].followers;
  const pieces = spaced(0, 2, 200).map((forward) => PriceTable.of([{ ...seller, forward }], 0.37).pieceAt(100));
  expect(new Set(pieces.map(({ index }) => index)).size).toBeGreaterThan(1);
  expect(new Set(pieces.map(({ activeSet }) => activeSet)).size).toBe(1);
});

it('settles between Newton steps that hop across a ripple, but not across a real kink', () => {
  const slopesAt = ([x, y]) => [10 - x - 0.3 * (y - 5) - 0.02 * Math.sign(x - 10), 5 - y];
  const conditions = { free: [0, 1], slopesAt, largest: [50, 50] };
  expectNear(rootNear([12, 4], { ...conditions, hasRipples: true }), [10, 5], 1e-8);
  expect(rootNear([12, 4], conditions)).toBeUndefined();
});

it('finds the moves of close substitutes in few readings, with one of them on each bound', () => {
  let reads = 0;
  const costs = [10, 10.5, 90, 1];
  function marginalProfits(moves) {
    reads++;
    const total = moves.reduce((a, b) => a + b);
    return moves.map((move, k) => 100 - total - 0.1 * move - costs[k]);
  }
  const moves = stationaryMoves(marginalProfits, [200, 200, 200, 4]);
  // The first two differ by 5, and 86 = 2.1·x − 5.
  expectNear(moves, [91 / 2.1, 91 / 2.1 - 5, 0, 4], 1e-11);
  expect(reads).toBeLessThan(80);
});

it.each([
  ['min(70, 100 + w - Q)', true],
  ['min(70, 100 - (1 + w/40)*Q)', true],
  ['min(70, 100 + w - Q, 90 - Q/2)', false],
])('claims concavity for the expectation of %s only where rounding keeps it', (price, isClaimed) => {
  const scenario = market({ form: 'formula', price }, [leader('L', 10)], {
    shocks: [uniform('w', -20, 20)],
    solver: { samples: 128 },
  });
  const { demand } = equilibriumIn(scenario).industries[0];
  expect(demand.isConcave).toBe(isClaimed);
  if (isClaimed) for (const total of spaced(1, 90, 400)) expect(demand.price.at(total).curvature).toBeLessThan(1e-9);
});
