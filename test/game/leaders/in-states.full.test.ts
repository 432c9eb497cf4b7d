import { it } from 'vitest';
import { indices, spaced } from '../../../src-core/support/numbers';
import { expectNear, listed, solved } from '../../support/scenarios';
import { gameOf } from '../referee/textbook';
import { expectBestOutput, expectBestTooth } from './brute-force';

it.each(indices(24))('leads followers who wait and see as well as brute force does, seed %i', (seed) =>
  expectBestOutput(100 + seed, [2, 9, 70, 300][seed % 4]),
);

it('finds the highest of 1,000 teeth', () => expectBestTooth(1, 1000));

it.each([20, 51, 160])('finds the highest of %i teeth, many of which end on round prices', (count) =>
  expectBestTooth(count, count),
);

it('leads a follower who is not convex, and buys all or nothing', () => {
  const rules =
    'leader L; choose x >= 0, <= 4; maximize x*y; follower F; choose y >= 0, <= 1, after shocks; maximize (a - x)*y + y^2';
  const { objective } = solved(gameOf(rules, { shocks: [listed('a', ...spaced(0, 2, 201))] }), { details: false });
  // It buys where a + 1 ≥ x. The check of its reply passes a gain of 1e-9 on average, which is 201 times that in one state.
  expectNear(objective, (1.5 * 151) / 201, 1e-6);
});
