import fc from 'fast-check';
import { expect, it } from 'vitest';
import { solve } from '../../../src-core/solve';
import {
  expectNear,
  follower,
  isoelastic,
  market as marketOf,
  rising,
  runs,
  solved,
  uniform,
} from '../../support/scenarios';
import { asGame, marketsWith } from './markets-as-games';

const outputsOf = ({ firms }, { game }) => firms.map(({ name }) => game.figures[`q[${name}]`]);

it.each([
  [0, 80],
  [1, 60],
])('gives the market solver’s answer with %i leaders', (leaders, count) => {
  fc.assert(
    fc.property(marketsWith(leaders), (market) => {
      const [expected, answer] = [market, asGame(market)].map((stated) => solved(stated, { details: false }));
      expectNear(outputsOf(market, answer), Object.values(expected.variables), 1e-6);
      expectNear(answer.game.figures.price, expected.market.price, 1e-6);
      if (leaders === 1) expectNear(answer.objective, expected.objective, 1e-8);
      else expect(answer.objective).toBeNull();
    }),
    runs(count),
  );
});

/** Kinks in the followers' supply give two leaders many equilibria or none, and the two solvers may pick different ones. */
it('gives the market solver’s answer with two leaders, unless one of them reports that there are others', () => {
  let compared = 0;
  fc.assert(
    fc.property(marketsWith(2), (market) => {
      const [expected, answer] = [solve(market, { details: false }), solve(asGame(market))];
      if (expected.status !== 'solved') return;
      expect(answer.status, answer.message ?? answer.warnings.join(' ')).toBe('solved');
      if (expected.warnings.some((note) => note.includes('many splits'))) {
        expectNear(answer.game.figures.price, expected.market.price, 1e-6);
        expect(answer.warnings.join(' ')).toMatch(/not the only one|often equilibria too/);
      }
      if ([expected, answer].some(({ warnings }) => warnings.some((note) => /equilibri/.test(note)))) return;
      compared++;
      expectNear(outputsOf(market, answer), Object.values(expected.variables), 1e-5);
    }),
    runs(40),
  );
  expect(compared).toBeGreaterThan(25);
});

it('values perfect information for a monopolist whose profit is not proved concave', () => {
  const firms = [follower('A', rising(12, 0.15), { capacity: 26 }), follower('B', rising(11, 0.25), { owner: 'A' })];
  const extra = { shocks: [uniform('w')], tax: { perUnit: 4, adValorem: 0 } };
  const stated = marketOf(isoelastic('100000*(1 + w/2)', 2), firms, extra);
  const [blind, informed] = ['commit', 'followers-observe'].map(
    (timing) => solved({ ...stated, timing }, { details: false }).market.producerSurplus,
  );
  const game = asGame({ ...stated, firms: firms.map((firm) => ({ ...firm, role: 'follower' })) });
  expect(solved(game).game.perfectInformation.value).toBeCloseTo(informed - blind, 2);
});
