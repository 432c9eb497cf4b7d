import { expect, it } from 'vitest';
import { solve } from '../../src-core';
import { PriceTable } from '../../src-core/market/clearing/price-table';
import { stationaryMoves } from '../../src-core/market/search/diagonalisation';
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

it('settles forward sellers whose replies hop between the kinks of a few sampled states', () => {
  const firms = [
    leader('A', 15, { capacity: 40 }),
    leader('B', rising(20, 0.5)),
    follower('F', rising(10, 0.2), { capacity: 20 }),
    follower('G', rising(10, 0.5)),
  ];
  const salesOn = (solver) =>
    solve(market(linear('100 + w', 1), firms, { timing: 'forward-first', shocks: [uniform('w', -20, 20)], solver }), {
      details: false,
    }).market.owners.flatMap(({ forward }) => forward ?? []);
  const fine = salesOn({ samples: 1024, replications: 1 });
  for (const samples of [16, 32, 64]) expectNear(salesOn({ samples, replications: 1 }), fine, 0.03);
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
