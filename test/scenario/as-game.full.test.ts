import { it } from 'vitest';
import { TIMING_NAMES } from '../../src-core/market/model';
import { expectSameAsGame, randomMarket } from '../support/opened-markets';

const seeds = (from, count) =>
  TIMING_NAMES.flatMap((timing) => Array.from({ length: count }, (_, k) => [timing, from + k]));

it.each(seeds(10, 20))("gives the market's answer as a game under %s, seed %d", (timing, seed) => {
  expectSameAsGame(randomMarket(seed, timing));
});

it.each(seeds(100, 2))('does so with a continuous shock under %s, seed %d', (timing, seed) => {
  expectSameAsGame(randomMarket(seed, timing, { isContinuous: true }), 2e-3);
});
